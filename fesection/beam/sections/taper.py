"""A segment whose dimensions vary linearly between two sizes of a shape.

A few of its sections are analysed, at Chebyshev points, and polynomials through them give the
slices in between. Places along the taper are fractions: 0 at its start and 1 at its end.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.polynomial import chebyshev

from fesection import shapes
from fesection.arrays import Bools, Floats
from fesection.beam.sections.slices import ALONG_Y, ALONG_Z, SLICE, Slices, gyration
from fesection.errors import InputError

if TYPE_CHECKING:
    from fesection.section import Section

# How many sections are tried in turn. Each set contains the one before it.
_COUNTS = (5, 9, 17, 33)
# The test of a fit uses half the sections, and sees their own errors too. So it may miss `tol` by
# this factor.
_ALLOWANCE = 10
# Fractions are rounded to this many digits, so that the same section is found again.
_DIGITS = 12
# Keeps a logarithm smooth where a taper passes through a section that hardly warps.
_FLOOR = 0.01
# The least that is left when the floor is taken off again: the whole taper warps, or none of it.
_TRACE = 1e-9
# The rows and the columns of the entries above the diagonal of the shear compliance.
_ROWS, _COLUMNS = np.triu_indices(3, 1)


@dataclass(frozen=True)
class Sizes:
    """A shape with its dimensions at the start and at the end of a taper."""

    shape: str
    first: Mapping[str, float]
    last: Mapping[str, float]

    @classmethod
    def of(cls, ends: Any) -> "Sizes":
        """From the user's two texts, such as ["circle:d=80", "circle:d=40"]."""
        if len(ends) != 2 or not all(isinstance(end, str) and shapes.is_name(end) for end in ends):
            raise InputError(
                'A taper is a list of two sizes of a shape, as ["circle:d=80", "circle:d=40"].'
            )
        (name, first), (other, last) = map(shapes.parse, ends)
        if name != other or first.keys() != last.keys() or not first:
            raise InputError(
                "Both ends of a taper must give the same dimensions of one shape, unlike "
                f"{ends[0]!r} and {ends[1]!r}."
            )
        return cls(name, first, last)

    def at(self, fraction: float) -> str:
        """The text of the shape at `fraction`."""
        dimensions = (
            f"{key}={value + fraction * (self.last[key] - value):.14g}"
            for key, value in self.first.items()
        )
        return f"{self.shape}:{','.join(dimensions)}"


class Taper:
    """Sections at `fractions`, doubled in number until half of them predict the rest.

    `error` is how well they did so, and `converged` whether that was good enough for `tol`.
    """

    def __init__(
        self,
        sizes: Sizes,
        analyze: Callable[[str], "Section"],
        to_slice: Callable[["Section"], Slices],
        tol: float,
    ) -> None:
        self.sizes, self._analyze = sizes, analyze
        self._sections: dict[float, Section] = {}
        for count in _COUNTS:
            self.fractions = ((1 - np.cos(np.linspace(0, np.pi, count))) / 2).round(_DIGITS)
            s = np.concatenate([to_slice(self.section(t)) for t in self.fractions])
            self._size = float(gyration(s).min())
            self._warps, self._shears = s["EIw"].any(), s["shear"].any()
            self._mass_over_EA = s["mass"][0] / s["EA"][0]
            numbers = self._smooth_numbers(s)
            self._series = {k: _fit(self.fractions, values) for k, values in numbers.items()}
            self.error = max(_halving_error(self.fractions, values) for values in numbers.values())
            self.converged = self.error < _ALLOWANCE * tol
            if self.converged:
                break

    def section(self, fraction: float) -> "Section":
        """The section at `fraction`, which is analysed if it is new."""
        fraction = round(float(fraction), _DIGITS)
        if fraction not in self._sections:
            self._sections[fraction] = self._analyze(self.sizes.at(fraction))
        return self._sections[fraction]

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
        return s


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


def _halving_error(fractions: Floats, values: Floats) -> float:
    """How far the series through every second value misses the others."""
    return float(abs(_evaluate(_fit(fractions[::2], values[::2]), fractions) - values).max())
