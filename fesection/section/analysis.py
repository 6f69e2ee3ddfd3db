"""From any source of a section to its analysis."""

import warnings
from typing import Any

import numpy as np

from fesection import readers
from fesection.errors import AnalysisWarning, InputError, finite, place, positive
from fesection.geometry import Geometry
from fesection.meshing import Mesh
from fesection.meshing.adopt import adopt
from fesection.meshing.generate import generate
from fesection.meshing.patches import Patches
from fesection.meshing.refine import Triangulation
from fesection.meshing.skeleton import Skeleton
from fesection.section.error import adapt
from fesection.section.error.estimate import Estimate
from fesection.section.internals import Internals
from fesection.section.properties.gather import constants, shear_compliance
from fesection.section.section import Section
from fesection.section.solve.domain import Domain
from fesection.section.solve.outline import Outline

TOLERANCES = (1e-9, 1e-1)
MAX_UNKNOWNS = 2_500_000
"""For a fixed mesh. Orders 1 and 2 count as 3, for they are compared with a higher one."""

_SIZE_OVER_THICKNESS = {1: 0.05, 2: 0.2, 3: 0.35, 4: 0.5}


def analyze(
    source: Any,
    tol: float = 1e-4,
    *,
    mesh_size: float | None = None,
    order: int | None = None,
    poisson: float | None = None,
) -> Section:
    """Analyse a name, a shape, a file, a `Geometry`, a `Mesh` or a shapely polygon.

    The mesh is refined until J, Iw, the shear areas, Js and the shear centre are within `tol`.
    `mesh_size` or `order` asks for one fixed mesh instead. `poisson` adds Poisson's effect to the
    flexure. To choose a drawing's unit, layers or parts, pass the result of `load`.
    """
    check_options(tol, mesh_size, order, poisson)
    loaded = readers.load(source)
    adaptive = mesh_size is None and order is None
    order = int(order or adapt.ORDER)
    patches = _patches(loaded, mesh_size, None if adaptive else order)
    domain = Domain.of(patches, getattr(loaded, "reference", None), poisson)
    if adaptive:
        result = adapt.for_properties(domain, tol, isinstance(loaded, Geometry))
    else:
        result = adapt.Round.on(domain, Triangulation.of(patches), order)

    solution, errors, fields, s = result.solution, result.errors, result.fields, patches.frame.scale
    properties, accuracy = constants(result, float(tol))
    notes = [*loaded.warnings, *_warnings(domain, errors, tol, adaptive, len(solution.mesh))]
    if isinstance(loaded, Mesh):
        notes += _mesh_warnings(domain, len(solution.mesh))
    for note in notes:
        warnings.warn(note, AnalysisWarning, stacklevel=2)

    compliance = wagner = None
    if domain.part_count == 1:
        lengths = np.array([s, s, s * s])
        compliance = shear_compliance(solution) / np.outer(lengths, lengths)
        wagner = solution.wagner * lengths * s**4
    geometry = loaded if isinstance(loaded, Geometry) else None
    return Section(
        loaded.name,
        loaded.unit,
        geometry,
        properties,
        accuracy,
        compliance,
        wagner,
        tuple(notes),
        Internals(fields, float(tol), adaptive, bool(solution.Iw), errors.warping_weight < 1),
        errors,
    )


def fixed_mesh(source: Geometry | Mesh, mesh_size: float | None, order: int) -> Mesh:
    """The mesh that `analyze` would use with these options, with no solve."""
    check_options(TOLERANCES[1], mesh_size, order, None)
    patches = _patches(source, mesh_size, order)
    nodes, elements = Triangulation.of(patches).nodes(order)
    world = patches.frame.world(nodes)
    return Mesh(world, elements, patches.material, patches.materials, source.unit, source.name)


def check_options(tol: Any, mesh_size: Any, order: Any, poisson: Any) -> None:
    if not TOLERANCES[0] <= round(finite(tol, "tol"), 15) <= TOLERANCES[1]:
        raise InputError(
            f"tol must lie between {TOLERANCES[0]:g} and {TOLERANCES[1]:g}, not {tol:g}."
        )
    if mesh_size is not None:
        positive(mesh_size, "The mesh size")
    if order is not None and (isinstance(order, bool) or order not in (1, 2, 3, 4)):
        raise InputError(f"The order must be 1, 2, 3 or 4, not {order!r}.")
    if poisson is not None and not -1 < finite(poisson, "Poisson's ratio") <= 0.5:
        raise InputError(f"Poisson's ratio must lie above -1 and at most 0.5, not {poisson:g}.")


def _patches(source: Geometry | Mesh, mesh_size: float | None, order: int | None) -> Patches:
    """The coarse patches to refine or, given an `order`, the elements of a fixed mesh."""
    if isinstance(source, Mesh):
        if mesh_size is not None:
            raise InputError("A mesh has its own element size. Leave the mesh size out.")
        _check_size(len(source.elements), order or adapt.ORDER, "The mesh has")
        return _in_range(adopt(source))
    skeleton = Skeleton.of(source)
    coarse = _in_range(generate(skeleton))
    _check_size(len(coarse.curve), order or adapt.ORDER, "The section's details need")
    if order is None:
        return coarse
    outline = Outline.of(coarse)
    area = outline.moments(np.ones(max(len(coarse.materials), 1)))[0]
    if mesh_size is None:
        size = max(_SIZE_OVER_THICKNESS[order] * 2 * area / outline.perimeter, (area / 2e4) ** 0.5)
    else:
        size = max(mesh_size / skeleton.frame.scale, 1e-100)
        count = max(area / (0.4 * size**2), outline.perimeter / size)
        _check_size(count, order, f"A mesh size of {mesh_size:g} gives about")
    return generate(skeleton, min(size, 1.0))


def _in_range(patches: Patches) -> Patches:
    if not 1e-20 < patches.frame.scale < 1e20:
        raise InputError(f"The section's size, {patches.frame.scale:g}, is outside 1e-20 to 1e20.")
    return patches


def _check_size(elements: float, order: int, cause: str) -> None:
    most = int(2 * MAX_UNKNOWNS / max(order, 3) ** 2)
    if elements > most:
        raise InputError(
            f"{cause} {elements:.3g} elements; the limit at order {order} is {most:,}."
        )


def _warnings(
    domain: Domain, errors: Estimate, tol: float, adaptive: bool, count: int
) -> list[str]:
    notes = []
    if domain.part_count > 1:
        notes.append(
            f"The section has {domain.part_count} separate parts. J is the sum of theirs, and the "
            "shear centre, shear areas and warping are undefined."
        )
    if len(domain.patches.materials) > 1 and domain.reference is None:
        names = [m.name for m in domain.patches.materials]
        listed = ", ".join(names[:5]) + (", …" if len(names) > 5 else "")
        notes.append(f"The materials ({listed}) have no moduli, so they are all taken to be alike.")
    if (error := errors.demand().sum(axis=1).max()) > tol:
        cause = (
            f"Refinement stopped at {count:,} elements, for the next step would pass the limit of "
            f"{adapt.MAX_ELEMENTS:,} or of round-off"
            if adaptive
            else "The fixed mesh limits the accuracy"
        )
        notes.append(
            f"{cause}: the estimated error is {error:.1e}, above the tolerance of {tol:g}."
        )
        if domain.corners.exponent.min() < 0.25:
            vertex = domain.patches.vertices[domain.corners.exponent.argmin()]
            point = place(domain.patches.frame.world(vertex))
            notes.append(
                f"Stiff materials touch only at the point {point}, "
                "which no mesh can resolve, so the true error may be far larger. Give that contact "
                "its real width, or a gap."
            )
    return notes


def _mesh_warnings(domain: Domain, count: int) -> list[str]:
    notes, patches = [], domain.patches
    if count > len(patches.curve):
        notes.append(
            f"The given mesh is too coarse for the accuracy asked, so its {len(patches.curve):,} "
            f"elements were divided into {count:,}."
        )
    # A chord misses a sliver of its length squared times the turn over 12.
    links = patches.links[domain.corners.facet[patches.links].all(axis=1)]
    turn = np.pi * np.abs(1 / domain.corners.exponent[links] - 1).mean(axis=1)
    missed = (np.diff(patches.vertices[links], axis=1) ** 2).sum(axis=(1, 2)) @ turn / 12
    if (share := missed / domain.moments[0]) > 1e-5:
        notes.append(
            "The given mesh limits the accuracy: if its faceted edges stand for curves, they "
            f"misplace about {100 * share:.2g}% of the area. The results are those of the facets."
        )
    return notes
