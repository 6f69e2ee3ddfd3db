"""Polygons as well-known text, or as shapely objects."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from fesection import geometry
from fesection.errors import InputError
from fesection.geometry import Geometry, Region
from fesection.geometry.curves.corners import loop_through
from fesection.readers import limits, space
from fesection.readers.options import Options
from fesection.readers.text import read_text


def read(path: Path, options: Options) -> Geometry:
    """The section in a .wkt file."""
    return from_object(read_text(path), options)


def from_object(source: Any, options: Options) -> Geometry:
    """The section that well-known text or a shapely geometry describes."""
    polygons = _polygons(_parsed(source) if isinstance(source, str) else source)
    if not polygons:
        raise InputError("The geometry is empty.")
    points = shapely.get_coordinates(polygons, include_z=True)
    limits.check_count(len(points), limits.CURVES, "points")
    solid = bool(shapely.has_z(polygons).all())
    flat = space.plane(points if solid else np.column_stack([points[:, :2], np.zeros(len(points))]))
    if flat is None:
        raise InputError("The polygons do not lie in one plane.")
    view, notes = flat
    regions = []
    for polygon in polygons:
        rings = [shapely.get_coordinates(r, include_z=solid) for r in shapely.get_rings(polygon)]
        outline, *holes = (
            loop_through(p @ view.T if solid else p, "a ring", options.snap) for p in rings
        )
        regions.append(Region(outline, tuple(holes)))
    section = geometry.healed(regions, snap=options.snap)
    return replace(section, warnings=(*notes, *section.warnings))


def _parsed(text: str) -> Any:
    # GEOS recurses into collections, and would overflow its stack.
    limits.check_count(text.upper().count("COLLECTION"), limits.BLOCK_DEPTH, "collections")
    limits.check_count(text.count(","), limits.CURVES, "points")
    try:
        with np.errstate(all="ignore"):
            return shapely.from_wkt(re.sub(r"(?i)^SRID=\d+;", "", text.strip()))
    except (shapely.errors.ShapelyError, NotImplementedError, ValueError) as error:
        raise InputError(f"This is not the well-known text of a polygon: {error}") from error


def _polygons(shape: Any) -> list[Any]:
    """The polygons of a shape, out of any collections."""
    if not isinstance(shape, shapely.Geometry):
        raise InputError(f"A {type(shape).__name__} is not a shapely polygon.")
    if shape.geom_type in ("MultiPolygon", "GeometryCollection"):
        return [polygon for part in shape.geoms for polygon in _polygons(part)]
    if shape.geom_type != "Polygon":
        raise InputError(
            f"A section is a Polygon or MultiPolygon; a {shape.geom_type} has no area."
        )
    return [] if shape.is_empty else [shape]
