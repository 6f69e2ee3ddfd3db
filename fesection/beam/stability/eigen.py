"""The lowest positive load factors of (K + factor · G) x = 0, by shifted Lanczos iteration.

With K the mixed matrix and L the root of its compliance, I + Lᵀ (K + σG)⁻¹ L is symmetric and has
the eigenvalues ν = factor / (factor − σ). Only positive factors give ν > 1, and those that the
shift σ has passed give ν < 0, so none is skipped. The nearer σ is to the lowest factors, the more
their ν stand out, and the faster the iteration finds them.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse.linalg import ArpackError, ArpackNoConvergence, LinearOperator, eigsh

from fesection.arrays import Floats
from fesection.beam.solve.mixed.elements import Discretisation
from fesection.beam.stability.geometric import Geometric
from fesection.errors import AnalysisError

NO_MODES = "The member has no modes: it is held in every way."
# The shift, as a share of the lowest eigenvalue: close, but safely below a rough estimate of it.
JUST_BELOW = 0.97
# The accuracy of that estimate.
ROUGHLY = 1e-3
# Under tension, the search goes this far beyond the loads and beyond their reversed factor.
_REACH = 1e4
# While no factor is in sight, the shift grows by this much at a time.
_STRIDE = 8
# An estimate is trusted if it is within this many times the shift that gave it.
_IN_SIGHT = 4
# These steps of power iteration give the size of a factor, which is all that a first shift needs.
_POWER_STEPS = 8
# Lanczos vectors: this many for each mode, since equal spans crowd the factors, and at least these.
_VECTORS_PER_MODE, _LEAST_VECTORS = 4, 16
_RESTARTS = 300
# Motions on which G does no work have ν = 1. A true mode clears that by this many tolerances.
_CLEARANCE = 10


def _start(size: int) -> Floats:
    """A vector with a part in every mode, and the same in every run."""
    return np.random.default_rng(0).standard_normal(size)


def dominant(
    apply: Callable[[Floats], Floats], size: int, count: int, tol: float
) -> tuple[Floats, Floats]:
    """Up to `count` eigenvalues of largest size of a symmetric operator, with vectors as rows."""
    vectors_kept = min(size, max(_VECTORS_PER_MODE * (count + 1), _LEAST_VECTORS))
    operator = LinearOperator((size, size), apply, dtype=float)
    try:
        values, vectors = eigsh(
            operator, count, v0=_start(size), ncv=vectors_kept, tol=tol, maxiter=_RESTARTS
        )
    except ArpackNoConvergence as error:
        # Fewer modes may exist than were asked for; the rest then crowd together.
        values, vectors = error.eigenvalues, error.eigenvectors
        if not len(values):
            raise AnalysisError("The search for the member's modes does not converge.") from error
    except ArpackError as error:
        raise AnalysisError(NO_MODES) from error
    return values, vectors.T


def lanczos(geometric: Geometric, shift: float, count: int, tol: float) -> tuple[Floats, Floats]:
    """Up to `count` rising positive factors about `shift`, and their modes as rows."""
    mesh = geometric.mesh
    factors, L, transposed = mesh.factors(shift * geometric.matrix), mesh.root, mesh.root.T.tocsr()
    nu, vectors = dominant(lambda e: e + transposed @ factors.rough(L @ e), L.shape[1], count, tol)
    # A factor between half the shift and the shift has ν < −1.
    keep = np.flatnonzero((nu > 1 + _CLEARANCE * tol) | (nu < -1))
    keep = keep[np.argsort(nu[keep] / (nu[keep] - 1))]
    modes = [factors.rough(L @ vector) for vector in vectors[keep]]
    return shift * nu[keep] / (nu[keep] - 1), np.array(modes)


def find_shift(geometric: Geometric, pinned: Discretisation, ceiling: float) -> float | None:
    """A shift just below the lowest positive factor; None if there is none below `ceiling`.

    `pinned` is the mesh of `geometric`, with a pin if the member hangs, so that K has an inverse.
    """
    nearest = _nearest_zero(geometric, pinned)
    shift, limit = nearest / 2, min(_REACH * max(nearest, 1.0), ceiling)
    while shift < limit:
        found, _ = lanczos(geometric, shift, 1, ROUGHLY)
        if len(found) and found[0] < _IN_SIGHT * shift:
            return JUST_BELOW * found[0] if found[0] < ceiling else None
        shift = min(_STRIDE * shift, found[0] / 2) if len(found) else _STRIDE * shift
    return None


def _nearest_zero(geometric: Geometric, mesh: Discretisation) -> float:
    """An estimate from above of the smallest |factor|, by power iteration on K⁻¹G."""
    factors = mesh.factors()
    x, growth = factors.rough(mesh.root @ _start(mesh.root.shape[1])), 0.0
    for _ in range(_POWER_STEPS):
        x = factors.rough(geometric.matrix @ x)
        if not (growth := float(np.linalg.norm(mesh.root.T @ x))):
            return np.inf
        x /= growth
    return 1 / growth
