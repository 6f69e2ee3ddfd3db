"""A large system, assembled into one sparse matrix and factorised by scipy's SuperLU."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from fesection.arrays import Floats, Ints
from fesection.errors import AnalysisError
from fesection.fem.factors import HELD
from fesection.fem.jit import kernel


@dataclass(frozen=True, eq=False)
class SparseFactors:
    factors: Any  # SuperLU's

    @classmethod
    def of(cls, local: Floats, unknown: Ints, size: int) -> "SparseFactors":
        """As `Fronts.of`, but the unknowns are eliminated in the order of their numbers."""
        try:
            factors = splu(
                _assembled(local, unknown, size),
                permc_spec="NATURAL",
                diag_pivot_thresh=0.0,  # the matrix is positive definite, so it needs no pivoting
                relax=1,  # an edge's nodes make supernodes as they are, with no padding by zeros
                panel_size=10,
                options={"SymmetricMode": True},
            )
        except (RuntimeError, MemoryError) as error:
            raise AnalysisError(f"{size:,} unknowns could not be solved for: {error}") from error
        return cls(factors)

    def solve(self, values: Floats) -> None:
        """Replace the loads in the rows of `values` by the solutions."""
        values[:] = self.factors.solve(values.T).T


def _assembled(local: Floats, unknown: Ints, size: int) -> csc_array:
    """The sum of symmetric element matrices (m, b, b), whose rows belong to `unknown` (m, b).

    One pass counts each column's entries and a second fills them in, so no entry is held twice.
    """
    slots = unknown.ravel()
    order = np.argsort(slots)[np.count_nonzero(slots == HELD) :]
    counts, no_rows, no_data = np.zeros(size, np.int64), np.empty(0, np.int64), np.empty(0)
    _scatter(local, unknown, order, np.full(size, -1), counts, no_rows, no_data)
    starts = np.append(0, np.cumsum(counts))
    rows, data = np.empty(starts[-1], dtype=np.int64), np.zeros(starts[-1])
    _scatter(local, unknown, order, np.full(size, -1), starts[:-1].copy(), rows, data)
    matrix = csc_array((data, rows.astype(np.int32), starts.astype(np.int32)), shape=(size, size))
    matrix.has_canonical_format = True
    return matrix


@kernel
def _scatter(
    local: Floats, unknown: Ints, order: Ints, last_row: Ints, cursor: Ints, rows: Ints,
    data: Floats,
) -> None:  # fmt: skip
    """Sum symmetric element matrices into compressed columns whose rows are sorted.

    The rows are visited in rising order, so an entry is new exactly if its row differs from the
    last one that its column got. With an empty `data`, the entries are only counted.

    Args:
        local: (m, b, b), the element matrices.
        unknown: (m, b), the global row of each of their rows, or `HELD`.
        order: The flat indices of `unknown`, by rising value, without those that are held.
        last_row: (size,), −1 on entry.
        cursor: (size,), where each column's next entry goes. It advances for each new entry.
        rows: (entries,), receives the row of each entry.
        data: (entries,), zero on entry; receives their values.
    """
    b = unknown.shape[1]
    for slot in order:
        e, i = slot // b, slot % b
        row = unknown[e, i]
        for j in range(b):
            column = unknown[e, j]
            if column != HELD:
                if last_row[column] != row:
                    last_row[column] = row
                    cursor[column] += 1
                if data.shape[0]:
                    rows[cursor[column] - 1] = row
                    data[cursor[column] - 1] += local[e, i, j]
