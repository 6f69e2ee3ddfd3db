"""Sparse linear systems whose unknowns differ in size by many orders."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fesection.arrays import Floats, Ints
from fesection.errors import AnalysisError

# Steps of iterative refinement. One is usually enough, and the last shows the error that is left.
_REFINEMENTS = 3
# If the last step is above this share of the solution, the refinement is not converging.
_WORST_ERROR = 1e-5


def blocks(values: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> sparse.csr_array:
    """The matrix with the block `values[k]` starting at `rows[k]`, `columns[k]`."""
    k, i, j = np.nonzero(values)
    return sparse.csr_array((values[k, i, j], (rows[k] + i, columns[k] + j)), shape=shape)


def diagonal(values: Floats) -> sparse.csr_array:
    """The block-diagonal matrix of `values` (blocks, height, width)."""
    count, height, width = values.shape
    k = np.arange(count)
    return blocks(values, height * k, width * k, (height * count, width * count))


def selectors(counts: Sequence[int]) -> list[sparse.csr_array]:
    """For a vector of consecutive parts of these lengths, the matrix that picks each part."""
    starts = np.cumsum([0, *counts])
    identity = sparse.eye_array(starts[-1], format="csr")
    return [identity[start:end] for start, end in pairwise(starts)]


class ScaledFactors:
    """The LU factors of `matrix`, with pivots chosen for unknowns of about the given `sizes`.

    The columns are scaled by `sizes` and then each row to a sum of 1, so that the choice of pivots
    does not depend on the user's units.
    """

    def __init__(self, matrix: sparse.sparray, sizes: Floats) -> None:
        self.matrix, self.sizes = sparse.csr_array(matrix), sizes
        scaled = self.matrix.copy()
        scaled.data *= sizes[scaled.indices]
        self.row_scales = 1 / (abs(scaled) @ np.ones(len(sizes)))
        scaled.data *= np.repeat(self.row_scales, np.diff(scaled.indptr))
        try:
            # The matrices are narrow bands, on which SuperLU's large supernodes only waste time.
            self.lu = splu(scaled.tocsc(), relax=1, panel_size=4)
        except RuntimeError as error:
            raise AnalysisError("The member's equations are singular.") from error

    def __reduce__(self) -> tuple[type, tuple[sparse.csr_array, Floats]]:
        """SuperLU's factors do not pickle, so a copy factorises again."""
        return ScaledFactors, (self.matrix, self.sizes)

    def rough(self, load: Floats) -> Floats:
        """The solution without refinement, which is enough inside an iteration."""
        return self.sizes * self.lu.solve(self.row_scales * load)

    def solve(self, load: Floats) -> Floats:
        """The solution, refined so that its small entries are as accurate as its large ones."""
        solution = self.rough(load)
        for _ in range(_REFINEMENTS):
            step = self.rough(load - self.matrix @ solution)
            solution += step
        if not abs(step / self.sizes).max() <= _WORST_ERROR * abs(solution / self.sizes).max():
            raise AnalysisError(
                "The member's equations cannot be solved accurately: it is almost a mechanism, or "
                "its numbers are out of range."
            )
        return solution
