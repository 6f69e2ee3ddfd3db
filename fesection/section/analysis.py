"""From any source of a section to its analysis."""

import os
import warnings
from typing import Any, Protocol

import numpy as np

from fesection import readers
from fesection.errors import AnalysisWarning, InputError, finite, positive
from fesection.geometry import Geometry
from fesection.geometry.material import in_unit
from fesection.meshing import Mesh
from fesection.meshing.adopt import adopt
from fesection.meshing.generate import generate
from fesection.meshing.patches import Patches
from fesection.meshing.refine import Triangulation
from fesection.meshing.skeleton import Skeleton
from fesection.section.error import adapt
from fesection.section.error.opinions import LOW_ORDER
from fesection.section.internals import Internals
from fesection.section.notes import (
    accuracy_warnings,
    mesh_warnings,
    model_warnings,
    scatter_warnings,
    tiny_curve_warnings,
)
from fesection.section.properties.gather import gathered
from fesection.section.properties.solved import shear_compliance
from fesection.section.properties.torsion_modulus import torsion_modulus
from fesection.section.section import Section
from fesection.section.solve.domain import Domain
from fesection.section.solve.outline import Outline

TIGHTEST_TOL, LOOSEST_TOL = 1e-9, 1e-1

MAX_UNKNOWNS = 2_500_000
"""For a fixed mesh. Orders 1 and 2 count as 3, for they are compared with a higher one."""

SIZE_OVER_THICKNESS = {1: 0.05, 2: 0.2, 3: 0.35, 4: 0.5}
"""The elements' size where only an order is given: 8 to 20 steps between nodes across a wall."""

MOST_SQUARES = 2e4
"""That size is raised until the area holds no more squares of it, which bounds the time."""

TRIANGLE_AREA = 0.4
"""Over its side squared: a little under the 0.43 of an equilateral one."""


class ShapelyPolygon(Protocol):
    """A Polygon or MultiPolygon of shapely, which is not imported until one is met."""

    @property
    def geom_type(self) -> str: ...


def analyze(
    source: str | os.PathLike[str] | Geometry | Mesh | ShapelyPolygon,
    tol: float = 1e-4,
    *,
    mesh_size: float | None = None,
    order: int | None = None,
    poisson: float | None = None,
) -> Section:
    """Find a cross-section's properties, with their errors, and prepare its stresses.

    Results are in the input's own unit of length. To choose a drawing's unit, layers or parts,
    pass the result of `load`.

    Args:
        source: A name such as "A100", a shape such as "chs:d=100,t=5", well-known text, the path
            of a file, a `Geometry`, a `Mesh` or a shapely polygon.
        tol: The relative error allowed in J, Iw, the shear areas and Js, and in the shear centre
            relative to the section's size; from 1e-9 to 0.1. The mesh is refined until it is met.
        mesh_size: Asks for one fixed mesh instead, whose elements have sides of about this length.
        order: Asks for one fixed mesh, whose elements are of this order: 1, 2, 3 or 4.
        poisson: Poisson's ratio, to add its effect to the stresses of shear forces. It is for a
            section of one material.

    Returns:
        The analysed section. Each of its `warnings` is also issued as an `AnalysisWarning`.

    Raises:
        InputError: If the source cannot be read or is no valid section, or an option is wrong.
        AnalysisError: If a valid section could not be meshed or solved.

    Example:
        >>> import fesection as fs
        >>> section = fs.analyze("rectangle:b=100,h=50", tol=1e-5)
        >>> round(section.properties.J, -2), section.accuracy.converged
        (2858500.0, True)
    """
    check_options(tol, mesh_size, order, poisson)
    loaded = readers.load(source)
    geometry = loaded if isinstance(loaded, Geometry) else None
    tol, adaptive = float(tol), mesh_size is None and order is None
    order = int(order or adapt.ORDER)
    patches = _patches(loaded, mesh_size, None if adaptive else order)
    if loaded.unit is None:
        for material in filter(None, (*patches.materials, loaded.reference)):
            in_unit(material, None)  # refuses a modulus in GPa, say, beside lengths of no unit
    domain = Domain.of(patches, loaded.reference, poisson)
    with np.errstate(all="ignore"):  # what is not finite is refused by name, not warned of
        if adaptive:
            result = adapt.for_properties(domain, tol, pregraded=geometry is not None)
        else:
            result = adapt.Round.on(domain, Triangulation.of(domain.patches), order)
        Wt, doubt, peak = torsion_modulus(result, tol, adaptive)
        properties, accuracy = gathered(result, Wt, tol)
    solution, errors = result.solution, result.errors

    notes = [*loaded.warnings, *model_warnings(domain, loaded.unit), *scatter_warnings(doubt)]
    notes += tiny_curve_warnings(domain, peak)
    notes += accuracy_warnings(domain, errors, tol, adaptive, len(solution.mesh))
    if geometry is None:
        notes += mesh_warnings(domain, len(solution.mesh))
    for note in notes:
        warnings.warn(note, AnalysisWarning, stacklevel=2)

    compliance = wagner = None
    if domain.carries_shear:
        size = patches.frame.scale
        units = np.array([size, size, size * size])  # of y, z and ω
        compliance = shear_compliance(solution) / np.outer(units, units)
        wagner = solution.wagner * units * size**4
    return Section(
        name=loaded.name,
        unit=loaded.unit,
        geometry=geometry,
        properties=properties,
        accuracy=accuracy,
        compliance=compliance,
        wagner=wagner,
        warnings=tuple(notes),
        _internals=Internals(result.fields, tol, adaptive, bool(solution.Iw), errors.hardly_warps),
    )


def fixed_mesh(source: Geometry | Mesh, mesh_size: float | None, order: int) -> Mesh:
    """The mesh that `analyze` would use with these options, with no solve."""
    check_options(LOOSEST_TOL, mesh_size, order, None)
    patches = _patches(source, mesh_size, order).cut()
    nodes, elements = Triangulation.of(patches).nodes(order)
    return Mesh(
        patches.frame.world(nodes), elements, patches.material, patches.materials, source.unit,
        source.name, reference=source.reference,
        loose=patches.loose if patches.loose.any() else None,
    )  # fmt: skip


def check_options(tol: Any, mesh_size: Any, order: Any, poisson: Any) -> None:
    """Refuse any of `analyze`'s options that is wrong."""
    # Rounded, so that a limit still passes if it was computed, as 1e-7 / 100 is.
    if not TIGHTEST_TOL <= round(finite(tol, "tol"), 15) <= LOOSEST_TOL:
        raise InputError(f"tol must lie between {TIGHTEST_TOL:g} and {LOOSEST_TOL:g}, not {tol:g}.")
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
        _check_count(len(source.elements), order or adapt.ORDER, "The mesh has")
        return _in_range(adopt(source))
    skeleton = Skeleton.of(source)
    coarse = _in_range(generate(skeleton))
    _check_count(len(coarse.material), order or adapt.ORDER, "The section's details need")
    return coarse if order is None else generate(skeleton, _element_size(coarse, mesh_size, order))


def _element_size(coarse: Patches, mesh_size: float | None, order: int) -> float:
    """That of a fixed mesh, in the local frame."""
    outline = Outline.of(coarse)
    if mesh_size is None:
        by_thickness = SIZE_OVER_THICKNESS[order] * 2 * outline.area / outline.perimeter
        size = max(by_thickness, (outline.area / MOST_SQUARES) ** 0.5)
    else:
        size = max(mesh_size / coarse.frame.scale, 1e-100)  # whose square is still a float
        count = max(outline.area / (TRIANGLE_AREA * size**2), outline.perimeter / size)
        _check_count(count, order, f"A mesh size of {mesh_size:g} gives about")
    return min(size, 1.0)


def _in_range(patches: Patches) -> Patches:
    """Iw goes as the size to the sixth, and must stay a float when it is squared."""
    if not 1e-20 < patches.frame.scale < 1e20:
        raise InputError(f"The section's size, {patches.frame.scale:g}, is outside 1e-20 to 1e20.")
    return patches


def _check_count(elements: float, order: int, cause: str) -> None:
    unknowns_each = max(order, LOW_ORDER + 1) ** 2 / 2  # in a large mesh
    most = int(MAX_UNKNOWNS / unknowns_each)
    if elements > most:
        raise InputError(
            f"{cause} {elements:.3g} elements; the limit at order {order} is {most:,}."
        )
