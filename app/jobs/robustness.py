"""Solves a project again under other figures, to see whether another layout would win."""

import threading
from collections.abc import Hashable, Mapping
from dataclasses import dataclass

from cachetools import LRUCache

from app.analysis.better_layouts import Case, find_better_layouts
from app.analysis.sensitivity import Variation
from app.jobs.manager import RunManager
from app.model.errors import InputError
from app.model.outcome import RunOptions
from app.model.parts import Layout
from app.model.project import Project

_searches: LRUCache[tuple[Hashable, Variation], list[Case]] = LRUCache(32)
_lock = threading.Lock()


@dataclass(frozen=True)
class Challenge:
    """`key` tells this layout of this project from any other. `known` are the other layouts to try."""

    key: Hashable
    variation: Variation
    project: Project
    layout: Layout
    known: Mapping[str, Layout]

    def cases(self, manager: RunManager, asked_by: str | None) -> list[Case]:
        """A whole search is remembered, so that a reload neither waits for it nor changes it."""
        with _lock:
            if (cases := _searches.get((self.key, self.variation))) is not None:
                return cases

        def solve(project: Project, seconds: float) -> Layout | None:
            options = RunOptions(seconds=seconds, seed=self.variation.seed)
            try:
                best = manager.solve_now(project, options, asked_by).best
            except InputError:
                return None  # The server is busy with runs. The case then says that it was not solved.
            return best.layout if best else None

        project = self.project
        today = {project.current_label: project.current_layout} if project.current_layout else {}
        cases = find_better_layouts(project, self.layout, {**today, **self.known}, self.variation, solve)
        if all(case.solved for case in cases):
            with _lock:
                _searches[self.key, self.variation] = cases
        return cases
