"""The solid member's speed and memory, beside CalculiX's: `python -m benchmarks.solid`.

Times are processor times, from the section's geometry to the extremes. CalculiX gets half the flat
rail, by symmetry, on graded quadratic bricks, and its meshing is not counted. Each program's error
is its largest in any stress at the bricks' nodes outside the singular zones, against our solution
at a tolerance of 0.3%, over the largest stress.
"""

import resource
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import fesection as fs
from validation import solid
from validation.solid_calculix import NAMES, STEEL, Case

FINENESS = (0.5, 1.0, 1.4, 2.0)
COMPARED = 4000  # nodes, at most
RATIO = 10


def on_sleepers(count: int) -> fs.Beam:
    springs = {"u": 1e4, "v": 4e4, "w": 3e4}
    sleepers = fs.Support(
        300, every=600, springs=springs | {"twist": 7.5e7}, at=(0, 0), seat=(150, 150)
    )
    wheel = fs.Load(x=600 * (count // 2), Fy=2e4, Fz=-1e5, at=(15, 171), patch=(14, 12))
    return fs.Beam("60E1", length=600 * count, supports=[sleepers], loads=[wheel], **solid.STEEL)


def timed(make: Callable[[], fs.Beam]) -> tuple[float, object]:
    start = time.process_time()
    result = fs.solve_solid(make())
    assert result.extremes and result.accuracy.converged
    return time.process_time() - start, result


def stresses(result, points: np.ndarray) -> np.ndarray:
    values = result.probe(points)
    return np.column_stack([getattr(values, name) for name in NAMES[3:]])[~values.singular]


def beside_calculix(seconds: float, result) -> float:
    """How many times longer CalculiX takes to reach our error, or on its finest mesh."""
    beam = result.beam
    true = fs.solve_solid(beam, tol=0.003)
    case = Case(solid.flat_rail().with_material(STEEL), beam.length, beam.loads[0], False, 4.0, [])
    for fineness in FINENESS:
        theirs = case.in_calculix(fineness)
        nodes = np.argsort(-theirs.points[:, 0], kind="stable")[: 3 * COMPARED : 3]  # by the load
        points, largest = theirs.points[nodes], true.accuracy.largest_stress
        expected = stresses(true, points)
        ours = abs(stresses(result, points) - expected).max() / largest
        error = abs(theirs.stresses[nodes][~true.probe(points).singular] - expected).max() / largest
        print(
            f"CalculiX, {len(theirs.points):,} nodes: {theirs.seconds:.0f} s and an error of "
            f"{error:.2%}; ours {ours:.2%}",
            flush=True,
        )
        if error <= result.accuracy.tol or theirs.seconds > 2 * RATIO * seconds:
            break
    return theirs.seconds / seconds


def measurements() -> Iterator[tuple[str, float, float]]:
    """Each with its name and its limit."""
    fs.analyze("A45").stress(Ts=1).extremes  # noqa: B018 (loads the compiled kernels)
    rail, result = timed(solid.rail_on_forks)
    yield "The flat rail, s", rail, 5
    yield "The runway, s", timed(solid.runway)[0], 10
    sleepers = timed(partial(on_sleepers, 25))[0]
    yield "60E1 on 25 sleepers, s", sleepers, 20
    yield "Peak memory so far, GB", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20, 2
    yield "Time a span, 75 sleepers over 25", timed(partial(on_sleepers, 75))[0] / sleepers / 3, 1.2
    if "--no-calculix" not in sys.argv:
        yield "Our time over CalculiX's", 1 / beside_calculix(rail, result), 1 / RATIO


def main() -> int:
    warnings.simplefilter("ignore", fs.AnalysisWarning)
    missed = False
    for name, value, limit in measurements():
        verdict = "within" if value < limit else "MISSES"
        print(f"{name:<36}{value:8.3f}  {verdict} {limit:g}", flush=True)
        missed |= value >= limit
    return missed


if __name__ == "__main__":
    sys.exit(main())
