"""Nastran bulk data: grids, shell elements, and MAT1 materials through their properties.

meshio's reader ignores coordinate systems, fails on an element with a material angle, can loop
for ever at the end of a file, and reads no materials.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fesection.errors import InputError
from fesection.geometry import Material
from fesection.meshing import Mesh
from fesection.readers.meshes import deck
from fesection.readers.meshes.clean import Block, ListedCells, cleaned, numbered
from fesection.readers.options import Options

_INCLUDE = re.compile(r"\s*INCLUDE\s+(.+)", re.IGNORECASE)
_NODES = {
    **dict.fromkeys(("CTRIA3", "CTRIAR", "CPLSTN3", "CPLSTS3"), 3),
    **dict.fromkeys(("CQUAD4", "CQUADR", "CSHEAR", "CPLSTN4", "CPLSTS4"), 4),
    **dict.fromkeys(("CTRIA6", "CPLSTN6", "CPLSTS6"), 6),
    **dict.fromkeys(("CQUAD8", "CPLSTN8", "CPLSTS8"), 8),
    "CQUAD9": 9,
}
_REFUSED = ("CTETRA", "CHEXA", "CPENTA", "CPYRA", "CQUAD", "CTRIAX", "CTRAX", "=")
_NO_AREA = {"CBAR", "CBEAM", "CROD", "CONROD", "CBUSH", "RBE2", "RBE3", "RBAR", "MPC"}


def read(path: Path, options: Options) -> Mesh:
    ids, points, ignored = [], [], set()
    elements: dict[int, list[list[int]]] = defaultdict(list)
    properties: dict[int, int] = {}
    materials: dict[int, Material] = {}
    for where, name, f in _cards(path):
        with deck.understood(f"{where}, {name}"):
            if name in ("GRID", "GRDSET") and _integer(f[1] or "0"):
                raise InputError(
                    f"Grids in coordinate system {f[1]} are not read. Use the basic one."
                )
            if name == "GRID":
                ids.append(_integer(f[0]))
                points.append([_real(text) for text in f[2:5]])
            elif name in _NODES:
                nodes = [_integer(text) for text in f[2 : 2 + _NODES[name]]]
                elements[len(nodes)].append([_integer(f[1] or "0"), *nodes])
            elif name.startswith(_REFUSED):
                raise InputError("This card is not read. Mesh the section with CTRIA3 or CQUAD4.")
            elif name in ("PSHELL", "PSHEAR", "PPLANE", "PLPLANE"):
                properties[_integer(f[0])] = _integer(f[1] or f[3])
            elif name == "MAT1":
                materials[_integer(f[0])] = _material(f)
            elif name in _NO_AREA:
                ignored.add(name)

    tables = [np.array(rows) for rows in elements.values()]
    used = np.unique([row[0] for rows in elements.values() for row in rows])
    # A property stands for itself where it names no material.
    own = [
        materials.get(properties[p], Material(f"material {properties[p]}"))
        if p in properties
        else Material(f"property {p}")
        for p in used.tolist()
    ]
    distinct = {material: k for k, material in enumerate(dict.fromkeys(own))}
    label = np.array([distinct[material] for material in own])
    blocks = [
        Block(numbered(ids, table[:, 1:], "grid"), label[np.searchsorted(used, table[:, 0])])
        for table in tables
    ]
    notes = [f"Cards with no area were ignored: {', '.join(sorted(ignored))}."] if ignored else []
    labelled = list(distinct) if len(distinct) > 1 or any(m.E for m in distinct) else []
    return cleaned(ListedCells(np.array(points), blocks, labelled, notes), options.snap)


def _cards(path: Path) -> Iterator[tuple[str, str, list[str]]]:
    """Each card's place, name and fields, from small, large or free format."""
    rows = list(deck.lines(path, _INCLUDE))
    bulk = (i + 1 for i, row in enumerate(rows) if row[2].upper().split()[:2] == ["BEGIN", "BULK"])
    where = name = ""
    fields: list[str] = []
    for file, number, text in rows[next(bulk, 0) :]:
        line = text.partition("$")[0].rstrip().upper()
        if line.lstrip().startswith("ENDDATA"):
            break
        if not line:
            continue
        if "," in line:
            head, *cells = (cell.strip() for cell in line.split(","))
            count = 4 if "*" in head else 8
            # One more than a line holds is a continuation mark. Far more is one long line.
            cells = cells if len(cells) > count + 1 else [*cells, *[""] * count][:count]
        else:
            line = line.expandtabs(8)
            head = line[:8].strip()
            step = 16 if "*" in head else 8
            cells = [line[i : i + step].strip() for i in range(8, 72, step)]
        if head and head[0] not in "+*":
            yield where, name, fields + [""] * 12
            where, name, fields = f"{file}, line {number}", head.rstrip("* "), []
            if " " in name and name.split()[0] in (*_NODES, "GRID"):
                raise InputError(f"{where}: fields must be 8 columns wide, or parted by commas.")
        fields += cells
    yield where, name, fields + [""] * 12


def _integer(text: str) -> int:
    return int(np.int64(int(text)))


def _real(text: str) -> float:
    """Nastran may leave out the E, as in 2.1+5."""
    return float(re.sub(r"(?<=[0-9.])([+-])", r"E\1", text.replace("D", "E")) or 0)


def _material(f: list[str]) -> Material:
    name, E, G, density = f"material {_integer(f[0])}", _real(f[1]), _real(f[2]), _real(f[4])
    nu = _real(f[3]) if f[3] else None
    if not E and nu is not None:
        E = 2 * (1 + nu) * G
    if not E or not (G or nu is not None):
        return Material(name)
    return Material(name, E=E, G=G or None, nu=None if G else nu, density=density or None)
