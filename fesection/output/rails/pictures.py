"""The worn head over the new one: as a picture file, and as a report's inline drawing."""

from typing import TYPE_CHECKING

import numpy as np

from fesection.arrays import Floats
from fesection.geometry.wear import Wear, sketch_of
from fesection.output.rails.values import sized
from fesection.output.scene import INK, Scene, framed
from fesection.output.text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WORN, _LOST, _NEW, _FITTED = "#d5e3f0", "#f6d5cf", "#b3402f", "#2c7a4b"
_WIDTH = 380.0  # pixels across the head, in a report


def _labels(wear: Wear, unit: str | None) -> list[tuple[str, Floats, Floats, str]]:
    """For each of W1, W2 and W3: its words, its line (2, 2), the words' place and their anchor."""
    sketch, found = sketch_of(wear), []
    gap, right = 0.04 * np.ptp(sketch.new, axis=0)[0], 1 if wear.gauge_side == "right" else -1
    outwards = {"W1": (0, 1), "W2": (right, 0), "W3": (right, 1)}
    for name, new, worn in sketch.gauges:
        words = f"{name} = {' '.join(sized(getattr(wear, name), unit))}"
        outer = new if getattr(wear, name) > 0 else worn
        anchor = "middle" if name == "W1" else "start" if right > 0 else "end"
        found.append((words, np.array([new, worn]), outer + gap * np.array(outwards[name]), anchor))
    return found


def _summary(wear: Wear) -> str:
    loss = round(100 * wear.head_loss, 1) + 0.0
    return f"{loss:.1f}% of the head is lost. The gauge side is on the {wear.gauge_side}."


def wear_figure(wear: Wear, name: str | None, unit: str | None) -> "Figure":
    sketch = sketch_of(wear)
    new, worn, fitted = (np.array(points) for points in (sketch.new, sketch.worn, sketch.fitted))
    (left, low), (right, top) = new.min(axis=0), new.max(axis=0)
    width = right - left
    limits = (left - 0.35 * width, right + 0.35 * width, low, top + 0.1 * width)
    figure, axes = framed(Scene(f"{name or 'Rail'}: wear", (), limits=limits, unit=unit))
    (lost,) = axes.fill(*new.T, color=_LOST, lw=0)
    (left_over,) = axes.fill(*worn.T, fc=_WORN, ec=INK, lw=1.2)
    (outline,) = axes.plot(*new.T, color=_NEW, ls="--", lw=1)
    (dots,) = axes.plot(*fitted.T, ".", color=_FITTED, ms=4)
    for words, line, at, anchor in _labels(wear, unit):
        axes.plot(*line.T, color=INK, lw=1, marker="o", ms=2.5)
        side = {"start": "left", "middle": "center", "end": "right"}[anchor]
        axes.text(*at, words, ha=side, va="center", fontsize=9)
    legend = axes.legend(
        [left_over, lost, outline, dots],
        ["measured head", "worn away", printable(f"new {wear.rail}"), "aligned on"],
        title=_summary(wear), loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=4,
        frameon=False, fontsize=9, title_fontsize=9,
    )  # fmt: skip
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def wear_drawing(wear: Wear, unit: str | None) -> str:
    """A figure of HTML."""
    from fesection.output.report import svg
    from fesection.output.report.markup import figure, tag

    sketch = sketch_of(wear)
    low, high = np.min(sketch.new, axis=0), np.max(sketch.new, axis=0)
    scale = _WIDTH / (high[0] - low[0])

    def place(points: object) -> Floats:
        return (np.asarray(points) - (low[0], high[1])) * (scale, -scale)

    new, worn = (svg.path_data(place(points)) for points in (sketch.new, sketch.worn))
    parts = [
        tag("path", d=new, fill=_LOST),
        tag("path", d=worn, fill=_WORN, stroke=INK, stroke_linejoin="round"),
        tag("path", d=new, fill="none", stroke=_NEW, stroke_dasharray="5 3"),
        *(tag("circle", cx=x, cy=y, r=1.6, fill=_FITTED) for x, y in place(sketch.fitted)),
    ]
    for words, line, at, anchor in _labels(wear, unit):
        parts += [
            svg.line(*place(line), colour=INK, width="1"),
            svg.label(place(at), words, anchor),
        ]
    # Two pixels short at the bottom, to hide the line where the web is cut.
    box = -120.0, -30.0, _WIDTH + 240, 28 + scale * (high[1] - low[1])
    caption = (
        f"The measured head over a new {wear.rail}, which is dashed. The dots mark where the two "
        f"were aligned. {_summary(wear)}"
    )
    return figure(svg.picture(parts, box, "The worn head over the new one"), caption)
