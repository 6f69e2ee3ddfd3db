"""An analysed section."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Floats, Point
from fesection.display import Displayed
from fesection.errors import InputError, finite, positive
from fesection.geometry import Geometry, Material
from fesection.meshing import Mesh
from fesection.section.error import adapt
from fesection.section.error.estimate import Estimate
from fesection.section.internals import Internals
from fesection.section.properties.bending import kern, mass_and_centre
from fesection.section.properties.gather import stiffness_of
from fesection.section.properties.records import Accuracy, Properties, Stiffness
from fesection.section.solve.domain import Domain
from fesection.section.stress.cases import Cases
from fesection.section.stress.extremes import extremes_of, peak_warnings
from fesection.section.stress.fields import Fields, as_points
from fesection.section.stress.load_case import Stress
from fesection.section.stress.resultants import BASIS, Resultants, as_weights
from fesection.section.stress.search import Search


@dataclass(frozen=True, eq=False, repr=False)
class Section(Displayed):
    """Made by `analyze`.

    `compliance` is the 3 × 3 shear compliance for Vy, Vz and Tw. `wagner` holds ∫y r², ∫z r² and
    ∫ω r², about the centroid and in the given axes. Both are None for separate parts.
    """

    name: str | None
    unit: str | None
    geometry: Geometry | None
    properties: Properties
    accuracy: Accuracy
    compliance: Floats | None
    wagner: Floats | None
    warnings: tuple[str, ...]
    _internals: Internals
    _estimate: Estimate

    def __repr__(self) -> str:
        p = self.properties
        return f"<Section {self.name + ' ' if self.name else ''}A={p.A:.6g} J={p.J:.6g}>"

    @property
    def materials(self) -> tuple[Material, ...]:
        return self._domain.patches.materials

    @property
    def reference(self) -> Material | None:
        """The material that `properties` are transformed to."""
        return self._domain.reference

    @cached_property
    def stiffness(self) -> Stiffness | None:
        return stiffness_of(self.properties, self.reference) if self.reference else None

    @cached_property
    def mesh(self) -> Mesh:
        """The mesh that gave the properties."""
        return self._first.mesh(self.unit, self.name)

    @cached_property
    def kern(self) -> Floats:
        """Points (y, z) round the area within which an axial force gives stress of one sign."""
        return kern(self._domain)

    @property
    def mass_centre(self) -> Point | None:
        """Where the weight acts, if every material has a density."""
        weighed = mass_and_centre(self._domain)
        return (float(weighed[1][0]), float(weighed[1][1])) if weighed else None

    def omega(self, points: ArrayLike) -> Floats:
        """The warping function at points (y, z)."""
        if self._domain.part_count > 1:
            raise InputError("Separate parts have no common warping function.")
        rows, shape = as_points(points)
        return self._first.interpolated(self._first.omega, rows).reshape(shape)

    def stress(
        self, *, N: float = 0, Vy: float = 0, Vz: float = 0, My: float = 0, Mz: float = 0,
        Ts: float = 0, Tw: float = 0, B: float = 0, through: ArrayLike | None = None,
    ) -> Stress:  # fmt: skip
        """The stresses under one load case.

        N acts at the centroid, and Vy and Vz at the shear centre, unless they act `through` a point
        (y, z). Their moments are then added to My and Mz, and their torque to Ts.
        """
        given = asdict(Resultants(N, Vy, Vz, My, Mz, Ts, Tw, B))
        loads = self._shifted({k: finite(v, k) for k, v in given.items()}, through)
        self._check(as_weights(loads))
        return Stress(self, Resultants(**{k: float(v) for k, v in loads.items()}))

    def cases(
        self, *, N: ArrayLike = 0, Vy: ArrayLike = 0, Vz: ArrayLike = 0, My: ArrayLike = 0,
        Mz: ArrayLike = 0, Ts: ArrayLike = 0, Tw: ArrayLike = 0, B: ArrayLike = 0,
        through: ArrayLike | None = None, fy: float | None = None,
    ) -> Cases:  # fmt: skip
        """The extremes of many load cases; each resultant is a number or a list of them.

        `fy` is the yield strength of any material that has none of its own.
        """
        given = {"N": N, "Vy": Vy, "Vz": Vz, "My": My, "Mz": Mz, "Ts": Ts, "Tw": Tw, "B": B}
        loads = self._shifted(dict(zip(BASIS, as_weights(given), strict=True)), through)
        weights = as_weights(loads)
        if not weights.size:
            raise InputError("There are no load cases.")
        self._check(weights)
        found = self._search(None).run(weights)
        notes = self._load_warnings(weights) + peak_warnings(found, self._domain)

        fy = None if fy is None else positive(fy, "fy")
        strengths: list[Any] = [m.fy or fy for m in self.materials] or [fy]
        if None in strengths:
            utilisation = None
            if any(strengths):
                lacking = self.materials[strengths.index(None)].name
                notes += (f"There is no utilisation, for material {lacking!r} has no fy.",)
        elif len(set(strengths)) == 1:
            utilisation = found.away[5] / strengths[0]
        else:
            each = [self._search(i).run(weights).away[5] / f for i, f in enumerate(strengths)]
            utilisation = np.max(each, axis=0)
        if utilisation is not None and (found.away[5] != found.value[5]).any():
            notes += ("The utilisation leaves out the unbounded stress at sharp corners.",)
        ordered = {name: np.asarray(loads[name]) for name in given}
        return Cases(ordered, extremes_of(found, self._domain), utilisation, notes)

    @property
    def _domain(self) -> Domain:
        return self._first.domain

    @property
    def _first(self) -> Fields:
        return self._internals.fields

    @property
    def _adaptive(self) -> bool:
        return self._internals.adaptive

    @property
    def _fields(self) -> Fields:
        return self._internals.stress_fields

    def _search(self, material: int | None) -> Search:
        return self._internals.search(material)

    def _shifted(self, loads: dict[str, Any], through: ArrayLike | None) -> dict[str, Any]:
        if through is None:
            return loads
        rows, shape = as_points(through)
        if shape:
            raise InputError("Forces act through one point (y, z).")
        (y, z), p = rows[0], self.properties
        My, Mz = loads["My"] + loads["N"] * (z - p.zc), loads["Mz"] - loads["N"] * (y - p.yc)
        if p.ys is None or p.zs is None:  # any shear force is refused by `_check`
            return loads | {"My": My, "Mz": Mz}
        Ts = loads["Ts"] + loads["Vz"] * (y - p.ys) - loads["Vy"] * (z - p.zs)
        return loads | {"My": My, "Mz": Mz, "Ts": Ts}

    def _check(self, weights: Floats) -> None:
        acting = {name for name, row in zip(BASIS, weights, strict=True) if row.any()}
        parts = self._domain.part_count
        if parts > 1 and (refused := sorted(acting & {"Vy", "Vz", "Tw", "B"})):
            raise InputError(
                f"{' and '.join(refused)} cannot act on this section: its {parts} separate parts "
                "have no common shear centre or warping. Analyse each part alone, or join them."
            )
        if not self.properties.Iw and (refused := sorted(acting & {"Tw", "B"})):
            raise InputError(
                f"{' and '.join(refused)} cannot act on this section: it does not warp (Iw = 0). "
                "Give the whole torque as Ts."
            )

    def _load_warnings(self, weights: Floats) -> tuple[str, ...]:
        notes = []
        if self._estimate.warping_weight < 1 and weights[[3, 7]].any():
            notes.append(
                "The section hardly warps, so stresses from B and Tw follow the finest details of "
                "its outline and are not held to the tolerance."
            )
        error = self._internals.stress_error
        if weights[4:].any() and error > 2 * adapt.stress_tolerance(self.accuracy.tol):
            notes.append(
                f"On this mesh, shear stresses may be off by {100 * error:.2g}% of their peak."
            )
        return tuple(notes)
