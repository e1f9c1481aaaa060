"""The shortest routes from a room form a tree, in which each step carries the trips that end beyond it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from app.model.arrays import Floats


def loads_on_steps(previous: NDArray[np.int32], trips: Floats) -> Iterator[tuple[int, int, float]]:
    """Start node, end node and trips. `previous` gives, from each room, the node before every other."""
    rooms, nodes = previous.shape
    cells = np.arange(previous.size).reshape(previous.shape)
    parents = np.where(previous < 0, cells, previous + cells[:, :1]).ravel()
    carried = np.pad(trips, ((0, 0), (0, nodes - rooms))).ravel()
    for level in reversed(_levels(parents)):
        np.add.at(carried, parents[level], carried[level])
    used = np.flatnonzero((carried > 0) & (previous.ravel() >= 0))
    steps, position = np.unique(parents[used] % nodes * nodes + used % nodes, return_inverse=True)
    for step, total in zip(steps.tolist(), np.bincount(position, carried[used]).tolist(), strict=True):
        yield step // nodes, step % nodes, total


def sums_along(previous: NDArray[np.int32], steps: Floats) -> Floats:
    """From each room to every node: the sum of the node-to-node `steps` on the way."""
    cells = np.arange(previous.size).reshape(previous.shape)
    ancestors = np.where(previous < 0, cells, previous + cells[:, :1]).ravel()
    sums = np.where(previous < 0, 0, steps[np.maximum(previous, 0), cells[:1]]).ravel()
    while ((further := ancestors[ancestors]) != ancestors).any():
        sums, ancestors = sums + sums[ancestors], further
    return sums.reshape(previous.shape)


def _levels(parents: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    """The nodes one step from their root, then those two steps from it, and so on."""
    depth, ancestors = (parents != np.arange(len(parents))).astype(np.int16), parents
    # Each round doubles the reach, so a corridor of a thousand junctions takes ten.
    while (further := depth[ancestors]).any():
        depth, ancestors = depth + further, ancestors[ancestors]
    return np.split(np.argsort(depth, kind="stable"), np.cumsum(np.bincount(depth))[:-1])[1:]
