"""The mass matrix M of a member, as its root R: twice the kinetic energy is |Rᵀ·velocities|².

A section moves rigidly in its plane, and along x by u + z·ry − y·rz + ω·f. So its inertia couples
v and w with the twist wherever the centre of mass is off the shear centre, and it has rotary and
warping inertia.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from fesection.arrays import Floats
from fesection.beam.input.parts import Mass
from fesection.beam.input.unknowns import RY, RZ, TWIST, WARPING, U, V, W
from fesection.beam.sections.slices import Slices, bending_compliance
from fesection.beam.solve.grid import nearest
from fesection.beam.solve.mixed.elements import NORMAL, Discretisation
from fesection.beam.solve.sparse import diagonal

if TYPE_CHECKING:
    from fesection.section import Section


def mass_root(mesh: Discretisation, masses: Sequence[Mass]) -> sparse.csr_array:
    """R (unknowns, columns), with M = R Rᵀ."""
    M = _per_length(mesh) * mesh.weights[:, None, None]
    # Without warping f has a zero row. It gets a 1 for Cholesky's sake, and loses it again.
    massless = np.diagonal(M, axis1=1, axis2=2)[:, None] == 0
    own = np.linalg.cholesky(M + massless * np.eye(7)) * ~massless
    along = mesh.values.T @ diagonal(mesh.grid.to_local(mesh.sections).mT @ own)
    root = sparse.hstack([along, *(_point_mass(mesh, mass) for mass in masses)], "csc")
    return root[:, np.flatnonzero(abs(root).sum(axis=0))].tocsr()


def _per_length(mesh: Discretisation) -> Floats:
    """The mass matrices (points, 7, 7) of the sections, on their own unknowns."""
    s, variation = mesh.sections, mesh.grid.variation
    axial, polar = _of_one_material(s)
    segment = mesh.grid.segment(mesh.x)
    for k in range(len(variation.sections)) if variation.analysed else ():
        if len((section := variation.section(k, 0.0)).materials) > 1:
            rows = segment == k
            axial[rows], polar[rows] = _of_composite(section, variation.table[[k]])

    M, m = np.zeros((len(s), 7, 7)), s["mass"]
    M[:, np.c_[NORMAL], NORMAL] = axial
    # The centre of mass, from the shear centre and from the centroid.
    y, z = s["ym"] - s["ys"], s["zm"] - s["zs"]
    off_centroid = (s["ym"] - s["yc"]) ** 2 + (s["zm"] - s["zc"]) ** 2
    M[:, V, V] = M[:, W, W] = m
    M[:, V, TWIST] = M[:, TWIST, V] = -m * z
    M[:, W, TWIST] = M[:, TWIST, W] = m * y
    M[:, TWIST, TWIST] = polar + m * (y**2 + z**2 - off_centroid)
    return M


def _stiffness(s: Slices) -> Floats:
    """∫E bᵢ bⱼ dA (n, 4, 4), where b are the axial displacements under a unit u, ry, rz and f."""
    matrix = np.zeros((len(s), 7, 7))
    matrix[:, U, U], matrix[:, WARPING, WARPING] = s["EA"], s["EIw"]
    matrix[:, np.c_[[RY, RZ]], [RY, RZ]] = np.linalg.inv(bending_compliance(s))
    return matrix[:, np.c_[NORMAL], NORMAL]


def _of_one_material(s: Slices) -> tuple[Floats, Floats]:
    """∫ρ bᵢ bⱼ dA (n, 4, 4), and ∫ρ r² dA (n,) about the centroid, where ρ/E is uniform."""
    density_over_E = s["mass"] / s["EA"]
    return density_over_E[:, None, None] * _stiffness(s), density_over_E * s["EIp"]


def _of_composite(section: "Section", s: Slices) -> tuple[Floats, float]:
    """The same integrals, over the mesh of a section of several materials with the slice `s`."""
    # Imported late, so that a member of constants does not load the section's solver.
    from fesection.fem.reference import element
    from fesection.fem.space import Cells, tabulate
    from fesection.section.internals import fields_of

    fields, mesh = fields_of(section), section.mesh
    shape = element(mesh.order)
    cells = Cells.of(fields.triangulation.topology, mesh.nodes, mesh.elements, shape)
    density = np.array([material.density for material in section.materials])[fields.material, None]
    E = s["EA"] / section.properties.A * fields.domain.e[fields.material, None]
    # σ/E has the shape of the axial displacement, even where parts slide along each other.
    strains = np.array([fields.unit_sigma(name) / E for name in ("N", "My", "Mz", "B")])
    b = np.einsum("ij,jmq->imq", _stiffness(s)[0], tabulate(strains, shape.values))
    dm = density * cells.dA
    y, z = cells.points
    polar = (((y - s["yc"]) ** 2 + (z - s["zc"]) ** 2) * dm).sum()
    return np.einsum("imq,jmq->ij", b * dm, b), float(polar)


def _point_mass(mesh: Discretisation, mass: Mass) -> sparse.csr_array:
    """Six columns of R: the translations of the mass's point, and the section's rotations."""
    node = nearest(mesh.grid.nodes, np.array([mass.x]))
    (link,), _, _ = mesh.grid.link(mass.at or "centroid", mesh.grid.nodes[node], axial=True)
    inertia = np.array([mass.mass] * 3 + list(mass.inertia), float)
    vectors = np.sqrt(inertia)[:, None] * link[[U, V, W, TWIST, RY, RZ]]
    edge = np.repeat(mesh.edge_of_node[node], len(vectors))
    return (mesh.kinematics.at_edges(vectors, edge) @ mesh.kinematic).T
