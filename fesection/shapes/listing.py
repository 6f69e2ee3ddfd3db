"""What is built in, as the plain data that `fesection shapes` shows."""

from collections.abc import Mapping
from typing import Any

from fesection.shapes.catalogue import SHAPES, Dimension
from fesection.shapes.profiles import FAMILIES, members, profile_dimensions
from fesection.shapes.rails import CRANE_RAILS, OLD_NAMES, RAILS
from fesection.shapes.rails.named import SIZES, shape_of
from fesection.shapes.syntax import parse


def overview() -> dict[str, Any]:
    shapes = [entry(name) for name in sorted(SHAPES)]
    return {
        "shapes": shapes,
        "rails": list(RAILS),
        "old_names": OLD_NAMES,
        "families": list(FAMILIES),
    }


def entry(text: str) -> dict[str, Any]:
    """A family's profiles; or the dimensions of a shape, a rail or a profile, with an example."""
    if (family := text.strip().upper()) in FAMILIES:
        return {"name": family, "profiles": members(family)}
    name = parse(text.partition(":")[0])[0]
    if name in SHAPES:
        shape = SHAPES[name]
        rows = [_row(d, d.default, d.required) for d in shape.dimensions]
        return {
            "name": name,
            "summary": shape.summary,
            "dimensions": rows,
            "example": shape.example,
        }
    if name in RAILS:
        also = f", also {OLD_NAMES[name]}" if name in OLD_NAMES else ""
        railway = f"Flat-bottom railway rail of EN 13674{also}."
        summary = "Crane rail of DIN 536." if name in CRANE_RAILS else railway
        return _named(name, summary, shape_of(name), SIZES[name] | {"wear": 0.0}, f"{name}:wear=5")
    name, kind, sizes = profile_dimensions(name)
    return _named(name, f"Steel profile, drawn as the shape {kind}.", kind, sizes, name)


def _named(
    name: str, summary: str, kind: str, sizes: Mapping[str, float], example: str
) -> dict[str, Any]:
    rows = [_row(d, sizes[d.name], False) for d in SHAPES[kind].dimensions if d.name in sizes]
    return {"name": name, "summary": summary, "unit": "mm", "dimensions": rows, "example": example}


def _row(dimension: Dimension, value: float | None, required: bool) -> dict[str, Any]:
    """`value` is a shape's default, or a named section's own size."""
    name, meaning = dimension.name, dimension.meaning
    return {"name": name, "meaning": meaning, "required": required, "value": value}
