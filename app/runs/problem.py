"""Project to arrays, and layouts to and from indices."""

import numpy as np

from app.model.evaluate import evaluator_of
from app.model.parts import Layout, RuleKind
from app.model.project import Project
from app.model.rules import TOLERANCE, missing_needs
from app.solver.problem import Flags, PairRule, Placement, Problem, Tie

_TIES = {
    RuleKind.WITHIN: (Tie.WITHIN, TOLERANCE),
    RuleKind.AT_LEAST: (Tie.AT_LEAST, -TOLERANCE),
    RuleKind.SAME_FLOOR: (Tie.SAME_FLOOR, 0.0),
}


def build_problem(project: Project) -> Problem:
    """The problem whose objective is the evaluator's score, and whose rules are the evaluator's."""
    evaluator = evaluator_of(project)
    clinics, rooms = project.clinics, project.clinic_rooms
    pair_rules = []
    for rule in project.rules:
        if rule.other is not None:
            tie, slack = _TIES[rule.kind]
            pair = evaluator.index[rule.clinic], evaluator.index[rule.other]
            pair_rules.append(PairRule(tie, *pair, (rule.metres or 0) + slack))
    allowed, pinned = _room_choices(project)
    return Problem(
        flows=evaluator.weighted_trips,
        distances=np.ascontiguousarray(evaluator.distances.metres),
        rooms_needed=np.array([clinic.fewest_rooms for clinic in clinics], dtype=np.int64),
        next_door=project.next_door + TOLERANCE,
        allowed=allowed,
        pinned=pinned,
        room_floors=np.maximum(evaluator.room_floors, 0).astype(np.int64),
        room_areas=np.array([np.inf if room.area is None else room.area for room in rooms], dtype=np.float64),
        clinic_areas=np.array([max((clinic.area or 0) - TOLERANCE, 0.0) for clinic in clinics]),
        pair_rules=tuple(pair_rules),
        current=to_placement(project, {clinic.name: clinic.current_rooms for clinic in clinics}),
        move_costs=np.array([clinic.move_cost for clinic in clinics], dtype=np.float64),
        max_moves=project.max_moves,
    )


def to_placement(project: Project, layout: Layout) -> Placement:
    index = evaluator_of(project).distances.index
    return tuple(tuple(sorted(index[room] for room in layout[clinic.name])) for clinic in project.clinics)


def to_layout(project: Project, placement: Placement) -> Layout:
    rooms = project.clinic_rooms
    return {
        clinic.name: tuple(rooms[room].name for room in held)
        for clinic, held in zip(project.clinics, placement, strict=True)
    }


def _room_choices(project: Project) -> tuple[Flags, Flags]:
    evaluator = evaluator_of(project)
    rooms = project.clinic_rooms
    allowed = np.tile([not room.closed for room in rooms], (len(project.clinics), 1))
    pinned = np.zeros_like(allowed)
    suited: dict[tuple[str, ...], list[bool]] = {}
    for row, clinic in zip(allowed, project.clinics, strict=True):
        if clinic.needs not in suited:
            suited[clinic.needs] = [not missing_needs(clinic, room) for room in rooms]
        row &= suited[clinic.needs]
    for rule in project.rules:
        clinic_index = evaluator.index[rule.clinic]
        if rule.room is not None:
            cell = clinic_index, evaluator.distances.index[rule.room]
            if rule.kind is RuleKind.PINNED:
                pinned[cell] = True
            else:
                allowed[cell] = False
        elif rule.floor is not None:
            on_floor = np.array([room.floor == rule.floor for room in rooms])
            allowed[clinic_index] &= on_floor if rule.kind is RuleKind.ON_FLOOR else ~on_floor
    return allowed, pinned
