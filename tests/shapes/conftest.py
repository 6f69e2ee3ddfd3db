import numpy as np
import pytest
import shapely

from fesection.geometry.curves.loops import flattened


@pytest.fixture(scope="session")
def drawn():
    """The shapely polygon of a one-region section, with `pieces` chords to an arc."""

    def polygon(geometry, pieces=2000):
        (region,) = geometry.regions
        for loop in (region.outline, *region.holes):
            assert all(a.end == b.start for a, b in zip(loop, loop[1:] + loop[:1], strict=True))
            assert all(np.isfinite(c.start).all() and c.start != c.end for c in loop)
        holes = [flattened(hole, pieces) for hole in region.holes]
        return shapely.Polygon(flattened(region.outline, pieces), holes)

    return polygon
