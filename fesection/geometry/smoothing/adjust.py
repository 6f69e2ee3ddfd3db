"""Moving a chain of pieces onto its points by least squares, with its smooth joints kept tangent.

This is Gauss and Newton's method. The unknowns are four for each piece: the y and z of its start,
its bend and its skew. An open chain has one more start, for its end. The equations are

- for each point, its weighted distance from its piece;
- for each smooth joint, its kink, with a weight so large that it all but vanishes.

After each step, the points beside each joint go to the piece that they now lie along.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.geometry.smoothing.pieces import (
    MOST_BEND,
    MOST_SKEW,
    Kind,
    Piece,
    distances,
    overruns,
    price,
)
from fesection.geometry.smoothing.samples import Samples

_Y, _Z, _BEND, _SKEW, _END_Y, _END_Z = range(6)  # the unknowns that shape one piece, in order
_PER_PIECE = 4  # of them are its own; its end is the next piece's start
# (7, 6): which unknown each of a piece's trial shapes changes. The first changes none.
_NUDGED = np.vstack([np.zeros(6), np.eye(6)])

_MOST_STEPS, _MOST_FREE_STEPS = 12, 30  # with a target, and without
_MORE_CAUTION = 8  # times the damping, after a step that fell short of its promise
_SETTLED = 0.2  # a smaller gain in the misfit is not worth a step: a piece costs at least 12
_HOPELESS = 3000  # a first step that promises to miss the target by more is not followed up
_STEPS_AHEAD = 3  # nor is a fit that would not reach it in this many steps like its last

_NO_KINK = 1e-6  # radians
_CLOSING_STEPS = 4  # of Newton's method on the kinks alone, which needs one or two
_CLOSING_CAUTION = 1e3  # keeps joints from sliding along the curve, which would make new kinks

_DIFFERENCE = 1e-7  # the step for derivatives, in radians and as a share of the chord
_LEAST_SHIFT = 1e-5  # of the noise; on a tiny piece, a smaller step would be lost in round-off
_KINK_WEIGHT = 300  # a kink counts as this many times the offset that it makes along the chain
_LARGEST_STEP = 0.4  # in radians and as a share of a chord: beyond it, nothing is linear
# A piece that would change by more has its damping raised by this factor times the excess.
_FIRMER, _DAMPING_ROUNDS = 4, 3
_ROUND_OFF = 1e-13  # added to the diagonal, as a share of it, so that it is never singular
_DENSE_ENTRIES = 500_000  # a larger Jacobian is held as a sparse matrix
# The way from a point to the next by way of a joint, over their distance. At 4, a corner between
# them is no sharper than 29°, and the ends of two nearly parallel faces cannot pass for one.
_LONGEST_DETOUR = 4
_FAULT_PRICE = 300.0  # for a chain that breaks such a limit: more than a few pieces to mend it


class ChainFit(NamedTuple):
    """A chain on its points."""

    pieces: list[Piece]
    distance: Floats  # (points,): from the first piece's first point on, positive to the left
    score: float  # the misfit plus the price, so less is better


class _Equations(NamedTuple):
    """Linearised equations, each of which holds a few of the unknowns."""

    value: Floats  # (equations,)
    unknown: Ints  # (equations, k): which they are
    slope: Floats  # (equations, k): the derivatives with respect to them


def adjust(pieces: Sequence[Piece], samples: Samples, target: float = math.inf) -> ChainFit:
    """The best fit near `pieces`, which may be the whole chain or a part of it.

    The fit is given up early once its score is not going to fall below `target`.
    """
    chain, cost = _Chain(pieces, samples), price(pieces)
    best = None
    last_score = promised = math.inf
    caution = 1.0  # a factor on the damping, as in Levenberg and Marquardt's method
    for _ in range(_MOST_STEPS if target < math.inf else _MOST_FREE_STEPS):
        distance, at_points = chain.point_equations()
        kinks = chain.kink_equations()
        score = cost + float(at_points.value @ at_points.value) + chain.kink_misfit(kinks)
        if best is None or score < best.score:
            fit = chain.fit(distance, score)
            best = fit if best is None or fit.score < best.score else best
        fell_short = score > (last_score + promised) / 2  # of half the gain that it promised
        caution = caution * _MORE_CAUTION if fell_short else max(caution / 2, 1.0)
        step, misfit = chain.step(at_points, kinks, caution)
        gain, promised, last_score = promised - (cost + misfit), cost + misfit, score
        hopeless = promised - target > min(_HOPELESS, _STEPS_AHEAD * abs(gain))
        if hopeless or (abs(score - promised) < _SETTLED and chain.is_tangent(kinks)):
            break
        chain.move(step)
    assert best is not None
    return best


def made_tangent(fit: ChainFit, samples: Samples) -> ChainFit:
    """Without the slight kinks that `adjust` may leave, by the least movement at the points."""
    chain = _Chain(fit.pieces, samples)
    for _ in range(_CLOSING_STEPS):
        kinks = chain.kink_equations()
        if np.abs(kinks.value).max(initial=0.0) <= _NO_KINK:
            break
        _, at_points = chain.point_equations()
        unmoved = at_points._replace(value=np.zeros_like(at_points.value))
        step, _ = chain.step(unmoved, kinks, _CLOSING_CAUTION)
        chain.move(step)
    distance, at_points = chain.point_equations()
    closed = chain.fit(distance, price(fit.pieces) + float(at_points.value @ at_points.value))
    return closed if math.isfinite(closed.score) else fit


class _Chain:
    """m pieces as arrays. Joint k is the start of piece k."""

    def __init__(self, pieces: Sequence[Piece], samples: Samples) -> None:
        self._given, self._samples, m = pieces, samples, len(pieces)
        # The number of each piece's first point, and of the one after the last piece's.
        self._first = np.cumsum([pieces[0].first, *(piece.size for piece in pieces)]).tolist()
        self._closed = samples.closed and pieces[0].start == pieces[-1].end
        rows = [(p.start.real, p.start.imag, p.bend, p.skew) for p in pieces]
        if not self._closed:
            rows.append((pieces[-1].end.real, pieces[-1].end.imag, 0.0, 0.0))
        self._x = np.array(rows).ravel()
        self._unknowns = (_PER_PIECE * np.arange(m)[:, None] + np.arange(6)) % len(self._x)
        self._joints = range(0 if self._closed else 1, m)
        self._smooth = np.array([k for k in self._joints if not pieces[k].corner], dtype=np.int64)
        self._has_splines = any(piece.kind == Kind.SPLINE for piece in pieces)
        self._free = self._free_unknowns()
        self._heaviest = float(samples.weight.max())
        self._kink_weight = _KINK_WEIGHT * sum(piece.chord for piece in pieces) * self._heaviest
        self._update()

    def _free_unknowns(self) -> Bools:
        free = np.zeros((len(self._x) // _PER_PIECE, _PER_PIECE), dtype=bool)
        kind = np.array([piece.kind for piece in self._given])
        free[:, [_Y, _Z]] = True
        free[: len(kind), _BEND], free[: len(kind), _SKEW] = kind >= Kind.ARC, kind == Kind.SPLINE
        if not self._samples.closed:  # the ends of the whole curve stay
            free[0, [_Y, _Z]] = self._given[0].start != self._samples.points[0]
            free[-1, [_Y, _Z]] = self._given[-1].end != self._samples.points[-1]
        return free.ravel()

    def _update(self) -> None:
        """Shape each piece 7 times: as it is, and with each of its unknowns changed a little."""
        own = self._x[self._unknowns]  # (m, 6)
        self._chord = np.hypot(own[:, _END_Y] - own[:, _Y], own[:, _END_Z] - own[:, _Z])
        shift = np.maximum(_DIFFERENCE * self._chord, _LEAST_SHIFT * self._samples.noise)
        nudge = np.repeat(shift[:, None], 6, axis=1)
        nudge[:, [_BEND, _SKEW]] = _DIFFERENCE
        self._nudge = (own + nudge) - own  # as round-off leaves it
        y, z, self._bend, self._skew, end_y, end_z = np.moveaxis(
            own + _NUDGED[:, None] * self._nudge, 2, 0
        )  # each (7, m)
        self._start, self._end = y + 1j * z, end_y + 1j * end_z
        direction = (self._end - self._start) * np.exp(1j * np.arctan(self._skew))
        direction /= np.abs(direction)
        turn = np.exp(1j * self._bend)
        self._leaving, self._arriving = direction / turn, direction * turn

    def point_equations(self) -> tuple[Floats, _Equations]:
        """The points' distances, and their weighted equations."""
        piece, numbers = self._owners()
        start, end, bend = self._start[:, piece], self._end[:, piece], self._bend[:, piece]
        skew = self._skew[:, piece] if self._has_splines else None
        distance = distances(self._samples.points[numbers], start, end, bend, skew)  # (7, points)
        weight = self._samples.weight[numbers]
        slope = ((distance[1:] - distance[0]) * weight).T / self._nudge[piece]
        return distance[0], _Equations(weight * distance[0], self._unknowns[piece], slope)

    def kink_equations(self) -> _Equations:
        """Each smooth joint's kink in radians, which depends on the pieces before and after it."""
        after, before = self._smooth, self._smooth - 1
        leaving, arriving = self._leaving[:, after], self._arriving[:, before]
        slopes = [
            -np.angle(arriving[1:] / arriving[0]).T / self._nudge[before],
            np.angle(leaving[1:] / leaving[0]).T / self._nudge[after],
        ]
        unknowns = np.hstack([self._unknowns[before], self._unknowns[after]])
        return _Equations(np.angle(leaving[0] / arriving[0]), unknowns, np.hstack(slopes))

    def kink_misfit(self, kinks: _Equations) -> float:
        """Roughly what it would cost to remove the kinks: the offsets that they make, squared."""
        lever = np.maximum(self._chord[self._smooth], self._chord[self._smooth - 1])
        offset = kinks.value * lever * self._heaviest
        return float(offset @ offset)

    def is_tangent(self, kinks: _Equations) -> bool:
        return self.kink_misfit(kinks) < _SETTLED**2

    def step(
        self, at_points: _Equations, kinks: _Equations, caution: float
    ) -> tuple[Floats, float]:
        """The change of the unknowns, and the misfit that it promises.

        It is damped, since points hardly fix how far along the curve a smooth joint lies.
        """
        stiff = _Equations(
            self._kink_weight * kinks.value, kinks.unknown, self._kink_weight * kinks.slope
        )
        value = np.concatenate([at_points.value, stiff.value])
        jacobian = _matrix([at_points, stiff], self._free)
        normal, gradient = jacobian.T @ jacobian, jacobian.T @ value

        scale = np.full(len(self._x), np.inf)  # of each unknown: a step that is not small for it
        np.minimum.at(scale, self._unknowns, _LARGEST_STEP / _DIFFERENCE * self._nudge)
        damping = np.where(self._free, caution / scale**2, 1.0) + _ROUND_OFF * normal.diagonal()
        for _ in range(_DAMPING_ROUNDS):
            step = -_solved(normal, damping, gradient)
            excess = self._excess(step)
            if excess.max() <= 1:
                break
            damping[self._unknowns[excess > 1]] *= _FIRMER * excess[excess > 1, None]
        left = value + jacobian @ step
        return step / max(excess.max(), 1), float(left @ left)

    def _excess(self, step: Floats) -> Floats:
        """(m,): the change of each piece's chord, bend or skew, over the largest allowed."""
        own = step[self._unknowns]
        chord = np.hypot(own[:, _END_Y] - own[:, _Y], own[:, _END_Z] - own[:, _Z]) / self._chord
        return np.maximum(chord, np.abs(own[:, [_BEND, _SKEW]]).max(axis=1)) / _LARGEST_STEP

    def move(self, step: Floats) -> None:
        """Take the step, and hand over the points that each joint has passed."""
        self._x = self._x + step
        self._update()
        first, count = self._first, len(self._samples)

        def ahead(number: int, k: int) -> float:
            """Positive for a point beyond the line that halves the angle at joint k."""
            onward = self._leaving[0, k] + self._arriving[0, k - 1]
            arm = self._samples.points[number % count] - self._start[0, k]
            return float(arm.real * onward.real + arm.imag * onward.imag)

        for k in self._joints:
            lowest = first[k - 1] if k else first[-2] - count
            while first[k] > lowest and ahead(first[k] - 1, k) > 0:
                first[k] -= 1
            while first[k] < first[k + 1] and ahead(first[k], k) < 0:
                first[k] += 1
            if k == 0:
                first[-1] = first[0] + count

    def fit(self, distance: Floats, score: float) -> ChainFit:
        """The chain as it stands, given the points' distances and the score that follows from them.

        Both grow for the points that only lie along the continuation of their piece, as in a cusp.
        """
        piece, numbers = self._owners()
        start, end, bend = self._start[0, piece], self._end[0, piece], self._bend[0, piece]
        beyond = overruns(self._samples.points[numbers], start, end, bend)
        # A window's free ends are no true ends: the chain goes on beyond them.
        start_free, *_, end_free = self._free[_Y::_PER_PIECE]
        if start_free and not self._closed:
            beyond[(piece == 0) & (beyond < 0)] = 0
        if end_free and not self._closed:
            beyond[(piece == len(self._chord) - 1) & (beyond > 0)] = 0
        score += float(np.sum((self._samples.weight[numbers] * beyond) ** 2))
        distance = np.copysign(np.hypot(distance, beyond), distance)
        return ChainFit(self._pieces(), distance, score + self._fault_price())

    def _owners(self) -> tuple[Ints, Ints]:
        """The piece of each of the chain's points, and its number among the samples."""
        piece = np.repeat(np.arange(len(self._chord)), np.diff(self._first))
        return piece, self._samples.numbers(self._first[0], len(piece))

    def _fault_price(self) -> float:
        """The price of pieces that are out of shape or too short, and of joints far from points."""
        if np.abs(self._bend[0]).max() > MOST_BEND or np.abs(self._skew[0]).max() > MOST_SKEW:
            return math.inf
        noise = self._samples.noise
        first = np.array(self._first[:-1])[self._joints]
        before, after = self._samples.points.take([first - 1, first], mode="wrap")
        joint = self._start[0, self._joints]
        detour = np.abs(joint - before) + np.abs(after - joint)
        astray = detour > _LONGEST_DETOUR * (np.abs(after - before) + noise)
        return _FAULT_PRICE * float(astray.sum() + (self._chord < noise).sum())

    def _pieces(self) -> list[Piece]:
        shapes = (shape[0].tolist() for shape in (self._start, self._end, self._bend, self._skew))
        rows = zip(self._given, pairwise(self._first), *shapes, strict=True)
        return [
            Piece(
                start,
                end,
                bend,
                skew,
                was.kind,
                was.corner,
                first % len(self._samples),
                stop - first,
            )
            for was, (first, stop), start, end, bend, skew in rows
        ]


def _matrix(blocks: Sequence[_Equations], free: Bools) -> Any:
    """The Jacobian of all the equations, with zeros for the unknowns that are not free."""
    widths = np.concatenate([np.full(*block.unknown.shape) for block in blocks])
    row = np.repeat(np.arange(len(widths)), widths)
    column = np.concatenate([block.unknown.ravel() for block in blocks])
    entry = np.concatenate([block.slope.ravel() for block in blocks]) * free[column]
    height, width = len(widths), len(free)
    if height * width <= _DENSE_ENTRIES:
        return np.bincount(row * width + column, entry, height * width).reshape(height, width)
    from scipy.sparse import csr_array

    return csr_array((entry, (row, column)), shape=(height, width))


def _solved(matrix: Any, diagonal: Floats, right: Floats) -> Floats:
    """x with (matrix + diagonal) x = right, for a dense or a sparse matrix."""
    if isinstance(matrix, np.ndarray):
        return np.linalg.solve(matrix + np.diag(diagonal), right).astype(float)
    from scipy.sparse import dia_array
    from scipy.sparse.linalg import spsolve

    return spsolve((matrix + dia_array(([diagonal], [0]), shape=matrix.shape)).tocsc(), right)
