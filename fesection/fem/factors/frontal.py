"""The multifrontal LDLᵀ factorisation of a small mesh, straight from its element matrices.

Each step of `merging` adds the matrices of two pieces into one dense *front*. The unknowns that no
other piece holds are then complete, and are eliminated. What remains is the new piece's matrix. No
global matrix is assembled or ordered: on a small mesh, that is most of a general solver's time.
"""

from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.fem.factors import HELD
from fesection.fem.factors.merging import NOTHING, Merges
from fesection.fem.jit import kernel, unsigned


@dataclass(frozen=True, eq=False)
class Fronts:
    """The factors. Each piece's share of a flat array runs from its start to the next piece's."""

    members: Ints  # the unknowns of each front, its complete ones first; an element's as given
    member_start: Ints  # (2m + 1,)
    complete: Ints  # (2m,): how many unknowns each front eliminates; an element has none
    rows: Floats  # each front's rows (complete, members) of DLᵀ, from the diagonal on
    row_start: Ints  # (2m + 1,)

    @classmethod
    def of(cls, local: Floats, unknown: Ints, size: int, merges: Merges) -> "Fronts":
        """From matrices (m, b, b), whose rows belong to `unknown` (m, b), among `size` in all."""
        m, b = unknown.shape
        # The elements' unknowns are listed, and each enters one front. So does each unknown that a
        # later piece passes on, and those lie on its rim.
        nodes_on_side = b // 3 + 1
        members = np.empty(2 * m * b + nodes_on_side * int(merges.rim[m:].sum()), np.int64)
        members[: m * b] = unknown.ravel()
        member_start, complete = np.arange(2 * m + 1) * b, np.zeros(2 * m, np.int64)
        holders = np.bincount(unknown[unknown != HELD], minlength=size)
        by_unknown = np.full(size, NOTHING)
        _list_members(merges.pairs, holders, by_unknown, members, member_start, complete)

        counts = member_start[1:] - member_start[:-1]
        row_start, rest_start = _starts(complete * counts), _starts((counts - complete) ** 2)
        rows, rests, widest = np.empty(row_start[-1]), np.empty(rest_start[-1]), counts.max()
        rests[: local.size] = local.ravel()
        work = by_unknown, np.empty(widest, np.int64), np.empty(widest * widest)
        listed = members, member_start, complete
        _factorise(merges.pairs, *listed, *work, rests, rest_start, rows, row_start)
        return cls(*listed, rows, row_start)

    def solve(self, values: Floats) -> None:
        """Replace the loads in the rows of `values` by the solutions."""
        listed = self.members, self.member_start, self.complete
        _substitute(*listed, self.rows, self.row_start, values)


def _starts(lengths: Ints) -> Ints:
    starts = np.zeros(len(lengths) + 1, np.int64)
    lengths.cumsum(out=starts[1:])
    return starts


@kernel
def _list_members(
    pairs: Ints, holders: Ints, last_front: Ints, members: Ints, start: Ints, complete: Ints
) -> None:
    """Fill in `members`, `start` and `complete` for the pieces after the elements.

    Args:
        pairs: (m, 2), as in `Merges`.
        holders: (size,), how often the pieces not yet used up hold each unknown.
        last_front: (size,), the last piece that listed each unknown; `NOTHING` on entry.
    """
    m = pairs.shape[0]
    for piece in range(m, 2 * m):
        end = start[piece]
        for half in (pairs[piece - m, 0], pairs[piece - m, 1]):
            if half == NOTHING:
                continue
            for i in range(start[half] + complete[half], start[half + 1]):
                unknown = members[i]
                if unknown == HELD:
                    continue
                if last_front[unknown] == piece:
                    holders[unknown] -= 1
                elif end < members.shape[0]:
                    last_front[unknown], members[end], end = piece, unknown, end + 1
                else:
                    raise ValueError("Elements share an unknown, but are not joined by sides.")
        start[piece + 1] = end
        for i in range(start[piece], end):
            if holders[members[i]] == 1:
                ahead = start[piece] + complete[piece]
                members[i], members[ahead] = members[ahead], members[i]
                complete[piece] += 1


@kernel
def _factorise(
    pairs: Ints, members: Ints, start: Ints, complete: Ints, place: Ints, target: Ints,
    front: Floats, rests: Floats, rest_start: Ints, rows: Floats, row_start: Ints,
) -> None:  # fmt: skip
    """Fill in `rows`. Matrices are flat, row by row, and only their upper triangles count.

    Args:
        place: (size,), work space for each unknown's row in the current front.
        target: Work space for the same, by the rows of one half's matrix.
        front: Work space for the largest front.
        rests: The matrix that each piece passes on; the elements' are there on entry.
        rest_start: (2m + 1,).
    """
    m = pairs.shape[0]
    for piece in range(m, 2 * m):
        n, done = start[piece + 1] - start[piece], complete[piece]
        for i in range(n):
            place[members[start[piece] + i]] = i
        for i in range(n * n):
            front[i] = 0.0

        for half in (pairs[piece - m, 0], pairs[piece - m, 1]):
            if half == NOTHING:
                continue
            first = start[half] + complete[half]
            k = start[half + 1] - first
            for i in range(k):
                target[i] = HELD if members[first + i] == HELD else place[members[first + i]]
            _add(rests, rest_start[half], k, target, front, n)

        _eliminate(front, n, done)
        for i in range(done * n):
            rows[unsigned(row_start[piece] + i)] = front[i]
        k = n - done
        for i in range(k):
            source, goal = (done + i) * n + done, rest_start[piece] + i * k
            for j in range(i, k):
                rests[unsigned(goal + j)] = front[unsigned(source + j)]


@kernel
def _add(matrices: Floats, first: int, k: int, target: Ints, front: Floats, n: int) -> None:
    """Add the k × k matrix that begins at `first` to the rows `target` of the n × n front."""
    for i in range(k):
        row = target[i]
        if row == HELD:
            continue
        front[unsigned(row * n + row)] += matrices[unsigned(first + i * k + i)]
        for j in range(i + 1, k):
            column = target[unsigned(j)]
            if column != HELD:
                value = matrices[unsigned(first + i * k + j)]
                if column == row:  # two nodes share an unknown, so the mirrored entry comes too
                    value *= 2
                front[unsigned(min(row, column) * n + max(row, column))] += value


@kernel
def _eliminate(front: Floats, n: int, count: int) -> None:
    """Gaussian elimination of the first `count` unknowns of an n × n front."""
    for p in range(count):
        over_pivot = 1 / front[p * n + p]
        for i in range(p + 1, n):
            factor = front[unsigned(p * n + i)] * over_pivot
            for j in range(i, n):
                front[unsigned(i * n + j)] -= factor * front[unsigned(p * n + j)]


@kernel
def _substitute(
    members: Ints, start: Ints, complete: Ints, rows: Floats, row_start: Ints, values: Floats
) -> None:
    """Solve in place for each row of `values`: forwards with L, and then backwards with DLᵀ."""
    pieces = complete.shape[0]
    for r in range(values.shape[0]):
        x = values[r]
        for piece in range(pieces):
            first, n = start[piece], start[piece + 1] - start[piece]
            for p in range(complete[piece]):
                row = row_start[piece] + p * n
                factor = x[members[first + p]] / rows[row + p]
                for j in range(p + 1, n):
                    x[unsigned(members[unsigned(first + j)])] -= factor * rows[unsigned(row + j)]
        for piece in range(pieces - 1, -1, -1):
            first, n = start[piece], start[piece + 1] - start[piece]
            for p in range(complete[piece] - 1, -1, -1):
                row = row_start[piece] + p * n
                rest = x[members[first + p]]
                for j in range(p + 1, n):
                    rest -= rows[unsigned(row + j)] * x[unsigned(members[unsigned(first + j)])]
                x[members[first + p]] = rest / rows[row + p]
