"""The sections that the speed is measured on, and their true constants."""

import math

import numpy as np
import shapely

import fesection as fs
from fesection.geometry import Line

QUANTITIES = ("J", "Iw", "Asy", "Asz")
TARGET = 1e-4


def box(y0, z0, y1, z1):
    return [(y0, z0), (y1, z0), (y1, z1), (y0, z1)]


# Each builds its geometry anew, for that is part of the time. The constants come from a separate
# solver, and are good to 2e-5.
SECTIONS = {
    "A100": (lambda: fs.load("A100"), (6706550, 3.994385e9, 6506.18, 4254.44)),
    "IPE 300": (
        lambda: fs.shapes.i(h=300, b=150, tw=7.1, tf=10.7, r=15),
        (197530, 1.242565e11, 2938.27, 2075.60),
    ),
    "channel, 2 mm": (
        lambda: fs.shapes.channel(h=102, b=51, tw=2, tf=2),
        (532.292, 1.826409e8, 124.750, 168.149),
    ),
    "three cells": (
        lambda: fs.Geometry.polygon(
            box(0, 0, 100, 60),
            [box(3, 3, 48.5, 57), box(51.5, 3, 97, 28.5), box(51.5, 31.5, 97, 57)],
        ),
        (1218068, 4.275959e7, 627.585, 455.667),
    ),
    "hollow square": (
        lambda: fs.Geometry.polygon(box(0, 0, 60, 60), [box(15, 15, 45, 45)]),
        (1673545, 5322450, 1468.750, 1468.750),
    ),
}

# For genkai alone. Their constants are converged to six digits, and its finest meshes agree
# within 4e-5.
MORE_SECTIONS = {
    "channel, 100 × 50": (
        lambda: fs.load("channel:h=100,b=50,tw=2,tf=2"),
        (521.625, 1.651059e8, 122.305, 164.818),
    ),
    "tube, 100 × 10": (
        lambda: fs.load("rhs:b=100,h=100,t=10"),
        (7709341, 2.360488e7, 1597.73, 1597.73),
    ),
}


def error(found, true):
    return max(abs(a / b - 1) for a, b in zip(found, true, strict=True))


def is_curved(geometry):
    return not all(isinstance(curve, Line) for curve in geometry.regions[0].outline)


def faceted(geometry, sagitta):
    """Each arc gets the fewest chords that stay within `sagitta` of it."""

    def points(loop):
        for curve in loop:
            step = (
                math.inf if isinstance(curve, Line) else (8 * sagitta / math.hypot(*curve.u)) ** 0.5
            )
            count = max(1, math.ceil(getattr(curve, "sweep", 0) / step))
            yield from curve.at(np.arange(count) / count).tolist()

    region = geometry.regions[0]
    return shapely.Polygon(list(points(region.outline)), [list(points(h)) for h in region.holes])
