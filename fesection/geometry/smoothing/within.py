"""Bringing every point within the gap of a chain that fits them well on the whole.

Least squares leaves a few points farther out. They are pulled in by raising their weights. Where
the chain is too stiff for that, its pieces are halved into splines. So a stray point makes the
gentlest bump that reaches it, and not a notch.
"""

from dataclasses import replace

import numpy as np

from fesection.arrays import Bools
from fesection.errors import InputError
from fesection.geometry.smoothing.adjust import ChainFit, adjust, made_tangent
from fesection.geometry.smoothing.changes import Chain, loosened
from fesection.geometry.smoothing.samples import MEDIAN_SIZE, Samples

GOOD_GAP = 5  # times the scatter: about one point in two million lies beyond it

# A gap of fewer times the scatter leaves over 1% of the points beyond it: they are no strays.
LEAST_GAP = 2.5

_FEW_STRAYS = 3  # so many can be pulled in, whatever the scatter
_PULL = 1.6  # the factor on a stray point's weight, each time
_NEAR_THE_GAP = 0.97  # points from here on are pulled too, or they would be the next strays
_MOST_PULLS = 10
_MOST_HALVINGS = 8


def within(gap: float, pieces: Chain, samples: Samples) -> tuple[ChainFit, Bools]:
    """The whole chain fitted at once, with no point farther from it than the gap.

    Also marks the points (n,) that it took a bump to reach.
    """
    bumps = np.zeros(len(samples), dtype=bool)
    fit = adjust(pieces, samples)
    scatter = float(np.median(np.abs(fit.distance))) / MEDIAN_SIZE
    if gap < LEAST_GAP * scatter and np.count_nonzero(np.abs(fit.distance) > gap) > _FEW_STRAYS:
        raise too_scattered(scatter, gap)
    for _ in range(_MOST_HALVINGS):
        fit, pulled = _pulled(gap, fit, samples)
        if np.abs(fit.distance).max() <= gap:
            return fit, bumps
        bumps |= pulled
        pieces = []
        for piece in fit.pieces:
            was_pulled = pulled[samples.numbers(piece.first, piece.size)].any()
            pieces += loosened(piece, samples) if was_pulled else [piece]
        fit = adjust(pieces, samples)
    worst = (fit.pieces[0].first + int(np.abs(fit.distance).argmax())) % len(samples)
    raise InputError(
        f"No smooth outline was found within {gap:g} of the point "
        f"{samples.place(worst)}. Remove it if it is a stray one, add points if the shape is "
        "finer than they are, or give a larger gap."
    )


def too_scattered(scatter: float, gap: float) -> InputError:
    """The error for a gap that is too small for the noise."""
    return InputError(
        f"The points scatter by about {scatter:.2g}, so no smooth outline passes within {gap:g} of "
        f"them all. Give a smoothing gap of about {float(f'{GOOD_GAP * scatter:.1g}'):g}."
    )


def _pulled(gap: float, fit: ChainFit, samples: Samples) -> tuple[ChainFit, Bools]:
    """The fit after pulling at its strays, and which of the points are still being pulled."""
    weight, far = samples.weight.copy(), np.zeros(len(samples), dtype=bool)
    fit = made_tangent(fit, samples)
    for _ in range(_MOST_PULLS):
        distance = np.roll(np.abs(fit.distance), fit.pieces[0].first)  # by point number
        if distance.max() <= gap:
            break
        far = distance > _NEAR_THE_GAP * gap
        weight[far] *= _PULL
        weighted = replace(samples, weight=weight)
        fit = made_tangent(adjust(fit.pieces, weighted), weighted)
    return fit, far
