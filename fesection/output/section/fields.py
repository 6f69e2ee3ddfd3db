"""The fields that files and pictures carry, by name."""

from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats, norm
from fesection.errors import InputError
from fesection.meshing import Mesh
from fesection.output.tessellation import Tessellation
from fesection.section import Section, Stress
from fesection.section.internals import fields_of
from fesection.section.stress.values import StressValues

UNIT_LOADS = ("tau_Ts", "tau_Vy", "tau_Vz", "tau_Tw")
OF_SECTION = ("omega", *UNIT_LOADS)
OF_STRESS = ("sigma", "tau", "tau_xy", "tau_xz", "von_mises", "sigma_1", "sigma_3")


@dataclass(frozen=True, eq=False)
class NodalFields:
    """Values at each element's own nodes: (m, k), or (m, k, 2) for a vector."""

    section: Section
    mesh: Mesh
    values: dict[str, Floats]

    @classmethod
    def of(cls, result: Section | Stress) -> "NodalFields":
        if not isinstance(result, Section | Stress):
            raise InputError(f"Give a Section or a Stress, not {type(result).__name__}.")
        section = result if isinstance(result, Section) else result.section
        fields = fields_of(result)
        values = {"omega": fields.omega[fields.elements]}
        values |= {name: fields.unit_shear(name.removeprefix("tau_")) for name in UNIT_LOADS}
        if section.properties.Iw is None:  # separate parts
            values = {"tau_Ts": values["tau_Ts"]}
        if isinstance(result, Stress):
            values |= {name: getattr(result.field, name) for name in OF_STRESS}
            values["tau"] = np.stack([values["tau_xy"], values["tau_xz"]], axis=-1)
        return cls(section, result.mesh, values)

    def sampled(self, name: str, fine: Tessellation) -> Floats:
        """A field, or a vector's size, at the small triangles' corners.

        Sizes are taken after interpolating, for they have a crease where a stress changes sign.
        """
        if name in OF_STRESS:
            parts = np.array([fine.sample(self.values[n]) for n in ("sigma", "tau_xy", "tau_xz")])
            return getattr(StressValues.of(fine.points, parts, None), name)
        values = fine.sample(self.values[name])
        return norm(values) if values.ndim == 2 else values
