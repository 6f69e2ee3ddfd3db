"""Strips of the section's outline, on which patches, seats and pads bear."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.sparse import csr_array
from scipy.sparse.csgraph import depth_first_order

from fesection.arrays import Floats, Ints, Point, dot, norm
from fesection.fem.elastic import ElasticSpace
from fesection.fem.reference import gauss, shape
from fesection.meshing.refine import Triangulation
from fesection.meshing.topology import NEXT

CHORDS = 16
"""Each side is measured as this many chords. They are within 1e-4 of its length."""

GAUSS_POINTS = 8
"""On each side. They integrate a quartic times a pressure of degree 8, with some to spare."""

GREATEST_TURN = np.radians(80)
"""A strip ends where the surface has turned this far from its middle, so at any square corner."""

NEAR_VERTEX = 0.02
"""An edge of a strip this near to a vertex, over the side's length, gets no vertex of its own."""


@dataclass(frozen=True, eq=False)
class SurfaceStrip:
    """A stretch of one loop of the outline, from the arc length `low` to `high`.

    Arc length is measured from the point of the outline that is nearest to the place asked for.
    """

    mesh: Triangulation
    element: Ints  # (s,): the sides of the loop in order, by their element
    side: Ints  # (s,): and their number in it
    points: Floats  # (s·CHORDS + 1, 2): the ends of the chords
    arc: Floats  # (s·CHORDS + 1,): their arc lengths
    low: float
    high: float
    normal: Floats  # (2,): outward, at zero arc length
    gap: float  # the distance from the place asked for to the outline

    @classmethod
    def around(cls, mesh: Triangulation, at: Point, width: float) -> "SurfaceStrip":
        """The strip centred nearest to `at`; narrower than `width` if the surface turns away."""
        element, side = _loop_round(mesh, at)
        chords = _chord_ends(mesh, element, side)
        points = np.vstack([chords[:, :-1].reshape(-1, 2), chords[-1, -1]])
        steps = np.diff(points, axis=0)
        lengths = norm(steps)
        fractions, gaps = _projected(at, points[:-1], steps)
        middle = gaps.argmin()
        arc = np.append(0.0, np.cumsum(lengths))
        arc -= arc[middle] + fractions[middle] * lengths[middle]

        tangent = steps[middle] / lengths[middle]
        turned = np.flatnonzero(dot(steps, tangent) < np.cos(GREATEST_TURN) * lengths)
        low = max(-width / 2, arc[turned[turned < middle].max(initial=-1) + 1])
        high = min(width / 2, arc[turned[turned > middle].min(initial=len(steps))])
        normal = np.array([tangent[1], -tangent[0]])
        return cls(mesh, element, side, points, arc, low, high, normal, float(gaps[middle]))

    @property
    def width(self) -> float:
        return self.high - self.low

    def trace(self, count: int) -> Floats:
        """(count, 2): points at equal steps from one edge of the strip to the other."""
        arc = np.linspace(self.low, self.high, count)
        return np.stack([np.interp(arc, self.arc, c) for c in self.points.T], axis=1)

    def _place(self, arc: Floats) -> tuple[Ints, Floats]:
        """The side of the loop at each arc length, and the fraction along that side."""
        place = np.interp(arc, self.arc, np.arange(len(self.arc)) / CHORDS)
        number = np.minimum(place.astype(np.int64), len(self.side) - 1)
        return number, place - number

    @cached_property
    def _quadrature(self) -> tuple[Floats, Floats]:
        """The arc lengths of Gauss points on what it covers of each side; weights that sum to 1."""
        ends = np.unique(self.arc[::CHORDS].clip(self.low, self.high))
        points, weights = gauss(GAUSS_POINTS)
        lengths = np.diff(ends)[:, None]
        arc = ends[:-1, None] + lengths * points
        return arc.ravel(), (lengths * weights).ravel() / self.width

    def tractions(self, space: ElasticSpace, degree: int) -> Floats:
        """(3, n, degree + 1): nodal loads along x, y and z that vary as Legendre's polynomials.

        The first of each is a uniform traction whose resultant is 1.
        """
        arc, weights = self._quadrature
        number, fraction = self._place(arc)
        values = shape(space.order, _on_sides(self.side[number], fraction)).T  # (points, k)
        across = legvander(2 * (arc - self.low) / self.width - 1, degree) * weights[:, None]
        loads = np.zeros((3, space.size, degree + 1))
        for axis in range(3):
            unknowns = space.unknowns[self.element[number], axis]
            np.add.at(loads[axis], unknowns, values[:, :, None] * across[:, None])
        return loads

    def mesh_with_edge(self, arc: float) -> tuple[Triangulation, int]:
        """The mesh with a vertex at this arc length, and that vertex."""
        (number,), (fraction,) = self._place(np.array([arc]))
        topology, where = self.mesh.topology, (self.element[number], self.side[number])
        if min(fraction, 1 - fraction) < NEAR_VERTEX:
            corner = NEXT[where[1]] if fraction > 0.5 else where[1]
            return self.mesh, int(topology.triangles[where[0], corner])
        marked = np.arange(len(topology.edges)) == topology.sides[where]
        from_lower = fraction if topology.forward[where] else 1 - fraction
        finer = self.mesh.split(marked, np.full(len(marked), from_lower))[0]
        return finer, len(self.mesh.vertices)


def _on_sides(side: Ints, fraction: Floats) -> Floats:
    """(..., 3): the barycentric points at fractions along sides."""
    corners = np.eye(3)
    return corners[side] * (1 - fraction[..., None]) + corners[NEXT[side]] * fraction[..., None]


def _chord_ends(mesh: Triangulation, element: Ints, side: Ints) -> Floats:
    """(s, CHORDS + 1, 2): points along sides, on the exact curves."""
    bary = _on_sides(side[:, None], np.linspace(0, 1, CHORDS + 1)[None]) @ mesh.bary[element]
    return mesh.patches.frame.world(mesh.patches.map(mesh.patch[element], bary))


def _projected(at: Point, starts: Floats, steps: Floats) -> tuple[Floats, Floats]:
    """The fraction along each chord that is nearest to `at`, and the distance from there."""
    offsets = np.asarray(at) - starts
    fractions = (dot(offsets, steps) / dot(steps, steps)).clip(0, 1)
    return fractions, norm(offsets - fractions[..., None] * steps)


def _loop_round(mesh: Triangulation, at: Point) -> tuple[Ints, Ints]:
    """The elements and sides of the loop nearest to `at`, which passes it half way round."""
    triangles = mesh.topology.triangles
    element, side = np.nonzero(mesh.topology.twin < 0)
    chords = _chord_ends(mesh, element, side)
    nearest = _projected(at, chords[:, :-1], np.diff(chords, axis=1))[1].min(axis=1).argmin()

    count = len(element)
    leaving = np.zeros(len(mesh.vertices), dtype=np.int64)  # the side that starts at each vertex
    leaving[triangles[element, side]] = np.arange(count)
    following = leaving[triangles[element, NEXT[side]]]
    graph = csr_array((np.ones(count), (np.arange(count), following)), shape=(count, count))
    loop = depth_first_order(graph, nearest, return_predecessors=False)
    # Start where the surface faces the other way, for no strip reaches that far.
    directions = chords[loop, -1] - chords[loop, 0]
    loop = np.roll(loop, -(dot(directions, directions[0]) / norm(directions)).argmin())
    return element[loop], side[loop]
