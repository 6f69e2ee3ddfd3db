"""The stresses under one load case."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Floats, Ints
from fesection.display import Displayed
from fesection.errors import InputError
from fesection.meshing import Mesh
from fesection.section.internals import Internals, internals
from fesection.section.stress.cases import utilisation_of
from fesection.section.stress.cut import Cut, cut_along
from fesection.section.stress.extremes import Extremes, extremes_of
from fesection.section.stress.fields import as_points
from fesection.section.stress.notes import load_warnings, peak_warnings, point_warnings
from fesection.section.stress.resultants import Resultants, as_weights
from fesection.section.stress.search import Found
from fesection.section.stress.values import StressValues

if TYPE_CHECKING:
    from fesection.section.section import Section

MAX_SAMPLES = 10**6  # along a cut


@dataclass(frozen=True, eq=False, repr=False)
class Stress(Displayed):
    """The stresses in a section under one load case, made by `Section.stress`.

    Each result is computed when it is first asked for. Stresses are in the loads' unit of force
    over the section's unit of length squared, and points in the input's coordinates. It can be
    pickled.

    Attributes:
        section: The section.
        resultants: The loads, with any moments that `through` added.

    Example:
        >>> import fesection as fs
        >>> stress = fs.analyze("rectangle:b=60,h=100").stress(N=12e3, My=1e6)
        >>> peak = stress.extremes.sigma.max
        >>> round(peak.value), round(peak.z)
        (12, 50)
    """

    section: "Section"
    resultants: Resultants

    def __repr__(self) -> str:
        loads = ", ".join(f"{k}={v:g}" for k, v in asdict(self.resultants).items() if v)
        return f"<Stress in {self.section.name or 'a section'} under {loads or 'no load'}>"

    def at(self, points: ArrayLike, material: str | None = None) -> StressValues:
        """The stresses at points.

        Args:
            points: One point (y, z), or any array of them. A point up to 1e-4 of the section's
                size outside the boundary counts as on it.
            material: The name of the material that the points are in, which chooses the side of
                an interface. By default the stiffer side is taken or, where a loose part lies on
                its like, the side of the rest.

        Returns:
            The stresses, in arrays shaped like the points.

        Raises:
            InputError: If a point lies outside the section or that material, or is no point.

        Example:
            >>> import fesection as fs
            >>> stress = fs.analyze("rectangle:b=60,h=100").stress(Vz=6000)
            >>> round(float(stress.at((0, 0)).tau_xz), 3)
            1.5
        """
        rows, shape = as_points(points)
        element, functions = self._inner.stress_fields.locate(rows, material)
        values = np.einsum("cnk,kn->cn", self._nodal[:, element], functions)
        return self._values(
            rows.reshape(*shape, 2), values.reshape(3, *shape), element.reshape(shape)
        )

    @cached_property
    def mesh(self) -> Mesh:
        """The section's mesh, refined further where stresses need it."""
        return self._inner.stress_fields.mesh(self.section.unit, self.section.name)

    @cached_property
    def field(self) -> StressValues:
        """The stresses at each element's own nodes, in arrays shaped like `mesh.elements`."""
        fields = self._inner.stress_fields
        points = fields.domain.patches.frame.world(fields.nodes)[fields.elements]
        element = np.broadcast_to(np.arange(len(points))[:, None], points.shape[:2])
        return self._values(points, self._nodal, element)

    @cached_property
    def extremes(self) -> Extremes[float]:
        """The least and greatest stresses and their places, such as `extremes.tau.max.value`."""
        return extremes_of(self._found, self._inner.domain, case=0)

    @cached_property
    def by_material(self) -> dict[str, Extremes[float]]:
        """The extremes within each material, by its name; empty if there are no materials."""
        return {
            material.name: extremes_of(self._search(i), self._inner.domain, case=0)
            for i, material in enumerate(self.section.materials)
        }

    @cached_property
    def by_resultant(self) -> dict[str, "Stress"]:
        """The stresses under each resultant alone, by its name, for those that are not zero."""
        loads = asdict(self.resultants).items()
        return {k: replace(self, resultants=Resultants(**{k: v})) for k, v in loads if v}

    def utilisation(self, fy: float | None = None) -> float | None:
        """The largest von Mises stress, away from sharp corners, over the yield strength.

        Args:
            fy: The yield strength of any material that has none of its own.

        Returns:
            An elastic ratio with no safety factor; None if a strength is missing.

        Raises:
            InputError: If `fy` is not a number above zero.

        Example:
            >>> import fesection as fs
            >>> round(fs.analyze("rectangle:b=60,h=100").stress(My=1e7).utilisation(fy=200), 6)
            0.5
        """
        ratio = utilisation_of(self.section.materials, fy, self._found, self._search)
        return None if ratio is None else float(ratio[0])

    def cut(self, start: ArrayLike, end: ArrayLike, samples: int = 11) -> Cut:
        """The shear flow through the material on a straight line, and the stresses along it.

        Args:
            start: One end (y, z) of the line, which may lie outside the section.
            end: The other end.
            samples: At how many points to give the stresses, from 2 to 1,000,000.

        Returns:
            The flow, positive towards the left of the way from `start` to `end`, and more.

        Raises:
            InputError: If the line has no length or misses the section.

        Example:
            >>> import fesection as fs
            >>> stress = fs.analyze("rectangle:b=60,h=100").stress(Vz=6000)
            >>> round(stress.cut((-30, 0), (30, 0)).flow)
            90
        """
        ends, shape = as_points([start, end])
        counted = isinstance(samples, int | np.integer) and 2 <= samples <= MAX_SAMPLES
        if shape != (2,) or not counted:
            raise InputError("A cut needs two points (y, z), and from 2 to 1,000,000 samples.")
        return cut_along(self, ends, samples)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What bears on these stresses, beyond the section's own warnings."""
        inner = self._inner
        return load_warnings(inner, self._weights) + peak_warnings(self._found, inner.domain)

    @property
    def _inner(self) -> Internals:
        return internals(self.section)

    @cached_property
    def _weights(self) -> Floats:
        """(8, 1)."""
        return as_weights(asdict(self.resultants))

    @cached_property
    def _nodal(self) -> Floats:
        """(3, m, k): σ, τxy and τxz."""
        return self._inner.stress_fields.combined(self._weights[:, 0])

    @cached_property
    def _found(self) -> Found:
        return self._search(None)

    def _search(self, material: int | None) -> Found:
        """In the whole section, or in the material with that index."""
        return self._inner.search(material).run(self._weights)

    def _values(self, points: Floats, components: Floats, element: Ints) -> StressValues:
        fields = self._inner.stress_fields
        return StressValues.of(points, components, fields.domain.names[fields.material[element]])


def warnings_at(stress: Stress, points: ArrayLike) -> tuple[str, ...]:
    """What bears on the stresses at these points in particular."""
    rows, _ = as_points(points)
    weights = as_weights(asdict(stress.resultants))
    return point_warnings(rows, internals(stress.section).domain, weights)
