"""The member in three dimensions: its VTK file, and its picture."""

import os
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fesection.arrays import Floats
from fesection.beam import Buckling, Envelope, Response, Vibration
from fesection.beam.inspection import body_of
from fesection.errors import InputError, suggest
from fesection.files import check_target
from fesection.output.beam.diagrams import figure_of
from fesection.output.beam.quantities import MemberPrinter, of_case
from fesection.output.beam.study import Study, study_of
from fesection.output.kinds import not_a_result
from fesection.output.scene import (
    PICTURE_SUFFIXES,
    Scale,
    Scene,
    body_layers,
    figure,
    save_figure,
    show,
)
from fesection.output.vtk import VTK_SUFFIXES, save_grid, wedge_grid

Result = Response | Envelope | Buckling | Vibration

# The largest drawn displacement over the member's length, and the largest drawn turning of a
# section over its size. Beyond that, linear displacements would visibly swell the section.
_DRAWN_MOTION, _DRAWN_TURNING = 0.06, 0.2
_NAMES = {
    "von_mises": "von Mises stress",
    "sigma": "normal stress σ",
    "tau": "shear stress τ",
    "omega": "warping function ω",
    "displacement": "displacement",
}


def _grid(response: Response, modes: Sequence[Any]) -> Any:
    body = body_of(response, modes)
    grid = wedge_grid(body.points, body.wedges)
    for name, values in body.data.items():
        grid.point_data[name] = values
    grid.cell_data["material"] = body.material.astype(np.int32)
    return grid


def _study(result: Result | Study) -> Study:
    if (study := study_of(result)) is None:
        raise not_a_result(result)
    return study


def plot(result: Result, path: str | os.PathLike[str] | None, field: str | None) -> None:
    """The diagrams or modes to a file; with a field, or in a window, the member in 3D."""
    if path is None:
        show(scene_of(_study(result), field))
    else:
        check_target(path, PICTURE_SUFFIXES)
        study = _study(result)
        save_figure(figure_of(study) if field is None else figure(scene_of(study, field)), path)


def write_vtk(result: Result | Study, path: str | os.PathLike[str]) -> None:
    """The governing case, with the modes of the critical one, or else those of vibration."""
    check_target(path, VTK_SUFFIXES)
    study = _study(result)
    save_grid(_grid(study.governing, _modes(study)), path)


def _modes(study: Study) -> Sequence[Any]:
    found = study.critical or study.vibration
    return found.modes if found else ()


def check_field(field: str | None, has_modes: bool) -> str:
    """The name of the field to draw, which has a default."""
    if field is None:
        return "mode_1" if has_modes else "von_mises"
    if re.fullmatch(r"mode_[1-9][0-9]?", field := str(field)):
        if not has_modes:
            raise InputError(
                f"The field {field} needs --buckling or --vibration, or their results."
            )
    elif field not in _NAMES:
        known = [*_NAMES, "mode_1"]
        raise InputError(
            f"There is no field {field!r}.{suggest(field, known)} The fields are "
            f"{', '.join(known)} and so on."
        )
    return field


class _Shown(NamedTuple):
    """What a scene shows: a body, the motion (points, 3) that deforms it, and a field on it."""

    grid: Any
    motion: Floats
    values: Floats
    title: str
    scale: Scale


def scene_of(study: Study, field: str | None) -> Scene:
    """The deformed member, coloured by a field of its VTK file."""
    name = check_field(field, bool(study.buckling or study.vibration))
    grid, motion, values, title, scale = (_field if name in _NAMES else _mode)(study, name)
    factor = _exaggeration(grid.points, motion)
    layers = body_layers(grid, factor * motion, values, scale)
    caption = "x runs from the far end, on the right, to the near one"
    if name in _NAMES:
        caption += f"; displacements are drawn {factor:g} times their size"
    if scale.clipped:
        caption += "\nThe scale leaves out sharp corners, where the stress is unbounded."
    return Scene(title, layers, scale, view=(1, 0.8, 0.55), caption=caption)


def _field(study: Study, name: str) -> _Shown:
    result, printer = study.governing, MemberPrinter(study.beam)
    grid = _grid(result, ())
    values = np.linalg.norm(grid[name], axis=1) if grid[name].ndim == 2 else grid[name]
    extremes = getattr(result.extremes, name, None)
    away = extremes and extremes.max.away
    if name == "omega":
        unit = printer.units.length(2)
    else:
        unit = printer.unit("u" if name == "displacement" else name)
    scale = Scale.of(
        f"{_NAMES[name]} ({unit.label})",
        away.value if away else float(abs(values).max()),
        signed=name in ("sigma", "omega"),
        clipped=bool(away),
        factor=unit.factor,
    )
    title = f"Member: {_NAMES[name]}{of_case(result.case)}"
    if result.position is not None:
        title += f", first wheel at x = {printer.position(result.position)}"
    return _Shown(grid, grid["displacement"], values, title, scale)


def _mode(study: Study, name: str) -> _Shown:
    modes, number = _modes(study), int(name.removeprefix("mode_"))
    if number > len(modes):
        raise InputError(f"There is no {name}: {len(modes)} modes were found.")
    mode = modes[number - 1]
    if study.critical:
        title = (
            f"Mode {number}: {mode.kind}, factor {mode.factor:.5g}{of_case(study.critical.case)}"
        )
    else:
        title = f"Mode {number}: {mode.kind}, {mode.frequency:.5g} Hz"
    grid = _grid(study.governing, [mode])
    sizes = np.linalg.norm(grid["mode_1"], axis=1)
    scale = Scale.of("relative displacement", 1.0, signed=False)
    return _Shown(grid, grid["mode_1"] / sizes.max(), sizes / sizes.max(), title, scale)


def _exaggeration(points: Floats, motion: Floats) -> float:
    """The factor on the displacements: enough to see, but too little to spoil the shape."""
    size, largest = np.ptp(points, axis=0), np.linalg.norm(motion, axis=1).max()
    if not largest:
        return 1.0
    _, layer = np.unique(points[:, 2], return_inverse=True)
    means = np.column_stack([np.bincount(layer, c) for c in motion.T]) / np.bincount(layer)[:, None]
    turning = max(np.linalg.norm(motion - means[layer], axis=1).max(), 1e-9 * largest)
    factor = min(_DRAWN_MOTION * size.max() / largest, _DRAWN_TURNING * size[:2].max() / turning)
    return float(f"{factor:.2g}")
