"""Abaqus and CalculiX input files: nodes, flat elements, sets, sections and materials.

meshio's reader knows few of the plane elements, keeps only the last *NODE block, can give a set
to the wrong elements, and reads neither sections nor materials.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from fesection.arrays import Ints
from fesection.errors import InputError
from fesection.geometry import Material
from fesection.meshing import Mesh
from fesection.readers import limits
from fesection.readers.meshes import deck
from fesection.readers.meshes.clean import Block, ListedCells, cleaned, numbered
from fesection.readers.options import Options

_INCLUDE = re.compile(r"\s*\*INCLUDE\s*,\s*INPUT\s*=([^,]+)", re.IGNORECASE)
# The digit after the family is the number of nodes.
_FLAT = re.compile(
    r"(?:CPEG|CPE|CPS|CAX|CGAX|WARP2D|DC2D|AC2D|S?M3D|SFM3D|R3D|STRI|D?S)([34689]).*"
)
_LINES = re.compile(r"(T[23]D|B[23]|R2D|RB|DC1D|PIPE|SPRING|DASHPOT|MASS|ROTARY|CONN|GAP).*")
_GENERATORS = {"NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM"}


@dataclass(frozen=True)
class _Card:
    where: str
    keyword: str
    options: dict[str, str]
    rows: list[list[str]] = field(default_factory=list)

    @property
    def fields(self) -> list[str]:
        return [cell for row in self.rows for cell in row if cell]


@dataclass
class _Deck:
    nodes: list[tuple[float, ...]] = field(default_factory=list)
    node_ids: list[int] = field(default_factory=list)
    elements: list[Ints] = field(default_factory=list)  # each row starts with its own number
    sets: dict[str, Ints] = field(default_factory=dict)  # by name in lower case, as below
    sections: list[tuple[str, str]] = field(default_factory=list)  # set and material
    constants: dict[str, dict[str, float]] = field(default_factory=dict)
    spelling: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    material: str = ""
    seen: set[str] = field(default_factory=set)
    assembly: bool = False
    members: int = 0

    def key(self, name: str) -> str:
        self.spelling.setdefault(name.lower(), name)
        return name.lower()

    def extend(self, name: str, ids: Ints) -> None:
        key = self.key(name)
        self.sets[key] = np.union1d(self.sets.get(key, ids), ids)
        self.members += len(self.sets[key])
        limits.check_count(self.members, 50 * limits.ELEMENTS, "members of element sets")


def read(path: Path, options: Options) -> Mesh:
    found = _Deck()
    for card in _cards(path):
        with deck.understood(f"{card.where}, *{card.keyword}"):
            _take(card, found)
    if not found.elements:
        return cleaned(ListedCells(np.empty((0, 3)), []), options.snap)
    ids = np.concatenate([rows[:, 0] for rows in found.elements])
    numbered(ids, ids[:0], "element")
    label, materials = _materials(found, ids)
    used = numbered(
        found.node_ids, np.concatenate([r[:, 1:].ravel() for r in found.elements]), "node"
    )
    blocks = []
    for rows in found.elements:
        count = rows[:, 1:].size
        blocks.append(Block(used[:count].reshape(len(rows), -1), label[: len(rows)]))
        used, label = used[count:], label[len(rows) :]
    return cleaned(
        ListedCells(np.array(found.nodes), blocks, materials, found.warnings), options.snap
    )


def _cards(path: Path) -> Iterator[_Card]:
    card, continued = _Card("", "", {}), False
    for name, number, text in deck.lines(path, _INCLUDE):
        line = text.strip()
        if not line or line.startswith("**"):
            continue
        cells = [cell.strip() for cell in line.split(",")]
        if line.startswith("*"):
            yield card
            card = _Card(f"{name}, line {number}", " ".join(cells.pop(0)[1:].upper().split()), {})
        elif not (continued and "=" in line):
            card.rows.append(cells)
            continued = False
            continue
        for key, _, value in (cell.partition("=") for cell in cells):
            card.options[key.strip().upper()] = value.strip().strip('"')
        continued = line.endswith(",")
    yield card


def _number(text: str) -> float:
    return float(text.upper().replace("D", "E") or 0)


def _take(card: _Card, found: _Deck) -> None:
    keyword, options = card.keyword, card.options
    if keyword in ("ASSEMBLY", "END INSTANCE", "INSTANCE", "END ASSEMBLY"):
        found.assembly = keyword in ("ASSEMBLY", "END INSTANCE")
    if found.assembly:  # its reference points and sets reuse the part's numbers and names
        return
    if keyword in ("NODE", "ELEMENT") and ("INPUT" in options or options.get("SYSTEM", "R") != "R"):
        raise InputError("INPUT and SYSTEM are not read. Write the data out, or use *INCLUDE.")
    if keyword in _GENERATORS and card.fields:
        raise InputError("Generated or transformed nodes and elements are not read.")
    if keyword == "NODE":
        found.node_ids += [int(np.int64(row[0])) for row in card.rows]
        found.nodes += [tuple(map(_number, [*row[1:], "", "", ""][:3])) for row in card.rows]
    elif keyword == "ELEMENT":
        _elements(card, found)
    elif keyword == "ELSET":
        found.extend(options["ELSET"], _members(card, found))
    elif keyword in ("SOLID SECTION", "SHELL SECTION", "MEMBRANE SECTION"):
        plies = dict.fromkeys(row[2] for row in card.rows if "COMPOSITE" in options)
        name = options.get("MATERIAL") or "+".join(plies) or options["ELSET"]
        found.sections.append((found.key(options["ELSET"]), found.key(name)))
    elif keyword == "MATERIAL":
        found.material = found.key(options["NAME"])
    elif keyword == "ELASTIC":
        # Several rows are a table over temperature, which gives no one value.
        if options.get("TYPE", "ISO").upper().startswith("ISO") and len(card.rows) == 1:
            E, nu = map(_number, [*card.rows[0], ""][:2])
            found.constants.setdefault(found.material, {}).update(E=E, nu=nu)
    elif keyword == "DENSITY" and len(card.rows) == 1 and _number(card.rows[0][0]):
        found.constants.setdefault(found.material, {})["density"] = _number(card.rows[0][0])
    elif keyword in ("PART", "INSTANCE"):
        if keyword in found.seen:
            raise InputError(f"There are several {keyword.lower()}s. Merge them into one part.")
        found.seen.add(keyword)
        if any(map(_number, card.fields)):
            found.warnings.append(
                "The instance's position was ignored: the part's own axes are used."
            )


def _elements(card: _Card, found: _Deck) -> None:
    kind = card.options["TYPE"].upper()
    if _LINES.fullmatch(kind):
        if "ELSET" in card.options:
            found.extend(card.options["ELSET"], np.empty(0, dtype=np.int64))
        if (
            note := f"Elements of type {kind} have no area, and were ignored."
        ) not in found.warnings:
            found.warnings.append(note)
        return
    flat = _FLAT.fullmatch(kind)
    if flat is None:
        raise InputError(f"{kind} is not a flat triangle or quadrilateral. Mesh the section alone.")
    rows = np.array(list(map(int, card.fields)), dtype=np.int64).reshape(-1, 1 + int(flat[1]))
    if len(rows):
        found.elements.append(rows)
    if "ELSET" in card.options:
        found.extend(card.options["ELSET"], rows[:, 0])


def _members(card: _Card, found: _Deck) -> Ints:
    if "GENERATE" in card.options:
        ranges = [range(int(r[0]), int(r[1]) + 1, int([*r, ""][2] or 1)) for r in card.rows]
        limits.check_count(sum(map(len, ranges)), 10 * limits.ELEMENTS, "members of the set")
        groups = [np.arange(r.start, r.stop, r.step) for r in ranges]
        return np.concatenate([np.empty(0, dtype=np.int64), *groups])
    # An assembly writes a member as instance.member.
    members = dict.fromkeys(cell.strip('"').lower() for cell in card.fields)
    names = [name if name in found.sets else name.rpartition(".")[2] for name in members]
    numbers = np.array([int(name) for name in names if name.isdecimal()], dtype=np.int64)
    return np.concatenate([numbers, *(found.sets[name] for name in names if not name.isdecimal())])


def _materials(found: _Deck, ids: Ints) -> tuple[Ints, list[Material]]:
    """By section; in a file that has none, by the element sets that part the mesh."""
    pairs = found.sections
    if (missing := next((name for name, _ in pairs if name not in found.sets), None)) is not None:
        raise InputError(
            f"A section names the set {found.spelling[missing]}, which is not defined."
        )
    members = {name: np.isin(ids, numbers) for name, numbers in found.sets.items()}
    if not pairs:
        # gmsh writes a set for each of its surfaces, beside those that the user named.
        proper = [name for name, inside in members.items() if inside.any() and not inside.all()]
        named = [name for name in members if not re.fullmatch(r"(surface|line)\d+", name)]
        pairs = [(name, name) for name in proper if name in named]
        if pairs and np.sum([members[name] for name, _ in pairs], axis=0).max() > 1:
            found.warnings.append("The element sets overlap, so they were not taken as materials.")
            pairs = []
    names = list(dict.fromkeys(material for _, material in pairs))
    label = np.full(len(ids), len(names))
    for name, material in pairs:
        if (clash := members[name] & (label < len(names)) & (label != names.index(material))).any():
            raise InputError(f"Element {ids[clash][0]} has two sections, of different materials.")
        label[members[name]] = names.index(material)
    materials = [Material(found.spelling[name], **found.constants.get(name, {})) for name in names]
    return label, [*materials, Material("unassigned")] if materials else []
