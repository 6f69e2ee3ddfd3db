"""Nastran bulk data: grids, shell elements, and MAT1 materials through their properties.

meshio's reader ignores coordinate systems, fails on an element with a material angle, can loop
for ever at the end of a file, and reads no materials.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np

from fesection.errors import InputError
from fesection.geometry import Material
from fesection.meshing import Mesh
from fesection.readers.meshes import deck
from fesection.readers.meshes.clean import Block, ListedCells, cleaned, numbered
from fesection.readers.meshes.foreign import other_decks_named
from fesection.readers.options import Options

T = TypeVar("T")
_INCLUDE = re.compile(r"""\s*INCLUDE\b\s*(.*)""", re.IGNORECASE)
_NAME_LINES = 20  # over which the name of an included file may run
_MARK_COLUMN = 72  # where the data of a fixed-format line end
_PADDING = [""] * 12  # a card may leave out its last fields
# The number of nodes of each element that is read.
_NODES = {
    **dict.fromkeys(("CTRIA3", "CTRIAR", "CPLSTN3", "CPLSTS3"), 3),
    **dict.fromkeys(("CQUAD4", "CQUADR", "CSHEAR", "CPLSTN4", "CPLSTS4"), 4),
    **dict.fromkeys(("CTRIA6", "CPLSTN6", "CPLSTS6"), 6),
    **dict.fromkeys(("CQUAD8", "CPLSTN8", "CPLSTS8"), 8),
    "CQUAD9": 9,
}
_REFUSED = ("CTETRA", "CHEXA", "CPENTA", "CPYRA", "CQUAD", "CTRIA", "CTRAX", "=")
_CONSTRAINTS = ("RBE2", "RBE3", "RBAR", "MPC")
_PROPERTIES = ("PSHELL", "PSHEAR", "PPLANE", "PLPLANE", "PSOLID")
_NOT_ISOTROPIC = ("MAT2", "MAT3", "MAT8", "MAT9", "MAT11", "MAT12", "MATORT")


@dataclass
class _Bulk:
    """What has been read so far. Grids, properties and materials are kept under their numbers."""

    grids: dict[int, list[float]] = field(default_factory=dict)
    # By number of nodes: rows of the element's number, its property (0 if blank) and its grids.
    elements: dict[int, list[list[int]]] = field(default_factory=lambda: defaultdict(list))
    properties: dict[int, int | None] = field(default_factory=dict)  # its material; None if layered
    materials: dict[int, Material | str] = field(default_factory=dict)  # or why it has no moduli
    ignored: set[str] = field(default_factory=set)


class _BulkLine(NamedTuple):
    place: str
    head: str  # the first field: a card's name, or the mark of the line that this one continues
    cells: list[str]  # the data fields: eight, or four in the large format that * marks
    mark: str  # the last field, without its leading + or *

    @classmethod
    def of(cls, place: str, line: str) -> "_BulkLine":
        if "," in line[:_MARK_COLUMN]:
            head, *cells = (cell.strip() for cell in line.split(","))
            count = 4 if "*" in head else 8
            if len(cells) > count + 1:  # far more than a line holds is one long line
                return cls(place, head, cells, "")
            cells += _PADDING
            return cls(place, head, cells[:count], cells[count].lstrip("+*"))
        line = line.expandtabs(8)
        head = line[:8].strip()
        width = 16 if "*" in head else 8
        cells = [line[i : i + width].strip() for i in range(8, _MARK_COLUMN, width)]
        return cls(place, head, cells, line[_MARK_COLUMN:80].strip().lstrip("+*").strip())


def read(path: Path, options: Options) -> Mesh:
    """The mesh in a .bdf or .nas file."""
    with other_decks_named(path):
        found = _Bulk()
        notes: list[str] = []
        for where, name, fields in _cards(path, notes):
            with deck.understood(f"{where}, {name}"):
                _take(name, fields, found)
        if found.ignored:
            notes.append(f"These cards were ignored: {', '.join(sorted(found.ignored))}.")
        return cleaned(_cells(found, notes), options.snap)


def _take(name: str, fields: list[str], found: _Bulk) -> None:
    if name in ("GRID", "GRDSET") and _integer(system := fields[1] or "0"):
        raise InputError(f"Grids in coordinate system {system} are not read. Use the basic one.")
    if name == "GRID":
        _define(found.grids, fields[0], [deck.real(text) for text in fields[2:5]])
    elif name in _NODES:
        number, own, *grids = fields[: 2 + _NODES[name]]
        if len(grids) in (6, 8) and not any(grids[len(grids) // 2 :]):  # side grids are optional
            grids = grids[: len(grids) // 2]
        if not all(grids):
            raise InputError("A grid is missing. Give all the grids on the sides, or none.")
        found.elements[len(grids)].append([*map(_integer, (number, own or "0", *grids))])
    elif name.startswith(_REFUSED):
        raise InputError("This card is not read. Mesh the section with CTRIA3 or CQUAD4.")
    elif name in _PROPERTIES:
        number, for_stretching, _, for_bending = fields[:4]
        _define(found.properties, number, _integer(for_stretching or for_bending))
    elif name in ("PCOMP", "PCOMPG"):
        _define(found.properties, fields[0], None)
    elif name == "MAT1":
        _define(found.materials, fields[0], _material(fields))
    elif name in _NOT_ISOTROPIC:
        _define(found.materials, fields[0], f"is orthotropic or anisotropic ({name})")
    # The name of every element starts with C, as only that of a coordinate system does besides.
    elif name in (*_CONSTRAINTS, "MATT1") or re.fullmatch(r"C(?!ORD|END)[A-Z0-9]+", name):
        found.ignored.add(name)


def _define(known: dict[int, T], number: str, value: T) -> None:
    if known.setdefault(_integer(number), value) != value:
        raise InputError(f"Number {number} is defined twice, in different ways.")


def _cells(found: _Bulk, notes: list[str]) -> ListedCells:
    tables = [np.array(rows) for rows in found.elements.values()]
    if not tables:
        return ListedCells(np.empty((0, 3)), [])
    # A blank property is the one with the element's own number. If there is none, it stays 0.
    owners = [
        np.where((own == 0) & np.isin(number, list(found.properties)), number, own)
        for number, own in (table[:, :2].T for table in tables)
    ]
    used = np.unique(np.concatenate(owners))
    reasons: dict[str, str] = {}
    materials = [_material_of(number, found, reasons) for number in used.tolist()]
    distinct = {material: k for k, material in enumerate(dict.fromkeys(materials))}
    label = np.array([distinct[material] for material in materials])
    blocks = [
        Block(numbered(list(found.grids), table[:, 2:], "grid"), label[np.searchsorted(used, own)])
        for table, own in zip(tables, owners, strict=True)
    ]
    notes += deck.without_moduli(reasons)
    taken = {found.properties.get(number, 0) for number in used.tolist()}
    if None not in taken and (unused := [str(k) for k in found.materials if k not in taken]):
        notes.append(f"Materials that no element has were ignored: {', '.join(unused[:8])}.")
    labelled = list(distinct) if len(distinct) > 1 or any(m.E for m in distinct) else []
    return ListedCells(np.array(list(found.grids.values())), blocks, labelled, notes)


def _material_of(number: int, found: _Bulk, reasons: dict[str, str]) -> Material:
    """That of a property, which stands for itself if it names none. Adds to `reasons`."""
    if (material := found.properties.get(number)) is None:
        if number in found.properties:
            reasons[f"property {number}"] = "is a laminate (PCOMP)"
        return Material(f"property {number}")
    own = found.materials.get(material, "has no MAT1 card")
    if isinstance(own, Material):
        return own
    reasons[f"material {material}"] = own
    return Material(f"material {material}")


def _included(line: str, following: Iterator[str]) -> str | None:
    """The name stands in quotes, which may close on a later line, or bare before any comment."""
    if (match := _INCLUDE.match(line)) is None:
        return None
    text = match[1].strip() or next(following, "").strip()
    if not text.startswith(("'", '"')):
        return text.partition("$")[0]
    quote, text = text[0], text[1:]
    for _ in range(_NAME_LINES):
        if quote in text:
            return text.partition(quote)[0]
        text += next(following, "").strip()
    raise InputError(f"The quote of {line.strip()[:80]} is never closed.")


def _cards(path: Path, notes: list[str]) -> Iterator[tuple[str, str, list[str]]]:
    """Each card's place, name and fields, with its continuation lines joined on."""
    lines = [_BulkLine.of(place, text) for place, text in _bulk(path, notes)]
    # A continuation follows its line, or stands anywhere and repeats the mark that ends that line.
    marks = {line.mark for line in lines} - {""}
    runs: list[list[_BulkLine]] = []
    apart: dict[str, list[_BulkLine]] = {}  # by their marks
    run: list[_BulkLine] = []
    for line in lines:
        label = line.head[1:].strip()
        if line.head[:1] not in ("", "+", "*"):
            runs.append(run := [])
        elif label in marks and not (run and run[-1].mark == label):
            if label in apart:
                raise InputError(f"{line.place}: the continuation {line.head} is given twice.")
            run = apart[label] = []
        run.append(line)
    for run in runs:
        while run[-1].mark in apart:
            run += apart.pop(run[-1].mark)
        place, name = run[0].place, run[0].head.rstrip("* ")
        if " " in name and name.split()[0] in (*_NODES, *_PROPERTIES, "GRID", "MAT1"):
            raise InputError(f"{place}: fields must be 8 columns wide, or parted by commas.")
        yield place, name, [cell for line in run for cell in line.cells] + _PADDING


def _bulk(path: Path, notes: list[str]) -> list[tuple[str, str]]:
    """The place and text of each line of bulk data, in capitals and without comments."""
    lines = [
        (f"{file}, line {number}", line)
        for file, number, text in deck.lines(path, _included, notes)
        if (line := text.partition("$")[0].rstrip().upper())
    ]
    begin = (i + 1 for i, (_, line) in enumerate(lines) if line.split()[:2] == ["BEGIN", "BULK"])
    lines = lines[next(begin, 0) :]
    for i, (place, line) in enumerate(lines):
        if line.lstrip().startswith("ENDDATA"):
            if any("ENDDATA" not in later for _, later in lines[i:]):
                notes.append(f"What follows ENDDATA ({place}) was ignored, as Nastran does.")
            return lines[:i]
    return lines


def _integer(text: str) -> int:
    """One that is too large for an array raises OverflowError."""
    return int(np.int64(int(text)))


def _material(fields: list[str]) -> Material | str:
    """That of a MAT1 card, which gives any two of E, G and nu; or else why it has no moduli."""
    E, G, density = deck.real(fields[1]), deck.real(fields[2]), deck.real(fields[4])
    nu = deck.real(fields[3]) if fields[3] else None
    if not E and nu is not None:
        E = 2 * (1 + nu) * G
    if not E or not (G or nu is not None):
        return "gives fewer than two of E, G and nu"
    name = f"material {_integer(fields[0])}"
    return Material(name, E=E, G=G or None, nu=None if G else nu, density=density or None)
