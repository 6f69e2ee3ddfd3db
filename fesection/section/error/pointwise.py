"""The error of the stresses themselves, read from what the exact ones cannot do.

They neither jump inside a material nor cross a free boundary.
"""

from functools import cache

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.fem.reference import on_side, shape_gradient
from fesection.section.solve.problems import TS
from fesection.section.stress.fields import Fields

AT_PEAK = 0.3
"""A peak runs along the boundary, and that component is far better than the one across it."""

SIDE_DIRECTIONS = np.array([(1.0, 0.0), (-1.0, 1.0), (0.0, -1.0)])


def stress_errors(fields: Fields, count: int) -> tuple[Floats, Floats]:
    """Errors at the nodes round each element, relative to a field's peak away from corners.

    The first is the worst of the first `count` fields; the second bears on the peak in torsion.
    """
    mesh, order = fields.triangulation, fields.order
    vectors = fields.basis[:, 4:].reshape(len(mesh), 2, 4, -1)[:, :, :count, : 3 * order]
    tau, dofs = np.ascontiguousarray(vectors.transpose(2, 1, 0, 3)), fields.elements[:, : 3 * order]
    held = _away_from_corners(fields, dofs)

    group = dofs.ravel()
    if len(fields.domain.g) > 1:
        keys = dofs * len(fields.domain.g) + mesh.material[:, None]
        group = np.unique(keys.ravel(), return_inverse=True)[1]
    rows = tau.reshape(-1, len(group))
    mean = np.array([np.bincount(group, row) for row in rows]) / np.bincount(group)
    jump = (rows - mean[:, group]).reshape(tau.shape)
    error = np.einsum("icmk,icmk->imk", jump, jump)

    element, side = np.nonzero(mesh.topology.twin < 0)
    nodes, slopes = _side_nodes(order)
    dy, dz = (slopes[side] @ fields.nodes[fields.elements[element]]).transpose(2, 0, 1)
    at = element[:, None], nodes[side]
    crossing = (tau[:, 0, *at] * dz - tau[:, 1, *at] * dy) ** 2 / (dy * dy + dz * dz)
    error[:, *at] = np.maximum(error[:, *at], crossing)

    level = np.einsum("icmk,icmk->imk", tau, tau) * held
    peak = np.maximum(level.max(axis=(1, 2), keepdims=True), 1e-300)
    # The torsion modulus takes the section's peak, but a weak material is judged by its own.
    twisting = np.sqrt(error[TS] / peak[TS])
    near_peak = (np.sqrt(level[TS] / peak[TS]) + 2 * twisting > 0.99) & held
    if len(fields.domain.g) > 1:
        own = np.tile(1e-14 * peak[:, 0, 0], (len(fields.domain.g), 1))
        np.maximum.at(own, mesh.material, level.max(axis=2).T)
        peak = own[mesh.material].T[..., None]
    # Where the stress is far below its peak, an error can hardly decide the peak of a load case.
    return (np.sqrt(error / peak) * level / peak).max(axis=0), AT_PEAK * twisting * near_peak


@cache
def _side_nodes(order: int) -> tuple[Ints, Floats]:
    """The nodes along each side, and the shape functions' slopes along it at those nodes."""
    along = 3 + np.arange(3 * (order - 1)).reshape(3, -1)
    return np.column_stack([(0, 1, 2), along, (1, 2, 0)]), side_slopes(
        order, np.linspace(0, 1, order + 1)
    )


def side_slopes(order: int, s: Floats) -> Floats:
    """The shape functions' derivatives (3, n, k) along each side, at fractions `s` of it."""
    gradients = np.array([shape_gradient(order, on_side(side, s)) for side in range(3)])
    return np.einsum("sd,sdkn->snk", SIDE_DIRECTIONS, gradients)


def _away_from_corners(fields: Fields, dofs: Ints) -> Bools:
    """The nodes outside the zones of their own patch's corners."""
    mesh, zone = fields.triangulation, fields.domain.zone
    vertices = mesh.patches.topology.triangles[mesh.patch]
    element, corner = np.nonzero(zone[vertices])
    vertex = vertices[element, corner]
    y, z = (fields.nodes[dofs[element]] - mesh.patches.vertices[vertex, None]).transpose(2, 0, 1)
    held = np.ones(fields.nodes.shape[0], dtype=bool)
    held[dofs[element][y * y + z * z < zone[vertex, None] ** 2]] = False
    return held[dofs]
