"""XES, FHIR and packed logs."""

import gzip
import io
import json
import zipfile

import pytest

from app.files import limits
from app.files.load import Upload
from app.files.open import packed
from tests.files.making import load, refusal, trips

CSV = b"patient,place,time\n1,Desk,2025-03-03 08:00\n1,Eyes,2025-03-03 09:00\n"
XES = b"""<?xml version="1.0"?><log xmlns="http://www.xes-standard.org/">
<global scope="event"><string key="concept:name" value="none"/></global><trace>
<event><date key="time:timestamp" value="2025-03-03T09:00:00Z"/>
<string key="concept:name" value="Eyes"/></event>
<event><string key="concept:name" value="Desk"><string key="concept:name" value="nested"/></string>
<date key="time:timestamp" value="2025-03-03T09:30:00+01:00"/></event></trace></log>"""


def encounter(hour, place, **more):
    return {
        "resourceType": "Encounter",
        "status": "finished",
        "subject": {"reference": "Patient/1"},
        "period": {"start": f"2025-03-03T{hour}:00:00Z"},
        "location": [{"location": {"reference": f"Location/{place}"}}],
    } | more


ENCOUNTERS = [
    encounter(10, "a"),
    encounter(11, "c", status="cancelled"),
    encounter(12, "c", **{"class": {"code": "VR"}}),
    encounter(13, "b"),
]
LOCATIONS = [
    {"resourceType": "Location", "id": key, "name": name} for key, name in [("a", "Desk"), ("b", "Eyes")]
]
BUNDLE = json.dumps(
    {"resourceType": "Bundle", "entry": [{"resource": each} for each in ENCOUNTERS + LOCATIONS]}
)


def lines(resources):
    return "\n".join(map(json.dumps, resources)).encode()


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


FORMS = {
    "gzip": gzip.compress(CSV),
    "zip": zipped({"export/log.csv": CSV, "logo.png": b""}),
    "long gzip": gzip.compress(CSV + b"2,Desk,2025-03-03 08:00,%b\n" % (b"x" * 9000) * 150),
    "xes": XES,
    "xes.gz": gzip.compress(XES),
    "bundle": BUNDLE.encode(),
    "ndjson": lines(ENCOUNTERS + LOCATIONS),
    "bulk export": zipped(
        {"Encounter.ndjson": lines(ENCOUNTERS), "L.ndjson.gz": gzip.compress(lines(LOCATIONS))}
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_trip(form):
    assert trips(load(Upload("log", FORMS[form]))) == {("Desk", "Eyes"): 1}


def test_an_encounter_may_list_several_locations():
    stays = [
        {"location": {"display": name}, "period": {"start": f"2025-03-0{day}"}}
        for name, day in [("ICU", 5), ("A", 3)]
    ]
    assert trips(load(Upload("log", lines([encounter(10, "", location=stays)])))) == {("A", "ICU"): 1}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (gzip.compress(CSV)[:-12], "damaged"),
        (XES[:-9], "not valid XES"),
        (BUNDLE.encode()[:-40], "not valid JSON"),
        (lines(LOCATIONS), "holds no FHIR Encounters"),
        (b'<!DOCTYPE log [<!ENTITY a "aaaa">]><log>&a;</log>', "XML entities"),
    ],
    ids=range(5),
)
def test_faults(data, message):
    assert message in refusal(Upload("log", data))


def test_limits_hold_for_what_is_unpacked(monkeypatch):
    monkeypatch.setattr(packed, "MAX_RECORD_BYTES", limits.MEGABYTE)
    assert "records is longer" in refusal(Upload("log", gzip.compress(b"x" * 3 * limits.MEGABYTE)))
    monkeypatch.setattr(limits, "MAX_LOG_ROWS", 1)
    assert "more than 1 rows" in refusal(Upload("log", XES))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 100_000)
    assert "unpacks to more than" in refusal(
        Upload("log", zipped({"a.csv": CSV * 1000, "b.csv": CSV * 1000}))
    )
