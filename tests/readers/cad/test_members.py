"""Bars as a workshop makes them, turned at random, against their sections in closed form."""

import math
import re

import numpy as np
import pytest
import shapely
from scipy.spatial.transform import Rotation

from fesection import AmbiguousSection, InputError
from fesection.arrays import cross
from fesection.meshing.cad import CadModel
from fesection.readers.cad.bodies import read_here
from fesection.readers.options import Options

PI = math.pi


def box(occ, x, y, z, dx, dy, dz):
    return [(3, occ.addBox(x, y, z, dx, dy, dz))]


def rod(occ, start, step, r):
    return [(3, occ.addCylinder(*start, *step, r))]


def less(occ, body, *tools):
    for tool in tools:
        body = occ.cut(body, tool)[0]
    return body


def swept(occ, corners, step):
    points = [occ.addPoint(*corner) for corner in corners]
    loop = occ.addCurveLoop([occ.addLine(points[i - 1], p) for i, p in enumerate(points)])
    return [e for e in occ.extrude([(2, occ.addPlaneSurface([loop]))], *step) if e[0] == 3]


def angle(occ):
    corners = [(0, 0), (40, 0), (40, 4), (4, 4), (4, 40), (0, 40)]
    return swept(occ, [(*corner, 0) for corner in corners], (0, 0, 300))


def flat(occ):
    return box(occ, 0, 0, 0, 40, 20, 300)


def tube(occ):
    return less(occ, *(rod(occ, (0, 0, 0), (0, 0, 300), r) for r in (20, 17)))


def oval(occ):
    return [e for e in occ.extrude([(2, occ.addDisk(0, 0, 0, 20, 8))], 0, 0, 300) if e[0] == 3]


def hole(occ, z, x=20, r=4, depth=60):
    return rod(occ, (x, -30, z), (0, depth, 0), r)


def mitred(occ, body):
    low = swept(occ, [(-30, -50, -10), (50, -50, -10), (50, -50, 70)], (0, 100, 0))
    high = swept(occ, [(-50, -30, 310), (-50, 50, 310), (-50, 50, 230)], (100, 0, 0))
    return less(occ, body, low, high)


def staggered(occ):
    """No cut across it misses every hole."""
    holes = [hole(occ, z, x=12 + 18 * (k % 2), r=7) for k, z in enumerate(range(0, 301, 12))]
    return less(occ, angle(occ), *holes)


def collared(occ, length):
    """The collar may be the longest stretch, and yet shorter than the two ends together."""
    collar = (rod(occ, (0, 0, 150 - length / 2), (0, 0, length), r) for r in (22, 18))
    return occ.fuse(tube(occ), less(occ, *collar))[0]


def turned(build, seed):
    def place(occ):
        body, rng = build(occ), np.random.default_rng(seed)
        turn = Rotation.random(random_state=seed).as_rotvec()
        occ.rotate(body, 0, 0, 0, *turn, np.linalg.norm(turn))
        occ.translate(body, *rng.uniform(-2000, 2000, 3))

    return place


def invariants(section):
    """The area and the two principal second moments, by Gauss quadrature round the boundary."""
    t, weights = np.polynomial.legendre.leggauss(24)
    origin, moments = np.array(section.regions[0].outline[0].start), np.zeros((3, 3))
    for curve in (c for region in section.regions for loop in region.loops for c in loop):
        points = curve.at((t + 1) / 2) - origin
        swept = cross(points, curve.derivative((t + 1) / 2)) * weights / 2
        terms = np.column_stack([np.ones_like(t), points])
        moments += terms.T * swept @ terms / (2 + np.add.outer([0, 1, 1], [0, 1, 1]))
    area, first = moments[0, 0], moments[0, 1:]
    return area, *np.linalg.eigvalsh(moments[1:, 1:] - np.outer(first, first) / area)


# About its heel, the angle is a square of 40 less a square of 36.
_FIRST = 1600 * 20 - 1296 * 22
_SECOND = 40**4 / 3 - (36**4 / 12 + 1296 * 22**2) - _FIRST**2 / 304
_PRODUCT = 1600 * 20**2 - 1296 * 22**2 - _FIRST**2 / 304
ANGLE = (304, _SECOND + _PRODUCT, _SECOND - _PRODUCT)
FLAT = (800, 40 * 20**3 / 12, 20 * 40**3 / 12)
TUBE = (111 * PI, *[PI / 4 * (20**4 - 17**4)] * 2)
OVAL = (160 * PI, PI / 4 * 20 * 8**3, PI / 4 * 8 * 20**3)
BARS = {
    "angle": (angle, ANGLE, "prism"),
    "flat": (flat, FLAT, "prism"),
    "tube": (tube, TUBE, "prism"),
    "oval": (oval, OVAL, "prism"),
    "drilled": (lambda o: less(o, angle(o), hole(o, 150)), ANGLE, "holes"),
    "blind hole": (lambda o: less(o, angle(o), hole(o, 150, depth=32)), ANGLE, "holes"),
    "drilled flat": (lambda o: less(o, flat(o), hole(o, 50), hole(o, 250)), FLAT, "broad face"),
    "drilled tube": (lambda o: less(o, tube(o), hole(o, 150, x=0)), TUBE, "holes"),
    "long slot": (lambda o: less(o, flat(o), box(o, 15, -1, 20, 10, 30, 260)), FLAT, "slots"),
    "notched": (lambda o: less(o, flat(o), box(o, 30, -1, 80, 20, 30, 130)), FLAT, "notches"),
    "coped": (lambda o: less(o, angle(o), box(o, 10, -1, -1, 50, 9, 60)), ANGLE, "notches"),
    "mitred": (lambda o: mitred(o, angle(o)), ANGLE, "mitred"),
    "mitred tube": (lambda o: mitred(o, tube(o)), TUBE, "mitred"),
    "mitred oval": (lambda o: mitred(o, oval(o)), OVAL, "mitred"),
    "stub": (
        lambda o: less(o, angle(o), box(o, -1, -1, 30, 50, 50, 300), hole(o, 15)),
        ANGLE,
        "only 30",
    ),
    "staggered": (staggered, ANGLE, "holes"),
    "end plate": (lambda o: o.fuse(tube(o), box(o, -30, -30, 0, 60, 60, 6))[0], TUBE, "stands out"),
    "plug": (lambda o: o.fuse(tube(o), rod(o, (0, 0, 0), (0, 0, 30), 18))[0], TUBE, "stands out"),
    "collar": (lambda o: collared(o, 120), TUBE, "stands out"),
    "cleat": (lambda o: o.fuse(angle(o), box(o, 9, 2, 90, 20, 6, 60))[0], ANGLE, "stands out"),
}


@pytest.mark.parametrize(("seed", "name"), list(enumerate(BARS)))
def test_a_bar_turned_at_random_gives_its_gross_section(model, said, seed, name):
    build, exact, word = BARS[name]
    section = read_here(model("a.step", turned(build, seed)), Options())
    assert invariants(section) == pytest.approx(exact, rel=1e-6)
    assert word in said(section)


@pytest.mark.parametrize("name", ["tube", "drilled flat", "mitred"])
def test_the_loose_faces_of_an_iges_file_make_a_bar_too(model, name):
    build, exact, _ = BARS[name]
    assert invariants(read_here(model("a.iges", build), Options())) == pytest.approx(exact, 1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_a_ring_in_any_plane_stays_round(model, seed):
    def ring(occ):
        return less(occ, *([(2, occ.addDisk(0, 0, 0, r, r))] for r in (20, 17)))

    section = read_here(model("a.step", turned(ring, seed)), Options())
    assert invariants(section) == pytest.approx(TUBE, rel=1e-8)


def test_the_warning_says_where_the_holes_are_and_how_much_is_gone(model, said):
    section = read_here(model("a.step", BARS["drilled flat"][0]), Options())
    assert "bar 300 long, along (0, 0, 1)" in said(section)
    assert "46 to 254 from its end at (0, 0, 0)" in said(section)
    assert f"{100 * 2 * 16 * PI / 12000:.2g}% less volume" in said(section)


def cambered(occ):
    """In short straight pieces, none of which slopes for long."""
    rings = [occ.addWire([occ.addCircle((k - 5) ** 2 / 4, 0, 30 * k, 10)]) for k in range(11)]
    return occ.addThruSections(rings, makeRuled=True)


def bent(occ, step):
    elbow = [(3, occ.addSphere(0, 0, 300, 11))]
    return occ.fuse(rod(occ, (0, 0, 0), (0, 0, 300), 10), elbow + rod(occ, (0, 0, 300), step, 10))[
        0
    ]


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda o: [(3, o.addCone(0, 0, 0, 0, 0, 300, 20, 19.9))], "tapers"),
        (cambered, "bends"),
        (lambda o: bent(o, (90, 0, 0)), "bent"),
        (lambda o: bent(o, (5, 0, 150)), "bends"),
        (lambda o: [(3, o.addTorus(0, 0, 0, 900, 10, angle=0.3))], "bends"),
        (lambda o: flat(o) + box(o, 0, 30, 0, 40, 20, 300), "2 bars"),
    ],
)
def test_what_is_no_straight_bar_is_refused_with_its_faces(model, build, cause):
    with pytest.raises(InputError, match=f"(?s){cause}.*--part.*1: area"):
        read_here(model("a.step", turned(build, 1)), Options())


def test_a_tapered_plate_and_a_slice_cannot_be_told_apart_so_both_are_doubted(model, area, said):
    def plate(occ):
        return swept(occ, [(0, 0, 0), (300, 0, 0), (300, 30, 0), (0, 40, 0)], (0, 0, 20))

    def slab(occ):
        voids = [rod(occ, (x, 13, -1), (0, 0, 9), 9) for x in range(12, 120, 24)]
        return less(occ, box(occ, 0, 0, 0, 120, 26, 5), *voids)

    def full_slab(occ):  # as full as a drilled bar, but its voids are too deep for bolt holes
        voids = [rod(occ, (x, 10, -1), (0, 0, 9), 7) for x in range(12, 120, 32)]
        return less(occ, box(occ, 0, 0, 0, 120, 20, 5), *voids)

    slices = (slab, 3120 - 405 * PI), (full_slab, 2400 - 196 * PI)
    for build, expected in ((plate, 10500), *slices):
        section = read_here(model("a.step", build), Options())
        assert area(section) == pytest.approx(expected)
        assert "If the member runs the other way" in said(section)


def test_a_prism_of_splines_does_not_rest_on_the_kernels_volume(model, area):
    t = np.linspace(0, 2 * PI, 200, endpoint=False)
    radii = 20 + 3 * np.cos(9 * t)

    def build(occ):
        points = [
            occ.addPoint(r * np.cos(a), r * np.sin(a), 0) for r, a in zip(radii, t, strict=True)
        ]
        face = occ.addPlaneSurface([occ.addCurveLoop([occ.addSpline([*points, points[0]])])])
        occ.extrude([(2, face)], 0, 0, 300)

    section = read_here(model("a.step", build), Options())
    assert area(section) == pytest.approx(PI * (400 + 9 / 2), rel=1e-4)


def test_a_face_whose_area_is_not_the_kernels_is_refused(model, monkeypatch):
    path = model("a.step", lambda occ: occ.addDisk(0, 0, 0, 10, 10))
    monkeypatch.setattr(CadModel, "area", lambda self, face: 314.0)
    with pytest.raises(InputError, match=r"enclose 314.159, but the CAD kernel gives it .* 314,"):
        read_here(path, Options())


def test_one_bad_face_elsewhere_does_not_matter(model, area, monkeypatch):
    path, sound = model("a.step", BARS["blind hole"][0]), CadModel.boundary

    def with_an_edge_lost(self, face):
        curves = sound(self, face)
        return curves[1:] if self.area(face) > 11_000 else curves

    monkeypatch.setattr(CadModel, "boundary", with_an_edge_lost)
    monkeypatch.setattr(CadModel, "normals", lambda self, face: 1 / 0)
    assert area(read_here(path, Options())) == pytest.approx(304)
    assert area(read_here(path, Options(parts=(7,)))) == pytest.approx(304)
    with pytest.raises(InputError, match="do not close"):
        read_here(path, Options(parts=(1,)))


def test_what_lies_beside_the_body_is_named(model, area, said):
    def build(occ):
        flat(occ)
        occ.addRectangle(-50, -50, 100, 200, 200)
        occ.addCircle(0, 0, -5, 3)

    section = read_here(model("a.brep", build), Options())
    assert area(section) == pytest.approx(800)
    assert "no solid were ignored: 1" in said(section)
    assert "no face were ignored: 1" in said(section)


def test_a_long_weaker_stretch_is_named(model, area, said):
    section = read_here(model("a.step", lambda occ: collared(occ, 180)), Options())
    assert area(section) == pytest.approx(PI * (22**2 - 17**2))
    assert f"40% of the length, the section has only {111 / 195:.0%}" in said(section)


def test_stiffeners_do_not_fill_the_section(model, area):
    def build(occ):
        ribs = [box(occ, 0, 0, z, 40, 40, 4)[0] for z in (0, 74, 148, 222, 296)]
        occ.fuse(angle(occ), ribs)

    assert area(read_here(model("a.step", build), Options())) == pytest.approx(304)


def test_an_end_plate_does_not_stand_for_a_bar_that_cannot_be_cut(model, monkeypatch):
    def build(occ):
        occ.fuse(flat(occ), box(occ, -2, -2, 0, 44, 24, 6) + box(occ, -2, -2, 294, 44, 24, 6))

    monkeypatch.setattr(CadModel, "cut", lambda *_: [])
    with pytest.raises(InputError, match="cannot be cut"):
        read_here(model("a.step", build), Options())


@pytest.mark.parametrize(("gap", "word"), [(0, "300 from its end"), (5, "a gap right across")])
def test_bars_end_to_end(model, said, gap, word):
    path = model("a.step", lambda occ: flat(occ) + box(occ, 0, 0, 300 + gap, 40, 20, 300))
    told = said(read_here(path, Options()))
    assert word in told
    assert ("volume" in told) == bool(gap)


@pytest.mark.parametrize("name", ["a.step", "a.iges"])
@pytest.mark.parametrize(("bar", "broad"), [("flat", 12000), ("drilled flat", 12000 - 32 * PI)])
def test_a_flat_bar_names_the_part_that_reads_it_as_a_slice(model, area, said, name, bar, broad):
    path = model(name, BARS[bar][0])
    number = re.search(r"thickness of 20\..*--part (\d+)", said(read_here(path, Options())))[1]
    assert area(read_here(path, Options(parts=(int(number),)))) == pytest.approx(broad)


def test_the_faces_on_offer_are_laid_out_in_their_true_shapes(model):
    path = model("a.step", turned(lambda o: angle(o) + rod(o, (90, 0, 0), (0, 0, 300), 5), 2))
    with pytest.raises(AmbiguousSection) as caught:
        read_here(path, Options())
    shapes = [shapely.Polygon(part.outline, part.holes) for part in caught.value.parts]
    areas = [12000, 12000, 10800, 10800, 1200, 1200, 304, 304, 25 * PI, 25 * PI]
    assert shapely.area(shapes) == pytest.approx(areas, rel=0.01)  # a circle has 32 chords
    assert shapely.union_all(shapes).area == pytest.approx(shapely.area(shapes).sum())
