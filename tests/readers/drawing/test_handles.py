"""Curves with zero or tiny handles, as drawing programs write them, from the file to the result."""

from itertools import pairwise

import numpy as np
import pytest

import fesection as fs

CORNERS = [(0, 0), (60, 0), (60, -10), (10, -10), (10, -100), (0, -100)]


@pytest.fixture(scope="module")
def polygon():
    return fs.analyze(fs.Geometry.polygon(CORNERS), tol=1e-3).properties


@pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning", "error::RuntimeWarning")
@pytest.mark.parametrize("handle", [0, 1e-6])
@pytest.mark.parametrize("kind", ["dxf", "svg"])
def test_an_angle_of_cubics_is_the_polygon(drawing, saved, polygon, kind, handle):
    points = [np.array(CORNERS[0])]
    for start, end in pairwise(np.array(CORNERS + CORNERS[:1])):
        points += [start + handle, end - handle, end]
    if kind == "dxf":
        knots = np.pad(np.repeat(np.arange(len(CORNERS) + 1.0), 3), 1, mode="edge")
        drawing.space.add_open_spline([tuple(point) for point in points], 3, knots)
        section = drawing.load()
    else:
        data = " ".join(f"{y},{-z}" for y, z in points[1:])
        section = fs.load(saved("a.svg", f'<svg><path d="M0,0 C{data}z"/></svg>'))
    found = fs.analyze(section, tol=1e-3).properties
    assert pytest.approx((1500, polygon.J), rel=1e-3) == (found.A, found.J)
    assert found.Wt == pytest.approx(polygon.Wt, rel=0.02)
