"""The extremes as users get them: marked where they are unbounded, and beside beam theory's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fesection.beam import Response
from fesection.prism.solid.control import SolidSolution
from fesection.prism.solid.results.comparison import beam_values
from fesection.prism.solid.results.fields import DISPLACEMENTS, FIELDS, BodyFields
from fesection.prism.solid.results.records import SolidExtremes, SolidPeak, SolidRange
from fesection.prism.solid.results.search import ANYWHERE, AWAY, GREATEST, LEAST, search

INWARDS = 1e-3
"""Among loose parts, a peak's place moves this share of the way to the middle of its triangle.

σ jumps across a contact, and the place must name the side for probes and for beam theory.
"""


def extremes_of_body(
    solution: SolidSolution, fields: BodyFields, beam_theory: Response
) -> SolidExtremes:
    found = search(fields, solution.zones)
    noticeable = solution.accuracy.tol * solution.accuracy.largest_stress

    def peak(field: int, bound: int, where: int) -> SolidPeak:
        target, space = (field, bound, where), fields.section.space
        point, triangle = found.point[target].copy(), found.triangle[target]
        if solution.problem.prism.part_count > 1:
            centre = space.nodes[space.elements[triangle]].mean(axis=0)
            point[1:] += INWARDS * (centre - point[1:])
        x, y, z = point.tolist()
        material, side = fields.material_names(triangle), "left" if found.left[target] else "right"
        compared = beam_values(beam_theory, x, side, np.array([[y, z]]), material)
        return SolidPeak(
            float(found.value[target]), x, y, z, beam_theory=float(compared[field, 0]),
            singular=False, cause=None, away=None, case=beam_theory.case, material=material,
        )  # fmt: skip

    def marked(field: int, bound: int) -> SolidPeak:
        zone = found.zone[field, bound, ANYWHERE]
        if zone < 0 or FIELDS[field] in DISPLACEMENTS:
            return peak(field, bound, ANYWHERE)
        away = peak(field, bound, AWAY)
        # A place that raises the stress by less than the error is no singularity worth marking.
        if abs(found.value[field, bound, ANYWHERE] - away.value) <= noticeable:
            return away
        cause = solution.zones[zone].cause
        return replace(peak(field, bound, ANYWHERE), singular=True, cause=cause, away=away)

    ranges = {n: SolidRange(marked(i, LEAST), marked(i, GREATEST)) for i, n in enumerate(FIELDS)}
    return SolidExtremes(**ranges)


def extremes_of_cases(cases: Sequence[SolidExtremes]) -> SolidExtremes:
    """The extremes of several cases. The value away from a singular peak may be another case's."""

    def furthest(peaks: list[SolidPeak], sign: int) -> SolidPeak:
        peak = max(peaks, key=lambda p: sign * p.value)
        away = max((p.away or p for p in peaks), key=lambda p: sign * p.value)
        return replace(peak, away=away) if peak.singular else peak

    def both(name: str) -> SolidRange:
        each = [getattr(case, name) for case in cases]
        return SolidRange(furthest([r.min for r in each], -1), furthest([r.max for r in each], 1))

    return SolidExtremes(**{name: both(name) for name in FIELDS})
