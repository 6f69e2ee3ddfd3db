"""The solid member beside a Fourier series and CalculiX's results, at the default settings."""

import warnings
from collections.abc import Iterator

import fesection as fs
from validation.row import Row

STEEL = {"E": 210e3, "nu": 0.3}
SERIES = "a separate Fourier series on quartic triangles, good to 0.3% of the largest stress"
BRICKS = "CalculiX 2.20, quadratic bricks on one mesh"


def flat_rail() -> fs.Geometry:
    half = [(100, 0), (100, 12, 6), (50, 16.5), (30, 23, 8), (30, 49.5, 6), (50, 55, 6), (50, 85)]
    return fs.Geometry.polygon(half + [(-y, *rest) for y, *rest in reversed(half)])


def on_forks(section, length: float, load: dict, **more) -> fs.Beam:
    """With the load in the middle."""
    forks = [fs.Support(0, "fork"), fs.Support(length, "fork")]
    loads = [fs.Load(x=length / 2, **load)]
    return fs.Beam(section, length=length, supports=forks, loads=loads, **STEEL, **more)


def rail_on_forks() -> fs.Beam:
    return on_forks(flat_rail(), 600, {"Fz": -200e3, "at": (25, 85), "patch": (30, 20)})


def rail_on_a_pad() -> fs.Beam:
    pad = fs.Bedding(springs={"w": 1000}, width=200, at=(0, 0))
    wheel = {"Fz": -200e3, "at": (25, 85), "patch": (30, 20)}
    return on_forks(flat_rail(), 6000, wheel, beddings=[pad])


def runway() -> fs.Beam:
    girder = fs.load("i:h=300,b=300,tw=11,tf=19,r=27").moved(0, 150)
    bar = fs.Geometry.polygon([(-25, 300), (25, 300), (25, 330), (-25, 330)])
    wheel = {"Fz": -100e3, "at": (12.5, 330), "patch": (50, 20)}
    return on_forks(fs.Geometry.combine([girder, bar]), 6000, wheel)


def swaying_rail() -> fs.Beam:
    """The bricks were held along lines across the foot, for which narrow seats stand."""
    wheel = fs.Load(x=900, Fy=2e4, Fz=-1e5, at=(15, 171), patch=(30, 32))
    seats = fs.Support(0, "fork", every=600, at=(0, 0), seat=(10, 150))
    return fs.Beam("60E1", length=1800, supports=[seats], loads=[wheel], **STEEL)


def box() -> fs.Beam:
    wheel = {"Fz": -1e5, "at": (96, 200), "patch": (100, 8)}
    return on_forks("rhs:h=400,b=200,t=8,r_out=0", 6000, wheel)


# For each member: w, σ and σz at points (y, z) under the load.
UNDER_THE_LOAD = {
    rail_on_forks: {
        (0, 0): (-0.7440, 193.8, 0), (100, 0): (-0.9224, 137.2, 0),
        (30, 36): (-0.8033, 16.4, -73.8), (-30, 36): (-0.7042, 17.3, 10.0),
        (0, 60): (-0.7512, -90.6, -29.0), (25, 70): (-0.8104, -146.8, -198.7),
    },
    rail_on_a_pad: {
        (0, 0): (-0.4033, 98.3, -2.0), (100, 0): (-0.5155, 46.9, -2.5),
        (30, 36): (-0.4718, 5.1, -90.8), (-30, 36): (-0.3447, 11.3, 6.0),
        (0, 60): (-0.4086, -34.4, -29.5), (25, 70): (-0.4796, -65.4, -199.8),
    },
    runway: {
        (5.5, 245): (-7.995, -46.9, -82.4), (-5.5, 245): (-7.932, -17.5, -8.2),
        (0, 0): (-7.935, 88.8, 0), (150, 300): (-8.906, -73.7, 0),
    },
}  # fmt: skip
DISTORTED = {
    swaying_rail: [
        ("v", (900, 0, 172), 0.677),
        ("sigma_z", (726.7, 8.25, 76.25), -51.8),
        ("sigma_z", (726.7, -8.25, 76.25), 55.0),
    ],
    box: [("sigma", (2900, 100, -200), 180.1)],
}


def solved(make):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fs.AnalysisWarning)
        return fs.solve_solid(make())


def _name(make) -> str:
    return "Solid: " + make.__name__.replace("_", " ")


def series_rows(make, result) -> Iterator[Row]:
    table = UNDER_THE_LOAD[make]
    largest = max(abs(stress) for _, *stresses in table.values() for stress in stresses)
    for point, (w, sigma, sigma_z) in table.items():
        found, kind = result.probe((result.beam.length / 2, *point)), "another program"
        yield Row(_name(make), f"w at {point}", kind, SERIES, w, found.w, 3e-3, "the series' own")
        stresses = {"sigma": sigma, "sigma_z": sigma_z}
        if make is rail_on_a_pad and point == (0, 0):
            stresses["sigma_y"] = 18.8
        for name, expected in stresses.items():
            if expected:
                yield Row(
                    _name(make), f"{name} at {point}", kind, SERIES, expected, getattr(found, name),
                    0.01 * largest / abs(expected), "1% of the largest stress in the table",
                )  # fmt: skip


def brick_rows(make, result) -> Iterator[Row]:
    for name, point, expected in DISTORTED[make]:
        yield Row(
            _name(make), f"{name} at {point}", "another program", BRICKS, expected,
            getattr(result.probe(point), name), 0.05, "the bricks had one coarse mesh",
        )  # fmt: skip


def rows() -> list[Row]:
    found = [row for make in UNDER_THE_LOAD for row in series_rows(make, solved(make))]
    return found + [row for make in DISTORTED for row in brick_rows(make, solved(make))]
