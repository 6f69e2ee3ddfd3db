"""A drawing's layers, parts and ignored entities, as messages list them."""

import math

import numpy as np

from fesection.errors import InputError, place
from fesection.readers.drawing.choice import AmbiguousSection, OfferedPart
from fesection.readers.drawing.nest import DrawnPart
from fesection.readers.drawing.network import DrawnEdge
from fesection.readers.drawing.sheet import Sheet, traced
from fesection.readers.options import Options

_LISTED = 20  # parts, or ignored layers, that a message names
_LAYERS_TO_CHOOSE_FROM = 60
_CENTRE_DIGITS = 4  # a part's place is rounded so many digits below the first one of its size


def ignored(sheet: Sheet) -> str:
    """Such as "3 × text; 1 × duplicate"."""
    return "; ".join(f"{count} × {what}" for what, count in sheet.ignored.most_common())


def layers(sheet: Sheet) -> str:
    """A new line that lists the layers, if there are any."""
    fullest = sheet.layers.most_common(_LAYERS_TO_CHOOSE_FROM)
    names = [f"{name!r} ({count})" for name, count in fullest]
    return f"\nLayers, with their number of entities: {', '.join(names)}" if names else ""


def inventory(sheet: Sheet) -> str:
    """New lines that list the layers and what was ignored, for the end of an error."""
    return layers(sheet) + (f"\nIgnored: {ignored(sheet)}" if sheet.ignored else "")


def nothing_found(problem: str, sheet: Sheet) -> InputError:
    """The error for a drawing with no section in it, with the likely causes."""
    causes = list(dict.fromkeys(sheet.hints))[:_LISTED]
    return InputError(" ".join([problem, *causes]) + inventory(sheet))


def unread_layers(sheet: Sheet, options: Options) -> list[str]:
    """A warning of the layers that the user's choice leaves out, if there are any."""
    chosen = {name.casefold() for name in options.mapped or options.layers}
    names = [repr(name) for name, _ in sheet.layers.most_common() if name.casefold() not in chosen]
    if not chosen or not names:
        return []
    more = f" and {len(names) - _LISTED} more" if len(names) > _LISTED else ""
    why = "have no material" if options.mapped else "were not chosen"
    return [f"Ignored layers that {why}: {', '.join(names[:_LISTED])}{more}."]


def choice(
    message: str, parts: list[DrawnPart], loose: list[DrawnEdge], unit: str | None
) -> AmbiguousSection:
    """The error that follows `message` with the numbered parts, and carries their picture."""
    offered = [
        OfferedPart(
            number,
            tuple(sorted(part.outline.layers)),
            part.area,
            part.outline.points,
            tuple(hole.points for hole in part.holes),
        )
        for number, part in enumerate(parts, 1)
    ]
    lines = [traced([edge.curve]) for edge in loose]
    return AmbiguousSection(f"{message}\n{_listing(parts)}", offered, lines, unit)


def _listing(parts: list[DrawnPart]) -> str:
    lines = ["Parts:"]
    for number, part in enumerate(parts[:_LISTED], 1):
        outline = part.outline
        low, high = outline.points.min(axis=0), outline.points.max(axis=0)
        width, height = high - low
        centre = np.round((low + high) / 2, _CENTRE_DIGITS - math.floor(math.log10(outline.size)))
        lines.append(
            f"  {number}: {width:.4g} × {height:.4g} at {place(centre)}, area {part.area:.5g}, "
            f"holes {len(part.holes)}, {'hatch on ' if outline.hatched else ''}"
            f"layer {', '.join(sorted(outline.layers))}"
        )
    if len(parts) > _LISTED:
        lines.append(f"  and {len(parts) - _LISTED} smaller ones")
    return "\n".join(lines)
