"""Which encoding a text file is in. Unicode shows itself; a legacy code page has to be judged."""

import codecs
import re
from collections.abc import Iterable

from charset_normalizer import from_bytes

from app.model.errors import InputError

CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1256": "Arabic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1257": "Baltic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
    "mac_roman": "Western European, Mac",
    "cp850": "Western European, DOS",
    "cp866": "Cyrillic, DOS",
    "koi8_r": "Cyrillic, KOI8",
}
STRAY_BYTES = "wardwalk-stray-bytes"
"""An error handler for a UTF-8 file that a Windows editor has added a letter to."""

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# The bytes of each script's everyday characters. A few names are too little for a statistical guess.
_EAST_ASIAN = {
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
    "cp949": rb"[\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp950": rb"[\xa1\xa4-\xc6][\x40-\xfe]",
}
# Any Korean is also valid Chinese. It has spaces, and in a hospital it has these syllables.
_KOREAN = re.compile("[가-힣] [가-힣]|[과실국원료병동의약검접수]")
_CYRILLIC = "оеаинтсрвлкмдпуягзб"
_ALPHABETS = {
    "cp1251": _CYRILLIC,
    "cp1256": "الميونرتبةعدسقفحأشصج",
    "cp1253": "αοιετσςνηυρπκμλγδάέίόή",
    "cp1255": "יוהלמארבתשנעדקחפ",
    "cp866": _CYRILLIC,
    "koi8_r": _CYRILLIC,
}
_SAMPLE_BYTES = 1_000_000
_LETTERS = re.compile(r"[^\W\d_]+")


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return bytes(error.object[error.start : error.end]).decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _as_western)


def unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), min(len(data), 4000) / 20):
        return "utf-16-be" if even > odd else "utf-16-le"
    text = _sample(data).decode("utf-8", "replace")
    invalid = text.count("\ufffd")
    valid = len(text) - len(text.encode("ascii", "ignore")) - invalid
    return "utf-8" if valid >= 2 * invalid else None


def _sample(data: bytes) -> bytes:
    """Whole lines, from the first one that is not ASCII."""
    if data.isascii() or (first := re.search(rb"[\x80-\xff]", data)) is None:
        return b""
    start = max(data.rfind(b"\n", 0, first.start()) + 1, first.start() - 200)
    sample = data[start : start + _SAMPLE_BYTES]
    return sample if len(sample) < _SAMPLE_BYTES else sample.rpartition(b"\n")[0]


def foreign_fields(data: bytes) -> list[bytes]:
    """The distinct fields that the choice of code page changes."""
    fields = dict.fromkeys(re.split(rb'[,;\t\r\n"]', _sample(data)))
    return [field for field in fields if not field.isascii()][:500]


def checked_encoding(name: str) -> str:
    try:
        b"a".decode(name, STRAY_BYTES)
    except (LookupError, ValueError):
        raise InputError(
            "Encoding", f'"{name}" is not an encoding.', "Name a code page such as cp1252 or cp1251."
        ) from None
    return codecs.lookup(name).name


def likely_code_page(fields: list[bytes], known_text: Iterable[str]) -> str:
    """The code page under which these fields spell names known from elsewhere, or else look like words."""
    sample = b"\n".join(fields)
    readings = {}
    for code_page in CODE_PAGES:
        try:
            readings[code_page] = sample.decode(code_page)
        except UnicodeDecodeError:
            continue
    known = {word for text in known_text if not text.isascii() for word in _foreign_words(text)}
    matches = {code_page: len(known & _foreign_words(text)) for code_page, text in readings.items()}
    best = max(matches, key=matches.__getitem__)
    if matches[best]:
        return best
    if "cp1252" in readings and _looks_western(readings["cp1252"]):
        return "cp1252"
    if by_letters := _east_asian(fields, readings) or _other_alphabet(sample, readings):
        return by_letters
    judged = from_bytes(sample, cp_isolation=list(readings)).best()
    return judged.encoding if judged and judged.encoding in readings else best


def _east_asian(fields: list[bytes], readings: dict[str, str]) -> str | None:
    fitting = [
        code_page
        for code_page, everyday in _EAST_ASIAN.items()
        if code_page in readings
        and all(re.fullmatch(rb"(?:[\0-\x7f]|%b)+" % everyday, field) for field in fields)
        and any(re.search(everyday * 2, field) for field in fields)
    ]
    if fitting[:2] == ["cp949", "gb18030"] and not _KOREAN.search(readings["cp949"]):
        return "gb18030"
    return next(iter(fitting), None)


def _other_alphabet(sample: bytes, readings: dict[str, str]) -> str | None:
    if re.search(rb"[a-z][\x80-\xff]|[\x80-\xff][a-z]", sample):
        return None
    shares = {page: _everyday_share(readings.get(page, ""), letters) for page, letters in _ALPHABETS.items()}
    best = max(shares, key=shares.__getitem__)
    return best if shares[best] > 0.6 else None


def _everyday_share(text: str, letters: str) -> float:
    """How much of the text is an alphabet's commonest letters, in words with at most a capital first."""
    usual = "".join(word.lower() for word in _LETTERS.findall(text) if word[1:] == word[1:].lower())
    return sum(letter in letters for letter in usual) / max(
        1, len(text) - len(text.encode("ascii", "ignore"))
    )


def _foreign_words(text: str) -> set[str]:
    return {word for word in _LETTERS.findall(text.casefold()) if not word.isascii()}


def _looks_western(text: str) -> bool:
    """Accents are the odd letter of a word, and no sign stands in the middle of one."""
    letters = "".join(_foreign_words(text))
    plain = len(letters.encode("ascii", "ignore"))
    return 2 * plain >= len(letters) and not re.search(r"[a-z][¡-¬®-³µ¶¸-¿ƒ†‡‰‹›™]+[a-z]|[a-z][ŠŽŒŸ]", text)
