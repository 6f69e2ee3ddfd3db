"""Diagrams along the member, and its buckling modes, as matplotlib figures."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.beam import Beam, Buckling
from fesection.beam.sections.slices import gyration
from fesection.output.beam.quantities import acting, unit_of
from fesection.output.beam.study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLOURS = ("#1f5fa8", "#d1600f", "#2a8a4a", "#8a4fb0", "#b02a3c", "#5f6b73")
_ALONE = ("N", "Vy", "Vz", "My", "Mz", "B", "u", "v", "w", "twist")
_STRESSES = {"sigma": "σ", "tau": "τ"}


def _panels(beam: Beam, count: int, title: str) -> tuple["Figure", list[Any]]:
    from matplotlib.figure import Figure

    columns = 1 if count <= 5 else 2
    rows = -(-count // columns)
    figure = Figure(figsize=(5 + 3 * columns, 1.2 + 1.6 * rows), layout="constrained")
    figure.suptitle(title, parse_math=False)
    axes = list(figure.subplots(rows, columns, squeeze=False).T.ravel())
    for spare in axes[count:]:
        spare.remove()
    for k, ax in enumerate(axes[:count]):
        ax.axhline(0, color="0.3", linewidth=0.8)
        if len(beam.supports) <= 50:
            places = [support.x for support in beam.supports]
            ax.plot(
                places, np.zeros(len(places)), marker=6, linestyle="", color="0.3", clip_on=False
            )
        ax.set_xlim(0, beam.length)
        ax.grid(color="0.92")
        ax.spines[["top", "right"]].set_visible(False)
        ax.ticklabel_format(axis="y", scilimits=(-3, 4), useOffset=False, useMathText=True)
        if k % rows == rows - 1 or k == count - 1:
            ax.set_xlabel(f"x ({unit_of('x', beam.unit)})")
    return figure, axes[:count]


def _legend(ax: Any, lines: Sequence[Any], names: Sequence[str], **place: Any) -> None:
    for text in ax.legend(lines, names, frameon=False, fontsize="small", **place).get_texts():
        text.set_parse_math(False)


def figure_of(study: Study) -> "Figure":
    """The modes of the critical case if buckling was asked for, and otherwise the diagrams."""
    return mode_shapes(study.beam, study.critical) if study.critical else diagrams(study)


def diagrams(study: Study) -> "Figure":
    """Each quantity that is not zero: a line for each case or, for many, their band."""
    beam, envelope = study.beam, study.envelope
    responses = list(envelope.cases.values())
    shown, single = set().union(*map(acting, responses)), len(responses) == 1
    torques: list[str] = [name for name in ("T", "Ts", "Tw", "Tn") if name in shown]
    panels = [[name] for name in _ALONE[:5] if name in shown]
    panels += ([torques] if single else [[name] for name in torques]) if torques else []
    panels += [[name] for name in _ALONE[5:] if name in shown] or [["w"]] * (not panels)
    points = responses[0].points if single else {}
    stresses = [
        k for k in _STRESSES if any(np.nan_to_num(getattr(p, k)).any() for p in points.values())
    ]

    order = "Second-order" if responses[0].second_order else "First-order"
    title = f"{order} results, {beam.theory} theory".replace("vlasov", "Vlasov's")
    named = single and responses[0].case != "default"
    figure, axes = _panels(
        beam, len(panels) + len(stresses), title + f": {responses[0].case}" * named
    )
    x = responses[0].stations.x
    for ax, names in zip(axes, panels, strict=False):
        ax.set_ylabel(f"{names[0]} ({unit_of(names[0], beam.unit)})")
        curves = [getattr(r.stations, name) for r in responses for name in names]
        if len(curves) > len(_COLOURS):
            curves = [getattr(bound, names[0]) for bound in (envelope.min, envelope.max)]
        lines = [ax.plot(x, y, color=c)[0] for y, c in zip(curves, _COLOURS, strict=False)]
        band = (0, curves[0]) if single else (np.min(curves, axis=0), np.max(curves, axis=0))
        ax.fill_between(x, *band, color=_COLOURS[0], alpha=0.1, linewidth=0)
        if len(names) > 1:
            _legend(ax, lines, names, ncols=4, loc="lower right", bbox_to_anchor=(1, 0.95))
    if not single:
        labels = list(envelope.cases) if len(responses) <= len(_COLOURS) else ["least", "greatest"]
        _legend(figure, lines, labels, ncols=6, loc="outside lower center")
    for ax, name in zip(axes[len(panels) :], stresses, strict=True):
        ax.set_ylabel(f"{_STRESSES[name]} ({unit_of(name, beam.unit)})")
        ax.set_prop_cycle(color=_COLOURS)
        lines = [ax.plot(p.x, getattr(p, name))[0] for p in points.values()]
        _legend(ax, lines, list(points), ncols=4, loc="lower right", bbox_to_anchor=(1, 0.95))
    return figure


def mode_shapes(beam: Beam, buckling: Buckling) -> "Figure":
    """A panel for each of the lowest ten modes."""
    modes = buckling.modes[:10]
    title = "Buckling modes" if modes else "These loads cannot buckle the member"
    figure, axes = _panels(
        beam, len(modes) or 1, title + f": {buckling.case}" * (buckling.case != "default")
    )
    r = float(gyration(beam._structure.model.sections).mean())
    for number, (ax, mode) in enumerate(zip(axes, modes, strict=False), 1):
        curves = zip((mode.v, mode.w, r * mode.twist), _COLOURS, ("-", "-", "--"), strict=False)
        lines = [ax.plot(mode.x, y, color=c, linestyle=style)[0] for y, c, style in curves]
        ax.set_title(
            f"{number}: factor {mode.factor:.5g}, {mode.kind}", loc="left", fontsize="medium"
        )
        ax.set_ylim(-1.1, 1.1)
    if modes:
        _legend(figure, lines, ["v", "w", f"twist × {r:.4g}"], ncols=3, loc="outside lower center")
    return figure
