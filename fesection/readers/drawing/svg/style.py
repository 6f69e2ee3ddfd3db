"""The CSS cascade: which value each property has on each element.

From the weakest to the strongest, a value comes from the parent, an attribute, a style sheet and
the `style` attribute. `!important` lifts one over all that lack it. Among the rules of style
sheets, wherever in the file they stand, the more specific wins, and then the later.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2
from tinycss2.color4 import parse_color

from fesection.readers import limits
from fesection.readers.drawing.svg.coordinates import NUMBER, quoted

Style = Mapping[str, str]  # an element's attributes, with its properties laid over them

_MOST_RULES = 10_000
_INHERITED = {"fill", "fill-opacity", "fill-rule", "clip-rule", "color", "visibility"}
_INHERITED |= {"stroke", "stroke-opacity", "stroke-width", "stroke-dasharray"}
_INHERITED |= {"marker", "marker-start", "marker-mid", "marker-end"}
_PROPERTIES = _INHERITED | {"display", "opacity", "overflow", "clip-path", "mask", "mask-image"}
_PROPERTIES |= {"transform", "transform-origin", "transform-box", "font-size", "vector-effect"}
_PROPERTIES |= {"x", "y", "width", "height", "cx", "cy", "r", "rx", "ry", "d"}
_NOT_APPLIED = {"translate", "rotate", "scale", "offset-path", "zoom", "all"}
_KEYWORDS = {
    "fill-rule": ("nonzero", "evenodd"),
    "clip-rule": ("nonzero", "evenodd"),
    "visibility": ("visible", "hidden", "collapse"),
}
_ANY_PROPERTY_TAKES = ("inherit", "initial", "unset", "revert")
_CASELESS = {*_KEYWORDS, "display", "overflow", "transform-box", "fill", "stroke", "color"}
_DRAWS_NOTHING = {"font-face", "charset", "namespace", "page", "keyframes"}  # among the @ rules
_WHITE = 250.5 / 255  # a colour is the paper's if red, green and blue are all above this


class Declaration(NamedTuple):
    name: str
    value: str
    important: bool = False


class Cascade:
    """A picture's style sheets, matched to its elements. `warn` hears of CSS that is left out."""

    def __init__(self, root: Element, warn: Callable[[str], None]) -> None:
        self._warn, self._matcher, self._rules = warn, cssselect2.Matcher(), 0
        wrapped = cssselect2.ElementWrapper.from_xml_root(root).iter_subtree()
        self._wrappers = {wrapper.etree_element: wrapper for wrapper in wrapped}
        self._declared: dict[Element, dict[str, str]] = {}
        for element, wrapper in self._wrappers.items():
            is_css = wrapper.local_name == "style" and element.get("type") in (None, "", "text/css")
            if is_css and self._is_for_screens(element.get("media", "")):
                self._add_rules(tinycss2.parse_stylesheet("".join(element.itertext()), True, True))

    def style(self, element: Element, parent: Style) -> dict[str, str]:
        """An element's style. `parent` is that of its parent, or of the `use` that shows it."""
        if element not in self._declared:
            self._declared[element] = self._own_values(element)
        style = {name: value for name, value in parent.items() if name in _INHERITED}
        for name, value in self._declared[element].items():
            keyword = value.lower() if name in _PROPERTIES else ""
            if keyword == "inherit" and name in parent:
                style[name] = parent[name]
            elif keyword == "initial":
                style.pop(name, None)
            elif keyword not in _ANY_PROPERTY_TAKES:
                style[name] = value
        return style

    def inherited_in_place(self, element: Element) -> Style:
        """The style of an element's parent in the file. A clipping path inherits from there."""
        style: Style = {}
        for ancestor in self._wrappers[element].ancestors:  # from the root down
            style = self.style(ancestor.etree_element, style)
        return style

    def _own_values(self, element: Element) -> dict[str, str]:
        attributes = [(name, value) for name, value in element.items() if name not in _NOT_APPLIED]
        declarations = [Declaration(name, value.strip()) for name, value in attributes]
        for *_, pseudo_element, of_rule in self._matcher.match(self._wrappers[element]):
            declarations += [] if pseudo_element else of_rule
        declarations += _declarations(element.get("style", ""))
        values = {}
        # The sort keeps the order within each of its two groups, and a later value wins.
        for name, value, _ in sorted(declarations, key=lambda declaration: declaration.important):
            value = value.lower() if name in _CASELESS else value
            if name in _NOT_APPLIED and value != "none":
                self._left_out(f"the property {name}")
            elif name in _PROPERTIES and "var(" in value:
                self._left_out(f"the variable in {name}: {quoted(value)}")
            elif _is_valid(name, value):
                values[name] = value
            elif value:
                self._left_out(f"{name}: {quoted(value)}, which is not valid")
        return values

    def _add_rules(self, rules: list[Any]) -> None:
        for rule in rules:
            self._rules += 1
            limits.check_count(self._rules, _MOST_RULES, "rules in the picture's style sheets")
            if rule.type == "qualified-rule":
                self._add_rule(rule)
            elif rule.type == "error":
                self._left_out("a rule that is not valid")
            elif rule.lower_at_keyword == "media" and rule.content is not None:
                if self._is_for_screens(tinycss2.serialize(rule.prelude)):
                    self._add_rules(tinycss2.parse_rule_list(rule.content, True, True))
            elif rule.lower_at_keyword not in _DRAWS_NOTHING:
                self._left_out(f"the rule {quoted('@' + rule.at_keyword)}")

    def _add_rule(self, rule: Any) -> None:
        if any(token.type == "{} block" for token in rule.content):
            self._left_out("a rule inside another")
        if not (declarations := _declarations(tinycss2.serialize(rule.content))):
            return
        try:
            for selector in cssselect2.compile_selector_list(rule.prelude):
                self._matcher.add_selector(selector, declarations)
        except cssselect2.SelectorError:
            self._left_out(f"the selector {quoted(tinycss2.serialize(rule.prelude).strip())}")

    def _is_for_screens(self, media: str) -> bool:
        queries = {query.strip().removeprefix("only ") for query in media.lower().split(",")}
        if queries & {"", "all", "screen"}:
            return True
        if queries != {"print"}:
            self._left_out(f"the rules for the media {quoted(media.strip())}")
        return False

    def _left_out(self, what: str) -> None:
        self._warn(f"Some of the picture's styling was not applied: {what}.")


@lru_cache(maxsize=256)  # drawing programs repeat the same few styles on every shape
def _declarations(text: str) -> tuple[Declaration, ...]:
    return tuple(_parsed(text))


def _parsed(text: str) -> Iterator[Declaration]:
    for found in tinycss2.parse_blocks_contents(text, skip_comments=True, skip_whitespace=True):
        if found.type == "declaration" and found.lower_name in _PROPERTIES | _NOT_APPLIED:
            value = tinycss2.serialize(token for token in found.value if token.type != "comment")
            yield Declaration(found.lower_name, value.strip(), found.important)


def _is_valid(name: str, value: str) -> bool:
    """CSS passes over a value that is not valid, and the next strongest one holds.

    Lengths are not judged here: one that cannot be read is an error where it is used.
    """
    if value.lower() in _ANY_PROPERTY_TAKES:
        return True
    if name in _KEYWORDS:
        return value in _KEYWORDS[name]
    if name in ("fill", "stroke"):
        return value == "none" or value.startswith(("url(", "context-")) or bool(_colour(value))
    if name.endswith("opacity") and name in _PROPERTIES:
        return bool(re.fullmatch(f"{NUMBER}%?", value))
    return bool(value)


@lru_cache(maxsize=256)
def _colour(value: str) -> Any:
    return parse_color(value.partition("icc-color")[0])


def is_transparent(style: Style, opacity: str) -> bool:
    """Whether the named opacity is zero."""
    return float(style.get(opacity, "1").rstrip("%")) <= 0


def is_dashed(style: Style) -> bool:
    """Whether the stroke has blanks. The lengths alternate: dash, blank, dash and so on."""
    lengths = [float(word) for word in re.findall(NUMBER, style.get("stroke-dasharray", ""))]
    return any((lengths * 2)[1::2])  # a list of odd length swaps dashes and blanks as it repeats


def paint(style: Style, of: str) -> str | None:
    """How the "fill" or the "stroke" looks: "white", "ink" for any other colour, or None."""
    value = style.get(of, "black" if of == "fill" else "none")
    if value == "none" or is_transparent(style, f"{of}-opacity"):
        return None
    colour = _colour(style.get("color", "black") if value == "currentcolor" else value)
    if colour is None or isinstance(colour, str):  # a gradient or a pattern
        return "ink"
    if colour.alpha == 0:
        return None
    is_plain = colour.space in ("srgb", "hsl", "hwb")
    is_white = is_plain and all((part or 0) > _WHITE for part in colour.to("srgb").coordinates)
    return "white" if is_white else "ink"
