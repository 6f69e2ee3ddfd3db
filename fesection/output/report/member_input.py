"""What a member was given, as tables."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from fesection.beam import Beam, Load, Support
from fesection.beam.input.parts import DEFAULT_CASE, FORCES, LINE_LOADS, UNKNOWNS
from fesection.output.text import Table

_MATERIAL = ("E", "G", "nu", "density", "expansion")


def input_tables(beam: Beam) -> Iterator[Table]:
    if given := {k: v for k in _MATERIAL if (v := getattr(beam, k)) is not None}:
        yield Table("Material", (), "lr", [[k, _shown(v)] for k, v in given.items()])
    named = list(beam._factors) != [DEFAULT_CASE]
    rows = [
        [str(n), _shown(s.x), _support(s, named), _at(s)] for n, s in enumerate(beam.supports, 1)
    ]
    yield Table("Supports", ["", "x", "", "at"], "rrll", rows)
    rows = [
        [str(n), load.case * named, _stretch(beam, load), load_values(load), _at(load)]
        for n, load in enumerate(beam.loads, 1)
    ]
    note = "By default, forces along x act at the centroid and the others at the shear centre."
    note += " Self-weight acts at the centre of mass." * any(load.gravity for load in beam.loads)
    yield Table("Loads", ["", "case" * named, "x", "", "at"], "rlrll", rows, [note])
    if beam.combinations:
        rows = [
            [name, " + ".join(f"{_shown(factor)} × {case}" for case, factor in terms.items())]
            for name, terms in beam.combinations.items()
        ]
        yield Table("Combinations", (), "ll", rows)
    if beam.imperfections:
        rows = [
            [
                _stretch(beam, part),
                f"buckling mode {part.mode}" if part.mode else "half a sine wave",
                _pairs({k: v for k in ("v", "w", "twist") if (v := asdict(part)[k])}),
            ]
            for part in beam.imperfections
        ]
        note = "They act only in a second-order analysis."
        yield Table("Imperfections", ["x", "shape", "amplitude"], "rll", rows, [note])
    if moved := [s for s in beam.segments if s.move != ((0, 0), (0, 0))]:
        rows = [[_stretch(beam, s), " to ".join(dict.fromkeys(map(_shown, s.move)))] for s in moved]
        yield Table("Moved sections", ["x", "by (y, z)"], "rl", rows)
    if beam.points:
        yield Table("Named points", (), "ll", [[k, _shown(v)] for k, v in beam.points.items()])


def load_values(load: Load) -> str:
    values = {
        k: v for k in (*FORCES, "gravity", "temperature") if (v := getattr(load, k)) is not None
    }
    for name in LINE_LOADS:
        if (ends := getattr(load, name)) is not None:
            values[name] = " to ".join(dict.fromkeys(map(_shown, ends)))
    return _pairs(values)


def extent(beam: Beam, part: Any) -> tuple[float, float]:
    if getattr(part, "x", None) is not None:
        return part.x, part.x
    return part.start or 0.0, beam.length if part.end is None else part.end


def _stretch(beam: Beam, part: Any) -> str:
    return " to ".join(dict.fromkeys(map(_shown, extent(beam, part))))


def _support(support: Support, named: bool) -> str:
    held = ", ".join(name for name in UNKNOWNS if name in support.held)
    of = f" in {support.case}" * named
    parts = [
        support.type,
        held and f"holds {held}",
        support.springs and f"springs {_pairs(support.springs)}",
        support.displacements and f"displaced by {_pairs(support.displacements)}{of}",
    ]
    return "; ".join(str(part) for part in parts if part)


def _at(part: Load | Support) -> str:
    return "" if part.at is None else _shown(part.at)


def _pairs(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {_shown(value)}" for name, value in values.items())


def _shown(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, tuple | list):
        return f"({', '.join(map(_shown, value))})"
    return f"{value + 0.0:.10g}"
