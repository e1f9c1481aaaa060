"""Import tables into a new or an existing project, and download projects and results."""

from typing import Annotated, Literal

from fastapi import APIRouter, Form, UploadFile
from pydantic import BaseModel, Field

from app.files.open.sources import Upload, open_uploads
from app.files.options import ImportOptions
from app.files.preview import Preview, preview
from app.files.request import Request
from app.model.project import Project
from app.model.wording import listed
from app.web import downloads
from app.web.api.projects import ProjectBody
from app.web.dependencies import Create, Edit, EditableProject

router = APIRouter(tags=["Files"])
router.include_router(downloads.router)


class FilesForm(ImportOptions):
    """A file name such as `book.xlsx:Sheet` picks a sheet."""

    file: UploadFile | None = Field(None, description="A whole project: workbook, JSON or QAPLIB .dat.")
    clinics: UploadFile | None = None
    rooms: UploadFile | None = None
    flows: UploadFile | None = None
    distances: UploadFile | None = None
    rules: UploadFile | None = None
    visits: UploadFile | None = None
    kinds: UploadFile | None = None

    def uploads(self) -> list[Upload]:
        uploads = []
        for field in ("file", "clinics", "rooms", "flows", "distances", "rules", "visits", "kinds"):
            if (sent := getattr(self, field)) and (sent.filename or sent.size):
                name, sheet = _name_and_sheet(sent.filename or field)
                uploads.append(Upload(name, sent.file.read(), None if field == "file" else field, sheet))
        return uploads


def _name_and_sheet(filename: str) -> tuple[str, str | None]:
    name, _, sheet = filename.rpartition(":")
    return (name, sheet) if name.lower().endswith((".xlsx", ".xlsm", ".xls", ".ods")) else (filename, None)


class ImportForm(FilesForm):
    mode: Literal["replace", "merge"] = Field(
        "replace", description="Merging keeps what the files do not mention."
    )


class Imported(ProjectBody):
    warnings: list[str]


def _answer(body: BaseModel, reading: Preview) -> Imported:
    return Imported(**dict(body), warnings=list(reading.warnings))


@router.post("/import", status_code=201)
def import_new_project(
    form: Annotated[FilesForm, Form(media_type="multipart/form-data")], create: Create
) -> Imported:
    """Answers 422 for a file that is bad or ambiguous."""
    uploads = form.uploads()
    reading, files = (
        preview(open_uploads(uploads), Request(options=form)),
        [upload.name for upload in uploads],
    )
    stored = create(f"Imported {listed(files, 3)}", reading.as_new_project(files), reading.pictures.values())
    return _answer(ProjectBody.of(stored), reading)


@router.post("/projects/{project_id}/import")
def import_into_project(
    form: Annotated[ImportForm, Form(media_type="multipart/form-data")], stored: EditableProject, edit: Edit
) -> Imported:
    """One edit, which undo takes back. The project keeps its name."""
    sources = open_uploads(form.uploads())

    def read(project: Project) -> Preview:
        return preview(sources, Request(project, form.mode == "merge", form))

    def imported(project: Project) -> Project:
        return (reading if project is stored.project else read(project)).accepted().replace(name=project.name)

    reading = read(stored.project)
    summary = f"Imported {listed((source.upload.name for source in sources), 3)}"
    return _answer(ProjectBody.of(edit(summary, imported, reading.pictures.values())), reading)
