"""Everything that one run found out about a member."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fesection.beam import Beam, Buckling, Envelope, Response, Vibration
from fesection.beam.analyses import IMPERFECTIONS_IGNORED
from fesection.beam.input.checks import UNLOADED
from fesection.beam.inspection import beam_theory, factors_of, wall_buckling
from fesection.errors import InputError
from fesection.output.text import named_by_case


@dataclass(frozen=True, eq=False)
class Study:
    """The analyses of one member that tables, documents and pictures are made from."""

    beam: Beam
    envelope: Envelope
    buckling: Mapping[str, Buckling]  # for each case, or empty if it was not asked for
    places: Sequence[float]  # the x of `--at`
    vibration: Vibration | None = None

    @classmethod
    def of(
        cls,
        beam: Beam,
        case: str | None,
        places: Sequence[float],
        *,
        position: Any,
        second_order: bool,
        buckling: bool,
        vibration: bool,
        preload: bool,
        modes: int,
    ) -> "Study":
        """The analyses that the command line asks for, of one `case` or of all."""
        names = beam.cases if case is None else [case]
        if preload and len(names) > 1:
            raise InputError(
                f"--preload takes one case: choose from {', '.join(names)} with --case."
            )
        positions = positions_by_case(beam, case, position)
        responses = {
            name: beam.solve(name, second_order=second_order, position=positions[name])
            for name in names
        }
        critical = {
            name: beam.buckling(name, modes=modes, position=positions[name])
            for name in names
            if buckling
        }
        natural = None
        if preload:
            natural = beam.vibration(names[0], modes=modes, preload=True, position=position)
        elif vibration:
            natural = beam.vibration(modes=modes)
        return cls(beam, Envelope(responses), critical, places, natural)

    def __post_init__(self) -> None:
        # A place off the member, or a point outside the section, is refused before any output.
        self.governing.at(self.places)
        self.governing.points  # noqa: B018

    @cached_property
    def by_case(self) -> dict[str, Envelope]:
        """The envelope of each case alone, over the positions of its trains."""
        cases = self.envelope.cases
        if len(cases) == 1:
            return dict.fromkeys(cases, self.envelope)
        return {case: Envelope({case: result}) for case, result in cases.items()}

    @cached_property
    def local(self) -> dict[str, tuple[Any, tuple[str, ...]]]:
        """For each case of `buckling`: that of the walls, if they are slender, and its warnings."""
        return {case: wall_buckling(found) for case, found in self.buckling.items()}

    @property
    def loaded(self) -> bool:
        """False if the member has no load and only its vibration is of interest."""
        return not (self.vibration and UNLOADED in self.beam.warnings)

    @property
    def critical(self) -> Buckling | None:
        """The case with the lowest buckling factor."""
        return min(
            self.buckling.values(), key=lambda b: min(b.factors, default=math.inf), default=None
        )

    @property
    def governing(self) -> Response:
        return self.envelope.governing

    @property
    def warnings(self) -> tuple[str, ...]:
        """All warnings, each once. One that does not hold for every case names its cases."""
        # Nobody expects imperfections to change a critical load, or vibration to need a load.
        idle = [IMPERFECTIONS_IGNORED] * bool(self.buckling) + [UNLOADED] * bool(self.vibration)
        by_case = {}
        for case, response in self.envelope.cases.items():
            notes = response.warnings
            if self.buckling:
                notes += self.buckling[case].warnings + self.local[case][1]
            by_case[case] = [note for note in notes if note not in idle]
        of_vibration = self.vibration.warnings if self.vibration else ()
        return named_by_case(by_case, common=of_vibration)


def positions_by_case(beam: Beam, case: str | None, position: Any) -> dict[str, Any]:
    """What `--position` means for one `case`, or for each of all. Some may have no train."""
    if position is not None and not beam.trains:
        raise InputError("--position stands a train, and the member has none.")
    if case is not None:
        return {case: position}
    with_trains = {train.case for train in beam.trains}
    factors = factors_of(beam)
    return {name: position if with_trains & factors[name].keys() else None for name in beam.cases}


def study_of(result: object) -> Study | None:
    """The study that a member's result is part of; None for anything else."""
    if isinstance(result, Buckling):
        response = beam_theory(result.beam, result.case, result.position)
        return Study(result.beam, Envelope({result.case: response}), {result.case: result}, ())
    if isinstance(result, Vibration):
        response = beam_theory(result.beam, result.case or result.beam.cases[0])
        return Study(result.beam, Envelope({response.case: response}), {}, (), result)
    if isinstance(result, Response):
        result = Envelope({result.case: result})
    if isinstance(result, Envelope):
        return Study(result.governing.beam, result, {}, ())
    return result if isinstance(result, Study) else None
