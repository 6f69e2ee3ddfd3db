"""The lowest buckling factor of a prism in one sine wave, at any wave number k.

The displacement (U sin kx, V cos kx, W cos kx) buckles at the factors λ of

    K(k) φ = λ k² G φ,    G = −∫σ (U² + V² + W²) dA,

with K(k) from `fem.elastic`. One solution costs a factorisation, and a curve needs hundreds. So
the modes of a few wave numbers are kept as a reduced basis, in which any other costs almost
nothing. A reduced factor is a Rayleigh quotient, and so never below the mesh's own.

Long waves need that basis too. Bending stores energy as k⁴, which round-off in A0 soon swamps.
In the basis, the section's rigid motions are columns of their own, whose energy is set to zero.

Lengths are in the section's local frame. There are n unknowns and r columns in the basis.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import diags_array
from scipy.sparse.linalg import ArpackError, ArpackNoConvergence, LinearOperator, eigsh

from fesection.arrays import Floats
from fesection.errors import AnalysisError
from fesection.fem.elastic import ElasticSpace, Y, Z, factorised
from fesection.fem.reference import shape
from fesection.meshing.mesh import lattice

RIGID = 4  # u, v, w and twist, the first columns of the basis
_MODES_KEPT = 2  # the second may become the lowest between two wave numbers that were solved
_SHIFT_BELOW = 0.95  # of the guess: near enough to part crowded modes, and mostly below them all
_SHIFT_RETREAT = 2.5  # the shift is divided by this while a mode lies below it
_LANCZOS_TOL = 1e-3  # of a mode; its factor then errs by about the square of that
_NEW = 1e-7  # the least share of a vector, outside the basis, that is more than round-off
_ABOVE_ROUND_OFF = 1e2  # a mode's energy over that of round-off, for the whole mesh to resolve it
_TOO_THIN = "The walls are too thin for the section's size: round-off hides their stiffness."


@dataclass(frozen=True, eq=False)
class Wave:
    """The lowest mode at the wave number `k`. `factor` is infinite if there is none."""

    k: float
    factor: float
    shape: Floats  # (n,)


class Waves:
    """The problem on one mesh. `learn` adds to the basis, and `lowest` answers from it.

    Args:
        space: The mesh.
        C: (m, 6, 6), each element's material matrix.
        sigma: (m, g), the axial stress at the space's quadrature points.
        ceiling: The factor past which nothing counts as buckling.
    """

    def __init__(self, space: ElasticSpace, C: Floats, sigma: Floats, ceiling: float) -> None:
        self.space, self.C, self.ceiling = space, C, ceiling
        self.forms, self.G, self.mass = space.forms(C), space.mass(-sigma), space.mass()
        self.basis = np.zeros((space.size, 0))  # (n, r), orthonormal; each is all U, or all V and W
        self._reduced = np.zeros((4, 0, 0))  # A0, K1, A2 and G in the basis
        self._learnt: set[float] = set()
        self._solved: dict[float, tuple[float, Floats]] = {}  # by k, until the basis grows
        rigid = space.rigid_motions()
        self._extend(rigid)
        self._extend(self._long_wave_shapes(rigid))

    def lowest(self, k: float) -> Wave:
        factor, weights = self._reduced_mode(k)
        return Wave(k, factor, self.basis @ weights)

    def factor(self, k: float) -> float:
        return self._reduced_mode(k)[0]

    def round_off_error(self, k: float) -> float:
        """The relative error that round-off gives the factor. No finer mesh lessens it."""
        wave, weights = self.lowest(k), self._reduced_mode(k)[1]
        deforming = weights[RIGID:] @ weights[RIGID:] / (weights @ weights)  # the rest is exact
        return float(deforming * self._round_off / abs(self._energy(wave)))

    def _reduced_mode(self, k: float) -> tuple[float, Floats]:
        """The lowest factor, and its mode as weights (r,) on the basis."""
        if k not in self._solved:
            self._solved[k] = self._solve_reduced(k)
        return self._solved[k]

    def _solve_reduced(self, k: float) -> tuple[float, Floats]:
        A0, K1, A2, G = self._reduced
        last = len(G) - 1
        # K is positive definite and G is not, so the largest 1/λ is sought.
        inverse, vector = eigh(k**2 * G, A0 + k * K1 + k**2 * A2, subset_by_index=(last, last))
        return float(1 / inverse[0]) if inverse[0] * self.ceiling > 1 else np.inf, vector[:, 0]

    def learn(self, k: float, guess: float = np.inf) -> float:
        """Solve on the whole mesh at `k`, and give the share by which the basis had been off.

        `guess` is a factor near the lowest, if one is known that is better than the basis's own.
        """
        if k in self._learnt:
            return 0.0
        self._learnt.add(k)
        before = self.lowest(k)
        if np.isfinite(before.factor) and self._energy(before) < _ABOVE_ROUND_OFF * self._round_off:
            if k >= np.pi:  # no longer than the section's size, so it is a wall that buckles
                raise AnalysisError(_TOO_THIN)
            return 0.0  # a long wave, which the basis holds already
        K, G = self.forms.wave(k), k**2 * self.G
        shift = min(_SHIFT_BELOW * before.factor, _SHIFT_BELOW * guess, self.ceiling)
        # K − shift·G is positive definite exactly while no factor lies below the shift.
        # Being symmetric, its transpose is the same matrix, stored as the solver wants it.
        while True:
            shifted = K - shift * G
            factors = factorised(shifted.T)
            # Lanczos breaks down where round-off blurs the gap to the lowest factor: widen it.
            with suppress(ArpackError):
                if _definite(factors):
                    if shift < self.ceiling:
                        self._extend(_modes_above_shift(G, shifted, factors))
                    break
            shift /= _SHIFT_RETREAT
            if shift < 1e-14 * self.ceiling:
                raise AnalysisError(_TOO_THIN)
        after = self.factor(k)
        return 0.0 if after == before.factor else before.factor / after - 1

    def inherit(self, lower: "Waves", wave_numbers: Floats) -> None:
        """Add the modes that a lower order finds at these wave numbers, on the same elements."""
        order = self.space.order
        to_our_nodes = shape(lower.space.order, lattice(order) / order)  # (their k, our k)
        modes = np.array([lower.lowest(k).shape for k in wave_numbers])
        vectors = np.zeros((len(modes), self.space.size))
        vectors[:, self.space.unknowns] = modes[:, lower.space.unknowns] @ to_our_nodes
        self._extend(vectors.T)

    def _energy(self, wave: Wave) -> float:
        """The mode's strain energy per unit of ∫φ² dA, from the stress's work, which equals it."""
        mode = wave.shape
        return wave.factor * wave.k**2 * (mode @ (self.G @ mode)) / (mode @ (self.mass @ mode))

    @cached_property
    def _round_off(self) -> float:
        """The energy per unit of ∫φ² dA that round-off in A0 gives to a rigid motion."""
        # Each diagonal entry is wrong in its last digit, and the errors add up at random.
        return float(np.finfo(float).eps * np.linalg.norm(self.forms.A0.data) / self.space.dA.sum())

    def _long_wave_shapes(self, rigid: Floats) -> Floats:
        """The first terms of the modes' series in k, from K(k) φ = 0 power by power.

        They are the plane tilts and the warping function, then Poisson's contraction under those,
        then the warping by shear. With them, the basis holds all of beam theory.
        """
        A0, K1, A2 = self.forms.A0, self.forms.K1, self.forms.A2
        # Four springs hold the section. They carry nothing, as each load is put in equilibrium.
        y = self.space.nodes[self.space.elements, 0]
        left, right = (np.unravel_index(end, y.shape) for end in (y.argmin(), y.argmax()))
        at_left, at_right = (
            self.space.unknowns[element, :, node] for element, node in (left, right)
        )
        springs = np.zeros(self.space.size)
        springs[[*at_left, at_right[Z]]] = A0.diagonal()[at_left[Y]]
        solve = factorised(A0 + diags_array(springs)).solve
        inertia = self.mass @ rigid

        def deformed(loads: Floats) -> Floats:
            return solve(loads - inertia @ np.linalg.solve(rigid.T @ inertia, rigid.T @ loads))

        first = deformed(K1 @ rigid)
        second = deformed(np.hstack([K1 @ first, A2 @ rigid]))
        third = deformed(np.hstack([K1 @ second[:, :RIGID], A2 @ first]))
        return np.hstack([first, second, third])

    def _extend(self, vectors: Floats) -> None:
        """Add the axial and the in-plane part of each column, if they bring anything new."""
        known, axial = self.basis.shape[1], self.space.axial
        parts = np.stack([vectors.T * axial, vectors.T * ~axial], axis=1).reshape(-1, len(axial))
        rows, count = np.vstack([self.basis.T, parts]), known
        for part in parts[parts.any(axis=1)]:
            size = np.linalg.norm(part)
            for _ in range(2):  # the second pass removes what round-off left of the first
                part = part - (rows[:count] @ part) @ rows[:count]
            if (rest := np.linalg.norm(part)) > _NEW * size:
                rows[count], count = part / rest, count + 1
        self.basis = rows[:count].T

        new = self.basis[:, known:]
        reduced = np.zeros((4, count, count))
        reduced[:, :known, :known] = self._reduced
        matrices = self.forms.A0, self.forms.K1, self.forms.A2, self.G
        for small, matrix in zip(reduced, matrices, strict=True):
            small[:, known:] = self.basis.T @ (matrix @ new)
            small[known:] = small[:, known:].T
        A0 = reduced[0]
        A0[:RIGID], A0[:, :RIGID] = 0, 0
        self._reduced, self._solved = reduced, {}


def _definite(factors: Any) -> bool:
    """By Sylvester's law, the pivots of a symmetric elimination have the eigenvalues' signs."""
    return bool((factors.U.diagonal() > 0).all())


def _modes_above_shift(G: Any, shifted: Any, factors: Any) -> Floats:
    """The modes (n, few) with the largest 1/(λ − shift), by Lanczos iteration."""
    start = np.random.default_rng(0).standard_normal(G.shape[0])  # holds modes of every symmetry
    inverse = LinearOperator(G.shape, factors.solve, dtype=float)
    try:
        return eigsh(
            G, _MODES_KEPT, shifted, Minv=inverse, which="LA", v0=start, ncv=12, tol=_LANCZOS_TOL,
            maxiter=200,
        )[1]  # fmt: skip
    except ArpackNoConvergence as stalled:  # a second mode need not exist
        if not len(stalled.eigenvalues):
            raise AnalysisError("The search for the lowest buckling mode stalled.") from stalled
        return stalled.eigenvectors
