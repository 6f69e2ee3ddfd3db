"""The new rail that a measurement is compared with. Its parts are found from its outline alone."""

import functools
import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from fesection.arrays import Floats, Ints, cross, dot, norm
from fesection.errors import InputError
from fesection.geometry import Geometry, Loop
from fesection.units import length_factor

SAMPLING = 0.1  # mm: the nearest sample's tangent is then within 0.002 mm of a 1 mm radius
_HEIGHTS = 40.0, 300.0  # mm
_ASYMMETRY = 0.1  # mm
# By the angle in degrees from straight up to the outward normal:
_SIDE = 83.0, 91.0  # from 1:8 to upright
_UNDERSIDE = 120.0  # and beyond


@dataclass(frozen=True)
class NewHead:
    """A rail in mm, on z = 0 and symmetric about y = 0.

    `outline` runs anticlockwise from the base. `points` and their outward `normals`, (n, 2), follow
    it. Each has a `place`, (n,): the index of its curve plus its parameter along that curve.

    The rest is of the right half. The straight side runs from `side_top` down to `side_bottom`,
    with the outward normal `side_normal`. `underside` is a point of the underside, which meets
    the axis at z = `bottom`. `area` is that of the whole head above this.
    """

    geometry: Geometry
    outline: Loop
    points: Floats
    normals: Floats
    place: Floats
    tree: KDTree
    height: float
    side_top: Floats
    side_bottom: Floats
    side_normal: Floats
    underside: Floats
    bottom: float
    area: float

    @property
    def name(self) -> str:
        name = self.geometry.name or "the rail"
        return name.partition(":")[0] if name.count(",") > 2 else name  # not thirty dimensions

    @property
    def width(self) -> float:
        return 2 * float(self.side_bottom[0])

    def offsets(self, points: Floats) -> tuple[Floats, Ints]:
        """How far each point lies outside the rail (inside is negative), and its nearest sample."""
        distance, nearest = self.tree.query(points)
        across = dot(points - self.points[nearest], self.normals[nearest])
        # Off a sharp corner the nearest sample's tangent is no guide to the distance.
        return np.where(distance > 5 * SAMPLING, np.copysign(distance, across), across), nearest


@functools.lru_cache(maxsize=64)
def new_head(rail: Geometry) -> NewHead:
    rail = _standing(rail)
    outline = rail.regions[0].outline
    first = min(range(len(outline)), key=lambda k: outline[k].start[1])
    outline = outline[first:] + outline[:first]
    points, normals, place = _sampled(outline)
    height, tree = rail.bounds[3], KDTree(points, leafsize=32, balanced_tree=False)

    # Walk down the right half from the top, as the normal swings from up, through out, to down.
    top = int(tree.query((0.0, height))[1])
    down, outward = points[top::-1], normals[top::-1]
    angle = np.degrees(np.arctan2(np.abs(outward[:, 0]), outward[:, 1]))
    start = int(np.argmax(angle > _UNDERSIDE))
    end = start + int(np.argmax(angle[start:] <= _UNDERSIDE))
    side = np.flatnonzero((angle[:start] > _SIDE[0]) & (angle[:start] < _SIDE[1]))
    if end == start or len(side) * SAMPLING < 5 or down[start, 1] < height / 3:
        raise InputError(
            f"{rail.name or 'The outline'} is not an upright rail: it has no head with straight "
            "sides and an underside."
        )
    side = side[np.abs(angle[side] - np.median(angle[side])) < 0.5]  # without the arcs at its ends
    flattest = start + int(np.argmax(angle[start:end]))
    y, z = down[flattest]
    bottom = z + y * outward[flattest, 0] / outward[flattest, 1]
    half = np.vstack([(0.0, height), down[: flattest + 1], (0.0, bottom)])
    area = abs(cross(half, np.roll(half, -1, axis=0)).sum())  # the shoelace sum is twice the half

    head = NewHead(
        rail, outline, points, normals, place, tree, height, side_top=down[side[0]],
        side_bottom=down[side[-1]], side_normal=outward[side[len(side) // 2]],
        underside=down[flattest], bottom=float(bottom), area=float(area),
    )  # fmt: skip
    if np.abs(head.offsets(down[:end:10] * (-1, 1))[0]).max() > _ASYMMETRY:
        raise InputError(f"The head of {head.name} is not symmetric about the rail's upright axis.")
    return head


def _standing(rail: Geometry) -> Geometry:
    """The rail in mm, with the middle of its base at the origin."""
    name = rail.name
    if len(rail.regions) != 1 or rail.wear or "wear=" in (name or ""):
        raise InputError(f"--rail needs a new rail of one piece, which {name or 'this'} is not.")
    if rail.unit not in (None, "mm"):
        rail = rail.scaled(length_factor(rail.unit, "mm"))
    left, base, right, top = rail.bounds
    if not _HEIGHTS[0] <= top - base <= _HEIGHTS[1] or right - left > 2 * _HEIGHTS[1]:
        raise InputError(
            f"{name or 'The rail'} is {right - left:.4g} mm wide and {top - base:.4g} mm high, "
            "which is not the size of a rail. Give its outline in mm, or in a file that states "
            "its unit."
        )
    if abs(left + right) + abs(base) > 1e-9:
        rail = rail.moved(-(left + right) / 2, -base)
    return replace(rail, name=name, unit="mm")


def _sampled(outline: Loop) -> tuple[Floats, Floats, Floats]:
    """Points at most about SAMPLING apart, their outward normals and their places."""
    points, tangents, places = [], [], []
    for k, curve in enumerate(outline):
        longest = norm(curve.derivative(np.linspace(0, 1, 5))).max()
        count = max(1, math.ceil(longest / SAMPLING))
        t = (np.arange(count) + 0.5) / count
        points.append(curve.at(t))
        tangents.append(curve.derivative(t))
        places.append(k + t)
    along = np.vstack(tangents)
    return np.vstack(points), along[:, ::-1] * (1, -1) / norm(along)[:, None], np.hstack(places)
