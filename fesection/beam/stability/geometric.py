"""The geometric stiffness: the second-order work of the first-order stresses and of the loads.

About the reference axis, with K = ∫σ ρ² dA and a the arm from that axis to a transverse force q:

    ∫ [N (v'² + w'²)/2 − My v'θ' − Mz w'θ' + K θ'²/2 + (Vy w' − Vz v') θ + (q·a) θ²/2] dx
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fesection.arrays import Bools, Floats
from fesection.beam.input.parts import TWIST, V
from fesection.beam.sections.slices import Slices, bending_compliance
from fesection.beam.solve.elements import Discretisation
from fesection.beam.solve.grid import Grid
from fesection.beam.solve.loading import Loading
from fesection.beam.solve.sparse import diagonal
from fesection.beam.solve.state import MemberSolution, State

# The derivatives of v, w and the twist.
SLOPES = slice(V, TWIST + 1)


def slope_stiffness(s: Slices, state: State, y: Floats | float, z: Floats | float) -> Floats:
    """The matrices on (v', w', θ') of an axis through (y, z)."""
    y, z, N = y - s["yc"], z - s["zc"], state.N
    ky, kz = np.einsum("nij,jn->in", bending_compliance(s), [state.My, state.Mz])
    kw = state.B / np.where(s["EIw"] > 0, s["EIw"], np.inf)
    K = (
        N * ((s["EIy"] + s["EIz"]) / s["EA"] + y**2 + z**2)
        + (s["wagner"].T * [-kz, ky, kw]).sum(axis=0)
        + 2 * (y * state.Mz - z * state.My)
    )
    My, Mz = state.My - N * z, state.Mz + N * y
    return np.moveaxis(np.array([[N, 0 * N, -My], [0 * N, N, -Mz], [-My, -Mz, K]]), -1, 0)


@dataclass(frozen=True, eq=False)
class Prestress:
    """A loading with its first-order solution."""

    model: Grid
    loading: Loading
    solution: MemberSolution

    def at_shear_centre(self, x: Floats, left: Bools | bool) -> Floats:
        s = self.model.slices(x, left)
        return slope_stiffness(s, self.solution.state(x, left), s["ys"], s["zs"])


class Geometric:
    """The geometric stiffness on a mesh, as `pick`ᵀ · `weights` · `pick`.

    `pick` gives (v', w', θ', θ) at each Gauss point, and then θ at each node of the model.
    """

    def __init__(self, mesh: Discretisation, prestress: Prestress) -> None:
        self.mesh = mesh
        model, r, x, count = mesh.model, mesh.restraints, mesh.x, len(mesh.x)
        axes, loading = model.profile.axes, prestress.loading
        self.state = state = prestress.solution.state(x)
        G = np.zeros((count, 4, 4))
        G[:, :3, :3] = slope_stiffness(mesh.sections, state, axes["ys"], axes["zs"])
        G[:, 0, 3] = G[:, 3, 0] = -state.Vz
        G[:, 1, 3] = G[:, 3, 1] = state.Vy
        G[:, 3, 3] = loading.along(x, np.zeros(count, bool)).height
        reactions = np.bincount(r.node, r.arm * prestress.solution.reactions, len(model.nodes))
        nodal = sparse.diags_array(loading.points.height + reactions)
        self.weights = sparse.block_diag([diagonal(G * mesh.weights[:, None, None]), nodal], "csr")

        slopes, twist = np.zeros((2, count, 4, 7))
        slopes[:, :3], twist[:, 3, TWIST] = np.eye(7)[SLOPES], 1.0
        inside = diagonal(slopes) @ mesh.rates + diagonal(twist) @ mesh.values
        self.pick = sparse.vstack([inside, mesh.motions[7 * mesh.node + TWIST]], format="csr")
        self.matrix = (self.pick.T @ self.weights @ self.pick).tocsr()

    def force(self, values: Floats, rates: Floats, nodal: Floats) -> Floats:
        """The matrix times a shape, given by its unknowns at the Gauss points and the nodes."""
        inside = np.column_stack([rates[:, SLOPES], values[:, TWIST]])
        return self.pick.T @ (self.weights @ np.append(inside, nodal[:, TWIST]))

    def axial_share(self, unknowns: Floats) -> float:
        """The part of a mode's second-order work that the axial force does."""
        mesh, axes = self.mesh, self.mesh.model.profile.axes
        alone = State(**{k: v * (k == "N") for k, v in vars(self.state).items()})
        G = slope_stiffness(mesh.sections, alone, axes["ys"], axes["zs"])
        slopes = (mesh.rates @ unknowns).reshape(-1, 7)[:, SLOPES]
        work = np.einsum("n,ni,nij,nj", mesh.weights, slopes, G, slopes)
        return float(work / (unknowns @ (self.matrix @ unknowns)))
