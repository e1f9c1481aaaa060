"""Who goes where: as a year's flows, and as four weeks of an untidy appointment export."""

import csv
import io
import random
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import pairwise

from app.model.edits import with_pairs
from app.model.parts import FlowKind, RouteKind
from app.model.provenance import DAYS_A_YEAR, FlowSource

_Journeys = dict[tuple[str, ...], int]

_WAY_IN = "Main Entrance", "Reception"
# Journeys a year. Out-patients come by the way in, and leave by the entrance.
_OUT_PATIENTS: _Journeys = {
    ("General Outpatients", "Blood Tests", "Pharmacy"): 21_000,
    ("General Outpatients", "Pharmacy"): 16_000,
    ("General Outpatients", "Imaging", "General Outpatients"): 6_000,
    ("Orthopaedics", "Imaging", "Orthopaedics"): 13_000,
    ("Orthopaedics", "Physiotherapy"): 5_000,
    ("Blood Tests",): 18_000,
    ("Eye Clinic", "Pharmacy"): 9_000,
    ("Cardiology", "Blood Tests"): 6_000,
    ("Paediatrics", "Pharmacy"): 5_000,
    ("Diabetes Centre", "Blood Tests", "Pharmacy"): 4_000,
    ("Dermatology",): 4_000,
    ("Physiotherapy",): 7_000,
    ("Audiology",): 2_000,
    ("Day Ward", "Pharmacy"): 3_000,
}
_IN_BEDS: _Journeys = {
    ("Surgical Ward", "Theatres", "Surgical Ward"): 3_600,
    ("Day Ward", "Theatres", "Day Ward"): 3_000,
    ("Emergency", "Imaging", "Medical Ward"): 4_200,
    ("Emergency", "Surgical Ward"): 1_500,
    ("Medical Ward", "Imaging", "Medical Ward"): 2_400,
}
_ERRANDS: _Journeys = {
    ("Blood Tests", "Laboratory", "Blood Tests"): 9_000,
    ("Pharmacy", "Medical Ward", "Pharmacy"): 4_000,
    ("Pharmacy", "Surgical Ward", "Pharmacy"): 3_000,
    ("Medical Records", "General Outpatients", "Medical Records"): 2_500,
    ("Staff Offices", "Human Resources", "Finance Office", "Staff Offices"): 600,
    ("Staff Offices", "Training Rooms", "Library", "Staff Offices"): 400,
}
_WALKING: _Journeys = {(*_WAY_IN, *stops, _WAY_IN[0]): journeys for stops, journeys in _OUT_PATIENTS.items()}

_BUSIEST_HOUR = 0.18
_LOG_DAYS, _FIRST_DAY = 28, datetime(2026, 3, 2)
_MISSPELT = {
    "Pharmacy": "Pharmcy",
    "Blood Tests": "BLOOD TESTS ",
    "Orthopaedics": "Ortho OPD",
    "Physiotherapy": "Physio",
}


def flows() -> tuple[FlowKind, ...]:
    return (
        _kind("patients", _WALKING).replace(cost_per_hour=6),
        _kind("beds", _IN_BEDS).replace(route=RouteKind.STEP_FREE, cost_per_hour=44),
        _kind("staff", _ERRANDS).replace(speed=1.3, cost_per_hour=26),
    )


def _kind(name: str, journeys: _Journeys) -> FlowKind:
    source = FlowSource(
        files=("made-up pathways",), journeys=sum(journeys.values()), busiest_hour_share=_BUSIEST_HOUR
    )
    return FlowKind(name=name, trips=_trips(journeys), source=source)


def _trips(journeys: _Journeys) -> dict[str, dict[str, float]]:
    trips = Counter[tuple[str, str]]()
    for stops, count in journeys.items():
        for pair in pairwise(stops):
            trips[pair] += count
    return with_pairs({}, ((start, end, float(count)) for (start, end), count in trips.items()))


def visit_log() -> bytes:
    """Patients only. It has a title, misspelt places, and appointments that never took place."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";")
    writer.writerow(["Made-up data: no row is a real patient. Appointments, 2 to 29 March 2026"])
    writer.writerow(["No.", "Patient ref", "Referred", "Arrived", "Location", "Mobility", "Status"])
    for number, (time, patient, referred, *rest) in enumerate(sorted(_stops(random.Random(1))), 1):
        writer.writerow([number, patient, f"{referred:%d/%m/%Y}", f"{time:%d/%m/%Y %H:%M}", *rest])
    return text.getvalue().encode("utf-8-sig")


def _stops(chance: random.Random) -> Iterator[tuple[datetime, str, datetime, str, str, str]]:
    patients = iter(chance.sample(range(100_000, 1_000_000), 20_000))
    for mobility, journeys in [("Walking", _WALKING), ("Bed", _IN_BEDS)]:
        for stops, count in journeys.items():
            for _ in range(round(count * _LOG_DAYS / DAYS_A_YEAR)):
                day = _FIRST_DAY + timedelta(days=chance.randrange(_LOG_DAYS))
                time = day + timedelta(minutes=round(chance.triangular(7.5 * 60, 17 * 60, 9.5 * 60)))
                patient, referred = f"MU{next(patients)}", day - timedelta(days=chance.randint(1, 90))
                for place in stops:
                    spelt = _MISSPELT.get(place, place) if chance.random() < 0.1 else place
                    yield time, patient, referred, spelt, mobility, "Attended"
                    time += timedelta(minutes=chance.randint(4, 40))
                if mobility == "Walking" and chance.random() < 0.08:
                    missed = chance.choice(["Cancelled", "Did not attend"])
                    yield time, patient, referred, "Dermatology", mobility, missed
