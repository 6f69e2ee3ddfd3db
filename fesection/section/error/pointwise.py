"""The error of the shear stresses themselves, read from what the exact ones cannot do.

Exact stresses neither jump inside a material nor cross a free boundary. Computed ones do both, by
about as much as they are wrong. Both are measured at the b nodes on each element's sides.
"""

from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.fem.reference import side_nodes, slopes_at_side_nodes
from fesection.section.solve.problems import TS
from fesection.section.stress.fields import Fields

AT_PEAK = 0.3
"""The error of a peak stress over the measure beside it.

A peak runs along the boundary. That component is the slope of the potential along an element's
side, and is far better than the one across the boundary, which the measure sees.
"""

NEAR_PEAK = 0.99
"""A node may hold the peak if its stress, raised by twice its error, passes this share of it."""

NOISE = 1e-14
"""Of the squared peak: a material whose stresses are below this has only round-off to judge."""


class StressErrors(NamedTuple):
    """Relative errors (m, b), which are zero within the zones of corners."""

    anywhere: Floats  # the worst among the fields, over its peak in the node's own material
    at_torsion_peak: Floats  # of Wt; zero where the peak cannot be


def stress_errors(fields: Fields, count: int) -> StressErrors:
    """The errors of the first `count` unit fields of Ts, Vy, Vz and Tw."""
    on_sides = 3 * fields.order
    tau = np.ascontiguousarray(fields.shear[:, :, :count, :on_sides].transpose(2, 1, 0, 3))
    checked = _outside_zones(fields)

    # All of these are squares, (fields, m, b).
    error = _jumps(fields, tau)
    _raise_to_crossings(error, fields, tau)
    level = np.einsum("icmk,icmk->imk", tau, tau) * checked
    peak = np.maximum(level.max(axis=(1, 2), keepdims=True), 1e-300)

    # The torsion modulus takes the whole section's peak.
    in_torsion = np.sqrt(error[TS] / peak[TS])
    near_peak = (np.sqrt(level[TS] / peak[TS]) + 2 * in_torsion > NEAR_PEAK) & checked

    if len(fields.domain.g) > 1:  # a weak material is judged by its own peak
        by_material = np.tile(NOISE * peak[:, 0, 0], (len(fields.domain.g), 1))
        np.maximum.at(by_material, fields.material, level.max(axis=2).T)
        peak = by_material[fields.material].T[..., None]
    # Where a stress is far below its peak, an error can hardly decide the peak of a load case.
    # So it is eased by the square of their ratio: to a quarter at half the peak.
    eased = np.sqrt(error / peak) * level / peak
    return StressErrors(eased.max(axis=0), AT_PEAK * in_torsion * near_peak)


def _jumps(fields: Fields, tau: Floats) -> Floats:
    """The squared distance of each of `tau` (fields, 2, m, b) from the mean at its node.

    The mean is over the elements of one material, for between materials a jump is real.
    """
    nodes, materials = fields.elements[:, : tau.shape[-1]], len(fields.domain.g)
    group = nodes.ravel()
    if materials > 1:
        node_and_material = nodes * materials + fields.material[:, None]
        group = np.unique(node_and_material.ravel(), return_inverse=True)[1]
    components = tau.reshape(-1, len(group))
    mean = np.array([np.bincount(group, row) for row in components]) / np.bincount(group)
    jump = (components - mean[:, group]).reshape(tau.shape)
    return np.einsum("icmk,icmk->imk", jump, jump)


def _raise_to_crossings(error: Floats, fields: Fields, tau: Floats) -> None:
    """On free boundaries, raise `error` (fields, m, b) to the squared stress across them."""
    order = fields.order
    element, side = np.nonzero(fields.triangulation.topology.twin < 0)
    slopes = slopes_at_side_nodes(order)
    dy, dz = (slopes[side] @ fields.nodes[fields.elements[element]]).transpose(2, 0, 1)
    at = element[:, None], side_nodes(order)[side]
    tau_xy, tau_xz = tau[:, 0, *at], tau[:, 1, *at]
    crossing = (tau_xy * dz - tau_xz * dy) ** 2 / (dy * dy + dz * dz)
    error[:, *at] = np.maximum(error[:, *at], crossing)


def _outside_zones(fields: Fields) -> Bools:
    """(m, b): the nodes outside the zones of all sharp corners, and of their own patch's others."""
    mesh, zones = fields.triangulation, fields.domain.zones
    radius = zones.unchecked
    nodes = fields.elements[:, : 3 * fields.order]
    patch_vertices = mesh.patches.topology.triangles[mesh.patch]  # (m, 3)
    element, corner = np.nonzero(radius[patch_vertices])
    vertex = patch_vertices[element, corner]
    y, z = (fields.nodes[nodes[element]] - mesh.patches.vertices[vertex, None]).transpose(2, 0, 1)
    outside = ~zones.skips(fields.nodes, zones.singular)
    outside[nodes[element][y * y + z * z < radius[vertex, None] ** 2]] = False
    return outside[nodes]
