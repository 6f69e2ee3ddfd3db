"""A model's faces: a quick survey of all, and the exact outlines of the few that are used."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.meshing.cad import CadModel
from fesection.readers import space
from fesection.readers.cad import fitting
from fesection.readers.drawing import Stroke, gaps
from fesection.readers.drawing.chain import chained
from fesection.readers.drawing.choose import GAP
from fesection.readers.drawing.nest import DrawnPart, Nest
from fesection.readers.space import Span

_ALONG_CURVE = np.linspace(0, 1, 33)  # where an edge is sampled
_SAME_POINT = 1e-6  # the ends of edges are one point within this, over the face's size
# The share by which our area may differ from the kernel's integral, or from that of its mesh.
_AGREEMENT, _AGREEMENT_WITH_MESH = 1e-4, 3e-3


@dataclass(frozen=True, eq=False)
class ModelFace:
    """A face, as far as points on it show.

    Attributes:
        tag: Its number in the model.
        edges: Points along each of its edges, of shape (n, 3) each.
        surface: Points spread over it, shape (n, 3); none for a plane.
        normals: Unit normals spread over it, shape (n, 3); none if the face is faulty.
        flat: Whether it lies in a plane. It then has one normal.
    """

    tag: int
    edges: list[Floats]
    surface: Floats
    normals: Floats
    flat: bool

    @property
    def points(self) -> Floats:
        """The points of all its edges, shape (n, 3)."""
        return np.vstack(self.edges)


def surveyed(model: CadModel, tags: Sequence[int]) -> list[ModelFace]:
    """The faces with these tags, but for any that has no edges."""
    boundaries = {tag: model.boundary(tag) for tag in tags}
    sampled = {curve: model.at(curve, _ALONG_CURVE) for curve in set().union(*boundaries.values())}
    return [
        _surveyed(model, tag, [sampled[curve] for curve in curves])
        for tag, curves in boundaries.items()
        if curves
    ]


def _surveyed(model: CadModel, tag: int, edges: list[Floats]) -> ModelFace:
    space.check_coordinates(np.vstack(edges))
    # A face that the kernel cannot evaluate matters only if the section needs it.
    with suppress(Exception):  # gmsh raises nothing narrower
        surface = model.surface_points(tag)
        if plane := space.plane(np.vstack([*edges, surface])):
            return ModelFace(tag, edges, surface[:0], np.cross(*plane[0])[None], flat=True)
        return ModelFace(tag, edges, surface, model.normals(tag), flat=False)
    return ModelFace(tag, edges, np.empty((0, 3)), np.empty((0, 3)), flat=False)


def exact_curves(model: CadModel, tags: Sequence[int]) -> dict[int, list[Span]]:
    """The lines, arcs or Bézier spans of each of these curves."""
    rough = np.vstack([model.at(tag, np.linspace(0, 1, 5)) for tag in tags])
    space.check_coordinates(rough)
    # The middle extent, so that a slender section is followed closely across its thickness too.
    _, middle, largest = np.sort(np.ptp(rough, axis=0))
    size = middle if middle > _SAME_POINT * largest else largest
    return {
        tag: [Span(model.at(tag, [0, 1]))]
        if model.is_line(tag)
        else fitting.spans(partial(model.at, tag), size)
        for tag in tags
    }


def outlines(model: CadModel, faces: Sequence[ModelFace], view: Floats) -> list[DrawnPart]:
    """What flat faces cover, in the plane whose y and z are the rows of `view`, shape (2, 3).

    Raises:
        InputError: A face's edges do not close, or enclose another area than the kernel finds.
    """
    boundaries = [model.boundary(face.tag) for face in faces]
    # Fitted together, so that faces which share a curve get the same spans for it.
    spans = exact_curves(model, sorted(set().union(*boundaries)))
    parts = []
    for face, curves in zip(faces, boundaries, strict=True):
        size = float(np.ptp(face.points, axis=0).max())
        strokes = [Stroke((span.projected(view),)) for curve in curves for span in spans[curve]]
        found = chained(strokes, _SAME_POINT * size, GAP * size)
        # A single loose edge is a seam, from the outline to a hole.
        if not found.rings or gaps.openings(found.loose):
            raise InputError(f"The edges of the face at {triple(face.points[0])} do not close.")
        own = Nest(found.rings).parts()
        _check_area(model, face, sum(part.area for part in own))
        parts += own
    return parts


def _check_area(model: CadModel, face: ModelFace, area: float) -> None:
    expected = model.area(face.tag)
    if expected is None or abs(area - expected) <= _AGREEMENT * area:
        return
    # The kernel integrates along an edge by one fixed rule, which can miss by several per cent on
    # a spline of many spans.
    if has_splines(model, face) and (meshed := model.meshed_area(face.tag)):
        expected = meshed
        if abs(area - meshed) <= _AGREEMENT_WITH_MESH * area:
            return
    raise InputError(
        f"The edges of the face at {triple(face.points[0])} enclose {area:.6g}, but the CAD kernel "
        f"gives it the area {expected:.6g}, so it cannot be trusted. Repair the model, or export "
        "the section as DXF."
    )


def has_splines(model: CadModel, face: ModelFace) -> bool:
    return not all(map(model.is_conic, model.boundary(face.tag)))


def triple(values: Floats) -> str:
    """A point or a direction as messages write it."""
    return "(" + ", ".join(f"{x + 0.0:.5g}" for x in values.round(9)) + ")"
