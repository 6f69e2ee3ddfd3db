"""Buckling in waves of vanishing length, which no mesh can resolve.

Bending and warping resist a short wave ever more stiffly, but shear strain and St Venant's twist do
not. So if shear deformation is allowed, or Iw = 0, there can be a factor at which one section
resists no wave however short: N = G As in a column, or N = GJ/r0² in a cruciform. The member's
factors crowd towards that limit, and the list of modes ends at it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.results.stations import peaks, stations
from fesection.beam.solve.bedding import LaidBedding
from fesection.beam.solve.grid import interval
from fesection.beam.solve.mixed.elements import Discretisation
from fesection.beam.stability.geometric import SLOPES, TWIST_RATE, Prestress

# A softening below this share of the largest stiffening is round-off.
_ROUND_OFF = 1e-12


@dataclass(frozen=True, eq=False)
class ShortWave:
    """The lowest factor at which ever shorter waves meet no stiffness."""

    factor: float  # infinite if there is none
    x: float  # where that happens
    direction: Floats  # (3,): the waves' v, w and θ

    def unknowns(self, mesh: Discretisation) -> Floats:
        """One wave in the element at `x`, as a vector of all unknowns, to stand for them all."""
        k = interval(mesh.edges, np.array(self.x))
        t = (mesh.x - mesh.edges[k]) / mesh.lengths[k]
        slope = t * (1 - t) * (1 - 2 * t) * ((t > 0) & (t < 1))  # of the bump t² (1 − t)²/2
        rates, resultants = np.zeros((len(t), 7)), np.zeros((len(t), 8))
        rates[:, SLOPES] = np.outer(slope, self.direction)
        # Resultants with about the wave's share of energy in shear and in torsion, to name it by.
        s = mesh.sections
        resultants[:, SLOPES] = rates[:, SLOPES] * np.column_stack([s["EA"], s["EA"], s["GJ"]])
        return mesh.rates.T @ rates.ravel() + mesh.resultants.T @ resultants.ravel()


def short_wave_limit(prestress: Prestress, beds: Sequence[LaidBedding]) -> ShortWave:
    """The limit of the section at which it is lowest."""

    def largest_softening(x: Floats, left: Bools) -> Floats:
        return np.linalg.eigvals(_softening(prestress, beds, x, left)).real.max(
            axis=1, keepdims=True
        )

    x, left, (softening,) = peaks(largest_softening, *stations(prestress.grid))
    values, directions = np.linalg.eig(_softening(prestress, beds, x, left)[0])
    if softening <= _ROUND_OFF * abs(values).max():
        return ShortWave(np.inf, 0.0, np.zeros(3))
    place = np.nextafter(x[0], 0) if left[0] else x[0]
    return ShortWave(float(1 / softening), float(place), directions[:, values.real.argmax()].real)


def _softening(prestress: Prestress, beds: Sequence[LaidBedding], x: Floats, left: Bools) -> Floats:
    """Matrices (n, 3, 3) whose eigenvalues are one over the factors of short waves at `x`.

    In a short wave ry, rz and f stay at zero, so (v', w', θ') are the three shear strains.
    """
    s = prestress.grid.slices(x, left)
    C, GJ, twist = s["shear"], s["GJ"], TWIST_RATE
    # St Venant's stiffness acts beside that of Tw. Sherman and Morrison's formula adds it.
    added = GJ / (1 + GJ * C[:, twist, twist])
    C = C - C[:, [twist]] * C[:, :, [twist]] * added[:, None, None]
    no_warping = s["EIw"] == 0
    C[no_warping, twist, twist] = 1 / GJ[no_warping]
    # Springs give way to a short wave, but a continuous hold is an infinite stiffness in its way.
    for bed in (bed for bed in beds if bed.held[SLOPES].any()):
        own = bed.link(prestress.grid, x, left).matrix @ np.linalg.inv(prestress.grid.to_local(s))
        for held in own[:, SLOPES][:, bed.held[SLOPES]][..., SLOPES].transpose(1, 0, 2):
            C = _held(C, held)
    return -C @ prestress.at_shear_centre(x, left)


def _held(C: Floats, motion: Floats) -> Floats:
    """The compliances `C` (n, 3, 3) once `motion` (n, 3) · (v', w', θ') is held at zero."""
    yielding = np.einsum("nij,nj->ni", C, motion)
    along = np.einsum("ni,ni->n", motion, yielding)
    # A motion that is held already yields by round-off at most.
    free = along > _ROUND_OFF * np.einsum("ni,nij,nj->n", abs(motion), abs(C), abs(motion))
    taken = yielding[:, :, None] * yielding[:, None] / np.where(free, along, np.inf)[:, None, None]
    return np.where(abs(C - taken) > _ROUND_OFF * abs(C), C - taken, 0.0)
