"""Rails by their names, old and new."""

import re
from collections.abc import Mapping
from dataclasses import replace

from fesection.errors import InputError, suggest
from fesection.geometry import Geometry
from fesection.shapes.catalogue import SHAPES
from fesection.shapes.rails.crane import CRANE_RAILS
from fesection.shapes.rails.railway import OLD_NAMES, RAILWAY_RAILS


def _bare(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).upper()


SIZES = CRANE_RAILS | RAILWAY_RAILS
"""The dimensions of each rail, by its proper name."""
RAILS = {name: name for name in SIZES} | {_bare(old): name for name, old in OLD_NAMES.items()}
"""Each spelling of a rail, and its proper name."""

# How other standards name rails: 136RE, 60R2, 54E1A1, 50kgN, or R65, AS60, BS110A, MRS87A.
_LIKE_A_RAIL = re.compile(
    r"\d{2,3}(RE|RA|RB|AREA|AREMA|ASCE|ARA|CR|LB|KG|UNI|RI|[CEGNR]\d|N)[A-Z\d]{0,4}"
    r"|(A|AS|ASCE|AREA|AREMA|BS|BV|CHN|CR|IRS|ISCR|JIS|KP|MRS|NP|P|QU|R|RE|RI|S|TR|UIC)\d{2,3}[A-Z]{0,2}"
)


def rail_name(text: str) -> str | None:
    """The proper name of the rail that `text` spells, in any letter case and spacing."""
    return RAILS.get(_bare(text).removesuffix("(BR)"))  # British Rail's BS113A


def is_like_a_rail(text: str) -> bool:
    return bool(_LIKE_A_RAIL.fullmatch(_bare(text)))


def unknown_rail(name: str) -> InputError:
    """The error for a rail that the catalogue lacks, with the ways to supply it."""
    # A rail of another standard is no misspelling: 36E1 is no help to one who asks for 136RE.
    is_foreign = is_like_a_rail(name) and not re.match(r"\d\dE|A\d|S\d|UIC|BS", _bare(name))
    near = "" if is_foreign else suggest(_bare(name), RAILS)
    return InputError(
        f"There is no rail {name!r} among those of EN 13674 and DIN 536, which `fesection shapes` "
        f"lists.{near} For another rail, supply its outline as a DXF drawing or a list of points, "
        "or give its dimensions: see `fesection shapes railway_rail` or crane_rail."
    )


def shape_of(proper: str) -> str:
    """The shape that draws a named rail."""
    return "crane_rail" if proper in CRANE_RAILS else "railway_rail"


def rail(name: str, *, wear: float | str = 0) -> Geometry:
    """A rail by name: A45 to A150 of DIN 536, or one of the 39 railway rails of EN 13674.

    Args:
        name: Such as "A100" or "54E1", or an old name such as "UIC54" or "S49", in any letter
            case and spacing. `fesection shapes` lists them.
        wear: The height lost from the top of the head, which wears flat, in mm. A crane rail
            also takes a share of its head's depth h3, such as "25%".

    Returns:
        A Geometry in mm that stands on z = 0, symmetric about y = 0.

    Raises:
        InputError: There is no such rail, or the wear is negative or takes the whole head.

    Example:
        >>> import fesection as fs
        >>> fs.shapes.rail("UIC60", wear=6).bounds
        (-75.0, 0.0, 75.0, 166.0)
        >>> fs.shapes.rail("A100", wear="25%").name
        'A100:wear=10'
    """
    proper = rail_name(str(name))
    if proper is None:
        raise unknown_rail(str(name))
    return altered_rail(proper, {"wear": wear})


def altered_rail(proper: str, changes: Mapping[str, float | str]) -> Geometry:
    """A named rail with wear, or with some dimensions other than its own."""
    shape, sizes = SHAPES[shape_of(proper)], SIZES[proper]
    geometry, values = shape.drawn({**sizes, **changes}, label=proper)
    own = {"wear": 0, **sizes}
    stated = ",".join(
        f"{k}={v:.12g}" for k, v in values.items() if k in changes and v != own.get(k)
    )
    return replace(
        geometry, unit="mm", name=f"{proper}:{stated}" if stated else proper, rail=proper
    )
