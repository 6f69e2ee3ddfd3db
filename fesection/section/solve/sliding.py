"""Which parts of a section share an axial displacement, and which slide along each other.

A *part* is connected by bonded material. A *group* is a set of parts whose cross-sections stay in
one plane. Each loose part is a group of its own, and all other parts together form the first.
"""

import numpy as np

from fesection.arrays import Floats, Ints


def groups_of(part: Ints, loose: Ints) -> Ints:
    """Each patch's group, from its connected `part` and its `loose` number: 0 if bonded."""
    if not loose.any():
        return np.zeros_like(part)
    return np.unique(np.where(loose > 0, part, -1), return_inverse=True)[1]


def group_means(field: Floats, weight: Floats, group: Ints) -> Floats:
    """(groups,): the mean over each group of a `field` (m, q) with a `weight` (m, q)."""
    totals = np.bincount(group, (field * weight).sum(axis=1))
    return np.asarray(totals / np.bincount(group, weight.sum(axis=1)))


def by_node(by_element: Ints, elements: Ints) -> Ints:
    """(n,): a label of the `elements` (m, k), at their nodes. No node is shared between parts."""
    label = np.empty(elements.max() + 1, dtype=np.int64)
    label[elements] = by_element[:, None]
    return label
