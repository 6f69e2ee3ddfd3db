"""Seeded C, Z and hat sections beside the finite strips of cufsm-rs-py (the extra `benchmark`).

`python -m validation.finite_strips [COUNT]`. The strips model the midline, so they leave out the
shear strain across a wall and the bulk of its bends. Both grow with the thickness.
"""

import sys
import warnings

import cufsm_rs
import numpy as np

import fesection as fs

E, NU = 210e3, 0.3


def corners(kind: str, h: float, b: float, c: float) -> np.ndarray:
    """The sharp corners (6, 2) of the midline."""
    top = [(b, h - c), (b, h), (0, h), (0, 0)]
    return np.array(
        {
            "C": [*top, (b, 0), (b, c)],
            "Z": [*top, (-b, 0), (-b, c)],
            "hat": [(-c, 0), (0, 0), (0, h), (b, h), (b, 0), (b + c, 0)],
        }[kind]
    )


def midline(sharp: np.ndarray, radius: float, flat: int, bend: int) -> np.ndarray:
    """Its nodes, with `flat` strips on each straight stretch and `bend` round each right angle."""
    points = sharp @ (1, 1j)
    ways = np.diff(points) / abs(np.diff(points))
    nodes = [points[:1]]
    for corner, before, after in zip(points[1:-1], ways[:-1], ways[1:], strict=True):
        nodes.append(np.linspace(nodes[-1][-1], corner - radius * before, flat + 1)[1:])
        angles = np.linspace(0, np.pi / 2, bend + 1)[1:]
        centre = corner + radius * (after - before)
        nodes.append(centre + radius * (before * np.sin(angles) - after * np.cos(angles)))
    nodes.append(np.linspace(nodes[-1][-1], points[-1], flat + 1)[1:])
    return np.column_stack([(line := np.concatenate(nodes)).real, line.imag])


def strips(nodes: np.ndarray, t: float, section: fs.Section, loads: dict) -> cufsm_rs.Model:
    """The strips, with beam theory's stress at their nodes; compression is positive there."""
    sigma = section.stress(**loads).at(nodes).sigma
    return cufsm_rs.Model(
        prop=[[1, E, E, NU, NU, E / (2 + 2 * NU)]],
        node=[[i + 1, *at, 1, 1, 1, 1, -sigma[i]] for i, at in enumerate(nodes)],
        elem=[[i + 1, i + 1, i + 2, t, 1] for i in range(len(nodes) - 1)],
    )


def main(count: int) -> int:
    warnings.simplefilter("ignore", fs.AnalysisWarning)
    random, gaps = np.random.default_rng(0), {}
    print(f"{'':<4}{'h':>5}{'b':>5}{'c':>5}{'t':>6}  load  kind, and ours over the strips' less 1")
    for number in range(count):
        kind, h = ("C", "Z", "hat")[number % 3], random.uniform(100, 300)
        b, t = h * random.uniform(0.25, 0.7), h / random.uniform(50, 200)
        c, radius = b * random.uniform(0.2, 0.4), t * random.uniform(1.5, 2.5)
        loads = {"N": -1.0} if number % 2 else {"My": -1.0}
        sharp = corners(kind, h, b, c)
        rounded = [sharp[0], *((*corner, radius) for corner in sharp[1:-1]), sharp[-1]]
        section = fs.analyze(fs.Geometry.wall(rounded, t))
        ours = fs.buckle(section, **loads, E=E, nu=NU, half_waves=[30 * h])
        modes = [*ours.minima, *ours.points]
        model = strips(midline(sharp, radius, 12, 8), t, section, loads)
        theirs = cufsm_rs.strip(model, [mode.half_wave for mode in modes], neigs=1).curve
        line = f"{kind:<4}{h:5.0f}{b:5.0f}{c:5.0f}{t:6.2f}  {next(iter(loads)):<4}"
        for mode, factor in zip(modes, theirs, strict=True):
            gaps.setdefault(mode.kind, []).append(100 * (mode.factor / factor - 1))
            line += f"  {mode.kind} {gaps[mode.kind][-1]:+.2f}%"
        print(line, flush=True)
    for kind, found in gaps.items():
        print(f"{len(found)} {kind} modes: {min(found):+.2f}% to {max(found):+.2f}%")
    return any(abs(gap) > 1 for found in gaps.values() for gap in found)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 50))
