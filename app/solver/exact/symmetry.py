"""Finds clinics and rooms that can trade places without any effect, so that a proof tries only one."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from app.solver.compiled import step
from app.solver.exact.tree import FREE, Tree, bar
from app.solver.problem import Flags, Floats, Ints, Problem, Tie
from app.solver.rulebook import Rulebook, rulebook_of
from app.solver.units import per_problem

_MOST_MIRRORS = 48
_MOST_STEPS = 2000
_MOST_ROOMS = 64
"""Nothing larger is ever proved by branching, so looking for its mirrors would be wasted."""


class Symmetry(NamedTuple):
    clinic_twin: Ints
    """The first clinic that is just like each."""
    room_twin: Ints
    mirrors: Ints
    """[mirror, room]: its image in a reflection or turn of the building. The first changes nothing."""


@per_problem
def symmetry_of(problem: Problem) -> Symmetry:
    rules, clinics = rulebook_of(problem), np.arange(problem.clinic_count)
    is_limited = rules.max_moves < len(clinics) or rules.budget < np.inf
    homes = rules.home & ((rules.move_costs > 0) | is_limited)[:, None]
    choices = rules.allowed + 2 * rules.pinned + 4 * homes
    tied = np.where(np.diff(rules.first_link) > 0, clinics, -1)
    clinic_kinds = _kinds(
        choices, tied, problem.rooms_needed, problem.clinic_areas, rules.move_costs, rules.move_prices
    )
    has_suites = bool((problem.rooms_needed > 1).any())
    floors_matter = has_suites or any(rule.tie is Tie.SAME_FLOOR for rule in problem.pair_rules)
    areas = np.nan_to_num(problem.room_areas, posinf=-1) * has_suites
    room_kinds = _kinds(choices.T, problem.room_floors * floors_matter, areas)
    flows = _as_one([table for table, _ in problem.tables])
    distances = _as_one(
        [*(table for _, table in problem.tables), *(way.missing for way in problem.other_routes)]
    )
    room_twin = _twins(distances, room_kinds)
    mirrors = [np.arange(problem.room_count)]
    if problem.room_count <= _MOST_ROOMS:
        mirrors += islice(_mirrors(distances, room_kinds, room_twin), 1, _MOST_MIRRORS)
    return Symmetry(_twins(flows, clinic_kinds), room_twin, np.array(mirrors, dtype=np.int64))


def _as_one(tables: list[Floats | Flags]) -> Floats:
    """Two of its cells are equal only if they are equal in all the tables."""
    together = np.asarray(tables[0], dtype=np.float64)
    for table in tables[1:]:
        pairs = np.unique(together + 1j * table, return_inverse=True)[1]
        together = pairs.reshape(table.shape).astype(np.float64)
    return together


def _kinds(*columns: Floats | Ints | Flags) -> Ints:
    """Equal rows get equal numbers."""
    first: dict[bytes, int] = {}
    rows = np.column_stack(columns).astype(np.float64)
    return np.array([first.setdefault(row.tobytes(), index) for index, row in enumerate(rows)], np.int64)


def _looks(table: Floats, kinds: Ints) -> Ints:
    """Equal for any two that a symmetry could exchange."""
    return _kinds(kinds, table.diagonal(), np.sort(table, axis=1), np.sort(table.T, axis=1))


def _twins(table: Floats, kinds: Ints) -> Ints:
    looks, twin = _looks(table, kinds), np.arange(len(table), dtype=np.int64)
    for index in np.flatnonzero(looks != twin).tolist():
        alike = np.flatnonzero((looks[:index] == looks[index]) & (twin[:index] == np.arange(index)))
        for other in alike[-8:].tolist():
            order = np.arange(len(table))
            order[[index, other]] = other, index
            if (table[index] == table[other, order]).all() and (table[:, index] == table[order, other]).all():
                twin[index] = other
                break
    return twin


def _mirrors(distances: Floats, kinds: Ints, twin: Ints) -> Iterator[Ints]:
    """Maps that keep every distance, the identity first. Twins keep their order, as `twin` covers that."""
    looks = _looks(distances, kinds)
    rank = np.tril(twin[:, None] == twin[None, :]).sum(axis=1)
    looks = _kinds(looks, rank)
    waiting: list[list[int]] = [[]]
    for _ in range(_MOST_STEPS):
        if not waiting:
            return
        images = waiting.pop()
        room = len(images)
        if room == len(distances):
            yield np.array(images)
            continue
        fits = (looks == looks[room]) & (distances[:, images] == distances[room, :room]).all(axis=1)
        fits &= (distances[:room, room] == distances[images].T).all(axis=1)
        fits[images] = False
        waiting += [[*images, image] for image in np.flatnonzero(fits)[::-1].tolist()]


@step
def rule_out(symmetry: Symmetry, rules: Rulebook, tree: Tree, clinic: int, room: int, depth: int) -> None:
    """No better layout has the clinic in the room. Then none has a twin of it in a room just like it."""
    bar(tree, clinic, room, depth)
    size = rules.first_unit[clinic + 1] - rules.first_unit[clinic]
    for mirror in range(len(symmetry.mirrors)):
        if not _keeps_placed(symmetry.mirrors, mirror, tree.rooms):
            continue
        image = symmetry.room_twin[symmetry.mirrors[mirror, room]]
        for like in range(image, len(tree.holder)):
            if symmetry.room_twin[like] != image or tree.holder[like] != FREE:
                continue
            bar(tree, clinic, like, depth)
            for twin in range(len(tree.unplaced) if tree.unplaced[clinic] == size else 0):
                if symmetry.clinic_twin[twin] == symmetry.clinic_twin[clinic] and tree.unplaced[twin] == size:
                    bar(tree, twin, like, depth)


@step
def _keeps_placed(mirrors: Ints, mirror: int, rooms: Ints) -> bool:
    moves = False
    for unit in range(len(rooms) if mirror else 0):
        moves |= rooms[unit] != FREE and mirrors[mirror, rooms[unit]] != rooms[unit]
    return not moves
