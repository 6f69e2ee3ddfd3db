"""Rings of ever smaller triangles round some vertices of a mesh, all made in one pass.

Such a vertex is a *focus*, and an edge that leaves it a *spoke*. Each spoke gets a new vertex for
each ring. A triangle at a focus becomes a row of trapezia, each of two triangles, and a tip.
"""

from typing import NamedTuple

import numpy as np

from fesection.arrays import Floats, Ints, counted, dot
from fesection.meshing.topology import NEXT, PREVIOUS

# A trapezium's corners are 0 and 1 on its first spoke, inner and outer, and 2 and 3 on its second,
# outer and inner. Its diagonal starts from the inner corner on the longer spoke, for better angles.
_SECOND_LONGER, _FIRST_LONGER = [(3, 1, 2), (0, 1, 3)], [(0, 1, 2), (0, 2, 3)]
_HALVES = np.array([_SECOND_LONGER, _FIRST_LONGER])


class Rings(NamedTuple):
    """The finer mesh. The old vertices keep their numbers."""

    vertices: Floats  # (vertices, 2)
    triangles: Ints  # (m, 3)
    parent: Ints  # (m,): the old triangle that each lies in
    bary: Floats  # (m, 3, 3): each corner's barycentric coordinates in that triangle


def rings(vertices: Floats, triangles: Ints, count: Ints, ratio: float) -> Rings:
    """`count` (vertices,) rings round each, every one `ratio` times as large as the one before.

    No triangle may have more than one focus.
    """
    # Arrays (wedges, ...), where a wedge is a triangle at a focus.
    wedge, corner = count[triangles].nonzero()
    focus = triangles[wedge, corner]
    far_corners = np.array([NEXT[corner], PREVIOUS[corner]]).T
    far = triangles[wedge[:, None], far_corners]
    spokes = vertices[far] - vertices[focus, None]
    first_length, second_length = dot(spokes, spokes).T

    # Two wedges share each inner spoke, and must number its new vertices alike.
    keys, spoke = np.unique((focus[:, None] * len(vertices) + far).ravel(), return_inverse=True)
    start, end = np.divmod(keys, len(vertices))
    on_spoke, ring = counted(count[start])
    share = (ratio**ring)[:, None]
    added = (1 - share) * vertices[start[on_spoke]] + share * vertices[end[on_spoke]]
    before_first = (len(vertices) - 1 + count[start].cumsum() - count[start])[spoke].reshape(-1, 2)

    # Arrays (trapezia, ...), wedge after wedge and from the outside in.
    of_wedge, ring = counted(count[focus])
    inner = before_first[of_wedge] + ring[:, None]
    outer = np.where(ring[:, None] == 1, far[of_wedge], inner - 1)
    at_focus = np.eye(3)[corner[of_wedge], None]  # barycentric, as the next three
    towards_far = np.eye(3)[far_corners[of_wedge]] - at_focus
    inner_bary = at_focus + (ratio**ring)[:, None, None] * towards_far
    outer_bary = at_focus + (ratio ** (ring - 1))[:, None, None] * towards_far
    numbers = np.concatenate([inner[:, :1], outer, inner[:, 1:]], axis=1)
    places = np.concatenate([inner_bary[:, :1], outer_bary, inner_bary[:, 1:]], axis=1)
    first_longer = (first_length >= second_length).astype(np.intp)
    halves = np.arange(len(ring))[:, None, None], _HALVES[first_longer[of_wedge]]

    # Each tip takes the place of its wedge.
    last = count[focus].cumsum() - 1
    triangles, bary = triangles.copy(), np.tile(np.eye(3), (len(triangles), 1, 1))
    triangles[wedge[:, None], far_corners] = inner[last]
    bary[wedge[:, None], far_corners] = inner_bary[last]
    return Rings(
        vertices=np.concatenate([vertices, added]),
        triangles=np.concatenate([triangles, numbers[halves].reshape(-1, 3)]),
        parent=np.concatenate([np.arange(len(triangles)), wedge[of_wedge].repeat(2)]),
        bary=np.concatenate([bary, places[halves].reshape(-1, 3, 3)]),
    )
