"""Files written for format version 1 open whole. Never edit the frozen files in v1/."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.cli.app import run

V1 = Path(__file__).parent / "v1"
TOML = sorted(path for path in V1.rglob("*.toml") if path.parent.name != "track")  # see below
BEAMS = [path for path in TOML if "\nlength =" in path.read_text("utf-8")]
pytestmark = pytest.mark.filterwarnings("ignore::fesection.AnalysisWarning")


@pytest.mark.parametrize("path", [p for p in TOML if p not in BEAMS], ids=lambda path: path.name)
def test_section_files_open(path):
    assert fs.load(path).regions


@pytest.mark.parametrize("path", BEAMS, ids=lambda path: path.name)
def test_beam_files_solve(path):
    beam = fs.Beam.read(path, tol=1e-2)
    assert len(beam.solve(beam.cases[0]).reactions) == len(beam.supports)


def test_every_key_of_a_section_file_acts():
    section = fs.analyze(V1 / "every-section-key.toml", 1e-2)
    soft = 100 * 20 - 10 * 10 - 4**2 * (1 - math.pi / 4) - 4 * 4 + 10 * 10 + 80 * 2
    stiff = 20 * 40 + 10 * 10
    assert approx(soft + 3 * stiff) == section.properties.A
    assert section.properties.mass == approx(2e-6 * soft + 5e-6 * stiff)
    assert section.geometry.bounds == approx((0, -10, 122, 60))
    assert {m.name: (m.E, m.G, m.fy) for m in section.materials} == {
        "soft": (100, 40, 10),
        "stiff": (300, 120, 30),
    }


def test_every_key_of_a_beam_file_acts():
    beam = fs.Beam.read(V1 / "every-beam-key.toml", tol=1e-2)
    response = beam.solve("all")
    weight = 8e-9 * 10000 * 40 * (70 * 500 + 60 * 1500)
    totals = [sum(getattr(r, force) for r in response.reactions) for force in ("Fx", "Fy", "Fz")]
    assert totals == approx([-(200 + 100), -(400 + 300), 600 + 1000 + weight], rel=1e-5)
    assert (response.at(2000).w, response.at(1000).twist) == approx((-1, 0), abs=1e-9)
    assert response.at(2000).u == approx(1e-5 * 20 * 2000, rel=0.05)  # bending adds a little
    assert list(response.points) == ["corner"]
    assert [(part.mode, part.v) for part in beam.imperfections] == [(None, 1), (1, 1)]


def test_batch_tables_open(tmp_path):
    def areas(name, *options):
        output = tmp_path / "out.csv"
        assert run(["batch", str(V1 / "manual" / name), "-o", str(output), *options]) == 0
        with output.open(encoding="utf-8") as file:
            return [float(row["A"]) for row in csv.DictReader(file)]

    named = [fs.analyze(name, 1e-2).properties.A for name in ("A100", "A100:wear=10")]
    assert areas("sections.csv", "--workers", "1") == approx([*named, 100 * 50])
    welded = areas("sweep.csv", "--shape", "i", "--unit", "cm", "--workers", "1")[1]
    assert welded == approx(2 * 20 * 1.6 + (60 - 3.2) * 0.8)


def test_units_trains_hinges_bedding_and_masses_act():
    beam = fs.Beam.read(V1 / "track/sleepers.toml", tol=1e-2)
    own_weight = 8e-9 * 10000 * 100 * 200  # N/mm
    # The hinge makes the first span a simple one.
    peak = beam.envelope().extremes.sigma.max
    assert peak.value == approx((1e5 * 2000 / 4 + own_weight * 2000**2 / 8) / (100 * 200**2 / 6))
    assert beam.solve("standing").reactions[0].Fz == approx(1e4 * 1500 / 2000)
    dead = beam.solve("dead")
    (pad,) = dead.beddings
    carried = sum(reaction.Fz for reaction in dead.reactions) + np.trapezoid(pad.qz, pad.x)
    assert len(dead.reactions) == 4 and carried == approx(own_weight * 6000 + 1000, rel=1e-3)


def test_a_solid_member_and_measured_heads_open(tmp_path):
    bar = fs.Beam.read(V1 / "track/solid.toml", tol=1e-2)
    assert bar.solve().probe((200, 0, 20)).sigma_z == approx(-1000 / (40 * 20), rel=0.1)
    stack = fs.load(V1 / "track/worn-rail-on-plate.toml")
    assert sorted(bool(region.loose) for region in stack.regions) == [False, True]
    assert stack.bounds[3] == approx(172 - 6, abs=0.3)  # the head was worn by 6 mm
    output = tmp_path / "out.csv"
    assert run(["batch", str(V1 / "track/survey.csv"), "-o", str(output), "--workers", "1"]) == 0
    with output.open(encoding="utf-8") as file:
        assert [float(row["W1"]) for row in csv.DictReader(file)] == approx([6], abs=0.1)
