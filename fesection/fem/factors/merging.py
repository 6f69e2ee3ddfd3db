"""The order in which the frontal method joins a mesh's elements into ever larger pieces.

Pieces 0 to m − 1 are the elements, and step t makes piece m + t out of two earlier ones. The work
of a step grows with the piece's *rim*: its sides that face other pieces. So each sweep joins only
neighbours whose common rim is short, and the next sweep allows a longer one. That follows thin
walls and graded corners alike, and needs no coordinates.
"""

from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Ints
from fesection.fem.jit import kernel
from fesection.meshing.topology import Topology

NOTHING = -1
"""In place of a piece or a side."""

FIRST_RIM = 2.0
"""That of a strip of elements across a wall, however long it is."""

RIM_GROWTH = 1.2
"""Of the longest rim allowed, from sweep to sweep. A smaller factor saves no more work."""


class Merges(NamedTuple):
    """There are m steps. A finished part joins those before it, and the first joins `NOTHING`."""

    pairs: Ints  # (m, 2): the pieces that each step joins
    rim: Ints  # (2m,): how many sides each piece has on its rim


def merges(topology: Topology) -> Merges:
    m = len(topology.triangles)
    pairs, rim = np.empty((m, 2), np.int64), np.zeros(2 * m, np.int64)
    owner, first_side = np.arange(3 * m) // 3, np.full(2 * m, NOTHING)
    work = np.empty(3 * m, np.int64), np.zeros(2 * m, np.int64), np.zeros(2 * m, bool), np.arange(m)
    _sweep(topology.twin.ravel(), owner, first_side, *work, pairs, rim)
    return Merges(pairs, rim)


@kernel
def _sweep(
    twin: Ints, owner: Ints, first_side: Ints, next_side: Ints, shared: Ints, used_up: Bools,
    waiting: Ints, pairs: Ints, rim: Ints,
) -> None:  # fmt: skip
    """Fill in `pairs` and `rim`. The sides on each piece's rim are held as a chain.

    Args:
        twin: (3m,), the other side on each side's edge; negative on the boundary.
        owner: (3m,), the piece that each side belongs to; its element on entry.
        first_side: (2m,), the start of each piece's chain; `NOTHING` on entry.
        next_side: (3m,), work space for each side's successor in its chain.
        shared: (2m,), work space for `_best_neighbour`; zero on entry.
        used_up: (2m,), whether a piece has become part of a later one; false on entry.
        waiting: (m,), the pieces that the next sweep visits; all elements on entry.
        pairs: (m, 2).
        rim: (2m,), zero on entry.
    """
    m = pairs.shape[0]
    for side in range(3 * m):
        if twin[side] >= 0:
            next_side[side], first_side[owner[side]] = first_side[owner[side]], side
            rim[owner[side]] += 1

    step, count, allowed, whole_parts = 0, m, FIRST_RIM, NOTHING
    while count:
        visits, count = count, 0
        for visit in range(visits):
            piece = waiting[visit]
            while not used_up[piece]:
                other, both = _best_neighbour(
                    piece, twin, owner, first_side, next_side, shared, rim
                )
                if other == NOTHING:
                    pairs[step, 0], pairs[step, 1], used_up[piece] = piece, whole_parts, True
                    whole_parts, step = m + step, step + 1
                elif both <= allowed:
                    pairs[step, 0], pairs[step, 1], rim[m + step] = piece, other, both
                    _join(piece, other, m + step, twin, owner, first_side, next_side)
                    used_up[piece] = used_up[other] = True
                    piece, step = m + step, step + 1
                else:
                    waiting[count], count = piece, count + 1
                    break
        allowed = max(allowed + 1, allowed * RIM_GROWTH)


@kernel
def _best_neighbour(
    piece: int, twin: Ints, owner: Ints, first_side: Ints, next_side: Ints, shared: Ints, rim: Ints
) -> tuple[int, int]:
    """The neighbour with which `piece` would have the shortest rim, and that rim.

    `shared` counts the sides that it has in common with each, and is left at zero again.
    """
    best, shortest = NOTHING, twin.shape[0]
    side = first_side[piece]
    while side != NOTHING:
        other = owner[twin[side]]
        shared[other] += 1
        both = rim[piece] + rim[other] - 2 * shared[other]
        if both < shortest:
            best, shortest = other, both
        side = next_side[side]
    side = first_side[piece]
    while side != NOTHING:
        shared[owner[twin[side]]] = 0
        side = next_side[side]
    return best, shortest


@kernel
def _join(
    one: int, other: int, joint: int, twin: Ints, owner: Ints, first_side: Ints, next_side: Ints
) -> None:
    """Hand the sides of two pieces on to `joint`, but for those that lie between the two."""
    for piece in (one, other):
        side = first_side[piece]
        while side != NOTHING:
            following, facing = next_side[side], owner[twin[side]]
            if facing != one and facing != other and facing != joint:
                next_side[side], first_side[joint] = first_side[joint], side
            owner[side], side = joint, following
