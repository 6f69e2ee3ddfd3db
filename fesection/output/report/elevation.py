"""A member's sketch: its spans, supports and loads, as inline SVG."""

import numpy as np

from fesection.beam import Beam, Load
from fesection.beam.input.parts import DEFAULT_CASE
from fesection.output.pictures import INK
from fesection.output.report import svg
from fesection.output.report.markup import figure, tag
from fesection.output.report.member_input import extent, load_values

_WIDTH, _LANE = 560.0, 32
_MOST_LOADS, _MOST_SUPPORTS = 10, 40
_LOAD = "#1f5fa8"


def elevation(beam: Beam) -> str:
    """Each load has a lane of its own. With too many to draw, the tables stand alone."""
    if len(beam.supports) > _MOST_SUPPORTS:
        return ""
    scale = _WIDTH / beam.length
    parts = [svg.line((0, 0), (_WIDTH, 0), colour=INK, width="3.5")]
    parts += [svg.arrow((-38, 0), (-14, 0)), svg.label((-16, -9), "x")]
    parts += [svg.arrow((-38, 0), (-38, -24)), svg.label((-30, -22), "z")]
    for x in beam._structure.model.profile.edges[1:-1] * scale:
        parts.append(svg.line((x, -6), (x, 6), colour=INK, width="1.2"))
    for number, support in enumerate(beam.supports, 1):
        x = support.x * scale
        if support.type == "fixed":
            parts.append(svg.line((x, -12), (x, 14), colour=INK, width="5"))
        else:
            outline = svg.path_data([(x, 2), (x - 7, 14), (x + 7, 14)]) + "z"
            parts.append(tag("path", d=outline, fill="#fff", stroke=INK))
        parts.append(svg.label((x, 24), str(number)))
    stops = np.unique([0, beam.length, *(support.x for support in beam.supports)])
    parts.append(svg.chain(list(stops * scale), 50, [f"{span:.7g}" for span in np.diff(stops)]))

    loads = beam.loads if len(beam.loads) <= _MOST_LOADS else ()
    for k, load in enumerate(loads):
        start, end = (x * scale for x in extent(beam, load))
        words = f"{k + 1}: {load_values(load)}" + f" ({load.case})" * (load.case != DEFAULT_CASE)
        parts += _load(load, start, end, -8.0 - _LANE * k, words[:80])
    top = max(_LANE * len(loads) + 10, 34)
    caption = (
        "Supports and loads, numbered as in the tables. Arrows show the sense of loads along z."
    )
    box = -50, -top, _WIDTH + 100, top + 60
    return figure(svg.picture(parts, box, "Sketch of the member"), caption)


def _load(load: Load, start: float, end: float, base: float, words: str) -> list[str]:
    top, half = base - 15, svg.LETTER * len(words) / 2
    middle = min(max((start + end) / 2, half - 20), _WIDTH + 45 - half)
    parts = [svg.line((x, 0), (x, top), dash="2 3") for x in {start, end}]
    parts.append(svg.line((start, top), (end, top), colour=_LOAD, width="1.5"))
    along_z = load.Fz or (np.ravel(load.gravity)[2] if load.gravity else 0)
    first, last = np.ravel(load.qz or (along_z, along_z))
    places = np.linspace(start, end, 1 + int(np.ceil((end - start) / 35)))
    for x, value in zip(places, np.linspace(first, last, len(places)), strict=True):
        if value:
            tail, tip = ((x, top), (x, base)) if value < 0 else ((x, base), (x, top))
            parts.append(svg.arrow(tail, tip, _LOAD))
        elif x in (start, end):
            parts.append(tag("circle", cx=x, cy=top, r=2.5, fill=_LOAD))
    return [*parts, svg.label((middle, top - 8), words, colour=_LOAD)]
