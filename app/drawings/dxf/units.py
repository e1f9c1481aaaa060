"""The unit of a DXF file. Many state none or a wrong one, so doors and rooms are measured to check it."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from app.drawings.building import DrawingOptions
from app.drawings.linework.geometry import as_lines, segments
from app.drawings.linework.openings import count_door_gaps
from app.drawings.linework.roles import Role, role_of
from app.drawings.linework.scale import BY_HAND, USUAL_DOOR, Scale, usual_door
from app.drawings.linework.sheet import Sheet
from app.drawings.linework.walls import solid_walls
from app.model.errors import InputError
from app.model.wording import number

_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
_WORDS = {"m": "metres", "cm": "centimetres", "mm": "millimetres", "ft": "feet", "in": "inches"}
_BY_CODE = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}
_LARGEST_SITE = 20_000


@dataclass(frozen=True)
class _Clue:
    """A length in the drawing's units, the metres that it usually is, and the factor by which that varies."""

    what: str
    length: float
    usual: float
    spread: float

    def surprise(self, metres_per_unit: float) -> float:
        return (math.log(self.length * metres_per_unit / self.usual) / math.log(self.spread)) ** 2

    def told(self, metres_per_unit: float) -> str:
        metres = self.length * metres_per_unit
        return f"a typical {self.what} is {number(metres, 2 if metres > 0.1 else 4)} m wide"


def settle_scale(name: str, sheet: Sheet, unit_code: int, walls: list[str], options: DrawingOptions) -> Scale:
    if options.metres_per_unit:
        scale = Scale(options.metres_per_unit, BY_HAND)
    elif options.unit:
        scale = Scale(_METRES[options.unit], f"You chose {_WORDS[options.unit]}.")
    else:
        scale = _judged(sheet, _BY_CODE.get(unit_code), walls)
    longest = np.median(sorted(stroke.size for stroke in sheet.on(walls) or sheet.strokes)[-9:])
    if longest * scale.metres_per_unit > _LARGEST_SITE:
        cause = f"At this scale the plan is over {number(longest * scale.metres_per_unit / 1000, 0)} km long."
        raise InputError(name, cause, "Choose another unit.")
    return scale


def _judged(sheet: Sheet, stated: str | None, walls: list[str]) -> Scale:
    width = usual_door(sheet.strokes)
    door = _Clue("door", width, USUAL_DOOR, 1.25) if width else None
    clues = [clue for clue in (door, _room_clue(sheet, walls)) if clue]
    says = f"The file says {_WORDS[stated]}" if stated else "The file states no unit"
    if not clues:
        guess = "" if stated else ", so millimetres were assumed"
        return Scale(_METRES[stated or "mm"], f"{says}{guess}. Check the width of a door.", not stated)

    def surprise(unit: str) -> float:
        doubt = 0 if unit == stated else 6 if unit in ("ft", "in") else 4
        return doubt + sum(clue.surprise(_METRES[unit]) for clue in clues)

    unit = min(_METRES, key=surprise)
    if not door and clues[0].surprise(_METRES[unit]) > 1:
        # Rooms vary too much to tell centimetres from inches, but the gaps for doors do not.
        possible = [other for other, metres in _METRES.items() if clues[0].surprise(metres) < 6]
        gaps = {other: _door_gaps(sheet, walls, _METRES[other]) for other in possible if len(possible) > 1}
        best = max(gaps, key=gaps.__getitem__, default=unit)
        if gaps.get(best, 0) >= max(5, 2 * gaps.get(unit, 0)):
            unit = best
    metres = _METRES[unit]
    if door and door.surprise(metres) > 9 and clues[-1].surprise(USUAL_DOOR / door.length) < 4:
        reason = (
            f"{says}, and no usual unit fits. It was scaled so that a typical door is {USUAL_DOOR} m wide."
        )
        return Scale(USUAL_DOOR / door.length, f"{reason} Check it against a known length.", True)
    if unit == stated:
        return Scale(metres, f"{says}, and then {clues[0].told(metres)}.")
    wrong = f", but then {clues[0].told(_METRES[stated])}" if stated else ""
    return Scale(
        metres, f"{says}{wrong}. It was read in {_WORDS[unit]}, so that {clues[0].told(metres)}.", True
    )


def _door_gaps(sheet: Sheet, walls: list[str], metres_per_unit: float) -> int:
    return count_door_gaps(solid_walls(Sheet(sheet.on(walls), []).scaled(metres_per_unit).strokes))


def _room_clue(sheet: Sheet, walls: list[str]) -> _Clue | None:
    rooms = [s for s in sheet.strokes if role_of(s.layer) is Role.ROOMS and s.is_closed]
    strokes = sheet.on(walls) or rooms or [s for s in sheet.strokes if role_of(s.layer) is Role.UNKNOWN]
    edges = segments(stroke.points for stroke in strokes)
    if len(edges) < 4:
        return None
    # From the middle of the longer lines, look square across to the next line.
    steps = edges[:, 1] - edges[:, 0]
    sizes = np.hypot(*steps.T)
    picked = np.searchsorted(np.cumsum(sizes), np.linspace(0.001, 0.999, 200) * sizes.sum())
    middles, across = edges[picked].mean(axis=1), steps[picked][:, ::-1] * (1, -1) / sizes[picked, None]
    lines, reach = as_lines(edges), float(np.ptp(edges.reshape(-1, 2), axis=0).max())
    tree, widths = shapely.STRtree(lines), []
    for middle, way in zip(middles, across, strict=True):
        rays = [
            shapely.LineString([middle + side * reach * 1e-6 * way, middle + side * reach * way])
            for side in (1, -1)
        ]
        met = [shapely.intersection(lines[tree.query(ray, "intersects")], ray) for ray in rays]
        if gaps := [shapely.distance(hits, shapely.Point(middle)).min() for hits in met if len(hits)]:
            widths.append(max(gaps))
    return _Clue("room", float(np.percentile(widths, 65)), 4.5, 1.7) if widths else None
