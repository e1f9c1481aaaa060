"""The made-up wing of the DXF tests, plotted at 1:100 with a border, a title block and floor tiles."""

import io

import pytest
import shapely
from PIL import Image

from app.drawings.building import DrawingOptions
from app.drawings.pdf import ScannedPlan, read_pdf
from app.model.errors import InputError
from tests.drawings.test_dxf import AREAS, areas, cut_off, spaces, walls

POINTS = 72 / 2.54
"""In a metre at 1:100."""


def path(shape):
    return " ".join(
        f"{100 + x * POINTS:.3f} {300 + y * POINTS:.3f} {'l' if number else 'm'}"
        for ring in shapely.get_rings(shapely.get_parts(shape))
        for number, (x, y) in enumerate(ring.coords)
    )


def text(words, x, y):
    return f"BT /F 7 Tf {100 + x * POINTS:.1f} {300 + y * POINTS:.1f} Td ({words}) Tj ET"


def pdf(*content, rotate=0):
    stream = "\n".join(content)
    return f"""%PDF-1.5
1 0 obj <</Type/Catalog/Pages 2 0 R/OCProperties<</OCGs[5 0 R]/D<<>>>>>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 842 595]/Rotate {rotate}/Contents 4 0 R/Resources
<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>/Properties<</L 5 0 R>>>>>> endobj
4 0 obj <</Length {len(stream)}>> stream
{stream}
endstream endobj
5 0 obj <</Type/OCG/Name(A-WALL)>> endobj
trailer <</Root 1 0 R>>
%%EOF""".encode()


WALLS = f"0.7 w {path(walls())} S"
TILES = "0.1 w " + " ".join(
    f"{path(shapely.box(x * 0.3, y * 0.3, x * 0.3 + 0.3, y * 0.3 + 0.3))} S"
    for x in range(40)
    for y in range(6)
)
SHEET = "0.7 w 10 10 822 575 re S 600 40 200 60 re S 600 100 200 60 re S"
NAMES = [text("EXAM", 1.6, 4.3), text("101", 1.72, 4), f"0.7 w {path(shapely.box(1.4, 3.9, 2.5, 4.27))} S"]


def read(data, **options):
    return read_pdf("wing.pdf", data, DrawingOptions(**options), lambda _: None)


@pytest.mark.parametrize("drawn", [WALLS, f"0.5 g {path(walls())} f* 0 g"], ids=["pen", "fill"])
def test_the_walls_are_told_from_the_rest_of_the_sheet(drawn):
    building = read(pdf(TILES, drawn, SHEET, *NAMES, text("Scale 1:100", 0, -3), text("Ramp 1:12", 0, -4)))
    assert areas(building) == pytest.approx(AREAS, rel=0.005)
    assert (spaces(building)[0].name, spaces(building)[0].label) == ("101", "EXAM")
    assert building.scale_reason == "The page states a scale of 1:100."
    assert not cut_off(building)


@pytest.mark.parametrize(
    ("rotate", "corner"),
    [(90, (300, 100)), (180, (742 - 12 * POINTS, 300)), (270, (295 - 6 * POINTS, 742 - 12 * POINTS))],
)
def test_a_turned_page_is_read_as_it_is_shown(rotate, corner):
    found = spaces(read(pdf(WALLS, *NAMES, rotate=rotate)))
    whole = shapely.union_all([shapely.Polygon(space.outline) for space in found])
    assert whole.bounds[:2] == pytest.approx([at / POINTS for at in corner], abs=0.01)
    assert "101" in [space.name for space in found]


def test_a_layer_wins_over_a_pen():
    building = read(pdf(TILES, f"/OC /L BDC {WALLS} EMC"))
    assert {layer.name: layer.role for layer in building.layers} == {
        "A-WALL": "walls",
        "Pen 0.1 pt black": "unused",
    }


def test_the_scale_comes_from_inches_or_a_known_length_or_is_doubted():
    inches = read(pdf(WALLS, text('1/8" = 1\'-0"', 0, -3)))
    assert areas(inches) == pytest.approx([area * 0.96**2 for area in AREAS], rel=0.005)
    known = read(pdf(WALLS, text("1:100", 0, -3)), metres_per_unit=1.25 / POINTS)
    assert areas(known) == pytest.approx([area * 1.25**2 for area in AREAS], rel=0.005)
    assert "states no scale" in read(pdf(WALLS)).warnings[0]


def test_a_scan_is_told_apart():
    Image.new("L", (200, 100), 200).save(scan := io.BytesIO(), "PDF")
    with pytest.raises(ScannedPlan, match="scanned picture"):
        read(scan.getvalue())


@pytest.mark.parametrize(
    ("data", "page", "cause"),
    [
        (b"", 1, "damaged"),
        (pdf(WALLS)[:90], 1, "damaged"),
        (pdf(), 1, "no lines"),
        (pdf(WALLS), 2, "has 1 page"),
    ],
    ids=["empty", "cut short", "blank", "no such page"],
)
def test_bad_files_say_what_is_wrong(data, page, cause):
    with pytest.raises(InputError, match=cause):
        read(data, page=page)
