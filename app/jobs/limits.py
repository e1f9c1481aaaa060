"""The caps on how long runs take, and on how many there are."""

from dataclasses import dataclass

from app.model.errors import InputError
from app.model.outcome import RunOptions
from app.model.project import Project
from app.model.wording import count

WAITED_FOR_SECONDS = 600
"""The cap on a solve whose caller waits for the answer, and on its time in the queue."""

QUICK_SECONDS = 10
"""A waited-for solve with at most this limit has a queue of its own, so no page waits for a long run."""

WAITED_FOR_AT_ONCE = 16
"""Each such caller holds one of the web server's 40 threads."""


class TooManyRunsError(InputError):
    pass


@dataclass(frozen=True)
class RunLimits:
    seconds: float
    at_once: int
    per_user: int


def quick_options(project: Project) -> RunOptions:
    """For a solve that a page waits for."""
    return RunOptions(seconds=min(max(len(project.clinic_rooms) / 25, 2), QUICK_SECONDS))


def check_seconds(options: RunOptions, most: float) -> None:
    if options.seconds is not None and options.seconds > most:
        cause = f"This server allows at most {count(most, 'second')} for this kind of run."
        raise InputError("Time limit", cause, "Ask for less time.")


def check_number(unfinished: int, most: int) -> None:
    if unfinished >= most:
        cause = f"You have {count(unfinished, 'run')} going or waiting, which is the most allowed."
        raise TooManyRunsError("Not started", cause, "Wait for one to finish, or stop one.")


def server_busy() -> TooManyRunsError:
    return TooManyRunsError("Not started", "The server is busy with other solves.", "Try again in a minute.")
