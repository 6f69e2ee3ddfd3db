"""When beam theory is out of its depth, and the solid member should be used.

These are estimates from the section's size s and its mean wall thickness t. Their factors were set
by comparison with the solid member, which `python -m validation.out_of_depth` repeats.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.beam.input.record import stretch_of

if TYPE_CHECKING:
    from fesection.beam.member import Beam
    from fesection.beam.results.response import Response

SHORT_SPAN = 5.0
"""In sizes of the section. On a shorter span, the tension under a load is 5% higher or more."""

DEEP = 4.0
"""In sizes. On a shorter member, a patch's stresses matter wherever the largest stress lies."""

OPEN_TWIST = 3.0
"""A torque T on one wall of an open section turns that wall by about this times T / (E t³)."""

CLOSED_STRESS = 0.45
"""On a closed section with sides b, it adds an axial stress of this times T √(b/t) / (t b²)."""

MUCH_MOTION, MUCH_STRESS = 0.5, 0.15
"""Distortion matters once it adds this share to the largest displacement, or the largest stress."""

CLOSED = 8.0
"""A section has cells if its J is this many times A t²/3, that of open walls."""

ROUND_OFF = 1e-6
"""A largest stress below this share of a force over the area is no stress."""

ON_SUPPORT = 0.01
"""In sizes. A load this near to a support of the whole section goes straight into it."""

SEAT_BUCKLING = (
    "Beam theory keeps the section rigid over a seat, as a stiffener would. Without one the web "
    "bends there, and an I beam may buckle at half this load. --theory solid shows that "
    "distortion, but does not find the buckling load."
)


@dataclass(frozen=True)
class _Bearing:
    """Forces across the member that enter it at a point of its section, in total."""

    what: str
    start: float
    end: float
    Fy: float
    Fz: float
    torque: float  # that the walls must pass round the section
    concentrated: bool
    pressed: bool = False  # whether it is a point load with a patch, however long


def seat_warnings(beam: "Beam") -> tuple[str, ...]:
    """For a buckling or second-order analysis."""
    return (SEAT_BUCKLING,) * any(support.seat for support in beam.supports)


def out_of_depth(response: "Response") -> tuple[str, ...]:
    """One warning or none. A member that the solid theory does not take gets none."""
    from fesection.beam.inspection import stretches_of  # which itself needs Response

    first, *others = stretches_of(response.beam)
    if others or len(first.sections) > 1 or response.beam.hinges or not response.extremes:
        return ()
    estimates = DepthEstimates(response, first.sections[0])
    bearings, reasons = list(estimates.bearings()), []
    force = max((math.hypot(b.Fy, b.Fz) for b in bearings), default=0.0)
    if estimates.peak.value <= ROUND_OFF * force / estimates.p.A or not estimates.motion:
        return ()  # the loads stand right on the supports
    if short := [b for b in bearings if estimates.span_under(b) < SHORT_SPAN]:
        held = "on stiff bedding" if response.beam.beddings else "on a short span"
        reasons.append(f"the largest stress lies by {_named(short[0])} {held}")
    elif response.beam.length < DEEP * estimates.size and any(b.pressed for b in bearings):
        reasons.append("a patch presses on a member that is hardly longer than it is deep")
    worst = max(bearings, key=estimates.distortion, default=None)
    if worst and estimates.distortion(worst) > 1:
        reasons.append(f"{_named(worst)} would distort the section much")
    if not reasons:
        return ()
    return (f"Beam theory is out of its depth: {', and '.join(reasons)}. Use --theory solid.",)


def _named(bearing: _Bearing) -> str:
    return f"the {bearing.what} at x = {(bearing.start + bearing.end) / 2:.6g}"


class DepthEstimates:
    """For one response of a prismatic member."""

    def __init__(self, response: "Response", section: Any) -> None:
        from fesection.section.internals import internals

        assert response.extremes
        inner, peak = internals(section), response.extremes.von_mises.max
        self.response, self.peak, self.p = response, peak.away or peak, section.properties
        self.size, self.thickness = inner.size, inner.domain.thickness * inner.size
        self.E = section.reference.E if section.reference else response.beam.E
        state = response.stations
        self.motion = (np.hypot(state.v, state.w) + abs(state.twist) * self.size / 2).max()

    def bearings(self) -> Iterator[_Bearing]:
        """The loads, and the reactions of the seats."""
        from fesection.beam.inspection import loads_of, point_of, supports_of

        beam, points = self.response.beam, {}

        def torque(at: Any, Fy: float, Fz: float) -> float:
            if at in (None, "centroid", "shear-centre"):
                return 0.0
            if at not in points:
                points[at] = point_of(beam, at)
            return Fz * (points[at][0] - self.p.ys) - Fy * (points[at][1] - self.p.zs)

        stiffened = [s.x for s in supports_of(beam) if {"v", "w"} <= s.held and not s.seat]
        for factor, load in loads_of(self.response):
            if (
                load.x is not None
                and (abs(np.subtract(stiffened, load.x)) < ON_SUPPORT * self.size).any()
            ):
                continue
            start, end = stretch_of(load, beam.length)
            if load.x is None:
                Fy, Fz = (factor * sum(q or ()) / 2 * (end - start) for q in (load.qy, load.qz))
            else:
                Fy, Fz = factor * (load.Fy or 0.0), factor * (load.Fz or 0.0)
            is_short = end - start < min(self.size, beam.length / 2)
            pressed = load.x is not None and bool(load.patch)
            yield _Bearing("load", start, end, Fy, Fz, torque(load.at, Fy, Fz), is_short, pressed)
        if any(support.seat for support in beam.supports):
            for support, r in zip(supports_of(beam), self.response.reactions, strict=True):
                if support.seat:
                    most = max(r.T, r.T + torque(support.at, r.Fy, r.Fz), key=abs)
                    yield _Bearing("seat", r.x, r.x, r.Fy, r.Fz, most, True)

    def span_under(self, bearing: _Bearing) -> float:
        """The simple span, in sizes, on which this force alone would cause the largest stress.

        It is infinite if that stress lies elsewhere. The local stresses go with the force, so they
        matter where this span is short, whatever the real supports are.
        """
        near = bearing.start - self.size / 2 <= self.peak.x <= bearing.end + self.size / 2
        per_span = (abs(bearing.Fz) / self.p.Wel_y + abs(bearing.Fy) / self.p.Wel_z) / 4
        if not (near and bearing.concentrated and per_span):
            return math.inf
        return self.peak.value / per_span / self.size

    def distortion(self, bearing: _Bearing) -> float:
        """The effect of the section's distortion, over what would be too much."""
        if not bearing.torque:
            return 0.0
        s, t, length = self.size, self.thickness, bearing.end - bearing.start
        if CLOSED * self.p.A * t**2 / 3 < self.p.J:
            side = self.p.A / (4 * t)
            reach = side * math.sqrt(side / t)  # over which a box's distortion dies away
            torque = abs(bearing.torque) * reach / max(length, reach)
            return CLOSED_STRESS * torque * reach / (t * side**3) / (MUCH_STRESS * self.peak.value)
        torque = abs(bearing.torque) * s / max(2 * length, s)
        # A solid bar, whose t is half its size, has no walls to turn.
        turning = OPEN_TWIST * torque / (self.E * t**3) * max(1 - 2 * t / s, 0.0)
        return turning * s / 2 / (MUCH_MOTION * self.motion)
