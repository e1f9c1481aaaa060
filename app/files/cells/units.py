"""Units of length and area, and the periods that flows are counted over."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

Measure = Literal["trips", "metres", "area", "speed", "money", "plain"]

FOOT = 0.3048
LENGTHS = {"m": 1.0, "ft": FOOT, "km": 1000.0, "cm": 0.01, "mm": 0.001, "yd": 0.9144}
AREAS = {"m²": 1.0, "ft²": FOOT**2, "mm²": 1e-6}
PERIODS = {"year": 1.0, "quarter": 4.0, "month": 12.0, "week": 52.0, "weekday": 260.0, "day": 365.0}
SECONDS = {"seconds": 1.0, "minutes": 60.0}
SPEEDS = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "m/min": 1 / 60, "ft/s": FOOT}
FACTORS: dict[Measure, dict[str, float]] = {
    "metres": LENGTHS,
    "area": AREAS,
    "trips": PERIODS,
    "speed": SPEEDS,
    "money": {},
    "plain": {},
}

CURRENCY = re.compile(
    r"(?<![a-z])(?:r\$|(?:us|a|c|nz|hk|s)?\$|[£€¥₹₽₩₺₪元]|(?:gbp|eur|usd|chf|cad|aud|nzd|cny|rmb|jpy|inr|brl|mxn"
    r"|egp|sek|nok|dkk|pln|zar|aed|sar)(?![a-z]))",
    re.IGNORECASE,
)
_CURRENCY_SIGNS = {
    "GBP": "£",
    "EUR": "€",
    "USD": "$",
    "US$": "$",
    "BRL": "R$",
    "元": "¥",
    "CNY": "¥",
    "RMB": "¥",
}
_THOUSANDS = {"k": 1e3, "m": 1e6, "million": 1e6}

_METRES, _FEET = "m|met(?:re|er|ro)s?|metri|mtrs?|metern|м|米", "ft|feet|foot"
_SPELLINGS: dict[Measure, dict[str, str]] = {
    "metres": {
        "m": _METRES,
        "ft": f"{_FEET}|'",
        "km": "km|kilomet(?:re|er)s?",
        "cm": "cm|centimet(?:re|er)s?",
        "mm": "mm|millimet(?:re|er)s?",
        "yd": "yds?|yards?",
    },
    "area": {
        "m²": rf"(?:{_METRES})\^?2|sq(?:uare|\.)? ?(?:{_METRES})|qm|平方米|平米"
        "|(?:metres|metros) (?:carres|cuadrados|quadrados)|quadratmeter",
        "ft²": rf"(?:{_FEET})\^?2|sq(?:uare|\.)? ?(?:{_FEET})|[ng]?sf",
        "mm²": r"mm\^?2|sq(?:uare|\.)? ?millimet(?:re|er)s?",
    },
    "trips": {
        "weekday": "week ?day|working day|work ?day|business day",
        "day": "day|d|天|日|tag|jour|dia|giorno|dag|24 ?h(?:ours|rs)?",
        "week": "week|wk|woche|semaine|semana|settimana|周",
        "month": "month|mo|mth|monat|mois|mes|mese|maand|月",
        "quarter": "quarter|qtr|quartal|trimestre|季度",
        "year": "year|yr|annum|jahr|an|annee|ano|anno|jaar|年",
    },
    "speed": {
        "km/h": "km ?(?:/|per|an) ?h(?:r|our)?|kph|kmh",
        "mph": "mph|miles (?:per|an) hour",
        "m/min": f"(?:{_METRES}) ?(?:/|per|a) ?min(?:ute)?",
        "ft/s": f"(?:{_FEET}) ?(?:/|per|a) ?s(?:ec(?:ond)?)?|fps",
        "m/s": f"(?:{_METRES}) ?(?:/|per|a) ?s(?:ec(?:ond)?)?",
    },
    "money": {},
    "plain": {},
}
_TIME_SPELLINGS = {
    "seconds": "s|secs?|sek|seg|seconds?|sekunden|secondes|segundos|秒",
    "minutes": "mins?|mn|minutes?|minuten|minutos|分钟",
}
_PER = r"(?:/ ?|每|\b(?:per|a|each|every|pro|par|por|al|je|im|typical|average|one) )"
_PERIOD_ADJECTIVES = {
    "day": "daily|taglich|diari[oa]s?|quotidien(?:ne)?s?|journaliers?",
    "week": "weekly|wochentlich|hebdomadaires?|semana(?:l|les|is)",
    "month": "monthly|monatlich|mensuel(?:le)?s?|mensu?a(?:l|les|is)",
    "quarter": "quarterly",
    "year": r"annual(?:ly|ised|ized)?|yearly|jahrlich|annuel(?:le)?s?|anua(?:l|les|is)|p\.a",
}
_BEFORE_A_UNIT = (
    r"(?:[(\[]|\b(?:in|en|units?:?|distances?|lengths?|areas?),? |\b(?=feet|yards|metres|meters))(?!')"
)
_FIGURES = re.compile(
    r"\b(trip|flow|patient|figure|count|move|value|visit|number|journey|volume|traffic|transfer|period|unit"
    r"|referral|data|from.to)"
)
_NOT_THE_PERIOD = re.compile(
    r"\w+ly (\w+ )?(report|review|meeting|export|update|board)|annual (report|review)"
    r"|(updated|exported|reviewed|refreshed|collected|open) \w+|(days|hours|sessions|times|once) (a|per) \w+"
)
_COUNTED = re.compile(r"(?:trips?|patients?|visits?|journeys?|moves?|movements?|people|persons?) ?")


def folded(text: str) -> str:
    """Lower case, without accents, and with camelCase and snake_case as separate words."""
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text)).casefold()
    return unicodedata.normalize("NFC", " ".join(re.sub("[\u0300-\u036f\0\ufeff]", "", text).split()))


def cell_factor(unit: str, measure: Measure, otherwise: float = 1) -> float | None:
    """What the words after a number multiply it by. None if they are no unit of this measure."""
    unit, lead = folded(unit).rstrip("."), ""
    if measure == "trips":
        unit, lead = _COUNTED.sub("", unit), _PER
    if measure == "money":
        unit = re.sub(r" ?(/|per |an )h(r|our)?$", "", unit)
        return _THOUSANDS.get(unit) if unit else otherwise
    if not unit:
        return otherwise
    for name, spelling in _SPELLINGS[measure].items():
        if re.fullmatch(f"{lead}(?:{spelling})", unit):
            return FACTORS[measure][name]
    return None


def time_unit(text: str) -> str | None:
    """The key in `SECONDS` that a unit such as "mins" stands for."""
    unit = folded(text).rstrip(".")
    return next((name for name, spelling in _TIME_SPELLINGS.items() if re.fullmatch(spelling, unit)), None)


def is_unit(text: str) -> bool:
    measures: tuple[Measure, ...] = ("metres", "area", "speed", "trips")
    if not _COUNTED.sub("", folded(text)).strip("."):
        return False
    return time_unit(text) is not None or any(cell_factor(text, measure) for measure in measures)


def currency_in(text: str) -> str | None:
    """One spelling for each currency: "GBP" is "£"."""
    sign = CURRENCY.search(text)
    return _CURRENCY_SIGNS.get(sign[0].upper(), sign[0].upper()) if sign else None


def stated_units(texts: Iterable[str], measure: Measure) -> list[str]:
    """The units that a column's header, or a from-to table's corner, states."""
    text = " ; ".join(map(folded, texts))
    if measure != "trips":
        return _units_after(_SPELLINGS[measure], text.replace("on foot", ""), r"(?<![\w'])(?<!\d )(?!')")
    periods = _SPELLINGS[measure]
    stated = _units_after(periods, text, _PER) + _units_after(periods, text, r"\((?=\w{3,}\))")
    return list(dict.fromkeys(stated + _units_after(_PERIOD_ADJECTIVES, text, r"\b")))


def units_in_titles(texts: Iterable[str], measure: Measure) -> list[str]:
    """As `stated_units`, but wary: "NHS FT" is no length, and "Updated monthly" is no period."""
    lines = [folded(text) for text in texts]
    if measure != "trips":
        return _units_after(_SPELLINGS[measure], " ; ".join(lines), _BEFORE_A_UNIT)
    lines = [_NOT_THE_PERIOD.sub(" ", line) for line in lines]
    return stated_units((line for line in lines if _FIGURES.search(line) or len(line.split()) < 3), measure)


def _units_after(spellings: dict[str, str], text: str, lead: str) -> list[str]:
    names = []
    for name, spelling in spellings.items():
        text, hits = re.subn(rf"{lead}(?:{spelling})(?![^\W\u4e00-\u9fff])", " ", text)
        if hits:
            names.append(name)
    return names
