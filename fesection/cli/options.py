"""The options that commands share, and the checks on their values."""

import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from fesection.errors import InputError
from fesection.files import check_target


def option(flag: str, metavar: str | None, help: str) -> Any:
    return Option(flag, metavar=metavar, help=help, show_default=False)


Source = Annotated[
    str,
    Argument(metavar="SECTION", help="A name (A100), a shape (rectangle:b=100,h=50) or a file."),
]
Tol = Annotated[float, Option(metavar="TOL", help="Relative accuracy of the properties.")]
MeshSize = Annotated[float | None, option("--mesh-size", "H", "Fixed mesh: the element size.")]
Order = Annotated[int | None, option("--order", "P", "Fixed mesh: the element order, 1 to 4.")]
Poisson = Annotated[float | None, option("--poisson", "NU", "Include Poisson's effect in flexure.")]
Unit = Annotated[
    str | None,
    option("--unit", "U", "Convert to this length unit, or label a source that has none."),
]
Scale = Annotated[float | None, option("--scale", "K", "Multiply the source's coordinates.")]
Layer = Annotated[list[str] | None, option("--layer", "NAME", "Read only this layer; repeatable.")]
Part = Annotated[list[int] | None, option("--part", "N", "Read only this part; repeatable.")]
Snap = Annotated[
    float | None, option("--snap", "GAP", "Close gaps up to this fraction of the size.")
]
Smooth = Annotated[
    str | None,
    option("--smooth", "GAP", "Fit lines, arcs and splines through points, within this length."),
]
AllowGeo = Annotated[
    bool, option("--allow-geo", None, "Run gmsh .geo files, which can run commands.")
]
Rail = Annotated[str | None, option("--rail", "NAME", "SECTION is a measured head of this rail.")]
TopWear = Annotated[
    str | None,
    option("--top-wear", "MM", "That head's vertical wear, if the curve cannot show it."),
]
GaugeDepth = Annotated[
    str | None, option("--gauge-depth", "MM", "Side wear is taken this far down; 14 by default.")
]
GaugeSide = Annotated[
    str | None, option("--gauge-side", "left|right", "By default the side that is more worn.")
]
AxialForce = Annotated[str | None, option("--N", "LOAD", "Axial force, tension positive.")]
MomentY = Annotated[str | None, option("--My", "LOAD", "Moment that stretches the top.")]
MomentZ = Annotated[str | None, option("--Mz", "LOAD", "Moment that stretches the left.")]
Bimoment = Annotated[str | None, option("--B", "LOAD", "Bimoment.")]
Young = Annotated[
    str | None, option("--E", "E", "Young's modulus, for a section without materials.")
]
Nu = Annotated[float | None, option("--nu", "NU", "Poisson's ratio, with --E.")]
Json = Annotated[bool, option("--json", None, "Print one JSON document instead of tables.")]
UnitSystem = Annotated[
    str | None, option("--print-units", "metric|us", "Print in the units of a steel table.")
]
Vtk = Annotated[Path | None, option("--vtk", "FILE", "Write the fields to .vtu or .vtk.")]
Plot = Annotated[
    Path | None, option("--plot", "FILE", "Write a picture: .png, .jpg, .pdf or .svg.")
]
Show = Annotated[bool, option("--show", None, "Open the picture in a window.")]
Report = Annotated[Path | None, option("--report", "FILE", "Write a calculation report to .html.")]


def check_outputs(inputs: Sequence[Any], *outputs: tuple[Path | None, Sequence[str]]) -> None:
    """Refuse, before any work, a file that cannot be written or that would replace another."""
    taken = {os.path.realpath(path): "an input" for path in inputs if path and os.path.isfile(path)}
    for path, suffixes in outputs:
        if path is not None:
            check_target(path, suffixes)
            if role := taken.get(os.path.realpath(path)):
                raise InputError(f"Cannot write {path}: it is also {role}.")
            taken[os.path.realpath(path)] = "another output"


def numbers(text: str, flag: str, form: str) -> list[float]:
    """The comma-separated numbers of an option, as many as its `form` shows."""
    try:
        values = [float(part) for part in text.strip("() ").replace("−", "-").split(",")]
    except ValueError:
        values = []
    if len(values) != form.count(",") + 1 or not all(map(math.isfinite, values)):
        raise InputError(f"{flag} takes {form} as finite numbers, not {text!r}.")
    return values


def unconverted(print_units: str | None, product: str) -> tuple[str, ...]:
    """The warning of a command whose `product` is for another program, not for people."""
    note = f"--print-units leaves the {product} in the section's own units; --unit converts it."
    return (note,) if print_units else ()


def amounts(**texts: str | None) -> dict[str, Any]:
    """Each as a number, or else still as text, for the library to read with its unit."""

    def number_or_text(text: str | None) -> float | str | None:
        try:
            return None if text is None else float(text)
        except ValueError:
            return text

    return {name: number_or_text(text) for name, text in texts.items()}
