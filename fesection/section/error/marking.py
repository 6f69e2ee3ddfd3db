"""From each element's error to a finer mesh, in as few rounds as possible.

An element's *excess* is the factor by which its error must fall. The theory of convergence says
what one step of refinement gains, and so how many steps to take at once:

- Where the solution is smooth, elements are halved.
- At a corner it goes as r^λ, and halving gains little. There the mesh gets layers, each a quarter
  the size of the last, and each divides the corner's error in energy by 4^(2λ).
"""

from typing import NamedTuple

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.meshing.refine import LAYER_RATIO, Triangulation
from fesection.section.solve.domain import Domain

AIM = 0.7
"""The share of the tolerance to aim at, so that a slight miss does not cost another round."""

LEFT_OF_CEILING = 0.25
"""Steps are whole, so a refined element's error ends at about this share of what was asked.

Assuming a smaller share saves a few elements more, but often costs another round.
"""

STRESS_MARGIN = 1.25
"""Like `AIM`, for stresses: their excess is taken as this much larger."""

ENERGY_GAIN = 100.0
"""What halving a quartic element is trusted to gain in energy. In the limit it is 2⁸ = 256."""

STRESS_GAIN = 10.0
"""The same in stress, which goes as the root of energy. In the limit it is 2⁴ = 16."""

# The most steps in one round. A forecast of more is too uncertain to spend elements on.
MAX_HALVINGS = 2
MAX_ENERGY_LAYERS = 6
MAX_STRESS_LAYERS = 3

CORNER_REACH = 2.0
"""A corner rules an element only if that is smaller than this many times the detail there."""

WEAKEST_EXPONENT = 0.2
"""A smaller λ is planned for as this one: the layers that it needs would pass round-off."""

FIRST_ERROR = 0.2
"""Before any solve, a corner is taken to cause a relative error of this times (1 − λ)².

The singular part of the solution goes as 1 − λ. A wrong guess costs elements or a round, no more.
"""

FIRST_EXPONENTS = (0.4, 0.9)
"""That guess takes a lower λ, which only materials cause, as the first; above the second, none."""

ALREADY_SMALL = 0.4
"""A piece that layers have left below this share of its element's size is not halved as well."""

SMALLEST = 1e-11
"""An element smaller than this, over the section's size, has no digits left."""


class Steps(NamedTuple):
    """A plan for one refinement."""

    layers: Ints  # (patch vertices,)
    halvings: Ints  # (m,)

    def joined(self, other: "Steps") -> "Steps":
        """The plan that meets both."""
        return Steps(
            np.maximum(self.layers, other.layers), np.maximum(self.halvings, other.halvings)
        )


def first_mesh(domain: Domain, tol: float) -> Triangulation:
    """With what each re-entrant corner is likely to need, which saves a round or two."""
    lowest, highest = FIRST_EXPONENTS
    exponent = domain.corners.exponent.clip(lowest, 1.0)
    error = FIRST_ERROR * (1 - exponent) ** 2 * domain.corners.singular * (exponent < highest)
    layers, mesh = _steps(error / tol, _layer_gain(exponent)), Triangulation.of(domain.patches)
    if domain.has_holes:
        # A closed section warps little, so the disturbance round its corners is a large part of Iw.
        mesh = mesh.halved(layers[mesh.topology.triangles].max(axis=1).clip(max=1))
    graded, _ = mesh.graded(layers)
    return graded


def excess_of(demand: Floats) -> Floats:
    """(m,): the factor by which each element's error must fall; 1 or less if it need not.

    `demand` (properties, m) holds the elements' errors over the tolerance. A mesh is cheapest when
    its errors are equal. So each property gets a ceiling, such that its errors would add up to
    `AIM` if all those above it were refined. An excess is an error over that ceiling.
    """
    rising = np.sort(demand, axis=1)
    # With the ceiling at error i, those below it stay, and the others end up at a share of it.
    kept = np.cumsum(rising, axis=1) - rising
    refined_count = np.arange(demand.shape[1], 0, -1)
    affordable = (AIM - kept) / (LEFT_OF_CEILING * refined_count)
    # The errors rise, and what is affordable ends up falling. The ceiling is where they meet.
    ceiling = np.minimum(affordable, rising).max(axis=1, keepdims=True)
    return (demand / np.maximum(ceiling, 1e-300)).max(axis=0)


def for_energy(domain: Domain, mesh: Triangulation, excess: Floats) -> Steps:
    """The steps that remove an `excess` (m,) of error in energy."""
    exponent = np.full(mesh.topology.vertex_count, np.inf)  # infinite where there is no corner
    rough = np.flatnonzero(domain.corners.rough)
    exponent[rough] = domain.corners.exponent[rough]
    triangles = mesh.topology.triangles
    sharpest = triangles[np.arange(len(mesh)), exponent[triangles].argmin(axis=1)]

    ruled = np.isfinite(exponent[sharpest])
    ruled[ruled] = mesh.sizes[ruled] < CORNER_REACH * domain.patches.feature[sharpest[ruled]]
    corner = sharpest[ruled]
    gain = _layer_gain(exponent[corner].clip(min=WEAKEST_EXPONENT))
    layers = np.zeros(len(domain.patches.vertices), dtype=np.int64)
    np.maximum.at(layers, corner, _steps(excess[ruled], gain).clip(max=MAX_ENERGY_LAYERS))
    halvings = np.where(ruled, 0, _steps(excess, ENERGY_GAIN))
    return Steps(layers, halvings.clip(max=MAX_HALVINGS))


def for_stress(domain: Domain, mesh: Triangulation, excess: Floats) -> Steps:
    """The steps that remove an `excess` (m, b) of error in stress, at the nodes on the sides.

    Where two curves join, the curvature jumps, and the error falls only as the elements' size does.
    Such a joint gets layers.
    """
    layers = np.zeros(len(domain.patches.vertices), dtype=np.int64)
    if excess.max() <= 1:
        return Steps(layers, np.zeros(len(mesh), dtype=np.int64))
    excess = STRESS_MARGIN * excess
    triangles = mesh.topology.triangles
    is_joint = triangles < len(layers)  # (m, 3); the patches' vertices come first
    is_joint[is_joint] = domain.patches.feature[triangles[is_joint]] > 0
    at_vertices = excess[:, :3]
    wanted = _steps(at_vertices * is_joint, 1 / LAYER_RATIO).clip(max=MAX_STRESS_LAYERS)
    np.maximum.at(layers, triangles[is_joint], wanted[is_joint])
    halvings = np.where(wanted.any(axis=1), 0, _steps(excess.max(axis=1), STRESS_GAIN))
    return Steps(layers, halvings.clip(max=MAX_HALVINGS))


def refined(mesh: Triangulation, steps: Steps) -> Triangulation:
    """The mesh after those steps, as far as round-off leaves room for them."""
    smallest = np.full(mesh.topology.vertex_count, np.inf)
    np.minimum.at(smallest, mesh.topology.triangles, mesh.sizes[:, None])
    room = _steps(smallest[: len(steps.layers)] / SMALLEST, 1 / LAYER_RATIO) - 1
    graded, parent = mesh.graded(np.minimum(steps.layers, room.clip(min=0)))
    small = graded.sizes < np.maximum(ALREADY_SMALL * mesh.sizes[parent], SMALLEST)
    return graded.halved(np.where(small, 0, steps.halvings[parent]))


def _layer_gain(exponent: Floats) -> Floats:
    """The energy of r^λ within a radius goes as that radius to the power 2λ."""
    return LAYER_RATIO ** (-2 * exponent)


def _steps(excess: Floats, gain: Floats | float) -> Ints:
    """How many steps that each divide an error by `gain` bring `excess` down to 1."""
    return np.ceil(np.log(np.maximum(excess, 1.0)) / np.log(gain)).astype(np.int64)
