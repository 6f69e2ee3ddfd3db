"""Reactions and resultants, from the equilibrium of the forces on the member.

Forces are in the order Fx, Fy, Fz, T, My, Mz, with T about the shear centre and the rest about the
centroid. Summing them is exact, where integrating the stresses would bring in their error.
"""

from dataclasses import dataclass

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.errors import AnalysisError
from fesection.fem.reference import gauss
from fesection.prism.solid.along.axis import MemberAxis
from fesection.prism.solid.along.conditions import NO_SUPPORT
from fesection.prism.solid.along.frontal import Deformation
from fesection.prism.solid.problem import RY, RZ, TWIST, SolidProblem, U, V, W

OUT_OF_BALANCE = 1e-4
"""Round-off may leave this share of the largest force or moment out of balance, and no more."""


def _moved(forces: Floats, distance: Floats | float) -> Floats:
    """Forces (..., 6) with their moments about a section `distance` further along x."""
    moved = forces.copy()
    moved[..., RY] += forces[..., W] * distance
    moved[..., RZ] -= forces[..., V] * distance
    return moved


@dataclass(frozen=True, eq=False)
class Balance:
    axis: MemberAxis
    density: Floats  # (e, d + 1, 6): the modes of the forces per length
    at_nodes: Floats  # (e + 1, 6): the point forces
    reactions: Floats  # (supports, 6): about each support's own point
    anchoring: float  # the largest force that keeps a loose part from sliding off

    @classmethod
    def of(cls, problem: SolidProblem, deformation: Deformation) -> "Balance":
        """Raises AnalysisError if the reactions do not balance the loads."""
        axis, prism = deformation.axis, problem.prism
        resultants = deformation.conditions.vectors.T @ deformation.basis.section.rigid  # (v, 6)
        density = np.zeros((len(axis), axis.degree + 1, 6))
        at_nodes, totals = np.zeros((len(axis.nodes), 6)), np.zeros((len(problem.supports), 6))
        anchoring = largest = 0.0
        for action in deformation.actions():
            work = action.work @ resultants[action.columns]
            ends = np.arange(len(axis))[action.elements, None] + (0, 1)
            if action.at_node:
                at_nodes[ends[0]] += work[0, :2]
            else:
                per_length = work / axis.lengths[action.elements, None, None]
                density[action.elements] += np.linalg.solve(axis.integrals.values, per_length)
            # The two end modes add up to 1, so their work is statically equivalent.
            total = _moved(work[:, :2], -axis.nodes[ends]).sum(axis=(0, 1))  # about x = 0
            largest = max(largest, _size(total, prism.length))
            if action.support == NO_SUPPORT:
                anchoring = float(np.abs(action.work).max())
            elif action.support is not None:
                totals[action.support] += total

        balance = cls(axis, density, at_nodes, _about_supports(problem, totals), anchoring)
        left_over = balance.resultants(axis.nodes[-1:], True)[0] - at_nodes[-1]
        loaded = bool(deformation.conditions.pushes)  # a settlement alone may cause no force at all
        if loaded and not _size(left_over, prism.length) <= OUT_OF_BALANCE * largest:
            raise AnalysisError(
                "Round-off has spoilt the solid member's equilibrium. It is too slender, or too "
                "softly held, for this theory."
            )
        return balance

    def resultants(self, x: Floats, left: Bools | bool) -> Floats:
        """(n, 6): N, Vy, Vz, T, My and Mz at each x."""
        axis = self.axis
        element, xi = axis.locate(x, left)
        whole = self._spread(np.arange(len(axis)), np.ones(len(axis)))
        # About x = 0: what each element's start adds to the forces on the piece before it.
        steps = _moved(self.at_nodes[:-1], -axis.nodes[:-1])
        steps[1:] += whole[:-1]
        before = np.cumsum(steps, axis=0)[element] + self._spread(element, xi)
        return -_moved(before, x)

    def _spread(self, element: Ints, xi: Floats) -> Floats:
        """(n, 6): the spread forces on each element up to ξ, about x = 0."""
        axis = self.axis
        points, weights = gauss(axis.degree + 1)
        places, lengths = xi[:, None] * points, axis.lengths[element, None]
        forces = axis.values(places) @ self.density[element]
        x = axis.nodes[element, None] + lengths * places
        return np.einsum("ng,ngc->nc", lengths * xi[:, None] * weights, _moved(forces, -x))


def _size(forces: Floats, length: float) -> float:
    """The largest of the forces, and of the moments over `length`."""
    return float(max(np.abs(forces[:TWIST]).max(), np.abs(forces[TWIST:]).max() / length))


def _about_supports(problem: SolidProblem, totals: Floats) -> Floats:
    """Each support's forces, from about x = 0 to about its own x and `at`."""
    (yc, zc), (ys, zs) = problem.prism.centroid, problem.prism.shear_centre
    reactions = []
    for support, total in zip(problem.supports, totals, strict=True):
        forces = _moved(total, support.reaction_x)
        if support.footprint.at is not None:
            y, z = support.footprint.at
            forces[TWIST] -= forces[W] * (y - ys) - forces[V] * (z - zs)
            forces[[RY, RZ]] -= forces[U] * np.array([z - zc, yc - y])
        reactions.append(forces)
    return np.array(reactions)
