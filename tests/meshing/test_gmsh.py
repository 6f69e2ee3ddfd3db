import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import gmsh
import numpy as np
import pytest
from pytest import approx

import fesection as fs
from fesection.meshing.mesh import lattice


def test_a_callers_session_is_left_as_it_was():
    gmsh.initialize([], readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.model.add("mine")
        gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
        gmsh.model.occ.synchronize()
        gmsh.option.setNumber("Mesh.RecombineAll", 1)
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        assert approx(6706550, rel=1e-4) == fs.analyze("A100").properties.J
        assert gmsh.model.getCurrent() == "mine"
        assert gmsh.model.getEntities(3) == [(3, 1)]
        assert gmsh.option.getNumber("Mesh.RecombineAll") == 1
    finally:
        gmsh.finalize()


@pytest.mark.parametrize("draw", ["box", "plate", "unsynchronised box"])
def test_a_callers_model_meshes_as_it_would_have(draw):
    def session(analyse):
        gmsh.initialize([], readConfigFiles=False, interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            if draw == "plate":
                gmsh.model.occ.addRectangle(5, 0, 0, 20, 10)
            else:
                gmsh.model.occ.addBox(5, 0, 0, 20, 10, 3)
            if draw != "unsynchronised box":
                gmsh.model.occ.synchronize()
            if analyse:
                fs.analyze("circle:d=1")
            if draw == "unsynchronised box":
                assert gmsh.model.getEntities() == []
                gmsh.model.occ.synchronize()
            size = gmsh.option.getNumber("General.BoundingBoxSize")
            gmsh.model.mesh.generate(2)
            return size, len(gmsh.model.mesh.getNodes()[0]), gmsh.model.list()
        finally:
            gmsh.finalize()

    assert session(analyse=True) == session(analyse=False)


def test_the_process_is_left_as_it_was():
    code = """
import locale, os, signal, subprocess, threading
import fesection as fs

def state():
    paths = subprocess.check_output("echo $PATH $PYTHONPATH", shell=True)
    return locale.setlocale(locale.LC_ALL), paths

locale.setlocale(locale.LC_ALL, "C")
caught, before = [], state()
for number in (signal.SIGINT, signal.SIGTERM):
    signal.signal(number, lambda number, _: caught.append(number))
thread = threading.Thread(target=fs.analyze, args=["circle:d=1"])
thread.start()
thread.join()
for number in (signal.SIGINT, signal.SIGTERM, signal.SIGPIPE):
    signal.raise_signal(number)
assert (caught, state()) == ([signal.SIGINT, signal.SIGTERM], before)
"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_threads():
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda d: fs.analyze(f"circle:d={d}").properties.J, range(1, 9)))
    assert found == approx(np.pi * np.arange(1, 9) ** 4 / 32, rel=1e-4)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_nodes_are_numbered_as_in_gmsh(order):
    gmsh.initialize([], readConfigFiles=False, interruptible=False)
    try:
        kind = gmsh.model.mesh.getElementType("Triangle", order)
        theirs = gmsh.model.mesh.getElementProperties(kind)[4].reshape(-1, 2)
    finally:
        gmsh.finalize()
    assert lattice(order)[:, 1:] / order == approx(theirs)


@pytest.mark.parametrize(
    ("elements", "message"),
    [
        ([(0, 1, 2), (0, 1, 3)], "overlap"),
        ([(0, 1, 1)], "no area"),
        ([(0, 1, 9)], "outside 0 to 3"),
        ([(0, 1)], "3, 6, 10 or 15"),
    ],
)
def test_a_bad_mesh_is_refused(elements, message):
    with pytest.raises(fs.InputError, match=message):
        fs.analyze(fs.Mesh([(0, 0), (1, 0), (1, 1), (0, 1)], elements))
