"""An SVG file as a tree of elements, with its references and layers."""

import re
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from fesection.errors import InputError
from fesection.readers import limits
from fesection.readers.drawing.svg.coordinates import NUMBER

DEPTH = 100  # groups and references inside one another
_SVG = "www.w3.org/2000/svg"
_INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
_XLINK_HREF = "{http://www.w3.org/1999/xlink}href"
_LIBRECAD_LAYER = "}layername"  # how the attribute's name ends, after its namespace
_OLD_INKSCAPE = re.compile(r"0\.([0-8]|9[01])")  # the versions before 0.92
_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_GZIP = b"\x1f\x8b"
_NUMBERS_PER_CURVE = 6  # as in a cubic, which takes nearly the most


def tag_of(element: Element) -> str:
    """An element's name; empty for one of another vocabulary, such as an editor's settings."""
    space, _, name = element.tag.rpartition("}")
    return name if not space or _SVG in space.lower() else ""


def reference(use: Element) -> str:
    return use.get("href", use.get(_XLINK_HREF, "")).strip()


def _parsed(content: bytes) -> Element:
    try:
        return ElementTree.fromstring(content)
    except ValueError:  # the parser knows no East Asian encodings, such as Shift JIS
        if not (declared := _ENCODING.match(content)):
            raise
        return ElementTree.fromstring(content.decode(declared[1].decode()))


class SvgDocument:
    """A parsed file whose references are known to expand to a bounded size.

    Attributes:
        root: The outermost <svg>.
        by_id: The first element with each id.
        layers: The name of each element that is a layer.
        has_own_layers: Whether those are layers that SVG editors show, and not an exporter's.
        is_at_90_dpi: Whether an old Inkscape wrote it, with no view box to fix its scale.
        links_style_sheet: Whether it names a style sheet in another file.
    """

    def __init__(self, path: Path) -> None:
        content = path.read_bytes().lstrip(b" \t\r\n")
        if content.startswith(_GZIP):
            raise InputError("This SVG file is compressed. Save it as plain SVG.")
        try:
            self.root = _parsed(content)
        except (ElementTree.ParseError, ValueError, LookupError) as error:
            raise InputError(f"This is not a readable SVG file ({error}).") from error
        if tag_of(self.root) != "svg":
            raise InputError(f"This is not an SVG file: it begins with <{self.root.tag}>.")
        self.links_style_sheet = b"<?xml-stylesheet" in content
        self.by_id = {
            e.attrib["id"]: e for e in reversed(list(self.root.iter())) if "id" in e.attrib
        }
        self._expanded_size(self.root, (), {})
        own_layers = self._layers()
        self.layers, self.has_own_layers = own_layers or self._exported_layers(), bool(own_layers)
        is_old = _OLD_INKSCAPE.match(self.root.get(f"{_INKSCAPE}version", ""))
        self.is_at_90_dpi = bool(is_old) and "viewBox" not in self.root.attrib

    def target_of(self, use: Element) -> Element | None:
        """What a <use> shows. No other file is ever opened."""
        name = reference(use)
        return self.by_id.get(unquote(name[1:])) if name.startswith("#") else None

    def _layers(self) -> dict[Element, str]:
        outermost, layers = set(self.root), {}
        for element in self.root.iter():
            name = element.get("data-layer")
            is_layer = element in outermost or element.get(f"{_INKSCAPE}groupmode") == "layer"
            if tag_of(element) == "g" and is_layer:
                name = element.get(f"{_INKSCAPE}label") or element.get("id") or name
            if name:
                layers[element] = name
        return layers

    def _exported_layers(self) -> dict[Element, str]:
        """LibreCAD's layers, and Illustrator's where it wraps them in a <switch> and a group."""
        wrapped = self.root.iterfind("{*}switch/{*}g/{*}g[@id]")
        layers = {group: group.attrib["id"] for group in wrapped}
        return layers | {
            group: name
            for group in self.root
            for attribute, name in group.items()
            if attribute.endswith(_LIBRECAD_LAYER)
        }

    def _expanded_size(
        self, element: Element, above: tuple[Element, ...], known: dict[Element, int]
    ) -> int:
        """About how many curves an element expands to, without expanding it."""
        if element in above:
            raise InputError(f"The element {element.get('id')!r} refers to itself.")
        limits.check_count(len(above), DEPTH, "groups and references inside one another")
        if element not in known:
            inner = list(element)
            if tag_of(element) == "use" and (target := self.target_of(element)) is not None:
                inner.append(target)
            numbers = len(re.findall(NUMBER, element.get("d", "") + element.get("points", "")))
            own = 1 + numbers // _NUMBERS_PER_CURVE
            within = sum(self._expanded_size(each, (*above, element), known) for each in inner)
            known[element] = own + within
            limits.check_count(known[element], limits.CURVES, "curves in the picture")
        return known[element]
