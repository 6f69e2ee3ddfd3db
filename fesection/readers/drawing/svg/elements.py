"""Walking the elements: from groups, references and viewports to the shapes that show.

Each element gives its shapes in its parent's coordinates, so clipping and transforms are applied
on the way back up the tree.
"""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from urllib.parse import unquote
from xml.etree.ElementTree import Element

import numpy as np

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.geometry import Line, Loop
from fesection.geometry.curves.extent import bounds
from fesection.readers import limits
from fesection.readers.drawing.sheet import DASHED, Sheet
from fesection.readers.drawing.svg import coordinates, shapes
from fesection.readers.drawing.svg.coordinates import Rectangle, Ruler, quoted
from fesection.readers.drawing.svg.cuts import clipped
from fesection.readers.drawing.svg.document import DEPTH, SvgDocument, reference, tag_of
from fesection.readers.drawing.svg.paint import PaintedShape
from fesection.readers.drawing.svg.style import Cascade, Style, is_dashed, is_transparent, paint

_GROUPS = {"g", "a", "switch", "svg", "symbol"}
# These show only where something refers to them, or never.
_DEFINITIONS = {"defs", "symbol", "clipPath", "mask", "marker", "pattern", "filter", "style"}
_DEFINITIONS |= {"linearGradient", "radialGradient", "font", "color-profile", "view", "cursor"}
_DEFINITIONS |= {"title", "desc", "metadata", ""}
_CALLED = {"flowRoot": "text", "foreignObject": "text"}
_LANGUAGE = "en"


@dataclass(frozen=True)
class _Surroundings:
    """What an element passes down to those in it."""

    style: Style
    ruler: Ruler
    layer: str = "0"
    hidden: bool = False  # by `display` or `opacity`, which nothing further in can undo
    clipping: bool = False  # the shapes are those of a clipping path
    depth: int = 0


@contextmanager
def errors_placed_at(element: Element) -> Iterator[None]:
    """Make a sentence, which names the element, of the clause that an error holds."""
    try:
        yield
    except InputError as error:
        if str(error).endswith("."):  # a whole sentence: a limit's, or an inner element's
            raise
        name = f" {quoted(element.attrib['id'])}" if "id" in element.attrib else ""
        raise InputError(f"In the <{tag_of(element)}>{name}, {error}.") from error


class ShapeFinder:
    """Finds the shapes on the wanted layers, or on all, and counts the rest on the sheet."""

    def __init__(self, document: SvgDocument, sheet: Sheet, layers: Sequence[str]) -> None:
        self.document, self.sheet = document, sheet
        self.cascade = Cascade(document.root, sheet.warn)
        self.wanted = {name.casefold() for name in layers}
        self.work = 0  # curves and elements met so far
        self.windows: dict[tuple[Element, Ruler], list[PaintedShape]] = {}

    def shapes(self, ruler: Ruler) -> list[PaintedShape]:
        """All the shapes, in painting order and in the user units of the page."""
        return self._visit(self.document.root, _Surroundings({}, ruler))

    def _visit(
        self, element: Element, outer: _Surroundings, used_by: Style | None = None
    ) -> list[PaintedShape]:
        tag = tag_of(element)
        if tag in _DEFINITIONS and not (tag == "symbol" and used_by is not None):
            return []
        self._count(1)
        limits.check_count(outer.depth, DEPTH, "groups and references inside one another")
        with errors_placed_at(element):
            here = self._entered(element, outer)
            if tag in shapes.SHAPES:
                found = self._shape(element, here)
            elif tag == "use":
                found = self._used(element, here)
            elif tag in ("svg", "symbol") and element is not self.document.root:
                found = self._in_viewport(element, here, used_by or {})
            elif tag in _GROUPS:
                found = self._children(element, here)
            elif here.clipping:
                self.sheet.warn(f"A <{tag}> in a clipping path was not read.")
                return []
            else:
                self.sheet.ignored[_CALLED.get(tag, tag)] += 1
                return []
            return self._placed(found, tag, here) if found else []

    def _count(self, more: int) -> None:
        self.work += more
        # Twice the limit: each curve may be an element of its own.
        limits.check_count(self.work / 2, limits.CURVES, "curves in the picture")

    def _entered(self, element: Element, outer: _Surroundings) -> _Surroundings:
        style = self.cascade.style(element, outer.style)
        switched_off = style.get("display") == "none" and tag_of(element) != "symbol"
        faded = is_transparent(style, "opacity") and not outer.clipping
        hidden = outer.hidden or switched_off or faded or not self._conditions_hold(element)
        layer = self.document.layers.get(element)
        if layer and layer.casefold() in self.wanted:  # to name a layer overrides its state
            hidden = False
            if tag_of(element) == "g":
                style.pop("visibility", None)
                style.pop("stroke-dasharray", None)
        ruler = _with_font_size(outer.ruler, style.get("font-size"))
        depth = outer.depth + 1
        return _Surroundings(style, ruler, layer or outer.layer, hidden, outer.clipping, depth)

    def _conditions_hold(self, element: Element) -> bool:
        if element.get("requiredExtensions") is not None:
            return False
        if (languages := element.get("systemLanguage")) is None:
            return True
        self.sheet.warn("The picture depends on the viewer's language. English was assumed.")
        return any(name.strip().partition("-")[0] == _LANGUAGE for name in languages.split(","))

    def _children(self, group: Element, here: _Surroundings) -> list[PaintedShape]:
        children = [child for child in group if tag_of(child) not in _DEFINITIONS]
        if tag_of(group) == "switch":  # it shows the first child that it can
            shown = list(filter(self._conditions_hold, children))[:1]
            if passed_over := len(children) - len(shown):
                self.sheet.ignored["other branch of a switch"] += passed_over
            children = shown
        return [shape for child in children for shape in self._visit(child, here)]

    def _used(self, use: Element, here: _Surroundings) -> list[PaintedShape]:
        target = self.document.target_of(use)
        if target is not None:
            return self._visit(target, here, used_by=here.style)
        if not here.hidden:
            self.sheet.warn(
                f"A <use> refers to {quoted(reference(use))}, which is not in the file, so it "
                "was not read."
            )
        return []

    def _in_viewport(
        self, element: Element, here: _Surroundings, used_by: Style
    ) -> list[PaintedShape]:
        """The content of an inner <svg> or a <symbol>. A <use> may set its width and height."""
        style = {**here.style, **{k: used_by[k] for k in ("width", "height") if k in used_by}}
        x, y, width, height = (
            shapes.length(style, name, along, here.ruler)
            for name, along in (("x", "x"), ("y", "y"), ("width", "x"), ("height", "y"))
        )
        viewport = Rectangle(
            x or 0.0,
            y or 0.0,
            here.ruler.width if width is None else width,
            here.ruler.height if height is None else height,
        )
        is_known = not math.isnan(viewport.width + viewport.height)
        if box := coordinates.view_box(style.get("viewBox")):
            if not is_known:
                raise InputError("the viewBox is to fill the page, which has no size")
            matrix = coordinates.fitted(box, viewport, style.get("preserveAspectRatio"))
        else:
            matrix = coordinates.translation(viewport.x, viewport.y)
        if "refX" in style or "refY" in style:
            self.sheet.warn("The refX and refY of a symbol were not applied: check its place.")

        inside = box or viewport
        ruler = replace(here.ruler, width=inside.width, height=inside.height)
        hidden = here.hidden or viewport.width <= 0 or viewport.height <= 0
        found = self._children(element, replace(here, ruler=ruler, hidden=hidden))
        found = self._transformed(found, matrix)
        if not (found and is_known) or style.get("overflow") in ("visible", "auto"):
            return found
        window = [PaintedShape((shapes.rectangle(viewport),))]
        name = f"The edge of an inner <{tag_of(element)}>"
        if box or width is not None or height is not None:
            return clipped(found, window, name, self.sheet)
        # With no size of its own, it was hardly meant to cut anything.
        if not all(window[0].polygon.covers(shape.lines) for shape in found):
            self.sheet.warn(f"{name} may hide part of a shape in a viewer. All of it was read.")
        return found

    def _shape(self, element: Element, here: _Surroundings) -> list[PaintedShape]:
        tag, style = tag_of(element), here.style
        hidden = here.hidden or style.get("visibility", "visible") != "visible"
        if here.clipping:
            paths = [] if hidden or tag == "line" else self._subpaths(tag, here, close=True)
            even_odd = style.get("clip-rule") == "evenodd"
            return [PaintedShape(tuple(paths), even_odd=even_odd)] if paths else []

        self.sheet.layers[here.layer] += 1
        if self.wanted and here.layer.casefold() not in self.wanted:
            return []
        if hidden:
            self.sheet.ignored["hidden shape"] += 1
            return []
        fill = None if tag == "line" else paint(style, "fill")
        if not fill and is_dashed(style):
            self.sheet.ignored[DASHED] += 1
            return []
        width = _stroke_width(here) if paint(style, "stroke") else 0.0
        stroke = paint(style, "stroke") if width else None
        if style.get("vector-effect") == "non-scaling-stroke":  # its width is in screen pixels
            width = 0.0
        # A fill closes what it paints. With a stroke too, the path may be one line of many.
        paths = self._subpaths(tag, here, close=bool(fill) and not stroke)
        if not paths:
            self.sheet.ignored[f"<{tag}> that draws nothing"] += 1
            return []
        if any("url" in style.get(f"marker{end}", "") for end in ("", "-start", "-mid", "-end")):
            self.sheet.ignored["shape's markers (such as arrowheads)"] += 1
        for child in element:  # such as animations
            if tag_of(child) not in _DEFINITIONS:
                self.sheet.ignored[tag_of(child)] += 1
        even_odd = style.get("fill-rule") == "evenodd"
        return [PaintedShape(tuple(paths), here.layer, fill, even_odd, stroke, width)]

    def _subpaths(self, tag: str, here: _Surroundings, close: bool) -> list[Loop]:
        paths, empty_arcs = shapes.subpaths(tag, here.style, here.ruler)
        self._count(sum(map(len, paths)))
        if empty_arcs:
            self.sheet.ignored["arc that ends where it starts, and so draws nothing"] += empty_arcs
        return [
            (*path, Line(path[-1].end, path[0].start))
            if close and path[-1].end != path[0].start
            else path
            for path in paths
        ]

    def _placed(
        self, found: list[PaintedShape], tag: str, here: _Surroundings
    ) -> list[PaintedShape]:
        """An element's shapes, clipped and moved into its parent's coordinates."""
        matrix = _own_transform(found, here)
        if tag == "use":
            x, y = (shapes.length(here.style, name, name, here.ruler) or 0.0 for name in "xy")
            matrix = matrix @ coordinates.translation(x, y)
        if any(here.style.get(name, "none") != "none" for name in ("mask", "mask-image")):
            self.sheet.warn("Masks were ignored: whole shapes were read.")
        return self._transformed(self._clipped(found, here), matrix)

    def _transformed(self, found: list[PaintedShape], matrix: Floats) -> list[PaintedShape]:
        if found and np.linalg.det(matrix) == 0:
            self.sheet.ignored["shape that is scaled to nothing"] += len(found)
            return []
        return found if (matrix == np.eye(3)).all() else [s.transformed(matrix) for s in found]

    def _clipped(self, found: list[PaintedShape], here: _Surroundings) -> list[PaintedShape]:
        value = here.style.get("clip-path", "none")
        if value == "none" or not found:
            return found
        match = re.fullmatch(r"""url\(\s*["']?#([^"')]*?)["']?\s*\)""", value)
        path = self.document.by_id.get(unquote(match[1])) if match else None
        if path is None or tag_of(path) != "clipPath":
            self.sheet.warn(
                f"The clipping path {quoted(value)} was not applied: whole shapes were read."
            )
            return found

        limits.check_count(here.depth, DEPTH, "groups and references inside one another")
        style = self.cascade.style(path, self.cascade.inherited_in_place(path))
        inside = _Surroundings(style, here.ruler, clipping=True, depth=here.depth + 1)
        if (path, here.ruler) not in self.windows:
            self.windows[path, here.ruler] = self._children(path, inside)
        matrix = coordinates.transform(style.get("transform", ""), here.ruler)
        if style.get("clipPathUnits") == "objectBoundingBox":
            box = _box_round(found)
            matrix = matrix @ coordinates.affine(box.width, 0, 0, box.height, box.x, box.y)
        window = self._transformed(self.windows[path, here.ruler], matrix)
        found = self._clipped(found, inside)  # a clipping path may have one of its own
        return clipped(found, window, "A clipping path", self.sheet)


def _own_transform(found: list[PaintedShape], here: _Surroundings) -> Floats:
    """An element's `transform`, about its `transform-origin`."""
    style, ruler, box = here.style, here.ruler, Rectangle(0, 0, 0, 0)
    if "transform" not in style:
        return np.eye(3)
    if style.get("transform-box", "view-box") != "view-box":
        box = _box_round(found)
        ruler = replace(ruler, width=box.width, height=box.height)
    x, y = coordinates.origin(style.get("transform-origin", "0 0"), ruler)
    return coordinates.about(coordinates.transform(style["transform"], ruler), box.x + x, box.y + y)


def _box_round(found: list[PaintedShape]) -> Rectangle:
    left, top, right, bottom = bounds(c for s in found for ring in s.rings for c in ring.loop)
    return Rectangle(left, top, right - left, bottom - top)


def _with_font_size(ruler: Ruler, size: str | None) -> Ruler:
    if size is None:
        return ruler
    parent = ruler.font_size
    try:  # a percentage is of the parent's font size
        font_size = Ruler(parent, parent, parent).length(size, "x")
    except InputError:  # such as "medium", which matters only to a length in em
        font_size = math.nan
    return replace(ruler, font_size=font_size)


def _stroke_width(here: _Surroundings) -> float:
    try:
        return max(here.ruler.length(here.style.get("stroke-width", "1"), "both"), 0.0)
    except InputError:  # the curves do not depend on it
        return 1.0
