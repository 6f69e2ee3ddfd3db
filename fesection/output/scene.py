"""A picture's content, and its two destinations: a file or a window.

pyvista draws the meshes. For a file, matplotlib then sets the axes, colour bar and lettering.
"""

import ctypes.util
import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.arrays import Floats
from fesection.errors import AnalysisError
from fesection.files import check_target, whole_file
from fesection.output.print_units import PrintUnits
from fesection.output.text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".pdf", ".svg")
DPI = 170
INK = "#1b2733"
FILLS = ("#d5e3f0", "#f5d9b8", "#cfe8c9", "#e6d0ea", "#f3eeb5", "#f2c9c9", "#c9ebe8", "#dddddd")
LIGHTING = {"ambient": 0.45, "diffuse": 0.6}  # of a coloured surface in space
_FEATURE_ANGLE = 40  # degrees; sharper edges of a body's surface are drawn


@dataclass(frozen=True)
class Scale:
    """A colour bar. Signed fields diverge from a neutral zero.

    `low` and `high` are in the units of the field. Times `factor`, they are in that of `label`.
    """

    label: str
    low: float
    high: float
    colours: str
    clipped: bool = False
    factor: float = 1.0

    @classmethod
    def of(
        cls, label: str, peak: float, signed: bool, clipped: bool = False, factor: float = 1.0
    ) -> "Scale":
        peak = peak or 1.0
        return cls(label, -peak * signed, peak, "RdBu_r" if signed else "viridis", clipped, factor)

    @property
    def map(self) -> Any:
        from matplotlib import colormaps

        return colormaps[self.colours].resampled(21 if self.low else 20)

    def style(self, scalars: str) -> dict[str, Any]:
        """The arguments of pyvista's `add_mesh` that colour by this scale."""
        limits = (self.low, self.high)
        return {"scalars": scalars, "cmap": self.map, "clim": limits, "n_colors": self.map.N}


@dataclass(frozen=True)
class Mark:
    """A labelled point, or a line if it has two."""

    label: str
    points: Any
    colour: str
    symbol: str = "o"


@dataclass(frozen=True)
class Scene:
    """`layers` pairs each pyvista mesh with its arguments to `add_mesh`.

    A flat scene has `limits`, (y0, y1, z0, z1), and its meshes are measured from their centre. A
    scene in space has `view`, the direction towards the camera, with z up.
    """

    title: str
    layers: Sequence[tuple[Any, dict[str, Any]]]
    scale: Scale | None = None
    limits: tuple[float, float, float, float] | None = None
    view: tuple[float, float, float] = (1.0, 0.7, 0.5)
    unit: str | None = None
    marks: Sequence[Mark] = field(default=())
    caption: str = ""


def body_layers(
    grid: Any, motion: Floats, values: Floats, scale: Scale
) -> list[tuple[Any, dict[str, Any]]]:
    """A member's surface and its edges, moved by `motion` (n, 3) and coloured by `values` (n,).

    `grid` and `motion` are in the axes (y, z, x) of the VTK file. The grid is overwritten.
    """
    deformed = grid.points + motion - grid.center
    grid.clear_data()
    grid["value"], grid.points = values, deformed[:, [2, 0, 1]]
    surface = grid.extract_surface(algorithm="dataset_surface")
    edges = surface.extract_feature_edges(
        _FEATURE_ANGLE, non_manifold_edges=False, manifold_edges=False
    )
    return [
        (surface, scale.style("value") | LIGHTING),
        (edges, {"color": INK, "line_width": 1.5, "lighting": False}),
    ]


def canvas(limits: Sequence[float] | None) -> tuple[float, float]:
    """The width and height, in inches, of the drawn area."""
    if limits is None:
        return 7.0, 4.8
    aspect = (limits[3] - limits[2]) / (limits[1] - limits[0])
    return min(7.0, 6.0 / aspect), min(6.0, 7.0 * aspect)


def figure(scene: Scene) -> "Figure":
    image = _rendered(scene)
    result, axes = framed(scene)
    axes.imshow(image, extent=scene.limits, zorder=0, interpolation="antialiased")
    return result


def framed(scene: Scene) -> tuple["Figure", Any]:
    """Everything but the meshes."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize
    from matplotlib.figure import Figure

    result = Figure(figsize=canvas(scene.limits), dpi=DPI)
    axes = result.add_axes((0, 0, 1, 1))
    axes.set_title(printable(scene.title), parse_math=False, wrap=False, fontsize=11, pad=10)
    if scene.limits:
        axes.set(xlim=scene.limits[:2], ylim=scene.limits[2:], aspect="equal")
        _label_axes(axes, scene.unit)
    else:
        axes.set_axis_off()
    if scale := scene.scale:
        width = canvas(scene.limits)[0]
        bar = result.colorbar(
            ScalarMappable(
                Normalize(scale.low * scale.factor, scale.high * scale.factor), scale.map
            ),
            cax=axes.inset_axes((1 + 0.2 / width, 0, 0.2 / width, 1)),
            extend=("both" if scale.low else "max") if scale.clipped else "neither",
        )
        bar.set_label(scale.label, parse_math=False)
        bar.formatter.set_powerlimits((-3, 5))  # type: ignore[attr-defined]
    handles = []
    for mark in scene.marks:
        y, z = np.reshape(mark.points, (-1, 2)).T
        point = {"marker": mark.symbol, "ls": "", "mec": "white", "ms": 9}
        style: dict[str, Any] = point if len(y) == 1 else {"ls": mark.symbol, "lw": 1.2}
        handles += axes.plot(y, z, color=mark.colour, **style)
    if handles or scene.caption:
        drop = 0.55 * bool(scene.limits) / canvas(scene.limits)[1]  # clear of the axis label
        legend = axes.legend(
            handles, [printable(mark.label) for mark in scene.marks], title=scene.caption or None,
            loc="upper center", bbox_to_anchor=(0.5, -drop),
            ncols=2, frameon=False, fontsize=9, title_fontsize=9,
        )  # fmt: skip
        for text in legend.get_texts():
            text.set_parse_math(False)
    return result, axes


def _label_axes(axes: Any, unit: str | None) -> None:
    """Ticks and labels in the printed unit; the drawing keeps the section's own coordinates."""
    printed, across, up = PrintUnits.of(unit).length(), axes, axes
    if printed.factor != 1:
        axes.set(xticks=[], yticks=[])
        to_and_from = (lambda own: own * printed.factor, lambda shown: shown / printed.factor)
        across = axes.secondary_xaxis("bottom", functions=to_and_from)
        up = axes.secondary_yaxis("left", functions=to_and_from)
    suffix = f" ({printed.label})" if unit else ""
    across.set_xlabel("y" + suffix)
    up.set_ylabel("z" + suffix)


def save_figure(picture: "Figure", path: str | os.PathLike[str]) -> None:
    check_target(path, PICTURE_SUFFIXES)
    with whole_file(path) as scratch:
        kind = Path(path).suffix[1:].lower()
        picture.savefig(scratch, format=kind, dpi=DPI, bbox_inches="tight", pad_inches=0.15)


def show(scene: Scene) -> None:
    """Open a window, and return when it is closed."""
    import pyvista
    from matplotlib import get_data_path

    check_window()
    plotter = _plotter(scene, off_screen=False, window_size=[1200, 850])
    if scene.limits:  # the window has its own proportions, and needs room for the colour bar
        width, height = np.diff(np.reshape(scene.limits, (2, 2))).ravel()
        plotter.camera.parallel_scale = 0.62 * max(height, width * 850 / 1200)
    font = str(Path(get_data_path(), "fonts/ttf/DejaVuSans.ttf"))  # VTK's own has no Greek
    lines = [scene.title, scene.scale.label if scene.scale else "", scene.caption]
    plotter.add_text(
        printable("\n".join(filter(None, lines))), font_size=11, font_file=font, color="black"
    )
    if scene.scale:
        coloured = next(
            a
            for a in plotter.actors.values()
            if getattr(a, "mapper", None) and a.mapper.scalar_visibility
        )
        bar = plotter.add_scalar_bar(
            mapper=coloured.mapper, vertical=True, color="black", fmt="%.3g"
        )
        ends = (scene.scale.low * scene.scale.factor, scene.scale.high * scene.scale.factor)
        bar.SetLookupTable(
            pyvista.LookupTable(scene.scale.map, scene.scale.map.N, scalar_range=ends)
        )
    for mark in scene.marks if scene.limits else ():
        flat = np.reshape(mark.points, (-1, 2)) - np.reshape(scene.limits or 0, (2, 2)).mean(axis=1)
        points = np.column_stack([flat, np.zeros(len(flat))])
        if len(points) == 1:
            plotter.add_point_labels(
                points, [mark.label], point_color=mark.colour, point_size=10, font_file=font,
                always_visible=True, shape_color="white",
            )  # fmt: skip
        else:
            plotter.add_lines(points, color=mark.colour, width=2, connected=True)
    plotter.show(title="fesection")


def check_window() -> None:
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        raise AnalysisError("There is no display to open a window on. Write a file with --plot.")


def _plotter(scene: Scene, **options: Any) -> Any:
    import pyvista

    _check_opengl(options["off_screen"])
    plotter = pyvista.Plotter(**options)
    plotter.set_background("white")
    for mesh, style in scene.layers:
        plotter.add_mesh(mesh, show_scalar_bar=False, **{"lighting": not scene.limits, **style})
    plotter.enable_parallel_projection()
    if scene.limits:
        height = scene.limits[3] - scene.limits[2]
        plotter.camera_position = [(0, 0, 5 * height), (0, 0, 0), (0, 1, 0)]
        plotter.camera.parallel_scale = height / 2
    else:
        plotter.view_vector(scene.view, (0, 0, 1))
    plotter.reset_camera_clipping_range()
    return plotter


def _rendered(scene: Scene) -> Any:
    import pyvista

    # VTK warns of each kind of display that it tries before the one that works.
    with pyvista.vtk_verbosity("off"):
        size = [round(2 * DPI * inches) for inches in canvas(scene.limits)]
        plotter = _plotter(scene, off_screen=True, window_size=size)
        try:
            plotter.disable_anti_aliasing()  # it discolours tiny triangles; we shrink instead
            image = plotter.screenshot(return_img=True)
        finally:
            plotter.close()
    if scene.limits is None and (drawn := image.min(axis=2) < 255).any():
        rows, columns = np.flatnonzero(drawn.any(axis=1)), np.flatnonzero(drawn.any(axis=0))
        image = np.pad(
            image[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1],
            ((30, 30), (30, 30), (0, 0)),
            constant_values=255,
        )
    return image


_PROBE = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(1)
window.Render()
raise SystemExit(not window.SupportsOpenGL())
"""


@cache
def _check_opengl(off_screen: bool) -> None:
    """VTK crashes the process where it finds no OpenGL, so let it try in another first."""
    if sys.platform != "linux":
        return
    if (
        off_screen
        and not os.environ.get("VTK_DEFAULT_OPENGL_WINDOW")
        and ctypes.util.find_library("OSMesa")
    ):
        return
    try:
        probe = subprocess.run(
            [sys.executable, "-P", "-c", _PROBE], capture_output=True, timeout=60
        )
    except subprocess.TimeoutExpired as error:
        raise AnalysisError("OpenGL did not start within a minute.") from error
    if probe.returncode:
        raise AnalysisError(
            "Pictures need OpenGL, and none works here. On Debian or Ubuntu: "
            "apt-get install libosmesa6 libegl1 libgl1"
        )
