"""Groups of options that several commands take, each listed once.

typer reads a command's options from its signature. A command instead names a group as one
parameter; `with_groups` shows typer the group's fields, and hands the command the filled group.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass
from functools import wraps
from typing import Any

from fesection.cli import options as o


@dataclass(frozen=True)
class MeshOptions:
    """The arguments of `analyze` that choose the mesh."""

    tol: o.Tol = 1e-4
    mesh_size: o.MeshSize = None
    order: o.Order = None


@dataclass(frozen=True)
class SolveOptions(MeshOptions):
    """All the arguments of `analyze`."""

    poisson: o.Poisson = None


@dataclass(frozen=True)
class ReadOptions:
    """The arguments of `load`."""

    unit: o.Unit = None
    scale: o.Scale = None
    layer: o.Layer = None
    part: o.Part = None
    snap: o.Snap = None
    smooth: o.Smooth = None
    allow_geo: o.AllowGeo = False
    rail: o.Rail = None
    top_wear: o.TopWear = None
    gauge_depth: o.GaugeDepth = None
    gauge_side: o.GaugeSide = None


@dataclass(frozen=True)
class BucklingOptions:
    """The loads and moduli of `buckle`."""

    n: o.AxialForce = None
    my: o.MomentY = None
    mz: o.MomentZ = None
    b: o.Bimoment = None
    young: o.Young = None
    nu: o.Nu = None

    def given(self) -> dict[str, Any]:
        """Those that were given, under the names that `buckle` has for them."""
        named = {"N": self.n, "My": self.my, "Mz": self.mz, "B": self.b, "E": self.young}
        return {key: value for key, value in (named | {"nu": self.nu}).items() if value is not None}


@dataclass(frozen=True)
class PrintOptions:
    json: o.Json = False
    print_units: o.UnitSystem = None


@dataclass(frozen=True)
class OutputOptions(PrintOptions):
    vtk: o.Vtk = None
    plot: o.Plot = None
    show: o.Show = False
    report: o.Report = None


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """`command`, with each parameter whose type is a group replaced by the group's fields."""
    groups: dict[str, Any] = {}
    flat: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(command).parameters.items():
        if is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            flat += inspect.signature(groups[name]).parameters.values()
        else:
            flat.append(parameter)

    @wraps(command)
    def grouped(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field.name: given.pop(field.name) for field in fields(group)})
        command(**given)

    keywords = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in flat]
    grouped.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    grouped.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return grouped
