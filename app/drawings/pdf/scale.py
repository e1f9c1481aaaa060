"""A page's scale: from a known length, a stated ratio, or the width of its doors."""

import re
from collections import Counter
from fractions import Fraction

from app.drawings.building import DrawingOptions
from app.drawings.linework.scale import BY_HAND, USUAL_DOOR, Scale, usual_door
from app.drawings.linework.sheet import Sheet
from app.model.wording import number

_METRES_PER_POINT = 0.0254 / 72
_RATIO = re.compile(
    r"(?<![\d:./])1\s?:\s?(\d{2,4})(?![\d:])|(?:scale|[ée]ch\w*|escala)\W*1\s?/\s?(\d{2,4})\b", re.I
)
_INCHES = re.compile(r"""(?<![\d/])(\d{1,2}/[1-9]\d?|1)\s*["”″]\s*=\s*(\d{1,3})\s*['’′]""")
_ASSUMED_RATIO = 100
_CHECK = "Check it against a known length."
_RESIZED = f"It may have been printed at another size. {_CHECK}"


def page_scale(sheet: Sheet, options: DrawingOptions) -> Scale:
    if options.metres_per_unit:
        return Scale(options.metres_per_unit, BY_HAND)
    stated = _stated_ratios(sheet)
    door = usual_door(sheet.strokes)
    for ratio, words in stated:
        metres = ratio * _METRES_PER_POINT
        if door is None:
            others = f" It states other scales too. {_CHECK}" if len(stated) > 1 else ""
            return Scale(metres, f"The page states a scale of {words}.{others}", bool(others))
        if 0.65 < door * metres < 1.3:
            wide = f"a typical door is {number(door * metres)} m wide"
            return Scale(metres, f"The page states a scale of {words}, and then {wide}.")
    if door and stated:
        # Sheets are often printed smaller than they were drawn, but curved furniture can pass for doors.
        metres = stated[0][0] * _METRES_PER_POINT
        doubt = f"but then a typical door is {number(door * metres)} m wide"
        return Scale(metres, f"The page states a scale of {stated[0][1]}, {doubt}. {_RESIZED}", True)
    if door:
        reason = f"The page states no scale. It was scaled so that a typical door is {USUAL_DOOR} m wide."
        return Scale(USUAL_DOOR / door, f"{reason} {_CHECK}", True)
    reason = f"The page states no scale, so 1:{_ASSUMED_RATIO} was assumed. {_CHECK}"
    return Scale(_ASSUMED_RATIO * _METRES_PER_POINT, reason, True)


def _stated_ratios(sheet: Sheet) -> list[tuple[float, str]]:
    """The likeliest first. A bare 1:12 or 1:20 is the slope of a ramp."""
    votes = Counter[tuple[float, str]]()
    for text in sheet.texts:
        weight = 3 if re.search(r"(?i)scale|ma(ß|ss)stab|chelle|escala|@", text.words) else 1
        for match in _RATIO.finditer(text.words):
            ratio = int(match[1] or match[2])
            if ratio > (20 if weight == 1 else 9):
                votes[ratio, f"1:{ratio}"] += weight
        for inches, feet in _INCHES.findall(text.words):
            if Fraction(inches) and int(feet):
                votes[float(12 * int(feet) / Fraction(inches)), f"{inches} in to {int(feet)} ft"] += weight
    return [ratio for ratio, _ in votes.most_common()]
