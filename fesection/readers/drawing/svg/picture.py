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
from fesection.units import length_factor

_WHOLE_PAGE = 0.99  # the share of the page that a background covers
_WIDE_STROKE = 0.05  # a stroke wider than this share of the section's size may be meant as a wall
# On a page of real size, so may one that passes both of these: a share of that size, and mm.
_THINNEST_WALL, _WIDEST_PEN = 0.01, 1.1


def read(path: Path, options: Options) -> Geometry:
    sheet, document = Sheet(), SvgDocument(path)
    sheet.layers_divide = document.has_own_layers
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
            if document.is_at_90_dpi and sheet.unit:
                sheet.warn(
                    "Inkscape before 0.92 drew 90 units to the inch, and today's 96 were read. "
                    f"--scale {96 / 90:.7g} gives the lengths as they were drawn."
                )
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
        paint.warn_of_open_fills(shapes, sheet)
        _warn_of_wide_stroke(shapes, sheet)
        sheet.strokes = [stroke for shape in shapes for stroke in paint.strokes(shape)]
    return section_of(sheet, options)


def _visible(shapes: list[PaintedShape], sheet: Sheet) -> list[PaintedShape]:
    """The shapes that have a fill or a stroke; or all, in a file of bare geometry."""
    visible = [shape for shape in shapes if shape.fill or shape.stroke]
    if not visible:
        return shapes
    if len(visible) < len(shapes):
        sheet.ignored["shape with neither fill nor stroke"] += len(shapes) - len(visible)
    return visible


def _without_background(
    shapes: list[PaintedShape], page: Ruler, sheet: Sheet
) -> list[PaintedShape]:
    """Less the rectangles that programs lay under a picture."""
    for k, shape in enumerate(shapes):
        if not _is_background(shape, shapes[k + 1 :], page, sheet):
            return shapes[k:]
        sheet.ignored["page background"] += 1
    return []


def _is_background(
    shape: PaintedShape, above: list[PaintedShape], page: Ruler, sheet: Sheet
) -> bool:
    """Whether the lowest shape is only the paper. One that may be is kept, with a warning."""
    outline, *others = shape.rings
    if others or not shape.fill or outline.area < _WHOLE_PAGE * outline.polygon.envelope.area:
        return False
    fills_page = outline.area >= _WHOLE_PAGE * page.width * page.height
    if shape.is_blank:
        inked = (other for other in above if "ink" in (other.fill, other.stroke))
        return fills_page or any(outline.polygon.contains_properly(s.lines) for s in inked)
    if not fills_page or shape.stroke:
        return False
    # A coloured rectangle may well be a plate, on a page that was fitted to it.
    lines = {other.stroke for other in above if not other.fill}
    if "white" in lines:  # the dark screen of a CAD program
        return True
    if lines:
        sheet.warn(
            "A filled rectangle covers the page, and was read as material. If it is the "
            "background, delete it."
        )
    return False


def _warn_of_wide_stroke(shapes: list[PaintedShape], sheet: Sheet) -> None:
    size = max((ring.size for shape in shapes for ring in shape.rings), default=0.0)
    widest_line = _WIDE_STROKE * size
    if sheet.unit:
        pen = _WIDEST_PEN * length_factor("mm", sheet.unit)
        widest_line = min(widest_line, max(pen, _THINNEST_WALL * size))
    width = max((shape.stroke_width for shape in shapes), default=0.0)
    if width > widest_line:
        sheet.warn(
            f"Strokes are up to {width:.3g} wide, and only their midlines were read. If they are "
            "the walls, convert the strokes to paths."
        )
