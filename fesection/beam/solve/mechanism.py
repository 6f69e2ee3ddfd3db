"""The motions that strain neither a member nor its restraints, found and named before solving.

A member moves without strain only as a rigid body, whole or beyond a hinge. Each such motion
stretches the restraints by some vector, and the member is a mechanism if these vectors are linearly
dependent.
"""

import numpy as np

from fesection.arrays import Floats
from fesection.beam.input.unknowns import RY, RZ, TWIST, UNKNOWNS, WARPING, U, V, W
from fesection.beam.solve.grid import Grid
from fesection.beam.solve.hinges import Releases

# A dimensionless vector that lies this near to the span of others depends on them.
DEPENDENT = 1e-12

_WHOLE = {
    U: "slide along x (hold u)",
    V: "move along y (hold v)",
    W: "move along z (hold w)",
    TWIST: "twist about x (hold twist)",
    RY: "rotate about y (hold ry, or w at a second place)",
    RZ: "rotate about z (hold rz, or v at a second place)",
    WARPING: "twist at a steady rate, as J = 0 (hold warping, or twist at a second place)",
}
# A message names no more motions than these.
_MOST_NAMED = 7


def levers(length: float) -> Floats:
    """What turns each of the seven unknowns into a length."""
    return np.array([1, 1, 1, length, length, length, length**2])


def dimensionless(vectors: Floats, length: float) -> Floats:
    """Restraints' `vectors` (..., 7) as unit vectors on unknowns that are all made lengths."""
    vectors = vectors / levers(length)
    size = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(size > 0, size, 1.0)


def free_motions(grid: Grid, x: Floats, vectors: Floats, releases: Releases) -> list[str]:
    """The motions that restraints with `vectors` (m, 7) at `x` (m,) leave free, with cures."""
    # Each motion is given by the place where it begins, and its unknowns there.
    motions = [(name, i, 0.0, np.eye(7)[i]) for i, name in _WHOLE.items()]
    for k in np.flatnonzero(releases.stiffness == 0):
        place, i = grid.nodes[releases.node[k]], releases.unknown[k]
        name = f"move in {UNKNOWNS[i]} at the hinge at x = {place:g} (release less, or hold more)"
        direction = releases.direction[k] * levers(grid.length)
        motions.append((name, i, place, direction / np.linalg.norm(direction)))

    # Gram-Schmidt: a motion is free if, joined with some of those before it, it stretches nothing.
    rows = dimensionless(vectors, grid.length)
    free, basis, rank = [], np.empty((len(motions), len(x))), 0
    for name, unknown, start, first in motions:
        if unknown == WARPING and grid.sections["GJ"].any():
            continue  # a steady rate of twist strains the member
        slopes = np.zeros(7)
        slopes[[V, W, TWIST]] = first[RZ], -first[RY], first[WARPING]
        rest = (x >= start) * (rows @ first + (x - start) / grid.length * (rows @ slopes))
        for _ in range(2):  # the second pass removes the round-off of the first
            rest -= (basis[:rank] @ rest) @ basis[:rank]
        if (size := np.linalg.norm(rest)) < DEPENDENT:
            free.append(name)
        else:
            basis[rank], rank = rest / size, rank + 1
    return free


def refusal(free: list[str]) -> str:
    """The message for a member with these free motions."""
    more = f", and in {len(free) - _MOST_NAMED} more ways" * (len(free) > _MOST_NAMED)
    return f"The member is a mechanism: it is free to {' and to '.join(free[:_MOST_NAMED])}{more}."
