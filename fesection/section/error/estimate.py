"""How wrong the solved properties are, and how much of that each element causes.

Each unit field τ has an energy ‖τ‖² = ∫|τ|²/g dA, whose inverse is a property: J, Asy, Asz or Js.
Finite elements get that energy wrong by exactly ‖e‖², where e is the error in τ. So the task is to
find ‖e‖² in each element, and it is done in four steps.

1. **Torsion, exactly.** The warping function gives compatible stresses, and Prandtl's function
   gives stresses in equilibrium. Their errors are orthogonal (Prager and Synge), so the energy of
   their difference, the *gap*, is the sum of both errors' energies. It is also the distance between
   the upper and the lower bound on J.

2. **The other fields, by analogy.** They have no second solution. But the energy in a field's
   highest polynomial terms, its *tail*, shows how hard an element is working to follow it. How much
   error a given tail means depends on the element's shape and on any corner that it touches, and
   those are the same for all fields. So the ratio of gap to tail, known for torsion, is applied to
   the other tails, element by element and within limits.

3. **Curved edges.** A side that misses its curve by a sliver changes an energy by the sliver's area
   times the energy density there (Hadamard's formula). It also changes the area and the second
   moments, which scale the loads of the shear problems.

4. **The shear centre and Iw** are products of two fields, one of which is torsion. The error of
   such a product is the product of the two errors (Galerkin orthogonality), and is at most ‖e₁‖‖e₂‖
   in each element (Cauchy and Schwarz). Js also inherits the error of ω, which is its load.

Only step 1 is a theorem. docs/estimator.md measures what each of the factors below is worth.
"""

from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats
from fesection.section.error.opinions import LOW_ORDER, SecondOpinions
from fesection.section.error.slivers import Slivers, slivers
from fesection.section.solve.problems import TS, TW, VY, VZ
from fesection.section.solve.solution import Solution

LEAST_RATIO = 0.4
"""The least error that a tail is taken to mean, over its energy.

Torsion may be exact in an element, as in a thin wall, while the shear fields are not. Where a field
is resolved, each degree holds far less energy than the one before, so this errs on the safe side.
"""

LEAST_RATIO_AT_LOW_ORDER = 2.0
"""The same where the tail is the change to the next order, which is the bulk of the error itself.

Twice that change covers the error if the next order removes at least half of it.
"""

MOST_RATIO = 3.0
"""The greatest such ratio. Where torsion happens to have no tail, its own ratio has no meaning."""

STRONG_CORNER = 0.9
"""At a corner whose solution goes as r^λ with λ below this, the limits are raised.

It is the λ of a re-entrant turn of 20°, where the material fills 200°: 180/200.

The energy in degree p of r^λ falls only as p^(−4λ−1). So all that lies beyond an element's degree
is about p/4λ times its tail, or 1/λ for quartics, and the limits are divided by λ.
"""

LEAST_AT_CORNER = 2.5
"""The lower limit's further factor there, which makes it that 1/λ."""

MOST_AT_CORNER = 5.0
"""The upper limit's, which leaves room for wide elements that feel the corner more strongly."""

SLIVER_SAFETY = 2.0
"""Covers what Hadamard's formula leaves out: it is of first order, and wants the edge's stress."""

SLIVER_IN_LOADS = 3.0
"""A shear load goes as 1/I and its energy as 1/I², which gives 2; the centroid's shift adds 1."""

SLIGHT_WARPING = 5e-5
"""Below this multiple of J t², Iw is held to an absolute error, as a relative one has no end.

It lies between the regular polygons of nine and of ten sides.
"""


@dataclass(frozen=True, eq=False)
class Estimate:
    """The errors of J and, where they are defined, of Asy, Asz, ys, zs, Iw and Js.

    They are relative: to the property itself or, for ys and zs, to the section's size.
    """

    shares: dict[str, Floats]  # by property, (m,): each element's part of the error
    J_from_slivers: float  # the part of J's error that may have either sign
    departure: float  # the widest gap between the mesh and the curves, as a length
    warping_weight: float  # 1, or less where the section hardly warps
    omega_change: Floats  # (m,): the largest difference from the second opinion on ω

    @property
    def hardly_warps(self) -> bool:
        return self.warping_weight < 1

    def error(self, name: str) -> float:
        return float(self.shares[name].sum())

    def demand(self) -> Floats:
        """The shares (properties, m) that must each add up to less than the tolerance."""
        weight = {"Iw": self.warping_weight, "Js": self.warping_weight}
        return np.array([share * weight.get(name, 1.0) for name, share in self.shares.items()])

    def worst(self) -> float:
        """The largest of those sums."""
        return float(self.demand().sum(axis=1).max())


def estimate(solution: Solution) -> Estimate:
    """The four steps above."""
    opinions, missed = SecondOpinions.of(solution), slivers(solution)
    own_energy = np.diag(solution.compliance)[:, None]  # (fields, 1): each field's ‖τ‖²
    g = solution.problems.g[:, 0]

    # Each is relative to its field's whole energy: (m,) for torsion, or else (fields, m).
    gap = _integral(solution, solution.tau[TS] - opinions.prandtl) / (g * own_energy[TS])
    tail = _integral(solution, solution.tau - opinions.tau) / (g * own_energy)
    energy = tail * _error_per_tail(solution, gap, tail[TS])
    energy[TS] = gap
    densest = _squared(solution.tau).max(axis=2)
    from_slivers = SLIVER_SAFETY * missed.area * densest / (g * own_energy)
    energy += from_slivers

    shares, warping_weight = {"J": energy[TS]}, 1.0
    if solution.domain.carries_shear:
        # ‖e‖ times the error in ∇w, which is J times that in the stress under a unit torque.
        with_torsion = np.sqrt(energy[TS] * energy * (own_energy / own_energy[TS]))
        in_loads = _slivers_in_loads(solution, missed)
        shares |= {"Asy": energy[VY] + in_loads, "Asz": energy[VZ] + in_loads}
        # ys is the torque of a unit Vz, and zs that of a unit Vy.
        shares |= {"ys": with_torsion[VZ] + in_loads, "zs": with_torsion[VY] + in_loads}
        if solution.Iw:
            # Iw = ∫ω² changes by 2∫ω δω, and ω/Iw is the load of Tw.
            shares["Iw"] = 2 * with_torsion[TW] + _slivers_in_Iw(solution, missed)
            from_omega = shares["Iw"]
            if solution.domain.slides:
                # Most of ω is then a plane in each part, whose field is so easy that its error says
                # nothing of the rest. It is taken to be no better than torsion's.
                as_torsion = energy[TS] * np.sqrt(own_energy[TW] / own_energy[TS])
                from_omega = np.maximum(from_omega, 2 * as_torsion)
            shares["Js"] = _sensitivity_of_Js(solution) * from_omega + energy[TW]
            slight = SLIGHT_WARPING * solution.J * solution.domain.thickness**2
            warping_weight = min(1.0, solution.Iw / slight)

    return Estimate(
        shares=shares,
        J_from_slivers=float(from_slivers[TS].sum()),
        departure=missed.width,
        warping_weight=warping_weight,
        omega_change=np.abs(solution.warping.values - opinions.omega).max(axis=1),
    )


def _squared(vectors: Floats) -> Floats:
    """|v|² (..., m, q) of vectors (..., 2, m, q)."""
    return np.einsum("...cmq,...cmq->...mq", vectors, vectors)


def _integral(solution: Solution, vectors: Floats) -> Floats:
    """∫|v|² dA over each element, (..., m)."""
    return np.einsum("...mq,mq->...m", _squared(vectors), solution.space.cells.dA)


def _error_per_tail(solution: Solution, gap: Floats, torsion_tail: Floats) -> Floats:
    """Step 2: (m,), the ratio of error to tail in torsion, kept within its limits."""
    topology, exponents = solution.mesh.topology, solution.domain.corners.exponent
    by_vertex = np.ones(topology.vertex_count)  # the vertices that refinement added are smooth
    by_vertex[: len(exponents)] = exponents
    exponent = by_vertex[topology.triangles].min(axis=1)
    at_corner = exponent < STRONG_CORNER

    low_order = solution.space.element.order <= LOW_ORDER
    least = LEAST_RATIO_AT_LOW_ORDER if low_order else LEAST_RATIO
    lower = least * np.where(at_corner, LEAST_AT_CORNER / exponent, 1.0)
    upper = MOST_RATIO * np.where(at_corner, MOST_AT_CORNER / exponent, 1.0)
    return (gap / np.maximum(torsion_tail, 1e-300)).clip(lower, upper)


def _slivers_in_loads(solution: Solution, missed: Slivers) -> Floats:
    """(m,): a sliver δA at r changes the area by δA/A, and the inertia by r·I⁻¹r δA at most."""
    area, flexibility = solution.domain.moments.area, solution.domain.flexibility
    r = solution.problems.arm[..., 0]  # any point of the element will do
    per_area = 1 / area + (r * (flexibility @ r)).sum(axis=0)
    return SLIVER_IN_LOADS * missed.area * solution.problems.e[:, 0] * per_area


def _slivers_in_Iw(solution: Solution, missed: Slivers) -> Floats:
    """(m,): a sliver δA adds ω² δA to Iw, or takes it away."""
    omega = np.abs(solution.warping.nodal[solution.space.dofs]).max(axis=1)
    return SLIVER_SAFETY * missed.area * solution.problems.e[:, 0] * omega**2 / solution.Iw


def _sensitivity_of_Js(solution: Solution) -> float:
    """How far an error δω can move Js, over how far it can move Iw; at least 1.

    With φ the potential of Tw, 1/Js = −∫φω/Iw. Varying ω changes Iw by the share 2∫ω δω/Iw, and Js
    by the share 2∫χ δω/Iw, where χ = 2ω − Iw φ/∫φω. The ratio of the norms of χ and ω is returned.
    It is near 1 where φ looks like ω, and larger on spiky sections.
    """
    problems, omega, Iw = solution.problems, solution.warping.values, solution.Iw
    assert solution.torque_potential is not None
    phi = problems.less_plane(solution.space.values(solution.torque_potential))
    chi = 2 * omega - Iw * phi / (phi * omega * problems.dEA).sum()
    return float((chi**2 * problems.dEA).sum() / Iw) ** 0.5
