"""Which clinics a place in a log could mean, best first. These are only ever suggested."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from app.files.cells.units import folded

_GOOD, _CLEAR_LEAD, _POSSIBLE = 0.8, 0.04, 0.5
_SHORTLIST = 8

_FILLER = re.compile(
    r"\b(op|opd|opc|out ?patients?|clinics?|clin|dept|department|unit|service|services|cent(re|er)|suite|main"
    r"|the|of|and|for|de|del|da|do|und|et|ambulanz|abteilung|klinik|consultations?|servicio|servico|setor)\b"
    "|门诊$|科$"
)
# Each line's names mean the same department. The first is what they are all compared as.
_SYNONYMS = [
    "radiology|x ?rays?|xr|imaging|diagnostic imaging",
    "laboratory|labs?|path lab|pathology",
    "phlebotomy|bloods?( tests?| draw)?",
    "pharmacy|dispensary|rx",
    "emergency|ed|er|a e|accident emergency|casualty|emergency room",
    "reception|front desk|registration|check in",
    "otolaryngology|ent|ear nose throat|otorhinolaryngology|orl",
    "ophthalmology|eyes?",
    "dermatology|skin",
    "cardiology|heart",
    "pediatrics|pediatric|peds|child(ren)?( s)?",
    "orthopedics|orthopedic|t o|trauma orthopedics",
    "physiotherapy|physical therapy|pt",
    "obgyn|ob gyn|o g|obs gyne|obstetrics gynecology",
    "dental|dentistry|dentist",
    "nephrology|renal|kidney",
    "respiratory|pulmonology|chest",
    "theatres|theatre|theaters?|operating (rooms?|theatres?)",
    "icu|itu|intensive care|critical care",
    "ultrasound|sonography|uss",
    "ecg|ekg",
]
_AS_ONE = [(re.compile(rf"\b({line})\b"), line.partition("|")[0]) for line in _SYNONYMS]
# One letter apart, and no slip.
_DISTINCT = {"hematology", "hepatology", "orthotics", "orthoptics", "oncology", "otology", "neurology"}


@dataclass(frozen=True)
class _Name:
    """`own` are its words without filler, and `words` the same with synonyms made one."""

    own: tuple[str, ...]
    words: tuple[str, ...]
    numbers: tuple[str, ...]
    initials: frozenset[str]


@lru_cache(maxsize=8192)
def _parsed(text: str) -> _Name:
    whole = " ".join(re.findall(r"[^\W\d]+|\d+", folded(text))).replace("ae", "e")
    plain = " ".join(_FILLER.sub(" ", whole).split()) or whole
    common = plain
    for pattern, word in _AS_ONE:
        common = pattern.sub(word, common)
    numbers = tuple(each.lstrip("0") for each in re.findall(r"\d+|\b[a-z]$|\b[ivx]{2,4}$", common))
    own, words = (
        tuple(word for word in each.split() if word.lstrip("0") not in numbers) for each in (plain, common)
    )
    initials = frozenset("".join(word[0] for word in each.split()) for each in (whole, plain) if " " in each)
    return _Name(own, words, numbers, initials)


def _word_likeness(one: str, other: str) -> float:
    short, long = sorted((one, other), key=len)
    if short == long:
        return 1
    if len(short) > 2 and long.startswith(short):
        return 0.88
    slips = (len(long) > 4) + (len(long) > 11)
    return 0.9 * (one[0] == other[0] and OSA.distance(one, other) <= slips and not {one, other} <= _DISTINCT)


def _words_likeness(one: tuple[str, ...], other: tuple[str, ...]) -> float:
    few, many = sorted((one, other), key=len)
    if not few:
        return float(not many)
    if "".join(one) == "".join(other):
        return 1
    found = min(max(_word_likeness(word, each) for each in many) for word in few)
    # "Children's Pharmacy" may well be another place than "Pharmacy".
    return found * (1 if len(set(few)) == len(set(many)) else 0.7)


def likeness(text: str, name: str) -> float:
    """From 0 to 1. "Ward 1" is nothing like "Ward 2"."""
    one, other = _parsed(text), _parsed(name)
    if one.numbers and other.numbers and one.numbers != other.numbers:
        return 0
    abbreviates = "".join(one.own) in other.initials or "".join(other.own) in one.initials
    found = max(
        _words_likeness(one.own, other.own),
        0.86 * _words_likeness(one.words, other.words),
        0.82 * abbreviates,
    )
    return found * (1 if one.numbers == other.numbers else 0.7)


class Suggester:
    def __init__(self, names: Iterable[str]) -> None:
        self._spelt = {
            name: " ".join((*(each := _parsed(name)).words, *each.numbers, *each.initials)) for name in names
        }

    def ranked(self, text: str) -> tuple[list[str], str | None]:
        """The names that are possible, and the one that is clearly best."""
        spelt = " ".join((*(own := _parsed(text)).words, *own.numbers, *own.initials))
        shortlist = process.extract(spelt, self._spelt, scorer=fuzz.WRatio, limit=_SHORTLIST)
        scores = {name: likeness(text, name) for _, _, name in shortlist if name != text}
        names = sorted((name for name in scores if scores[name] >= _POSSIBLE), key=lambda name: -scores[name])
        best, second = [*(scores[name] for name in names), 0, 0][:2]
        return names, names[0] if best >= _GOOD and best - second >= _CLEAR_LEAD else None
