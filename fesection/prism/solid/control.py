"""Solving to a tolerance: more shapes, shorter elements along x, and a finer section."""

import logging
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.prism.solid.across.basis import ShapeBasis
from fesection.prism.solid.across.cross_section import CrossSection
from fesection.prism.solid.across.mesh import MAX_TRIANGLES, GradedMesh, check_triangles
from fesection.prism.solid.across.spreading import Spreading
from fesection.prism.solid.along.axis import MemberAxis
from fesection.prism.solid.along.conditions import LoadsAndHolds
from fesection.prism.solid.along.frontal import Deformation, solve_along
from fesection.prism.solid.enrichment import Enricher
from fesection.prism.solid.gauge import Gauge, least_stress
from fesection.prism.solid.problem import SolidProblem
from fesection.prism.solid.zones import Zone, ZoneMap, zones_of
from fesection.prism.threads import one_blas_thread

log = logging.getLogger("fesection.progress")

SHARE = 0.55
"""Each of the three errors is reduced if it is above this share of the tolerance, nearly 1/√3."""

AIM = 0.4
"""It is then brought to this share, so that one more round is usually the last."""

ROUGH = 2.0
"""The meshes are judged once the error of the basis is within this many tolerances."""

MAX_SHAPES = 700
MAX_ELEMENTS_ALONG = 5000
MAX_ROUNDS = 12


@dataclass(frozen=True)
class SolidAccuracy:
    """The estimated error in stress, as a share of the largest stress.

    Both are taken away from the places where elastic stress is unbounded.

    Attributes:
        tol: The error that was asked for.
        error: The root of the sum of the squares of `section`, `basis` and `along`.
        section: The error of the section's mesh, from the jumps in stress between its triangles.
        basis: The error of leaving shapes out, from the change that the last ones made.
        along: The error of the elements along x, from the change that one more degree made.
        largest_stress: The largest size of any of the six stresses.
        triangles: The number of quartic triangles in the section.
        shapes: The number of shapes that the section may take.
        elements: The number of elements along x.
        converged: Whether `error` is within `tol`.
    """

    tol: float
    error: float
    section: float
    basis: float
    along: float
    largest_stress: float
    triangles: int
    shapes: int
    elements: int
    converged: bool


@dataclass(frozen=True, eq=False)
class SolidSolution:
    problem: SolidProblem
    zones: list[Zone]
    deformation: Deformation
    accuracy: SolidAccuracy


class _Judged(NamedTuple):
    """A solution, and where it errs, in shares of the largest stress."""

    deformation: Deformation
    accuracy: SolidAccuracy
    across: Floats  # (m, k): at each triangle's nodes
    along: Floats  # (e,): in each element along x


class _OnMesh:
    """The work on one mesh of the section. Its basis only grows."""

    def __init__(
        self, problem: SolidProblem, zones: list[Zone], mesh: GradedMesh, axis: MemberAxis
    ) -> None:
        section = CrossSection(problem.prism, mesh.triangles)
        spreading = Spreading.of(section)
        self.conditions = LoadsAndHolds.of(problem, spreading)
        self.enricher = Enricher.of(section, zones, axis.sites)
        self.gauge = Gauge(ZoneMap(zones, section.points), least_stress(problem))
        if not self.gauge.sees_any(axis):
            raise InputError(
                "The whole member lies so near to held sections or the edges of patches that no "
                "stress in it can be held to a tolerance. Move its supports further apart."
            )
        first = self.enricher.first_basis(spreading.units, self.conditions)
        self.deformation = solve_along(first, axis, self.conditions)
        # The pressure under a rigid seat depends on the shapes, so its first guess is a poor one.
        for _ in range(1 + any(support.bears_rigidly for support in problem.supports)):
            self.solve(self.enricher.for_forces(self.deformation), axis)
        # `add_shapes` sets the largest stress, and the error of the basis in each site.
        self.peak, self.site_errors = 0.0, np.full(len(axis.sites), np.inf)

    def solve(self, basis: ShapeBasis, axis: MemberAxis) -> None:
        self.deformation = solve_along(basis, axis, self.conditions)

    @property
    def basis_error(self) -> float:
        return float(self.site_errors.max())

    @property
    def full(self) -> bool:
        return len(self.deformation.basis) >= MAX_SHAPES

    def add_shapes(self, tol: float) -> None:
        """Add shapes until the last ones change the stresses by less than `tol`."""
        while True:
            coarse, erring = self.deformation, np.flatnonzero(self.site_errors > tol)
            self.solve(self.enricher.for_imbalance(coarse, erring.tolist()), coarse.axis)
            self.peak = self.gauge.peak(self.deformation)
            change = self.gauge.change(coarse, self.deformation) / self.peak
            self.site_errors[erring] = 0.0  # the others got no sharp shapes, so keep their estimate
            np.maximum.at(self.site_errors, coarse.axis.site, change)
            basis = self.deformation.basis
            sizes = len(basis.section.mesh), len(basis), len(coarse.axis)
            log.info("Solid: %d triangles, %d shapes and %d elements along x", *sizes)
            if self.basis_error <= tol or self.full:
                return

    def judged(self, tol: float) -> _Judged:
        """The solution one degree higher along x, with its errors."""
        basis, axis = self.deformation.basis, self.deformation.axis
        higher = solve_along(basis, replace(axis, degree=axis.degree + 1), self.conditions)
        across = self.gauge.jumps(higher) / self.peak
        along = self.gauge.change(self.deformation, higher) / self.peak
        error = math.hypot(across.max(), self.basis_error, along.max())
        log.info("Solid: error %.2g%%, aiming at %.2g%%", 100 * error, 100 * tol)
        accuracy = SolidAccuracy(
            tol=tol,
            error=error,
            section=float(across.max()),
            basis=self.basis_error,
            along=float(along.max()),
            largest_stress=float(self.peak),
            triangles=len(basis.section.mesh),
            shapes=len(basis),
            elements=len(axis),
            converged=error <= tol,
        )
        return _Judged(higher, accuracy, across, along)


@one_blas_thread()
def solve_problem(problem: SolidProblem, tol: float) -> SolidSolution:
    """The first solution within `tol`, or the last one that the limits allow.

    Raises:
        InputError: If even the first meshes are beyond the limits.
    """
    zones = zones_of(problem)
    mesh, axis = GradedMesh.of(problem), MemberAxis.of(problem, zones)
    _check_size(mesh, axis)
    work = _OnMesh(problem, zones, mesh, axis)
    work.add_shapes(ROUGH * tol)
    for _ in range(MAX_ROUNDS):
        deformation, accuracy, across, along = work.judged(tol)
        if accuracy.converged:
            break
        finer_mesh, finer_axis = mesh, axis
        # Too few shapes cause jumps too, which a finer mesh would not cure.
        if accuracy.section > max(SHARE * tol, 0.0 if work.full else accuracy.basis):
            finer_mesh = _finer_mesh(mesh, across / (AIM * tol))
        if accuracy.along > SHARE * tol:
            finer_axis = _finer_axis(axis, along / (AIM * tol), zones)

        if finer_mesh is not mesh:  # the shapes belong to the old one, so they are found anew
            work = _OnMesh(problem, zones, finer_mesh, finer_axis)
            work.add_shapes(ROUGH * tol)
        else:
            wants_shapes = accuracy.basis > SHARE * tol and not work.full
            if finer_axis is not axis:
                work.solve(deformation.basis, finer_axis)
            elif not wants_shapes:  # the limits leave nothing to refine
                break
            if wants_shapes:
                work.add_shapes(SHARE * tol)
        mesh, axis = finer_mesh, finer_axis
    # A new section has none of the large matrices that this one has kept.
    basis = deformation.basis
    basis = replace(basis, section=CrossSection(problem.prism, basis.section.mesh))
    return SolidSolution(problem, zones, replace(deformation, basis=basis), accuracy)


def _finer_mesh(mesh: GradedMesh, excess: Floats) -> GradedMesh:
    """Refined where the error is in `excess` of 1; the same mesh if that would pass the limit."""
    finer = mesh.refined(excess)
    return finer if len(finer.triangles) <= MAX_TRIANGLES else mesh


def _finer_axis(axis: MemberAxis, excess: Floats, zones: list[Zone]) -> MemberAxis:
    """The same along x. No error is measured at a singular place, so it follows its neighbours."""
    erring = excess > 1
    singular = np.zeros(len(axis.nodes), dtype=bool)
    singular[[axis.nearest_node(z.start) for z in zones if z.start == z.end]] = True
    next_errs, previous_errs = np.append(erring[1:], False), np.append(False, erring[:-1])
    finer = axis.halved(erring | (singular[:-1] & next_errs) | (singular[1:] & previous_errs))
    return finer if len(finer) <= MAX_ELEMENTS_ALONG else axis


def _check_size(mesh: GradedMesh, axis: MemberAxis) -> None:
    check_triangles(len(mesh.triangles))
    if len(axis) > MAX_ELEMENTS_ALONG:
        raise InputError(
            f"The loads and supports need {len(axis):,} elements along x, and the solid member's "
            f"limit is {MAX_ELEMENTS_ALONG:,}. Model a shorter length."
        )
