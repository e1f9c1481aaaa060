"""A made-up wing, 12 m by 6 m inside: three rooms on a corridor, between walls 0.2 m thick.

Rooms are 3.8 m deep, and 3.9, 3.8 and 3.9 m wide. The corridor is 2 m wide. Each door is 0.9 m wide.
"""

import io
import math

import ezdxf
import pytest
import shapely
from shapely.affinity import rotate, translate

from app.drawings.building import DrawingOptions
from app.drawings.dxf import read_dxf
from app.drawings.linework import sheet
from app.model.errors import InputError
from app.model.routes.islands import Reach

ROOMS = [shapely.box(0, 2.2, 3.9, 6), shapely.box(4.1, 2.2, 7.9, 6), shapely.box(8.1, 2.2, 12, 6)]
CORRIDOR = shapely.box(0, 0, 12, 2)
HINGES = [1, 5, 9]
AREAS = [14.44, 14.82, 14.82, 24]


def walls(gaps=HINGES):
    doors = [shapely.box(x, 1.9, x + 0.9, 2.3) for x in gaps]
    return shapely.box(-0.2, -0.2, 12.2, 6.2).difference(shapely.union_all([*ROOMS, CORRIDOR, *doors]))


class Plan:
    def __init__(self, per_metre=1, says=6):
        self.document = ezdxf.new(units=says)
        self.space, self.per_metre, self.left = self.document.modelspace(), per_metre, 0

    def at(self, x, y):
        return (x + self.left) * self.per_metre, y * self.per_metre

    def lines(self, shape, layer="A-WALL"):
        for ring in shapely.get_rings(shapely.get_parts(shape)):
            for start, end in zip(ring.coords, ring.coords[1:], strict=False):
                self.space.add_line(self.at(*start), self.at(*end), {"layer": layer})
        return self

    def outlines(self, shapes, layer="A-AREA"):
        for shape in shapes:
            corners = [self.at(*corner) for corner in shape.exterior.coords[:-1]]
            self.space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
        return self

    def text(self, words, x, y):
        style = {"insert": self.at(x, y), "char_height": 0.2 * self.per_metre, "attachment_point": 5}
        self.space.add_mtext(words, style)
        return self

    def doors(self, hinges=HINGES):
        block = self.document.blocks.new("Single")
        block.add_arc((0, 0), 0.9 * self.per_metre, 0, 90)
        block.add_line((0, 0), (0, 0.9 * self.per_metre))
        for x in hinges:
            self.space.add_blockref("Single", self.at(x, 2.2), {"layer": "A-DOOR"})
        return self

    def data(self):
        self.document.write(text := io.StringIO())
        return text.getvalue().encode()

    def read(self, **options):
        return read(self.data(), **options)


def read(data, **options):
    return read_dxf("wing.dxf", data, DrawingOptions(**options), lambda _: None)


def spaces(building, floor=0):
    return building.floors[floor].shapes.spaces


def areas(building):
    return sorted(shapely.Polygon(space.outline, space.holes).area for space in spaces(building))


def cut_off(building):
    names = {space.name for floor in building.floors for space in floor.shapes.spaces}
    return names - Reach(building.floors, links=building.links).reachable


@pytest.mark.parametrize("degrees", [0, 33])
def test_walls_alone_give_rooms_and_doors(degrees):
    building = Plan().lines(rotate(walls(), degrees)).read()
    assert areas(building) == pytest.approx(AREAS, rel=0.005)
    assert sorted(space.use for space in spaces(building)) == ["circulation", "room", "room", "room"]
    widths = [math.dist(door.start, door.end) for door in building.floors[0].shapes.doors]
    assert widths == pytest.approx([0.9] * 3, abs=0.03)
    assert not cut_off(building)


def test_outlines_are_named_by_their_text_and_joined_by_the_floor_between_them():
    plan = Plan().lines(walls()).outlines(ROOMS).outlines([shapely.box(-0.2, -0.2, 12.2, 6.2)])
    plan.text("Exam\\P101\\P14.8 m²", 2, 4).text("102 Office", 6, 4).text("WC", 10, 4)
    building = plan.read()
    assert [(space.name, space.label, space.use) for space in spaces(building)] == [
        ("101", "Exam", "room"),
        ("102", "Office", "room"),
        ("WC", "WC", "service"),
    ]
    assert areas(building) == pytest.approx(AREAS[:3])
    assert not cut_off(building)
    assert {layer.name: layer.role for layer in building.layers} == {"A-WALL": "walls", "A-AREA": "rooms"}
    assert all(layer.lines["wing"] for layer in building.layers)
    assert areas(plan.read(room_layers=())) == pytest.approx(AREAS, rel=0.005)


def test_a_layer_can_name_its_room_and_an_arc_counts_in_the_area():
    plan = Plan().outlines(ROOMS[:1], "E14-301")
    # A 4 m square with a half circle on one side.
    bay = [(5, 0, 0), (9, 0, 1), (9, 4, 0), (5, 4, 0)]
    plan.space.add_lwpolyline(bay, "xyb", close=True, dxfattribs={"layer": "E14-302"})
    building = plan.read()
    assert {space.name for space in spaces(building)} == {"E14-301", "E14-302"}
    assert areas(building) == pytest.approx([14.82, 16 + 2 * math.pi], rel=0.005)


def test_outlines_without_walls_are_reached_from_their_corridor():
    building = Plan().outlines([*ROOMS, CORRIDOR]).text("Corridor", 6, 1).read()
    assert areas(building) == pytest.approx(AREAS)
    assert not cut_off(building)
    assert "does not show the rooms' doors" in " ".join(building.warnings)


def test_a_door_block_opens_an_unbroken_wall_and_a_room_without_one_stays_shut():
    building = Plan().lines(walls(gaps=[])).doors(HINGES[:2]).text("103", 10, 4).read()
    assert areas(building) == pytest.approx(AREAS, rel=0.005)
    assert cut_off(building) == {"103"}


def test_a_staircase_that_is_drawn_shut_gets_a_door_and_a_warning():
    building = Plan().lines(walls(HINGES[:2])).text("Stairs", 10, 4).read()
    assert not cut_off(building)
    assert "a way into every staircase. It was given 1 door" in " ".join(building.warnings)


def test_a_small_unnamed_space_behind_a_room_is_its_toilet():
    partition = shapely.box(0, 4, 3.9, 4.2).difference(shapely.box(1, 3.9, 1.9, 4.3))
    building = Plan().lines(walls().union(partition)).text("Exam\\P101", 2, 3).read()
    assert [space.use for space in spaces(building)].count("service") == 1
    assert [space.use for space in spaces(building) if space.name == "101"] == ["room"]


def test_a_room_that_opens_only_to_the_outside_is_not_reached_round_the_building():
    entrances = shapely.union_all([shapely.box(9, 5.9, 9.9, 6.3), shapely.box(11.9, 0.5, 12.3, 1.4)])
    assert cut_off(Plan().lines(walls(HINGES[:2]).difference(entrances)).text("103", 10, 4).read()) == {"103"}


def test_hatched_walls_on_a_layer_that_says_nothing():
    plan = Plan()
    hatch = plan.space.add_hatch(dxfattribs={"layer": "L7"})
    for ring in shapely.get_rings(shapely.get_parts(walls())):
        hatch.paths.add_polyline_path(ring.coords[:-1])
    assert areas(plan.read()) == pytest.approx(AREAS, rel=0.005)


@pytest.mark.parametrize(
    ("per_metre", "says", "reason"),
    [
        (1000, 4, "The file says millimetres, and then a typical door is 0.9 m wide."),
        (1, 4, "It was read in metres"),
        (100, 0, "The file states no unit. It was read in centimetres"),
        (1 / 0.0254, 4, "It was read in inches"),
    ],
)
def test_doors_settle_the_unit(per_metre, says, reason):
    building = Plan(per_metre, says).lines(walls()).doors().read()
    assert building.metres_per_unit == pytest.approx(1 / per_metre)
    assert reason in building.scale_reason


def test_rooms_settle_the_unit_without_doors_and_the_planner_has_the_last_word():
    plan = Plan(1000, says=6).outlines(ROOMS)
    assert plan.read().metres_per_unit == 0.001
    assert areas(plan.read(unit="cm")) == pytest.approx([1444, 1482, 1482])
    assert areas(plan.read(unit="cm", metres_per_unit=0.002)) == pytest.approx([57.76, 59.28, 59.28])


def test_door_gaps_tell_centimetres_from_inches():
    wings = shapely.union_all([walls(), translate(walls(), 12.2)])
    assert Plan(100, says=1).lines(wings).read().metres_per_unit == 0.01


def test_floors_side_by_side_are_stacked_and_joined_by_their_stairs():
    plan = Plan()
    for plan.left, title in [(0, "First floor plan"), (30, "Ground floor plan")]:
        plan.lines(walls()).text(title, 6, -2)
        for step in range(8):
            plan.space.add_line(
                plan.at(8.2, 3.5 + 0.28 * step), plan.at(10.7, 3.5 + 0.28 * step), {"layer": "X"}
            )
    building = plan.read()
    assert [(floor.name, floor.level) for floor in building.floors] == [
        ("Ground floor", 0),
        ("First floor", 1),
    ]
    lower, upper = ([s for s in spaces(building, floor) if s.use == "stairs"] for floor in (0, 1))
    assert building.links == ((lower[0].name, upper[0].name),)
    assert shapely.Polygon(lower[0].outline).bounds == pytest.approx((8.1, -6, 12, -2.2), abs=0.01)
    assert not cut_off(building)


def test_a_border_round_the_sheet_is_no_wall():
    building = Plan().lines(walls()).outlines([shapely.box(-6, -6, 18, 12)], "A-WALL").read()
    assert areas(building) == pytest.approx(AREAS, rel=0.005)


def test_a_binary_file():
    Plan().outlines(ROOMS).document.write(binary := io.BytesIO(), fmt="bin")
    assert areas(read(binary.getvalue())) == pytest.approx(AREAS[:3])


def test_bad_files_say_what_is_wrong(monkeypatch):
    whole = Plan().lines(walls()).data()
    for data, options, cause in [
        (b"", {}, "damaged or cut short"),
        (whole[: len(whole) * 3 // 4], {}, "damaged or cut short"),
        (Plan().data(), {}, "no lines"),
        (whole, {"wall_layers": ["Wals"]}, 'layer called "Wals". Choose from "A-WALL"'),
        (whole, {"metres_per_unit": 1e5}, "km long"),
    ]:
        with pytest.raises(InputError, match=cause):
            read(data, **options)
    monkeypatch.setattr(sheet, "MAX_STROKES", 10)
    with pytest.raises(InputError, match="more than 10 lines"):
        read(whole)


def test_with_no_room_found_the_layers_can_still_be_picked():
    building = Plan().lines(walls()).read(wall_layers=(), room_layers=())
    assert not spaces(building)
    assert "No room was found" in building.warnings[-1]
    assert [layer.name for layer in building.layers] == ["A-WALL"]
