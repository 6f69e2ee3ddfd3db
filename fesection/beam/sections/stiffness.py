"""Slices from a table of constants or from an analysed section."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.beam.input.parts import above_zero, bounded
from fesection.beam.sections.slices import SLICE, Slices, gyration
from fesection.errors import InputError
from fesection.geometry import Material
from fesection.readers.toml import check_keys

if TYPE_CHECKING:
    from fesection.section import Section

_POSITIVE = ("A", "Iy", "Iz", "Asy", "Asz", "Js")
_SIGNED = ("Iyz", "yc", "zc", "ys", "zs", "beta_y", "beta_z", "beta_w")
_NEEDS = {"Iyz": ("Iy", "Iz"), "Asy": ("Iz",), "Asz": ("Iy",), "Iw": ("J",), "Js": ("J",)}


@dataclass(frozen=True)
class Moduli:
    """What the member gives of its material."""

    E: float | None
    G: float | None
    density: float | None

    @classmethod
    def checked(cls, E: Any, G: Any, nu: Any, density: Any) -> "Moduli":
        E, G, density = (
            None if value is None else above_zero(value, name)
            for name, value in (("E", E), ("G", G), ("density", density))
        )
        if nu is not None:
            G = Material("member", E=cls(E, G, density).required("E"), nu=nu, G=G).G
        return cls(E, G, density)

    def required(self, name: str) -> float:
        if (value := getattr(self, name)) is None:
            what = "Young's modulus E" if name == "E" else "shear modulus G (or nu)"
            raise InputError(f"The {what} is missing.")
        return value


def checked(table: Mapping[str, Any]) -> dict[str, float]:
    """A table of constants as numbers."""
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
    """A stiffness that is not given is infinite."""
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
    s["top"] = s["bottom"] = math.nan
    areas = [c.get("Asy"), c.get("Asz"), c.get("Js") if c.get("Iw") else None]
    s["shear"] = np.diag([1 / (G * area) if area else 0.0 for area in areas])
    if "Iy" in c and "Iz" in c:
        # The coefficients belong to the principal axes that lie within 45° of y and z.
        Iyz, gap = c.get("Iyz", 0.0), c["Iz"] - c["Iy"]
        equal = abs(gap) <= 1e-9 * abs(Iyz)
        angle = math.atan(2 * Iyz / gap) / 2 if not equal else -np.sign(Iyz) * math.pi / 4
        axes = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
        moments = np.diag(axes @ [[c["Iz"], Iyz], [Iyz, c["Iy"]]] @ axes.T)
        beta = np.array([c.get("beta_z", 0.0), c.get("beta_y", 0.0)])
        plane = axes.T @ (moments * (beta + 2 * axes @ [ys - yc, zs - zc]))
        s["wagner"] = E * np.append(plane, c.get("beta_w", 0.0) * c.get("Iw", 0.0))
    return s


def from_section(section: "Section", moduli: Moduli) -> Slices:
    """The section's own materials apply where it has them; the member's must then agree."""
    p, own = section.properties, section.reference
    if section.compliance is None:
        raise InputError("The section has separate parts, which do not twist as one. Join them.")
    for name in ("E", "G") if own else ():
        given, has = getattr(moduli, name), getattr(own, name)
        if given is not None and abs(given / has - 1) > 1e-3:
            raise InputError(
                f"{name} is {given:g}, but the section's material has {has:g}. Give it only once."
            )
    if moduli.density and p.mass and abs(moduli.density * p.A / p.mass - 1) > 1e-3:
        raise InputError("density differs from that of the section's materials. Give it only once.")
    if moduli.density and not p.mass and len(section.materials) > 1:
        raise InputError("A section of several materials needs a density in each of them.")
    E, G = (getattr(own, name) if own else moduli.required(name) for name in ("E", "G"))
    s = np.zeros(1, SLICE)
    for name in ("A", "Iy", "Iz", "Iyz", "Iw"):
        s["E" + name] = E * getattr(p, name)
    for name in ("yc", "zc", "ys", "zs"):
        s[name] = getattr(p, name)
    s["GJ"], s["shear"], s["wagner"] = G * p.J, section.compliance / G, E * np.array(section.wagner)
    s["mass"] = p.mass or (moduli.density or math.nan) * p.A
    s["ym"], s["zm"] = section.mass_centre or (p.yc, p.zc)
    heights = section.geometry.bounds[1::2] if section.geometry else section.mesh.nodes[:, 1]
    s["bottom"], s["top"] = np.min(heights), np.max(heights)
    return _without_noise(s, section.accuracy.tol)


def _without_noise(s: Slices, tol: float) -> Slices:
    """Zero what symmetry makes zero, so that the mesh's error does not twist a bent member."""
    r, tol = gyration(s), min(tol, 1e-4)
    for centre, centroid in (("ys", "yc"), ("zs", "zc")):
        s[centre] = np.where(abs(s[centre] - s[centroid]) < tol * r, s[centroid], s[centre])
    s["EIyz"] *= abs(s["EIyz"]) > 1e-9 * np.sqrt(s["EIy"] * s["EIz"])
    compliance = np.diagonal(s["shear"][0])
    s["shear"] *= abs(s["shear"]) > tol * np.sqrt(np.outer(compliance, compliance))
    sizes = np.column_stack([s["EIz"] * r, s["EIy"] * r, 10 * s["EIw"]])
    s["wagner"] *= abs(s["wagner"]) > tol * sizes
    return s
