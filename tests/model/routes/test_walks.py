import math
from itertools import pairwise, permutations

import pytest
import shapely
from shapely.affinity import rotate

from app.model.distances import distances_of, step_free_distances_of
from app.model.parts import Corridor, Room
from app.model.routes.polygons import centre_of
from app.model.routes.walks import drawn_floors
from app.model.shapes import Area, Door, Space
from tests.model.routes.drawn import (
    box,
    door_across,
    door_down,
    floor_of,
    project_of,
    rooms_of,
    space,
    two_floors,
    wing,
)

# From a centre to the corridor, by a jamb that is 0.5 m to the side and 2 m on, and 0.2 m round it.
OUT = math.sqrt(0.5**2 + 2**2 - 0.2**2) + 0.2 * (math.atan2(2, 0.5) + math.asin(0.2 / math.hypot(0.5, 2)))
NEXT_DOOR = 2 * OUT + 3


def about(metres):
    return pytest.approx(metres, abs=0.08)


def between(project, start, end):
    return distances_of(project).between(start, end)


@pytest.mark.parametrize("doors", [{}, {"doors": ()}], ids=["drawn doors", "assumed doors"])
def test_outlines_stand_for_walls_where_none_are_drawn(doors):
    project = project_of(wing(**doors))
    assert between(project, "A", "D") == pytest.approx(6)
    assert between(project, "A", "B") == pytest.approx(NEXT_DOOR, abs=0.15 if doors else 0.08)
    assert between(project, "C", "A") == pytest.approx(between(project, "A", "B") + 4, abs=0.01)


def test_a_walk_keeps_clear_of_thick_walls():
    project = project_of(wing(walls=True))
    # The jamb's corners are at (2.5, 3.9) and (2.5, 4.1).
    out = math.hypot(0.3, 2.1) + 0.2 * (math.pi / 2 - math.atan2(0.3, 2.1))
    assert between(project, "A", "B") == about(2 * out + 3)
    (leg,) = distances_of(project).route("A", "B")
    path, (walls, *_) = shapely.LineString(leg.path), project.floors[0].shapes.walls
    solid = (
        shapely.Polygon(walls.outline, walls.holes)
        - shapely.box(1.5, 3, 2.5, 5)
        - shapely.box(5.5, 3, 6.5, 5)
    )
    assert (leg.path[0], leg.path[-1], path.length) == ((2, 2), (6, 2), pytest.approx(leg.metres, abs=0.01))
    assert path.distance(solid) > 0.13


def test_an_angled_wing_has_the_same_distances():
    def turned(*points):
        return list(rotate(shapely.LineString(points), 31, origin=(900, -70)).coords)

    shapes = wing().shapes
    spaces = [s.replace(outline=turned(*s.outline)) for s in shapes.spaces]
    doors = [Door(**dict(zip(["start", "end"], turned(d.start, d.end), strict=True))) for d in shapes.doors]
    upright, angled = (distances_of(project_of(floor)).metres for floor in (wing(), floor_of(spaces, doors)))
    assert angled == pytest.approx(upright, abs=0.02)


def test_a_third_room_is_crossed_only_when_there_is_no_other_way():
    through_b = [*wing().shapes.doors, door_down(4, 2), door_down(8, 2)]
    project = project_of(wing(doors=through_b))
    assert between(project, "A", "B") == pytest.approx(4)
    assert between(project, "A", "C") == about(NEXT_DOOR + 4)
    inner = project_of(wing(doors=[door for door in through_b if door != door_across(2, 4)]))
    assert between(inner, "A", "C") == pytest.approx(8)


def test_a_suite_is_one_room_with_its_centre_inside():
    doors = [door for door in wing().shapes.doors if door != door_across(2, 4)]
    floor = wing(doors=[*doors, door_down(4, 2), door_down(8, 2)], walls=True)
    rooms = [room for room in rooms_of([floor]) if room.name not in "AB"]
    project = project_of(floor, rooms=[*rooms, Room(name="AB", floor="G", spaces=["A", "B"])])
    # The centre of gravity is in the doorway between them, so the centre is 0.3 m from there.
    assert between(project, "AB", "C") == pytest.approx(6, abs=0.61)


def test_the_centre_of_an_l_shaped_room_is_inside_it():
    bent = Space(name="A", outline=[(0, 0), (10, 0), (10, 2), (2, 2), (2, 10), (0, 10)])
    floor = floor_of([bent, space("B", 10, 0, 14, 2)], [door_down(10, 1)])
    (leg,) = distances_of(project_of(floor)).route("A", "B")
    assert shapely.Polygon(bent.outline).contains(shapely.MultiPoint([leg.path[0], centre_of([bent])]))


def test_a_narrow_door_lets_people_through():
    project = project_of(wing(doors=[door_across(2, 4, 0.35), door_across(2, 6, 0.35)]))
    assert between(project, "A", "D") == pytest.approx(6)


@pytest.mark.parametrize(("gap", "metres"), [(0, 14), (0.2, 14), (1, math.inf)])
def test_corridors_meet_without_doors(gap, metres):
    halls = [space("H1", 4, 1, 9, 3, "circulation"), space("H2", 9 + gap, 1, 14, 3, "circulation")]
    floor = floor_of(
        [space("A", 0, 0, 4, 4), space("B", 14, 0, 18, 4), *halls], [door_down(4, 2), door_down(14, 2)]
    )
    assert between(project_of(floor), "A", "B") == pytest.approx(metres)


def test_a_slab_is_a_corridor_where_no_space_is():
    rooms = [s for s in wing().shapes.spaces if s.name != "Hall"]
    project = project_of(wing(spaces=rooms, slabs=[Area(outline=box(0, 0, 12, 10))]))
    assert between(project, "A", "B") == about(NEXT_DOOR)


def test_climbs_waits_and_step_free_routes():
    project = two_floors()
    assert between(project, "0B", "1B") == pytest.approx(6 + 12 + 6)
    assert between(project, "0C", "1C") < 6 + 30 + 12 + 6
    legs = step_free_distances_of(project).route("0C", "1C")
    assert [(leg.end, round(leg.metres, 6)) for leg in legs] == [("0L", 6), ("1L", 42), ("1C", 6)]


def test_every_route_adds_up_to_its_distance():
    found = distances_of(two_floors(wait=1, distances={"0A": {"1D": 3}}))
    for start, end in permutations(found.index, 2):
        legs = found.route(start, end)
        assert sum(leg.metres for leg in legs) == pytest.approx(found.between(start, end))
        assert all(before.end == after.start for before, after in pairwise(legs))


def test_measured_pairs_and_traced_corridors_keep_their_meaning():
    rooms = [*rooms_of([wing()]), Room(name="Annexe", floor="G", x=2, y=-20)]
    traced = [Corridor(start="A", end="Annexe", metres=25)]
    project = project_of(wing(), rooms=rooms, distances={"B": {"C": 50}}, corridors=traced)
    assert (between(project, "C", "B"), between(project, "Annexe", "D")) == (50, pytest.approx(25 + 6))


def test_stairs_without_a_space_stand_in_the_hall():
    floors = wing("0"), wing("1", name="1", level=1)
    stairs = [
        Room(name=f"Stairs {floor.name}", floor=floor.name, kind="stairs", x=2, y=5) for floor in floors
    ]
    link = Corridor(start="Stairs G", end="Stairs 1")
    project = project_of(*floors, rooms=[*rooms_of(floors), *stairs], corridors=[link])
    assert between(project, "0A", "1D") == pytest.approx(3 + 12 + 3)


def test_an_edit_redoes_only_its_own_floor():
    project = two_floors()
    copy = type(project).model_validate_json(project.model_dump_json())
    edited = copy.replace(floors=[copy.floors[0], wing("1", name="1", level=1, walls=True)])
    before, after = drawn_floors(project), drawn_floors(edited)
    assert after["G"].walks is before["G"].walks
    assert after["1"].walks is not before["1"].walks


def test_outlines_that_are_flat_crossed_or_filled_break_nothing():
    odd = [
        Space(name="Flat", outline=[(20, 0), (21, 0), (22, 0)]),
        Space(name="Bow", outline=[(30, 0), (34, 4), (34, 0), (30, 4)]),
        space("Slit", 40, 0, 40.2, 9),
    ]
    found = distances_of(project_of(wing(spaces=[*wing().shapes.spaces, *odd])))
    assert (found.unreachable, found.between("A", "D")) == (["Flat", "Bow", "Slit"], pytest.approx(6))
    assert distances_of(project_of(floor_of(odd[:1]))).metres.tolist() == [[0]]
