import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.model.building.corridors import add_corridor, change_corridor, remove_corridor
from app.model.building.floors import add_floor, with_a_floor
from app.model.building.outlines import enters
from app.model.building.places import put_place, redraw_place
from app.model.building.tracing import join_to_corridors, trace, unjoined
from app.model.distances import distances_of
from app.model.errors import InputError
from app.model.parts import Room, RoomKind
from app.model.project import Project

GROUND = "Ground floor"


def drawn(*segments, rooms=()):
    project = with_a_floor(Project())
    for centre in rooms:
        project = put_place(project, GROUND, RoomKind.ROOM, centre, (4, 4))
    for segment in segments:
        project = trace(project, GROUND, segment)
    return project


def lines(project):
    points = {room.name: (room.x, room.y) for room in project.rooms}
    return sorted((points[corridor.start], points[corridor.end]) for corridor in project.corridors)


def test_a_chain_shares_its_corners():
    project = drawn(((0, 0), (10, 0)), ((10, 0), (10, 5)))
    assert [room.name for room in project.rooms] == ["Junction G.1", "Junction G.2", "Junction G.3"]
    assert lines(project) == [((0, 0), (10, 0)), ((10, 0), (10, 5))]


def test_a_corridor_that_ends_on_another_splits_it():
    project = drawn(((0, 0), (10, 0)), ((4, 6), (4, 0)))
    assert lines(project) == [((0, 0), (4, 0)), ((4, 0), (10, 0)), ((4, 6), (4, 0))]


def test_corridors_that_cross_are_joined():
    project = drawn(((0, 0), (20, 0)), ((8, -6), (8, 9)), rooms=[(0, 0), (8, 9)])
    assert len(project.corridors) == 4
    assert distances_of(project).between("G01", "G02") == 8 + 9


def test_tracing_over_a_corridor_adds_only_what_is_new():
    project = drawn(((0, 0), (10, 0)))
    assert trace(project, GROUND, ((10, 0), (0, 0))) == project
    longer = trace(project, GROUND, ((5, 0), (15, 0)))
    assert lines(longer) == [((0, 0), (5, 0)), ((5, 0), (10, 0)), ((10, 0), (15, 0))]


def test_a_split_keeps_the_measured_length_and_the_direction():
    project = drawn(((0, 0), (30, 0)), rooms=[(0, 0), (30, 0)])
    project = change_corridor(project, ("G01", "G02"), metres=50, one_way=True)
    split = trace(project, GROUND, ((10, 5), (10, 0)))
    assert [corridor.metres for corridor in split.corridors if corridor.one_way] == [16.67, 33.33]
    assert distances_of(split).between("G01", "G02") == pytest.approx(50)
    assert distances_of(split).between("G02", "G01") == float("inf")


grid_points = st.tuples(st.integers(0, 6), st.integers(0, 6))


@given(st.lists(st.tuples(grid_points, grid_points).filter(lambda ends: ends[0] != ends[1]), max_size=6))
def test_no_tracing_changes_the_length_of_a_straight_corridor(segments):
    project = drawn(((0, 0), (8, 6)), *segments, rooms=[(0, 0), (8, 6)])
    assert distances_of(project).between("G01", "G02") == pytest.approx(10, abs=0.02)


def test_a_corridor_needs_two_points():
    with pytest.raises(InputError, match="same place"):
        drawn(((1, 1), (1, 1)))


def test_rooms_join_the_nearest_corridor_but_never_through_another_room():
    project = drawn(((0, 0), (20, 0)), rooms=[(4, -3), (16, 3), (4, -7)])
    joined = join_to_corridors(project, GROUND)
    assert distances_of(joined).between("G01", "G02") == 3 + 12 + 3
    assert [room.name for room in unjoined(joined, GROUND)] == ["G03"]
    with pytest.raises(InputError, match="straight line"):
        join_to_corridors(joined, GROUND)


@pytest.mark.parametrize(
    ("segment", "inside"),
    [
        (((-5, 0), (5, 0)), True),
        (((-5, 2), (5, 2)), False),
        (((0, 5), (5, 0)), False),
        (((0, 3), (3, 0)), True),
    ],
)
def test_a_line_along_a_wall_or_past_a_corner_does_not_enter(segment, inside):
    assert enters(segment, Room(name="A", x=0, y=0, width=4, depth=4)) is inside


def test_a_junction_dropped_on_a_corridor_joins_it():
    project = drawn(((0, 0), (20, 0)), ((8, 9), (8, 3)), rooms=[(0, 0), (8, 9)])
    moved = redraw_place(project, "Junction G.2", y=0)
    assert distances_of(moved).between("G01", "G02") == 8 + 9


def test_stairs_take_the_place_of_a_junction():
    project = put_place(drawn(((0, 0), (10, 0))), GROUND, RoomKind.STAIRS, (10, 0))
    assert [room.name for room in project.rooms] == ["Junction G.1", "Stairs G"]
    assert [(c.start, c.end) for c in project.corridors] == [("Junction G.1", "Stairs G")]


def test_a_link_between_buildings_needs_its_length():
    project = add_floor(drawn(rooms=[(0, 0)]), "Annexe", level=0)
    project = put_place(project, "Annexe", RoomKind.ROOM, (3, 4), (4, 4))
    with pytest.raises(InputError, match="different plans"):
        add_corridor(project, "G01", "G02", None, False)
    linked = add_corridor(project, "g01", "G02", 120, False)
    assert distances_of(linked).between("G02", "G01") == 120
    with pytest.raises(InputError, match="different plans"):
        change_corridor(linked, ("G01", "G02"), metres=None)
    assert remove_corridor(linked, ("G01", "G02")) == project
    with pytest.raises(InputError, match="no longer there"):
        remove_corridor(project, ("G01", "G02"))
