import pytest

from app.examples.made_up import made_up
from app.model.building.doors import add_door, add_missing_doors, remove_door
from app.model.building.floors import add_floor, with_a_floor, with_pictures
from app.model.building.occupancy import free_rooms, give_rooms, give_space
from app.model.building.overlaps import overlaps_on
from app.model.building.pictures import in_pixels, last_scaled, on_plan, set_scale, take_scale, turn_picture
from app.model.building.reshaping import (
    draw_space,
    move_spaces,
    outlined,
    reshape_space,
    rotate_spaces,
    split_space,
)
from app.model.building.spaces import remove_spaces, set_use, take_in, waiting_spaces, with_shapes
from app.model.building.suites import merge_spaces, part_suite
from app.model.building.tracing import join_to_corridors, trace
from app.model.distances import distances_of
from app.model.edits import changed, named
from app.model.errors import InputError
from app.model.parts import Clinic, Floor, FloorPicture, Room, Rule
from app.model.project import Project
from app.model.routes.polygons import polygon_of
from app.model.shapes import Door, FloorShapes, Space, SpaceUse

FLOOR = "Ground floor"
U_SHAPE = [(0, 0), (9, 0), (9, 9), (7, 9), (7, 2), (2, 2), (2, 9), (0, 9)]


def box(left, top, right, bottom):
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def drawn(*outlines):
    project = with_a_floor(Project())
    for outline in outlines:
        project = draw_space(project, FLOOR, outline)
    return project


@pytest.fixture
def row():
    """G01 to G03, each 4 × 3 m, and a corridor beyond a wall of 20 cm."""
    rooms = drawn(box(0, 0, 4, 3), box(4, 0, 8, 3), box(8, 0, 12, 3))
    return draw_space(rooms, FLOOR, box(0, 3.2, 12, 5), SpaceUse.CIRCULATION)


def facts(project, name):
    room = named(project.rooms, name, "room")
    return room.x, room.y, room.area


def test_a_room_has_its_outlines_area_and_a_centre_inside_it(row):
    assert [room.name for room in row.rooms] == ["G01", "G02", "G03"]
    assert facts(row, "G02") == (6, 1.5, 12)
    x, y, area = facts(drawn(U_SHAPE), "G01")
    assert area == 9 * 2 + 2 * 2 * 7
    assert y < 2 or x < 2 or x > 7


@pytest.mark.parametrize(
    ("outline", "cause"),
    [([(0, 0), (4, 4), (4, 0), (0, 4)], "crosses itself"), ([(0, 0), (2, 0), (4, 0)], "next to nothing")],
)
def test_an_impossible_outline_is_refused(outline, cause):
    with pytest.raises(InputError, match=cause):
        drawn(outline)


def test_an_area_follows_the_outline_until_another_is_typed(row):
    assert facts(reshape_space(row, FLOOR, "G01", box(0, -2, 4, 3)), "G01") == (2, 0.5, 20)
    typed = row.replace(rooms=changed(row.rooms, "G01", area=11))
    assert facts(reshape_space(typed, FLOOR, "G01", box(0, -2, 4, 3)), "G01") == (2, 0.5, 11)


def test_a_change_of_use_adds_or_removes_the_room(row):
    store = set_use(give_rooms(row, ["G01"], "Eye"), FLOOR, ["G01"], SpaceUse.SERVICE)
    assert [room.name for room in store.rooms] == ["G02", "G03"]
    assert store.clinics[0].current_rooms == ()
    assert set_use(store, FLOOR, ["G01"], SpaceUse.LIFT).rooms[-1].kind == "lift"
    assert [room.name for room in remove_spaces(row, FLOOR, ["G02"]).rooms] == ["G01", "G03"]


def test_several_rooms_make_a_clinic_by_area_unless_it_has_a_number(row):
    project = row.replace(
        clinics=[Clinic(name="Eye", current_rooms=["G01"]), Clinic(name="Ear", rooms_needed=2)]
    )
    assert give_rooms(project, ["G02"], "eye").clinics[0] == Clinic(
        name="Eye", current_rooms=["G01", "G02"], rooms_needed="by area"
    )
    eye, ear = give_rooms(project, ["G01", "G02"], "Ear").clinics
    assert (eye.current_rooms, ear.rooms_needed, ear.area) == ((), 2, None)
    assert give_rooms(project, ["G03"], "Skin").clinics[2] == Clinic(name="Skin", current_rooms=["G03"])
    assert free_rooms(project, ["G01"]).clinics[0].current_rooms == ()


def test_a_suite_keeps_its_clinic_and_rules_and_parts_again(row):
    project = row.replace(
        clinics=[Clinic(name="Eye", current_rooms=["G01", "G02"], rooms_needed=2)],
        rules=[Rule(clinic="Eye", kind="pinned", room="G02")],
    )
    merged = merge_spaces(project, FLOOR, ["G01", "G02", "G03", "Corridor G"])
    assert [room.name for room in merged.rooms] == ["Suite G01"]
    assert facts(merged, "Suite G01") == (6, 1.5, 36)
    assert (merged.clinics[0].rooms_needed, merged.rules[0].room) == (1, "Suite G01")
    parted = part_suite(merged, "Suite G01")
    assert parted.rooms == row.rooms
    assert parted.clinics[0].current_rooms == ("G01", "G02", "G03")
    with pytest.raises(InputError, match="holds one clinic"):
        merge_spaces(give_rooms(project, ["G03"], "Ear"), FLOOR, ["G02", "G03"])


def test_rooms_beyond_the_limit_wait_until_others_are_merged():
    spaces = [Space(name=f"R{n}", outline=box(n, 0, n + 1, 2)) for n in range(503)]
    project = take_in(with_shapes(drawn(), FLOOR, FloorShapes(spaces=spaces)))
    assert [space.name for _, space in waiting_spaces(project)] == ["R500", "R501", "R502"]
    project = take_in(merge_spaces(project, FLOOR, ["R0", "R1", "R2", "R502"]))
    assert (len(project.rooms), waiting_spaces(project)) == (500, [])


def test_a_split_runs_on_to_the_walls_and_spares_the_other_arm(row):
    project = split_space(give_rooms(row, ["G01"], "Eye"), FLOOR, "G01", ((1, 1), (1, 2)))
    assert (facts(project, "G01"), facts(project, "G01.2")) == ((2.5, 1.5, 9), (0.5, 1.5, 3))
    assert project.clinics[0].current_rooms == ("G01", "G01.2")
    arm = split_space(drawn(U_SHAPE), FLOOR, "G01", ((-1, 5), (3, 5)))
    assert [room.area for room in arm.rooms] == [38, 8]
    with pytest.raises(InputError, match="does not divide"):
        split_space(row, FLOOR, "G01", ((20, 1), (20, 2)))


def test_a_turned_rectangle_keeps_its_centre_and_area():
    project = with_a_floor(Project(rooms=[Room(name="A", x=5, y=5, width=4, depth=2, area=8)]))
    project, spaces = outlined(project, ["A"])
    project = rotate_spaces(project, FLOOR, spaces, 90)
    assert project.floors[0].shapes.spaces[0].outline == ((6, 3), (6, 7), (4, 7), (4, 3))
    assert facts(project, "A") == (5, 5, 8)


def test_a_door_spans_its_wall_and_moves_with_its_room(row):
    project = add_door(row, FLOOR, (2, 2.9))
    (door,) = project.floors[0].shapes.doors
    assert ({door.start, door.end}, door.depth) == ({(1.55, 3.1), (2.45, 3.1)}, 0.8)
    (moved,) = move_spaces(project, FLOOR, ["G01"], (-1, 0)).floors[0].shapes.doors
    assert {moved.start, moved.end} == {(0.55, 3.1), (1.45, 3.1)}
    assert remove_door(project, FLOOR, (2, 3)) == row
    with pytest.raises(InputError, match="No room's outline"):
        add_door(row, FLOOR, (30, 30))


def test_an_entrance_is_pinned_in_its_hall_and_the_hall_stays_a_way_through(row):
    hall = row.floors[0].shapes.spaces[-1].name
    project = give_space(row, FLOOR, hall, "Main entrance")
    (spot,) = project.current_layout["Main entrance"]
    assert facts(project, spot) == pytest.approx((6, 4.1, 4))
    assert project.rules == (Rule(clinic="Main entrance", kind="pinned", room=spot),)
    assert project.floors == row.floors
    assert distances_of(project).between(spot, "G02") == pytest.approx(4.1 - 1.5)


def test_a_store_that_is_given_to_a_clinic_becomes_a_room(row):
    project = give_space(set_use(row, FLOOR, ["G02"], SpaceUse.SERVICE), FLOOR, "G02", "Pharmacy")
    assert (project.current_layout, project.rules) == ({"Pharmacy": ("G02",)}, ())


def test_removing_a_drawings_door_walls_up_its_gap(row):
    shapes = row.floors[0].shapes.replace(doors=[Door(start=(1, 3.1), end=(2, 3.1))])
    (wall,) = remove_door(with_shapes(row, FLOOR, shapes), FLOOR, (1.5, 3)).floors[0].shapes.walls
    assert polygon_of(wall).bounds == (0.9, 3, 2.1, 3.2)


def test_an_overlap_is_found_but_a_shared_wall_is_none(row):
    assert overlaps_on(row, row.floors[0]) == []
    project = row.replace(rooms=[*row.rooms, Room(name="A", floor=FLOOR, x=12, y=1, width=4, depth=2)])
    assert [(o.first, o.second, o.area) for o in overlaps_on(project, project.floors[0])] == [("G03", "A", 4)]


def test_a_copied_floor_has_its_own_spaces_and_suites(row):
    project = add_floor(merge_spaces(row, FLOOR, ["G01", "G02"]), "First floor", copy_of=FLOOR)
    assert [space.name for space in project.floors[1].shapes.spaces] == ["101", "102", "103", "Corridor 1"]
    assert named(project.rooms, "Suite 101", "room").spaces == ("101", "102")


def test_turning_a_traced_wing_keeps_its_distances():
    project = made_up()
    wing = [room.name for room in project.rooms if room.floor == FLOOR]
    outlines, spaces = outlined(project, wing)
    turned = rotate_spaces(outlines, FLOOR, spaces, 30, wing)
    assert facts(turned, "G01") != facts(project, "G01")
    assert distances_of(turned).metres == pytest.approx(distances_of(project).metres, abs=0.01)


def test_outlines_without_doors_join_a_traced_corridor():
    project = trace(drawn(box(0, 0, 4, 3), box(4, 0, 8, 3)), FLOOR, ((0, 5), (8, 5)))
    assert distances_of(join_to_corridors(project, FLOOR)).between("G01", "G02") == 3.5 + 4 + 3.5


def test_the_missing_doors_join_every_room(row):
    spaces = [space.replace(outline_by_hand=False) for space in row.floors[0].shapes.spaces]
    row = with_shapes(row, FLOOR, FloorShapes(spaces=spaces, doors=[Door(start=(1, 3.1), end=(2, 3.1))]))
    assert distances_of(row).unreachable == ["G02", "G03"]
    assert distances_of(add_missing_doors(row, floor=FLOOR)).unreachable == []


def test_shapes_stay_on_a_picture_that_is_scaled_again(row):
    picture = FloorPicture(digest="0" * 64, width=200, height=100, metres_per_pixel=0.1)
    project = row.replace(floors=changed(row.floors, FLOOR, picture=picture))
    assert facts(set_scale(project, FLOOR, ((0, 0), (10, 0)), 20, True), "G02") == (12, 3, 48)


def test_a_picture_turns_about_its_middle_and_lends_its_scale():
    picture = FloorPicture(digest="0" * 64, width=200, height=100, metres_per_pixel=0.1)
    project = turn_picture(Project(floors=[Floor(name=FLOOR, level=0, picture=picture)]), FLOOR, 90)
    turned = project.floors[0].picture
    assert (turned.x, turned.y) == (15, -5)
    assert on_plan(turned, (200, 0)) == pytest.approx((15, 15))
    assert in_pixels(turned, (10, 5)) == pytest.approx((100, 50))
    project = with_pictures(project, "First floor", [FloorPicture(digest="1" * 64, width=200, height=100)])
    assert last_scaled(project, project.floors[1]).name == FLOOR
    assert take_scale(project, "First floor", FLOOR).floors[1].picture == turned.replace(digest="1" * 64)
