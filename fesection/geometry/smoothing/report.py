"""How far smoothing moved an outline, in words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fesection.arrays import Floats
from fesection.errors import place
from fesection.geometry.curves.bundle import Complexes, pairs
from fesection.geometry.smoothing.pieces import Kind, Piece
from fesection.geometry.smoothing.samples import Polyline

_PROBES_PER_POINT = 4  # on the new outline, to find how far it strays between the old points
_ENOUGH_POINTS = 3  # to tell a fillet from a chamfer
_SHARP_TURN = np.radians(45)
_DIGITS = 4  # of a place, relative to the section's size: enough to find it in a picture


class Smoothed(NamedTuple):
    """A polyline, and what took its place."""

    polyline: Polyline
    pieces: list[Piece]
    distance: Floats  # of its points from the pieces
    bumps: Complexes  # the stray points that it took a bump to reach


def report(fits: Sequence[Smoothed], gap: float, size: float, unit: str | None) -> str:
    """One warning for all the polylines that were fitted."""
    if not fits:
        return f"Smoothing changed nothing: no sides look sampled from a curve, to within {gap:g}."
    suffix = f" {unit}" if unit else ""
    distance = np.concatenate([fit.distance for fit in fits])
    most, mean = np.abs(distance).max(), np.sqrt(np.mean(distance**2))
    sentences = [
        f"Smoothing moved the outline by at most {most:.2g}{suffix} at its points, and by "
        f"{mean:.2g} rms."
    ]
    farthest, where = max(map(_farthest, fits), key=lambda found: found[0])
    if farthest > most:
        sentences.append(
            "Between two points, whose side cut across a corner or a curve, it moved by "
            f"{farthest:.2g}{suffix} at {_place(where, size)}."
        )
    sentences.append(_what_was_made(fits))
    if unsure := [piece for fit in fits for piece in _barely_seen(fit.pieces)]:
        sentences.append(
            f"Too few points show the shape of {_counted(len(unsure), 'small detail')}, as at "
            f"{_place(unsure[0].at(0), size)}: do not rely on a peak stress there."
        )
    if bumps := [point for fit in fits for point in fit.bumps]:
        sentences.append(
            f"The outline has a bump to reach the stray point at {_place(bumps[0], size)}, which "
            "changes the stress there: remove the point, or give a larger gap."
        )
    return " ".join(sentences)


def _what_was_made(fits: Sequence[Smoothed]) -> str:
    sides = sum(len(fit.polyline.drawn) for fit in fits)
    kinds = Counter(piece.kind for fit in fits for piece in fit.pieces)
    *others, last = (_counted(kinds[kind], kind.name.lower()) for kind in Kind if kinds[kind])
    made = f"{', '.join(others)} and {last}" if others else last
    # The start of an open chain is a vertex that stayed, and no finding of the fit.
    joints = (piece for fit in fits for piece in fit.pieces[0 if fit.polyline.closed else 1 :])
    corners = sum(piece.corner for piece in joints)
    found = f", and found {_counted(corners, 'corner')}" if corners else ""
    return f"It replaced {_counted(sides, 'side')} by {made}{found}."


def _barely_seen(pieces: list[Piece]) -> Iterator[Piece]:
    """The pieces with few points at which the outline turns sharply."""
    for piece, after in zip(pieces, pieces[1:] + pieces[:1], strict=True):
        sharp = piece.corner or after.corner or 2 * abs(piece.bend) > _SHARP_TURN
        if piece.size < _ENOUGH_POINTS and sharp:
            yield piece


def _place(point: complex, size: float) -> str:
    return place(np.round([point.real, point.imag], _DIGITS - int(np.ceil(np.log10(size)))))


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _farthest(fit: Smoothed) -> tuple[float, complex]:
    """The new outline's greatest distance from the old one, and its place."""
    import shapely

    probes: Complexes = np.concatenate(
        [p.at(np.linspace(-1, 1, _PROBES_PER_POINT * (p.size + 1) + 1)) for p in fit.pieces]
    )
    line = fit.polyline
    ends = np.stack([line.points, np.roll(line.points, -1)], axis=1)[: len(line.drawn)]
    tree = shapely.STRtree(shapely.linestrings(pairs(ends)))
    points = shapely.points(pairs(probes))
    _, distance = tree.query_nearest(points, return_distance=True, all_matches=False)
    return float(distance.max()), complex(probes[distance.argmax()])
