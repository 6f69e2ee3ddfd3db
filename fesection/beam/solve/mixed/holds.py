"""Which conditions of continuous holds are needed, and which follow from others.

Holds may overlap, meet supports, or name a rotation that another hold already stops. Conditions
that depend on each other would leave their forces without a unique share, so each is kept only if
it is independent of those before it. Supports come first, and so take the force where both act.

Two holds that lie very close would share their forces by round-off. So a very short element is not
held inside, and it is given a trace of shear strain.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from fesection.arrays import Bools, Floats, Ints
from fesection.beam.input.unknowns import RY, RZ, TWIST, WARPING, U, V, W
from fesection.beam.sections.slices import gyration
from fesection.beam.solve.bedding import LaidBedding
from fesection.beam.solve.grid import Grid, ranges
from fesection.beam.solve.mechanism import dimensionless, levers
from fesection.beam.solve.mixed.kinematics import ConditionRows, Kinematics
from fesection.beam.solve.restraints import Restraints

# The motions whose slope is a rotation but for shear strain. Twist comes first, so that a hold of v
# or w beside it keeps only what is new.
_SIDEWAYS, _OTHERS = (TWIST, V, W), (U, RY, RZ, WARPING)
# The places in an element at which the holds are looked at.
_START, _END, _MIDDLE = range(3)
# A unit vector this near to the span of others depends on them.
_DEPENDENT = 1e-7
# A hold's point moves along a taper. Its slope is a difference over this share of the taper.
_STEP = 1e-6
# The share of the span below which an element is short. Round-off in its forces goes as (span/h)³
# in bending, and as span/h where it can shear; at these lengths it is about 1e-6.
_SHORT_IN_BENDING, _SHORT_IN_SHEAR = 5e-3, 1e-5
# With h the first of those lengths, a short element slips by this times h³/EI under a unit force.
# That is 1e-10 of what the span yields: far above round-off, and far below the tolerance.
_SLIP = 1e-3


def independent(tested: Floats, carried: Floats | None = None) -> tuple[Bools, Floats]:
    """Gram-Schmidt on c vectors (..., c, d) of size 1 or less, at many places at once.

    Gives whether each is independent of those before it (..., c), and what becomes of the vectors
    `carried` (..., c, e) under the same subtractions.
    """
    basis = tested.copy()
    rest = np.zeros((*tested.shape[:-1], 0)) if carried is None else carried.copy()
    scaled, new = np.zeros_like(rest), np.zeros(tested.shape[:-1], bool)
    for k in range(tested.shape[-2]):
        shares = np.einsum("...jd,...d->...j", basis[..., :k, :], basis[..., k, :])
        basis[..., k, :] -= np.einsum("...j,...jd->...d", shares, basis[..., :k, :])
        rest[..., k, :] -= np.einsum("...j,...je->...e", shares, scaled[..., :k, :])
        size = np.linalg.norm(basis[..., k, :], axis=-1, keepdims=True)
        new[..., k] = size[..., 0] > _DEPENDENT
        divisor = np.where(size > _DEPENDENT, size, np.inf)
        basis[..., k, :] /= divisor
        scaled[..., k, :] = rest[..., k, :] / divisor
    return new, rest


@dataclass(frozen=True, eq=False)
class Holds:
    """The c held motions of all beds, in each of n elements."""

    bed: Ints  # (c,)
    unknown: Ints  # (c,)
    links: Floats  # (n, 3, c, 7, 7): the link of its bed at _START, _END and _MIDDLE
    motion: Floats  # (n, 3, c, 7): the held motion there, from the unknowns
    slope: Floats  # (n, 3, c, 7): the rotation that it takes along, where `with_slope`
    needed: Bools  # (n, c)
    with_slope: Bools  # (n, c)
    short: Bools  # (n,): whether the element is too short to be held inside
    radius: float  # the length that makes rotations comparable with displacements

    @classmethod
    def of(cls, mesh: Kinematics, beds: Sequence[LaidBedding]) -> "Holds":
        """Up to `by_element`, arrays have a row for each of the 3n places that are looked at."""
        grid, edges, n = mesh.grid, mesh.edges, len(mesh.lengths)
        x = np.column_stack([edges[:-1], edges[1:], (edges[:-1] + edges[1:]) / 2]).ravel()
        left = np.tile(np.arange(3) == _END, n)
        held = [(k, i) for i in (*_SIDEWAYS, *_OTHERS) for k, b in enumerate(beds) if b.held[i]]
        bed, unknown = np.array(held).T
        links = np.stack([b.link(grid, x, left).matrix for b in beds], axis=1)[:, bed]
        motion = links[:, np.arange(len(held)), unknown]
        drift = np.stack([_link_slope(grid, b, x, left) for b in beds], axis=1)[:, bed, unknown]
        slices = grid.slices(x, left)
        radius = float(np.median(gyration(slices)))

        # Sideways motions come first, for each may hold a rotation too, as its slope.
        unit = dimensionless(motion, radius)
        sideways = unit * np.isin(unknown, _SIDEWAYS)[:, None]
        new, _ = independent(sideways)
        slope, with_slope = _held_slopes(grid, slices, motion, drift, new, unknown, radius)
        # The other motions are needed unless those slopes already hold them.
        candidates = [sideways, dimensionless(slope, radius), unit]
        needed = new | independent(np.concatenate(candidates, axis=1))[0][:, -len(held) :]

        def by_element(values: np.ndarray) -> np.ndarray:
            return values.reshape(n, 3, *values.shape[1:])

        needed, with_slope = by_element(needed)[:, _MIDDLE], by_element(with_slope)[:, _MIDDLE]
        shortest = np.where(
            with_slope.any(axis=1), _short_length(grid, radius), _SHORT_IN_SHEAR * grid.span
        )
        return cls(
            bed,
            unknown,
            links=by_element(links),
            motion=by_element(motion),
            slope=by_element(slope),
            needed=needed,
            with_slope=with_slope,
            short=(mesh.lengths < np.minimum(shortest, radius)) & needed.any(axis=1),
            radius=radius,
        )


def _held_slopes(
    grid: Grid,
    slices: Any,
    motion: Floats,
    drift: Floats,
    new: Bools,
    unknown: Ints,
    radius: float,
) -> tuple[Floats, Bools]:
    """The rotation (places, c, 7) that each held motion takes along, and whether it takes one.

    A motion that is zero all along has no slope, so without shear strain a rotation is zero too.
    `drift` is the slope of `motion` itself on a taper. Only the `new` sideways motions count.
    """
    # Each motion in the section's own v, w and θ, and its slope if there were no shear strain.
    to_local = grid.to_local(slices)
    own = ((motion * new[..., None]) @ np.linalg.inv(to_local))[..., [V, W, TWIST]]
    rotations = np.stack([to_local[:, RZ], -to_local[:, RY], to_local[:, WARPING]], axis=1)
    slope = own @ rotations + drift * new[..., None]

    # A motion takes its slope along if, less some of those before it, it has no shear strain.
    can_shear = np.diagonal(slices["shear"], axis1=1, axis2=2) > 0  # (places, 3): in v, w and θ
    can_shear[:, -1] |= slices["EIw"] == 0  # nothing ties θ′ to a warping that is not there
    shearing = own * can_shear[:, None] / [1, 1, radius]
    lever = np.where(unknown == TWIST, radius, 1.0)[:, None]  # makes each motion a length
    shears, slope = independent(lever * shearing, lever * slope)
    with_slope = new & ~shears
    return slope * with_slope[..., None], with_slope


def trace_of_shear(mesh: Kinematics, holds: Holds) -> Floats:
    """The compliance (points, 2) against Vy and Vz that short elements are given."""
    slip = _SLIP * _short_length(mesh.grid, holds.radius) ** 3 * holds.short / mesh.lengths
    s = mesh.sections
    return np.repeat(slip, mesh.order)[:, None] / np.column_stack([s["EIz"], s["EIy"]])


def _short_length(grid: Grid, radius: float) -> float:
    """h. On a very long span the motions are far less than the span allows, hence the cap."""
    return min(_SHORT_IN_BENDING * grid.span, radius)


def _link_slope(grid: Grid, bed: LaidBedding, x: Floats, left: Bools) -> Floats:
    """The derivatives (n, 7, 7) of the sideways rows of the bed's link; zero but on a taper."""
    variation, segment = grid.variation, grid.segment(x, left)
    inwards = np.where(variation.fraction(x, segment) < 0.5, _STEP, -_STEP)
    step = inwards * np.diff(variation.edges)[segment]
    here = grid.link(bed.at, x, left, axial=False).matrix
    beside = grid.link(bed.at, x + step, axial=False).matrix
    return (beside - here) / step[:, None, None]


@dataclass(frozen=True, eq=False)
class EdgeHolds:
    """r conditions at the edges of the elements."""

    conditions: ConditionRows
    edge: Ints  # (r,)
    bed: Ints  # (r,)
    forces: Floats  # (r, 7): what a unit force of each puts on the bed's point


def edge_holds(mesh: Kinematics, holds: Holds, restraints: Restraints) -> EdgeHolds:
    """The held motions and slopes on both sides of each edge, less those held already."""
    count, c = len(mesh.edges), len(holds.bed)
    used = np.concatenate([holds.needed, holds.with_slope], axis=1)[:, None, :, None]
    rows = np.concatenate([holds.motion, holds.slope], axis=2) * used  # (n, 3, 2c, 7)
    after, before = np.zeros((2, count, 2 * c, 7))
    after[:-1], before[1:] = rows[:, _START], rows[:, _END]

    # Before a hinge a row also acts on the jumps, which take seven more columns.
    releases, opening = restraints.releases, np.zeros((count, 7, 7))
    opening[mesh.edge_of_node[releases.node], :, releases.unknown] = releases.direction
    supports = _held_by_supports(mesh, restraints)
    on_motions = np.concatenate([supports, after, before], axis=1)
    on_jumps = np.concatenate([0 * supports, 0 * after, -before @ opening], axis=1)
    both = np.concatenate([on_motions, on_jumps], axis=2).reshape(count, -1, 2, 7)
    new, _ = independent(_unit_pairs(both, holds.radius))
    edge, is_before, row = np.nonzero(new[:, supports.shape[1] :].reshape(count, 2, 2 * c))

    vectors = np.where(is_before[:, None], before[edge, row], after[edge, row])
    matrix = sparse.csr_array(
        mesh.at_edges(vectors * (1 - is_before[:, None]), edge)
        + mesh.at_edges(vectors * is_before[:, None], edge, before=True)
    )
    hold = row % c
    links = holds.links[edge - is_before, np.where(is_before, _END, _START), hold]
    links[:, WARPING, WARPING] = 1.0  # it is zero where nothing warps
    forces = np.linalg.solve(links.mT, vectors[..., None])[..., 0]
    # For the scaling of the equations, a slope counts as a rotation.
    unknown = np.where(row < c, holds.unknown[hold], RZ)
    conditions = ConditionRows(matrix, np.zeros(len(edge)), unknown)
    return EdgeHolds(conditions, edge, holds.bed[hold], forces)


def _unit_pairs(pairs: Floats, radius: float) -> Floats:
    """Vectors (..., 2, 7) on motions and on jumps, as dimensionless unit vectors (..., 14)."""
    vectors = (pairs / levers(radius)).reshape(*pairs.shape[:-2], 14)
    size = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(size > 0, size, 1.0)


def _held_by_supports(mesh: Kinematics, restraints: Restraints) -> Floats:
    """The vectors (edges, most at one edge, 7) that supports hold, filled up with zeros."""
    held = np.flatnonzero(restraints.flexibility == 0)
    held = held[np.argsort(restraints.node[held], kind="stable")]
    counts = np.bincount(mesh.edge_of_node[restraints.node[held]], minlength=len(mesh.edges))
    vectors = np.zeros((len(mesh.edges), counts.max(), 7))
    vectors[ranges(counts)] = restraints.vector[held]
    return vectors
