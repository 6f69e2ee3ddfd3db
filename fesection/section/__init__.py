"""A section's warping, shear, properties, error control and stresses.

`analysis.analyze` runs the steps, each of which has a folder: `solve` the Poisson problems on one
mesh, estimate their `error` and refine, gather the `properties`, and keep the unit fields from
which any `stress` is a sum.

Inside, lengths are in the local frame, where the section is centred and 1 across, and moduli are
relative to the reference material's. Array shapes use the letters of `fesection.fem`.
"""

from fesection.section.analysis import analyze
from fesection.section.properties.records import Accuracy, Properties, Stiffness
from fesection.section.section import Section
from fesection.section.stress.cases import Cases
from fesection.section.stress.load_case import Stress

__all__ = ["Accuracy", "Cases", "Properties", "Section", "Stiffness", "Stress", "analyze"]
