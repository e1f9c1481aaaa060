import pytest

from app.drawings.building import DrawnBuilding
from app.drawings.into_project import into_project
from app.drawings.stacks import link_stack, unlinked_stacks
from app.drawings.unreviewed import ready_to_solve, unreviewed
from app.drawings.with_tables import BuildingForTables
from app.examples.ifc_file import box
from app.model.building.doors import remove_door
from app.model.building.places import remove_place
from app.model.building.spaces import set_use, with_shapes
from app.model.edits import named, rename_rooms
from app.model.errors import InputError
from app.model.evaluate import current_evaluation
from app.model.parts import Clinic, Floor, FlowKind, Room, Rule
from app.model.project import Project
from app.model.shapes import Door, FloorShapes, Space
from tests.drawings.clinic import BAYS, clinic, clinic_floor


def placed(drawn, project=None, **options):
    return into_project(project or Project(), drawn, **options).project


def room(project, name):
    return named(project.rooms, name, "room")


def links(project):
    return {(corridor.start, corridor.end) for corridor in project.corridors}


def test_rooms_stairs_and_lifts_get_rows_and_corridors_do_not():
    project = placed(clinic(links=[("0S", "1S")]), floors=["ground"])
    assert [(r.name, r.kind) for r in project.rooms[3:]] == [
        ("004", "room"),
        ("0S", "stairs"),
        ("0L", "lift"),
    ]
    assert project.rooms[1] == Room(name="002", floor="Ground", area=16, x=6.2, y=2, spaces=["002"])
    assert not project.corridors


def test_stairs_pass_through_a_floor_that_is_left_out():
    drawn = DrawnBuilding(floors=map(clinic_floor, range(3)), links=[("0S", "1S"), ("1S", "2S")])
    assert links(placed(drawn, floors=["Ground", "Second"])) == {("0S", "2S")}


def test_departments_become_clinics_that_keep_their_rules():
    drawn = clinic(
        links=[("0S", "1S")], departments={"001": "Eyes", "002": "eyes", "101": "Ears", "0C": "All"}
    )
    assert not placed(drawn).clinics
    project = placed(drawn, departments=True)
    assert [(c.name, c.current_rooms, c.area, c.rooms_needed) for c in project.clinics] == [
        ("Eyes", ("001", "002"), None, "by area"),
        ("Ears", ("101",), None, "by area"),
    ]
    project = project.replace(flows=[FlowKind(trips={"Eyes": {"Ears": 1}})])
    assert not current_evaluation(project).broken_rules


def test_rooms_from_a_table_take_their_outlines_and_keep_what_was_typed():
    typed = Project(
        floors=[Floor(name="G", level=0)],
        rooms=[Room(name="001", floor="G", area=15, offers=["sink"]), Room(name="002", floor="G")],
    )
    project = placed(clinic([BAYS[0], ("02", "Store")]), typed)
    assert [floor.name for floor in project.floors] == ["G", "First"]
    assert [(r.spaces, r.area, r.offers) for r in project.rooms[:2]] == [
        (("001",), 15, ("sink",)),
        (("002",), 16, ()),
    ]


def test_rooms_beyond_500_stay_on_the_plan_and_stop_only_an_unreviewed_solve():
    spaces = [Space(name=f"R{n}", outline=box(3 * n, 0, 3 * n + 3, 3)) for n in range(502)]
    spaces.append(Space(name="C", use="circulation", outline=box(0, 3, 1506, 5)))
    doors = [Door(start=(3 * n + 1, 3), end=(3 * n + 2, 3)) for n in range(502)]
    drawn = DrawnBuilding(floors=[Floor(name="G", level=0, shapes=FloorShapes(spaces=spaces, doors=doors))])
    result = into_project(Project(), drawn)
    assert (len(result.project.rooms), len(result.project.floors[0].shapes.spaces)) == (500, 503)
    assert "leaves out 2 rooms" in result.warnings[0]
    with pytest.raises(InputError, match=r"502 rooms.*fewer floors"):
        ready_to_solve(Project(), drawn)


@pytest.fixture
def worked_on():
    """With a suite, a corrected use, a door, a linked lift, clinics and rules."""
    project = link_stack(set_use(placed(clinic()), "First", ["103"], "service"), "0L")
    shapes = project.floors[0].shapes
    door = Door(start=(14, 4.1), end=(15, 4.1), by_hand=True)
    project = with_shapes(project, "Ground", shapes.replace(doors=[*shapes.doors, door]))
    project = rename_rooms(project, {"002": None, "001": "Suite"})
    return project.replace(
        rooms=[r.replace(spaces=["001", "002"], area=32) if r.name == "Suite" else r for r in project.rooms],
        clinics=[Clinic(name="Eyes", current_rooms=["Suite"]), Clinic(name="Ears", current_rooms=["101"])],
        rules=[
            Rule(clinic="Eyes", kind="pinned", room="Suite"),
            Rule(clinic="Ears", kind="pinned", room="101"),
        ],
    )


def test_a_revision_keeps_the_planners_work_and_says_what_changed(worked_on):
    drawn = clinic(first=[("05", "Exam"), ("02", "Office"), *BAYS[2:]])
    shapes = drawn.floors[0].shapes
    smaller = [s.replace(outline=box(4.2, 1, 8.2, 4)) if s.name == "002" else s for s in shapes.spaces]
    ground = drawn.floors[0].replace(name="Level 0", shapes=shapes.replace(spaces=smaller))
    result = into_project(worked_on, drawn.replace(floors=[ground, drawn.floors[1]]))
    project = result.project
    assert (room(project, "Suite").spaces, room(project, "Suite").area) == (("001", "002"), 28)
    assert [c.current_rooms for c in project.clinics] == [("Suite",), ()]
    assert project.rules == worked_on.rules[:1]
    assert links(project) == {("0L", "1L")}
    assert project.room_names.get("103") is None
    assert project.floors[0].shapes.doors[-1].by_hand
    assert result.changes.sentences == [
        '1 space added: "105".',
        '1 space removed: "101".',
        '1 space redrawn: "002" (16 to 12 m²).',
        '1 space relabelled: "102".',
        '"Ears" loses its room "101".',
        'The rule "Ears" pinned "101" is dropped.',
        "2 corrections kept.",
    ]


def test_a_revision_with_another_origin_is_moved_onto_the_plan(worked_on):
    result = into_project(worked_on, DrawnBuilding(floors=[clinic_floor(level, left=70) for level in (0, 1)]))
    assert result.changes.sentences[0] == "No space has changed."
    assert result.project.floors[0].shapes.doors == worked_on.floors[0].shapes.doors


@pytest.mark.parametrize("left", [0, 70])
def test_a_revision_does_not_bring_back_a_deleted_space_or_door(left):
    project = remove_door(remove_place(placed(clinic()), "002"), "Ground", (2, 4.1))
    result = into_project(project, DrawnBuilding(floors=[clinic_floor(n, left=left) for n in (0, 1)]))
    assert result.changes.sentences == ["No space has changed.", "2 corrections kept."]
    assert result.project.room_names.get("002") is None
    assert [door.start[0] for door in result.project.floors[0].shapes.doors] == pytest.approx(
        [5.7, 9.9, 18.3, 22.5]
    )


def test_rooms_without_numbers_are_matched_by_position():
    def unnumbered(*bays):
        shapes = clinic_floor(0, bays).shapes
        spaces = [s.replace(name=f"Exam {n}") if n else s for n, s in enumerate(shapes.spaces)]
        return DrawnBuilding(floors=[Floor(name="G", level=0, shapes=shapes.replace(spaces=spaces))])

    result = into_project(placed(unnumbered(None, *BAYS[1:3])), unnumbered(*BAYS[:3]))
    assert [r.x for r in result.project.rooms] == [6.2, 10.4, 2]
    assert (len(result.changes.added), result.changes.redrawn) == (1, ())


def test_stops_above_each_other_are_linked_in_one_action():
    project = placed(DrawnBuilding(floors=map(clinic_floor, range(3)), links=[("0S", "1S"), ("1S", "2S")]))
    assert [(stack.name, stack.is_drawn) for stack in unlinked_stacks(project)] == [("0L", True)]
    project = link_stack(project, "1L")
    assert links(project) >= {("0L", "1L"), ("1L", "2L")}
    assert not unlinked_stacks(project)
    with pytest.raises(InputError, match="No unlinked"):
        link_stack(project, "1L")


@pytest.mark.parametrize(("above", "stop"), [(None, "0L (First)"), (("X", "Shaft"), "1X")])
def test_a_lift_on_one_floor_is_continued_only_when_asked(above, stop):
    drawn = clinic(first=[*BAYS[:4], None, above], ground=[*BAYS[:4], None, BAYS[5]])
    built = unreviewed(Project(), drawn)
    assert not built.project.corridors
    assert "only one floor shows a stop" in built.warnings[0]
    project = link_stack(built.project, "0L")
    assert links(project) == {("0L", stop)}
    assert {"001", "101"} <= unreviewed(project, drawn).reachable


def test_tables_may_use_a_store_and_islands_are_left_out():
    drawn = BuildingForTables(clinic([("01", "Store"), ("02", "Store"), *BAYS[2:]]))
    built = drawn.finished(drawn.base.replace(clinics=[Clinic(name="Records", current_rooms=["001"])]))
    assert {r.name: r.area for r in built.project.clinic_rooms} == dict.fromkeys(
        ["001", "003", "101", "102", "103"], 16
    )


def test_departments_are_the_current_layout_where_the_tables_give_none():
    drawn = clinic(departments={"001": "Eyes", "002": "Eyes", "003": "Works"})
    (eyes,) = ready_to_solve(Project(clinics=[Clinic(name="Eyes")]), drawn).project.clinics
    assert (eyes.current_rooms, eyes.rooms_needed, eyes.area) == (("001", "002"), "by area", None)


def test_a_drawing_with_no_rooms_lists_its_layers():
    floors = [Floor(name="G", level=0, shapes=FloorShapes())]
    with pytest.raises(InputError, match=r'No room was found.*"A-WALL"'):
        unreviewed(Project(), DrawnBuilding(floors=floors, layers=[{"name": "A-WALL", "role": "unused"}]))
