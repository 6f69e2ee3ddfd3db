"""The chain of pieces that explains some points best for its price."""

from collections.abc import Callable, Iterable

import numpy as np

from fesection.arrays import Ints
from fesection.errors import InputError
from fesection.geometry.smoothing.adjust import ChainFit, adjust
from fesection.geometry.smoothing.changes import Chain, richer, simpler, unkinked, unrounded
from fesection.geometry.smoothing.guess import first_guess
from fesection.geometry.smoothing.pieces import PRICE, Kind, Piece, kink
from fesection.geometry.smoothing.samples import Samples

MOST_PIECES = 1000

_FARTHEST_STRAY = 3  # gaps; a lone point farther off is taken as a true notch or spike
_MOST_VISITS = 12  # to each piece on average; changes in overlapping windows might undo each other
_LEAST_GAIN = 1.0  # in the score, for a change to be kept
# Chance makes a slight kink or a tiny fillet easily, and either would change the peak stress. So
# they must gain this much beyond their price: five standard deviations, and for a kink also the
# price of a spline that could replace it. A kink too faint to be singular is worth less still.
_DOUBT = 25.0
_FAINT_KINK, _SPLINES_FOR_FAINT = np.radians(5), 3
# A change is judged on a window of the chain. It reaches this many points beyond the pieces that
# may change, if so many further pieces have them.
_MARGIN_POINTS, _MARGIN_PIECES = 10, 2
# Richer changes are tried where some run of these many points is off, on average, by so many
# standard deviations of that average.
_RUN_LENGTHS = (1, 2, 4, 8, 16, 32, 64)
_SUSPECT = 2.8

_Visit = Callable[[Chain, int, Samples], tuple[Chain, bool]]
"""From a window and one of its pieces to the new window, and whether that piece has changed."""


def best_chain(samples: Samples, gap: float, spacing: float) -> Chain:
    """The chain for all the points.

    The search itself uses only points about `spacing` apart. It leaves out lone strays, which it
    would take for notches.
    """
    kept = np.setdiff1d(_thinned(samples, spacing), samples.lone_strays(_FARTHEST_STRAY * gap))
    few = samples.subset(kept)
    guess = first_guess(few)
    if len(guess) > MOST_PIECES:
        raise InputError(
            f"Smoothing would need about {len(guess):,} pieces for the outline that starts at "
            f"{samples.place(0)}; the limit is {MOST_PIECES:,}. Give a larger gap."
        )
    found = _visited(_visited(guess, few, _best_change), few, _without_doubt)
    return [_renumbered(piece, kept, len(samples)) for piece in found]


def _thinned(samples: Samples, spacing: float) -> Ints:
    """The numbers of the first point in each `spacing` of the way, and of the last point."""
    way = np.append(0, np.cumsum(np.abs(np.diff(samples.points))))
    _, first = np.unique(way // spacing, return_index=True)
    return np.union1d(first, [len(samples) - 1])


def _renumbered(piece: Piece, kept: Ints, count: int) -> Piece:
    """A piece of the points `kept` as a piece of all `count` points."""
    laps, number = np.divmod([piece.first, piece.first + piece.size], len(kept))
    first, stop = (laps * count + kept[number]).tolist()
    return piece._replace(first=first % count, size=stop - first)


def _visited(chain: Chain, samples: Samples, visit: _Visit) -> Chain:
    """Visit the pieces in turn, and again those near a change, until nothing changes."""
    pending = [True] * len(chain)
    k = 0
    for _ in range(_MOST_VISITS * len(chain) + _MOST_VISITS):
        if not any(pending):
            break
        k = pending.index(True, k) if True in pending[k:] else pending.index(True)
        before, after = _margins(chain, k, samples.closed)
        if samples.closed:  # turn the chain so that the window comes first
            turn = (k - before) % len(chain)
            chain, pending = chain[turn:] + chain[:turn], pending[turn:] + pending[:turn]
            k = before
        low, high = k - before, k + after + 1
        window, changed = visit(chain[low:high], before, samples)
        chain = _spliced(chain[:low], window, chain[high:], samples.closed)
        pending[k] = False
        if changed:
            pending[low:high] = [True] * len(window)
        k = min(k + 1, len(chain))
    return chain


def _margins(chain: Chain, k: int, closed: bool) -> tuple[int, int]:
    """How many pieces before and after piece k belong to its window."""

    def reach(step: int, room: int) -> int:
        pieces, points = 1, 0
        while pieces <= _MARGIN_PIECES and points < _MARGIN_POINTS:
            pieces += 1
            points += chain[(k + step * pieces) % len(chain)].size
        return min(pieces, room)

    if not closed:
        return reach(-1, k), reach(1, len(chain) - 1 - k)
    before = reach(-1, len(chain) // 2)
    return before, reach(1, len(chain) - 1 - before)


def _best_change(window: Chain, k: int, samples: Samples) -> tuple[Chain, bool]:
    """The window refitted with the best change at its piece k, and whether there was one."""
    fit = adjust(window, samples)
    trials = list(simpler(fit.pieces, k))
    if (worst := _worst_point(fit, k, samples)) is not None:
        trials += richer(fit.pieces, k, samples, worst)
    return _best_of(trials, fit, fit.score - _LEAST_GAIN, samples)


def _without_doubt(window: Chain, k: int, samples: Samples) -> tuple[Chain, bool]:
    """The same for a doubtful detail at piece k, which stays only if the points insist on it."""
    if not (any(unkinked(window, k, samples)) or any(unrounded(window, k))):
        return window, False
    fit = adjust(window, samples)
    if trials := list(unrounded(fit.pieces, k)):
        return _best_of(trials, fit, fit.score + _DOUBT, samples)
    faint = k > 0 and abs(kink(fit.pieces[k - 1], fit.pieces[k])) < _FAINT_KINK
    doubt = _DOUBT + PRICE[Kind.SPLINE] * (_SPLINES_FOR_FAINT if faint else 1)
    return _best_of(unkinked(fit.pieces, k, samples), fit, fit.score + doubt, samples)


def _best_of(
    trials: Iterable[Chain], present: ChainFit, target: float, samples: Samples
) -> tuple[Chain, bool]:
    """The trial that scores least if that is below `target`, or else the present chain."""
    best = present
    for trial in trials:
        fit = adjust(trial, samples, target)
        if fit.score < target:
            best, target = fit, fit.score
    return best.pieces, best is not present


def _worst_point(fit: ChainFit, k: int, samples: Samples) -> int | None:
    """Where piece k, or the joint at its start, misses by more than noise explains; or None."""
    start = sum(piece.size for piece in fit.pieces[:k])
    low, high = max(start - _MARGIN_POINTS, 0), start + fit.pieces[k].size
    weight = samples.weight[samples.numbers(fit.pieces[0].first + low, high - low)]
    total = np.append(0, np.cumsum(weight * fit.distance[low:high]))
    worst, largest = None, _SUSPECT
    for length in _RUN_LENGTHS:
        off = np.abs(total[length:] - total[:-length]) / np.sqrt(length)
        if off.max(initial=0) > largest:
            worst, largest = low + int(off.argmax()) + length // 2 - start, off.max()
    return worst


def _spliced(head: Chain, window: Chain, tail: Chain, closed: bool) -> Chain:
    """The three as one chain, with the pieces beside the window following its ends."""
    chain = [*head, *window, *tail]
    if tail:
        chain[-len(tail)] = tail[0]._replace(start=window[-1].end)
    if head or (closed and tail):
        chain[len(head) - 1] = chain[len(head) - 1]._replace(end=window[0].start)
    return chain
