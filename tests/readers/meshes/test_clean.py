import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fesection import InputError, Material, Mesh
from fesection.readers import outline_of
from fesection.readers.meshes.clean import Block, ListedCells, cleaned

GRID = [(y, z) for z in (0, 1, 2) for y in (0, 1, 2)]


def clean(points, *blocks):
    blocks = [Block(np.array(rows), np.zeros(len(rows), dtype=int)) for rows in blocks]
    return cleaned(ListedCells(np.array(points, dtype=float), blocks), None)


def test_darts_collapsed_quadrilaterals_and_mixed_orders(area):
    dart = clean([(0, 0), (4, 0), (1, 1), (0, 4)], [[1, 2, 3, 0]])
    assert area(dart) == pytest.approx(4)
    assert len(clean(GRID, [[0, 2, 8, 8]]).elements) == 1
    mixed = clean(GRID, [[0, 2, 8, 1, 5, 4]], [[0, 6, 8]])
    assert (mixed.order, len(mixed.nodes), area(mixed)) == (2, 9, pytest.approx(4))


@pytest.mark.parametrize(
    ("points", "rows", "cause"),
    [
        (GRID, [[0, 2, 8], [0, 4, 6], [4, 8, 6]], r"do not share their nodes at \(1, 1\)"),
        (GRID, [[0, 2, 8], [0, 2, 6]], "overlap"),
        ([(0, 0), (6, 0), (3, 5), (0, 3), (6, 3), (3, -2)], [[0, 1, 2], [3, 4, 5]], "overlap"),
        ([(0, 0), (9, 0), (0, 9), (1, 1), (2, 1), (1, 2)], [[0, 1, 2], [3, 4, 5]], "overlap"),
        ([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 1)], [[0, 1, 2], [1, 3, 2]], "one plane"),
        (GRID, [[0, 1, 9]], "does not define"),
        ([(0, 0), (1, 0), (0, np.nan)], [[0, 1, 2]], "not a number"),
    ],
)
def test_meshes_that_would_give_wrong_numbers_are_refused(points, rows, cause):
    with pytest.raises(InputError, match=cause):
        clean(points, rows)


@given(st.lists(st.integers(0, 2), min_size=16, max_size=16).filter(any))
def test_the_outline_of_any_pattern_of_cells(area, pattern):
    nodes = np.array([(y, z) for z in range(5) for y in range(5)], dtype=float)
    cells = [(k + k // 4, kind - 1) for k, kind in enumerate(pattern) if kind]
    elements = [row for n, _ in cells for row in ([n, n + 1, n + 6], [n, n + 5, n + 6])]
    material = np.repeat([kind for _, kind in cells], 2)
    outline = outline_of(Mesh(nodes, elements, material, (Material("1"), Material("2"))))
    for name in {region.material.name for region in outline.regions}:
        own = tuple(region for region in outline.regions if region.material.name == name)
        assert area(type(outline)(own)) == pytest.approx(pattern.count(int(name)))
