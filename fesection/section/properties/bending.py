"""The constants that need no solve: area, bending and plastic. They are exact on curved boundaries.

Each is worked out for four axes through the centroid: y, z and the principal axes 1 and 2. All are
in the local frame, but for the mass and the kern.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fesection.arrays import Floats
from fesection.geometry import Material
from fesection.geometry.principal import axes_at, principal_angle
from fesection.section.solve.domain import Domain
from fesection.section.solve.outline import Moments, Outline

Values = dict[str, float]

NO_PRODUCT = 1e-13
"""An Iyz below this share of Iy + Iz is only the round-off of its own sum."""

SAME_LEVEL = 1e-10  # over the section's size

KERN_POINTS = 33
"""Along each curved edge, of 46° at most. Their chords miss an arc by 8e-5 of its radius."""


class _Axis(NamedTuple):
    """An axis of bending, and the names of its properties."""

    name: str
    normal: Floats  # (2,): bending stresses a fibre by its distance along this
    sides: tuple[str, str]  # towards the normal, and away from it
    neutral: str  # the property that places the plastic neutral axis
    principal: bool


def bending_properties(domain: Domain) -> Values:
    """Every property of `Properties` that follows from the outline alone."""
    area, centroid, inertia = domain.moments
    (Iz, Iyz), (_, Iy) = inertia
    alpha = principal_angle(Iy, Iz, Iyz, domain.wall_round_off)
    along_1, along_2 = axes_at(alpha)
    axes = [
        _Axis("y", np.array([0.0, 1.0]), ("top", "bottom"), "zpl", principal=False),
        _Axis("z", np.array([1.0, 0.0]), ("right", "left"), "ypl", principal=False),
        _Axis("1", along_2, ("pos", "neg"), "pna_1", principal=True),
        _Axis("2", along_1, ("pos", "neg"), "pna_2", principal=True),
    ]
    values: Values = {
        "A": area,
        "perimeter": domain.outline.perimeter,
        "yc": centroid[0],
        "zc": centroid[1],
        "Iyz": Iyz if abs(Iyz) > NO_PRODUCT * (Iy + Iz) else 0.0,
        "alpha": alpha,
    }
    strength = _strengths(domain.patches.materials, domain.reference)
    stresses = _fibre_stresses(domain, axes)
    for axis, stress in zip(axes, stresses, strict=True):
        values |= _elastic(domain, axis, stress)
    if strength is not None:
        groups = [(outline, outline.moments(strength)) for outline in domain.outline.by_group()]
        yielded: dict[tuple[float, ...], list[tuple[float, float]]] = {}
        for axis, stress in zip(axes, stresses, strict=True):
            if (normal := tuple(axis.normal)) not in yielded:  # a principal axis is often y or z
                yielded[normal] = [
                    _fully_plastic(*group, axis.normal, strength) for group in groups
                ]
            values |= _plastic(domain, axis, stress, strength, yielded[normal])
    # Where every axis counts as principal, 1 is y, though z may be a trace stiffer.
    values["I2"], values["I1"] = sorted(n @ inertia @ n for n in (along_1, along_2))
    return values


def _fibre_stresses(domain: Domain, axes: Sequence[_Axis]) -> Floats:
    """(axes, 2, edges): each edge's largest stress under unit curvature, on either side."""
    outline = domain.bending_outline
    directions = np.array([sign * axis.normal for axis in axes for sign in (1, -1)])
    distance = outline.reach(directions) - (directions @ domain.moments.centroid)[:, None]
    return (distance * domain.e[outline.material]).reshape(len(axes), 2, -1)


def _elastic(domain: Domain, axis: _Axis, stress: Floats) -> Values:
    area, centroid, inertia = domain.moments
    name, I = axis.name, float(axis.normal @ inertia @ axis.normal)
    moduli = I / stress.max(axis=1)
    values: Values = {f"I{name}": I, f"i{name}": math.sqrt(I / area), f"Wel_{name}": moduli.min()}
    values |= {f"Wel_{name}_{side}": W for side, W in zip(axis.sides, moduli, strict=True)}
    if not axis.principal:
        halves = domain.bending_outline.halves(axis.normal, domain.e)
        values[f"S{name}"] = halves.beyond(float(axis.normal @ centroid)).moment
    return values


def _plastic(
    domain: Domain, axis: _Axis, stress: Floats, strength: Floats,
    parts: Sequence[tuple[float, float]],
) -> Values:  # fmt: skip
    """Each loose part yields about its own neutral axis. One is given only if they all share it.

    `parts` holds each one's level and modulus, from `_fully_plastic`.
    """
    _, centroid, inertia = domain.moments
    levels, moduli = zip(*parts, strict=True)
    I, Wpl = axis.normal @ inertia @ axis.normal, sum(moduli)
    first_yield = I / (stress / strength[domain.outline.material]).max()
    values = {f"Wpl_{axis.name}": Wpl, f"shape_factor_{axis.name}": Wpl / first_yield}
    if max(levels) - min(levels) <= SAME_LEVEL:
        values[axis.neutral] = levels[0] - axis.normal @ centroid if axis.principal else levels[0]
    return values


def _fully_plastic(
    outline: Outline, moments: Moments, normal: Floats, strength: Floats
) -> tuple[float, float]:
    """The level that halves the yield force, and the moment of both halves about it."""
    force, centre, _ = moments
    halves = outline.halves(normal, strength)
    middle = float(normal @ centre)
    level, beyond = halves.level_with(force / 2, middle)
    # The whole has the moment force × (middle − level): that beyond, less that of the near half.
    return level, 2 * beyond.moment - force * (middle - level)


def _strengths(materials: Sequence[Material], reference: Material | None) -> Floats | None:
    """Each material's yield strength over the reference's; None where the ratios are unknown."""
    all_alike = len({(m.E, m.G, m.fy) for m in (*materials, reference) if m}) <= 1
    if all_alike:
        return np.ones(max(len(materials), 1))
    strengths, basis = [m.fy for m in materials], (reference or materials[0]).fy
    if basis is None or None in strengths:
        return None
    return np.array(strengths, dtype=float) / basis


def mass_and_centre(domain: Domain) -> tuple[float, Floats] | None:
    """The mass per length and its centre, in the user's units; None if a density is missing."""
    densities = [m.density for m in domain.patches.materials]
    if not densities or None in densities:
        return None
    mass, centre, _ = domain.outline.moments(np.array(densities))
    return mass * domain.patches.frame.scale**2, domain.patches.frame.world(centre)


def kern(domain: Domain) -> Floats:
    """Round the points where an axial force gives stress of one sign, in the user's coordinates.

    A force at p has the neutral axis 1/A + p·I⁻¹r = 0. Each side n·r = d of the convex hull, taken
    as that axis, gives one corner of the kern: p = −I n/(A d).
    """
    import shapely

    area, centroid, inertia = domain.moments
    along = domain.bending_outline.points(KERN_POINTS)
    on_curves, starts = along[:, domain.outline.curved].reshape(2, -1).T, along[..., 0].T
    hull = shapely.convex_hull(shapely.multipoints(np.vstack([on_curves, starts])))
    hull = shapely.orient_polygons(shapely.simplify(hull, 1e-9))  # drops points along a line
    corners = shapely.get_coordinates(hull) - centroid
    dy, dz = np.diff(corners, axis=0).T
    normal = np.column_stack([dz, -dy])
    offset = (normal * corners[:-1]).sum(axis=1, keepdims=True)
    return domain.patches.frame.world(centroid - normal @ inertia / (area * offset))
