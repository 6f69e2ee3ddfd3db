"""A drawing's layers, parts and ignored entities, as messages list them."""

import math

import numpy as np

from fesection.errors import place
from fesection.readers.drawing.nest import DrawnPart
from fesection.readers.drawing.sheet import Sheet
from fesection.readers.options import Options

_LISTED = 20


def counted(sheet: Sheet) -> str:
    return "; ".join(f"{count} × {what}" for what, count in sheet.ignored.most_common())


def layers(sheet: Sheet) -> str:
    names = [f"{name!r} ({count})" for name, count in sheet.layers.most_common(3 * _LISTED)]
    return f"\nLayers, with their number of entities: {', '.join(names)}" if names else ""


def unread(sheet: Sheet, options: Options) -> list[str]:
    """A warning of the layers that the user's choice leaves out, if there are any."""
    chosen = {name.casefold() for name in options.mapped or options.layers}
    names = [repr(name) for name, _ in sheet.layers.most_common() if name.casefold() not in chosen]
    if not chosen or not names:
        return []
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    why = "have no material" if options.mapped else "were not chosen"
    return [f"Ignored layers that {why}: {', '.join(names[:_LISTED])}{more}."]


def inventory(sheet: Sheet) -> str:
    return layers(sheet) + (f"\nIgnored: {counted(sheet)}" if sheet.ignored else "")


def listing(parts: list[DrawnPart]) -> str:
    lines = ["Parts:"]
    for number, part in enumerate(parts[:_LISTED], 1):
        low, high = part.outline.points.min(axis=0), part.outline.points.max(axis=0)
        width, height = high - low
        y, z = np.round((low + high) / 2, 4 - math.floor(math.log10(part.outline.size))) + 0.0
        lines.append(
            f"  {number}: {width:.4g} × {height:.4g} at {place((y, z))}, area {part.area:.5g}, "
            f"holes {len(part.holes)}, {'hatch on ' if part.outline.hatched else ''}"
            f"layer {', '.join(sorted(part.outline.layers))}"
        )
    if len(parts) > _LISTED:
        lines.append(f"  and {len(parts) - _LISTED} smaller ones")
    return "\n".join(lines)
