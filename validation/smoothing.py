"""How well `smoothed` recovers exact shapes from noisy points.

    python validation/smoothing.py [SEEDS]

Each shape's outline is sampled at equal steps from a random start, and each coordinate gets normal
noise. The table has the worst error over the seeds, against the analysis of the exact shape.
"""

import sys
import warnings
from typing import NamedTuple

import numpy as np

import fesection as fs


class Case(NamedTuple):
    shape: str
    spacing: float = 0.5
    noise: float = 0.01
    gap: float = 0.05
    decimals: int = 12


CASES = [
    Case("60E1"),
    Case("A100"),
    Case("A100", gap=0.5),
    Case("A100", spacing=2),
    Case("A100", noise=0.05, gap=0.25),
    Case("A100", noise=0, gap=0.1, decimals=1),
    Case("angle:h=100,b=60,t=8"),
    Case("angle:h=100,b=60,t=8,r=1"),
    Case("lipped_c:h=200,b=70,c=20,t=2,r_in=3"),
    Case("ellipse:b=100,h=50"),
]


def scanned(case: Case, seed: int) -> fs.Geometry:
    rng = np.random.default_rng(seed)
    (region,) = fs.load(case.shape).regions
    dense = np.vstack([curve.at(np.linspace(0, 1, 500)) for curve in region.outline])
    way = np.append(0, np.cumsum(np.hypot(*np.diff(dense, axis=0).T)))
    count = round(way[-1] / case.spacing)
    stops = (np.arange(count) + rng.uniform()) * way[-1] / count
    points = np.column_stack([np.interp(stops, way, coordinate) for coordinate in dense.T])
    return fs.Geometry.polygon(rng.normal(points, case.noise).round(case.decimals))


def main(seeds: int) -> None:
    warnings.simplefilter("ignore", fs.AnalysisWarning)
    print("shape, spacing, noise, gap, decimals: worst error of the peak τ, and of J")
    for case in CASES:
        exact = fs.analyze(case.shape).properties
        found = [fs.analyze(scanned(case, s).smoothed(case.gap)).properties for s in range(seeds)]
        peak = max(abs(exact.Wt / p.Wt - 1) for p in found)
        torsion = max(abs(p.J / exact.J - 1) for p in found)
        print(f"{', '.join(map(str, case))}: {peak:.2%}, {torsion:.3%}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10)
