"""The picture of an ambiguous file's parts, with the numbers that `--part` takes."""

import os
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from fesection.arrays import Floats
from fesection.files import check_target
from fesection.output.scene import PICTURE_SUFFIXES, Scene, canvas, framed, save_figure
from fesection.output.text import printable
from fesection.readers.drawing.choice import AmbiguousSection, OfferedPart

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLOURS = ("#1f6fb4", "#d1620a", "#2c7a4b", "#8a4fb0", "#b3402f", "#0f8b8d", "#8c6d1f", "#c2418c")
_OTHER_LINES = "#a9b0b7"
_NUMBERED, _IN_LEGEND = 100, 20  # the largest so many parts; more would hide the drawing
_LONGEST_LAYERS = 40  # characters of a part's layer names in the legend
_TAG_INCHES = 0.26  # the room that a number takes
_TAG_RINGS = 6  # how many tags' widths a number may stand off from its part


def plot_parts(choice: AmbiguousSection, path: str | os.PathLike[str]) -> None:
    """Draw the parts to a .png, .jpg, .pdf or .svg file."""
    check_target(path, PICTURE_SUFFIXES)
    with warnings.catch_warnings():
        # A layer's name may be in a script that the font lacks. The message has it in full.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        save_figure(parts_figure(choice), path)


def parts_figure(choice: AmbiguousSection) -> "Figure":
    """Each part in a colour, with its number on it and its layers in the legend."""
    from matplotlib.collections import LineCollection, PatchCollection

    from fesection.output.section.pictures import limits_round

    limits = limits_round(np.vstack([part.outline for part in choice.parts]))
    title = "Choose the section with --part N"
    picture, axes = framed(Scene(title, [], limits=limits, unit=choice.unit))
    axes.add_collection(LineCollection(choice.lines, colors=_OTHER_LINES, linewidths=0.6))
    patches = [_patch(part) for part in choice.parts]
    axes.add_collection(PatchCollection(patches, match_original=True))

    _number(
        axes, choice.parts[:_NUMBERED], _TAG_INCHES * (limits[1] - limits[0]) / canvas(limits)[0]
    )
    unlisted = len(choice.parts) - _IN_LEGEND
    legend = axes.legend(
        patches[:_IN_LEGEND],
        [_caption(part) for part in choice.parts[:_IN_LEGEND]],
        title=f"The first {_IN_LEGEND} of {len(choice.parts)} parts" if unlisted > 0 else None,
        loc="upper left",
        bbox_to_anchor=(1.02, 1),
        frameon=False,
        fontsize=9,
        title_fontsize=9,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return picture


def _colour(part: OfferedPart) -> str:
    return _COLOURS[(part.number - 1) % len(_COLOURS)]


def _caption(part: OfferedPart) -> str:
    layers = ", ".join(part.layers)
    if len(layers) > _LONGEST_LAYERS:
        layers = layers[:_LONGEST_LAYERS] + "…"
    return printable(
        f"{part.number}: area {part.area:.5g}" + (f", layer {layers}" if layers else "")
    )


def _patch(part: OfferedPart) -> Any:
    """The part, tinted so lightly that one lying over another hides nothing."""
    from matplotlib.colors import to_rgba
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    # matplotlib leaves a hole empty only if it winds against the outline.
    polygon = shapely.orient_polygons(shapely.Polygon(part.outline, part.holes))
    loops = [Path(shapely.get_coordinates(ring)) for ring in shapely.get_rings(polygon)]
    colour = _colour(part)
    return PathPatch(Path.make_compound_path(*loops), fc=to_rgba(colour, 0.25), ec=colour, lw=1)


def _number(axes: Any, parts: tuple[OfferedPart, ...], tag_size: float) -> None:
    """Put each number on its part, or beside it on a leader if it would hide it or another."""
    # (place, y or z): offsets from a part, nearest first. The first is no offset at all.
    directions = np.exp(2j * np.pi * (np.arange(12) / 12 + 1 / 8))
    around = np.outer(np.arange(1, _TAG_RINGS + 1), directions).ravel()
    offsets = tag_size * np.vstack([(0, 0), np.column_stack([around.real, around.imag])])
    taken = np.empty((0, 2))
    for part in parts:
        anchor = _inner_point(part)
        would_be_hidden = np.ptp(part.outline, axis=0).max() < tag_size
        places = anchor + (offsets[1:] if would_be_hidden else offsets)
        crowded = (np.linalg.norm(places[:, None] - taken, axis=2) < tag_size).any(axis=1)
        place = places[crowded.argmin()]  # the first free one, or else the first
        taken = np.vstack([taken, place])
        colour = _colour(part)
        axes.annotate(
            str(part.number),
            anchor,
            place,
            ha="center",
            va="center",
            color="white",
            fontsize=9,
            fontweight="bold",
            bbox={"boxstyle": "round,pad=0.25", "fc": colour, "ec": "white", "lw": 0.5},
            arrowprops={"arrowstyle": "-", "color": colour, "shrinkA": 0, "shrinkB": 0},
        )


def _inner_point(part: OfferedPart) -> Floats:
    """A point in the part's material."""
    polygon = shapely.Polygon(part.outline, part.holes)
    point = polygon.point_on_surface()
    return part.outline[0] if point.is_empty else shapely.get_coordinates(point)[0]
