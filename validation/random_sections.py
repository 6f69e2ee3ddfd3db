"""Is the stated accuracy true? Seeded random sections, against solutions 100 times tighter.

python -m validation.random_sections [COUNT] [TOL]
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

import fesection as fs


def _star(rng, count, low):
    angles = (np.arange(count) + rng.uniform(0, 0.8, count)) * 2 * np.pi / count
    points = rng.uniform(low, 1, count)[:, None] * np.c_[np.cos(angles), np.sin(angles)]
    return points * (1, rng.uniform(0.4, 1))


def convex(rng):
    points = rng.normal(size=(rng.integers(4, 25), 2)) * (1, rng.uniform(0.15, 1))
    return fs.load(shapely.MultiPoint(points).convex_hull)


def star(rng):
    return fs.Geometry.polygon(_star(rng, rng.integers(6, 16), 0.3))


def holed(rng):
    geometry = fs.Geometry.polygon(2 * _star(rng, rng.integers(7, 12), 0.7))
    for y in (-0.6, 0.0, 0.6)[: rng.integers(1, 4)]:
        b, h = rng.uniform(0.15, 0.5, 2)
        round_hole = rng.random() < 0.5
        hole = (
            fs.shapes.ellipse(b=b, h=h)
            if round_hole
            else fs.Geometry.polygon(b / 2 * _star(rng, 5, 0.6))
        )
        geometry = geometry.without(
            hole.rotated(rng.uniform(0, 180)).moved(y, rng.uniform(-0.1, 0.1))
        )
    return geometry


def thin(rng):
    midline, closed = _star(rng, rng.integers(5, 9), 0.6), rng.random() < 0.5
    t = np.ptp(midline, axis=0).max() / rng.choice([50, 100, 250, 500])
    return fs.Geometry.wall(midline if closed else midline[:-1], t, closed=closed)


def tipped(rng):
    count = rng.integers(2, 5)
    points = _star(rng, 2 * count + 2, 0.8)
    points[::2] *= rng.uniform(0.03, 0.15)
    return fs.Geometry.polygon(points)


def filleted(rng):
    points = _star(rng, rng.integers(6, 12), 0.4)
    radius = 0.3
    while True:
        try:
            return fs.Geometry.polygon(np.c_[points, radius * rng.uniform(0.3, 1, len(points))])
        except fs.InputError:
            radius *= 0.8


def composite(rng):
    matrix = fs.Material("matrix", E=1.0, nu=0.3)
    insert = fs.Material("insert", E=10 ** rng.uniform(-2, 2), nu=0.2)
    outer = fs.Geometry.polygon(_star(rng, 7, 0.7), material=matrix)
    inner = fs.Geometry.polygon(0.5 * _star(rng, 5, 0.6), material=insert)
    return fs.Geometry.combine([outer, inner.moved(rng.uniform(0, 0.6), 0)])


def loose(rng):
    """Two plain sections, one above the other, with or without contact."""
    b, h = rng.uniform(0.2, 1, 2)
    lower = fs.shapes.rectangle(b=1, h=rng.uniform(0.1, 1))
    choices = [
        fs.shapes.rectangle(b=b, h=h),
        fs.shapes.ellipse(b=b, h=h),
        fs.shapes.angle(b=b, h=h, t=min(b, h) * rng.uniform(0.05, 0.4)),
        convex(rng).scaled(0.2),
    ]
    upper = choices[rng.integers(len(choices))]
    gap = rng.choice([0.0, 0.1])
    upper = upper.moved(rng.uniform(-0.3, 0.3), lower.bounds[3] - upper.bounds[1] + gap)
    return fs.Geometry.combine([lower, upper.loosened()])


FAMILIES = (convex, star, holed, thin, tipped, filleted, composite)
FIRST_LOOSE = 280  # the seeds before it take the other families in turn


def family_of(seed):
    return FAMILIES[seed % len(FAMILIES)] if seed < FIRST_LOOSE else loose


@dataclass(frozen=True)
class Trial:
    seed: int
    family: str
    converged: bool
    bracketed: bool
    error: float  # the largest true error of the controlled properties
    effectivity: float  # the least estimate over its true error, where that is measurable
    peak_error: float  # the largest among the peaks in τ that lie at no corner or kink
    elements: int


def section(seed):
    rng = np.random.default_rng(seed)
    return family_of(seed)(rng).rotated(rng.uniform(0, 360))


def trial(seed, tol=1e-4):
    geometry = section(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fs.AnalysisWarning)
        found, tight = fs.analyze(geometry, tol), fs.analyze(geometry, tol / 100)
    size = np.ptp(np.reshape(geometry.bounds, (2, 2)), axis=0).max()
    errors = {}
    for name in ("J", "Iw", "Asy", "Asz", "Js", "ys", "zs"):
        a, b = getattr(found.properties, name), getattr(tight.properties, name)
        errors[name] = abs(a - b) / (size if name in ("ys", "zs") else b)
    ratios = [found.accuracy.error[name] / e for name, e in errors.items() if e > tol / 20]
    pairs = [[s.stress(**{name: 1}) for s in (found, tight)] for name in ("Vy", "Vz", "Ts", "Tw")]
    smooth = [(a, b) for a, b in pairs if not a.warnings + b.warnings]
    peaks = [abs(a.extremes.tau.max.value / b.extremes.tau.max.value - 1) for a, b in smooth]
    return Trial(
        seed,
        family_of(seed).__name__,
        found.accuracy.converged and tight.accuracy.converged,
        found.accuracy.J_lower <= tight.properties.J <= found.accuracy.J_upper,
        max(errors.values()),
        min(ratios, default=np.inf),
        max(peaks, default=0.0),
        len(found.mesh.elements),
    )


def main(count=320, tol=1e-4):
    with ProcessPoolExecutor() as pool:
        trials = list(pool.map(partial(trial, tol=tol), range(count)))
    print(
        "| Family | Sections | Bracket holds | Within tol | Largest error / tol "
        "| Least estimate / error | Largest peak error | Most elements |"
    )
    for family in (f.__name__ for f in dict.fromkeys(map(family_of, range(count)))):
        own = [t for t in trials if t.family == family]
        print(
            f"| {family} | {len(own)} | {sum(t.bracketed for t in own)} "
            f"| {sum(t.error <= tol for t in own)} | {max(t.error for t in own) / tol:.2f} "
            f"| {min(t.effectivity for t in own):.1f} | {max(t.peak_error for t in own):.2%} "
            f"| {max(t.elements for t in own):,} |"
        )
    for t in trials:
        if not (t.converged and t.bracketed and t.error <= tol and t.peak_error <= 0.2 * tol**0.5):
            print(t)
    return all(t.bracketed for t in trials) and np.mean([t.error <= tol for t in trials]) >= 0.99


if __name__ == "__main__":
    sys.exit(
        not main(*(kind(text) for kind, text in zip((int, float), sys.argv[1:], strict=False)))
    )
