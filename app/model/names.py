"""Names match whatever their case, spacing or Unicode form. A near miss is only ever suggested."""

import re
import unicodedata
from collections.abc import Iterable

from rapidfuzz import fuzz, process

from app.model.errors import InputError

_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\u00ad\u200b\u200e\u200f\u2060\ufeff\ufffe\uffff]"
)
_NEAR_MISS_SCORE = 75
_LONGEST_NEAR_MISS = 1000


def clean_name(text: str) -> str:
    """A name as it is stored: single spaces, and nothing invisible."""
    return unicodedata.normalize("NFC", " ".join(_INVISIBLE.sub("", text).split()))


def name_key(text: str) -> str:
    """Equal for two spellings of one name."""
    return "".join(unicodedata.normalize("NFKC", clean_name(text)).casefold().split())


class Names:
    """Finds typed text among known names. `noun` says what they name, such as "clinic"."""

    def __init__(self, noun: str, names: Iterable[str]) -> None:
        self.noun = noun
        self._by_key = {name_key(name): name for name in names}

    def get(self, text: str) -> str | None:
        return self._by_key.get(name_key(text))

    def suggest(self, text: str) -> str | None:
        if len(text) > _LONGEST_NEAR_MISS:
            return None
        match = process.extractOne(
            name_key(text), list(self._by_key), scorer=fuzz.ratio, score_cutoff=_NEAR_MISS_SCORE
        )
        return self._by_key[match[0]] if match else None

    def find(self, text: str, place: str) -> str:
        if (name := self.get(text)) is not None:
            return name
        if not clean_name(text):
            raise InputError(place, f"The {self.noun} is missing.", f"Choose a {self.noun}.")
        raise self.unknown(text, place)

    def unknown(self, text: str, place: str) -> InputError:
        near = self.suggest(text)
        cure = f'Did you mean "{near}"?' if near else f"Check the spelling, or add the {self.noun} first."
        return InputError(place, f'"{text}" is not a {self.noun}.', cure)
