"""From a user's mesh to patches, so that it can be refined like one of ours."""

import numpy as np

from fesection.arrays import Floats, Ints, cross, norm
from fesection.errors import InputError, place
from fesection.meshing.curves import CurveTable
from fesection.meshing.frame import Frame
from fesection.meshing.mesh import Mesh, material_indices
from fesection.meshing.patches import Patches
from fesection.meshing.topology import NEXT, Topology


def adopt(mesh: Mesh) -> Patches:
    """One patch for each element, with the same sides."""
    p, m = mesh.order, len(mesh.elements)
    frame = Frame.around(mesh.nodes[mesh.elements.ravel()])
    if not frame.scale > 0:
        raise InputError("The mesh has no area: all its nodes coincide.")
    nodes = frame.local(mesh.nodes)
    corners, along = mesh.elements[:, :3], mesh.elements[:, 3 : 3 * p].reshape(m, 3, p - 1)
    sides = np.concatenate([corners[..., None], along, corners[:, NEXT, None]], axis=2)
    a, b, c = nodes[corners.T]
    area = cross(b - a, c - a) / 2
    sides[area < 0] = sides[area < 0, ::-1, ::-1]
    centres = frame.world((a + b + c) / 3)
    if (flat := np.abs(area) <= 1e-13 * norm(b - a) * norm(c - a)).any():
        raise InputError(f"The mesh has an element of no area at {place(centres[flat][0])}.")

    used, triangles = np.unique(sides[..., 0], return_inverse=True)
    topology = Topology(triangles.reshape(m, 3))
    slot = 2 * topology.sides + topology.forward
    if (doubled := (np.bincount(slot.ravel())[slot] > 1).any(axis=1)).any():
        raise InputError(f"Elements of the mesh overlap at {place(centres[doubled][0])}.")
    topology, source = topology.unpinched()
    triangles, vertices = topology.triangles, nodes[used[source]]

    points = nodes[sides]
    chord = points[:, :, -1:] - points[:, :, :1]
    bow = points - points[:, :, :1] - np.linspace(0, 1, p + 1)[:, None] * chord
    bent = norm(bow).max(axis=2) > 1e-9 * norm(chord[:, :, 0])
    curve = np.where(bent, np.cumsum(bent).reshape(m, 3) - 1, -1)
    material = material_indices(mesh)
    present, material = np.unique(material, return_inverse=True)
    materials = tuple(mesh.materials[i] for i in present) if mesh.materials else ()

    border = topology.borders(material)
    links = np.stack([triangles[border], triangles[:, NEXT][border]], axis=1)
    thickness = 2 * np.abs(area).sum() / norm(chord[border]).sum()
    patches = Patches(
        frame, vertices, topology, CurveTable.through(points[bent]), curve,
        np.broadcast_to([0.0, 1.0], (m, 3, 2)), material, materials,
        _feature_sizes(vertices, links, thickness), links,
    )  # fmt: skip
    if (folded := patches.distortion() <= 0).any():
        raise InputError(f"A curved element of the mesh folds over at {place(centres[folded][0])}.")
    return patches


def _feature_sizes(vertices: Floats, links: Ints, thickness: float) -> Floats:
    """The mean wall thickness, or the distance to the next turn of the boundary if that is less."""
    from scipy.spatial import KDTree

    step = vertices[links[:, 1]] - vertices[links[:, 0]]
    line = np.exp(2j * np.arctan2(step[:, 1], step[:, 0]))  # the same for both senses
    total = np.zeros(len(vertices), dtype=complex)
    np.add.at(total, links, line[:, None])
    count = np.bincount(links.ravel(), minlength=len(vertices))
    turns = np.abs(total) < count * (1 - 1e-4)
    feature = np.where(count > 0, thickness, 0.0)
    if turns.sum() > 1:
        distance = KDTree(vertices[turns]).query(vertices[turns], k=3)[0]
        feature[turns] = np.where(distance > 0, distance, thickness).min(axis=1).clip(max=thickness)
    return feature
