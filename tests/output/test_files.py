import meshio
import numpy as np
import pytest
import pyvista
from matplotlib.image import imread
from pytest import approx

import fesection as fs
from fesection.output import scene
from fesection.output.beam.diagrams import diagrams
from fesection.output.beam.study import study_of
from fesection.output.meshes import write_mesh
from fesection.output.section import pictures
from fesection.output.text import coordinate, number
from fesection.prism.local.members import LocalBuckling
from fesection.section.analysis import fixed_mesh

pytestmark = pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")
TUBE = "meshes/filled-tube.toml"


@pytest.fixture(scope="module")
def stress():
    return fs.analyze("ellipse:b=100,h=60").stress(My=1e6, Ts=1e7)


@pytest.mark.parametrize("suffix", [".vtu", ".vtk"])
@pytest.mark.parametrize("order", [2, 3, 4])
def test_vtk_keeps_curved_cells(tmp_path, order, suffix):
    section = fs.analyze("ellipse:b=100,h=60", order=order, mesh_size=10)
    fs.write_vtk(section, tmp_path / f"e{suffix}")
    grid = pyvista.read(tmp_path / f"e{suffix}")
    assert (grid.n_cells, grid.n_points) == (len(section.mesh.elements), len(section.mesh.nodes))
    assert {"omega", "tau_Vy", "tau_Vz", "tau_Ts", "tau_Tw"} == set(grid.point_data)
    # VTK's own interpolation proves the order of the nodes. It is exact only in straight cells.
    y, z = np.random.default_rng(0).uniform(-1, 1, (2, 50)) * [[26], [14]]
    probed = pyvista.PolyData(np.c_[y, z, 0 * y]).sample(grid, tolerance=1e-6)
    assert probed["omega"] == approx(-y * z * 1600 / 3400, abs=0.5)


def test_vtk_of_a_load_case(tmp_path, stress):
    fs.write_vtk(stress, tmp_path / "e.vtu")
    grid = pyvista.read(tmp_path / "e.vtu")
    y, z, _ = grid.points.T
    assert grid["sigma"] == approx(1e6 * z / (np.pi * 50 * 30**3 / 4), abs=1e-6)
    assert grid["tau"][:, 0] == approx(-141.471 * z / 30, abs=0.1)
    assert grid["von_mises"] ** 2 == approx(grid["sigma"] ** 2 + 3 * (grid["tau"] ** 2).sum(axis=1))
    assert 1e7 * grid["tau_Ts"][:, 1] == approx(84.883 * y / 50, abs=0.1)


def test_vtk_keeps_the_jump_between_materials(tmp_path, request):
    section = fs.analyze(request.config.rootpath / TUBE)
    fs.write_vtk(section.stress(N=section.stiffness.EA), tmp_path / "t.vtu")
    grid = pyvista.read(tmp_path / "t.vtu")
    assert set(grid["sigma"].round(3)) == {30e3, 200e3}
    assert set(grid.cell_data["material"]) == {0, 1}


@pytest.mark.parametrize(
    ("suffix", "order"),
    [(".msh", 4), (".vtu", 3), (".vtk", 2), (".inp", 2), (".bdf", 2), (".bdf", 1)],
)
def test_a_mesh_reads_back(tmp_path, request, suffix, order):
    mesh = fixed_mesh(fs.load(request.config.rootpath / TUBE), 8 * order, order)
    write_mesh(mesh, tmp_path / f"m{suffix}")
    again = fs.load(tmp_path / f"m{suffix}")
    assert len(
        meshio.read(tmp_path / f"m{suffix}", "gmsh" if suffix == ".msh" else None).points
    ) == len(mesh.nodes)
    assert sorted(np.bincount(again.material)) == sorted(np.bincount(mesh.material))
    area = fs.analyze(again, order=order).properties.A
    assert area == approx(np.pi * 1e4, rel=2e-3 if order == 1 else 1e-5)


@pytest.mark.parametrize("field", ["mesh", "warped", "tau", "tau_Tw"])
def test_a_picture_is_drawn(tmp_path, stress, field):
    fs.plot(stress, tmp_path / "p.png", field)
    image = imread(tmp_path / "p.png")[..., :3]
    assert (np.ptp(image, axis=2) > 0.05).mean() > 0.1


def test_a_signed_field_diverges_from_zero(tmp_path, stress):
    scale = pictures.scene_of(stress, "sigma").scale
    assert (scale.low, scale.high) == approx((-28.294, 28.294), rel=1e-4)
    fs.plot(stress, tmp_path / "p.png", "sigma")
    image = imread(tmp_path / "p.png")
    column = image[:, image.shape[1] // 2 - 40]
    redness = column[:, 0] - column[:, 2]
    assert redness.argmax() < redness.argmin()  # tension, in red, is at the top


def test_missing_opengl_says_what_to_install(monkeypatch, tmp_path, stress):
    monkeypatch.setattr(scene.ctypes.util, "find_library", lambda name: None)
    monkeypatch.setattr(scene, "_PROBE", "raise SystemExit(1)")
    monkeypatch.setattr(scene, "_check_opengl", scene._check_opengl.__wrapped__)
    with pytest.raises(fs.AnalysisError, match="libosmesa6"):
        fs.plot(stress, tmp_path / "p.png")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (6706574.6, 50, "6.7066e6"),
        (4254.47, 0.05, "4254.5"),
        (9.9996, 0.005, "10.0"),
        (5e-5, 3e-4, "0"),
        (-0.00123456, 0, "-0.00123456"),
        (None, 0, "–"),
    ],
)
def test_numbers_stop_at_their_error(value, error, text):
    assert number(value, error) == text


def test_a_far_coordinate_keeps_its_digits():
    assert coordinate(1e8 + 12.3456, 100) == "100000012.3456"


@pytest.mark.parametrize(
    ("write", "name"), [(fs.plot, "a.png"), (fs.write_vtk, "a.vtu"), (fs.write_report, "a.html")]
)
def test_a_part_of_a_result_is_refused_by_name(stress, tmp_path, write, name):
    for part in (stress.extremes, stress.section.properties, LocalBuckling(1, 0, 1, "local")):
        with pytest.raises(fs.InputError, match=type(part).__name__):
            write(part, tmp_path / name)


def test_the_diagram_does_not_add_up_the_pressures_of_pads_side_by_side():
    pads = [
        fs.Bedding(springs={"w": 50}, width=100),
        fs.Bedding(springs={"w": 50}, width=50, end=1000),
        fs.Bedding(springs={"w": 50}, width=50, start=1000),
    ]
    beam = fs.Beam({"Iy": 3e7}, length=3000, E=210e3, beddings=pads, loads=[fs.Load(qz=-20)])
    least, greatest = diagrams(study_of(beam.solve())).axes[-1].lines[-2:]
    # Each pad carries half the load.
    assert least.get_ydata() == approx(10 / 100) and greatest.get_ydata() == approx(10 / 50)
