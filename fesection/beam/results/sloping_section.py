"""The stresses in a section of a taper: a prismatic section's, plus those of the slope.

They are linear in nine numbers, the eight resultants and the warping f.
"""

from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats
from fesection.beam.results.one_section import TARGETS, WEIGHTS, PrismaticSection, loads_on
from fesection.beam.sections.slope import NORMAL, SHEARING, SlopeStresses
from fesection.beam.solve.state import State
from fesection.section import Stress
from fesection.section.internals import internals
from fesection.section.stress.superposed import away_from_corners, superposed

# States are searched in blocks of this many, to bound the memory.
_BLOCK = 16


@dataclass(frozen=True, eq=False)
class SlopingSection(PrismaticSection):
    slope: SlopeStresses
    E: float

    def stress(self, state: State) -> Stress:
        """The normal stress of f is counted with that of B, which it belongs with."""
        loads, added = loads_on(self.section, state), {}
        for name, tau in zip(NORMAL, self.slope.tau, strict=True):
            sigma = self.E * self.slope.strain * (state.warping if name == "B" else 0.0)
            added[name] = np.concatenate([sigma[None], loads[name] * tau])
        return superposed(super().stress(state), added)

    def at(self, state: State, points: Floats, material: str | None) -> Floats:
        element, functions = internals(self.section).stress_fields.locate(points, material)
        sigma, tau = (
            np.einsum("...pk,kp->...p", unit[..., element, :], functions) for unit in self._unit()
        )
        return self._combined(state, sigma, tau)

    def targets(self, state: State) -> Floats:
        """Taken at the mesh's nodes, which is near enough to tell where along x the peaks lie."""
        sigma, tau = (unit.reshape(*unit.shape[:-2], -1) for unit in self._unit())
        away = away_from_corners(self.section).ravel()
        values = np.empty((len(state.x), len(TARGETS)))
        for first in range(0, len(values), _BLOCK):
            rows = slice(first, first + _BLOCK)
            components = self._combined(state[rows], sigma, tau)
            squares = components**2
            found = {k: np.sqrt(np.tensordot(WEIGHTS[k], squares, 1)) for k in ("tau", "von_mises")}
            found["sigma"] = components[0]
            for column, target in enumerate(TARGETS):
                among = away if target.field == "away" and away.any() else True
                signed = target.sign * found[target.stress]
                values[rows, column] = signed.max(axis=1, where=among, initial=-np.inf)
        return values

    def _unit(self) -> tuple[Floats, Floats]:
        """σ (5, m, k) under each of NORMAL and f; τ (8, 2, m, k) under NORMAL, Ts and SHEARING."""
        fields = internals(self.section).stress_fields
        sigma = [*(fields.unit_sigma(name) for name in NORMAL), self.E * self.slope.strain]
        own = [np.moveaxis(fields.unit_shear(name), -1, 0) for name in ("Ts", *SHEARING)]
        return np.array(sigma), np.concatenate([self.slope.tau, own])

    def _combined(self, state: State, sigma: Floats, tau: Floats) -> Floats:
        """σ, τxy and τxz (3, n, points) from the unit stresses (5, points) and (8, 2, points)."""
        loads = loads_on(self.section, state)
        of_sigma = np.column_stack([*(loads[name] for name in NORMAL), state.warping])
        of_tau = np.column_stack([loads[name] for name in (*NORMAL, "Ts", *SHEARING)])
        return np.array([of_sigma @ sigma, of_tau @ tau[:, 0], of_tau @ tau[:, 1]])
