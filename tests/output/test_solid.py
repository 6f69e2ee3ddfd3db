"""`fesection beam --theory solid`, and the files that it writes."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
import pyvista
from pytest import approx

import fesection as fs
from fesection.cli.app import run
from fesection.output.solid import pictures
from fesection.output.solid.study import solid_study_of

pytestmark = pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")

# Timoshenko and Goodier's beam under a uniform pressure of 0.5, of which σ = 37.5 + 0.1.
BAR = """
section = "rectangle:b=20,h=40"
unit = "mm"
length = "0.4 m"
E = "200 GPa"
nu = 0
points = { "<foot>" = [0, -20] }
support = [{ x = 0, type = "pinned" }, { x = 400, type = "roller" }]
load = [{ qz = "-10 kN/m", at = "top", patch = [0, 20] }]
"""


@pytest.fixture
def beam(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(*options, head='theory = "solid"', status=0):
        Path("bar.toml").write_text(head + BAR)
        assert run(["beam", "bar.toml", *options]) == status
        out, err = capsys.readouterr()
        return err if status else json.loads(out) if "--json" in options else out

    return command


def test_the_json_and_the_files(beam):
    files = "--vtk", "bar.vtu", "--csv", "bar.csv", "--report", "bar.html"
    found = beam(
        "--theory", "solid", "--json", "--probe", "200,0,20", "--at", "100", *files, head=""
    )
    (probe,) = found["probes"]
    assert list(probe)[:13] == [
        *"xyzuvw", "sigma", "sigma_y", "sigma_z", "tau_xy", "tau_xz", "tau_yz", "von_mises"
    ]  # fmt: skip
    assert (probe["sigma"], probe["sigma_z"]) == approx((-37.6, -0.5), abs=0.01)
    peak = found["extremes"]["sigma"]["max"]
    assert (peak["value"], peak["beam_theory"], peak["x"]) == approx((37.6, 37.5, 200), rel=1e-3)
    assert found["theory"] == "solid" and found["accuracy"]["error"] <= 0.01
    assert found["points"][0]["Vz"] == approx(-1000) and found["reactions"][1]["Fz"] == approx(2000)

    grid = pyvista.read("bar.vtu")
    assert grid.compute_cell_sizes()["Volume"].sum() == approx(20 * 40 * 400)
    top = grid.find_closest_point((0, 20, 200))
    assert grid["stress"][top] == approx([0, -0.5, -37.6, 0, 0, 0], abs=0.01)
    assert grid["displacement"][top] == approx([probe[key] for key in "vwu"], abs=1e-5)
    with open("bar.csv", newline="") as file:
        assert max(float(row["sigma(<foot>)"]) for row in csv.DictReader(file)) == approx(
            37.6, abs=0.1
        )
    page = Path("bar.html").read_text("utf-8")
    assert "&lt;foot&gt;" in page and "<foot>" not in page and "beam theory" in page


def test_the_tables_in_other_units_and_a_picture_of_a_cut(beam):
    text = beam("--print-units", "us", "--plot", "cut.png", "--cut", "200", "--tol", "0.05")
    row = next(line.split() for line in text.splitlines() if line.startswith("  σ max"))
    assert [float(cell) for cell in row[2:4]] == approx([37.6 / 6.895, 37.5 / 6.895], abs=0.011)
    assert Path("cut.png").stat().st_size > 10_000


def test_a_position_stands_the_train_in_the_cases_that_have_one(beam):
    train = 'train = [{ case = "crane", wheels = [{ x = 0, Fz = -1000 }] }]'
    found = beam("--theory", "solid", "--position", "100", "--tol", "0.2", "--json", head=train)
    assert [r["Fz"] for r in found["cases"]["crane"]["reactions"]] == approx([750, 250])


def test_the_flag_overrides_the_file_for_any_theory(beam):
    assert beam("--theory", "vlasov", "--json")["theory"] == "vlasov"


@pytest.mark.parametrize(
    ("options", "named"),
    [
        (["--buckling"], "--buckling"),
        (["--second-order"], "--second-order"),
        (["--vibration"], "--vibration"),
        (["--probe", "1,2"], "X,Y,Z"),
        (["--probe", "1,0,50"], "outside the section"),
        (["--cut", "500", "--plot", "a.png"], "off the member"),
        (["--cut", "5"], "needs --plot"),
        (["--field", "omega", "--plot", "a.png"], "no field 'omega'"),
        (["--tol", "1e-6"], "between 0.001 and 0.2"),
        (["--theory", "vlasov", "--probe", "1,0,0"], "needs --theory solid"),
        (["--theory", "solis"], "Did you mean solid"),
    ],
)
def test_bad_options_are_refused(beam, options, named):
    assert named in beam(*options, status=2)


def test_every_picture_shows_its_own_field(tmp_path):
    ends = [fs.Support(0, "pinned"), fs.Support(400, "roller")]
    bar = fs.Beam(
        "rectangle:b=20,h=40", length=400, E=2e5, nu=0.3, supports=ends, loads=[fs.Load(qz=-10)]
    )
    result = fs.solve_solid(bar, tol=0.1)
    study = solid_study_of(result.cut(200))
    peaks = {name: pictures.scene_of(study, name).scale.high for name in pictures.NAMES}
    assert peaks["sigma"] == approx(37.5, rel=0.01) and peaks["w"] == approx(0.16, rel=0.01)
    # Poisson's effect is all that distorts it: ν κ r²/2 at the corners, less the mean.
    assert 0.3 < peaks["distortion"] / (0.3 * 37.5 / 20 / 2e5 * 500 / 2) < 1.1
    surface = pictures.scene_of(solid_study_of(result), "sigma")
    assert np.ptp(surface.layers[0][0]["value"]) == approx(75, rel=0.01)
    # The colours keep the rigid part of the displacement, which the drawn shape leaves out.
    w = pictures.scene_of(solid_study_of(result), "w").layers[0][0]["value"]
    assert w.min() == approx(-0.16, rel=0.01) and w.max() < 0
    assert "Extreme stresses" in result._repr_html_()


def test_a_named_point_has_its_value_away_from_a_clamp_too(capsys, tmp_path):
    """Propped, the span's moment is 9 q L²/128, or 21.1 on W = 5333. The clamp has 37.5."""
    path = tmp_path / "propped.toml"
    path.write_text(BAR.replace("pinned", "fixed").replace("nu = 0", "nu = 0.3"))
    assert run(["beam", str(path), "--theory", "solid"]) == 0
    lines = capsys.readouterr().out.splitlines()
    first = next(i for i, line in enumerate(lines) if "<foot>" in line)
    away, singular = lines[first : first + 2]
    assert "*" not in away and 21 < abs(float(away.split()[1])) < 37.5
    assert singular.split()[0].endswith("*") and singular.split()[-1] == "0"
