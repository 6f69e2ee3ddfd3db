"""sectionproperties beside fesection, from geometry to all properties, at a true error of 1e-4.

    python -m benchmarks.peer [--plot FILE] [--limit SECONDS] [--only SECTION]

The peer gets the mesh with the fewest elements, over a grid of mesh sizes and arc facetings, that
reaches the error. Where none does within the time limit, the ratio is a lower bound. Times are CPU
times. A100 alone takes about three minutes, and all five sections several times as long.
"""

import argparse
import gc
import statistics
import time

import shapely
from sectionproperties.analysis import Section
from sectionproperties.pre import Geometry

import fesection as fs
from benchmarks.sections import QUANTITIES, SECTIONS, TARGET, error, faceted, is_curved


def meshed(polygon, cells):
    return Geometry(polygon).create_mesh(polygon.area / cells)


def peer(polygon, cells):
    gc.collect()
    start = time.process_time()
    section = Section(meshed(polygon, cells))
    section.calculate_geometric_properties()
    section.calculate_warping_properties()
    section.calculate_plastic_properties()
    return time.process_time() - start, (section.get_j(), section.get_gamma(), *section.get_as())


def ours(build, tol=1e-4, repeats=21):
    gc.collect()
    times = []
    for _ in range(repeats):
        start = time.process_time()
        properties = fs.analyze(build(), tol).properties
        times.append(time.process_time() - start)
    return statistics.median(times), [getattr(properties, name) for name in QUANTITIES]


def search(geometry, true, limit):
    """The peer's runs as (seconds, error, elements, polygon, cells), cheapest first."""
    curved = is_curved(geometry)
    sagittas = [0.02, 0.005, *(0.002 / 1.4**k for k in range(7))] if curved else [1.0]
    ladder = [100 * 1.4**k for k in range(12)] if curved else [100 * 1.5**k for k in range(16)]
    polygons = [faceted(geometry, sagitta) for sagitta in sagittas]
    grid = sorted(
        (len(meshed(polygon, cells).mesh["triangles"]), i, cells)
        for i, polygon in enumerate(polygons)
        for cells in ladder
    )
    # A faceting whose own error is twice the target cannot reach it; it gets one run, to plot.
    hopeless = {
        i
        for i, p in enumerate(polygons)
        if curved and error(ours(p.normalize, 1e-4, 1)[1], true) > 2 * TARGET
    }
    runs = []
    for elements, i, cells in grid:
        if i in hopeless and cells != ladder[0]:
            continue
        seconds, found = peer(polygons[i], cells)
        runs.append((seconds, error(found, true), elements, polygons[i], cells))
        if runs[-1][1] <= TARGET or seconds > limit:
            break
    return runs


def draw(curves, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4.6), layout="constrained")
    axes = figure.subplots()
    for i, (name, both) in enumerate(curves.items()):
        for points, style, label in zip(both, ("o-", "s--"), (name, None), strict=True):
            front = [p for p in sorted(points) if p[1] <= min(q[1] for q in points if q[0] <= p[0])]
            axes.loglog(*zip(*front, strict=True), style, color=f"C{i}", ms=4, label=label)
    axes.axhline(TARGET, color="grey", lw=0.8)
    axes.set(xlabel="time (s)", ylabel="largest relative error of J, Iw, Asy and Asz")
    axes.set_title("fesection (solid) and sectionproperties (dashed)")
    axes.legend(frameon=False)
    figure.savefig(path, dpi=120)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot")
    parser.add_argument("--limit", type=float, default=25.0)
    parser.add_argument("--only", choices=list(SECTIONS))
    options = parser.parse_args()
    peer(shapely.box(0, 0, 1, 1), 10)
    fs.analyze("A45")

    ratios, curves = [], {}
    print("| Section | Ours | Our error | Peer | Peer's elements | Peer's error | Ratio |")
    for name in [options.only] if options.only else SECTIONS:
        build, true = SECTIONS[name]
        runs = search(build(), true, options.limit)
        seconds, reached, elements, polygon, cells = runs[-1]
        # In turn, so that a change in the machine's load meets both alike.
        pairs = [(seconds, ours(build)[0])]
        pairs += [
            (peer(polygon, cells)[0], ours(build)[0]) for _ in range(8 if seconds < 10 else 0)
        ]
        seconds, mine = map(statistics.median, zip(*pairs, strict=True))
        found = ours(build, repeats=1)[1]
        ratios.append(seconds / mine)
        bound = "over " if reached > TARGET else ""
        print(
            f"| {name} | {1e3 * mine:.0f} ms | {error(found, true):.0e} | {bound}{seconds:.1f} s "
            f"| {elements:,} | {reached:.1e} | {bound}{ratios[-1]:.0f} |",
            flush=True,
        )
        # The stored constants have too few digits to show our tighter runs' errors.
        tight = ours(build, 1e-8, 1)[1]
        own = [ours(build, tol, 3) for tol in (1e-2, 1e-3, 1e-4, 1e-5, 1e-6)]
        curves[name] = [(t, error(v, tight)) for t, v in own], [run[:2] for run in runs]
    print(f"Geometric mean: {statistics.geometric_mean(ratios):.0f}")
    if options.plot:
        draw(curves, options.plot)


if __name__ == "__main__":
    main()
