import numpy as np
import pytest

import fesection as fs
from fesection.readers.heads.formats import read_points

POINTS = [[-1.5, 2.25], [0.5, 3.0], [4.0, -1.125]]


def read(tmp_path, name, text, encoding="utf-8"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return read_points(tmp_path / name)


@pytest.mark.parametrize(
    "text",
    [
        "XYPoints=3\nColumnDef=X,Y\n\n-1.5 2.25\n0.5 3\n4 -1.125\n",
        'Tilt=\r\n"ColumnDef=X,Y,A"\r\nXYPoints=4\r\n -1.5\t2.25 0\r\n" 9 9\r\n.5 3e0 0\r\n'
        "4 -1.125 0 added later",
        "ColumnDef=A,Y,X\n! note\n0 2.25 -1.5\n% note\n0 3 0.5\n0 -1.125 4 ! note\nW1=2\n",
        "Comment=Köln, 5% = much\n-1,5 2,25\n0,5 3\n4 -1,125\n",
        "Line=4\n-1.5,2.25\n0.5, 3\n4,-1.125\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_miniprof_as_it_is_saved(tmp_path, text, encoding):
    reading = read(tmp_path, "a.BAN", text, encoding)
    assert (reading.points.tolist(), reading.notes) == (POINTS, ())


def test_a_miniprof_file_that_was_cut_short_is_warned_of(tmp_path):
    assert "cut short" in read(tmp_path, "a.ban", "XYPoints=500\n1 2\n3 4\n").notes[0]


def simpack(settings="", kind=0):
    rows = "\n".join(f"{y} {z} 1.0 ! a point" for y, z in POINTS)
    return (
        f"! Title\nheader.begin\n type = {kind} ! 0=rail\nheader.end\nspline.begin\n type = 1\n"
        f" comment = 'a = b! c'\n{settings}\n point.begin\n! y z\n{rows}\n point.end\nspline.end\n"
    )


def test_simpack_steps_apply_in_order(tmp_path):
    settings = (
        "mirror.y = 1\nrotate = 90\nunits.ang.f = 57.29577951308232\nshift.y = +1.0e+00\n"
        "bound.z.min = 0\nbound.z.max = 9\nbound.y.min = 1\nbound.y.max = 0\nunits.len.f = 1"
    )
    reading = read(tmp_path, "a.prr", simpack(settings))
    # Shifted to (1.5, 3) and (5, −1.125), turned to (−z, y), and then mirrored.
    assert reading.points == pytest.approx(np.array([[3, 1.5], [-1.125, 5]]))
    assert reading.to_mm == 1000


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.ban", "A=1\n1 2\n3 x\n", "line 3"),
        ("a.ban", "A=1\n1 2\n3\n", "line 3"),
        ("a.ban", "A=1\n1 2\nNaN 4\n", "line 3"),
        ("a.ban", "ColumnDef=A,B\n1 2\n", "columns X and Y"),
        ("a.ban", "1 2\n" * 100_001, "more than 100,000 points"),
        ("a.prr", simpack(kind=1), "wheel"),
        ("a.prr", simpack("shift.y = left"), "shift.y must be a number"),
        ("a.prr", simpack("units.len.f = 0"), "greater than zero"),
        ("a.prr", simpack().partition("point.end")[0], "cut short"),
        ("a.prr", "1 2\n3 4\n", "point.begin"),
    ],
    ids=lambda value: value[:16],
)
def test_damage_is_named(tmp_path, name, text, message):
    with pytest.raises(fs.InputError, match=message):
        read(tmp_path, name, text)


def test_a_list_may_state_its_unit(tmp_path):
    reading = read(tmp_path, "a.csv", "y [in];z [in]\n-1,5;2,25\n0,5;3\n4;-1,125\n")
    assert (reading.points.tolist(), reading.to_mm) == (POINTS, 25.4)
