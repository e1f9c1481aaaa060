"""How long an annealing needs, and how it cools."""

from app.solver.departments.anneal import Climate
from app.solver.departments.site import site_of
from app.solver.problem import Problem
from app.solver.rulebook import rulebook_of

_HOTTEST, WARM, _COLDEST = 0.125, 0.05, 0.037
"""In units of the site's scale. Floors settle near the first, and the order within them near the last."""
_FEW_CLINICS_HEAT = 3.3
_WEIGHT_RISE = 1.2
QUENCH_FROM = 0.95


def short_epoch(problem: Problem) -> float:
    """The least work in which an annealing can settle."""
    return settling_work(problem, rulebook_of(problem).max_moves)


def settling_work(problem: Problem, most_moves: int) -> float:
    movers = min(problem.clinic_count, 2 * most_moves + 2)
    return max(2e6, 2e4 * problem.clinic_count * movers)


def first_heat(problem: Problem) -> float:
    """A few clinics freeze at once, unless they are hotter."""
    return max(_HOTTEST, _FEW_CLINICS_HEAT / problem.clinic_count)


def climate_at(problem: Problem, hottest: float, progress: float) -> Climate:
    """Whole departments move at first, and single rooms more and more. Ever fewer rules may be broken."""
    cooled = min(progress / QUENCH_FROM, 1)
    temperature = site_of(problem).scale * hottest * (_COLDEST / hottest) ** cooled
    weight = 2 * temperature
    if cooled == 1:
        left = max(1 - progress, 0) / (1 - QUENCH_FROM)
        temperature, weight = temperature * (left**2 + 1e-12), 4 * weight
    demands = 1 + int((problem.by_area | (problem.rooms_needed > 1)).sum()) + len(rulebook_of(problem).pairs)
    # A weight holds steady when its demand is broken for about this share of the time.
    broken_share = 0.12 if cooled < 0.8 else min(2 / demands, 0.12)
    return Climate(
        temperature=temperature,
        room_temperature=0.2 * temperature,
        room_share=0.1 + 0.65 * cooled**2,
        least_weight=weight,
        rise=_WEIGHT_RISE,
        fall=_WEIGHT_RISE**-broken_share,
        reweigh_work=1e5,
    )
