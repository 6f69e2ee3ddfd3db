"""A segment whose dimensions vary linearly between two sizes of a shape.

A few of its sections are analysed, at Chebyshev points, and polynomials through them give the
slices in between. Places along the taper are fractions: 0 at its start and 1 at its end.
"""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial import chebyshev

from fesection.arrays import Bools, Floats
from fesection.beam.input.parts import Segment
from fesection.beam.sections.outline import MovingOutline, Sizes
from fesection.beam.sections.slices import ALONG_Y, ALONG_Z, SLICE, Slices, gyration

if TYPE_CHECKING:
    from fesection.beam.sections.slope import SlopeProblem, SlopeStresses
    from fesection.section import Section
    from fesection.section.stress.fields import Fields

# How many sections are tried in turn. Each set contains the one before it.
_COUNTS = (5, 9, 17, 33)
# The last terms of a series overstate its error, and hold the sections' own errors too. So they may
# exceed `tol` by this factor.
_ALLOWANCE = 3
# Fractions are rounded to this many digits, so that the same section is found again.
_DIGITS = 12
# Keeps a logarithm smooth where a taper passes through a section that hardly warps.
_FLOOR = 0.01
# The least that is left when the floor is taken off again: the whole taper warps, or none of it.
_TRACE = 1e-9
# What the errors of small corrections count for: those of the slope, and those of the shear strain.
# The latter change abruptly where a section hardly warps, as a square does, but to little effect.
_WEIGHTS = {"warping_strain": 0.1, "EIpsi": 0.1}
_WEIGHTS |= {"shear in warping": 0.02, "shear_shift": 0.0, "slope_compliance": 0.0}
# A term of the slope is the mesh's noise, where symmetry makes it zero, if it is below this share
# of the slope all along the taper.
_SLOPE_NOISE = 1e-3
# The rows and the columns of the entries above the diagonal of the shear compliance.
_ROWS, _COLUMNS = np.triu_indices(3, 1)


class Taper:
    """Sections at `fractions`, doubled in number until the series through them have died out.

    `error` is the size of their last terms, and `converged` whether that is small enough for `tol`.
    `slope` is the tangent of the largest angle between the surface and the x axis.
    """

    def __init__(
        self,
        segment: Segment,
        analyze: Callable[[str], "Section"],
        to_slice: Callable[["Section"], Slices],
        tol: float,
    ) -> None:
        self.sizes, self._analyze = Sizes.of(segment.section), analyze
        self.length = (segment.end or 0.0) - (segment.start or 0.0)
        self.drift = np.diff(segment.move, axis=0)[0] / self.length  # (2,): d(move)/dx
        self._sections: dict[float, Section] = {}
        self._stresses: dict[float, SlopeStresses] = {}
        self.slope = 0.0
        known: dict[float, Slices] = {}
        for count in _COUNTS:
            self.fractions = ((1 - np.cos(np.linspace(0, np.pi, count))) / 2).round(_DIGITS)
            for t in set(self.fractions.tolist()) - known.keys():
                known[t] = self._with_slope(to_slice(self.section(t)), t)
            self._fit(np.concatenate([known[t] for t in self.fractions]))
            self.converged = self.error < _ALLOWANCE * tol
            if self.converged:
                break

    def _fit(self, s: Slices) -> None:
        """Lays polynomials through the slices `s` at `fractions`, and sets `error`."""
        self._size = float(gyration(s).min())
        self._warps, self._shears = s["EIw"].any(), s["shear"].any()
        self._mass_over_EA = s["mass"][0] / s["EA"][0]
        self.E = float(s["EA"][0] / self.section(0).properties.A)
        G = float(s["GJ"][0] / self.section(0).properties.J)
        self._poisson = float(np.clip(self.E / (2 * G) - 1, 0, 0.5))
        numbers = self._smooth_numbers(s) | self._slope_numbers(s)
        self._series = {k: _fit(self.fractions, v) for k, v in numbers.items()}
        # Two terms are looked at, since symmetry can make every second one vanish.
        self.error = max(
            float(abs(series[-2:]).max()) * _WEIGHTS.get(name, 1.0)
            for name, series in self._series.items()
        )

    def section(self, fraction: float) -> "Section":
        """The section at `fraction`, which is analysed if it is new."""
        fraction = round(float(fraction), _DIGITS)
        if fraction not in self._sections:
            self._sections[fraction] = self._analyze(self.sizes.at(fraction))
        return self._sections[fraction]

    def slope_stresses(self, fraction: float) -> "SlopeStresses":
        """What the slope adds to the stresses at `fraction`, on the mesh of those stresses."""
        from fesection.section.internals import internals
        from fesection.section.stress.superposed import away_from_corners

        fraction = round(float(fraction), _DIGITS)
        if fraction not in self._stresses:
            fields = internals(self.section(fraction)).stress_fields
            problem = self._problem(fields, self._outline(fraction))
            self._stresses[fraction] = problem.stresses(away_from_corners(self.section(fraction)))
        return self._stresses[fraction]

    def _outline(self, fraction: float) -> MovingOutline:
        return self.sizes.outline(fraction, self.length, self.section(fraction).unit)

    def _problem(self, fields: "Fields", outline: MovingOutline) -> "SlopeProblem":
        # Imported late, so that a member of constants does not load the section's solver.
        from fesection.beam.sections.slope import SlopeProblem

        return SlopeProblem(fields, outline, self.drift)

    def _with_slope(self, s: Slices, fraction: float) -> Slices:
        """The prismatic slice `s` (1,) at `fraction`, with what the slope adds to it."""
        from fesection.section.internals import internals

        section, outline = self.section(fraction), self._outline(fraction)
        self.slope = max(
            self.slope, MovingOutline(outline.ends, outline.velocity + self.drift).slope
        )
        added = self._problem(internals(section).fields, outline).integrals()
        E, G = s["EA"] / section.properties.A, s["GJ"] / section.properties.J
        s["warping_strain"], s["centroid_slope"] = added.warping_strain, added.centroid_slope
        s["EIpsi"] = E * added.Ipsi
        if s["shear"].any():  # Vlasov's theory has no shear strain
            s["shear_shift"], s["slope_compliance"] = added.shear_shift, added.slope_compliance / G
        return s

    def neighbours(self, fraction: Floats) -> Iterator[tuple[float, Bools, Floats]]:
        """Interpolation at `fraction` (n,) by cubics through the four nearest analysed sections.

        Yields each of those sections' own fraction, the places (n,) that use it, and its Lagrange
        weight at those places.
        """
        known = self.fractions
        first = np.clip(np.searchsorted(known, fraction) - 2, 0, len(known) - 4)
        for j, own in enumerate(known):
            if (near := (first <= j) & (j < first + 4)).any():
                four = first[near, None] + np.arange(4)
                others = known[four[four != j].reshape(-1, 3)]
                weights = ((fraction[near, None] - others) / (own - others)).prod(axis=1)
                yield float(own), near, weights

    def _smooth_numbers(self, s: Slices) -> dict[str, Floats]:
        """The slices as dimensionless numbers (n,) or (n, 3), which `slices` turns back.

        Stiffnesses become logarithms and couplings become correlations. These vary slowly, and
        give a valid section however they are interpolated.
        """
        r = gyration(s)
        compliance = np.diagonal(s["shear"], axis1=1, axis2=2)  # (n, 3); 0 where rigid
        root = np.sqrt(np.where(compliance > 0, compliance, np.inf))
        correlation = s["shear"] / root[:, None] / root[:, :, None]
        Js_over_J = root[:, 2] ** -2 / s["GJ"]
        return {
            **{name: np.log(s[name]) for name in ("EA", "EIy", "EIz", "GJ")},
            "EIw": np.log(s["EIw"] / (s["GJ"] * r**2) + _FLOOR),
            "EIyz": s["EIyz"] / np.sqrt(s["EIy"] * s["EIz"]),
            "shear in bending": np.log(np.where(compliance > 0, compliance, 1)[:, :2]),
            "shear in warping": np.log(Js_over_J + _FLOOR),
            "shear coupling": correlation[:, _ROWS, _COLUMNS],
            "wagner": s["wagner"] / _wagner_sizes(s),
            **{name: s[name] / self._size for name in (*ALONG_Y, *ALONG_Z)},
        }

    def _slope_numbers(self, s: Slices) -> dict[str, Floats]:
        """The terms of the slope over their natural sizes, less what is only noise."""
        numbers = {}
        for name, (size, power) in _slope_sizes(s).items():
            values = s[name] / size
            numbers[name] = values * (abs(values).max(axis=0) > _SLOPE_NOISE * self.slope**power)
        return numbers

    def slices(self, fraction: Floats) -> Slices:
        """The interpolated slices (n,) at `fraction` (n,)."""
        number = {name: _evaluate(series, fraction) for name, series in self._series.items()}
        s = np.zeros(len(fraction), SLICE)
        for name in ("EA", "EIy", "EIz", "GJ"):
            s[name] = np.exp(number[name])
        warping, Js_over_J = (
            np.maximum(np.exp(number[name]) - _FLOOR, _TRACE)
            for name in ("EIw", "shear in warping")
        )
        s["EIw"] = self._warps * warping * s["GJ"] * gyration(s) ** 2
        s["EIyz"] = number["EIyz"] * np.sqrt(s["EIy"] * s["EIz"])
        s["mass"] = self._mass_over_EA * s["EA"]
        if self._shears:
            correlation = np.tile(np.eye(3), (len(s), 1, 1))
            correlation[:, _ROWS, _COLUMNS] = number["shear coupling"]
            correlation[:, _COLUMNS, _ROWS] = number["shear coupling"]
            compliance = np.exp(number["shear in bending"]), self._warps / (Js_over_J * s["GJ"])
            root = np.sqrt(np.column_stack(compliance))
            s["shear"] = correlation * root[:, None] * root[:, :, None]
        s["wagner"] = number["wagner"] * _wagner_sizes(s)
        for name in (*ALONG_Y, *ALONG_Z):
            s[name] = number[name] * self._size
        s["EIp"], s["poisson"] = s["EIy"] + s["EIz"], self._poisson
        for name, (size, _) in _slope_sizes(s).items():
            s[name] = number[name] * size
        s["EIpsi"] = s["EIpsi"].clip(0)
        return s


def _slope_sizes(s: Slices) -> dict[str, tuple[Floats, int]]:
    """For each term of the slope: its size at a slope of 1, and the power of the slope in it."""
    r = gyration(s)
    # The root mean square of each shape of the normal stress: 1, z, −y and ω.
    omega = np.sqrt(s["EIw"] / s["EA"])
    shapes = np.column_stack(
        [np.ones(len(s)), *np.sqrt([s["EIy"], s["EIz"]] / s["EA"]), np.where(omega, omega, r**2)]
    )
    # A shear force acts with an arm of 1, and Tw with that of ω over the size of the section.
    arms = np.column_stack([np.ones((len(s), 2)), shapes[:, -1] / r])
    return {
        "warping_strain": (shapes[:, -1:] / r[:, None] / shapes, 1),
        "EIpsi": (s["GJ"], 2),
        "centroid_slope": (np.ones((len(s), 2)), 1),
        "shear_shift": (arms[:, :, None] / shapes[:, None], 1),
        "slope_compliance": (
            1 / (s["EA"][:, None, None] * shapes[:, :, None] * shapes[:, None]),
            2,
        ),
    }


def _wagner_sizes(s: Slices) -> Floats:
    """Sizes (n, 3) with the dimensions of ∫E y r², ∫E z r² and ∫E ω r²."""
    return s["EA"][:, None] * gyration(s)[:, None] ** [3, 3, 4]


def _fit(fractions: Floats, values: Floats) -> Floats:
    """The Chebyshev series through `values` (n, ...) at `fractions` (n,)."""
    series = chebyshev.chebfit(
        2 * fractions - 1, values.reshape(len(values), -1), len(fractions) - 1
    )
    return np.reshape(series, values.shape).astype(float)


def _evaluate(series: Floats, fractions: Floats) -> Floats:
    """The values (n, ...) of a series from `_fit` at `fractions` (n,)."""
    return np.moveaxis(chebyshev.chebval(2 * fractions - 1, series).astype(float), -1, 0)
