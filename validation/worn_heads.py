"""Heads that are worn by construction, measured again through a file.

    python -m validation.worn_heads            the errors in wear and in A, Iy and J
    python -m validation.worn_heads confusion  what happens to a head that is given the wrong rail

The true worn rail is cut from the new one with shapely, which shares nothing with the fit.
"""

import math
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from shapely import affinity

import fesection as fs
from fesection.arrays import Floats
from fesection.geometry.curves.loops import flattened
from fesection.shapes.rails import RAILWAY_RAILS


@dataclass(frozen=True)
class WornRail:
    """A rail whose gauge side is the right, in mm."""

    name: str
    new: shapely.Polygon
    worn: shapely.Polygon

    @property
    def W1(self) -> float:
        return self._loss((0, 300), (0, 0))

    def W2(self, depth: float = 14) -> float:
        z = self.new.bounds[3] - self.W1 - depth
        return self._loss((100, z), (0, z))

    @property
    def W3(self) -> float:
        points = flattened(fs.shapes.rail(self.name).regions[0].outline, 2000)
        corner = points[points.sum(axis=1).argmax()]
        return self._loss(np.add(corner, 30), np.subtract(corner, 30))

    def _loss(self, outside: Floats | tuple, inside: Floats | tuple) -> float:
        ray, start = shapely.LineString([outside, inside]), shapely.Point(outside)
        return start.distance(ray & self.worn) - start.distance(ray & self.new)

    def properties(self):
        return fs.analyze(self.worn.simplify(0.002)).properties

    def curve(self, right: float | str = "under", left: float | str = "under") -> Floats:
        """Points 0.25 apart. Each end is a depth below the new top, or "under" the head."""
        sizes, ring = RAILWAY_RAILS[self.name], shapely.orient_polygons(self.worn).exterior
        points = np.array(ring.coords)[:-1]
        line = shapely.LineString(np.roll(points, -points[:, 1].argmin(), axis=0))
        points = shapely.get_coordinates(line.interpolate(np.arange(0, line.length, 0.25)))
        y, z = points.T

        def seen(end: float | str) -> Floats:
            if end == "under":  # the outer 12 mm of the underside
                return z > sizes["h"] - sizes["h_head"] + (half_width - 12) / sizes["n_head"]
            return z > sizes["h"] - float(end)

        half_width = shapely.clip_by_rect(
            self.new, 0, sizes["h"] - sizes["h_head"], 99, 999
        ).bounds[2]
        return points[np.where(y > 0, seen(right), seen(left))]


def worn_rail(
    name: str, top: float, side: float = 0, *, face: float = 20, lip: float = 0, field: float = 0
) -> WornRail:
    """A rail that has lost about `top` from its crown, and `side` at the gauge point.

    The worn face leans `face` degrees from upright. `field` wears the other side likewise, and
    `lip` adds a bead that stands that far out of it.
    """
    new = shapely.Polygon(flattened(fs.shapes.rail(name).regions[0].outline, 60))
    height = new.bounds[3]
    level = height - top - 14
    half = (new & shapely.LineString([(0, height - 15), (99, height - 15)])).bounds[2]
    # What the wheels leave: a crown of 400 mm radius and the faces, rounded where they meet.
    left = shapely.Point(0, height - top - 400).buffer(400, quad_segs=500)
    for sign, depth in ((1, side), (-1, field)):
        if depth:
            y = sign * (half - depth)
            cut = shapely.box(y, level - 60, y + sign * 200, level + 100)
            left -= affinity.rotate(cut, sign * face, origin=(y, level))
    left = left.buffer(-8).buffer(8, quad_segs=32) if top or side else new
    below = shapely.box(-200, -1, 200, height - RAILWAY_RAILS[name]["h_head"])
    worn = new & (left | below)
    if lip:
        bead = shapely.Point(-half - lip + 3, height - top - 6).buffer(3, quad_segs=32)
        worn = shapely.union_all([worn, (worn | bead).buffer(3).buffer(-3) & bead.buffer(4)])
    return WornRail(name, new, max(getattr(worn, "geoms", [worn]), key=lambda part: part.area))


def as_measured(curve: Floats, cant: float = 0.025, noise: float = 0.02, seed: int = 0) -> Floats:
    """The curve leaning to the right by `cant`, shifted, and with noise on both coordinates."""
    rng, angle = np.random.default_rng(seed), math.atan(cant)
    turn = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
    return curve @ turn + rng.uniform(-200, 200, 2) + rng.normal(0, noise, curve.shape)


def saved(points: Floats, path: Path) -> Path:
    """Written as a MiniProf file if the suffix is .ban, or else as a plain list."""
    header = f"XYPoints={len(points)}\nColumnDef=X,Y\n" if path.suffix == ".ban" else ""
    np.savetxt(path, points, fmt="%.9g", header=header, comments="")
    return path


def accuracy(folder: Path, count: int = 120) -> None:
    rng, names = np.random.default_rng(0), [n for n in RAILWAY_RAILS if int(n[:2]) >= 46]
    worst: Counter[str] = Counter()
    for seed in range(count):
        name = str(rng.choice(names)) if seed % 2 else "60E1"
        top, side = rng.uniform(0, 14, 2) * (rng.random(2) < 0.85)
        lip = float(rng.choice([0, 0, 1.5])) * (top > 4)
        rail = worn_rail(name, top, side, face=rng.uniform(10, 30), lip=lip)
        points = as_measured(rail.curve(), rng.uniform(-0.06, 0.06), seed=seed)
        path = saved(points * rng.choice([-1, 1], 2), folder / "head.ban")
        try:
            section = fs.load(path, rail=name)
        except fs.InputError as error:
            print(f"{name}, top {top:.1f}, side {side:.1f}: {error}")
            worst["refused"] += 1
            continue
        errors = {"W1, mm": section.wear.W1 - rail.W1, "W3, mm": section.wear.W3 - rail.W3}
        if section.wear.W2 is not None:
            errors["W2, mm"] = section.wear.W2 - rail.W2()
        if seed % 4 < 1 or seed % 8 == 1:
            ours, true = fs.analyze(section).properties, rail.properties()
            errors |= {
                f"{k}, %": 100 * (getattr(ours, k) / getattr(true, k) - 1) for k in ("A", "Iy", "J")
            }
        for key, error in errors.items():
            worst[key] = max(worst[key], abs(error))
            if abs(error) > 0.1:
                print(f"{name}, top {top:.1f}, side {side:.1f}, lip {lip}: {key} {error:+.3f}")
    print(f"The worst of {count} heads:", {key: round(value, 4) for key, value in worst.items()})


def confusion(folder: Path) -> None:
    names = ["46E2", "49E1", "50E6", "54E1", "54E2", "54E3", "56E1", "60E1", "60E2"]
    outcomes: Counter[str] = Counter()
    for true in names:
        rail = worn_rail(true, 5, 4)
        path = saved(as_measured(rail.curve()), folder / "head.ban")
        for given in sorted(set(names) - {true}):
            try:
                section = fs.load(path, rail=given)
            except fs.InputError:
                outcomes["refused"] += 1
                continue
            outcome = "warned" if section.warnings else "silent"
            outcomes[outcome] += 1
            print(f"{true} as {given}: {outcome}, W1 off by {section.wear.W1 - rail.W1:+.2f} mm")
    print(dict(outcomes))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        (confusion if "confusion" in sys.argv else accuracy)(Path(scratch))
