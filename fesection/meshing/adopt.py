"""From a user's mesh to patches, so that it can be refined like one of ours."""

import numpy as np

from fesection.arrays import Bools, Floats, Ints, cross, norm
from fesection.errors import InputError, place
from fesection.geometry.curves.table import CurveTable
from fesection.meshing.frame import Frame
from fesection.meshing.mesh import Mesh, material_indices
from fesection.meshing.patches import STRAIGHT, Patches
from fesection.meshing.topology import NEXT, Topology

_FLAT = 1e-13  # of the product of two sides: an area this small is only round-off
_LEAST_BOW = 1e-9  # of a side's length: nodes that are less far off it leave it straight
_IN_LINE = 1 - 1e-4  # cos 0.8°: where the boundary turns less, a vertex is no corner


def adopt(mesh: Mesh) -> Patches:
    """One patch for each element, with the same sides."""
    frame = Frame.around(mesh.nodes[mesh.elements.ravel()])
    if not frame.scale > 0:
        raise InputError("The mesh has no area: all its nodes coincide.")
    nodes, count = frame.local(mesh.nodes), len(mesh.elements)
    a, b, c = nodes[mesh.elements[:, :3].T]
    area = cross(b - a, c - a) / 2

    def refuse(faulty: Bools, fault: str) -> None:
        if faulty.any():
            raise InputError(f"{fault} at {place(frame.world((a + b + c)[faulty][0] / 3))}.")

    refuse(np.abs(area) <= _FLAT * norm(b - a) * norm(c - a), "The mesh has an element of no area")
    side_nodes = _side_nodes(mesh, clockwise=area < 0)
    corner_nodes, triangles = np.unique(side_nodes[..., 0], return_inverse=True)
    topology = Topology(triangles.reshape(count, 3))
    refuse(topology.overlapping(), "Elements of the mesh overlap")
    topology, source = topology.unpinched()
    vertices = nodes[corner_nodes[source]]

    points = nodes[side_nodes]  # (elements, 3, order + 1, 2)
    start, chord = points[:, :, :1], points[:, :, -1:] - points[:, :, :1]
    bow = points - start - np.linspace(0, 1, mesh.order + 1)[:, None] * chord
    length = norm(chord[:, :, 0])
    bent = norm(bow).max(axis=2) > _LEAST_BOW * length
    present, material = np.unique(material_indices(mesh), return_inverse=True)
    # The mesh has no drawing, so each side on a boundary or an interface counts as one curve.
    loose = np.zeros(count, dtype=np.int64) if mesh.loose is None else mesh.loose
    border = topology.borders(material) | topology.borders(loose)
    links = np.stack([topology.triangles[border], topology.triangles[:, NEXT][border]], axis=1)
    thickness = 2 * np.abs(area).sum() / length[border].sum()
    patches = Patches(
        frame=frame,
        vertices=vertices,
        topology=topology,
        curves=CurveTable.through(points[bent]),
        curve=np.where(bent, np.cumsum(bent).reshape(count, 3) - 1, STRAIGHT),
        span=np.broadcast_to([0.0, 1.0], (count, 3, 2)),
        material=material,
        materials=tuple(mesh.materials[i] for i in present) if mesh.materials else (),
        feature=_feature_sizes(vertices, links, thickness),
        links=links,
        loose=loose,
    )
    refuse(patches.distortion() <= 0, "A curved element of the mesh folds over")
    return patches


def _side_nodes(mesh: Mesh, clockwise: Bools) -> Ints:
    """(elements, 3, order + 1): the nodes along each side, going anticlockwise."""
    corners = mesh.elements[:, :3]
    between = mesh.elements[:, 3 : 3 * mesh.order].reshape(len(corners), 3, mesh.order - 1)
    nodes = np.concatenate([corners[..., None], between, corners[:, NEXT, None]], axis=2)
    nodes[clockwise] = nodes[clockwise, ::-1, ::-1]
    return nodes


def _feature_sizes(vertices: Floats, links: Ints, thickness: float) -> Floats:
    """At each linked vertex: the mean wall thickness, or at a corner the distance to the next."""
    from scipy.spatial import KDTree

    step = vertices[links[:, 1]] - vertices[links[:, 0]]
    # With its angle doubled, a link's unit vector is the same whichever way the link runs. Those
    # at a vertex then add up to their count only if all are in line.
    doubled = np.exp(2j * np.arctan2(step[:, 1], step[:, 0]))
    total = np.zeros(len(vertices), dtype=complex)
    np.add.at(total, links, doubled[:, None])
    count = np.bincount(links.ravel(), minlength=len(vertices))
    corner = np.abs(total) < count * _IN_LINE
    feature = np.where(count > 0, thickness, 0.0)
    if corner.sum() > 1:
        # The three nearest are the corner itself, perhaps its copy across a pinch, and the next.
        distance, _ = KDTree(vertices[corner]).query(vertices[corner], k=3)
        nearest = np.where(distance > 0, distance, thickness).min(axis=1)
        feature[corner] = nearest.clip(max=thickness)
    return feature
