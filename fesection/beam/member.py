"""The member as users describe it, and the analyses that they can ask for."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.beam.input import checks
from fesection.beam.input.file import from_table
from fesection.beam.input.parts import (
    Imperfection,
    Load,
    Segment,
    Support,
    above_zero,
    bounded,
    mode_count,
    one_of,
)
from fesection.beam.results.envelope import Envelope
from fesection.beam.results.response import Response
from fesection.beam.sections import segments
from fesection.beam.sections.stiffness import Moduli
from fesection.beam.solve.grid import Grid, distinct
from fesection.beam.solve.statics import Statics
from fesection.beam.stability.buckling import Buckling, buckle
from fesection.beam.stability.geometric import Prestress
from fesection.beam.stability.second_order import solve_second_order
from fesection.errors import AnalysisWarning, InputError
from fesection.readers import load
from fesection.readers.toml import read_toml
from fesection.units import length_unit

if TYPE_CHECKING:
    from fesection.section import Section

THEORIES = ("shear-deformable", "vlasov")
IMPERFECTIONS_IGNORED = "Imperfections act only in a second-order analysis."


@dataclass(frozen=True, eq=False)
class Beam:
    """A straight member along x, from 0 to `length`, in any consistent units.

    `section` is anything that `analyze` takes, an analysed section, a dict of constants, or a list
    of two sizes of a shape for a taper; `segments` replace it over their stretches. `combinations`
    maps each name to the factors of its load cases. `points` names places (y, z) in the section
    whose stresses are followed along x; on a section given by constants they are (y, z, ω).
    `expansion` is the coefficient of thermal expansion, and `tol` the sections' accuracy.
    """

    section: Any = None
    _: KW_ONLY
    length: float
    E: float | None = None
    G: float | None = None
    nu: float | None = None
    density: float | None = None
    expansion: float | None = None
    theory: str = THEORIES[0]
    supports: Sequence[Support] = ()
    loads: Sequence[Load] = ()
    segments: Sequence[Segment] = ()
    imperfections: Sequence[Imperfection] = ()
    combinations: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    points: Mapping[str, Sequence[float]] = field(default_factory=dict)
    unit: str | None = None
    tol: float = 1e-4
    warnings: tuple[str, ...] = field(init=False, repr=False)
    _factors: Mapping[str, Mapping[str, float]] = field(init=False, repr=False)
    _structure: Statics = field(init=False, repr=False)

    def __post_init__(self) -> None:
        def store(name: str, value: Any) -> None:
            object.__setattr__(self, name, value)

        store("length", above_zero(self.length, "length"))
        if not 1e-20 <= self.length <= 1e20:
            raise InputError(f"length is {self.length:g}, outside 1e-20 to 1e20.")
        store("theory", one_of(str(self.theory).lower(), THEORIES, "theory"))
        store("unit", None if self.unit is None else length_unit(self.unit))
        for name, kind in checks.PARTS.items():
            store(name, checks.on_member(getattr(self, name), kind, self.length))
        factors, notes = checks.load_cases(self.loads, self.supports, self.combinations)
        store("_factors", factors)
        store("_structure", self._prepare(notes))
        store("points", checks.points(self.points, self._structure.model.profile))
        section = self._structure.model.profile.sections[0]
        store("unit", self.unit or getattr(section, "unit", None))
        store("warnings", tuple(dict.fromkeys(notes)))
        _issue(self.warnings, known=getattr(section, "warnings", ()), depth=4)

    def _prepare(self, notes: list[str]) -> Statics:
        analysed: dict[str | int, Section] = {}

        def analyze(source: Any) -> "Section":
            key = source if isinstance(source, str) else id(source)
            if key not in analysed:
                analysed[key] = self._analyze(source)
            return analysed[key]

        profile, on_sections = segments.build(
            segments.covering(self.section, self.segments, self.length),
            Moduli.checked(self.E, self.G, self.nu, self.density),
            analyze,
            vlasov=self.theory == "vlasov",
            tol=self.tol,
        )
        rigid = [
            name for name, (key, _) in segments.RIGID.items() if np.isinf(profile.table[key][0])
        ]
        checks.sufficient(profile, rigid, self.loads, self.supports, self.expansion)
        profile, still = segments.stand_in(profile, rigid, self.supports)
        parts = [*self.supports, *self.loads, *self.imperfections]
        places = [getattr(part, name, None) for part in parts for name in ("x", "start", "end")]
        nodes = distinct([*profile.edges, *(x for x in places if x is not None)], self.length)
        model = Grid(profile, nodes, distinct([s.x for s in self.supports], self.length))
        expansion = 0.0 if self.expansion is None else bounded(self.expansion, "expansion")
        structure = Statics(model, self.supports, self.loads, expansion, rigid, still)
        notes += [*on_sections, *structure.restraints.warnings]
        notes += [
            f"{name} is not given, so the member is rigid against the loads that need it."
            for name in structure.loaded_rigid
        ]
        return structure

    def _analyze(self, source: Any) -> "Section":
        from fesection.section import Section, analyze

        if not isinstance(source, Section):
            return analyze(load(source, unit=self.unit), tol=self.tol)
        if self.unit and source.unit not in (None, self.unit):
            raise InputError(f"The section was analysed in {source.unit}, not in {self.unit}.")
        return source

    @classmethod
    def read(
        cls, path: str | os.PathLike[str], *, tol: float = 1e-4, allow_geo: bool = False
    ) -> "Beam":
        """The member of a beam file. A gmsh `.geo` section runs only with `allow_geo`."""
        return from_table(cls, read_toml(path), path, tol=tol, allow_geo=allow_geo)

    @property
    def cases(self) -> tuple[str, ...]:
        """What the member is designed for: its combinations, or else its load cases."""
        return tuple(self.combinations or self._factors)

    def solve(self, case: str | None = None, *, second_order: bool = False) -> Response:
        """The response to a load case or combination, which needs no name if it is the only one."""
        case, prestress, notes = self._first_order(case, stability=second_order)
        solution = prestress.solution
        if second_order:
            restraints = self._structure.restraints
            count = max((part.mode or 1 for part in self.imperfections), default=1)
            buckling = buckle(case, prestress, restraints, count)
            solution = solve_second_order(prestress, restraints, self.imperfections, buckling)
            notes += buckling.warnings + solution.warnings
        elif self.imperfections:
            notes += (IMPERFECTIONS_IGNORED,)
        _issue(notes, known=self.warnings)
        return Response(
            case=case,
            second_order=second_order,
            critical_factor=buckling.modes[0].factor if second_order and buckling.modes else None,
            _warnings=notes,
            _beam=self,
            _structure=self._structure,
            _solution=solution,
            _points=self.points,
            _E=self.E,
        )

    def envelope(self, *, second_order: bool = False) -> Envelope:
        """The responses to all of `cases`, with their bounds and the governing stresses."""
        return Envelope({case: self.solve(case, second_order=second_order) for case in self.cases})

    def buckling(self, case: str | None = None, *, modes: int = 5) -> Buckling:
        """The lowest factors on all the loads of a case at which the member buckles."""
        case, prestress, notes = self._first_order(case, stability=True)
        found = buckle(case, prestress, self._structure.restraints, mode_count(modes, "modes"))
        _issue(notes + found.warnings, known=self.warnings)
        return Buckling(case, found.modes, found.converged, notes + found.warnings, self)

    def _first_order(
        self, case: str | None, *, stability: bool
    ) -> tuple[str, Prestress, tuple[str, ...]]:
        if case is None and len(self.cases) > 1:
            raise InputError(f"Name one of the cases {', '.join(self.cases)}, or use envelope().")
        case = one_of(self.cases[0] if case is None else case, list(self._factors), "case")
        prestress = self._structure.first_order(self._factors[case])
        loading = prestress.loading
        notes = (*self.warnings, *loading.points.warnings, *loading.ends.warnings)
        if stability:
            notes += checks.stability(self._structure.rigid, prestress)
        return case, prestress, notes


def _issue(notes: Sequence[str], known: Sequence[str], depth: int = 3) -> None:
    for note in notes:
        if note not in known:
            warnings.warn(note, AnalysisWarning, stacklevel=depth)
