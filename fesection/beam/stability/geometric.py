"""The geometric stiffness: the second-order work of the first-order stresses and of the loads.

About the reference axis, with K = ∫σ ρ² dA and a the arm from that axis to a transverse force q:

    ∫ [N (v'² + w'²)/2 − My v'θ' − Mz w'θ' + K θ'²/2 + (Vy w' − Vz v') θ + (q·a) θ²/2] dx

Bedding is among the q, and point loads and reactions add their own (F·a) θ²/2. The expression holds
in a taper too, since it is taken about a fixed axis and uses nothing but equilibrium.

A hinge is the limit of a short stretch over which v, w and θ change by their jumps. Its guide turns
with the sections, so the terms in the square of a jump drop out, and the others stay.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fesection.arrays import Bools, Floats
from fesection.beam.input.unknowns import RY, RZ, TWIST, V, W
from fesection.beam.sections.slices import Slices, bending_compliance
from fesection.beam.solve.grid import Grid
from fesection.beam.solve.loading import Loading
from fesection.beam.solve.mixed.elements import Discretisation
from fesection.beam.solve.sparse import diagonal
from fesection.beam.solve.state import MemberSolution, State

# The unknowns whose derivatives do second-order work.
SLOPES = [V, W, TWIST]
# The order of v', w', θ' and θ in the matrices of that work.
V_SLOPE, W_SLOPE, TWIST_RATE, ANGLE = range(4)


def slope_stiffness(s: Slices, state: State, y: Floats | float, z: Floats | float) -> Floats:
    """The work of the normal stresses, as matrices (n, 3, 3) on (v', w', θ') of the axis (y, z)."""
    y, z, N = y - s["yc"], z - s["zc"], state.N
    # σ = N/A + E (z ry' − y rz' + ω f'), so the Wagner integrals give ∫σ r² about the centroid.
    ry_rate, rz_rate = np.einsum("nij,jn->in", bending_compliance(s), [state.My, state.Mz])
    f_rate = state.B / np.where(s["EIw"] > 0, s["EIw"], np.inf)
    K = (
        N * (s["EIp"] / s["EA"] + y**2 + z**2)
        + (s["wagner"].T * [-rz_rate, ry_rate, f_rate]).sum(axis=0)
        + 2 * (y * state.Mz - z * state.My)
    )
    My, Mz, zero = state.My - N * z, state.Mz + N * y, np.zeros_like(N)  # about that axis
    return np.moveaxis(np.array([[N, zero, -My], [zero, N, -Mz], [-My, -Mz, K]]), -1, 0)


@dataclass(frozen=True, eq=False)
class Prestress:
    """A loading with its first-order solution."""

    grid: Grid
    loading: Loading
    solution: MemberSolution

    def at_shear_centre(self, x: Floats, left: Bools | bool) -> Floats:
        """`slope_stiffness` (n, 3, 3) about the shear centre of each section at `x`."""
        s = self.grid.slices(x, left)
        return slope_stiffness(s, self.solution.state(x, left), s["ys"], s["zs"])


class Geometric:
    """The geometric stiffness G on a mesh: `matrix` = `pick`ᵀ · `weights` · `pick`.

    `pick` gives (v', w', θ', θ) at each Gauss point, θ at each node of the grid, and then the seven
    unknowns before and the seven after each hinge.
    """

    def __init__(self, mesh: Discretisation, prestress: Prestress) -> None:
        self.mesh, self.prestress = mesh, prestress
        self.state = prestress.solution.state(mesh.x)
        self.hinges = np.unique(mesh.restraints.releases.node)
        parts = [
            self._per_length() * mesh.weights[:, None, None],
            self._at_nodes()[:, None, None],
            self._at_hinges(),
        ]
        self.weights = sparse.block_diag([diagonal(part) for part in parts], "csr")

        of_rates, of_values = np.zeros((2, len(mesh.x), 4, 7))
        of_rates[:, :ANGLE], of_values[:, ANGLE, TWIST] = np.eye(7)[SLOPES], 1.0
        inside = diagonal(of_rates) @ mesh.rates + diagonal(of_values) @ mesh.values
        nodal_twist = mesh.motions[7 * mesh.edge_of_node + TWIST]
        rows = 7 * mesh.edge_of_node[self.hinges, None] + np.arange(7)
        both_sides = sparse.vstack([mesh.before, mesh.motions], format="csr")
        at_hinges = both_sides[np.hstack([rows, mesh.before.shape[0] + rows]).ravel()]
        self.pick = sparse.vstack([inside, nodal_twist, at_hinges], format="csr")
        self.matrix = (self.pick.T @ self.weights @ self.pick).tocsr()

    def _per_length(self) -> Floats:
        """The matrices (points, 4, 4) of the integrand."""
        mesh, state, axes = self.mesh, self.state, self.mesh.grid.variation.axes
        G = np.zeros((len(mesh.x), 4, 4))
        G[:, :ANGLE, :ANGLE] = slope_stiffness(mesh.sections, state, axes["ys"], axes["zs"])
        G[:, V_SLOPE, ANGLE] = G[:, ANGLE, V_SLOPE] = -state.Vz
        G[:, W_SLOPE, ANGLE] = G[:, ANGLE, W_SLOPE] = state.Vy
        G[:, ANGLE, ANGLE] = self.prestress.loading.along(mesh.x, np.zeros(len(G), bool)).height
        for bed, q in zip(
            mesh.restraints.beds, self.prestress.solution.bedding(mesh.x), strict=True
        ):
            G[:, ANGLE, ANGLE] += (q * mesh.grid.link(bed.at, mesh.x, axial=False).arm).sum(axis=1)
        return G

    def _at_nodes(self) -> Floats:
        """Σ F·a (nodes,) of the point loads, the reactions and the holds' concentrated forces."""
        grid, rows, solution = self.mesh.grid, self.mesh.restraints, self.prestress.solution
        heights = self.prestress.loading.points.height.copy()
        np.add.at(heights, rows.node, rows.arm * solution.reactions)
        for bed, forces in zip(rows.beds, solution.bedding_forces, strict=True):
            arm = grid.link(bed.at, grid.nodes, grid.nodes == bed.end, axial=False).arm
            heights += (forces * arm).sum(axis=1)
        return heights

    def _at_hinges(self) -> Floats:
        """The matrices (hinges, 14, 14) on the unknowns before and after each hinge."""
        if not len(self.hinges):
            return np.zeros((0, 14, 14))
        grid, x = self.mesh.grid, self.mesh.grid.nodes[self.hinges]
        s, state = grid.slices(x, True), self.prestress.solution.state(x, True)
        jump, mean = np.hstack([-np.eye(7), np.eye(7)]), np.hstack([np.eye(7), np.eye(7)]) / 2
        local = grid.to_local(s)
        slopes = np.stack([local[:, RZ], -local[:, RY]], axis=1) @ mean
        G = slope_stiffness(s, state, s["ys"], s["zs"])[:, :TWIST_RATE]
        work = slopes.mT @ G @ local[:, SLOPES] @ jump
        across = np.outer(state.Vy, jump[W]) - np.outer(state.Vz, jump[V])
        work += across[:, :, None] * mean[TWIST]
        return work + work.mT

    def force(self, shape: Callable[[Floats, bool], tuple[Floats, Floats]]) -> Floats:
        """G times a shape that need not fit the mesh, such as an imperfection.

        `shape` gives the seven unknowns and their derivatives at any x, on the side asked for.
        """
        nodes = self.mesh.grid.nodes
        values, rates = shape(self.mesh.x, False)
        after, before = shape(nodes, False)[0], shape(nodes[self.hinges], True)[0]
        picked = [
            np.column_stack([rates[:, SLOPES], values[:, TWIST]]),
            after[:, TWIST],
            np.hstack([before, after[self.hinges]]),
        ]
        return self.pick.T @ (self.weights @ np.concatenate([part.ravel() for part in picked]))

    def axial_share(self, unknowns: Floats) -> float:
        """The part of a mode's second-order work that the axial force does."""
        mesh, axes = self.mesh, self.mesh.grid.variation.axes
        only_N = State(**{k: v if k == "N" else 0 * v for k, v in vars(self.state).items()})
        G = slope_stiffness(mesh.sections, only_N, axes["ys"], axes["zs"])
        slopes = (mesh.rates @ unknowns).reshape(-1, 7)[:, SLOPES]
        work = np.einsum("n,ni,nij,nj", mesh.weights, slopes, G, slopes)
        return float(work / (unknowns @ (self.matrix @ unknowns)))
