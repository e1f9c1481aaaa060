"""The words that say what a row of rules or settings is about, and so whether its value is a figure."""

import re

from app.files.open.project_sheets import SETTINGS
from app.files.vocabulary import words
from app.model.parts import RuleKind

TEXT_SETTINGS = ("name", "notes", "current_label", "currency")

_RULE_WORDS = {
    RuleKind.PINNED: "pin(ned)?( to| in| at)?|fix(ed)?( to| in| at)?|locked|stays?( in)?|in( room)?",
    RuleKind.NOT_IN: "not ?in( room)?|forbid(den)?|excluded?( from)?",
    RuleKind.ON_FLOOR: "(on ?)?(floor|level)",
    RuleKind.NOT_ON_FLOOR: "not ?(on ?)?(floor|level)",
    RuleKind.WITHIN: "within|near|close to|at most|max(imum)? distance",
    RuleKind.AT_LEAST: "at ?least|apart|away from|far from|min(imum)? distance",
    RuleKind.SAME_FLOOR: "(on )?(the )?same ?(floor|level)( as)?",
}
_SETTING_WORDS = {
    "name": "project( name)?",
    "floor_height": "(storey|floor to floor) height",
    "floor_multiplier": "multiplier|floor factor",
    "max_moves": "(maximum|most) moves|move limit",
    "next_door": "next door distance",
}


def rule_words(text: str) -> str:
    return re.sub(r"^(must |should |is )?(be )?", "", words(text)).replace("not be ", "not ")


def rule_named(text: str) -> RuleKind | None:
    plain = rule_words(text)
    return next((kind for kind, pattern in _RULE_WORDS.items() if re.fullmatch(pattern, plain)), None)


def setting_named(text: str) -> str | None:
    """The project's field."""
    for field, name in SETTINGS.items():
        if re.fullmatch(f"{name}|{_SETTING_WORDS.get(field, name)}", words(text)):
            return field
    return None
