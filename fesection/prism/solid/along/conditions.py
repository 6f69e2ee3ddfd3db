"""Loads and supports on one mesh, each as nodal loads on the section times a density along x."""

from dataclasses import dataclass, field

import numpy as np

from fesection.arrays import Floats, Point
from fesection.prism.solid.across.cross_section import CrossSection
from fesection.prism.solid.across.spreading import Spreading
from fesection.prism.solid.across.surface import SurfaceStrip
from fesection.prism.solid.along.axis import Stretch
from fesection.prism.solid.problem import (
    LENGTH_POWER,
    RY,
    RZ,
    TRANSLATIONS,
    TWIST,
    WARPING,
    Footprint,
    SolidLoad,
    SolidProblem,
    SolidSupport,
    U,
    V,
    W,
)

PRESSURE_DEGREE = 8
"""Across a seat or a pad, the pressure is a polynomial of this degree."""

HELD_BEDDING = 1e4
"""Bedding that holds a motion is this many times as stiff as a block of the stiffest material."""

NO_SUPPORT = -1
"""The owner of the ties that only keep loose parts from sliding off."""


@dataclass(frozen=True, eq=False)
class Push:
    """A known force: the nodal loads in one column of `LoadsAndHolds.vectors`, times a density."""

    column: int
    stretch: Stretch


@dataclass(frozen=True, eq=False)
class Tie:
    """c unknown forces, each uniform over `stretch`, that resist the motions they do work on."""

    support: int
    columns: list[int]
    stretch: Stretch
    flexibility: Floats  # (c,): zero where the motion is held
    displacement: Floats  # (c,)


@dataclass(frozen=True, eq=False)
class SpringBed:
    """c springs at every x from `start` to `end`."""

    support: int
    columns: list[int]
    start: float
    end: float
    stiffness: Floats  # (c,): per length


@dataclass(frozen=True)
class HeldFace:
    """A section that keeps its axial or its lateral shape. Ties hold its rigid motions."""

    x: float
    axial: bool


@dataclass(frozen=True, eq=False)
class LoadsAndHolds:
    vectors: Floats  # (n, v): every distinct set of nodal loads on the section
    pushes: list[Push]
    ties: list[Tie]
    beds: list[SpringBed]
    faces: list[HeldFace]
    held: list[int]  # the columns that hold a motion rigidly
    means: Floats  # (n, 4): the weights that give the section's mean u, v, w and twist

    @classmethod
    def of(cls, problem: SolidProblem, spreading: Spreading) -> "LoadsAndHolds":
        gathered = _Gathered(spreading)
        for load in problem.loads:
            gathered.add_load(load)
        for number, support in enumerate(problem.supports):
            gathered.add_support(number, support)
        if problem.prism.part_count > 1 and not any(face.axial for face in gathered.faces):
            gathered.add_slip_ties(NO_SUPPORT, anchor_of(problem))
        return cls(
            vectors=np.column_stack(gathered.vectors),
            pushes=gathered.pushes,
            ties=gathered.ties,
            beds=gathered.beds,
            faces=gathered.faces,
            held=sorted(gathered.held),
            means=spreading.units[:, :RY],
        )


def anchor_of(problem: SolidProblem) -> float:
    """The x at which loose parts are kept from sliding off: the first support that holds u."""
    return next((s.x for s in problem.supports if s.x is not None and s.stiffness[U]), 0.0)


@dataclass(frozen=True)
class _Resisted:
    """One motion that a support resists."""

    column: int
    stiffness: float
    displacement: float = 0.0
    length_power: int = 0  # its LENGTH_POWER


@dataclass(eq=False)
class _Gathered:
    """The fields of `LoadsAndHolds`, while loads and supports are added one by one."""

    spreading: Spreading
    vectors: list[Floats] = field(default_factory=list)
    pushes: list[Push] = field(default_factory=list)
    ties: list[Tie] = field(default_factory=list)
    beds: list[SpringBed] = field(default_factory=list)
    faces: list[HeldFace] = field(default_factory=list)
    held: set[int] = field(default_factory=set)
    _columns: dict[int, int] = field(default_factory=dict)
    _strips: dict[tuple[Point, float], tuple[SurfaceStrip, Floats]] = field(default_factory=dict)

    @property
    def section(self) -> CrossSection:
        return self.spreading.section

    def _column(self, vector: Floats) -> int:
        """The number of a set of nodal loads. Equal sleepers share theirs."""
        key = hash(vector.tobytes())
        if key not in self._columns:
            self._columns[key] = len(self.vectors)
            self.vectors.append(vector.copy())
        return self._columns[key]

    def _strip(self, footprint: Footprint) -> tuple[SurfaceStrip, Floats]:
        """The strip under a footprint, and its tractions (3, n, PRESSURE_DEGREE + 1)."""
        assert footprint.at is not None and footprint.width is not None
        key = footprint.at, footprint.width
        if key not in self._strips:
            strip = SurfaceStrip.around(self.section.mesh, *key)
            self._strips[key] = strip, strip.tractions(self.section.space, PRESSURE_DEGREE)
        return self._strips[key]

    def add_load(self, load: SolidLoad) -> None:
        footprint, section = load.footprint, self.section
        units = list(self.spreading.through(footprint).T)
        if footprint.width is not None:
            _, tractions = self._strip(footprint)
            units[:TWIST] = tractions[:, :, 0]  # the three forces are uniform tractions
        for unit, (first, last) in zip(units, load.forces.T, strict=True):
            if first or last:
                stretch = Stretch(footprint.start, footprint.end, first, last)
                self.pushes.append(Push(self._column(unit), stretch))
        if any(load.gravity):
            mass = section.space.mass(section.prism.density[section.mesh.material, None])
            weight = self._column(mass @ section.space.field(*load.gravity))
            self.pushes.append(Push(weight, Stretch(footprint.start, footprint.end)))

    def add_support(self, number: int, support: SolidSupport) -> None:
        footprint, x = support.footprint, support.x
        motions = [int(motion) for motion in np.flatnonzero(support.stiffness)]
        if x is not None and support.holds_lateral:
            self.faces.append(HeldFace(x, axial=False))
        if x is not None and support.holds_axial:
            self.faces.append(HeldFace(x, axial=True))
            self.add_slip_ties(number, x)
            motions.remove(WARPING)  # the face has held it already

        on_strip = [] if footprint.width is None else self._on_strip(support)
        units = self.spreading.through(footprint)
        stiffness, displacement = support.stiffness, support.displacement
        on_section = [
            _Resisted(self._column(units[:, i]), stiffness[i], displacement[i], LENGTH_POWER[i])
            for i in motions
            if footprint.width is None or i in (RY, RZ, WARPING)  # which no strip resists
        ]
        self.held |= {r.column for r in on_strip + on_section if np.isinf(r.stiffness)}
        start, end = footprint.start, footprint.end
        if x is None:
            self._add_bed(number, on_strip + on_section, start, end, 1.0)
            return
        self._add_tie(number, on_section, Stretch(x, x))
        if on_strip:
            # Held only in the mean along x, a seat rocks. Otherwise it would clamp the member.
            mean = 1 / (end - start)
            held = [r for r in on_strip if np.isinf(r.stiffness)]
            self._add_tie(number, held, Stretch(start, end, mean, mean))
            self._add_bed(number, [r for r in on_strip if r not in held], start, end, mean)

    def _on_strip(self, support: SolidSupport) -> list[_Resisted]:
        """How a seat or a pad resists u, v, w and twist.

        Springs act at every point across it. A held direction is held in the mean, and the one that
        bears on the surface is held flat too, which holds the twist.
        """
        strip, tractions = self._strip(support.footprint)
        stiffness, displacement = support.stiffness, support.displacement
        bearing = (V, W)[np.abs(strip.normal).argmax()]
        resisted = []
        for i in TRANSLATIONS:
            if stiffness[i] == 0:
                continue
            degrees = list(range(PRESSURE_DEGREE + 1))
            if np.isinf(stiffness[i]) and i != bearing:
                degrees = [0]
            elif np.isinf(stiffness[i]) and stiffness[TWIST]:
                degrees.remove(1)  # the twist is resisted below, in the way that the user asked
            # The mean square of Legendre's polynomial of degree j is 1 / (2j + 1).
            resisted += [
                _Resisted(
                    self._column(tractions[i, :, j]),
                    stiffness[i] * (2 * j + 1),
                    displacement[i] if j == 0 else 0.0,
                )
                for j in degrees
            ]
        if stiffness[TWIST]:
            couple = tractions[bearing, :, 1]
            unit = self._column(couple / (couple @ self.section.rigid[:, TWIST]))
            resisted.append(
                _Resisted(unit, stiffness[TWIST], displacement[TWIST], LENGTH_POWER[TWIST])
            )
        return resisted

    def add_slip_ties(self, number: int, x: float) -> None:
        """Keep the loose parts from sliding along each other at `x`."""
        slips = [_Resisted(self._column(slip), np.inf) for slip in self.spreading.slips.T]
        self._add_tie(number, slips, Stretch(x, x))

    def _add_tie(self, number: int, resisted: list[_Resisted], stretch: Stretch) -> None:
        if resisted:
            flexibility = np.array([1 / r.stiffness for r in resisted])
            displacement = np.array([r.displacement for r in resisted])
            columns = [r.column for r in resisted]
            self.ties.append(Tie(number, columns, stretch, flexibility, displacement))

    def _add_bed(
        self, number: int, resisted: list[_Resisted], start: float, end: float, factor: float
    ) -> None:
        """`factor` makes the stiffnesses ones per length. A held motion gets a firm spring."""
        if resisted:
            prism = self.section.prism
            powers = np.array([r.length_power for r in resisted])
            firm = HELD_BEDDING * prism.E.max() * prism.size ** (2.0 * powers)
            stiffness = np.minimum([factor * r.stiffness for r in resisted], firm)
            self.beds.append(SpringBed(number, [r.column for r in resisted], start, end, stiffness))
