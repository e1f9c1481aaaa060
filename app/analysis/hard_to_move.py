"""Clinics that a hospital would not move just to shorten a walk, told by their names.

The words are English, German, French, Spanish, Portuguese and Chinese, in lower case and without accents.
"""

import re
import unicodedata
from functools import lru_cache

from app.model.parts import Clinic
from app.model.project import Project

ENTRANCE = "People come in and go out here."

_ENTRANCES = (
    r"entrances?|way (in|out)|exits?|(main|front|street) (door|entry|gate|lobby|foyer)s?"
    r"|^(entry|lobby|foyer|vestibule)$|car ?park|parking|drop ?off|ambulance bay|loading (bay|dock)"
    r"|\w*eingang\w*|ausgang|entree|sortie|entrada|salida|saida|acceso principal",
    "入口|出口|大门|正门",
)
_COSTLY = {
    "Imaging has heavy equipment and shielded rooms.": (
        r"imaging|x ?rays?|radiolog\w*|radiograph\w*|mri|mrt|irm|ct|pet|mammograph\w*|fluoroscopy"
        r"|nuclear med\w*|ro(e?)ntgen\w*|imagerie|scanner|(rayos|raios?) x|imagenologia|imagem|tomogra\w*",
        "放射|影像|核磁",
    ),
    "Radiotherapy needs a concrete bunker.": (r"radiot\w*rap\w*|linac|strahlentherapie", "放疗"),
    "Theatres have their own ventilation and medical gases.": (
        r"theat(re|er)s?|operating|operations? (rooms?|suite)|day surgery|surgical suite"
        r"|endoscop\w*|endoskopie|cath(eter)? lab"
        r"|(op|operations) ?(saal|bereich|sale)|bloc operatoire|quirofanos?|(centro|bloco) cirurgico",
        "手术",
    ),
    "A laboratory has fixed benches, extraction and drainage.": (
        r"labs?|\w*labor|laborato\w*|pat(h?)olog\w*|microbiology|biochemistry",
        "检验|化验|实验室|病理",
    ),
    "Critical care and birth rooms have piped gases and backed-up power.": (
        r"[np]?icu|itu|hdu|uci|uti|(intensive|critical) care|intensivstation|reanimation|soins intensifs"
        r"|delivery (suite|rooms?)|labou?r ward|kreisssaal",
        "重症|产房",
    ),
    "Emergency care needs its ambulance door.": (
        r"emergency|a ?& ?e|^(ed|er)$|casualty|notaufnahme|urgences|urgencias?|emergencias?|pronto socorro",
        "急诊",
    ),
    "It has its own water, steam or cooling plant.": (
        r"dialys\w*|(hemo)?dialis\w*|sterile|sterili[sz]\w*|cssd|kitchens?|laundry|mortuary|morgue|hydrotherapy",
        "透析|消毒供应",
    ),
}


def is_entrance(project: Project, clinic: Clinic) -> bool:
    """By its name, or because a visit log's journeys were started there."""
    starts = {kind.source.entrance for kind in project.flows if kind.source}
    return _mentions(clinic.name, _ENTRANCES) or not starts.isdisjoint([clinic.name, *clinic.also_called])


def reason_to_stay(project: Project, clinic: Clinic) -> str | None:
    if is_entrance(project, clinic):
        return ENTRANCE
    return next((reason for reason, words in _COSTLY.items() if _mentions(clinic.name, words)), None)


@lru_cache(maxsize=20_000)  # The side bar of every page asks about every clinic.
def _mentions(name: str, words: tuple[str, str]) -> bool:
    """`words` holds whole words, and then Chinese ones, which have no spaces round them."""
    letters = (c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c))
    text = " ".join(re.findall(r"[^\W\d_]+|&", "".join(letters)))
    return bool(re.search(rf"\b({words[0]})\b|{words[1]}", text, re.ASCII))
