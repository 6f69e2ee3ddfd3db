"""A member's response to one moving load, at any x and for any position, by interpolation.

The load acts at fixed offsets from its position: a wheel at one, a patch between two. These and
the member's nodes cut the member into pieces. While no offset crosses a node the pieces keep their
order, and within one piece the response is a smooth function of two numbers: the position, and the
fraction of the way along the piece. So a Chebyshev series in both converges fast, though shear
jumps under the wheel. The solver is used as it is, for a few positions in each interval.

Warping and bedding give layers that decay from the ends of a piece. Both directions are therefore
cut into panels, which shrink towards the ends as far as the last terms of the series ask.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy import sparse

from fesection.arrays import Bools, Floats, Ints
from fesection.beam.moving.travel import NUDGE
from fesection.beam.results.columns import columns_of, scales
from fesection.beam.results.solved import SolvedCase
from fesection.beam.solve.grid import interval, nearest
from fesection.errors import InputError

# The most that a series' tail, its last two terms, may be as a share of a column's largest value.
TOLERANCE = 1e-3
# Measured against direct solutions, the error is below this share of the tail.
ERROR_PER_TAIL = 0.1
# The rule is chosen at one trial position, this share of the way through the longest interval.
# Other positions give pieces that are longer still, so its tail must be this many times smaller.
_TRIAL_AT, _TRIAL_MARGIN = 0.1, 4
# A finer rule that does not shrink the tail by this factor is only following noise.
_WORTHWHILE = 2
# Positions this share of the length apart are one crossing; a nudge still tells its two sides.
_SAME_CROSSING = NUDGE / 10
# An end panel this many times the finest is as good, and round-off then cannot add a level.
_NEARLY_FINEST = 1.01
# The panels at the ends begin as a quarter of a piece, and shrink by this from one level to the
# next, down to 1e-5 of it.
_FIRST_END_PANEL, _GRADING, _LEVELS = 0.25, 3.0, 12
# Finer rules that are tried if the whole table shows that one trial position asked for too little.
_RETRIES = 2
MAX_VALUES = 40_000_000  # 320 MB
MAX_POSITIONS = 5_000
# A block of the table that is this far below the largest is taken as zero, far from the load.
_NEGLIGIBLE = 1e-7
_CHUNK = 20_000  # points that are evaluated at once


class _Rule(NamedTuple):
    """The number of terms in each series, and how finely the panels are graded."""

    terms: int
    level: int


# More terms cost fewer solutions than more panels do, until the layers get thin.
_RULES = (_Rule(9, 0), _Rule(12, 0), *(_Rule(8, k) for k in range(2, _LEVELS + 1)))
# On bedding the response waves as it decays, which takes more terms in the long middle panels.
_WAVE_RULES = (_Rule(12, 0), *(_Rule(11, k) for k in range(2, _LEVELS + 1)))

# Solves the member with the load at each of some positions, which lie close together.
Solve = Callable[[Floats], Iterable[SolvedCase]]


class _Terms(NamedTuple):
    """How to interpolate at some points: those that are not negligible, and their weights."""

    rows: Ints
    block: Ints  # (rows,)
    weights: Floats  # (rows, terms²)


@dataclass(frozen=True, eq=False)
class Passage:
    """The series of one load's response. That is zero for positions outside `edges`."""

    nodes: Floats  # the member's, without those under the load
    offsets: Floats  # from the load's position to where it acts, begins or ends
    edges: Floats  # of the panels of position
    breaks: Floats  # of the panels within a piece, as fractions
    # (blocks, terms², columns), by the panel of position, the piece, and the panel within that.
    series: Floats
    live: Bools  # (blocks,): those that are not negligible
    reaction_series: Floats  # (panels of position, terms, supports · 7)
    tail: float  # the largest of the last terms; see `TOLERANCE`

    @property
    def terms(self) -> int:
        return self.reaction_series.shape[1]

    @property
    def finest(self) -> float:
        """The length of the shortest panel of the longest element: a few decay lengths."""
        return float(self.breaks[1] * np.diff(self.nodes).max())

    def columns(self, x: Floats, left: Bools, position: Floats) -> Floats:
        """The rows (n, columns) at n places, each with its own position."""
        found = np.zeros((len(x), self.series.shape[2]))
        flat, size = self.series.reshape(-1, self.series.shape[2]), self.terms**2
        for first in range(0, len(x), _CHUNK):
            part = slice(first, first + _CHUNK)
            rows, block, weights = self._terms(x[part], left[part], position[part])
            indices = (size * block[:, None] + np.arange(size)).ravel()
            starts = size * np.arange(len(rows) + 1)
            matrix = sparse.csr_array((weights.ravel(), indices, starts), (len(rows), len(flat)))
            found[first + rows] = matrix @ flat
        return found

    def column(self, x: Floats, left: Bools, position: Floats, column: Ints) -> Floats:
        """As `columns`, but only one column (n,) for each place."""
        found = np.zeros(len(x))
        for first in range(0, len(x), _CHUNK):
            part = slice(first, first + _CHUNK)
            rows, block, weights = self._terms(x[part], left[part], position[part])
            series = self.series[block, :, column[part][rows]]
            found[first + rows] = np.einsum("nt,nt->n", weights, series)
        return found

    def reaction(self, position: Floats, column: Ints) -> Floats:
        """One of the reactions' columns for each position; the two arrays broadcast."""
        panel, basis = _basis(self.edges, position, self.terms)
        inside = (position >= self.edges[0]) & (position <= self.edges[-1])
        return inside * np.einsum("...t,...t->...", basis, self.reaction_series[panel, :, column])

    def _terms(self, x: Floats, left: Bools, position: Floats) -> _Terms:
        rows = np.flatnonzero((position >= self.edges[0]) & (position <= self.edges[-1]))
        x, left, position = x[rows], left[rows], position[rows]
        piece, fraction = self._piece(x, left, position)
        pieces, panels = len(self.nodes) + len(self.offsets) - 1, len(self.breaks) - 1
        block = (interval(self.edges, position) * pieces + piece) * panels
        block += interval(self.breaks, fraction)
        live = self.live[block]
        _, in_position = _basis(self.edges, position[live], self.terms)
        _, in_x = _basis(self.breaks, fraction[live], self.terms)
        weights = (in_position[:, :, None] * in_x[:, None, :]).reshape(-1, self.terms**2)
        return _Terms(rows[live], block[live], weights)

    def _piece(self, x: Floats, left: Bools, position: Floats) -> tuple[Ints, Floats]:
        """The piece that holds each x, and the fraction of the way along it."""
        left = (left & (x > 0)) | (x >= self.nodes[-1])
        element = interval(self.nodes, x, left)
        loads = position[:, None] + self.offsets  # (n, offsets)
        passed = np.where(left[:, None], loads < x[:, None], loads <= x[:, None])
        start = np.maximum(self.nodes[element], np.where(passed, loads, -np.inf).max(axis=1))
        end = np.minimum(self.nodes[element + 1], np.where(passed, np.inf, loads).min(axis=1))
        return element + passed.sum(axis=1), (x - start) / (end - start)


def _basis(edges: Floats, at: Floats, terms: int) -> tuple[Ints, Floats]:
    """The panel that holds each of `at`, and its Chebyshev polynomials (..., terms) there."""
    panel = interval(edges, at)
    local = 2 * (at - edges[panel]) / (edges[panel + 1] - edges[panel]) - 1
    return panel, chebyshev.chebvander(local.clip(-1, 1), terms - 1)


def tabulate(
    nodes: Floats,
    offsets: Floats,
    travel: tuple[float, float],
    solve: Solve,
    unloaded: SolvedCase | None = None,
) -> Passage:
    """The passage of a load over the member's `nodes`, for at least the positions of `travel`.

    If the solutions hold more than that load, `unloaded` is the rest, and is taken off them.
    """
    table = _Tabulation(nodes, offsets, solve, unloaded)
    crossings = _crossings(nodes, offsets, travel)
    before = np.inf
    for rule in table.promising_rules(crossings)[: 1 + _RETRIES]:
        passage = table.passage(crossings, travel, rule)
        if passage.tail <= TOLERANCE or passage.tail > before / _WORTHWHILE:
            break
        before = passage.tail
    return passage


def _crossings(nodes: Floats, offsets: Floats, travel: tuple[float, float]) -> Floats:
    """The rising positions at which an offset is on a node, as far as they enclose `travel`."""
    found = np.unique(nodes[:, None] - offsets)
    return _enclosing(found[np.diff(found, prepend=-np.inf) > _SAME_CROSSING * nodes[-1]], travel)


def _enclosing(edges: Floats, travel: tuple[float, float]) -> Floats:
    """The edges of those intervals that `travel` reaches into or touches."""
    first, last = interval(edges, np.array(travel), np.array([True, False]))
    return edges[first : last + 2]


def _breaks(level: int) -> Floats:
    """The ends of the panels, as fractions: one panel, two halves, and then ever finer ends."""
    if level < 2:
        return np.linspace(0, 1, level + 2)
    near = _FIRST_END_PANEL / _GRADING ** np.arange(level - 1)[::-1]
    return np.concatenate([[0], near, 1 - near[::-1], [1]])


def _to_series(points: Floats) -> Floats:
    """The matrix from the values at these points of (−1, 1) to the terms of their series."""
    return np.linalg.inv(chebyshev.chebvander(points, len(points) - 1)).astype(float)


def _between(edges: Floats, points: Floats) -> Floats:
    """The `points` of (−1, 1) in each interval of `edges`, as (intervals, points)."""
    share = (points + 1) / 2
    return np.outer(edges[:-1], 1 - share) + np.outer(edges[1:], share)


@dataclass(frozen=True, eq=False)
class _Tabulation:
    nodes: Floats
    offsets: Floats
    solve: Solve
    unloaded: SolvedCase | None

    def promising_rules(self, crossings: Floats) -> tuple[_Rule, ...]:
        """The rules, from the first that is fine enough for one trial position onwards."""
        k = np.diff(crossings).argmax()
        position = (1 - _TRIAL_AT) * crossings[k] + _TRIAL_AT * crossings[k + 1]
        (solved,) = self.solve(np.array([position]))
        rules, tails = _WAVE_RULES if solved.statics.beddings else _RULES, []
        for rule in rules:
            series = self._series_along_x(solved, position, rule)
            size = scales(solved.statics, abs(series).sum(axis=1))
            tails.append((abs(series[:, -2:]) / size).max())
            if tails[-1] <= TOLERANCE / _TRIAL_MARGIN:
                return rules[len(tails) - 1 :]
        # What no rule resolves is noise, on which a finer one would be wasted.
        return rules[np.argmax(np.array(tails) <= _WORTHWHILE * min(tails)) :]

    def passage(self, crossings: Floats, travel: tuple[float, float], rule: _Rule) -> Passage:
        breaks = _breaks(rule.level)
        edges = _enclosing(self._graded(crossings, breaks[1] * np.diff(self.nodes).max()), travel)
        _check_size((len(edges) - 1) * rule.terms, MAX_POSITIONS, "solutions")
        # These points avoid the ends, for a wheel exactly on a node belongs to neither interval.
        points = chebyshev.chebpts1(rule.terms)
        to_series = _to_series(points)
        blocks, reactions, largest = [], [], []
        for positions in _between(edges, points):
            cases = list(self.solve(positions))
            along_x = np.array(  # (positions, pieces · panels, terms, columns)
                [self._series_along_x(*at, rule) for at in zip(cases, positions, strict=True)]
            )
            _check_size(along_x.size * (len(edges) - 1), MAX_VALUES, "numbers")
            blocks.append(np.tensordot(to_series, along_x, 1).swapaxes(0, 1))
            reactions.append(to_series @ [self._reactions(solved) for solved in cases])
            largest.append(abs(along_x).sum(axis=2).max(axis=(0, 1)))
        table = np.concatenate(blocks)  # (blocks, terms in position, terms in x, columns)
        size = scales(cases[0].statics, np.array(largest))
        tail = max((abs(last) / size).max() for last in (table[:, -2:], table[:, :, -2:]))
        table = table.reshape(len(table), rule.terms**2, -1)
        live = (np.maximum(table.max(axis=1), -table.min(axis=1)) > _NEGLIGIBLE * size).any(axis=1)
        return Passage(
            self.nodes, self.offsets, edges, breaks, table, live, np.array(reactions), float(tail)
        )

    def _graded(self, crossings: Floats, finest: float) -> Floats:
        """Each interval of positions, cut until its end panels are no longer than `finest`."""
        edges = [crossings]
        for start, length in zip(crossings, np.diff(crossings), strict=False):
            level = next(
                k for k in range(_LEVELS + 2) if _breaks(k)[1] * length <= _NEARLY_FINEST * finest
            )
            edges.append(start + length * _breaks(level)[1:-1])
        return np.sort(np.concatenate(edges))

    def _series_along_x(self, solved: SolvedCase, position: float, rule: _Rule) -> Floats:
        """The series (pieces · panels, terms, columns) with the load at one position."""
        loads = np.clip(position + self.offsets, 0, self.nodes[-1])
        # These points include the ends, so that no layer is too thin to be seen.
        points = chebyshev.chebpts2(rule.terms)
        fractions = _between(_breaks(rule.level), points).ravel()
        # The solution's own nodes are where its values jump, to the last digit.
        cuts = np.sort(np.append(self.nodes, solved.grid.nodes[nearest(solved.grid.nodes, loads)]))
        x = _between(cuts, 2 * fractions - 1).clip(cuts[:-1, None], cuts[1:, None]).ravel()
        left = np.tile(fractions > 0.5, len(cuts) - 1)  # so that both ends are seen from within
        rows = columns_of(solved, x, left)
        if self.unloaded:
            rows -= columns_of(self.unloaded, x, left)
        return _to_series(points) @ rows.reshape(-1, rule.terms, rows.shape[1])

    def _reactions(self, solved: SolvedCase) -> Floats:
        return (solved.reactions() - (self.unloaded.reactions() if self.unloaded else 0.0)).ravel()


def _check_size(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(
            f"The train passes too many supports and loads: its table would take {count:,} "
            f"{things}, and the limit is {limit:,}. Limit its travel with from and to."
        )
