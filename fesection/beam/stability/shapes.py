"""What the modes of any eigenvalue problem of a member share: refinement, scale and evaluation."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Bools, Floats
from fesection.beam.input.unknowns import WARPING
from fesection.beam.input.values import float_array, one_of
from fesection.beam.results.stations import stations
from fesection.beam.solve.grid import SAME_PLACE
from fesection.beam.solve.mixed.elements import TW, Discretisation
from fesection.beam.solve.mixed.field import Field
from fesection.beam.solve.mixed.refinement import LAST_TERMS
from fesection.beam.solve.state import State, shaped
from fesection.errors import InputError

# The eigenvalues have converged when elements of these two orders agree on them to the tolerance.
ORDERS, TOLERANCE = (5, 7), 1e-4
# The tolerance of the Lanczos iteration, far enough below that not to disturb the comparison.
ITERATION_TOLERANCE = 1e-7
# Refinement gives up after these rounds, or at this many times the first edges plus the spare ones.
ROUNDS, GROWTH, SPARE_EDGES = 16, 20, 200
# A share of the energy or of the work below this does not count in naming a mode.
TRACE = 1e-3
# Elements are halved if their error is at least this share of the worst.
_MARKED = 0.02
# Places in each element at which a mode is given, beside the member's stations.
_SAMPLES = 9
# Peaks this close in size count as equal, so that round-off does not choose a mode's sign.
_EQUAL = 1e-6


def unresolved(mesh: Discretisation, modes: Floats) -> Bools:
    """The elements in which the last terms of the series of `modes` (rows) hold the most energy."""
    n = len(mesh.lengths)
    compliance = np.diagonal(mesh.compliance, axis1=1, axis2=2) * mesh.weights[:, None]
    compliance = compliance.reshape(n, -1, 8).sum(axis=1)[:, None]  # (n, 1, 8)
    error = np.zeros(n)
    for mode in modes:
        energy = mesh.field(mode).resultants ** 2 * compliance  # (n, terms, 8)
        error = np.maximum(error, energy[:, LAST_TERMS].sum(axis=(1, 2)) / energy.sum())
    return error >= _MARKED * error.max()


def energy_shares(mesh: Discretisation, mode: Floats) -> Floats:
    """The share (7,) of a mode's strain energy that belongs to each unknown, with its springs."""
    resultants = (mesh.resultants @ mode).reshape(-1, 8)
    member = np.einsum("n,ni,nij,nj->i", mesh.weights, resultants, mesh.compliance, resultants)
    springs = mesh.conditions.flexibility * (mesh.forces @ mode) ** 2
    energy = member[:TW] + np.bincount(mesh.conditions.unknown, springs, 7)
    energy[WARPING] += member[TW]
    return energy / energy.sum()


def mode_stations(mesh: Discretisation) -> Floats:
    """Rising x that are close enough to draw any mode that the mesh resolves."""
    inside = np.linspace(mesh.edges[:-1], mesh.edges[1:], _SAMPLES)
    return np.union1d(stations(mesh.grid)[0], inside)


def first_peak(motions: Floats) -> float:
    """The first of the values of largest size: a mode divided by it has a peak of +1."""
    return float(motions[np.argmax(abs(motions) > (1 - _EQUAL) * abs(motions).max())])


def state_at(field: Field, x: ArrayLike, side: Any) -> State:
    """A mode's state at a user's `x`. `side` is "left" or "right", or flags that mark the left."""
    places, length = float_array(x, "x"), field.grid.length
    if (off := ~(abs(places - places.clip(0, length)) <= SAME_PLACE * length)).any():
        raise InputError(
            f"x = {places[off][0]:g} is off the member, which runs from 0 to {length:g}."
        )
    if not isinstance(side, np.ndarray):
        side = one_of(side, ("left", "right"), "side") == "left"
    state = field.state(places.ravel(), np.broadcast_to(side, places.shape).ravel())
    return shaped(state, places.shape)
