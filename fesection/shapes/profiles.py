"""Named steel profiles, drawn from the dimensions that structuralcodes lists."""

import functools
import math
import re
from collections.abc import Mapping
from dataclasses import replace

from fesection.errors import InputError, suggest
from fesection.geometry import Geometry
from fesection.shapes.catalogue import SHAPES

FAMILIES = {
    "IPE": "IPE300",
    "IPN": "IPN200",
    "HEA": "HEA200",
    "HEB": "HEB200",
    "HEM": "HEM200",
    "HD": "HD260x93",
    "HP": "HP305x110",
    "UB": "UB457x191x98",
    "UC": "UC203x203x60",
    "UBP": "UBP254x254x71",
    "W": "W250x250x73",
    "UPE": "UPE200",
    "UPN": "UPN200",
    "U": "U50x25",
    "L": "L100x100x10",
}
"""Each family, and one of its members."""

_NUMBER = r"\d{1,6}(?:\.\d{1,6})?"
_DESIGNATION = re.compile(rf"([A-Z]*)({_NUMBER}(?:X{_NUMBER}){{0,2}})([A-Z]*)")
_TABLES = "IPE IPN HE HD HP UB UC UBP W UPE UPN U L LI"
_KG_M_PER_LB_FT = 1.48816

Designation = tuple[str, tuple[float, ...]]


def designation(text: str) -> Designation | None:
    """The family and sizes in `HEB 200`, `HE 200 B` or `457x191x98 UB`; it needs no tables."""
    match = _DESIGNATION.fullmatch(re.sub(r"[\s_-]", "", text.replace("×", "x")).upper())
    if match is None or match[1] + match[3] not in FAMILIES:
        return None
    return match[1] + match[3], tuple(float(size) for size in match[2].split("X"))


def _written(key: Designation) -> str:
    return key[0] + "x".join(f"{size:g}" for size in key[1])


@functools.cache
def _table() -> dict[Designation, Mapping[str, float]]:
    try:
        from structuralcodes.geometry import profiles
    except ImportError as error:
        raise InputError(
            "Named steel profiles need the structuralcodes package, which is the extra `steel`: "
            "run `pip install structuralcodes`. Or give the dimensions, as in "
            f"{SHAPES['i'].example}"
        ) from error
    return {
        key: row
        for table in _TABLES.split()
        for name, row in getattr(profiles, table).parameters.items()
        if (key := designation(name.strip("#*+")))
    }


def members(family: str) -> list[str]:
    """The names of a family's profiles, rising in size."""
    return [_written(key) for key in sorted(_table()) if key[0] == family]


def _find(name: str) -> Designation:
    key = designation(name)
    if key is None:
        raise InputError(f"There is no steel profile {name!r}.{suggest(name, FAMILIES.values())}")
    if key in _table():
        return key
    family, sizes = key
    listed = [k[1] for k in _table() if k[0] == family]
    if len(sizes) == 2 and family in ("W", "L"):
        # W250x73 leaves out the flange width, and L100x10 the second of two equal legs.
        full = [s for s in listed if (s[0], s[-1]) == sizes and (family == "W" or s[0] == s[1])]
        if len(full) == 1:
            return family, full[0]
    note = ""
    if family in ("W", "HP") and len(sizes) == 2 and sizes[0] < 50:
        sizes, note = (sizes[0] * 25.4, sizes[1] * _KG_M_PER_LB_FT), " Names are in mm and kg/m."

    def distance(other: tuple[float, ...]) -> float:
        return sum(abs(math.log((sizes[k] + 1) / (other[k] + 1))) for k in (0, -1))

    near = " or ".join(_written((family, s)) for s in sorted(listed, key=distance)[:3])
    raise InputError(
        f"There is no steel profile {_written(key)}.{note} Did you mean {near}? "
        f"`fesection shapes {family}` lists the family."
    )


def profile_dimensions(name: str) -> tuple[str, str, dict[str, float]]:
    """A profile's proper name, the shape that draws it, and that shape's dimensions in mm."""
    key = _find(name)
    family, row = key[0], _table()[key]
    if family == "L":
        sizes = {k: row[k] for k in ("h", "b", "t")} | {"r": row["r1"], "r_toe": row["r2"]}
        return _written(key), "angle", sizes
    sizes = {k: row[k] for k in ("h", "b", "tw", "tf")}
    if "r" in row:
        sizes["r"] = row["r"]
    else:
        # Tables measure a tapered flange b/4 (IPN) or b/2 (channels to 300) from its toe.
        # The shapes measure it midway between toe and web, as the deeper channels' table does.
        if family == "IPN":
            slope, shift = 0.14, row["tw"] / 4
        else:
            slope, shift = (0.08, row["tw"] / 2) if row["h"] <= 300 else (0.05, 0.0)
        sizes |= {"tf": row["tf"] - slope * shift, "r": row["r1"], "r_toe": row["r2"]}
        sizes["slope"] = slope
    return _written(key), "channel" if family in ("U", "UPE", "UPN") else "i", sizes


def profile(name: str) -> Geometry:
    """A steel profile by name, in mm, such as IPE300, HEB 200 or UPN200.

    Args:
        name: The family and its sizes, in any letter case and spacing. `fesection shapes` lists
            the families, and `fesection shapes IPE` the members of one.

    Returns:
        A Geometry in mm, centred on its bounding box.

    Raises:
        InputError: There is no such profile, and the message names the nearest; or the extra
            `steel`, which holds the dimensions, is not installed.

    Example:
        >>> import fesection as fs
        >>> fs.shapes.profile("HE 200 B").bounds
        (-100.0, -100.0, 100.0, 100.0)
    """
    proper, kind, sizes = profile_dimensions(str(name))
    return replace(SHAPES[kind].build(sizes), name=proper, unit="mm")
