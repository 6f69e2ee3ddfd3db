"""The solid member's speed and memory, beside CalculiX's: `python -m benchmarks.solid`.

Times are processor times, from the section's geometry to the extremes. CalculiX gets half the flat
rail, by symmetry, on graded quadratic bricks, and its meshing is not counted. Each program's error
is its largest in any stress at the bricks' nodes outside the singular zones, against our solution
at a fifth of the default tolerance, over the largest stress.
"""

import resource
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np

import fesection as fs
from validation import solid
from validation.solid_calculix import NAMES, STEEL, Case

FINENESS = (0.5, 0.7, 1.0, 1.4, 2.0)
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
    true = fs.solve_solid(beam, tol=0.002)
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


def main() -> int:
    warnings.simplefilter("ignore", fs.AnalysisWarning)
    fs.analyze("A45").stress(Ts=1).extremes  # noqa: B018 (loads the compiled kernels)
    rail, result = timed(solid.rail_on_forks)
    rows = [("The flat rail, s", rail, 5), ("The runway, s", timed(solid.runway)[0], 10)]
    sleepers = timed(partial(on_sleepers, 25))[0]
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    longer = timed(partial(on_sleepers, 100))[0]
    rows += [("60E1 on 25 sleepers, s", sleepers, 20), ("Peak memory so far, GB", gigabytes, 2)]
    rows += [("Time a span, 100 sleepers over 25", longer / sleepers / 4, 1.2)]
    if "--no-calculix" not in sys.argv:
        rows += [("Our time over CalculiX's", 1 / beside_calculix(rail, result), 1 / RATIO)]
    for name, value, limit in rows:
        print(f"{name:<36}{value:8.3f}  {'within' if value < limit else 'MISSES'} {limit:g}")
    return any(value >= limit for _, value, limit in rows)


if __name__ == "__main__":
    sys.exit(main())
