"""The member cut into elements at every place where something changes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.beam.input.parts import RY, RZ, TWIST, WARPING, Place, U, V, W
from fesection.beam.sections.slices import Slices, decay_length
from fesection.beam.sections.variation import Variation

# Places nearer than this share of the length are one place.
SAME_PLACE = 1e-10


def distinct(x: Sequence[float] | Floats, length: float) -> Floats:
    """The sorted places among `x` and both ends of the member, less those that repeat one."""
    gap = SAME_PLACE * length
    inner = np.unique([0.0, *x])
    inner = inner[1:][(np.diff(inner) > gap) & (inner[1:] < length - gap)]
    return np.concatenate([[0.0], inner, [length]])


def nearest(nodes: Floats, x: Floats | float) -> Ints:
    """The index of the node nearest to each `x`."""
    right = np.clip(np.searchsorted(nodes, x), 1, len(nodes) - 1)
    return right - (x - nodes[right - 1] < nodes[right] - x)


def interval(edges: Floats, x: Floats, left: Bools | bool = False) -> Ints:
    """The interval that holds each `x`; at an edge, the one before it where `left` is set."""
    after = np.where(left, np.searchsorted(edges, x, "left"), np.searchsorted(edges, x, "right"))
    return np.clip(after - 1, 0, len(edges) - 2)


def ranges(counts: Ints) -> tuple[Ints, Ints]:
    """Each i repeated `counts[i]` times, and beside it the numbers 0 to `counts[i]` − 1."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]


@dataclass(frozen=True, eq=False)
class Grid:
    """`nodes` holds every end of a segment, support and load; `spans` the ends and supports.

    Where the centroid or the shear centre shifts along the member, the unknowns that stay
    continuous are those of two straight reference axes. `to_local` gives each section's own.
    """

    profile: Variation
    nodes: Floats
    spans: Floats

    @property
    def length(self) -> float:
        return float(self.nodes[-1])

    @cached_property
    def middles(self) -> Floats:
        return (self.nodes[:-1] + self.nodes[1:]) / 2

    @cached_property
    def segments(self) -> Ints:
        """The segment of each element."""
        return interval(self.profile.edges, self.middles)

    @cached_property
    def sections(self) -> Slices:
        """The section at the middle of each element."""
        return self.slices(self.middles)

    @cached_property
    def span_lengths(self) -> Floats:
        """The length of the span that each element lies in."""
        return np.diff(self.spans)[interval(self.spans, self.middles)]

    def segment(self, x: Floats, left: Bools | bool = False) -> Ints:
        return self.segments[interval(self.nodes, x, left)]

    def slices(self, x: Floats, left: Bools | bool = False) -> Slices:
        return self.profile.slices(x, self.segment(x, left))

    def to_local(self, s: Slices) -> Floats:
        """The matrices from the unknowns of the reference axes to those of the sections `s`."""
        yc, zc, ys, zs, yp, zp = (s[name] - value for name, value in self.profile.axes.items())
        warps = s["EIw"] > 0
        matrix = np.tile(np.eye(7), (len(s), 1, 1))
        matrix[:, U, RY], matrix[:, U, RZ] = zc, -yc
        matrix[:, V, TWIST], matrix[:, W, TWIST] = -zs, ys
        # A new pole adds a plane to ω. The rotations take it back, so that a flange which runs on
        # has no kink. A section that is moved takes its walls along, and needs no such term.
        matrix[:, RY, WARPING], matrix[:, RZ, WARPING] = -yp * warps, -zp * warps
        return matrix

    def link(
        self, at: Place, x: Floats, left: Bools | bool = False, *, axial: bool
    ) -> tuple[Floats, Floats, bool]:
        """How the seven motions at the place `at` of the sections at `x` follow from the unknowns.

        Gives the matrices (n, 7, 7), whose rows also turn forces at that place into loads on the
        unknowns; the arms (n, 7), whose product with those forces is their height term; and
        whether ω was wanted, for an `axial` force, but is not known there.
        """
        segment = self.segment(x, left)
        s = self.profile.slices(x, segment)
        y, z = _coordinates(at or "shear-centre", s)
        matrix = np.tile(np.eye(7), (len(s), 1, 1))
        matrix[:, V, TWIST], matrix[:, W, TWIST] = s["zs"] - z, y - s["ys"]
        unknown = False
        if axial and at not in (None, "centroid"):
            omega = np.where(s["EIw"] > 0, self.profile.omega(x, segment, y, z), 0.0)
            unknown = bool(np.isnan(omega).any())
            matrix[:, U, RY], matrix[:, U, RZ] = z - s["zc"], s["yc"] - y
            matrix[:, U, WARPING] = np.nan_to_num(omega)
        arms = np.zeros((len(s), 7))
        arms[:, V], arms[:, W] = y - self.profile.axes["ys"], z - self.profile.axes["zs"]
        return matrix @ self.to_local(s), arms, unknown

    @cached_property
    def scales(self) -> tuple[Floats, Floats]:
        """Typical sizes of the seven resultants and unknowns under a unit force, for pivoting."""
        s, L = self.sections, float(np.diff(self.spans).max())
        decay = np.where(s["EIw"] > 0, np.minimum(decay_length(s), L), L)
        ry, rz, f = L**2 / s["EIy"], L**2 / s["EIz"], L / (s["GJ"] + s["EIw"] / L**2)
        cy, cz, cw = np.diagonal(s["shear"], axis1=1, axis2=2).T
        twist = L * f + L**2 * cw / (1 + s["GJ"] * cw)
        motions = np.array([L / s["EA"], L * (rz + cy), L * (ry + cz), twist, ry, rz, f])
        return np.array([1, 1, 1, L, L, L, L * np.median(decay)]), np.median(motions, axis=1)


def _coordinates(at: Place, s: Slices) -> tuple[Floats, Floats]:
    if isinstance(at, tuple):
        return np.full(len(s), at[0]), np.full(len(s), at[1])
    if at == "centroid":
        return s["yc"], s["zc"]
    return s["ys"], s["zs" if at == "shear-centre" else str(at)]
