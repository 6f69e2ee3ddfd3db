import hashlib
import math
import re

import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.cli.app import run
from fesection.output.report.figures import _flat
from fesection.output.report.section import shape_tables
from fesection.output.section.pictures import scene_of

pytestmark = pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")


@pytest.fixture(scope="module")
def pages(reports, parse):
    return {name: parse(path.read_text(encoding="utf-8")) for name, path in reports.items()}


@pytest.fixture
def report(tmp_path, parse):
    def written(result):
        fs.write_report(result, tmp_path / "report.html")
        return parse((tmp_path / "report.html").read_text(encoding="utf-8"))

    return written


@pytest.mark.parametrize("name", ["analyze", "stress", "beam"])
def test_a_report_stands_alone(reports, pages, name):
    page = pages[name]
    links = [a[key] for _, a in page.tags for key in ("src", "href") if key in a]
    assert links and all(link.startswith("data:") for link in links) and not page.all("script")
    assert not re.search(r"url\(|@import", reports[name].read_text(encoding="utf-8"))
    for words in (
        f"fesection {fs.__version__}",
        "Warnings",
        "Mz = −∫σ y dA",
        "The shear centre is",
    ):
        assert words in page.text
    assert page.row("command")[0].startswith(f"fesection {name} ")


def test_properties_with_units_and_accuracy(pages):
    page = pages["analyze"]
    assert page.row("A")[:3] == ["5000.00", "mm²", "exact"]
    assert float(page.row("J")[0]) == approx(2858521, rel=1e-4)
    assert page.row("b")[0] == "100" and "--unit mm" in page.row("command")[0]
    assert len(page.all("img")) == 5


def test_the_governing_case_of_a_composite_and_its_names_as_text(reports, pages, hostile):
    page, source = pages["stress"], reports["stress"].with_name("slab.toml")
    assert float(page.row("σ max")[0]) == approx(40000 / (1000 + 7000 / 7))
    assert f"Stress fields: {hostile}" in page.text and f"In {hostile}" in page.text
    assert page.row("small") == ["1", "1"]
    assert page.row("slab.toml") == [f"SHA-256 {hashlib.sha256(source.read_bytes()).hexdigest()}"]
    assert "materials.steel = { E = 210e3, nu = 0.3 }" in page.text


def test_a_member_with_its_input_and_buckling(pages):
    page = pages["beam"]
    assert ["1", "0 to 6000", "qz = -10 N/mm", "top"] in page.rows
    assert ["2", "6000", "roller; holds v, w, twist"] in page.rows
    assert float(page.row("My")[0]) == approx(-10 * 6000**2 / 8)
    first = page.text[: page.text.index("Input")]
    assert "lateral-torsional" in first and "Extreme stresses" in first
    assert "At x = 3000" in page.text and "Buckling modes" in page.text
    assert all(f"x = {x}" in page.text for x in range(400, 6000, 400))


def test_the_drawing_puts_its_marks_where_the_closed_form_does(parse):
    angle = fs.Geometry.polygon([(0, 0), (60, 0), (60, 10), (10, 10), (10, 100), (0, 100)])
    page = parse(fs.analyze(angle.moved(1e6, 0))._repr_html_())
    (outline,) = (path["d"] for path in page.all("path") if "fill-rule" in path)
    corners = np.array(re.findall(r"(-?[\d.]+),(-?[\d.]+)", outline), dtype=float)
    (centroid,), scale = page.all("circle"), np.ptp(corners[:, 0]) / 60
    assert np.ptp(corners[:, 1]) == approx(100 * scale, rel=1e-3)
    assert float(centroid["cx"]) - corners[:, 0].min() == approx(15 * scale, abs=0.1)
    assert corners[:, 1].max() - float(centroid["cy"]) == approx(35 * scale, abs=0.1)
    assert {"60", "100", "15", "45", "35", "65", "y = 1000010", "z = 10", "1", "2"} <= {*page.texts}


def test_contours_have_the_colour_of_their_value():
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    box = fs.analyze(fs.shapes.rectangle(b=100, h=50).moved(500, 0))
    scene = scene_of(box.stress(My=1e6), "sigma")
    picture = _flat(scene, 1)
    canvas = FigureCanvasAgg(picture)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1]
    for z in (-19, 7, 19):  # σ grows linearly to the peak at z = 25
        column, row = picture.axes[0].transData.transform((510, z)).astype(int)
        assert pixels[row, column] / 255 == approx(scene.scale.map(0.5 + z / 50), abs=0.01)


def test_dimensions_are_not_quoted_for_a_shape_that_was_scaled():
    (table,) = shape_tables(fs.analyze(fs.load("circle:d=10", scale=2)))
    assert table.title == "Outline" and table.rows[1][2] == "arc of radius 10"


def test_separate_parts_and_a_mesh(report):
    square = fs.shapes.rectangle(b=1, h=1)
    page = report(fs.analyze(fs.Geometry.combine([square, square.moved(3, 0)])))
    assert "2 separate parts" in page.text and "The shear centre is" not in page.text
    page = report(fs.analyze(fs.analyze("circle:d=2").mesh).stress())
    assert float(page.row("A")[0]) == approx(math.pi, rel=1e-4)


def test_members_of_constants_and_tapers(report, parse):
    given = {"length": 100, "E": 200, "G": 80, "supports": [fs.Support(0, "fixed")]}
    strut = fs.Beam({"A": 9, "Iy": 2, "Iz": 3, "J": 5}, loads=[fs.Load(x=100, Fx=-1)], **given)
    buckling = strut.buckling(modes=1)
    for page in (report(buckling), parse(buckling._repr_html_())):
        factor = next(row[1] for row in page.rows if row[-1] == "flexural")
        assert float(factor) == approx(math.pi**2 * 200 * 2 / 200**2, rel=1e-3)
    for result in (strut.solve(), strut.envelope()):
        assert float(parse(result._repr_html_()).row("u")[0]) == approx(-100 / 1800, rel=1e-4)

    taper = fs.Beam(["circle:d=12", "circle:d=10"], loads=[fs.Load(qz=[1, -1])], **given)
    page = report(taper.solve())
    assert [row[1] for row in page.rows if row[0] == "d"] == ["12", "10"]
    assert "qz = 1 to -1" in page.text


def test_notebooks_show_a_picture_and_a_table(parse):
    geometry = fs.shapes.rhs(b=40, h=20, t=2)
    assert parse(geometry._repr_html_()).row("holes") == ["1"]
    page = parse(fs.analyze("rectangle:b=4,h=2").stress(N=16)._repr_html_())
    assert page.all("img") and float(page.row("σ max")[0]) == approx(2)


def test_what_cannot_be_reported(tmp_path, capsys):
    with pytest.raises(fs.InputError, match="not a str"):
        fs.write_report("A100", tmp_path / "a.html")
    assert run(["beam", "none.toml", "--report", str(tmp_path / "a.pdf")]) == 2
    assert ".html" in capsys.readouterr().err and not list(tmp_path.iterdir())


def test_a_members_report_names_every_file_behind_its_section(tmp_path, parse):
    files = {
        "bar.wkt": "POLYGON ((0 0, 20 0, 20 40, 0 40, 0 0))",
        "section.toml": 'region = [{ shape = "bar.wkt" }]',
        "beam.toml": 'section = "section.toml"\nlength = 900\nE = 2e5\nnu = 0.3\n'
        'support = [{ x = 0, type = "fixed" }]\nload = [{ qz = -1 }]',
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content.encode())
    assert run(["beam", str(tmp_path / "beam.toml"), "--report", str(tmp_path / "a.html")]) == 0
    page = parse((tmp_path / "a.html").read_text(encoding="utf-8"))
    for name, content in files.items():
        assert page.row(name) == [f"SHA-256 {hashlib.sha256(content.encode()).hexdigest()}"]
    assert files["section.toml"] in page.text
