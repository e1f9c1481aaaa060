"""One run, from project to outcome. The pages, the API and the command line all come through here."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext

from app.model import readiness
from app.model.outcome import Method, Outcome, RunOptions
from app.model.project import Project
from app.runs.clash import find_clash
from app.runs.problem import build_problem
from app.runs.solving.checking import check, is_within_reach
from app.runs.solving.compiling import core_count as core_count
from app.runs.solving.findings import Findings
from app.runs.solving.first_answer import find_first_answer, prove_without_kernels
from app.runs.solving.methods import Run
from app.runs.solving.proving import Proof
from app.runs.solving.slice_runner import SliceRunner
from app.runs.solving.warmup import ALL_KERNELS, are_loaded, kernels_needed, load_from_disk, wait_for_kernels
from app.solver.problem import Problem
from app.solver.search.effort import iteration_work

CHECK_SECONDS = 120.0
"""For a check that a planner asks for."""
BACKGROUND_CHECK_SECONDS = 30.0
"""For the check that goes on behind a layout on the pages."""

_EXACT_SECONDS = 60.0
_LEAST_CLASH_SECONDS = 0.1
_MOST_CLASH_SECONDS = 5.0


def warm_up() -> None:
    """Compile every kernel, or load it from disk. Any thread may call this, any number of times."""
    wait_for_kernels(ALL_KERNELS)


def is_warm() -> bool:
    return are_loaded(ALL_KERNELS)


def solve(
    project: Project,
    options: RunOptions,
    executor: Executor | None = None,
    *,
    report: Callable[[Outcome], None] = lambda outcome: None,
    should_stop: Callable[[], bool] = lambda: False,
    resume: Outcome | None = None,
) -> Outcome:
    """`report` gets the outcome so far between slices. `resume` goes on from one, in the time it left."""
    problem, threads = build_problem(project), options.threads or core_count()
    earlier = resume or Outcome()
    with _own_pool(threads) if executor is None else nullcontext(executor) as pool:
        # A resumed run draws other seeds, or it would search the same ground again.
        slices = SliceRunner(pool, threads, options.seed + (earlier.iterations << 32), should_stop)
        findings = Findings(project, slices, report, earlier)
        findings.warn(*readiness.warnings(project))
        if not load_from_disk(kernels := kernels_needed(problem, options.method)):
            findings.note(phase="checking" if earlier.is_checking else "compiling")
            findings.publish(now=True)
            if _wants_first_answer(options, earlier):
                find_first_answer(problem, findings, options.seed, should_stop)
                # A server is compiling already, and its pages need the full search for the other options.
                is_one_off = executor is None and not options.move_curve
                if is_one_off and prove_without_kernels(problem, findings, should_stop):
                    findings.note(phase="done", ending="proved", proven_optimal=True)
                    return findings.so_far()
            if not wait_for_kernels(kernels, should_stop):
                return findings.outcome.model_copy(update={"phase": "done", "ending": "stopped"})
            findings.start_searching()
        proof = Proof(problem, slices, findings)
        if earlier.is_checking and findings.placement is not None:
            findings.note(ending=earlier.ending)
            check(proof, slices, findings, options.check_seconds, earlier)
        else:
            iterations = math.inf if options.iterations is None else options.iterations - earlier.iterations
            work = iterations * iteration_work(problem) / threads
            slices.start(time_limit(problem, options), work, earlier.seconds)
            findings.note(ending=Run(problem, options, slices, findings, proof).carry_out())
            if _is_worth_checking(problem, options, findings.outcome):
                check(proof, slices, findings, options.check_seconds, findings.so_far())
    if findings.outcome.best is None:
        seconds = min(max(slices.seconds_left, _LEAST_CLASH_SECONDS), _MOST_CLASH_SECONDS)
        findings.note(clash=find_clash(project, seconds, should_stop))
    findings.note(phase="done")
    return findings.so_far()


def _wants_first_answer(options: RunOptions, earlier: Outcome) -> bool:
    """A repeatable run must not depend on what is on disk, and the 1977 method has its own layout."""
    return options.iterations is None and options.method is not Method.ELSHAFEI and earlier.best is None


def _is_worth_checking(problem: Problem, options: RunOptions, outcome: Outcome) -> bool:
    """The 1977 method is asked for its own layout, which a check might replace."""
    is_open = outcome.best is not None and outcome.ending not in ("proved", "stopped")
    is_wanted = options.check_seconds > 0 and options.method is not Method.ELSHAFEI
    return is_open and is_wanted and is_within_reach(problem)


def can_be_checked(project: Project) -> bool:
    return is_within_reach(build_problem(project))


@contextmanager
def _own_pool(threads: int) -> Iterator[Executor]:
    pool = ThreadPoolExecutor(threads, thread_name_prefix="slice")
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)  # A slice that was given up must not delay the answer.


def time_limit(problem: Problem, options: RunOptions) -> float:
    if options.seconds is not None:
        return options.seconds
    if options.iterations is not None:
        return math.inf
    if options.method is Method.AUTO:
        return min(max(problem.room_count / 10, 2.0), 30.0)
    return _EXACT_SECONDS
