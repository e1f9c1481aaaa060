"""A drawing that awaits review: read in the background, and corrected on a draft of the project."""

import logging
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from app.drawings.building import DrawingOptions, DrawnBuilding
from app.drawings.into_project import Placed, into_project
from app.drawings.joining import renamed
from app.drawings.kinds import DrawingKind, drawing_kind
from app.drawings.naming import UniqueNames
from app.drawings.read import read_drawings
from app.drawings.revised_floors import floor_names_in
from app.drawings.stacks import link_drawn_stacks
from app.files.load import Upload
from app.files.staged import Owner, Staged, staged_uploads
from app.model.building.spaces import shapes_of, take_in, waiting_spaces
from app.model.errors import InputError
from app.model.project import Project
from app.model.validation import explained
from app.store.projects import Change

_READINGS_KEPT = 4
_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Step:
    """What the planner has settled so far. Undo goes back to the step before."""

    summary: str
    options: DrawingOptions
    building: DrawnBuilding
    floors: Mapping[str, str] = field(default_factory=dict)
    """A floor of the drawing → the project's, or "" to leave it out. One that is absent is matched."""
    departments: bool | None = None
    corrections: tuple[Change, ...] = ()


class _SupersededError(Exception):
    pass


@dataclass(eq=False)
class Review(Staged):
    files: Sequence[Upload]
    dropped_on: str = ""
    then: Callable[[str], str] | None = None
    steps: list[Step] = field(default_factory=list)
    wanted: DrawingOptions | None = None
    """The options that it is being read with now."""
    tried: DrawingOptions = field(default_factory=DrawingOptions)
    progress: str = ""
    fault: InputError | None = None
    _draft: tuple[Project, Step, Placed] | None = None
    _lock: threading.Lock = field(default_factory=threading.Lock)

    @property
    def size(self) -> int:
        return sum(len(file.data) for file in self.files)

    def rest(self) -> None:
        self._draft = None

    @property
    def address(self) -> str:
        project = f"/projects/{self.owner.project_id}" if self.owner.project_id else ""
        return f"{project}/drawings/{self.token}"

    @property
    def kinds(self) -> set[DrawingKind | None]:
        return {drawing_kind(file.name, file.data) for file in self.files}

    @property
    def can_be_traced(self) -> bool:
        return self.kinds <= {DrawingKind.PICTURE, DrawingKind.PDF}

    @property
    def step(self) -> Step:
        if not self.steps:
            raise InputError("Drawing", "It has not been read.", "Wait for that, or choose another file.")
        return self.steps[-1]

    @property
    def options(self) -> DrawingOptions:
        return self.wanted or (self.step.options if self.steps else self.tried)

    def read(self, summary: str, **changes: Any) -> None:
        """With changed options. A reading that is under way gives way to this one."""
        with explained("Drawing"):
            options = self.wanted = self.tried = self.options.replace(**changes)
        self.progress, self.fault = "Waiting for its turn", None
        threading.Thread(target=self._read, args=(summary, options), daemon=True).start()

    def stop(self) -> None:
        self.wanted = None

    def choose(self, base: Project, summary: str, **choices: Any) -> None:
        step = replace(self.step, summary=summary, **choices)
        self._draft = base, step, self._placed(base, step)
        self.steps.append(step)

    def correct(self, base: Project, summary: str, change: Change) -> Project:
        if self.wanted:
            raise InputError("Drawing", "It is being read again.", "Make this change once that is done.")
        placed = self.draft(base)
        with explained():
            project = _corrected(placed.project, change, base)
        self.steps.append(replace(self.step, summary=summary, corrections=(*self.step.corrections, change)))
        self._draft = base, self.step, replace(placed, project=project)
        return project

    def undo(self) -> None:
        if not self.wanted and len(self.steps) > 1:
            self.steps.pop()
        self.wanted = self.fault = None

    def draft(self, base: Project) -> Placed:
        """The project as it would be after Accept."""
        step, draft = self.step, self._draft
        if draft is None or draft[1] is not step or draft[0] != base:
            draft = self._draft = base, step, self._placed(base, step)
        return draft[2]

    def floors_taken(self, base: Project, step: Step) -> dict[str, str]:
        names = floor_names_in(base, step.building.floors)
        known = {floor.name: floor for floor in base.floors}
        if len(names) == 1 and self.dropped_on in known and not known.keys() & names.values():
            (drawn,), shapes = step.building.floors, known[self.dropped_on].shapes
            numbers = {space.name for space in shapes_of(drawn).spaces}
            if not shapes or 2 * sum(space.name in numbers for space in shapes.spaces) > len(numbers):
                names[drawn.name] = self.dropped_on
        return {name: step.floors.get(name, matched) for name, matched in names.items()}

    def takes_departments(self, base: Project, step: Step) -> bool:
        """Unasked, the file never overrules a layout that the planner has entered."""
        unasked = not any(clinic.current_rooms for clinic in base.clinics)
        return unasked if step.departments is None else step.departments

    def _placed(self, base: Project, step: Step) -> Placed:
        taken = self.floors_taken(base, step)
        targets = [name for name in taken.values() if name]
        if not targets or len(set(targets)) < len(targets):
            cause = "Two would go on the same floor." if targets else "All are left out."
            raise InputError("Floors", cause, "Take one or more, each on a floor of its own.")
        spare = UniqueNames(targets)
        names = {drawn: target or spare.claim(drawn) for drawn, target in taken.items()}
        with explained("Drawing"):
            building = renamed(step.building, names, UniqueNames())
            placed = into_project(base, building, targets, self.takes_departments(base, step))
        project = link_drawn_stacks(placed.project)[0]
        for change in step.corrections:
            with suppress(InputError):  # It was made on a floor that is now left out.
                project = _corrected(project, change, base)
        return replace(placed, project=project)

    def _read(self, summary: str, options: DrawingOptions) -> None:
        def report(words: str) -> None:
            if self.wanted is not options:
                raise _SupersededError
            self.progress = words

        outcome: DrawnBuilding | InputError
        try:
            with self._lock:
                report("Starting")
                outcome = read_drawings([(file.name, file.data) for file in self.files], options, report)
        except _SupersededError:
            return
        except InputError as error:
            outcome = error
        except Exception:
            _log.exception("Reading a drawing failed")
            outcome = InputError("", "Wardwalk failed to read it.", "Tell whoever runs Wardwalk.")
        if self.wanted is options:
            self._finish(summary, options, outcome)
            self.wanted = None

    def _finish(self, summary: str, options: DrawingOptions, outcome: DrawnBuilding | InputError) -> None:
        if isinstance(outcome, InputError):
            self.fault = outcome
        elif not self.steps:
            self.steps.append(Step(summary, options, outcome))
        else:
            # Spaces may now lie elsewhere or have other names, so corrections start afresh.
            new = replace(self.step, summary=summary, options=options, building=outcome, corrections=())
            if [floor.name for floor in outcome.floors] != [
                floor.name for floor in self.step.building.floors
            ]:
                new = replace(new, floors={})
            kept = list(dict.fromkeys(id(step.building) for step in self.steps))[1 - _READINGS_KEPT :]
            self.steps = [*(step for step in self.steps if id(step.building) in kept), new]


def _corrected(project: Project, change: Change, base: Project) -> Project:
    """Rooms that were over the limit come in as soon as there is space for them."""
    corrected = change(project)
    return take_in(corrected) if len(waiting_spaces(project)) > len(waiting_spaces(base)) else corrected


def is_drawing(upload: Upload) -> bool:
    return drawing_kind(upload.name, upload.data) is not None


def start_review(
    owner: Owner, uploads: Sequence[Upload], then: Callable[[str], str] | None = None, floor: str = ""
) -> str:
    """The address of the review. After Accept, `then` takes the project's id and says where to go."""
    if not uploads:
        raise InputError("Drawing", "No file was given.", "Choose an IFC, DXF or PDF file, or a picture.")
    review = staged_uploads.hold(Review(owner, uploads, floor, then))
    if review.kinds != {DrawingKind.PICTURE}:
        review.read("Read the drawing")
    return review.address
