"""A project while tables are being put into it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from app.files.assemble.roster import Roster
from app.files.parse.pairs import Label
from app.files.parse.records import Record
from app.files.report import Report
from app.model.errors import InputError
from app.model.parts import Clinic, Floor, Room, RoomKind
from app.model.project import Project
from app.model.validation import explained


@dataclass
class Draft:
    """Merging keeps what the tables do not mention. Otherwise each table replaces its part of `base`."""

    base: Project
    merge: bool
    report: Report
    changes: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.clinics = {clinic.name: clinic for clinic in self.base.clinics}
        self.rooms = {room.name: room for room in self.base.rooms}
        self.floors: list[Floor] = list(self.base.floors)
        self.clinic_names = Roster("clinic", self.clinics, self.report)
        self.room_names = Roster("room", self.rooms, self.report)

    @property
    def rooms_proper(self) -> list[str]:
        names = self.room_names.names
        return [name for name in names if name not in self.rooms or self.rooms[name].kind is RoomKind.ROOM]

    def clinic(self, name: str) -> Clinic:
        return self.clinics.get(name) or Clinic(name=name)

    def parts(self, field: str) -> Sequence[Any]:
        """One of the project's lists, such as "rooms", as it now stands."""
        if field in self.changes:
            return list(self.changes[field])
        if field == "clinics":
            return [self.clinic(name) for name in self.clinic_names.names]
        if field == "rooms":
            return [self.rooms.get(name) or Room(name=name) for name in self.room_names.names]
        return self.floors if field == "floors" else list(getattr(self.base, field))

    def project(self) -> Project:
        with explained():
            places = {field: self.parts(field) for field in ("clinics", "rooms", "floors")}
            return self.base.replace(**(self.changes | places))


def referred(
    roster: Roster, cells: Sequence[tuple[Record, str, str]], *, strict: bool = True
) -> Mapping[str, str | None]:
    """text → name, for each (record, field, text) that refers to a clinic or room."""
    labels: dict[str, Label] = {}
    for record, name, text in cells:
        if not text:
            raise InputError(
                record.place(name), f"The {roster.noun} is missing.", "Fill it in, or delete the row."
            )
        if text not in labels:
            labels[text] = Label(text, record.place(name))
    return dict(zip(labels, roster.match(list(labels.values()), strict=strict), strict=True))
