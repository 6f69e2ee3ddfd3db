"""Many exact curves, evaluated at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.geometry import Arc, Bezier, Curve
from fesection.geometry.curves.kinds import bernstein


@dataclass(frozen=True)
class CurveTable:
    """Curves as their offsets from their own chords, which is all that a patch needs."""

    conic: Floats  # (n, 2, 2): u and v of an arc
    sweep: Floats  # zero unless an arc
    net_of: Ints  # the row of `nets`, or -1 unless a spline
    nets: Floats  # homogeneous control points from the start, all of one degree

    @classmethod
    def of(cls, curves: Sequence[Curve], scale: float) -> "CurveTable":
        conic, sweep = np.zeros((len(curves), 2, 2)), np.zeros(len(curves))
        net_of = np.full(len(curves), -1)
        nets: list[Floats] = []
        for i, curve in enumerate(curves):
            if isinstance(curve, Arc):
                conic[i], sweep[i] = (curve.u, curve.v), curve.sweep
            elif isinstance(curve, Bezier):
                net_of[i] = len(nets)
                nets.append(curve.homogeneous() / (scale, scale, 1.0))
        size = max((len(net) for net in nets), default=2)
        raised = np.array([_raised(net, size) for net in nets]).reshape(-1, size, 3)
        return cls(conic / scale, sweep, net_of, raised)

    @classmethod
    def through(cls, points: Floats) -> "CurveTable":
        """The polynomial curves through rows of points at equal steps of the parameter."""
        n, size = points.shape[:2]
        net = np.linalg.inv(bernstein(size - 1, np.linspace(0, 1, size))) @ (points - points[:, :1])
        nets = np.concatenate([net, np.ones((n, size, 1))], axis=2)
        return cls(np.zeros((n, 2, 2)), np.zeros(n), np.arange(n), nets)

    @cached_property
    def curved(self) -> Bools:
        return (self.sweep > 0) | (self.net_of >= 0)

    def bow(self, curve: Ints, span: Floats, s: Floats) -> Floats:
        """The offsets (n, k, 2) of stretches `span` (n, 2) from their chords, at fractions `s`."""
        t = np.empty((len(curve), s.shape[-1] + 2))
        t[:, :2] = span
        t[:, 2:] = span[:, :1] + s * (span[:, 1:] - span[:, :1])
        phi = self.sweep[curve, None] * t
        p = np.stack([-2 * np.sin(phi / 2) ** 2, np.sin(phi)], axis=-1) @ self.conic[curve]
        if len(self.nets):
            spline = self.net_of[curve] >= 0
            h = bernstein(self.nets.shape[1] - 1, t[spline]) @ self.nets[self.net_of[curve[spline]]]
            p[spline] = h[..., :2] / h[..., 2:]
        return p[:, 2:] - p[:, :1] - s[..., None] * (p[:, 1:2] - p[:, :1])


def _raised(net: Floats, size: int) -> Floats:
    """The same curve with `size` control points."""
    while len(net) < size:
        a = np.arange(1, len(net))[:, None] / len(net)
        net = np.vstack([net[:1], a * net[:-1] + (1 - a) * net[1:], net[-1:]])
    return net
