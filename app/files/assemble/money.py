"""Prices and rates, and the currency that they are written in."""

from app.files.assemble.draft import Draft
from app.files.cells.sheet import text_of
from app.files.cells.units import currency_in
from app.files.parse.records import Record
from app.model.errors import InputError


def amount_of_money(draft: Draft, record: Record, field: str) -> float | None:
    """The first sign in a cell or a header gives a project its currency. Nothing is ever converted."""
    amount = record.number(field, "money")
    sign = currency_in(text_of(record.cell(field))) or currency_in(record.source.header.title(field))
    if amount is None or sign is None:
        return amount
    currency = draft.changes.get("currency", draft.base.currency)
    if not currency:
        draft.changes["currency"] = sign
    elif currency_in(currency) not in (sign, None) and not _could_stand_for(sign, currency):
        cause = f"It is in {sign}, but the project's money is in {currency}."
        raise InputError(record.place(field), cause, "Give all money in one currency.")
    return amount


def _could_stand_for(sign: str, currency: str) -> bool:
    """Several currencies share the dollar's sign, and two the yen's."""
    shared = {"$": ("$", "CAD", "AUD", "NZD", "MXN", "BRL"), "¥": ("JPY",)}
    return currency.upper().endswith(shared.get(sign, ())) or sign.endswith(shared.get(currency, ()))
