"""Stresses at points."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fesection.arrays import Floats


@dataclass(frozen=True, eq=False)
class StressValues:
    """The stresses at some points, in arrays that are all shaped like the points.

    Stresses are in the loads' unit of force over the section's unit of length squared.

    Attributes:
        y, z: The points, in the input's coordinates.
        sigma: The normal stress σ, positive in tension.
        tau_xy, tau_xz: The shear stress along y and along z.
        tau: Its size τ.
        von_mises: √(σ² + 3τ²).
        sigma_1: The greater principal stress, σ/2 + √(σ²/4 + τ²), which is never negative.
        sigma_3: The lesser, σ/2 − √(σ²/4 + τ²), which is never positive.
        material: The name of the material at each point; None if there are no materials.

    Example:
        >>> import fesection as fs
        >>> stress = fs.analyze("rectangle:b=60,h=100").stress(My=1e6)
        >>> stress.at([(0, 50), (0, -25)]).sigma.round(6).tolist()
        [10.0, -5.0]
    """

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
        """Work out the other measures from the three components.

        Args:
            points: (..., 2), the points (y, z).
            components: (3, ...), σ, τxy and τxz there.
            material: The materials' names there.

        Returns:
            The stresses, in arrays (...).
        """
        sigma, tau_xy, tau_xz = components + 0.0  # adding zero turns −0 into 0
        tau = np.hypot(tau_xy, tau_xz)
        radius = np.hypot(sigma / 2, tau)  # of Mohr's circle
        y, z = np.moveaxis(points, -1, 0)
        return cls(
            y=y,
            z=z,
            sigma=sigma,
            tau_xy=tau_xy,
            tau_xz=tau_xz,
            tau=tau,
            von_mises=np.hypot(sigma, 3**0.5 * tau),
            sigma_1=sigma / 2 + radius,
            sigma_3=sigma / 2 - radius,
            material=material,
        )
