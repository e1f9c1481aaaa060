"""The one place where rules become what the solver knows: pins, choices of rooms, and pair rules."""

from dataclasses import dataclass
from typing import assert_never

import numpy as np

from app.model.arrays import per_project
from app.model.evaluate import evaluator_of
from app.model.names import name_key
from app.model.parts import Rule
from app.model.project import Project
from app.model.readiness import out_of_use
from app.model.rules import TOLERANCE, kinds, meaning_of
from app.solver.problem import Flags, PairRule, Tie


@dataclass(frozen=True)
class Pin:
    """The room is among the clinic's."""

    clinic: int
    room: int


@dataclass(frozen=True, eq=False)
class RoomChoice:
    """All of the clinic's rooms are among these."""

    clinic: int
    rooms: Flags


Constraint = Pin | RoomChoice | PairRule


def compile_rule(project: Project, rule: Rule) -> Constraint:
    evaluator = evaluator_of(project)
    clinics, rooms = evaluator.index, evaluator.distances.index
    match meaning := meaning_of(rule):
        case kinds.Pinned(clinic, room):
            return Pin(clinics[clinic], rooms[room])
        case kinds.NotIn(clinic, room):
            return RoomChoice(clinics[clinic], np.arange(len(rooms)) != rooms[room])
        case kinds.OnFloor(clinic, floor):
            return RoomChoice(clinics[clinic], _rooms_by_floor(project)[floor])
        case kinds.NotOnFloor(clinic, floor):
            return RoomChoice(clinics[clinic], ~_rooms_by_floor(project)[floor])
        case kinds.Within(clinic, other, metres):
            return PairRule(Tie.WITHIN, clinics[clinic], clinics[other], metres + TOLERANCE)
        case kinds.AtLeast(clinic, other, metres):
            return PairRule(Tie.AT_LEAST, clinics[clinic], clinics[other], metres - TOLERANCE)
        case kinds.SameFloor(clinic, other):
            return PairRule(Tie.SAME_FLOOR, clinics[clinic], clinics[other])
        case _:
            assert_never(meaning)


def compile_need(project: Project, clinic: str, need: str) -> RoomChoice:
    evaluator = evaluator_of(project)
    rooms = np.zeros(len(evaluator.distances.index), dtype=np.bool_)
    rooms[_rooms_by_offer(project).get(name_key(need), [])] = True
    return RoomChoice(evaluator.index[clinic], rooms)


def rooms_out_of_use(project: Project) -> Flags:
    unused = out_of_use(project)
    return np.array([room.name in unused for room in project.clinic_rooms], dtype=np.bool_)


@per_project
def _rooms_by_floor(project: Project) -> dict[str, Flags]:
    floors = evaluator_of(project).room_floors
    return {floor.name: floors == index for index, floor in enumerate(project.floors)}


@per_project
def _rooms_by_offer(project: Project) -> dict[str, list[int]]:
    offering: dict[str, list[int]] = {}
    for index, room in enumerate(project.clinic_rooms):
        for offer in room.offers:
            offering.setdefault(name_key(offer), []).append(index)
    return offering
