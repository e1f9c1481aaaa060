"""The made-up wing of the DXF tests, as a picture at 2 cm a pixel."""

import io

import pytest
import shapely
from PIL import Image, ImageDraw, ImageOps

from app.drawings.picture import outline_at
from app.model.errors import InputError
from tests.drawings.test_dxf import ROOMS, walls

SCALE = 0.02


def pixels(shape):
    return shapely.transform(shape, lambda points: (points + 2) / SCALE)


def picture(file_format="PNG", dark=False):
    image = Image.new("L", (800, 500), 255)
    pen, solid = ImageDraw.Draw(image), pixels(walls())
    pen.polygon(solid.exterior.coords, fill=0)
    for hole in solid.interiors:
        pen.polygon(hole.coords, fill=255)
    pen.rectangle(pixels(shapely.box(4.1, 5.1, 6.2, 6)).bounds, outline=0)
    pen.text((360, 295), "EXAM 102", font_size=16)
    (ImageOps.invert(image) if dark else image).save(data := io.BytesIO(), file_format)
    return data.getvalue()


@pytest.mark.parametrize("style", [{}, {"file_format": "JPEG"}, {"dark": True}])
def test_a_click_stops_at_the_open_door_and_takes_in_the_couch(style):
    found, room = shapely.Polygon(outline_at(picture(**style), 400, 305, SCALE)), pixels(ROOMS[1])
    assert found.intersection(room).area / found.union(room).area > 0.93


@pytest.mark.parametrize(
    ("data", "x", "scale", "cause"),
    [
        (picture(), 10, SCALE, "No walls close round"),
        (picture(), 900, SCALE, "not on the picture"),
        (picture(), float("nan"), SCALE, "not on the picture"),
        (picture(), 400, 50, "scale"),
        (picture()[:300], 400, SCALE, "damaged"),
    ],
    ids=["outdoors", "off the edge", "no number", "scale", "cut short"],
)
def test_no_outline_says_why(data, x, scale, cause):
    with pytest.raises(InputError, match=cause):
        outline_at(data, x, 305, scale)
