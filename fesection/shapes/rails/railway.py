"""Flat-bottom railway rails: the construction of EN 13674, and its table of 39 sizes.

The right half is a chain of corners, each with the radius that rounds it. A run of tangent arcs is
such a chain too: each arc's corner is where its two end tangents meet. A heading is the angle of
travel from +y, anticlockwise. A slope 1:n is given by its n.
"""

import csv
import math
from collections.abc import Sequence
from importlib.resources import files
from itertools import pairwise

from fesection.arrays import Point
from fesection.errors import InputError
from fesection.geometry import Geometry
from fesection.shapes.catalogue import shape
from fesection.shapes.outline import Corner, less, loop, with_left
from fesection.shapes.rails.planing import WEAR, planed

# The dimensions of EN 13674-1 and -4, in mm. An empty cell leaves a dimension at its default.
_ROWS = list(csv.DictReader((files(__package__) / "en13674.csv").read_text("utf-8").splitlines()))
RAILWAY_RAILS = {
    row["name"]: {key: float(cell) for key, cell in row.items() if cell and "name" not in key}
    for row in _ROWS
}
OLD_NAMES = {row["name"]: row["old_name"] for row in _ROWS if row["old_name"]}

_UP = math.pi / 2


@shape(
    ",".join(f"{key}={size:g}" for key, size in RAILWAY_RAILS["50E6"].items()),
    h="overall height",
    b="width of the foot",
    tw="least thickness of the web",
    r_crown="radius of the crown on the axis",
    b_crown="full width at which r_crown ends",
    r_crown2="radius of the crown's second arc, if it has one",
    b_crown2="full width at which r_crown2 ends",
    r_crown3="radius of the crown's third arc, if it has one",
    b_crown3="full width at which r_crown3 ends",
    r_gauge="radius of the gauge corner, from the crown to the head's side",
    n_side="the head's side widens downwards at 1:n_side; upright if left out",
    r_head="radius at the head's lower corners",
    n_head="the head's underside slopes at 1:n_head",
    h_head="depth below the top at which the undersides, carried on, meet the axis",
    r_neck="radius between head and web",
    z_upper="height above which the web widens; leave out for a straight web",
    n_upper="above z_upper, the web's face leans at 1:n_upper; or give r_upper",
    r_upper="radius of the web's face above z_upper",
    r_upper2="radius of a further arc between that face and r_neck",
    zc_upper2="height of the centre of r_upper2",
    z_lower="height below which the web widens; leave out for a straight web",
    n_lower="below z_lower, the web's face leans at 1:n_lower; or give r_lower",
    r_lower="radius of the web's face below z_lower",
    r_lower2="radius of a further arc between that face and r_root",
    zc_lower2="height of the centre of r_lower2",
    r_root="radius between web and foot",
    n_foot="the top of the foot slopes at 1:n_foot beside the web",
    h_foot="height at which those slopes, carried on, meet the axis",
    r_knee="radius at the knee, where the foot's slope changes",
    n_toe="beyond the knee the foot slopes at 1:n_toe; omit with h_toe for no knee",
    h_toe="thickness of the foot at its edge, before rounding",
    r_toe="radius at the foot's upper edges",
    r_base="radius at the foot's lower edges",
    wear=WEAR,
)
def railway_rail(
    *,
    h: float,
    b: float,
    tw: float,
    r_crown: float,
    b_crown: float,
    r_crown2: float | None = None,
    b_crown2: float | None = None,
    r_crown3: float | None = None,
    b_crown3: float | None = None,
    r_gauge: float,
    n_side: float | None = None,
    r_head: float = 0,
    n_head: float,
    h_head: float,
    r_neck: float = 0,
    z_upper: float | None = None,
    n_upper: float | None = None,
    r_upper: float | None = None,
    r_upper2: float | None = None,
    zc_upper2: float | None = None,
    z_lower: float | None = None,
    n_lower: float | None = None,
    r_lower: float | None = None,
    r_lower2: float | None = None,
    zc_lower2: float | None = None,
    r_root: float = 0,
    n_foot: float,
    h_foot: float,
    r_knee: float = 0,
    n_toe: float | None = None,
    h_toe: float | None = None,
    r_toe: float = 0,
    r_base: float = 0,
    wear: float = 0,
) -> Geometry:
    """Flat-bottom railway rail, by the construction of EN 13674.

    Example:
        >>> import fesection as fs
        >>> head = dict(r_crown=305, b_crown=45, r_gauge=8, n_head=4, h_head=31, r_neck=6)
        >>> foot = dict(b=108, n_foot=4, h_foot=20, r_root=6)
        >>> rail = fs.shapes.railway_rail(h=110, tw=12, **head, **foot)
        >>> [round(limit, 6) for limit in rail.bounds]
        [-54.0, 0.0, 54.0, 110.0]
    """
    less("tw", tw, "b", b)
    less("h_foot + h_head", h_foot + h_head, "h", h)
    if z_lower and z_upper and z_lower > z_upper:
        raise InputError(f"z_lower = {z_lower:g} must not exceed z_upper = {z_upper:g}.")
    crown = {"": (r_crown, b_crown), "2": (r_crown2, b_crown2), "3": (r_crown3, b_crown3)}
    head = _head(h, crown, r_gauge, n_side, r_head, n_head, h - h_head)
    less("tw", tw, "the width of the head", 2 * head[0][0])
    upper = _web_end(
        "upper", tw, z_upper, n_upper, r_upper, r_upper2, zc_upper2, r_neck, n_head, h - h_head
    )
    # The web's lower end is built upside down, as if it were an upper end.
    start, centre = z_lower and -z_lower, zc_lower2 and -zc_lower2
    lower = _web_end(
        "lower", tw, start, n_lower, r_lower, r_lower2, centre, r_root, n_foot, -h_foot
    )
    lower = [(y, -z, radius) for y, z, radius in lower[::-1]]
    if upper[0] == lower[-1]:  # two tapers that meet
        lower.pop()
    foot = _foot(b, n_foot, h_foot, r_knee, n_toe, h_toe, r_toe, r_base)
    _check_order(foot, lower, upper, head)
    return planed(loop(with_left(foot + lower + upper + head)), h, h - head[0][1], wear)


def _arcs(start: Point, heading: float, arcs: Sequence[Point]) -> tuple[list[Corner], Point]:
    """Tangent arcs (radius, final heading) that turn clockwise: their corners, and their end."""
    (y, z), corners = start, []
    for radius, final in arcs:
        leg = radius * math.tan((heading - final) / 2)
        y, z = y + leg * math.cos(heading), z + leg * math.sin(heading)
        corners.append((y, z, radius))
        y, z, heading = y + leg * math.cos(final), z + leg * math.sin(final), final
    return corners, (y, z)


def _on_face(point: Point, lean: float, n: float, at_axis: float) -> Point:
    """Where the line through `point`, with dy/dz = `lean`, meets the face z = at_axis + y/n."""
    y = (point[0] + lean * (at_axis - point[1])) / (1 - lean / n)
    return y, at_axis + y / n


def _head(
    h: float,
    crown: dict[str, tuple[float | None, float | None]],
    r_gauge: float,
    n_side: float | None,
    r_head: float,
    n_head: float,
    at_axis: float,
) -> list[Corner]:
    """The corners from the head's lower one up to the crown's, on the axis.

    `crown` has the radius and the final width of each arc, by the ending of their names.
    """
    lean = 1 / n_side if n_side else 0.0
    side = math.atan(lean) - _UP  # the heading down the side
    arcs: list[Point] = []
    sine = reached = 0.0  # of the crown's tilt, and its width so far
    for ending, (radius, width) in crown.items():
        if radius is None and width is None:
            continue
        if not radius or width is None:
            raise InputError(f"give both r_crown{ending} and b_crown{ending}, above zero.")
        less("the width of the crown's earlier arcs", reached, f"b_crown{ending}", width)
        # Along an arc, the half width grows by the radius times the gain in the tilt's sine.
        sine, reached = sine + (width - reached) / 2 / radius, width
        if sine >= math.sin(-side):
            raise InputError(f"r_crown{ending} is too small to reach b_crown{ending} = {width:g}.")
        arcs.append((radius, -math.asin(sine)))

    # The first arc spans the axis, so its corner lies on the axis, above the top.
    radius, heading = arcs[0]
    apex = (0.0, h + radius * (1 / math.cos(heading) - 1), radius)
    start = (-radius * math.sin(heading), h - radius * (1 - math.cos(heading)))
    shoulder, end = _arcs(start, heading, [*arcs[1:], (r_gauge, side)])
    less("the depth of the crown and r_gauge", h - end[1], "h_head", h - at_axis)
    return [(*_on_face(end, -lean, n_head, at_axis), r_head), *shoulder[::-1], apex]


def _web_end(
    end: str,
    tw: float,
    start: float | None,
    n_taper: float | None,
    r_first: float | None,
    r_second: float | None,
    centre: float | None,
    fillet: float,
    n_face: float,
    at_axis: float,
) -> list[Corner]:
    """The corners from the straight web up to the face z = at_axis + y/n_face.

    At z = `start` the web begins to widen, by a taper or by the arc `r_first`. The arc `r_second`,
    whose centre is at z = `centre`, may follow. `fillet` joins the last of these to the face.
    """
    if (r_second is None) != (centre is None):
        raise InputError(f"give both r_{end}2 and zc_{end}2, or neither.")
    if start is None and not (n_taper or r_first or r_second):
        return [(*_on_face((tw / 2, 0.0), 0.0, n_face, at_axis), fillet)]
    if start is None or bool(n_taper) == bool(r_first):
        raise InputError(f"give z_{end} with one of n_{end} and r_{end}, or none of the three.")

    misfit = InputError(
        f"the web's {end} face does not run into its fillet. Check z_{end}, and the radii and "
        "heights that follow it."
    )
    point, tilt = (tw / 2, start), math.atan(1 / n_taper) if n_taper else 0.0  # from upright
    corners: list[Corner] = [(*point, 0.0)] if n_taper else []
    radius = r_first
    if r_second and centre is not None:
        # An arc's centre lies radius·sin(tilt) below the point at which it has that tilt.
        if r_first:
            less(f"r_{end}2", r_second, f"r_{end}", r_first)
            sine = (centre - start) / (r_first - r_second)
            if not 0 < sine < 1:
                raise misfit
            tilt = math.asin(sine)
            corners, point = _arcs(point, _UP, [(r_first, _UP - tilt)])
        else:
            z = centre + r_second * math.sin(tilt)
            point = (tw / 2 + (z - start) * math.tan(tilt), z)
        radius = r_second
    if not radius:
        return [*corners, (*_on_face(point, math.tan(tilt), n_face, at_axis), fillet)]

    # The fillet's centre lies `fillet` below the face, and radius − fillet from the arc's centre.
    slope = math.atan(1 / n_face)
    y, z = point[0] + radius * math.cos(tilt), point[1] - radius * math.sin(tilt)
    below_face = (at_axis - z) * math.cos(slope) + y * math.sin(slope)
    if not (radius - fillet) * math.sin(tilt + slope) < below_face - fillet < radius - fillet:
        raise misfit
    final = math.asin((below_face - fillet) / (radius - fillet)) - slope
    return corners + _arcs(point, _UP - tilt, [(radius, _UP - final), (fillet, slope)])[0]


def _foot(
    b: float,
    n_foot: float,
    h_foot: float,
    r_knee: float,
    n_toe: float | None,
    h_toe: float | None,
    r_toe: float,
    r_base: float,
) -> list[Corner]:
    """The corners from the base's edge up to the toe, and to the knee if there is one."""
    if n_toe is None and h_toe is None:
        less("the fall of the foot, b/2/n_foot,", b / 2 / n_foot, "h_foot", h_foot)
        return [(b / 2, 0.0, r_base), (b / 2, h_foot - b / 2 / n_foot, r_toe)]
    if n_toe is None or h_toe is None:
        raise InputError("give both n_toe and h_toe, or neither.")
    less("n_foot", n_foot, "n_toe", n_toe)
    y = (h_foot - h_toe - b / 2 / n_toe) / (1 / n_foot - 1 / n_toe)
    less("the knee's distance from the axis, which h_toe sets,", y, "b/2", b / 2)
    return [(b / 2, 0.0, r_base), (b / 2, h_toe, r_toe), (y, h_foot - y / n_foot, r_knee)]


def _check_order(
    foot: list[Corner], lower: list[Corner], upper: list[Corner], head: list[Corner]
) -> None:
    """Refuse corners that do not rise all the way, for only then can the outline cross itself."""
    parts = {"foot": foot, "lower web": lower, "upper web": upper, "head": head}
    heights = [(z, part) for part, corners in parts.items() for _, z, _ in corners]
    for (below, first), (above, second) in pairwise(heights):
        if above <= below:
            where = (
                f"in the {first}" if first == second else f"between the {first} and the {second}"
            )
            raise InputError(f"the dimensions leave no room {where}, near z = {above:.4g}.")
