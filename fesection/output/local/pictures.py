"""The signature curve with its buckled sections, and the modes for ParaView."""

import os
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.meshing import Mesh
from fesection.output.scene import DPI, INK, save_figure
from fesection.output.section.tables import load_words, size_of, units_of
from fesection.output.tessellation import Tessellation, sides
from fesection.output.text import number, printable
from fesection.output.vtk import save_grid, section_grid
from fesection.prism.local.signature import Signature, shapes_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLOURS = {"local": "#1f6fb4", "distortional": "#d1620a", "global": "#2c7a4b"}
_SKETCHES = 6  # the lowest so many modes are drawn; a round tube has dozens of minima
_AMPLITUDE = 0.09  # of the section's size
_HEADROOM = 2.0  # the factor's axis ends at this times the highest mode that is marked


def plot(signature: Signature, path: str | os.PathLike[str] | None, field: str | None) -> None:
    if path is None or field is not None:
        raise InputError("A signature curve is drawn to a file, and has no field to choose.")
    save_figure(figure_of(signature), path)


def figure_of(signature: Signature) -> "Figure":
    from matplotlib.figure import Figure

    units, (mesh, shapes) = units_of(signature.section), shapes_of(signature)
    length, modes = units.length(), (*signature.minima, *signature.points)
    # Those asked for come first, then the lowest minima.
    wanted = sorted(range(len(modes)), key=lambda i: (i < len(signature.minima), modes[i].factor))
    drawn = sorted(wanted[:_SKETCHES], key=lambda i: modes[i].half_wave)

    picture = Figure(figsize=(8, 6.6 if drawn else 4.2), dpi=DPI, layout="constrained")
    grid = picture.add_gridspec(2 if drawn else 1, max(len(drawn), 1))
    axes = picture.add_subplot(grid[0, :])
    axes.plot(signature.curve.half_wave * length.factor, signature.curve.factor, color=INK)
    axes.set(xscale="log", xlabel=f"half-wavelength ({length.label})", ylabel="factor on the loads")
    axes.grid(which="both", color="#e3e7eb", lw=0.6)
    axes.set_title(printable(_title(signature)), parse_math=False, fontsize=11)
    if signature.minima:
        top = min(_HEADROOM * max(mode.factor for mode in modes), signature.curve.factor.max())
        axes.set_ylim(0, 1.1 * max(top, *(mode.factor for mode in modes)))
    elif len(signature.curve.factor):
        axes.set_yscale("log")
    else:
        axes.text(0.5, 0.5, "These loads cannot buckle it.", ha="center", transform=axes.transAxes)
    for i, mode in enumerate(modes):
        colour, place = _COLOURS[mode.kind], (mode.half_wave * length.factor, mode.factor)
        axes.plot(*place, "o" if i < len(signature.minima) else "s", color=colour, mec="white")
        if i in drawn:
            letter = "abcdef"[drawn.index(i)]
            axes.annotate(letter, place, (0, 7), textcoords="offset points", ha="center")
            sketch = picture.add_subplot(grid[1, drawn.index(i)])
            _sketch(
                sketch, mesh, _AMPLITUDE * size_of(signature.section) * shapes[i][:, 1:], colour
            )
            words = f"{number(mode.factor, digits=4)} at {number(place[0], digits=4)}"
            remark = "" if i < len(signature.minima) else "\n(as asked for)"
            sketch.set_title(f"{letter}: {mode.kind}\n{words}{remark}", fontsize=9)
    return picture


def _title(signature: Signature) -> str:
    loads = load_words(signature.section, signature.loads)
    return f"{signature.section.name or 'Section'}\n{',  '.join(loads)}"


def _sketch(axes: Any, mesh: Mesh, moved: Floats, colour: str) -> None:
    """The section, and over it the same with its nodes `moved` (nodes, 2)."""
    from matplotlib.collections import LineCollection, PolyCollection

    fine = Tessellation.of(mesh, 3000)
    for nodes, ink in ((mesh.nodes, "#c3cad1"), (mesh.nodes + moved, colour)):
        nodal = nodes[mesh.elements]
        faces = list(fine.sample(nodal)[fine.triangles])
        axes.add_collection(PolyCollection(faces, fc=ink, lw=0, antialiased=False, rasterized=True))
        axes.add_collection(LineCollection(list(sides(mesh, nodal, True)), colors=ink, lw=0.6))
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()


def write_vtk(signature: Signature, path: str | os.PathLike[str]) -> None:
    """The vectors are (V, W, U): the section lies in the XY plane, and the member runs along Z."""
    mesh, shapes = shapes_of(signature)
    names = [f"minimum_{i + 1}" for i in range(len(signature.minima))]
    names += [f"point_{i + 1}" for i in range(len(signature.points))]
    grid = section_grid(mesh, mesh.nodes, mesh.elements)
    for name, shape in zip(names, shapes, strict=True):
        grid.point_data[name] = np.roll(shape, -1, axis=1)
    save_grid(grid, path)
