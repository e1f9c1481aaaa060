"""A made-up hospital whose moves do not affect each other, so that its options can be worked by hand.

Every clinic is 100 m from the Desk, and has an empty room 10 m from it. Each trip is to the Desk. A move thus
saves 90 m a trip, and 40 trips save an hour at 1 m/s.
"""

from app.model.evaluate import evaluate
from app.model.outcome import Candidate, Outcome
from app.model.parts import Clinic, FlowKind, Room
from app.model.project import Project


def spokes(trips, price=None, rate=None, **changes):
    numbers = range(1, len(trips) + 1)
    metres = {**{f"Far {n}": 100 for n in numbers}, **{f"Near {n}": 10 for n in numbers}}
    clinics = [Clinic(name=f"C{n}", current_rooms=[f"Far {n}"], move_price=price) for n in numbers]
    return Project(
        clinics=[Clinic(name="Desk", current_rooms=["Hall"]), *clinics],
        rooms=[Room(name=name) for name in ("Hall", *metres)],
        distances={"Hall": metres},
        flows=[FlowKind(trips={f"C{n}": {"Desk": trips[n - 1]} for n in numbers}, cost_per_hour=rate)],
        currency="£",
    ).replace(**changes)


def curve_of(project, fewest=0):
    """As a run would leave it: the first clinic moved, then the first two, and so on."""
    curve = []
    for moves in range(fewest, len(project.clinics)):
        layout = project.current_layout | {f"C{n}": (f"Near {n}",) for n in range(1, moves + 1)}
        scored = evaluate(project, layout)
        curve.append(
            Candidate(layout=layout, cost=scored.cost, score=scored.score, moves=moves, price=scored.price)
        )
    return Outcome(best=curve[-1], move_curve=curve)
