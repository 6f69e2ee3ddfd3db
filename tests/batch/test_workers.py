import math
import multiprocessing
import os
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
import shapely
from pytest import approx

import fesection as fs
from fesection.batch import jobs
from fesection.batch.pool import Pool


class Runs:
    """A source that makes a call in the worker that receives it."""

    def __init__(self, function, *arguments):
        self.call = function, arguments

    def __reduce__(self):
        return self.call


def test_a_crash_or_a_hang_costs_only_its_own_row():
    sources = [
        Runs(os._exit, 3),
        shapely.box(0, 0, 100, 50),
        Runs(time.sleep, 600),
        lambda: None,
        fs.shapes.circle(d=2),
    ]
    crashed, box, hung, unsent, circle = fs.analyze_many(sources, timeout=2, workers=2)
    assert "crashed (exit status 3)" in crashed.error and crashed.properties is None
    assert "time limit" in hung.error and "cannot be sent" in unsent.error
    assert box.error is None and approx(2858521, rel=1e-4) == box.properties.J
    assert approx(math.pi / 2, rel=1e-4) == circle.properties.J and circle.accuracy.converged


@pytest.mark.parametrize(
    "make",
    [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, multiprocessing.get_context("spawn"))],
)
def test_any_executor(make):
    with make(1) as executor:
        found = fs.analyze_many(["circle:d=2", "nothing", "circle:d=4"], executor=executor)
        assert executor.submit(abs, -1).result() == 1  # it is still the caller's to use
    assert [f.properties and f.properties.A for f in found] == [
        approx(math.pi),
        None,
        approx(4 * math.pi),
    ]


def test_an_executor_that_breaks_down_loses_nothing_finished():
    class Failing(ThreadPoolExecutor):
        calls = 0

        def submit(self, *call):
            self.calls += 1
            if self.calls > 2:
                raise RuntimeError("out of order")
            return super().submit(*call)

    with Failing(1) as executor:
        first, second = fs.analyze_many(["circle:d=2"] * 2, workers=1, executor=executor)
    assert approx(math.pi) == first.properties.A and "out of order" in second.error


def test_bad_arguments():
    with pytest.raises(fs.InputError, match="list of sections"):
        fs.analyze_many("A100")
    with pytest.raises(fs.InputError, match="get_executor"):
        fs.analyze_many(["A100"], executor=object())
    with pytest.raises(fs.AnalysisError, match="same version"):
        jobs.warm_up(jobs.HowToSolve(version="0"))


def test_workers_have_one_thread_and_are_used_again(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    pool = Pool()
    try:
        assert pool.call((os.getenv, "OPENBLAS_NUM_THREADS"), 60) == "1"
        pid = pool.call((os.getpid,), 60)
        assert pool.call((os.write, 1, b"noise"), 60) == 5
        with pytest.raises(fs.AnalysisError, match="ValueError"):
            pool.call((int, "x"), 60)
        assert pool.call((os.getpid,), 60) == pid != os.getpid()
    finally:
        pool.close()


def test_a_dask_cluster_that_cannot_see_the_files(batch, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    (tmp_path / "cluster").mkdir()
    monkeypatch.chdir(tmp_path / "cluster")  # where the relative path below leads nowhere
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path / "cluster"),
    ) as cluster:
        monkeypatch.chdir(tmp_path)
        Path("a.toml").write_text('[[region]]\nshape = "rectangle:b=100,h=50"\n')
        table = "section\na.toml\nnothing\n" + "".join(f"circle:d={d}\n" for d in range(1, 9))
        status, rows, _ = batch("in.csv", "--scheduler", cluster.scheduler_address, table=table)
        assert cluster.scheduler.n_tasks >= 9
    assert status == 1 and "nothing" in rows[1]["error"]
    assert float(rows[0]["J"]) == approx(2858521, rel=1e-4)
    assert [float(row["A"]) for row in rows[2:]] == approx(
        [math.pi * d * d / 4 for d in range(1, 9)]
    )


def test_a_worker_leaves_its_standard_input_alone():
    """On Windows, a thread that waits on descriptor 0 hangs the loading of libraries."""
    pool = Pool()
    try:
        assert pool.call((os.read, 0, 1), 60) == b""
        assert os.path.samestat(pool.call((os.fstat, 0), 60), os.stat(os.devnull))
    finally:
        pool.close()
