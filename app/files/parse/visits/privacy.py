"""Which of a log's values may be shown: enough to recognise a column, and nothing that names a person."""

import re
from collections import Counter

import numpy as np

from app.files.detect.columns.visit_sample import FEW, Column, Sample, Steps, determines
from app.files.detect.columns.visit_words import LOOSE, PLACE, TITLED_PERSON, is_on_wheels, names_people
from app.files.detect.columns.visits import Reading

_CROWD = 5
"""A value that stays with a patient is shown only if this many patients share it."""

_IDENTIFIER = re.compile(r"\d{5}|\d+[-/.]\d+[-/.]\d|[0-9a-f]{8}-|@")


def safe_values(sample: Sample, reading: Reading, unaided: Reading) -> dict[int, list[str]]:
    """Each column's commonest values. `unaided` is the evidence alone, so a wrong pick shows no more."""
    people = {each for one in (reading, unaided) for each in _people_in(one)}
    places = {unaided.roles.get("place"), unaided.roles.get("from"), *unaided.doubts.get("place", [])}
    shown = {}
    for column in sample.columns:
        if column in people or column.is_timed or names_people(column.title):
            continue
        is_place = column in places and (column.points("place") >= LOOSE or _varies(column, unaided.who))
        if column.share(TITLED_PERSON) < 0.2 and (is_place or column.distinct <= FEW):
            shown[column.at] = _shareable(column, unaided.who, is_place)
    return {at: values for at, values in shown.items() if values}


def _people_in(reading: Reading) -> list[Column | None]:
    doubted = [each for role in ("patient", "visit") for each in reading.doubts.get(role, [])]
    return [reading.roles.get("patient"), reading.roles.get("visit"), *doubted]


def _varies(column: Column, who: Column | None) -> bool:
    return who is not None and bool(Steps(who, np.zeros(len(who.codes))).changes(column).any())


def _shareable(column: Column, who: Column | None, is_place: bool) -> list[str]:
    holders = who.codes if who else range(len(column.codes))
    sharing = Counter(code for code, _ in set(zip(column.codes, holders, strict=True)))
    is_known = column.status_share > 0.5 or column.share(PLACE) > 0.5
    return [
        text
        for text, _ in column.counts.most_common(FEW)
        if not _IDENTIFIER.search(text)
        and (is_place or is_known or is_on_wheels(text) or sharing[column.values.index(text)] >= _CROWD)
    ]


def identifies_people(column: Column, reading: Reading) -> bool:
    """For a column whose values would be stored, as clinics or as kinds of flow."""
    who = reading.who
    is_alias = who is not None and who.distinct > 12 and column.distinct > 0.5 * who.distinct
    follows = is_alias and who is not None and column.points("place") < LOOSE and determines(who, column)
    return follows or (names_people(column.title) and column.distinct > 3 and column.points("place") < LOOSE)
