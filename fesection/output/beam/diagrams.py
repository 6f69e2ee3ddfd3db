"""Diagrams along the member, and its modes, as matplotlib figures."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.arrays import Floats
from fesection.beam import Beam, Buckling, Envelope, Vibration
from fesection.beam.input.unknowns import LINE_LOADS
from fesection.beam.inspection import (
    gyration_of,
    round_off_of,
    supports_of,
    trains_move_in,
    wheels_of,
)
from fesection.beam.results.bedding import BEDDING_ROUND_OFF
from fesection.output.beam.quantities import MemberPrinter, acting, of_case, on_bedding
from fesection.output.beam.study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLOURS = ("#1f5fa8", "#d1600f", "#2a8a4a", "#8a4fb0", "#b02a3c", "#5f6b73")
_WHEEL_COLOUR = "#b02a3c"
# The panels, in their order. A single case draws its torques in one.
_FORCES = ("N", "Vy", "Vz", "My", "Mz")
_TORQUES = ("T", "Ts", "Tw", "Tn")
_OTHERS = ("B", "u", "v", "w", "twist")
_STRESSES = {"sigma": "σ", "tau": "τ"}
# Beyond these, panels take a second column, supports are not marked, and modes are not drawn.
_MOST_IN_A_COLUMN, _MOST_SUPPORTS, _MOST_MODES = 5, 50, 10
_VISIBLE = 0.02  # of a mode's largest motion; u is drawn only if it reaches this
_ABOVE_PANEL: dict[str, Any] = {"ncols": 4, "loc": "lower right", "bbox_to_anchor": (1, 0.95)}


class Panels:
    """A figure of `count` diagrams along the member, drawn in the print units."""

    def __init__(self, beam: Beam, count: int, title: str) -> None:
        from matplotlib.figure import Figure

        self.printer = MemberPrinter(beam)
        self.x_factor = self.printer.unit("x").factor
        columns = 1 if count <= _MOST_IN_A_COLUMN else 2
        rows = math.ceil(count / columns)
        self.figure = Figure(figsize=(5 + 3 * columns, 1.2 + 1.6 * rows), layout="constrained")
        self.figure.suptitle(title, parse_math=False)
        axes = list(self.figure.subplots(rows, columns, squeeze=False).T.ravel())
        for spare in axes[count:]:
            spare.remove()
        self.axes = axes[:count]
        supports = np.array([support.x for support in supports_of(beam)]) * self.x_factor
        for k, ax in enumerate(self.axes):
            ax.axhline(0, color="0.3", linewidth=0.8)
            if 0 < len(supports) <= _MOST_SUPPORTS:
                ax.plot(supports, 0 * supports, marker=6, linestyle="", color="0.3", clip_on=False)
            ax.set_xlim(0, beam.length * self.x_factor)
            ax.grid(color="0.92")
            ax.spines[["top", "right"]].set_visible(False)
            ax.ticklabel_format(axis="y", scilimits=(-3, 4), useOffset=False, useMathText=True)
            if k % rows == rows - 1 or k == count - 1:  # the lowest of its column
                ax.set_xlabel(self.printer.heading("x"))

    def draw(
        self, ax: Any, name: str, x: Floats, curves: Sequence[Floats], shown: str | None = None
    ) -> list[Any]:
        """A line for each of the `curves` of the quantity `name`."""
        ax.set_ylabel(self.printer.heading(name, shown))
        ax.set_prop_cycle(color=_COLOURS)
        return [ax.plot(x * self.x_factor, y * self.printer.unit(name).factor)[0] for y in curves]

    def shade(self, ax: Any, name: str, x: Floats, curves: Sequence[Floats]) -> None:
        """The band that the `curves` span."""
        scaled = np.array(curves) * self.printer.unit(name).factor
        band = scaled.min(axis=0), scaled.max(axis=0)
        ax.fill_between(x * self.x_factor, *band, color=_COLOURS[0], alpha=0.1, linewidth=0)


def _legend(owner: Any, lines: Sequence[Any], names: Sequence[str], **place: Any) -> None:
    for text in owner.legend(lines, names, frameon=False, fontsize="small", **place).get_texts():
        text.set_parse_math(False)


def figure_of(study: Study) -> "Figure":
    """The modes, if buckling or else vibration was asked for, and otherwise the diagrams."""
    if study.critical:
        return mode_shapes(study.beam, study.critical)
    return vibration_shapes(study.vibration) if study.vibration else diagrams(study)


def diagrams(study: Study) -> "Figure":
    """Each quantity that is not zero: a line for each case or, for many or moving ones, a band."""
    results = study.envelope.cases.values()
    if study.beam.trains and (len(results) > 1 or trains_move_in(study.governing)):
        return _under_trains(study)
    return _one_case(study) if len(results) == 1 else _many_cases(study)


def _title(study: Study) -> str:
    order = "Second-order" if study.governing.second_order else "First-order"
    return f"{order} results, {study.beam.theory} theory".replace("vlasov", "Vlasov's")


def _one_case(study: Study) -> "Figure":
    result = study.governing
    stations, points = result.stations, result.points
    shown = acting(study.beam, stations) or {"w"}
    every = [*([name] for name in _FORCES), list(_TORQUES), *([name] for name in _OTHERS)]
    groups = [names for group in every if (names := [k for k in group if k in shown])]
    stresses = [
        k for k in _STRESSES if any(np.nan_to_num(getattr(p, k)).any() for p in points.values())
    ]
    title = _title(study) + of_case(result.case, ": ")
    beddings = _bedding_curves(study.beam, study.envelope)
    panels = Panels(study.beam, len(groups) + len(stresses) + len(beddings), title)
    axes = iter(panels.axes)
    for names, ax in zip(groups, axes, strict=False):
        curves = [getattr(stations, name) for name in names]
        lines = panels.draw(ax, names[0], stations.x, curves)
        panels.shade(ax, names[0], stations.x, [0 * curves[0], curves[0]])
        if len(names) > 1:
            _legend(ax, lines, names, **_ABOVE_PANEL)
    for name, ax in zip(stresses, axes, strict=False):
        curves = [getattr(point, name) for point in points.values()]
        lines = panels.draw(ax, name, stations.x, curves, _STRESSES[name])
        _legend(ax, lines, list(points), **_ABOVE_PANEL)
    _draw_beddings(panels, stations.x, beddings)
    return panels.figure


def _many_cases(study: Study) -> "Figure":
    envelope = study.envelope
    states = {case: result.stations for case, result in envelope.cases.items()}
    shown = set().union(*(acting(study.beam, state) for state in states.values())) or {"w"}
    if len(states) > len(_COLOURS):
        states = {"least": envelope.min, "greatest": envelope.max}
    names = [name for name in (*_FORCES, *_TORQUES, *_OTHERS) if name in shown]
    beddings = _bedding_curves(study.beam, envelope)
    panels = Panels(study.beam, len(names) + len(beddings), _title(study))
    _draw_beddings(panels, envelope.min.x, beddings)
    for name, ax in zip(names, panels.axes, strict=False):
        curves = [getattr(state, name) for state in states.values()]
        lines = panels.draw(ax, name, envelope.min.x, curves)
        panels.shade(ax, name, envelope.min.x, curves)
    _legend(panels.figure, lines, list(states), ncols=6, loc="outside lower center")
    return panels.figure


def _under_trains(study: Study) -> "Figure":
    """The envelope, and in each panel the wheels where they cause its largest magnitude."""
    beam, envelope = study.beam, study.envelope
    shown = acting(beam, envelope.min, envelope.max) or {"w"}
    names = [name for name in (*_FORCES, *_TORQUES, *_OTHERS) if name in shown]
    beddings = _bedding_curves(beam, envelope)
    panels = Panels(beam, len(names) + len(beddings), _title(study).replace("results", "envelope"))
    _draw_beddings(panels, envelope.min.x, beddings)
    for name, ax in zip(names, panels.axes, strict=False):
        curves = [getattr(envelope.min, name), getattr(envelope.max, name)]
        lines = panels.draw(ax, name, envelope.min.x, curves)
        panels.shade(ax, name, envelope.min.x, curves)
        both = envelope.extreme(name, "min"), envelope.extreme(name, "max")
        peak = max(both, key=lambda found: abs(found.value))
        x = np.array([wheel.x for wheel in wheels_of(beam, peak.case, peak.position)])
        mark = {"color": _WHEEL_COLOUR, "linestyle": "", "clip_on": False, "in_layout": False}
        value = peak.value * panels.printer.unit(name).factor
        lines += ax.plot(peak.x * panels.x_factor, value, marker="o", markersize=4, **mark)
        above = {"transform": ax.get_xaxis_transform(), "marker": "v"}
        lines += ax.plot(x * panels.x_factor, np.full(len(x), 1.0), **above, **mark)
    labels = ["least", "greatest", "largest in size", "the wheels that cause it"]
    _legend(panels.figure, lines, labels, ncols=4, loc="outside lower center")
    return panels.figure


def _bedding_curves(beam: Beam, envelope: Envelope) -> dict[str, list[Floats]]:
    """The least and greatest of what all beddings together put on the member, if not zero."""
    least, greatest = envelope.beddings.min, envelope.beddings.max
    floor = round_off_of(beam, envelope.min, envelope.max)
    curves: dict[str, list[Any]] = {}
    for name in LINE_LOADS if least else ():
        both = [sum(getattr(one, name) for one in bound) for bound in (least, greatest)]
        if np.abs(both).max() > BEDDING_ROUND_OFF * floor[name]:
            curves[name] = both
    if any(bedding.width for bedding in beam.beddings):
        curves["pressure"] = _pad_pressures(beam, envelope)
    return curves


def _pad_pressures(beam: Beam, envelope: Envelope) -> list[Floats]:
    """The least and the greatest pressure under any pad at each station; zero between pads."""
    bounds, x = envelope.beddings, envelope.min.x
    least, greatest = np.full((2, len(x)), np.nan)
    for bedding, low, high in zip(beam.beddings, bounds.min, bounds.max, strict=True):
        if low.pressure is not None and high.pressure is not None:
            inside = on_bedding(beam, bedding, x)
            np.fmin(least, low.pressure.min(axis=0), out=least, where=inside)
            np.fmax(greatest, high.pressure.max(axis=0), out=greatest, where=inside)
    return [np.nan_to_num(least), np.nan_to_num(greatest)]


def _draw_beddings(panels: Panels, x: Floats, beddings: dict[str, list[Floats]]) -> None:
    """In the last panels. Two curves that are the same are drawn once."""
    for ax, (name, curves) in zip(panels.axes[::-1], reversed(beddings.items()), strict=False):
        single = np.array_equal(curves[0], curves[1])
        panels.draw(ax, name, x, curves[:1] if single else curves, f"bedding\n{name}")
        panels.shade(ax, name, x, [0 * x, curves[0]] if single else curves)


def vibration_shapes(vibration: Vibration) -> "Figure":
    """A panel for each of the lowest ten modes."""
    captions = [f"{mode.frequency:.5g} Hz, {mode.kind}" for mode in vibration.modes]
    preload = "" if vibration.case is None else f", preloaded{of_case(vibration.case, ' by ')}"
    return _modes(vibration.beam, vibration.modes, captions, f"Modes of vibration{preload}")


def mode_shapes(beam: Beam, buckling: Buckling) -> "Figure":
    """A panel for each of the lowest ten modes."""
    title = "Buckling modes" if buckling.modes else "These loads cannot buckle the member"
    captions = [f"factor {mode.factor:.5g}, {mode.kind}" for mode in buckling.modes]
    figure = _modes(beam, buckling.modes, captions, title + of_case(buckling.case, ": "))
    if wheels := wheels_of(beam, buckling.case, buckling.position):
        x = np.array([wheel.x for wheel in wheels]) * MemberPrinter(beam).unit("x").factor
        for ax in figure.axes:
            ax.plot(x, np.full(len(x), 1.0), marker="v", linestyle="", color=_WHEEL_COLOUR)
    return figure


def _modes(beam: Beam, modes: Sequence[Any], captions: Sequence[str], title: str) -> "Figure":
    modes, radius = modes[:_MOST_MODES], gyration_of(beam)
    panels = Panels(beam, len(modes) or 1, title)
    axial = any(abs(getattr(mode, "u", np.zeros(1))).max() > _VISIBLE for mode in modes)
    for k, (ax, mode) in enumerate(zip(panels.axes, modes, strict=False)):
        curves = [mode.v, mode.w, radius * mode.twist, *([mode.u] if axial else [])]
        lines = [
            ax.plot(mode.x * panels.x_factor, y, color=colour, linestyle=style)[0]
            for y, colour, style in zip(curves, _COLOURS, ("-", "-", "--", ":"), strict=False)
        ]
        ax.set_title(f"{k + 1}: {captions[k]}", loc="left", fontsize="medium")
        ax.set_ylim(-1.1, 1.1)
    if modes:
        names = ["v", "w", f"twist × {radius * panels.x_factor:.4g}", *["u"] * axial]
        _legend(panels.figure, lines, names, ncols=4, loc="outside lower center")
    return panels.figure
