"""The strokes of a technical drawing. Coordinates are pixels, with the second one downwards."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from fesection.output.report.markup import tag, text
from fesection.output.scene import INK

GREY = "#6c7a88"
LETTER = 6.3  # the width of a digit, roughly


def picture(parts: Iterable[str], box: Sequence[float], label: str) -> str:
    """`box` is the left, top, width and height."""
    return tag(
        "svg", "".join(parts), viewBox=" ".join(f"{v:.0f}" for v in box), width=round(box[2]),
        role="img", aria_label=label, font_size=11, fill=INK,
    )  # fmt: skip


def path_data(points: ArrayLike) -> str:
    return "M" + " ".join(f"{x:.2f},{y:.2f}" for x, y in np.asarray(points).tolist())


def line(
    *points: ArrayLike, colour: str = GREY, width: str = "0.6", dash: str | None = None
) -> str:
    data = path_data(np.array(points))
    return tag(
        "path", d=data, fill="none", stroke=colour, stroke_width=width, stroke_dasharray=dash
    )


def label(
    at: ArrayLike, words: str, anchor: str = "middle", upright: bool = False, colour: str = INK
) -> str:
    """Centred in height on `at`, with a white rim that keeps it legible over lines."""
    x, y = np.asarray(at, dtype=float)
    return tag(
        "text", text(words), transform=f"translate({x:.1f},{y:.1f})" + " rotate(-90)" * upright,
        dy="0.35em", text_anchor=anchor, fill=colour, stroke="#fff", stroke_width=2,
        stroke_linejoin="round", paint_order="stroke",
    )  # fmt: skip


def arrow(start: ArrayLike, end: ArrayLike, colour: str = INK) -> str:
    tip = np.asarray(end, dtype=float)
    along = (tip - start) / np.hypot(*(tip - start))
    across = 2.6 * along[::-1] * (1, -1)
    head = path_data([tip, tip - 8 * along + across, tip - 8 * along - across])
    return line(start, tip, colour=colour, width="0.9") + tag("path", d=head + "z", fill=colour)


def chain(stops: Sequence[float], level: float, words: Sequence[str], upright: bool = False) -> str:
    """A dimension line through `stops`, with a figure between each two; `level` is its offset."""

    def at(along: float, aside: float = 0) -> tuple[float, float]:
        return (level + aside, along) if upright else (along, level + aside)

    parts = [line(at(stops[0]), at(stops[-1]))]
    parts += [line(at(s - 3, 3), at(s + 3, -3), colour=INK, width="1.1") for s in stops]
    for k, word in enumerate(words):
        middle, room = (stops[k] + stops[k + 1]) / 2, abs(stops[k + 1] - stops[k])
        if room < LETTER * len(word) + 4:  # too narrow: beyond the nearer end, if there is one
            if 0 < k < len(words) - 1:
                continue
            end, other = (stops[-1], stops[0]) if k else (stops[0], stops[-1])
            middle = end + np.sign(end - other) * (LETTER * len(word) / 2 + 6)
        parts.append(label(at(middle, -7), word, upright=upright))
    return "".join(parts)
