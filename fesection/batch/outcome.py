"""What a batch keeps of one section."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fesection.geometry import Material
    from fesection.section.properties.records import Accuracy, Properties, Stiffness


@dataclass(frozen=True)
class Outcome:
    """A section's constants, named as on `Section`; or else only the `error` that stopped it."""

    name: str | None = None
    unit: str | None = None
    properties: "Properties | None" = None
    stiffness: "Stiffness | None" = None
    reference: "Material | None" = None
    accuracy: "Accuracy | None" = None
    warnings: tuple[str, ...] = ()
    error: str | None = None
