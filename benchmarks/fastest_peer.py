"""genkai beside fesection, from geometry to all properties, at a true error of 1e-4.

    python -m benchmarks.fastest_peer [--search]

genkai gets the settings that reach the error in the least time, from a grid of arc facetings,
uniform meshes and adaptive ones. They are stored below; --search finds them again, in a few
minutes. Times are the least of runs that are taken in turn. They are by the clock, for genkai
does some of its work in a second thread, so run it on an idle machine.
"""

import argparse
import gc
import statistics
import time
from typing import NamedTuple

import genkai

import fesection as fs
from benchmarks.sections import (
    MORE_SECTIONS,
    QUANTITIES,
    SECTIONS,
    TARGET,
    error,
    faceted,
    is_curved,
)

SAGITTAS = [0.002 / 1.4**k for k in range(6)]
NO_ARCS = 1.0  # any sagitta will do
CELLS = [round(25 * 1.3**k) for k in range(26)]
FIRST_CELLS = [25, 100, 400, 1600]  # of an adaptive run
SETTLINGS = [float(f"{0.01 / 2**k:.1g}") for k in range(13)]
MOST_ROUNDS = 30
REPEATS = 50


class Settings(NamedTuple):
    sagitta: float  # how far a chord may lie from its arc
    cells: int  # the section's area over the largest element's
    settling: float | None = None  # refinement ends once J changes by less; None for no refinement


CHEAPEST = {
    "A100": Settings(SAGITTAS[3], 32),
    "IPE 300": Settings(SAGITTAS[4], 984),
    "channel, 2 mm": Settings(NO_ARCS, 25, 1e-3),
    "three cells": Settings(NO_ARCS, 400, 2e-5),
    "hollow square": Settings(NO_ARCS, 400, 8e-5),
    "channel, 100 × 50": Settings(NO_ARCS, 25, 1e-3),
    "tube, 100 × 10": Settings(NO_ARCS, 100, 2e-5),
}


def rings(geometry, sagitta):
    """genkai's arguments for the faceted section: its outlines, and its holes."""
    polygon = faceted(geometry, sagitta)
    return [polygon.exterior.coords[:-1]], [hole.coords[:-1] for hole in polygon.interiors]


def peer(outlines, holes, settings):
    geometry = genkai.Geometry(outlines, holes)
    section, largest = genkai.Section(geometry), geometry.area / settings.cells
    if settings.settling is None:
        solved = section.analyze(largest)
    else:
        solved = section.analyze_adaptive(largest, settings.settling, MOST_ROUNDS)
    solved.geometric()
    solved.plastic()
    warping = solved.warping()
    return (warping.j, warping.cw, warping.a_sx, warping.a_sy), solved.n_elements


def ours(build):
    properties = fs.analyze(build(), TARGET).properties
    return [getattr(properties, name) for name in QUANTITIES]


def seconds(function, *arguments):
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start


def cheapest(geometry, true):
    """Climbs each ladder of settings until it reaches the error, or costs more than the best."""
    best, least = None, 1.0  # seconds; no dearer run is of interest
    for sagitta in SAGITTAS if is_curved(geometry) else [NO_ARCS]:
        shape = rings(geometry, sagitta)
        ladders = [[Settings(sagitta, cells, s) for s in SETTLINGS] for cells in FIRST_CELLS]
        for ladder in [*ladders, [Settings(sagitta, cells) for cells in CELLS]]:
            for settings in ladder:
                start = time.perf_counter()
                found, _ = peer(*shape, settings)
                if time.perf_counter() - start > 1.5 * least:  # beyond any noise in the timing
                    break
                if error(found, true) <= TARGET:
                    taken = min(seconds(peer, *shape, settings) for _ in range(3))
                    if taken < least:
                        best, least = settings, taken
                    break
    return best


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--search", action="store_true")
    options = parser.parse_args()
    ratios = []
    print("| Section | Ours | Our error | genkai | Its elements | Its error | Ratio |")
    for name, (build, true) in (SECTIONS | MORE_SECTIONS).items():
        settings = cheapest(build(), true) if options.search else CHEAPEST[name]
        shape = rings(build(), settings.sagitta)
        found, (reached, elements) = ours(build), peer(*shape, settings)
        gc.collect()
        # In turn, so that a change in the machine's load meets both alike.
        pairs = [(seconds(ours, build), seconds(peer, *shape, settings)) for _ in range(REPEATS)]
        mine, theirs = map(min, zip(*pairs, strict=True))
        ratios.append(theirs / mine)
        print(
            f"| {name} | {1e3 * mine:.1f} ms | {error(found, true):.0e} | {1e3 * theirs:.1f} ms "
            f"| {elements:,} | {error(reached, true):.1e} | {ratios[-1]:.1f} |",
            flush=True,
        )
        if options.search:
            print(settings)
    print(f"Geometric mean: {statistics.geometric_mean(ratios):.1f}")


if __name__ == "__main__":
    main()
