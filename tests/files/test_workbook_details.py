"""Money, kinds of flow, sources and shapes: from tables, and through both exports."""

import io
import json
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.files.export.project import project_workbook
from app.files.load import Upload
from app.files.open import project_sheets
from app.files.open.document import write_document
from app.files.open.sources import open_uploads
from app.files.preview import preview
from app.files.request import Request
from app.model.evaluate import evaluate
from app.model.parts import Clinic, Corridor, Floor, FlowKind, Room, RouteKind, Rule
from app.model.project import Project
from app.model.provenance import FlowSource
from app.model.shapes import Area, Door, FloorShapes, Space
from tests.files.making import flat, load, refusal, upload, warned
from tests.files.test_round_trips import amounts, edited, from_workbook, names, several

FLOWS = "from,to,trips\nA,B,5"


def box(x):
    return ((x, 0), (x + 4, 0), (x + 4, 3 + 1 / 3), (x, 3))


def drawn(walls=1, **changes):
    shapes = FloorShapes(
        spaces=[Space(name=f"S{at}", label="Exam room é", outline=box(5 * at)) for at in range(3)],
        walls=[Area(outline=box(at / 7)) for at in range(walls)],
        doors=[Door(start=(0, 0), end=(1, 0), by_hand=True)],
    )
    source = FlowSource(files=["march.csv"], first_day="2025-03-01", days=26, rows_left_out={"cancelled": 3})
    return Project(
        clinics=[Clinic(name="A"), Clinic(name="B")],
        floors=[Floor(name="G", level=0, shapes=shapes)],
        rooms=[
            Room(name="R1", floor="G", x=2, y=1, area=24, spaces=["S0", "S1"]),
            Room(name="R2", floor="G", x=12, y=1, area=12, spaces=["S2"]),
        ],
        flows=[FlowKind(trips={"A": {"B": 5}}, source=source)],
    ).replace(**changes)


def previewed(base, *uploads, merge=False):
    return preview(open_uploads(uploads), Request(base, merge))


@st.composite
def projects(draw):
    money = st.none() | amounts
    source = st.builds(
        FlowSource,
        files=several(0, 2),
        first_day=st.none() | st.dates(),
        days=st.none() | st.floats(0.001, 1e6),
        scaled_by=amounts,
        rows_left_out=st.dictionaries(names, st.integers(0, 99), max_size=2),
    )
    spaces, floor = draw(several(2, 3)), draw(names)
    shapes = FloorShapes(spaces=[Space(name=name, label=draw(names), outline=box(0)) for name in spaces])
    return Project(
        name=draw(names),
        budget=draw(money),
        currency=draw(st.sampled_from(["", "£", "EUR", "1,234", "-", '"', "=x"])),
        clinics=[
            Clinic(
                name=name,
                rooms_needed=draw(st.sampled_from([1, 3, "by area"])),
                move_price=draw(money),
                also_called=draw(several(0, 2)),
            )
            for name in "AB"
        ],
        floors=[Floor(name=floor, level=0, shapes=shapes), Floor(name="Bare top", level=1, shapes={})],
        rooms=[Room(name="R", floor=floor, spaces=spaces[1:])],
        rules=[Rule(clinic="A", kind="on floor", floor=floor)],
        flows=[
            FlowKind(
                name=name,
                trips=draw(st.sampled_from([{}, {"A": {"B": 2}}])),
                route=draw(st.sampled_from(RouteKind)),
                speed=draw(st.none() | st.floats(0.01, 100)),
                cost_per_hour=draw(money),
                source=draw(st.none() | source),
            )
            for name in draw(several(1, 2))
        ],
    )


@settings(max_examples=4, deadline=None)
@given(projects())
def test_money_sources_and_shapes_survive_both_round_trips(project):
    assert load(Upload("p.json", write_document(project, {}))).project == project
    assert from_workbook(project).project.model_dump() == project.model_dump()


def test_a_field_that_has_no_column_is_carried_all_the_same(monkeypatch):
    """As one would be that is added to the model later."""
    for parts, field in [("clinics", "also_called"), ("corridors", "one_way")]:
        table, fields = project_sheets.PARTS[parts]
        without = project_sheets.Written(table, tuple(name for name in fields if name != field))
        monkeypatch.setitem(project_sheets.PARTS, parts, without)
    project = drawn(
        clinics=[Clinic(name="A", also_called=["Eh"]), Clinic(name="B")],
        corridors=[Corridor(start="R1", end="R2", one_way=True)],
    )

    def blank(book):
        book["Clinics"]["H2"] = book["Corridors"]["D2"] = None

    assert load(edited(project_workbook(project), blank)).project == project


def test_large_shapes_fit_excels_cells_and_the_json_stays_compact():
    project = drawn(walls=1500)
    data = project_workbook(project)
    lengths = [len(str(c)) for row in openpyxl.load_workbook(io.BytesIO(data))["Shapes"].values for c in row]
    assert max(lengths) <= 32_767 < sum(lengths)
    assert load(Upload("p.xlsx", data)).project == project
    text = write_document(project, {})
    assert json.loads(text)["version"] == 2 and len(text) < 150 * 1500


def test_a_months_flows_are_not_exported_as_a_years():
    data = project_workbook(drawn())
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert book["Flows"]["A1"].value == "Trips in 26 days from row to column: patients"
    assert ("flows", "patients", "source: first day", "2025-03-01") in book["Sources"].values
    shown = previewed(Project(), Upload("p.xlsx", data, "flows"))
    assert shown.accepted().period == "in 26 days"
    assert "5 trips between 2 clinics in 26 days" in [text for table in shown.tables for text in table.totals]
    alone = load(flows="Trips in 73 days from row to column: patients,A,B\nA,,5\nB,1,")
    assert alone.project.trips == 30 and warned(alone, "73 days were multiplied by 5")


def test_an_export_without_its_shapes_keeps_its_rooms():
    loaded = load(edited(project_workbook(drawn()), lambda book: book.remove(book["Shapes"])))
    assert [(room.area, room.spaces) for room in loaded.project.rooms] == [(24, ()), (12, ())]
    assert warned(loaded, "No longer on a floor plan")
    spoilt = edited(project_workbook(drawn()), lambda book: book["Shapes"].cell(2, 4, "[{"))
    assert 'sheet "Shapes", row 2' in refusal(spoilt)


def test_a_version_1_workbook_opens_whole_and_scores_the_same():
    """Wardwalk 0.1.0 wrote it from version-1.json. Never change either."""
    samples = Path(__file__).parent / "samples"
    book, document = (
        load(Upload("v1", (samples / f"version-1.{end}").read_bytes())) for end in ("xlsx", "json")
    )
    floors = [floor.replace(picture=None) for floor in document.project.floors]
    assert book.project == document.project.replace(floors=floors)
    assert evaluate(book.project, book.project.current_layout).cost == 100 * 10 + 20 * 34


@pytest.mark.parametrize("merge", [False, True])
def test_a_rooms_table_does_not_damage_drawn_rooms(merge):
    base, table = drawn(), upload("rooms", "room,floor,area,x,offers\nR1,Level 3,,70,sink\nR9,G,10,,")
    shown = previewed(base, table, merge=merge)
    rooms = {room.name: room for room in shown.accepted().rooms}
    assert rooms["R1"] == base.rooms[0].replace(offers=["sink"]) and rooms["R2"] == base.rooms[1]
    assert rooms["R9"].area == 10 and shown.accepted().floors == base.floors
    assert warned(shown, 'floor plan decides the floor, place and kind of "R1"')


def test_a_table_of_kinds_names_the_flows_of_other_files():
    kinds = """
        kind,weight,route,speed (km/h),cost per hour
        Patients,,any,3.6,
        Bed patients,2,Step free,0.5 m/s,"£1,250.50"
        Porters,,,,18
        """
    files = [upload("flows", FLOWS, name) for name in ("flows.csv", "bed_patients.csv")]
    loaded = load(*files, kinds=kinds)
    patients, beds, _ = loaded.project.flows
    assert (patients.speed, patients.route, flat(patients.trips)) == (1, "any", {("A", "B"): 5})
    assert (beds.weight, beds.route, beds.speed, beds.cost_per_hour) == (2, "step-free", 0.5, 1250.5)
    assert flat(beds.trips) == {("A", "B"): 5} and loaded.project.currency == "£"
    assert warned(loaded, 'No flows are of the kind "Porters"')


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"kinds": "kind,route\nbeds,sideways"}, 'cell B2: "sideways" is not a route'),
        ({"kinds": "kind,speed\nbeds,0"}, "speed: 0 is out of range"),
        ({"kinds": "kind,speed\nbeds,1\nBeds,2"}, "listed twice"),
        ({"clinics": "clinic,rooms needed\nA,lots\nB,1"}, 'a number of rooms, or "by area"'),
        ({"clinics": "clinic,move price\nA,£5\nB,6 EUR"}, "It is in €, but the project's money is in £"),
    ],
)
def test_bad_kinds_and_prices(tables, message):
    assert message in refusal(flows=FLOWS, **tables)


def test_clinics_by_area_with_prices_and_other_names():
    clinics = "clinic;area;rooms needed;move cost (€);also called\nA;40;By area;1.200,50;Eh, Ay\nB;9;2;25k;"
    project = load(clinics=clinics).project
    assert [(c.rooms_needed, c.move_price, c.move_cost, c.also_called) for c in project.clinics] == [
        ("by area", 1200.5, 0, ("Eh", "Ay")),
        (2, 25_000, 0, ()),
    ]
    assert project.currency == "€"


def test_a_clinic_stays_by_area_when_a_table_gives_its_rooms():
    base = drawn(clinics=[Clinic(name="A", area=30, rooms_needed="by area"), Clinic(name="B")])
    project = previewed(base, upload("clinics", "clinic,current room\nA,R1; R2\nB,")).accepted()
    assert (project.clinics[0].rooms_needed, project.clinics[0].current_rooms) == ("by area", ("R1", "R2"))


def test_a_name_among_the_values_says_nothing_of_decimals():
    rules = "clinic;rule;other;value\nA;on floor;;1,234\nA;within;B;12"
    project = load(flows=FLOWS, floors="floor;level\n1,234;1", rules=rules).project
    assert [(rule.floor, rule.metres) for rule in project.rules] == [("1,234", None), (None, 12)]
    assert from_workbook(project.replace(name="1.234")).project == project.replace(name="1.234")
