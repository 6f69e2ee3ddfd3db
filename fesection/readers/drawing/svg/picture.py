"""SVG pictures: the outlines of what is shown. z points up, so the picture's y changes sign."""

import io
import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
import svgelements as svg

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.geometry import Arc, Bezier, Curve, Geometry, Line
from fesection.readers import limits
from fesection.readers.drawing import Sheet, Stroke, section_of
from fesection.readers.drawing.sheet import Ring
from fesection.readers.options import Options
from fesection.readers.space import check_coordinates
from fesection.units import NUMBER, length_factor

_INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
_HREFS = ("href", "{http://www.w3.org/1999/xlink}href")
_NOT_SHOWN = {"marker", "pattern", "mask", "clipPath", "metadata", "foreignObject", "script"}
_LABELS = {"text", "image"}
_DEPTH = 100  # groups and references inside one another


def read(path: Path, options: Options) -> Geometry:
    sheet = Sheet()
    try:
        root = ElementTree.fromstring(path.read_bytes().lstrip(b" \t\r\n"))
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"This is not a readable SVG file ({error}).") from error
    if _tag(root) != "svg":
        raise InputError(f"This is not an SVG file: it begins with <{_tag(root)}>.")
    _expanded_size(root, {e.attrib["id"]: e for e in root.iter() if "id" in e.attrib}, (), {})
    scale, page = _page(root, sheet)
    _prepare(root, "0", sheet, top=True)
    wanted = {name.casefold() for name in options.layers}
    try:
        picture = svg.SVG.parse(
            io.BytesIO(ElementTree.tostring(root)), reify=False, on_error="raise"
        )
        for shape in picture.elements():
            if isinstance(shape, svg.Shape):
                _take(shape, sheet, wanted, scale, page)
    except InputError:
        raise
    except Exception as error:  # svgelements lets any error of a bad attribute through
        detail = f" ({error})" if str(error) else ""
        raise InputError(f"A path or an attribute is not valid SVG{detail}.") from error
    return section_of(sheet, options)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _expanded_size(
    element: Element, ids: dict[str, Element], above: tuple[Element, ...], known: dict[Element, int]
) -> int:
    """About how many curves an element expands to, without expanding it."""
    if element in above:
        raise InputError(f"The element {element.get('id')!r} refers to itself.")
    limits.check_count(len(above), _DEPTH, "groups and references inside one another")
    if element not in known:
        inner = list(element)
        if _tag(element) == "use":
            inner += [ids[n] for key in _HREFS if (n := element.get(key, "")[1:]) in ids]
        numbers = len(re.findall(NUMBER, element.get("d", "") + element.get("points", "")))
        own = 1 + numbers // 6
        known[element] = own + sum(_expanded_size(e, ids, (*above, element), known) for e in inner)
        limits.check_count(known[element], limits.CURVES, "curves in the picture")
    return known[element]


def _page(root: Element, sheet: Sheet) -> tuple[Floats, float]:
    """The length of a user unit along x and y, and the page's area.

    The root is rewritten to leave user units alone: svgelements would go through pixels, with
    factors of only six digits.
    """
    lengths = [
        re.fullmatch(rf"\s*({NUMBER})\s*(\w*)\s*", root.get(k, "")) for k in ("width", "height")
    ]
    real = {i: m for i, m in enumerate(lengths) if m and m[2] in ("mm", "cm", "in")}
    box = [float(n) for n in re.findall(NUMBER, root.get("viewBox", ""))]
    if box and (len(box) != 4 or not all(0 < side < math.inf for side in box[2:])):
        raise InputError(f"The viewBox {root.get('viewBox')!r} is not valid.")
    scale = np.ones(2)
    if real:
        sheet.unit = unit = next(iter(real.values()))[2]
        sides = {i: float(m[1]) * length_factor(m[2], unit) for i, m in real.items()}
        if not all(0 < side < math.inf for side in sides.values()):
            raise InputError("The picture's width and height must be greater than zero.")
        if box:
            factors = [side / box[2 + i] for i, side in sides.items()]
            fit = root.get("preserveAspectRatio", "")
            scale *= factors if "none" in fit else (max if "slice" in fit else min)(factors)
        else:
            scale *= length_factor("in", unit) / 96
        if not np.allclose(scale, 1, rtol=1e-9, atol=0):
            sheet.warnings.append(
                f"By the page's size, one unit of the picture is {scale[0]:.8g} {unit}. "
                "Lengths are those on the page."
            )
    else:
        sheet.warnings.append("The page has no size in mm, cm or in, so lengths are in user units.")
    size = box[2:] or [float(m[1]) if m and m[2] in ("", "px") else 0.0 for m in lengths]
    for key in ("viewBox", "width", "height", "x", "y", "preserveAspectRatio"):
        root.attrib.pop(key, None)
    if all(size):
        root.attrib.update(width=repr(size[0]), height=repr(size[1]))
        root.set("viewBox", f"0 0 {size[0]!r} {size[1]!r}")
    return scale, float(np.prod(scale * size))


def _prepare(group: Element, layer: str, sheet: Sheet, top: bool = False) -> None:
    """Name each group's layer, and take out what svgelements would draw but a browser does not."""
    for element in list(group):
        tag = _tag(element)
        if tag in _NOT_SHOWN | _LABELS:
            group.remove(element)
            if tag in _LABELS:
                sheet.ignored[tag] += 1
            continue
        if tag == "path":
            _check_path(element)
        name = layer
        if tag == "g" and (top or element.get(f"{_INKSCAPE}groupmode") == "layer"):
            name = element.get(f"{_INKSCAPE}label") or element.get("id") or layer
            element.set("data-layer", name)
        if tag == "symbol":
            if element.get("viewBox"):
                sheet.warnings.append("The viewBox of a symbol was not applied: check its size.")
            group.remove(element)
            ElementTree.SubElement(group, element.tag.replace("symbol", "defs")).append(element)
            element.tag = element.tag.replace("symbol", "g")
        _prepare(element, name, sheet)


def _check_path(element: Element) -> None:
    """svgelements stops without a word at what it does not understand, and keeps the rest."""
    data, lexer = element.get("d", ""), svg.SVGLexicalParser()
    try:
        lexer.parse(svg.Path(), data)
        valid = not data[lexer.pos :].strip()
    except Exception:
        valid = False
    if not valid:
        near = data[max(lexer.pos - 20, 0) : lexer.pos + 10]
        raise InputError(f"The path {element.get('id', 'data')} is not valid SVG, near {near!r}.")


def _take(shape: Any, sheet: Sheet, wanted: set[str], scale: Floats, page: float) -> None:
    style = shape.values
    layer = style.get("data-layer", "0")
    sheet.layers[layer] += 1
    filled, stroked = (
        c is not None and c.value is not None and c.alpha > 0 for c in (shape.fill, shape.stroke)
    )
    if wanted and layer.casefold() not in wanted:
        return
    if style.get("visibility") in ("hidden", "collapse") or style.get("opacity") in ("0", "0.0"):
        sheet.ignored["hidden shape"] += 1
        return
    if not filled and re.search("[1-9]", style.get("stroke-dasharray", "")):
        sheet.ignored["dashed line (a centre line or hidden edge)"] += 1
        return
    clipped = "Clipping paths and masks were ignored: whole shapes were read."
    if (
        any("url" in style.get(k, "") for k in ("clip-path", "mask"))
        and clipped not in sheet.warnings
    ):
        sheet.warnings.append(clipped)

    m, flip = shape.transform, scale * (1, -1)
    matrix = flip[:, None] * np.array([[m.a, m.c], [m.b, m.d]], dtype=float)
    offset = (float(flip[0] * m.e), float(flip[1] * m.f))
    rings = [
        Ring(tuple(curve.transformed(matrix, offset) for curve in curves))
        for curves in _subpaths(shape, close=filled and not stroked)
    ]
    if not rings:
        return
    check_coordinates(np.vstack([ring.points for ring in rings]))
    white = filled and min(shape.fill.red, shape.fill.green, shape.fill.blue) > 250
    largest = max(rings, key=lambda ring: ring.area)
    backdrop = isinstance(shape, svg.Rect) and white and not stroked and not sheet.strokes
    if backdrop and largest.area >= 0.99 * page > 0:
        sheet.ignored["page background"] += 1
        return
    nonzero = style.get("fill-rule") != "evenodd"
    for ring in rings:
        adds = ring is largest or (nonzero and ring.signed_area * largest.signed_area > 0)
        sheet.strokes.append(Stroke(ring.loop, layer, painted=filled and not white and adds))


def _subpaths(shape: Any, close: bool) -> list[list[Curve]]:
    paths: list[list[Curve]] = [[]]
    for segment in shape.segments(transformed=False):
        if isinstance(segment, svg.Move):
            paths.append([])
        elif segment.start is not None:
            paths[-1] += _curves(segment)
            if isinstance(segment, svg.Close):
                paths.append([])
    paths = [curves for curves in paths if curves]
    for curves in paths:
        if close and curves[0].start != curves[-1].end:  # as filling does
            curves.append(Line(curves[-1].end, curves[0].start))
    return paths


def _curves(segment: Any) -> list[Curve]:
    names = ("start", "control", "control1", "control2", "end")
    points = tuple(
        (float(p.x), float(p.y)) for n in names if (p := getattr(segment, n, None)) is not None
    )
    if len(set(points)) == 1:
        return []
    if len(points) > 2:
        straight = set(points) == {points[0], points[-1]}
        return [Line(points[0], points[-1]) if straight else Bezier(points)]
    if not isinstance(segment, svg.Arc) or not segment.sweep or not segment.rx * segment.ry:
        return [Line(*points)]
    angle = float(segment.get_rotation())
    u = (segment.rx * math.cos(angle), segment.rx * math.sin(angle))
    v = (-segment.ry * math.sin(angle), segment.ry * math.cos(angle))
    centre = (float(segment.center.x), float(segment.center.y))
    cos, sin = np.linalg.solve(np.transpose([u, v]), np.subtract(points[0], centre))
    arc = Arc.elliptical(centre, u, v, math.atan2(sin, cos), segment.sweep)
    return [replace(arc, start=points[0], end=points[1])]
