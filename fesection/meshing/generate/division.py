"""A skeleton's curves cut into segments, which become the outer sides of the patches."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats, Ints, counted, norm
from fesection.errors import InputError
from fesection.meshing.skeleton import Skeleton

MAX_SEGMENTS = 200_000

_FEW_SEGMENTS = 200  # up to here, all pairs cost less than a tree and its import
_QUERIES_PER_BATCH = 500


@dataclass(frozen=True, eq=False)
class Division:
    """n segments, curve after curve and in order along each.

    The skeleton's vertices keep their numbers, and those between segments follow.
    """

    skeleton: Skeleton
    curve: Ints  # (n,): the curve that each segment is part of
    span: Floats  # (n, 2): that curve's parameter at the segment's start and end
    locked: Bools  # (n,): at a cusp, where the two sides must stay equally long

    @classmethod
    def whole(cls, skeleton: Skeleton) -> "Division":
        """One segment for each curve."""
        n = len(skeleton.ends)
        return cls(skeleton, np.arange(n), np.tile([0.0, 1.0], (n, 1)), np.zeros(n, dtype=bool))

    def __len__(self) -> int:
        return len(self.curve)

    def samples(self, count: int) -> Floats:
        """(n, count, 2): points at equal steps of the parameter, from end to end of each."""
        s = np.arange(count) / (count - 1)
        return self.skeleton.at(self.curve, self.span[:, :1] * (1 - s) + self.span[:, 1:] * s)

    @cached_property
    def thirds(self) -> Floats:
        """(n, 4, 2): each segment's start, its points at 1/3 and 2/3, and its end."""
        return self.samples(4)

    @cached_property
    def chords(self) -> Floats:
        """(n, 2): the vector from each segment's start to its end."""
        return self.thirds[:, -1] - self.thirds[:, 0]

    @cached_property
    def lengths(self) -> Floats:
        """(n,): of the chords."""
        return norm(self.chords)

    @cached_property
    def bent(self) -> Bools:
        """(n,): which segments are not straight."""
        return self.skeleton.curves.curved[self.curve]

    @cached_property
    def at_curve_end(self) -> Bools:
        """(n, 2): whether each segment's start, and its end, is also its curve's."""
        return self.span == (0, 1)

    @cached_property
    def ends(self) -> Ints:
        """(n, 2): the vertices at each segment's start and end."""
        continued = ~self.at_curve_end[:, 1]
        added = len(self.skeleton.vertices) + np.arange(continued.sum())
        ends = self.skeleton.ends[self.curve]
        ends[continued, 1] = added
        ends[np.flatnonzero(continued) + 1, 0] = added
        return ends

    @cached_property
    def vertices(self) -> Floats:
        """(vertices, 2): the points that `ends` numbers."""
        return np.vstack([self.skeleton.vertices, self.thirds[~self.at_curve_end[:, 1], -1]])

    def cut(self, segment: Ints, fraction: Floats) -> "Division":
        """With a new vertex at each `fraction` of its `segment`."""
        _check_count(len(self) + len(segment))
        # Each new segment starts at a fraction s of an old one, and ends where the next starts.
        source = np.concatenate([np.arange(len(self)), segment])
        s = np.concatenate([np.zeros(len(self)), fraction])
        order = np.lexsort((s, source))
        source, s = source[order], s[order]
        starts = self.span[source, 0] * (1 - s) + self.span[source, 1] * s
        following = np.append(starts[1:], 0.0)  # 0 where a new curve begins
        span = np.stack([starts, np.where(following == 0, 1.0, following)], axis=1)
        return Division(self.skeleton, self.curve[source], span, self.locked[source])

    def divided(self, counts: Ints) -> "Division":
        """Each segment cut into its `counts` (n,) of equal steps of the parameter."""
        _check_count(counts.sum())
        segment, step = counted(counts - 1)
        return self.cut(segment, step / counts[segment])

    def neighbours(self, reach: Floats | None = None) -> Iterator[tuple[Ints, Ints, Floats]]:
        """Batches of segments, vertices near them, and the distance from the segment's chord.

        They hold at least each pair that is nearer than the segment's length. If the skeleton's
        vertices are given a `reach`, they hold those vertices, and each pair nearer than that.
        """
        for segment, vertex in self._near_pairs(reach):
            y, z = (self.vertices[vertex] - self.thirds[segment, 0]).T
            dy, dz = self.chords[segment].T
            t = ((y * dy + z * dz) / self.lengths[segment] ** 2).clip(0, 1)
            yield segment, vertex, np.sqrt((y - t * dy) ** 2 + (z - t * dz) ** 2)

    def _near_pairs(self, reach: Floats | None) -> Iterator[tuple[Ints, Ints]]:
        vertices = self.vertices if reach is None else self.skeleton.vertices
        if len(self) <= _FEW_SEGMENTS:
            middle, length = (self.thirds[:, 0] + self.thirds[:, -1]) / 2, self.lengths[:, None]
            squared = (vertices[:, 0] - middle[:, :1]) ** 2 + (vertices[:, 1] - middle[:, 1:]) ** 2
            radius = length / 2 + (length if reach is None else reach)
            segment, vertex = np.nonzero(squared < radius**2)
            yield segment, vertex
            return
        import shapely

        points, chords = shapely.points(vertices), shapely.linestrings(self.thirds[:, [0, -1]])
        # Whichever of the two has the radius asks a tree of the others.
        asking, radius = (chords, self.lengths) if reach is None else (points, reach)
        tree = shapely.STRtree(points if reach is None else chords)
        for first in range(0, len(asking), _QUERIES_PER_BATCH):
            batch = slice(first, first + _QUERIES_PER_BATCH)
            asker, found = tree.query(asking[batch], "dwithin", radius[batch])
            yield (first + asker, found) if reach is None else (found, first + asker)


def _check_count(segments: int) -> None:
    if segments > MAX_SEGMENTS:
        raise InputError(
            f"The section's boundary needs more than {MAX_SEGMENTS:,} elements along it, which is "
            "the limit. Remove its finest details."
        )
