"""A picture of the flows: ribbons from where trips start to where they end, and each clinic's totals."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from heapq import nlargest

from app.model.parts import FlowKind
from app.model.wording import count

WIDTH, LEFT, RIGHT, BAR = 620, 170, 450, 8

_CLINICS_DRAWN, _PATHS_LISTED = 11, 5
_TALL, _LEAST_SLOT, _GAP, _TOP = 230, 15, 7, 24
_LABEL_LENGTH = 22

Path = tuple[str, str]


@dataclass(frozen=True)
class Node:
    name: str
    trips: float
    y: float
    height: float
    colour: int

    @property
    def label(self) -> str:
        return self.name if len(self.name) <= _LABEL_LENGTH else f"{self.name[: _LABEL_LENGTH - 1]}…"


@dataclass(frozen=True)
class Ribbon:
    start: str
    end: str
    trips: float
    outline: str
    colour: int


@dataclass(frozen=True)
class Balance:
    """The shares are of the largest figure in the table."""

    clinic: str
    arriving: float
    leaving: float
    arriving_share: float
    leaving_share: float


@dataclass(frozen=True)
class FlowChart:
    starts: list[Node]
    ends: list[Node]
    ribbons: list[Ribbon]
    height: float
    main_paths: list[tuple[str, str, float]]
    balances: list[Balance]
    total: float
    width, left, right, bar = WIDTH, LEFT, RIGHT, BAR


def flow_chart(kinds: Iterable[FlowKind], clinics: Iterable[str]) -> FlowChart | None:
    """Of these kinds together. None if they have no trips."""
    paths, leaving, arriving = (
        defaultdict[Path, float](float),
        defaultdict[str, float](float),
        defaultdict[str, float](float),
    )
    for kind in kinds:
        for start, row in kind.trips.items():
            for end, trips in row.items():
                if trips and start != end:
                    paths[start, end] += trips
                    leaving[start] += trips
                    arriving[end] += trips
    if not paths:
        return None
    busiest = sorted(clinics, key=lambda name: -leaving[name] - arriving[name])
    most = max(*leaving.values(), *arriving.values())
    starts, ends, ribbons = _drawn(paths, [name for name in busiest if leaving[name] or arriving[name]])
    return FlowChart(
        starts,
        ends,
        ribbons,
        max(node.y + max(node.height, _LEAST_SLOT) for node in (starts[-1], ends[-1])) + _GAP,
        [
            (start, end, trips)
            for (start, end), trips in nlargest(_PATHS_LISTED, paths.items(), key=lambda path: path[1])
        ],
        [Balance(n, arriving[n], leaving[n], arriving[n] / most, leaving[n] / most) for n in busiest],
        sum(paths.values()),
    )


def _drawn(paths: dict[Path, float], busiest: list[str]) -> tuple[list[Node], list[Node], list[Ribbon]]:
    """The quieter clinics are drawn as one."""
    names = list(busiest)
    if len(names) > _CLINICS_DRAWN + 1:
        names[_CLINICS_DRAWN:] = [count(len(names) - _CLINICS_DRAWN, "other")]
    position = {name: min(at, len(names) - 1) for at, name in enumerate(busiest)}
    grouped = defaultdict[tuple[int, int], float](float)
    for (start, end), trips in paths.items():
        grouped[position[start], position[end]] += trips
    scale = _TALL / sum(grouped.values())
    starts, ends = (_column(grouped, side, names, scale) for side in (0, 1))
    tops = [{at: node.y for at, node in column.items()} for column in (starts, ends)]
    ribbons = []
    for (one, other), trips in sorted(grouped.items()):
        outline = _outline(tops[0][one], tops[1][other], trips * scale)
        ribbons.append(Ribbon(names[one], names[other], trips, outline, one))
        tops[0][one] += trips * scale
        tops[1][other] += trips * scale
    return [*starts.values()], [*ends.values()], sorted(ribbons, key=lambda each: each.trips)


def _column(
    grouped: dict[tuple[int, int], float], side: int, names: list[str], scale: float
) -> dict[int, Node]:
    nodes, y = {}, float(_TOP)
    for at, name in enumerate(names):
        if trips := sum(amount for pair, amount in grouped.items() if pair[side] == at):
            height = trips * scale
            slot = max(height, _LEAST_SLOT)
            nodes[at] = Node(name, trips, round(y + (slot - height) / 2, 1), round(max(height, 0.5), 1), at)
            y += slot + _GAP
    return nodes


def _outline(start: float, end: float, thickness: float) -> str:
    middle, low_start, low_end = (LEFT + RIGHT) / 2, start + thickness, end + thickness
    return (
        f"M{LEFT},{start:.1f}C{middle},{start:.1f} {middle},{end:.1f} {RIGHT},{end:.1f}"
        f"V{low_end:.1f}C{middle},{low_end:.1f} {middle},{low_start:.1f} {LEFT},{low_start:.1f}Z"
    )
