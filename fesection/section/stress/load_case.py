"""The stresses under one load case."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Floats, Ints
from fesection.display import Displayed
from fesection.errors import InputError, place
from fesection.meshing import Mesh
from fesection.section.stress.cut import Cut, cut_along
from fesection.section.stress.extremes import Extremes, extremes_of, peak_warnings
from fesection.section.stress.fields import as_points
from fesection.section.stress.resultants import Resultants, as_weights
from fesection.section.stress.search import Found, within
from fesection.section.stress.values import StressValues

if TYPE_CHECKING:
    from fesection.section.section import Section


@dataclass(frozen=True, eq=False, repr=False)
class Stress(Displayed):
    """Made by `Section.stress`. Everything is computed when it is first asked for."""

    section: "Section"
    resultants: Resultants

    def __repr__(self) -> str:
        loads = ", ".join(f"{k}={v:g}" for k, v in asdict(self.resultants).items() if v)
        return f"<Stress in {self.section.name or 'a section'} under {loads or 'no load'}>"

    @cached_property
    def _weights(self) -> Floats:
        return as_weights(asdict(self.resultants))

    @cached_property
    def _nodal(self) -> Floats:
        return self.section._fields.combined(self._weights[:, 0])

    @cached_property
    def _found(self) -> Found:
        return self.section._search(None).run(self._weights)

    def at(self, points: ArrayLike, material: str | None = None) -> StressValues:
        """The stresses at points (y, z), in arrays shaped like the points.

        On an interface they are those of `material`, or by default of the stiffer side.
        """
        rows, shape = as_points(points)
        element, functions = self.section._fields.locate(rows, material)
        values = np.einsum("rnk,kn->rn", self._nodal[:, element], functions)
        return self._values(
            rows.reshape(*shape, 2), values.reshape(3, *shape), element.reshape(shape)
        )

    @cached_property
    def mesh(self) -> Mesh:
        """The section's mesh, refined further where stresses need it."""
        return self.section._fields.mesh(self.section.unit, self.section.name)

    @cached_property
    def field(self) -> StressValues:
        """The stresses at each element's own nodes, in arrays (elements, nodes of an element)."""
        fields = self.section._fields
        points = fields.domain.patches.frame.world(fields.nodes)[fields.elements]
        element = np.broadcast_to(np.arange(len(points))[:, None], points.shape[:2])
        return self._values(points, self._nodal, element)

    @cached_property
    def extremes(self) -> Extremes[float]:
        return extremes_of(self._found, self.section._domain, 0)

    @cached_property
    def by_material(self) -> dict[str, Extremes[float]]:
        """The extremes within each material."""
        return {
            m.name: extremes_of(self.section._search(i).run(self._weights), self.section._domain, 0)
            for i, m in enumerate(self.section.materials)
        }

    @cached_property
    def by_resultant(self) -> dict[str, "Stress"]:
        """The stresses under each of the resultants alone, for those that are not zero."""
        loads = asdict(self.resultants).items()
        return {k: replace(self, resultants=Resultants(**{k: v})) for k, v in loads if v}

    def utilisation(self, fy: float | None = None) -> float | None:
        """The largest von Mises stress over the yield strength; see `Section.cases`."""
        ratio = self.section.cases(**asdict(self.resultants), fy=fy).utilisation
        return None if ratio is None else float(ratio[0])

    def cut(self, start: ArrayLike, end: ArrayLike, samples: int = 11) -> Cut:
        """The shear flow through the material on a straight line, and the stresses along it."""
        ends, shape = as_points([start, end])
        if shape != (2,) or not (isinstance(samples, int | np.integer) and 2 <= samples <= 10**6):
            raise InputError("A cut needs two points (y, z), and from 2 to 1,000,000 samples.")
        return cut_along(self, ends, samples)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What bears on these stresses, beyond the section's own warnings."""
        peaks = peak_warnings(self._found, self.section._domain)
        return self.section._load_warnings(self._weights) + peaks

    def _warnings_at(self, points: ArrayLike) -> tuple[str, ...]:
        """A warning if shear stress is asked for at a singular corner itself."""
        rows, domain = as_points(points)[0], self.section._domain
        if not (len(rows) and self._weights[4:].any()):
            return ()
        corners = domain.patches.vertices[domain.corners.singular]
        radii = 0.01 * domain.patches.feature[domain.corners.singular]
        at_corner = within(domain.patches.frame.local(rows), corners, radii)
        if not at_corner.any():
            return ()
        return (
            f"The point {place(rows[at_corner][0])} is at a sharp re-entrant corner, where shear "
            "stress is unbounded, so its value only reflects the mesh.",
        )

    def _values(self, points: Floats, values: Floats, element: Ints) -> StressValues:
        fields = self.section._fields
        return StressValues.of(points, values, fields.domain.names[fields.material[element]])
