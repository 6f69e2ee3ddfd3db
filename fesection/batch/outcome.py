"""What a batch keeps of one section."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fesection.geometry import Material
    from fesection.section.properties.records import Accuracy, Properties, Stiffness


@dataclass(frozen=True)
class Outcome:
    """A section's constants from `analyze_many`, or else only the error that stopped it.

    Attributes:
        name: The section's name.
        unit: Its unit of length, if that is known.
        properties: Its constants, in powers of that unit.
        stiffness: The constants times the moduli, if it has materials.
        reference: The material that a composite's `properties` are transformed to.
        accuracy: The estimated errors of the constants.
        warnings: What the person who signs for the result should know.
        error: Why there is no result; None if there is one.
    """

    name: str | None = None
    unit: str | None = None
    properties: "Properties | None" = None
    stiffness: "Stiffness | None" = None
    reference: "Material | None" = None
    accuracy: "Accuracy | None" = None
    warnings: tuple[str, ...] = ()
    error: str | None = None
