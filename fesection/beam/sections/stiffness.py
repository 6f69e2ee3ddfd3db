"""The slice of a table of constants, or of an analysed section."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.arrays import Floats
from fesection.beam.input.values import above_zero, bounded
from fesection.beam.sections.outline import chords
from fesection.beam.sections.slices import SLICE, Slices, gyration
from fesection.errors import InputError
from fesection.geometry import Material
from fesection.geometry.principal import axes_at, wagner_angle
from fesection.readers.toml import check_keys

if TYPE_CHECKING:
    from fesection.section import Section

_POSITIVE = ("A", "Iy", "Iz", "Asy", "Asz", "Js")
_SIGNED = ("Iyz", "yc", "zc", "ys", "zs", "beta_y", "beta_z", "beta_w")
# Constants that mean nothing without others.
_NEEDS = {"Iyz": ("Iy", "Iz"), "Asy": ("Iz",), "Asz": ("Iy",), "Iw": ("J",), "Js": ("J",)}
# A value given for both the member and the section may differ by this, as G rounded from ν does.
_AGREEMENT = 1e-3
# However coarse the section's tolerance, an asymmetry above this is kept as real.
_MOST_NOISE = 1e-4
# Iyz is an integral round the exact outline, so only round-off disturbs it.
_ROUND_OFF = 1e-9
# Points this share of the depth below the highest are level with it.
_LEVEL = 1e-6
# ∫ω r² has no error control of its own, so it is allowed this many times the tolerance of Iw.
_WAGNER_NOISE = 10


@dataclass(frozen=True)
class Moduli:
    """What the member gives of its material; None for what it leaves out."""

    E: float | None
    G: float | None
    density: float | None

    @classmethod
    def checked(cls, E: Any, G: Any, nu: Any, density: Any) -> "Moduli":
        """The user's values as positive numbers, with G found from `nu` if that is given."""
        E, G, density = (
            None if value is None else above_zero(value, name)
            for name, value in (("E", E), ("G", G), ("density", density))
        )
        if nu is not None:
            G = Material("member", E=cls(E, G, density).required("E"), nu=nu, G=G).G
        return cls(E, G, density)

    def required(self, name: str) -> float:
        """The modulus "E" or "G", which must have been given."""
        if (value := getattr(self, name)) is None:
            what = "Young's modulus E" if name == "E" else "shear modulus G (or nu)"
            raise InputError(f"The {what} is missing.")
        return value


def checked(table: Mapping[str, Any]) -> dict[str, float]:
    """A table of constants as numbers, if a real section could have them."""
    check_keys(table, (*_POSITIVE, "J", "Iw", *_SIGNED), "section")
    c = {k: (above_zero if k in _POSITIVE else bounded)(v, k) for k, v in table.items()}
    for name, needed in _NEEDS.items():
        if c.get(name) and (missing := [key for key in needed if key not in c]):
            raise InputError(f"The section gives {name}, so it needs {' and '.join(missing)} too.")
    if not c.keys() & {"A", "Iy", "Iz", "J"}:
        raise InputError("The section's constants must include A, Iy, Iz or J.")
    if "J" in c and (min(c["J"], c.get("Iw", 0)) < 0 or c["J"] == c.get("Iw", 0) == 0):
        raise InputError("J and Iw must not be negative, and one must be greater than zero.")
    if c.get("Iyz") and c["Iyz"] ** 2 >= c["Iy"] * c["Iz"]:
        raise InputError("No section has these second moments: Iyz² must be less than Iy·Iz.")
    return c


def from_constants(c: Mapping[str, float], moduli: Moduli) -> Slices:
    """The slice (1,) of the constants `c`. A stiffness that is not given is infinite."""
    s = np.zeros(1, SLICE)
    E = moduli.required("E")
    G = moduli.required("G") if c.keys() & {"J", "Asy", "Asz"} else E
    for name in ("A", "Iy", "Iz"):
        s["E" + name] = E * c.get(name, math.inf)
    s["EIyz"], s["EIw"], s["GJ"] = E * c.get("Iyz", 0), E * c.get("Iw", 0), G * c.get("J", math.inf)
    s["mass"] = (moduli.density or math.nan) * c.get("A", math.nan)
    s["yc"] = s["ym"] = yc = c.get("yc", 0.0)
    s["zc"] = s["zm"] = zc = c.get("zc", 0.0)
    s["ys"], s["zs"] = ys, zs = c.get("ys", yc), c.get("zs", zc)
    s["top"] = s["bottom"] = s["y_top"] = s["y_bottom"] = math.nan
    s["EIp"] = s["EIy"] + s["EIz"]
    shear_areas = [c.get("Asy"), c.get("Asz"), c.get("Js") if c.get("Iw") else None]
    s["shear"] = np.diag([1 / (G * area) if area else 0.0 for area in shear_areas])
    if "Iy" in c and "Iz" in c:
        s["wagner"] = E * _wagner_integrals(c, np.array([ys - yc, zs - zc]))
    return s


def _wagner_integrals(c: Mapping[str, float], shear_centre: Floats) -> Floats:
    """∫y r², ∫z r² and ∫ω r² from the coefficients β, with `shear_centre` from the centroid.

    In principal axes βz = ∫y r²/Iz − 2 y0, and likewise βy. Which axis is which follows the rule
    by which an analysed section reports them.
    """
    Iyz = c.get("Iyz", 0.0)
    to_principal = axes_at(wagner_angle(c["Iy"], c["Iz"], Iyz))
    moments = np.diag(to_principal @ [[c["Iz"], Iyz], [Iyz, c["Iy"]]] @ to_principal.T)
    beta = np.array([c.get("beta_z", 0.0), c.get("beta_y", 0.0)])
    of_bending = to_principal.T @ (moments * (beta + 2 * to_principal @ shear_centre))
    return np.append(of_bending, c.get("beta_w", 0.0) * c.get("Iw", 0.0))


def from_section(section: "Section", moduli: Moduli) -> Slices:
    """The slice (1,) of an analysed section, with its own materials if it has any."""
    p = section.properties
    if section.compliance is None:
        raise InputError(
            "The section has separate parts, which do not twist as one. Join them, or mark them "
            "loose (loose = true, or Geometry.loosened()) if they slide along each other but bend "
            "and twist together."
        )
    _refuse_disagreement(section, moduli)
    own = section.reference
    E, G = (getattr(own, name) if own else moduli.required(name) for name in ("E", "G"))
    s = np.zeros(1, SLICE)
    for name in ("A", "Iy", "Iz", "Iyz", "Iw"):
        s["E" + name] = E * getattr(p, name)
    for name in ("yc", "zc", "ys", "zs"):
        s[name] = getattr(p, name)
    s["GJ"], s["shear"], s["wagner"] = G * p.J, section.compliance / G, E * np.array(section.wagner)
    s["mass"] = p.mass or (moduli.density or math.nan) * p.A
    s["ym"], s["zm"] = section.mass_centre or (p.yc, p.zc)
    assert p.r0 is not None  # only separate parts lack it
    s["EIp"] = s["EA"] * (p.r0**2 - (s["ys"] - p.yc) ** 2 - (s["zs"] - p.zc) ** 2)
    points = chords(section.geometry)[:, 0] if section.geometry else section.mesh.nodes
    heights = section.geometry.bounds[1::2] if section.geometry else points[:, 1]
    s["bottom"], s["top"] = np.min(heights), np.max(heights)
    s["y_top"], s["y_bottom"] = _middle_of_top(points), _middle_of_top(points * [1, -1])
    return _without_noise(s, min(section.accuracy.tol, _MOST_NOISE))


def _middle_of_top(points: Floats) -> float:
    """The y midway between the leftmost and the rightmost of the highest `points` (n, 2)."""
    y, z = points.T
    highest = y[z >= z.max() - _LEVEL * np.ptp(z)]
    return float(highest.min() + highest.max()) / 2


def _refuse_disagreement(section: "Section", moduli: Moduli) -> None:
    """What both the member and the section's materials give must be the same."""
    p, own = section.properties, section.reference
    for name in ("E", "G") if own else ():
        given, has = getattr(moduli, name), getattr(own, name)
        if given is not None and abs(given / has - 1) > _AGREEMENT:
            raise InputError(
                f"{name} is {given:g}, but the section's material has {has:g}. Give it only once."
            )
    if moduli.density and p.mass and abs(moduli.density * p.A / p.mass - 1) > _AGREEMENT:
        raise InputError("density differs from that of the section's materials. Give it only once.")
    if moduli.density and not p.mass and len(section.materials) > 1:
        raise InputError("A section of several materials needs a density in each of them.")


def _without_noise(s: Slices, tol: float) -> Slices:
    """Zero what symmetry makes zero, so that the mesh's error does not twist a bent member.

    Each value is compared with `tol` times the natural size of its kind.
    """
    r = gyration(s)
    for centre, centroid in (("ys", "yc"), ("zs", "zc"), ("y_top", "yc"), ("y_bottom", "yc")):
        s[centre] = np.where(abs(s[centre] - s[centroid]) < tol * r, s[centroid], s[centre])
    s["EIyz"] *= abs(s["EIyz"]) > _ROUND_OFF * np.sqrt(s["EIy"] * s["EIz"])
    compliance = np.diagonal(s["shear"][0])
    s["shear"] *= abs(s["shear"]) > tol * np.sqrt(np.outer(compliance, compliance))
    sizes = np.column_stack([s["EIz"] * r, s["EIy"] * r, _WAGNER_NOISE * s["EIw"]])
    s["wagner"] *= abs(s["wagner"]) > tol * sizes
    return s
