"""The questions before a solve, with the safe answers. The answers become ordinary rules and areas."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from app.analysis.cautions import known_area
from app.analysis.hard_to_move import ENTRANCE, reason_to_stay
from app.model.arrays import per_project
from app.model.evaluate import current_evaluation
from app.model.parts import BY_AREA, Clinic, Rule, RuleKind
from app.model.project import Project
from app.model.readiness import gaps

USUAL_TOLERANCE = 10.0


@dataclass(frozen=True)
class ClinicToday:
    clinic: Clinic
    area: float | None
    has_own_area: bool
    """The planner gave the area that it needs, so the tolerance leaves it alone."""
    reason: str | None
    """Why it would usually stay."""
    fault: str | None
    """A rule that it breaks where it is, so that pinning it might leave no layout."""
    is_pinned: bool
    stays: bool
    """As answered, or else as proposed."""


def empty_rooms(project: Project) -> list[str]:
    """The open rooms that no clinic has today."""
    taken = {room for clinic in project.clinics for room in clinic.current_rooms}
    return [room.name for room in project.clinic_rooms if not room.closed and room.name not in taken]


def is_answered(project: Project) -> bool:
    return project.area_tolerance is not None


def staying(project: Project) -> set[str]:
    """The clinics that are pinned to all of today's rooms."""
    pins = {(rule.clinic, rule.room) for rule in project.rules if rule.kind is RuleKind.PINNED}
    return {
        c.name
        for c in project.clinics
        if c.current_rooms and all((c.name, r) in pins for r in c.current_rooms)
    }


def clinics_today(project: Project) -> list[ClinicToday]:
    """Those that have a room today. The ones with a reason to stay come first."""
    current = None if gaps(project) else current_evaluation(project)
    faults = (
        {rule.clinics[0]: rule.message for rule in current.broken_rules if len(rule.clinics) == 1}
        if current
        else {}
    )
    return _rows(project, faults)


def _rows(project: Project, faults: Mapping[str, str]) -> list[ClinicToday]:
    pinned, rows = staying(project), []
    for clinic in (clinic for clinic in project.clinics if clinic.current_rooms):
        area, reason = known_area(project, clinic.current_rooms), reason_to_stay(project, clinic)
        fault, is_pinned = faults.get(clinic.name), clinic.name in pinned
        follows_today = clinic.area is None or clinic.area == _least(area, project.area_tolerance)
        is_proposed = bool(reason) and not fault and not is_answered(project)
        rows.append(
            ClinicToday(clinic, area, not follows_today, reason, fault, is_pinned, is_pinned or is_proposed)
        )
    return sorted(rows, key=lambda row: (row.reason != ENTRANCE, row.reason is None))


@per_project
def unasked_risks(project: Project) -> list[ClinicToday]:
    """Until the questions are answered: the entrances that could move, and the clinics that could shrink."""
    if is_answered(project):
        return []
    return [
        row
        for row in _rows(project, faults={})
        if not row.is_pinned
        and (row.reason == ENTRANCE or (row.area and row.clinic.area is None and not row.clinic.is_by_area))
    ]


def answered(project: Project, stays: Collection[str], tolerance: float) -> Project:
    # This refuses a tolerance that is out of range, before areas follow from it.
    project.replace(area_tolerance=tolerance)
    rows = {row.clinic.name: row for row in clinics_today(project)}
    released = {
        pin for name, row in rows.items() if row.is_pinned and name not in stays for pin in _pins(row.clinic)
    }
    pins = [pin for name, row in rows.items() if name in stays for pin in _pins(row.clinic)]
    return project.replace(
        clinics=[_sized(rows[c.name], tolerance) if c.name in rows else c for c in project.clinics],
        rules=list(dict.fromkeys([*(rule for rule in project.rules if rule not in released), *pins])),
        area_tolerance=tolerance,
    )


def _pins(clinic: Clinic) -> list[Rule]:
    return [Rule(clinic=clinic.name, kind=RuleKind.PINNED, room=room) for room in clinic.current_rooms]


def _sized(row: ClinicToday, tolerance: float) -> Clinic:
    clinic = row.clinic
    if row.area is None or row.has_own_area:
        return clinic
    # Nobody said how many rooms it needs, and one would not hold it.
    is_uncounted = clinic.rooms_needed == 1 and len(clinic.current_rooms) > 1
    return clinic.replace(
        area=_least(row.area, tolerance), rooms_needed=BY_AREA if is_uncounted else clinic.rooms_needed
    )


def _least(area: float | None, tolerance: float | None) -> float | None:
    """Rounded down, so that today's rooms are always enough."""
    return (
        None if area is None or tolerance is None else math.floor(area * (100 - tolerance) / 10 + 1e-9) / 10
    )
