"""Which rails of the catalogue fit a trace."""

import functools

import numpy as np

from fesection import shapes
from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.readers.heads.align import Fit, fits, straight_sides
from fesection.readers.heads.checks import (
    MOST_SIDE_WEAR,
    SUSPECT_MISFIT,
    best_fit,
    fixes_height,
    has_underside,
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

ONLY_A_HEAD = (
    "This is only the measured head of a rail, not a whole section. Name the rail with --rail, "
    "or with the key rail in a section file's [[region]]."
)
_AS_NEW = 0.15  # mm: the most that an unworn head misses its rail by
_MOST_GAINED = 12.0  # mm that lips and leaning add to the width that is seen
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


def _as_new(whole: Trace) -> list[Fit]:
    """The fits on the rails that a trace matches all over with no wear, the closest first.

    The crown then shows the type, so this needs only one side and the far shoulder.
    """
    width, sides = _width(whole), straight_sides(whole)
    heads = _catalogue(width - _SIMILAR_WIDTH, width + _SIMILAR_WIDTH)
    tries = [fit for head in heads for fit in fits(whole, head, sides, 0.0)[:1]]
    found = [fit for fit in tries if _miss(fit) < _AS_NEW]
    return sorted(found, key=_miss)


def _miss(fit: Fit) -> float:
    """The distance from the new rail, within which nine tenths of the trace lie."""
    return float(np.quantile(np.abs(fit.offsets), 0.9))


def _width(trace: Trace) -> float:
    y, z = trace.points.T
    return float(np.ptp(y[z > z.max() - _SIDES_DEPTH]))


def _fitting(whole: Trace) -> tuple[list[Fit], str]:
    """The catalogue's rails that explain a trace best, the closest first, and a remark on them."""
    if too_little(whole):
        return _as_new(whole), " as new"
    found: list[Fit] = []
    new: list[Fit] = []  # those that match with no wear at all
    width = _width(whole)
    for head in _catalogue(width - _MOST_GAINED, width + MOST_SIDE_WEAR):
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
    """Sentences that name the rails that fit a trace, or say why none does."""
    return _described(trace, *_fitting(trace))


def _described(trace: Trace, found: list[Fit], remark: str) -> str:
    fitting = f"These rails fit it{remark}: {names(found)}." if found else None
    return " ".join(filter(None, (fitting, too_little(trace)))) or (
        "No rail of the catalogue fits it. For another rail, give its outline as --rail FILE."
    )


def better_rails(whole: Trace, fit: Fit) -> str:
    """A sentence with a leading space, if other rails explain a trace better than that of `fit`."""
    # Without an underside nearly any rail fits as worn, so only a match as new tells anything.
    found, remark = _fitting(whole) if has_underside(fit) else (_as_new(whole), " as new")
    if not found or fit.head.name in [other.head.name for other in found]:
        return ""
    return f" Check the type of rail too. These fit it{remark}: {names(found)}."


def head_advice(points: Floats) -> str:
    """For open points, (n, 2): a sentence with a leading space, if they may be a rail's head.

    Raises:
        InputError: They are one beyond doubt, so the area that they enclose means nothing.
    """
    try:
        trace = traced(points, None)
    except InputError:
        return ""
    found, remark = _fitting(trace)
    if found and _is_surely_a_head(found[0]):
        raise InputError(
            f"{ONLY_A_HEAD} {_described(trace, found, remark)} To analyse the head alone, repeat "
            "its first point at the end."
        )
    advice = " If it is only the measured head of a rail, name the rail with --rail."
    if found:
        return f"{advice} These rails fit it{remark}: {names(found)}."
    width, depth = np.ptp(trace.points, axis=0)
    return advice if _WIDTHS[0] < width < _WIDTHS[1] and 0.1 < depth / width < 0.7 else ""


def _is_surely_a_head(fit: Fit) -> bool:
    """Any rounded bar has one straight side, or two upright ones. It takes more to make a rail."""
    both_lean = is_two_sided(fit) and fit.head.side_normal[1] > 0.01
    return fixes_height(fit) or both_lean or _miss(fit) < _AS_NEW
