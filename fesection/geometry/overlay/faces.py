"""The faces that a network's edges enclose, and which loops wind round each.

Sides are numbered as in `walk`. An *island* is a connected piece of the network. Its walks are
its inner faces and one more, its *rim*, which belongs to the face that the island lies in.
"""

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.geometry.curves.bundle import crossed, pairs
from fesection.geometry.curves.kinds import Curve
from fesection.geometry.overlay.fan_order import anticlockwise
from fesection.geometry.overlay.nearby import Groups, overlapping, point_boxes
from fesection.geometry.overlay.network import Network
from fesection.geometry.overlay.walk import (
    closed_walks,
    directed,
    edge_of,
    fans,
    is_backward,
    left_turns,
    opposite,
)

Windings = dict[int, dict[int, int]]
"""For each face, how often each loop winds anticlockwise round it, where that is not zero."""

_LEAST_CHORDS = 4  # that stand in for one curved edge
_CHORD_MARGIN = 4  # times as many as would just clear a point, so they clear it 16-fold


class Faces:
    """A face has the number of the walk round it. The unbounded one is `outside`."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.tail = [vertex for edge in network.edges for vertex in (edge.tail, edge.head)]
        self.fans = fans(self.tail, lambda fan: anticlockwise({s: self.curve(s) for s in fan}))
        self.following = left_turns(self.fans.values())

        walks = list(closed_walks(self.following))
        walk_of = [0] * len(self.tail)
        for number, walk in enumerate(walks):
            for side in walk:
                walk_of[side] = number
        self.outside = len(walks)
        self.count = len(walks) + 1
        face_of_walk = self._faces_of(walks, walk_of)
        self.left_of = [face_of_walk[walk] for walk in walk_of]  # the face of each side

    def curve(self, side: int) -> Curve:
        """The curve along a side, in its direction."""
        return directed(self.network.edges[edge_of(side)].curve, side)

    def areas(self, walks: list[list[int]]) -> Floats:
        """The signed area inside each closed walk: a fan of triangles, plus the curves' bulges."""
        bundle, sizes = self.network.bundle, np.array([len(walk) for walk in walks])
        sides, first = np.concatenate(walks), np.cumsum(sizes) - sizes
        edge, sense = edge_of(sides), np.where(is_backward(sides), -1, 1)
        apex = np.repeat(bundle.start[edge[first]], sizes)
        triangles = crossed(bundle.start[edge] - apex, bundle.end[edge] - apex) / 2
        return np.add.reduceat(sense * (triangles + bundle.bulges()[edge]), first)

    def windings(self) -> Windings:
        """Spread inwards from the outside, round which no loop winds.

        Stepping from the left of a loop to its right takes one from its winding number.
        """
        sides_of: dict[int, list[int]] = {}
        for side, face in enumerate(self.left_of):
            sides_of.setdefault(face, []).append(side)
        found: Windings = {self.outside: {}}
        queue = [self.outside]
        for face in queue:
            for side in sides_of[face]:
                if (beyond := self.left_of[opposite(side)]) not in found:
                    turns = dict(found[face])
                    for loop, count in self.network.edges[edge_of(side)].loops.items():
                        turns[loop] = turns.get(loop, 0) + (count if is_backward(side) else -count)
                    found[beyond] = {loop: count for loop, count in turns.items() if count}
                    queue.append(beyond)
        return found

    def _faces_of(self, walks: list[list[int]], walk_of: list[int]) -> list[int]:
        """The face of each walk: its own, or for a rim the face round its island."""
        forward_walk, backward_walk = walk_of[::2], walk_of[1::2]  # of each edge
        groups = Groups(len(walks))
        for left, right in set(zip(forward_walk, backward_walk, strict=True)):
            groups.join(left, right)
        island = [groups.of(walk) for walk in range(len(walks))]
        largest_first = np.argsort(-self.areas(walks)).tolist()
        # A rim runs clockwise, so it has its island's least signed area, and comes last.
        rims = list({island[walk]: walk for walk in largest_first}.values())
        self._check_plane(len(walks), len(rims))

        face = list(range(len(walks)))
        for rim in rims:
            face[rim] = self.outside
        if len(rims) > 1:
            inner = [walk for walk in largest_first if face[walk] == walk]
            probes = np.array([edge_of(walks[rim][0]) for rim in rims])
            island_of_edge = np.array(island)[forward_walk]
            for k, probe in self._enclosing([walks[w] for w in inner], probes, island_of_edge):
                face[rims[probe]] = inner[k]  # the smallest face round it comes last, and stays
        return face

    def _check_plane(self, walks: int, islands: int) -> None:
        """Euler's formula fails if the curves at some vertex were put in a wrong order."""
        if len(self.fans) - len(self.network.edges) + walks != 2 * islands:
            busiest = max(self.fans, key=lambda vertex: len(self.fans[vertex]))
            raise self.network.tangled(self.network.points[busiest])

    def _enclosing(self, walks: list[list[int]], probes: Ints, island: Ints) -> list[list[int]]:
        """Sorted pairs of indices (walk, probe) where a walk surrounds another island's probe.

        `probes` are edges, each tested at its start. `island` is that of every edge.
        """
        import shapely

        corners, owner = self._polygons(walks, self._chord_counts(probes, island))
        polygons = shapely.polygons(shapely.linearrings(corners, indices=owner))
        shapely.prepare(polygons)
        points = self.network.bundle.start[probes]
        island_of_walk = island[[edge_of(walk[0]) for walk in walks]]
        found = []
        for walk, probe in overlapping(shapely.bounds(polygons), point_boxes(points)):
            inside = shapely.contains_xy(polygons[walk], points.real[probe], points.imag[probe])
            foreign = island_of_walk[walk] != island[probes[probe]]
            found += np.column_stack([walk, probe])[inside & foreign].tolist()
        return sorted(found)

    def _chord_counts(self, probes: Ints, island: Ints) -> Ints:
        """How many chords must stand in for each edge, so that none passes a probe wrongly."""
        bundle = self.network.bundle
        points = bundle.start[probes]
        counts = np.where(bundle.curved, _LEAST_CHORDS, 1)
        if bundle.curved.any():
            for edge, probe in overlapping(bundle.whole.boxes(0.0), point_boxes(points)):
                keep = bundle.curved[edge] & (island[edge] != island[probes[probe]])
                edge, probe = edge[keep], probe[keep]
                _, distance = bundle.nearest(edge, points[probe])
                # With n chords, each sags 1/n² as much as one would.
                enough = np.sqrt(bundle.whole.sag[edge] / np.maximum(distance, self.network.gap))
                np.maximum.at(counts, edge, (1 + _CHORD_MARGIN * enough).astype(int))
        return counts

    def _polygons(self, walks: list[list[int]], chord_counts: Ints) -> tuple[Floats, Ints]:
        """The corners (n, 2) of polygons that follow the walks, and the walk (n,) of each."""
        sides = np.concatenate(walks)
        walk = np.repeat(np.arange(len(walks)), [len(walk) for walk in walks])
        count = chord_counts[edge_of(sides)]
        row = np.repeat(np.arange(len(sides)), count)  # of `sides`, for each corner
        fraction = (np.arange(len(row)) - (np.cumsum(count) - count)[row]) / count[row]
        t = np.where(is_backward(sides[row]), 1 - fraction, fraction)
        return pairs(self.network.bundle.at_each(edge_of(sides[row]), t)), walk[row]
