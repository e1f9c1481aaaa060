"""Runs: what was asked, the inputs as they were, and the best found so far."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from sqlalchemy import func, select, update
from sqlalchemy.orm import undefer

from app.model.outcome import Outcome, RunOptions
from app.model.project import Project
from app.store.database import Database
from app.store.documents import Documents
from app.store.errors import NotFoundError
from app.store.projects import StoredProject, live_project
from app.store.runner_lock import RunnerLock
from app.store.tables import RevisionRow, RunRow


class RunStatus(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"

    @property
    def active(self) -> bool:
        return self in (RunStatus.QUEUED, RunStatus.RUNNING)


_UNFINISHED = RunRow.status.in_([status for status in RunStatus if status.active])


@dataclass(frozen=True)
class RunListing:
    id: str
    project_id: str
    number: int
    revision: int
    status: RunStatus
    stop_asked: bool
    options: RunOptions
    cost: float | None
    error: str | None
    started_by: str | None
    created_at: datetime


@dataclass(frozen=True)
class StoredRun(RunListing):
    project: Project
    """As it was when the run began."""
    outcome: Outcome


class Runs:
    def __init__(self, database: Database, documents: Documents) -> None:
        self._database = database
        self._documents = documents

    def create(
        self,
        stored: StoredProject,
        options: RunOptions,
        started_by: str | None,
        after: StoredRun | None = None,
    ) -> StoredRun:
        """With `after`, it has that run's inputs, and goes on from its outcome."""
        inputs, outcome = (after, after.outcome) if after else (stored, Outcome())
        with self._database.writing() as session:
            live_project(session, stored.id, lock=True)
            last = session.scalar(select(func.max(RunRow.number)).where(RunRow.project_id == stored.id))
            row = RunRow(
                project_id=stored.id,
                revision=inputs.revision,
                number=(last or 0) + 1,
                status=RunStatus.QUEUED,
                options=options.model_dump_json(),
                outcome=outcome.model_dump_json(),
                cost=outcome.best.cost if outcome.best else None,
                started_by=started_by,
            )
            session.add(row)
            session.flush()
            return StoredRun(**vars(_listing(row)), project=inputs.project, outcome=outcome)

    def get(self, project_id: str, run_id: str) -> StoredRun:
        with self._database.reading() as session:
            row = session.get(RunRow, run_id, options=[undefer(RunRow.outcome)])
            if row is None or row.project_id != project_id:
                raise NotFoundError("run")
            project = self._documents.read(session.get_one(RevisionRow, (project_id, row.revision)))
            outcome = Outcome.model_validate_json(row.outcome)
            return StoredRun(**vars(_listing(row)), project=project, outcome=outcome)

    def listing(self, project_id: str, most: int | None = None) -> list[RunListing]:
        """Latest first."""
        query = select(RunRow).where(RunRow.project_id == project_id).order_by(RunRow.number.desc())
        with self._database.reading() as session:
            return [_listing(row) for row in session.scalars(query.limit(most))]

    def unfinished(self) -> list[RunListing]:
        """Oldest first."""
        query = select(RunRow).where(_UNFINISHED).order_by(RunRow.created_at)
        with self._database.reading() as session:
            return [_listing(row) for row in session.scalars(query)]

    def save(self, run_id: str, status: RunStatus, outcome: Outcome, error: str | None = None) -> None:
        """A run that has ended never changes."""
        cost = outcome.best.cost if outcome.best else None
        values = {"status": status, "outcome": outcome.model_dump_json(), "cost": cost, "error": error}
        with self._database.writing() as session:
            session.execute(update(RunRow).where(RunRow.id == run_id, _UNFINISHED).values(values))

    def ask_to_stop(self, run_id: str) -> None:
        with self._database.writing() as session:
            session.execute(update(RunRow).where(RunRow.id == run_id, _UNFINISHED).values(stop_asked=True))

    def runner_lock(self) -> RunnerLock:
        return RunnerLock(self._database.url)


def _listing(row: RunRow) -> RunListing:
    return RunListing(
        id=row.id,
        project_id=row.project_id,
        number=row.number,
        revision=row.revision,
        status=RunStatus(row.status),
        stop_asked=row.stop_asked,
        options=RunOptions.model_validate_json(row.options),
        cost=row.cost,
        error=row.error,
        started_by=row.started_by,
        created_at=row.created_at,
    )
