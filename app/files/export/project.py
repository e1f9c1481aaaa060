"""A project as a workbook that imports again unchanged, and the blank template."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from app.files.assemble.rules import notes_as_cell
from app.files.export.sheets import Book, Value
from app.files.open.details import HEADER, details_of
from app.files.open.project_sheets import DISTANCES_CORNER, FORMAT_ROW, HEADERS, SETTINGS, flows_corner
from app.files.parse.records import joined
from app.files.vocabulary import Kind
from app.model.parts import RoomKind, RouteKind, RuleKind
from app.model.project import Project

Rows = Iterable[Sequence[Value]]

_FIGURES = {
    "area",
    "rooms needed",
    "move cost",
    "x",
    "y",
    "width",
    "depth",
    "wait",
    "trips",
    "metres",
    "level",
    "elevation",
    "weight",
    "move price",
    "speed",
    "cost per hour",
}
_CHART_FILL = 0.1
_GUIDE = {
    "Clinics": "One row a clinic. Only its name is needed. Give each its current room to see the saving. "
    "Area is in m². Several rooms or needs go in one cell, as R1; R2. "
    'Rooms needed is a number, or "by area". Move price is what moving it would cost, in money.',
    "Rooms": "One row a room, spare rooms too. A floor may be G, B1, 2 or Level 2. "
    "x and y are metres on the plan. Kind is room, junction, stairs or lift.",
    "Flows": "Trips a year from one clinic to another, such as Reception, Pharmacy, 1200. "
    "You may put a from-to table on this sheet instead, full or a triangle.",
    "Distances": "Walking metres between rooms, without the climb between floors. One direction is enough, "
    "and pairs that you leave out take the shortest route. A from-to table works here too.",
    "Rules": 'Optional. "pinned" and "not in" take a room under other. "on floor" and "not on floor" take a '
    'floor under value. "within" and "at least" take a clinic under other and metres under value. '
    '"same floor" takes a clinic under other.',
    "Kinds of flow": "Optional. One row for each kind in the flows, such as patients or beds. "
    "Route is any or step-free, speed is in metres a second, and cost per hour is in money.",
}


def project_workbook(project: Project) -> bytes:
    book = Book()
    _list(book, Kind.CLINICS, _clinics(project))
    _list(book, Kind.ROOMS, _rooms(project))
    _flows(book, project)
    measured = {name for start, row in project.distances.items() for name in (start, *row)}
    names = [room.name for room in project.rooms if room.name in measured]
    if _suits_chart(project.distances, names):
        book.chart(Kind.DISTANCES.label, DISTANCES_CORNER, names, project.distances)
    else:
        _list(book, Kind.DISTANCES, _pairs(project.distances))
    _list(
        book,
        Kind.RULES,
        (
            (rule.clinic, rule.kind.value, rule.room or rule.other, rule.floor or rule.metres)
            for rule in project.rules
        ),
    )
    optional: dict[Kind, list[Sequence[Value]]] = {
        Kind.FLOORS: [
            (
                floor.name,
                floor.level,
                floor.elevation,
                floor.picture.model_dump_json() if floor.picture else None,
            )
            for floor in project.floors
        ],
        Kind.CORRIDORS: [
            (each.start, each.end, each.metres, _yes(each.one_way)) for each in project.corridors
        ],
        Kind.KINDS: [
            (kind.name, kind.weight, kind.route.value, kind.speed, kind.cost_per_hour)
            for kind in project.flows
        ],
        Kind.RATINGS: list(_pairs(project.ratings)),
        Kind.SCENARIOS: list(_scenarios(project)),
        Kind.SETTINGS: [*_settings(project), FORMAT_ROW],
    }
    for kind, rows in optional.items():
        if rows:
            _list(book, kind, rows)
    details = list(details_of(project))
    for name in sorted({detail.sheet for detail in details}, reverse=True):
        cells = (detail.row for detail in details if detail.sheet == name)
        book.table(name, HEADER, cells, ["text"] * len(HEADER))
    return book.finish()


def template_workbook() -> bytes:
    book = Book()
    guide = book.table("Read me", ("Sheet", "What goes on it"), _GUIDE.items(), ("wrapped", "wrapped"))
    guide.set_column(1, 1, 100, book.styles["wrapped"])
    for row in range(1, len(_GUIDE) + 1):
        guide.set_row(row, 48)
    _list(book, Kind.CLINICS, ())
    rooms = book.table(Kind.ROOMS.label, HEADERS[Kind.ROOMS][:7], (), _styles(Kind.ROOMS))
    rooms.data_validation("G2:G3000", {"validate": "list", "source": [kind.value for kind in RoomKind]})
    _list(book, Kind.FLOWS, ())
    _list(book, Kind.DISTANCES, ())
    rules = _list(book, Kind.RULES, ())
    rules.data_validation("B2:B3000", {"validate": "list", "source": [kind.value for kind in RuleKind]})
    kinds = _list(book, Kind.KINDS, ())
    kinds.data_validation("C2:C20", {"validate": "list", "source": [route.value for route in RouteKind]})
    return book.finish()


def _styles(kind: Kind) -> list[str]:
    """Name columns are formatted as text, so that Excel keeps a room such as 007 or 1-2."""
    return [
        "plain" if title in _FIGURES else "wrapped" if title == "value" else "text" for title in HEADERS[kind]
    ]


def _list(book: Book, kind: Kind, rows: Rows) -> Any:
    return book.table(kind.label, HEADERS[kind], rows, _styles(kind))


def _yes(flag: bool) -> str | None:
    return "yes" if flag else None


def _clinics(project: Project) -> Rows:
    return (
        (
            clinic.name,
            joined(clinic.current_rooms),
            clinic.area,
            clinic.rooms_needed,
            joined(clinic.needs),
            clinic.move_cost or None,
            clinic.move_price,
            joined(clinic.also_called),
        )
        for clinic in project.clinics
    )


def _rooms(project: Project) -> Rows:
    return (
        (
            room.name,
            room.floor,
            room.area,
            joined(room.offers),
            room.x,
            room.y,
            room.kind.value,
            _yes(room.closed),
            room.width,
            room.depth,
            room.wait or None,
            joined(room.spaces),
        )
        for room in project.rooms
    )


def _pairs(pairs: Mapping[str, Mapping[str, Value]]) -> Rows:
    return ((start, end, value) for start, row in pairs.items() for end, value in row.items())


def _suits_chart(pairs: Mapping[str, Mapping[str, float]], names: Sequence[str]) -> bool:
    return sum(map(len, pairs.values())) > _CHART_FILL * len(names) ** 2


def _flows(book: Book, project: Project) -> None:
    names, kinds = [clinic.name for clinic in project.clinics], [kind for kind in project.flows if kind.trips]
    # A chart's corner says what period its trips cover, which a list cannot.
    if not kinds or not (_suits_chart(kinds[0].trips, names) or any(kind.days for kind in kinds)):
        _list(book, Kind.FLOWS, ((*row, kind.name) for kind in kinds for row in _pairs(kind.trips)))
        return
    for position, kind in enumerate(kinds, 1):
        book.chart(f"{Kind.FLOWS.label} {position}".removesuffix(" 1"), flows_corner(kind), names, kind.trips)


def _scenarios(project: Project) -> Iterator[Sequence[Value]]:
    for scenario in project.scenarios:
        for clinic, rooms in scenario.layout.items() or [("", ())]:
            yield scenario.name, clinic, joined(rooms)


def _settings(project: Project) -> Iterator[Sequence[Value]]:
    for field, name in SETTINGS.items():
        value = getattr(project, field)
        yield (
            name,
            notes_as_cell(value)
            if field in ("notes", "currency")
            else (_yes(value) or "no")
            if isinstance(value, bool)
            else value,
        )
