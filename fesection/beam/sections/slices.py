"""All that the member needs to know of a cross-section, as the records of an array.

One record is a slice. `Slices` is an array (n,) of them, so `s["EA"]` is an array (n,), and
`s["shear"]` an array (n, 3, 3).
"""

import numpy as np
from numpy.typing import NDArray

from fesection.arrays import Floats

SLICE = np.dtype(
    [
        *((name, float) for name in ("EA", "EIy", "EIz", "EIyz", "GJ", "EIw")),
        # ∫E r² about the centroid: EIy + EIz, unless the section has loose parts.
        ("EIp", float),
        # Per length; NaN without a density.
        ("mass", float),
        # The centroid, the shear centre and the centre of mass.
        *((name, float) for name in ("yc", "zc", "ys", "zs", "ym", "zm")),
        # The highest and the lowest z, and the middle y of the material there; NaN for constants.
        *((name, float) for name in ("top", "bottom", "y_top", "y_bottom")),
        # The pole of ω: the shear centre before the section is moved.
        *((name, float) for name in ("yp", "zp")),
        # The shear compliance: from (Vy, Vz, Tw) to the strains (v' − rz, w' + ry, θ' − f).
        ("shear", float, (3, 3)),
        # ∫E y r², ∫E z r² and ∫E ω r², about the centroid.
        ("wagner", float, (3,)),
        # The rest is zero but in a taper; slope.py derives it.
        # What a unit f adds to the strains of N, My, Mz and B.
        ("warping_strain", float, (4,)),
        # ∫E ψ² of the strain under a unit f that those four leave out.
        ("EIpsi", float),
        # The derivatives of yc and zc.
        ("centroid_slope", float, (2,)),
        # Poisson's ratio, which couples torque and bending where the axis slopes.
        ("poisson", float),
        # What N, My, Mz and B add to the (Vy, Vz, Tw) that cause shear strain.
        ("shear_shift", float, (3, 4)),
        # What the rest of their shear stresses adds to the compliance of N, My, Mz and B.
        ("slope_compliance", float, (4, 4)),
    ]
)
Slices = NDArray[np.void]

# The fields that are coordinates, and so follow a section that is moved.
ALONG_Y = ("yc", "ys", "ym", "y_top", "y_bottom")
ALONG_Z = ("zc", "zs", "zm", "top", "bottom")


def moved(s: Slices, dy: Floats | float, dz: Floats | float) -> Slices:
    """A copy of the slices `s`, shifted by (dy, dz). The pole of ω stays behind."""
    s = s.copy()
    s["yp"], s["zp"] = s["ys"], s["zs"]
    for names, shift in ((ALONG_Y, dy), (ALONG_Z, dz)):
        for name in names:
            s[name] += shift
    return s


def bending_compliance(s: Slices) -> Floats:
    """The matrices (n, 2, 2) from (My, Mz) to the curvatures (ry', rz').

    They invert [[EIy, −EIyz], [−EIyz, EIz]], in a form that allows an infinite EIy or EIz.
    """
    coupling = s["EIyz"] / s["EIy"] / s["EIz"]
    matrix = np.array([[1 / s["EIy"], coupling], [coupling, 1 / s["EIz"]]])
    return np.moveaxis(matrix / (1 - coupling * s["EIyz"]), -1, 0)


def shear_factor(s: Slices) -> Floats:
    """Cs = 1/(1 + J/Js): the share of a torque that is Tw where warping is held."""
    return 1 / (1 + s["GJ"] * s["shear"][:, 2, 2])


def decay_length(s: Slices) -> Floats:
    """1/λ, over which restrained warping dies out: zero for Iw = 0 and infinite for J = 0."""
    with np.errstate(divide="ignore"):
        return np.sqrt(s["EIw"] / (shear_factor(s) * s["GJ"]))


def gyration(s: Slices) -> Floats:
    """The polar radius of gyration about the centroid."""
    return np.sqrt((s["EIy"] + s["EIz"]) / s["EA"])
