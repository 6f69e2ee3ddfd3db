"""The exact first-order solution of prismatic elements.

Each element's solution has fourteen constants: the six plane unknowns and their resultants at its
start, and two for warping. The equations join the elements at the nodes. No stiffness matrix is
formed, so a rigid part is a zero and a very short element is almost the identity.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from math import factorial

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import sparse

from fesection.arrays import Bools, Floats
from fesection.beam.input.parts import FORCES, RY, RZ, TWIST, UNKNOWNS, WARPING, U, V, W
from fesection.beam.sections.slices import Slices, bending_compliance, decay_length, shear_factor
from fesection.beam.solve.grid import Grid, interval
from fesection.beam.solve.loading import Loading
from fesection.beam.solve.restraints import Restraints
from fesection.beam.solve.sparse import Factors, blocks, diagonal
from fesection.beam.solve.state import State

# Up to this λ·length a series about the start is accurate; beyond it, layers that decay from the
# two ends are. Neither form subtracts large numbers on its side of the limit.
SERIES_LIMIT = 2.0

# Gives the k-th integral of 1 from the start; a negative k gives a derivative.
Powers = Callable[[int], Floats]


@dataclass(frozen=True)
class Elements:
    """Elements along the last axis of each array.

    `constants` holds seven unknowns, then seven resultants. `load` and `slope` are the seven loads
    per length at the start and their derivatives, and `strain` is the thermal strain.
    """

    sections: Slices
    length: Floats
    constants: Floats
    load: Floats
    slope: Floats
    strain: Floats

    def state(self, x: Floats) -> State:
        """The state at a distance `x` from the start of each element."""
        s, start = self.sections, self.constants
        X = cache(lambda k: x**k / factorial(k) if k >= 0 else 0 * x)
        Cs, (Cy, Cz, Cw), (Fy, Fz) = shear_factor(s), s["shear"].T, bending_compliance(s).T

        def curvature(row: Floats, k: int) -> Floats:
            return row[0] * self._resultant(RY, k, X) + row[1] * self._resultant(RZ, k, X)

        def shear_strain(row: Floats, k: int, Tw: Floats) -> Floats:
            return (
                row[0] * self._resultant(V, k, X) + row[1] * self._resultant(W, k, X) + row[2] * Tw
            )

        f_integral, f, f_1, f_2, B, B_start, Tw = self._warping(x, X)
        Tw_integral = B_start - B - self._load(WARPING, 1, X)
        # θ' = f + Cw·(Vy, Vz, Tw), with Tw = Cs (T* − GJ f).
        twist = [
            Cs * value + shear_strain(Cw, k, Cs * self._torque(k, X))
            for k, value in zip((1, 0, -1, -2), (f_integral, f, f_1, f_2), strict=True)
        ]
        N, Vy, Vz, T, My, Mz = (self._resultant(i, 0, X) for i in range(6))
        return State(
            x=x,
            u=start[U] + self._resultant(U, 1, X) / s["EA"] + self.strain * x,
            v=start[V] + start[RZ] * x + curvature(Fz, 2) + shear_strain(Cy, 1, Tw_integral),
            w=start[W] - start[RY] * x - curvature(Fy, 2) + shear_strain(Cz, 1, Tw_integral),
            twist=start[TWIST] + twist[0],
            ry=start[RY] + curvature(Fy, 1),
            rz=start[RZ] + curvature(Fz, 1),
            warping=f,
            twist_1=twist[1],
            twist_2=twist[2],
            twist_3=twist[3],
            N=N,
            Vy=Vy,
            Vz=Vz,
            My=My,
            Mz=Mz,
            T=T,
            Ts=s["GJ"] * twist[1],
            Tw=Tw,
            B=B,
            Tn=0 * T,
        )

    def _load(self, i: int, k: int, X: Powers) -> Floats:
        return self.load[i] * X(k) + self.slope[i] * X(k + 1)

    def _resultant(self, i: int, k: int, X: Powers) -> Floats:
        """The k-th integral of one of the six resultants that statics gives."""
        value = self.constants[7 + i] * X(k) - self._load(i, k + 1, X)
        if i == RY:
            return value + self._resultant(W, k + 1, X)
        return value - self._resultant(V, k + 1, X) if i == RZ else value

    def _torque(self, k: int, X: Powers) -> Floats:
        """T*: the torque, less the St Venant torque of the twist that shear forces cause."""
        cy, cz, _ = self.sections["GJ"] * self.sections["shear"][:, 2].T
        Vy, Vz, T = (self._resultant(i, k, X) for i in (V, W, TWIST))
        return T - cy * Vy - cz * Vz

    def _warping(self, x: Floats, X: Powers) -> Floats:
        """Solves EIw f'' − Cs GJ f = −g for ∫f, f, f', f'', B, B at the start, and Tw."""
        s, first, second = self.sections, self.constants[WARPING], self.constants[7 + WARPING]
        Cs, decay, warps = shear_factor(s), decay_length(s), s["EIw"] > 0
        short = self.length <= SERIES_LIMIT * decay
        EIw = np.where(warps, s["EIw"], 1.0)

        def g(k: int, powers: Powers) -> Floats:
            return Cs * self._torque(k, powers) + self._load(WARPING, k, powers)

        # The series form: the constants are f and B at the start.
        rate = 1 / np.where(short, decay, np.inf) ** 2

        @cache
        def S(k: int) -> Floats:
            if k < 0:
                return rate * S(k + 2)
            return x**k * polyval(rate * x**2, [1 / factorial(2 * n + k) for n in range(13)])

        f = [first * S(k) + (second * S(k + 1) - g(k + 2, S)) / EIw for k in (1, 0, -1, -2)]
        series = [*f, EIw * f[2], second + 0 * f[0], Cs * (self._torque(0, X) - s["GJ"] * f[1])]

        # The layer form: the constants are the bimoments of the two layers.
        width, stiffness = np.where(short, 0.0, decay), np.where(short, 1.0, Cs * s["GJ"])
        safe = np.where(width > 0, width, 1.0)
        near = warps * first * np.exp(-x / safe)
        far = warps * second * np.exp((x - self.length) / safe)
        B = g(-1, X) * width**2 + near + far
        B_start = (g(-1, X) - x * g(-2, X)) * width**2
        B_start = B_start + warps * (first + second * np.exp(-self.length / safe))
        layers = [
            (B - B_start + g(1, X)) / stiffness,
            (g(0, X) + g(-2, X) * width**2) / stiffness + (far - near) * width / EIw,
            g(-1, X) / stiffness + (near + far) / EIw,
            g(-2, X) / stiffness + (far - near) / (safe * EIw),
            B,
            B_start,
            (near - far) / safe - g(-2, X) * width**2 - self._load(WARPING, 0, X),
        ]
        return np.where(short, series, layers)


@dataclass(frozen=True, eq=False)
class ExactSolution:
    nodes: Floats
    elements: Elements
    reactions: Floats

    def state(self, x: Floats, left: Bools | bool = False) -> State:
        index = interval(self.nodes, x, left)
        elements = Elements(*(array[..., index] for array in vars(self.elements).values()))
        return replace(elements.state(x - self.nodes[index]), x=x)


class ExactSystem:
    """The equations of a member with prismatic elements, factorised for any number of loadings."""

    def __init__(self, model: Grid, restraints: Restraints) -> None:
        self.model = model
        s, h = model.sections, np.diff(model.nodes)
        n, m = len(h), len(restraints.node)
        self.local = model.to_local(s)
        self.reference = np.linalg.inv(self.local)

        # The ends of all elements, as a matrix on the constants.
        zero = np.zeros((7, 1, n))
        ends = self._ends(Elements(s, h, np.eye(14)[..., None] + zero[0], zero, zero, zero[0]))
        # Without warping the two spare constants stand for f at the ends, which nothing resists.
        flat = s["EIw"] == 0
        ends[flat, :, WARPING] = np.eye(14)[[WARPING, 7 + WARPING]]

        # `join` takes the ends to equilibrium at each node, continuity, and the restraints.
        k, eye = np.arange(n), np.broadcast_to(np.eye(7), (n, 7, 7))
        shape = (7 * (n + 1), 28 * n)
        balance = blocks(eye, 7 * k, 28 * k + 7, shape) - blocks(eye, 7 * k + 7, 28 * k + 21, shape)
        gaps = blocks(eye, 7 * k, 28 * k, shape) - blocks(eye, 7 * k + 7, 28 * k + 14, shape)
        row, vector = np.arange(m), restraints.vector[:, None]
        held = blocks(vector, row, np.minimum(28 * restraints.node, 28 * n - 14), (m, 28 * n))
        self.join = sparse.vstack([balance, gaps[7:-7], held], format="csr")

        reaction = blocks(vector, row, 7 * restraints.node, (m, 14 * n)).T
        reaction = sparse.vstack([reaction, sparse.diags_array(restraints.flexibility)])
        matrix = sparse.hstack([self.join @ diagonal(ends.reshape(n, 28, 14)), reaction])
        forces, motions = model.scales
        sizes = np.tile(np.concatenate([motions, forces]), (n, 1))
        sizes[h > SERIES_LIMIT * decay_length(s), WARPING] = forces[WARPING]
        sizes[flat, WARPING::7] = motions[WARPING]
        self.factors = Factors(matrix, np.concatenate([sizes.ravel(), forces[restraints.unknown]]))

    def _ends(self, elements: Elements) -> Floats:
        """Unknowns and resultants on the reference axes, as (element, end, 14, column)."""
        names = (*UNKNOWNS, "N", "Vy", "Vz", *FORCES[3:])
        states = [elements.state(end * elements.length) for end in (0.0, 1.0)]
        ends = np.array([[getattr(state, name) for name in names] for state in states])
        ends = ends.transpose(3, 0, 1, 2)
        motions = self.reference[:, None] @ ends[:, :, :7]
        return np.concatenate([motions, self.local.mT[:, None] @ ends[:, :, 7:]], axis=2)

    def solve(self, loading: Loading) -> ExactSolution:
        s, h = self.model.sections, np.diff(self.model.nodes)
        n = len(h)
        start, end = (loading.ends.forces.reshape(n, 2, 7) @ self.reference).transpose(1, 2, 0)
        loads = (start, (end - start) / h, loading.ends.strain[::2])
        loaded = Elements(s, h, np.zeros((14, 1, n)), *(a[..., None, :] for a in loads))
        ends = self._ends(loaded)
        ends[s["EIw"] == 0, :, WARPING] = 0.0
        given = [-loading.points.forces.ravel(), np.zeros(7 * (n - 1)), loading.prescribed]
        solution = self.factors.solve(np.concatenate(given) - self.join @ ends.ravel())
        elements = Elements(s, h, solution[: 14 * n].reshape(n, 14).T, *loads)
        return ExactSolution(self.model.nodes, elements, solution[14 * n :])
