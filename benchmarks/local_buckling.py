"""A lipped channel's signature curve beside cufsm-rs-py: `python -m benchmarks.local_buckling`.

Ours starts from the dimensions, and the peer from its strips, at the same half-waves. It gets the
coarsest strips whose minima are within our default tolerance, 0.5%, of its own finest.
"""

import sys
from time import process_time
from timeit import repeat

import cufsm_rs
import numpy as np

import fesection as fs
from validation import finite_strips

SHAPE = "lipped_c:h=200,b=70,c=20,t=2,r_in=3"
CORNERS = finite_strips.corners("C", 198, 68, 19)
STRIPS = [(2, 2), (3, 2), (4, 2), (4, 3), (4, 4), (6, 4), (6, 6), (8, 8)]  # on a flat, on a bend
FINEST = (16, 12)
LIMIT = 1.5  # seconds of CPU
TIMED = {"timer": process_time, "number": 1, "repeat": 3}


def main() -> int:
    centred = CORNERS - (34, 99)
    section, missed = fs.analyze(SHAPE), False
    for loads in ({"N": -1.0}, {"My": 1.0}):

        def ours(loads=loads):
            return fs.buckle(SHAPE, **loads, E=finite_strips.E, nu=finite_strips.NU)

        found = ours()
        lengths = found.curve.half_wave

        def model(counts, loads=loads):
            nodes = finite_strips.midline(centred, 4.0, *counts)
            return finite_strips.strips(nodes, 2.0, section, loads)

        def minima(counts, found=found):
            at = [mode.half_wave for mode in found.minima]
            return cufsm_rs.strip(model(counts), at, neigs=1).curve

        true = minima(FINEST)
        counts = next(c for c in STRIPS if np.abs(minima(c) / true - 1).max() < 5e-3)
        strips = model(counts)
        theirs = min(repeat(lambda m=strips, x=lengths: cufsm_rs.signature(m, x), **TIMED))
        time = min(repeat(ours, **TIMED))
        print(
            f"{next(iter(loads)):<3} ours {time:.2f} s, {'within' if time < LIMIT else 'MISSES'} "
            f"{LIMIT}; the peer {theirs:.3f} s with {len(strips.elem)} strips; ours over the "
            f"peer's {time / theirs:.1f}"
        )
        missed |= time >= LIMIT
    return missed


if __name__ == "__main__":
    sys.exit(main())
