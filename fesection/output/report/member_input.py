"""What a member was given, as tables."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from fesection import units
from fesection.beam import Beam, Bedding, Hinge, Load, Support, Train
from fesection.beam.input.parts.form import AMPLITUDES
from fesection.beam.input.parts.loads import POINT_FORCES
from fesection.beam.input.record import DEFAULT_CASE, stretch_of
from fesection.beam.input.unknowns import (
    BEDDING_KINDS,
    FORCES,
    LINE_LOADS,
    MOTION_KINDS,
    SPRING_KINDS,
    UNKNOWNS,
)
from fesection.beam.input.work_units import CONSTANT_KINDS
from fesection.beam.inspection import factors_of, keys_with_units_of
from fesection.output.beam.quantities import MemberPrinter
from fesection.output.print_units import Printed
from fesection.output.text import Table, length_power

_AS_GIVEN = Printed(1.0, "")


def input_tables(beam: Beam) -> Iterator[Table]:
    words = InputWords(beam)
    makers = (_material, _supports, _beddings, _hinges, _loads, _trains, _masses, _combinations)
    for make in (*makers, _imperfections, _moves, _points):
        if (table := make(words)).rows:
            yield table


def constants_table(beam: Beam, constants: Mapping[str, float], title: str) -> Table:
    words, rows = InputWords(beam), []
    for name, value in constants.items():
        power = CONSTANT_KINDS[name].powers.length if name in CONSTANT_KINDS else 0
        rows.append([name, words.amount(value, words.units.length(power) if power else _AS_GIVEN)])
    return Table(title, (), "lr", rows)


@dataclass(frozen=True, eq=False)
class InputWords(MemberPrinter):
    """Writes a member's input in full, and with its units if they are known."""

    @property
    def names_cases(self) -> bool:
        return list(factors_of(self.beam)) != [DEFAULT_CASE]

    def amount(self, value: Any, unit: Printed) -> str:
        """A number or a tuple of them."""
        return self.labelled(_figures(value, unit.factor), unit)

    def labelled(self, figures: str, unit: Printed) -> str:
        return (
            f"{figures} {unit.label}".strip()
            if self.beam.unit and self.beam.force_unit
            else figures
        )

    def lengths(self, value: Any) -> str:
        """A length, a point or the name of a place, without a unit; nothing for None."""
        if value is None or isinstance(value, str):
            return value or ""
        return _figures(value, self.units.length().factor)

    def stretch(self, part: Any) -> str:
        return _range(map(self.lengths, stretch_of(part, self.beam.length)))

    def place(self, part: Any) -> str:
        """Where a part acts in the section, with its patch or seat."""
        for key in ("patch", "seat"):
            if sides := getattr(part, key, None):
                return f"{self.lengths(part.at)}, {key} {' × '.join(map(self.lengths, sides))}"
        return self.lengths(part.at)

    def values(self, part: Any, names: Iterable[str]) -> str:
        """Such as "Fy = 12 kN, Fz = -120 kN", for those of the `names` that the part gives."""
        given = {k: v for k in names if (v := getattr(part, k)) is not None}
        return ", ".join(f"{k} = {self.amount(v, self.unit(k))}" for k, v in given.items())

    def load_values(self, load: Load) -> str:
        found = [self.values(load, FORCES)]
        for name in LINE_LOADS:
            if (ends := getattr(load, name)) is not None:
                unit = self.unit(name)
                figures = _range(_figures(end, unit.factor) for end in ends)
                found.append(f"{name} = {self.labelled(figures, unit)}")
        if load.gravity is not None:
            length = self.units.length()
            unit = Printed(length.factor, f"{length.label}/s²")
            found.append(f"gravity = {self.amount(load.gravity, unit)}")
        if load.temperature is not None:
            kelvins = " K" * ("temperature" in keys_with_units_of(self.beam))
            found.append(f"temperature = {_figures(load.temperature)}{kelvins}")
        return ", ".join(filter(None, found))

    def by_unknown(
        self, values: Mapping[str, float], kinds: Mapping[str, units.QuantityKind]
    ) -> str:
        """Springs or displacements."""
        return ", ".join(
            f"{name} = {self.amount(value, self._unit_of(name, kinds[name]))}"
            for name, value in values.items()
        )

    def _unit_of(self, name: str, kind: units.QuantityKind) -> Printed:
        if not kind.powers.force:
            return self.unit(name)
        # Stiffnesses are written in the printed force and length themselves, as kN/mm.
        force, length, power = self.units.load(), self.units.length(), kind.powers.length
        label = force.label + ("/" if power < 0 else "·" * (power > 0))
        label += length_power(length.label, abs(power)) + "/rad" * bool(kind.powers.angle)
        return Printed(force.factor * length.factor**power, label)

    def mass_unit(self, key: str, unit: Printed) -> Printed:
        """A bare mass may be in kg or in t, whatever the force is in, so it is shown as given."""
        return unit if key in keys_with_units_of(self.beam) else _AS_GIVEN


def _figures(value: Any, factor: float = 1.0) -> str:
    if isinstance(value, tuple | list):
        return f"({', '.join(_figures(item, factor) for item in value)})"
    return f"{value * factor + 0.0:.{10 if factor == 1 else 7}g}"


def _range(ends: Iterable[str]) -> str:
    """Such as "0 to 6000", or one value if both are the same."""
    return " to ".join(dict.fromkeys(ends))


def _joined(*clauses: Any) -> str:
    return "; ".join(clause for clause in clauses if clause)


def _holds(names: Iterable[str], verb: str = "holds") -> str:
    listed = ", ".join(sorted(names, key=UNKNOWNS.index))
    return listed and f"{verb} {listed}"


def _material(words: InputWords) -> Table:
    beam, per_kelvin = words.beam, Printed(1.0, "/K")
    shown = {
        "E": words.units.stress(),
        "G": words.units.stress(),
        "nu": _AS_GIVEN,
        "density": words.mass_unit("density", words.units.density()),
        "expansion": per_kelvin if "expansion" in keys_with_units_of(beam) else _AS_GIVEN,
    }
    given = {key: value for key in shown if (value := getattr(beam, key)) is not None}
    return Table("Material", (), "lr", [[k, words.amount(v, shown[k])] for k, v in given.items()])


def _supports(words: InputWords) -> Table:
    def described(s: Support) -> str:
        case = f" in {s.case}" * words.names_cases
        end = words.beam.length if s.end is None else s.end
        return _joined(
            s.every and f"every {words.lengths(s.every)} up to {words.lengths(end)}",
            s.type,
            _holds(s.held),
            s.springs and f"springs {words.by_unknown(s.springs, SPRING_KINDS)}",
            s.displacements
            and f"displaced by {words.by_unknown(s.displacements, MOTION_KINDS)}{case}",
        )

    rows = [
        [str(n), words.lengths(s.x), described(s), words.place(s)]
        for n, s in enumerate(words.beam.supports, 1)
    ]
    return Table("Supports", ["", "x", "", "at"], "rrll", rows)


def _beddings(words: InputWords) -> Table:
    def described(b: Bedding) -> str:
        springs = b.springs and f"springs {words.by_unknown(b.springs, BEDDING_KINDS)}"
        return _joined(_holds(b.hold), springs, b.width and f"a pad {words.lengths(b.width)} wide")

    rows = [
        [str(n), words.stretch(b), described(b), words.place(b)]
        for n, b in enumerate(words.beam.beddings, 1)
    ]
    return Table("Bedding", ["", "x", "", "at"], "rrll", rows)


def _hinges(words: InputWords) -> Table:
    def described(h: Hinge) -> str:
        springs = h.springs and f"springs {words.by_unknown(h.springs, SPRING_KINDS)}"
        return _joined(_holds(h.release, "releases"), springs)

    rows = [[words.lengths(h.x), described(h)] for h in words.beam.hinges]
    return Table("Hinges", ["x", ""], "rl", rows)


def _loads(words: InputWords) -> Table:
    loads, named = words.beam.loads, words.names_cases
    rows = [
        [str(n), load.case * named, words.stretch(load), words.load_values(load), words.place(load)]
        for n, load in enumerate(loads, 1)
    ]
    note = "By default, forces along x act at the centroid and the others at the shear centre."
    if any(load.gravity for load in loads):
        note += " Self-weight acts at the centre of mass."
    return Table("Loads", ["", "case" * named, "x", "", "at"], "rlrll", rows, [note])


def _trains(words: InputWords) -> Table:
    def travel(train: Train) -> str:
        if train.position is not None:
            return f"stands at {words.lengths(train.position)}"
        start = "runs on" if train.start is None else f"from {words.lengths(train.start)}"
        end = "runs off" if train.end is None else f"to {words.lengths(train.end)}"
        return f"{start}, {end}"

    rows = []
    for n, train in enumerate(words.beam.trains, 1):
        gap = train.gap is not None and f"at least {words.lengths(train.gap)} beyond train {n - 1}"
        case = words.names_cases and f"case {train.case}"
        rows.append([f"Train {n}: {_joined(case, travel(train), gap)}"])
        rows += [
            [words.lengths(wheel.x), words.values(wheel, POINT_FORCES), words.place(wheel)]
            for wheel in train.wheels
        ]
    note = "A train's position is the x of its first wheel."
    return Table("Trains", ["wheel", "", "at"], "rll", rows, [note])


def _masses(words: InputWords) -> Table:
    if not words.beam.masses:
        return Table("Masses", (), "", [])
    kilograms = _AS_GIVEN
    if "mass" in keys_with_units_of(words.beam):
        assert words.beam.unit
        kilograms = Printed(1 / units.length_factor(words.beam.unit, "m"), "kg")
    rows = [
        [
            words.lengths(part.x),
            words.amount(part.mass, kilograms),
            words.place(part),
            _figures(part.inertia) * any(part.inertia),
        ]
        for part in words.beam.masses
    ]
    inertia = "inertia (F·s²·L)" * any(row[-1] for row in rows)
    return Table("Masses", ["x", "mass", "at", inertia], "rrll", rows)


def _combinations(words: InputWords) -> Table:
    rows = [
        [name, " + ".join(f"{_figures(factor)} × {case}" for case, factor in terms.items())]
        for name, terms in words.beam.combinations.items()
    ]
    return Table("Combinations", (), "ll", rows)


def _imperfections(words: InputWords) -> Table:
    rows = [
        [
            words.stretch(part),
            (f"buckling mode {part.mode}" if part.mode else "half a sine wave")
            + ", with the worse sign" * part.worst,
            words.values(part, [name for name in AMPLITUDES if getattr(part, name)]),
        ]
        for part in words.beam.imperfections
    ]
    note = "They act only in a second-order analysis."
    return Table("Imperfections", ["x", "shape", "amplitude"], "rll", rows, [note])


def _moves(words: InputWords) -> Table:
    moved = [s for s in words.beam.segments if s.move != ((0, 0), (0, 0))]
    rows = [[words.stretch(s), _range(map(words.lengths, s.move))] for s in moved]
    return Table("Moved sections", ["x", "by (y, z)"], "rl", rows)


def _points(words: InputWords) -> Table:
    def place(point: Any) -> str:
        omega = f", ω = {words.amount(point[2], words.units.length(2))}" if point[2:] else ""
        return words.lengths(point[:2]) + omega

    rows = [[name, place(point)] for name, point in words.beam.points.items()]
    return Table("Named points", (), "ll", rows)
