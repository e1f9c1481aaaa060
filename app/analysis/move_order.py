"""Puts one group of moves in an order that can be carried out, so that no room ever holds two clinics."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Literal

from app.analysis.rule_check import rule_check_of
from app.model.evaluate import evaluator_of
from app.model.parts import Layout, RuleKind
from app.model.project import Project
from app.model.readiness import out_of_use
from app.model.rules import TOLERANCE, describe, missing_needs
from app.model.wording import listed, number


@dataclass(frozen=True)
class MoveStep:
    """A clinic leaves some rooms and enters others. Either may be none, as for a new clinic.

    A "wait" is a stay in spare rooms to clear the way. With no `to_rooms`, there was no spare room.
    """

    clinic: str
    action: Literal["move", "wait", "finish"]
    from_rooms: tuple[str, ...]
    to_rooms: tuple[str, ...]
    cautions: tuple[str, ...] = ()
    """Why the rooms that it waits in do not suit it."""
    whole: bool = True
    """False when the clinic's other rooms go in another step."""


@dataclass(frozen=True)
class _Transfer:
    """One room's worth of a clinic."""

    clinic: str
    start: str | None
    end: str | None
    waiting: bool = False


class MoveOrder:
    """Keeps track of who is where, as one group after another is moved."""

    def __init__(self, project: Project, before: Layout, after: Layout) -> None:
        self._before, self._after = before, after
        self._check = rule_check_of(project)
        self._evaluator = evaluator_of(project)
        self._traffic = self._evaluator.trips.sum(axis=0) + self._evaluator.trips.sum(axis=1)
        self._taken = {room for rooms in before.values() for room in rooms}
        self._open = [room.name for room in project.clinic_rooms if room.name not in out_of_use(project)]
        self.always_spare = set(self._open) - self._taken - {r for rooms in after.values() for r in rooms}

    def carry_out(self, clinics: Sequence[str]) -> list[MoveStep]:
        unfinished = {clinic: self._transfers(clinic) for clinic in clinics}
        steps = []
        while unfinished:
            ready = self._ready(unfinished)
            if ready and ready != unfinished[ready[0].clinic] and self._can_wait_instead(unfinished):
                ready = []
            step = self._move(ready) if ready else self._wait(unfinished)
            if max(len(step.from_rooms), len(step.to_rooms)) < len(self._transfers(step.clinic)):
                step = replace(step, whole=False)
            self._taken = (self._taken - set(step.from_rooms)) | set(step.to_rooms)
            unfinished[step.clinic] = [
                transfer for transfer in unfinished[step.clinic] if transfer not in ready
            ]
            if not unfinished[step.clinic]:
                del unfinished[step.clinic]
            steps.append(step)
        return steps

    def _transfers(self, clinic: str) -> list[_Transfer]:
        old, new = self._before[clinic], self._after[clinic]
        pairs = zip_longest((r for r in old if r not in new), (r for r in new if r not in old))
        return [_Transfer(clinic, start, end) for start, end in pairs]

    def _ready(self, unfinished: dict[str, list[_Transfer]]) -> list[_Transfer]:
        """A whole clinic whose new rooms are all empty, or failing that a part of one."""
        part: list[_Transfer] = []
        for transfers in unfinished.values():
            free = [transfer for transfer in transfers if transfer.end not in self._taken]
            if len(free) == len(transfers):
                return free
            part = part or free
        return part

    def _can_wait_instead(self, unfinished: dict[str, list[_Transfer]]) -> bool:
        """A stay that a ring of moves needs anyway may, if it comes first, let a clinic move in one piece."""
        nobody_waits = not any(
            transfer.waiting for transfers in unfinished.values() for transfer in transfers
        )
        return nobody_waits and bool(_in_rings(unfinished)) and bool(self._spare(unfinished))

    def _spare(self, unfinished: dict[str, list[_Transfer]]) -> list[str]:
        wanted = {transfer.end for transfers in unfinished.values() for transfer in transfers}
        return [room for room in self._open if room not in self._taken and room not in wanted]

    def _move(self, transfers: Sequence[_Transfer]) -> MoveStep:
        starts = tuple(transfer.start for transfer in transfers if transfer.start)
        ends = tuple(transfer.end for transfer in transfers if transfer.end)
        waited = any(transfer.waiting for transfer in transfers)
        return MoveStep(transfers[0].clinic, "finish" if waited else "move", starts, ends)

    def _wait(self, unfinished: dict[str, list[_Transfer]]) -> MoveStep:
        """To open a ring of moves, the clinic that is least trouble to move twice goes out."""
        spare, in_rings = self._spare(unfinished), _in_rings(unfinished)
        choices = []
        for clinic in sorted(unfinished, key=self._trouble):
            starts = [t.start for t in unfinished[clinic] if t.start and t.start in in_rings]
            if starts:
                choices.append(self._stay(clinic, starts, spare))
                if not choices[-1].cautions:
                    break
        step = min(choices, key=lambda choice: len(choice.cautions))
        stays = dict(zip_longest(step.from_rooms, step.to_rooms))
        unfinished[step.clinic] = [
            replace(transfer, start=stays[transfer.start], waiting=True)
            if transfer.start in stays
            else transfer
            for transfer in unfinished[step.clinic]
        ]
        return step

    def _trouble(self, clinic: str) -> tuple[int, float, int, float]:
        own, traffic = self._check.clinics[clinic], float(self._traffic[self._evaluator.index[clinic]])
        demands = len(own.needs) + len(self._check.rules_of.get(clinic, ()))
        return len(self._before[clinic]), own.move_cost, demands, traffic

    def _stay(self, clinic: str, starts: Sequence[str], spare: Collection[str]) -> MoveStep:
        if not spare:
            return MoveStep(clinic, "wait", tuple(starts), ())
        cautions = {room: self._cautions(clinic, room) for room in spare}

        def drawbacks(room: str) -> tuple[int, bool, float]:
            metres = self._evaluator.distances.between(starts[0], room)
            return len(cautions[room]), room not in self.always_spare, metres

        rooms = sorted(spare, key=drawbacks)[: len(starts)]
        found = dict.fromkeys(caution for room in rooms for caution in cautions[room])
        return MoveStep(clinic, "wait", tuple(starts[: len(rooms)]), tuple(rooms), tuple(found))

    def _cautions(self, name: str, room_name: str) -> list[str]:
        clinic, room = self._check.clinics[name], self._check.rooms[room_name]
        cautions = []
        if clinic.needs and (missing := missing_needs(clinic, room)):
            cautions.append(f"Room {room.name} does not offer {listed(missing)}.")
        area = (clinic.area or 0) / (len(self._after[name]) if clinic.is_by_area else clinic.fewest_rooms)
        if room.area is not None and room.area < area - TOLERANCE:
            cautions.append(f"Room {room.name} has {number(room.area)} m² of the {number(area)} m² needed.")
        for rule in self._check.rules_of.get(name, ()):
            about_the_room = rule.other is None and rule.kind is not RuleKind.PINNED
            if about_the_room and not self._check.keeps(rule, {name: (room.name,)}):
                cautions.append(f'The stay breaks the rule "{describe(rule)}".')
        return cautions


def _in_rings(unfinished: dict[str, list[_Transfer]]) -> set[str]:
    """The rooms whose holders each wait for the next, right round to the first."""
    leaves_for = {t.start: t.end for transfers in unfinished.values() for t in transfers if t.start}
    for room in leaves_for.keys() - leaves_for.values():
        onward: str | None = room
        while onward in leaves_for:
            onward = leaves_for.pop(onward)
    return set(leaves_for)
