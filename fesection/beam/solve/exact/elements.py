"""The closed-form solution within a prismatic element under linearly varying loads.

Statics gives N, Vy, Vz, T, My and Mz as polynomials in x, and integrating their strains gives u, v,
w, ry and rz. Only the warping f needs a differential equation:

    EIw f'' − Cs GJ f = −g,   with g = Cs T* + (the bimoment load per length)

T* is the torque less the St Venant torque of the twist that shear forces cause.

The solution has fourteen constants: the first six unknowns and their resultants at the element's
start, and two for f, whose meaning depends on the form in which f is written.

Many functions here take a `k`, and give the k-th integral from the element's start: the value
itself for k = 0, and a derivative for k < 0.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from math import factorial
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval

from fesection.arrays import Bools, Floats
from fesection.beam.input.unknowns import RY, RZ, TWIST, WARPING, U, V, W
from fesection.beam.sections.slices import Slices, bending_compliance, decay_length, shear_factor
from fesection.beam.solve.state import State

# Up to this λ·length a series about the start is accurate; beyond it, layers that decay from the
# two ends are. Neither form subtracts large numbers on its side of the limit.
_SERIES_LIMIT = 2.0
# At that limit the first term that is left out, 2²⁶/26!, is below round-off.
_SERIES_TERMS = 13
# Among the constants, the resultant of unknown i is number RESULTANT + i.
RESULTANT = 7

# From k to the k-th integral of 1, which is x^k/k!; or to that of cosh λx.
Integrals = Callable[[int], Floats]


def in_series_form(s: Slices, length: Floats) -> Bools:
    """Whether f is a series in each element, and not two layers."""
    return length <= _SERIES_LIMIT * decay_length(s)


class _WarpingSolution(NamedTuple):
    """The solution of the equation for f, at some x."""

    f_integral: Floats
    f: Floats
    f_1: Floats  # f'
    f_2: Floats  # f''
    B: Floats
    B_start: Floats  # B at the element's start
    Tw: Floats


@dataclass(frozen=True)
class Elements:
    """n elements, which lie along the last axis of each array. Further axes broadcast."""

    sections: Slices  # (n,)
    length: Floats  # (n,)
    constants: Floats  # (14, ..., n)
    load: Floats  # (7, ..., n): the loads per length at the start
    slope: Floats  # (7, ..., n): their derivatives
    strain: Floats  # (..., n): the free thermal strain

    def state(self, x: Floats) -> State:
        """The state at a distance `x` (n,) from the start of each element."""
        s, start = self.sections, self.constants
        powers = cache(lambda k: x**k / factorial(k) if k >= 0 else np.zeros_like(x))
        # Rows of the compliances: to v' − rz, w' + ry and θ' − f, and to ry' and rz'.
        shear_y, shear_z, shear_twist = s["shear"].T
        bending_y, bending_z = bending_compliance(s).T

        def curvature(row: Floats, k: int) -> Floats:
            return row[0] * self._resultant(RY, k, powers) + row[1] * self._resultant(RZ, k, powers)

        def shear_strain(row: Floats, k: int, Tw: Floats) -> Floats:
            Vy, Vz = self._resultant(V, k, powers), self._resultant(W, k, powers)
            return row[0] * Vy + row[1] * Vz + row[2] * Tw

        warping = self._warping(x, powers)
        # Since Tw = −B' − (the bimoment load per length):
        Tw_integral = warping.B_start - warping.B - self._load(WARPING, 1, powers)
        v_shear, w_shear = (shear_strain(row, 1, Tw_integral) for row in (shear_y, shear_z))

        def twist_rate(k: int, f: Floats) -> Floats:
            """θ' = f + its shear strain, in which Tw = Cs (T* − GJ f). `f` is taken with `k`."""
            Cs = shear_factor(s)
            return Cs * f + shear_strain(shear_twist, k, Cs * self._torque(k, powers))

        twist_1 = twist_rate(0, warping.f)
        N, Vy, Vz, T, My, Mz = (self._resultant(i, 0, powers) for i in (U, V, W, TWIST, RY, RZ))
        return State(
            x=x,
            u=start[U] + self._resultant(U, 1, powers) / s["EA"] + self.strain * x,
            v=start[V] + start[RZ] * x + curvature(bending_z, 2) + v_shear,
            w=start[W] - start[RY] * x - curvature(bending_y, 2) + w_shear,
            twist=start[TWIST] + twist_rate(1, warping.f_integral),
            ry=start[RY] + curvature(bending_y, 1),
            rz=start[RZ] + curvature(bending_z, 1),
            warping=warping.f,
            twist_1=twist_1,
            twist_2=twist_rate(-1, warping.f_1),
            twist_3=twist_rate(-2, warping.f_2),
            N=N,
            Vy=Vy,
            Vz=Vz,
            My=My,
            Mz=Mz,
            T=T,
            Ts=s["GJ"] * twist_1,
            Tw=warping.Tw,
            B=warping.B,
            Tn=np.zeros_like(T),
        )

    def _load(self, i: int, k: int, integrals: Integrals) -> Floats:
        """The load per length on unknown `i`."""
        return self.load[i] * integrals(k) + self.slope[i] * integrals(k + 1)

    def _resultant(self, i: int, k: int, integrals: Integrals) -> Floats:
        """The resultant of unknown `i`, for the six that statics gives."""
        value = self.constants[RESULTANT + i] * integrals(k) - self._load(i, k + 1, integrals)
        if i == RY:  # My' = Vz
            return value + self._resultant(W, k + 1, integrals)
        if i == RZ:  # Mz' = −Vy
            return value - self._resultant(V, k + 1, integrals)
        return value

    def _torque(self, k: int, integrals: Integrals) -> Floats:
        """T*."""
        per_Vy, per_Vz, _ = self.sections["GJ"] * self.sections["shear"][:, 2].T
        Vy, Vz, T = (self._resultant(i, k, integrals) for i in (V, W, TWIST))
        return T - per_Vy * Vy - per_Vz * Vz

    def _g(self, k: int, integrals: Integrals) -> Floats:
        """g, which drives the warping."""
        Cs = shear_factor(self.sections)
        return Cs * self._torque(k, integrals) + self._load(WARPING, k, integrals)

    def _warping(self, x: Floats, powers: Integrals) -> _WarpingSolution:
        """Each form is evaluated everywhere, with harmless values where it does not hold."""
        series = in_series_form(self.sections, self.length)
        forms = self._series(x, powers, series), self._layers(x, powers, ~series)
        return _WarpingSolution(*np.where(series, *forms))

    def _series(self, x: Floats, powers: Integrals, used: Bools) -> _WarpingSolution:
        """f as a series about the start. Its constants are f and B there.

        The response to a load x^k/k! is the (k + 2)-th integral of cosh λx. So these integrals,
        put in the place of the powers of x, turn g into a particular solution.
        """
        s = self.sections
        f_start, B_start = self.constants[WARPING], self.constants[RESULTANT + WARPING]
        EIw = np.where(s["EIw"] > 0, s["EIw"], 1.0)
        lambda_squared = 1 / np.where(used, decay_length(s), np.inf) ** 2

        @cache
        def cosh(k: int) -> Floats:
            if k < 0:
                return lambda_squared * cosh(k + 2)
            terms = [1 / factorial(2 * n + k) for n in range(_SERIES_TERMS)]
            return x**k * polyval(lambda_squared * x**2, terms)

        f_integral, f, f_1, f_2 = (
            f_start * cosh(k) + (B_start * cosh(k + 1) - self._g(k + 2, cosh)) / EIw
            for k in (1, 0, -1, -2)
        )
        Tw = shear_factor(s) * (self._torque(0, powers) - s["GJ"] * f)
        return _WarpingSolution(
            f_integral, f, f_1, f_2, EIw * f_1, np.broadcast_to(B_start, f.shape), Tw
        )

    def _layers(self, x: Floats, powers: Integrals, used: Bools) -> _WarpingSolution:
        """f as a polynomial plus a layer at each end. Its constants are the layers' bimoments.

        The polynomial is (g + g''/λ²)/(Cs GJ). With Iw = 0 there are no layers, and 1/λ = 0.
        """
        s = self.sections
        at_start, at_end = self.constants[WARPING], self.constants[RESULTANT + WARPING]
        warps = s["EIw"] > 0
        EIw = np.where(warps, s["EIw"], 1.0)
        stiffness = np.where(used, shear_factor(s) * s["GJ"], 1.0)
        width = np.where(used, decay_length(s), 0.0)
        divisor = np.where(width > 0, width, 1.0)
        g_integral, g, g_1, g_2 = (self._g(k, powers) for k in (1, 0, -1, -2))

        first = warps * at_start * np.exp(-x / divisor)
        second = warps * at_end * np.exp((x - self.length) / divisor)
        B = g_1 * width**2 + first + second
        B_start = (g_1 - x * g_2) * width**2
        B_start = B_start + warps * (at_start + at_end * np.exp(-self.length / divisor))
        return _WarpingSolution(
            f_integral=(B - B_start + g_integral) / stiffness,
            f=(g + g_2 * width**2) / stiffness + (second - first) * width / EIw,
            f_1=g_1 / stiffness + (first + second) / EIw,
            f_2=g_2 / stiffness + (second - first) / (divisor * EIw),
            B=B,
            B_start=B_start,
            Tw=(first - second) / divisor - g_2 * width**2 - self._load(WARPING, 0, powers),
        )
