"""All that the member needs to know of a cross-section, as records of an array."""

import numpy as np
from numpy.typing import NDArray

from fesection.arrays import Floats

SLICE = np.dtype(
    [
        *((name, float) for name in ("EA", "EIy", "EIz", "EIyz", "GJ", "EIw", "mass")),
        # The centroid, the shear centre, the centre of mass, and the extreme z.
        *((name, float) for name in ("yc", "zc", "ys", "zs", "ym", "zm", "top", "bottom")),
        # The shear centre before the section is moved.
        *((name, float) for name in ("yp", "zp")),
        # The three shear strains for unit Vy, Vz and Tw.
        ("shear", float, (3, 3)),
        # ∫E y r², ∫E z r² and ∫E ω r², about the centroid.
        ("wagner", float, (3,)),
    ]
)
Slices = NDArray[np.void]

ALONG_Y, ALONG_Z = ("yc", "ys", "ym"), ("zc", "zs", "zm", "top", "bottom")


def moved(s: Slices, dy: Floats | float, dz: Floats | float) -> Slices:
    s = s.copy()
    s["yp"], s["zp"] = s["ys"], s["zs"]
    for names, shift in ((ALONG_Y, dy), (ALONG_Z, dz)):
        for name in names:
            s[name] += shift
    return s


def bending_compliance(s: Slices) -> Floats:
    """The matrices from (My, Mz) to the curvatures (ry', rz')."""
    product = s["EIyz"] / s["EIy"] / s["EIz"]
    matrix = np.array([[1 / s["EIy"], product], [product, 1 / s["EIz"]]])
    return np.moveaxis(matrix / (1 - product * s["EIyz"]), -1, 0)


def shear_factor(s: Slices) -> Floats:
    """Cs = 1/(1 + J/Js)."""
    return 1 / (1 + s["GJ"] * s["shear"][:, 2, 2])


def decay_length(s: Slices) -> Floats:
    """1/λ: zero for Iw = 0 and infinite for J = 0."""
    with np.errstate(divide="ignore"):
        return np.sqrt(s["EIw"] / (shear_factor(s) * s["GJ"]))


def gyration(s: Slices) -> Floats:
    """The polar radius of gyration about the centroid."""
    return np.sqrt((s["EIy"] + s["EIz"]) / s["EA"])
