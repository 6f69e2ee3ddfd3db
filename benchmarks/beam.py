"""The speed of member analysis once the section is known: `python -m benchmarks.beam`."""

import sys
from collections.abc import Callable
from time import process_time
from timeit import repeat

import fesection as fs
from fesection.beam import Beam, Load, Segment, Support

SPAN = 6000.0


def member(section: fs.Section, spans: int) -> Beam:
    """Equal spans on forks, each with an eccentric force of its own size, under a uniform load."""
    forces = [
        Load(x=(k + 0.4) * SPAN, Fz=-2e4 * (1 + 0.1 * (k % 7)), at=(30, 150)) for k in range(spans)
    ]
    return Beam(
        section,
        length=spans * SPAN,
        E=210e3,
        nu=0.3,
        supports=[Support(k * SPAN, "fork") for k in range(spans + 1)],
        loads=[Load(qz=-5, at="top"), *forces],
    )


def sleepers(rail: fs.Section) -> Beam:
    """A wheel on a rail with 1,000 sleepers."""
    springs = {"w": 30e3, "v": 40e3, "twist": 2e8}
    return Beam(
        rail,
        length=999 * 600,
        E=210e3,
        nu=0.3,
        supports=[Support(0, every=600, springs=springs, at=(0, 0))],
        loads=[Load(x=300_300, Fz=-1e5, Fy=2e4, at=(15, 171))],
    )


def tapered() -> Beam:
    """A span that is three times as deep in its middle. Making it analyses its sections."""
    shallow, deep = (f"i:h={h},b=200,tw=10,tf=16" for h in (300, 900))
    return Beam(
        segments=[Segment([shallow, deep], end=4500), Segment([deep, shallow], start=4500)],
        length=9000,
        E=210e3,
        nu=0.3,
        supports=[Support(0, "fork"), Support(9000, "fork")],
        loads=[Load(x=4500, Fz=-20e3, at="top")],
    )


def taper_in_full() -> None:
    beam = tapered()
    beam.buckling()
    assert beam.solve().extremes


def seconds(job: Callable[[], object], runs: int = 5) -> float:
    return min(repeat(job, timer=process_time, number=1, repeat=runs))


def main() -> int:
    section = fs.analyze("i:h=300,b=150,tw=7.1,tf=10.7,r=15")

    def with_stresses(spans: int, runs: int) -> float:
        return seconds(lambda: member(section, spans).solve().extremes, runs)

    with_stresses(3, 1)  # The section's stress fields belong to knowing it.
    times = {spans: with_stresses(spans, 2) for spans in (10, 100, 1000)}
    rail = fs.analyze("60E1")
    rows = [
        ("Three spans with the stress search, s", with_stresses(3, 5), 0.2),
        (
            "Five buckling modes of three spans, s",
            seconds(lambda: member(section, 3).buckling()),
            0.3,
        ),
        ("Time a span, 1,000 spans over 100", times[1000] / times[100] / 10, 1.5),
        (
            "1,000 sleepers with the stress search, s",
            seconds(lambda: sleepers(rail).solve().extremes, 2),
            2,
        ),
        ("A taper's sections and five modes, s", seconds(lambda: tapered().buckling(), 2), 5),
        ("The same with the stress search, s", seconds(taper_in_full, 2), 5),
    ]
    for spans, time in times.items():
        print(f"{f'{spans:,} spans with the stress search, s':<44}{time:8.3f}")
    for name, value, limit in rows:
        print(f"{name:<44}{value:8.3f}  {'within' if value < limit else 'MISSES'} {limit:g}")
    return any(value >= limit for _, value, limit in rows)


if __name__ == "__main__":
    sys.exit(main())
