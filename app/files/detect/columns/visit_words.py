"""What a visit log's headers and values say. `visits.py` weighs these words with the cells.

They are English, German, French, Spanish, Portuguese and Chinese, and those of Synthea, MIMIC, OMOP and XES.
"""

import re
from enum import IntEnum
from functools import lru_cache

from app.files.vocabulary import words

SURE, LIKELY, LOOSE, FAINT = 8, 6, 4, 1
AGAINST = -8


def _within(pattern: str) -> str:
    return rf"(.* )?({pattern})( .*)?"


_ID = "(id|identifier|number|no|nr|n|num|nummer|numero|code|codigo|cod|cd|key|ref)"
_PATIENT = "(patient|pat|pt|person|subject|paciente|patienten|utente|client|customer|entity|study|пациент)"
_VISIT = (
    "(visit|visit occurrence|encounter|case|episode|attendance|spell|journey|stay|hadm|admission|trace|fall"
    "|aufenthalt|besuch|sejour|venue|passage|visite|episodio|visita|atencion|atendimento|internacao)"
)
_CLINIC = "(place|clinic|klinik|ambulanz|clinique|clinica|kliniek|клиника|عيادة|العيادة)"
_DEPARTMENT = (
    "(department|dept|service|specialty|speciality|unit|ward|location|loc|station|care ?unit|care site"
    "|point of care|abteilung|fachabteilung|leistungsstelle|ort|bereich|unite|unite fonctionnelle|uf|lieu"
    "|specialite|departement|servicio|unidad|departamento|especialidad|ubicacion|lugar|setor|sector|servico"
    "|unidade|especialidade|local|afdeling|reparto|отделение|القسم)"
)
_ROOM = "(room|rm|space|raum|zimmer|salle|sala|consultorio|кабинет)"
_NOW = "((current|curr|to|new|assigned) )?"
_TIME = r"time ?stamp|date ?time|time|dttm|dtm|ts|\w*zeit|zeitpunkt|zeitstempel|heure|hora|horario|время"
_DATE = r"date|dt|\w*datum|fecha|data|day|tag|jour|dia|дата"
_START = (
    r"arriv\w+|check(ed)? ?in|start(ed)?|begin\w*|in ?time|time in|seen|entered|entry|scanned|ankunft\w*"
    "|debut|entree|inicio|llegada|chegada|entrada"
)
_END = (
    r"end(ed)?|stop|finish\w*|complet\w+|out ?time|time out|check(ed)? ?out|depart(ure|ed)?|left|exit"
    r"|disch\w*|ende|endzeit|entlass\w*|fin|sortie|salida|fim|saida|termino|alta"
)

# Each role's patterns, with their points. The first that fits counts.
_ROLES: dict[str, list[tuple[int, str]]] = {
    "patient": [
        (SURE, rf"{_PATIENT} ?{_ID}?|{_ID} (d[eou] |del )?{_PATIENT}|mrn|pid|ipp|nhc|nip|prontuario"),
        (SURE, rf"(nhs|hospital|medical record|chi) {_ID}|pseudo ?(id|nym)|(.* )?historia clinica"),
        (SURE, rf"(.* ){_PATIENT} {_ID}|(患者|病人) ?(id|编号|号)?|病历号|病案号|就诊卡号"),
        (LOOSE, rf"{_PATIENT} \w+|(nom|nombre|nome) (\w+ )?{_PATIENT}|(患者|病人)?姓名"),
        (FAINT, "id"),
    ],
    "visit": [
        (SURE, rf"{_VISIT} ?{_ID}?|{_ID} (d[eou] |del )?{_VISIT}|case concept name|(.* )?csn( id)?|nda|iep"),
        (SURE, "(就诊|门诊|住院)(流水)?(号|编号|id)"),
        (LIKELY, rf".* {_VISIT} {_ID}"),
    ],
    "place": [
        (SURE, rf"{_NOW}{_CLINIC}( (name|description|desc))?|(就诊|执行)?科室(名称)?"),
        (LIKELY, rf"{_NOW}{_DEPARTMENT}( (name|visited|description|desc))?|stop( name)?|部门|地点|病区"),
        (LIKELY, rf"(nom|nombre|nome|libelle) (d[eou] |del )?{_DEPARTMENT}"),
        (LOOSE, rf"{_NOW}{_ROOM}( name)?|activity( name)?|concept name|organi[sz]ation|facility|诊室"),
        (LOOSE, _within(f"({_CLINIC}|{_DEPARTMENT}|{_ROOM}|tretspef|mainspef|treatment function)(id)?")),
        (LOOSE, "aktivitat|activite|actividad|atividade|area|function"),
        (FAINT, _within("event|activity|site|org group|task|step|stage|zone")),
    ],
    "time": [
        (0, rf"(?!.*(seq|step|order|position)).* {_ID}"),
        (SURE, rf"((event|visit|time) )?({_TIME}|date and time|when)|({_DATE}) (\w+ )?({_TIME})|(就诊)?时间"),
        (LIKELY, _within(_START) + "|.*(开始|到达|报到|签到).*"),
        (LOOSE, _within(f"{_TIME}|{_DATE}|appointment|appt|termin|rdv|cita") + "|.*(时间|日期)"),
        (
            FAINT,
            _within("seq|sequence|order|step|position|days|minutes|offset|reihenfolge|ordre|orden|ordem"),
        ),
    ],
    "date": [
        (SURE, rf"((event|visit|appointment|appt|attendance|clinic|encounter) )?({_DATE})|(就诊)?日期"),
        (LIKELY, _within(f"{_START}|appointment|appt|visit|termin\\w*|rdv|cita|consulta|atendimento")),
        (LOOSE, _within(_DATE) + "|.*日期"),
    ],
    "end": [(SURE, _within(_END) + "|.*(结束|离开|出院|完成).*")],
    "from": [
        (SURE, _within("from|origin|source|prev|previous|von|origine|provenance|origen|desde|origem")),
        (SURE, "de|.*(转出|来源).*"),
    ],
    "to": [
        (
            SURE,
            _within("to|destination|dest|target|curr|next|nach|ziel|vers|destino|hasta|para") + "|.*转入.*",
        )
    ],
    "status": [
        (
            SURE,
            _within(
                r"\w*status|state|outcome|attend\w*|lifecycle|transition|mode|medium|modality|\w*class|type"
                r"|statut|etat|modalite|estado|modalidad|tipo|situacao|modalidade|\w*art"
            )
            + "|.*(状态|方式|类型)",
        )
    ],
}
_STAFF = (
    r"doctor|dr|physician|clinician|consultant|provider|nurse|staff|employee|resource|user|porter|operator"
    r"|practitioner|originator|\w+ by|arzt|behandler|mitarbeiter|medecin|praticien|medico|profesional"
    "|profissional|enfermeir[oa]"
)
_PERSONAL = (
    r"\w*birth\w*|dob|born|geburt\w*|naissance|nacimiento|nascimento|(fore|sur|first |last |full )name"
    r"|(vor|nach)name|prenom|apellidos?|sobrenome|address|post ?code|zip|phone|e ?mail|ssn|age|sex|gender"
    r"|ethnic\w*|race|diagnos\w+|comments?|notes?"
)
_OF_ANOTHER_EVENT = (
    r"referr\w+|book(ed|ing)|request\w*|order(ed)? (date|time)"
    r"|creat\w+|updat\w+|modif\w+|extract\w*|export\w*"
    r"|print\w*|cancel\w*|death|deadline|due|letter|remind\w+|follow ?up|next|last|prev\w*|preceding|parent"
    r"|prefer\w+|payer|uberweis\w+|demande|derivacion|solicit\w+|encaminhamento"
)
_NOT_OF_THE_STOP = {
    "patient": f"{_STAFF}|type|class|category|group|count|status|age|sex|gender|dob|birth\\w*",
    "visit": "preceding|parent|type|class|count",
    "place": f"{_STAFF}|{_PERSONAL}|referr\\w+|request\\w*|type|status|admission|discharged?|admitted",
    "time": f"{_PERSONAL}|{_OF_ANOTHER_EVENT}|wait\\w*|duration|length",
    "status": f"{_STAFF}|{_OF_ANOTHER_EVENT}|source|origin|channel"
    "|disposition|discharge\\w*|payment|insur\\w+",
}
_NOT_OF_THE_STOP |= {"date": _NOT_OF_THE_STOP["time"], "end": _NOT_OF_THE_STOP["time"]}
_CHINESE_OTHERS = re.compile("医生|医师|护士|出生|转诊|申请|创建")


@lru_cache(maxsize=8192)
def points(role: str, title: str) -> int:
    """How strongly a header speaks for a role, or against it. An unknown header has 0."""
    text = words(title)
    if role in _NOT_OF_THE_STOP and (
        re.fullmatch(_within(_NOT_OF_THE_STOP[role]), text) or _CHINESE_OTHERS.search(text)
    ):
        return AGAINST
    return next((worth for worth, pattern in _ROLES[role] if re.fullmatch(pattern, text)), 0)


def names_people(title: str) -> bool:
    text = words(title)
    is_named = re.fullmatch(
        _within(f"{_STAFF}|{_PERSONAL}") + "|name|nom|nombre|nome|.*(姓名|医生|出生).*", text
    )
    return bool(is_named) or max(points("patient", title), points("visit", title)) >= LOOSE


class Status(IntEnum):
    """What a value says of its row. Those from PLANNED on are no stop, and the highest is the reason."""

    UNKNOWN = 0
    ATTENDED = 1
    STARTED = 2
    COMPLETED = 3
    PLANNED = 4
    REMOTE = 5
    MISSED = 6
    CANCELLED = 7


_REMOTE = (
    r"(tele)?phone\w*|tele ?(health|medicine|consult\w*|medicina)|telefon\w*|telephoni\w+|virtu[ae]l\w*"
    r"|video ?(call|consult\w*|clinic|visit|appointment|sprechstunde)"
    r"|home visit|non face to face|hausbesuch"
)
_STATUSES = {
    Status.CANCELLED: _within(
        r"cancel+(ed|ation|ad[oa])?|canc|rescheduled|entered in error"
        r"|withdrawn?|(ate|pi) abort|abgesagt|storn\w+"
        r"|annulee?|anulad[oa]|desmarcad[oa]"
    )
    + "|.*(取消|退号).*",
    Status.MISSED: _within(
        r"dna|did not \w+|no ?show(ed)?|not (attended|seen|brought)"
        r"|wnb|missed|(failed|unable) to attend|absente?"
        r"|nicht (erschienen|wahrgenommen)|non (venue?|presentee?|honoree?)|no (asistio|acudio|se presento)"
        r"|ausente|faltou|falta|nao compareceu"
    )
    + "|.*(爽约|未到|未就诊|失约).*",
    Status.REMOTE: _within(_REMOTE) + "|video|remote|remot[oa]|a distance|.*(电话|视频|线上|远程).*",
    Status.PLANNED: "planned|booked|scheduled?|pending|reserved|(re)?assign|suspend|resume|geplant|prevue?"
    "|programad[oa]|agendad[oa]|已预约",
    Status.STARTED: r"start(ed)?|begin\w*|in|entry|enter(ed)?|arriv(e|ed|al)|check(ed)? ?in"
    "|debut|entree|inicio|entrada|开始",
    Status.COMPLETED: r"completed?|end(ed|e)?|finish(ed)?|stop|out|exit|leave|depart(ure|ed)?|check(ed)? ?out"
    "|fin|sortie|salida|fim|saida|结束|完成",
    Status.ATTENDED: r"attended( .*)?|seen|fulfilled|kept|done|face to face( .*)?|f2f|in person"
    "|presen[ct]ie?a?l|erschienen|wahrgenommen|vor ort"
    "|honoree?|venue?|realisee?|atendid[oa]|realizad[oa]|compareceu|已就诊|现场",
}
_YES, _NO = "yes|y|true|1|x|ja|oui|si|sim|是", "no|n|false|0|nein|non|nao|否"
# England's national codes for "attended or did not attend".
_ATTENDANCE_CODES = {
    "2": Status.CANCELLED, "4": Status.CANCELLED, "3": Status.MISSED, "7": Status.MISSED,
    "5": Status.ATTENDED, "6": Status.ATTENDED,
}  # fmt: skip


def _status_named(text: str) -> Status:
    return next((each for each, pattern in _STATUSES.items() if re.fullmatch(pattern, text)), Status.UNKNOWN)


@lru_cache(maxsize=8192)
def status_of(title: str, value: str) -> Status:
    """A column may hold the status, or be headed by one and hold yes or no."""
    heading, text = words(title), words(value)
    if (
        re.fullmatch(r"attend(ed|ance)( or did not attend| status)?( code)?", heading)
        and text in _ATTENDANCE_CODES
    ):
        return _ATTENDANCE_CODES[text]
    asked = _status_named(re.sub(r"^(is|was) | (flag|ind|indicator|yn)$", "", heading))
    if is_yes_or_no(value) and (asked is Status.ATTENDED or asked >= Status.REMOTE):
        if re.search(r"\b(prev\w*|prior|count|number|total|consent|remind\w+)\b", heading):
            return Status.UNKNOWN
        if re.fullmatch(_YES, text):
            return asked
        return Status.MISSED if asked is Status.ATTENDED else Status.ATTENDED
    if re.search(r"\bcancel\w* (date|time|reason)|(date|reason) (\w+ )?cancel", heading):
        return Status.UNKNOWN if text in ("", "null", "na", "n a", "none", "0") else Status.CANCELLED
    return Status.UNKNOWN if points("status", title) < 0 else _status_named(text)


def is_yes_or_no(value: str) -> bool:
    return re.fullmatch(f"{_YES}|{_NO}", words(value)) is not None


def _finder(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b({pattern})\b")


# Each of these is searched for in a value's `words`.
REMOTE_PLACE = _finder(_REMOTE)
TITLED_PERSON = _finder(r"^(dr|dra|doc|doctor|prof|mr|mrs|ms|miss|nurse|clerk|sister|herr|frau|mme|sra?) .*")
WARD = _finder(r"wards?|\w{0,2}icu|itu|hdu|ccu|intensive care|care ?unit|station \w{1,3}|enfermaria|.*病区.*")
PLACE = _finder(
    r"clinic|ward|unit|dept|reception|registration|desk|triage\w*"
    r"|lab\w*|x ?ray|imaging|\w*(pharma|farma)\w+"
    r"|\w+(olog|iatr|scop)\w+|ortho\w*|physio\w*|emergency|theatre|surgery|icu|mri|ultrasound|apotheke|.+科"
)
ON_WHEELS = _finder(
    r"beds?|(wheel ?)?chairs?|trolle?ys?|stretchers?|gurneys?|bett(en)?|rollstuhl|liegend|lits?|brancards?"
    r"|fauteuils?( roulants?)?|camas?|camillas?|sillas? de ruedas|macas?|cadeiras? de rodas"
    r"|.*(轮椅|平车|病床).*"
)


def is_on_wheels(name: str) -> bool:
    text = words(name)
    return bool(ON_WHEELS.search(text)) and not re.search(r"\b(no|not|non|without|managers?|staff)\b", text)
