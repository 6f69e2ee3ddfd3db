"""Whether a mode is local, distortional or global, on a section that has no midline.

A global mode moves the section rigidly in its plane. In a local one the walls bend about their own
mid-planes, which stay unstrained. A distortional one moves folds of the section, and so stretches
those mid-planes along the member. The mid-plane's axial displacement is found by blurring U over
about one wall thickness, which averages it across a wall and leaves it alone along one.
"""

import numpy as np

from fesection.fem.elastic import X, factorised
from fesection.prism.local.waves import Wave, Waves

RIGID_SHARE = 0.95
"""Of ∫(V² + W²) dA in the nearest rigid motion, from which a mode is global."""

MEMBRANE_SHARE = 0.15
"""Of the strain energy in stretching the mid-planes, from which a mode is distortional."""

MIXED_SHARES = (0.07, 0.18)
"""Between these the name is in doubt. Clear local minima have under 5%, distortional over 20%."""


class Namer:
    """Names the modes of one mesh, whose walls are about `thickness` thick."""

    def __init__(self, waves: Waves, thickness: float) -> None:
        self.waves, space = waves, waves.space
        self.rigid = space.rigid_motions()[:, 1:]  # (n, 3): v, w and twist
        self.inertia = waves.mass @ self.rigid
        axial = np.flatnonzero(space.axial)
        self.axial_mass = waves.mass[axial][:, axial]
        # Only the shear moduli act on U alone in A0, so with unit ones it is ∫|∇U|² dA.
        unit_shear = np.broadcast_to(np.diag([0.0, 0, 0, 1, 1, 0]), waves.C.shape)
        laplacian = space.forms(unit_shear).A0[axial][:, axial]
        self.blur = factorised(self.axial_mass + thickness**2 * laplacian).solve
        young = 1 / np.linalg.inv(waves.C)[:, X, X, None]  # (m, 1)
        self.stretching = space.mass(young)[axial][:, axial]

    def shares(self, wave: Wave) -> tuple[float, float]:
        """The rigid share of the motion, and the mid-planes' share of the energy."""
        waves, axial = self.waves, self.waves.space.axial
        in_plane = wave.shape * ~axial
        momenta = self.inertia.T @ in_plane
        rigid = momenta @ np.linalg.solve(self.rigid.T @ self.inertia, momenta)
        mid_plane = self.blur(self.axial_mass @ wave.shape[axial])
        # Both energies are over k²; at buckling the strain energy equals the stress's work.
        membrane = mid_plane @ self.stretching @ mid_plane
        whole = wave.factor * (wave.shape @ waves.G @ wave.shape)
        return float(rigid / (in_plane @ waves.mass @ in_plane)), float(membrane / whole)

    def is_mixed(self, wave: Wave) -> bool:
        rigid, membrane = self.shares(wave)
        return rigid < RIGID_SHARE and MIXED_SHARES[0] < membrane < MIXED_SHARES[1]

    def kind(self, wave: Wave) -> str:
        rigid, membrane = self.shares(wave)
        if rigid >= RIGID_SHARE:
            return "global"
        return "distortional" if membrane >= MEMBRANE_SHARE else "local"
