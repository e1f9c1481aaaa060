"""Solve from files, storing nothing."""

from typing import Annotated

from fastapi import APIRouter, Form, UploadFile
from pydantic import Field

from app.drawings.building import DrawingFlags, DrawnBuilding
from app.drawings.read import read_drawings
from app.model.outcome import RunOptions
from app.model.overrides import Overrides
from app.model.validation import explained
from app.runs import one_off
from app.web.api.files import FilesForm
from app.web.dependencies import App, CurrentEditor

router = APIRouter(tags=["Solving"])


class SolveForm(RunOptions, Overrides, DrawingFlags, FilesForm):
    """The files, how to read them, and how to solve."""

    building: list[UploadFile] = Field([], description="An IFC, DXF or PDF drawing, or one for each floor.")

    def drawn_building(self) -> DrawnBuilding | None:
        files = [(f.filename or "building", f.file.read()) for f in self.building if f.filename or f.size]
        return read_drawings(files, self.drawing_options()) if files else None


@router.post("/solve")
def solve(
    form: Annotated[SolveForm, Form(media_type="multipart/form-data")], app: App, editor: CurrentEditor
) -> one_off.Result:
    """Answers 422 for bad input, and when no layout keeps the rules."""
    with explained():
        loaded = one_off.load(form.uploads(), dict(form), form.drawn_building())
    outcome = app.manager.solve_now(loaded.project, one_off.pick(RunOptions, dict(form)), editor.author)
    if outcome.best is None:
        raise one_off.why_no_layout(outcome.clash)
    return one_off.result_of(loaded.project, outcome, loaded.warnings)
