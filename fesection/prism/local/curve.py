"""The lowest factor against the half-wavelength: its range, its minima and its error.

Two orders of element share one mesh. The lower, which is cheap, surveys all half-wavelengths: its
reduced basis is taught at steps even in the logarithm, and then between them until it predicts each
new one. The higher is solved at the curve's start and minima. The difference there is the error,
and where that is too large the mesh is halved. The higher order then takes over the lower's basis,
and gives the results. Lengths are in the local frame, where the section's size is 1.
"""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.optimize import minimize_scalar

from fesection.arrays import Floats, Ints
from fesection.fem.elastic import ElasticSpace
from fesection.fem.reference import quadrature, shape
from fesection.meshing.mesh import lattice
from fesection.meshing.refine import Triangulation
from fesection.prism.local.problem import StressedSection
from fesection.prism.local.waves import Wave, Waves

progress = logging.getLogger("fesection.progress")

MAX_STRAIN = 0.1
"""A minimum at a larger strain is the crushing of a block, which no elastic theory describes."""

MAX_UNKNOWNS = 600_000
LONGEST = 100.0  # the curve's end: there, even a wall 1/500 of the size buckles as a member
_LONGEST_SOLVED = 27.0  # past it, the basis's own long-wave shapes are the modes
_STEP = 3.0  # between the half-wavelengths solved first
_SHORTEST_OVER_THICKNESS = 4.0  # a plate with shorter waves would need a strain above MAX_STRAIN
_BASIS_SHARE = 0.2  # of the tolerance, that the basis may miss a new half-wavelength by
_CLOSEST = 1.1  # solved half-wavelengths nearer than this ratio are not divided further
_POINTS_A_DECADE = 30
_BEFORE_FIRST_MINIMUM = 2.0  # the curve starts at the first minimum over this
_LEAST_DIP = 1e-4  # a shallower minimum is noise on a plateau
_FLANK = 3  # points on either side, within which the curve must rise by that much
_LONGEST_SIDE = 0.2  # of an element: longer ones seldom follow a buckle to the default tolerance
_FINE_MESH = 1000  # elements: a mesh with more has them for small details, so cubics will do
_REFINED_SHARE = 0.8  # of the error is in the elements that are halved
# The lower order's error over its gap to the higher, where a re-entrant corner lets the error fall
# only as 1/p², which is the case of a crack: 1 / (1 − (3/4)²). Elsewhere the gap is the error.
_AT_SHARP_CORNERS = 2.3
_ROUNDS = 10
_PLAN_HOLDS = 0.05  # a mesh with a larger error may have hidden a minimum, so the next looks again
_INHERITED_EVERY = 4  # points of the curve: a ratio of 1.36, far closer than the survey needed
_NEAR = 0.15  # in the logarithm: modes at two half-wavelengths this close teach the same


@dataclass(frozen=True, eq=False)
class TracedCurve:
    """The curve on the last mesh. `error` is the largest relative one among all its waves."""

    mesh: Triangulation
    waves: Waves
    half_waves: Floats
    factors: Floats
    minima: list[Wave]
    points: list[Wave]
    error: float


def trace(stressed: StressedSection, asked: Sequence[float], tol: float) -> TracedCurve:
    """The curve, its minima and the `asked` half-wavelengths, refined until within `tol`."""
    mesh = _first_mesh(stressed)
    order = 3 if len(mesh) > _FINE_MESH else 4
    error = np.inf
    allowance = _AT_SHARP_CORNERS if stressed.section.accuracy.singular_corners else 1.0
    for remaining in reversed(range(_ROUNDS)):
        progress.info(f"Buckling waves on {len(mesh):,} elements of order {order}")
        coarse, fine = stressed.waves(mesh, order - 1), stressed.waves(mesh, order)
        if error > _PLAN_HOLDS:
            checks, between = _plan(coarse, stressed, tol)
        last = not remaining or 2 * fine.space.size > MAX_UNKNOWNS
        error = round_off = 0.0
        # The shortest waves need the finest mesh, so a mesh that will not do fails early.
        for half_wave in sorted([*checks, *asked]):
            error = max(error, allowance * _difference(coarse, fine, np.pi / half_wave))
            round_off = max(round_off, fine.round_off_error(np.pi / half_wave))
            if error > max(tol, round_off) and not last:
                break
        if error <= max(tol, round_off) or last:
            break
        if order < 4:
            order = 4
        else:
            failed = fine.lowest(np.pi / half_wave)  # the wave at which the loop above stopped
            levels = np.zeros(len(mesh), dtype=np.int64)
            levels[stressed.elements_of(mesh)] = _roughest(fine.space, failed)
            mesh = mesh.halved(levels)

    for half_wave in between:
        coarse.learn(np.pi / half_wave)
    fine.inherit(coarse, np.pi / _grid(checks[0], _LONGEST_SOLVED)[::_INHERITED_EVERY])
    half_waves = _grid(checks[0], LONGEST)
    minima = _minima(fine, half_waves, stressed.strain)
    half_waves = np.union1d(half_waves, [np.pi / minimum.k for minimum in minima])
    factors = np.array([fine.factor(np.pi / half_wave) for half_wave in half_waves])
    points = [fine.lowest(np.pi / half_wave) for half_wave in asked]
    finite, error = np.isfinite(factors), max(error, round_off)
    return TracedCurve(mesh, fine, half_waves[finite], factors[finite], minima, points, error)


def _first_mesh(stressed: StressedSection) -> Triangulation:
    """The section's coarsest mesh, with the long elements of flat walls halved."""
    mesh = Triangulation.of(stressed.domain.patches)
    while (long := mesh.side_lengths.max(axis=1) > _LONGEST_SIDE).any():
        mesh = mesh.halved(long.astype(np.int64))
    return mesh


def _plan(waves: Waves, stressed: StressedSection, tol: float) -> tuple[list[float], list[float]]:
    """The half-wavelengths whose modes span the curve.

    The first list has those at which the mesh is checked: the curve's start, its minima, and one
    each for the modes of the whole section. The second has the rest.
    """
    solved = _survey(waves, stressed, tol)
    half_waves = _grid(solved[0], LONGEST)
    for _ in range(_ROUNDS):
        minima = [np.pi / wave.k for wave in _minima(waves, half_waves, stressed.strain)]
        if max([waves.learn(np.pi / x) for x in minima], default=0) < _BASIS_SHARE * tol:
            break
        solved += minima
    start = min([1.0, *(x / _BEFORE_FIRST_MINIMUM for x in minima)])
    checks = [start, *minima, LONGEST]
    if not any(abs(np.log(x / _STEP)) < _NEAR for x in minima):
        checks.append(_STEP)
    apart = abs(np.log(np.divide.outer(solved, checks))).min(axis=1) > _NEAR
    return checks, [x for x, new in zip(solved, apart, strict=True) if new and x > start]


def _grid(start: float, end: float) -> Floats:
    return np.geomspace(start, end, 1 + int(_POINTS_A_DECADE * np.log10(end / start)))


def _survey(waves: Waves, stressed: StressedSection, tol: float) -> list[float]:
    """Teach the basis the whole range, and give the half-wavelengths solved, rising."""
    shortest = min(_SHORTEST_OVER_THICKNESS * stressed.thickness, 1.0)
    solved, factor = [_LONGEST_SOLVED], np.inf
    while True:
        k = np.pi / solved[0]
        # No branch rises faster than k², and the basis overrates a wave unlike those it knows.
        waves.learn(k, guess=min(factor * _STEP**2, waves.factor(k)) / 2)
        factor = waves.factor(k)
        # The mean thickness hides a thin fin, so go on while walls could buckle at the strain.
        if solved[0] <= shortest and not factor * stressed.strain < MAX_STRAIN / 2:
            break
        solved.insert(0, solved[0] / _STEP)

    gaps = list(pairwise(solved))
    for short, long in gaps:
        middle = np.sqrt(short * long)
        missed = waves.learn(np.pi / middle)
        solved.append(middle)
        # Once taught, the basis misses the two halves by far less than it did the middle.
        counts = waves.factor(np.pi / middle) * stressed.strain < MAX_STRAIN
        if counts and missed > tol and middle > _CLOSEST * short:
            gaps += [(short, middle), (middle, long)]
    return sorted(solved)


def _minima(waves: Waves, half_waves: Floats, strain: float) -> list[Wave]:
    """Those of the reduced basis, by rising half-wavelength."""

    def height(log_half_wave: float) -> float:
        return float(np.log(min(waves.factor(np.pi / np.exp(log_half_wave)), waves.ceiling)))

    logs = np.log(half_waves)
    heights = np.array([height(x) for x in logs])
    # (points, 2 · _FLANK + 1): each height with its neighbours, less itself
    rises = sliding_window_view(np.pad(heights, _FLANK, "edge"), 2 * _FLANK + 1) - heights[:, None]
    before, after = rises[:, :_FLANK], rises[:, _FLANK + 1 :]
    lowest = (before[:, -1] > 0) & (after[:, 0] >= 0)
    dips = np.flatnonzero(lowest & (np.minimum(before.max(axis=1), after.max(axis=1)) > _LEAST_DIP))
    found = (
        minimize_scalar(height, bounds=(logs[i - 1], logs[i + 1]), options={"xatol": 1e-4}).x
        for i in dips
    )
    minima = [waves.lowest(np.pi / np.exp(x)) for x in found]
    return [minimum for minimum in minima if minimum.factor * strain < MAX_STRAIN]


def _difference(coarse: Waves, fine: Waves, k: float) -> float:
    """Teach both orders the wave number `k`, and give the relative gap between their factors.

    It shows the lower order's error, which the curve keeps between the wave numbers checked.
    """
    coarse.learn(k)
    fine.learn(k, guess=coarse.factor(k))
    return abs(min(coarse.factor(k), coarse.ceiling) / min(fine.factor(k), fine.ceiling) - 1)


def _roughest(space: ElasticSpace, wave: Wave) -> Ints:
    """1 for each element to halve: those where the mode needs its highest terms the most."""
    order = space.order
    down = shape(order, lattice(order - 1) / (order - 1))  # (k, fewer): to the lower order's nodes
    up = shape(order - 1, lattice(order) / order)  # (fewer, k): and back
    slopes = space.slopes(quadrature()[0])[:, 1:]  # (m, 2, g, k)
    nodal = wave.shape[space.unknowns]  # (m, 3, k)
    highest = np.einsum("magk,mik->maig", slopes, nodal - nodal @ down @ up)
    roughness = np.einsum("maig,mg->m", highest**2, space.dA)
    worst_first = np.argsort(-roughness)
    count = np.searchsorted(np.cumsum(roughness[worst_first]), _REFINED_SHARE * roughness.sum())
    levels = np.zeros(len(roughness), dtype=np.int64)
    levels[worst_first[: count + 1]] = 1
    return levels
