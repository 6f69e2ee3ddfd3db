"""The extremes as users get them: marked where they are unbounded, and beside beam theory's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fesection.beam import Response
from fesection.prism.solid.control import SolidSolution
from fesection.prism.solid.results.comparison import beam_values
from fesection.prism.solid.results.fields import DISPLACEMENTS, FIELDS, BodyFields
from fesection.prism.solid.results.records import SolidExtremes, SolidPeak, SolidRange
from fesection.prism.solid.results.search import search

ANYWHERE, AWAY = 0, 1

INWARDS = 1e-3
"""Among loose parts, a peak's place moves this share of the way to the middle of its triangle.

σ jumps across a contact, and the place must name the side for probes and for beam theory.
"""


def extremes_of_body(
    solution: SolidSolution, fields: BodyFields, beam_theory: Response
) -> SolidExtremes:
    found = search(fields, solution.zones)
    noticeable = solution.accuracy.tol * solution.accuracy.largest_stress

    def peak(*target: int) -> SolidPeak:
        point, space = found.point[target].copy(), fields.section.space
        if solution.problem.prism.part_count > 1:
            centre = space.nodes[space.elements[found.triangle[target]]].mean(axis=0)
            point[1:] += INWARDS * (centre - point[1:])
        x, y, z = point.tolist()
        material, side = fields.material_names(found.triangle[target]), found.left[target]
        compared = beam_values(
            beam_theory, x, "left" if side else "right", np.array([[y, z]]), material
        )
        value, beam = float(found.value[target]), float(compared[target[0], 0])
        return SolidPeak(value, x, y, z, beam, False, None, None, beam_theory.case, material)

    def bound(field: int, sign: int) -> SolidPeak:
        zone = found.zone[field, sign, ANYWHERE]
        if zone < 0 or FIELDS[field] in DISPLACEMENTS:
            return peak(field, sign, ANYWHERE)
        away = peak(field, sign, AWAY)
        # A place that raises the stress by less than the error is no singularity worth marking.
        if abs(found.value[field, sign, ANYWHERE] - away.value) <= noticeable:
            return away
        cause = solution.zones[zone].cause
        return replace(peak(field, sign, ANYWHERE), singular=True, cause=cause, away=away)

    return SolidExtremes(*(SolidRange(bound(i, 0), bound(i, 1)) for i in range(len(FIELDS))))


def extremes_of_cases(cases: Sequence[SolidExtremes]) -> SolidExtremes:
    """The extremes of several cases. The value away from a singular peak may be another case's."""

    def furthest(peaks: list[SolidPeak], sign: int) -> SolidPeak:
        peak = max(peaks, key=lambda p: sign * p.value)
        away = max((p.away or p for p in peaks), key=lambda p: sign * p.value)
        return replace(peak, away=away) if peak.singular else peak

    ranges = ([getattr(case, name) for case in cases] for name in FIELDS)
    return SolidExtremes(
        *(
            SolidRange(furthest([r.min for r in each], -1), furthest([r.max for r in each], 1))
            for each in ranges
        )
    )
