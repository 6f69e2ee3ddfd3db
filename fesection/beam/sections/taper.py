"""A segment whose dimensions vary linearly between two sizes of a shape."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from fesection import shapes
from fesection.arrays import Bools, Floats
from fesection.beam.sections.slices import ALONG_Y, ALONG_Z, SLICE, Slices, gyration
from fesection.errors import InputError

if TYPE_CHECKING:
    from fesection.section import Section

_PLACES = (*ALONG_Y, *ALONG_Z)
# Keeps the logarithm smooth where a taper passes through a section that does not warp.
_FLOOR = 0.01


def between(ends: Any) -> Callable[[float], str]:
    """The shape at a fraction of the way between the two shapes `ends`."""
    if len(ends) != 2 or not all(isinstance(end, str) and shapes.is_name(end) for end in ends):
        raise InputError(
            'A taper is a list of two sizes of a shape, as ["circle:d=80", "circle:d=40"].'
        )
    (name, first), (other, last) = map(shapes.parse, ends)
    if name != other or first.keys() != last.keys() or not first:
        raise InputError(
            f"Both ends of a taper must give the same dimensions of one shape, unlike {ends[0]!r} "
            f"and {ends[1]!r}."
        )
    return lambda t: (
        f"{name}:"
        + ",".join(
            f"{key}={first[key] + float(t) * (last[key] - first[key]):.14g}" for key in first
        )
    )


def _lobatto(count: int) -> Floats:
    return ((1 - np.cos(np.linspace(0, np.pi, count))) / 2).round(12)


class Taper:
    """Sections analysed at Chebyshev points, doubled until they predict the new ones to `tol`."""

    def __init__(
        self,
        analyze: Callable[[float], "Section"],
        to_slice: Callable[["Section"], Slices],
        tol: float,
    ) -> None:
        self._analyze = cache(analyze)
        self.coefficients: NDArray[np.floating]
        for count in (5, 9, 17, 33):
            self.fractions = _lobatto(count)
            s = np.concatenate([to_slice(self.section(t)) for t in self.fractions])
            self._size = float(gyration(s).min())
            self._warps, self._shears = s["EIw"].any(), s["shear"].any()
            self._density = s["mass"][0] / s["EA"][0]
            values = self._smooth(s)
            coarse = chebyshev.chebfit(2 * self.fractions[::2] - 1, values[::2], count // 2)
            self.coefficients = chebyshev.chebfit(2 * self.fractions - 1, values, count - 1)
            self.error = float(
                abs(chebyshev.chebval(2 * self.fractions - 1, coarse).T - values).max()
            )
            # This is the error of the fit to half the points, and includes the sections' own.
            self.converged = self.error < 10 * tol
            if self.converged:
                break

    def section(self, fraction: float) -> "Section":
        return self._analyze(round(float(fraction), 12))

    def neighbours(self, fraction: Floats) -> Iterator[tuple["Section", Bools, Floats]]:
        """For a cubic through the analysed sections: each, where it counts, and its weights."""
        known = self.fractions
        first = np.clip(np.searchsorted(known, fraction) - 2, 0, len(known) - 4)
        for j, t in enumerate(known):
            if (near := (first <= j) & (j < first + 4)).any():
                four = first[near, None] + np.arange(4)
                others = known[four[four != j].reshape(-1, 3)]
                weights = ((fraction[near, None] - others) / (t - others)).prod(axis=1)
                yield self.section(t), near, weights

    def _smooth(self, s: Slices) -> Floats:
        """Dimensionless numbers that vary smoothly, and give a valid section when interpolated."""
        r, bending = gyration(s), np.sqrt(s["EIy"] * s["EIz"])
        compliance = np.diagonal(s["shear"], axis1=1, axis2=2)
        root = np.sqrt(np.where(compliance > 0, compliance, np.inf))
        logs = [s["EA"], s["EIy"], s["EIz"], s["GJ"], s["EIw"] / (s["GJ"] * r**2) + _FLOOR]
        logs += [
            *np.where(compliance > 0, compliance, 1).T[:2],
            root[:, 2] ** -2 / s["GJ"] + _FLOOR,
        ]
        return np.column_stack(
            [
                *np.log(logs),
                s["EIyz"] / bending,
                (s["shear"] / root[:, None] / root[:, :, None])[:, [0, 0, 1], [1, 2, 2]],
                s["wagner"] / (s["EA"] * r**3)[:, None] / np.column_stack([r**0, r**0, r]),
                *(s[name] / self._size for name in _PLACES),
            ]
        )

    def slices(self, fraction: Floats) -> Slices:
        values = chebyshev.chebval(2 * fraction - 1, self.coefficients)
        s = np.zeros(len(fraction), SLICE)
        s["EA"], s["EIy"], s["EIz"], s["GJ"], warping, cy, cz, secondary = np.exp(values[:8])
        r = gyration(s)
        warping, secondary = np.maximum([warping - _FLOOR, secondary - _FLOOR], 1e-9)
        s["EIw"] = self._warps * warping * s["GJ"] * r**2
        s["EIyz"] = values[8] * np.sqrt(s["EIy"] * s["EIz"])
        s["mass"] = self._density * s["EA"]
        coupling = np.tile(np.eye(3), (len(s), 1, 1))
        coupling[:, [0, 0, 1], [1, 2, 2]] = coupling[:, [1, 2, 2], [0, 0, 1]] = values[9:12].T
        root = np.sqrt(np.column_stack([cy, cz, self._warps / (secondary * s["GJ"])]))
        s["shear"] = self._shears * coupling * root[:, None] * root[:, :, None]
        s["wagner"] = (values[12:15] * s["EA"] * [r**3, r**3, r**4]).T
        for name, value in zip(_PLACES, values[15:], strict=True):
            s[name] = value * self._size
        return s
