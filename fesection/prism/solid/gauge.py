"""Measuring the error in stress, outside the zones where no mesh converges.

Each measure is the largest of any of the six stresses, at the section's nodes and at both ends and
the middle of each element along x.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.prism.solid.along.axis import MemberAxis
from fesection.prism.solid.along.frontal import Deformation
from fesection.prism.solid.problem import LENGTH_POWER, SolidProblem
from fesection.prism.solid.zones import ZoneMap

SAMPLES = 3
"""How many sections of each element along x are measured."""

BATCH = 200_000
"""Points times stations that are worked on at once, which bounds the memory."""

ROUND_OFF = 1e-9
"""A strain below this share of the largest displacement over the section's size is no strain."""


def least_stress(problem: SolidProblem) -> float:
    """A millionth of what the loads would cause, if they did not stand right on the supports."""
    # An area for each force, and a section modulus for each moment.
    areas = problem.prism.size ** (2.0 + np.array(LENGTH_POWER))
    lengths = [load.footprint.end - load.footprint.start or 1.0 for load in problem.loads]
    stresses = [np.abs(load.forces / areas).max() for load in problem.loads]
    return 1e-6 * float(np.multiply(stresses, lengths).max(initial=0.0))


@dataclass(frozen=True, eq=False)
class Gauge:
    """Measures solutions on one mesh of the section."""

    zones: ZoneMap
    least_stress: float  # below which a stress is only round-off, whatever the displacements

    def sees_any(self, axis: MemberAxis) -> bool:
        """Whether any sampled point is outside the zones."""
        return any((self.zones.at(x[None]) < 0).any() for x in axis.samples(SAMPLES).x)

    def _batches(self, deformation: Deformation) -> Iterator[tuple[slice, Bools]]:
        """Runs of the sampled stations, with the points (s, p) that are outside the zones."""
        x = deformation.axis.samples(SAMPLES).x
        step = 1 + BATCH // len(deformation.basis.section.points)
        for first in range(0, len(x), step):
            run = slice(first, first + step)
            yield run, self.zones.at(x[run]) < 0

    def _largest(self, deformation: Deformation, a: Floats, slope: Floats) -> Floats:
        """(e,): the largest stress in each element along x, for amplitudes at the stations."""
        found = []
        for run, outside in self._batches(deformation):
            sizes = np.abs(deformation.basis.stresses(a[run], slope[run])).max(axis=0)  # (s, p)
            found.append((sizes * outside).max(axis=1))
        return np.concatenate(found).reshape(-1, SAMPLES).max(axis=1)

    def peak(self, deformation: Deformation) -> float:
        """The largest stress, against which errors are judged. It is above zero."""
        a, slope = _sampled(deformation)
        basis = deformation.basis
        prism = basis.section.prism
        displacement = np.abs(a * np.abs(basis.shapes).max(axis=0)).max()
        round_off = ROUND_OFF * prism.E.max() * displacement / prism.size
        floor = max(round_off, self.least_stress, np.finfo(float).tiny)
        return max(self._largest(deformation, a, slope).max(), floor)

    def change(self, coarse: Deformation, fine: Deformation) -> Floats:
        """(e,): how much more shapes, or a higher degree along x, changed the stresses."""
        (a, slope), (old_a, old_slope) = _sampled(fine), _sampled(coarse)
        # A basis only grows, so the coarse shapes are the first of the fine ones.
        a[:, : len(coarse.basis)] -= old_a
        slope[:, : len(coarse.basis)] -= old_slope
        return self._largest(fine, a, slope)

    def jumps(self, deformation: Deformation) -> Floats:
        """(m, k): how far each triangle's own stresses lie from the mean with its neighbours'."""
        section, shapes = deformation.basis.section, deformation.basis.shapes
        a, slope = _sampled(deformation)
        worst = np.zeros(section.point_of.shape)
        for run, outside in self._batches(deformation):
            own = section.element_stresses(shapes @ a[run].T, shapes @ slope[run].T)
            departure = np.abs(own - section.averaged(own)[section.point_of]).max(axis=2)
            worst = np.maximum(worst, (departure * outside.T[section.point_of]).max(axis=2))
        return worst


def _sampled(deformation: Deformation) -> tuple[Floats, Floats]:
    """(s, r) each: the amplitudes a and a′ at the sampled stations."""
    samples = deformation.axis.samples(SAMPLES)
    return deformation.amplitudes(samples.element, samples.xi)
