"""Clashing demands as sentences. Many demands of one kind share a sentence."""

from collections import defaultdict
from typing import assert_never

from app.model.floors import floor_title
from app.model.names import name_key
from app.model.parts import Clinic, Room, RuleKind
from app.model.project import Project
from app.model.rules import TOLERANCE, describe
from app.model.rules.fit import area_needed
from app.model.wording import count, listed, money, number
from app.runs.demands import Demand

_MOST_SENTENCES = 25
_CROWD = 4
"""From this many clinics on one floor, the size of the floor is the likely cause."""


def in_words(project: Project, demands: list[Demand]) -> tuple[str, ...]:
    groups: dict[object, list[Demand]] = defaultdict(list)
    for demand in demands:
        groups[_topic(project, demand)].append(demand)
    sentences = [sentence for group in groups.values() for sentence in _sentences(project, group)]
    if (left_out := len(sentences) - _MOST_SENTENCES) > 1:
        sentences[_MOST_SENTENCES:] = [f"And {count(left_out, 'more rule')}"]
    return tuple(f"{sentence}." for sentence in sentences)


def _topic(project: Project, demand: Demand) -> object:
    if demand.kind == "rule" and (rule := project.rules[demand.index]).kind is RuleKind.ON_FLOOR:
        return rule.kind, rule.floor
    if demand.kind == "several rooms" and project.clinics[demand.index].is_by_area:
        return "by area"
    if demand.kind == "closed":
        return demand.kind, project.clinic_rooms[demand.index].closed
    return (demand.kind, name_key(demand.need)) if demand.kind == "need" else demand


def _sentences(project: Project, group: list[Demand]) -> list[str]:
    first, rooms = group[0], project.clinic_rooms
    match first.kind:
        case "rule" if len(group) < _CROWD:
            return [describe(project.rules[demand.index]) for demand in group]
        case "rule":
            names = [project.rules[demand.index].clinic for demand in group]
            floor = project.rules[first.index].floor
            size = count(sum(room.floor == floor for room in rooms), "room")
            return [f"{listed(names)} must be on {floor_title(floor)}, which has {size}"]
        case "need":
            return [_need(project, group)]
        case "closed" if not rooms[first.index].closed:
            return [f"No route leads to {_rooms([rooms[demand.index] for demand in group])}"]
        case "closed":
            return [f"R{_rooms_are([rooms[demand.index] for demand in group])[1:]} closed"]
        case "area":
            return [_area(project.clinics[first.index], rooms)]
        case "several rooms" if project.clinics[first.index].is_by_area:
            return _by_area(project, [project.clinics[demand.index] for demand in group])
        case "several rooms":
            clinic, metres = project.clinics[first.index], number(project.next_door)
            needs = f"{clinic.name} needs {clinic.fewest_rooms} rooms"
            return [f"{needs} on one floor, each within {metres} m of the next"]
        case "move limit":
            return [f"At most {count(project.max_moves or 0, 'clinic')} may move"]
        case "budget":
            return [f"The moves may cost at most {money(project.budget or 0, project.currency)}"]
        case "step-free":
            one, other = project.clinics[first.index].name, project.clinics[first.other].name
            return [f"{one} and {other} need a step-free route between them"]
        case _:
            assert_never(first.kind)


def _by_area(project: Project, clinics: list[Clinic]) -> list[str]:
    areas = {clinic.name: area_needed(project, clinic) for clinic in clinics}
    if len(areas) < _CROWD:
        return [f"{name} needs {number(area)} m² in one piece on one floor" for name, area in areas.items()]
    return [
        f"{listed(areas)} need {number(sum(areas.values()))} m² between them, each in one piece on one floor"
    ]


def _need(project: Project, group: list[Demand]) -> str:
    need, names = group[0].need, listed(project.clinics[demand.index].name for demand in group)
    offering = [room for room in project.clinic_rooms if name_key(need) in map(name_key, room.offers)]
    offered = f"only in {_rooms(offering)}" if offering else "in no room"
    return f"{names} {'needs' if len(group) == 1 else 'need'} {need}, offered {offered}"


def _area(clinic: Clinic, rooms: tuple[Room, ...]) -> str:
    area = clinic.area or 0
    if clinic.fewest_rooms > 1:
        return f"{clinic.name} needs {number(area)} m² over its {clinic.fewest_rooms} rooms"
    large = [room for room in rooms if room.area is None or room.area >= area - TOLERANCE]
    which = f"only {_rooms_are(large)}" if large else "no room is"
    return f"{clinic.name} needs {number(area)} m², and {which} that large"


def _rooms(rooms: list[Room]) -> str:
    return f"{'room' if len(rooms) == 1 else 'rooms'} {listed(room.name for room in rooms)}"


def _rooms_are(rooms: list[Room]) -> str:
    return f"{_rooms(rooms)} {'is' if len(rooms) == 1 else 'are'}"
