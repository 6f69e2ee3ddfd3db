"""The faces that a network's edges enclose.

Edge e has two sides, 2e running forwards and 2e + 1 backwards. Each has its face on its left.
"""

import cmath
import math
from functools import cmp_to_key

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.geometry.curves.bundle import complexes
from fesection.geometry.curves.kinds import Curve, Line
from fesection.geometry.overlay.nearby import Groups, overlapping
from fesection.geometry.overlay.network import Network


class Faces:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.tail = [vertex for edge in network.edges for vertex in (edge.a, edge.b)]
        self.rings: dict[int, list[int]] = {}  # the sides that leave each vertex, anticlockwise
        for side, vertex in enumerate(self.tail):
            self.rings.setdefault(vertex, []).append(side)
        self.after = [0] * len(self.tail)  # the next side round the same face
        for ring in self.rings.values():
            if len(ring) > 2:
                ring[:] = self._anticlockwise(ring)
            for k, side in enumerate(ring):
                self.after[side ^ 1] = ring[k - 1]

        cycles, cycle_of = self._cycles()
        self.outside = len(cycles)
        self.count = len(cycles) + 1
        face = self._faces_of(cycles, cycle_of)
        self.of = [face[cycle] for cycle in cycle_of]  # the face of each side

    def curve(self, side: int) -> Curve:
        curve = self.network.edges[side >> 1].curve
        return curve.reversed() if side & 1 else curve

    def areas(self, cycles: list[list[int]]) -> Floats:
        """The signed area inside each cycle of sides."""
        bundle, sizes = self.network.bundle, np.array([len(cycle) for cycle in cycles])
        sides, first = np.concatenate(cycles), np.cumsum(sizes) - sizes
        edge, sense = sides >> 1, 1 - 2 * (sides & 1)
        origin = np.repeat(bundle.start[edge[first]], sizes)
        triangles = ((bundle.start[edge] - origin).conj() * (bundle.end[edge] - origin)).imag / 2
        return np.add.reduceat(sense * (triangles + bundle.bulges()[edge]), first)

    def windings(self) -> dict[int, dict[int, int]]:
        """For each face, how often each loop winds round it, where that is not zero."""
        sides: dict[int, list[int]] = {}
        for side, face in enumerate(self.of):
            sides.setdefault(face, []).append(side)
        found: dict[int, dict[int, int]] = {self.outside: {}}
        queue = [self.outside]
        for face in queue:
            for side in sides[face]:
                if (beyond := self.of[side ^ 1]) not in found:
                    turns = dict(found[face])
                    for loop, count in self.network.edges[side >> 1].loops.items():
                        turns[loop] = turns.get(loop, 0) + (count if side & 1 else -count)
                    found[beyond] = {loop: count for loop, count in turns.items() if count}
                    queue.append(beyond)
        return found

    def _cycles(self) -> tuple[list[list[int]], list[int]]:
        cycles: list[list[int]] = []
        cycle_of = [-1] * len(self.tail)
        for side in range(len(self.tail)):
            cycle = []
            while cycle_of[side] < 0:
                cycle_of[side] = len(cycles)
                cycle.append(side)
                side = self.after[side]
            if cycle:
                cycles.append(cycle)
        return cycles, cycle_of

    def _faces_of(self, cycles: list[list[int]], cycle_of: list[int]) -> list[int]:
        """Each cycle is a face, except the rim of an island, which has the face round it."""
        groups = Groups(len(cycles))
        for a, b in set(zip(cycle_of[::2], cycle_of[1::2], strict=True)):
            groups.join(a, b)
        island = [groups.of(k) for k in range(len(cycles))]
        area = self.areas(cycles)
        rims = {island[k]: k for k in np.argsort(-area).tolist()}
        if len(self.rings) - len(self.network.edges) + len(cycles) != 2 * len(rims):  # Euler
            busiest = max(self.rings, key=lambda vertex: len(self.rings[vertex]))
            raise self.network.tangled(self.network.points[busiest])

        face = list(range(len(cycles)))
        for rim in rims.values():
            face[rim] = self.outside
        if len(rims) > 1:
            inner = [k for k in np.argsort(-area).tolist() if face[k] == k]
            shores = list(rims.values())
            probes = np.array([cycles[rim][0] >> 1 for rim in shores])
            homes = np.array(island)[np.array(cycle_of[::2])]
            for k, probe in self._enclosing([cycles[k] for k in inner], probes, homes):
                face[shores[probe]] = inner[k]  # the smallest comes last
        return face

    def _enclosing(self, cycles: list[list[int]], probes: Ints, island: Ints) -> list[list[int]]:
        """Sorted pairs (cycle, probe) where a cycle surrounds an edge of another island."""
        import shapely

        bundle = self.network.bundle
        p = bundle.start[probes]
        spots = np.column_stack([p.real, p.imag] * 2)
        # Chords stand in for a curve, so many that none passes on the wrong side of a probe.
        chords = np.where(bundle.curved, 4, 1)
        if bundle.curved.any():
            for edge, k in overlapping(bundle.whole.boxes(0.0), spots):
                keep = bundle.curved[edge] & (island[edge] != island[probes[k]])
                edge, k = edge[keep], k[keep]
                room = np.maximum(bundle.nearest(edge, p[k])[1], self.network.gap)
                needed = 1 + 4 * np.sqrt(bundle.whole.sag[edge] / room)
                np.maximum.at(chords, edge, needed.astype(int))

        sides = np.concatenate(cycles)
        count = chords[sides >> 1]
        row = np.repeat(np.arange(len(sides)), count)
        t = (np.arange(len(row)) - (np.cumsum(count) - count)[row]) / count[row]
        corners = bundle.at(sides[row] >> 1, np.where(sides[row] & 1, 1 - t, t)[:, None])
        owner = np.repeat(np.arange(len(cycles)), [len(cycle) for cycle in cycles])[row]
        polygons = shapely.polygons(shapely.linearrings(corners.view(float), indices=owner))
        shapely.prepare(polygons)
        home = island[[cycle[0] >> 1 for cycle in cycles]]
        pairs = []
        for c, k in overlapping(shapely.bounds(polygons), spots):
            inside = shapely.contains_xy(polygons[c], p.real[k], p.imag[k])
            pairs += np.column_stack([c, k])[inside & (home[c] != island[probes[k]])].tolist()
        return sorted(pairs)

    def _anticlockwise(self, ring: list[int]) -> list[int]:
        curves = {side: self.curve(side) for side in ring}
        heading = {side: _heading(curve) for side, curve in curves.items()}
        ring = sorted(ring, key=heading.__getitem__)
        if all(isinstance(curve, Line) for curve in curves.values()):
            return ring
        # Start in the widest opening, so that tangent curves are not parted by the wrap-round.
        opening, last = max(
            ((heading[side] - heading[ring[k - 1]]) + math.tau * (k == 0), heading[side])
            for k, side in enumerate(ring)
        )
        heading = {side: (angle - last + opening / 2) % math.tau for side, angle in heading.items()}

        def compare(a: int, b: int) -> int:
            turn = heading[a] - heading[b]
            if abs(turn) < 0.5:
                turn = _turn_far_out(curves[a], curves[b])
            return 1 if turn > 0 else -1

        return sorted(ring, key=cmp_to_key(compare))


def _heading(curve: Curve) -> float:
    if isinstance(curve, Line):
        return math.atan2(curve.end[1] - curve.start[1], curve.end[0] - curve.start[0])
    dy, dz = curve.derivative(0.01)
    return math.atan2(dz, dy)


def _turn_far_out(a: Curve, b: Curve) -> float:
    """The angle from b to a, on the widest circle about their shared start that both reach.

    Tangents cannot tell grazing curves apart. Out there they are clear of each other, and they
    have not crossed on the way.
    """
    radius = min(math.dist(c.start, c.end) for c in (a, b)) * (0.5 if a.end == b.end else 1)
    return cmath.phase(_arm(a, radius) / _arm(b, radius))


def _arm(curve: Curve, radius: float) -> complex:
    """From the curve's start to its point at that distance."""
    low, high = 0.0, 1.0
    for _ in range(1 if isinstance(curve, Line) else 4):
        t = np.linspace(low, high, 65)
        arms = complexes(curve.at(t) - curve.start)
        k = min(max(int(np.searchsorted(np.abs(arms), radius)), 1), 64)
        low, high = t[k - 1], t[k]
    return complex(np.interp(radius, np.abs(arms), arms))
