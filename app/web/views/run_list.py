"""Which of a project's runs still answer it as it is today."""

from collections.abc import Iterable

from app.model.outcome import RunOptions
from app.runs.solve import BACKGROUND_CHECK_SECONDS
from app.store.projects import StoredProject
from app.store.runs import RunListing, Runs
from app.web.views.proposal import is_out_of_date


def revisions_up_to_date(stored: StoredProject, runs: Runs, listed: Iterable[RunListing]) -> set[int]:
    """Reading a revision is slow, so all before the latest one with other inputs count as out of date."""
    revisions = {stored.revision}
    for run in sorted(listed, key=lambda run: -run.revision):
        if run.revision not in revisions and is_out_of_date(stored, runs.get(stored.id, run.id)):
            break
        revisions.add(run.revision)
    return revisions


def page_run_options(**chosen: object) -> RunOptions:
    """The pages always ask for the move curve, and let the proof go on behind the layout."""
    return RunOptions(move_curve=True, check_seconds=BACKGROUND_CHECK_SECONDS).replace(**chosen)
