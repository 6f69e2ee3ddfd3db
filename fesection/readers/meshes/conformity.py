"""Elements must meet node to node. Where they do not, a slit would silently lower J."""

import numpy as np
import shapely

from fesection.arrays import Bools, Floats, Ints, cross, norm
from fesection.errors import InputError, place
from fesection.meshing.mesh import ORDER_OF_NODE_COUNT
from fesection.meshing.topology import NEXT, Topology

# A node counts as hanging on a side within this many times the distance at which nodes are merged,
# but never beyond this share of the side's length, so that a slit which was drawn stays legal.
_HANGING_REACH, _HANGING_SHARE = 10, 1e-3


def side_nodes(nodes: Floats, elements: Ints) -> Ints:
    """The nodes along each element's three sides, anticlockwise and with both ends.

    The result has the shape (elements, 3, order + 1).
    """
    order, corners = ORDER_OF_NODE_COUNT[elements.shape[1]], elements[:, :3]
    along = elements[:, 3 : 3 * order].reshape(len(elements), 3, order - 1)
    sides = np.concatenate([corners[..., None], along, corners[:, NEXT, None]], axis=2)
    rim = nodes[sides] - nodes[corners[:, :1, None]]
    clockwise = cross(rim[:, :, :-1], rim[:, :, 1:]).sum(axis=(1, 2)) < 0
    sides[clockwise] = sides[clockwise, ::-1, ::-1]
    return sides


def check_conformity(nodes: Floats, elements: Ints, share: float) -> None:
    """Refuse overlaps and hanging nodes. Nodes within `share` of the size are already merged."""
    sides = side_nodes(nodes, elements)
    topology = Topology(sides[..., 0])
    sides, twin = sides.reshape(3 * len(elements), -1), topology.twin.ravel()
    # Each edge has one slot for each direction. Neighbours run along it in opposite directions.
    slot = (2 * topology.sides + topology.forward).ravel()
    if (doubled := np.bincount(slot)[slot] > 1).any():
        raise InputError(f"Elements overlap at {place(nodes[sides[doubled][0]].mean(axis=0))}.")
    inner = sides[twin >= 0]
    if (unlike := (inner != sides[twin[twin >= 0], ::-1]).any(axis=1)).any():
        raise _unmatched(nodes[inner[unlike][0, 1]])

    rim = sides[twin < 0]  # (sides on the boundary, order + 1)
    links = np.stack([rim[:, :-1], rim[:, 1:]], axis=-1).reshape(-1, 2)
    lines, ends = shapely.linestrings(nodes[links]), np.unique(links)
    # A node that hangs on a side, or nearly: coordinates are often rounded to a few digits.
    size = np.ptp(nodes, axis=0).max()
    reach = np.minimum(_HANGING_REACH * share * size, _HANGING_SHARE * shapely.length(lines))
    line, end = shapely.STRtree(shapely.points(nodes[ends])).query(lines, "dwithin", reach)
    a, b = links[line].T
    hanging = (ends[end] != a) & (ends[end] != b) & ~_is_sliver(topology, rim, line, ends[end])
    if hanging.any():
        raise _unmatched(nodes[ends[end[hanging][0]]])
    crossing = shapely.STRtree(lines).query(lines, "crosses")
    if crossing.size:
        point = shapely.intersection(*lines[crossing[:, 0]])
        raise InputError(f"Elements overlap at {place(shapely.get_coordinates(point)[0])}.")
    _check_not_embedded(nodes, topology)


def _is_sliver(topology: Topology, rim: Ints, line: Ints, node: Ints) -> Bools:
    """Whether each node belongs to the line's own element, as at a sharp tip."""
    lines_per_side = rim.shape[1] - 1
    owner = np.nonzero(topology.twin < 0)[0][line // lines_per_side]
    return (topology.triangles[owner] == node[:, None]).any(axis=1)


def _unmatched(point: Floats) -> InputError:
    return InputError(
        f"Elements do not share their nodes at {place(point)}, which would act as a slit. "
        "Mesh the parts together, or give a larger snap if the nodes only just miss."
    )


def _check_not_embedded(nodes: Floats, topology: Topology) -> None:
    """A separate piece must not lie on top of another, as reinforcement often does."""
    part = topology.parts()
    _, first = np.unique(part, return_index=True)
    if len(first) == 1:
        return
    corners = nodes[topology.triangles]
    low, high = corners.min(axis=1), corners.max(axis=1)
    spots = corners[first].mean(axis=1)  # a point in each piece
    boxes = shapely.box(*low.T, *high.T)
    element, spot = shapely.STRtree(shapely.points(spots)).query(boxes)
    arms = corners[element] - spots[spot, None]
    # A point inside a triangle sees its corners go round anticlockwise.
    turns = cross(arms, arms[:, NEXT]) >= -1e-12 * norm(arms) ** 2
    if (inside := turns.all(axis=1) & (part[element] != part[first[spot]])).any():
        raise InputError(f"Elements overlap at {place(spots[spot[inside][0]])}.")
