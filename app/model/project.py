"""A project: all that a planner enters. It may be unfinished, but it never contradicts itself."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import Any, Self

from pydantic import Field, model_validator

from app.model.errors import InputError
from app.model.names import Names, name_key
from app.model.parts import (
    MAX_CLINICS,
    MAX_ROOMS,
    MAX_WAYPOINTS,
    Amount,
    Clinic,
    Corridor,
    Floor,
    FlowKind,
    Layout,
    Name,
    Pairs,
    Part,
    Rating,
    Room,
    RoomKind,
    Rule,
    Scenario,
)
from app.model.shapes import MAX_SPACES
from app.model.variants import Variant

MOST_PARTS = {
    "clinics": ("clinics", MAX_CLINICS),
    "floors": ("floors", 200),
    "rooms": ("rooms, junctions, stairs and lifts", MAX_ROOMS + MAX_WAYPOINTS),
    "flows": ("kinds of flow", 12),
    "corridors": ("corridors", 20_000),
    "rules": ("rules", 10_000),
    "scenarios": ("scenarios", 100),
    "variants": ("variants", 8),
}


class Project(Part):
    """A hospital's clinics, rooms, flows, distances and rules."""

    name: Name = "Untitled project"
    notes: str = Field("", max_length=4000, pattern=r"^[^\x00]*$", description="Sources and assumptions.")
    current_label: Name = Field("Current layout", description="What the pages call the current layout.")
    clinics: tuple[Clinic, ...] = ()
    floors: tuple[Floor, ...] = Field((), max_length=MOST_PARTS["floors"][1])
    rooms: tuple[Room, ...] = ()
    flows: tuple[FlowKind, ...] = Field((FlowKind(),), min_length=1, max_length=MOST_PARTS["flows"][1])
    ratings: dict[str, dict[str, Rating]] = Field({}, description="Closeness ratings between clinics.")
    rating_weight: Amount = Field(100, description="Trips a year that one closeness point counts as.")
    distances: Pairs = Field({}, description="from room → to room → measured metres.")
    corridors: tuple[Corridor, ...] = Field((), max_length=MOST_PARTS["corridors"][1])
    floor_height: float = Field(4, ge=0, le=10_000, allow_inf_nan=False)
    floor_multiplier: float = Field(3, ge=0, le=10_000, allow_inf_nan=False)
    distances_include_floors: bool = False
    rules: tuple[Rule, ...] = Field((), max_length=MOST_PARTS["rules"][1])
    next_door: Amount = Field(15, description="Most metres between neighbouring rooms of one clinic.")
    max_moves: int | None = Field(None, ge=0, le=1_000_000)
    area_tolerance: float | None = Field(
        None,
        ge=0,
        le=100,
        description="The per cent of its area that a clinic may lose. Null until a planner has said.",
    )
    budget: Amount | None = Field(None, description="The most that the moves may cost, in money.")
    currency: str = Field("", max_length=8, pattern=r"^\S*$", description='Shown with money, such as "£".')
    scenarios: tuple[Scenario, ...] = Field((), max_length=MOST_PARTS["scenarios"][1])
    variants: tuple[Variant, ...] = Field((), max_length=MOST_PARTS["variants"][1])

    @property
    def clinic_rooms(self) -> tuple[Room, ...]:
        """The rooms proper, closed ones too, without waypoints."""
        return tuple(room for room in self.rooms if room.kind is RoomKind.ROOM)

    @property
    def has_shapes(self) -> bool:
        return any(floor.shapes for floor in self.floors)

    @property
    def clinic_names(self) -> Names:
        return Names("clinic", (clinic.name for clinic in self.clinics))

    @property
    def room_names(self) -> Names:
        """Rooms and waypoints."""
        return Names("room", (room.name for room in self.rooms))

    @property
    def current_layout(self) -> Layout | None:
        """None unless every clinic has a current room."""
        if not self.clinics or not all(clinic.current_rooms for clinic in self.clinics):
            return None
        return {clinic.name: clinic.current_rooms for clinic in self.clinics}

    @property
    def trips(self) -> float:
        return sum(sum(row.values()) for kind in self.flows for row in kind.trips.values())

    @property
    def cost_unit(self) -> str:
        only_patients = all(kind.name == FlowKind().name for kind in self.flows if kind.trips)
        return f"{'patient-metres' if only_patients else 'metres'} {self.period}"

    @property
    def period(self) -> str:
        """What follows a figure of trips or walking: "a year", or "in 26 days"."""
        periods = {kind.period for kind in self.flows if kind.trips} or {"a year"}
        return periods.pop() if len(periods) == 1 else "over unlike periods"

    def elevation(self, floor: Floor) -> float:
        return floor.level * self.floor_height if floor.elevation is None else floor.elevation

    @property
    def floors_upward(self) -> list[Floor]:
        return sorted(self.floors, key=lambda floor: (self.elevation(floor), floor.level))

    def check_layout(self, layout: Layout, place: str = "Layout") -> None:
        """Refuse unknown names, and a room that is taken twice."""
        _check_known(place, "clinic", layout, {clinic.name for clinic in self.clinics})
        rooms = {room.name for room in self.clinic_rooms}
        holders: dict[str, str] = {}
        for clinic, held in layout.items():
            _check_known(f'{place}, "{clinic}"', "room", held, rooms)
            for room in held:
                if room in holders:
                    cause = f'Room "{room}" is given to both "{holders[room]}" and "{clinic}".'
                    raise InputError(place, cause, "A room holds one clinic: change or clear one of them.")
                holders[room] = clinic

    @model_validator(mode="before")
    @classmethod
    def _count_parts(cls, fields: Any) -> Any:
        """Before they are read, which for millions would take gigabytes."""
        for field, (noun, most) in MOST_PARTS.items() if isinstance(fields, dict) else ():
            if isinstance(parts := fields.get(field), list | tuple):
                _check_size(noun, len(parts), most)
        return fields

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        _check_sizes(self)
        _check_unique("Clinics", (clinic.name for clinic in self.clinics))
        _check_unique("Rooms", (room.name for room in self.rooms))
        _check_unique("Floors", (floor.name for floor in self.floors))
        _check_unique("Kinds of flow", (kind.name for kind in self.flows))
        _check_unique("Scenarios", (scenario.name for scenario in self.scenarios))
        _check_unique("Variants", (variant.name for variant in self.variants))
        _check_references(self)
        _check_spaces(self)
        self.check_layout({clinic.name: clinic.current_rooms for clinic in self.clinics}, "Current layout")
        for scenario in self.scenarios:
            self.check_layout(scenario.layout, f'Scenario "{scenario.name}"')
        return self


def _check_sizes(project: Project) -> None:
    rooms = len(project.clinic_rooms)
    _check_size("rooms", rooms, MAX_ROOMS)
    _check_size("junctions, stairs and lifts", len(project.rooms) - rooms, MAX_WAYPOINTS)
    _check_size("spaces", sum(len(f.shapes.spaces) for f in project.floors if f.shapes), MAX_SPACES)


def _check_size(noun: str, amount: int, most: int) -> None:
    if amount > most:
        cause = f"There are {amount:,} {noun}, and a project holds at most {most:,}."
        raise InputError(
            noun.capitalize(), cause, "Remove some, or plan one building or department at a time."
        )


def _check_unique(place: str, names: Iterable[str]) -> None:
    spellings = list(names)
    uses = Counter(map(name_key, spellings))
    if len(uses) < len(spellings):
        repeated = next(name for name in spellings if uses[name_key(name)] > 1)
        raise InputError(place, f'The name "{repeated}" is used twice.', "Give each its own name.")


def _check_known(place: str, noun: str, used: Iterable[str | None], known: Collection[str]) -> None:
    for name in used:
        if name is not None and name not in known:
            raise Names(noun, known).unknown(name, place)


def _check_pairs(place: str, noun: str, pairs: Mapping[str, Mapping[str, object]], known: set[str]) -> None:
    _check_known(place, noun, pairs, known)
    for row in pairs.values():
        _check_known(place, noun, row.keys() - known, known)


def _check_references(project: Project) -> None:
    clinics = {clinic.name for clinic in project.clinics}
    places = {room.name for room in project.rooms}
    floors = {floor.name for floor in project.floors}
    _check_known("Rooms", "floor", (room.floor for room in project.rooms), floors)
    for kind in project.flows:
        _check_pairs("Flows", "clinic", kind.trips, clinics)
    _check_pairs("Closeness ratings", "clinic", project.ratings, clinics)
    _check_pairs("Distances", "room", project.distances, places)
    _check_corridors(project.corridors, places)
    rooms = {room.name for room in project.clinic_rooms}
    for rule in project.rules:
        _check_rule(rule, clinics, rooms, floors)


def _check_spaces(project: Project) -> None:
    drawn = {floor.name: floor.shapes.spaces for floor in project.floors if floor.shapes}
    _check_unique("Spaces", (space.name for spaces in drawn.values() for space in spaces))
    free = {space.name: floor for floor, spaces in drawn.items() for space in spaces}
    for room in project.rooms:
        for space in room.spaces:
            if room.floor is None or free.pop(space, None) != room.floor:
                cause = f'Its space "{space}" is not drawn on its floor, or is part of another room.'
                raise InputError(f'Room "{room.name}"', cause, "Change a drawn room on its floor plan.")


def _check_corridors(corridors: Iterable[Corridor], places: set[str]) -> None:
    directions: set[tuple[str, str]] = set()
    for corridor in corridors:
        ends = (corridor.start, corridor.end)
        place = f'Corridor from "{corridor.start}" to "{corridor.end}"'
        _check_known(place, "room", ends, places)
        if corridor.start == corridor.end:
            raise InputError(place, "It starts and ends at the same place.", "Choose two different places.")
        covered = {ends} if corridor.one_way else {ends, (corridor.end, corridor.start)}
        if covered & directions:
            raise InputError(place, "These two are already joined.", "Change the existing corridor instead.")
        directions |= covered


def _check_rule(rule: Rule, clinics: set[str], rooms: set[str], floors: set[str]) -> None:
    place = f'Rule "{rule.kind}" for "{rule.clinic}"'
    nouns = {"room": "a room", "floor": "a floor", "other": "a second clinic", "metres": "a distance"}
    for field, noun in nouns.items():
        given = getattr(rule, field) is not None
        if field in rule.kind.takes and not given:
            raise InputError(place, f"It needs {noun}.", "Add it, or remove the rule.")
        if given and field not in rule.kind.takes:
            raise InputError(place, f"It does not take {noun}.", "Leave that blank.")
    _check_known(place, "clinic", (rule.clinic, rule.other), clinics)
    _check_known(place, "room", (rule.room,), rooms)
    _check_known(place, "floor", (rule.floor,), floors)
    if rule.other == rule.clinic:
        raise InputError(place, "It names the same clinic twice.", "Choose a different second clinic.")
