"""The equations of the mixed elements, from the Hellinger–Reissner principle.

With s the eight resultants, e their strains and C the compliance, the solution makes

    ∫ s·(e − C s/2) dx + Σ joint·(gap at an element's end) − Σ force·(its condition) − work

stationary. For n elements with p Gauss points each, the vector of all unknowns holds:

    kinematic unknowns       the motions, their rates and the hinges' jumps: see kinematics.py
    resultants      8 n p    N, Vy, Vz, Ts, My, Mz, B and Tw at each Gauss point
    joints          7 n      the forces that tie the end of each element to the next edge
    forces                   one for each condition: the supports', the bedding's, other springs'

Only compliances appear and nothing is divided by an element's length, so Vlasov's theory needs no
special element, nothing locks, and a very short element does no harm.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from fesection.arrays import Floats
from fesection.beam.input.unknowns import RY, RZ, TWIST, WARPING, U, V, W
from fesection.beam.sections.slices import Slices, bending_compliance
from fesection.beam.solve.grid import Grid
from fesection.beam.solve.loading import Loading
from fesection.beam.solve.mixed.bedding import BeddingConditions
from fesection.beam.solve.mixed.field import Field
from fesection.beam.solve.mixed.kinematics import ConditionRows, Kinematics
from fesection.beam.solve.restraints import Restraints
from fesection.beam.solve.sparse import ScaledFactors, diagonal, selectors

# The resultants are numbered as their unknowns are, with Ts for the twist. Tw comes last.
RESULTANTS = ("N", "Vy", "Vz", "Ts", "My", "Mz", "B", "Tw")
TW = RESULTANTS.index("Tw")
# Groups of them. `C[:, np.c_[rows], columns]` is the block of each matrix that two groups span.
SHEAR, BENDING, NORMAL = [V, W, TW], [RY, RZ], [U, RY, RZ, WARPING]


class Discretisation:
    """Elements between `edges`, which include the grid's nodes, with `order` Gauss points each.

    `motions`, `rates`, `resultants`, `joints`, `forces` and `reactions` are sparse matrices that
    pick their part from the vector of all unknowns; the reactions are the first of the forces.
    `values` gives the seven motions at each Gauss point, and `before` those just before each edge.
    """

    def __init__(self, grid: Grid, restraints: Restraints, edges: Floats, order: int) -> None:
        self.grid, self.restraints, self.edges, self.order = grid, restraints, edges, order
        own = self.kinematics = Kinematics(grid, restraints.releases, edges, order)
        self.rule, self.lengths, self.edge_of_node = own.rule, own.lengths, own.edge_of_node
        self.x, self.weights, self.sections = own.x, own.weights, own.sections
        self.warps = self.sections["EIw"] > 0
        self.bedding = BeddingConditions(own, restraints)
        self.conditions = ConditionRows.stacked(
            [self._supports(), *self.bedding.conditions, self._hinge_springs(), self._psi_springs()]
        )

        counts = [own.size, 8 * len(self.x), 7 * len(self.lengths), len(self.conditions.unknown)]
        self.kinematic, self.resultants, self.joints, self.forces = selectors(counts)
        self.reactions = self.forces[: len(restraints.node)]
        self.motions, self.rates, self.values, self.before = (
            matrix @ self.kinematic for matrix in (own.motions, own.rates, own.values, own.before)
        )

    def _supports(self) -> ConditionRows:
        rows = self.restraints
        matrix = self.kinematics.at_edges(rows.vector, self.edge_of_node[rows.node])
        return ConditionRows(matrix, rows.flexibility, rows.unknown)

    def _hinge_springs(self) -> ConditionRows:
        releases = self.restraints.releases
        sprung = np.flatnonzero(releases.stiffness)
        jumps = self.kinematics.jumps[sprung]
        return ConditionRows(jumps, 1 / releases.stiffness[sprung], releases.unknown[sprung])

    def _psi_springs(self) -> ConditionRows:
        """In a taper f has the further energy EIψ f²/2, which is that of springs all along."""
        stiffness = self.sections["EIpsi"] * self.weights * self.warps
        points = np.flatnonzero(stiffness)
        f = self.kinematics.values[7 * points + WARPING]
        return ConditionRows(f, 1 / stiffness[points], np.full(len(points), WARPING))

    @cached_property
    def compliance(self) -> Floats:
        """C (n p, 8, 8). A resultant that the section lacks has 1, and no strain, so it stays 0."""
        s = self.sections
        C = np.zeros((len(s), 8, 8))
        C[:, np.c_[SHEAR], SHEAR] = s["shear"]
        C[:, [V, W], [V, W]] += self.bedding.added_shear
        C[:, np.c_[BENDING], BENDING] = bending_compliance(s)
        for i, name in ((U, "EA"), (TWIST, "GJ"), (WARPING, "EIw")):
            C[:, i, i] = 1 / np.where(s[name] > 0, s[name], 1.0)
        if self.grid.variation.tapers:
            C = _with_slope(C, s)
        C[~self.warps, TW, TW] = 1.0
        return C

    @cached_property
    def root(self) -> sparse.csr_array:
        """L, where |Lᵀ·unknowns|² is twice the strain energy of the elements and the springs."""
        C = self.compliance * self.weights[:, None, None]
        # A rigid resultant has a zero row. It gets a 1 for Cholesky's sake, and loses it again.
        rigid = np.diagonal(C, axis1=1, axis2=2)[:, None] == 0
        L = np.linalg.cholesky(C + rigid * np.eye(8)) * ~rigid
        springs = diagonal(np.sqrt(self.conditions.flexibility)[:, None, None])
        root = sparse.hstack([self.resultants.T @ diagonal(L), self.forces.T @ springs], "csc")
        return root[:, np.flatnonzero(abs(root).sum(axis=0))].tocsr()

    @cached_property
    def stiffness(self) -> sparse.csr_array:
        """K, the symmetric but indefinite matrix of the stationary expression."""
        work = (
            self.resultants.T @ self._strains()
            + self.joints.T @ self._gaps()
            - self.forces.T @ self.conditions.matrix @ self.kinematic
        )
        return work + work.T - self.root @ self.root.T + sparse.diags_array(self._unused())

    def _strains(self) -> sparse.csr_array:
        """The matrix that gives e at each Gauss point, times the point's weight.

        e = (u', v' − rz, w' + ry, θ', ry', rz', f', θ' − f), in each section's own axes. In a
        taper, f adds to the strains of the normal stress.
        """
        local = self.grid.to_local(self.sections)
        of_rates, of_values = np.zeros((2, len(self.x), 8, 7))
        of_rates[:, :TW], of_rates[:, TW] = local, local[:, TWIST]
        of_values[:, V], of_values[:, W] = -local[:, RZ], local[:, RY]
        of_values[:, TW] = -local[:, WARPING]
        of_values[:, NORMAL, WARPING] = self.grid.warping_strains(self.sections)
        weight = np.outer(self.weights, np.ones(8))[..., None]
        weight[~self.warps, WARPING] = weight[~self.warps, TW] = 0.0
        weight[self.sections["GJ"] == 0, TWIST] = 0.0
        return diagonal(weight * of_rates) @ self.rates + diagonal(weight * of_values) @ self.values

    def _gaps(self) -> sparse.csr_array:
        """The matrix that gives the motions just before each edge, less those of its element."""
        own = self.kinematics
        gaps = own.before[7:] - own.motions[:-7] - own.integrated_rates(self.rule.weights)
        tied = sparse.diags_array(1.0 - self._no_warping(self.warps[:: self.order]))
        return tied @ gaps @ self.kinematic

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
        n, points, span = len(self.lengths), len(self.x), self.grid.span
        return np.concatenate(
            [
                np.tile(motions, n + 1),
                np.tile(motions / span, points),
                motions[self.restraints.releases.unknown],
                np.tile(np.append(forces, forces[TWIST]), points),
                np.tile(forces, n),
                forces[self.conditions.unknown],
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

    def factors(self, added: sparse.csr_array | None = None) -> ScaledFactors:
        """The factors of K, or of K + `added`."""
        return ScaledFactors(
            self.stiffness if added is None else self.stiffness + added, self.sizes
        )

    def field(self, unknowns: Floats) -> Field:
        """The vector of all `unknowns` as functions of x."""
        n, forces = len(self.lengths), self.forces @ unknowns
        reactions, others = np.split(forces, [len(self.restraints.node)])
        per_length, concentrated = self.bedding.forces(others)
        return Field(
            grid=self.grid,
            edges=self.edges,
            motions=(self.motions @ unknowns).reshape(-1, 7),
            rates=self.rule.series @ (self.rates @ unknowns).reshape(n, -1, 7),
            resultants=self.rule.series @ (self.resultants @ unknowns).reshape(n, -1, 8),
            pressures=self.rule.series @ per_length.reshape(n, self.order, -1),
            reactions=reactions,
            bedding_forces=concentrated,
        )


def _with_slope(C: Floats, s: Slices) -> Floats:
    """The compliances `C` with the energy of the stresses that a taper's slope adds.

    Most are shear stresses. But on an axis with the slope m, a torque's τ also has the transverse
    normal stress 2 m·τ, whose Poisson contraction bends the member as a moment ν m T would.
    """
    effective = np.tile(np.eye(8), (len(s), 1, 1))
    effective[:, np.c_[SHEAR], NORMAL] = s["shear_shift"]
    per_torque = s["poisson"][:, None] * s["centroid_slope"]
    effective[:, BENDING, TWIST] = per_torque
    effective[:, BENDING, TW] = per_torque * (C[:, TW, TW] > 0)[:, None]  # unless Tw is rigid
    # Interpolation can leave a trace of negative energy in the rest, which is taken out.
    root = np.sqrt(C[:, NORMAL, NORMAL])
    size = root[:, :, None] * root[:, None]
    values, vectors = np.linalg.eigh(s["slope_compliance"] / size)
    C = effective.mT @ C @ effective
    C[:, np.c_[NORMAL], NORMAL] += size * ((vectors * values.clip(0)[:, None]) @ vectors.mT)
    return C
