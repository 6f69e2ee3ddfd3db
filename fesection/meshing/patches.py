"""The first, coarse triangles of a section, each mapped exactly onto its curved sides."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats, Ints, cross
from fesection.geometry import Material
from fesection.meshing.curves import CurveTable
from fesection.meshing.frame import Frame
from fesection.meshing.mesh import lattice
from fesection.meshing.topology import NEXT, Topology


@dataclass(frozen=True, eq=False)
class Patches:
    """Every finer element is a piece of one patch, so refining never moves or folds the shape."""

    frame: Frame
    vertices: Floats
    topology: Topology
    curves: CurveTable
    curve: Ints  # (patches, 3): the curve under each side, or -1 where it is straight
    span: Floats  # (patches, 3, 2): the curve's parameter at the two ends of the side
    material: Ints
    materials: tuple[Material, ...]
    feature: Floats  # the size of the detail at each of the drawing's vertices; zero at others
    links: Ints  # pairs of those vertices that one curve joins

    @cached_property
    def curved(self) -> Bools:
        return self.curve.max(axis=1) >= 0

    def map(self, patch: Ints, bary: Floats) -> Floats:
        """The points (m, k, 2) at barycentric coordinates (m, k, 3) or (k, 3) of `patch` (m,).

        Each curved side adds its bow, blended as in Szabó and Babuška's p-version elements. The
        map is smooth, which keeps the full rate of convergence.
        """
        points = bary @ self.vertices[self.topology.triangles[patch]]
        row, side = np.nonzero(self.curve[patch] >= 0)
        if len(row):
            bary = np.broadcast_to(bary, (*points.shape[:2], 3))
            a, b = bary[row, :, side], bary[row, :, NEXT[side]]
            s = (1 + b - a) / 2
            blend = a * b / np.maximum(s * (1 - s), 1e-300)
            bow = self.curves.bow(self.curve[patch[row], side], self.span[patch[row], side], s)
            bows = np.zeros((len(patch), 3, *points.shape[1:]))
            bows[row, side] = blend[..., None] * bow
            points += bows.sum(axis=1)
        return points

    def along(self, patch: Ints, side: Ints, s: Floats) -> Floats:
        """The points (n, k, 2) at fractions `s` (k,) of the given sides."""
        triangles = self.topology.triangles
        a, b = self.vertices[triangles[patch, side]], self.vertices[triangles[patch, NEXT[side]]]
        points = a[:, None] + s[:, None] * (b - a)[:, None]
        curve = self.curve[patch, side]
        bent = curve >= 0
        points[bent] += self.curves.bow(curve[bent], self.span[patch[bent], side[bent]], s)
        return points

    def distortion(self) -> Floats:
        """Each patch's smallest Jacobian over its largest: 1 if straight, negative if folded."""
        quality = np.ones(len(self.curve))
        patch = np.flatnonzero(self.curved)
        if len(patch):
            at = lattice(3) / 3 * 0.97 + 0.01  # just inside: at a cusp the Jacobian is truly zero
            probes = np.vstack(at + 1e-3 * np.array([[(0, 0, 0)], [(-1, 1, 0)], [(-1, 0, 1)]]))
            p = self.map(patch, probes).reshape(len(patch), 3, -1, 2)
            jacobian = cross(p[:, 1] - p[:, 0], p[:, 2] - p[:, 0])
            quality[patch] = jacobian.min(axis=1) / np.abs(jacobian).max(axis=1)
        return quality
