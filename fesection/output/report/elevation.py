"""A member's sketch: its spans, supports and loads, as inline SVG.

SVG's y runs down the page, and the member lies on y = 0. All sizes here are SVG's own units.
"""

from collections.abc import Iterator

import numpy as np

from fesection.beam import Beam, Load, Train
from fesection.beam.input.record import stretch_of
from fesection.beam.inspection import stretches_of, supports_of
from fesection.output.beam.quantities import of_case
from fesection.output.report import svg
from fesection.output.report.markup import figure, tag
from fesection.output.report.member_input import InputWords
from fesection.output.scene import INK

_WIDTH, _MARGIN = 560.0, 50.0
# Each load has a lane of its own above the member, in which its arrows have this length and pitch.
_LANE, _ARROW, _PITCH = 32, 15, 35
# With more loads or supports than these, the tables stand alone.
_MOST_LOADS, _MOST_SUPPORTS = 10, 40
_MOST_SPANS_MEASURED, _LONGEST_LABEL = 14, 80
_LOAD = "#1f5fa8"


def elevation(beam: Beam) -> str:
    if len(supports_of(beam)) > _MOST_SUPPORTS:
        return ""
    words, scale = InputWords(beam), _WIDTH / beam.length
    parts = [*_axes(), *_beddings(beam, scale), *_member(beam, scale), *_supports(words, scale)]
    lanes = 0
    if len(beam.loads) + len(beam.trains) <= _MOST_LOADS:
        for number, load in enumerate(beam.loads, 1):
            label = f"{number}: {words.load_values(load)}{of_case(load.case, '; ')}"
            start, end = stretch_of(load, beam.length)
            parts += _load(load, start * scale, end * scale, lanes, label)
            lanes += 1
        for number, train in enumerate(beam.trains, 1):
            parts += _train(train, scale, lanes, f"train {number}{of_case(train.case, '; ')}")
            lanes += 1
    top = max(_LANE * lanes + 10, 34)
    caption = (
        "Supports and loads, numbered as in the tables. Arrows show the sense of loads along z."
    )
    box = -_MARGIN, -top, _WIDTH + 2 * _MARGIN, top + 60
    return figure(svg.picture(parts, box, "Sketch of the member"), caption)


def _axes() -> list[str]:
    x = [svg.arrow((-38, 0), (-14, 0)), svg.label((-16, -9), "x")]
    return [*x, svg.arrow((-38, 0), (-38, -24)), svg.label((-30, -22), "z")]


def _member(beam: Beam, scale: float) -> Iterator[str]:
    """Its axis, with a tick where the section changes and a ring at each hinge."""
    yield svg.line((0, 0), (_WIDTH, 0), colour=INK, width="3.5")
    for stretch in stretches_of(beam)[1:]:
        x = stretch.start * scale
        yield svg.line((x, -6), (x, 6), colour=INK, width="1.2")
    for hinge in beam.hinges:
        yield tag("circle", cx=hinge.x * scale, cy=0, r=4, fill="#fff", stroke=INK)


def _beddings(beam: Beam, scale: float) -> Iterator[str]:
    for bedding in beam.beddings:
        start, end = (x * scale for x in stretch_of(bedding, beam.length))
        yield svg.line((start, 6), (end, 6), colour="#8b949c", width="8", dash="1.5 3")


def _supports(words: InputWords, scale: float) -> Iterator[str]:
    beam = words.beam
    for support in supports_of(beam):
        x = support.x * scale
        if support.type == "fixed":
            yield svg.line((x, -12), (x, 14), colour=INK, width="5")
        else:
            outline = svg.path_data([(x, 2), (x - 7, 14), (x + 7, 14)]) + "z"
            yield tag("path", d=outline, fill="#fff", stroke=INK)
    for number, support in enumerate(beam.supports, 1):
        yield svg.label((support.x * scale, 24), str(number))
    stops = np.unique([0, beam.length, *(support.x for support in supports_of(beam))])
    if len(stops) > _MOST_SPANS_MEASURED + 1:
        stops = stops[[0, -1]]
    spans = np.diff(stops) * words.units.length().factor
    yield svg.chain(list(stops * scale), 50, [f"{span:.7g}" for span in spans])


def _base(lane: int) -> float:
    return -8.0 - _LANE * lane


def _label(words: str, start: float, end: float, lane: int) -> str:
    """Centred above a lane's stretch, but kept within the picture."""
    words = words[:_LONGEST_LABEL]
    half = svg.LETTER * len(words) / 2
    middle = min(max((start + end) / 2, half - 20), _WIDTH + 45 - half)
    return svg.label((middle, _base(lane) - _ARROW - 8), words, colour=_LOAD)


def _arrow(x: float, along_z: float, lane: int) -> str:
    top, base = (x, _base(lane) - _ARROW), (x, _base(lane))
    if not along_z:
        return tag("circle", cx=x, cy=top[1], r=2.5, fill=_LOAD)
    return svg.arrow(top, base, _LOAD) if along_z < 0 else svg.arrow(base, top, _LOAD)


def _load(load: Load, start: float, end: float, lane: int, words: str) -> Iterator[str]:
    top = _base(lane) - _ARROW
    yield from (svg.line((x, 0), (x, top), dash="2 3") for x in {start, end})
    yield svg.line((start, top), (end, top), colour=_LOAD, width="1.5")
    along_z = load.Fz or (load.gravity[2] if load.gravity else 0)
    first, last = load.qz or (along_z, along_z)
    places = np.linspace(start, end, 1 + int(np.ceil((end - start) / _PITCH)))
    for x, value in zip(places, np.linspace(first, last, len(places)), strict=True):
        if value or x in (start, end):
            yield _arrow(x, value, lane)
    yield _label(words, start, end, lane)


def _train(train: Train, scale: float, lane: int, words: str) -> Iterator[str]:
    """To scale where it stands; if it moves, at the middle and with an arrow for its travel."""
    offsets = np.array([wheel.x - train.wheels[0].x for wheel in train.wheels]) * scale
    if train.position is None:
        places = offsets + (_WIDTH - offsets.min() - offsets.max()) / 2
    else:
        places = offsets + train.position * scale
    start, end = max(places.min(), 0.0), min(places.max(), _WIDTH)
    top = _base(lane) - _ARROW
    yield svg.line((start, top), (end, top), colour=_LOAD, width="1.5")
    for x, wheel in zip(places, train.wheels, strict=True):
        if 0 <= x <= _WIDTH:
            yield _arrow(x, wheel.Fz, lane)
    if train.position is None:
        yield svg.arrow((start, top), (start - 25, top), _LOAD)
        yield svg.arrow((end, top), (end + 25, top), _LOAD)
    yield _label(words, start, end, lane)
