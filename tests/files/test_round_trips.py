"""Exports import again unchanged; QAPLIB files keep their meaning."""

import hashlib
import io
import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from app.examples import EXAMPLES
from app.files.export.project import project_workbook, template_workbook
from app.files.load import Upload
from app.files.open.document import write_document
from app.model.evaluate import evaluate
from app.model.names import clean_name, name_key
from app.model.parts import (
    Clinic,
    Corridor,
    Floor,
    FloorPicture,
    FlowKind,
    Room,
    RoomKind,
    Rule,
    RuleKind,
    Scenario,
)
from app.model.project import Project
from tests.drawn_ward import COST, drawn_ward
from tests.files.making import load, refusal, warned
from tests.reference import reference_path

AWKWARD = [
    "=SUM(A1)", "<b>", "<r>x</r>", "Total", "-", "x", "n/a", "NA", "007", "7", "7.0", "1e3", "#N/A",
    "from", "a; b", 'say "ah"', "'=x", "_x0041_", "Note: this", "G", "Ground", "TRUE",
    "2025-01-02", "A > B", "per day", "ft", "clinic", "1,234", "1.234", "2,5", "999.5", "£5", "null", "[1]",
]  # fmt: skip
names = (st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=6).map(clean_name)).filter(name_key)
amounts = st.floats(0, 1e12) | st.integers(0, 2000)
coordinates = st.floats(-1e9, 1e9)


def several(least, most):
    return st.lists(names, min_size=least, max_size=most, unique_by=name_key)


def pairs(labels, values):
    rows = st.dictionaries(st.sampled_from(labels), values, min_size=1)
    return st.dictionaries(st.sampled_from(labels), rows)


@st.composite
def projects(draw):
    clinics, rooms, floors = draw(several(2, 4)), draw(several(5, 7)), draw(several(1, 3))
    proper, tags = rooms[:4], several(0, 2).map(tuple)
    takes = {
        "room": st.sampled_from(proper),
        "floor": st.sampled_from(floors),
        "other": st.just(clinics[1]),
        "metres": amounts,
    }
    held = dict(zip(clinics, [tuple(proper[:2]), (), (proper[2],), (proper[3],)], strict=False))
    length = st.none() | st.floats(0.001, 1e6)
    return Project(
        name=draw(names),
        notes=draw(st.text(max_size=30).filter(lambda text: "\0" not in text) | names),
        current_label=draw(names),
        clinics=[
            Clinic(
                name=name,
                current_rooms=held[name],
                area=draw(st.none() | amounts),
                rooms_needed=draw(st.integers(1, 3)),
                needs=draw(tags),
                move_cost=draw(amounts),
            )
            for name in clinics
        ],
        floors=[
            Floor(name=name, level=draw(st.floats(-9, 9)), elevation=draw(st.none() | coordinates))
            for name in floors
        ],
        rooms=[
            Room(
                name=name,
                floor=draw(st.none() | takes["floor"]),
                area=draw(st.none() | amounts),
                offers=draw(tags),
                x=draw(st.none() | coordinates),
                y=draw(st.none() | coordinates),
                closed=draw(st.booleans()),
                kind=RoomKind.ROOM if name in proper else draw(st.sampled_from(RoomKind)),
                width=draw(length),
                depth=draw(length),
                wait=draw(amounts),
            )
            for name in rooms
        ],
        flows=[
            FlowKind(name=name, weight=draw(st.floats(0, 10)), trips=draw(pairs(clinics, amounts)))
            for name in draw(several(1, 3))
        ],
        ratings=draw(pairs(clinics, st.sampled_from("AEIOUX"))),
        rating_weight=draw(amounts),
        distances=draw(pairs(rooms, amounts)),
        corridors=[
            Corridor(start=rooms[0], end=end, metres=draw(st.none() | amounts), one_way=draw(st.booleans()))
            for end in rooms[3:]
        ],
        floor_height=draw(st.floats(0, 30)),
        floor_multiplier=draw(st.floats(0, 30)),
        distances_include_floors=draw(st.booleans()),
        rules=[
            Rule(clinic=clinics[0], kind=kind, **{field: draw(takes[field]) for field in kind.takes})
            for kind in draw(st.lists(st.sampled_from(RuleKind), max_size=4))
        ],
        next_door=draw(amounts),
        max_moves=draw(st.none() | st.integers(0, 9)),
        scenarios=[
            Scenario(name=name, layout=draw(st.sampled_from([held, {}]))) for name in draw(several(0, 2))
        ],
    )


def from_workbook(project):
    return load(Upload("p.xlsx", project_workbook(project)))


@settings(max_examples=25)
@given(projects())
def test_any_project_survives_both_round_trips(project):
    assert load(Upload("p.json", write_document(project, {}))).project == project
    assert from_workbook(project).project.model_dump() == project.model_dump()


@pytest.mark.parametrize(
    "project", [*(example.build() for example in EXAMPLES.values()), Project()], ids=lambda p: p.name
)
def test_the_examples_come_back_without_a_warning(project):
    loaded = from_workbook(project)
    assert (loaded.project, loaded.warnings) == (project, ())


def test_awkward_names_stay_text():
    labels = [name for name in AWKWARD if name != "Ground"]
    table = {start: dict.fromkeys(labels[:at], 1 / 3) for at, start in enumerate(labels) if at}
    project = Project(
        clinics=[Clinic(name=name, current_rooms=(name,)) for name in labels],
        rooms=[Room(name=name) for name in labels],
        flows=[FlowKind(trips=table)],
        distances=table,
    )
    assert from_workbook(project).project == project
    book = openpyxl.load_workbook(io.BytesIO(project_workbook(project)))
    assert {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row} == {"s", "n"}


def edited(data, change):
    book, file = openpyxl.load_workbook(io.BytesIO(data)), io.BytesIO()
    change(book)
    book.save(file)
    return Upload("edited.xlsx", file.getvalue())


def test_the_template_imports_once_it_is_filled_in():
    def fill(book):
        rows = {
            "Clinics": [["A", "R1"], ["B", "R2"]],
            "Flows": [["A", "B", 7]],
            "Distances": [["R1", "R2", 6]],
        }
        for sheet, lines in rows.items():
            for line in lines:
                book[sheet].append(line)

    loaded = load(edited(template_workbook(), fill))
    assert evaluate(loaded.project, loaded.project.current_layout).cost == 42 and loaded.warnings == ()
    assert "No table" in refusal(Upload("blank.xlsx", template_workbook()))


def test_a_total_that_is_added_to_an_exported_list_is_no_clinic():
    project = EXAMPLES["made-up"].build()
    again = edited(project_workbook(project), lambda book: book["Clinics"].append(["Total", None, 900]))
    assert [clinic.name for clinic in load(again).project.clinics] == [
        clinic.name for clinic in project.clinics
    ]


@pytest.fixture
def pictured():
    file = io.BytesIO()
    Image.new("RGB", (200, 200), "white").save(file, "PNG")
    digest = hashlib.sha256(file.getvalue()).hexdigest()
    floor = Floor(
        name="G", level=0, picture=FloorPicture(digest=digest, width=200, height=200, metres_per_pixel=0.5)
    )
    return Project(floors=[floor]), {digest: file.getvalue()}


def test_json_carries_pictures_and_a_workbook_does_not(pictured):
    project, pictures = pictured
    loaded = load(Upload("p.json", write_document(project, pictures)))
    assert (loaded.project, loaded.pictures) == (project, pictures)
    without = from_workbook(project)
    assert without.project.floors == (Floor(name="G", level=0),) and warned(without, "pictures")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda document: document.update(version=3),
            "version 3 of the format, and this Wardwalk reads up to version 2",
        ),
        (lambda document: document.update(format="other"), "not a Wardwalk project"),
        (
            lambda document: document["project"].update(floor_height=-1),
            "p.json, floor height: -1 is out of range",
        ),
        (
            lambda document: document.update(pictures=dict.fromkeys(document["pictures"], "aGVsbG8=")),
            "p.json",
        ),
    ],
)
def test_json_that_cannot_be_opened(pictured, change, message):
    document = json.loads(write_document(*pictured))
    change(document)
    assert message in refusal(Upload("p.json", json.dumps(document).encode()))


@pytest.mark.parametrize("ending", ["json", "xlsx"])
def test_version_2_still_opens(ending):
    """Never change these files: every later version must read them."""
    project = load(
        Upload("v2", (Path(__file__).parent / "samples" / f"version-2.{ending}").read_bytes())
    ).project
    assert project == drawn_ward()
    assert evaluate(project, project.current_layout).cost == pytest.approx(COST)


def test_version_1_still_opens():
    """Never change this file: every later version must read it."""
    loaded = load(Upload("v1.json", (Path(__file__).parent / "samples" / "version-1.json").read_bytes()))
    project = loaded.project
    # 100 patient trips over 10 m, and 20 bed trips over 10 m + 5 m + a 4 m climb at 3 times + a 7 m wait.
    assert evaluate(project, project.current_layout).cost == 100 * 10 + 20 * 34
    assert len(loaded.pictures) == len(project.rules) == len(project.scenarios) == 1


@pytest.mark.parametrize("instance", ["nug5", "bur26a", "tai20b", "els19", "esc16a"])
def test_qaplib_costs_what_qaplib_says(instance):
    data = reference_path("qaplib", f"{instance}.dat").read_bytes()
    size, *numbers = map(int, data.split())
    first, second = np.array(numbers).reshape(2, size, size)
    order = np.roll(np.arange(size)[::-1], 3)
    project = load(Upload(f"{instance}.dat", data)).project
    layout = {str(at + 1): (str(room + 1),) for at, room in enumerate(order)}
    assert evaluate(project, layout).cost == (first * second[np.ix_(order, order)]).sum()
    assert project.trips == first.sum()


@pytest.mark.parametrize(
    "text", ["2\n\n0 3\n4 0\n\n0 5\n6 0\n", "2 39\r\n0 3 4 0\r\n0 5 6 0", "2 0 3 4 0 0 5 6 0"]
)
def test_qaplib_layouts_of_text(text):
    project = load(Upload("t.dat", text.encode())).project
    assert evaluate(project, {"1": ("1",), "2": ("2",)}).cost == 3 * 5 + 4 * 6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2\n0 3 4 0 0 5", "needs 8 numbers, but it has 6"),
        ("501\n1", "from 1 to 500"),
        ("1\n1 a", "not a number"),
    ],
)
def test_bad_qaplib(text, message):
    assert message in refusal(Upload("t.dat", text.encode()))
