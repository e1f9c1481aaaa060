"""A layout on a plan: named rooms and departments, marks for moves, and the main flows as lines."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import mode

from app.analysis.comparison import Comparison, PairFlow
from app.model.parts import Layout, Room, RoomKind
from app.model.project import Project
from app.web.views.drawing.departments import Department, departments_of
from app.web.views.drawing.flow_lines import FlowLine, flow_lines
from app.web.views.drawing.labels import Label
from app.web.views.drawing.lettering import Badge, Lettering, Tag
from app.web.views.drawing.movers import Mover, movers_of
from app.web.views.drawing.plan import Box, Plan, Point, floor_plan
from app.web.views.drawing.slots import Slot, slot_in

HALF_PAGE = 520
FULL_PAGE = 1060
ONE_SCREEN = 520
MAIN_FLOWS = 8
READABLE_SHARE = 0.6
"""A drawn plan on which fewer of the clinics are named in full is given the page's whole width."""

_EMPTY = "#f4f7f7"
_SHAFT = 16


@dataclass(frozen=True)
class DrawnRoom:
    """`label` is the clinic's, which the rooms of a department share."""

    room: Room
    box: Box
    clinic: str | None
    label: Label | None
    mover: Mover | None

    @property
    def moved(self) -> bool:
        return self.mover is not None


@dataclass(frozen=True)
class Drawing:
    plan: Plan
    rooms: list[DrawnRoom]
    departments: list[Department]
    """Those of several rooms."""
    corridors: list[tuple[Point, Point]]
    shafts: list[tuple[Room, Point]]
    lines: list[FlowLine]
    tags: list[Tag]
    badges: list[Badge]
    movers: Mapping[str, Mover]
    key: dict[int, str]
    """The clinics that are shown by number, because their rooms are too small for a name."""

    @property
    def cut_short(self) -> list[DrawnRoom]:
        """One room for each clinic whose name is shortened."""
        short = {d.clinic: d for d in self.rooms if d.clinic and d.label and not d.label.whole}
        return list(short.values())

    @property
    def named_share(self) -> float:
        unnamed = {*self.key.values(), *(drawn.clinic for drawn in self.cut_short)}
        return 1 - len(unnamed) / max(1, len({drawn.clinic for drawn in self.rooms if drawn.clinic}))


def draw_comparison(comparison: Comparison, width: float = HALF_PAGE) -> tuple[Drawing | None, Drawing]:
    """Before (if there is one) and after, on one plan and with the same flows."""
    project, flows, movers = comparison.project, comparison.flows(MAIN_FLOWS), movers_of(comparison)
    plan = floor_plan(project, width)
    if plan.is_drawn and plan.height > ONE_SCREEN and comparison.moves:
        # Only the first floor will be in view, so it is the one that most clinics move to.
        plan = floor_plan(project, width, mode(move.to_floor for move in comparison.moves))
    after = draw_layout(project, plan, comparison.after, movers, flows, before=comparison.before)
    if (
        plan.is_drawn
        and after.named_share < READABLE_SHARE
        and floor_plan(project, FULL_PAGE).scale > plan.scale
    ):
        return draw_comparison(comparison, FULL_PAGE)
    return draw_layout(project, plan, comparison.before, movers, flows) if comparison.before else None, after


def draw_layout(
    project: Project,
    plan: Plan,
    layout: Layout,
    movers: Mapping[str, Mover] | None = None,
    flows: Sequence[PairFlow] = (),
    *,
    before: Layout | None = None,
    foot: float = 0,
) -> Drawing:
    """With `before`, it shows where the movers were. `foot` keeps a strip clear at the foot of each room."""
    movers = movers or {}
    holders = {room: clinic for clinic, rooms in layout.items() for room in rooms}
    departments = [one for clinic, rooms in layout.items() for one in departments_of(plan, clinic, rooms)]
    names = _Names(project, plan, movers, foot)
    for department in departments:
        names.name(department)
    for room in project.clinic_rooms:
        if room.name not in holders:
            names.name_empty(room)
    names.add_badges()
    for clinic, mover in movers.items():
        left = [room for room in before[clinic] if room not in layout[clinic]] if before else []
        if len(left) == 1:
            names.lettering.badge(mover, plan.slots[left[0]], was_here=True)
        elif pieces := departments_of(plan, clinic, left):
            names.lettering.badge(mover, max(pieces, key=lambda one: one.shape.area).slots[0], was_here=True)
    for room in project.clinic_rooms:
        if room.name in holders or not plan.is_drawn:
            names.lettering.caption(room.name, plan.slots[room.name], names.halo(holders.get(room.name)))
    return Drawing(
        plan=plan,
        rooms=[
            DrawnRoom(
                room, plan.boxes[room.name], clinic, names.labels.get(room.name), movers.get(clinic or "")
            )
            for room in project.clinic_rooms
            for clinic in [holders.get(room.name)]
        ],
        departments=[department for department in departments if len(department.rooms) > 1],
        corridors=_traced_corridors(project, plan),
        shafts=_shafts(project, plan),
        lines=list(flow_lines(project, plan, layout, flows)),
        tags=names.lettering.tags,
        badges=names.lettering.badges,
        movers=movers,
        key=dict(sorted(names.key.items())),
    )


def draw_rooms(project: Project, plan: Plan) -> Drawing:
    """The building alone, with each room's own name."""
    lettering, rooms = Lettering(tight=True), []
    for room in project.clinic_rooms:
        label = _room_name(lettering, room.name, plan.slots[room.name], "#fff")
        rooms.append(DrawnRoom(room, plan.boxes[room.name], None, label, None))
    corridors, shafts = _traced_corridors(project, plan), _shafts(project, plan)
    return Drawing(plan, rooms, [], corridors, shafts, [], lettering.tags, [], {}, {})


class _Names:
    """A mover's number is the one on its badge, and the other clinics count on from the last of those."""

    def __init__(self, project: Project, plan: Plan, movers: Mapping[str, Mover], foot: float) -> None:
        self.lettering = Lettering(plan.is_drawn)
        self.labels: dict[str, Label | None] = {}
        self.key: dict[int, str] = {}
        self._plan, self._movers, self._foot = plan, movers, foot
        order = [*movers, *(clinic.name for clinic in project.clinics if clinic.name not in movers)]
        self._numbers = {clinic: number for number, clinic in enumerate(order, 1)}
        self._unbadged: list[tuple[Mover, Slot]] = []
        for _, point in _shafts(project, plan):
            self.lettering.reserve(Slot(point, _SHAFT, _SHAFT))

    def halo(self, clinic: str | None) -> str:
        return _EMPTY if clinic is None else self._movers[clinic].wash if clinic in self._movers else "#fff"

    def name(self, department: Department) -> None:
        clinic, mover = department.clinic, self._movers.get(department.clinic)
        if len(department.rooms) == 1:
            room = self._plan.slots[department.rooms[0]]
            slots = self._in_one_room(room)
        else:
            room, slots = department.slots[0], department.slots
            if (found := self.lettering.best_fit(clinic, slots)) is None or not found[0].whole:
                slots = [*slots, slot_in(department.shape)]
            if self._foot:
                # Every row of rooms has its figures, so the name keeps to the first row.
                row = max(self._plan.slots[name].height for name in department.rooms)
                slots = [self._above_foot(slot.trimmed(bottom=max(0, slot.height - row))) for slot in slots]
        label = self.lettering.name(clinic, slots, self.halo(clinic))
        if label is None:
            self.key[self._numbers[clinic]] = clinic
        if label is None and mover:
            self.lettering.badge(mover, room, alone=True)
        elif label is None:
            label = self.lettering.number(
                str(self._numbers[clinic]), self._above_foot(room), self.halo(clinic)
            )
        elif mover:
            self._unbadged.append((mover, room))
        self.labels |= dict.fromkeys(department.rooms, label)

    def name_empty(self, room: Room) -> None:
        """A drawn plan may have a hundred empty rooms, whose numbers say more than "spare" would."""
        slot = self._plan.slots[room.name]
        if self._plan.is_drawn:
            text = f"{room.name} closed" if room.closed else room.name
            label = _room_name(self.lettering, text, self._above_foot(slot), _EMPTY, muted=True)
        else:
            label = self.lettering.name(
                "closed" if room.closed else "spare", self._in_one_room(slot), _EMPTY, True
            )
        self.labels[room.name] = label

    def add_badges(self) -> None:
        for mover, slot in self._unbadged:
            self.lettering.badge(mover, slot)

    def _in_one_room(self, slot: Slot) -> list[Slot]:
        return self.lettering.below_caption(self._above_foot(slot))

    def _above_foot(self, slot: Slot) -> Slot:
        return slot.trimmed(bottom=self._foot) if slot.height >= 2 * self._foot else slot


def _room_name(lettering: Lettering, name: str, slot: Slot, halo: str, muted: bool = False) -> Label | None:
    found = lettering.best_fit(name, [slot])
    if found and len(found[0].lines) > 1 and found[0].whole:
        return lettering.name(name, [slot], halo, muted)
    return lettering.number(name, slot, halo, muted, optional=True) or lettering.name(
        name, [slot], halo, muted
    )


def _traced_corridors(project: Project, plan: Plan) -> list[tuple[Point, Point]]:
    floors = {room.name: room.floor for room in project.rooms}
    return [
        (plan.points[corridor.start], plan.points[corridor.end])
        for corridor in project.corridors
        if plan.style != "schematic"
        and floors[corridor.start] == floors[corridor.end]
        and plan.points.keys() >= {corridor.start, corridor.end}
    ]


def _shafts(project: Project, plan: Plan) -> list[tuple[Room, Point]]:
    shafts = [room for room in project.rooms if room.kind in (RoomKind.STAIRS, RoomKind.LIFT)]
    return [(room, plan.points[room.name]) for room in shafts if room.name in plan.points]
