"""Abaqus and CalculiX input files: nodes, flat elements, sets, sections and materials.

meshio's reader knows few of the plane elements, keeps only the last *NODE block, can give a set
to the wrong elements, and reads neither sections nor materials.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fesection.arrays import Bools, Ints
from fesection.errors import InputError
from fesection.geometry import Material
from fesection.meshing import Mesh
from fesection.readers import limits
from fesection.readers.meshes import deck
from fesection.readers.meshes.clean import Block, ListedCells, cleaned, numbered
from fesection.readers.meshes.foreign import other_decks_named
from fesection.readers.meshes.keywords import KeywordBlock, blocks, squeezed
from fesection.readers.options import Options

# The digit after the family is the number of nodes.
_FLAT = re.compile(
    r"(?:CPEG|CPE|CPS|D?CAX|CGAX|WARPF?2D|(?:DC|AC|COH|EMC)2D|S?M3D|SFM3D|R3D|STRI|D?S)([34689]).*"
)
_LINES = re.compile(r"(T[23]D|B[23]|R2D|RB|DC1D|PIPE|SPRING|DASHPOT|MASS|ROTARY|CONN|GAP).*")
_GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM")
_SECTIONS = tuple(
    f"{kind}SECTION" for kind in ("SOLID", "SHELL", "SHELLGENERAL", "MEMBRANE", "COHESIVE")
)
_ASSEMBLY = ("ASSEMBLY", "INSTANCE", "ENDINSTANCE", "ENDASSEMBLY")
_KEYWORDS = (
    *("NODE", "ELEMENT", "ELSET", "MATERIAL", "ELASTIC", "DENSITY", "PART"),
    *_GENERATORS,
    *_SECTIONS,
    *_ASSEMBLY,
)
# How many members sets may have, as multiples of the limit on elements: one set, and all together.
_MEMBERS_OF_ONE, _MEMBERS_OF_ALL = 10, 50


@dataclass
class _Deck:
    """What has been read so far. Sets and materials are kept under their `key`."""

    nodes: list[tuple[float, ...]] = field(default_factory=list)
    node_ids: list[int] = field(default_factory=list)
    elements: list[Ints] = field(default_factory=list)  # each row starts with its own number
    sets: dict[str, Ints] = field(default_factory=dict)
    sections: list[tuple[str, str]] = field(default_factory=list)  # set and material
    constants: dict[str, dict[str, Any]] = field(default_factory=dict)  # of each *MATERIAL
    unusable: dict[str, str] = field(default_factory=dict)  # why a material has no moduli
    remarks: dict[str, list[str]] = field(default_factory=dict)  # to be told if it is used
    spelling: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    material: str = ""  # the one whose blocks are being read
    seen: set[str] = field(default_factory=set)  # of the keywords that may come only once
    in_assembly: bool = False  # and not in its instance
    members: int = 0

    def key(self, name: str) -> str:
        self.spelling.setdefault(squeezed(name), name)
        return squeezed(name)

    def extend(self, name: str, ids: Ints) -> None:
        """Add elements to a set."""
        key = self.key(name)
        self.sets[key] = np.union1d(self.sets.get(key, ids), ids)
        self.members += len(self.sets[key])
        most = _MEMBERS_OF_ALL * limits.ELEMENTS
        limits.check_count(self.members, most, "members of element sets")

    def remark(self, text: str) -> None:
        """Note something of the current material."""
        name = self.spelling.get(self.material)
        self.remarks.setdefault(self.material, []).append(f"Material {name} {text}.")


def read(path: Path, options: Options) -> Mesh:
    """The mesh in an .inp file."""
    with other_decks_named(path):
        found = _Deck()
        for block in blocks(path, _KEYWORDS, found.warnings):
            with deck.understood(block.where):
                _take(block, found)
        return cleaned(_cells(found), options.snap)


def _cells(found: _Deck) -> ListedCells:
    if not found.elements:
        return ListedCells(np.empty((0, 3)), [])
    ids = np.concatenate([rows[:, 0] for rows in found.elements])
    numbered(ids, ids[:0], "element")  # none may be defined twice
    label, materials = _materials(found, ids)
    named = np.concatenate([rows[:, 1:].ravel() for rows in found.elements])
    used, cells = numbered(found.node_ids, named, "node"), []
    for rows in found.elements:
        count = rows[:, 1:].size
        cells.append(Block(used[:count].reshape(len(rows), -1), label[: len(rows)]))
        used, label = used[count:], label[len(rows) :]
    return ListedCells(np.array(found.nodes), cells, materials, list(dict.fromkeys(found.warnings)))


def _number(text: str) -> float:
    return deck.real(squeezed(text))


def _take(block: KeywordBlock, found: _Deck) -> None:
    keyword = block.keyword
    if keyword in _ASSEMBLY:
        found.in_assembly = keyword in ("ASSEMBLY", "ENDINSTANCE")
    if found.in_assembly:  # its reference points and sets reuse the part's numbers and names
        return
    if keyword in ("NODE", "ELEMENT") and block.get("INPUT"):
        raise InputError("INPUT is not read. Write the data out, or use *INCLUDE.")
    if keyword in _GENERATORS and block.fields:
        raise InputError("Generated or transformed nodes and elements are not read.")
    if keyword == "NODE":
        if squeezed(block.get("SYSTEM") or "R")[:1] != "R":
            raise InputError("SYSTEM is not read. Give rectangular coordinates.")
        found.node_ids += [int(np.int64(row[0])) for row in block.rows]
        found.nodes += [tuple(map(_number, [*row[1:], "", "", ""][:3])) for row in block.rows]
    elif keyword == "ELEMENT":
        _elements(block, found)
    elif keyword == "ELSET":
        found.extend(block.required("ELSET"), _members(block, found))
    elif keyword in _SECTIONS:
        _section(block, found)
    elif keyword == "MATERIAL":
        found.material = found.key(block.required("NAME"))
        found.constants.setdefault(found.material, {})
    elif keyword == "ELASTIC":
        _elastic(block, found)
    elif keyword == "DENSITY" and len(block.rows) > 1:
        found.remark("has a density that depends on temperature, which was not read")
    elif keyword == "DENSITY" and (density := _number(block.rows[0][0]) if block.rows else 0):
        found.constants.setdefault(found.material, {})["density"] = density
    elif keyword in ("PART", "INSTANCE"):
        if keyword in found.seen:
            raise InputError(f"There are several {keyword.lower()}s. Merge them into one part.")
        found.seen.add(keyword)
        if any(map(_number, block.fields)):
            found.warnings.append(
                "The instance's position was ignored: the part's own axes are used."
            )


def _elements(block: KeywordBlock, found: _Deck) -> None:
    kind = squeezed(block.required("TYPE"))
    ids = np.empty(0, dtype=np.int64)
    if _LINES.fullmatch(kind):
        found.warnings.append(f"Elements of type {kind} have no area, and were ignored.")
    elif flat := _FLAT.fullmatch(kind):
        width = 1 + int(flat[1])
        # An element may run over several lines, but each starts on a line of its own.
        line_ends = np.cumsum([0, *(len(row) - row.count("") for row in block.rows)])
        starts = np.arange(0, line_ends[-1] + width, width)
        if not np.isin(starts, line_ends).all():
            raise InputError(f"Each {kind} element must have a number and {width - 1} nodes.")
        rows = np.array(list(map(int, block.fields)), dtype=np.int64).reshape(-1, width)
        if len(ids := rows[:, 0]):
            found.elements.append(rows)
    else:
        raise InputError(f"{kind} is not a flat triangle or quadrilateral. Mesh the section alone.")
    if name := block.get("ELSET"):
        found.extend(name, ids)


def _members(block: KeywordBlock, found: _Deck) -> Ints:
    """The elements that an *ELSET lists: by ranges, by number, or through other sets."""
    if block.get("GENERATE") is not None:
        ranges = [range(int(r[0]), int(r[1]) + 1, int([*r, ""][2] or 1)) for r in block.rows]
        most = _MEMBERS_OF_ONE * limits.ELEMENTS
        limits.check_count(sum(map(len, ranges)), most, "members of the set")
        groups = [np.arange(r.start, r.stop, r.step) for r in ranges]
        return np.concatenate([np.empty(0, dtype=np.int64), *groups])
    # An assembly writes a member as instance.member.
    members = dict.fromkeys(map(squeezed, block.fields))
    names = [name if name in found.sets else name.rpartition(".")[2] for name in members]
    numbers = np.array([int(name) for name in names if name.isdecimal()], dtype=np.int64)
    return np.concatenate([numbers, *(found.sets[name] for name in names if not name.isdecimal())])


def _section(block: KeywordBlock, found: _Deck) -> None:
    elset, composite = block.required("ELSET"), block.get("COMPOSITE") is not None
    plies = list(dict.fromkeys(row[2] for row in block.rows)) if composite else []
    material = found.key(block.get("MATERIAL") or "+".join(plies) or elset)
    if len(plies) > 1:
        found.unusable[material] = "is a layup of several materials"
    found.sections.append((found.key(elset), material))


def _elastic(block: KeywordBlock, found: _Deck) -> None:
    kind = squeezed(block.get("TYPE") or "ISOTROPIC")
    constants = found.constants.setdefault(found.material, {})
    # TRACTION gives E and two shear moduli, for the warping elements of a meshed beam section.
    isotropic, traction = "ISOTROPIC".startswith(kind), "TRACTION".startswith(kind)
    if not (isotropic or traction):
        found.unusable[found.material] = f"is orthotropic or anisotropic ({block.get('TYPE')})"
    elif len({tuple(map(_number, row[: 2 if isotropic else 3])) for row in block.rows}) > 1:
        found.unusable[found.material] = "depends on temperature"
    elif isotropic:
        E, nu = [*block.rows[0], ""][:2]
        constants.update(E=_number(E), nu=_number(nu))
        if not nu:
            found.remark("gives no Poisson's ratio, so it is 0, as in Abaqus")
    else:
        young, shear, other_shear = map(_number, [*block.rows[0], "", ""][:3])
        if shear == other_shear:
            constants.update(E=young, G=shear)
        else:
            found.unusable[found.material] = "is orthotropic (its two shear moduli differ)"


def _materials(found: _Deck, ids: Ints) -> tuple[Ints, list[Material]]:
    """Each element's index among the materials, and those. The last is for unassigned elements."""
    for name, _ in found.sections:
        if name not in found.sets:
            raise InputError(
                f"A section names the set {found.spelling[name]}, which is not defined."
            )
    members = {name: np.isin(ids, numbers) for name, numbers in found.sets.items()}
    pairs = found.sections or [(name, name) for name in _parting_sets(members, found.warnings)]
    names = list(dict.fromkeys(material for _, material in pairs))
    label = np.full(len(ids), len(names))
    for name, material in pairs:
        if (clash := members[name] & (label < len(names)) & (label != names.index(material))).any():
            raise InputError(f"Element {ids[clash][0]} has two sections, of different materials.")
        label[members[name]] = names.index(material)
    _tell_of_materials(found, [names[k] for k in np.unique(label) if k < len(names)])
    materials = [Material(found.spelling[name], **found.constants.get(name, {})) for name in names]
    return label, [*materials, Material("unassigned")] if materials else []


def _parting_sets(members: dict[str, Bools], notes: list[str]) -> list[str]:
    """In a file with no sections, the element sets that stand for materials."""
    # gmsh writes a set for each of its surfaces, beside those that the user named.
    names = [
        name
        for name, inside in members.items()
        if inside.any() and not inside.all() and not re.fullmatch(r"(SURFACE|LINE)\d+", name)
    ]
    if names and np.sum([members[name] for name in names], axis=0).max() > 1:
        notes.append("The element sets overlap, so they were not taken as materials.")
        return []
    return names


def _tell_of_materials(found: _Deck, used: list[str]) -> None:
    """Warn of every modulus that the file holds or calls for, and that the mesh will lack."""
    reasons = {}
    for key in used:
        found.warnings += found.remarks.get(key, [])
        if key in found.unusable:
            reasons[found.spelling[key]] = found.unusable[key]
        elif found.sections and "E" not in found.constants.get(key, {}):
            defined = key in found.constants
            reasons[found.spelling[key]] = "has no *ELASTIC" if defined else "is not defined"
    found.warnings += deck.without_moduli(reasons)
    in_layups = {ply for key in used for ply in key.split("+")}
    if unused := [found.spelling[k] for k in found.constants if k and k not in {*used, *in_layups}]:
        found.warnings.append(
            f"Materials that no section gives to an element were ignored: {', '.join(unused[:8])}."
        )
