"""What a layer holds, going by its name."""

import re
import unicodedata
from enum import Enum, auto
from functools import lru_cache

from app.drawings.uses import use_by_name
from app.model.shapes import SpaceUse


class Role(Enum):
    CLUTTER = auto()
    DOORS = auto()
    WINDOWS = auto()
    WALLS = auto()
    STAIRS = auto()
    VOIDS = auto()
    SLABS = auto()
    ROOMS = auto()
    UNKNOWN = auto()


# The first that matches decides, so "A-WALL-DIMS" holds no walls.
_WORDS = {
    Role.CLUTTER: r"furn\w*|chairs?|\w*mobel\w*|mobili\w*|mueble\w*|equip\w*|eqpm|details?|dims?|dimension\w*"
    r"|\w*bemass\w*|cotas?|cotation\w*|anno\w*|notes?|te?xte?s?|iden|grids?|axes|axis|ejes?|defpoints|frame|border"
    r"|title\w*|ttlb|ceiling|clng|demo\w*|casework|case|fixt\w*|pfix|sanitation|pipes?|footers?|footings?|stem"
    r"|headers?|beams?|roof|ovhd|site|rail\w*|hral|家具|标注|轴线",
    Role.DOORS: r"doors?|dr|\w*tur(en)?|\w*tuer(en)?|portes?|puertas?|portas?|deur\w*|门|門",
    Role.WINDOWS: r"windows?|glaz\w*|glass|curtain|\w*fenster|fenetres?|ventanas?|finestr\w*|janelas?|窗",
    Role.WALLS: r"\w*walls?|partitions?|columns?|cols|\w*wande?|\w*waende|\w*mauer\w*|stutzen?|murs?"
    r"|cloisons?|poteaux?|muros?|pared\w*|tabique\w*|pilar\w*|muri|paret\w*|\w*[墙牆柱]\w*",
    Role.STAIRS: r"strs",
    Role.SLABS: r"floors?|slabs?|footprint|gross?|outline|bgf",
    Role.ROOMS: r"rooms?|spaces?|areas?|zones?|labs?|raum\w*|flachen?|pieces?|locaux|locales|recintos?|房间",
}
_PATTERNS = {role: re.compile(rf"\b({words})\b") for role, words in _WORDS.items()}


@lru_cache(maxsize=4096)
def role_of(name: str) -> Role:
    # A bound reference puts its file's name first: "Ground floor$0$A-WALL".
    own = re.split(r"[$|]", name)[-1]
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", own.casefold()) if not unicodedata.combining(c)
    )
    words = re.sub(r"[\W\d_]+", " ", letters)
    if role := next((role for role, pattern in _PATTERNS.items() if pattern.search(words)), None):
        return role
    use = use_by_name(own)
    by_use = {SpaceUse.STAIRS: Role.STAIRS, SpaceUse.IGNORED: Role.VOIDS}
    return by_use.get(use, Role.ROOMS) if use else Role.UNKNOWN
