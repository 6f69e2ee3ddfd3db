"""The member cut into elements at every place where something changes.

Values may jump at a node. So wherever x is asked for, so is `left`: True for the side just before
x, and False for the side just after it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.beam.input.record import Place
from fesection.beam.input.unknowns import RY, RZ, TWIST, WARPING, U, V, W
from fesection.beam.sections.slices import Slices, decay_length
from fesection.beam.sections.variation import Variation

# Places nearer than this share of the length are one place.
SAME_PLACE = 1e-10
# A stretch must be longer than this share of the length, so that its ends stay two places.
SHORTEST_STRETCH = 10 * SAME_PLACE


def distinct(x: Sequence[float] | Floats, length: float) -> Floats:
    """The sorted places among `x` and both ends of the member, less those that repeat one."""
    gap = SAME_PLACE * length
    inner = np.unique([0.0, *x])
    inner = inner[1:][(np.diff(inner) > gap) & (inner[1:] < length - gap)]
    return np.concatenate([[0.0], inner, [length]])


def nearest(nodes: Floats, x: Floats | float) -> Ints:
    """The index of the node nearest to each `x`."""
    right = np.clip(np.searchsorted(nodes, x), 1, len(nodes) - 1)
    return np.where(x - nodes[right - 1] < nodes[right] - x, right - 1, right)


def interval(edges: Floats, x: Floats, left: Bools | bool = False) -> Ints:
    """The interval that holds each `x`; at an edge, the one before it where `left` is set."""
    after = np.where(left, np.searchsorted(edges, x, "left"), np.searchsorted(edges, x, "right"))
    return np.clip(after - 1, 0, len(edges) - 2)


def left_of_jumps(x: Floats) -> Bools:
    """Which stations are a left side: the first of a jump's two, and the member's end."""
    return np.append(x[:-1] == x[1:], True)


def on_stretch(x: Floats, left: Bools | bool, start: float, end: float) -> Bools:
    """Whether each place lies on a stretch. At its two ends, only the inner side does."""
    return np.where(left, (x > start) & (x <= end), (x >= start) & (x < end))


def ranges(counts: Ints) -> tuple[Ints, Ints]:
    """Each i repeated `counts[i]` times, and beside it the numbers 0 to `counts[i]` − 1."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


class Link(NamedTuple):
    """How a point of each of n sections is tied to the unknowns."""

    # (n, 7, 7): from the unknowns to the seven motions of the point. By virtual work,
    # forces @ matrix are the loads on the unknowns that forces at the point cause.
    matrix: Floats
    # (n, 7): the point's arm from the reference axis, in the places of Fy and Fz.
    arm: Floats
    # Whether ω was needed, for an axial force, but is not known at the point.
    lacks_omega: bool


class Scales(NamedTuple):
    """Typical sizes (7,) under a unit force. They only guide pivoting, so they can be rough."""

    forces: Floats
    motions: Floats


@dataclass(frozen=True, eq=False)
class Grid:
    """The elements of a member, within each of which everything is smooth.

    Where the centroid or the shear centre shifts along the member, the unknowns that stay
    continuous are those of the straight reference axes. `to_local` gives each section's own.
    """

    variation: Variation
    nodes: Floats  # every end of a segment, load or bedding; supports; hinges
    spans: Floats  # the ends of the member and the places of its supports
    reaches: tuple[float, ...] = ()  # the lengths over which bedding spreads a point load

    @property
    def length(self) -> float:
        return float(self.nodes[-1])

    @property
    def span(self) -> float:
        """The length of the longest span."""
        return float(np.diff(self.spans).max())

    @cached_property
    def middles(self) -> Floats:
        """The x of the middle of each element."""
        return (self.nodes[:-1] + self.nodes[1:]) / 2

    @cached_property
    def segments(self) -> Ints:
        """The segment of each element."""
        return interval(self.variation.edges, self.middles)

    @cached_property
    def sections(self) -> Slices:
        """The slice at the middle of each element."""
        return self.slices(self.middles)

    @cached_property
    def span_lengths(self) -> Floats:
        """The length of the span that each element lies in."""
        return np.diff(self.spans)[interval(self.spans, self.middles)]

    def stretch(self, start: float | None, end: float | None) -> Ints:
        """The first and the last node of a stretch, which by default is the whole member."""
        return nearest(self.nodes, np.array([start or 0.0, self.length if end is None else end]))

    def segment(self, x: Floats, left: Bools | bool = False) -> Ints:
        """The segment at each `x`."""
        return self.segments[interval(self.nodes, x, left)]

    def slices(self, x: Floats, left: Bools | bool = False) -> Slices:
        """The slice at each `x`."""
        return self.variation.slices(x, self.segment(x, left))

    def to_local(self, s: Slices) -> Floats:
        """The matrices (n, 7, 7) from the unknowns of the reference axes to those of slices `s`."""
        offset = {name: s[name] - value for name, value in self.variation.axes.items()}
        matrix = np.tile(np.eye(7), (len(s), 1, 1))
        matrix[:, U, RY], matrix[:, U, RZ] = offset["zc"], -offset["yc"]
        matrix[:, V, TWIST], matrix[:, W, TWIST] = -offset["zs"], offset["ys"]
        # A new pole adds a plane to ω. The rotations take it back, so that a flange which runs on
        # has no kink. A section that is moved takes its walls along, and needs no such term.
        warps = s["EIw"] > 0
        matrix[:, RY, WARPING], matrix[:, RZ, WARPING] = (
            -offset["yp"] * warps,
            -offset["zp"] * warps,
        )
        return matrix

    def warping_strains(self, s: Slices) -> Floats:
        """What a unit f adds (n, 4) to the strains of N, My, Mz and B in the slices of a taper."""
        axes, strains = self.variation.axes, s["warping_strain"].copy()
        # The plane that `to_local` takes from ω is zero at the centroid, which itself moves.
        y_slope, z_slope = s["centroid_slope"].T
        plane = z_slope * (s["yp"] - axes["yp"]) - y_slope * (s["zp"] - axes["zp"])
        strains[:, U] += plane * (s["EIw"] > 0)
        return strains

    def link(self, at: Place, x: Floats, left: Bools | bool = False, *, axial: bool) -> Link:
        """The link to the place `at` of the sections at `x`.

        Without `at`, u is that of the centroid, and v and w those of the shear centre. u stays the
        centroid's too unless `axial` is set, since ω at a point is costly and may not be known.
        """
        segment = self.segment(x, left)
        s = self.variation.slices(x, segment)
        y, z = coordinates(at or "shear-centre", s)
        matrix = np.tile(np.eye(7), (len(s), 1, 1))
        matrix[:, V, TWIST], matrix[:, W, TWIST] = s["zs"] - z, y - s["ys"]
        lacks_omega = False
        if axial and at not in (None, "centroid"):
            omega = np.where(s["EIw"] > 0, self.variation.omega(x, segment, y, z), 0.0)
            lacks_omega = bool(np.isnan(omega).any())
            matrix[:, U, RY], matrix[:, U, RZ] = z - s["zc"], s["yc"] - y
            matrix[:, U, WARPING] = np.nan_to_num(omega)
        arm = np.zeros((len(s), 7))
        arm[:, V], arm[:, W] = y - self.variation.axes["ys"], z - self.variation.axes["zs"]
        return Link(matrix @ self.to_local(s), arm, lacks_omega)

    @cached_property
    def scales(self) -> Scales:
        """The sizes of the resultants and unknowns of a cantilever as long as the longest span."""
        s, L = self.sections, self.span
        decay = np.where(s["EIw"] > 0, np.minimum(decay_length(s), L), L)
        shear_y, shear_z, shear_warping = np.diagonal(s["shear"], axis1=1, axis2=2).T
        ry, rz, warping = L**2 / s["EIy"], L**2 / s["EIz"], L / (s["GJ"] + s["EIw"] / L**2)
        u, v, w = L / s["EA"], L * (rz + shear_y), L * (ry + shear_z)
        twist = L * warping + L**2 * shear_warping / (1 + s["GJ"] * shear_warping)
        return Scales(
            forces=np.array([1, 1, 1, L, L, L, L * np.median(decay)]),
            motions=np.median([u, v, w, twist, ry, rz, warping], axis=1),
        )


def coordinates(at: Place, s: Slices) -> tuple[Floats, Floats]:
    """The y and z (n,) of the place `at` in each slice."""
    if isinstance(at, tuple):
        return np.full(len(s), at[0]), np.full(len(s), at[1])
    y, z = _NAMED_PLACES[str(at)]
    return s[y], s[z]


# The fields of a slice that hold the y and z of each named place.
_NAMED_PLACES = {
    "centroid": ("yc", "zc"),
    "shear-centre": ("ys", "zs"),
    "top": ("ys", "top"),
    "bottom": ("ys", "bottom"),
    "top-flange": ("y_top", "top"),
    "bottom-flange": ("y_bottom", "bottom"),
}
