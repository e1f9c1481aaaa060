"""Names that may be slips for one another."""

import re
from collections.abc import Sequence
from functools import lru_cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from app.model.names import Names, name_key


@lru_cache(maxsize=8192)
def _numbering(name: str) -> list[str]:
    """What tells "Ward 1" from "Ward 2", and "Ward A" from "Ward B"."""
    return re.findall(r"[1-9]\d*|\b[a-z]{1,2}$|\b[ivx]+$", name.casefold())


def near_miss(text: str, names: Sequence[str]) -> str | None:
    numbering = _numbering(text)
    alike = [name for name in names if _numbering(name) == numbering]
    by_number = (name for name in alike if name.lstrip("0") == text.lstrip("0"))
    return next(by_number, None) or Names("", alike).suggest(text)


def lookalikes(texts: list[str], earlier: list[str]) -> dict[str, str]:
    """Each new name that is one slip of the finger from a name before it."""
    names = [*earlier, *texts]
    keys = [re.sub(r"\W", "", name_key(name)) for name in names]
    found = {}
    for position in range(len(earlier), len(names)):
        key, numbering = keys[position], _numbering(names[position])
        slips = (len(key) > 5) + (len(key) > 14)
        for _, _, other in process.extract(
            key, keys[:position], scorer=OSA.distance, score_cutoff=slips, limit=None
        ):
            if key and _numbering(names[other]) == numbering:
                found[names[position]] = names[other]
    return found
