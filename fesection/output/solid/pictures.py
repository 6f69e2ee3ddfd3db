"""Pictures of a solid member: its surface, a cut through it, and its distorted section."""

import os
from dataclasses import replace
from typing import Any

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.errors import InputError, suggest
from fesection.files import check_target
from fesection.meshing.mesh import lattice
from fesection.meshing.topology import NEXT, Topology
from fesection.output.beam.quantities import MemberPrinter, of_case
from fesection.output.kinds import not_a_result
from fesection.output.scene import (
    INK,
    PICTURE_SUFFIXES,
    Mark,
    Scale,
    Scene,
    body_layers,
    figure,
    save_figure,
    show,
)
from fesection.output.solid.body import VTK_AXES, body_grid, layers_of, write_body
from fesection.output.solid.study import SolidStudy, solid_study_of
from fesection.output.solid.tables import SolidPrinter
from fesection.prism.solid import SolidCut, SolidResponse
from fesection.prism.solid.results.fields import DISPLACEMENTS
from fesection.prism.solid.results.response import response_of
from fesection.prism.solid.translate import section_of

NAMES = {
    "von_mises": "von Mises stress",
    "sigma": "axial stress σ",
    "sigma_y": "lateral stress σy",
    "sigma_z": "vertical stress σz",
    "tau_xy": "shear stress τxy",
    "tau_xz": "shear stress τxz",
    "tau_yz": "shear stress τyz",
    "u": "displacement u",
    "v": "displacement v",
    "w": "displacement w",
    "displacement": "displacement",
    "distortion": "distortion",
}
ACCENT = "#d1495b"
_UNSIGNED = ("von_mises", "displacement", "distortion")
_CLIPPED = "The scale leaves out the singular places, where the stress is unbounded or jumps."
_LONGEST = 8.0  # the length that is drawn, over the section's size; more would hide the detail
_DRAWN_MOTION = 0.12  # the largest drawn displacement within the picture, over the section's size
_MARGIN = 0.04  # round a cut, over the section's size


def check_field(field: str | None) -> str:
    """The name of the field to draw, which has a default."""
    if field is not None and field not in NAMES:
        raise InputError(
            f"The solid member has no field {field!r}.{suggest(str(field), NAMES)} Its fields are "
            f"{', '.join(NAMES)}."
        )
    return field or "von_mises"


def _study(result: Any) -> SolidStudy:
    if (study := solid_study_of(result)) is None:
        raise not_a_result(result)
    return study


def plot(result: Any, path: str | os.PathLike[str] | None, field: str | None) -> None:
    if path is None:
        show(scene_of(_study(result), field))
    else:
        check_target(path, PICTURE_SUFFIXES)
        save_figure(figure(scene_of(_study(result), field)), path)


def write_vtk(result: Any, path: str | os.PathLike[str]) -> None:
    """The whole body, under the governing case."""
    write_body(_study(result).governing, path)


def scene_of(study: SolidStudy, field: str | None) -> Scene:
    name = check_field(field)
    if name == "distortion":
        return distortion_scene(study.section_to_draw())
    if study.cut is None:
        return _surface_scene(study.governing, name)
    return cut_scene(study.section_to_draw(), name)


def _scale(result: SolidResponse, name: str, values: Floats, singular: Any) -> Scale:
    """Stresses are scaled by their largest value outside the singular places."""
    is_motion = name in (*DISPLACEMENTS, "displacement", "distortion")
    unit = MemberPrinter(result.beam).unit("u" if is_motion else "sigma")
    sizes = np.abs(values)
    peak = float(sizes.max() if is_motion or singular.all() else sizes[~singular].max())
    clipped = bool(sizes.max() > (1 + result.accuracy.tol) * peak)
    return Scale.of(
        f"{NAMES[name]} ({unit.label})", peak, name not in _UNSIGNED, clipped, unit.factor
    )


def _exaggeration(motion: Floats, size: float) -> float:
    """A round factor that makes displacements (n, ...) plain to see."""
    largest = np.linalg.norm(motion, axis=1).max()
    return float(f"{_DRAWN_MOTION * size / largest:.2g}") if largest > 1e-12 * size else 1.0


def _surface_scene(result: SolidResponse, name: str) -> Scene:
    """The deformed body round its largest von Mises stress."""
    peak, length = result.extremes.von_mises.max, result.beam.length
    size = float(np.ptp(result.cut(0).mesh.nodes, axis=0).max())
    drawn = min(length, _LONGEST * size)
    start = float(np.clip((peak.away or peak).x - drawn / 2, 0, length - drawn))
    grid = body_grid(result, layers_of(result, start, start + drawn))
    motion = np.asarray(grid["displacement"], dtype=float)
    if name in DISPLACEMENTS:
        values = motion[:, VTK_AXES.index(name)]
    else:
        values = np.linalg.norm(motion, axis=1) if name == "displacement" else grid[name]
    scale = _scale(result, name, values, grid["singular"] > 0)

    relative = motion - motion.mean(axis=0)
    factor = _exaggeration(relative, size)
    layers = body_layers(grid, factor * relative, values, scale)
    far, near = (SolidPrinter(result).coordinate(x) for x in (start, start + drawn))
    caption = (
        f"x runs from {far}, on the right, to {near}; displacements are drawn {factor:g} times "
        "their size" + f"\n{_CLIPPED}" * scale.clipped
    )
    title = f"Solid member: {NAMES[name]}{of_case(result.case)}"
    return Scene(title, layers, scale, view=(0.7, 1, 0.55), caption=caption)


def cut_scene(cut: SolidCut, name: str) -> Scene:
    """A field over the section, with a mark on its largest value within the scale."""
    result, field = response_of(cut), cut.field
    if name == "displacement":
        values, printed_like = np.linalg.norm([field.u, field.v, field.w], axis=0), "w"
    else:
        values, printed_like = getattr(field, name), name
    scale = _scale(result, name, values, field.singular)
    node = np.where(field.singular & scale.clipped, 0.0, np.abs(values)).argmax()
    largest = SolidPrinter(result).value(printed_like, values[node])
    mark = Mark(f"largest: {largest}", cut.mesh.nodes[node], ACCENT)
    scene = _flat_scene(cut, name, cut.mesh.nodes, values, scale)
    return replace(scene, marks=[mark], caption=_CLIPPED * scale.clipped)


def distortion_scene(cut: SolidCut) -> Scene:
    """The section's change of shape: its motion in its own plane, less the rigid part."""
    result, nodes = response_of(cut), cut.mesh.nodes
    mean, p = result.at(cut.x), section_of(result.beam).properties
    y, z = (nodes - np.array([p.ys, p.zs])).T
    motion = np.column_stack([cut.field.v - mean.v, cut.field.w - mean.w])
    motion -= mean.twist * np.column_stack([-z, y])
    sizes = np.linalg.norm(motion, axis=1)
    factor = _exaggeration(motion, float(np.ptp(nodes, axis=0).max()))
    scale = _scale(result, "distortion", sizes, cut.field.singular)
    scene = _flat_scene(cut, "distortion", nodes + factor * motion, sizes, scale)
    caption = f"Drawn {factor:g} times its size, without the section's mean motion."
    return replace(scene, caption=caption)


def _flat_scene(cut: SolidCut, name: str, nodes: Floats, values: Floats, scale: Scale) -> Scene:
    """A field on the section with these `nodes`, and the outline of the unstrained section."""
    import pyvista

    both = np.vstack([nodes, cut.mesh.nodes])
    margin = _MARGIN * np.ptp(both, axis=0).max()
    low, high = both.min(axis=0) - margin, both.max(axis=0) + margin
    triangles = cut.mesh.elements[:, _flat_triangles(cut.mesh.order)].reshape(-1, 3)
    outline = np.stack([triangles, triangles[:, NEXT]], axis=2)[Topology(triangles).twin < 0]

    def centred(points: Floats) -> Floats:
        return np.pad(points - (low + high) / 2, ((0, 0), (0, 1)))

    faces = pyvista.PolyData.from_regular_faces(centred(nodes), triangles.tolist())
    faces["value"] = values
    lines = np.column_stack([np.full(len(outline), 2), outline]).ravel()
    layers = [
        (faces, scale.style("value")),
        (pyvista.PolyData(centred(cut.mesh.nodes), lines=lines), {"color": INK, "line_width": 2}),
    ]
    result = response_of(cut)
    x = SolidPrinter(result).coordinate(cut.x)
    title = f"Cut at x = {x}: {NAMES[name]}{of_case(result.case)}"
    limits = low[0], high[0], low[1], high[1]
    return Scene(title, layers, scale, limits, unit=result.beam.unit)


def _flat_triangles(order: int) -> Ints:
    """(order², 3): the anticlockwise triangles between the nodes of an element."""
    # The node j steps along one side and k steps along the other.
    number = np.zeros((order + 1, order + 1), dtype=np.int64)
    _, j, k = lattice(order).T
    number[j, k] = np.arange(len(j))
    up, down = j + k < order, j + k < order - 1
    upright = number[j[up, None] + (0, 1, 0), k[up, None] + (0, 0, 1)]
    return np.vstack([upright, number[j[down, None] + (1, 1, 0), k[down, None] + (0, 1, 1)]])
