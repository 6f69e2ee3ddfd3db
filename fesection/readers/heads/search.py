"""Which rails of the catalogue fit a trace."""

import functools

import numpy as np

from fesection import shapes
from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.readers.heads.align import Fit, fits, straight_sides
from fesection.readers.heads.checks import (
    SUSPECT_MISFIT,
    best_fit,
    fixes_height,
    head_only,
    is_like_new,
    is_two_sided,
    mismatch,
    too_little,
    wrong_width,
)
from fesection.readers.heads.new_head import NewHead, new_head
from fesection.readers.heads.trace import Trace, traced
from fesection.shapes.rails import CRANE_RAILS
from fesection.shapes.rails.named import SIZES

_SIMILAR_WIDTH = 5.0  # mm: a rail that differs by more does not pass for this one
_WIDTHS = 50.0, 85.0  # mm: of railway rails' heads, with their lips
_SIDES_DEPTH = 35.0  # mm below the top, which takes in a head's sides but no foot


@functools.cache
def _head_width(name: str) -> float:
    """Roughly, from the ends of the curves: sampling a whole rail takes ten times as long."""
    ends = np.array([curve.end for curve in shapes.rail(name).regions[0].outline])
    return 2 * ends[ends[:, 1] > ends[:, 1].max() / 2, 0].max()


def _catalogue(narrowest: float, widest: float) -> list[NewHead]:
    return [new_head(shapes.rail(n)) for n in SIZES if narrowest <= _head_width(n) <= widest]


def rivals(fit: Fit, top_wear: float | None) -> list[Fit]:
    """The fits of the same side on similar rails that match as much of it, the closest first."""
    if fit.side is None:
        return []
    heads = _catalogue(fit.head.width - _SIMILAR_WIDTH, fit.head.width + _SIMILAR_WIDTH)
    found = [fits(fit.trace, head, [fit.side], top_wear)[0] for head in heads]
    as_full = [f for f in found if f.merit > 0.9 * fit.merit and not mismatch(f)]
    return sorted(as_full, key=lambda f: f.scatter)


def names(found: list[Fit]) -> str:
    """Those that fit about as well as the first."""
    close = sorted(f.head.name for f in found if f.scatter < 1.5 * found[0].scatter + 0.01)
    return ", ".join(close[:12]) + (f" and {len(close) - 12} more" if len(close) > 12 else "")


def _fitting(whole: Trace) -> tuple[list[Fit], str]:
    """The catalogue's rails that explain a trace best, the closest first, and a remark on them."""
    found: list[Fit] = []
    new: list[Fit] = []  # those that match with no wear at all
    if too_little(whole):
        return [], ""
    # Leaning and lips add to the width that is seen, and side wear takes from it.
    y, z = whole.points.T
    width = np.ptp(y[z > z.max() - _SIDES_DEPTH])
    for head in _catalogue(width - 12, width + 22):
        trace = head_only(whole, head)
        if too_little(trace) or wrong_width(whole, head):
            continue
        sides = straight_sides(trace)
        fit = best_fit(trace, head, sides)
        if fit and not mismatch(fit) and fit.misfit < SUSPECT_MISFIT:
            found.append(fit)
            if not fixes_height(fit) and is_two_sided(fit):
                new += filter(is_like_new, fits(trace, head, sides, 0.0)[:1])
    two_sided = [fit for fit in found if is_two_sided(fit)]
    # With one side free, the wide crane rails would fit nearly anything as heavily worn.
    found = [fit for fit in found if fit.head.name not in CRANE_RAILS]
    remark = " as new" if new else "" if two_sided else ", on one side only"
    return sorted(new or two_sided or found, key=lambda fit: fit.scatter), remark


def rails_that_fit(trace: Trace) -> str:
    """A sentence that names the rails that fit a trace, or says why none does."""
    if reason := too_little(trace):
        return reason
    found, remark = _fitting(trace)
    if not found:
        return (
            "No rail of the catalogue fits it. For another rail, give its outline as --rail FILE."
        )
    return f"These rails fit it{remark}: {names(found)}."


def better_rails(whole: Trace, head: NewHead) -> str:
    found, remark = _fitting(whole)
    if not found or head.name in [fit.head.name for fit in found]:
        return ""
    return f" Check the type of rail too. These fit it{remark}: {names(found)}."


def head_advice(points: Floats) -> str:
    """For open points, (n, 2): a sentence with a leading space, if they may be a rail's head."""
    try:
        trace = traced(points, None)
    except InputError:
        return ""
    found, remark = _fitting(trace)
    advice = " If it is only the measured head of a rail, name the rail with --rail."
    if found:
        return f"{advice} These rails fit it{remark}: {names(found)}."
    width, depth = np.ptp(trace.points, axis=0)
    return advice if _WIDTHS[0] < width < _WIDTHS[1] and 0.1 < depth / width < 0.7 else ""
