"""Reads a log as the import page does."""

from app.files.open.sources import open_uploads
from app.files.options import PROPOSE
from app.files.preview import preview
from app.files.request import Request
from app.model.project import Project
from tests.files.making import upload


def on_page(text, base=None, *, merge=False, **answers):
    """An answer is keyed by the name of one of the log's choices."""
    keyed = {f"t0-0-0.{name.replace('_', '-')}": value for name, value in answers.items()}
    request = Request(base or Project(), merge, answers={PROPOSE: "yes", **keyed})
    return preview(open_uploads([upload("visits", text)]), request)


def proposed(found, name):
    return found.tables[0].report.choices[name].value
