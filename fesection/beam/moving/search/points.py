"""The bounds of the stresses at one point of the section, at each place along the member.

σ, τxy and τxz are linear in the state. The size of τ and the von Mises stress are lengths of such
vectors, and a length is the greatest projection on any direction. So all are scanned as linear
measures, and then climbed as they are.
"""

from dataclasses import replace

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.beam.moving.search.bounds import APART
from fesection.beam.moving.search.climb import COARSE, climb
from fesection.beam.moving.search.scan import Scan
from fesection.beam.moving.traffic import Traffic
from fesection.beam.solve.state import QUANTITIES

# The factors on (σ, τxy, τxz) that give the vectors whose lengths are τ and the von Mises stress.
_WEIGHTS = np.array([[0, 1, 1], [1, np.sqrt(3), np.sqrt(3)]])
# Directions in a half turn. Between them a length is missed by under 1%, which only picks the hills
# to climb.
_DIRECTIONS = 16


def point_bounds(traffic: Traffic, x: Floats, left: Bools, matrices: Floats) -> Floats:
    """The least and greatest (2, 5, places) of σ, τxy, τxz, τ and the von Mises stress.

    `matrices` (places, 3, quantities) give the first three from the state. The least τ and von
    Mises stress are not sought, and are NaN.
    """
    count, scan = len(QUANTITIES), Scan.of_places(traffic, x, left)
    scan = replace(
        scan,
        moving=scan.moving[..., :count] @ matrices.swapaxes(1, 2).astype(np.float32),
        standing=np.einsum("pcq,pq->pc", matrices, scan.standing[:, :count]),
    )

    def greatest(directions: Floats, weights: Floats | None = None) -> Floats:
        """(places,): along the one direction or, with `weights`, of the vector's length."""
        starts = _starts(traffic, scan, directions)

        def measure(start: Ints, positions: Floats) -> Floats:
            k = start % len(x)
            states = traffic.columns(x[k], left[k], positions)[:, :count]
            stresses = np.einsum("ncq,nq->nc", matrices[k], states)
            if weights is None:
                return stresses @ directions[0]
            return np.linalg.norm(weights * stresses, axis=1)

        travel = traffic.travel
        _, heights = climb(
            measure,
            lambda _, at: travel.allowed(at),
            starts,
            travel.moves(),
            traffic.spacing,
            COARSE,
        )
        return heights.reshape(-1, len(x)).max(axis=0)

    found = np.full((2, 5, len(x)), np.nan)
    for k, axis in enumerate(np.eye(3)[:, None]):
        found[:, k] = -greatest(-axis), greatest(axis)
    for k, weights in enumerate(_WEIGHTS, 3):
        found[1, k] = greatest(weights * _directions(with_sigma=bool(weights[0])), weights)
    return found


def _starts(traffic: Traffic, scan: Scan, directions: Floats) -> Floats:
    """Positions (hills · places, trains): the best trial, then the best with each train moved."""
    rows = np.arange(len(scan.trials))

    def best(shun: tuple[int, Floats, float] | None = None) -> Floats:
        values, positions = scan.best(directions, rows, shun)
        return positions[rows, values.argmax(axis=1)]

    hills = [best()]
    for k, position in enumerate(hills[0].T):
        taken = np.repeat(position[:, None], len(directions), axis=1)
        hills.append(best((k, taken, APART * traffic.spacing)))
    return np.concatenate(hills)


def _directions(with_sigma: bool) -> Floats:
    """Unit vectors (n, 3) all round the plane of τ or, `with_sigma`, all over the sphere."""
    around = np.linspace(0, 2 * np.pi, 2 * _DIRECTIONS, endpoint=False)
    rise = np.linspace(-np.pi / 2, np.pi / 2, _DIRECTIONS + 1) if with_sigma else np.zeros(1)
    around, rise = (angles.ravel() for angles in np.meshgrid(around, rise))
    level = np.cos(rise)
    return np.column_stack([np.sin(rise), level * np.cos(around), level * np.sin(around)])
