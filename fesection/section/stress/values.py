"""Stresses at points."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fesection.arrays import Floats


@dataclass(frozen=True, eq=False)
class StressValues:
    """Arrays of one shape. `sigma_1` ≥ 0 ≥ `sigma_3` are the principal stresses."""

    y: Floats
    z: Floats
    sigma: Floats
    tau_xy: Floats
    tau_xz: Floats
    tau: Floats
    von_mises: Floats
    sigma_1: Floats
    sigma_3: Floats
    material: Any

    @classmethod
    def of(cls, points: Floats, components: Floats, material: Any) -> "StressValues":
        sigma, tau_xy, tau_xz = components + 0.0
        tau = np.hypot(tau_xy, tau_xz)
        radius, von_mises = np.hypot(sigma / 2, tau), np.hypot(sigma, 3**0.5 * tau)
        y, z = np.moveaxis(points, -1, 0)
        return cls(
            y, z, sigma, tau_xy, tau_xz, tau, von_mises, sigma / 2 + radius, sigma / 2 - radius,
            material,
        )  # fmt: skip
