"""The equations of the mixed elements, from the Hellinger–Reissner principle.

With s the eight resultants, e their strains and C the compliance, the solution makes

    ∫ s·(e − C s/2) dx + Σ joint·(gap at an element's end) − Σ reaction·(its restraint) − work

stationary. The vector of all unknowns holds, for n elements with p Gauss points each:

    motions      7 (n + 1)   the seven unknowns at each edge
    rates        7 n p       their derivatives at each Gauss point
    resultants   8 n p       N, Vy, Vz, Ts, My, Mz, B and Tw at each Gauss point
    joints       7 n         the forces that tie the end of each element to the next edge
    reactions    m           one for each row of the restraints

Within an element a motion is its value at the start plus the integral of its rate. Only compliances
appear and nothing is divided by an element's length, so Vlasov's theory needs no special element,
nothing locks, and a very short element does no harm.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from fesection.arrays import Floats
from fesection.beam.input.parts import RY, RZ, TWIST, WARPING, U, V, W
from fesection.beam.sections.slices import bending_compliance
from fesection.beam.solve.grid import Grid
from fesection.beam.solve.loading import Loading
from fesection.beam.solve.mixed.field import Field
from fesection.beam.solve.mixed.gauss import gauss_rule
from fesection.beam.solve.restraints import Restraints
from fesection.beam.solve.sparse import Factors, blocks, diagonal

# The resultants are numbered as their unknowns are, with Ts for the twist. Tw comes last.
TW = 7
SHEAR, BENDING, TORSION = [V, W, TW], [RY, RZ], [TWIST, WARPING, TW]


class Discretisation:
    """Elements between `edges`, which include the grid's nodes, with `order` Gauss points each.

    `motions`, `rates`, `resultants`, `joints` and `reactions` are sparse matrices that pick their
    part from the vector of all unknowns. `values` gives the seven motions at each Gauss point.
    """

    def __init__(self, grid: Grid, restraints: Restraints, edges: Floats, order: int) -> None:
        self.grid, self.restraints, self.edges, self.order = grid, restraints, edges, order
        self.rule, self.lengths = gauss_rule(order), np.diff(edges)
        n = len(self.lengths)
        # Of the Gauss points, (n p,) each:
        self.x = (edges[:-1, None] + np.outer(self.lengths, self.rule.points)).ravel()
        self.weights = np.outer(self.lengths, self.rule.weights).ravel()
        self.sections = grid.slices(self.x)
        self.warps = self.sections["EIw"] > 0
        self.edge_of_node = np.searchsorted(edges, grid.nodes)

        counts = [7 * (n + 1), 7 * n * order, 8 * n * order, 7 * n, len(restraints.node)]
        self.size = sum(counts)
        self.motions, self.rates, self.resultants, self.joints, self.reactions = (
            sparse.eye_array(count, self.size, k=start, format="csr")
            for count, start in zip(counts, np.cumsum([0, *counts[:-1]]), strict=True)
        )
        at_starts = diagonal(np.tile(np.eye(7), (n, order, 1))) @ self.motions[:-7]
        self.values = at_starts + self._integrated_rates(self.rule.integral)

    def _integrated_rates(self, rule: Floats) -> sparse.csr_array:
        """The matrix that applies `rule` (..., p) to the rates of each element, for its length."""
        return diagonal(self.lengths[:, None, None] * np.kron(rule, np.eye(7))) @ self.rates

    @cached_property
    def compliance(self) -> Floats:
        """C (n p, 8, 8). A resultant that the section lacks has 1, and no strain, so it stays 0."""
        s = self.sections
        C = np.zeros((len(s), 8, 8))
        C[:, np.c_[SHEAR], SHEAR] = s["shear"]
        C[:, np.c_[BENDING], BENDING] = bending_compliance(s)
        for i, name in ((U, "EA"), (TWIST, "GJ"), (WARPING, "EIw")):
            C[:, i, i] = 1 / np.where(s[name] > 0, s[name], 1.0)
        C[~self.warps, TW, TW] = 1.0
        return C

    @cached_property
    def root(self) -> sparse.csr_array:
        """L, where |Lᵀ·unknowns|² is twice the strain energy of the elements and the springs."""
        C = self.compliance * self.weights[:, None, None]
        # A rigid resultant has a zero row. It gets a 1 for Cholesky's sake, and loses it again.
        rigid = np.diagonal(C, axis1=1, axis2=2)[:, None] == 0
        L = np.linalg.cholesky(C + rigid * np.eye(8)) * ~rigid
        springs = sparse.diags_array(np.sqrt(self.restraints.flexibility))
        root = sparse.hstack([self.resultants.T @ diagonal(L), self.reactions.T @ springs], "csc")
        return root[:, np.flatnonzero(abs(root).sum(axis=0))].tocsr()

    @cached_property
    def stiffness(self) -> sparse.csr_array:
        """K, the symmetric but indefinite matrix of the stationary expression."""
        work = (
            self.resultants.T @ self._strains()
            + self.joints.T @ self._gaps()
            - self.reactions.T @ self._restrained()
        )
        return work + work.T - self.root @ self.root.T + sparse.diags_array(self._unused())

    def _strains(self) -> sparse.csr_array:
        """The matrix that gives e at each Gauss point, times the point's weight.

        e = (u', v' − rz, w' + ry, θ', ry', rz', f', θ' − f), in each section's own axes.
        """
        local = self.grid.to_local(self.sections)
        of_rates, of_values = np.zeros((2, len(self.x), 8, 7))
        of_rates[:, :TW], of_rates[:, TW] = local, local[:, TWIST]
        of_values[:, V], of_values[:, W] = -local[:, RZ], local[:, RY]
        of_values[:, TW] = -local[:, WARPING]
        weight = np.outer(self.weights, np.ones(8))[..., None]
        weight[~self.warps, WARPING] = weight[~self.warps, TW] = 0.0
        weight[self.sections["GJ"] == 0, TWIST] = 0.0
        return diagonal(weight * of_rates) @ self.rates + diagonal(weight * of_values) @ self.values

    def _gaps(self) -> sparse.csr_array:
        """The matrix that gives the motions at each edge, less those of the element before it."""
        gaps = self.motions[7:] - self.motions[:-7] - self._integrated_rates(self.rule.weights)
        return sparse.diags_array(1.0 - self._no_warping(self.warps[:: self.order])) @ gaps

    def _restrained(self) -> sparse.csr_array:
        """The matrix that gives the motion which each reaction acts on."""
        rows, m = self.restraints, len(self.restraints.node)
        columns = 7 * self.edge_of_node[rows.node]
        return blocks(rows.vector[:, None], np.arange(m), columns, (m, self.size))

    def _unused(self) -> Floats:
        """1 on each unknown that is in no equation, which keeps it at zero.

        These are f, its rate and its joint, where the section does not warp.
        """
        element_warps = self.warps[:: self.order]
        unused = self.rates.T @ self._no_warping(self.warps)
        unused += self.joints.T @ self._no_warping(element_warps)
        # At the grid's own nodes, the restraints pin f.
        inner = ~element_warps & ~np.isin(self.edges[:-1], self.grid.nodes)
        unused[7 * np.flatnonzero(inner) + WARPING] = 1.0
        return unused

    @staticmethod
    def _no_warping(warps: np.ndarray) -> Floats:
        """For the seven unknowns of each place in turn: 1 for the f of one that does not warp."""
        return np.outer(~warps, np.eye(7)[WARPING]).ravel()

    @cached_property
    def sizes(self) -> Floats:
        """The typical size of each unknown."""
        forces, motions = self.grid.scales
        n, points, span = len(self.lengths), len(self.x), float(np.diff(self.grid.spans).max())
        return np.concatenate(
            [
                np.tile(motions, n + 1),
                np.tile(motions / span, points),
                np.tile(np.append(forces, forces[TWIST]), points),
                np.tile(forces, n),
                forces[self.restraints.unknown],
            ]
        )

    def load(self, loading: Loading) -> Floats:
        """The right side of the equations."""
        along = loading.along(self.x, np.zeros(len(self.x), bool))
        points, strains = np.zeros((len(self.edges), 7)), np.zeros((len(self.x), 8))
        points[self.edge_of_node] = loading.points.forces
        strains[:, U] = self.weights * along.strain
        return (
            self.motions.T @ points.ravel()
            + self.values.T @ (self.weights[:, None] * along.forces).ravel()
            + self.resultants.T @ strains.ravel()
            - self.reactions.T @ loading.prescribed
        )

    def factors(self, added: sparse.csr_array | None = None) -> Factors:
        """The factors of K, or of K + `added`."""
        return Factors(self.stiffness if added is None else self.stiffness + added, self.sizes)

    def field(self, unknowns: Floats) -> Field:
        """The vector of all `unknowns` as functions of x."""
        n = len(self.lengths)
        return Field(
            grid=self.grid,
            edges=self.edges,
            motions=(self.motions @ unknowns).reshape(-1, 7),
            rates=self.rule.series @ (self.rates @ unknowns).reshape(n, -1, 7),
            resultants=self.rule.series @ (self.resultants @ unknowns).reshape(n, -1, 8),
            reactions=self.reactions @ unknowns,
        )
