"""Pictures of a section: its mesh and axes, its fields, and its warped shape."""

import os
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.arrays import Floats, norm
from fesection.errors import InputError, suggest
from fesection.fem.reference import shape
from fesection.files import check_target
from fesection.geometry.principal import axes_at
from fesection.output.print_units import Printed
from fesection.output.rails.values import wear_of
from fesection.output.scene import (
    FILLS,
    INK,
    LIGHTING,
    PICTURE_SUFFIXES,
    Mark,
    Scale,
    Scene,
    figure,
    save_figure,
    show,
)
from fesection.output.section.fields import OF_SECTION, OF_STRESS, UNIT_LOADS, NodalFields
from fesection.output.section.tables import load_words, printed_place, size_of, units_of
from fesection.output.tessellation import Tessellation, sides
from fesection.output.text import number
from fesection.section import Section, Stress
from fesection.section.internals import fields_of, internals, unit_peak

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NAMES = {
    "omega": "warping function ω",
    "sigma": "normal stress σ",
    "tau": "shear stress τ",
    "tau_xy": "shear stress τxy",
    "tau_xz": "shear stress τxz",
    "von_mises": "von Mises stress",
    "sigma_1": "principal stress σ1",
    "sigma_3": "principal stress σ3",
} | {name: f"shear stress τ under {name[4:]} = 1" for name in UNIT_LOADS}
_ARROW_PITCH = 1 / 30  # of the section's size
# An arrow of length 1 as (along, across): the three corners of its head, then four of its shaft.
_DART = np.array(
    [(0.5, 0), (0.1, 0.2), (0.1, -0.2), (0.1, 0.05), (-0.5, 0.05), (-0.5, -0.05), (0.1, -0.05)]
)
_DART_TRIANGLES = np.array([(0, 1, 2), (3, 4, 5), (3, 5, 6)])
_DART_OUTLINE = [0, 1, 3, 4, 5, 6, 2, 0]


def plot(result: Section | Stress, path: str | os.PathLike[str] | None, field: str | None) -> None:
    if path is None:
        show(scene_of(result, field))
    else:
        check_target(path, PICTURE_SUFFIXES)
        save_figure(_figure_of(result, field), path)


def _figure_of(result: Section | Stress, field: str | None) -> "Figure":
    section = result.section if isinstance(result, Stress) else result
    wear = wear_of(section)
    if wear and (field == "wear" or (field is None and result is section)):
        from fesection.output.rails.pictures import wear_figure

        return wear_figure(wear, section.name, section.unit)
    return figure(scene_of(result, field))


def check_field(field: str | None, loaded: bool) -> str:
    known = ("mesh", "warped", "wear", *OF_SECTION, *OF_STRESS * loaded)
    if field is None:
        return "von_mises" if loaded else "mesh"
    if field not in known:
        hint = " It needs a load case." if field in OF_STRESS else suggest(str(field), known)
        raise InputError(f"There is no field {field!r}.{hint} The fields are {', '.join(known)}.")
    return field


def scene_of(result: Section | Stress, field: str | None) -> Scene:
    fields, name = NodalFields.of(result), check_field(field, isinstance(result, Stress))
    if name == "wear":
        raise InputError("The field wear is drawn to a file, and only for a measured rail head.")
    if name == "mesh":
        return _mesh(fields)
    if {"warped": "omega"}.get(name, name) not in fields.values:
        raise InputError(f"The field {name} is undefined for a section of separate parts.")
    return _warped(fields) if name == "warped" else _contours(result, fields, name)


def limits_round(points: Floats, margin: float = 0.06) -> tuple[float, float, float, float]:
    """With a margin, and never so flat that there is no room for an axis."""
    low, high = points.min(axis=0), points.max(axis=0)
    size = (high - low).max()
    half = np.maximum((high - low) / 2 + margin * size, 0.17 * size)
    (y0, z0), (y1, z1) = (low + high) / 2 - half, (low + high) / 2 + half
    return y0, y1, z0, z1


def axes_marks(section: Section) -> list[Mark]:
    """The centroid, the shear centre and the principal axes."""
    p, size = section.properties, size_of(section)
    ends = np.array([p.yc, p.zc]) + 3 * size * axes_at(p.alpha)[:, None] * [[-1], [1]]
    marks = [
        Mark(f"major axis 1, at {round(p.alpha, 2):g}°", ends[0], "#b3402f", "-."),
        Mark("minor axis 2", ends[1], "#2c7a4b", "--"),
        Mark(f"centroid {_place(section, p.yc, p.zc)}", (p.yc, p.zc), INK),
    ]
    if p.ys is not None and p.zs is not None:
        marks.append(
            Mark(f"shear centre {_place(section, p.ys, p.zs)}", (p.ys, p.zs), "#d1620a", "X")
        )
    return marks


def _place(section: Section, y: float, z: float) -> str:
    return printed_place(section, (y, z), coarseness=100)


def _unit_of(section: Section, field: str) -> Printed:
    printed = units_of(section)
    if field == "omega":
        return printed.length(2)
    if field in UNIT_LOADS:  # a stress per force, or per torque
        return printed.length(-2 if field in ("tau_Vy", "tau_Vz") else -3)
    return printed.stress()


def _lifted(points: Floats, limits: Sequence[float], height: float = 0.0) -> Floats:
    """From the picture's centre, as the graphics card has few digits; higher layers cover lower."""
    flat = points - np.reshape(limits, (2, 2)).mean(axis=1)
    return np.concatenate([flat, np.full_like(flat[..., :1], height * (limits[1] - limits[0]))], -1)


def _surface(points: Floats, triangles: Any, **values: Floats) -> Any:
    import pyvista

    surface = pyvista.PolyData.from_regular_faces(points, triangles)
    surface.point_data.update(values)
    return surface


def _lines(points: Floats, colour: str, width: float) -> tuple[Any, dict[str, Any]]:
    import pyvista

    n, k = points.shape[:2]
    cells = np.column_stack([np.full(n, k), np.arange(n * k).reshape(n, k)])
    # Dots at the ends, or else sides shorter than a pixel leave gaps.
    dots = np.column_stack([np.ones(n, int), cells[:, 1]]).ravel()
    lines = pyvista.PolyData(points.reshape(-1, 3), lines=cells.ravel(), verts=dots)
    return lines, {
        "color": colour,
        "line_width": 1.3 * width,
        "point_size": 1.3 * width,
        "lighting": False,
    }


def _mesh(fields: NodalFields) -> Scene:
    mesh, section = fields.mesh, fields.section
    marks, fine = axes_marks(section), Tessellation.of(mesh, 30_000)
    limits = limits_round(np.vstack([mesh.nodes, *(mark.points for mark in marks[2:])]))
    points, nodal = _lifted(fine.points, limits), mesh.nodes[mesh.elements]
    triangles = fine.triangles.reshape(len(mesh.elements), -1, 3)
    layers = []
    for i in range(max(len(mesh.materials), 1)):
        colour = FILLS[i % len(FILLS)]
        layers.append(
            (_surface(points, triangles[mesh.material == i].reshape(-1, 3)), {"color": colour})
        )
        if len(mesh.materials) > 1 and i < len(FILLS):
            marks.append(Mark(mesh.materials[i].name, (np.nan, np.nan), colour, "s"))
    layers.append(_lines(_lifted(sides(mesh, nodal, False), limits, 0.01), "#6c8196", 1.5))
    layers.append(_lines(_lifted(sides(mesh, nodal, True), limits, 0.02), INK, 3.5))
    title = f"{section.name or 'Section'}: {len(mesh.elements):,} elements of order {mesh.order}"
    return Scene(title, layers, limits=limits, unit=section.unit, marks=marks)


def _contours(result: Section | Stress, fields: NodalFields, name: str) -> Scene:
    mesh, section, nodal = fields.mesh, fields.section, fields.values[name]
    fine, limits = Tessellation.of(mesh), limits_round(mesh.nodes)
    values = fields.sampled(name, fine)
    peak, marks, caption = float(np.abs(values).max()), [], ""
    unit = _unit_of(section, name)
    if (found := _peak(result, name)) is not None:
        value, y, z, singular = found
        peak = abs(value)
        words = f"peak {number(value * unit.factor, digits=4)} at {_place(section, y, z)}"
        marks = [Mark(words, (y, z), "#e0218a", "D")] if peak else []
        caption = "The scale leaves out sharp corners, where the stress is unbounded." * singular

    label = _NAMES[name] + (f" ({unit.label})" if section.unit else "")
    signed = nodal.ndim == 2 and name != "von_mises"
    scale = Scale.of(label, peak, signed, bool(caption), unit.factor)
    layers = [
        (_surface(_lifted(fine.points, limits), fine.triangles, value=values), scale.style("value"))
    ]
    layers.append(
        _lines(_lifted(sides(mesh, mesh.nodes[mesh.elements], True), limits, 0.01), INK, 2.5)
    )
    if nodal.ndim == 3 and peak:
        layers += _arrows(result, nodal, peak, limits)
    title = f"{section.name or 'Section'}: {_NAMES[name]}"
    if isinstance(result, Stress) and name in OF_STRESS:
        loads = load_words(section, asdict(result.resultants))
        title += "".join("\n" + ",  ".join(loads[i : i + 4]) for i in range(0, len(loads), 4))
    return Scene(title, layers, scale, limits, unit=section.unit, marks=marks, caption=caption)


def _peak(result: Section | Stress, name: str) -> tuple[float, float, float, bool] | None:
    """The largest value away from sharp corners, its place, and whether there is a larger one."""
    if name in UNIT_LOADS:
        return unit_peak(result, name.removeprefix("tau_"))
    if isinstance(result, Stress) and (both := getattr(result.extremes, name, None)):
        e = max(both.max, both.min, key=lambda e: abs(e.away))
        return e.away, e.away_y, e.away_z, e.singular
    return None


def _arrows(
    result: Section | Stress, nodal: Floats, peak: float, limits: Sequence[float]
) -> list[tuple[Any, dict[str, Any]]]:
    """Evenly spaced arrows, each as far inside the material as its cell of a grid allows."""
    from scipy.spatial import KDTree

    fields = fields_of(result)
    frame, step = fields.domain.patches.frame, _ARROW_PITCH
    # Candidates: random points in each element, with their vectors and their depth in the material.
    bary = np.random.default_rng(0).dirichlet([1.0] * 3, int(np.clip(2e5 / len(nodal), 1, 400)))
    table = shape(fields.order, bary)
    points = np.einsum("mkc,ks->msc", fields.nodes[fields.elements], table).reshape(-1, 2)
    vectors = np.einsum("mkc,ks->msc", nodal, table).reshape(-1, 2)
    boundary = fields.domain.outline.points(
        int(np.clip(5e4 / len(fields.domain.outline.material), 2, 200))
    )
    depth = KDTree(boundary.reshape(2, -1).T).query(points)[0].clip(max=step / 2)
    # Each cell takes the candidate that is nearest to its centre, with depth counting threefold.
    cell = np.round(points / step)
    order = np.argsort(norm(points - cell * step) - 3 * depth)
    chosen = order[np.unique(cell[order] @ (1000, 1), return_index=True)[1]]
    # Of two that crowd each other, the deeper one stays.
    chosen = chosen[np.argsort(-depth[chosen], kind="stable")]
    crowded = KDTree(points[chosen]).query_pairs(0.7 * step, output_type="ndarray")
    chosen = np.delete(chosen, crowded[:, 1])
    chosen = chosen[norm(vectors[chosen]) > 0.02 * peak]
    if not len(chosen):
        return []

    size = norm(vectors[chosen])[:, None]
    along = vectors[chosen] / size * step * (0.35 + 0.6 * np.minimum(size / peak, 1))
    corners = points[chosen, None] + _DART @ np.stack([along, along[:, ::-1] * (-1, 1)], axis=1)
    corners = frame.world(corners)
    triangles = _DART_TRIANGLES + len(_DART) * np.arange(len(chosen))[:, None, None]
    fill = _surface(_lifted(corners, limits, 0.03).reshape(-1, 3), triangles.reshape(-1, 3))
    edge = _lines(_lifted(corners[:, _DART_OUTLINE], limits, 0.02), INK, 2.5)
    return [edge, (fill, {"color": "white"})]


def _warped(fields: NodalFields) -> Scene:
    mesh, section = fields.mesh, fields.section
    peak, fine = section.properties.omega_max or 0.0, Tessellation.of(mesh, 60_000)
    flat = internals(section).domain.patches.frame.local(mesh.nodes[mesh.elements])
    height = 0.18 * fields.values["omega"] / (peak or 1.0)
    warped, plane = np.dstack([height, flat]), np.dstack([0 * height, flat])
    unit = _unit_of(section, "omega")
    label = _NAMES["omega"] + (f" ({unit.label})" if section.unit else "")
    scale = Scale.of(label, peak, signed=True, factor=unit.factor)
    surface = _surface(
        fine.sample(warped), fine.triangles, value=fine.sample(fields.values["omega"])
    )
    layers = [
        (surface, scale.style("value") | LIGHTING),
        _lines(sides(mesh, plane, True), "#8a96a3", 2),
        _lines(sides(mesh, warped, True), INK, 3),
    ]
    caption = "u = ω θ′ along x, exaggerated; the grey outline is the plane section"
    return Scene(f"{section.name or 'Section'}: warped shape", layers, scale, caption=caption)
