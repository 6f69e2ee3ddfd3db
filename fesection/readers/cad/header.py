"""The unit of length that a STEP or IGES file declares."""

import re
from pathlib import Path

from fesection.meshing.cad import KINDS
from fesection.units import is_length_unit, length_unit

_HEADER_LINES = 500  # of an IGES file, in which its global section is looked for
# By the unit flag of the global section, which stands just before the unit's name.
_IGES_UNITS = {
    "1": "in",
    "2": "mm",
    "4": "ft",
    "6": "m",
    "7": "km",
    "8": "mil",
    "9": "um",
    "10": "cm",
}


def declared_unit(path: Path) -> str | None:
    """The unit that the file declares. The kernel honours it in any case, and gives millimetres."""
    kind = KINDS.get(path.suffix.lower())
    text = path.read_bytes().decode("latin-1") if kind in ("step", "iges") else ""
    if kind == "iges":
        # Column 73 names the section that a line belongs to; G is the global one.
        header = "".join(
            line[:72] for line in text.splitlines()[:_HEADER_LINES] if line[72:73] == "G"
        )
        flag = re.search(r"[,;]\s*(\d+)\s*,\s*\d+H(?:MM|CM|M|KM|UM|IN|INCH|FT|MIL)\s*,", header)
        return _IGES_UNITS.get(flag[1], "mm") if flag else "mm"
    # An inch is defined through a metric unit, so a converted unit comes first.
    for name in re.findall(r"CONVERSION_BASED_UNIT\s*\(\s*'(\w+)'", text):
        if is_length_unit(name):
            return length_unit(name)
    if metric := re.search(r"SI_UNIT\s*\(\s*(?:\.(\w+)\.|\$)\s*,\s*\.METRE\.", text):
        name = f"{metric[1] or ''}metre"
        return length_unit(name) if is_length_unit(name) else "mm"
    return None
