"""A section's dimensioned drawing, as inline SVG."""

from collections import Counter
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Floats
from fesection.geometry import Geometry, Line, Loop
from fesection.geometry.principal import axes_at
from fesection.output.print_units import PrintUnits
from fesection.output.report import svg
from fesection.output.report.markup import figure, tag
from fesection.output.scene import FILLS, INK
from fesection.output.text import coordinate
from fesection.readers import outline_of
from fesection.section import Properties, Section

_ROOM = np.array([400.0, 300.0])  # pixels for the section itself
_ORDINATES = 12
_AXES, _CENTRE = "#b3402f", "#d1620a"
Placing = Callable[[ArrayLike], Floats]


def geometry_of(section: Section) -> Geometry:
    return section.geometry or outline_of(section.mesh)


def section_drawing(section: Section) -> str:
    return drawing(geometry_of(section), section.properties)


def drawing(geometry: Geometry, p: Properties | None = None) -> str:
    """Overall sizes and the centroid as chains, and straight edges by their coordinates."""
    low, high = np.reshape(geometry.bounds, (2, 2))
    size = float((high - low).max())
    centre = [(p.ys, p.zs)] if p and p.ys is not None else []
    seen = np.array([low, high, *centre])
    corner, extent = np.array([seen[:, 0].min(), seen[:, 1].max()]), np.ptp(seen, axis=0)
    scale = (_ROOM / extent).min()
    width, height = extent * scale

    def place(points: ArrayLike) -> Floats:
        return (np.asarray(points) - corner) * (scale, -scale)

    printed = PrintUnits.of(geometry.unit).length()

    def figures(value: float) -> str:
        return coordinate(float(value) * printed.factor, 10 * size * printed.factor)

    parts, key = _regions(geometry, place)
    (left, bottom), (right, top) = place(low), place(high)
    for axis, (start, end), level in ((0, (left, right), height + 28), (1, (bottom, top), -24.0)):
        chains = [([start, end], [high[axis] - low[axis]])]
        if p:
            c = np.array([p.yc, p.zc])
            chains.insert(0, ([start, place(c)[axis], end], [(c - low)[axis], (high - c)[axis]]))
        for k, (stops, lengths) in enumerate(chains):
            at = level + k * (-22 if axis else 22)
            parts.append(svg.chain(stops, at, [*map(figures, lengths)], upright=bool(axis)))
            for s in stops:
                ends = [(left - 4, s), (at - 4, s)] if axis else [(s, bottom + 4), (s, at + 4)]
                parts.insert(0, svg.line(*ends, width="0.4"))
    ordinates, reach = _ordinates(geometry, place, figures, width)
    parts = ordinates + parts

    caption = f"Lengths in {printed.label if geometry.unit else 'the unit of the input'}."
    if ordinates:
        caption += " Above and to the right are the input's coordinates of straight edges."
    if p:
        parts += _axes(p, place, np.array([width, height]))
        caption += (
            f" The axes are drawn through the centroid, C\xa0({figures(p.yc)},\xa0{figures(p.zc)})."
        )
        if p.ys is not None and p.zs is not None:
            caption += f" The shear centre is S\xa0({figures(p.ys)},\xa0{figures(p.zs)})."
        caption += f" The major axis, 1, is at {round(p.alpha, 2) + 0.0:g}° to y."
    foot = height + 62
    for k, (name, fill) in enumerate(key):
        y = foot + 16 * k + 8
        parts.append(tag("rect", x=0, y=y - 5, width=16, height=10, fill=fill, stroke=INK))
        parts.append(svg.label((22, y), name[:60], "start"))
    names = [22 + svg.LETTER * len(name[:60]) - width for name, _ in key]
    side = max(90.0, reach[1] + 8, *names)
    above = max(40.0, reach[0] + 4)
    box = -side, -above, width + 2 * side, above + foot + 16 * len(key)
    return figure(svg.picture(parts, box, "Dimensioned drawing of the section"), caption)


def _points(loop: Loop) -> Floats:
    t = np.linspace(0, 1, 32 if len(loop) < 500 else 4, endpoint=False)
    return np.vstack([curve.start if isinstance(curve, Line) else curve.at(t) for curve in loop])


def _regions(geometry: Geometry, place: Placing) -> tuple[list[str], list[tuple[str, str]]]:
    """The shapes, and the key to their materials."""
    materials = list(dict.fromkeys(region.material for region in geometry.regions))
    fills = {material: FILLS[i % len(FILLS)] for i, material in enumerate(materials)}
    shapes = [
        tag(
            "path", d="".join(svg.path_data(place(_points(loop))) + "z" for loop in region.loops),
            fill=fills[region.material], fill_rule="evenodd", stroke=INK, stroke_linejoin="round",
        )
        for region in geometry.regions
    ]  # fmt: skip
    return shapes, [(m.name, fills[m]) for m in materials[: len(FILLS)] if m]


def _ordinates(
    geometry: Geometry, place: Placing, figures: Callable[[float], str], width: float
) -> tuple[list[str], list[float]]:
    """Leaders from the longest edges along each axis, and how far they reach above and right."""
    curves = [curve for region in geometry.regions for loop in region.loops for curve in loop]
    edges = np.array([(c.start, c.end) for c in curves if isinstance(c, Line)]).reshape(-1, 2, 2)
    parts, reach = [], [0.0, 0.0]
    for axis, name in enumerate("yz"):
        length: Counter[str] = Counter()
        nearest: dict[str, Floats] = {}
        for ends, drawn in zip(edges, place(edges), strict=True):
            span = abs(drawn[1] - drawn[0])
            if span[axis] < 1e-6 * span[1 - axis] and span[1 - axis] > 2:
                word = f"{name} = {figures(ends[0, axis])}"
                length[word] += span[1 - axis]
                rivals = [*drawn, nearest.get(word, drawn[0])]
                nearest[word] = max(rivals, key=lambda q: q[0] if axis else -q[1])
        words = sorted(dict(length.most_common(_ORDINATES)), key=lambda w: nearest[w][axis])
        for word, s in zip(words, _apart([nearest[w][axis] for w in words]), strict=True):
            x, y = nearest[word]
            if axis:
                way = [(x + 3, y), (width + 26, y), (width + 38, s), (width + 42, s)]
            else:
                way = [(x, y - 3), (x, -26), (s, -38), (s, -42)]
            start = np.add(way[-1], (3, 0) if axis else (0, -3))
            parts += [svg.line(*way, width="0.4"), svg.label(start, word, "start", not axis)]
            reach[axis] = max(reach[axis], 45 + svg.LETTER * len(word))
    return parts, reach


def _apart(places: list[float], gap: float = 13.0) -> Floats:
    """Rising places, moved about as little as keeps their labels from touching."""
    steps = gap * np.arange(len(places))
    packed = np.array(places) - steps
    upwards, downwards = np.maximum.accumulate(packed), np.minimum.accumulate(packed[::-1])[::-1]
    return (upwards + downwards) / 2 + steps


def _axes(p: Properties, place: Placing, room: Floats) -> list[str]:
    c = place((p.yc, p.zc))

    def edge(way: Floats) -> Floats:
        """Where a ray from the centroid leaves the drawing."""
        gaps = np.where(way > 0, room - c, c) + 14
        return c + way * (gaps / np.maximum(abs(way), 1e-9)).min()

    parts = []
    principal = axes_at(p.alpha) * (1, -1)
    for name, way in zip("12", principal, strict=True):
        if abs(way).min() > 0.002:  # otherwise it is y or z
            parts.append(svg.line(edge(-way), edge(way), colour=_AXES, dash="9 3 2 3"))
            parts.append(svg.label(edge(way) + 7 * way, name, colour=_AXES))
    for name, way in zip("yz", np.array([(1.0, 0.0), (0.0, -1.0)]), strict=True):
        parts += [svg.line(edge(-way), c, dash="9 3 2 3"), svg.arrow(c, edge(way))]
        parts.append(svg.label(edge(way) + ((3, -9) if name == "y" else (9, 1)), name))
    parts.append(tag("circle", cx=c[0], cy=c[1], r=3.5, stroke="#fff"))
    parts.append(svg.label(np.add(c, (9, -9)), "C"))
    if p.ys is not None and p.zs is not None:
        s = place((p.ys, p.zs))
        for arm in np.array([(5, 5), (5, -5)]):
            parts.append(svg.line(s - arm, s + arm, colour=_CENTRE, width="1.8"))
        parts.append(svg.label(np.add(s, (-11, 10)), "S", colour=_CENTRE))
    return parts
