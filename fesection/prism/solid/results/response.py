"""A solved solid member, a cut through it, and the results of several cases."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Bools, Floats, Ints
from fesection.beam import Beam, Response
from fesection.beam.input.values import one_of
from fesection.beam.moving.records import Position
from fesection.display import Displayed
from fesection.errors import InputError, finite
from fesection.meshing import Mesh
from fesection.prism.solid.along.axis import MemberAxis
from fesection.prism.solid.control import SolidAccuracy, SolidSolution
from fesection.prism.solid.results.balance import Balance
from fesection.prism.solid.results.extremes import extremes_of_body, extremes_of_cases
from fesection.prism.solid.results.fields import BodyFields, with_von_mises
from fesection.prism.solid.results.records import (
    SolidExtremes,
    SolidReaction,
    SolidState,
    SolidValues,
)
from fesection.prism.solid.zones import marked_zone_of

MAX_POINTS = 1_000_000
SAME_X = 1e-9  # of the length
STATIONS = 5  # in each element along x, with both its ends


@dataclass(frozen=True, eq=False)
class SolidResponse(Displayed):
    """What a member does under one load case, as an elastic body. Made by `solve_solid`.

    Attributes:
        case: The load case or combination.
        accuracy: The estimated error, and the size of the model.
        reactions: One for each support, in their order and with `every` repeated.
        bedding_reactions: One for each bedding.
        beam_theory: The same case in beam theory: Vlasov's if the member asks for it, and
            otherwise the shear-deformable one.
        beam: The member.

    Example:
        >>> import fesection as fs
        >>> bar = fs.Beam(
        ...     "rectangle:b=20,h=40", length=400, E=200e3, nu=0.3,
        ...     supports=[fs.Support(0, "pinned"), fs.Support(400, "roller")],
        ...     loads=[fs.Load(qz=-10, at="top", patch=(0, 20))],
        ... )
        >>> result = fs.solve_solid(bar)
        >>> round(result.reactions[0].Fz), result.accuracy.converged
        (2000, True)
    """

    case: str
    accuracy: SolidAccuracy
    reactions: tuple[SolidReaction, ...] = field(repr=False)
    bedding_reactions: tuple[SolidReaction, ...] = field(repr=False)
    beam_theory: Response = field(repr=False)
    beam: Beam = field(repr=False)
    _solution: SolidSolution = field(repr=False)
    _balance: Balance = field(repr=False)
    _warnings: tuple[str, ...] = field(repr=False)

    @property
    def position(self) -> Position | None:
        """The x of the train's first wheel, or one for each of several; None without trains."""
        return self.beam_theory.position

    @cached_property
    def _fields(self) -> BodyFields:
        return BodyFields(self._solution.deformation)

    @property
    def _axis(self) -> MemberAxis:
        return self._solution.deformation.axis

    def probe(
        self, points: ArrayLike, *, material: str | None = None, side: str = "right"
    ) -> SolidValues:
        """The displacements and stresses at points.

        Args:
            points: One point (x, y, z), or any array of up to a million. A point up to 0.1% of the
                section's size outside it counts as on the surface.
            material: The name of the material that the points are in, which chooses the side of a
                joint. By default the stiffer side is taken.
            side: "left" or "right" of x, which matters at a load or a support on a whole section.

        Returns:
            The values, in arrays shaped like the points.

        Raises:
            InputError: If a point lies outside the body, or is no point.

        Example:
            >>> import fesection as fs
            >>> bar = fs.Beam(
            ...     "rectangle:b=20,h=40", length=400, E=200e3, nu=0.3,
            ...     supports=[fs.Support(0, "pinned"), fs.Support(400, "roller")],
            ...     loads=[fs.Load(qz=-10, at="top", patch=(0, 20))],
            ... )
            >>> fs.solve_solid(bar).probe([(100, 0, -20), (200, 0, -20)]).sigma.round()
            array([28., 38.])
        """
        demand = "A probe must be a point (x, y, z), or a list of them"
        given = _numbers(points, demand)
        if given.shape[-1:] != (3,):
            raise InputError(f"{demand}.")
        rows = given.reshape(-1, 3)
        rows[:, 0] = on_member(rows[:, 0], self._axis.nodes)
        triangle, bary = self._fields.section.locate(rows[:, 1:], material)
        values = self._fields.at(rows[:, 0], _is_left(side), triangle, bary)
        columns = self._columns(rows, values, triangle)
        return SolidValues(*(column.reshape(given.shape[:-1])[()] for column in columns))

    def _columns(self, points: Floats, values: Floats, triangle: Ints) -> list[np.ndarray]:
        """The fields of SolidValues."""
        singular = marked_zone_of(self._solution.zones, points) >= 0
        return [*points.T, *with_von_mises(values), singular, self._fields.material_names(triangle)]

    def cut(self, x: float, side: str = "right") -> "SolidCut":
        """The displacements and stresses over the section at `x`, which `plot` can draw.

        Args:
            x: The place along the member.
            side: As for `probe`.

        Raises:
            InputError: If x is off the member.

        Example:
            >>> import fesection as fs
            >>> bar = fs.Beam(
            ...     "rectangle:b=20,h=40", length=400, E=200e3, nu=0.3,
            ...     supports=[fs.Support(0, "pinned"), fs.Support(400, "roller")],
            ...     loads=[fs.Load(qz=-10, at="top", patch=(0, 20))],
            ... )
            >>> print(f"{fs.solve_solid(bar).cut(100).field.sigma.max():.0f}")
            28
        """
        place = on_member(np.array([finite(x, "x")]), self._axis.nodes)
        section = self._fields.section
        values = self._fields.on_sections(*self._axis.locate(place, _is_left(side)))[:, 0]
        triangle = np.empty(len(section.points), dtype=np.int64)  # any one that has each point
        triangle[section.point_of] = np.arange(len(section.mesh))[:, None]
        points = np.column_stack([np.repeat(place, len(triangle)), section.points])
        materials = section.mesh.material, section.mesh.patches.materials
        mesh = Mesh(section.points, section.point_of, *materials, self.beam.unit)
        values_at_nodes = SolidValues(*self._columns(points, values, triangle))
        return SolidCut(float(place[0]), mesh, values_at_nodes, self)

    def at(self, x: ArrayLike, side: str = "right") -> SolidState:
        """The resultants and the section's mean motion, at one x or at many.

        Args:
            x: A place along the member, or an array of them.
            side: "left" or "right" of x, which matters where the resultants jump.

        Raises:
            InputError: If an x is off the member.

        Example:
            >>> import fesection as fs
            >>> bar = fs.Beam(
            ...     "rectangle:b=20,h=40", length=400, E=200e3, nu=0.3,
            ...     supports=[fs.Support(0, "pinned"), fs.Support(400, "roller")],
            ...     loads=[fs.Load(qz=-10, at="top", patch=(0, 20))],
            ... )
            >>> print(f"{fs.solve_solid(bar).at(100).Vz:.0f}")
            -1000
        """
        places = on_member(_numbers(x, "x must be a number or a list of numbers"), self._axis.nodes)
        columns = self._state(places.ravel(), _is_left(side))
        return SolidState(*(column.reshape(places.shape)[()] for column in columns))

    def _state(self, x: Floats, left: Bools | bool) -> list[Floats]:
        """The fields of SolidState."""
        deformation = self._solution.deformation
        a = deformation.amplitudes(*self._axis.locate(x, left))[0]
        means = a @ (deformation.basis.shapes.T @ deformation.conditions.means)
        return [x, *means.T, *self._balance.resultants(x, left).T]

    @cached_property
    def _stations(self) -> tuple[Floats, Bools]:
        """Places along the member, and whether each is taken from the left."""
        _, xi, x = self._axis.samples(STATIONS)
        # An element's end is the next one's start, so it is kept only under a point force.
        kept = xi < 1
        kept[xi == 1] = self._balance.at_nodes[1:].any(axis=1)
        kept[-1] = True
        return x[kept], xi[kept] == 1

    @cached_property
    def stations(self) -> SolidState:
        """The state along the member. An x appears twice where a resultant may jump."""
        return SolidState(*self._state(*self._stations))

    @cached_property
    def points(self) -> dict[str, SolidValues]:
        """The values at the member's named points, for each x of `stations`."""
        (x, left), found = self._stations, {}
        for name, point in self.beam.points.items():
            rows = np.column_stack([x, np.tile(point[:2], (len(x), 1))])
            triangle, bary = self._fields.section.locate(rows[:, 1:], None)
            values = self._fields.at(x, left, triangle, bary)
            found[name] = SolidValues(*self._columns(rows, values, triangle))
        return found

    @cached_property
    def extremes(self) -> SolidExtremes:
        """The least and greatest of each stress and displacement, beside beam theory's value."""
        return extremes_of_body(self._solution, self._fields, self.beam_theory)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What bears on the member, its analysis and its largest stress."""
        peak = self.extremes.von_mises.max
        unbounded = (
            f"The largest von Mises stress lies at {peak.cause}, where elastic stress is unbounded "
            "or jumps, so its value only reflects the mesh. Use the value away from such places, "
            "but no less than beam theory's value at the place itself."
        )
        return (*self._warnings, *[unbounded] * peak.singular)


@dataclass(frozen=True, eq=False, repr=False)
class SolidCut:
    """A cross-section of a solid member, from `SolidResponse.cut`.

    Attributes:
        x: Its place along the member.
        mesh: Its quartic triangles. A node on a joint appears once for each side.
        field: The displacements and stresses at the nodes of `mesh`.
    """

    x: float
    mesh: Mesh
    field: SolidValues
    _response: SolidResponse

    def __repr__(self) -> str:
        return f"<SolidCut at x = {self.x:g}>"


def response_of(cut: SolidCut) -> SolidResponse:
    """For output: the result that it is cut from."""
    return cut._response


@dataclass(frozen=True, eq=False)
class SolidEnvelope(Displayed):
    """The solid member under several cases: what `Beam.envelope` gives for `theory="solid"`.

    Attributes:
        cases: The response to each load case or combination, by its name.

    Example:
        >>> import fesection as fs
        >>> tie = fs.Beam(
        ...     "rectangle:b=20,h=40", length=400, E=200e3, nu=0, theory="solid",
        ...     supports=[fs.Support(0, "fixed")], loads=[fs.Load(x=400, Fx=8e3, case="pull")],
        ...     combinations={"service": {"pull": 1}, "ultimate": {"pull": 1.5}},
        ... )
        >>> peak = tie.envelope().extremes.sigma.max
        >>> print(f"{peak.value:.1f} in {peak.case}")
        15.0 in ultimate
    """

    cases: Mapping[str, SolidResponse]

    @cached_property
    def extremes(self) -> SolidExtremes:
        """The extremes of all cases, each with the name of its case."""
        return extremes_of_cases([response.extremes for response in self.cases.values()])

    @property
    def governing(self) -> SolidResponse:
        """The case with the largest von Mises stress away from singular places."""
        peak = self.extremes.von_mises.max
        return self.cases[(peak.away or peak).case]

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of all cases, each once."""
        notes = (note for response in self.cases.values() for note in response.warnings)
        return tuple(dict.fromkeys(notes))


def on_member(x: Floats, nodes: Floats) -> Floats:
    """The places, moved onto a node where only round-off parts them from it."""
    node = nodes[np.interp(x, nodes, np.arange(len(nodes))).round().astype(np.int64)]
    x = np.where(abs(x - node) <= SAME_X * nodes[-1], node, x)
    if (off := (x < 0) | (x > nodes[-1])).any():
        raise InputError(
            f"x = {x[off][0]:g} is off the member, which runs from 0 to {nodes[-1]:g}."
        )
    return x


def _is_left(side: str) -> bool:
    return one_of(side, ("left", "right"), "side") == "left"


def _numbers(given: ArrayLike, demand: str) -> Floats:
    try:
        numbers = np.array(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{demand}, not {given!r:.60}.") from None
    if not np.isfinite(numbers).all() or numbers.size > 3 * MAX_POINTS:
        raise InputError(f"{demand}: finite, and at most {MAX_POINTS:,}.")
    return numbers
