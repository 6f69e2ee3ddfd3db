"""Mixed finite elements of high order, for tapered members and for stability.

The unknowns are the seven motions at each edge, and their derivatives and the eight resultants at
each Gauss point. Only compliances appear and nothing is divided by an element's length, so Vlasov's
theory needs no special element, nothing locks, and a very short element does no harm.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse

from fesection.arrays import Bools, Floats
from fesection.beam.input.parts import RY, RZ, TWIST, UNKNOWNS, WARPING, U, V, W
from fesection.beam.sections.slices import bending_compliance
from fesection.beam.solve.grid import Grid, interval
from fesection.beam.solve.loading import Loading
from fesection.beam.solve.restraints import Restraints
from fesection.beam.solve.sparse import Factors, blocks, diagonal
from fesection.beam.solve.state import State

# The resultants follow the unknowns, with Ts in the place of the twist and Tw last.
TW = 7
SHEAR, TORSION = [V, W, TW], [TWIST, WARPING, TW]


@cache
def _gauss(order: int) -> tuple[Floats, Floats, Floats, Floats]:
    """Points and weights on (0, 1), and matrices from values to Legendre series and integrals."""
    xi, weights = legendre.leggauss(order)
    series = np.linalg.inv(legendre.legvander(xi, order - 1)).astype(float)
    integral = legendre.legvander(xi, order) @ legendre.legint(series, lbnd=-1)
    return (xi + 1) / 2, weights / 2, series, integral / 2


class Discretisation:
    """Elements between `edges`, which include the model's nodes, with `order` Gauss points each."""

    def __init__(self, model: Grid, restraints: Restraints, edges: Floats, order: int) -> None:
        self.model, self.restraints, self.edges, self.order = model, restraints, edges, order
        points, weights, _, integral = _gauss(order)
        h, n = np.diff(edges), len(edges) - 1
        self.x = (edges[:-1, None] + np.outer(h, points)).ravel()
        self.weights = np.outer(h, weights).ravel()
        self.sections = model.slices(self.x)
        self.warps = self.sections["EIw"] > 0
        self.node = np.searchsorted(edges, model.nodes)

        # Selectors of the five kinds of unknown. `joints` keep the motions continuous.
        counts = [7 * (n + 1), 7 * n * order, 8 * n * order, 7 * n, len(restraints.node)]
        self.size = sum(counts)
        self.motions, self.rates, self.resultants, self.joints, self.reactions = (
            sparse.eye_array(count, self.size, k=start, format="csr")
            for count, start in zip(counts, np.cumsum([0, *counts[:-1]]), strict=True)
        )
        starts = diagonal(np.tile(np.eye(7), (n, order, 1))) @ self.motions[:-7]
        self.values = (
            starts + diagonal(h[:, None, None] * np.kron(integral, np.eye(7))) @ self.rates
        )

    @cached_property
    def compliance(self) -> Floats:
        """At each Gauss point, from the resultants to their strains; 1 on a resultant that is 0."""
        s = self.sections
        C = np.zeros((len(s), 8, 8))
        C[:, np.c_[SHEAR], SHEAR] = s["shear"]
        C[:, RY : RZ + 1, RY : RZ + 1] = bending_compliance(s)
        for i, name in ((U, "EA"), (TWIST, "GJ"), (WARPING, "EIw")):
            C[:, i, i] = 1 / np.where(s[name] > 0, s[name], 1.0)
        C[~self.warps, TW, TW] = 1.0
        return C

    @cached_property
    def root(self) -> sparse.csr_array:
        """L, where |Lᵀ·unknowns|² is twice the strain energy of the elements and the springs."""
        C = self.compliance * self.weights[:, None, None]
        rigid = np.diagonal(C, axis1=1, axis2=2)[:, None] == 0
        L = np.linalg.cholesky(C + rigid * np.eye(8)) * ~rigid
        springs = sparse.diags_array(np.sqrt(self.restraints.flexibility))
        root = sparse.hstack([self.resultants.T @ diagonal(L), self.reactions.T @ springs], "csc")
        return root[:, np.flatnonzero(abs(root).sum(axis=0))].tocsr()

    @cached_property
    def stiffness(self) -> sparse.csr_array:
        """The symmetric matrix of ∫ s·(strain − C s/2) dx, with continuity and the restraints."""
        count, h = len(self.x), np.diff(self.edges)
        of_rates, of_values = np.zeros((2, count, 8, 7))
        local = self.model.to_local(self.sections)
        of_rates[:, :7], of_rates[:, TW] = local, local[:, TWIST]
        of_values[:, V], of_values[:, W] = -local[:, RZ], local[:, RY]
        of_values[:, TW] = -local[:, WARPING]
        weight = np.outer(self.weights, np.ones(8))[..., None]
        weight[~self.warps, WARPING:] = weight[self.sections["GJ"] == 0, TWIST] = 0.0
        strain = (
            diagonal(weight * of_rates) @ self.rates + diagonal(weight * of_values) @ self.values
        )

        # Where a section does not warp, f means nothing: its rates and joints are set to zero.
        unused = np.outer(~self.warps, np.arange(7) == WARPING)
        loose = unused[:: self.order].ravel()
        change = diagonal(h[:, None, None] * np.kron(_gauss(self.order)[1], np.eye(7))) @ self.rates
        gaps = sparse.diags_array(1.0 - loose) @ (self.motions[7:] - self.motions[:-7] - change)
        spare = self.rates.T @ unused.ravel() + self.joints.T @ loose
        # The model's own nodes are pinned by the restraints.
        inner = ~self.warps[:: self.order] & ~np.isin(self.edges[:-1], self.model.nodes)
        spare[7 * np.flatnonzero(inner) + WARPING] = 1.0

        r = self.restraints
        rows = np.arange(len(r.node))
        held = blocks(r.vector[:, None], rows, 7 * self.node[r.node], (len(rows), self.size))
        coupling = self.resultants.T @ strain + self.joints.T @ gaps - self.reactions.T @ held
        return coupling + coupling.T - self.root @ self.root.T + sparse.diags_array(spare)

    @cached_property
    def sizes(self) -> Floats:
        forces, motions = self.model.scales
        n, count = len(self.edges) - 1, len(self.x)
        rates = motions / forces[TWIST]
        kinds = [(motions, n + 1), (rates, count), (np.append(forces, forces[TWIST]), count)]
        sizes = [np.tile(size, times) for size, times in (*kinds, (forces, n))]
        return np.concatenate([*sizes, forces[self.restraints.unknown]])

    def load(self, loading: Loading) -> Floats:
        along = loading.along(self.x, np.zeros(len(self.x), bool))
        points, strains = np.zeros((len(self.edges), 7)), np.zeros((len(self.x), 8))
        points[self.node], strains[:, U] = loading.points.forces, self.weights * along.strain
        return (
            self.motions.T @ points.ravel()
            + self.values.T @ (self.weights[:, None] * along.forces).ravel()
            + self.resultants.T @ strains.ravel()
            - self.reactions.T @ loading.prescribed
        )

    def factors(self, added: sparse.csr_array | None = None) -> Factors:
        return Factors(self.stiffness if added is None else self.stiffness + added, self.sizes)

    def field(self, unknowns: Floats) -> "Field":
        n, series = len(self.edges) - 1, _gauss(self.order)[2]
        return Field(
            self.model,
            self.edges,
            (self.motions @ unknowns).reshape(-1, 7),
            series @ (self.rates @ unknowns).reshape(n, -1, 7),
            series @ (self.resultants @ unknowns).reshape(n, -1, 8),
            self.reactions @ unknowns,
        )


@dataclass(frozen=True, eq=False)
class Field:
    """A solution: motions at the `edges`, and Legendre series of their rates and the resultants."""

    model: Grid
    edges: Floats
    motions: Floats
    rates: Floats
    resultants: Floats
    reactions: Floats

    def _sum(self, series: Floats, x: Floats, left: Bools | bool) -> Floats:
        k = interval(self.edges, x, left)
        xi = 2 * (x - self.edges[k]) / np.diff(self.edges)[k] - 1
        return np.einsum("np,npi->ni", legendre.legvander(xi, series.shape[1] - 1), series[k])

    def shape(self, x: Floats, left: Bools | bool = False) -> tuple[Floats, Floats]:
        """The seven unknowns of the reference axes, and their derivatives."""
        series = (
            legendre.legint(self.rates, lbnd=-1, axis=1) * np.diff(self.edges)[:, None, None] / 2
        )
        series[:, 0] += self.motions[:-1]
        return self._sum(series, x, left), self._sum(self.rates, x, left)

    def state(self, x: Floats, left: Bools | bool = False) -> State:
        s, (values, rates) = self.model.slices(x, left), self.shape(x, left)
        motions = np.einsum("nij,nj->in", self.model.to_local(s), values)
        motions[WARPING] = np.where(s["EIw"] > 0, motions[WARPING], rates[:, TWIST])
        # Round-off would swamp the derivatives in a very short element.
        twist = self.rates[:, :, [TWIST]]
        twist = twist * (abs(twist) > 1e-11 * abs(twist).max())
        scale = 2 / np.diff(self.edges)[:, None, None]
        second, third = (
            self._sum(legendre.legder(twist, k, axis=1) * scale**k, x, left)[:, 0] for k in (1, 2)
        )
        N, Vy, Vz, Ts, My, Mz, B, Tw = self._sum(self.resultants, x, left).T
        return State(
            x=x,
            **dict(zip(UNKNOWNS, motions, strict=True)),
            twist_1=rates[:, TWIST],
            twist_2=second,
            twist_3=third,
            N=N,
            Vy=Vy,
            Vz=Vz,
            My=My,
            Mz=Mz,
            T=Ts + Tw,
            Ts=Ts,
            Tw=Tw,
            B=B,
            Tn=0 * N,
        )
