"""Tests of a trace and of its fit. Those that return text give the reason for a refusal."""

import math

import numpy as np

from fesection.readers.heads.align import SHORTEST_SIDE, Fit, Side, fits, rms
from fesection.readers.heads.new_head import NewHead
from fesection.readers.heads.trace import STEP, Trace

# Lengths are in mm. They leave room for a head that was rolled 0.5 too wide, narrow, high or low.
_ROLLING = 0.7  # a head that is wider or higher than new by more is another rail
_WORST_MISFIT = 0.3
SUSPECT_MISFIT = 0.15
_WIDEST_LIP = 8.0
MOST_SIDE_WEAR = 22.0  # at the widest part that is left
_SHALLOWEST_END = 10.0  # below the top
_MOST_LEVERAGE = 8.0  # the lower corners give about 5, and sides alone 20 or more
_TOO_UNCERTAIN = 1.0  # of the height
_LIKE_NEW = 0.025  # the misfit of a crown that counts as unworn


def head_only(trace: Trace, head: NewHead) -> Trace:
    """A scanner may see the web and the foot too. They are taken from the new rail."""
    return trace.down_to(head.height - head.bottom + 2)


def too_little(trace: Trace) -> str | None:
    y, z = trace.points.T
    middle = (y.min() + y.max()) / 2
    left, right = (z.max() - z[half].min() for half in (y <= middle, y >= middle))
    if min(left, right) >= _SHALLOWEST_END:
        return None
    return (
        f"The curve covers too little of a rail's head: it reaches {left:.1f} mm below the top on "
        f"the left, and {right:.1f} mm on the right. It must run down both sides, by at least "
        f"{_SHALLOWEST_END:g} mm."
    )


def wrong_width(whole: Trace, head: NewHead) -> str | None:
    """A first look, with room for lips and for the lean."""
    y, z = whole.points.T
    if np.ptp(y) > np.ptp(head.points[:, 0]) + _WIDEST_LIP + MOST_SIDE_WEAR:
        return f"it is {np.ptp(y):.0f} mm wide, which is more than that whole rail"
    width = np.ptp(y[z > z.max() - (head.height - head.side_bottom[1])])
    if head.width - MOST_SIDE_WEAR < width < head.width + 3 * _WIDEST_LIP:
        return None
    return f"it is {width:.0f} mm wide, and that rail's head is {head.width:.0f} mm"


def has_underside(fit: Fit) -> bool:
    """Whether the trace shows enough of one to hold its height."""
    return bool(fit.underneath.any()) and fit.leverage <= _MOST_LEVERAGE


def best_fit(trace: Trace, head: NewHead, sides: list[Side]) -> Fit | None:
    """The best at any height, or None if there is nothing to fit.

    Without an underside the best may rest on a worn face, or drift above the new top. That is no
    fault of the rail, so a try that is possible comes before it.
    """
    tries = fits(trace, head, sides)
    if not tries or has_underside(tries[0]) or not mismatch(tries[0]):
        return tries[0] if tries else None
    possible = (fit for fit in fits(trace, head, sides, 0.0) + tries if not mismatch(fit))
    return next(possible, tries[0])


def fixes_height(fit: Fit) -> bool:
    return has_underside(fit) and fit.leverage * fit.misfit <= _TOO_UNCERTAIN


def is_two_sided(fit: Fit) -> bool:
    """Whether both halves touch the rail, and so confirm its width."""
    return min(fit.unworn_length(1), fit.unworn_length(-1)) >= SHORTEST_SIDE / 2


def mismatch(fit: Fit) -> str | None:
    """Why wear and lips cannot explain the trace, if they cannot."""
    head, (y, z), offsets = fit.head, fit.points.T, fit.offsets
    if fit.misfit > _WORST_MISFIT:
        return f"the parts that do not wear miss it by {fit.misfit:.2f} mm (root mean square)"
    above = offsets[(np.abs(y) < head.width / 4) & (fit.normals[:, 1] > 0)].max(initial=0)
    if above > _ROLLING:
        return f"its crown stands {above:.1f} mm above the new one"
    beside = (z > head.side_bottom[1]) & (z < head.side_top[1]) & (np.abs(fit.normals[:, 0]) > 0.9)
    for right in (1, -1):
        side = offsets[beside & (right * y > 0)]
        # A lip covers the top of a side. It does not cover four fifths of it.
        if len(side) and (excess := np.quantile(side, 0.2)) > _ROLLING:
            return f"it is {excess:.1f} mm wider than the new head"
    if (outside := offsets[z > head.side_bottom[1]].max(initial=0)) > _WIDEST_LIP:
        return f"it reaches {outside:.0f} mm outside the new head"
    if fit.top_wear > head.height - head.side_bottom[1] - SHORTEST_SIDE / 2:
        return "it would leave nothing of the head's sides"
    return None


def is_like_new(fit: Fit) -> bool:
    """Whether a fit that is held at no wear matches the crown, and the sides bear that out."""
    head, noise, (y, z) = fit.head, fit.trace.noise, fit.points.T
    above = z > head.side_top[1]
    beside = ~above & (z > head.side_bottom[1])
    sides = [fit.offsets[beside & (right * y > 0)] for right in (1, -1)]
    lean = head.side_normal[1]
    if lean < 0.01 or min(map(len, sides)) * STEP < SHORTEST_SIDE:
        return False  # between upright sides, a crown that was ground to shape looks new
    # The sides lean, so a head that has lost height is wider at each depth below its top.
    lost = (sides[0].mean() + sides[1].mean()) / 2 / lean
    samples = sum(map(len, sides)) * STEP / fit.trace.spacing
    is_as_wide = abs(lost) < 0.1 + 2 * noise / math.sqrt(samples) / lean
    return bool(is_as_wide and rms(fit.offsets[above]) < math.hypot(_LIKE_NEW, 1.5 * noise))
