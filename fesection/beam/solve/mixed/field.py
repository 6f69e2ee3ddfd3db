"""A solution of the mixed elements, as polynomials that can be evaluated at any x."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from fesection.arrays import Bools, Floats
from fesection.beam.input.unknowns import TWIST, UNKNOWNS, WARPING
from fesection.beam.solve.grid import Grid, interval
from fesection.beam.solve.state import State

# Terms of θ' below this share of the largest are round-off. Differentiated in a very short element,
# they would swamp θ'' and θ'''.
_ROUND_OFF = 1e-11


@dataclass(frozen=True, eq=False)
class Field:
    """A `MemberSolution` on n elements, each with Legendre series of p terms."""

    grid: Grid
    edges: Floats  # (n + 1,)
    motions: Floats  # (n + 1, 7): the unknowns of the reference axes at the edges
    rates: Floats  # (n, p, 7): the series of their derivatives
    resultants: Floats  # (n, p, 8): the series of N, Vy, Vz, Ts, My, Mz, B and Tw
    pressures: Floats  # (n, p, 7 beddings): the series of each bedding's forces per length
    reactions: Floats
    bedding_forces: Floats

    def bedding(self, x: Floats, left: Bools | bool = False) -> Floats:
        per_length = self._sum(self.pressures, x, left)
        return per_length.reshape(len(x), len(self.bedding_forces), 7).transpose(1, 0, 2)

    def shape(self, x: Floats, left: Bools | bool = False) -> tuple[Floats, Floats]:
        """The unknowns of the reference axes at `x`, and their derivatives: (len(x), 7) each."""
        lengths = np.diff(self.edges)[:, None, None]
        series = legendre.legint(self.rates, lbnd=-1, axis=1) * lengths / 2
        series[:, 0] += self.motions[:-1]
        return self._sum(series, x, left), self._sum(self.rates, x, left)

    def state(self, x: Floats, left: Bools | bool = False) -> State:
        s, (values, rates) = self.grid.slices(x, left), self.shape(x, left)
        motions = np.einsum("nij,nj->in", self.grid.to_local(s), values)
        # Where nothing warps f is no unknown. It is reported as θ', as the exact solution does.
        motions[WARPING] = np.where(s["EIw"] > 0, motions[WARPING], rates[:, TWIST])
        N, Vy, Vz, Ts, My, Mz, B, Tw = self._sum(self.resultants, x, left).T
        return State(
            x=x,
            **dict(zip(UNKNOWNS, motions, strict=True)),
            twist_1=rates[:, TWIST],
            twist_2=self._twist_rate_derivative(1, x, left),
            twist_3=self._twist_rate_derivative(2, x, left),
            N=N,
            Vy=Vy,
            Vz=Vz,
            My=My,
            Mz=Mz,
            T=Ts + Tw,
            Ts=Ts,
            Tw=Tw,
            B=B,
            Tn=np.zeros_like(N),
        )

    def _twist_rate_derivative(self, times: int, x: Floats, left: Bools | bool) -> Floats:
        rate = self.rates[:, :, [TWIST]]
        rate = rate * (abs(rate) > _ROUND_OFF * abs(rate).max())
        scale = 2 / np.diff(self.edges)[:, None, None]  # the series run from −1 to 1
        return self._sum(legendre.legder(rate, times, axis=1) * scale**times, x, left)[:, 0]

    def _sum(self, series: Floats, x: Floats, left: Bools | bool) -> Floats:
        """The values (len(x), c) of the elements' `series` (n, terms, c)."""
        k = interval(self.edges, x, left)
        xi = 2 * (x - self.edges[k]) / np.diff(self.edges)[k] - 1
        return np.einsum("np,npi->ni", legendre.legvander(xi, series.shape[1] - 1), series[k])
