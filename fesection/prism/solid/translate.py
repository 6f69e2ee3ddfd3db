"""From a `Beam` to the solver's problem. What the solid member does not take is refused by name."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fesection.arrays import Floats, Point
from fesection.beam import Beam, Bedding, Load, Response, Support
from fesection.beam.input.record import stretch_of
from fesection.beam.input.unknowns import FORCES, LINE_LOADS, UNKNOWNS
from fesection.beam.inspection import factors_of, loads_of, point_of, stretches_of, supports_of
from fesection.errors import InputError, place
from fesection.meshing.refine import Triangulation
from fesection.prism.materials import check_poisson, poisson_ratio
from fesection.prism.solid.across.surface import SurfaceStrip
from fesection.prism.solid.problem import (
    AXIAL,
    WARPING,
    Footprint,
    Prism,
    SolidLoad,
    SolidProblem,
    SolidSupport,
    U,
    V,
)
from fesection.section import Section
from fesection.section.internals import internals

LENGTHS = 0.5, 1e5
"""The member's length over the wall's thickness. A shorter one lies wholly in a support's zone."""

MAX_PARTS = 1000
"""Of loads and supports. Each needs several elements along x."""

SHORTEST = 0.05
"""The least side of a patch or a seat, over the wall's thickness. A shorter one is widened to it.

It then lies deep within the zone round its edges, so no stress outside that changes.
"""

OFF_SURFACE = 0.02
"""How far from the surface a patch's `at` may lie, over the section's size."""

NEAR_SURFACE = 0.1
"""Further from it than this, over the wall's thickness, there is a warning."""

FITS = 0.999
"""A patch fits its face if this share of its width does. Arc lengths are measured by chords."""

BEARS = 0.95
"""A seat or a pad that bears on this share of its width has lost only a rounded edge."""

OFF_CENTRE = 1e-3
"""A seat that an end cuts off is warned of if its middle moves by this share of the length."""

_USE_BEAM_THEORY = "Use --theory shear-deformable."


def section_of(beam: Beam) -> Section:
    """The one section of a member that has passed `check_member`."""
    return stretches_of(beam)[0].sections[0]


def check_member(beam: Beam) -> Section:
    """The member's one section, if the solid member can be made of it."""
    stretches, section = stretches_of(beam), section_of(beam)
    refused = {
        "a taper": any(len(stretch.sections) > 1 for stretch in stretches),
        "segments of different sections": any(s.sections[0] is not section for s in stretches),
        "a moved section": any(stretch.moved for stretch in stretches),
        "a hinge": bool(beam.hinges),
        "a section given by constants, which has no shape": not isinstance(section, Section),
        "a temperature load": any(load.temperature for load in beam.loads),
        "a prescribed warping": any(s.displacements.get("warping") for s in beam.supports),
    }
    for what, is_given in refused.items():
        if is_given:
            raise InputError(f"The solid member does not take {what}. {_USE_BEAM_THEORY}")
    return section


def prism_of(beam: Beam, section: Section) -> Prism:
    domain, p = internals(section).domain, section.properties
    patches, count = domain.bonded_patches, max(len(section.materials), 1)
    owners: list[Any] = list(section.materials) if section.reference else [beam] * count
    E, nu = np.array([_moduli(owner) for owner in owners]).T
    density = np.array([m.density or beam.density or 0.0 for m in section.materials or [beam]])
    if patches.topology.parts().max() > 0 or p.ys is None or p.zs is None:
        raise InputError("The solid member does not take parts that do not touch.")
    thickness = domain.thickness * patches.frame.scale
    if not LENGTHS[0] < beam.length / thickness <= LENGTHS[1]:
        raise InputError(
            f"The member is {beam.length / thickness:.3g} times as long as its walls are thick. "
            f"The solid member takes {LENGTHS[0]:g} to {LENGTHS[1]:,.0f}."
        )
    part = np.unique(domain.group, return_inverse=True)[1]
    return Prism(beam.length, patches, part, E, nu, density, (p.yc, p.zc), (p.ys, p.zs), thickness)


def _moduli(owner: Any) -> tuple[float, float]:
    """E and ν of a material or of a member."""
    nu = poisson_ratio(owner.E, owner.G) if owner.nu is None else owner.nu
    check_poisson(nu, getattr(owner, "name", None), "The solid member")
    return owner.E, nu


@dataclass(eq=False)
class Translation:
    """One case of a member, with the loads of `beam_theory`. It gathers `warnings` as it goes."""

    beam_theory: Response
    section: Section
    prism: Prism
    warnings: list[str] = field(default_factory=list)
    _strips: dict[tuple[Point, float], SurfaceStrip] = field(default_factory=dict)

    @property
    def beam(self) -> Beam:
        return self.beam_theory.beam

    def problem(self) -> SolidProblem:
        """Its supports are the member's, then the beddings, and then any that only holds u."""
        given, singles = loads_of(self.beam_theory), supports_of(self.beam)
        if (count := len(given) + len(singles) + len(self.beam.beddings)) > MAX_PARTS:
            raise InputError(
                f"There are {count:,} loads and supports, and the solid member's limit is "
                f"{MAX_PARTS:,}. Model a shorter length."
            )
        loads = [solid for factor, load in given for solid in self._load(factor, load)]
        supports = [self._support(support, number) for number, support in enumerate(singles, 1)]
        supports += [self._bedding(part, n) for n, part in enumerate(self.beam.beddings, 1)]
        if not any(support.stiffness[U] for support in supports):  # as beam theory does
            x, held = singles[0].x if singles else 0.0, _by_motion({"u": np.inf})
            supports.append(SolidSupport(Footprint("support 1", x, x), x, held, np.zeros(7)))
        return SolidProblem(self.prism, tuple(loads), tuple(supports))

    def _name(self, load: Load) -> str:
        numbers = [n for n, given in enumerate(self.beam.loads, 1) if given is load]
        return f"load {numbers[0]}" if numbers else f"the wheel at x = {load.x:g}"

    def _load(self, factor: float, load: Load) -> Iterator[SolidLoad]:
        """The load times its factor; nothing if it lies beyond an end."""
        if (laid := self._along_x(load)) is None:
            return
        (start, end, forces), name = laid, self._name(load)
        across = load.patch[1] if load.patch else None
        footprint = self._footprint(name, start, end, load.at, across)
        if footprint.width and (strip := self._strip(footprint)).width < FITS * footprint.width:
            room = 2 * min(-strip.low, strip.high)
            raise InputError(
                f"The patch of {name} is {footprint.width:g} wide, and runs past a corner of the "
                f"section. Only {room:.4g} fits round {place(footprint.at)}."
            )
        if load.at not in (None, "centroid", "shear-centre") and not load.patch:
            self.warnings.append(
                "A force with at but no patch is spread over its whole section, as by a stiffener. "
                "A patch on a load or a wheel shows the stresses under it, and its distortion."
            )
        gx, gy, gz = factor * np.array(load.gravity or (0.0, 0.0, 0.0))
        yield SolidLoad(footprint, factor * forces, (gx, gy, gz))

    def _along_x(self, load: Load) -> tuple[float, float, Floats] | None:
        """Where it starts and ends on the member, and its `forces` as `SolidLoad` has them."""
        length = self.beam.length
        if load.x is None:
            forces = np.zeros((2, 7))
            for i, key in enumerate(LINE_LOADS):
                forces[:, i] = getattr(load, key) or 0.0
            return *stretch_of(load, length), forces
        forces = np.tile([getattr(load, key) or 0.0 for key in FORCES], (2, 1))
        along = load.patch[0] if load.patch else 0.0
        # As in beam theory, the part of a patch that lies beyond an end carries nothing.
        start, end = max(load.x - along / 2, 0.0), min(load.x + along / 2, length)
        if end < start - 1e-9 * length or (along and end <= start):
            return None
        forces *= (end - start) / along if along else 1.0
        if load.patch:
            start, end = self._long_enough(start, end)
            forces /= end - start
        return start, end, forces

    def _support(self, support: Support, number: int) -> SolidSupport:
        start = end = x = float(np.clip(support.x, 0.0, self.beam.length))
        if support.seat:
            half = support.seat[0] / 2
            start, end = self._long_enough(max(x - half, 0.0), min(x + half, self.beam.length))
        # Where `every` has repeated a support, a number would not be the one in the user's file.
        is_repeated = len(supports_of(self.beam)) > len(self.beam.supports)
        name = f"the support at x = {x:g}" if is_repeated else f"support {number}"
        across = support.seat[1] if support.seat else None
        footprint = self._footprint(name, start, end, support.at, across)
        self._check_width(footprint)
        stiffness = _stiffness(support.springs, support.held)
        # A section that does not warp has no warping to tie, but a fixed end still clamps it.
        if not self.section.properties.Iw:
            clamps = not support.seat and np.isinf(stiffness[AXIAL]).all()
            stiffness[WARPING] = np.inf if clamps else 0.0
        factor = factors_of(self.beam)[self.beam_theory.case].get(support.case, 0.0)
        solid = SolidSupport(footprint, x, stiffness, factor * _by_motion(support.displacements))
        if solid.bears_rigidly and abs((start + end) / 2 - x) > OFF_CENTRE * self.beam.length:
            self.warnings.append(
                f"The seat of {name} reaches past the end of the member. It bears from "
                f"{start:g} to {end:g}, so the span is shorter than in beam theory."
            )
        return solid

    def _bedding(self, bedding: Bedding, number: int) -> SolidSupport:
        start, end = stretch_of(bedding, self.beam.length)
        name = f"bedding {number}"
        if end - start < SHORTEST * self.prism.thickness:
            raise InputError(
                f"The solid member does not take a stretch as short as that of {name}."
            )
        # A pad lies under the section unless the user says where.
        at = bedding.at or ("bottom" if bedding.width else None)
        stiffness = _stiffness(bedding.springs, bedding.hold)
        if not self.section.properties.Iw:
            stiffness[WARPING] = 0.0
        footprint = self._footprint(name, start, end, at, bedding.width)
        self._check_width(footprint)
        if at != bedding.at and stiffness[[U, V]].any():
            self.warnings.append(
                f"The pad of {name} has no at. The solid member puts it under the section and beam "
                "theory does not, so their u, v and twist differ. Give it at."
            )
        return SolidSupport(footprint, None, stiffness, np.zeros(7))

    def _check_width(self, footprint: Footprint) -> None:
        """Warn of a seat or a pad that is wider than its face, by more than a rounded edge."""
        if footprint.width and (bearing := self._strip(footprint).width) < BEARS * footprint.width:
            centre = np.round(np.asarray(footprint.at), 12)  # without round-off beside a zero
            self.warnings.append(
                f"A seat or a pad is {footprint.width:g} wide, but its face at "
                f"{place(centre)} is {bearing:.4g} wide. It bears on that face alone."
            )

    def _long_enough(self, start: float, end: float) -> tuple[float, float]:
        least = SHORTEST * self.prism.thickness
        if end - start >= least:
            return start, end
        start = float(np.clip((start + end - least) / 2, 0.0, self.beam.length - least))
        return start, start + least

    def _footprint(
        self, name: str, start: float, end: float, at: Any, width: float | None
    ) -> Footprint:
        if at is None:
            return Footprint(name, start, end)
        point = point_of(self.beam, at)
        if not width:
            return Footprint(name, start, end, point, None, self._omega(at, point))
        footprint = Footprint(name, start, end, point, max(width, SHORTEST * self.prism.thickness))
        if (gap := self._strip(footprint).gap) > OFF_SURFACE * self.prism.size:
            raise InputError(
                f"{name.capitalize()} bears on the surface, but its at = {place(point)} is "
                f"{gap:.4g} from it. Give a point of the section's outline."
            )
        if gap > NEAR_SURFACE * self.prism.thickness:
            self.warnings.append(
                f"at = {place(point)} is {gap:.3g} from the surface. The solid member bears on the "
                "nearest point of the outline, so its torque differs from that in beam theory."
            )
        return footprint

    def _omega(self, at: Any, point: Point) -> float:
        """As in beam theory, a force at the centroid or outside the material brings no bimoment."""
        if at == "centroid" or not self.section.properties.Iw:
            return 0.0
        try:
            return float(self.section.omega(point))
        except InputError:
            return 0.0

    def _strip(self, footprint: Footprint) -> SurfaceStrip:
        assert footprint.at is not None and footprint.width is not None
        key = footprint.at, footprint.width
        if key not in self._strips:
            self._strips[key] = SurfaceStrip.around(Triangulation.of(self.prism.patches), *key)
        return self._strips[key]


def _stiffness(springs: Mapping[str, float], held: Iterable[str]) -> Floats:
    return _by_motion(dict(springs) | dict.fromkeys(held, np.inf))


def _by_motion(values: Mapping[str, float]) -> Floats:
    """(7,): values given by the names of motions, and zero for the others."""
    return np.array([values.get(name, 0.0) for name in UNKNOWNS], dtype=float)
