"""A section's warping, shear, properties, error control and stresses."""

from fesection.section.analysis import analyze
from fesection.section.properties.records import Accuracy, Properties, Stiffness
from fesection.section.section import Section
from fesection.section.stress.cases import Cases
from fesection.section.stress.load_case import Stress

__all__ = ["Accuracy", "Cases", "Properties", "Section", "Stiffness", "Stress", "analyze"]
