"""The units of a steel table, against hand conversions of a rectangle's closed forms."""

import csv
import json
import re

import pytest
from pytest import approx

import fesection as fs
from fesection.cli.app import run
from fesection.output.section.tables import section_tables

PLATE = ["rectangle:b=50.8,h=101.6", "--unit", "mm"]  # 2 by 4 inches
STEEL = """unit = "{}"
materials.steel = {{ E = {}, nu = 0.3, density = {} }}
region = [{{ shape = "rectangle:b={},h={}" }}]
"""


def printed(capsys, *words):
    assert run(list(map(str, words))) == 0
    return capsys.readouterr().out


def row(text, name):
    value, unit = re.search(rf"^  {name} +(\S+) *(\S*)", text, re.MULTILINE).groups()
    return approx(float(value), rel=1e-3), unit


def test_constants(capsys):
    us = printed(capsys, "analyze", *PLATE, "--print-units", "us")
    assert (row(us, "A"), row(us, "Iy")) == ((8, "in²"), (2 * 4**3 / 12, "in⁴"))
    metric = printed(capsys, "analyze", *PLATE, "--print-units", "metric")
    assert row(metric, "Wel_y") == (5.08 * 10.16**2 / 6, "cm³")
    assert row(metric, "perimeter") == (304.8, "mm")


def test_stresses_and_their_report(capsys, tmp_path):
    loads = ["--My", "2 kip*ft", "--fy", "36 ksi", "--report", tmp_path / "r.html"]
    text = printed(capsys, "stress", *PLATE, *loads, "--print-units", "us")
    assert row(text, "My") == (24, "kip·in") and row(text, "σ max")[0] == 24 / (2 * 16 / 6)
    assert "Utilisation: 0.125" in text
    # Any three letters may occur in the encoding of a picture.
    report = re.sub(r'src="data:[^"]*"', "", (tmp_path / "r.html").read_text("utf-8"))
    assert "peak 4.500" in report and "36 ksi" in report and "MPa" not in report


def test_the_json_is_untouched(capsys):
    words = "analyze", *PLATE, "--json"
    assert printed(capsys, *words) == printed(capsys, *words, "--print-units", "us")


@pytest.mark.parametrize(("unit", "side"), [("mm", 100), ("m", 0.1), ("in", 100 / 25.4)])
def test_materials_with_units_in_any_unit_of_length(capsys, tmp_path, unit, side):
    path = tmp_path / "bar.toml"
    path.write_text(STEEL.format(unit, '"200 GPa"', '"7850 kg/m3"', side, side))
    for options in ([], ["--unit", "cm"]):
        text = printed(capsys, "analyze", path, "--print-units", "metric", *options)
        assert (row(text, "mass"), row(text, "EA")) == ((78.5, "kg/m"), (2e6, "kN"))
    assert json.loads(printed(capsys, "analyze", path, "--json"))["stiffness"]["EA"] == approx(2e9)


def test_a_bare_density_is_not_given_a_unit_of_mass(capsys, tmp_path):
    (tmp_path / "bar.toml").write_text(STEEL.format("mm", 200e3, 7.85e-6, 100, 100))
    text = printed(capsys, "analyze", tmp_path / "bar.toml", "--print-units", "metric")
    assert (row(text, "mass"), row(text, "EA")) == ((0.0785, "mass/mm"), (2e9, "F"))


def test_a_batch_names_its_units(tmp_path):
    output = tmp_path / "out.csv"
    assert run(["batch", *PLATE, "-o", str(output), "--print-units", "us", "--workers", "1"]) == 0
    with output.open(encoding="utf-8-sig") as file:
        (found,) = csv.DictReader(file)
    assert float(found["Iz [in⁴]"]) == approx(4 * 8 / 12) and found["unit"] == "in"


@pytest.mark.parametrize(
    ("words", "cause"),
    [(["circle:d=1", "--print-units", "us"], "--unit"), (["A45", "--print-units", "si"], "metric")],
)
def test_refusals(capsys, words, cause):
    assert run(["analyze", *words]) == 2 and cause in capsys.readouterr().err


def test_the_table_leaves_out_only_what_repeats():
    def names(shape):
        return [row[0] for row in section_tables(fs.analyze(shape, 1e-2))[0].rows if len(row) > 1]

    symmetric, skew = names("tee:h=100,b=80,tw=8,tf=8"), names("angle:h=100,b=60,t=8")
    assert symmetric[:3] == ["A", "Iy", "Iz"] and len(symmetric) == len(set(symmetric))
    assert "Wel_y_top" in symmetric and not {"I1", "Wpl_2", "Wel_z_left"} & set(symmetric)
    assert len(skew) == 59 and skew.index("I2") < skew.index("perimeter")
