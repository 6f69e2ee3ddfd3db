"""The elements along x, and the polynomials on them.

An element has d + 1 modes: one that is 1 at its start, one that is 1 at its end, and integrated
Legendre polynomials that vanish at both. ξ runs from 0 to 1 over an element, and there are e.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from fesection.arrays import Bools, Floats, Ints
from fesection.fem.reference import gauss
from fesection.prism.solid.along.sites import Sites
from fesection.prism.solid.problem import SolidProblem
from fesection.prism.solid.zones import Zone

DEGREE = 4

RATIO = 3.0
"""Each element is this many times as long as its neighbour towards a patch or a support."""

SAME_NODE = 1e-3
"""Places nearer than this, over the wall's thickness, share a node."""


@cache
def _series(degree: int) -> Floats:
    """(d + 1, d + 1): each mode, by column, as a Legendre series in 2ξ − 1."""
    series = np.zeros((degree + 1, degree + 1))
    series[:2, :2] = [[0.5, 0.5], [-0.5, 0.5]]
    for mode in range(2, degree + 1):
        series[[mode - 2, mode], mode] = -0.5, 0.5
    return series


@dataclass(frozen=True)
class Stretch:
    """A density along x, linear from `first` to `last`; `first` itself if it has no length."""

    start: float
    end: float
    first: float = 1.0
    last: float = 1.0


class ModeIntegrals(NamedTuple):
    """(d + 1, d + 1) each, for the modes N of one element."""

    values: Floats  # ∫Ni Nj dξ
    mixed: Floats  # ∫Ni′ Nj dξ
    slopes: Floats  # ∫Ni′ Nj′ dξ


class AxisSamples(NamedTuple):
    """s places along the member."""

    element: Ints  # (s,)
    xi: Floats  # (s,)
    x: Floats  # (s,)


@dataclass(frozen=True, eq=False)
class MemberAxis:
    nodes: Floats  # (e + 1,)
    sites: Sites
    degree: int = DEGREE

    @classmethod
    def of(cls, problem: SolidProblem, zones: list[Zone]) -> "MemberAxis":
        """A node wherever a load or a support starts or ends, and short elements beside it."""
        prism, sites = problem.prism, Sites.of(problem)
        x, size = np.array(sorted(_wanted_nodes(problem, zones, sites))).T
        # A short element at one place allows only a little more at the next: elements that
        # grow by RATIO are RATIO − 1 longer for each unit of distance.
        ahead = np.minimum.accumulate(size - (RATIO - 1) * x) + (RATIO - 1) * x
        behind = np.minimum.accumulate((size + (RATIO - 1) * x)[::-1])[::-1] - (RATIO - 1) * x
        apart = np.diff(x, prepend=-np.inf) > SAME_NODE * prism.thickness
        x, size = x[apart], np.minimum(ahead, behind)[apart]
        x[-1] = prism.length
        inner = map(_graded, x[:-1], x[1:], size[:-1], size[1:])
        return cls(np.sort(np.concatenate([x, *inner])), sites)

    def __len__(self) -> int:
        return len(self.nodes) - 1

    @cached_property
    def lengths(self) -> Floats:
        return np.diff(self.nodes)

    @cached_property
    def site(self) -> Ints:
        """(e,): the site of each element."""
        return self.sites.at(self.nodes[:-1] + self.lengths / 2)

    def halved(self, chosen: Bools) -> "MemberAxis":
        middles = (self.nodes[:-1] + self.lengths / 2)[chosen]
        return replace(self, nodes=np.sort(np.append(self.nodes, middles)))

    def values(self, xi: Floats) -> Floats:
        """(..., d + 1): the modes at places ξ."""
        return legendre.legvander(2 * xi - 1, self.degree) @ _series(self.degree)

    def slopes(self, xi: Floats) -> Floats:
        """(..., d + 1): their derivatives by ξ."""
        derivative = legendre.legder(_series(self.degree), scl=2)
        return legendre.legvander(2 * xi - 1, self.degree - 1) @ derivative

    @cached_property
    def integrals(self) -> ModeIntegrals:
        xi, weights = gauss(self.degree + 1)
        N, dN = self.values(xi), self.slopes(xi)
        found = np.array([N.T * weights @ N, dN.T * weights @ N, dN.T * weights @ dN])
        found[np.abs(found) < 1e-12] = 0.0  # or a rigid motion would strain the member
        return ModeIntegrals(*found)

    def nearest_node(self, x: float) -> int:
        return int(np.abs(self.nodes - x).argmin())

    def locate(self, x: Floats, left: Bools | bool = False) -> tuple[Ints, Floats]:
        """The element and ξ of each x. At a node, it is the element on the right unless `left`."""
        after = np.searchsorted(self.nodes, x, "left"), np.searchsorted(self.nodes, x, "right")
        element = (np.where(left, *after) - 1).clip(0, len(self) - 1)
        return element, (x - self.nodes[element]) / self.lengths[element]

    def samples(self, count: int) -> AxisSamples:
        """`count` places in each element, from its start to its end."""
        element = np.repeat(np.arange(len(self)), count)
        xi = np.tile(np.linspace(0, 1, count), len(self))
        return AxisSamples(element, xi, self.x_of(element, xi))

    def x_of(self, element: Ints, xi: Floats) -> Floats:
        """The inverse of `locate`. It gives the nodes exactly."""
        return self.nodes[element] * (1 - xi) + self.nodes[element + 1] * xi

    def elements_under(self, start: float, end: float) -> slice:
        return slice(self.nearest_node(start), self.nearest_node(end))

    def is_point(self, stretch: Stretch) -> bool:
        return self.nearest_node(stretch.start) == self.nearest_node(stretch.end)

    def work_of(self, stretch: Stretch) -> tuple[slice, Floats]:
        """The elements under a density, and its integral with each of their modes (…, d + 1)."""
        elements = self.elements_under(stretch.start, stretch.end)
        length = stretch.end - stretch.start
        total = (stretch.first + stretch.last) / 2 * length if length else stretch.first
        if elements.start == elements.stop:
            # A point works on its node's mode alone: mode 0 of the element that starts there,
            # or mode 1 of the last element.
            element = min(elements.start, len(self) - 1)
            work = total * np.eye(self.degree + 1)[[elements.start - element]]
            return slice(element, element + 1), work
        nodes = self.nodes[elements.start : elements.stop + 1]
        # Where an end has moved to a shared node, the total stays the same.
        ends = np.array([stretch.first, stretch.last]) * length / (nodes[-1] - nodes[0])
        density = np.interp(nodes, nodes[[0, -1]], ends)
        pairs = np.column_stack([density[:-1], density[1:]])
        # A linear density is a sum of the first two modes, so their integrals give its work.
        return elements, self.lengths[elements, None] * pairs @ self.integrals.values[:2]


def _wanted_nodes(
    problem: SolidProblem, zones: list[Zone], sites: Sites
) -> list[tuple[float, float]]:
    """Each x that needs a node, with the length of the elements beside it."""
    prism, wanted = problem.prism, []
    footprints = [load.footprint for load in problem.loads]
    for footprint in footprints + [support.footprint for support in problem.supports]:
        # A point force on a whole section disturbs its stresses over a wall's thickness.
        size = prism.thickness if footprint.start == footprint.end else prism.size / 2
        wanted += [(footprint.start, size), (footprint.end, size)]
    wanted += [(s.x, prism.size / 2) for s in problem.supports if s.x is not None]
    wanted += [(x, prism.thickness / 2) for x in (0.0, prism.length)]  # so does a free end
    wanted += [(x, prism.length) for x in sites.borders]  # of any length
    # The first element stays inside a zone, and the second ends on its rim.
    return wanted + [(z.start, z.radius / RATIO) for z in zones if z.marked and z.start == z.end]


def _graded(start: float, end: float, at_start: float, at_end: float) -> Floats:
    """Nodes between two places, whose distances from the nearer place grow by RATIO."""
    half, powers = (end - start) / 2, RATIO ** np.arange(40)  # far more than any member needs
    # The middle element is then no shorter than its neighbours.
    forth, back = (d[d < 0.75 * half] for d in (at_start * powers, at_end * powers))
    return np.append(start + forth, end - back)
