"""Everything that one run found out about a member."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from fesection.beam import Beam, Buckling, Envelope, Response
from fesection.beam.analyses import IMPERFECTIONS_IGNORED


@dataclass(frozen=True, eq=False)
class Study:
    """`buckling` has an entry for each case, or none. `places` are the x of special interest."""

    beam: Beam
    envelope: Envelope
    buckling: Mapping[str, Buckling]
    places: Sequence[float]

    def __post_init__(self) -> None:
        # A place off the member, or a point outside the section, is refused before any output.
        self.governing.at(self.places)
        self.governing.points  # noqa: B018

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
        cases_of: dict[str, list[str]] = {}
        for case, response in self.envelope.cases.items():
            more = self.buckling[case].warnings if self.buckling else ()
            for note in dict.fromkeys(response.warnings + more):
                cases_of.setdefault(note, []).append(case)
        if self.buckling:  # Nobody expects imperfections to change a critical load.
            cases_of.pop(IMPERFECTIONS_IGNORED, None)
        return tuple(
            note if len(cases) == len(self.envelope.cases) else f"{', '.join(cases)}: {note}"
            for note, cases in cases_of.items()
        )


def study_of(result: object) -> Study | None:
    """The study that a member's result is part of; None for anything else."""
    if isinstance(result, Buckling):
        envelope = Envelope({result.case: result.beam.solve(result.case)})
        return Study(result.beam, envelope, {result.case: result}, ())
    if isinstance(result, Response):
        result = Envelope({result.case: result})
    if isinstance(result, Envelope):
        return Study(result.governing.beam, result, {}, ())
    return result if isinstance(result, Study) else None
