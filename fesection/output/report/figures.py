"""Contours and diagrams as embedded images. matplotlib draws them, so no OpenGL is needed."""

import base64
import io
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.output.report.markup import figure, tag
from fesection.output.scene import Scene, canvas, framed
from fesection.output.section.pictures import scene_of
from fesection.section import Section, Stress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DPI = 200
_PRINTED = 0.72  # of a contour plot's own size, which sets its lettering at about 7 pt
SMALL, LARGE = 0.44, 0.8  # of the size that --plot draws; two small ones fit abreast


def _saved(picture: "Figure", kind: str, *untold: str) -> bytes:
    stream, metadata = io.BytesIO(), dict.fromkeys(untold)
    picture.savefig(
        stream, format=kind, dpi=_DPI, bbox_inches="tight", pad_inches=0.04, metadata=metadata
    )
    return stream.getvalue()


def _embedded(data: bytes, kind: str, caption: str, width: int | None = None) -> str:
    source = f"data:image/{kind};base64,{base64.b64encode(data).decode()}"
    return figure(tag("img", src=source, alt=caption, width=width), caption)


def chart(picture: "Figure", caption: str) -> str:
    return _embedded(_saved(picture, "svg", "Creator", "Date", "Type"), "svg+xml", caption)


def contours(result: Section | Stress, names: Sequence[str], size: float) -> str:
    """These fields, as many abreast as fit."""
    pictures = (contour(scene_of(result, name), size) for name in names)
    return tag("div", "".join(pictures), class_="fields")


def contour(scene: Scene, size: float) -> str:
    assert scene.scale
    words, _, own = scene.scale.label.partition(" (")
    words = words if words.startswith("von ") else words[0].upper() + words[1:]
    caption = "; ".join([words, *(mark.label for mark in scene.marks)]) + f". {scene.caption}"
    scale = replace(scene.scale, label=own.rstrip(")"))
    data = _saved(_flat(replace(scene, title="", scale=scale), size), "png", "Software")
    pixels = int.from_bytes(data[16:20])  # the width, in a PNG's header
    return _embedded(data, "png", caption.strip(), round(_PRINTED * 96 * pixels / _DPI))


def _flat(scene: Scene, size: float) -> "Figure":
    """The scene's own layers, which pyvista holds but need not render."""
    from matplotlib.collections import LineCollection, PolyCollection

    picture, axes = framed(scene)
    picture.set_size_inches(size * np.array(canvas(scene.limits)))
    if legend := axes.get_legend():  # the caption says it
        legend.remove()
    axes.locator_params(nbins=5)
    centre = np.reshape(scene.limits or 0, (2, 2)).mean(axis=1)
    for layer, style in scene.layers:
        points = np.asarray(layer.points)[:, :2] + centre
        if "scalars" in style:
            _fill(axes, points, layer.regular_faces, np.asarray(layer[style["scalars"]]), style)
        elif layer.n_lines:
            lines = points[layer.lines.reshape(layer.n_lines, -1)[:, 1:]]
            axes.add_collection(
                LineCollection(list(lines), colors=style["color"], lw=0.5, zorder=1)
            )
        else:
            faces = list(points[layer.regular_faces])
            axes.add_collection(PolyCollection(faces, fc=style["color"], lw=0, zorder=1.5))
    for mark in axes.lines:
        mark.set_markersize(6)
    return picture


def _fill(axes: Any, points: Any, triangles: Any, values: Any, style: dict[str, Any]) -> None:
    low, high = style["clim"]
    levels, margin = np.linspace(low, high, style["n_colors"] + 1), 1e-6 * (high - low)
    inside = values.clip(low + margin, high - margin)
    colours = style["cmap"](np.arange(style["n_colors"]))
    # Smoothed edges would leave a pale seam between every two elements.
    axes.tricontourf(
        *points.T, triangles, inside, levels, colors=colours, antialiased=False, zorder=0
    )
