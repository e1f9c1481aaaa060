import numpy as np
import pytest

from app.model.adjoining import adjoining_rooms
from app.model.distances import distances_of
from app.model.evaluate import evaluate
from app.model.parts import Clinic, Corridor, FlowKind, Room
from app.model.readiness import gaps, out_of_use, warnings
from app.model.routes.islands import Reach, reach_of
from tests.model.routes.drawn import door_across, door_down, floor_of, project_of, rooms_of, space, wing


def without_doors(*gone, add=(), **more):
    kept = [door for door in wing().shapes.doors if door not in [door_across(*at) for at in gone]]
    return wing(doors=[*kept, *add], **more)


@pytest.mark.parametrize("walls", [False, True])
def test_a_room_without_a_door_is_an_island_until_the_proposed_door_is_added(walls):
    reach = Reach([without_doors((2, 4), walls=walls)])
    (island,) = reach.islands
    assert reach.reachable == {"Hall", *"BCDSL"}
    assert (island.spaces, island.reason, island.door.by_hand) == (("A",), "It has no door.", True)
    assert np.mean([island.door.start, island.door.end], axis=0) == pytest.approx((2, 4), abs=0.15)
    assert Reach([without_doors((2, 4), add=[island.door], walls=walls)]).islands == []


@pytest.mark.parametrize(
    ("floor", "spaces", "reason"),
    [
        (without_doors((2, 4), add=[door_down(0, 2)]), ("A",), "leads outside"),
        (without_doors((2, 4), (6, 4), add=[door_down(4, 2)]), ("A", "B"), "open onto each other"),
        (wing(spaces=[*wing().shapes.spaces, space("Duct", 12, 0, 12.3, 4)]), ("Duct",), "too narrow"),
        (floor_of([space("A", 0, 0, 4, 4), space("B", 4, 0, 8, 4)]), ("B",), "No corridor is drawn"),
    ],
)
def test_an_island_says_why(floor, spaces, reason):
    (island,) = Reach([floor]).islands
    assert island.spaces == spaces
    assert reason in island.reason


def test_floors_are_joined_by_their_links():
    floors = wing("0"), wing("1", name="1", level=1)
    (island,) = Reach(floors).islands
    assert (island.floor, island.door, island.cure) == ("1", None, "Link them.")
    assert len(Reach(floors, [("0S", "1S")]).reachable) == 14
    assert reach_of(project_of(*floors, corridors=[Corridor(start="0L", end="1L")])).islands == []


def test_drawing_the_first_door_by_hand_leaves_the_others_assumed():
    assert Reach([wing(doors=[door_across(1, 4, by_hand=True)])]).islands == []


def hospital(floor, x_ray="B"):
    clinics = [Clinic(name="Eyes", current_rooms=["D"]), Clinic(name="X-Ray", current_rooms=[x_ray])]
    return project_of(floor, clinics=clinics, flows=[FlowKind(trips={"Eyes": {"X-Ray": 10}})])


def test_an_empty_island_is_set_aside_with_a_warning():
    project = hospital(without_doors((10, 4)), x_ray="A")
    (warning,) = warnings(project)
    assert (gaps(project), out_of_use(project)) == ([], {"C"})
    assert 'No route leads to "C"' in warning
    assert evaluate(project, project.current_layout).cost == pytest.approx(60)
    assert distances_of(project).between("A", "C") == np.inf


def test_a_clinic_on_an_island_is_a_gap_with_a_cure():
    (gap,) = gaps(hospital(without_doors((10, 4)), x_ray="C").replace())
    assert "It has no door. Add the missing door." in gap.cure


def test_assumed_doors_are_a_warning():
    (warning,) = warnings(hospital(wing(doors=())))
    assert warning.startswith('No door is drawn for "A", "B", "C" and "D"')


def joined_pairs(project):
    names = [room.name for room in project.clinic_rooms]
    return {names[a] + names[b] for a, b in np.argwhere(np.triu(adjoining_rooms(project)))}


def test_rooms_join_by_a_wall_or_across_a_corridor_but_not_corner_to_corner():
    assert joined_pairs(project_of(wing(), next_door=100)) == {"AB", "BC", "AD"}


def test_next_door_decides_for_a_room_without_a_shape():
    rooms = [*rooms_of([wing()]), Room(name="X", floor="G")]
    project = project_of(wing(), rooms=rooms, distances={"X": {"C": 3}}, next_door=5)
    assert joined_pairs(project) == {"AB", "BC", "AD", "CX"}


def test_a_landing_does_not_jump_through_a_wall_into_a_larger_room():
    top = floor_of(
        [space("Landing", 0, 0, 2, 4, "circulation"), space("Loft", 2, 0, 12, 4)], name="1", walls=True
    )
    rooms = [*rooms_of([wing(), top]), Room(name="Top", floor="1", kind="stairs", x=1.5, y=2)]
    project = project_of(wing(), top, rooms=rooms, corridors=[Corridor(start="S", end="Top")])
    assert [island.spaces for island in reach_of(project).islands] == [("Loft",)]
