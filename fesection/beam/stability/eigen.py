"""The lowest positive load factors of (K + factor · G) x = 0, by shifted Lanczos iteration.

With K the mixed matrix and L the root of its compliance, I + Lᵀ (K + σG)⁻¹ L is symmetric and has
the eigenvalues ν = factor / (factor − σ). Only positive factors give ν > 1, and those that the
shift σ has passed give ν < 0, so none is skipped.
"""

import numpy as np
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from fesection.arrays import Floats
from fesection.beam.stability.geometric import Geometric
from fesection.errors import AnalysisError

# Under tension, the search goes this far beyond the loads and beyond their reversed factor.
REACH = 1e4


def _start(size: int) -> Floats:
    return np.random.default_rng(0).standard_normal(size)


def _nearest_zero(geometric: Geometric) -> float:
    """An estimate from above of the smallest |factor|, by power iteration."""
    mesh = geometric.mesh
    factors = mesh.factors()
    x, growth = factors.rough(mesh.root @ _start(mesh.root.shape[1])), 0.0
    for _ in range(8):
        x = factors.rough(geometric.matrix @ x)
        if not (growth := float(np.linalg.norm(mesh.root.T @ x))):
            return np.inf
        x /= growth
    return 1 / growth


def lanczos(geometric: Geometric, shift: float, count: int, tol: float) -> tuple[Floats, Floats]:
    """Up to `count` rising positive factors about `shift`, and their modes as rows."""
    mesh = geometric.mesh
    factors, L, transposed = mesh.factors(shift * geometric.matrix), mesh.root, mesh.root.T.tocsr()
    size = L.shape[1]
    operator = LinearOperator(
        (size, size), lambda e: e + transposed @ factors.rough(L @ e), dtype=float
    )
    try:
        ncv = min(size, max(4 * count + 4, 16))
        nu, vectors = eigsh(operator, count, v0=_start(size), ncv=ncv, tol=tol, maxiter=300)
    except ArpackNoConvergence as error:
        # Fewer modes may exist than were asked for; the rest then crowd at ν = 1.
        nu, vectors = error.eigenvalues, error.eigenvectors
        if not len(nu):
            raise AnalysisError("The search for buckling modes does not converge.") from error
    keep = np.flatnonzero((nu > 1 + 10 * tol) | (nu < -1))
    keep = keep[np.argsort(nu[keep] / (nu[keep] - 1))]
    modes = [factors.rough(L @ vector) for vector in vectors.T[keep]]
    return shift * nu[keep] / (nu[keep] - 1), np.array(modes)


def find_shift(geometric: Geometric, ceiling: float) -> float | None:
    """A shift just below the lowest positive factor; None if there is none below `ceiling`."""
    nearest = _nearest_zero(geometric)
    shift, limit = nearest / 2, min(REACH * max(nearest, 1.0), ceiling)
    while shift < limit:
        found, _ = lanczos(geometric, shift, 1, 1e-3)
        if len(found) and found[0] < 4 * shift:
            return 0.97 * found[0] if found[0] < ceiling else None
        shift = min(8 * shift, found[0] / 2) if len(found) else 8 * shift
    return None
