"""Sparse linear systems whose unknowns differ in size by many orders."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fesection.arrays import Floats, Ints
from fesection.errors import AnalysisError


def blocks(values: Floats, rows: Ints, columns: Ints, shape: tuple[int, int]) -> sparse.csr_array:
    """The matrix with the block `values[k]` starting at `rows[k]`, `columns[k]`."""
    k, i, j = np.nonzero(values)
    return sparse.csr_array((values[k, i, j], (rows[k] + i, columns[k] + j)), shape=shape)


def diagonal(values: Floats) -> sparse.csr_array:
    """The block-diagonal matrix of `values`."""
    count, height, width = values.shape
    k = np.arange(count)
    return blocks(values, height * k, width * k, (height * count, width * count))


class Factors:
    """The LU factors of `matrix`, with pivots chosen for unknowns of about the given `sizes`."""

    def __init__(self, matrix: sparse.sparray, sizes: Floats) -> None:
        self.matrix, self.sizes = sparse.csr_array(matrix), sizes
        scaled = self.matrix.copy()
        scaled.data *= sizes[scaled.indices]
        self.rows = 1 / (abs(scaled) @ np.ones(len(sizes)))
        scaled.data *= np.repeat(self.rows, np.diff(scaled.indptr))
        try:
            self.lu = splu(scaled.tocsc(), relax=1, panel_size=4)
        except RuntimeError as error:
            raise AnalysisError("The member's equations are singular.") from error

    def rough(self, load: Floats) -> Floats:
        return self.sizes * self.lu.solve(self.rows * load)

    def solve(self, load: Floats) -> Floats:
        """The solution, refined so that its small entries are as accurate as its large ones."""
        solution = self.rough(load)
        for _ in range(3):
            step = self.rough(load - self.matrix @ solution)
            solution += step
        if not abs(step / self.sizes).max() <= 1e-5 * abs(solution / self.sizes).max():
            raise AnalysisError(
                "The member's equations cannot be solved accurately: it is almost a mechanism, or "
                "its numbers are out of range."
            )
        return solution
