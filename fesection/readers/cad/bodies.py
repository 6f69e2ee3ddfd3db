"""STEP, IGES, BREP and gmsh's .geo: flat faces, the end of a prism, or a flat wire frame."""

import re
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from fesection import geometry
from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.geometry import Geometry
from fesection.meshing.cad import KINDS, CadModel, opened
from fesection.readers import limits, space
from fesection.readers.cad import fitting
from fesection.readers.child import in_child
from fesection.readers.drawing import Sheet, Stroke, gaps, section_of
from fesection.readers.drawing.chain import chained
from fesection.readers.drawing.choose import GAP, picked
from fesection.readers.drawing.nest import DrawnPart, Nest
from fesection.readers.options import Options
from fesection.readers.space import Span
from fesection.units import is_length_unit, length_factor, length_unit

_IGES_UNITS = {
    "1": "in",
    "2": "mm",
    "4": "ft",
    "6": "m",
    "7": "km",
    "8": "mil",
    "9": "um",
    "10": "cm",
}


@dataclass(frozen=True)
class _Face:
    spans: list[Span]
    points: Floats
    normal: Floats
    area: float


def read(path: Path, options: Options) -> Geometry:
    if path.suffix.lower() == ".geo" and not options.allow_geo:
        raise InputError(
            f"{path} is a gmsh program, which can run any command. If you trust it, pass "
            "--allow-geo (in Python, fesection.load(path, allow_geo=True))."
        )
    return in_child(read_here, path, options)


def read_here(path: Path, options: Options) -> Geometry:
    unit = _unit(path)
    back = np.diag([*[length_factor("mm", unit or "mm")] * 3, 1.0])  # to the file's own unit
    with opened(path, options.allow_geo) as model:
        if not model.curves:
            raise InputError("The model has no faces and no curves.")
        limits.check_count(len(model.curves), limits.CURVES, "curves")
        spans = {tag: [s.moved(back) for s in found] for tag, found in _curves(model).items()}
        everything = [span for found in spans.values() for span in found]
        if not model.faces:
            return _wire_frame(everything, unit, options)
        faces = []
        for tag in model.faces:
            own = [span for curve in model.boundary(tag) for span in spans[curve]]
            if own and (face := _flat(own, model.surface_points(tag) * back[0, 0])):
                faces.append(face)
        volume, total = model.volume(), len(model.faces)
    if not faces:
        raise InputError("The model has no flat face.")
    faces.sort(key=lambda f: [float(f"{x:.6g}") for x in (-f.area, *f.points.min(axis=0))])

    notes: tuple[str, ...] = ()
    if options.parts:
        faces = picked(faces, options.parts, _listing(faces))
    elif end := volume and _prism_end(faces, space.hull(everything), volume * back[0, 0] ** 3):
        faces, notes = [end], ("The model is a prism, and its end face was taken as the section.",)
    flat = space.plane(np.vstack([face.points for face in faces]))
    if flat is None or not (options.parts or notes or len(faces) == total):
        start = "The chosen faces" if options.parts else "The model's faces"
        raise InputError(
            f"{start} do not lie in one plane. Choose with --part N.\n{_listing(faces)}"
        )
    regions = [part.region() for face in faces for part in _parts(face.spans, flat[0])]
    section = geometry.healed(regions, snap=options.snap, unit=unit)
    return replace(section, warnings=(*notes, *flat[1], *section.warnings))


def _curves(model: CadModel) -> dict[int, list[Span]]:
    rough = np.vstack([model.at(tag, np.linspace(0, 1, 5)) for tag in model.curves])
    space.check_coordinates(rough)
    # The middle extent: a long bar's length must not set the tolerance for its end.
    size = float(np.sort(np.ptp(rough, axis=0))[1]) or float(np.ptp(rough, axis=0).max())
    return {
        tag: [Span(model.at(tag, [0, 1]))]
        if model.is_line(tag)
        else fitting.spans(partial(model.at, tag), size)
        for tag in model.curves
    }


def _wire_frame(spans: list[Span], unit: str | None, options: Options) -> Geometry:
    flat = space.plane(space.hull(spans)) if spans else None
    if flat is None:
        raise InputError("The model has no faces, and its curves do not lie in one plane.")
    strokes = [Stroke((span.projected(flat[0]),)) for span in spans]
    return section_of(Sheet(strokes, warnings=list(flat[1]), unit=unit), options)


def _flat(spans: list[Span], surface: Floats) -> _Face | None:
    points = space.hull(spans)
    flat = space.plane(np.vstack([points, surface]))
    if flat is None:
        return None
    return _Face(spans, points, np.cross(*flat[0]), sum(p.area for p in _parts(spans, flat[0])))


def _parts(spans: list[Span], view: Floats) -> list[DrawnPart]:
    size = float(np.ptp(space.hull(spans), axis=0).max())
    found = chained([Stroke((span.projected(view),)) for span in spans], 1e-6 * size, GAP * size)
    # A single loose edge is a seam, from the outline to a hole.
    if not found.rings or gaps.openings(found.loose):
        raise InputError("The edges of a face do not close.")
    return Nest(found.rings).parts()


def _prism_end(faces: list[_Face], points: Floats, volume: float) -> _Face | None:
    """The one face that sweeps out the whole model. A box has three, and so none."""
    ends = []
    for face in faces:
        heights = points @ face.normal
        length, level = np.ptp(heights), face.points[0] @ face.normal
        outermost = min(level - heights.min(), heights.max() - level) <= 1e-6 * length
        if outermost and abs(face.area * length - volume) <= 1e-4 * volume:
            ends.append(face)
    if len(ends) != 2 or abs(ends[0].normal @ ends[1].normal) < 1 - 1e-9:
        return None
    low, high = (face.points - np.outer(face.points @ face.normal, face.normal) for face in ends)
    shift = max(np.abs(f(low, axis=0) - f(high, axis=0)).max() for f in (np.min, np.max))
    return ends[0] if shift <= 1e-4 * np.ptp(low, axis=0).max() else None


def _listing(faces: list[_Face]) -> str:
    def row(values: Floats) -> str:
        return ", ".join(f"{x + 0.0:.5g}" for x in values.round(9))

    lines = [
        f"  {n}: area {face.area:.5g}, from ({row(face.points.min(axis=0))}) to "
        f"({row(face.points.max(axis=0))}), normal ({row(face.normal)})"
        for n, face in enumerate(faces[:60], 1)
    ]
    more = [f"  and {len(faces) - 60} smaller ones"] if len(faces) > 60 else []
    return "\n".join(["Flat faces:", *lines, *more])


def _unit(path: Path) -> str | None:
    """The unit that the file declares. The kernel honours it in any case, and gives millimetres."""
    kind = KINDS.get(path.suffix.lower())
    text = path.read_bytes().decode("latin-1") if kind in ("step", "iges") else ""
    if kind == "iges":
        header = "".join(line[:72] for line in text.splitlines()[:500] if line[72:73] == "G")
        flag = re.search(r"[,;]\s*(\d+)\s*,\s*\d+H(?:MM|CM|M|KM|UM|IN|INCH|FT|MIL)\s*,", header)
        return _IGES_UNITS.get(flag[1], "mm") if flag else "mm"
    # An inch is defined through a metric unit, so a converted unit comes first.
    for name in re.findall(r"CONVERSION_BASED_UNIT\s*\(\s*'(\w+)'", text):
        if is_length_unit(name):
            return length_unit(name)
    if metric := re.search(r"SI_UNIT\s*\(\s*(?:\.(\w+)\.|\$)\s*,\s*\.METRE\.", text):
        name = f"{metric[1] or ''}metre"
        return length_unit(name) if is_length_unit(name) else "mm"
    return None
