"""Numbers as people type them: any decimal and thousands marks, with or without a unit."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from app.files.cells.sheet import Cell, Formatted, refuse_error, shown
from app.files.cells.units import CURRENCY, FOOT, Measure, cell_factor, time_unit
from app.files.options import DecimalMark
from app.model.errors import InputError
from app.model.parts import MAX_AMOUNT

_BLANKS = frozenset(
    {"", "x", "xx", "xxx", "×", "✕", "n/a", "na", "n.a.", "n.a", "n/d", "nan", "null", "none", "nil", "\\n"}
)
_FILLERS = "-‐‑‒–—―−_.·•*/\\: "
_NO_ROUTE = frozenset({"∞", "+∞", "inf", "+inf", "infinity", "infinite", "no route", "unreachable"})
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "′": "'", "٫": ".", "٬": " ", "\0": "", "\u200e": ""})

_PLAIN = re.compile(r"\d{1,15}(?:\.(?:\d{1,2}|\d{4,}))?", re.ASCII)
_NUMBER = re.compile(r"'?([-+]?) ?(\d+(?:[.,' ]\d+)*|[.,]\d+)\.?(e[-+]?\d{1,3})? ?(\D.{0,24})?")
_FEET_AND_INCHES = re.compile(r"""(\d+) ?(?:'|ft) ?-? ?(\d+(?:\.\d+)?)(?: (\d+)/([1-9]\d*))? ?(?:"|''|in)""")
_OPEN = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"\d+|\d{1,3}([.,' ])\d{3}(?:\1\d{3})*|\d{1,2}(?:,\d\d)+,\d{3}")
_CHARACTERS: dict[DecimalMark, str] = {"point": ".", "comma": ","}
_MARKS: dict[str, DecimalMark] = {".": "point", ",": "comma"}
_OTHER = {".": ",", ",": "."}


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).translate(_SIGNS).casefold().split())


def without_currency(text: str) -> str:
    return CURRENCY.sub("", text).strip()


def unit_of(cell: Cell) -> str:
    """What is typed after a number, or shown after it by its format."""
    if isinstance(cell, str):
        return parts[4] or "" if (parts := _NUMBER.fullmatch(_plain(cell))) else ""
    return cell.unit if isinstance(cell, Formatted) else ""


def is_blank(cell: Cell) -> bool:
    """Empty, or a mark such as "-", "x" or "n/a" that stands for empty."""
    return isinstance(cell, str) and _plain(cell).strip(_FILLERS) in _BLANKS


def is_filler(cell: Cell) -> bool:
    """Empty, or only dashes and dots. Unlike "x" or "NA", it cannot be a name."""
    return isinstance(cell, str) and not cell.strip(_FILLERS)


def is_no_route(cell: Cell) -> bool:
    return isinstance(cell, str) and _plain(cell) in _NO_ROUTE


def is_number(cell: Cell) -> bool:
    """Whether it reads as a number in some unit. "12 m" does; "1st floor" does not."""
    if not isinstance(cell, str) or cell.isdecimal():
        return True
    if cell[:1].isalpha():
        return False
    text = _plain(cell)
    if (parts := _NUMBER.fullmatch(text)) is None:
        return False
    measures: tuple[Measure, ...] = ("metres", "area", "trips")
    return (
        parts[4] is None
        or any(cell_factor(parts[4], measure) for measure in measures)
        or (len(parts[4]) > 1 and time_unit(parts[4]) is not None)
        or _FEET_AND_INCHES.fullmatch(text) is not None
    )


def _decimal_character(digits: str) -> str | None:
    """The decimal mark that these digits prove, as "1,5" and "1.234.567" both prove a comma."""
    last = max(digits.rfind("."), digits.rfind(","))
    if last < 0 or _OPEN.fullmatch(digits):
        return None
    return _OTHER[digits[last]] if digits.count(digits[last]) > 1 else digits[last]


def _standard(digits: str, decimal: str) -> str | None:
    """Without thousands marks, and with a decimal point. None if the marks are out of place."""
    whole, _, fraction = digits.partition(decimal)
    if (whole and not _GROUPED.fullmatch(whole)) or (fraction and not fraction.isdecimal()):
        return None
    return f"{''.join(filter(str.isdecimal, whole))}.{fraction}"


def read_number(
    cell: Cell, measure: Measure, mark: DecimalMark, factor: float = 1, *, signed: bool = False
) -> float | None:
    """In metres, square metres or trips a year. `factor` converts a cell that states no unit itself."""
    if isinstance(cell, Formatted) and cell.unit and measure not in ("plain", "money"):
        if (own_factor := cell_factor(cell.unit, measure, factor)) is None:
            cause = f'It is shown as "{cell.text} {cell.unit}", and that unit does not fit here.'
            raise InputError("", cause, "Check the column, or change the cell's number format.")
        value = float(cell) * own_factor
    elif not isinstance(cell, str) or _PLAIN.fullmatch(cell):
        value = float(cell) * factor
    elif is_blank(cell) or (measure == "metres" and not signed and is_no_route(cell)):
        return None
    else:
        refuse_error(cell.strip())
        value = _written_value(cell, measure, mark, factor)
    if value < 0 and not signed:
        raise InputError("", f"{shown(cell)} is negative.", "Type zero or more, or clear the cell.")
    if not abs(value) <= MAX_AMOUNT:
        raise InputError("", f"{shown(cell)} is too large.", f"It must be at most {MAX_AMOUNT:,.0f}.")
    return value


def _written_value(cell: str, measure: Measure, mark: DecimalMark, factor: float) -> float:
    text = without_currency(_plain(cell)) if measure == "money" else _plain(cell)
    if measure == "metres" and (feet := _FEET_AND_INCHES.fullmatch(text)):
        inches = float(feet[2]) + (int(feet[3]) / int(feet[4]) if feet[3] else 0)
        return (int(feet[1]) + inches / 12) * FOOT
    if parts := _NUMBER.fullmatch(text):
        sign, digits, exponent, unit = parts.groups()
        decimal = _decimal_character(digits) or "."
        if _OPEN.fullmatch(digits):
            decimal = digits[-4] if exponent else _CHARACTERS[mark]
        standard = _standard(digits, decimal)
        own_factor = cell_factor(unit, measure, factor) if unit else factor
        if standard and own_factor:
            return float(f"{sign}{standard}{exponent or ''}") * own_factor
    raise InputError("", f"{shown(cell)} is not a number.", "Type a number such as 12.5, or clear the cell.")


@dataclass(frozen=True)
class MarkVerdict:
    """`example` is a cell such as 1,234 whose value depends on the mark. With none, the mark is moot."""

    mark: DecimalMark | None
    basis: Literal["proved", "likely", "open"]
    example: str | None = None


def judge_decimal_mark(cells: Iterable[Cell], separator: str | None, *, counts: bool) -> MarkVerdict:
    """Decide from all of a table's numbers. `counts` says that they are usually whole."""
    proved: set[str] = set()
    undecided: dict[str, str] = {}
    whole: list[float] = []
    for cell in dict.fromkeys(cells):
        if not isinstance(cell, str):
            whole.append(min(abs(cell), 999))  # A stored number is no evidence against thousands marks.
        elif cell.isdecimal():
            whole.append(float(cell))
        elif _PLAIN.fullmatch(cell):
            proved.add(".")
        elif (parts := _NUMBER.fullmatch(_plain(cell))) is None:
            continue
        elif _OPEN.fullmatch(parts[2]) and not parts[3]:
            undecided.setdefault(parts[2], cell)
        elif decimal := _decimal_character(parts[2]):
            proved.add(decimal)
        elif parts[2].isdecimal():
            whole.append(float(parts[2]))
    if not undecided:
        return MarkVerdict("point", "proved")
    example = next(iter(undecided.values()))
    if len(proved) == 1:
        return MarkVerdict(_MARKS[proved.pop()], "proved", example)
    likely = None if proved else _likely_decimal(list(undecided), max(whole, default=0), separator, counts)
    return MarkVerdict(_MARKS[likely], "likely", example) if likely else MarkVerdict(None, "open", example)


def _likely_decimal(undecided: list[str], largest: float, separator: str | None, counts: bool) -> str | None:
    """Every marked number has three digits after its mark. `largest` is the largest unmarked one."""
    used = {digits[-4] for digits in undecided}
    if len(used) > 1:
        return "." if separator == "," else None
    mark = used.pop()
    smallest = min(float(digits.replace(",", ".")) for digits in undecided)
    # Beside 415 and 980, 1.200 is in the thousands; beside 2 and 7, it is not.
    fits_thousands = largest < 1000 and largest**2 > 1000 * smallest**2
    many = len(undecided) >= 3
    if separator == "," and mark == ".":
        return None if fits_thousands and many and counts else "."
    if separator == ",":  # 10,250 trips are usual, but 10,250 m of corridor are not.
        return "." if counts or fits_thousands else None
    usual_decimal = separator == ";" and mark == ","
    if fits_thousands and (many or (counts and not usual_decimal)):
        return _OTHER[mark]
    # Nobody writes both 35 and 1.200 to mean 35 and 1.2.
    padded = not usual_decimal and any(digits.endswith("0") for digits in undecided)
    if counts and (padded or len(undecided) >= 5) and 0 < largest < 1000:
        return _OTHER[mark]
    return None
