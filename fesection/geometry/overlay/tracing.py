"""From faces that know their material to regions."""

from collections.abc import Iterator, Mapping, Sequence

from fesection.geometry.curves.kinds import Curve, Loop
from fesection.geometry.curves.simplify import simplified
from fesection.geometry.material import Material
from fesection.geometry.overlay.faces import Faces
from fesection.geometry.overlay.nearby import Groups
from fesection.geometry.region import Region


def traced(
    faces: Faces, filling: Mapping[int, int], materials: Sequence[Material | None], slack: float
) -> tuple[Region, ...]:
    """The regions where `filling` gives each solid face's index into `materials`."""
    left = [filling.get(face) for face in faces.of]
    border = [left[side] != left[side ^ 1] for side in range(len(left))]
    bodies = Groups(faces.count)
    for side in range(0, len(left), 2):
        if not border[side]:
            bodies.join(faces.of[side], faces.of[side + 1])
    junctions = {
        vertex
        for vertex, ring in faces.rings.items()
        if len(ring) > 2 and sum(border[side] for side in ring) > 2
    }
    # A stretch between junctions is simplified once, so both its regions get the same curves.
    chains: dict[int, list[Curve]] = {}

    def curves(chain: list[int], closed: bool) -> list[Curve]:
        key = min(chain) >> 1
        if key in chains:
            return [curve.reversed() for curve in chains[key][::-1]]
        chains[key] = simplified([faces.curve(side) for side in chain], slack, closed)
        return chains[key]

    def loop(cycle: list[int]) -> Loop:
        stops = [k for k, side in enumerate(cycle) if faces.tail[side] in junctions]
        if not stops:
            return tuple(curves(cycle, True))
        twice, ends = cycle * 2, [*stops[1:], stops[0] + len(cycle)]
        return tuple(c for a, b in zip(stops, ends, strict=True) for c in curves(twice[a:b], False))

    solid = [side for side, material in enumerate(left) if border[side] and material is not None]
    cycles = list(_simple_cycles(faces, solid, border))
    members: dict[int, list[int]] = {}
    for k, cycle in enumerate(cycles):
        members.setdefault(bodies.of(faces.of[cycle[0]]), []).append(k)
    area = faces.areas(cycles) if len(cycles) > len(members) else None
    regions = []
    for body, numbers in members.items():
        rim = numbers[0] if area is None else numbers[int(area[numbers].argmax())]
        holes = tuple(loop(cycles[k]) for k in numbers if k != rim)
        regions.append((filling[body], Region(loop(cycles[rim]), holes, materials[filling[body]])))
    return tuple(region for _, region in sorted(regions, key=lambda pair: pair[0]))


def _simple_cycles(faces: Faces, sides: list[int], border: list[bool]) -> Iterator[list[int]]:
    """Walk along the borders, and close a cycle whenever the walk comes back to a vertex."""
    seen = set()
    for side in sides:
        path: list[int] = []
        position: dict[int, int] = {}
        while side not in seen:
            seen.add(side)
            position[faces.tail[side]] = len(path)
            path.append(side)
            if (k := position.get(faces.tail[side ^ 1])) is not None:
                yield path[k:]
                for done in path[k:]:
                    del position[faces.tail[done]]
                del path[k:]
            side = faces.after[side]
            while not border[side]:
                side = faces.after[side ^ 1]
