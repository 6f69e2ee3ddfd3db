"""Details that are far smaller than their wall, and so count as the corner that they blunt.

A corner's zone goes with the distance to the next vertex. A tiny chamfer would shrink it to
nothing, and the stress "away" from the corner would grow without bound as the chamfer vanishes. So
a run of short stretches is taken as one *detail*, and its zone goes with the wall behind it. The
same serves a corner between lists of points, whose next vertex means nothing.

The zone grows steadily as the detail shrinks, so no result jumps. A fillet has no corner, and is
never such a detail: its peak is the real one.
"""

from typing import Any, NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Ints, norm
from fesection.meshing.corners import FACET_TURN, Corners
from fesection.meshing.patches import Patches
from fesection.section.solve.outline import Outline
from fesection.section.solve.stretches import STRAIGHT, Stretches

SHARP_DETAIL = (3.0, 10.0)
"""The wall over a detail's size: from the first its zone grows, and from the second it is whole."""

OTHER_DETAIL = (10.0, 30.0)
"""The same for a round notch, one in a flat face, or a detail with a fillet: larger are meant."""

CORNER_TURN = np.radians(5)
"""A detail that turns the outline by more blunts a corner, as `Corners.singular` counts them."""

NEAR, FAR = 3, 12
CONCENTRATED = 0.8
"""Between lists of points, a corner's turn over NEAR edges is at least this share of that over FAR.

On a fillet it is a quarter. The turn over FAR must also pass `FACET_TURN`, which scatter does not.
"""

NOTCH_REACH = 20.0
"""A notch in a flat face takes its wall as this many sizes at most, so its zone as ten.

Its disturbance falls as the distance squared, so there it is 1%. A wider zone could hide the peak.
"""

DETOUR = 2.0
"""A stretch has come round to face a detail where the way along it is this many distances."""

THICKEST = 4.0  # no wall is looked for beyond this many mean thicknesses
BATCH = 200  # details at a time, to bound the memory


class _Details(NamedTuple):
    """Arrays (details,)."""

    label: Ints  # that of its edges
    leaving: Ints  # the first long edge after it
    entering: Ints  # the last long edge before it
    size: Floats
    is_corner: Bools  # or else it lies in a flat face
    least: Floats  # the two ratios of SHARP_DETAIL or OTHER_DETAIL
    whole: Floats

    def only(self, chosen: Bools) -> "_Details":
        columns: list[Any] = [column[chosen] for column in self]
        return _Details(*columns)


def blunted(
    patches: Patches, outline: Outline, corners: Corners, stretches: Stretches, thickness: float
) -> Floats:
    """(vertices,): the size to take for the detail at each; zero where the drawn one stands.

    The bound on what is a short stretch is doubled step by step. A vertex keeps its largest size.
    """
    found = np.zeros(len(patches.vertices))
    vertex = stretches.vertex
    least = (SHARP_DETAIL if corners.singular.any() else OTHER_DETAIL)[0]
    smallest = patches.feature[vertex[stretches.is_corner]].min(initial=np.inf)
    if least * smallest >= THICKEST * thickness:  # no detail is small enough for any wall
        return found
    length = stretches.stretch_length
    has_inner_points = (~stretches.is_corner & (patches.feature[vertex] > 0)).any()
    inward = (stretches.turn > STRAIGHT) | corners.singular[vertex]
    leads_inward = inward | inward[stretches.following] | (stretches.bend > STRAIGHT)
    small = length[length * SHARP_DETAIL[0] < THICKEST * thickness]
    for bound in (0.0, *np.unique(2 ** np.ceil(np.log2(small)))):
        short = length <= bound
        if not (has_inner_points or (short & leads_inward).any()):  # as at a wall's plain tip
            continue
        label = stretches.joined(short)
        details = _details(patches, corners, stretches, short, label)
        wall = np.minimum(length[details.leaving], length[details.entering])
        wall = wall.clip(max=THICKEST * thickness)
        hopeful = wall > details.least * details.size
        if not hopeful.any():
            continue
        details = details.only(hopeful)
        wall = _wall_behind(patches, outline, stretches, short, label, details, wall[hopeful])
        ratio = np.maximum(wall / details.size, details.least)
        share = (np.log(ratio / details.least) / np.log(details.whole / details.least)).clip(max=1)
        share **= 2  # a gentle start, for a chamfer's two circles begin to overlap at once
        wall = np.where(details.is_corner, wall, np.minimum(wall, NOTCH_REACH * details.size))

        share_of, wall_of = np.zeros((2, label.max() + 1))
        share_of[details.label], wall_of[details.label] = share, wall
        # A round notch has no singular vertex, so its zone lies about the two at its mouth.
        singular = corners.singular[vertex]
        centre = np.where(np.bincount(label, singular)[label] > 0, singular, _pointed(stretches))
        edge = np.flatnonzero(centre & (share_of[label] > 0))
        drawn = patches.feature[vertex[edge]] * singular[edge]
        size = drawn + share_of[label[edge]] * (wall_of[label[edge]] - drawn)
        np.maximum.at(found, vertex[edge], size)
    return found


def _pointed(stretches: Stretches) -> Bools:
    """The corners, of either sense, that are more than the joint of a line and its fillet."""
    return stretches.is_corner & (np.abs(stretches.turn) > CORNER_TURN)


def _details(
    patches: Patches, corners: Corners, stretches: Stretches, short: Bools, label: Ints
) -> _Details:
    """The runs of `short` edges, and the lone corners, that may count as more than they are drawn.

    `label` joins each short edge to the next, so a run's label also covers the edge that leaves it.
    """
    vertex, count = stretches.vertex, label.max() + 1
    leaving = np.flatnonzero(~short & stretches.is_corner)
    own = label[leaving]
    last_long = np.flatnonzero(~short)
    entering = np.empty(count, dtype=np.int64)
    entering[label[stretches.following[last_long]]] = last_long
    entering = entering[own]

    def total(by_edge: Floats | Bools) -> Floats:
        return np.bincount(label, by_edge)[own].astype(float)

    low, high = np.full((count, 2), np.inf), np.full((count, 2), -np.inf)
    np.minimum.at(low, label, patches.vertices[vertex])
    np.maximum.at(high, label, patches.vertices[vertex])
    size = np.maximum(norm(high[own] - low[own]), patches.feature[vertex[leaving]])

    turn = total(stretches.turn + stretches.bend * short)
    sampled = (
        stretches.sampled[leaving] | stretches.sampled[entering] | stretches.scattered[leaving]
    )
    is_corner = turn > CORNER_TURN
    if sampled.any():
        first = stretches.following[entering]
        near, far = (turn + stretches.turn_about(first, leaving, reach) for reach in (NEAR, FAR))
        concentrated = (far > FACET_TURN) & (near > CONCENTRATED * far) & (2 * turn > far)
        is_corner &= concentrated | ~sampled
    sharp, pointed = total(corners.singular[vertex]) > 0, total(_pointed(stretches)) > 0
    lone = total(short) == 0
    in_flat_face = ~is_corner & ~sampled & sharp & (turn > -FACET_TURN)
    # A lone corner already has its true size, unless further points lie along its stretches.
    inner_points = ~stretches.is_corner & (patches.feature[vertex] > 0)
    divided = (np.bincount(stretches.label, inner_points) > 0)[stretches.label]
    kept = np.where(
        lone,
        is_corner & sharp & (divided[leaving] | divided[entering]),
        (is_corner & pointed) | in_flat_face,
    )
    has_fillet = total(stretches.on_fillet | (short & (stretches.bend > STRAIGHT))) > 0
    plain = is_corner & sharp & ~has_fillet
    least, whole = np.where(plain[:, None], SHARP_DETAIL, OTHER_DETAIL).T
    return _Details(own, leaving, entering, size, is_corner, least, whole).only(kept)


def _wall_behind(
    patches: Patches, outline: Outline, stretches: Stretches, short: Bools, label: Ints,
    details: _Details, most: Floats,
) -> Floats:  # fmt: skip
    """(details,): the distance to the nearest other face of the same material, up to `most`."""
    import shapely

    chords = shapely.linestrings(patches.vertices[outline.ends])
    tree, wall = shapely.STRtree(chords), most.copy()
    places = shapely.points(patches.vertices[stretches.vertex[details.leaving]])
    for first in range(0, len(wall), BATCH):
        batch = slice(first, first + BATCH)
        detail, edge = tree.query(places[batch], "dwithin", most[batch])
        detail += first
        distance = shapely.distance(places[detail], chords[edge])
        leaving, entering = details.leaving[detail], details.entering[detail]

        # How far along the outline each edge lies, if it is on one of the detail's two stretches.
        ahead, stretch = stretches.ahead[edge], stretches.label[edge]
        onward = np.where(
            stretch == stretches.label[leaving], stretches.stretch_length[edge] - ahead, np.inf
        )
        back = np.where(
            stretch == stretches.label[entering], ahead - stretches.length[edge], np.inf
        )
        beside = np.minimum(onward, back) <= DETOUR * (distance + details.size[detail])
        own = short[edge] & (label[edge] == details.label[detail])
        other = ~own & ~beside & (outline.material[edge] == outline.material[leaving])
        other &= outline.group[edge] == outline.group[leaving]
        np.minimum.at(wall, detail[other], distance[other])
    return wall
