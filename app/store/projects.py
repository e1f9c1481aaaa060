"""Projects and their history. Every edit is one transaction that adds one revision."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from app.model.changes import changed_parts
from app.model.errors import InputError
from app.model.project import Project
from app.model.validation import explained
from app.model.wording import listed
from app.store.database import Database
from app.store.documents import Document, Documents
from app.store.errors import ConflictError, NotFoundError
from app.store.tables import PictureRow, ProjectRow, RevisionRow, RunRow, now

Change = Callable[[Project], Project]


@dataclass(frozen=True)
class ProjectListing:
    id: str
    name: str
    clinic_count: int
    room_count: int
    updated_at: datetime
    deleted_at: datetime | None


@dataclass(frozen=True)
class StoredProject:
    id: str
    revision: int
    project: Project
    last_edit: str
    can_undo: bool


@dataclass(frozen=True)
class Revision:
    number: int
    summary: str
    author: str | None
    created_at: datetime


@dataclass(frozen=True)
class Editor:
    """Who edits, and the revision that they were looking at. With none, the edit is not checked."""

    author: str | None = None
    seen_revision: int | None = None
    account_id: str | None = None
    """Unlike a username, it is never used again for someone else."""


class Projects:
    def __init__(self, database: Database, documents: Documents) -> None:
        self._database = database
        self._documents = documents

    def listing(self) -> list[ProjectListing]:
        """Latest first, deleted ones too."""
        with self._database.reading() as session:
            rows = session.scalars(select(ProjectRow).order_by(ProjectRow.updated_at.desc()))
            return [
                ProjectListing(r.id, r.name, r.clinic_count, r.room_count, r.updated_at, r.deleted_at)
                for r in rows
            ]

    def get(self, project_id: str) -> StoredProject:
        with self._database.reading() as session:
            row = live_project(session, project_id)
            return self._stored(session.get_one(RevisionRow, (row.id, row.revision)))

    def create(
        self,
        project: Project,
        summary: str,
        editor: Editor,
        pictures: Iterable[bytes] = (),
        also: Callable[[Session, str], None] | None = None,
    ) -> StoredProject:
        """`also` gets the session and the new project's id, to write more in the same transaction."""
        document = self._documents.encode(project)
        with self._database.writing() as session:
            row = ProjectRow(revision=0)
            _describe(row, project)
            session.add(row)
            session.flush()
            if also:
                also(session, row.id)
            _add_pictures(session, row.id, pictures)
            return self._append(session, row, document, summary, editor, undo_to=None)

    def edit(
        self, project_id: str, summary: str, change: Change, editor: Editor, pictures: Iterable[bytes] = ()
    ) -> StoredProject:
        """Apply `change` to the latest revision, unless that would overwrite what the editor has not seen.

        The slow part comes before the lock, so that other projects need not wait for it. If another
        edit lands meanwhile, `change` is called again.
        """
        before = self.get(project_id)
        document = self._changed(before, change)
        with self._database.writing() as session:
            row = live_project(session, project_id, lock=True)
            latest = self._stored(session.get_one(RevisionRow, (row.id, row.revision)))
            if latest.project is not before.project:
                document = self._changed(latest, change)
            _add_pictures(session, row.id, pictures)
            if document is None:
                return latest
            self._refuse_overwrite(session, latest, document.project, editor)
            return self._append(session, row, document, summary, editor, undo_to=row.revision)

    def undo(self, project_id: str, editor: Editor) -> StoredProject:
        """Take back the last edit that still stands. Repeating it goes further back."""
        with self._database.writing() as session:
            row = _as_seen(session, project_id, editor, "Undo")
            undo_to = session.get_one(RevisionRow, (row.id, row.revision)).undo_to
            earlier = session.get(RevisionRow, (row.id, undo_to)) if undo_to else None
            if earlier is None:
                raise InputError(
                    "Undo", "There is nothing more to undo.", "Older versions are under History."
                )
            summary = f"Undone, back to: {earlier.summary.removeprefix('Undone, back to: ')}"
            return self._append(session, row, self._document(earlier), summary, editor, earlier.undo_to)

    def history(self, project_id: str, before: int | None = None, most: int = 100) -> list[Revision]:
        """The revisions that are kept, latest first."""
        with self._database.reading() as session:
            row = live_project(session, project_id)
            end = row.revision + 1 if before is None else before
            query = select(RevisionRow).where(RevisionRow.project_id == row.id, RevisionRow.number < end)
            rows = session.scalars(query.order_by(RevisionRow.number.desc()).limit(most))
            return [Revision(r.number, r.summary, r.author, r.created_at) for r in rows]

    def as_at(self, project_id: str, revision: int) -> Project:
        with self._database.reading() as session:
            return self._documents.read(_kept(session, live_project(session, project_id), revision))

    def restore(self, project_id: str, revision: int, editor: Editor) -> StoredProject:
        """Make an earlier revision the latest. That is an edit like any other, so it can be undone."""
        with self._database.writing() as session:
            row = _as_seen(session, project_id, editor, "Restore")
            document = self._document(_kept(session, row, revision))
            return self._append(session, row, document, f"Restored version {revision}", editor, row.revision)

    def set_deleted(self, project_id: str, deleted: bool) -> None:
        with self._database.writing() as session:
            if (row := session.get(ProjectRow, project_id, with_for_update=True)) is None:
                raise NotFoundError("project")
            row.deleted_at = now() if deleted else None
            if deleted:
                session.execute(update(RunRow).where(RunRow.project_id == row.id).values(stop_asked=True))

    def picture(self, project_id: str, digest: str) -> bytes:
        with self._database.reading() as session:
            if (row := session.get(PictureRow, (project_id, digest))) is None:
                raise NotFoundError("picture")
            return row.data

    def pictures(self, project_id: str, project: Project) -> dict[str, bytes]:
        """The images that this version of the project shows, by digest."""
        digests = {floor.picture.digest for floor in project.floors if floor.picture}
        with self._database.reading() as session:
            wanted = select(PictureRow).where(
                PictureRow.project_id == project_id, PictureRow.digest.in_(digests)
            )
            return {row.digest: row.data for row in session.scalars(wanted)}

    def _stored(self, revision: RevisionRow) -> StoredProject:
        project, can_undo = self._documents.read(revision), revision.undo_to is not None
        return StoredProject(revision.project_id, revision.number, project, revision.summary, can_undo)

    def _document(self, revision: RevisionRow) -> Document:
        return Document(self._documents.read(revision), revision.digest, revision.document)

    def _changed(self, stored: StoredProject, change: Change) -> Document | None:
        with explained():
            project = change(stored.project)
        return None if project == stored.project else self._documents.encode(project)

    def _append(
        self,
        session: Session,
        row: ProjectRow,
        document: Document,
        summary: str,
        editor: Editor,
        undo_to: int | None,
    ) -> StoredProject:
        row.revision += 1
        _describe(row, document.project)
        revision = RevisionRow(
            project_id=row.id,
            number=row.revision,
            undo_to=undo_to,
            summary=_one_line(summary),
            author=editor.author,
            digest=document.digest,
            document=document.data,
        )
        session.add(revision)
        return self._stored(revision)

    def _refuse_overwrite(
        self, session: Session, latest: StoredProject, edited: Project, editor: Editor
    ) -> None:
        if editor.seen_revision in (None, latest.revision):
            return
        what = "the project"
        if seen := session.get(RevisionRow, (latest.id, editor.seen_revision)):
            theirs = changed_parts(self._documents.read(seen), latest.project)
            if not (overlap := theirs & changed_parts(latest.project, edited)):
                return
            what = listed(sorted(overlap), most=3)
        cause = f"Another person or tab changed {what} after this page was opened."
        raise ConflictError("Not saved", cause, "Reload the page to see their change, then make yours again.")


def live_project(session: Session, project_id: str, lock: bool = False) -> ProjectRow:
    row = session.get(ProjectRow, project_id, with_for_update=lock)
    if row is None or row.deleted_at is not None:
        raise NotFoundError("project")
    return row


def _as_seen(session: Session, project_id: str, editor: Editor, place: str) -> ProjectRow:
    row = live_project(session, project_id, lock=True)
    if editor.seen_revision not in (None, row.revision):
        cause = "The project has changed since this page was opened."
        raise ConflictError(place, cause, "Reload the page to see what would be taken back.")
    return row


def _kept(session: Session, row: ProjectRow, number: int) -> RevisionRow:
    if (revision := session.get(RevisionRow, (row.id, number))) is None:
        raise NotFoundError("version")
    return revision


def _one_line(summary: str) -> str:
    """A summary may quote a file's name, which can hold characters that a database refuses."""
    return "".join(character if character.isprintable() else " " for character in summary[:300])


def _describe(row: ProjectRow, project: Project) -> None:
    row.name, row.updated_at = project.name, now()
    row.clinic_count, row.room_count = len(project.clinics), len(project.clinic_rooms)


def _add_pictures(session: Session, project_id: str, pictures: Iterable[bytes]) -> None:
    for data in pictures:
        session.merge(PictureRow(project_id=project_id, digest=hashlib.sha256(data).hexdigest(), data=data))
