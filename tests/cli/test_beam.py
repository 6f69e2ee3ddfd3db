"""`fesection beam`, and the files that it writes."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.cli.app import run

EXAMPLES = Path(__file__).parents[2] / "examples"
KEYS = {"x", "u", "v", "w", "twist", "N", "Vy", "Vz", "My", "Mz", "T", "Ts", "Tw", "B"}


@pytest.fixture
def beam(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(name, *options, status=0):
        path = name if name.endswith(".toml") else EXAMPLES / f"{name}.toml"
        assert run(["beam", str(path), *options]) == status
        out, err = capsys.readouterr()
        return err if status else json.loads(out) if "--json" in options else out

    return command


def test_three_spans_as_json(beam):
    found = beam("three-span", "--json", "--at", "192", "--at", "120")
    assert (found["schema"], found["unit"], found["warnings"], found["extremes"]) == (
        1,
        "in",
        [],
        None,
    )
    assert found["stations"].keys() >= KEYS and found["stations"]["x"].count(192) == 2
    loaded, support = found["points"]
    assert (loaded["B"], support["B"]) == approx((-250.63, 193.62), abs=0.006)
    assert loaded["left"]["T"] - loaded["T"] == approx(24.6)
    assert sum(reaction["T"] for reaction in found["reactions"]) == approx(-24.6)


def test_tables_show_both_sides_of_a_jump(beam):
    text = beam("three-span", "--at", "192", "--at", "300")
    assert "192, left" in text and "x = 300" in text and "-250.63" in text
    assert "My" not in text


def test_purlin_braces_take_their_share(beam):
    found = beam("braced-purlin", "--json", "--at", "80")
    assert found["reactions"][1]["T"] == approx(-94700 * found["points"][0]["twist"])


def test_rail_envelope_and_csv(beam):
    found = beam("rail-wheel", "--json", "--csv", "rail.csv", "--plot", "rail.svg")
    peak, cases = found["extremes"]["von_mises"]["max"], found["cases"]
    assert (peak["case"], peak["x"], found["case"]) == ("skewing", 900, "skewing")
    assert found["extremes"]["sigma"]["max"]["case"] == "wheel"
    weight = 7.85e-9 * 9810 * 9506.759 * 1800
    assert sum(r["Fz"] for r in found["reactions"]) == approx(1.35 * (200e3 + weight))
    bimoments = [case["stations"]["B"] for case in cases.values()]
    assert found["envelope"]["max"]["B"] == np.max(bimoments, axis=0).tolist()
    with open("rail.csv", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["case"] == "wheel"]
    web = cases["wheel"]["section_points"]["web"]
    assert [float(row["tau_xz(web)"]) for row in rows] == web["tau_xz"]
    assert Path("rail.svg").stat().st_size > 10_000
    assert "governs" in beam("rail-wheel") and "skewing" not in beam(
        "rail-wheel", "--case", "wheel"
    )


def test_channel_as_a_solid(beam):
    import pyvista

    beam("channel-cantilever", "--vtk", "channel.vtu", "--plot", "channel.png", "--field", "sigma")
    grid = pyvista.read("channel.vtu")
    assert grid.volume == approx(400 * 1000)
    root, end = (grid.find_closest_point((25.5, 50, x)) for x in (0, 1000))
    assert grid["sigma"][root] == approx(57.5, rel=0.03)
    # The tip of the flange turns about the shear centre, 68.7 to its left and 50 below, and warps.
    assert grid["displacement"][end] == approx([-50 * 0.166, 68.7 * 0.166, 0.382], rel=0.03)
    assert Path("channel.png").stat().st_size > 10_000


def test_buckling_and_second_order(beam):
    found = beam(
        "beam-buckling", "--json", "--buckling", "--modes", "3", "--second-order", "--plot", "m.png"
    )
    factors, (first, *_) = found["buckling"]["factors"], found["buckling"]["modes"]
    assert factors == sorted(factors) and len(factors) == 3 and found["warnings"] == []
    assert (first["kind"], first["Mcr"]) == ("lateral-torsional", approx(45e6 * factors[0]))
    assert found["critical_factor"] == approx(factors[0])
    assert max(found["stations"]["v"]) == approx(12 / (factors[0] - 1), rel=1e-3)
    text = beam("beam-buckling", "--buckling", "--second-order", "--at", "3000")
    assert "Mcr" in text and "x = 3000" in text and "left" not in text


def test_python_draws_a_member_and_writes_its_solid(tmp_path):
    import pyvista

    bar = fs.Beam(
        fs.analyze("rectangle:b=1,h=2", tol=1e-2),
        length=50,
        E=1e6,
        nu=0.3,
        supports=[fs.Support(0, "fixed")],
        loads=[fs.Load(x=50, Fx=-4)],
    )
    for k, (result, field) in enumerate(
        [(bar.solve(), None), (bar.envelope(), "sigma"), (bar.buckling(modes=1), "mode_1")]
    ):
        fs.plot(result, tmp_path / f"{k}.png", field)
        fs.write_vtk(result, tmp_path / f"{k}.vtu")
        assert (tmp_path / f"{k}.png").stat().st_size > 10_000
        assert (grid := pyvista.read(tmp_path / f"{k}.vtu"))["sigma"] == approx(-2)
    assert "mode_1" in grid.point_data
    for write, name in ((fs.plot, "a.png"), (fs.write_vtk, "a.vtu")):
        with pytest.raises(fs.InputError, match=r"solve.*not (a )?Beam"):
            write(bar, tmp_path / name)


def test_names_stay_text(beam):
    Path("odd.toml").write_text(
        "section = { A = 1, Iy = 1, Iz = 1, J = 1, Iw = 1 }\nlength = 1\nE = 1\nG = 1\n"
        'support = [{ x = 0, type = "fixed" }]\n'
        'load = [{ x = 1, Fx = 1, case = "=1+$^$" }, { x = 1, Fx = 2, case = "-é" }]'
    )
    beam("odd.toml", "--csv", "odd.csv", "--plot", "odd.png")
    lines = Path("odd.csv").read_text("utf-8").splitlines()
    assert lines[0].startswith("\ufeffcase,")
    assert {line.split(",")[0] for line in lines[1:]} == {"'=1+$^$", "'-é"}
    assert "cannot buckle" in beam("odd.toml", "--buckling", "--plot", "odd.png")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--at", "500", "--csv", "a.csv"], "off the member"),
        (["--at", "x"], "--at takes X"),
        (["--case", "live"], "Unknown case 'live'"),
        (["--modes", "2"], "needs --buckling"),
        (["--buckling"], "need the section's A and Iz and Iy"),
        (["--vtk", "a.vtu", "--csv", "a.csv"], "no 3D form"),
        (["--plot", "a.png", "--field", "sigm"], "Did you mean sigma"),
    ],
)
def test_bad_options_write_nothing(beam, options, message):
    assert message in beam("three-span", *options, status=2)
    assert not list(Path().iterdir())


def test_stress_jumps_between_materials_in_the_solid(beam):
    import pyvista

    Path("pair.toml").write_text(
        "materials = { a = { E = 1, nu = 0 }, b = { E = 3, nu = 0 } }\n"
        '[[region]]\nshape = "rectangle:b=1,h=1"\nmaterial = "a"\n'
        '[[region]]\nshape = "rectangle:b=1,h=1"\nmaterial = "b"\nmove = [0, 1]\n'
    )
    Path("bar.toml").write_text(
        'section = "pair.toml"\nlength = 10\nsupport = [{ x = 0, type = "fixed" }]\n'
        "load = [{ x = 10, Fx = 4 }]"
    )
    found = beam("bar.toml", "--json", "--vtk", "bar.vtk", "--tol", "1e-2")
    assert found["extremes"]["sigma"]["max"]["material"] == "b"
    cells = pyvista.read("bar.vtk").point_data_to_cell_data(pass_point_data=False)
    assert cells["sigma"] == approx(1 + 2 * cells["material"])


CRANE = """
section = "rectangle:b=100,h=300"
unit = "mm"
length = "6 m"
E = "210 GPa"
nu = 0.3
density = "7850 kg/m3"
points = { foot = [0, -150] }
support = [{ x = 0, type = "pinned" }, { x = "6 m", type = "roller" }]
train = [{ case = "crane", wheels = [{ Fz = "-100 kN" }] }]
"""


def test_a_train_in_json_tables_and_files(beam):
    Path("crane.toml").write_text(CRANE)
    found = beam("crane.toml", "--json", "--at", "1.5m", "--csv", "a.csv", "--tol", "1e-2")
    envelope, peak, ranges = found["envelope"], found["extremes"]["sigma"]["max"], found["ranges"]
    assert (found["force_unit"], found["warnings"]) == ("N", [])
    assert envelope["min"].keys() >= KEYS and min(envelope["min"]["My"]) == approx(-150e6)
    assert envelope["points"][0]["min"]["My"] == approx(-1e5 * 1500 * 0.75)
    assert envelope["reactions"]["max"][1]["Fz"] == approx(1e5, rel=1e-5)
    assert (peak["value"], peak["position"], found["position"]) == approx((100, 3e3, 3e3), 1e-5)
    assert [r["sigma"]["value"] for r in (ranges, ranges["points"]["foot"])] == approx([100, 100])
    assert {row[0] for row in csv.reader(Path("a.csv").read_text().splitlines())} == {
        "case",
        "crane: min",
        "crane: max",
    }
    bounds = csv.DictReader(Path("a.csv").read_text().splitlines())
    assert max(float(row["sigma(foot)"]) for row in bounds) == approx(100)
    text = beam("crane.toml", "--print-units", "us", "--report", "a.html", "--tol", "1e-2")
    rows = [line.split() for line in text.splitlines()]
    # 150 kNm at 3 m, and 100 MPa.
    assert ["My", "(kip·in)", "-1328", "118.11", "118.11", "0"] in rows
    assert ["Δσ,", "foot", "14.50"] in [row[:3] for row in rows]
    assert "Fz = -22.48089 kip" in Path("a.html").read_text("utf-8")
    standing = beam("crane.toml", "--position", "1.5m", "--json", "--tol", "1e-2")
    assert (standing["position"], standing["ranges"]) == (1500, None)
    assert standing["reactions"][0]["Fz"] == approx(75e3)


def test_print_units_follow_the_force_unit_and_leave_the_json(beam):
    text = beam("three-span", "--print-units", "metric")
    # 250.63 kip·in² and 192 in.
    (row,) = (line.split() for line in text.splitlines() if line.startswith("  B "))
    assert float(row[1]) == approx(-250.63 * 4.448222 * 0.0254**2, rel=3e-5)
    assert row[2:] == ["kNm²", "4876.8"]
    assert beam("three-span", "--json", "--print-units", "metric") == beam("three-span", "--json")


def test_vibration_needs_no_load(beam):
    Path("bar.toml").write_text(CRANE[: CRANE.index("train")])
    found = beam("bar.toml", "--vibration", "--modes", "2", "--json", "--tol", "1e-2")
    # Shear and rotary inertia lower them by about 0.4% at this slenderness.
    euler = np.pi / (2 * 6000**2) * (210e3 / 7.85e-9 / 12) ** 0.5 * np.array([100, 300])
    assert found["vibration"]["frequencies"] == approx(euler, rel=5e-3) and not found["warnings"]
    text = beam("bar.toml", "--vibration", "--plot", "a.png", "--tol", "1e-2")
    assert "frequency (Hz)" in text and "Reactions" not in text
    Path("bar.toml").write_text(CRANE.replace('"7850 kg/m3"', "7.85e-6"))
    found = beam("bar.toml", "--vibration", "--json", "--position", "0", "--tol", "1e-2")
    assert any("not in hertz" in warning for warning in found["warnings"])


def test_a_loose_part_slips_in_the_solid(beam):
    import pyvista

    bar = '[[region]]\nshape = "rectangle:b=10,h=10"\n'
    Path("pair.toml").write_text(f"{bar}{bar}move = [0, 10]\nloose = true")
    Path("bar.toml").write_text(
        'section = "pair.toml"\nlength = 200\nE = 1e5\nnu = 0\nload = [{ x = 200, My = 1e4 }]\n'
        'support = [{ x = 0, type = "fixed" }]'
    )
    beam("bar.toml", "--vtk", "bar.vtu", "--tol", "1e-2")
    grid = pyvista.read("bar.vtu")
    # Each bar turns about its own middle.
    turn = 1e4 * 200 / (1e5 * 2 * 1e4 / 12)
    contact = (grid.points[:, 2] == 200) & np.isclose(grid.points[:, 1], 5)
    assert np.unique(grid["displacement"][contact, 2].round(6)) == approx([-5 * turn, 5 * turn])


def test_a_bare_place_in_metres_is_refused(beam):
    Path("a.toml").write_text(
        'section = { Iy = 1e8 }\nunit = "mm"\nlength = "6 m"\nE = "210 GPa"\n'
        'support = [{ x = 0, type = "fixed" }]\ntrain = [{ wheels = [{ Fz = "-1 kN" }] }]'
    )
    assert "Write 2.2m, or 2.2mm" in beam("a.toml", "--position", "2.2", status=2)
    assert "Write 3m, or 3mm" in beam("a.toml", "--at", "3", status=2)
    found = beam("a.toml", "--position", "2.2 m", "--at", "3mm", "--json")
    assert found["points"][0]["My"] == approx(1e3 * 2197)
