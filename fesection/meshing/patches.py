"""The first, coarse triangles of a section, each mapped exactly onto its curved sides."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats, Ints, cross
from fesection.geometry import Material
from fesection.geometry.curves.table import CurveTable
from fesection.meshing.frame import Frame
from fesection.meshing.mesh import lattice
from fesection.meshing.topology import NEXT, Topology

STRAIGHT = -1
"""In `Patches.curve`: no curve lies under this side."""

# The Jacobian is probed this far inside a patch, in barycentric coordinates, since at a cusp it is
# truly zero. It is taken from differences over a shorter step.
_INSET = 0.01
_STEP = 1e-3
_TINY = 1e-300  # keeps 0/0 out of the blend at a patch's corners


@dataclass(frozen=True, eq=False)
class Patches:
    """Every finer element is a piece of one patch, so refining never moves or folds the shape.

    The *drawing's vertices* are those at the ends of the geometry's curves.
    """

    frame: Frame
    vertices: Floats  # (vertices, 2), in the frame
    topology: Topology
    curves: CurveTable
    curve: Ints  # (patches, 3): the curve under each side, or STRAIGHT
    span: Floats  # (patches, 3, 2): the curve's parameter at the two ends of the side
    material: Ints  # (patches,): an index into `materials`, or 0 if there are none
    materials: tuple[Material, ...]
    feature: Floats  # (vertices,): the size of the detail at the drawing's vertices; 0 at others
    links: Ints  # (n, 2): pairs of the drawing's vertices that one curve joins
    loose: Ints  # (patches,): as `Region.loose`

    @cached_property
    def curved(self) -> Bools:
        """(patches,): which have a curved side."""
        return (self.curve != STRAIGHT).any(axis=1)

    def cut(self) -> "Patches":
        """The same patches in the same order, parted along every contact between loose parts.

        Each side of a contact gets its own vertices, so it is a free boundary of both parts.
        """
        if (self.loose == self.loose[0]).all():
            return self
        topology, source = self.topology.unpinched(self.loose)
        links = []
        for number in np.unique(self.loose):  # each part has the links between its own vertices
            own = topology.triangles[self.loose == number]
            own_copy = np.full(len(self.vertices), -1)
            own_copy[source[own]] = own
            ends = own_copy[self.links]
            links.append(ends[(ends >= 0).all(axis=1)])
        return replace(
            self,
            vertices=self.vertices[source],
            topology=topology,
            feature=self.feature[source],
            links=np.vstack(links),
        )

    def map(self, patch: Ints, bary: Floats) -> Floats:
        """The points (m, k, 2) at barycentric coordinates (m, k, 3) or (k, 3) of `patch` (m,).

        Each curved side adds its bow, blended as in Szabó and Babuška's p-version elements. With a
        and b the coordinates of the side's start and end, that is

            bow(s) · a b / (s (1 − s)),  where s = (1 + b − a) / 2.

        It is the bow itself on that side, and zero on the other two. The map is smooth, which
        keeps the full rate of convergence.
        """
        points = bary @ self.vertices[self.topology.triangles[patch]]
        row, side = np.nonzero(self.curve[patch] != STRAIGHT)
        if len(row):
            bary = np.broadcast_to(bary, (*points.shape[:2], 3))
            a, b = bary[row, :, side], bary[row, :, NEXT[side]]
            s = (1 + b - a) / 2
            blend = a * b / np.maximum(s * (1 - s), _TINY)
            bows = np.zeros((len(patch), 3, *points.shape[1:]))  # (m, side, k, 2)
            bows[row, side] = blend[..., None] * self.bow(patch[row], side, s)
            points += bows[:, 0] + bows[:, 1] + bows[:, 2]
        return points

    def bow(self, patch: Ints, side: Ints, s: Floats) -> Floats:
        """The offsets (n, k, 2) of curved sides from their chords, at fractions (k,) or (n, k)."""
        return self.curves.even_bow(self.curve[patch, side], self.span[patch, side], s)

    def along(self, patch: Ints, side: Ints, s: Floats) -> Floats:
        """The points (n, k, 2) at fractions `s` (k,) of side `side` (n,) of `patch` (n,)."""
        triangles = self.topology.triangles
        start = self.vertices[triangles[patch, side]]
        end = self.vertices[triangles[patch, NEXT[side]]]
        points = start[:, None] + s[:, None] * (end - start)[:, None]
        if (bent := self.curve[patch, side] != STRAIGHT).any():
            points[bent] += self.bow(patch[bent], side[bent], s)
        return points

    def distortion(self) -> Floats:
        """(patches,): the smallest Jacobian over the largest: 1 if straight, negative if folded."""
        quality = np.ones(len(self.curve))
        patch = np.flatnonzero(self.curved)
        if len(patch):
            # At the nodes of a cubic triangle, and a step from each towards corners 1 and 2.
            probes = _INSET + (1 - 3 * _INSET) * lattice(3) / 3
            steps = _STEP * np.array([(0, 0, 0), (-1, 1, 0), (-1, 0, 1)])
            points = self.map(patch, np.vstack([probes + step for step in steps]))
            here, towards_1, towards_2 = np.split(points, len(steps), axis=1)
            jacobian = cross(towards_1 - here, towards_2 - here)
            quality[patch] = jacobian.min(axis=1) / np.abs(jacobian).max(axis=1)
        return quality
