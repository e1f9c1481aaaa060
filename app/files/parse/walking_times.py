"""A table of distances that gives the time that each walk takes."""

import re
from dataclasses import replace

import numpy as np

from app.files.cells.numbers import is_number, unit_of
from app.files.cells.sheet import Cell, text_of
from app.files.cells.units import SECONDS, folded, stated_units, time_unit
from app.files.parse.pairs import PairTable
from app.files.vocabulary import is_time_word
from app.model.errors import InputError
from app.model.parts import WALKING_SPEED

_CLOCK = re.compile(r"(?:(\d+):)?(\d+):(\d\d(?:\.\d+)?)")
_STATED = re.compile(r"(?:\bin |\ben |\bem |[(\[] ?|, ?)(\w+)\.?(?: ?[)\]]|$)|\b(\w{4,})\b|(秒|分钟)")
_SPEEDS = (0.8, WALKING_SPEED, 1.2, 1.4)


def times_as_metres(pairs: PairTable) -> tuple[PairTable, float | None]:
    """With each cell that is itself a time turned into metres, and the factor for bare numbers, if times."""
    table, cells = pairs.table, dict.fromkeys(pairs.values.tolist())
    timed = [cell for cell in cells if type(cell) is not float and _is_time(cell)]
    has_bare = any(is_number(cell) and not unit_of(cell) for cell in cells)
    unit = _heading_unit(pairs) if has_bare and not table.exact else None
    if not timed and unit is None:
        return pairs, None
    speeds = {f"{speed:g}": f"{speed:g} metres a second" for speed in _SPEEDS}
    speed = float(table.report.choose("speed", "People walk", speeds, f"{WALKING_SPEED:g}") or WALKING_SPEED)
    times = f"walking times in {unit}" if unit else "walking times"
    table.report.warn(
        f"It gives {times}, which were turned into metres at {speed:g} m/s. "
        "If they include stairs and lifts, say that the distances already include floor changes."
    )
    # Excel takes a typed 1:30 for hours and minutes, but no walk in a building takes hours.
    clocks = [_seconds(cell) for cell in timed if _CLOCK.fullmatch(text_of(cell))]
    slip = 60 if clocks and max(clocks) >= 3600 and not any(each % 60 for each in clocks) else 1
    if slip > 1:
        table.report.warn("Times such as 01:30:00 were read as minutes and seconds.")
    metres = {cell: _seconds(cell) * speed / (slip if ":" in text_of(cell) else 1) for cell in timed}
    values = [f"{metres[cell]:.6f} m" if cell in metres else cell for cell in pairs.values.tolist()]
    return replace(pairs, values=np.array(values, object)), SECONDS[unit] * speed if unit else None


def _is_time(cell: Cell) -> bool:
    return _CLOCK.fullmatch(text_of(cell)) is not None or (
        time_unit(unit_of(cell)) is not None and _amount(cell) is not None
    )


def _amount(cell: Cell) -> float | None:
    if not isinstance(cell, str):
        return float(cell)
    digits = re.match(r"\d+(?:[.,]\d\d?)?(?![\d.,])", cell)
    return float(digits[0].replace(",", ".")) if digits else None


def _seconds(cell: Cell) -> float:
    if clock := _CLOCK.fullmatch(text_of(cell)):
        return (int(clock[1] or 0) * 60 + int(clock[2])) * 60 + float(clock[3])
    return (_amount(cell) or 0) * SECONDS[time_unit(unit_of(cell)) or "seconds"]


def _heading_unit(pairs: PairTable) -> str | None:
    """None for lengths. A heading that says "time" and no unit is a question."""
    table = pairs.table
    if stated_units([pairs.heading], "metres"):
        return None
    headings = [pairs.heading, *table.titles[:3], table.names[0]]
    units = {unit for heading in headings for unit in _time_units(heading)}
    if not units and not is_time_word(pairs.heading):
        return None
    if not _time_units(pairs.heading) and any(stated_units([heading], "metres") for heading in headings):
        return None
    cause = "It gives walking times, but does not say whether they are seconds or minutes."
    doubt = InputError(table.report.place, cause, 'Put the unit in the header, as in "time (s)".')
    options = {unit: unit.capitalize() for unit in SECONDS} | {"lengths": "Not times, but lengths"}
    guess = units.pop() if len(units) == 1 else None
    unit = table.report.ask("time-unit", "The figures are", options, guess, doubt)
    return unit if unit in SECONDS else None


def _time_units(heading: str) -> list[str]:
    """Neither "Min distance", "Distance(s)" nor "Second floor" states one."""
    text = re.sub(r"\b(second|seconde)\b", "", folded(heading))
    if is_time_word(heading) or text in ("min", "sec"):
        return list(filter(None, map(time_unit, re.findall(r"秒|分钟|[a-z]+", text))))
    text = re.sub(r"(?<=\w)\(s\)", "", text)
    return list(filter(None, (time_unit("".join(groups)) for groups in _STATED.findall(text))))
