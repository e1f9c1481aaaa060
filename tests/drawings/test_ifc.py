import io
import math
import struct
import zipfile
import zlib

import ifcopenshell
import inflate64
import pytest
import shapely

from app.drawings.building import DrawingOptions
from app.drawings.ifc import read_ifc
from app.drawings.unreviewed import unreviewed
from app.examples.ifc_file import Flight, box, ifc_file, walls_around
from app.model.distances import distances_of
from app.model.errors import InputError
from app.model.parts import Floor
from app.model.project import Project
from app.model.routes.polygons import polygon_of
from app.model.shapes import Area, Door, FloorShapes, Space
from tests.drawings.clinic import clinic_file, clinic_floor
from tests.reference import reference_path

ROOM = Space(name="1", label="Exam", outline=box(0, 0, 4, 3))


def read(data, **options):
    return read_ifc("a.ifc", data, DrawingOptions(**options), lambda words: None)


def one_floor(*spaces, options=None, **shapes):
    floor = Floor(name="Ground", level=0, shapes=FloorShapes(spaces=spaces, **shapes))
    return ifc_file([floor], **options or {})


def areas(building):
    return {s.name: polygon_of(s).area for floor in building.floors for s in floor.shapes.spaces}


def without(data, *entities):
    return b"".join(line for line in data.splitlines(True) if not any(entity in line for entity in entities))


@pytest.mark.parametrize(("schema", "unit"), [("IFC4", "mm"), ("IFC2X3", "ft")])
def test_a_building_comes_back_as_it_was_drawn(schema, unit):
    building = read(clinic_file(schema=schema, unit=unit))
    assert [(f.name, f.level, f.elevation) for f in building.floors] == [("Ground", 0, 0), ("First", 1, 4)]
    shapes = building.floors[1].shapes
    spaces = {space.name: space for space in shapes.spaces}
    assert (spaces["102"].label, polygon_of(spaces["102"]).bounds) == ("Exam", (4.2, 0, 8.2, 4))
    assert [spaces[name].use for name in ("101", "1C", "1S", "1L")] == [
        "room",
        "circulation",
        "stairs",
        "lift",
    ]
    assert sorted(sorted([door.start, door.end]) for door in shapes.doors) == [
        [(pytest.approx(x + 1.5), 4.1), (pytest.approx(x + 2.5), 4.1)] for x in (0, 4.2, 8.4, 16.8, 21)
    ]
    assert building.links == (("0S", "1S"),)
    assert building.warnings == ()


def test_a_wrong_unit_is_doubted_and_can_be_corrected():
    data = one_floor(ROOM).replace(b".MILLI.", b"$")
    assert "unit may be wrong" in read(data).warnings[0]
    assert areas(read(data, unit="mm")) == {"1": pytest.approx(12)}


def test_an_angled_wall_has_its_door_along_it():
    room = Space(name="1", outline=((0, 0), (4, 3), (1, 7), (-3, 4)))
    door = Door(start=(1.66, 1.12), end=(2.46, 1.72), depth=3)
    (found,) = read(one_floor(room, walls=walls_around([room]), doors=[door])).floors[0].shapes.doors
    assert sorted([found.start, found.end]) == [door.start, door.end]
    assert found.depth == pytest.approx(0.4, abs=0.005)


@pytest.mark.parametrize(
    "missing", [(b"IFCDOOR", b"IFCRELFILLS"), (b"IFCOPENING", b"IFCRELFILLS", b"IFCRELVOIDS")]
)
def test_a_door_or_its_opening_is_enough_and_opens_a_lined_wall(missing):
    walls = [Area(outline=box(0, 3, 4, 3.2)), Area(outline=box(0, 3.25, 4, 3.6))]
    data = one_floor(
        ROOM, walls=walls[: 1 + (b"IFCDOOR" not in missing)], doors=[Door(start=(1, 3.1), end=(2, 3.1))]
    )
    (door,) = read(without(data, *missing)).floors[0].shapes.doors
    assert math.dist(door.start, door.end) == pytest.approx(1)
    assert door.depth == pytest.approx(0.4 if b"IFCDOOR" in missing else 0.8)


def test_a_bare_opening_that_another_wall_closes_is_no_way_through():
    walls = [Area(outline=box(0, 3, 4, 3.2)), Area(outline=box(0, 3.2, 4, 3.4))]
    data = one_floor(ROOM, walls=walls, doors=[Door(start=(1, 3.1), end=(2, 3.1), depth=0.2)])
    assert read(without(data, b"IFCDOOR", b"IFCRELFILLS")).floors[0].shapes.doors == ()


def test_a_slab_stands_in_for_a_corridor_with_no_space():
    shapes = clinic_floor(0).shapes
    data = one_floor(
        *shapes.spaces[1:], walls=shapes.walls, doors=shapes.doors, slabs=[Area(outline=box(0, 0, 25, 6))]
    )
    assert unreviewed(Project(), read(data)).reachable == {"001", "002", "003", "0S", "0L"}


def test_stairs_in_a_corridor_get_a_landing_at_each_end():
    floors = [clinic_floor(level, [("01", "Exam")]) for level in (0, 1)]
    building = read(ifc_file(floors, flights=[Flight("Ground", "First", (6, 5.2), (10, 5.2))]))
    assert [(stop.floor, round(stop.x), stop.y) for stop in building.landings] == [
        ("Ground", 6, 5.2),
        ("First", 10, 5.2),
    ]
    # Out of each room to the door's far jamb, along the corridor to the end step, and a climb of 3 × 4 m.
    walks = 2 * (1.82 + 0.6) + math.hypot(3.95, 0.8) + math.hypot(7.45, 0.8)
    metres = distances_of(unreviewed(Project(), building).project).between("001", "101")
    assert metres == pytest.approx(walks + 12, rel=0.02)


def test_repeated_numbers_are_made_unique_and_a_gross_area_is_ignored():
    twin = ROOM.replace(name="X", outline=box(4.2, 0, 8.2, 3))
    whole = Space(name="2", outline=box(0, 0, 8.2, 3))
    building = read(one_floor(ROOM, twin, whole).replace(b"'X'", b"'1'"))
    uses = {space.name: space.use for space in building.floors[0].shapes.spaces}
    assert uses == {"1": "room", "1 (2)": "room", "2": "ignored"}
    assert "more than once" in building.warnings[0]


def test_holes_and_map_coordinates():
    x, y = 512_000, -5_432_000
    hall = Space(name="1", outline=box(x, y, x + 10, y + 10), holes=[box(x + 1, y + 1, x + 3, y + 3)])
    (space,) = read(one_floor(hall)).floors[0].shapes.spaces
    assert polygon_of(space).equals(shapely.box(0, 0, 10, 10) - shapely.box(1, 1, 3, 3))


def test_a_space_that_is_only_a_line_around_its_floor():
    lines = one_floor(ROOM).decode().splitlines()
    ring = next(line for line in lines if "IFCPOLYLINE" in line).partition("=")[0]
    body = next(line for line in lines if "'Body'" in line)
    flat = body.partition("'Body'")[0] + f"'FootPrint','Curve2D',({ring}));"
    assert areas(read("\n".join(lines).replace(body, flat).encode())) == {"1": pytest.approx(12)}


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_letters_that_are_not_escaped(encoding):
    data = one_floor(ROOM).replace(b"Exam", "Büro".encode(encoding))
    assert read(data).floors[0].shapes.spaces[0].label == "Büro"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"departments": {"1": "眼科"}, "zones": {"1": "West"}}, {"1": "眼科"}),
        ({"zones": {"1": "Eyes:123456"}}, {"1": "Eyes"}),
        ({"zones": {"1": "Fire compartment 2"}}, {}),
    ],
)
def test_who_is_where(options, expected):
    assert read(one_floor(ROOM, options=options)).departments == expected


def zipped(*names, deflate64=False):
    data, stream = one_floor(ROOM), io.BytesIO()
    packer = inflate64.Deflater()
    stored = packer.deflate(data) + packer.flush() if deflate64 else data
    with zipfile.ZipFile(stream, "w") as archive:
        for name in names:
            archive.writestr(name, stored)
    packed = bytearray(stream.getvalue())
    for method in [8, packed.rindex(b"PK\x01\x02") + 10] if deflate64 else []:
        struct.pack_into("<H4xIII", packed, method, 9, zlib.crc32(data), len(stored), len(data))
    return bytes(packed)


@pytest.mark.parametrize("deflate64", [False, True])
def test_a_zipped_model(deflate64):
    assert areas(read(zipped("folder/A.IFC", deflate64=deflate64))) == {"1": pytest.approx(12)}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (one_floor(walls=walls_around([ROOM])), "no rooms.*exported as spaces"),
        (one_floor(ROOM).replace(b"'IFC4'", b"'IFC2X2_FINAL'"), "IFC2X2_FINAL.*IFC2X3 Coordination View"),
        (one_floor(ROOM)[:-200], "cut short"),
        (zipped("a.ifc", "b.ifc"), "several models"),
        (zipped("a.ifc")[:-50], "cannot be unpacked"),
    ],
    ids=range(5),
)
def test_what_cannot_be_read_says_what_to_ask_for(data, words):
    with pytest.raises(InputError, match=words):
        read(data)


def test_the_duplex_is_two_homes_of_ten_spaces_and_a_roof():
    building = read(reference_path("buildings", "duplex.ifc").read_bytes())
    assert (len(areas(building)), round(sum(areas(building).values()))) == (21, 376)
    reachable = unreviewed(Project(), building).reachable
    assert len(reachable) == 10
    assert len({name[0] for name in reachable}) == 1


def edited(data, edit):
    model = ifcopenshell.file.from_string(data.decode())
    edit(model)
    return model.to_string().encode()


def solid_of(element):
    return element.Representation.Representations[0].Items[0]


def move(model, element, x=0.0, y=0.0, z=0.0):
    element.ObjectPlacement.RelativePlacement = model.createIfcAxis2Placement3D(
        model.createIfcCartesianPoint((x, y, z))
    )


@pytest.mark.parametrize("as_space", [True, False])
def test_a_lift_as_tall_as_its_shaft_stops_where_it_has_doors(as_space):
    def make_tall(model):
        lifts = {space.Name: space for space in model.by_type("IfcSpace")}
        solid_of(lifts["0L"]).Depth = 7000
        if not as_space:
            shape = {name: getattr(lifts["0L"], name) for name in ("ObjectPlacement", "Representation")}
            model.createIfcTransportElement("0" * 22, PredefinedType="ELEVATOR", **shape)
            model.remove(lifts["0L"])
        model.remove(lifts["1L"])

    building = read(edited(clinic_file(flights=[]), make_tall))
    assert building.links == (("0L", "0L (First)") if as_space else ("Lift 1 (Ground)", "Lift 1 (First)"),)
    assert building.landings[-1].model_dump(include={"kind", "x", "y"}) == {"kind": "lift", "x": 23, "y": 2}


def test_a_door_with_only_a_position_reaches_the_spaces_on_both_sides():
    def strip(model):
        (door,) = model.by_type("IfcDoor")
        door.Representation = None
        move(model, door, x=1000.0, y=-3200.0)

    hall = Space(name="2", label="Corridor", outline=box(0, 3.4, 4, 6))
    data = edited(one_floor(ROOM, hall, doors=[Door(start=(0, 0), end=(0.9, 0))]), strip)
    (door,) = read(data).floors[0].shapes.doors
    assert (sorted([door.start, door.end]), door.depth) == ([(1, 3.2), (1.9, 3.2)], 0.6)


def test_a_wing_some_steps_up_keeps_its_walls_and_doors():
    def raise_wing(model):
        for element in model.by_type("IfcProduct"):
            if (
                element.Representation
                and solid_of(element).SweptArea.OuterCurve.Points[0].Coordinates[0] > 15_000
            ):
                move(model, element, z=1000.0)

    rooms = [ROOM.replace(name=str(x), outline=box(x, 0, x + 4, 3)) for x in (0, 5, 20)]
    data = one_floor(*rooms, walls=walls_around(rooms), doors=[Door(start=(21, 3.1), end=(22, 3.1))])
    shapes = read(edited(data, raise_wing)).floors[0].shapes
    assert (len(shapes.walls), len(shapes.doors)) == (12, 1)
