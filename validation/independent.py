"""A second solver, on scikit-fem, for the values that sections.toml calls converged.

It takes only the outline from fesection. The mesh, elements, quadrature and formulas are its own:
J is Iy + Iz − ∫|∇w|² dA, and the shear centre follows from the torque of the shear fields.
`python -m validation.independent` prints its values beside those in the file.
"""

import sys
from collections.abc import Iterator
from typing import Any

import gmsh
import numpy as np
import skfem
from scipy.sparse.linalg import splu
from skfem.helpers import dot, grad

import fesection as fs
from validation import sections
from validation.row import Row

SOURCE = "validation/independent.py"
ELEMENTS_PER_CIRCLE = 64  # parabolic sides then miss 2e-7 of an arc's sector
CORNER_SIZE = 1e-4  # of the usual size, where a re-entrant corner makes the gradient singular
GROWTH = 0.25  # of the element size with the distance from such a corner


def meshed(geometry: fs.Geometry) -> skfem.MeshTri2:
    """Six-node triangles, five or more across a wall, in one region of lines and circles."""
    (region,) = geometry.regions
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        build, loops, corners = gmsh.model.occ, [], []
        for loop in region.loops:
            starts = [build.addPoint(*curve.start, 0) for curve in loop]
            sides = []
            for k, curve in enumerate(loop):
                ends = starts[k], starts[(k + 1) % len(loop)]
                if hasattr(curve, "centre"):
                    middle = build.addPoint(*curve.at(np.array([0.5]))[0], 0)
                    sides.append(build.addCircleArc(ends[0], middle, ends[1], center=False))
                else:
                    sides.append(build.addLine(*ends))
                arriving = complex(*loop[k - 1].derivative(np.ones(1))[0])
                leaving = complex(*curve.derivative(np.zeros(1))[0])
                if np.angle(leaving / arriving) < -1e-3:  # the material is on the left
                    corners.append(complex(*curve.start))
            loops.append(build.addCurveLoop(sides))
        face = build.addPlaneSurface(loops)
        build.synchronize()
        perimeter = sum(build.getMass(*side) for side in build.getEntities(1))
        thickness = 2 * build.getMass(2, face) / perimeter
        usual = min(thickness / 5, perimeter / 400)

        def size(dim: int, tag: int, y: float, z: float, _: float, curved: float) -> float:
            near = min((abs(complex(y, z) - corner) for corner in corners), default=np.inf)
            return min(usual, curved, CORNER_SIZE * usual + GROWTH * near)

        gmsh.model.mesh.setSizeCallback(size)
        gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", ELEMENTS_PER_CIRCLE)
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(2)
        tags, places, _ = gmsh.model.mesh.getNodes()
        used, cells = np.unique(gmsh.model.mesh.getElementsByType(9)[1], return_inverse=True)
    finally:
        gmsh.finalize()
    order = np.argsort(tags)
    nodes = places.reshape(-1, 3)[order[np.searchsorted(tags[order], used)], :2]
    return skfem.MeshTri2(nodes.T.copy(), cells.reshape(-1, 6).T.copy())


class Solved:
    """The constants of one section, on quadratic elements. A field is (elements, points)."""

    def __init__(self, mesh: skfem.MeshTri2, nu: float = 0.0) -> None:
        self.basis = basis = skfem.Basis(mesh, skfem.ElementTriP2(), intorder=6)
        stiffness = skfem.BilinearForm(lambda u, v, _: dot(grad(u), grad(v))).assemble(basis)
        self.factors = splu(stiffness[1:, 1:].tocsc())  # the first unknown fixes the constant
        total, (Y, Z) = self.total, basis.global_coordinates().value
        A = total(1.0)
        yc, zc = total(Y) / A, total(Z) / A
        y, z = Y - yc, Z - zc
        Iy, Iz, Iyz = total(z * z), total(y * y), total(y * z)

        self.w = self.solve(flux=np.array([z, -y]))
        w = basis.interpolate(self.w)
        J = Iy + Iz - total(dot(w.grad, w.grad))

        areas, torques = [], []
        for a, b in np.linalg.inv([[Iz, Iyz], [Iyz, Iy]]):  # for a unit Vy, then a unit Vz
            half = (y * y - z * z) / 2
            poisson = nu / (2 + 2 * nu) * np.array([a * half + b * y * z, a * y * z - b * half])
            tau = basis.interpolate(self.solve(a * y + b * z, poisson)).grad - poisson
            areas.append(1 / total(dot(tau, tau)))
            torques.append(total(y * tau[1] - z * tau[0]))
        y0, z0 = torques[1], -torques[0]

        nodal_y, nodal_z = basis.doflocs - [[yc], [zc]]
        nodal_omega = self.w - total(w.value) / A - z0 * nodal_y + y0 * nodal_z
        omega = basis.interpolate(nodal_omega).value
        Iw = total(omega**2)
        secondary = basis.interpolate(self.solve(omega / Iw)).grad
        self.values = {
            "A": A, "zc": zc, "Iy": Iy, "Iz": Iz, "J": J, "Iw": Iw, "ys": yc + y0, "zs": zc + z0,
            "Asy": areas[0], "Asz": areas[1], "Js": 1 / total(dot(secondary, secondary)),
            "omega_max": abs(nodal_omega).max(),
            "alpha": np.degrees(np.arctan2(-2 * Iyz, Iy - Iz) / 2),
        }  # fmt: skip
        self.centroid = np.array([yc, zc])

    def total(self, field: Any) -> float:
        return float((field * self.basis.dx).sum())

    def solve(self, source: Any = 0.0, flux: Any = None) -> np.ndarray:
        """The u with ∫∇u·∇v dA = ∫(source v + flux·∇v) dA for every v."""
        flux = np.zeros((2, 1, 1)) if flux is None else flux
        load = skfem.LinearForm(lambda v, _: source * v + dot(flux, grad(v))).assemble(self.basis)
        return np.concatenate([[0.0], self.factors.solve(load[1:])])

    def torsion_stress(self, at: list[float] | None) -> float:
        """τ under a unit Ts at the elements' corners: nearest to `at`, or else the largest."""
        corners = np.array([[0.0, 1, 0], [0, 0, 1]]), np.ones(3)
        nodal = skfem.Basis(self.basis.mesh, self.basis.elem, quadrature=corners)
        places = nodal.global_coordinates().value.reshape(2, -1)
        y, z = places - self.centroid[:, None]
        tau = np.hypot(*(nodal.interpolate(self.w).grad.reshape(2, -1) + np.array([-z, y])))
        chosen = tau.argmax() if at is None else np.hypot(*(places.T - at).T).argmin()
        return float(tau[chosen] / self.values["J"])


def compare(case: dict[str, Any]) -> Iterator[Row]:
    groups = [group for group in case["expect"] if group["source"] == SOURCE]
    if not groups:
        return
    solved = Solved(meshed(sections.geometry_of(case)), case.get("poisson", 0.0))
    for group in groups:
        tolerance = sections.DATA["tolerances"][group["tolerance"]]
        for quantity, stated in group["values"].items():
            if "loads" in group:
                found = group["loads"]["Ts"] * solved.torsion_stress(group.get("at"))
            else:
                found = solved.values[quantity]
            yield Row(case["name"], quantity, group["kind"], SOURCE, stated, found, *tolerance)


if __name__ == "__main__":
    rows = [row for case in sections.DATA["case"] for row in compare(case)]
    for row in rows:
        difference = row.found / row.expected - 1
        print(
            f"{row.case:<20}{row.quantity:<10}{row.expected:>14.7g}{row.found:>14.7g}"
            f"{difference:>10.1e}  {'ok' if row.passed else 'FAILS'}"
        )
    sys.exit(not all(row.passed for row in rows))
