"""How wrong a solution is, element by element. docs/accuracy.md gives the reasoning."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from fesection.arrays import Floats, cross
from fesection.fem.reference import gauss, on_side, shape
from fesection.section.error.pointwise import side_slopes
from fesection.section.solve.problems import TS, TW, VY, VZ
from fesection.section.solve.solution import Solution

SLIGHT_WARPING = 5e-5
"""Below this multiple of J t², Iw is held to an absolute error, as a relative one has no end."""


@dataclass(frozen=True, eq=False)
class Estimate:
    shares: dict[str, Floats]  # each element's share in the relative error of a property
    shape: float  # the relative change in J that the mesh's departure from the curves can cause
    departure: float  # the largest such departure, as a length
    warping_weight: float  # 1, or less where the section hardly warps

    def error(self, name: str) -> float:
        return float(self.shares[name].sum())

    def demand(self) -> Floats:
        """The shares (properties, m) that must each sum to less than the tolerance."""
        weight = {"Iw": self.warping_weight, "Js": self.warping_weight}
        return np.array([share * weight.get(name, 1.0) for name, share in self.shares.items()])


def estimate(solution: Solution) -> Estimate:
    domain, mesh, cells = solution.domain, solution.mesh, solution.space.cells
    comparison = solution.comparison
    assert comparison is not None
    e, g = domain.e[mesh.material], domain.g[mesh.material]
    scale = np.diag(solution.compliance)[:, None]

    intensity = _squared(solution.tau)
    change, mismatch = (
        _squared(solution.tau - comparison.tau),
        _squared(solution.tau[TS] - comparison.prandtl),
    )
    gap = np.einsum("mq,mq->m", mismatch, cells.dA) / (g * scale[TS])
    energy = np.einsum("imq,mq->im", change, cells.dA) / (g * scale)

    # For torsion the true error is known too, so its ratio to the change scales the rest.
    # The limits hold where torsion happens to be exact, or shows nothing.
    exponent = np.ones(mesh.topology.vertex_count)
    exponent[: len(domain.zone)] = domain.corners.exponent
    exponent = exponent[mesh.topology.triangles].min(axis=1)
    least, most = (0.4, 3.0) if solution.space.element.order > 2 else (2.0, 3.0)
    # The stronger a singularity, the less of it any polynomial shows.
    least, most = np.where(
        exponent < 0.9, np.outer([2.5 * least, 5 * most], 1 / exponent), [[least], [most]]
    )
    energy *= (gap / np.maximum(energy[TS], 1e-300)).clip(least, most)

    sliver, departure = _slivers(solution)
    moved = 2 * sliver * intensity.max(axis=2) / (g * scale)
    energy[TS] = gap
    energy += moved
    shares, weight = {"J": energy[TS]}, 1.0
    if len(energy) > VY:
        area, centroid, inertia = domain.moments
        r = cells.points[..., 0] - centroid[:, None]
        mass = 3 * sliver * e * (1 / area + (r * np.linalg.solve(inertia, r)).sum(axis=0))
        coupled = np.sqrt(energy[TS] * energy * (scale / scale[TS]))
        shares |= {"Asy": energy[VY] + mass, "Asz": energy[VZ] + mass}
        shares |= {"ys": coupled[VZ] + mass, "zs": coupled[VY] + mass}
        if solution.Iw:
            omega = np.abs(solution.omega[solution.space.dofs]).max(axis=1)
            shares["Iw"] = 2 * coupled[TW] + 2 * sliver * e * omega**2 / solution.Iw
            shares["Js"] = comparison.sensitivity * shares["Iw"] + energy[TW]
            weight = min(1.0, solution.Iw / (SLIGHT_WARPING * solution.J * domain.thickness**2))

    return Estimate(shares, float(moved[TS].sum()), departure, weight)


def _squared(vectors: Floats) -> Floats:
    return np.einsum("...cmq,...cmq->...mq", vectors, vectors)


@cache
def _side_tables(order: int) -> tuple[Floats, Floats, Floats]:
    """On each side: Gauss points, the shape functions there, and their slopes along it."""
    bary = np.array([on_side(side, gauss(order + 3)[0]) for side in range(3)])
    values = np.array([shape(order, b).T for b in bary])
    return bary, values, side_slopes(order, gauss(order + 3)[0])


def _slivers(solution: Solution) -> tuple[Floats, float]:
    """The area between each element's sides and the exact curves, and the widest such gap."""
    mesh, order = solution.mesh, solution.space.element.order
    border = mesh.topology.borders(mesh.material) & mesh.patches.curved[mesh.patch, None]
    element, side = np.nonzero(border)
    if not len(element):
        return np.zeros(len(mesh)), 0.0
    bary, values, slopes = _side_tables(order)
    nodes = solution.nodes[solution.space.dofs[element]]
    miss = (
        mesh.patches.map(mesh.patch[element], bary[side] @ mesh.bary[element])
        - values[side] @ nodes
    )
    area = np.abs(cross(miss, slopes[side] @ nodes)) @ gauss(order + 3)[1]
    return np.bincount(element, area, len(mesh)).astype(float), 2 * float(np.abs(miss).max())
