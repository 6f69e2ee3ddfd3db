"""The error that asks the user to choose, with what is needed to draw the choice."""

from collections.abc import Sequence
from dataclasses import dataclass

from fesection.arrays import Floats
from fesection.errors import InputError


@dataclass(frozen=True, eq=False)
class OfferedPart:
    """One part that `part=` or `--part` can take, in the file's own lengths.

    Attributes:
        number: What to pass as `part`.
        layers: The layers of its outline; none if the file has no layers.
        area: Its area, less that of its holes.
        outline: (n, 2) points (y, z) round it, with curves as short chords.
        holes: Such points round each hole.
    """

    number: int
    layers: tuple[str, ...]
    area: float
    outline: Floats
    holes: tuple[Floats, ...] = ()


class AmbiguousSection(InputError):
    """A file holds several parts, and `part` or `layer` must say which are the section.

    `fesection.plot(error, "parts.png")` draws them with their numbers and layers.

    Attributes:
        parts: An `OfferedPart` for each, in the order of their numbers.
        lines: (n, 2) points along each curve that belongs to no part.
        unit: The file's unit of length, or None.

    Example:
        >>> import pathlib
        >>> import fesection as fs
        >>> shapes = '<rect width="4" height="2"/><rect x="9" width="1" height="3"/>'
        >>> _ = pathlib.Path("two.svg").write_text(f"<svg>{shapes}</svg>")
        >>> try:
        ...     fs.load("two.svg")
        ... except fs.AmbiguousSection as error:
        ...     print([(part.number, part.area) for part in error.parts])
        [(1, 8.0), (2, 3.0)]
    """

    # The defaults let pickle rebuild it from the message, before it restores the attributes.
    def __init__(
        self,
        message: str,
        parts: Sequence[OfferedPart] = (),
        lines: Sequence[Floats] = (),
        unit: str | None = None,
    ) -> None:
        super().__init__(message)
        self.parts, self.lines, self.unit = tuple(parts), tuple(lines), unit
