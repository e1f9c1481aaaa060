"""Project to arrays, and layouts to and from indices."""

from collections.abc import Iterable
from dataclasses import replace
from typing import assert_never

import numpy as np

from app.model.adjoining import adjoining_rooms
from app.model.evaluate import evaluator_of
from app.model.parts import Layout
from app.model.project import Project
from app.model.rules import TOLERANCE
from app.model.rules.fit import area_needed
from app.runs.constraints import Constraint, Pin, RoomChoice, compile_need, compile_rule, rooms_out_of_use
from app.runs.touching import touching_rooms
from app.solver.problem import PairRule, Placement, Problem, Route


def build_problem(project: Project) -> Problem:
    """The problem whose objective is the evaluator's score, and whose rules are the evaluator's."""
    evaluator = evaluator_of(project)
    clinics, rooms = project.clinics, project.clinic_rooms
    usual, *others = evaluator.walking.routes
    by_area = np.array([clinic.is_by_area for clinic in clinics], dtype=np.bool_)
    has_departments = any(clinic.rooms_needed != 1 for clinic in clinics)
    none_join = np.zeros((len(rooms), len(rooms)), dtype=np.bool_)
    prices = np.array([clinic.move_price or 0 if clinic.current_rooms else 0 for clinic in clinics], float)
    budget = np.inf if project.budget is None else project.budget + TOLERANCE
    bare = Problem(
        flows=usual.weighted_trips,
        distances=np.ascontiguousarray(evaluator.distances.metres),
        other_routes=tuple(
            Route(way.weighted_trips, np.ascontiguousarray(way.metres), way.trips > 0, way.no_route)
            for way in others
        ),
        rooms_needed=np.array([clinic.fewest_rooms for clinic in clinics], dtype=np.int64),
        next_door=project.next_door + TOLERANCE,
        by_area=by_area,
        adjoining=adjoining_rooms(project) if by_area.any() else none_join,
        touching=touching_rooms(project) if has_departments else none_join,
        allowed=np.tile(~rooms_out_of_use(project), (len(clinics), 1)),
        pinned=np.zeros((len(clinics), len(rooms)), dtype=np.bool_),
        room_floors=np.maximum(evaluator.room_floors, 0).astype(np.int64),
        room_areas=np.array([np.inf if room.area is None else room.area for room in rooms], dtype=np.float64),
        clinic_areas=np.array([max(area_needed(project, clinic) - TOLERANCE, 0.0) for clinic in clinics]),
        pair_rules=(),
        current=to_placement(project, {clinic.name: clinic.current_rooms for clinic in clinics}),
        move_costs=np.array([clinic.move_cost for clinic in clinics], dtype=np.float64),
        max_moves=project.max_moves,
        move_prices=prices,
        budget=budget if prices.sum() > budget else None,
    )
    needs = [compile_need(project, clinic.name, need) for clinic in clinics for need in clinic.needs]
    return constrained(
        _with_routes_merged(bare), [*needs, *(compile_rule(project, r) for r in project.rules)]
    )


def constrained(problem: Problem, constraints: Iterable[Constraint]) -> Problem:
    allowed, pinned, pair_rules = problem.allowed.copy(), problem.pinned.copy(), list(problem.pair_rules)
    for constraint in constraints:
        match constraint:
            case RoomChoice(clinic, rooms):
                allowed[clinic] &= rooms
            case Pin(clinic, room):
                pinned[clinic, room] = True
            case PairRule():
                pair_rules.append(constraint)
            case _:
                assert_never(constraint)
    return replace(problem, allowed=allowed, pinned=pinned, pair_rules=tuple(pair_rules))


def _with_routes_merged(problem: Problem) -> Problem:
    """In a building without stairs, a step-free route is the usual one, and needs no table of its own."""
    flows, others = problem.flows, []
    for way in problem.other_routes:
        if np.array_equal(way.distances, problem.distances) and not way.missing.any():
            flows = flows + way.flows
        else:
            others.append(way)
    return replace(problem, flows=flows, other_routes=tuple(others))


def to_placement(project: Project, layout: Layout) -> Placement:
    index = evaluator_of(project).distances.index
    return tuple(tuple(sorted(index[room] for room in layout[clinic.name])) for clinic in project.clinics)


def to_layout(project: Project, placement: Placement) -> Layout:
    rooms = project.clinic_rooms
    return {
        clinic.name: tuple(rooms[room].name for room in held)
        for clinic, held in zip(project.clinics, placement, strict=True)
    }
