"""Importing into a project that already holds something, and answering the reader's questions."""

import random

import pytest

from app.files.export.project import project_workbook
from app.files.load import Upload
from app.files.open.sources import open_uploads
from app.files.preview import preview
from app.files.request import Request
from app.files.vocabulary import Kind
from app.model.errors import InputError
from tests.files.making import flat, load, upload

BASE = load(
    clinics="clinic,current room,area\nDesk,R1,10\nLab,R2,20\nPharmacy,R3,30",
    rooms="room,floor,x,kind\nR1,G,1,\nR2,G,2,\nR3,G,3,\nJ,G,4,junction",
    flows="from,to,trips,kind\nDesk,Lab,5,patients\nLab,Pharmacy,2,patients\nLab,Desk,1,staff",
    distances="from,to,metres\nR1,R2,10\nR2,R1,10\nR2,R3,20",
    rules="clinic,rule,other\nPharmacy,pinned,R3",
).project


def previewed(text, *, merge=False, hint=None, base=BASE, **answers):
    """An answer is keyed by the start of its question's label."""
    sources, keyed = open_uploads([upload(None, text)]), {}
    for label, value in [*answers.items(), (None, None)]:
        found = preview(sources, Request(base, merge, answers=keyed, hint=hint))
        choices = [choice for report in found.reports for choice in report.choices.values()]
        if label:
            keyed[next(each.key for each in choices if each.label.startswith(label.replace("_", " ")))] = (
                value
            )
    return found


def patients(found):
    return flat(found.accepted().flows[0].trips)


def test_replacing_flows_leaves_the_rest():
    project = previewed("from,to,trips\nDesk,Pharmacy,9").accepted()
    assert flat(project.flows[0].trips) == {("Desk", "Pharmacy"): 9}
    assert project.replace(flows=BASE.flows) == BASE and project.flows[1] == BASE.flows[1]


def test_merging_flows_overwrites_only_the_pairs_given():
    found = previewed("from,to,trips\nDesk,Pharmacy,9\nDesk,Lab,0", merge=True)
    assert patients(found) == {("Desk", "Pharmacy"): 9, ("Lab", "Pharmacy"): 2}


def test_merging_says_what_it_overwrites():
    (warning,) = previewed("from,to,trips\nDesk,Lab,100\nDesk,Pharmacy,1", merge=True).warnings
    assert warning.endswith('does not add. It changes 1 flow, such as "Desk" to "Lab", from 5 to 100.')
    assert previewed("from,to,metres\nR2,R1,10", merge=True).warnings == ()


def test_mirrored_distances_count_as_pairs():
    (table,) = previewed("from,to,metres\nR1,R2,4\nR2,R1,4\nR2,R3,6").tables
    assert table.totals == ["2 distances between 3 rooms, from 4 to 6 m"]


def test_either_spelling_of_a_row_and_its_column_may_be_kept():
    chart = "Flows\n,Desk,Cardiology,Lab\nDesk,,1,2\nCardiolgy,3,,4\nLab,5,6,"
    for pick, name in [("column", "Cardiology"), ("row", "Cardiolgy")]:
        assert patients(previewed(chart, **{'"Cardiology" and': pick}))[name, "Lab"] == 4


def test_a_misspelt_floor_is_a_question():
    rooms = "room,floor\nR7,Frist\nR8,First"
    assert 'cell B2: "Frist" is not a floor. Did you mean "First"?' in str(previewed(rooms).problems[0])
    project = previewed(rooms, **{'Floor "Frist"': "same"}).accepted()
    assert [room.floor for room in project.clinic_rooms] == ["First", "First"]


def test_a_merged_distance_takes_the_place_of_both_directions():
    project = previewed("from,to,metres\nR1,R2,15", merge=True).accepted()
    assert flat(project.distances) == {("R1", "R2"): 15, ("R2", "R3"): 20}


def test_replacing_clinics_removes_the_missing_ones_and_says_so():
    found = previewed("clinic,move cost\nlab,7\nDesk,")
    project = found.accepted()
    assert [(each.name, each.area, each.move_cost) for each in project.clinics] == [
        ("Lab", 20, 7),
        ("Desk", 10, 0),
    ]
    assert project.rules == () and any(
        'removed with their flows and rules: "Pharmacy"' in w for w in found.warnings
    )


def test_a_blank_cell_clears_when_replacing_but_not_when_merging():
    text = "clinic,area\nDesk,\nLab,21\nPharmacy,31"
    assert [clinic.area for clinic in previewed(text).accepted().clinics] == [None, 21, 31]
    assert [clinic.area for clinic in previewed(text, merge=True).accepted().clinics] == [10, 21, 31]


def test_a_new_room_list_keeps_the_drawing():
    project = previewed("room,area\nR1,11\nR2,12").accepted()
    assert [(room.name, room.area, room.x) for room in project.rooms] == [
        ("R1", 11, 1),
        ("R2", 12, 2),
        ("J", None, 4),
    ]
    assert project.clinics[2].current_rooms == ()


def test_an_exported_workbook_replaces_everything_unless_merged():
    sources = open_uploads(
        [Upload("p.xlsx", project_workbook(other := load(flows="from,to,trips\nA,B,1").project))]
    )
    assert preview(sources, Request(BASE)).accepted() == other
    assert preview(sources, Request(BASE, merge=True)).accepted().trips == 9


TYPO = "from,to,trips\nDesk,Pharmcy,9\nDesk,Lab,1"


def test_a_near_miss_waits_for_an_answer():
    with pytest.raises(InputError, match='Did you mean "Pharmacy"'):
        previewed(TYPO).accepted()
    assert patients(previewed(TYPO, Pharmcy="is:Pharmacy"))["Desk", "Pharmacy"] == 9
    assert patients(previewed(TYPO, Pharmcy="new"))["Desk", "Pharmcy"] == 9
    assert patients(previewed(TYPO, Pharmcy="drop")) == {("Desk", "Lab"): 1}


LOG = "patient,place,time\n1,Desk,09:00\n1,Cafe,09:10\n1,Bloods,09:20\n1,Lab,09:30"


def test_places_may_be_dropped_or_merged_before_trips_are_counted():
    assert patients(previewed(LOG, Cafe="drop", Bloods="is:Lab")) == {("Desk", "Lab"): 1}
    assert patients(previewed(LOG, Cafe="is:Bloods", Bloods="is:Lab", Desk="is:Pharmacy")) == {
        ("Pharmacy", "Lab"): 1
    }


def test_each_guess_can_be_corrected():
    triangle = "Flows\n,Desk,Lab\nDesk,,8\nLab,,"
    assert patients(previewed(triangle, The_figures="typed", Flows_are="week")) == {("Desk", "Lab"): 416}
    swapped = previewed("from,to,trips\nDesk,Lab,3", column_A="to", column_B="from")
    assert patients(swapped) == {("Lab", "Desk"): 3}
    zeros = previewed("from,to,metres\nR1,R2,0\nR2,R3,4", A_distance="blank")
    assert flat(zeros.accepted().distances) == {("R2", "R3"): 4}
    roof = previewed("room,floor\nR9,Roof", merge=True, Roof="5")
    assert roof.accepted().floors[-1].level == 5


def test_the_page_settles_a_table_that_does_not_say_what_it_is():
    chart = ",North,South\nNorth,,8\nSouth,3,"
    assert "does not say" in str(previewed(chart).problems[0])
    assert previewed(chart, hint=Kind.DISTANCES).accepted().distances["North"] == {"South": 8}
    assert patients(previewed(chart, Read_as="flows"))["North", "South"] == 8


SCRAPS = [
    "", "", "", "0", "1", "2", "3", "12.5", "1,234", "-", "x", "∞", "A", "E", "Desk", "Lab", "R1", "R2", "G",
    "Total", "from", "to", "trips", "metres", "clinic", "room", "floor", "rule", "pinned", "other", "value",
    "patient", "place", "time", "09:00", "01/02/2025", "Desk > Lab", "#REF!", "Flows",
    "kind", "setting", "²", "nan",
]  # fmt: skip


def scramble(seed):
    """Reads a random sheet with random answers. Only an InputError may come of it, and that is kept."""
    dice = random.Random(seed)
    scraps, width = dice.sample(SCRAPS, dice.randrange(3, 20)), dice.randrange(1, 6)
    rows = [dice.choices(scraps, k=dice.choice([width, width, 1, 0])) for _ in range(dice.randrange(1, 8))]
    header = dice.choice(
        [
            "",
            "from;to;trips",
            ";Desk;Lab",
            "clinic;room",
            "room;floor;x",
            "patient;place;time",
            "clinic;rule;other",
        ]
    )
    text = "\n".join([header, *map(";".join, rows)])
    table = dice.choice([None, None, "clinics", "rooms", "flows", "distances", "rules", "visits"])
    sources, answers = open_uploads([upload(table, text)]), {}
    for _ in range(3):
        found = preview(sources, Request(BASE, dice.random() < 0.5, answers=answers))
        assert found.problems or found.project
        choices = [choice for report in found.reports for choice in report.choices.values()]
        for choice in dice.sample(choices, min(2, len(choices))):
            answers[choice.key] = dice.choice(list(choice.options))


def test_nonsense_never_crashes_the_reader():
    for seed in range(300):
        scramble(seed)
