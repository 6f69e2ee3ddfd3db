"""The places where elastic stress is unbounded or jumps, and the zones round them.

No mesh converges there. So the error is measured outside these zones, and an extreme that lies in
one is marked and comes with the extreme outside them all.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np
from scipy.spatial import KDTree

from fesection.arrays import Bools, Floats, Ints, Point
from fesection.meshing.corners import find_corners
from fesection.meshing.refine import Triangulation
from fesection.meshing.topology import NEXT
from fesection.prism.solid.across.surface import SurfaceStrip
from fesection.prism.solid.problem import RY, RZ, WARPING, Footprint, Prism, SolidProblem, U

CORNER_RADIUS = 0.5
"""Round a sharp corner, over the size of the detail there: the same as for a section's stresses."""

KINK_RADIUS = 1 / 6
"""The same round a kink of a faceted curve."""

SUPPORT_RADIUS = 0.5
"""Round a held section and the edges of a seat or a pad, over the wall's thickness."""

PATCH_RADIUS = 0.4
"""Round the edges of a load's patch, over its shorter side. The patch's middle stays outside."""

PATCH_RADIUS_LIMITS = 0.15, SUPPORT_RADIUS
"""The same over the wall's thickness. A patch that is smaller still lies wholly in its zone."""

RIM = 1 - 1e-6
"""A zone's rim is outside it whatever the round-off, for there is often a node on the rim."""

BearingKind = Literal["load", "held", "springs"]


@dataclass(frozen=True, eq=False)
class Zone:
    """All within `radius` of the `points` of the section, from `start` to `end` along x."""

    cause: str
    start: float
    end: float
    radius: float
    points: Floats | None  # (p, 2); None for the whole section
    marked: bool = True  # false by springs, where the stress only jumps by their slight pressure


@dataclass(frozen=True)
class Bearing:
    """A footprint on the surface, with the radius of the zone round its edges."""

    footprint: Footprint
    at: Point
    width: float
    radius: float
    kind: BearingKind


def bearings_of(problem: SolidProblem) -> list[Bearing]:
    thickness, found = problem.prism.thickness, []
    for load in problem.loads:
        if (f := load.footprint).at is not None and f.width is not None:
            radius = PATCH_RADIUS * min(f.end - f.start, f.width)
            radius = float(np.clip(radius / thickness, *PATCH_RADIUS_LIMITS)) * thickness
            found.append(Bearing(f, f.at, f.width, radius, "load"))
    for support in problem.supports:
        if (f := support.footprint).at is not None and f.width is not None:
            kind: BearingKind = "held" if support.bears_rigidly else "springs"
            found.append(Bearing(f, f.at, f.width, SUPPORT_RADIUS * thickness, kind))
    return found


def sharp_corners(prism: Prism) -> tuple[Ints, Floats]:
    """The vertices at which stress is unbounded all along the member, and their zones' radii.

    They are the re-entrant corners, and wherever a joint between unlike materials or a loose
    contact ends or turns. In torsion a joint that meets the surface squarely is harmless, but
    stresses in the plane of the section are unbounded there too.
    """
    patches, topology = prism.patches, prism.patches.topology
    kinds = np.column_stack([prism.E[patches.material], prism.nu[patches.material], prism.part])
    kind = np.unique(kinds, axis=0, return_inverse=True)[1].ravel()
    # Any unequal moduli show where a joint turns, so each kind of patch gets a made-up one.
    moduli = 2.0 + np.arange(kind.max() + 1) ** 2
    corners = find_corners(replace(patches, material=kind), moduli)

    def ends_of(sides: Bools) -> Bools:
        ends = np.append(topology.triangles[sides], topology.triangles[:, NEXT][sides])
        return np.bincount(ends, minlength=len(patches.vertices)) > 0

    outer = topology.twin < 0
    on_joint = ends_of(topology.borders(kind) & ~outer)
    sharp = corners.singular | on_joint & (ends_of(outer) | corners.rough & ~corners.facet)
    kink = corners.kink & (corners.exponent < 1)
    radius = np.where(sharp, CORNER_RADIUS, KINK_RADIUS * kink) * patches.feature * prism.size
    return np.flatnonzero(radius), radius[radius > 0]


def _singular_sections(problem: SolidProblem) -> Iterator[tuple[float, str]]:
    """The sections that are held all over, and those within the member where σ jumps.

    Poisson's effect would give the two sides of such a jump different widths.
    """
    length, moments = problem.prism.length, [RY, RZ, WARPING]
    pulled = any(load.forces[:, U].any() or load.gravity[U] for load in problem.loads)
    for support in problem.supports:
        if (x := support.x) is None:
            continue
        # A hold on u makes σ jump only if it takes a force, and takes it over the whole section.
        axial = [U, *moments] if pulled and support.footprint.width is None else moments
        jumps = 0 < x < length and support.stiffness[axial].any()
        if support.holds_lateral or support.holds_axial or jumps:
            yield x, f"the section that {support.footprint.name} holds"
    for load in problem.loads:
        f = load.footprint
        if 0 < f.start == f.end < length and load.forces[:, [U, *moments]].any():
            yield f.start, f"the section where {f.name} acts"


def zones_of(problem: SolidProblem) -> list[Zone]:
    prism = problem.prism
    vertices, radii = sharp_corners(prism)
    corners = prism.patches.frame.world(prism.patches.vertices[vertices])
    is_joined = len(prism.E) > 1 or prism.part_count > 1
    cause = "a sharp corner or the end of a joint" if is_joined else "a sharp corner"
    zones = [
        Zone(cause, 0.0, prism.length, radius, corner[None])
        for corner, radius in zip(corners, radii, strict=True)
    ]
    for x, cause in _singular_sections(problem):
        zones.append(Zone(cause, x, x, SUPPORT_RADIUS * prism.thickness, None))
    return zones + _edge_zones(problem)


def _edge_zones(problem: SolidProblem) -> list[Zone]:
    """Three for each patch, seat and pad: its two edges along x together, and each end."""
    prism, zones = problem.prism, []
    mesh = Triangulation.of(prism.patches)

    @cache
    def trace(at: Point, width: float, radius: float) -> Floats:
        strip = SurfaceStrip.around(mesh, at, width)
        return strip.trace(2 + int(8 * strip.width / radius))  # so the zone's rim is within 0.2%

    for bearing in bearings_of(problem):
        footprint, radius, marked = bearing.footprint, bearing.radius, bearing.kind != "springs"
        cause, points = f"an edge of {footprint.name}", trace(bearing.at, bearing.width, radius)
        zones.append(Zone(cause, footprint.start, footprint.end, radius, points[[0, -1]], marked))
        for x in (footprint.start, footprint.end):
            # Where a patch reaches an end of the member, its error spreads over the end face.
            at_end = marked and not radius < x < prism.length - radius
            zones.append(Zone(cause, x, x, radius, None if at_end else points, marked))
    return zones


class ZoneMap:
    """Which zone holds each of some points of the section, at any x."""

    def __init__(self, zones: list[Zone], points: Floats) -> None:
        self._zones, self._count = zones, len(points)
        self._points = points
        self._tree = KDTree(points)
        reach = [(zone.start - zone.radius, zone.end + zone.radius) for zone in zones]
        self._reach = np.array(reach).reshape(-1, 2)  # along x
        self._near: dict[tuple[bytes, float], tuple[Ints, Floats]] = {}

    def _within(self, zone: Zone) -> tuple[Ints, Floats]:
        """The points that a zone can reach, and their distances from it within the section."""
        if zone.points is None:
            return np.arange(self._count), np.zeros(self._count)
        key = zone.points.tobytes(), zone.radius
        if key not in self._near:
            near = np.unique(np.concatenate(self._tree.query_ball_point(zone.points, zone.radius)))
            near = near.astype(np.int64)
            self._near[key] = near, KDTree(zone.points).query(self._points[near])[0]
        return self._near[key]

    def at(self, x: Floats) -> Ints:
        """(x, points): the number of a zone that holds each point, or −1."""
        found = np.full((len(x), self._count), -1)
        reached = (self._reach[:, 0] < x.max()) & (self._reach[:, 1] > x.min())
        for number in np.flatnonzero(reached):
            zone = self._zones[number]
            near, across = self._within(zone)
            along = x - x.clip(zone.start, zone.end)
            station, point = np.nonzero(np.hypot(along[:, None], across) < zone.radius * RIM)
            found[station, near[point]] = number
        return found


def marked_zone_of(zones: list[Zone], points: Floats) -> Ints:
    """(n,): the number of a marked zone that holds each point (x, y, z), or −1."""
    found = np.full(len(points), -1)
    for number, zone in enumerate(zones):
        along = points[:, 0] - points[:, 0].clip(zone.start, zone.end)
        near = np.flatnonzero(np.abs(along) < zone.radius * RIM)
        if zone.marked and len(near):
            if zone.points is not None:
                across = KDTree(zone.points).query(points[near, 1:])[0]
                near = near[np.hypot(along[near], across) < zone.radius * RIM]
            found[near] = number
    return found
