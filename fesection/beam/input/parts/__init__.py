"""The records that a member is described with: its `supports`, its `loads` and its `form`.

`PARTS` lists them, with their headings in a beam file and their limits.
"""

from typing import NamedTuple

from fesection.beam.input.parts.form import Imperfection, Segment
from fesection.beam.input.parts.loads import Load, Mass, Train, Wheel
from fesection.beam.input.parts.supports import Bedding, Hinge, Support
from fesection.beam.input.values import check_count

__all__ = [
    "PARTS",
    "Bedding",
    "Hinge",
    "Imperfection",
    "Load",
    "Mass",
    "Segment",
    "Support",
    "Train",
    "Wheel",
]


class PartList(NamedTuple):
    """One of a member's lists of parts."""

    kind: type
    word: str  # its heading in a beam file
    most: int

    def check_count(self, count: float, name: str) -> None:
        check_count(count, self.most, name)


# By their names as arguments of `Beam`. Each place along x costs about 50 kB and 2 ms.
PARTS = {
    "supports": PartList(Support, "support", 20_000),
    "loads": PartList(Load, "load", 20_000),
    "segments": PartList(Segment, "segment", 20_000),
    "imperfections": PartList(Imperfection, "imperfection", 20_000),
    "beddings": PartList(Bedding, "bedding", 200),
    "hinges": PartList(Hinge, "hinge", 500),
    "masses": PartList(Mass, "mass", 2_000),
    "trains": PartList(Train, "train", 20),
}
