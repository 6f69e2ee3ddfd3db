import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.geometry import Bezier, Line, Region
from fesection.meshing.adopt import adopt
from fesection.meshing.generate import generate
from fesection.meshing.skeleton import Skeleton
from tests.geometry.checks import box
from tests.geometry.curves.test_handles import curved_angle


def angle(radius):
    return fs.Geometry.polygon([(0, 0), (60, 0), (60, 10), (10, 10, radius), (10, 100), (0, 100)])


def test_the_peak_in_a_tiny_fillet_follows_the_corners_power_law():
    # Beside a corner of 270° the stress goes as r^(−1/3), and so does the peak with the radius.
    coarse, fine = (fs.analyze(angle(radius)).properties.Wt for radius in (0.008, 0.001))
    assert coarse / fine == approx(2, rel=0.01)


def test_curves_that_cross_are_refused_before_gmsh_sees_them():
    unchecked = fs.Geometry((Region(curved_angle(0.3, 45, 30)),))
    with pytest.raises(fs.AnalysisError, match=r"cannot be meshed near \(10.00"):
        generate(Skeleton.of(unchecked))


def test_a_patch_keeps_its_area_where_a_handle_has_no_length():
    leaf = Bezier(((1.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)))
    loop = Line((0.0, 0.0), (1.0, 0.0)), leaf, Line((0.0, 1.0), (0.0, 0.0))
    patches = generate(Skeleton.of(fs.Geometry((Region(loop),))))
    patch, side = np.nonzero(patches.curve >= 0)
    steps = np.diff(patches.along(patch, side, np.linspace(0, 1, 1000)), axis=1)
    length = np.hypot(*steps.T)
    assert (length.min(axis=0) / length.max(axis=0)).min() > 0.5


def stack_of_three():
    parts = [box(0, 0, 10, 2), box(2, 2, 6, 4).loosened(), box(6, 2, 8, 4).loosened()]
    return generate(Skeleton.of(fs.Geometry.combine(parts)))


def halves():
    nodes = [(0, 0), (1, 0), (1, 1), (0, 1)]
    return adopt(fs.Mesh(nodes, [(0, 1, 2), (0, 2, 3)], loose=[0, 4]))


@pytest.mark.parametrize("make, count", [(stack_of_three, 3), (halves, 2)])
def test_loose_parts_conform_until_they_are_cut(make, count):
    whole = make()
    cut = whole.cut()
    assert len(set(whole.topology.parts())) == 1
    assert len(set(zip(cut.topology.parts(), cut.loose, strict=True))) == count
    assert len(set(cut.topology.parts())) == count
    for name in ("vertices", "feature"):
        before, after = (getattr(p, name)[p.topology.triangles] for p in (whole, cut))
        assert np.array_equal(before, after)
    # Every drawn vertex of every part lies between two of that part's own curves.
    links = np.unique(np.sort(cut.links, axis=1), axis=0)
    assert np.array_equal(
        np.bincount(links.ravel(), minlength=len(cut.vertices)), 2 * (cut.feature > 0)
    )


@pytest.mark.parametrize("loose", [[0], [0, -1], "ab"])
def test_bad_loose_numbers_are_refused(loose):
    with pytest.raises(fs.InputError, match="`loose` must give each element"):
        fs.Mesh([(0, 0), (1, 0), (1, 1), (0, 1)], [(0, 1, 2), (0, 2, 3)], loose=loose)
