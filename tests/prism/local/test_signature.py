"""The signature curve against plate theory, published values, and our own beam theory."""

import json
import math
import pickle

import numpy as np
import pytest
import pyvista
from pytest import approx

import fesection as fs
from fesection.cli.app import run
from validation import local_buckling

STEEL = {"E": 210e3, "nu": 0.3}
PURLIN = "lipped_c:h=200,b=70,c=20,t=2,r_in=3"
pytestmark = pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")


def plate(k, slenderness, E=210e3, nu=0.3):
    return k * math.pi**2 * E / (12 * (1 - nu**2) * slenderness**2)


@pytest.mark.parametrize("case", local_buckling.CASES, ids=lambda case: case["name"])
def test_known_values(case):
    rows = list(local_buckling.compare(case))
    assert rows and [row for row in rows if not row.passed] == []


def test_a_distortional_mode_without_a_minimum_is_not_given_one():
    with pytest.warns(fs.AnalysisWarning, match="distortional mode has no minimum"):
        found = fs.buckle("lipped_c:h=9,b=2.5,c=0.773,t=0.059,r_in=0.1875", N=-1, E=29500, nu=0.3)
    assert [mode.kind for mode in found.minima] == ["local"]


@pytest.mark.parametrize(
    ("shape", "load"),
    [
        ("rhs:b=100,h=100,t=1", "N"),  # flexural
        ("cruciform:h=100,b=100,t=2", "N"),  # torsional, and then flexural
        ("tee:h=100,b=120,tw=4,tf=6", "N"),  # flexural-torsional
        ("i:h=300,b=150,tw=7,tf=10", "My"),  # lateral-torsional
        ("tee:h=100,b=120,tw=4,tf=6", "My"),  # with Wagner's effect
    ],
)
def test_long_waves_are_the_members_own_modes(shape, load):
    section = fs.analyze(shape)
    size = np.ptp(section.mesh.nodes, axis=0).max()
    lengths = [18 * size if "cruciform" in shape else 100 * size, 1000 * size]
    found = fs.buckle(section, **{load: -1}, **STEEL, half_waves=lengths, tol=2e-2)
    for point, length in zip(found.points, lengths, strict=True):
        ends = [fs.Load(x=0, My=1), fs.Load(x=length, My=-1)]
        loads = [fs.Load(x=length, Fx=-1)] if load == "N" else ends
        forks = [fs.Support(0, "fork"), fs.Support(length, "fork")]
        member = fs.Beam(section, length=length, supports=forks, loads=loads, **STEEL)
        assert point.factor == approx(member.buckling(modes=1).factors[0], rel=5e-3)
        assert point.kind == "global"


def test_a_thin_fin_on_a_block_buckles_as_a_clamped_outstand():
    block = [(0, 0), (100, 0), (100, 100), (50.1, 100), (50.1, 110), (49.9, 110), (49.9, 100)]
    found = fs.buckle(fs.Geometry.polygon([*block, (0, 100)]), N=-1, **STEEL)
    # Timoshenko and Gere give k = 1.28 at 1.64 widths. The block's own give lowers it a little.
    first = found.minima[0]
    assert 0.97 * plate(1.28, 50) < first.stress < plate(1.28, 50)
    assert (first.kind, first.half_wave) == ("local", approx(16.4, rel=0.03))


def test_each_material_takes_its_share_of_the_stress():
    # Walls of two moduli at one strain all buckle together, each as a hinged plate.
    stiff, soft = fs.Material("stiff", E=200e3, nu=0.3), fs.Material("soft", E=70e3, nu=0.3)
    corners = [(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]
    tube = fs.Geometry.walls([(corners[:3], 1, stiff), (corners[2:], 1, soft)])
    first = fs.buckle(tube, N=-1).minima[0]
    assert first.stress == approx(plate(4, 100, 200e3), rel=5e-3)
    assert first.factor == approx(200 * (plate(4, 100, 200e3) + plate(4, 100, 70e3)), rel=5e-3)


def test_turning_moving_and_scaling_change_nothing():
    upright = fs.load("channel:h=100,b=40,tw=2,tf=3")
    turned = upright.rotated(30).moved(5e3, -2e3).scaled(1e-3)
    moment = 1e6 * 1e-9 * np.exp(1j * math.radians(30))  # a stress that stays the same
    one = fs.buckle(upright, N=-1e4, My=1e6, **STEEL).minima
    other = fs.buckle(turned, N=-1e-2, My=moment.real, Mz=moment.imag, **STEEL).minima
    assert [m.factor for m in other] == approx([m.factor for m in one], rel=2e-3)
    assert [1e3 * m.half_wave for m in other] == approx([m.half_wave for m in one], rel=5e-3)


def test_the_stated_error_holds_along_the_whole_curve():
    section = fs.analyze("tee:h=100,b=100,tw=3,tf=1.5")
    loose = fs.buckle(section, My=-1, **STEEL)
    lengths = loose.curve.half_wave[::7]
    tight = fs.buckle(section, My=-1, **STEEL, half_waves=lengths, tol=3e-4)
    assert loose.converged and tight.converged
    assert loose.curve.factor[::7] == approx([p.factor for p in tight.points], rel=loose.error)


def test_a_bimoment_compresses_opposite_tips_of_the_flanges():
    section = fs.analyze("i:h=200,b=200,tw=3,tf=3")
    first = fs.buckle(section, B=1, **STEEL).minima[0]
    assert first.stress == approx(first.factor * 99.25 * 100 / section.properties.Iw, rel=0.02)
    # Stress rising from nothing at the web: between a hinged outstand and a clamped one.
    assert plate(0.57, 100 / 3) < first.stress < plate(1.61, 100 / 3) * 1.05


def test_a_sliver_of_compression_gives_no_distortional_warning():
    found = fs.buckle(PURLIN, N=8e4, My=5.2e6, **STEEL)
    assert found.minima == ()
    assert ["cannot buckle" in note for note in found.warnings] == [True]


def test_a_foil_keeps_its_distortional_minimum():
    found = fs.buckle("lipped_c:h=200,b=70,c=20,t=0.1,r_in=1", N=-1, **STEEL, tol=2e-2)
    assert [mode.kind for mode in found.minima] == ["local", "distortional"]


def test_a_minimum_that_merges_both_kinds_says_so():
    with pytest.warns(fs.AnalysisWarning, match="mixes local and distortional"):
        fs.buckle("lipped_c:h=90,b=40,c=10,t=3,r_in=3", N=-1, **STEEL)


def test_tension_cannot_buckle():
    with pytest.warns(fs.AnalysisWarning, match="cannot buckle"):
        found = fs.buckle(PURLIN, N=1000, My=1, **STEEL, half_waves=[100])
    assert (len(found.curve.factor), found.minima, found.points) == (0, (), ())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (STEEL, "Give a load"),
        ({"N": -1}, "needs E and nu"),
        ({"N": -1, "E": 1, "nu": 0.5}, "at most 0.499"),
        ({"N": "-1 kN", **STEEL}, "unit of length is not known"),
        ({"N": -1, "half_waves": [1e9], **STEEL}, "lies outside"),
        ({"N": -1, "half_waves": range(1, 99), **STEEL}, "at most 50"),
        ({"N": -1, "tol": 1e-9, **STEEL}, "tol must lie"),
        ({"B": 1, **STEEL}, "does not warp"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(fs.InputError, match=cause):
        fs.buckle("circle:d=10", **arguments)


def test_separate_parts_are_refused():
    bar = fs.load("rectangle:b=1,h=10")
    with pytest.raises(fs.InputError, match="separate"):
        fs.buckle(fs.Geometry.combine([bar, bar.moved(5, 0)]), N=-1, **STEEL)


def test_the_command_and_its_files(tmp_path, capsys):
    files = [f"--{kind}={tmp_path}/out.{suffix}" for kind, suffix in
             (("plot", "png"), ("vtk", "vtu"), ("report", "html"))]  # fmt: skip
    loads = ["--unit", "mm", "--N", "-1kN", "--E", "210GPa", "--nu", "0.3", "--half-wave", "0.05m"]
    assert run(["buckle", "rhs:b=101,h=101,t=1", *loads, *files, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["minima"][0]["resultants"]["N"] == approx(-400 * plate(4, 100), rel=5e-3)
    assert found["points"][0]["stress"] == approx(plate((2 + 1 / 2) ** 2, 100), rel=5e-3)
    assert found["minima"][0]["half_wave"] in found["curve"]["half_wave"]
    grid = pyvista.read(tmp_path / "out.vtu")
    peak = np.hypot(*grid["minimum_1"][:, :2].T).argmax()
    assert abs(grid.points[peak, :2]).min() < 5  # in the middle of a wall
    assert "Minima of the curve" in (tmp_path / "out.html").read_text("utf-8")
    assert (tmp_path / "out.png").stat().st_size > 20_000


def test_a_batch_adds_the_minima(tmp_path):
    output = tmp_path / "out.csv"
    loads = ["--N", "-1", "--E", "210e3", "--nu", "0.3", "--workers", "1"]
    assert run(["batch", "rhs:b=101,h=101,t=1", "circle:d=9", "-o", str(output), *loads]) == 0
    table = np.genfromtxt(output.read_text().replace("b=101,h=101,", "").splitlines(),
                          delimiter=",", names=True)  # fmt: skip
    assert table["local_stress"] == approx([plate(4, 100), np.nan], rel=5e-3, nan_ok=True)


def test_a_result_can_leave_its_process():
    found = fs.buckle("channel:h=60,b=30,tw=2,tf=2", N=-1, **STEEL, tol=0.05)
    assert pickle.loads(pickle.dumps(found)).minima[0].factor == found.minima[0].factor
