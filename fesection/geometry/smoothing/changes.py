"""The changes that the search tries at one piece of a chain, and at the joint where it starts.

Each is a new list of pieces for the same points. It need only be roughly right, since `adjust`
then fits it.
"""

import cmath
import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from fesection.geometry.curves.bundle import Complexes
from fesection.geometry.smoothing.pieces import MOST_BEND, Kind, Piece, kink
from fesection.geometry.smoothing.samples import Samples

_SHARPEST_TANGENT = 1.0  # radians; a sharper joint is not tried as a smooth one
_FEW_POINTS = 8  # a piece with more is not tried as a mere corner
_FILLET_SIZES = (1, 4)  # the first lengths of a fillet's legs, in spacings of the points
_LONGEST_LEG = 0.4  # as a share of the piece that the leg is cut from
_SLIGHT_KINK = math.radians(20)  # a smaller turn may be chance, and no true corner
_BARELY_SEEN = 2  # points; a fillet or chamfer with no more may be a sharp corner
_FLAT = 0.2  # radians; pieces with a greater bend are not tried as a line

Chain = list[Piece]


def simpler(chain: Chain, k: int) -> Iterator[Chain]:
    """Chains with fewer or cheaper pieces and corners. They are always worth a try."""
    piece, head, tail = chain[k], chain[:k], chain[k + 1 :]
    if piece.kind == Kind.SPLINE or (piece.kind == Kind.ARC and abs(piece.bend) < _FLAT):
        yield [*head, _as_kind(piece, Kind(piece.kind - 1)), *tail]
    if not head:
        return
    before = head[-1]
    curved = before.kind != Kind.LINE or piece.kind != Kind.LINE  # two lines are merged instead
    if piece.corner and abs(kink(before, piece)) < _SHARPEST_TANGENT and curved:
        yield [*head, piece._replace(corner=False), *tail]
    for merged in _merged(before, piece):
        yield [*head[:-1], merged, *tail]
    if not tail:
        return
    after = tail[0]
    if piece.size <= _FEW_POINTS and (sharp := _sharpened(before, piece, after)):
        yield [*head[:-1], *sharp, *tail[1:]]
    if piece.corner or after.corner:  # a chamfer, or a fillet that is not yet tangent
        turn = kink(before, piece) + 2 * piece.bend + kink(piece, after)
        fillet = piece._replace(bend=turn / 2, skew=0.0, kind=Kind.ARC, corner=False)
        if abs(fillet.bend) < MOST_BEND:
            yield [*head, fillet, after._replace(corner=False), *tail[1:]]


def richer(chain: Chain, k: int, samples: Samples, worst: int) -> Iterator[Chain]:
    """Chains that can follow more detail, for a piece that fits worst at its point `worst`."""
    piece, head, tail = chain[k], chain[:k], chain[k + 1 :]
    if piece.kind != Kind.SPLINE:
        yield [*head, piece._replace(kind=Kind(piece.kind + 1)), *tail]
    if head and not piece.corner:
        yield [*head, piece._replace(corner=True), *tail]
    if head and piece.corner:
        earlier, later = samples.points[samples.numbers(piece.first - 1, 2)]
        for size in _FILLET_SIZES:
            rounded = _rounded(head[-1], piece, size * abs(later - earlier), samples)
            yield [*head[:-1], *rounded, *tail]
    if piece.size < 2:
        return
    for count in {piece.size // 2, min(max(worst, 1), piece.size - 1)}:
        first, second = _cut(piece, count, samples)
        yield [*head, _as_kind(first, Kind.ARC), _as_kind(second, Kind.ARC), *tail]
        if piece.kind == Kind.LINE:
            yield [*head, first, _as_kind(second, Kind.ARC), *tail]
            yield [*head, _as_kind(first, Kind.ARC), second, *tail]
        yield [*head, first, second._replace(corner=True), *tail]


def unkinked(chain: Chain, k: int, samples: Samples) -> Iterator[Chain]:
    """Chains without a slight kink beside a curve, where curves might just be short of freedom."""
    if not k:
        return
    before, piece = chain[k - 1], chain[k]
    curved = before.kind != Kind.LINE or piece.kind != Kind.LINE
    if piece.corner and curved and abs(kink(before, piece)) < _SLIGHT_KINK:
        sides = [
            [[side], [side._replace(kind=Kind.SPLINE)], loosened(side, samples)]
            for side in (before, piece._replace(corner=False))
        ]
        for first, second in product(*sides):
            yield [*chain[: k - 1], *first, *second, *chain[k + 1 :]]


def unrounded(chain: Chain, k: int) -> Iterator[Chain]:
    """The chain with a sharp corner for a fillet or chamfer that rests on a point or two."""
    if 0 < k < len(chain) - 1 and chain[k].size <= _BARELY_SEEN:
        sharp = _sharpened(*chain[k - 1 : k + 2])
        if sharp and abs(kink(*sharp)) >= _SLIGHT_KINK:
            yield [*chain[: k - 1], *sharp, *chain[k + 2 :]]


def loosened(piece: Piece, samples: Samples) -> Chain:
    """The piece as two splines, or as one if it has too few points to share."""
    halves = _cut(piece, piece.size // 2, samples) if piece.size > 1 else (piece,)
    return [half._replace(kind=Kind.SPLINE) for half in halves]


def _as_kind(piece: Piece, kind: Kind) -> Piece:
    bend, skew = piece.bend if kind >= Kind.ARC else 0.0, piece.skew if kind == Kind.SPLINE else 0.0
    return piece._replace(kind=kind, bend=bend, skew=skew)


def _merged(first: Piece, second: Piece) -> Iterator[Piece]:
    """One piece of each likely kind in place of two."""
    bend = cmath.phase((second.end - second.start) / (first.end - first.start))
    if abs(bend) < MOST_BEND and first.start != second.end:
        whole = first._replace(end=second.end, bend=bend, skew=0.0, size=first.size + second.size)
        for kind in Kind:
            if kind != Kind.LINE or abs(bend) < _FLAT:
                yield _as_kind(whole, kind)
    # A sliver adds nothing to its neighbour, which can simply be carried on over it.
    short, long = sorted((first, second), key=lambda piece: piece.size)
    if short.size <= 1 < long.size and long.kind == Kind.LINE and abs(bend) >= _FLAT:
        yield _as_kind(first._replace(end=second.end, size=first.size + second.size), Kind.LINE)


def _sharpened(before: Piece, piece: Piece, after: Piece) -> tuple[Piece, Piece] | None:
    """Its neighbours carried on to a corner where their tangents cross, in place of a piece."""
    if before.start == after.end:
        return None
    way = after.leaving / before.arriving
    corner = (piece.start + piece.end) / 2
    if way.imag:
        across = (piece.end - piece.start) / before.arriving
        crossing = piece.start + before.arriving * (across.real - across.imag * way.real / way.imag)
        if abs(crossing - corner) < min(before.chord, after.chord) / 2 + piece.chord:
            corner = crossing
    if corner in (before.start, after.end):
        return None
    half = piece.size // 2
    return (
        before._replace(end=corner, size=before.size + half),
        after._replace(
            start=corner, corner=True, first=piece.first + half, size=after.size + piece.size - half
        ),
    )


def _rounded(before: Piece, after: Piece, leg: float, samples: Samples) -> list[Piece]:
    """Two pieces with a fillet in place of the corner between them."""
    leg = min(leg, _LONGEST_LEG * before.chord, _LONGEST_LEG * after.chord)
    near_before = np.abs(_points(before, samples)[before.size // 2 :] - after.start) < leg
    near_after = np.abs(_points(after, samples)[: (after.size + 1) // 2] - after.start) < leg
    taken, given = int(near_before.sum()), int(near_after.sum())
    first = _part(before, -1, 1 - 2 * leg / before.chord, before.first, before.size - taken)
    last = _part(after, -1 + 2 * leg / after.chord, 1, after.first + given, after.size - given)
    bend = kink(first, last) / 2
    fillet = Piece(
        first.end, last.start, bend, 0.0, Kind.ARC, False, after.first - taken, taken + given
    )
    return [first, fillet, last]


def _cut(piece: Piece, count: int, samples: Samples) -> tuple[Piece, Piece]:
    """A piece in two, of which the first has `count` of its points."""
    path = np.cumsum(np.abs(np.diff([piece.start, *_points(piece, samples), piece.end])))
    v = float((path[count - 1] + path[count]) / path[-1] - 1)
    return (
        _part(piece, -1, v, piece.first, count),
        _part(piece, v, 1, piece.first + count, piece.size - count),
    )


def _part(piece: Piece, v0: float, v1: float, first: int, size: int) -> Piece:
    """The stretch of a piece between two values of its parameter, with the given points."""
    start = piece.start if v0 == -1 else complex(piece.at(v0))
    end = piece.end if v1 == 1 else complex(piece.at(v1))
    share, middle = (v1 - v0) / 2, (v0 + v1) / 2
    # The cubic's slope is skew (3v² − 1) / 2. Its change along the part adds to the part's turn.
    bend = share * (piece.bend + 3 * math.atan(piece.skew) * middle)
    corner = piece.corner and v0 == -1
    return Piece(start, end, bend, piece.skew * share**2, piece.kind, corner, first, size)


def _points(piece: Piece, samples: Samples) -> Complexes:
    return samples.points[samples.numbers(piece.first, piece.size)]
