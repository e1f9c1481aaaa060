"""Known journeys, written in random forms. The reader gets them right or asks, and is never wrong."""

import csv
import gzip
import io
import random
from collections import Counter
from datetime import datetime, timedelta
from itertools import pairwise

from app.files.load import Upload
from app.files.open.sources import open_uploads
from app.files.preview import preview
from app.files.report import Question
from app.files.request import Request
from tests.files.making import flat

PLACES = [
    ["Reception", "X-Ray", "Pharmacy", "Eye Clinic", "Lab", "Cardiology"],
    ["Aurora", "Birch", "Cedar", "Delta", "Elm"],
    ["110", "120", "130", "320", "330"],
    ["挂号", "内科", "药房", "检验"],
]
HEADERS = {
    "patient": ["patient", "MRN", "subject_id", "Patienten-Nr", "IPP", "Paciente", "患者编号", "PERSON_ID"],
    "visit": ["visit", "Fallnummer", "hadm_id", "Atendimento", "encounter_id"],
    "place": ["clinic", "Department", "careunit", "Abteilung", "Service", "Setor", "科室", "care_site_id"],
    "moment": ["time", "intime", "START", "Zeitpunkt", "Arrival", "就诊时间", "visit_start_datetime"],
    "date": ["Date", "Appointment date", "Datum", "Fecha"],
    "clock": ["Time", "Uhrzeit", "Heure", "Hora"],
    "end": ["end time", "outtime", "STOP", "Ende"],
    "from": ["from unit", "Previous ward", "Origem"],
    "to": ["to unit", "Current ward", "Destino"],
    "status": ["status", "Outcome", "Estado"],
    "lifecycle": ["lifecycle:transition", "event type"],
    "row": ["No.", "ID", "row_id"],
    "doctor": ["Doctor", "org:resource", "Médico"],
    "born": ["DOB", "Geburtsdatum"],
    "referred": ["Referral Date"],
    "age": ["Age"],
    "sex": ["Sex"],
    "fee": ["Fee", "Minutes waited"],
}
SPELLINGS = [("%Y-%m-%d", "%H:%M:%S"), ("%d.%m.%Y", "%H:%M"), ("%d %b %y", "%I:%M %p"), ("%Y/%m/%d", "%H:%M")]


def journeys(dice, places, visits):
    """Each is a patient, a visit number, and its stops as place, start and end."""
    for patient in dice.sample(range(10_000, 99_999), dice.choice([8, 20, 50])):
        for day in dice.sample(range(80), dice.randint(1, visits)):
            moment, stops = datetime(2025, 1, 13, 8) + timedelta(days=day, minutes=dice.randrange(200)), []
            for place in dice.sample(places, dice.randint(2, 4)):
                end = moment + timedelta(minutes=dice.randint(3, 40))
                stops.append((place, moment, end))
                moment = end + timedelta(minutes=dice.choice([0, 0, 7]))
            yield patient, f"V{patient * 7 % 99_991}{day:02}", stops


def rows_of(dice, form, places, stops, has_status):
    if form == "transfers":
        return [{"from": a[0], "to": b[0], "moment": b[1]} for a, b in pairwise(stops)]
    rows = []
    for place, start, end in stops:
        if form == "lifecycle":
            rows.append({"place": place, "moment": start, "lifecycle": "start"})
            rows.append({"place": place, "moment": end, "lifecycle": "complete"})
        elif form == "ends":
            rows.append({"place": place, "moment": start if dice.random() > 0.1 else None, "end": end})
        else:
            rows.append({"place": place, "moment": start})
        if has_status and form == "plain":
            rows[-1]["status"] = "Attended"
            if dice.random() < 0.2:
                status = dice.choice(["Cancelled", "DNA", "Telephone", "Nicht erschienen", "Faltou"])
                rows.append({"place": dice.choice(places), "moment": end, "status": status})
    return rows


def written(seed):
    dice = random.Random(seed)
    places, form = dice.choice(PLACES), dice.choice(["plain", "plain", "lifecycle", "transfers", "ends"])
    has_visits, has_status, splits = (dice.random() < 0.4 for _ in range(3))
    decoys = dice.sample(["row", "doctor", "born", "referred", "age", "sex", "fee"], dice.randrange(5))
    (day, clock), prefix, unknown = dice.choice(SPELLINGS), dice.choice(["", "P"]), dice.choice([0, 0.3, 1])
    expected, rows = Counter(), []
    for patient, visit, stops in journeys(dice, places, 3 if has_visits else 1):
        expected.update(pairwise(place for place, _, _ in stops))
        for row in rows_of(dice, form, places, stops, has_status):
            extras = {
                "row": 0,
                "doctor": dice.choice(["Okafor", "Silva", "Meyer", "Chen"]),
                "born": f"{datetime(1940, 1, 1) + timedelta(days=patient % 25_000):{day}}",
                "referred": f"{stops[0][1] - timedelta(days=dice.randint(5, 90)):{day}}",
                "age": patient % 90,
                "sex": "FM"[patient % 2],
                "fee": dice.randrange(10, 300),
            }
            if splits and form != "ends":
                moment = row.pop("moment")
                row |= {"date": f"{moment:{day}}", "clock": f"{moment:{clock}}"}
            row |= {name: f"{when:{day} {clock}}" for name, when in row.items() if isinstance(when, datetime)}
            row |= {"patient": f"{prefix}{patient}"} | ({"visit": visit} if has_visits else {})
            rows.append(row | {name: extras[name] for name in decoys})
    if dice.random() < 0.6:
        dice.shuffle(rows)
    columns, text = dice.sample(list(rows[0]), len(rows[0])), io.StringIO()
    writer = csv.writer(text, delimiter=dice.choice(",;\t"))
    made_up = ("".join(dice.choices("qzkw", k=5)) for _ in columns)
    writer.writerow(next(made_up) if dice.random() < unknown else dice.choice(HEADERS[c]) for c in columns)
    for number, row in enumerate(rows, 1):
        writer.writerow(number if name == "row" else row[name] for name in columns)
    data = text.getvalue().encode()
    return gzip.compress(data) if dice.random() < 0.2 else data, expected


def outcome(seed):
    data, expected = written(seed)
    found = preview(open_uploads([Upload("log.csv", data, "visits")]), Request())
    if found.problems:
        return "asked" if isinstance(found.problems[0], Question) else "refused"
    return "right" if flat(found.project.flows[0].trips) == expected else "wrong"


def test_the_totals_are_right_or_a_question_is_asked():
    outcomes = {seed: outcome(seed) for seed in range(50)}
    assert {seed for seed, each in outcomes.items() if each not in ("right", "asked")} == set()
    assert Counter(outcomes.values())["right"] > 35
