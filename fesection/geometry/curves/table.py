"""The shapes of many curves as arrays, so that they are evaluated together."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats, Ints, dot, norm
from fesection.geometry.curves.formulas import (
    arc_derivatives,
    arc_offsets,
    bernstein,
    raised,
    spline_derivatives,
    spline_offsets,
)
from fesection.geometry.curves.kinds import Arc, Bezier, Curve

_NO_SPLINE = -1
_STALLED = 0.25  # a spline stalls where its speed is below this share of its chord
_MOST_STEPS = (
    60  # at a stall Newton's method only halves its error, so it may need one for each bit
)
_SETTLED = 1e-15  # of the whole curve's chord: round-off


@dataclass(frozen=True, eq=False)
class CurveTable:
    """How each curve departs from a straight line. Where it lies is up to the table's user.

    A curve is its chord plus its *bow*, the offset from the chord, which is zero at both ends. So
    whoever holds the ends can place it, and it meets them exactly. A line has no bow.

    The methods take the numbers `curve` (n,) of some curves, and k parameters for each.
    """

    axes: Floats  # (curves, 2, 2): u and v of an arc, and zero for other kinds
    sweep: Floats  # (curves,): of an arc, and zero for other kinds
    net_of: Ints  # (curves,): a spline's row of `nets`
    nets: Floats  # (splines, degree + 1, 3): as in `formulas`, all raised to one degree

    @classmethod
    def of(cls, curves: Sequence[Curve], scale: float = 1.0) -> "CurveTable":
        """The table of `curves`, with lengths divided by `scale`."""
        axes, sweep = np.zeros((len(curves), 2, 2)), np.zeros(len(curves))
        net_of = np.full(len(curves), _NO_SPLINE)
        nets: list[Floats] = []
        for i, curve in enumerate(curves):
            if isinstance(curve, Arc):
                axes[i], sweep[i] = (curve.u, curve.v), curve.sweep
            elif isinstance(curve, Bezier):
                net_of[i] = len(nets)
                nets.append(curve.homogeneous() / (scale, scale, 1.0))
        size = max((len(net) for net in nets), default=2)
        common = np.array([raised(net, size) for net in nets]).reshape(-1, size, 3)
        return cls(axes / scale, sweep, net_of, common)

    @classmethod
    def through(cls, points: Floats) -> "CurveTable":
        """The polynomial curves through `points` (curves, degree + 1, 2), at equal steps of t."""
        count, size = points.shape[:2]
        to_controls = np.linalg.inv(bernstein(size - 1, np.linspace(0, 1, size)))
        controls = to_controls @ (points - points[:, :1])
        nets = np.concatenate([controls, np.ones((count, size, 1))], axis=2)
        return cls(np.zeros((count, 2, 2)), np.zeros(count), np.arange(count), nets)

    @cached_property
    def curved(self) -> Bools:
        """(curves,): which are not lines."""
        return (self.sweep > 0) | (self.net_of != _NO_SPLINE)

    @cached_property
    def stalls(self) -> Bools:
        """(curves,): the splines that slow almost to a stop at an end, where a handle is short."""
        curve = np.arange(len(self.sweep))
        ends = np.tile([0.0, 1.0], (len(curve), 1))
        slowest = norm(self.derivatives(curve, ends)).min(axis=1)
        chord = norm(self.offsets(curve, ends)[:, 1])
        return (self.net_of != _NO_SPLINE) & (slowest < _STALLED * chord)

    def offsets(self, curve: Ints, t: Floats) -> Floats:
        """The points (n, k, 2) at t (n, k), from each curve's start. A line gives zeros."""
        points = arc_offsets(self.axes[curve], self.sweep[curve, None] * t)
        if len(self.nets):
            spline = self.net_of[curve] != _NO_SPLINE
            points[spline] = spline_offsets(self.nets[self.net_of[curve[spline]]], t[spline])
        return points

    def derivatives(self, curve: Ints, t: Floats) -> Floats:
        """The derivatives (n, k, 2) of `offsets` with respect to t."""
        sweep = self.sweep[curve, None]
        rates = sweep[..., None] * arc_derivatives(self.axes[curve], sweep * t)
        if len(self.nets):
            spline = self.net_of[curve] != _NO_SPLINE
            rates[spline] = spline_derivatives(self.nets[self.net_of[curve[spline]]], t[spline])
        return rates

    def bow(self, curve: Ints, span: Floats, s: Floats) -> Floats:
        """The offsets (n, k, 2) of stretches of curves from their own chords.

        `span` (n, 2) has the parameters at each stretch's ends, and `s`, (k,) or (n, k), the
        fractions of the way from the first to the second.
        """
        t = np.empty((len(curve), 2 + s.shape[-1]))
        t[:, :2] = span
        t[:, 2:] = span[:, :1] + s * (span[:, 1:] - span[:, :1])
        points = self.offsets(curve, t)
        first, last, between = points[:, :1], points[:, 1:2], points[:, 2:]
        return between - first - s[..., None] * (last - first)

    def even_bow(self, curve: Ints, span: Floats, s: Floats) -> Floats:
        """As `bow`, but on a spline that stalls, `s` is the fraction of the way along the chord.

        An element that followed such a spline's own parameter would have no area at its end.
        """
        bow = self.bow(curve, span, s)
        if len(self.nets) and (stalled := self.stalls[curve]).any():
            fractions = np.broadcast_to(s, bow.shape[:2])
            bow[stalled] = self._bow_by_chord(curve[stalled], span[stalled], fractions[stalled])
        return bow

    def _bow_by_chord(self, curve: Ints, span: Floats, s: Floats) -> Floats:
        """Newton's method finds the parameters at which the bow is square to the chord."""
        first, last = np.split(self.offsets(curve, span), 2, axis=1)
        chord, on_chord = last - first, first + s[..., None] * (last - first)
        settled = _SETTLED * norm(self.offsets(curve, np.ones((len(curve), 1)))) * norm(chord)
        t = span[:, :1] + s * (span[:, 1:] - span[:, :1])
        low, high = span.min(axis=1, keepdims=True), span.max(axis=1, keepdims=True)
        for _ in range(_MOST_STEPS):
            bow = self.offsets(curve, t) - on_chord
            ahead, speed = dot(bow, chord), dot(self.derivatives(curve, t), chord)
            moving = (np.abs(ahead) > settled) & (speed != 0)
            if not moving.any():
                break
            wanted = t - np.divide(ahead, speed, out=np.zeros_like(t), where=moving)
            # A step goes at most half way to an end, where it could stall for good.
            t = np.clip(wanted, (t + low) / 2, (t + high) / 2)
        return bow
