"""Finding the points that are one point, and the things that hang together."""

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Floats, Ints
from fesection.meshing.topology import components

# Each point is linked to so many nearest points, itself included. Links chain, so a larger
# cluster is still found, and the cost stays linear however dense the cluster is.
_NEIGHBOURS = 5


def groups(count: int, a: ArrayLike, b: ArrayLike) -> Ints:
    """(count,) for each thing, the first thing that the links a[k]–b[k] connect it to."""
    component = components(count, np.column_stack([a, b]).astype(np.int64))
    _, first_member = np.unique(component, return_index=True)
    return first_member[component].astype(np.int64)


def welded(points: Floats, reach: float | Floats) -> Ints:
    """(n,) for each of the (n, 2) points, the first one that it coincides with.

    `reach` is one distance, or one for each point. Two points coincide if each is within the
    other's reach, or if a chain of such points joins them.
    """
    from scipy.spatial import KDTree

    # Exact repeats are set aside, or they would take up all of a point's neighbours.
    as_complex = points @ [1, 1j]
    _, distinct, copy_of = np.unique(as_complex, return_index=True, return_inverse=True)
    radius = np.broadcast_to(reach, len(points))[distinct]
    distance, neighbours = KDTree(points[distinct]).query(  # both (distinct, _NEIGHBOURS)
        points[distinct], k=_NEIGHBOURS, distance_upper_bound=radius.max()
    )
    point, rank = np.nonzero(distance <= radius[:, None])
    neighbour = neighbours[point, rank]
    mutual = distance[point, rank] <= radius[neighbour]
    return groups(
        len(points),
        np.concatenate([np.arange(len(points)), distinct[point[mutual]]]),
        np.concatenate([distinct[copy_of], distinct[neighbour[mutual]]]),
    )
