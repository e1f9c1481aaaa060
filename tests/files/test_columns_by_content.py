"""Columns are judged by what they hold. Where two readings differ, the reader asks."""

import random
from collections import Counter

import pytest

from app.files.load import Upload
from app.files.open.sources import open_uploads
from app.files.preview import preview
from app.files.report import Question
from app.files.request import Request
from tests.files.making import flat, load, metres, refusal, trips, upload, warned

CLINICS = ["Eyes", "Ears", "Skin", "Heart", "Lab", "Pharmacy", "X-Ray"]
HEADERS = {
    "from": ["From", "Origin", "Von", "Origen", "起点"],
    "to": ["To", "Destination", "Nach", "Destino", "终点"],
    "trips": ["Trips", "Patients", "Anzahl", "Viajes", "人次"],
}
DECOYS = {
    ("No", "#", "Number", "Nr"): lambda dice, row: row + 1,
    ("Year", "Jahr"): lambda dice, row: 2025,
    ("Updated", "Start"): lambda dice, row: "2025-03-14",
    ("ID", "Ref"): lambda dice, row: 7000 + 3 * row,
    ("Cost", "No", "Minutes"): lambda dice, row: dice.randint(1, 500),
    ("Remark", "Source"): lambda dice, row: dice.choice(["counted", "estimated"]),
    ("Checked by", "Target"): lambda dice, row: dice.choice(["north team", "south team"]),
}


def disguised(seed):
    """Known flows as a list, with shuffled columns, decoys, and headers in no known language."""
    dice = random.Random(seed)
    pairs = dice.sample([(a, b) for a in CLINICS for b in CLINICS if a != b], dice.randint(6, 20))
    flows = {pair: dice.randint(1, 900) for pair in pairs}
    unknown = iter(
        dice.sample(["Mistä", "Minne", "Määrä", "Dari", "Ke", "Kpl", "Sıra", "Ilość", "Kto", "Qq"], 10)
    )
    columns = [
        (dice.choice(HEADERS[name]) if dice.random() < 0.6 else next(unknown), cells)
        for name, cells in zip(HEADERS, [*zip(*pairs, strict=True), flows.values()], strict=True)
    ]
    for titles in dice.sample(list(DECOYS), dice.randint(0, 4)):
        title = dice.choice(titles) if dice.random() < 0.6 else next(unknown)
        columns.append((title, [DECOYS[titles](dice, row) for row in range(len(pairs))]))
    start, end = columns[:2]
    dice.shuffle(columns)
    says_direction = start[0] in HEADERS["from"] or end[0] in HEADERS["to"]
    if not says_direction and columns.index(start) > columns.index(end):
        flows = {(b, a): amount for (a, b), amount in flows.items()}  # Then it is read from left to right.
    rows = zip(*([title, *cells] for title, cells in columns), strict=True)
    return flows, "\n".join(";".join(map(str, row)) for row in rows)


def previewed(*uploads, **answers):
    answers = {f"t0-0-0.{key}": value for key, value in answers.items()}
    return preview(open_uploads(uploads), Request(answers=answers))


def outcome(seed):
    flows, text = disguised(seed)
    shown = previewed(upload("flows", text))
    if shown.problems:
        return "asked" if isinstance(shown.problems[0], Question) else "refused"
    return "right" if flat(shown.project.flows[0].trips) == flows else "wrong"


def test_a_disguised_list_gives_the_right_flows_or_a_question():
    outcomes = Counter(map(outcome, range(60)))
    assert outcomes.keys() == {"right", "asked"} and outcomes["right"] > 40


def test_a_question_names_the_candidates_and_its_answer_is_used():
    table = upload("flows", "Dari;Ke;Biaya;Jumlah\nA;B;7;120\nB;C;4;80")
    assert 'column C ("Biaya") or column D ("Jumlah")' in refusal(table)
    assert previewed(table, figures="3").accepted().trips == 200
    three = upload("flows", "p;q;r;n\nEyes;Lab;Skin;5\nLab;Skin;Eyes;7\nSkin;Eyes;Eyes;9")
    assert 'from column A ("p") to column B ("q"), or from' in refusal(three)
    assert flat(previewed(three, ends="1-2").accepted().flows[0].trips) == {
        ("Lab", "Skin"): 5,
        ("Skin", "Eyes"): 7,
    }


def test_the_columns_used_are_in_the_warnings_and_in_a_refusal():
    said = 'Columns used: from in column B ("Dari"), to in column C ("Ke") and trips in column D ("Jumlah").'
    text = "No;Dari;Ke;Jumlah\n1;A;B;120\n2;B;C;80\n3;C;A;{}"
    assert warned(load(flows=text.format(9)), said)
    assert refusal(flows=text.format(-9)).endswith(said)
    assert refusal(upload("clinics", "clinic\nA\nB", "clinics.csv"), flows=text.format(9)).endswith(said)


def test_a_row_number_is_neither_an_end_nor_a_name():
    listed = load(flows="No,Dari,Ke,Frek\n1,101,102,120\n2,102,103,80\n3,101,103,5")
    assert trips(listed) == {("101", "102"): 120, ("102", "103"): 80, ("101", "103"): 5}
    rooms = load(rooms="Lp;Huone;Kerros\n1;R1;1.UG\n2;R2;EG\n3;R3;EG").project.rooms
    assert [(room.name, room.floor) for room in rooms] == [("R1", "1.UG"), ("R2", "EG"), ("R3", "EG")]
    assert load(flows="from,to,n\nA,B,1\nB,C,2\nC,A,3\nA,C,4\nC,B,5").project.trips == 15


def test_one_known_header_gives_the_direction_in_spite_of_a_decoy():
    rows = "\nnorth;Ears;Eyes;5\nsouth;Skin;Ears;7"
    assert trips(load(flows="Target;Destination;Qq;Trips" + rows)) == {
        ("Eyes", "Ears"): 5,
        ("Ears", "Skin"): 7,
    }
    assert 'or from column C ("Qq") to column B ("To")' in refusal(flows="Source;To;Qq;Trips" + rows)


def test_a_list_whose_ends_are_unclear_is_never_taken_for_a_chart():
    assert "no two hold the same names" in refusal(flows="Kuka,Mistä,Minne,Kpl\nP,Eyes,Lab,5\nQ,Ears,Skin,7")


def test_a_column_that_adds_up_the_others_holds_the_trips():
    assert load(flows="from,to,Kesä,Yhteensä,Talvi\nA,B,1,5,4\nB,C,20,50,30").project.trips == 55
    assert "could be in" in refusal(flows="from,to,y2024,y2025,both\nA,B,1,4,5\nB,C,20,30,50")


@pytest.mark.parametrize(
    "text",
    [
        ',A,B,C,Ulos\nA,,1000,200,"1,200"\nB,3,,4,7\nC,1,5,,6',
        ",Ulos,A,B,C\nA,1200,,1000,200\nB,7,3,,4\nC,6,1,5,",
        ",A,B,C\nA,,1000,200\nB,3,,4\nC,1,5,\nSisään,4,1005,204",
        ",A,B,C,,Assumptions,\nA,,1000,200,,Hours,9\nB,3,,4,,Days,250\nC,1,5,,,,\n,,,,,Beds,12",
        ",A,B,C\nA,,1000,200\nB,3,,4\nC,1,5,\n\nHours open,9,,",
        "from,to,n,,,\nA,B,1000,,Hours,9\nA,C,200\nB,A,3\nB,C,4\nC,A,1\nC,B,5\n,,,,Beds,12,14",
    ],
)
def test_totals_and_notes_in_any_words_are_no_clinics(text):
    project = load(flows=text).project
    assert ([clinic.name for clinic in project.clinics], project.trips) == (["A", "B", "C"], 1213)


def test_a_last_column_that_is_no_sum_is_a_clinic():
    assert load(flows=",A,B,Exit\nA,,5,5\nB,3,,3").project.trips == 16


def test_years_are_not_added_up():
    table = upload(
        "flows", "Vuosi,from,to,trips\n2023/24,A,B,10\n2023/24,B,C,4\n2024/25,A,B,12\n2024/25,B,C,6"
    )
    assert load(table).project.trips == 18 and warned(load(table), "Only 2024/25 was used")
    picks = {"is:2023/24": 14, "average": 16, "all rows": 32}
    assert {pick: previewed(table, rows=pick).accepted().trips for pick in picks} == picks


@pytest.mark.parametrize(
    ("header", "periods", "total", "period"),
    [
        ("month,from,to,trips", ["Jan", "Feb", "Mar"], 30, "in 91 days"),
        ("year,month,from,to,trips", [f"{2024 + m // 12},{m % 12 + 1}" for m in range(6, 18)], 120, "a year"),
        ("week beginning,from,to,trips", ["03/03/2025", "10/03/2025"], 20, "in 14 days"),
        ("Päivä,from,to,trips", ["13 Jan 2025", "22 Jan 2025"], 20, "in 10 days"),
        ("date,from,to,trips", ["45670", "45679"], 20, "in 10 days"),
        ("period,from,to,trips", ["Jan-25", "Feb-25"], 20, "in 62 days"),
        ("month,from,to,trips per month", ["2025-01", "2025-02"], 120, "a year"),
    ],
)
def test_rows_of_months_or_dates_say_what_they_cover(header, periods, total, period):
    project = load(flows="\n".join([header, *(f"{each},A,B,10" for each in periods)])).project
    assert (project.trips, project.period) == (total, period)


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Walking time (s)", ["90", "30"]),
        ("Gehzeit in Minuten", ["1,5", "0,5"]),
        ("步行时间(分钟)", ["1.5", "0.5"]),
        ("Time", ["1:30", "0:30"]),
        ("Time", ["01:30:00", "00:30:00"]),
        ("Time", ["90 s", "30 s"]),
        ("min", ["1.5", "0.5"]),
        ("Walk", ["1.5 min", "30 sec"]),
    ],
)
def test_walking_times_become_metres_at_a_stated_speed(title, cells):
    loaded = load(distances="from;to;{}\nA;B;{}\nB;C;{}".format(title, *cells))
    assert metres(loaded) == {("A", "B"): 90, ("B", "C"): 30} and warned(loaded, "at 1 m/s")


def test_a_length_outranks_a_time_and_a_time_needs_its_unit():
    for header in ("minutes,distance", "time (s),Min distance", "note,Distance(s)"):
        assert metres(load(distances=f"from,to,{header}\nA,B,2,70")) == {("A", "B"): 70}
    assert "seconds or minutes" in refusal(distances="from,to,walking time\nA,B,2")


@pytest.mark.parametrize(
    ("flows", "rooms", "floors"),
    [
        ("Von;Nach;Anzahl", "Raum-Nr.;Geschoss;Nutzfläche (m²)", "UG;Erdgeschoss;2. Obergeschoss"),
        ("De;À;Déplacements", "Numéro de salle;Étage;Surface utile", "1er sous-sol;RDC;2ème étage"),
        (
            "Servicio de origen;Servicio de destino;Traslados",
            "Sala;Planta;Superficie",
            "Sótano 1;Baja;Planta segunda",
        ),
        ("Origem;Destino;Quantidade", "Sala;Andar;Área útil", "Subsolo;Térreo;2º andar"),
        ("出发科室;到达科室;人次", "房间号;楼层;面积（平方米）", "负一层;一楼;3层"),
    ],
)
def test_the_usual_headers_and_floors_of_five_languages(flows, rooms, floors):
    rows = [f"R{at};{floor};1{at}" for at, floor in enumerate(floors.split(";"))]
    start, end, amount = flows.split(";")
    files = {"a.csv": f"{amount};{end};{start}\n5;Ears;Eyes", "b.csv": "\n".join([rooms, *rows])}
    loaded = load(*(Upload(name, text.encode()) for name, text in files.items()))
    assert trips(loaded) == {("Eyes", "Ears"): 5}
    assert [room.area for room in loaded.project.rooms] == [10, 11, 12]
    levels = [floor.level for floor in loaded.project.floors]
    assert [level - levels[1] for level in levels] == [-1, 0, 2]
