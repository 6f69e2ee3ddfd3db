import math
import os

import numpy as np
import pytest
from scipy.interpolate import BSpline

from fesection import InputError
from fesection.geometry import Arc
from fesection.readers import limits, load
from fesection.readers.cad.bodies import read_here
from fesection.readers.options import Options

PI = math.pi
PLATE = 5000 - 100 * PI - 50 * PI


def plate(occ):
    holes = [(2, occ.addDisk(25, 25, 0, 10, 10)), (2, occ.addDisk(70, 25, 0, 10, 5))]
    return occ.cut([(2, occ.addRectangle(0, 0, 0, 100, 50))], holes)[0]


@pytest.mark.parametrize(("name", "unit"), [("a.step", "mm"), ("a.iges", "mm"), ("a.brep", None)])
def test_a_flat_face_keeps_its_arcs(model, area, name, unit):
    section = read_here(model(name, plate), Options())
    assert (area(section), section.unit) == (pytest.approx(PLATE, rel=1e-7), unit)
    assert all(isinstance(curve, Arc) for hole in section.regions[0].holes for curve in hole)


def test_load_reads_in_a_child_and_keeps_the_files_unit(model, area):
    path = model("a.step", plate)
    path = path.rename(path.with_name("é a.STP"))
    path.write_text(path.read_text().replace(".MILLI.", "$"))
    section = load(path)
    assert (area(section), section.unit, section.name) == (pytest.approx(PLATE), "m", "é a.STP")


def test_inches_stay_inches(model, area):
    path = model("a.step", plate)
    inch = (
        "CONVERSION_BASED_UNIT('INCH',#9001) LENGTH_UNIT() NAMED_UNIT(#9002) );\n"
        "#9001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9003);\n"
        "#9002 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n#9003 = ( LENGTH_UNIT()"
    )
    path.write_text(path.read_text().replace("LENGTH_UNIT()", inch, 1))
    iges = model("a.iges", plate)
    iges.write_text(iges.read_text().replace(",2,2HMM,", ",1,2HIN,"))
    for section in (load(path), load(iges)):
        assert (area(section), section.unit) == (pytest.approx(PLATE), "in")


def test_splines_are_followed_closely(model, area):
    poles = [(0, 0), (1, 2), (3, 2), (5, -1), (6, 0)]

    def build(occ):
        tags = [occ.addPoint(y, z, 0) for y, z in poles]
        spline = occ.addBSpline(tags, degree=2, knots=[0, 0.3, 0.7, 1], multiplicities=[3, 1, 1, 3])
        low = occ.addPoint(3, -5, 0)
        loop = occ.addCurveLoop([spline, occ.addLine(tags[-1], low), occ.addLine(low, tags[0])])
        occ.addPlaneSurface([loop])

    y, z = BSpline([0, 0, 0, 0.3, 0.7, 1, 1, 1], poles, 2)(np.linspace(0, 1, 20001)).T
    section = read_here(model("a.brep", build), Options())
    assert area(section) == pytest.approx(15 + np.trapezoid(z, y), rel=1e-7)
    assert len(section.regions[0].outline) < 12


def test_a_prism_gives_its_end_even_when_inclined(model, area, said):
    def build(occ):
        solid = [entity for entity in occ.extrude(plate(occ), 0, 0, 900) if entity[0] == 3]
        occ.rotate(solid, 0, 0, 0, 1, 1, 0, 0.4)

    section = read_here(model("a.step", build), Options())
    assert area(section) == pytest.approx(PLATE, rel=1e-7)
    assert "prism" in said(section)
    assert "inclined" in said(section)


def test_a_box_is_ambiguous(model, area):
    path = model("a.brep", lambda occ: occ.addBox(0, 0, 0, 2, 3, 5))
    with pytest.raises(InputError, match=r"(?s)--part.*1: area 15.*6: area 6"):
        read_here(path, Options())
    section = read_here(path, Options(parts=(5,)))
    assert np.array(section.bounds) == pytest.approx((0, 0, 2, 3))
    with pytest.raises(InputError, match="no flat face"):
        read_here(model("b.brep", lambda occ: occ.addSphere(0, 0, 0, 1)), Options())


def test_a_wire_frame_is_a_drawing(model, area):
    path = model("a.iges", lambda occ: [occ.addCircle(0, 0, 0, r) for r in (2, 1)])
    assert area(read_here(path, Options())) == pytest.approx(3 * PI, rel=1e-7)


GEO = """
Point(1) = {0, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {0, 2, 0};
Line(1) = {1, 2}; Circle(2) = {2, 1, 3}; Line(3) = {3, 1};
Curve Loop(1) = {1, 2, 3}; Plane Surface(1) = {1};
"""


def test_a_geo_runs_only_when_allowed(tmp_path, area):
    trace = tmp_path / "ran.txt"
    (tmp_path / "a.geo").write_text(f'Printf("ran") > "{trace.as_posix()}";{GEO}')
    (tmp_path / "a.toml").write_text('[[region]]\nshape = "a.geo"\n')
    for name in ("a.geo", "a.toml"):
        with pytest.raises(InputError, match="--allow-geo"):
            load(tmp_path / name)
    for suffix in (".step", ".iges", ".brep", ".msh"):
        disguised = tmp_path / f"a{suffix}"
        disguised.write_text((tmp_path / "a.geo").read_text())
        with pytest.raises(InputError):
            load(disguised, allow_geo=True)
    assert not trace.exists()
    assert area(load(tmp_path / "a.toml", allow_geo=True)) == pytest.approx(PI)
    assert trace.exists()


def test_a_reader_that_hangs_or_dies_gives_a_message(saved, monkeypatch):
    if os.name == "posix":
        with pytest.raises(InputError, match="stopped with status"):
            load(saved("a.geo", "Exit;\n"), allow_geo=True)
    monkeypatch.setattr(limits, "SECONDS", 1)
    with pytest.raises(InputError, match="stopped after 1 s"):
        load(saved("a.geo", "Sleep 100;\n"), allow_geo=True)
