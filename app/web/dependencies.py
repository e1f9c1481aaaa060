"""What routes ask for. Every route reaches a project through these, so access is checked in one place."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, cast
from urllib.parse import urlsplit

from fastapi import Depends, Header, Path, Query, Request
from fastapi.responses import RedirectResponse

from app.model.edits import copy_of
from app.model.errors import InputError
from app.model.project import Project
from app.store.credentials import Account, Caller
from app.store.errors import ConflictError
from app.store.projects import Change, Editor, ProjectListing, Projects, StoredProject
from app.store.runs import StoredRun
from app.store.sharing import Membership, Role, give_to_author
from app.web.responses.errors import RefusedError
from app.web.services import Services

ID_PATTERN = "^[0-9a-zA-Z]{1,32}$"
Id = Annotated[str, Path(pattern=ID_PATTERN)]


async def _services(request: Request) -> Services:
    return cast(Services, request.app.state.services)


App = Annotated[Services, Depends(_services)]


async def _caller(request: Request, app: App) -> Caller | None:
    # The gate has turned strangers away. Should it ever miss one, this fails rather than let them in.
    return cast(Caller, request.state.caller) if app.sign_in else None


_AnyCaller = Annotated[Caller | None, Depends(_caller)]
"""None when sign-in is off, and the one planner owns everything."""


async def _signed_in(caller: _AnyCaller) -> Caller:
    if caller is None:
        raise RefusedError(404, "Sign-in is off, so there are no accounts.", "Start Wardwalk with --sign-in.")
    return caller


SignedIn = Annotated[Caller, Depends(_signed_in)]


async def _administrator(caller: SignedIn) -> Account:
    if not caller.account.is_admin:
        raise RefusedError(403, "Only an administrator can manage people.", "Ask one to do it.")
    return caller.account


Administrator = Annotated[Account, Depends(_administrator)]


async def _editor(
    caller: _AnyCaller,
    x_revision: Annotated[
        int | None,
        Header(ge=1, lt=2**31, description="The revision last seen. An edit over a later change gets 409."),
    ] = None,
) -> Editor:
    if caller is None:
        return Editor(None, x_revision)
    return Editor(caller.account.username, x_revision, caller.account.id)


CurrentEditor = Annotated[Editor, Depends(_editor)]


@dataclass(frozen=True)
class VisibleProject(ProjectListing):
    can_edit: bool
    is_owner: bool
    owner: str | None


def _visible_projects(app: App, caller: _AnyCaller) -> list[VisibleProject]:
    projects = app.projects.listing()
    if caller:
        held = app.sharing.memberships(caller.account)
    else:
        held = {project.id: Membership(Role.OWNER, None) for project in projects}
    return [
        VisibleProject(
            **vars(project), can_edit=mine.role.can_edit, is_owner=mine.role is Role.OWNER, owner=mine.owner
        )
        for project in projects
        if (mine := held.get(project.id)) and (mine.role is Role.OWNER or project.deleted_at is None)
    ]


VisibleProjects = Annotated[list[VisibleProject], Depends(_visible_projects)]
"""The caller's own projects, deleted ones too, and those shared with them."""


def _role(project_id: Id, app: App, caller: _AnyCaller) -> Role:
    return app.sharing.role(project_id, caller.account) if caller else Role.OWNER


_CurrentRole = Annotated[Role, Depends(_role)]


async def _owned_project_id(project_id: Id, role: _CurrentRole) -> str:
    if role is not Role.OWNER:
        raise RefusedError(403, "Only the project's owner can do that.", "Ask them to do it.")
    return project_id


OwnedProjectId = Annotated[str, Depends(_owned_project_id)]
"""For deleting, undeleting and sharing, so the project may be a deleted one."""


def _current_project(project_id: Id, role: _CurrentRole, app: App, request: Request) -> StoredProject:
    stored = request.state.stored = app.projects.get(project_id)
    request.state.period = stored.project.period
    request.state.can_edit = role.can_edit
    request.state.can_share = app.sign_in and role is Role.OWNER
    return stored


CurrentProject = Annotated[StoredProject, Depends(_current_project)]
"""For reading. A route that changes the project or its runs asks for `EditableProject` or `Edit`."""


async def _editable_project(stored: CurrentProject, role: _CurrentRole) -> StoredProject:
    if not role.can_edit:
        raise RefusedError(
            403, "You can view this project, but not change it.", "Ask its owner to let you edit."
        )
    return stored


EditableProject = Annotated[StoredProject, Depends(_editable_project)]


def _current_run(run_id: Id, stored: CurrentProject, app: App, request: Request) -> StoredRun:
    run = app.runs.get(stored.id, run_id)
    request.state.period = run.project.period  # Its pages show its own inputs, which may be older.
    return run


CurrentRun = Annotated[StoredRun, Depends(_current_run)]


@dataclass(frozen=True)
class ProjectEditing:
    projects: Projects
    stored: StoredProject
    editor: Editor

    def __call__(self, summary: str, change: Change, pictures: Iterable[bytes] = ()) -> StoredProject:
        try:
            return self.projects.edit(self.stored.id, summary, change, self.editor, pictures)
        except InputError as error:
            if type(error) is not InputError or self.editor.seen_revision in (None, self.stored.revision):
                raise
            # The name may have been right until it was changed elsewhere.
            cure = f"{error.cure} The project was changed in another tab or by someone else: reload it."
            raise ConflictError(error.place, error.cause, cure) from error

    def undo(self) -> StoredProject:
        return self.projects.undo(self.stored.id, self.editor)


async def _editing(stored: EditableProject, app: App, editor: CurrentEditor) -> ProjectEditing:
    return ProjectEditing(app.projects, stored, editor)


Edit = Annotated[ProjectEditing, Depends(_editing)]


@dataclass(frozen=True)
class ProjectCreation:
    projects: Projects
    editor: Editor

    def __call__(self, summary: str, project: Project, pictures: Iterable[bytes] = ()) -> StoredProject:
        own = partial(give_to_author, author=self.editor.author)
        return self.projects.create(project, summary, self.editor, pictures, also=own)

    def duplicate(self, stored: StoredProject) -> StoredProject:
        pictures = self.projects.pictures(stored.id, stored.project).values()
        return self(f"Copied from {stored.project.name}", copy_of(stored.project), pictures)


async def _creation(app: App, editor: CurrentEditor) -> ProjectCreation:
    return ProjectCreation(app.projects, editor)


Create = Annotated[ProjectCreation, Depends(_creation)]


def local_path(address: str) -> str:
    """The path and query of an address that the client gave, so that it cannot lead to another site."""
    try:
        page = urlsplit(address)
    except ValueError:
        return "/"
    path = "/" + page.path.lstrip("/\\")
    return f"{path}?{page.query}" if page.query else path


async def _back(request: Request) -> RedirectResponse:
    page = request.headers.get("HX-Current-URL") or request.headers.get("Referer") or "/"
    return RedirectResponse(local_path(page), status_code=303)


Back = Annotated[RedirectResponse, Depends(_back)]
"""The answer to an edit: the page that it came from, drawn afresh."""

RevisionNumber = Annotated[int, Path(ge=1, lt=2**31)]
Before = Annotated[int | None, Query(ge=1, lt=2**31, description="Only revisions with a lower number.")]
