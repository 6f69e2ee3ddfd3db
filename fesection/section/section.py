"""An analysed section."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Floats, Point
from fesection.display import Displayed
from fesection.errors import InputError, finite
from fesection.geometry import Geometry, Material
from fesection.meshing import Mesh
from fesection.section.internals import Internals
from fesection.section.notes import MARK_LOOSE
from fesection.section.properties.bending import kern, mass_and_centre
from fesection.section.properties.gather import stiffness_of
from fesection.section.properties.records import Accuracy, Properties, Stiffness
from fesection.section.stress.cases import Cases, cases_of
from fesection.section.stress.fields import as_points
from fesection.section.stress.load_case import Stress
from fesection.section.stress.resultants import BASIS, Resultants, acting, as_weights


@dataclass(frozen=True, eq=False, repr=False)
class Section(Displayed):
    """An analysed cross-section, made by `analyze`: its properties, and stresses under any loads.

    y points right and z up, in the input's coordinates. L is the input's unit of length. It can be
    pickled, so it can leave a process pool.

    Attributes:
        name: That of the shape or the file, if it has one.
        unit: L, such as "mm", if it is known.
        geometry: What was analysed; None if that was a mesh.
        properties: The constants: A, Iy, J, Iw and the rest.
        accuracy: Their estimated errors, and the bounds on J.
        compliance: The 3 × 3 shear compliance ∫τi·τj dA for unit Vy, Vz and Tw, in L⁻² to L⁻⁴.
            Its diagonal is 1/Asy, 1/Asz and 1/Js. None for separate parts.
        wagner: ∫y r² dA, ∫z r² dA and ∫ω r² dA, about the centroid and in the given axes, in L⁵,
            L⁵ and L⁶. In a loose part, y and z are from its own centroid, but r is not. None for
            separate parts.
        warnings: What the person who signs for the results should know.

    Example:
        >>> import fesection as fs
        >>> section = fs.analyze("A100")
        >>> section.unit, round(section.properties.J / 1e4)
        ('mm', 671)
        >>> round(section.stress(Ts=1e6).extremes.tau.max.value, 1)
        14.5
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

    def __repr__(self) -> str:
        p = self.properties
        return f"<Section {self.name + ' ' if self.name else ''}A={p.A:.6g} J={p.J:.6g}>"

    @property
    def materials(self) -> tuple[Material, ...]:
        """The materials that occur in it; empty if none was given."""
        return self._internals.domain.patches.materials

    @property
    def reference(self) -> Material | None:
        """The material that `properties` are transformed to; None if there are no moduli."""
        return self._internals.domain.reference

    @cached_property
    def stiffness(self) -> Stiffness | None:
        """EA, EIy, GJ and the rest; None if there are no moduli."""
        return stiffness_of(self.properties, self.reference) if self.reference else None

    @cached_property
    def mesh(self) -> Mesh:
        """The mesh that gave the properties."""
        return self._internals.fields.mesh(self.unit, self.name)

    @cached_property
    def kern(self) -> Floats:
        """Rows (y, z) round the area within which an axial force gives stress of one sign."""
        return kern(self._internals.domain)

    @property
    def mass_centre(self) -> Point | None:
        """The point (y, z) where the weight acts; None unless every material has a density."""
        weighed = mass_and_centre(self._internals.domain)
        if weighed is None:
            return None
        _, (y, z) = weighed
        return float(y), float(z)

    def omega(self, points: ArrayLike) -> Floats:
        """The warping function ω: under a rate of twist θ′, a point moves along x by ω θ′.

        Thin-walled texts and AISC use −ω.

        Args:
            points: One point (y, z), or any array of them.

        Returns:
            ω about the shear centre, in L², in an array shaped like the points.

        Raises:
            InputError: If a point lies outside the section, or the section has separate parts.

        Example:
            >>> import fesection as fs
            >>> round(float(fs.analyze("ellipse:b=40,h=20").omega((10, 5))))
            -30
        """
        if not self._internals.domain.carries_shear:
            raise InputError("Separate parts have no common warping function.")
        rows, shape = as_points(points)
        fields = self._internals.fields
        return fields.interpolated(fields.omega, rows).reshape(shape)

    def stress(
        self, *, N: float = 0, Vy: float = 0, Vz: float = 0, My: float = 0, Mz: float = 0,
        Ts: float = 0, Tw: float = 0, B: float = 0, through: ArrayLike | None = None,
    ) -> Stress:  # fmt: skip
        """The stresses under one load case, which acts on the face whose normal is +x.

        F is any unit of force. Stresses then come in F/L².

        Args:
            N: The axial force, at the centroid and positive in tension, F. Loose parts share it
                in proportion to their EA.
            Vy: The shear force along y, through the shear centre, F.
            Vz: The same along z.
            My: The bending moment that puts the top in tension, F L.
            Mz: The bending moment that puts the left in tension, F L.
            Ts: St Venant's torque, anticlockwise, F L.
            Tw: The warping torque, anticlockwise, F L.
            B: The bimoment ∫σ ω dA, F L².
            through: A point (y, z) at which N, Vy and Vz act instead. Their moments are then
                added to My and Mz, and their torque to Ts.

        Returns:
            The stresses: at points, through cuts, and their extremes.

        Raises:
            InputError: If a load is not a finite number or cannot act: Tw or B on a section that
                does not warp, or those and the shear forces on separate parts.

        Example:
            >>> import fesection as fs
            >>> stress = fs.analyze("rectangle:b=60,h=100").stress(N=-6000, through=(0, 50))
            >>> round(stress.extremes.sigma.min.value, 6)
            -4.0
        """
        given = asdict(Resultants(N, Vy, Vz, My, Mz, Ts, Tw, B))
        loads = self._about_centres({k: finite(v, k) for k, v in given.items()}, through)
        self._refuse_undefined(as_weights(loads))
        return Stress(self, Resultants(**{k: float(v) for k, v in loads.items()}))

    def cases(
        self, *, N: ArrayLike = 0, Vy: ArrayLike = 0, Vz: ArrayLike = 0, My: ArrayLike = 0,
        Mz: ArrayLike = 0, Ts: ArrayLike = 0, Tw: ArrayLike = 0, B: ArrayLike = 0,
        through: ArrayLike | None = None, fy: float | None = None,
    ) -> Cases:  # fmt: skip
        """The extreme stresses of many load cases, far faster than one `stress` for each.

        Each resultant is as for `stress`: one number for all cases, or a list with one for each.

        Args:
            N: The axial forces, F.
            Vy: The shear forces along y, F.
            Vz: The shear forces along z, F.
            My: The bending moments about y, F L.
            Mz: The bending moments about z, F L.
            Ts: St Venant's torques, F L.
            Tw: The warping torques, F L.
            B: The bimoments, F L².
            through: One point (y, z) at which all of N, Vy and Vz act, as for `stress`.
            fy: The yield strength of any material that has none of its own, F/L².

        Returns:
            Each case's extremes and utilisation, and which case governs.

        Raises:
            InputError: As for `stress`; and if the lists are empty or differ in length.

        Example:
            >>> import fesection as fs
            >>> cases = fs.analyze("rectangle:b=60,h=100").cases(N=6000, My=[0, 1e6])
            >>> cases.extremes.sigma.max.value.round(6).tolist()
            [1.0, 11.0]
        """
        given = {"N": N, "Vy": Vy, "Vz": Vz, "My": My, "Mz": Mz, "Ts": Ts, "Tw": Tw, "B": B}
        loads = self._about_centres(dict(zip(BASIS, as_weights(given), strict=True)), through)
        weights = as_weights(loads)
        if not weights.size:
            raise InputError("There are no load cases.")
        self._refuse_undefined(weights)
        in_given_order = {name: np.asarray(loads[name]) for name in given}
        return cases_of(self._internals, in_given_order, weights, fy)

    def _about_centres(self, loads: dict[str, Any], through: ArrayLike | None) -> dict[str, Any]:
        """The same loads, with N moved from `through` to the centroid and V to the shear centre."""
        if through is None:
            return loads
        rows, shape = as_points(through)
        if shape:
            raise InputError("Forces act through one point (y, z).")
        (y, z), p = rows[0], self.properties
        My, Mz = loads["My"] + loads["N"] * (z - p.zc), loads["Mz"] - loads["N"] * (y - p.yc)
        if p.ys is None or p.zs is None:  # separate parts, on which a shear force is refused
            return loads | {"My": My, "Mz": Mz}
        Ts = loads["Ts"] + loads["Vz"] * (y - p.ys) - loads["Vy"] * (z - p.zs)
        return loads | {"My": My, "Mz": Mz, "Ts": Ts}

    def _refuse_undefined(self, weights: Floats) -> None:
        """Refuse the resultants among `weights` (8, cases) that have no stress field here."""
        loads, domain = acting(weights), self._internals.domain
        if not domain.carries_shear and (refused := sorted(loads & {"Vy", "Vz", "Tw", "B"})):
            raise InputError(
                f"{' and '.join(refused)} cannot act on this section: its {domain.part_count} "
                "separate parts have no common shear centre or warping. Analyse each part alone, "
                f"join them, or {MARK_LOOSE}"
            )
        if not self.properties.Iw and (refused := sorted(loads & {"Tw", "B"})):
            raise InputError(
                f"{' and '.join(refused)} cannot act on this section: it does not warp (Iw = 0). "
                "Give the whole torque as Ts."
            )
