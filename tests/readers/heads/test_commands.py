import csv
import json

import numpy as np
import pytest
import shapely

import fesection as fs
from fesection.batch.sheet import read_sheet
from fesection.cli.app import run
from validation.worn_heads import as_measured, saved, worn_rail

RAIL = worn_rail("60E1", 6, 8)


@pytest.fixture(autouse=True)
def head(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return saved(as_measured(RAIL.curve()), tmp_path / "head.ban")


def document(capsys, *arguments):
    assert run(["analyze", *arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_the_json_has_the_wear_in_the_sections_unit(capsys):
    found = document(capsys, "head.ban", "--rail", "UIC60", "--unit", "cm", "--gauge-depth", "16")
    wear = found["wear"]
    assert (wear["W1"], wear["W2"]) == pytest.approx((RAIL.W1 / 10, RAIL.W2(16) / 10), abs=0.01)
    assert wear["area_lost"] + found["properties"]["A"] == pytest.approx(76.70, abs=0.01)
    assert found["mass_per_metre"] == pytest.approx(RAIL.worn.area * 7.85e-3, rel=1e-3)


def test_only_rails_have_a_mass_per_metre(capsys):
    assert document(capsys, "S49")["mass_per_metre"] == pytest.approx(49.39, abs=0.005)
    assert document(capsys, "A100")["mass_per_metre"] == pytest.approx(74.3, rel=0.01)
    assert "mass_per_metre" not in document(capsys, "circle:d=50", "--unit", "mm")


def test_scale_is_that_of_the_file_and_not_of_the_rail(tmp_path, capsys):
    saved(as_measured(RAIL.curve()) * 1000, tmp_path / "microns.txt")
    found = document(capsys, "microns.txt", "--rail", "60E1", "--scale", "0.001")
    assert found["properties"]["A"] == pytest.approx(RAIL.worn.area, rel=1e-3)


def test_a_list_without_a_rail_is_said_to_be_a_head(tmp_path, capsys):
    saved(as_measured(RAIL.curve(), noise=0), tmp_path / "head.txt")
    assert run(["analyze", "head.txt"]) == 2
    assert "These rails fit it: 60E1, 60E2." in " ".join(capsys.readouterr().err.split())


def test_a_head_that_is_closed_on_purpose_is_an_outline(tmp_path, capsys):
    curve = RAIL.curve()
    saved(curve[[*range(len(curve)), 0]], tmp_path / "head.txt")
    area = document(capsys, "head.txt")["properties"]["A"]
    assert area == pytest.approx(shapely.Polygon(curve).area)


def test_a_list_that_may_be_a_rounded_bar_is_only_warned_of(tmp_path):
    bar = shapely.box(-32.5, -99, 32.5, 0).buffer(-10).buffer(10, quad_segs=32).segmentize(0.5)
    points = shapely.get_coordinates(bar)
    points = np.roll(points, -points[:, 1].argmin(), axis=0)
    section = fs.load(saved(points[points[:, 1] > -30], tmp_path / "bar.txt"))
    assert "If it is only the measured head" in section.warnings[0]


def test_the_table_picture_and_report_show_the_wear(tmp_path, capsys):
    assert run(["analyze", "head.ban", "--rail=60E1", "--plot=w.svg", "--report=r.html"]) == 0
    assert "W1 6.00 mm" in " ".join(capsys.readouterr().out.split())
    for name in ("w.svg", "r.html"):
        assert "W1 = 6.00 mm" in (tmp_path / name).read_text(encoding="utf-8")


def test_a_region_may_be_a_measured_head(tmp_path):
    (tmp_path / "rail.toml").write_text('[[region]]\nshape = "head.ban"\nrail = "60E1"\n')
    assert fs.load("rail.toml").wear == fs.load("head.ban", rail="60E1").wear


def test_a_survey_gives_the_wear_along_a_line(tmp_path):
    (line := tmp_path / "line").mkdir()
    for top in (2, 10):
        saved(as_measured(worn_rail("60E1", top, 3).curve()), line / f"km{top}.ban")
    saved(RAIL.curve()[:250], line / "km11.ban")
    assert run(["batch", "line", "--rail", "60E1", "-o", "survey.csv", "--workers", "1"]) != 0
    with open("survey.csv", encoding="utf-8-sig") as file:
        *whole, half = csv.DictReader(file)
    assert [float(row["W1"]) for row in whole] == pytest.approx([2, 10], abs=0.1)
    assert "too little" in half["error"]


@pytest.mark.parametrize(
    "text",
    [
        "section;Top wear (in);Gauge depth (mm)\nhead.ban;0,25;16",
        "section;top_wear;gauge_depth\n;in;mm\nhead.ban;0,25;16",
        "section;top_wear;gauge_depth\nhead.ban;0,25 in;16",
    ],
)
def test_a_table_gives_a_head_its_lengths_with_their_units(tmp_path, text):
    (tmp_path / "heads.csv").write_text(text)
    (source,) = read_sheet(["heads.csv"], None).sources
    assert dict(source.options) == {"top_wear": "0.25 in", "gauge_depth": "16.0 mm"}


def test_a_bare_top_wear_is_in_millimetres_whatever_the_unit(tmp_path):
    saved(as_measured(RAIL.curve(30, 30)), tmp_path / "short.ban")
    text = 'unit = "cm"\n[[region]]\nshape = "short.ban"\nrail = "60E1"\ntop_wear = '
    (tmp_path / "bare.toml").write_text(text + "6")
    (tmp_path / "stated.toml").write_text(text + '"0.6 cm"')
    for section in (fs.load("short.ban", rail="60E1", top_wear=6, unit="cm"), fs.load("bare.toml")):
        assert any("taken in mm, not in cm" in note for note in section.warnings)
    assert not any("taken in mm" in note for note in fs.load("stated.toml").warnings)
