"""A layout under change. A trial changes it in place, and is then either kept or taken back."""

from typing import Annotated

import numpy as np

from app.solver.compiled import inlined_step, step
from app.solver.departments.records import MOST, Bytes, Shorts, Singles
from app.solver.departments.site import FREE, Site
from app.solver.problem import MOST_ROOMS_BY_AREA, Floats, Ints


class Board:
    """Each clinic is in one piece, in allowed rooms. It may be too small, or lack a pinned room."""

    holder: Annotated[Shorts, MOST]
    """[room]: a clinic, or FREE."""
    rooms: Annotated[Shorts, MOST, MOST]
    size: Annotated[Shorts, MOST]
    area: Annotated[Floats, MOST]
    pins_held: Annotated[Shorts, MOST]
    homes_held: Annotated[Shorts, MOST]

    allows_homeless: bool
    """Only while a layout is being mended, when walking does not count."""

    # The trial.
    changed: Annotated[Shorts, MOST]
    changed_count: int
    is_changed: Annotated[Bytes, MOST]
    is_placed: Annotated[Bytes, MOST]
    """[clinic]: the trial has put it somewhere, and may not turn it out again."""
    old_rooms: Annotated[Shorts, MOST, MOST]
    old_size: Annotated[Shorts, MOST]
    queue: Annotated[Shorts, MOST, 2]
    """The clinics that it has taken up and must lay again, each with the side of `seeds` that it goes to."""
    queue_count: int
    allowance: float
    """The most that it may add, for clinics of average heat."""
    blur: float
    roundness: float
    thrift: float
    """These three set how clinics grow in this trial: see `shaping.grow`."""

    # The ledger, which holds for the layout before the trial.
    prices: Annotated[Floats, MOST, MOST]
    """[clinic, room]: what its trips would cost from that room, with all others where they are."""
    own_price: Annotated[Floats, MOST]
    lack: Annotated[Floats, MOST]
    broken_pairs: Annotated[Ints, MOST]
    strays: Annotated[Shorts, MOST]
    moved: Annotated[Bytes, MOST]
    moves: int
    move_limit: int
    price: float
    budget: float
    broken: int
    """The clinics that lack something, and the pair rules that do not hold."""
    rank: float
    """The score, with the charges for strays."""

    # Scratch space.
    stamp: int
    seen: Annotated[Ints, MOST]
    touches: Annotated[Ints, MOST]
    tried: Annotated[Ints, MOST]
    listed: Annotated[Shorts, MOST]
    noise: Annotated[Singles, MOST]
    seeds: Annotated[Shorts, 2, MOST]
    seed_count: Annotated[Ints, 2]
    row: Annotated[Shorts, 2, MOST]
    row_count: Annotated[Ints, 2]
    first_share: Annotated[Ints, MOST]
    share_rooms: Annotated[Shorts, 2 * MOST]
    shares: Annotated[Floats, 2 * MOST]
    shift: Annotated[Floats, MOST]
    new_strays: Annotated[Shorts, MOST]

    dice: int
    work: float
    """In units of roughly a nanosecond. It stands in for the clock, so that runs can repeat."""


@inlined_step
def chance(board: Board) -> float:
    """Uniform in [0, 1), from the upper bits of a linear congruential generator with Knuth's constants."""
    board.dice = board.dice * 6364136223846793005 + 1442695040888963407
    return (board.dice >> 32 & 0xFFFFFFFF) * 2.0**-32


@inlined_step
def pick(board: Board, count: int) -> int:
    return int(chance(board) * count)


@inlined_step
def new_stamp(board: Board) -> int:
    board.stamp += 1
    return board.stamp


@inlined_step
def any_room_of(board: Board, clinic: int) -> int:
    return index(board.rooms[clinic, pick(board, board.size[clinic])])


@inlined_step
def index(number: int) -> int:
    """Widened, so that a step is not compiled once more for short numbers."""
    return np.int64(number)  # type: ignore[return-value]


@inlined_step
def has_moved(site: Site, board: Board, clinic: int) -> bool:
    homes = site.home_count[clinic]
    return bool((homes > 0) & ((board.homes_held[clinic] != homes) | (board.size[clinic] != homes)))


@inlined_step
def is_at_home(site: Site, board: Board, clinic: int) -> bool:
    return bool(site.home_count[clinic] > 0 and not has_moved(site, board, clinic))


@inlined_step
def is_at_fault(board: Board, clinic: int) -> bool:
    return bool(board.lack[clinic] > 0 or board.broken_pairs[clinic] > 0)


@step
def lack(site: Site, board: Board, clinic: int) -> float:
    """Zero when its rooms suit the clinic, and otherwise roughly how many more it needs."""
    size = board.size[clinic]
    missing = float(site.pin_count[clinic] - board.pins_held[clinic])
    if site.by_area[clinic]:
        if is_at_home(site, board, clinic):
            return missing
        missing += max(size - MOST_ROOMS_BY_AREA, 0)
    area = site.clinic_areas[clinic] - board.area[clinic]
    missing += abs(site.fewest_rooms[clinic] - size) if size == 0 or not site.by_area[clinic] else 0
    return float(missing + (0.3 + area / site.usual_area if area > 0 else 0.0))


@step
def note(board: Board, clinic: int) -> None:
    """Remember its rooms, before the trial first changes them."""
    if not board.is_changed[clinic]:
        board.is_changed[clinic], board.old_size[clinic] = True, board.size[clinic]
        board.changed[board.changed_count] = clinic
        board.changed_count += 1
        for place in range(board.size[clinic]):
            board.old_rooms[clinic, place] = board.rooms[clinic, place]
        board.work += 20 + 6 * board.size[clinic]


@inlined_step
def add(site: Site, board: Board, clinic: int, room: int) -> None:
    """The room is free, and the clinic has been noted."""
    board.holder[room], board.rooms[clinic, board.size[clinic]] = clinic, room
    board.size[clinic] += 1
    board.area[clinic] += site.room_areas[room]
    board.pins_held[clinic] += site.pinned_to[room] == clinic
    board.homes_held[clinic] += site.home_of[room] == clinic


@step
def vacate(site: Site, board: Board, room: int) -> None:
    clinic = index(board.holder[room])
    if clinic == FREE:
        return
    note(board, clinic)
    place = 0
    while board.rooms[clinic, place] != room:
        place += 1
    board.size[clinic] -= 1
    board.holder[room], board.rooms[clinic, place] = FREE, board.rooms[clinic, board.size[clinic]]
    board.area[clinic] -= site.room_areas[room]
    board.pins_held[clinic] -= site.pinned_to[room] == clinic
    board.homes_held[clinic] -= site.home_of[room] == clinic
    board.work += 20


@step
def take(site: Site, board: Board, clinic: int, room: int) -> None:
    note(board, clinic)
    vacate(site, board, room)
    add(site, board, clinic, room)


@step
def release(board: Board, clinic: int) -> None:
    note(board, clinic)
    for place in range(board.size[clinic]):
        board.holder[board.rooms[clinic, place]] = FREE
    board.size[clinic] = board.area[clinic] = board.pins_held[clinic] = board.homes_held[clinic] = 0


@step
def take_back(site: Site, board: Board) -> None:
    for turn in range(board.changed_count):
        release(board, index(board.changed[turn]))
    for turn in range(board.changed_count):
        clinic = index(board.changed[turn])
        for place in range(board.old_size[clinic]):
            add(site, board, clinic, index(board.old_rooms[clinic, place]))
    end_trial(board)


@inlined_step
def end_trial(board: Board) -> None:
    for turn in range(board.changed_count):
        board.is_changed[board.changed[turn]] = board.is_placed[board.changed[turn]] = False
    board.changed_count = board.queue_count = 0
