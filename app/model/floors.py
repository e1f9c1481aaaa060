"""Reads a floor's level from the way people write it, in English and five other languages."""

import re
import unicodedata

MAX_LEVEL = 999

# A bare "UG" is left out: it is upper ground in Britain and a basement in Germany.
_NAMED_LEVELS = {
    0.0: "g|gf|ground|eg|erdgeschoss|parterre|rdc|rez(.de.chaussee)?|pb|baj[ao]|terreo|res.do.chao|r/c"
    "|begane grond|terra",
    0.5: "m|mezz|mezzanine?|upper ground|zwischengeschoss|zg|entresol|entresuelo|entreplanta|mezanino|夹层",
}
_BASEMENT = (
    "b|basement|lgf?|lower ground|cellar|untergeschoss|keller(?:geschoss)?|kg|sous.sol|ss|sotano|subsuelo"
    "|subsolo|cave|地下室?|负"
)
_NUMBER_WORDS = [
    "first|one|erste[rs]?|premier|primer[ao]?|primeir[ao]",
    "second|two|zweite[rs]?|deuxieme|segund[ao]",
    "third|three|dritte[rs]?|troisieme|tercer[ao]?|terceir[ao]",
    "fourth|four|vierte[rs]?|quatrieme|[cq]uart[ao]",
    "fifth|five|funfte[rs]?|cinquieme|quint[ao]",
    "sixth|six|sechste[rs]?|sixieme|sext[ao]",
    "seventh|seven|siebte[rs]?|septieme|sep?tim[ao]",
    "eighth|eight|achte[rs]?|huitieme|o[ci]tav[ao]",
    "ninth|nine|neunte[rs]?|neuvieme|noven[ao]|non[ao]",
    "tenth|ten|zehnte[rs]?|dixieme|decim[ao]",
]
_CHINESE_DIGITS = "一二三四五六七八九"
_CHINESE_NUMBER = re.compile(f"([{_CHINESE_DIGITS}]?十)?([{_CHINESE_DIGITS}]?)")
_FILLER = re.compile(
    r"(?<![a-z])(floor|level|lvl|lev|storey|story|fl|etage|stock(werk)?|obergeschoss|og|geschoss|ebene|niveau"
    r"|niv|planta|piso|nivel|andar|pavimento|piano|verdieping)(?![a-z])\.?|(?<!夹)[层層楼樓]|第"
)
_ORDINAL = r"(?:st|nd|rd|th|e|er|ere|eme|\.?[oa]|°|\.)?"
_BELOW_GROUND = re.compile(
    rf"(?:{_BASEMENT}|ug|u) ?[-.]? ?(\d{{1,3}})f?|-?(\d{{1,3}}){_ORDINAL} ?(?!b$)(?:{_BASEMENT}|ug)"
)
_NUMBERED = re.compile(rf"(?:[lf]|r(?= ?[-+]))? ?([-+]?) ?(\d{{1,3}}(?:[.,]\d+)?) ?(?:{_ORDINAL}|f|/f)")


def level_of(floor: str) -> float | None:
    """Storeys above the ground floor: `G` is 0, `B1` is -1, `2nd` is 2. None if the name does not say."""
    text = " ".join(_FILLER.sub(" ", _in_digits(_plain(floor))).split())
    for level, pattern in _NAMED_LEVELS.items():
        if re.fullmatch(pattern, text):
            return level
    if re.fullmatch(_BASEMENT, text):
        return -1.0
    if below := _BELOW_GROUND.fullmatch(text):
        return -float(below[1] or below[2])
    if numbered := _NUMBERED.fullmatch(text):
        level = float(numbered[1] + numbered[2].replace(",", "."))
        return level if abs(level) <= MAX_LEVEL else None
    return None


def _plain(floor: str) -> str:
    text = unicodedata.normalize("NFKD", floor[:200]).casefold().replace("−", "-").replace("–", "-")
    return re.sub("[\u0300-\u036f]", "", text)


def _in_digits(text: str) -> str:
    for level, pattern in enumerate(_NUMBER_WORDS, 1):
        text = re.sub(rf"\b(?:{pattern})\b", str(level), text)
    return _CHINESE_NUMBER.sub(_chinese_number, text.replace("首", "1"))


def _chinese_number(match: re.Match[str]) -> str:
    tens, ones = match[1] or "", match[2]
    value = 10 * (_CHINESE_DIGITS.find(tens[0]) + 1 or 1) if tens else 0
    return str(value + (_CHINESE_DIGITS.index(ones) + 1 if ones else 0)) if match[0] else ""


def floor_title(floor: str | None) -> str:
    """A heading for a floor, so that a bare "2" reads as "Floor 2"."""
    if floor is None:
        return "All rooms"
    if re.fullmatch(r"\d+(st|nd|rd|th)", floor):
        return f"{floor} floor"
    return f"Floor {floor}" if len(floor) <= 3 else floor
