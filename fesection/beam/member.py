"""The member as users describe it, and the analyses that they can ask for."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields
from typing import Any

from fesection import units
from fesection.beam import dispatch
from fesection.beam.assembly import Assembly, assemble
from fesection.beam.input import bare_numbers, checks
from fesection.beam.input.file import from_table, read_beam_file
from fesection.beam.input.library import SectionLibrary
from fesection.beam.input.parts import (
    PARTS,
    Bedding,
    Hinge,
    Imperfection,
    Load,
    Mass,
    Segment,
    Support,
    Train,
)
from fesection.beam.input.values import Amount, above_zero, mode_count, one_of
from fesection.beam.input.work_units import in_work_units
from fesection.beam.results.envelope import Envelope
from fesection.beam.results.response import Response
from fesection.beam.stability.modes import Buckling
from fesection.beam.vibration import Vibration
from fesection.errors import AnalysisWarning, InputError

THEORIES = ("shear-deformable", "vlasov", "solid")
# Deflections go with the fourth power of the length, and must still fit a float.
_SHORTEST, _LONGEST = 1e-20, 1e20


@dataclass(frozen=True, eq=False)
class Beam:
    """A straight member along x, from 0 to `length`, with its supports and loads.

    Bare numbers are in any consistent units. Any number may instead be text with its unit, such
    as "6 m". The work is then in newtons and the section's unit of length, and the attributes
    hold the converted numbers. The sections are analysed when the member is made.

    Attributes:
        section: anything that `analyze` takes, an analysed section, a dict of constants, or a
            list of two sizes of a shape for a taper.
        length: the member runs from x = 0 to here.
        E: Young's modulus; not needed if the section has materials.
        G: the shear modulus.
        nu: Poisson's ratio, in place of `G`.
        density: mass per volume, in the mass unit that goes with the units of force and length.
            With N and mm that is t/mm³, so steel is 7.85e-9, or "7850 kg/m3".
        expansion: the coefficient of thermal expansion.
        theory: "shear-deformable", "vlasov" or "solid".
        supports: a list of `Support`.
        loads: a list of `Load`.
        segments: a list of `Segment`, which replace `section` over their stretches.
        imperfections: a list of `Imperfection`, for second-order analysis.
        beddings: a list of `Bedding`.
        hinges: a list of `Hinge`.
        masses: a list of `Mass`.
        trains: a list of `Train`.
        combinations: for each name, the factors on its load cases: {"ULS": {"dead": 1.35}}.
        points: named places (y, z) in the section, whose stresses are followed along x. On a
            section given by constants they are (y, z, ω).
        unit: the unit of length. It converts a section that declares another.
        force_unit: the unit of force of the bare numbers, such as "kN". Afterwards it is that of
            the work: "N" if any number carries a unit, and None if it is not known.
        tol: the relative accuracy of the sections' properties.
        warnings: what bears on every result of the member.

    Raises:
        InputError: if a value is missing or wrong, or the member is a mechanism.
        AnalysisError: if a section cannot be analysed.

    Example:
        >>> import fesection as fs
        >>> beam = fs.Beam(
        ...     {"A": "53.8 cm2", "Iy": "8356 cm4"},
        ...     unit="mm",
        ...     length="6 m",
        ...     E="210 GPa",
        ...     supports=[fs.Support(0, "pinned"), fs.Support("6 m", "roller")],
        ...     loads=[fs.Load(qz="-10 kN/m")],
        ... )
        >>> beam.length, beam.force_unit
        (6000.0, 'N')
        >>> print(f"{beam.solve().at(3000).w:.2f}")
        -9.62
    """

    section: Any = None
    _: KW_ONLY
    length: Amount
    E: Amount = None
    G: Amount = None
    nu: float | None = None
    density: Amount = None
    expansion: Amount = None
    theory: str = THEORIES[0]
    supports: Sequence[Support] = ()
    loads: Sequence[Load] = ()
    segments: Sequence[Segment] = ()
    imperfections: Sequence[Imperfection] = ()
    beddings: Sequence[Bedding] = ()
    hinges: Sequence[Hinge] = ()
    masses: Sequence[Mass] = ()
    trains: Sequence[Train] = ()
    combinations: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    points: Mapping[str, Sequence[Amount]] = field(default_factory=dict)
    unit: str | None = None
    force_unit: str | None = None
    tol: float = 1e-4
    warnings: tuple[str, ...] = field(init=False, repr=False)
    _assembly: Assembly = field(init=False, repr=False)

    def __post_init__(self) -> None:
        self._store(
            theory=one_of(str(self.theory).lower(), THEORIES, "theory"),
            unit=None if self.unit is None else units.length_unit(self.unit),
            force_unit=None if self.force_unit is None else units.force_symbol(self.force_unit),
            points=checks.point_table(self.points),
            **{name: checks.part_list(getattr(self, name), name) for name in PARTS},
        )
        library = SectionLibrary(self.unit, self.tol)
        unit, materials = library.survey([self.section, *(s.section for s in self.segments)])
        given = {item.name: getattr(self, item.name) for item in fields(self) if item.init}
        converted = in_work_units(given, unit, self.force_unit, materials)
        self._store(**converted.arguments | {"unit": unit, "force_unit": converted.force_unit})
        if not _SHORTEST <= above_zero(self.length, "length") <= _LONGEST:
            raise InputError(f"length is {self.length:g}, outside 1e-20 to 1e20.")

        assembly = assemble(self, library, converted.with_units)
        variation = assembly.statics.grid.variation
        slight = bare_numbers.slight_force(converted.assumed_force, variation.table["EA"].min())
        self._store(
            _assembly=assembly,
            points=checks.points(self.points, variation),
            warnings=(*converted.warnings, *slight, *assembly.warnings),
        )
        # `analyze` has already issued the section's own warnings.
        _issue(self.warnings, known=getattr(variation.sections[0], "warnings", ()), depth=4)

    def _store(self, **values: Any) -> None:
        for name, value in values.items():
            object.__setattr__(self, name, value)

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        *,
        tol: float = 1e-4,
        allow_geo: bool = False,
        theory: str | None = None,
    ) -> "Beam":
        """The member of a beam file, whose keys are the arguments of `Beam`.

        Args:
            path: a .toml file. Paths within it start from its folder.
            tol: the relative accuracy of the sections' properties.
            allow_geo: run a section that is a gmsh `.geo` program.
            theory: overrides the file's.

        Raises:
            InputError: if the file cannot be read or is wrong. The message names the place.

        Example:
            >>> import fesection as fs
            >>> from pathlib import Path
            >>> _ = Path("tie.toml").write_text('''
            ... section = { A = 500 }
            ... length = 2000
            ... E = 200e3
            ... support = [{ x = 0, type = "fixed" }]
            ... load = [{ x = 2000, Fx = 50e3 }]
            ... ''')
            >>> print(f"{fs.Beam.read('tie.toml').solve().at(2000).u:.3f}")
            1.000
        """
        data = read_beam_file(path) | ({} if theory is None else {"theory": theory})
        return from_table(cls, data, path, tol=tol, allow_geo=allow_geo)

    @property
    def cases(self) -> tuple[str, ...]:
        """What the member is designed for: its combinations, or else its load cases."""
        return tuple(self.combinations or self._assembly.factors)

    def solve(
        self, case: str | None = None, *, second_order: bool = False, position: Amount = None
    ) -> Response | Any:
        """The displacements, resultants and stresses under one load case or combination.

        Args:
            case: its name, which is not needed if it is the only one.
            second_order: find equilibrium with the geometric stiffness and the imperfections.
            position: stands the case's train with its first wheel at this x, whatever its limits;
                a list for several trains. By default all positions are searched, and the trains
                stand where they govern.

        Returns:
            The `Response`, in the member's units. With `theory="solid"` it is the `SolidResponse`
            of `solve_solid`.

        Raises:
            InputError: if there is no such case, or in second order the loads are past critical.
            AnalysisError: if the equations cannot be solved accurately.

        Example:
            >>> import fesection as fs
            >>> tip = fs.Load(x=100, Fz=-3)
            >>> beam = fs.Beam(
            ...     {"Iy": 50}, length=100, E=2e4, supports=[fs.Support(0, "fixed")], loads=[tip]
            ... )
            >>> print(f"{beam.solve().at(100).w:.3f}")
            -1.000
        """
        if second_order:
            self._needs_beam_theory("a second-order analysis")
        if self.theory == "solid":
            from fesection.prism.solid import solve_solid

            return solve_solid(self, case, position=position)
        response = dispatch.response(self, self._case(case), position, second_order=second_order)
        _issue(response._solved.warnings, known=self.warnings)
        return response

    def envelope(self, *, second_order: bool = False) -> Envelope | Any:
        """The responses to all of `cases`, with their bounds and the governing stresses.

        With `theory="solid"` it is a `SolidEnvelope`.

        Args:
            second_order: as for `solve`, whose errors it also raises.

        Example:
            >>> import fesection as fs
            >>> beam = fs.Beam(
            ...     {"Iy": 50},
            ...     length=100,
            ...     E=2e4,
            ...     supports=[fs.Support(0, "fixed")],
            ...     loads=[fs.Load(x=100, Fz=-3, case="live")],
            ...     combinations={"service": {"live": 1}, "ultimate": {"live": 1.5}},
            ... )
            >>> print(f"{beam.envelope().max.My[0]:.1f}")
            450.0
        """
        responses: Any = {case: self.solve(case, second_order=second_order) for case in self.cases}
        if self.theory == "solid":
            from fesection.prism.solid import SolidEnvelope

            return SolidEnvelope(responses)
        return Envelope(responses)

    def buckling(
        self, case: str | None = None, *, modes: int = 5, position: Amount = None
    ) -> Buckling:
        """The lowest factors on all the loads of a case at which the member buckles.

        Args:
            case: as for `solve`.
            modes: how many, from 1 to 50.
            position: as for `solve`. By default the trains stand where the lowest factor is least.

        Returns:
            The `Buckling`, with the factors and their modes.

        Raises:
            InputError: if there is no such case, or the section lacks A, Iy, Iz or J.

        Example:
            >>> import fesection as fs
            >>> strut = fs.Beam(
            ...     {"A": 10, "Iy": 4, "Iz": 1, "J": 2, "Iw": 0},
            ...     length=100,
            ...     E=1e4,
            ...     nu=0.3,
            ...     supports=[fs.Support(0, "pinned"), fs.Support(100, "roller")],
            ...     loads=[fs.Load(x=100, Fx=-1)],
            ... )
            >>> print(f"{strut.buckling(modes=1).factors[0]:.3f}")
            9.870
        """
        self._needs_beam_theory("buckling")
        case, count = self._case(case), mode_count(modes, "modes")
        found = dispatch.buckling(self, case, position, count)
        _issue(found.warnings, known=self.warnings)
        return found

    def vibration(
        self,
        case: str | None = None,
        *,
        modes: int = 5,
        preload: bool = False,
        position: Amount = None,
    ) -> Vibration:
        """The lowest natural frequencies, and their modes.

        Args:
            case: with `preload`, as for `solve`.
            modes: how many, from 1 to 50.
            preload: whether the loads of the case stiffen or soften the member.
            position: with `preload`, as for `buckling`. A train adds its forces, but no mass.

        Returns:
            The `Vibration`. Its frequencies are in hertz, if the unit of time is the second.

        Raises:
            InputError: if density or one of A, Iy, Iz and J is missing, if a case is named without
                `preload`, or if the preload would buckle the member.

        Example:
            >>> import fesection as fs
            >>> beam = fs.Beam(
            ...     "rectangle:b=20,h=40",
            ...     length=2000,
            ...     E=210e3,
            ...     nu=0.3,
            ...     density=7.85e-9,
            ...     supports=[fs.Support(0, "pinned"), fs.Support(2000, "roller")],
            ...     loads=[fs.Load(x=2000, Fx=-1e4)],
            ... )
            >>> for preload in (False, True):
            ...     print(f"{beam.vibration(preload=preload).frequencies[0]:.1f} Hz")
            11.7 Hz
            6.2 Hz
        """
        self._needs_beam_theory("vibration")
        if case is not None and not preload:
            raise InputError(f"Case {case!r} bears on vibration only as a preload: ask for that.")
        case, count = self._case(case) if preload else None, mode_count(modes, "modes")
        found = dispatch.vibration(self, case, position, count)
        _issue(found.warnings, known=self.warnings)
        return found

    def local_buckling(self, case: str | None = None, *, position: Amount = None) -> Any:
        """The lowest local or distortional buckling of the walls of the most stressed sections.

        Args:
            case: as for `solve`.
            position: as for `buckling`.

        Returns:
            A `LocalBuckling`, with `factor`, `x`, `half_wave` and `kind`; or None if the walls
            are stocky, or the section is given by constants.

        Raises:
            InputError: as for `buckling`.

        Example:
            >>> import fesection as fs
            >>> strut = fs.Beam(
            ...     "rectangle:b=20,h=40",
            ...     length=1000,
            ...     E=210e3,
            ...     nu=0.3,
            ...     supports=[fs.Support(0, "fixed")],
            ...     loads=[fs.Load(x=1000, Fx=-1e3)],
            ... )
            >>> print(strut.local_buckling())
            None
        """
        self._needs_beam_theory("buckling")
        found, notes = self._walls(dispatch.buckling(self, self._case(case), position, 1))
        _issue(notes, known=self.warnings)
        return found

    def _walls(self, buckling: Buckling) -> tuple[Any, tuple[str, ...]]:
        """The walls' buckling beside the member's, and its warnings."""
        from fesection.prism.local.members import local_buckling

        key = "walls", buckling.case, buckling.position
        if key not in self._assembly.cache:
            # The walls may be worst off at another position than the member is.
            position = None if dispatch.was_searched(self, buckling) else buckling.position
            response = dispatch.response(self, buckling.case, position, second_order=False)
            nu = self.E / (2 * self.G) - 1 if self.nu is None and self.E and self.G else self.nu
            factor = buckling.modes[0].factor if buckling.modes else None
            self._assembly.cache[key] = local_buckling(response, self.E, nu, factor)
        return self._assembly.cache[key]

    def _needs_beam_theory(self, analysis: str) -> None:
        if self.theory == "solid":
            raise InputError(
                f"The solid member does not take {analysis}. Use --theory shear-deformable."
            )

    def _case(self, case: str | None) -> str:
        if case is None and len(self.cases) > 1:
            raise InputError(f"Name one of the cases {', '.join(self.cases)}, or use envelope().")
        return one_of(self.cases[0] if case is None else case, list(self._assembly.factors), "case")


def _issue(notes: Sequence[str], known: Sequence[str], depth: int = 3) -> None:
    """Raise as Python warnings the notes that are new, from the caller `depth` frames up."""
    for note in notes:
        if note not in known:
            warnings.warn(note, AnalysisWarning, stacklevel=depth)
