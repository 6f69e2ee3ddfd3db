"""The constants that need no solve: area, bending and plastic, exact on curved boundaries."""

import math
from collections.abc import Sequence

import numpy as np

from fesection.arrays import Floats
from fesection.geometry import Material
from fesection.section.solve.domain import Domain

Values = dict[str, float | None]


def principal_angle(domain: Domain) -> float:
    """In degrees, in (−90, 90]. What is within round-off of symmetry counts as symmetric."""
    (Iz, Iyz), (_, Iy) = domain.moments[2]
    noise = (1e-8 + domain.round_off / domain.thickness) * (Iy + Iz)
    if math.hypot(Iy - Iz, 2 * Iyz) <= 1e-6 * (Iy + Iz) + noise:  # every axis is principal
        return 0.0
    if abs(Iyz) <= noise:
        return 90.0 if Iz > Iy else 0.0
    return math.degrees(math.atan2(-2 * Iyz, Iy - Iz)) / 2


def axes_at(degrees: float) -> Floats:
    """The rows of unit vectors at that angle from y and from z."""
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.array([[c, s], [-s, c]]).round(16)


def bending_properties(domain: Domain) -> Values:
    """In the local frame."""
    area, centroid, inertia = domain.moments
    alpha = principal_angle(domain)
    axis_1, axis_2 = axes_at(alpha)
    # Bending about an axis stresses the fibres by their distance along its normal.
    normals = np.array([(0.0, 1.0), (1.0, 0.0), axis_2, axis_1])
    outline, strength = domain.outline, _strengths(domain.patches.materials, domain.reference)
    both = np.vstack([normals, -normals])
    stress = (outline.reach(both) - (both @ centroid)[:, None]) * domain.e[outline.material]

    values: Values = {"A": area, "perimeter": outline.perimeter, "alpha": alpha}
    skew = abs(inertia[0, 1]) > 1e-13 * np.trace(inertia)
    values |= {"yc": centroid[0], "zc": centroid[1], "Iyz": inertia[0, 1] if skew else 0.0}
    sides = [("top", "bottom"), ("right", "left"), ("pos", "neg"), ("pos", "neg")]
    for i, (axis, normal) in enumerate(zip("yz12", normals, strict=True)):
        I, level = normal @ inertia @ normal, normal @ centroid
        moduli = I / stress[i].max(), I / stress[i + 4].max()
        values |= {f"I{axis}": I, f"i{axis}": math.sqrt(I / area), f"Wel_{axis}": min(moduli)}
        values |= {f"Wel_{axis}_{side}": W for side, W in zip(sides[i], moduli, strict=True)}
        if axis in "yz":
            values[f"S{axis}"] = outline.halves(normal, domain.e).beyond(level)[2]
        neutral = {"y": "zpl", "z": "ypl"}.get(axis, f"pna_{axis}")
        names = neutral, f"Wpl_{axis}", f"shape_factor_{axis}"
        if strength is None:
            values |= dict.fromkeys(names)
            continue
        plane, Wpl = _plastic(domain, normal, strength)
        first_yield = I / (stress[[i, i + 4]] / strength[outline.material]).max()
        results = plane - level * (axis in "12"), Wpl, Wpl / first_yield
        values |= dict(zip(names, results, strict=True))
    values["I2"], values["I1"] = sorted(normal @ inertia @ normal for normal in normals[2:])
    return values


def _strengths(materials: Sequence[Material], reference: Material | None) -> Floats | None:
    """Each material's yield strength over the reference's; None where the ratios are unknown."""
    if len({(m.E, m.G, m.fy) for m in (*materials, reference) if m}) <= 1:
        return np.ones(max(len(materials), 1))
    strengths = [m.fy for m in (reference or materials[0], *materials)]
    if None in strengths:
        return None
    return np.array(strengths[1:], dtype=float) / strengths[0]


def _plastic(domain: Domain, normal: Floats, strength: Floats) -> tuple[float, float]:
    """The level that halves the yield force, and the moment about it."""
    uniform = np.array_equal(strength, domain.e)
    force, centre, _ = domain.moments if uniform else domain.outline.moments(strength)
    halves = domain.outline.halves(normal, strength)
    middle = float(normal @ centre)
    level = halves.level_with(force / 2, middle)
    return level, 2 * halves.beyond(level)[2] - force * (middle - level)


def mass_and_centre(domain: Domain) -> tuple[float, Floats] | None:
    """The mass per length and its centre, in the user's units."""
    densities = [m.density for m in domain.patches.materials]
    if not densities or None in densities:
        return None
    mass, centre, _ = domain.outline.moments(np.array(densities))
    return mass * domain.patches.frame.scale**2, domain.patches.frame.world(centre)


def kern(domain: Domain) -> Floats:
    """The outline of the points where an axial force gives stress of one sign, in user coordinates.

    Each side of the convex hull, taken as a neutral axis, gives one of its corners.
    """
    import shapely

    area, centroid, inertia = domain.moments
    points = domain.outline.points(33)
    points = np.vstack([points[:, domain.outline.curved].reshape(2, -1).T, points[..., 0].T])
    hull = shapely.simplify(shapely.convex_hull(shapely.multipoints(points)), 1e-9)
    corners = shapely.get_coordinates(shapely.orient_polygons(hull)) - centroid
    normal = np.diff(corners, axis=0)[:, ::-1] * (1, -1)
    offset = (normal * corners[:-1]).sum(axis=1, keepdims=True)
    return domain.patches.frame.world(centroid - normal @ inertia / (area * offset))
