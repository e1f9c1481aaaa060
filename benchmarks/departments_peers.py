"""Two other ways to lay out clinics that are sized by area, to measure the search against.

Both start from today's layout, which must be valid. They know pins and a move limit, and no other rule.
"""

import math
import random
import time

import numpy as np

from app.solver.check import keeps_rules, objective, suits

_SITES_A_CLINIC = 60


def grown(problem, clinic, seed, free, chance):
    """The free rooms nearest to the seed, in one piece, with none to spare. None if they are too few."""
    pins = problem.pinned[clinic].nonzero()[0].tolist()
    rooms = pins[:1] or [seed]
    free = free & problem.allowed[clinic] & ~problem.pinned.any(axis=0)
    if not (pins or free[seed]):
        return None
    beside, need = problem.adjoining[rooms[0]].copy(), problem.clinic_areas[clinic]
    while problem.room_areas[rooms].sum() < need:
        free[rooms[-1]] = False
        if not (beside & free).any():
            return None
        rooms.append(int(np.where(beside & free, problem.distances[seed], np.inf).argmin()))
        beside |= problem.adjoining[rooms[-1]]
    for room in chance.sample(rooms, len(rooms)):
        rest = [other for other in rooms if other != room]
        if room not in pins and rest and problem.room_areas[rest].sum() >= need:
            joined = problem.adjoining[np.ix_(rest, rest)] | np.eye(len(rest), dtype=bool)
            rooms = rest if np.linalg.matrix_power(joined, len(rest)).all() else rooms
    return tuple(sorted(rooms))


def by_plain_annealing(problem, seconds):
    """Takes up two or three clinics, and grows each again from a room that they left. It is not compiled."""
    chance, began = random.Random(1), time.perf_counter()
    best = now = problem.current
    least = cost = today = objective(problem, now)
    while (progress := (time.perf_counter() - began) / seconds) < 1:
        chosen, trial = chance.sample(range(problem.clinic_count), chance.choice([2, 2, 3])), list(now)
        free = np.ones(problem.room_count, dtype=bool)
        free[[room for clinic, rooms in enumerate(now) if clinic not in chosen for room in rooms]] = False
        for clinic, other in zip(chosen, chosen[1:] + chosen[:1], strict=True):
            home = problem.current[clinic]
            goes_home = free[list(home)].all() and chance.random() < 0.3
            trial[clinic] = (
                home if goes_home else grown(problem, clinic, chance.choice(now[other]), free, chance)
            )
            if trial[clinic] is None:
                break
            free[list(trial[clinic])] = False
        else:
            allowance = -0.005 * today * 0.1**progress * math.log(1 - chance.random())
            if (new := objective(problem, trial)) < cost + allowance and keeps_rules(problem, trial):
                now, cost = tuple(trial), new
                best, least = (now, cost) if cost < least else (best, least)
    return best


def by_cp_sat(problem, seconds):
    """Each clinic picks today's rooms or one of some compact sites. The time to list them is not counted."""
    from ortools.sat.python import cp_model

    model, chance = cp_model.CpModel(), random.Random(1)
    sites = [_sites(problem, clinic, chance) for clinic in range(problem.clinic_count)]
    takes = [[model.new_bool_var("") for _ in own] for own in sites]
    takers = [[] for _ in range(problem.room_count)]
    for own, choices in zip(sites, takes, strict=True):
        model.add_exactly_one(choices)
        for rooms, choice in zip(own, choices, strict=True):
            model.add_hint(choice, rooms == own[0])
            for room in rooms:
                takers[room].append(choice)
    for choices in takers:
        model.add_at_most_one(choices)
    if problem.max_moves is not None:
        model.add(sum(choices[0] for choices in takes) >= problem.clinic_count - problem.max_moves)
    model.minimize(sum(_walking(model, problem, sites, takes)))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 1
    # Presolve alone would take all the time.
    solver.parameters.cp_model_presolve, solver.parameters.linearization_level = False, 0
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return problem.current
    return tuple(
        next(rooms for rooms, choice in zip(own, choices, strict=True) if solver.value(choice))
        for own, choices in zip(sites, takes, strict=True)
    )


def _sites(problem, clinic, chance):
    everywhere = np.ones(problem.room_count, dtype=bool)
    seeds = chance.sample(range(problem.room_count), min(_SITES_A_CLINIC, problem.room_count))
    found = (grown(problem, clinic, seed, everywhere, chance) for seed in seeds)
    valid = (rooms for rooms in found if rooms and suits(problem, clinic, list(rooms)))
    return list(dict.fromkeys([problem.current[clinic], *valid]))


def _walking(model, problem, sites, takes):
    """One term for each pair of clinics with trips, whose length follows from their two sites."""
    shares = [
        np.array([np.bincount(rooms, minlength=problem.room_count) / len(rooms) for rooms in own])
        for own in sites
    ]
    trips = np.triu(problem.flows + problem.flows.T, 1)
    for first, second in np.argwhere(trips).tolist():
        tenths = np.rint(10 * shares[first] @ problem.distances @ shares[second].T).astype(int)
        length = model.new_int_var(int(tenths.min()), int(tenths.max()), "")
        model.add_hint(length, int(tenths[0, 0]))
        for choice, row in zip(takes[first], tenths.tolist(), strict=True):
            terms = sum(metres * other for metres, other in zip(row, takes[second], strict=True))
            model.add(length >= terms).only_enforce_if(choice)
        yield round(trips[first, second]) * length
