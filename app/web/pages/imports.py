"""Import: choose files, check the preview, and only then change the project or make a new one."""

from typing import Annotated, Literal

from fastapi import APIRouter, Depends, File, Form, Request, Response, UploadFile
from fastapi.responses import HTMLResponse

from app.files.load import MAX_UPLOAD_BYTES, Upload
from app.files.options import PROPOSE
from app.files.staged import GONE, Owner, StagedUpload, staged_uploads
from app.files.vocabulary import Kind
from app.model.project import Project
from app.model.readiness import gaps
from app.model.wording import listed
from app.web.dependencies import Create, CurrentEditor, CurrentProject, Edit, EditableProject, Id
from app.web.responses.rendering import Render, Renderer
from app.web.views import import_preview
from app.web.views.building.review import is_drawing, start_review

router = APIRouter()

TableName = Literal["clinics", "rooms", "flows", "distances", "rules", "visits", "ratings", ""]
PASTED = "Pasted table"


def _uploads(
    files: Annotated[list[UploadFile] | None, File()] = None, text: Annotated[str, Form()] = ""
) -> list[Upload]:
    uploads = [
        Upload(file.filename, file.file.read(MAX_UPLOAD_BYTES + 1)) for file in files or () if file.filename
    ]
    return [*uploads, Upload(PASTED, text.encode(errors="replace"))] if text.strip() else uploads


async def _answers(request: Request) -> dict[str, str]:
    form = await request.form()
    return {key[:300]: value[:300] for key, value in form.items() if isinstance(value, str)}


def _in_project(token: Id, stored: EditableProject, editor: CurrentEditor) -> StagedUpload:
    return staged_uploads.get(Owner(editor.account_id, stored.id), token)


def _for_new_project(token: Id, editor: CurrentEditor) -> StagedUpload:
    return staged_uploads.get(Owner(editor.account_id, None), token)


Uploads = Annotated[list[Upload], Depends(_uploads)]
Answers = Annotated[dict[str, str], Depends(_answers)]
InProject = Annotated[StagedUpload, Depends(_in_project)]
ForNewProject = Annotated[StagedUpload, Depends(_for_new_project)]


def _stage(owner: Owner, uploads: list[Upload], hint: Kind | None) -> str:
    """The address to go to. Drawings are reviewed first, and then the tables that came with them."""
    drawings = list(filter(is_drawing, uploads))
    tables = [each for each in uploads if each not in drawings]

    def preview_in(project_id: str | None) -> str:
        staged = staged_uploads.add(Owner(owner.account_id, project_id), tables, hint)
        staged.answer({PROPOSE: "yes"})
        return f"/projects/{project_id}/import/{staged.token}" if project_id else f"/import/{staged.token}"

    if drawings:
        return start_review(owner, drawings, preview_in if tables else None)
    return preview_in(owner.project_id)


def _show(render: Renderer, staged: StagedUpload, before: Project) -> HTMLResponse:
    reading = staged.preview(before)
    lacking = gaps(reading.project) if reading.project and not reading.problems else []
    return render(
        "imports/preview.html",
        staged=staged,
        reading=reading,
        before=before,
        lacking=lacking,
        view=import_preview,
    )


@router.get("/projects/{project_id}/import")
def choose_files(
    _: CurrentProject, render: Render, table: TableName = "", gone: bool = False
) -> HTMLResponse:
    return render("imports/start.html", table=table, gone=gone and GONE)


@router.post("/projects/{project_id}/import")
def upload(
    stored: EditableProject,
    editor: CurrentEditor,
    uploads: Uploads,
    render: Render,
    table: Annotated[TableName, Form()] = "",
) -> Response:
    return render.go_to(_stage(Owner(editor.account_id, stored.id), uploads, Kind(table) if table else None))


@router.get("/projects/{project_id}/import/{token}")
def show_preview(token: Id, stored: CurrentProject, editor: CurrentEditor, render: Render) -> Response:
    if staged := staged_uploads.find(Owner(editor.account_id, stored.id), token):
        return _show(render, staged, stored.project)
    return render.go_to(f"/projects/{stored.id}/import?gone=true")


@router.post("/projects/{project_id}/import/{token}")
def correct_preview(
    stored: EditableProject, staged: InProject, answers: Answers, render: Render
) -> HTMLResponse:
    staged.answer(answers)
    return _show(render, staged, stored.project)


@router.post("/projects/{project_id}/import/{token}/apply")
def apply_import(stored: EditableProject, staged: InProject, edit: Edit, render: Render) -> Response:
    def imported(project: Project) -> Project:
        return staged.preview(project).accepted().replace(name=project.name)

    reading = staged.preview(stored.project)
    saved = edit(f"Imported {listed(staged.files, 3)}", imported, reading.pictures.values())
    staged_uploads.drop(staged.token)
    return render.go_to(f"/projects/{stored.id}/{import_preview.page_after(reading, saved.project)}")


@router.post("/projects/{project_id}/import/{token}/cancel")
def cancel_import(stored: EditableProject, staged: InProject, render: Render) -> Response:
    staged_uploads.drop(staged.token)
    return render.go_to(f"/projects/{stored.id}/import" + (f"?table={staged.hint}" if staged.hint else ""))


@router.post("/import")
def upload_new(editor: CurrentEditor, uploads: Uploads, render: Render) -> Response:
    return render.go_to(_stage(Owner(editor.account_id, None), uploads, None))


@router.get("/import/{token}")
def show_new_preview(staged: ForNewProject, render: Render) -> HTMLResponse:
    return _show(render, staged, Project())


@router.post("/import/{token}")
def correct_new_preview(staged: ForNewProject, answers: Answers, render: Render) -> HTMLResponse:
    staged.answer(answers)
    return _show(render, staged, Project())


@router.post("/import/{token}/apply")
def create_from_import(staged: ForNewProject, create: Create, render: Render) -> Response:
    reading = staged.preview(Project())
    saved = create(
        f"Imported {listed(staged.files, 3)}", reading.as_new_project(staged.files), reading.pictures.values()
    )
    staged_uploads.drop(staged.token)
    return render.go_to(f"/projects/{saved.id}/{import_preview.page_after(reading, saved.project)}")


@router.post("/import/{token}/cancel")
def cancel_new(staged: ForNewProject, render: Render) -> Response:
    staged_uploads.drop(staged.token)
    return render.go_to("/")
