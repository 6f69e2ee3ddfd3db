"""From a member's sections, as the user gave them, to their `Variation` along x."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.beam.input.parts import Bedding, Hinge, Segment, Support
from fesection.beam.input.parts.supports import acting_springs
from fesection.beam.input.unknowns import RY, RZ, TWIST, UNKNOWNS, U, V, W
from fesection.beam.input.values import is_list
from fesection.beam.sections import stiffness
from fesection.beam.sections.slices import Slices, shear_factor
from fesection.beam.sections.stiffness import Moduli
from fesection.beam.sections.taper import Taper
from fesection.beam.sections.variation import Variation
from fesection.beam.solve.grid import distinct, nearest
from fesection.errors import InputError

if TYPE_CHECKING:
    from fesection.section import Section

# For each constant that may be left out: its stiffness, and the unknowns that are rigid without it.
RIGID = {"A": ("EA", (U,)), "Iz": ("EIz", (V, RZ)), "Iy": ("EIy", (W, RY)), "J": ("GJ", (TWIST,))}
# Below this Cs, Vlasov's theory overstates the warping torque at a fixed end by over a tenth.
_LEAST_SHEAR_FACTOR = 0.9
# In degrees: the slope of a taper's surface up to which displacements and critical loads hold to
# about 4%, as measured in docs/tapers.md. Vlasov's theory lacks the shear strain of the slope.
_STEEPEST, _STEEPEST_VLASOV = 12.0, 7.0
# A shift of the axes below this share of the length is round-off.
_NO_SHIFT = 1e-9
# A rigid member on springs is made this many times stiffer than they are.
_STIFFER = 1e9


def covering(section: Any, segments: Sequence[Segment], length: float) -> list[Segment]:
    """The segments in order, with `section` on the stretches that they leave."""
    stretches = [[s.start or 0.0, length if s.end is None else s.end] for s in segments]
    edges = distinct([x for stretch in stretches for x in stretch], length)
    starting_at: dict[int, Segment] = {}  # by the index of its first edge
    for number, (segment, stretch) in enumerate(zip(segments, stretches, strict=True), 1):
        first, last = nearest(edges, np.array(stretch)).tolist()
        if last > first + 1 or first in starting_at:
            raise InputError(f"Segment {number} overlaps another segment.")
        starting_at[first] = segment
    if segments and is_list(section):
        raise InputError("With segments, give the taper as a segment too.")
    cover = []
    for k in range(len(edges) - 1):
        if k not in starting_at and section is None:
            raise InputError(f"The section is missing from x = {edges[k]:g} to {edges[k + 1]:g}.")
        segment = starting_at.get(k) or Segment(section)
        cover.append(replace(segment, start=edges[k], end=edges[k + 1]))
    return cover


class _Slicer:
    """Makes slices in the chosen theory, and gathers what the user should know of them."""

    def __init__(self, moduli: Moduli, vlasov: bool) -> None:
        self.moduli, self.vlasov = moduli, vlasov
        self.warnings: list[str] = []
        self.least_shear_factor = 1.0  # among the sections whose shear strain is left out

    def of_constants(self, constants: Mapping[str, float]) -> Slices:
        if "J" in constants and "Iw" not in constants:
            self.warnings.append("Iw is not given, so it is 0: torsion is St Venant's alone.")
        return self._in_theory(stiffness.from_constants(constants, self.moduli))

    def of_section(self, section: "Section") -> Slices:
        self.warnings.extend(section.warnings)
        return self._in_theory(stiffness.from_section(section, self.moduli))

    def _in_theory(self, s: Slices) -> Slices:
        if self.vlasov:
            factors = shear_factor(s)[s["EIw"] > 0]
            self.least_shear_factor = min([self.least_shear_factor, *factors])
            s["shear"] = 0.0
        return s


def build(
    segments: Sequence[Segment],
    moduli: Moduli,
    analyze: Callable[[Any], "Section"],
    *,
    vlasov: bool,
    tol: float,
) -> tuple[Variation, list[str]]:
    """The variation of `segments` that cover the member, and what the user should know of it.

    Tapers keep `analyze`, to analyse more sections later, so it must pickle.
    """
    slicer = _Slicer(moduli, vlasov)
    warnings = slicer.warnings
    sections: list[Any] = []
    table, tapers = [], {}
    for k, segment in enumerate(segments):
        source = segment.section
        if isinstance(source, Mapping):
            sections.append(stiffness.checked(source))
            table.append(slicer.of_constants(sections[-1]))
            continue
        if is_list(source):
            tapers[k] = Taper(segment, analyze, slicer.of_section, tol)
            warnings += _taper_warnings(tapers[k], segment.start or 0.0, vlasov)
        sections.append(tapers[k].section(0) if k in tapers else analyze(source))
        table.append(slicer.of_section(sections[-1]))
    _refuse_mixture(sections)

    edges = np.array([0.0, *(segment.end for segment in segments)])
    moves = np.array([segment.move for segment in segments])
    variation = Variation(edges, moves, np.concatenate(table), sections, tapers)
    if slicer.least_shear_factor < _LEAST_SHEAR_FACTOR:
        warnings.append(
            f"Cs = {slicer.least_shear_factor:.2g} is far from 1, so Vlasov's theory overstates "
            "the bimoment and the warping stresses of this section. Use "
            'theory = "shear-deformable".'
        )
    return variation, warnings + _step_warnings(variation)


def _taper_warnings(taper: Taper, start: float, vlasov: bool) -> list[str]:
    warnings = []
    if not taper.converged:
        warnings.append(
            f"The properties along the taper from x = {start:g} are known only to about "
            f"{taper.error:.1g}."
        )
    angle, steepest = np.degrees(np.arctan(taper.slope)), _STEEPEST_VLASOV if vlasov else _STEEPEST
    if angle > steepest:
        cure = (
            'Use theory = "shear-deformable"' if angle <= _STEEPEST else "Check it with a 3D model"
        )
        warnings.append(
            f"The taper from x = {start:g} slopes by {angle:.3g}°, but the theory holds to about "
            f"4% only up to {steepest:g}°, and may be unsafe beyond. {cure}."
        )
    return warnings


def _step_warnings(variation: Variation) -> list[str]:
    before, after = variation.ends[1:-1:2], variation.ends[2::2]  # of each joint
    shift = max(abs(after[name] - before[name]).max(initial=0) for name in variation.axes)
    if shift <= _NO_SHIFT * variation.edges[-1]:
        return []
    return [
        f"The centroid or the shear centre shifts by {shift:.3g} at a step. The sections there are "
        "taken as rigidly joined, with a common warping amplitude."
    ]


def _refuse_mixture(sections: Sequence[Any]) -> None:
    """The sections of one member must be of one kind, and in one unit."""
    kinds = {frozenset(s.keys() & RIGID) if isinstance(s, Mapping) else "shape" for s in sections}
    if len(kinds) > 1:
        raise InputError(
            "The sections of one member must all have a shape, or all be constants that give the "
            "same ones of A, Iy, Iz and J."
        )
    if len(units := {getattr(section, "unit", None) for section in sections} - {None}) > 1:
        raise InputError(f"The sections are in {' and '.join(sorted(map(str, units)))}: set unit.")


def stand_in(
    variation: Variation,
    rigid: Sequence[str],
    joints: Sequence[Support | Hinge],
    beddings: Sequence[Bedding],
) -> tuple[Variation, list[int]]:
    """Finite stiffnesses in place of the `rigid` constants, and the unknowns that stay at zero.

    A rigid member shares its loads among its supports as a very stiff prismatic one does. Without
    springs any stiffness gives those shares, and the motions that it causes are not real.
    """
    table, L = variation.table.copy(), variation.edges[-1]
    springs = [joint.springs for joint in joints]
    springs += [
        {name: k * L for name, k in acting_springs(bedding).items()} for bedding in beddings
    ]
    still: list[int] = []
    for name in rigid:
        field, unknowns = RIGID[name]
        # For each spring, the stiffness at which the member would be about as stiff.
        matching = [
            spring.get(UNKNOWNS[i], 0.0) * (L**3 if i in (V, W) else L)
            for i in unknowns
            for spring in springs
        ]
        if any(matching):
            table[field] = _STIFFER * max(matching)
        else:
            table[field] = 1.0
            still += unknowns
    return replace(variation, table=table), still
