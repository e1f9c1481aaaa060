"""The three methods, as series of slices."""

import math
from functools import partial

from app.model.outcome import Ending, Method, RunOptions
from app.runs.solving.findings import Findings
from app.runs.solving.finishing import finish, finishing_work
from app.runs.solving.moves import MoveCurve
from app.runs.solving.proving import Proof, find_bounds
from app.runs.solving.searching import Search
from app.runs.solving.slice_runner import WORK_A_SECOND, SliceRunner
from app.runs.solving.starts import elshafei_start, find_first
from app.runs.trace import method_warnings, trace_steps
from app.solver.elshafei import SLICE_WORK, ElshafeiState, solve_elshafei
from app.solver.exact import can_prove
from app.solver.exact.few_moves import has_few_moves
from app.solver.problem import Placement, Problem

_CURVE_SHARE = 0.35
_FEWER_MOVES_SHARE = 0.02
_SHORT_PROOF = 0.15 * WORK_A_SECOND
_LONG_PROOF = 8 * WORK_A_SECOND
_PROVABLE_UNITS = 40
_TINY_UNITS = 16
_TOO_MANY_SITES = (
    "A full proof is not possible here, because the clinics that are sized by area could take their rooms "
    "in too many ways. The layout is the best that the search found, and the lower bound still holds."
)


class Run:
    def __init__(
        self, problem: Problem, options: RunOptions, slices: SliceRunner, findings: Findings, proof: Proof
    ) -> None:
        self._problem, self._options, self._slices, self._findings = problem, options, slices, findings
        self._free_units = int(
            (problem.room_count if problem.has_by_area else problem.rooms_needed.sum()) - problem.pinned.sum()
        )
        self._has_limit = options.seconds is not None or options.iterations is not None
        self._proof = proof

    def carry_out(self) -> Ending:
        ending = self._follow_elshafei() if self._options.method is Method.ELSHAFEI else self._optimise()
        return "stopped" if self._slices.stopped and ending != "proved" else ending

    def _follow_elshafei(self) -> Ending:
        problem, slices, findings = self._problem, self._slices, self._findings
        state: ElshafeiState | None = None
        with slices.leaving_time_for(finishing_work(problem)):
            while state is None or not (state.finished or slices.is_over):
                work = math.ceil(slices.slice_share() * SLICE_WORK)
                job = partial(solve_elshafei, problem, self._options.patience, work, state)
                if (advanced := slices.run(job, needed=state is None)) is None:
                    break
                slices.count(work)
                if findings.offer(advanced.best) and (state is None or state.best is None):
                    find_bounds(problem, slices, findings)
                state = advanced
                findings.note(iterations=state.swaps)
                findings.enter("searching")
        if state is None:
            return "limit"
        findings.note(trace=trace_steps(findings.project, state))
        findings.warn(*method_warnings(findings.project, state))
        return "finished" if state.finished else "limit"

    def _optimise(self) -> Ending:
        problem, slices, findings = self._problem, self._slices, self._findings
        resumed = findings.placement
        first = find_first(problem, slices, findings)
        if findings.placement is None:
            return "proved" if first.impossible else "limit"
        current = findings.judge(problem.current) if first.placement == problem.current else None
        find_bounds(problem, slices, findings)
        with slices.leaving_time_for(finishing_work(problem)):
            found = [
                first.placement,
                resumed,
                elshafei_start(problem, self._options.patience, slices, findings),
            ]
            starts = [start for start in dict.fromkeys(found) if start is not None]
            search = Search(problem, slices, findings, starts)
            ending, curve = self._search_then_count_moves(search, starts)
        finish(problem, slices, findings, search.variety, current)
        if curve is not None:
            findings.note(move_curve=curve.points())
        return ending

    def _search_then_count_moves(
        self, search: Search, starts: list[Placement]
    ) -> tuple[Ending, MoveCurve | None]:
        improve = self._prove if self._options.method is Method.EXACT else self._search
        if not any(self._problem.current):
            return improve(search), None
        with self._slices.keeping_back(_CURVE_SHARE if self._options.move_curve else _FEWER_MOVES_SHARE):
            ending = improve(search)
        if self._slices.stopped:
            return ending, None
        curve = MoveCurve(self._problem, self._slices, self._findings, starts)
        if not self._options.move_curve:
            curve.shorten()
            return ending, None
        if self._has_limit:
            curve.draw(use_all=ending == "limit")
        else:
            curve.draw_in_full()
        return ending, curve

    def _search(self, search: Search) -> Ending:
        while not self._slices.is_over:
            search.run_epoch()
            if search.confirmations >= 2:
                self._proof.run(self._proof_work(search))
            has_converged = self._has_converged(search)
            # Unless a check will do it behind the layout, see through a proof that may soon end.
            if has_converged and not self._options.check_seconds and self._proof.is_promising:
                self._proof.run(_LONG_PROOF)
            if self._proof.finished or self._findings.meets_bound():
                self._findings.note(proven_optimal=True)
                return "proved"
            if has_converged:
                return "converged"
        return "limit"

    def _proof_work(self, search: Search) -> float:
        """In all. Once the search has long settled, time that a planner gave is better spent on a proof."""
        is_settled = self._has_limit and search.confirmations >= 4
        if has_few_moves(self._problem):
            return math.inf if is_settled and not self._options.check_seconds else _SHORT_PROOF
        if min(self._free_units, 6 * (self._problem.max_moves or self._free_units)) > _PROVABLE_UNITS:
            return 0.0
        return max(_SHORT_PROOF, search.next_epoch if is_settled else 0.0)

    def _has_converged(self, search: Search) -> bool:
        if self._has_limit:
            return self._free_units <= _TINY_UNITS and search.epochs >= 7 and search.confirmations >= 6
        return search.epochs >= 3 and search.confirmations >= 3

    def _prove(self, search: Search) -> Ending:
        """A good layout first: it is the answer if the proof is cut short, and it shortens the proof."""
        if not can_prove(self._problem):
            self._findings.warn(_TOO_MANY_SITES)
        with self._slices.keeping_back(0.8):
            while search.confirmations < 2 and not self._slices.is_over:
                search.run_epoch()
        self._proof.run()
        # Time is left over if there was no proof to try.
        return "proved" if self._proof.finished else self._search(search)
