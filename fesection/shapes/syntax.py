"""Sections written as text: `A100`, `A100:wear=10`, `IPE 300`, `rectangle:b=100,h=50`."""

import re

from fesection.errors import InputError, suggest
from fesection.geometry import Geometry
from fesection.shapes.catalogue import SHAPES, is_share, wear_from_share
from fesection.shapes.profiles import FAMILIES, designation, profile
from fesection.shapes.rails import CRANE_RAILS, RAILS
from fesection.shapes.rails.named import altered_rail, is_like_a_rail, rail_name, unknown_rail


def proper_name(text: str) -> str | None:
    """The shape, rail or steel profile that `text` spells, in any letter case and spacing."""
    word = re.sub(r"[\s_-]+", "_", text.strip().lower())
    if word in SHAPES:
        return word
    # Rails come first: U50 is one, though U50x25 is a channel.
    return rail_name(text) or (text.strip() if designation(text) else None)


def is_name(text: str) -> bool:
    """Whether `text` asks for a built-in section, be its dimensions right or wrong.

    Args:
        text: What a user gave as a SECTION.

    Returns:
        True for a shape, a rail or a steel profile; False for anything else, such as a path.

    Example:
        >>> import fesection as fs
        >>> fs.shapes.is_name("circle:d=-1"), fs.shapes.is_name("circle.dxf")
        (True, False)
    """
    head, _, tail = text.partition(":")
    return proper_name(head) is not None and not tail.startswith(("/", "\\"))


def parse(text: str) -> tuple[str, dict[str, float]]:
    """The proper name and the dimensions that `text` gives.

    Args:
        text: A name, then perhaps a colon and `dimension=number` pairs parted by commas.

    Returns:
        The name as the catalogue spells it, and the dimensions. Only `build` checks their values.
        A crane rail's wear in per cent comes back as a length.

    Raises:
        InputError: The name is unknown, or a pair is malformed or repeated.

    Example:
        >>> import fesection as fs
        >>> fs.shapes.parse("Rectangle: b=100, h=50")
        ('rectangle', {'b': 100.0, 'h': 50.0})
    """
    head, _, tail = text.partition(":")
    name = proper_name(head)
    if name is None and is_like_a_rail(head):
        raise unknown_rail(head.strip())
    if name is None:
        near = suggest(head.strip(), [*SHAPES, *RAILS, *FAMILIES.values()])
        raise InputError(
            f"There is no section named {head.strip()!r}.{near} "
            "`fesection shapes` lists the built-in ones."
        )
    dimensions: dict[str, float] = {}
    share = None
    for item in filter(None, map(str.strip, tail.split(","))):
        key, equals, value = (part.strip() for part in item.partition("="))
        key = key.lower()
        if not equals:
            hint = " Write decimals with a point." if item.isdigit() and dimensions else ""
            raise InputError(f"{name}: {item!r} is not of the form name=number.{hint}")
        if key in dimensions:
            raise InputError(f"{name}: {key} is given twice.")
        if key == "wear" and is_share(value):
            share, dimensions[key] = value, 0.0  # until h3, which may follow, is known
            continue
        try:
            dimensions[key] = float(value)
        except ValueError:
            raise InputError(f"{name}: {key} must be a plain number, not {value!r}.") from None
    if share:
        try:
            h3 = (CRANE_RAILS.get(name, {}) | dimensions).get("h3")
            dimensions["wear"] = wear_from_share(share, h3)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return name, dimensions


def build(text: str) -> Geometry:
    """The section that a name, or a shape with its dimensions, describes.

    Args:
        text: Such as "A100:wear=10", "IPE 300" or "rectangle:b=100,h=50".

    Returns:
        A Geometry. Named rails and steel profiles are in mm; a shape has no unit.

    Raises:
        InputError: The name is unknown, or a dimension is missing or impossible.

    Example:
        >>> import fesection as fs
        >>> fs.shapes.build("rectangle:b=100,h=50").bounds
        (-50.0, -25.0, 50.0, 25.0)
    """
    name, dimensions = parse(text)
    if name in SHAPES:
        return SHAPES[name].build(dimensions)
    if name not in RAILS:
        if dimensions:
            raise InputError(f"{name} is a named profile and takes no dimensions.")
        return profile(name)
    if name in CRANE_RAILS and (unknown := sorted(dimensions.keys() - {"wear"})):
        raise InputError(
            f"{name} takes only wear, not {unknown[0]!r}. For other dimensions, use crane_rail."
        )
    return altered_rail(name, dimensions)
