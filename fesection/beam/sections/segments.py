"""From a member's sections, as the user gave them, to its profile."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.beam.input.parts import RY, RZ, TWIST, UNKNOWNS, Segment, Support, U, V, W, is_list
from fesection.beam.sections import stiffness as constants
from fesection.beam.sections import taper
from fesection.beam.sections.slices import Slices, shear_factor
from fesection.beam.sections.stiffness import Moduli
from fesection.beam.sections.variation import Variation
from fesection.beam.solve.grid import distinct, nearest
from fesection.errors import InputError

if TYPE_CHECKING:
    from fesection.section import Section

# For each constant that may be left out: its stiffness, and the unknowns that are rigid without it.
RIGID = {"A": ("EA", (U,)), "Iz": ("EIz", (V, RZ)), "Iy": ("EIy", (W, RY)), "J": ("GJ", (TWIST,))}


def covering(section: Any, segments: Sequence[Segment], length: float) -> list[Segment]:
    """The segments in order, with `section` on the stretches that they leave."""
    stretches = [[s.start or 0.0, length if s.end is None else s.end] for s in segments]
    edges = distinct([x for stretch in stretches for x in stretch], length)
    owners: dict[int, int] = {}
    for number, stretch in enumerate(stretches):
        first, last = nearest(edges, np.array(stretch)).tolist()
        if last > first + 1 or first in owners:
            raise InputError(f"Segment {number + 1} overlaps another segment.")
        owners[first] = number
    if segments and is_list(section):
        raise InputError("With segments, give the taper as a segment too.")
    cover = []
    for k in range(len(edges) - 1):
        if k not in owners and section is None:
            raise InputError(f"The section is missing from x = {edges[k]:g} to {edges[k + 1]:g}.")
        segment = segments[owners[k]] if k in owners else Segment(section)
        cover.append(replace(segment, start=edges[k], end=edges[k + 1]))
    return cover


def build(
    segments: Sequence[Segment],
    moduli: Moduli,
    analyze: Callable[[Any], "Section"],
    *,
    vlasov: bool,
    tol: float,
) -> tuple[Variation, list[str]]:
    """The profile of segments that cover the member, and what the user should know of it."""
    warnings: list[str] = []

    def in_theory(s: Slices) -> Slices:
        if vlasov:
            factors.extend(shear_factor(s)[s["EIw"] > 0])
            s["shear"] = 0.0
        return s

    def analysed(section: "Section") -> Slices:
        warnings.extend(section.warnings)
        return in_theory(constants.from_section(section, moduli))

    factors: list[float] = []
    sections: list[Any] = []
    table, tapers = [], {}
    for k, segment in enumerate(segments):
        source = segment.section
        if isinstance(source, Mapping):
            sections.append(c := constants.checked(source))
            table.append(in_theory(constants.from_constants(c, moduli)))
            if "J" in c and "Iw" not in c:
                warnings.append("Iw is not given, so it is 0: torsion is St Venant's alone.")
            continue
        if is_list(source):
            shape = taper.between(source)
            tapers[k] = taper.Taper(lambda t, shape=shape: analyze(shape(t)), analysed, tol)  # type: ignore[misc]
            if not tapers[k].converged:
                warnings.append(
                    f"The properties along the taper from x = {segment.start:g} are known only "
                    f"to about {tapers[k].error:.1g}."
                )
        sections.append(tapers[k].section(0) if k in tapers else analyze(source))
        table.append(analysed(sections[-1]))
    if min(factors, default=1) < 0.9:
        warnings.append(
            f"Cs = {min(factors):.2g} is far from 1, so Vlasov's theory overstates the bimoment "
            'and the warping stresses of this section. Use theory = "shear-deformable".'
        )
    if len({(isinstance(s, Mapping) and frozenset(s.keys() & RIGID)) for s in sections}) > 1:
        raise InputError(
            "The sections of one member must all have a shape, or all be constants that give the "
            "same ones of A, Iy, Iz and J."
        )
    if len(units := {getattr(section, "unit", None) for section in sections} - {None}) > 1:
        raise InputError(f"The sections are in {' and '.join(sorted(map(str, units)))}: set unit.")
    edges = np.array([0.0, *(segment.end for segment in segments)])
    moves = np.array([segment.move for segment in segments])
    profile = Variation(edges, moves, np.concatenate(table), sections, tapers)
    shift = max(np.ptp(profile.ends[name]) for name in profile.axes)
    if shift > 1e-9 * edges[-1]:
        warnings.append(
            f"The centroid or the shear centre shifts by {shift:.3g} along the member. Adjacent "
            "sections are taken as rigidly joined, with a common warping amplitude."
        )
    return profile, warnings


def stand_in(
    profile: Variation, rigid: Sequence[str], supports: Sequence[Support]
) -> tuple[Variation, list[int]]:
    """The profile with finite stiffnesses for the `rigid` ones, and the unknowns that stay at zero.

    A rigid member shares its loads among its supports as a very stiff prismatic one does.
    """
    table, L = profile.table.copy(), profile.edges[-1]
    still: list[int] = []
    for name in rigid:
        stiffness, unknowns = RIGID[name]
        # The stiffness at which the member would be as stiff as its stiffest spring.
        matching = [
            support.springs.get(UNKNOWNS[i], 0.0) * (L**3 if i in (V, W) else L)
            for i in unknowns
            for support in supports
        ]
        table[stiffness] = 1e9 * max(matching) if any(matching) else 1.0
        if not any(matching):
            still += unknowns
    return replace(profile, table=table), still
