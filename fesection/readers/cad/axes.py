"""The directions in which a body might run as a member, and how its faces lie to each.

A face whose normals are all square to the axis is a *side*. Any other is a *cross face*: an end,
the wall of a hole, the shoulder of a notch, or a slope. The section can change only at levels
that a cross face reaches. A *level* is a point's coordinate along the axis.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from fesection.arrays import Bools, Floats
from fesection.readers import space
from fesection.readers.cad.faces import ModelFace

SLENDER = 3.0  # a body this many times as long as it is wide has a clear long axis
_PARALLEL = 1e-5  # radians; files round their directions, but no taper is as slight as this
_SAME_LEVEL = 1e-5  # over the body's width
_DIRECTIONS = 6  # of edges that are tried; the axis is among the commonest


@dataclass(frozen=True, eq=False)
class BodyAlong:
    """A body, seen along one axis.

    Attributes:
        faces: All its faces.
        axis: A unit vector, shape (3,).
        view: The directions of the section's y and z as rows, shape (2, 3).
        said: What the user should be told of that plane.
        sides: Whether each face is a side, shape (faces,).
        low: The lowest level of each face, shape (faces,).
        high: The highest level of each face.
        width: The long side of the smallest rectangle round the body, seen along the axis.
    """

    faces: Sequence[ModelFace]
    axis: Floats
    view: Floats
    said: tuple[str, ...]
    sides: Bools
    low: Floats
    high: Floats
    width: float

    @classmethod
    def of(cls, faces: Sequence[ModelFace], direction: Floats) -> "BodyAlong":
        axis = direction * np.sign(direction[np.abs(direction).argmax()])
        across = np.linalg.svd(axis[None])[2][1:]
        view, said = space.plane(np.vstack([np.zeros(3), across])) or (across, ())
        sides = [len(f.normals) > 0 and np.abs(f.normals @ axis).max() <= _PARALLEL for f in faces]
        points = np.vstack([face.points for face in faces])
        ends = (points @ axis).min(), (points @ axis).max()
        # The points of a surface may lie beyond the face that is trimmed out of it.
        levels = [(np.vstack([f.points, f.surface]) @ axis).clip(*ends) for f in faces]
        low, high = np.array([(own.min(), own.max()) for own in levels]).T
        box = shapely.oriented_envelope(shapely.linestrings((points - points[0]) @ view.T))
        steps = np.diff(shapely.get_coordinates(box), axis=0)
        width = float(np.linalg.norm(steps, axis=1).max(initial=0))
        return cls(faces, axis, view, said, np.array(sides), low, high, width)

    @property
    def start(self) -> float:
        return float(self.low.min())

    @property
    def end(self) -> float:
        return float(self.high.max())

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def slack(self) -> float:
        """Levels that differ by less are the same."""
        return _SAME_LEVEL * self.width

    def square_at(self, level: float) -> Bools:
        """Which faces are flat and lie wholly at this level."""
        flat = np.array([face.flat for face in self.faces])
        return flat & ~self.sides & (np.maximum(self.high - level, level - self.low) <= self.slack)

    def faces_at(self, level: float) -> list[ModelFace]:
        return [self.faces[i] for i in np.flatnonzero(self.square_at(level)).tolist()]

    @property
    def features(self) -> Bools:
        """Which faces are cross faces other than square ends."""
        return ~(self.sides | self.square_at(self.start) | self.square_at(self.end))

    @property
    def is_prism(self) -> bool:
        """Whether it has only sides and two square ends."""
        ends = self.square_at(self.start).any() and self.square_at(self.end).any()
        return bool(ends and self.length > self.slack and not self.features.any())


def possible_axes(faces: Sequence[ModelFace]) -> list[BodyAlong]:
    """The body along the commonest directions of its straight edges, and across its widest face."""
    chords = np.array([e[-1] - e[0] for face in faces for e in face.edges if _is_straight(e)])
    directions = _commonest(chords) if len(chords) else []
    if flat := [face for face in faces if face.flat]:  # the end of a very thin slice
        directions.append(max(flat, key=lambda f: f.points.var(axis=0).sum()).normals[0])
    distinct: list[Floats] = []
    for direction in directions:
        if all(np.linalg.norm(np.cross(direction, known)) > _PARALLEL for known in distinct):
            distinct.append(direction)
    return [BodyAlong.of(faces, direction) for direction in distinct]


def _is_straight(points: Floats) -> bool:
    offsets = points - points[0]
    squared_length = offsets[-1] @ offsets[-1]
    return bool(np.abs(np.cross(offsets, offsets[-1])).max() < _PARALLEL * squared_length)


def _commonest(chords: Floats) -> list[Floats]:
    """The directions in which chords, of shape (n, 3), have the greatest total length."""
    lengths = np.linalg.norm(chords, axis=1)
    order = np.argsort(-lengths)  # so that the longest, and most precise, stands for its group
    units = chords[order] / lengths[order, None]
    # The outer product is the same for both senses of a direction.
    keys = (units[:, :, None] * units[:, None, :]).reshape(-1, 9).round(4) + 0.0
    _, first, group = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    totals = np.bincount(group.ravel(), lengths[order])
    return list(units[first[np.argsort(-totals)[:_DIRECTIONS]]])
