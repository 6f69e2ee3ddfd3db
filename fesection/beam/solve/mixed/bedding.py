"""Bedding on a mesh of mixed elements: its conditions, and its forces from theirs.

**Springs** act at each Gauss point, with the stiffness of the length that the point stands for.

**A hold** makes a motion vanish all along. Within an element that motion is a polynomial with
p + 1 terms, and it is given exactly p + 1 conditions, since with more the forces would have no
unique share. Two hold it at the edges, and p − 1 ask that its integral with each of the first
Legendre polynomials be zero. The forces of the latter are the series of the pressure. Those at the
edges vanish as the mesh is refined, except where a load or a support makes a concentrated force.

Without shear strain, a motion that vanishes takes the rotation that is its slope along. That
rotation is then held at the edges too, in place of the last integral.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy import sparse

from fesection.arrays import Floats, Ints
from fesection.beam.solve.bedding import LaidBedding
from fesection.beam.solve.grid import nearest
from fesection.beam.solve.mixed.holds import Holds, edge_holds, trace_of_shear
from fesection.beam.solve.mixed.kinematics import ConditionRows, Kinematics
from fesection.beam.solve.restraints import Restraints


@dataclass(frozen=True, eq=False)
class _Spread:
    """Conditions on one motion of one bed, as weighted sums over the Gauss points."""

    bed: int
    unknown: int
    sums: sparse.csr_array  # (rows, points)
    flexibility: Floats  # (rows,)


class BeddingConditions:
    """The `conditions` of all bedding: first those that are spread, then those at edges."""

    def __init__(self, mesh: Kinematics, restraints: Restraints) -> None:
        self.mesh, beds = mesh, restraints.beds
        self.bed_count = len(beds)
        links = [bed.link(mesh.grid, mesh.x).matrix for bed in beds]
        self.spread = _springs(mesh, beds, links)
        self.at_edges = None
        self.added_shear = np.zeros((len(mesh.x), 2))  # compliance; see holds.py
        if any(bed.held.any() for bed in beds):
            holds = Holds.of(mesh, beds)
            self.spread += _integrals(mesh, holds)
            self.at_edges = edge_holds(mesh, holds, restraints)
            self.added_shear = trace_of_shear(mesh, holds)
        points = np.arange(len(mesh.x))
        self.conditions = [
            ConditionRows(
                part.sums @ mesh.at_points(links[part.bed][:, part.unknown], points),
                part.flexibility,
                np.full(len(part.flexibility), part.unknown),
            )
            for part in self.spread
        ]
        self.conditions += [self.at_edges.conditions] if self.at_edges else []

    def forces(self, of_conditions: Floats) -> tuple[Floats, Floats]:
        """What the beds put on the member, from the forces of `conditions`.

        Gives the forces per length at the Gauss points (points, beds, 7), and the concentrated
        ones at the grid's nodes (beds, nodes, 7).
        """
        mesh, first = self.mesh, 0
        per_length = np.zeros((len(mesh.x), self.bed_count, 7))
        for part in self.spread:
            own = of_conditions[first : first + len(part.flexibility)]
            per_length[:, part.bed, part.unknown] = part.sums.T @ own / mesh.weights
            first += len(own)
        concentrated = np.zeros((self.bed_count, len(mesh.grid.nodes), 7))
        if rows := self.at_edges:
            own = of_conditions[first : first + len(rows.edge)]
            # Between the nodes only the ends of a very short element have any force to speak of.
            node = nearest(mesh.grid.nodes, mesh.edges[rows.edge])
            np.add.at(concentrated, (rows.bed, node), own[:, None] * rows.forces)
        return per_length, concentrated


def _springs(
    mesh: Kinematics, beds: Sequence[LaidBedding], links: Sequence[Floats]
) -> list[_Spread]:
    each_point, parts = sparse.eye_array(len(mesh.x), format="csr"), []
    for number, (bed, link) in enumerate(zip(beds, links, strict=True)):
        for i in np.flatnonzero((bed.stiffness > 0) & ~bed.held).tolist():
            points = np.flatnonzero(link[:, i].any(axis=1))
            flexibility = 1 / (bed.stiffness[i] * mesh.weights[points])
            parts.append(_Spread(number, i, each_point[points], flexibility))
    return parts


def _integrals(mesh: Kinematics, holds: Holds) -> list[_Spread]:
    p, rule = mesh.order, mesh.rule
    means = (legendre.legvander(2 * rule.points - 1, p - 2) * rule.weights[:, None]).T  # (p − 1, p)
    in_each_element = sparse.kron(sparse.eye_array(len(mesh.lengths)), means, format="csr")
    parts = []
    for k, (bed, unknown) in enumerate(zip(holds.bed, holds.unknown, strict=True)):
        count: Ints = holds.needed[:, k] * (p - 1) - holds.with_slope[:, k]
        rows = np.flatnonzero((np.arange(p - 1) < count[:, None]) & ~holds.short[:, None])
        parts.append(_Spread(int(bed), int(unknown), in_each_element[rows], np.zeros(len(rows))))
    return parts
