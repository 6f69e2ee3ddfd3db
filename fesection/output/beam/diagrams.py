"""Diagrams along the member, and its modes, as matplotlib figures."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.arrays import Floats
from fesection.beam import Beam, Buckling
from fesection.beam.inspection import gyration_of, supports_of
from fesection.output.beam.quantities import MemberPrinter, acting, of_case
from fesection.output.beam.study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLOURS = ("#1f5fa8", "#d1600f", "#2a8a4a", "#8a4fb0", "#b02a3c", "#5f6b73")
# The panels, in their order. A single case draws its torques in one.
_FORCES = ("N", "Vy", "Vz", "My", "Mz")
_TORQUES = ("T", "Ts", "Tw", "Tn")
_OTHERS = ("B", "u", "v", "w", "twist")
_STRESSES = {"sigma": "σ", "tau": "τ"}
_MOST_IN_A_COLUMN, _MOST_SUPPORTS, _MOST_MODES = 5, 50, 10
_ABOVE_PANEL: dict[str, Any] = {"ncols": 4, "loc": "lower right", "bbox_to_anchor": (1, 0.95)}


class Panels:
    """A figure of `count` diagrams along the member, drawn in the print units."""

    def __init__(self, beam: Beam, count: int, title: str) -> None:
        from matplotlib.figure import Figure

        self.printer = MemberPrinter(beam)
        self.x_factor = self.printer.unit("x").factor
        columns = 1 if count <= _MOST_IN_A_COLUMN else 2
        rows = -(-count // columns)
        self.figure = Figure(figsize=(5 + 3 * columns, 1.2 + 1.6 * rows), layout="constrained")
        self.figure.suptitle(title, parse_math=False)
        axes = list(self.figure.subplots(rows, columns, squeeze=False).T.ravel())
        for spare in axes[count:]:
            spare.remove()
        self.axes = axes[:count]
        supports = np.array([support.x for support in supports_of(beam)]) * self.x_factor
        for k, ax in enumerate(self.axes):
            ax.axhline(0, color="0.3", linewidth=0.8)
            if len(supports) <= _MOST_SUPPORTS:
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
    """The modes of the critical case if buckling was asked for, and otherwise the diagrams."""
    return mode_shapes(study.beam, study.critical) if study.critical else diagrams(study)


def diagrams(study: Study) -> "Figure":
    """Each quantity that is not zero: a line for each case or, for many, their band."""
    return _one_case(study) if len(study.envelope.cases) == 1 else _many_cases(study)


def _title(study: Study) -> str:
    order = "Second-order" if study.governing.second_order else "First-order"
    return f"{order} results, {study.beam.theory} theory".replace("vlasov", "Vlasov's")


def _one_case(study: Study) -> "Figure":
    result = study.governing
    stations, points = result.stations, result.points
    shown = acting(study.beam, stations) or {"w"}
    groups = [*([name] for name in _FORCES), _TORQUES, *([name] for name in _OTHERS)]
    groups = [names for group in groups if (names := [k for k in group if k in shown])]
    stresses = [
        k for k in _STRESSES if any(np.nan_to_num(getattr(p, k)).any() for p in points.values())
    ]
    title = _title(study) + of_case(result.case, ": ")
    panels = Panels(study.beam, len(groups) + len(stresses), title)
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
    return panels.figure


def _many_cases(study: Study) -> "Figure":
    envelope = study.envelope
    states = {case: result.stations for case, result in envelope.cases.items()}
    shown = set().union(*(acting(study.beam, state) for state in states.values())) or {"w"}
    if len(states) > len(_COLOURS):
        states = {"least": envelope.min, "greatest": envelope.max}
    names = [name for name in (*_FORCES, *_TORQUES, *_OTHERS) if name in shown]
    panels = Panels(study.beam, len(names), _title(study))
    for name, ax in zip(names, panels.axes, strict=True):
        curves = [getattr(state, name) for state in states.values()]
        lines = panels.draw(ax, name, envelope.min.x, curves)
        panels.shade(ax, name, envelope.min.x, curves)
    _legend(panels.figure, lines, list(states), ncols=6, loc="outside lower center")
    return panels.figure


def mode_shapes(beam: Beam, buckling: Buckling) -> "Figure":
    """A panel for each of the lowest ten modes."""
    title = "Buckling modes" if buckling.modes else "These loads cannot buckle the member"
    captions = [f"factor {mode.factor:.5g}, {mode.kind}" for mode in buckling.modes]
    return _modes(beam, buckling.modes, captions, title + of_case(buckling.case, ": "))


def _modes(beam: Beam, modes: Sequence[Any], captions: Sequence[str], title: str) -> "Figure":
    modes, radius = modes[:_MOST_MODES], gyration_of(beam)
    panels = Panels(beam, len(modes) or 1, title)
    for k, (ax, mode) in enumerate(zip(panels.axes, modes, strict=False)):
        curves = zip(
            (mode.v, mode.w, radius * mode.twist), _COLOURS, ("-", "-", "--"), strict=False
        )
        x = mode.x * panels.x_factor
        lines = [ax.plot(x, y, color=colour, linestyle=style)[0] for y, colour, style in curves]
        ax.set_title(f"{k + 1}: {captions[k]}", loc="left", fontsize="medium")
        ax.set_ylim(-1.1, 1.1)
    if modes:
        names = ["v", "w", f"twist × {radius * panels.x_factor:.4g}"]
        _legend(panels.figure, lines, names, ncols=3, loc="outside lower center")
    return panels.figure
