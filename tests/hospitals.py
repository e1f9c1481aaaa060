"""Made-up projects for the solver's tests, their optima by enumeration, and the published problems."""

import random
from functools import cache
from itertools import combinations

import numpy as np

from app.examples import EXAMPLES
from app.model.evaluate import evaluate
from app.model.parts import Clinic, Corridor, Floor, FlowKind, Room, Rule, RuleKind
from app.model.project import Project
from app.model.rules import broken_rules
from app.solver.problem import Problem
from tests.reference import reference_path

RULES = (*(kind.value for kind in RuleKind), "areas", "needs", "closed", "several rooms", "move limit")
FEATURES = (*RULES, "asymmetric", "fractional", "diagonal", "spare", "kinds", "ratings", "move costs")
ROUTES_AND_MONEY = ("step-free", "budget")


def random_features(seed, share=0.35):
    chance = random.Random(f"features {seed}")
    return tuple(feature for feature in FEATURES if chance.random() < share)


@cache
def random_project(seed, features=(), clinics=5):
    """A small two-floor project. Its rules may clash, and its current layout may break them."""
    assert set(features) <= {*FEATURES, *ROUTES_AND_MONEY, "by area"}
    chance = random.Random(f"{seed} {features}")
    sizes = [1] * clinics
    if "several rooms" in features:
        sizes = [*chance.choice([(2, 1), (2, 2), (3,)]), *sizes[3:]]
        chance.shuffle(sizes)
    spare = ("closed" in features) + ("spare" in features)
    rooms = _random_rooms(chance, features, sum(sizes) + spare)
    placed = _random_clinics(chance, features, sizes, rooms)
    names = [clinic.name for clinic in placed]
    weights = {"patients": 1, "beds": 2.5} if "kinds" in features else {"patients": 1}
    rated = combinations(names, 2) if "ratings" in features else ()
    project = Project(
        name=f"Made-up hospital {seed}",
        clinics=placed,
        rooms=rooms,
        floors=[Floor(name="G", level=0), Floor(name="1", level=1)],
        flows=[
            FlowKind(name=kind, weight=weight, trips=_random_pairs(chance, features, names, 0, 0.7))
            for kind, weight in weights.items()
        ],
        ratings={a: {b: chance.choice("AEIOUXXX")} for a, b in rated},
        rating_weight=40,
        distances=_random_pairs(chance, features, [room.name for room in rooms], 2, 1),
        rules=[
            _random_rule(chance, kind, names, rooms)
            for kind in RuleKind
            if kind in features
            for _ in range(chance.choice([1, 1, 2]))
        ],
        next_door=chance.choice([15, 22]),
        max_moves=chance.randrange(len(names)) if "move limit" in features else None,
    )
    for feature, add in [("step-free", _with_beds), ("budget", _with_budget), ("by area", _with_areas)]:
        project = add(chance, features, project) if feature in features else project
    return project


def _with_beds(chance, features, project):
    """Only stairs, and perhaps a lift, join the floors. With asymmetry, the lift may only go up."""
    floors = {room.name: room.floor for room in project.rooms}
    distances = {
        start: {end: metres for end, metres in row.items() if floors[start] == floors[end]}
        for start, row in project.distances.items()
    }
    rooms, corridors = list(project.rooms), []
    for kind in chance.choice([["stairs"], ["stairs", "lift"], ["stairs", "lift"]]):
        for floor in ("G", "1"):
            rooms.append(Room(name=f"{kind} {floor}", floor=floor, kind=kind))
            corridors += [
                Corridor(start=room, end=f"{kind} {floor}", metres=chance.randint(2, 30))
                for room in floors
                if floors[room] == floor
            ]
        one_way = kind == "lift" and "asymmetric" in features and chance.random() < 0.6
        corridors.append(Corridor(start=f"{kind} G", end=f"{kind} 1", one_way=one_way))
    trips = _random_pairs(chance, features, [clinic.name for clinic in project.clinics], 0, 0.25)
    trips = {
        start: {end: n for end, n in row.items() if chance.random() < 0.7} for start, row in trips.items()
    }
    beds = FlowKind(name="trolleys", weight=chance.choice([0, 1, 3]), trips=trips, route="step-free")
    return project.replace(
        rooms=rooms, corridors=corridors, distances=distances, flows=[*project.flows, beds]
    )


def _with_budget(chance, features, project):
    clinics = [each.replace(move_price=chance.choice([None, 0.1, 0.2, 1, 2.5])) for each in project.clinics]
    return project.replace(clinics=clinics, budget=chance.choice([0, 0.3, 1.2, 2.6, 3.5]))


def _with_areas(chance, features, project):
    """Unequal rooms, one clinic fewer to make space, and about half of the others sized by area."""
    rooms = [room.replace(area=chance.choice([10, 12.5, 20, 30])) for room in project.clinic_rooms]
    gone = project.clinics[-1]
    clinics = [
        clinic.replace(rooms_needed="by area", area=chance.choice([None, 10, 22.5, 30, 40]))
        if index == 0 or chance.random() < 0.5
        else clinic
        for index, clinic in enumerate(project.clinics[:-1])
    ]
    if chance.random() < 0.5:
        clinics[0] = clinics[0].replace(current_rooms=clinics[0].current_rooms + gone.current_rooms)

    def without(pairs):
        return {
            a: {b: v for b, v in row.items() if b != gone.name} for a, row in pairs.items() if a != gone.name
        }

    return project.replace(
        clinics=clinics,
        rooms=[*rooms, *project.rooms[len(rooms) :]],
        flows=[kind.replace(trips=without(kind.trips)) for kind in project.flows],
        ratings=without(project.ratings),
        rules=[rule for rule in project.rules if gone.name not in (rule.clinic, rule.other)],
    )


def _random_pairs(chance, features, names, least, share):
    def amount():
        return chance.uniform(least, 30) if "fractional" in features else chance.randint(least, 30)

    pairs = {name: {name: amount()} if "diagonal" in features else {} for name in names}
    for a, b in combinations(names, 2):
        if chance.random() < share:
            pairs[a][b] = amount()
            pairs[b][a] = amount() if "asymmetric" in features else pairs[a][b]
    return pairs


def _random_rooms(chance, features, count):
    closed = chance.randrange(count) if "closed" in features else None
    return [
        Room(
            name=f"R{index}",
            floor="G" if index < count * 0.55 else "1",
            area=chance.choice([12.5, 20, 30, 30, None]) if "areas" in features else None,
            offers=[offer for offer in ("water", "shielding") if chance.random() < 0.65],
            closed=index == closed,
        )
        for index in range(count)
    ]


def _random_clinics(chance, features, sizes, rooms):
    free = [room.name for room in rooms]
    if chance.random() < 0.5:
        chance.shuffle(free)
    clinics = []
    for index, size in enumerate(sizes):
        # Now and then a clinic is new, or has fewer rooms today than it needs.
        held = size - 1 if index and chance.random() < 0.12 else size
        clinics.append(
            Clinic(
                name=f"C{index}",
                rooms_needed=size,
                current_rooms=[free.pop() for _ in range(held)],
                area=size * chance.choice([10, 12.5, 18, 25]) if "areas" in features else None,
                needs=[
                    need for need in ("water", "shielding") if "needs" in features and chance.random() < 0.25
                ],
                move_cost=chance.choice([0, 40, 150.5, 400]) if "move costs" in features else 0,
            )
        )
    return clinics


def _random_rule(chance, kind, clinics, rooms):
    clinic, other = chance.sample(clinics, 2)
    values = {
        "room": chance.choice(rooms).name,
        "floor": chance.choice(["G", "1"]),
        "other": other,
        "metres": chance.randint(10, 24),
    }
    return Rule(clinic=clinic, kind=kind, **{field: values[field] for field in kind.takes})


def all_layouts(project):
    def extend(layout, clinics, free):
        if not clinics:
            yield layout
            return
        sizes = range(1, len(free) + 1) if clinics[0].is_by_area else [clinics[0].rooms_needed]
        for held in (held for size in sizes for held in combinations(free, size)):
            rest = [room for room in free if room not in held]
            yield from extend({**layout, clinics[0].name: held}, clinics[1:], rest)

    return extend({}, project.clinics, [room.name for room in project.clinic_rooms])


def valid_layouts(project):
    """Every layout that keeps the rules, with its evaluation."""
    layouts = (layout for layout in all_layouts(project) if not broken_rules(project, layout))
    return [(layout, evaluate(project, layout)) for layout in layouts]


def has_valid_layout(project):
    return any(not broken_rules(project, layout) for layout in all_layouts(project))


_best_scores = {}


def best_score(project):
    """None when no layout keeps the rules. Tests share the answer, as enumeration is slow."""
    key = project.model_dump_json()
    if key not in _best_scores:
        _best_scores[key] = min((found.score for _, found in valid_layouts(project)), default=None)
    return _best_scores[key]


def ahmed_maher(rules="none", dummy_flow=False):
    """`rules` is "none", "within" (rules.csv) or "pins" (the paper's). Flows are a lower triangle."""
    example = EXAMPLES["ahmed-maher"].build()
    names, halves = [clinic.name for clinic in example.clinics], example.flows[0].trips
    trips = {
        name: {other: 2 * halves.get(name, {}).get(other, 0) for other in names[:row]}
        for row, name in enumerate(names)
    }
    first, second = "Minor Operations 1", "Minor Operations 2"
    if dummy_flow:
        trips[second][first] = 99_999
    written = {
        "none": [],
        "within": [Rule(clinic=first, kind="within", other=second, metres=10)],
        "pins": [
            Rule(clinic=first, kind="pinned", room="L18"),
            Rule(clinic=second, kind="pinned", room="L17"),
        ],
    }
    return Project(
        clinics=example.clinics,
        rooms=example.rooms,
        flows=[FlowKind(trips=trips)],
        distances=example.distances,
        rules=written[rules],
    )


def qaplib(name):
    size, *numbers = reference_path("qaplib", f"{name}.dat").read_text().split()
    return Problem.without_rules(*np.array(numbers, dtype=float).reshape(2, int(size), int(size)))
