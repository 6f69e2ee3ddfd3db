"""Walking round the faces of a plane graph.

Edge e has two *sides*: side 2e runs along it forwards, and side 2e + 1 backwards. Each side has a
face on its left. A walk that takes the sharpest left turn at every vertex goes once round that
face: anticlockwise round an enclosed one, and clockwise round the rim of the graph.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from fesection.geometry.curves.kinds import Curve

Step = TypeVar("Step")
Vertex = TypeVar("Vertex", bound=Hashable)


def edge_of(side: Any) -> Any:
    """The edge of a side, or the edges of an array of sides."""
    return side // 2


def is_backward(side: Any) -> Any:
    """Whether a side, or each of an array of sides, runs against its edge."""
    return side % 2 == 1


def opposite(side: int) -> int:
    """The other side of the same edge."""
    return side ^ 1


def directed(curve: Curve, side: int) -> Curve:
    """An edge's curve as one of its sides runs along it."""
    return curve.reversed() if is_backward(side) else curve


def fans(
    tails: Sequence[Vertex], anticlockwise: Callable[[list[int]], list[int]]
) -> dict[Vertex, list[int]]:
    """The sides that leave each vertex, in anticlockwise order.

    `tails` has the vertex that each side starts from. `anticlockwise` sorts the sides that leave
    one vertex. It is only asked about three or more, since two go round in either order.
    """
    leaving: dict[Vertex, list[int]] = {}
    for side, vertex in enumerate(tails):
        leaving.setdefault(vertex, []).append(side)
    return {
        vertex: anticlockwise(sides) if len(sides) > 2 else sides
        for vertex, sides in leaving.items()
    }


def left_turns(all_fans: Iterable[Sequence[int]]) -> dict[int, int]:
    """For each side of the fans' edges, the side that follows it round its face."""
    # A walk arrives on the opposite of a side that leaves. Its sharpest left turn is the next
    # side clockwise from there.
    return {opposite(side): fan[k - 1] for fan in all_fans for k, side in enumerate(fan)}


def closed_walks(following: Mapping[int, int]) -> Iterator[list[int]]:
    """The walks that `following` makes of its sides, each from its lowest side."""
    unvisited = dict(following)
    for side in sorted(following):
        walk = []
        while side in unvisited:
            walk.append(side)
            side = unvisited.pop(side)
        if walk:
            yield walk


def simple_cycles(steps: Sequence[Step], starts: Sequence[Hashable]) -> Iterator[list[Step]]:
    """Cut a closed walk into cycles that pass no vertex twice.

    `starts` has the vertex that each step leaves. A walk passes a vertex twice where a hole touches
    its outline, or where it goes out along a loose edge and back.
    """
    path: list[tuple[Step, Hashable]] = []
    position: dict[Hashable, int] = {}  # of each vertex in `path`
    for step, vertex in zip(steps, starts, strict=True):
        if vertex in position:
            cycle = path[position[vertex] :]
            del path[position[vertex] :]
            for _, visited in cycle:
                del position[visited]
            yield [done for done, _ in cycle]
        position[vertex] = len(path)
        path.append((step, vertex))
    yield [done for done, _ in path]


def face_cycles(
    tails: Sequence[Hashable], anticlockwise: Callable[[list[int]], list[int]]
) -> Iterator[list[int]]:
    """The simple cycles of sides round every face. The arguments are those of `fans`."""
    for walk in closed_walks(left_turns(fans(tails, anticlockwise).values())):
        yield from simple_cycles(walk, [tails[side] for side in walk])
