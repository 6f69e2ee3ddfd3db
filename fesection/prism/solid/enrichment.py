"""Finding the shapes that a solution lacks.

A solution in a small basis leaves forces on the section's nodes out of balance. What varies along x
with a wavenumber near k is put right by about K(k)⁻¹ times those forces, so these displacements
are the next shapes. This is a rational Krylov method. It needs only a few factorisations, and it
finds the shapes for patches, pads and clamped faces alike.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import solveh_banded

from fesection.arrays import Floats
from fesection.fem.elastic import factorised
from fesection.prism.solid.across.basis import COMMON, ShapeBasis
from fesection.prism.solid.across.cross_section import CrossSection
from fesection.prism.solid.along.axis import MemberAxis
from fesection.prism.solid.along.conditions import LoadsAndHolds
from fesection.prism.solid.along.frontal import Deformation
from fesection.prism.solid.along.sites import Sites
from fesection.prism.solid.zones import Zone

SPACING = 5.0
"""The greatest ratio between one wavenumber and the next."""

LONGEST = 0.2
"""The least wavenumber, times the section's size. Longer waves have nearly the same shapes."""

SHORTEST = 20.0
"""The greatest wavenumber, times the radius of the smallest zone: what the meshes there resolve.

With a tenth of it, a patch's edges disturb the whole section, and it takes three times the shapes.
"""

SMOOTH = 6.0
"""The same where there is no zone, as at a free end, times the wall's thickness."""

LOCAL = 1.5
"""Above this wavenumber, times the wall's thickness, each site gets shapes of its own."""

TRIALS = 4
"""How many random waves sample the forces, at each wavenumber and site."""

KEPT = 3
"""How many combinations of them give shapes, at most."""

WEAKEST = 0.01
"""A combination is dropped if its energy is below this share of the strongest one's."""


class _Task(NamedTuple):
    """A site that is to get shapes from one wavenumber."""

    wave: int  # the number of the wavenumber
    site: int


@dataclass(frozen=True, eq=False)
class Enricher:
    """Adds shapes to a basis, on one mesh of the section."""

    section: CrossSection
    wavenumbers: Floats
    factors: list[Any]  # of K(k) for each
    greatest: Floats  # (sites,): the wavenumber that each site needs

    @classmethod
    def of(cls, section: CrossSection, zones: list[Zone], sites: Sites) -> "Enricher":
        prism = section.prism
        greatest = np.full(len(sites), SMOOTH / prism.thickness)
        for zone in zones:
            if zone.start == zone.end:
                np.maximum.at(greatest, sites.at(np.array([zone.start])), SHORTEST / zone.radius)
        least = LONGEST / prism.size
        count = 1 + int(np.ceil(np.log(greatest.max() / least) / np.log(SPACING)))
        wavenumbers = np.geomspace(least, greatest.max(), count)
        factors = [factorised(section.forms.wave(k)) for k in wavenumbers]
        return cls(section, wavenumbers, factors, greatest)

    def first_basis(self, units: Floats, conditions: LoadsAndHolds) -> ShapeBasis:
        """The shapes of beam theory with Poisson's effect, and one for each motion that is held.

        `units` (n, 7) are the nodal loads of beam theory's forces. Without a shape of its own, each
        held motion would depend on the others.
        """
        middle = self.factors[len(self.factors) // 2]
        shapes = self.factors[0].solve(units), middle.solve(conditions.vectors[:, conditions.held])
        return ShapeBasis.rigid_of(self.section).with_shapes({COMMON: np.hstack(shapes)})

    def for_forces(self, deformation: Deformation) -> ShapeBasis:
        """The basis with the responses to the loads and the reactions, and their change with k."""
        tasks = self._tasks(range(len(deformation.axis.sites)))
        forces = _applied(deformation, self._weights(deformation, tasks))
        return self._enriched(deformation.basis, tasks, forces, with_slopes=True)

    def for_imbalance(self, deformation: Deformation, sites: Sequence[int]) -> ShapeBasis:
        """The basis with the responses to what is out of balance; sharp ones only at `sites`."""
        tasks = self._tasks(sites)
        weights = self._weights(deformation, tasks)
        forces = _applied(deformation, weights) - _internal(deformation, weights)
        return self._enriched(deformation.basis, tasks, forces, with_slopes=False)

    def _tasks(self, sites: Sequence[int]) -> list[_Task]:
        """Long waves give common shapes, and short ones give each of `sites` its own."""
        local = self.wavenumbers * self.section.prism.thickness > LOCAL
        common = [_Task(int(i), COMMON) for i in np.flatnonzero(~local)]
        # Each site gets the wavenumbers up to the one that is nearest to its greatest.
        wanted = local & (self.wavenumbers < np.sqrt(SPACING) * self.greatest[:, None])
        own = [_Task(int(i), site) for site in sites for i in np.flatnonzero(wanted[site])]
        return common + own

    def _weights(self, deformation: Deformation, tasks: list[_Task]) -> Floats:
        """(2, e, d + 1, t): random waves, TRIALS for each task in turn."""
        # Seeded, so that a file always gives the same numbers.
        random = np.random.default_rng(len(deformation.basis))
        waves = [_random_waves(deformation, self.wavenumbers[i], site, random) for i, site in tasks]
        return np.concatenate(waves, axis=-1)

    def _enriched(
        self, basis: ShapeBasis, tasks: list[_Task], forces: Floats, with_slopes: bool
    ) -> ShapeBasis:
        """The basis with the strongest responses to each task's columns of `forces` (n, t)."""
        forms = self.section.forms
        shapes: dict[int, list[Floats]] = {site: [] for _, site in tasks}
        for (i, site), trials in zip(tasks, np.split(forces, len(tasks), axis=1), strict=True):
            factors, k = self.factors[i], self.wavenumbers[i]
            responses = factors.solve(trials)
            energies, combinations = np.linalg.eigh(trials.T @ responses)
            strong = responses @ combinations[:, energies > WEAKEST * energies[-1]][:, -KEPT:]
            shapes[site].append(strong)
            if with_slopes:  # K s = f gives K ds/dk = −(dK/dk) s
                shapes[site].append(factors.solve(forms.K1 @ strong + 2 * k * (forms.A2 @ strong)))
        return basis.with_shapes({site: np.hstack(found) for site, found in shapes.items()})


def _random_waves(
    deformation: Deformation, k: float, site: int, random: np.random.Generator
) -> Floats:
    """(2, e, d + 1, TRIALS): functions of x within a site, to weigh the axial and lateral forces.

    The lateral ones are white noise without its wavenumbers above k. The axial ones are minus their
    slopes over k, as sin kx is of cos kx. Both vanish where a face is held, for the forces there
    are reactions.
    """
    axis = deformation.axis
    values, mixed, slopes = axis.integrals
    lengths = axis.lengths[:, None, None]
    elsewhere = np.flatnonzero((axis.site != site) & (site != COMMON))

    def held(axial: bool) -> list[int]:
        faces = [face.x for face in deformation.conditions.faces if face.axial == axial]
        return [*map(axis.nearest_node, faces), *elsewhere, *(elsewhere + 1)]

    # Each function solves f − f″/k² = noise, which damps the waves that are shorter than 1/k.
    noise = np.linalg.cholesky(values) @ random.normal(size=(len(axis), len(values), TRIALS))
    noise[elsewhere] = 0.0
    smoothing = values * lengths + slopes / lengths / k**2
    lateral = _solved(axis, smoothing, noise * np.sqrt(lengths), held(False))
    axial = _solved(axis, values * lengths, -mixed.T @ lateral / k, held(True))
    # The slopes vanish at a free end, where axial forces may be out of balance too.
    impulses = np.zeros(noise.shape)
    impulses[[0, -1], [0, 1]] = random.normal(size=(2, TRIALS)) / np.sqrt(2 * k)  # at both ends
    return np.array([axial + _solved(axis, smoothing, impulses, held(True)), lateral])


def _solved(axis: MemberAxis, matrices: Floats, loads: Floats, held: list[int]) -> Floats:
    """Continuous functions of x, from element matrices and loads; zero at the `held` nodes."""
    first = axis.degree * np.arange(len(axis))[:, None]
    # Along x, an element's inner modes lie between those of its ends, which keeps the band narrow.
    unknowns = first + np.array([0, axis.degree, *range(1, axis.degree)])  # (e, d + 1)
    free = ~np.isin(unknowns, axis.degree * np.array(held, dtype=np.int64))
    rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None])
    kept = (rows >= columns) & free[:, :, None] & free[:, None]
    bands = np.zeros((axis.degree + 1, unknowns.max() + 1))  # the lower ones, as LAPACK has them
    np.add.at(bands, ((rows - columns)[kept], columns[kept]), matrices[kept])
    bands[0, unknowns[~free]] = 1.0
    summed = np.zeros((bands.shape[1], loads.shape[-1]))
    np.add.at(summed, unknowns[free], loads[free])
    return solveh_banded(bands, summed, lower=True, check_finite=False)[unknowns]


def _applied(deformation: Deformation, weights: Floats) -> Floats:
    """(n, t): the loads and reactions, integrated along x with axial and lateral weights."""
    vectors = deformation.conditions.vectors
    multiples = np.zeros((2, vectors.shape[1], weights.shape[-1]))
    for action in deformation.actions():
        own = weights[:, action.elements]
        multiples[:, action.columns] += np.einsum("edc,kedt->kct", action.work, own)
    axial, lateral = vectors @ multiples
    return np.where(deformation.basis.section.space.axial[:, None], axial, lateral)


def _internal(deformation: Deformation, weights: Floats) -> Floats:
    """(n, t): the same for the nodal forces that the stresses need."""
    basis, axis = deformation.basis, deformation.axis
    forms, lengths = basis.section.forms, axis.lengths[:, None, None]
    values, mixed, slopes = axis.integrals
    forces = np.zeros((len(basis.shapes), weights.shape[-1]))
    # A0 and A2 give forces of a shape's own kind, axial or lateral, and A1 of the other kind.
    for matrix, integral, gives_axial in (
        (forms.A0, values * lengths, basis.axial),
        (forms.A1, mixed, ~basis.axial),
        (forms.A1.T, mixed.T, ~basis.axial),
        (forms.A2, slopes / lengths, basis.axial),
    ):
        axial, lateral = np.tensordot(weights, integral @ deformation.modes, ((1, 2), (0, 1)))
        forces += matrix @ (basis.shapes @ np.where(gives_axial, axial, lateral).T)
    return forces
