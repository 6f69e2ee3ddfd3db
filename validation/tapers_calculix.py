"""Tapered cantilevers as solids in CalculiX, beside beam theory.

    python -m validation.tapers_calculix [NAME ...]

It needs `ccx` (Debian's calculix-ccx), and takes some minutes for all the members. Its values for
the monosymmetric and the channel taper are the expected ones of members-tapers.toml. Those for the
haunches and the sloping axes set the slope beyond which a taper is warned of.

The solid is made of 20-node bricks. Beam theory has no distortion of the section, so the solid's is
suppressed too: its moduli within the section are 300 times those of steel, and ν = 0. With
`--steel` it is plain steel instead, which shows what distortion adds.
"""

import re
import subprocess
import sys
import tempfile
import warnings
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

import fesection as fs

E, G = 210e3, 210e3 / 2.6
STIFFER = 300
# Where a flange is cut through its thickness. The stress at its tip varies across it.
FLANGE = (0, 0.15, 0.5, 0.85, 1)
FORCE, TORQUE = 1e4, 1e6
# The nodes of a brick in CalculiX's order, as steps in x, y and z on a lattice of half elements.
CORNERS = np.array([(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0)])
CORNERS = np.vstack([CORNERS, CORNERS + np.array([0, 0, 2])])
EDGES = [
    (0, 1),
    (1, 2),
    (2, 3),
    (3, 0),
    (4, 5),
    (5, 6),
    (6, 7),
    (7, 4),
    *((k, k + 4) for k in range(4)),
]
BRICK = np.vstack([CORNERS, CORNERS[np.array(EDGES)].sum(axis=1) // 2])


@dataclass(frozen=True)
class Cantilever:
    """Fixed at x = 0. Its depth falls from `root` to `tip` over `taper`, and then stays."""

    shape: str  # "i" or "channel"
    sizes: dict[str, float]  # all but the depth
    root: float
    tip: float
    taper: float
    length: float
    top_level: bool = False  # otherwise both flanges slope
    fall: float = 0.0  # how far the whole section sinks along the taper

    def depth(self, x):
        return np.interp(x, [0, self.taper], [self.root, self.tip])

    def lift(self, x):
        """The z of the middle of the depth."""
        above = np.interp(x, [0, self.taper], [self.fall, 0])
        return above + (self.tip - self.depth(x)) / 2 * self.top_level

    @property
    def web(self):
        """The y of the middle of the web."""
        return (self.sizes["tw"] - self.sizes["b"]) / 2 if self.shape == "channel" else 0.0

    def probes(self):
        """Halfway along the taper: x, the middle of the web, and an outer corner of each flange."""
        x, s = self.taper / 2, self.sizes
        h, z = self.depth(x), self.lift(x)
        top = s["b"] / 2, z + h / 2
        bottom = s.get("b_bottom", s["b"]) / 2, z - h / 2
        return x, {"web": (self.web, z), "top": top, "bottom": bottom}


def haunch(degrees):
    taper = 300 / np.tan(np.radians(degrees))
    return Cantilever("i", {"b": 200, "tw": 10, "tf": 16}, 600, 300, taper, 4000, top_level=True)


def sloping(degrees):
    fall = 4000 * np.tan(np.radians(degrees))
    return Cantilever("i", {"b": 200, "tw": 10, "tf": 16}, 300, 300, 4000, 4000, fall=fall)


MONO = {"b": 240, "b_bottom": 120, "tw": 10, "tf": 16}
CHANNEL = {"b": 120, "tw": 8, "tf": 14}
MEMBERS = {
    "prismatic": Cantilever("channel", CHANNEL, 400, 400, 5000, 5000),
    "monosymmetric": Cantilever("i", MONO, 900, 300, 6000, 6000),
    "channel": Cantilever("channel", CHANNEL, 600, 200, 5000, 5000, top_level=True),
    **{f"haunch-{degrees}": haunch(degrees) for degrees in (5, 10, 15, 20, 30)},
    **{f"sloping-{degrees}": sloping(degrees) for degrees in (0, 5, 10, 15)},
}


def beam_results(member, theory):
    """The quantities of `solid_results`, by fesection."""

    def size(h):
        return f"{member.shape}:h={h}," + ",".join(f"{k}={v}" for k, v in member.sizes.items())

    move = [(0, float(member.lift(0))), (0, 0)]
    taper = fs.Segment([size(member.root), size(member.tip)], end=member.taper, move=move)
    L, top = member.length, (member.web, member.tip / 2)
    loads = [fs.Load(x=L, Fz=-FORCE, at=top, case="force"), fs.Load(x=L, T=TORQUE, case="torque")]
    supports = [fs.Support(0, "fixed")]
    beam = fs.Beam(
        size(member.tip),
        length=L,
        E=E,
        G=G,
        segments=[taper],
        supports=supports,
        theory=theory,
        loads=loads,
    )
    force, torque = beam.solve("force"), beam.solve("torque")
    x, points = member.probes()

    def stress(result, name):
        return result.stress(x).at(np.subtract(points[name], (0, member.lift(x))))

    tip = force.at(L)
    shear_centre = force.stress(L).section.properties.ys
    return {
        "force: w of the web's tip": tip.w + (member.web - shear_centre) * tip.twist,
        "force: τ in the web": stress(force, "web").tau_xz,
        "force: σ at the bottom": stress(force, "bottom").sigma,
        "force: buckling factor": beam.buckling("force", modes=1).factors[0],
        "torque: twist": torque.at(L).twist,
        "torque: σ at the top": stress(torque, "top").sigma,
        "torque: σ at the bottom": stress(torque, "bottom").sigma,
    }


def halves(lines):
    """The lines along the first axis, with their middles between them."""
    both = np.repeat(lines, 2, axis=0)
    return (both[:-1] + both[1:]) / 2


def bricks(member):
    """The nodes (n, 3) and the bricks (m, 20), graded towards the flanges' tips and the root."""
    s, L = member.sizes, member.length
    tw, tf, widths = s["tw"], s["tf"], (s.get("b_bottom", s["b"]), s["b"])
    y = [member.web + side * tw / 2 for side in (-1, 1)]
    y += [side * (b / 2 - inset) for b in widths for side in (-1, 1) for inset in (0, tf / 6, tf)]
    y += [member.web + side * (tw / 2 + tf) for side in (-1, 1)]
    y = np.array([v for v in np.unique(y) if abs(v) <= max(widths) / 2])
    if member.shape == "channel":
        y = y[
            (y > 0) | (y == y[0]) | np.isin(y - member.web, [tw / 2, tw / 2 + tf])
        ]  # no tip there
    x = member.taper * np.union1d(np.linspace(0, 1, 17), [1 / 64, 1 / 32, 31 / 32])
    if member.taper < L:
        x = np.union1d(x, member.taper + (L - member.taper) * np.linspace(0, 1, 15) ** 1.5)
    x = halves(x)
    inner = member.depth(x) / 2 - tf
    z = [inner / 2, inner - tw, *(inner + tf * share for share in FLANGE)]
    z = [*(-line for line in z[::-1]), 0 * x, *z]
    y, z = halves(y), halves(np.array(z)) + member.lift(x)  # z is (rows, len(x))

    def is_steel(j, k):
        rows = 2 * (len(FLANGE) - 1)
        width = widths[0] if k < rows else widths[1] if k >= len(z) - 1 - rows else None
        return abs(y[j + 1]) < width / 2 if width else abs(y[j + 1] - member.web) < tw / 2

    starts = product(*(range(0, len(lines) - 1, 2) for lines in (x, y, z)))
    steps = np.array([start for start in starts if is_steel(*start[1:])])[:, None] + BRICK
    used, elements = np.unique(steps.reshape(-1, 3), axis=0, return_inverse=True)
    i, j, k = used.T
    return np.column_stack([x[i], y[j], z[k, i]]), elements.reshape(-1, 20)


def deck(nodes, elements, steps, rigid):
    """CalculiX's input. Each step is its keyword lines and its nodal forces (n, 3)."""
    lines = ["*NODE, NSET=NALL"]
    lines += [f"{n},{x:.10g},{y:.10g},{z:.10g}" for n, (x, y, z) in enumerate(nodes, 1)]
    lines.append("*ELEMENT, TYPE=C3D20R, ELSET=EALL")
    for n, brick in enumerate(elements + 1, 1):
        lines += [",".join(map(str, [n, *brick[:15]])) + ",", ",".join(map(str, brick[15:]))]
    lines.append("*MATERIAL, NAME=STEEL")
    if rigid:
        lines += ["*ELASTIC, TYPE=ENGINEERING CONSTANTS"]
        lines += [f"{E},{STIFFER * E},{STIFFER * E},0,0,0,{G:.8g},{G:.8g}", f"{STIFFER * G:.8g},0"]
    else:
        lines += ["*ELASTIC", f"{E},0.3"]
    lines += ["*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL", "*BOUNDARY"]
    lines += [f"{n + 1},1,3" for n in np.flatnonzero(nodes[:, 0] == 0)]
    for keyword, forces in steps:
        lines += ["*STEP", keyword, "*CLOAD, OP=NEW"]
        lines += [f"{n + 1},{i + 1},{forces[n, i]:.10g}" for n, i in np.argwhere(forces)]
        lines += ["*NODE FILE", "U", "*EL FILE", "S", "*END STEP"]
    return "\n".join(lines) + "\n"


def nodal_blocks(text, name):
    """The blocks of an .frd file that have this name, as arrays (nodes, components)."""
    found = []
    for block in re.findall(rf"^ -4  {name}.*?^ -3", text, re.S | re.M):
        rows = [line[13:] for line in block.splitlines() if line.startswith(" -1")]
        found.append(np.array([[float(r[k : k + 12]) for k in range(0, len(r), 12)] for r in rows]))
    return found


def solid_results(member, rigid=True):
    nodes, elements = bricks(member)
    L, (x, points) = member.length, member.probes()

    def node_at(*place):
        return np.linalg.norm(nodes - place, axis=1).argmin()

    # The force bears on both faces of the web, and the torque is a couple at the flanges.
    force, torque = np.zeros((2, len(nodes), 3))
    for side in (-1, 1):
        y = member.web + side * member.sizes["tw"] / 2
        force[node_at(L, y, member.tip / 2), 2] = -FORCE / 2
        for z in (-member.tip / 2, member.tip / 2):
            torque[node_at(L, y, z), 1] = -TORQUE / (4 * z)
    steps = [("*STATIC", force), ("*STATIC", torque), ("*BUCKLE\n4,1e-4", force)]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text(deck(nodes, elements, steps, rigid))
        subprocess.run(["ccx", "job"], cwd=folder, check=True, capture_output=True, timeout=900)
        frd, dat = (Path(folder, f"job.{suffix}").read_text() for suffix in ("frd", "dat"))
    factors = [float(f) for f in re.findall(r"^ +\d+ +(\S+E\S+)$", dat, re.M)]
    (bent, twisted), stresses = nodal_blocks(frd, "DISP")[:2], nodal_blocks(frd, "STRESS")

    def mean_at(values, place):
        """Over the nodes nearest to it: the middle of a wall has none, but its faces do."""
        distance = np.linalg.norm(nodes - place, axis=1)
        return values[distance < distance.min() + 1e-6].mean(axis=0)

    top, bottom = (
        mean_at(twisted, (L, member.web, z))[1] for z in (member.tip / 2, -member.tip / 2)
    )
    SIGMA, TAU_XZ = 0, 5
    return {
        "force: w of the web's tip": mean_at(bent, (L, member.web, 0))[2],
        "force: τ in the web": mean_at(stresses[0], (x, *points["web"]))[TAU_XZ],
        "force: σ at the bottom": mean_at(stresses[0], (x, *points["bottom"]))[SIGMA],
        "force: buckling factor": min(f for f in factors if f > 0),
        "torque: twist": (bottom - top) / member.tip,
        "torque: σ at the top": mean_at(stresses[1], (x, *points["top"]))[SIGMA],
        "torque: σ at the bottom": mean_at(stresses[1], (x, *points["bottom"]))[SIGMA],
    }


def main(arguments):
    warnings.simplefilter("ignore", fs.AnalysisWarning)
    for name in [word for word in arguments if word != "--steel"] or MEMBERS:
        solid = solid_results(MEMBERS[name], "--steel" not in arguments)
        beams = [beam_results(MEMBERS[name], theory) for theory in ("shear-deformable", "vlasov")]
        print(f"{name:<30}{'solid':>12}{'shear-deformable':>21}{'Vlasov':>21}")
        for key, value in solid.items():
            found = "".join(f"{beam[key]:12.5g}{beam[key] / value - 1:+9.1%}" for beam in beams)
            print(f"  {key:<28}{value:12.5g}{found}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
