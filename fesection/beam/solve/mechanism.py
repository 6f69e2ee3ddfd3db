"""The motions that strain neither a member nor its restraints, found and named before solving.

A member moves without strain only as a rigid body. Each such motion stretches the restraints by
some vector, and the member is a mechanism if these vectors are linearly dependent.
"""

import numpy as np

from fesection.arrays import Floats
from fesection.beam.input.parts import RY, RZ, TWIST, WARPING, U, V, W
from fesection.beam.solve.grid import Grid

# A dimensionless vector that lies this near to the span of others depends on them.
DEPENDENT = 1e-12


def dimensionless(grid: Grid, vectors: Floats) -> Floats:
    """Restraints' `vectors` (m, 7) as unit vectors on unknowns that are all made lengths."""
    L = grid.length
    vectors = vectors / [1, 1, 1, L, L, L, L * L]
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


def free_motions(grid: Grid, x: Floats, vectors: Floats) -> list[str]:
    """The motions that restraints with `vectors` (m, 7) at `x` (m,) leave free, with cures."""
    x, row = x / grid.length, dimensionless(grid, vectors).T
    stretches = {
        "slide along x (hold u)": row[U],
        "move along y (hold v)": row[V],
        "move along z (hold w)": row[W],
        "twist about x (hold twist)": row[TWIST],
        "rotate about y (hold ry, or w at a second place)": row[RY] - x * row[W],
        "rotate about z (hold rz, or v at a second place)": row[RZ] + x * row[V],
    }
    if not grid.sections["GJ"].any():
        name = "twist at a steady rate, as J = 0 (hold warping, or twist at a second place)"
        stretches[name] = row[WARPING] + x * row[TWIST]

    # Gram-Schmidt: a motion is free if, joined with some of those before it, it stretches nothing.
    free, basis = [], np.empty((len(x), 0))
    for name, stretch in stretches.items():
        rest = stretch - basis @ (basis.T @ stretch)
        rest -= basis @ (basis.T @ rest)  # a second pass removes the round-off of the first
        if (size := np.linalg.norm(rest)) < DEPENDENT:
            free.append(name)
        else:
            basis = np.column_stack([basis, rest / size])
    return free
