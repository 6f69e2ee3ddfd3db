"""The speed of moving trains once the section is known: `python -m benchmarks.trains`."""

import sys
from collections.abc import Callable
from time import process_time

import numpy as np

import fesection as fs

SPAN, WHEELBASE, PITCH = 6000.0, 3600.0, 600.0
STEEL = {"E": "210 GPa", "nu": 0.3, "density": "7850 kg/m3"}


def runway(section: fs.Section) -> fs.Beam:
    """Two spans under a crane of two wheels, off centre and one with a guide force."""
    wheels = [
        fs.Wheel(0, Fz=-120e3, Fy=12e3, at=(14, 265)),
        fs.Wheel(WHEELBASE, Fz=-120e3, at=(14, 265)),
    ]
    return fs.Beam(
        section,
        length=2 * SPAN,
        supports=[fs.Support(0, "fork", every=SPAN)],
        loads=[fs.Load(gravity=9810)],
        trains=[fs.Train(wheels)],
        **STEEL,
    )


def track(section: fs.Section, sleepers: int, *, moving: bool) -> fs.Beam:
    """A wheel at the middle of a rail, or moving over the bay that follows."""
    middle, springs = PITCH * (sleepers // 2), {"w": 30e3, "v": 40e3, "twist": 225e6}
    wheel = fs.Wheel(Fz=-1e5, Fy=2e4, at=(15, 171))
    return fs.Beam(
        section,
        length=PITCH * (sleepers - 1),
        supports=[fs.Support(0, every=PITCH, springs=springs, at="bottom")],
        trains=[fs.Train([wheel], start=middle, end=middle + PITCH * moving)],
        **STEEL,
    )


def seconds(job: Callable[[], object], runs: int) -> float:
    """The least processor time of several runs."""

    def once() -> float:
        start = process_time()
        job()
        return process_time() - start

    return min(once() for _ in range(runs))


def everything(beam: fs.Beam, second_order: bool = False) -> object:
    envelope = beam.envelope(second_order=second_order)
    return envelope.min, envelope.reactions, envelope.ranges, envelope.extremes


def main() -> int:
    girder = fs.load("i:h=400,b=300,tw=13.5,tf=24,r=27", unit="mm")
    rail = fs.load("A55:wear=6").moved(0, 200).loosened()
    section, flat_bottom = fs.analyze(fs.Geometry.combine([girder, rail])), fs.analyze("60E1")
    for known in (section, flat_bottom):  # A section's stress fields belong to knowing it.
        _ = known.stress(Vz=1).extremes

    def scripted() -> object:
        beam = runway(section)
        return [beam.solve(position=x).extremes for x in np.linspace(-WHEELBASE, 2 * SPAN, 61)]

    search = seconds(lambda: everything(runway(section)), 3)
    rows = [
        ("Runway: envelope, ranges and stresses, s", search, 1.0),
        ("The same in second order, s", seconds(lambda: everything(runway(section), True), 1), 15),
        (
            "1,000 sleepers under a wheel, s",
            seconds(lambda: everything(track(flat_bottom, 1000, moving=False)), 2),
            2.0,
        ),
    ]
    for name, value, limit in rows:
        print(f"{name:<48}{value:8.3f}  {'within' if value < limit else 'MISSES'} {limit:g}")
    others = {
        "61 standing positions over the runway's search": seconds(scripted, 1) / search,
        "1,000 sleepers, the wheel crossing one bay, s": seconds(
            lambda: everything(track(flat_bottom, 1000, moving=True)), 1
        ),
    }
    for name, value in others.items():
        print(f"{name:<48}{value:8.3f}")
    return any(value >= limit for _, value, limit in rows)


if __name__ == "__main__":
    sys.exit(main())
