"""The sheets that a results workbook has only where there is something to put on them."""

from app.analysis.comparison import Comparison
from app.analysis.crowding import Crowding
from app.analysis.loads import busiest_hour_shares
from app.analysis.recommendation import Recommendation
from app.files.export.sheets import Book


def options(book: Book, advised: Recommendation) -> None:
    if len(advised.options) < 2:
        return
    columns = {
        "Option": "text",
        "Recommended": "text",
        "Moves": "whole",
        "Saving": "percent",
        f"Hours freed {advised.chosen.benefit.comparison.project.period}": "tenths",
        "Worth, a year": "whole",
        "Price": "whole",
        "Payback, in years": "tenths",
    }
    rows = [
        (
            *(option.title, "yes" if option is advised.chosen and not advised.keep_current else "no"),
            *(option.candidate.moves, benefit.comparison.saving_share, benefit.hours_saved),
            *(benefit.money_saved, benefit.price, benefit.payback_years),
        )
        for option in advised.options
        for benefit in [option.benefit]
    ]
    book.table("Options", list(columns), rows, list(columns.values()))


def busiest_hour(book: Book, comparison: Comparison) -> None:
    if not busiest_hour_shares(comparison.project):
        return
    crowding = Crowding(comparison.project, comparison.before, comparison.after)
    if rows := [(one.title, one.hour_before, one.hour_after) for one in crowding.in_busiest_hour]:
        titles = ["Where", "Trips in the hour, before", "Trips in the hour, after"]
        sheet = book.table("Busiest hour", titles, rows, ["text", "tenths", "tenths"])
        if untimed := crowding.kinds_without_hour:
            book.write(
                sheet, len(rows) + 2, 0, f"Left out, as their times are not known: {', '.join(untimed)}."
            )
