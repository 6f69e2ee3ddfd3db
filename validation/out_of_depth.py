"""Beam theory's warning beside what the solid member finds: `python -m validation.out_of_depth`.

A measurement, not a test. On each member's loaded section it prints how much the solid member adds
to the tension on the underside and to the largest motion, and the largest difference in σ anywhere
but near the contact, over beam theory's largest σ. With a path, it also draws the first of these.
"""

import sys
import warnings

import numpy as np

import fesection as fs
from validation import solid

IPE = "i:h=300,b=150,tw=7.1,tf=10.7,r=15"
BOX = "rhs:h=400,b=200,t=8,r_out=16"


def wheel_on(section, length, at, patch, **forces) -> fs.Beam:
    return solid.on_forks(section, length, {"at": at, "patch": patch, **forces})


def members() -> dict[str, fs.Beam]:
    found = {
        f"flat rail, {length}": wheel_on(solid.flat_rail(), length, (25, 85), (30, 20), Fz=-2e5)
        for length in (600, 900, 1200, 3000)
    }
    for length in (1200, 6000):
        found[f"IPE 300, {length}"] = wheel_on(IPE, length, (0, 150), (100, 40), Fz=-5e4)
    for length in (600, 2400):
        found[f"60E1 pushed sideways, {length}"] = wheel_on(
            "60E1", length, (0, 172), (30, 20), Fy=2e4
        )
    for length in (3000, 6000, 20_000):
        found[f"box on one web, {length}"] = wheel_on(BOX, length, (78, 200), (200, 10), Fz=-1e5)
    return found | {"runway": solid.runway(), "60E1 on seats": solid.swaying_rail()}


def gains(beam: fs.Beam) -> tuple[float, float, float, bool]:
    """The gain in tension, the error in σ, the gain in motion, and whether beam theory warns."""
    result = fs.solve_solid(beam, tol=0.05)
    theory, cut = result.beam_theory, result.cut(beam.loads[0].x)
    nodes, state = cut.mesh.nodes, theory.at(cut.x)
    apart = np.linalg.norm(nodes - beam.loads[0].at, axis=1) > np.ptp(nodes, axis=0).max() / 4
    sigma = theory.stress(cut.x).at(nodes).sigma
    error = abs(cut.field.sigma - sigma)[apart & ~cut.field.singular].max() / abs(sigma).max()
    lower = nodes[:, 1] < nodes[:, 1].min() + 1
    tension = cut.field.sigma[lower].max() / sigma[lower].max()
    p = theory.stress(cut.x).section.properties
    v, w = (
        state.v - state.twist * (nodes[:, 1] - p.zs),
        state.w + state.twist * (nodes[:, 0] - p.ys),
    )
    motion = (cut.field.v**2 + cut.field.w**2).max() ** 0.5 / (v**2 + w**2).max() ** 0.5
    warned = any("out of its depth" in note for note in theory.warnings)
    return tension - 1, error, motion - 1, warned


def draw(found: dict[str, tuple], path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.5, 3.6), layout="constrained")
    axes = figure.subplots()
    for kind, size in {"box on one web": 400, "flat rail": 200, "IPE 300": 300}.items():
        rows = [(int(k.split(", ")[1]) / size, *v) for k, v in found.items() if k.startswith(kind)]
        span, tension, *_, warned = np.array(rows).T
        (line,) = axes.plot(span, 100 * tension, "o-", mfc="white", label=kind)
        axes.plot(span[warned > 0], 100 * tension[warned > 0], "o", color=line.get_color())
    axes.plot([], [], "ko", label="beam theory warns")
    axes.set(xscale="log", ylim=(0, None), xlabel="span over the section's size")
    axes.set_xticks([3, 5, 10, 20, 50], ["3", "5", "10", "20", "50"])
    axes.set_xticks([], minor=True)
    axes.set_ylabel("tension that beam theory misses (%)")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    figure.savefig(path, dpi=130)


if __name__ == "__main__":
    warnings.simplefilter("ignore", fs.AnalysisWarning)
    found = {}
    for name, beam in members().items():
        tension, error, motion, warned = found[name] = gains(beam)
        print(
            f"{name:<28} tension {tension:+4.0%}  σ anywhere {error:4.0%}  motion {motion:+5.0%}  "
            f"{'warned' if warned else 'no warning'}",
            flush=True,
        )
    if sys.argv[1:]:
        draw(found, sys.argv[1])
