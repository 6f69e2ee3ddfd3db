"""The flat faces that `--part` chooses from: their numbers, their list and their picture."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np
import shapely

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.meshing.cad import CadModel
from fesection.readers import space
from fesection.readers.cad.faces import ModelFace, has_splines, outlines, triple
from fesection.readers.drawing.choice import AmbiguousSection, OfferedPart

_LISTED = 60  # faces in a message
_SPACING = 0.04  # between faces in the picture, over the longest one
_GRID = 1e-5  # to which a face's points are rounded so that its edges meet, over its size


class FaceOffer:
    """A model's flat faces, numbered from 1 by area, largest first."""

    def __init__(self, model: CadModel, faces: Sequence[ModelFace]) -> None:
        self._model = model
        self._flat = [face for face in faces if face.flat]
        self._areas: dict[ModelFace, float] = {}

    def __len__(self) -> int:
        return len(self._flat)

    def areas(self) -> dict[ModelFace, float]:
        """Each face's area, in the order of their numbers. Splines are slow, so it is done once."""
        if not self._areas:
            found = {face: _area(self._model, face) for face in self._flat}

            def rank(face: ModelFace) -> list[float]:
                """Rounded, so that round-off has no say among faces of one size."""
                return [float(f"{x:.6g}") for x in (-found[face], *face.points.min(axis=0))]

            self._areas = {face: found[face] for face in sorted(found, key=rank)}
        return self._areas

    def chosen(self, numbers: Sequence[int]) -> list[ModelFace]:
        """The faces with these numbers."""
        faces = list(self.areas())
        return [faces[number - 1] for number in dict.fromkeys(numbers)]

    def flags(self, faces: Sequence[ModelFace]) -> str:
        """How to choose these faces, such as "--part 3 (area 800)"."""
        # They are found by their bounding boxes, since sewing makes new faces of those on offer.
        boxes = np.array([_box(face) for face in self.areas()])
        numbers = sorted({int(np.abs(boxes - _box(f)).sum(axis=1).argmin()) + 1 for f in faces})
        area = sum(self.areas()[face] for face in self.chosen(numbers))
        return " ".join(f"--part {number}" for number in numbers) + f" (area {area:.6g})"

    def error(self, cause: str, unit: str | None) -> InputError:
        """The refusal that follows `cause` with the faces, and carries their picture."""
        if not self._flat:
            return InputError(f"{cause} The model has no flat face.")
        listed = dict(islice(self.areas().items(), _LISTED))
        lines = [f"{cause} Choose a face with --part N.", "Flat faces:"]
        lines += [
            f"  {number}: area {area:.5g}, from {triple(face.points.min(axis=0))} to "
            f"{triple(face.points.max(axis=0))}, normal {triple(face.normals[0])}"
            for number, (face, area) in enumerate(listed.items(), 1)
        ]
        if len(self) > _LISTED:
            lines.append(f"  and {len(self) - _LISTED} smaller ones")
        return AmbiguousSection("\n".join(lines), _laid_out(listed), unit=unit)


def _laid_out(areas: dict[ModelFace, float]) -> list[OfferedPart]:
    """The faces in their true shapes, in rows, since no one view of a body shows them all."""
    shapes = [_flattened(face) for face in areas]
    row_length = max(shape.bounds[2] for shape in shapes)
    spacing = _SPACING * row_length
    parts = []
    left = top = row_height = 0.0
    for number, (shape, area) in enumerate(zip(shapes, areas.values(), strict=True), 1):
        _, _, width, height = shape.bounds
        if left + width > row_length:
            left, top, row_height = 0.0, top - row_height - spacing, 0.0
        corner = np.array([left, top - height])
        outline, *holes = (shapely.get_coordinates(r) + corner for r in shapely.get_rings(shape))
        parts.append(OfferedPart(number, (), area, outline, tuple(holes)))
        left, row_height = left + width + spacing, max(row_height, height)
    return parts


def _box(face: ModelFace) -> Floats:
    """The least and then the greatest coordinates, shape (6,)."""
    return np.concatenate([face.points.min(axis=0), face.points.max(axis=0)])


def _area(model: CadModel, face: ModelFace) -> float:
    """The kernel's figure, or ours where that is missing or rough."""
    area = model.area(face.tag)
    if (area is None or has_splines(model, face)) and (plane := space.plane(face.points)):
        with suppress(InputError):  # a bad face is listed all the same
            return sum(part.area for part in outlines(model, [face], plane[0]))
    return area or 0.0


def _flattened(face: ModelFace) -> Any:
    """The face as a polygon that lies lengthwise, with the corner of its box at the origin."""
    view = np.linalg.svd(face.normals[:1])[2][1:]  # (2, 3): two directions in the face
    hull = shapely.convex_hull(shapely.multipoints(face.points @ view.T))
    sides = np.diff(shapely.get_coordinates(shapely.oriented_envelope(hull)), axis=0)
    longest = max(sides, key=np.linalg.norm)
    size = float(np.linalg.norm(longest))
    cos, sin = longest / size
    view = np.array([[cos, sin], [-sin, cos]]) @ view
    corner = (face.points @ view.T).min(axis=0)
    edges = [shapely.LineString(edge @ view.T - corner) for edge in face.edges]
    shape = shapely.build_area(shapely.union_all(edges, grid_size=_GRID * size))
    if shape.geom_type == "Polygon" and not shape.is_empty:
        return shape
    return shapely.box(0, 0, *np.ptp(face.points @ view.T, axis=0))  # its edges do not close
