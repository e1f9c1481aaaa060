"""The words that people head their columns and title their tables with.

Each field lists patterns from surest to least sure. They match a header's words, without case, accents,
punctuation or anything in brackets.
"""

import re
from collections.abc import Callable, Iterable
from enum import StrEnum
from functools import cache, lru_cache

from app.files.cells.units import folded


class Kind(StrEnum):
    CLINICS = "clinics"
    ROOMS = "rooms"
    FLOWS = "flows"
    DISTANCES = "distances"
    COMPACT = "compact"
    RULES = "rules"
    VISITS = "visits"
    PATHWAYS = "pathways"
    RATINGS = "ratings"
    FLOORS = "floors"
    CORRIDORS = "corridors"
    KINDS = "kinds"
    SCENARIOS = "scenarios"
    SETTINGS = "settings"

    @property
    def label(self) -> str:
        return _LABELS.get(self, self.value.capitalize())


_LABELS = {
    Kind.COMPACT: "Flows and distances in one table",
    Kind.VISITS: "Visit log",
    Kind.RATINGS: "Closeness ratings",
    Kind.KINDS: "Kinds of flow",
}

_CLINIC = (
    "(clinic|klinik|ambulanz|clinique|clinica|consulta|ambulatorio|kliniek|клиника|عيادة|العيادة|科室|门诊)"
)
_DEPARTMENT = (
    "(department|dept|service|servicio|servico|specialty|speciality|facility|unit|function|activity|ward"
    "|abteilung|fachabteilung|fachbereich|funktionsstelle|afdeling|departamento|departement|reparto|unite"
    "|unidad|unidade|setor|especialidad|especialidade|specialite|отделение|القسم|部门)"
)
_ROOM = (
    "(room|rm|raum|zimmer|salle|piece|sala|habitacion|consultorio|ambiente|stanza|kamer|ruimte|local"
    "|комната|кабинет|помещение|الغرفة|房间|诊室)"
)
_SPACE = "(location|loc|space|site|place|position|node|ort|standort|emplacement|ubicacion|localizacao|位置)"
_NUMBER = "(number|no|nr|num|nummer|numero|id|code|codigo|ref|reference|tag|key|编号|号码?)"
_NAME = "(name|label|title|bezeichnung|nom|libelle|designation|nombre|nome|名称)"
_OF = "( (de|du|del|da|do|of)( la| l)?)? "
_NOW = (
    "(current|currently|existing|present|today s|todays|today|now|as is|old|aktuelle[rs]?|derzeitiger"
    "|actuel|actuelle|actual|atual|当前|现有)"
)
_ANY = f"({_CLINIC}|{_DEPARTMENT}|{_ROOM}|{_SPACE})"
_FLOOR = (
    "(floor|level|storey|story|lvl|etage|geschoss|stockwerk|ebene|niveau|planta|piso|nivel|andar|pavimento"
    "|piano|verdieping|этаж|(所在)?楼层)"
)
_AREA = (
    "(area|size|(nutz|netto|raum|grund)?flache|surface|superficie|oppervlakte|площадь|(使用|房间|所需)?面积"
    "|m2|sqm|sq m|sq ft|sqft|ft2|nia|nsf)"
)
_SQUARE = "( (utile|util|nette|neta))?( (in |en |em )?(m2|qm|sqm|sq m|sq ft|sqft|ft2|sf|square \\w+))?"
_NEEDED = "( needed| required| need| requise| necessaire| necesaria| requerida| necessaria)"
_LONG = "( (in |en |em )?(m|mm|cm|ft|feet|metres|meters|metern|metros))?"
_TRIPS = (
    "(trips?|flows?|journeys?|movements?|transfers?|fahrten|wege|bewegungen|trajets|flux|deplacements"
    "|viajes|flujos?|desplazamientos|traslados|viagens|fluxos?|deslocamentos|流量|人次|人流量)"
)
_COUNT = (
    "(patients?|patienten|pacientes|count|volume|visits|frequency|freq|moves|traffic|referrals|anzahl"
    "|haufigkeit|frequence|frecuencia|frequencia|cantidad|quantidade|quantite|次数|人数|数量|频次)"
)
_DISTANCE = (
    "(distances?|dist|metres?|meters?|length|feet|entfernung|distanz|abstand|weglange|longueur|distancia"
    "|metros|afstand|расстояние|(步行)?距离)"
)
_WORDS = r"(\w+ )*{}( \w+)*".format

_ORIGIN = "(from|origin|orig|source|src|start|origen|origine|origem|quelle|depart|provenance|herkunft|von)"
_DESTINATION = "(to|destination|dest|dst|target|end|destino|destinazione|ziel|arrivee|nach)"
_FROM = [
    "from|von|de|desde|van|da|fra|fran|od|из|откуда|от|من|从|起点",
    rf"{_ORIGIN}(?!.* {_NUMBER}$)( \w+){{0,2}}|\w+ from|\w+( de| d)? (origen|origine|origem|depart)"
    r"|(start|quell|ausgangs)(ort|raum|punkt)|(出发|起始|来源|转出)\w*",
    rf"{_ORIGIN}( \w+){{1,2}}|(sending|referring|previous|first|departure) {_ANY}|{_ANY} (a|1|i)|a|i",
]
_TO = [
    "to|nach|vers|hasta|hacia|naar|til|till|do|para|в|куда|до|الى|إلى|到|至|终点",
    rf"{_DESTINATION}(?!.* {_NUMBER}$)( \w+){{0,2}}|\w+ to|\w+( de| d)? (destino|destination|arrivee)"
    r"|ziel(ort|raum|punkt)|(到达|目的|目标|转入)\w*",
    rf"{_DESTINATION}( \w+){{1,2}}|(receiving|next|second|arrival) {_ANY}|{_ANY} (b|2|j)|b|j|a",
]
_VALUE = "value|total|amount|number|n|no|qty|quantity|weight|sum|wert|valeur|valor|nombre"
_METRES = [f"{_DISTANCE}{_LONG}|m|ft|km", _WORDS(_DISTANCE)]
_CLINIC_NAME = [
    f"{_CLINIC}s?( ?{_NAME})?|{_NAME}{_OF}{_CLINIC}",
    f"{_DEPARTMENT}s?( ?{_NAME})?|{_NAME}{_OF}{_DEPARTMENT}",
    _NAME,
]
_CLINIC_CODE = f"(({_CLINIC}|{_DEPARTMENT}) ?)?({_NUMBER}|abbreviation|abbr)"
_TRIP_COUNT = [
    f"{_TRIPS}( (a|per) year)?",
    _WORDS(_TRIPS) + f"|[每年月周日均]+{_TRIPS}",
    _WORDS(_COUNT),
    _VALUE,
]

FIELDS: dict[Kind, dict[str, list[str]]] = {
    Kind.CLINICS: {
        "clinic": [*_CLINIC_NAME, _CLINIC_CODE],
        "current room": [
            f"{_NOW} ?({_ROOM}|{_SPACE})s?( {_NUMBER}| {_NAME})?|({_ROOM}|{_SPACE})s? {_NOW}",
            f"{_NOW}( in| at| layout)?|({_ROOM}|{_SPACE})( {_NUMBER}| {_NAME})?|located in|assigned room",
        ],
        "area": [
            f"((required|needed|min|minimum|net|floor) )?{_AREA}{_NEEDED}?{_SQUARE}",
            "flachenbedarf",
        ],
        "rooms needed": [
            "rooms (needed|required)|(number|no|num) (of )?rooms|required rooms|room count"
            "|anzahl (der )?raume|raumanzahl|(nombre|numero) de (salles|salas)|(所需)?房间数量?"
        ],
        "needs": [
            "needs?|requires|requirements?|(services|features|equipment) (needed|required)"
            "|anforderungen|besoins|necesidades|necessidades|requisitos|需求"
        ],
        "move cost": [f"((move|moving|relocation) costs?|cost (to|of) (move|moving)){_LONG}"],
        "move price": [r"(move|moving|relocation) price( \w{3})?|price (to|of) (move|moving)", "price"],
        "also called": ["also (called|known as)|aka|alias(es)?|other names?"],
    },
    Kind.ROOMS: {
        "room": [
            f"{_ROOM}s?",
            f"({_ROOM}|{_SPACE}) ?{_NUMBER}|{_SPACE}s?|{_NUMBER}{_OF}({_ROOM}|{_SPACE})",
            "number|nummer|numero|code|codigo|编号",
            f"(({_ROOM}|{_SPACE}) ?)?{_NAME}|{_NAME}{_OF}{_ROOM}",
            _NUMBER,
        ],
        "floor": [_FLOOR, f"(building |room )?{_FLOOR} ?({_NUMBER}|{_NAME}|level)?"],
        "area": [f"{_AREA}{_SQUARE}", f"(net|usable|room|floor|measured|actual)( \\w+)? ?{_AREA}{_SQUARE}"],
        "offers": [
            "offers?|provides",
            "features|services|facilities|equipment|ausstattung|equipements?|equipamiento|equipamentos?|设备",
        ],
        "x": [f"((centre|center|pos|position|coord|location) )?x( coord\\w*| pos\\w*)?{_LONG}|easting"],
        "y": [f"((centre|center|pos|position|coord|location) )?y( coord\\w*| pos\\w*)?{_LONG}|northing"],
        "kind": ["kind", "((room|node|space) )?type"],
        "closed": ["closed|unavailable|out of use"],
        "width": [f"width{_LONG}"],
        "depth": [f"depth{_LONG}"],
        "wait": [f"(lift )?wait{_LONG}"],
        "drawn spaces": ["drawn spaces"],
        "occupant": [f"({_NOW} )?({_CLINIC}|occupant|occupied by)|{_NOW} ({_DEPARTMENT}|use)", _DEPARTMENT],
    },
    Kind.RULES: {
        "clinic": [*_CLINIC_NAME, f"({_CLINIC}|{_DEPARTMENT}) (a|1)"],
        "rule": [
            "(rule|constraint|regel|regle|regla|regra|规则)s?( type| kind)?",
            "type|kind|condition|must",
        ],
        "other": [r"other( \w+)*|target|with|partner", f"({_CLINIC}|{_DEPARTMENT}) (b|2)|second clinic"],
        "value": [f"(value|limit|wert|valeur|valor){_LONG}", *_METRES],
        "room": [f"{_ROOM}|{_SPACE}"],
        "floor": [_FLOOR],
    },
    Kind.FLOWS: {
        "from": _FROM,
        "to": _TO,
        "trips": _TRIP_COUNT,
        "kind": [
            "kind( of flow)?|(flow|trip|traffic) (kind|type|category)|type of flow",
            "type|category|art|tipo|类型",
        ],
    },
    Kind.DISTANCES: {"from": _FROM, "to": _TO, "metres": [*_METRES, _VALUE]},
    Kind.RATINGS: {"from": _FROM, "to": _TO, "rating": [_WORDS("(rating|closeness|relationship|rel)")]},
    Kind.CORRIDORS: {"from": _FROM, "to": _TO, "metres": _METRES, "one way": ["one ?way"]},
    Kind.FLOORS: {
        "floor": ["floor( name)?|name|storey", "level( name)?"],
        "level": ["level( number)?"],
        "elevation": [f"(elevation|height above ground){_LONG}"],
        "picture": ["picture"],
    },
    Kind.KINDS: {
        "kind": [
            "kinds?( of flow)?|flow (kind|type)",
            "type( of flow)?|flow",
            "name|category|mobility|group",
        ],
        "weight": ["weight(ing)?"],
        "route": ["route( kind| type)?"],
        "step free": ["step ?free( route)?"],
        "speed": [r"(walking )?speed( \w+){0,4}"],
        "cost per hour": [
            r"(cost|rate|price|pay) ((per|an) )?h(ou)?r?( \w{3})?|hourly (cost|rate|pay)",
            "rate",
        ],
    },
    Kind.SCENARIOS: {"scenario": ["scenario"], "clinic": _CLINIC_NAME, "room": [f"{_ROOM}s?"]},
    Kind.SETTINGS: {"setting": ["settings?|parameters?"], "value": ["value"]},
    Kind.VISITS: {
        "patient": [
            f"(patient|pat|pt|person|subject|paciente|patienten|пациент) ?({_NUMBER}|identifier)?",
            f"mrn|pid|(nhs|hospital|medical record) {_NUMBER}|pseudo ?(id|nym)|patient \\w+",
            "id",
        ],
        "visit": [f"(visit|encounter|case|episode|attendance|spell|journey|stay|hadm|fall) ?{_NUMBER}?|csn"],
        "place": [
            f"(place|{_CLINIC})( {_NAME})?",
            f"({_DEPARTMENT}|{_SPACE}|station|care ?unit|stop)( {_NAME}| visited)?",
            f"{_ANY} {_NUMBER}|{_ROOM}|area|event|concept name",
        ],
        "time": [
            r"((event|visit) )?(time ?stamp|date ?(and )?time)|time|when|ts|zeit\w*|uhrzeit|heure|hora|время",
            _WORDS(r"(arriv\w+|check(ed)? ?in|start(ed)?|in ?time|time in|seen|entered|entry|scanned)"),
            _WORDS("(time|timestamp|datetime|dttm)"),
            "seq|sequence|order|step",
        ],
        "date": ["date|datum|fecha|day|дата", _WORDS("date")],
    },
    Kind.PATHWAYS: {
        "pathway": [_WORDS("(pathway|path|route|journey|sequence|variant)s?")],
        "count": [_WORDS(_COUNT), _WORDS("(trips|journeys|cases)"), _VALUE],
    },
}

_TITLES = {
    Kind.RATINGS: "closeness|ratings?|rel(ationship)? chart|muther|adjacency ratings?",
    Kind.VISITS: "log|visits|attendances|events",
    Kind.PATHWAYS: "pathways?",
    Kind.RULES: "rules?|constraints?|regeln|regles|reglas|regras|规则",
    Kind.DISTANCES: f"{_DISTANCE}(en)?|distancias|距离表|距离矩阵",
    Kind.FLOWS: f"{_TRIPS}|traffic|referrals|patientenstrome|流量表|потоки",
    Kind.CLINICS: f"({_CLINIC}|department|dept)s?|kliniken|abteilungen|servicios|servicos|科室表"
    "|current layout",
    Kind.ROOMS: f"{_ROOM}s?|raume|raumliste|raumbuch|locations|spaces|locaux|房间表"
    "|schedule of accommodation",
    Kind.FLOORS: "floors|levels|geschosse|etages|niveaux|plantas|andares|pavimentos",
}
_FLOW_KINDS = {
    "patients": "patients?|patienten|pacientes",
    "staff": "staff|personal|personnel|funcionarios",
    "beds": "beds?|betten|lits|camas|leitos",
    "supplies": "supplies|supply|goods",
    "visitors": "visitors?|besucher|visiteurs|visitantes",
}
_TOTAL = re.compile(
    r"((grand|sub|row|column|col|overall|annual|yearly) ?)?"
    r"(totals?|totale?s?|totaal|sum|summe|gesamt\w*|insgesamt|suma|soma|somme|итого|всего|المجموع"
    r"|小计|合计|合計|总计|σ|∑)"
    r"( (of|in|out|from|to|all|per|a|year|inbound|outbound|incoming|outgoing|arrivals|departures|general"
    rf"|geral|area|rooms|clinics|floor|level|ground|first|m|m2|\d+|{_TRIPS}|{_COUNT}|{_DISTANCE}))*"
    r"|all( clinics| departments| rooms)?|average|avg|mean|.+ (sub ?)?total"
)
_PERIODS = {
    "year": "((fiscal|financial|calendar) )?year|yr|fy|jahr|annee|ano|年份?|年度",
    "quarter": "quarter|qtr|quartal|trimestre|季度",
    "month": "month|monat|mois|mes|月份?",
    "week": "week|(kalender)?woche|kw|semaine|semana|周",
    "date": "day|date|datum|fecha|data|日期",
}
_TIME = re.compile(
    _WORDS(
        r"(times?|duration|minutes|mins|seconds|secs|\w*zeit|dauer"
        r"|minuten|sekunden|temps|duree|tiempo|tempo)"
    )
    + r"|\w*(时间|用时)"
)


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    plain = folded(text[:200])
    bare = re.sub(r"[(\[].*?[)\]]", " ", plain).strip() or plain
    return " ".join(re.findall(r"[\w∑]+", bare.replace("#", " no ").replace("n°", " no ")))


@lru_cache(maxsize=4096)
def fields_for(kind: Kind, header: str) -> dict[str, int]:
    """The fields that a header could name, each with its rank: 0 is surest."""
    text, ranks = words(header), {}
    for field, patterns in FIELDS[kind].items():
        rank = next((rank for rank, pattern in enumerate(patterns) if _compiled(pattern)(text)), None)
        if rank is not None:
            ranks[field] = rank
    return ranks


@cache
def _compiled(pattern: str) -> Callable[[str], object]:
    return re.compile(pattern).fullmatch


def is_header_word(text: str) -> bool:
    """Whether it surely heads a column. Too strict to match a name, or a row split in the wrong place."""
    return text.replace(" ", "").replace("_", "").isalpha() and any(
        0 in fields_for(kind, text).values() for kind in FIELDS
    )


def kinds_named(text: str) -> list[Kind]:
    """The kinds of table that a title or a sheet's name speaks of, most telling first."""
    plain = folded(text)
    return [
        kind for kind, pattern in _TITLES.items() if re.search(rf"(?<![^\W\d])({pattern})(?![^\W\d])", plain)
    ]


def period_named(header: str) -> str | None:
    """What a column is, if it says when each row's figure was counted: "year", "month" and so on."""
    return next((name for name, pattern in _PERIODS.items() if re.fullmatch(pattern, words(header))), None)


def is_period_word(header: str) -> bool:
    return period_named(header) is not None


def is_time_word(header: str) -> bool:
    """How long something takes. "Times" by itself is how often."""
    return _TIME.fullmatch(text := words(header)) is not None and not re.fullmatch(r"(.* of )?times", text)


def is_total(text: str) -> bool:
    return not text.startswith(("=", "@", "+")) and _TOTAL.fullmatch(words(text)) is not None


def flow_kind_named(texts: Iterable[str], listed: Iterable[str] = ()) -> str | None:
    """From the first of these headings that names exactly one kind of flow, usual or `listed`."""
    own = {name: re.escape(words(name).removesuffix("s")) + "s?" for name in listed if len(words(name)) > 2}
    own = {name: pattern for name, pattern in own.items() if not re.fullmatch(_TRIPS, words(name))}
    usual = {
        name: pattern
        for name, pattern in _FLOW_KINDS.items()
        if not any(re.fullmatch(pattern, words(other)) for other in own)
    }
    for text in texts:
        plain = " ".join(re.findall(r"\w+", folded(text)))
        spans = {
            name: set(range(*match.span()))
            for name, pattern in (usual | own).items()
            if (match := re.search(rf"\b({pattern})\b", plain))
        }
        # "Bed patients" is not also the kind "patients".
        named = [name for name, span in spans.items() if not any(span < other for other in spans.values())]
        if len(named) == 1:
            return named[0]
    return None
