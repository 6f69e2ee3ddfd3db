"""The solid member beside CalculiX's quadratic bricks: `python -m validation.solid_calculix`.

It needs `ccx`, and takes a few minutes. Values are compared at the bricks' nodes nearest to chosen
points. Stresses may differ by 1% of the largest, which is our tolerance, and displacements by 0.5%
of the largest, for bricks are stiff by a sharp corner. No point is on a convex edge, where
CalculiX's extrapolation leaves a shear stress that cannot be there.
"""

import sys
import warnings
from dataclasses import dataclass

import numpy as np

import fesection as fs
from validation import bricks

STEEL = fs.Material("steel", E=210e3, nu=0.3)
NAMES = ("u", "v", "w", "sigma", "sigma_y", "sigma_z", "tau_xy", "tau_xz", "tau_yz")
IN_STRESS, IN_DISPLACEMENT = 0.01, 0.005


@dataclass(frozen=True)
class Case:
    """A cantilever, or a span on forks with its load in the middle, of which CalculiX gets half."""

    geometry: fs.Geometry
    length: float
    load: fs.Load
    cantilever: bool
    size: float  # of the bricks under the load
    points: list[tuple[float, float, float]]

    def beam(self) -> fs.Beam:
        forks = [fs.Support(0, "fork"), fs.Support(self.length, "fork")]
        supports = [fs.Support(0, "fixed")] if self.cantilever else forks
        return fs.Beam(self.geometry, length=self.length, supports=supports, loads=[self.load])

    def in_calculix(self, fineness: float = 1.0) -> bricks.Solved:
        load, share = self.load, 1.0 if self.cantilever else 0.5
        (along, across), (y, z) = load.patch, load.at
        end = self.length * share
        x = load.x - along / 2, min(load.x + along / 2, end)
        force = tuple(share * (value or 0.0) for value in (load.Fx, load.Fy, load.Fz))
        patch = bricks.Patch(force, x, (y - across / 2, y + across / 2), z)

        def size(distance: float, growth: float) -> float:
            return (self.size + growth * max(distance, 0.0)) / fineness

        section = bricks.quadrilaterals(
            self.geometry,
            [(edge, z) for edge in patch.y],
            lambda a, b: size(np.hypot(a - y, b - z) - across / 2, 0.1),
            round(16 * fineness),
        )
        to_clamp = (lambda at: at) if self.cantilever else (lambda at: np.inf)
        nodes = bricks.graded(
            sorted({0.0, *x, end}),
            lambda at: size(min(abs(at - load.x) - along / 2, to_clamp(at)), 0.35),
        )
        holds = {0.0: "uvw"} if self.cantilever else {0.0: "vw", end: "u"}
        return bricks.solve(self.geometry, section, nodes, patch, holds)


def box(y0: float, z0: float, y1: float, z1: float, material: fs.Material) -> fs.Geometry:
    return fs.Geometry.polygon([(y0, z0), (y1, z0), (y1, z1), (y0, z1)]).with_material(material)


def cases() -> dict[str, Case]:
    girder = fs.load("i:h=300,b=300,tw=11,tf=19,r=27").moved(0, 150).with_material(STEEL)
    rail = box(-25, 300, 25, 330, STEEL).loosened()
    lower = [(0, 0), (60, 0), (60, 10), (10, 10, 10)]
    channel = lower + [(y, 120 - z, *radius) for y, z, *radius in reversed(lower)]
    soft = fs.Material("soft", E=30e3, nu=0.15)
    return {
        "A loose rail on a girder": Case(
            fs.Geometry.combine([girder, rail]), 3000,
            fs.Load(x=1500, Fy=1e4, Fz=-1e5, at=(10, 330), patch=(50, 20)), False, 5.0,
            [(1500, *at) for at in [(5.5, 245), (-5.5, 245), (0, 0), (150, 300), (-10, 330)]]
            + [(1400, 0, 330), (1400, 5.5, 245), (700, 0, 330), (0, 0, 330)],
        ),
        "A channel as a cantilever": Case(
            fs.Geometry.polygon(channel).with_material(STEEL), 600,
            fs.Load(x=500, Fx=4e3, Fz=-5e3, at=(40, 120), patch=(30, 20)), True, 4.0,
            [(x, *at) for x in (20, 300, 500) for at in [(45, 0), (0, 60), (10, 90), (20, 120)]],
        ),
        "Steel under a softer block": Case(
            fs.Geometry.combine([box(-40, 0, 40, 15, STEEL), box(-40, 15, 40, 75, soft)]), 500,
            fs.Load(x=250, Fy=4e3, Fz=-2e4, at=(10, 75), patch=(40, 30)), False, 4.0,
            [(x, *at) for x in (150, 250) for at in [(0, 0), (40, 0), (0, 8), (0, 25), (10, 60)]],
        ),
    }  # fmt: skip


def differences(result, theirs: bricks.Solved, nodes, length: float | None) -> tuple[float, float]:
    """The largest in displacement and in stress, each over its own largest value.

    With the `length` of a span, u is measured from that of its middle, which CalculiX holds.
    """
    values = result.probe(theirs.points[nodes])
    ours = np.column_stack([getattr(values, name) for name in NAMES])
    if length is not None:
        ours[:, 0] -= result.probe(theirs.points[nodes] * (0, 1, 1) + (length / 2, 0, 0)).u
    moved = abs(ours[:, :3] - theirs.displacements[nodes]).max() / abs(theirs.displacements).max()
    stressed = abs(ours[:, 3:] - theirs.stresses[nodes])[~values.singular].max()
    return moved, stressed / result.accuracy.largest_stress


def main() -> int:
    warnings.simplefilter("ignore", fs.AnalysisWarning)
    failed = False
    for name, case in cases().items():
        result, theirs = fs.solve_solid(case.beam()), case.in_calculix()
        nodes = [theirs.nearest(point) for point in case.points]
        moved, stressed = differences(
            result, theirs, nodes, None if case.cantilever else case.length
        )
        passed = moved <= IN_DISPLACEMENT and stressed <= IN_STRESS
        print(
            f"{name}: {len(theirs.points):,} nodes. Displacements differ by {moved:.2%}, and "
            f"stresses by {stressed:.2%} of {result.accuracy.largest_stress:.0f}: "
            f"{'ok' if passed else 'FAILS'}"
        )
        failed |= not passed
    return failed


if __name__ == "__main__":
    sys.exit(main())
