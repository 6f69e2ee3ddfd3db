"""From an SVG file to a section: the outlines of what the picture shows."""

from pathlib import Path

import numpy as np

from fesection.errors import InputError
from fesection.geometry import Geometry
from fesection.readers.drawing import Sheet, section_of
from fesection.readers.drawing.svg import cuts, paint
from fesection.readers.drawing.svg.coordinates import Ruler, affine
from fesection.readers.drawing.svg.document import SvgDocument
from fesection.readers.drawing.svg.elements import ShapeFinder, errors_placed_at
from fesection.readers.drawing.svg.page import page_of
from fesection.readers.drawing.svg.paint import PaintedShape
from fesection.readers.options import Options

_WHOLE_PAGE = 0.99  # the share of the page that a background covers
_WIDE_STROKE = 0.05  # a stroke wider than this share of the section's size may be meant as a wall


def read(path: Path, options: Options) -> Geometry:
    sheet, document = Sheet(), SvgDocument(path)
    if document.links_style_sheet:
        sheet.warn("Some of the picture's styling was not applied: a style sheet in another file.")
    # Transforms may overflow. The coordinates that result are refused before they are used.
    with np.errstate(all="ignore"):
        try:
            finder = ShapeFinder(document, sheet, options.layers)
            root = finder.cascade.style(document.root, {})
            with errors_placed_at(document.root):
                # CSS sizes a picture for a web page. The attributes say how large it was drawn.
                page = page_of(root | document.root.attrib, sheet)
            shapes = _without_background(
                _visible(finder.shapes(page.ruler), sheet), page.ruler, sheet
            )
        except RecursionError as error:
            raise InputError("The picture's styles are nested too deeply to be read.") from error
        # z points up, so the picture's y changes sign.
        to_section = affine(page.scale[0], 0, 0, -page.scale[1], 0, 0)
        shapes = cuts.erased([shape.transformed(to_section) for shape in shapes], sheet)
        paint.warn_of_filled_holes(shapes, sheet)
        paint.warn_of_cancelled_overlaps(shapes, sheet)
        _warn_of_wide_stroke(shapes, sheet)
        sheet.strokes = [stroke for shape in shapes for stroke in paint.strokes(shape)]
    return section_of(sheet, options)


def _visible(shapes: list[PaintedShape], sheet: Sheet) -> list[PaintedShape]:
    """The shapes that have a fill or a stroke; or all, in a file of bare geometry."""
    visible = [shape for shape in shapes if shape.fill or shape.stroke_width]
    if not visible:
        return shapes
    if len(visible) < len(shapes):
        sheet.ignored["shape with neither fill nor stroke"] += len(shapes) - len(visible)
    return visible


def _without_background(
    shapes: list[PaintedShape], page: Ruler, sheet: Sheet
) -> list[PaintedShape]:
    """Less the white rectangles that programs lay under a picture."""
    for k, shape in enumerate(shapes):
        is_blank = shape.fill == "white" and not shape.stroke_width and len(shape.rings) == 1
        outline = shape.rings[0]
        if not (
            is_blank
            and outline.area >= _WHOLE_PAGE * page.width * page.height
            and outline.area >= _WHOLE_PAGE * outline.polygon.envelope.area
        ):
            return shapes[k:]
        sheet.ignored["page background"] += 1
    return []


def _warn_of_wide_stroke(shapes: list[PaintedShape], sheet: Sheet) -> None:
    size = max((ring.size for shape in shapes for ring in shape.rings), default=0.0)
    width = max((shape.stroke_width for shape in shapes), default=0.0)
    if width > _WIDE_STROKE * size:
        sheet.warn(
            f"Strokes are up to {width:.3g} wide, and only their midlines were read. If they are "
            "the walls, convert the strokes to paths."
        )
