"""STEP, IGES, BREP and gmsh's .geo: flat faces, a flat wire frame, or the section of a bar."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from fesection import geometry
from fesection.errors import InputError
from fesection.geometry import Geometry
from fesection.meshing.cad import CadModel, opened
from fesection.readers import limits, space
from fesection.readers.cad.axes import SLENDER, BodyAlong, possible_axes
from fesection.readers.cad.faces import ModelFace, exact_curves, outlines, surveyed
from fesection.readers.cad.gross import GrossSection, gross_section
from fesection.readers.cad.header import declared_unit
from fesection.readers.cad.offer import FaceOffer
from fesection.readers.child import in_child
from fesection.readers.drawing import Sheet, Stroke, section_of
from fesection.readers.drawing.choose import GAP
from fesection.readers.drawing.nest import DrawnPart
from fesection.readers.options import Options
from fesection.units import length_factor

# A drilled flat bar is also a prism through its thickness, and a slice of a hollow slab is also a
# drilled bar. It is the bar if it is slender, and the holes leave this share of its volume.
_NEARLY_FULL = 0.7
# Bolt holes keep their distance from the edges, while a slab's voids span most of its depth.
_WIDEST_HOLE = 0.6  # of the width
_PRISM = "The model is a prism, and its end face was taken as the section."

Reading = tuple[list[DrawnPart], list[str]]  # the section's parts, and what to tell the user


def read(path: Path, options: Options) -> Geometry:
    """The section of a CAD model, read in a child process."""
    if path.suffix.lower() == ".geo" and not options.allow_geo:
        raise InputError(
            f"{path} is a gmsh program, which can run any command. If you trust it, pass "
            "--allow-geo (in Python, fesection.load(path, allow_geo=True))."
        )
    return in_child(read_here, path, options)


def read_here(path: Path, options: Options) -> Geometry:
    """As `read`, but in this process, which a damaged file may crash."""
    unit = declared_unit(path)
    with opened(path, options.allow_geo, length_factor("mm", unit or "mm")) as model:
        if not model.curves:
            raise InputError("The model has no faces and no curves.")
        limits.check_count(len(model.curves), limits.CURVES, "curves")
        if not model.faces:
            return _wire_frame(model, unit, options)
        loose = set(model.curves).difference(*map(model.boundary, model.faces))
        parts, notes = _chosen(model, options.parts, unit)
    if loose:
        notes.append(f"Curves that bound no face were ignored: {len(loose)}.")
    section = geometry.healed([part.region() for part in parts], snap=options.snap, unit=unit)
    return replace(section, warnings=(*notes, *section.warnings))


def _wire_frame(model: CadModel, unit: str | None, options: Options) -> Geometry:
    """A model without faces, read as the drawing that its curves make."""
    spans = [span for found in exact_curves(model, model.curves).values() for span in found]
    plane = space.plane(space.hull(spans)) if spans else None
    if plane is None:
        raise InputError("The model has no faces, and its curves do not lie in one plane.")
    view, said = plane
    strokes = [Stroke((span.projected(view),)) for span in spans]
    return section_of(Sheet(strokes, warnings=list(said), unit=unit), options)


def _chosen(model: CadModel, numbers: Sequence[int], unit: str | None) -> Reading:
    """The faces that the user chose, or all if they lie in one plane, or the body's section."""
    faces = surveyed(model, model.faces)
    if not numbers and (reading := _in_one_plane(model, faces)):
        return reading
    offer = FaceOffer(model, faces)
    if numbers:
        if max(numbers) > len(offer):
            raise offer.error(f"There is no part {max(numbers)}.", unit)
        if reading := _in_one_plane(model, offer.chosen(numbers)):
            return reading
        raise offer.error("The chosen faces do not lie in one plane.", unit)
    if not model.solids and not any(body.is_prism for body in possible_axes(faces)):
        offer.areas()  # while the tags hold: --part numbers the faces as the file has them
        model.sew()
        faces = surveyed(model, model.faces)
    try:
        return _of_body(model, faces, offer)
    except InputError as error:
        raise offer.error(str(error), unit) from error


def _in_one_plane(model: CadModel, faces: list[ModelFace]) -> Reading | None:
    if not faces or not all(face.flat for face in faces):
        return None
    plane = space.plane(np.vstack([face.points for face in faces]))
    return plane and (outlines(model, faces, plane[0]), list(plane[1]))


def _of_body(model: CadModel, faces: list[ModelFace], offer: FaceOffer) -> Reading:
    """The section across the axis of the model's solids, or of what its loose faces enclose."""
    notes = []
    loose = {face.tag for face in faces if not model.bounds_a_solid(face.tag)}
    if model.solids and loose:
        faces = [face for face in faces if face.tag not in loose]
        notes.append(f"Faces that bound no solid were ignored: {len(loose)}.")
    body, parts, said = _along_best_axis(model, possible_axes(faces), offer)
    if (solids := len(model.solids)) > 1:
        joined = shapely.union_all([part.polygon.buffer(GAP * body.width) for part in parts])
        if (pieces := shapely.get_num_geometries(joined)) > 1:
            raise InputError(f"The model holds {pieces} bars that do not touch.")
        notes.append(f"The model's {solids} solids were read as one material, bonded together.")
    return parts, [*said, *notes, *body.said]


def _along_best_axis(
    model: CadModel, bodies: list[BodyAlong], offer: FaceOffer
) -> tuple[BodyAlong, list[DrawnPart], list[str]]:
    """The body along its axis, the section's parts, and what to tell the user."""
    if not bodies:
        raise InputError("The body has no straight edge, so it is no bar.")
    prisms = [body for body in bodies if body.is_prism]
    longest = max(bodies, key=lambda body: body.length / (body.width or np.inf))
    slender = longest.length >= SLENDER * longest.width
    thinnest = min(prisms, key=lambda body: body.length, default=None)

    if thinnest is None:
        # A stub runs the way in which the least has to be left out.
        body = longest if slender else min(bodies, key=lambda body: body.features.sum())
        gross = gross_section(model, body)
        return body, gross.parts, [gross.note, *_doubt_if_short(body, offer)]
    if slender and longest.is_prism:
        notes = [_PRISM] if thinnest is longest else [_PRISM, _or_slice(longest, thinnest, offer)]
        return longest, _end_of(model, longest), notes
    if slender and (bar := _as_flat_bar(model, longest, thinnest)):
        return longest, bar.parts, [bar.note, _or_slice(longest, thinnest, offer)]
    if len(prisms) > 1:
        raise InputError("The body has no clear long axis.")
    return thinnest, _end_of(model, thinnest), [_PRISM, *_doubt_if_short(thinnest, offer)]


def _as_flat_bar(model: CadModel, body: BodyAlong, prism: BodyAlong) -> GrossSection | None:
    """The gross section along `body`, of what is also a `prism` through its thickness."""
    try:
        gross = gross_section(model, body)
    except InputError:
        return None
    volume = prism.length * sum(model.area(f.tag) or 0 for f in prism.faces_at(prism.start))
    if gross.stands_out or volume < _NEARLY_FULL * gross.area * body.length:
        return None
    return None if any(map(_has_voids, _end_of(model, prism))) else gross


def _has_voids(face: DrawnPart) -> bool:
    """Whether a hole spans more of a long face's width than a bolt's could."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(face.polygon))
    across = min(np.diff(corners[:3], axis=0), key=lambda side: side @ side)
    spans = [np.ptp(shapely.get_coordinates(hole) @ across) for hole in face.polygon.interiors]
    return bool(max(spans, default=0) > _WIDEST_HOLE * (across @ across))


def _end_of(model: CadModel, prism: BodyAlong) -> list[DrawnPart]:
    try:
        return outlines(model, prism.faces_at(prism.start), prism.view)
    except InputError:  # the other end may be sound
        return outlines(model, prism.faces_at(prism.end), prism.view)


def _or_slice(bar: BodyAlong, prism: BodyAlong, offer: FaceOffer) -> str:
    """A flat bar cannot be told from a thin slice of a wide section."""
    return (
        f"The body was read along its length of {bar.length:.5g}, and not through its thickness "
        f"of {prism.length:.5g}. If it is a slice whose broad face is the section, pass "
        f"{offer.flags(prism.faces_at(prism.start))}."
    )


def _doubt_if_short(body: BodyAlong, offer: FaceOffer) -> list[str]:
    """A slice of a profile cannot be told from a plate that is itself the member."""
    if body.length >= body.width:
        return []
    return [
        f"The body is only {body.length:.5g} long, and that section is {body.width:.5g} across. If "
        "the member runs the other way, as a tapered, bent or drilled plate does, this is not its "
        f"section: choose a face with --part N. --part {len(offer) + 1} lists them."
    ]
