"""Reads a floor's level from the way people write it."""

import re
import unicodedata

# "UG" is left out: it is upper ground in Britain and a basement in Germany.
_NAMED_LEVELS = {
    **dict.fromkeys(["g", "gf", "ground", "eg", "rdc", "pb"], 0.0),
    **dict.fromkeys(["b", "basement", "lg", "lgf", "lower ground", "cellar"], -1.0),
    **dict.fromkeys(["m", "mezz", "mezzanine", "upper ground"], 0.5),
    **{
        word: float(level)
        for level, word in enumerate(
            ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"], 1
        )
    },
}
_FILLER = re.compile(r"(?<![a-z])(floor|level|lvl|lev|storey|story|etage|fl)(?![a-z])\.?")
_BELOW_GROUND = re.compile(r"(?:b|basement|lg) ?-?(\d{1,3})")
_NUMBERED = re.compile(r"[lf]? ?([-+]?\d{1,3}(?:[.,]\d+)?) ?(?:st|nd|rd|th|f|/f|\.|\. ?og)?")


def level_of(floor: str) -> float | None:
    """Storeys above the ground floor: `G` is 0, `B1` is -1, `2nd` is 2. None if the name does not say."""
    text = unicodedata.normalize("NFKC", floor).casefold().replace("−", "-").replace("–", "-")
    text = " ".join(_FILLER.sub(" ", text).split())
    if text in _NAMED_LEVELS:
        return _NAMED_LEVELS[text]
    if below := _BELOW_GROUND.fullmatch(text):
        return -float(below[1])
    if (numbered := _NUMBERED.fullmatch(text)) and abs(level := float(numbered[1].replace(",", "."))) <= 999:
        return level
    return None


def floor_title(floor: str | None) -> str:
    """A heading for a floor, so that a bare "2" reads as "Floor 2"."""
    if floor is None:
        return "All rooms"
    if re.fullmatch(r"\d+(st|nd|rd|th)", floor):
        return f"{floor} floor"
    return f"Floor {floor}" if len(floor) <= 3 else floor
