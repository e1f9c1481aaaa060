"""What a layout must keep: the written rules, each clinic's own needs, and the limits on moving."""

from app.model.rules.broken import BrokenRule, broken_rules
from app.model.rules.fit import misfits, missing_needs
from app.model.rules.kinds import describe, meaning_of
from app.model.rules.moves import moved_clinics, price_of
from app.model.rules.site import TOLERANCE, site_of

__all__ = [
    "TOLERANCE",
    "BrokenRule",
    "broken_rules",
    "describe",
    "meaning_of",
    "misfits",
    "missing_needs",
    "moved_clinics",
    "price_of",
    "site_of",
]
