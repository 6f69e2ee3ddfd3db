"""Where gradients are not smooth: the corners of the boundary and of the interfaces.

Near a corner, a solution of the Poisson problem goes as r^λ f(θ). The least such *exponent* λ is
π over the material's angle where there is one material. Below 1, the gradient is unbounded.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats, cross, dot
from fesection.meshing.patches import STRAIGHT, Patches
from fesection.meshing.topology import (
    NEXT,
    PREVIOUS,
    edge_keys,
    previous_of,
    triangle_of,
)

SMOOTH = 0.003  # an exponent this near to 1, a turn of half a degree, is no corner
FACET_TURN = np.radians(20)  # a larger turn is never taken for a facet of a curve
SLIGHT = 180 / (180 + 5.0)  # the exponent at a turn of 5°: less hardly raises the stress

_HARMLESS = 1.9  # the exponent at a convex corner of about 90°: polynomials fit sharper ones well
_LEAST_KINK = 3e-4  # radians; a smaller turn may be the error of a measured tangent
_TANGENT_STEP = 1e-5  # a tangent is measured over this fraction of a curved side
_CUSP_OVERLAP = 0.5  # radians; an angle this little below zero is a cusp, not nearly a full turn
_LEAST_ANGLE = 1e-3  # radians; it keeps a cusp's exponent finite
# The exponents tried at an interface, rising. They crowd towards 0, which a high contrast
# approaches, and towards 1, where little separates a singular corner from a smooth one.
_TRIALS = np.concatenate(
    [np.geomspace(1e-5, 0.015, 20), np.arange(1, 48) / 50, np.linspace(0.95, 0.998, 13)]
)


@dataclass(frozen=True, eq=False)
class Corners:
    """What kind of point each vertex of the patches is. Each array is (vertices,)."""

    exponent: Floats  # 1 where there is no corner
    singular: Bools  # a re-entrant corner in its own right
    facet: Bools  # one of a run of slight kinks that stand for a curve
    angle: Floats  # that the material fills: π on a smooth boundary, and 2π inside

    @cached_property
    def rough(self) -> Bools:
        """Corners that polynomials fit badly, whether or not the gradient is bounded."""
        return (np.abs(self.exponent - 1) > SMOOTH) & (self.exponent < _HARMLESS)

    @cached_property
    def kink(self) -> Bools:
        """Corners too slight to call singular, which still disturb a peak beside them."""
        return self.rough & ~self.singular & (self.facet | (self.exponent < 1))


def find_corners(patches: Patches, conductivity: Floats) -> Corners:
    """Classify the vertices, given each material's coefficient in the Poisson problem."""
    triangles, twin = patches.topology.triangles, patches.topology.twin
    wedge = _wedges(patches)
    angle = np.bincount(triangles.ravel(), wedge.ravel()).astype(float)
    exponent = np.ones(len(patches.vertices))
    on_boundary = triangles[twin < 0]
    exponent[on_boundary] = np.pi / angle[on_boundary].clip(min=_LEAST_ANGLE)

    g = conductivity[patches.material]  # (patches,)
    interface = (twin >= 0) & (g[triangle_of(twin)] != g[:, None])
    if interface.any():
        exponent = _with_interfaces(exponent, patches, interface, wedge, g)
    facet = _facets(patches, wedge, g)
    return Corners(exponent, (exponent < SLIGHT) & ~facet, facet, angle)


def _wedges(patches: Patches) -> Floats:
    """(patches, 3): the angle at each corner, between the tangents of its two sides."""
    corners = patches.vertices[patches.topology.triangles]
    # (patches, 3, 2): each side's tangent where it starts, and where it ends.
    leaving = corners[:, NEXT] - corners
    arriving = leaving.copy()
    patch, side = np.nonzero(patches.curve != STRAIGHT)
    if len(patch):
        near_ends = np.array([_TANGENT_STEP, 1 - _TANGENT_STEP])
        slopes = patches.bow(patch, side, near_ends) / _TANGENT_STEP
        leaving[patch, side] += slopes[:, 0]
        arriving[patch, side] -= slopes[:, 1]
    back = -arriving[:, PREVIOUS]
    angle = np.arctan2(cross(leaving, back), dot(leaving, back))
    return (angle + _CUSP_OVERLAP) % (2 * np.pi) - _CUSP_OVERLAP


def _facets(patches: Patches, wedge: Floats, g: Floats) -> Bools:
    """The vertices in runs of three or more where a boundary turns slightly, and the same way."""
    triangles, count = patches.topology.triangles, len(patches.vertices)
    # An interface's turn is seen from its stiffer side.
    stiffest = np.zeros(count)
    np.maximum.at(stiffest, triangles, g[:, None])
    in_stiffest = g[:, None] == stiffest[triangles]
    turn = np.bincount(triangles.ravel(), (wedge * in_stiffest).ravel()) - np.pi
    slight = (np.abs(turn) > _LEAST_KINK) & (np.abs(turn) < FACET_TURN)
    if not slight.any():
        return slight
    sense = np.where(slight, np.sign(turn), 0)

    alike = patches.links[sense[patches.links].prod(axis=1) > 0]
    keys = np.unique(edge_keys(alike[:, 0], alike[:, 1], count))  # each link once
    links = np.stack(np.divmod(keys, count), axis=1)
    mid_run = np.bincount(links.ravel(), minlength=count) > 1
    facet = np.zeros(count, dtype=bool)
    facet[links[mid_run[links].any(axis=1)]] = True
    return facet


def _with_interfaces(
    exponent: Floats, patches: Patches, interface: Bools, wedge: Floats, g: Floats
) -> Floats:
    """The exponents, with those at the ends of the `interface` sides (patches, 3) put right.

    In a wedge of one material, f = A cos λθ + B sin λθ. The state (f, g f′/λ) is continuous from
    wedge to wedge, and each wedge multiplies it by a 2 × 2 transfer matrix. Their product round a
    vertex shows, for each trial λ, whether such a solution exists.
    """
    triangles, twin = patches.topology.triangles, patches.topology.twin.ravel()
    vertex = np.unique([triangles[interface], triangles[:, NEXT][interface]])
    # Each vertex's first wedge, as a flat index: any, or on the boundary the one that begins there.
    first = np.empty(len(exponent), dtype=np.int64)
    first[triangles.ravel()] = np.arange(triangles.size)
    first[triangles.ravel()[twin < 0]] = np.flatnonzero(twin < 0)
    start = first[vertex]
    inner = twin[start] >= 0

    transfer = np.tile(np.eye(2), (len(vertex), len(_TRIALS), 1, 1))
    active, corner = np.arange(len(vertex)), start
    while len(active):  # one wedge further anticlockwise round every vertex that has one left
        phase, g_here = wedge.ravel()[corner, None] * _TRIALS, g[triangle_of(corner), None]
        cos, sin = np.cos(phase), np.sin(phase)
        across = np.stack([cos, sin / g_here, -sin * g_here, cos], axis=-1)
        transfer[active] = across.reshape(*cos.shape, 2, 2) @ transfer[active]
        corner = twin[previous_of(corner)]
        going = (corner >= 0) & (corner != start[active])
        active, corner = active[going], corner[going]

    # From a free boundary the state starts as (1, 0), and its flux must come back up to zero.
    flux_returned = transfer[..., 1, 0] >= 0
    # Round an inner vertex the state must come back to itself, which needs a trace of 2. Two such
    # roots may fall between the trials, and then show as a peak.
    trace = transfer[..., 0, 0] + transfer[..., 1, 1]
    peaked = np.zeros_like(trace, dtype=bool)
    peaked[:, 1:-1] = (trace[:, 1:-1] > trace[:, :-2]) & (trace[:, 1:-1] > trace[:, 2:])
    solved = np.where(inner[:, None], (trace >= 2) | peaked, flux_returned)  # (vertices, trials)
    # With no root below 1 the gradient is bounded, but a convex corner of the boundary stays rough.
    bounded = np.where(inner, 1.0, np.maximum(exponent[vertex], 1.0))
    exponent = exponent.copy()
    exponent[vertex] = np.where(solved.any(axis=1), _TRIALS[solved.argmax(axis=1)], bounded)
    return exponent
