"""The railway rails' published constants beside ours."""

from fesection.section.analysis import analyze
from fesection.section.din536 import STEEL, Comparison
from fesection.shapes.rails import RAILWAY_RAILS

TOLERANCE = 0.002
_REASON = "The published figures are rounded; the exact outline differs by up to 0.17%."
UNITS = {"mass": "kg/m", "A": "cm²", "Iy": "cm⁴", "Iz": "cm⁴", "Whead": "cm³", "Wfoot": "cm³"}

# For the rails of EN 13674-1 and -4, in the order of UNITS. None where we know of no figure.
PUBLISHED: dict[str, tuple[float | None, ...]] = {
    "30E1": (30.13, None, None, None, None, None),
    "33E1": (33.47, None, None, None, None, None),
    "39E1": (39.77, 50.66, None, None, None, None),
    "40E1": (40.95, None, None, None, None, None),
    "41E1": (41.24, None, None, None, None, None),
    "45E1": (45.11, 57.46, None, None, None, None),
    "45E3": (44.79, 57.05, None, None, None, None),
    "46E1": (None, 58.82, None, None, None, None),
    "46E2": (None, 58.94, None, None, None, None),
    "46E3": (46.66, None, 1605.9, 307.5, 224.2, 228.2),
    "46E4": (46.9, 59.78, 1688, 338.6, 221.6, 245.2),
    "49E1": (49.39, 62.92, 1816, 319.1, 240.3, 247.5),
    "49E2": (49.1, 62.55, 1796.3, 318.4, 239.4, 246.2),
    "49E5": (None, 62.59, None, None, None, None),
    "50E1": (50.37, None, 1987.8, 365, 246.7, 274.4),
    "50E2": (49.97, 63.65, 1988.8, 408.4, 248.5, 280.3),
    "50E3": (50.02, 63.71, 2057.8, 351.3, 259.5, 271.8),
    "50E4": (50.17, None, 1931, 314.7, 251.4, 256.8),
    "50E5": (49.9, 63.62, 1844, 362.4, 242.1, 256.6),
    "50E6": (50.9, 64.84, 2017.8, 396.8, 248.3, 281.3),
    "52E1": (52.15, None, 1970.9, 434.2, 247.1, 280.6),
    "54E1": (54.77, 69.77, 2337.9, 419.2, 278.7, 311.2),
    "54E2": (53.82, 68.56, None, None, None, None),
    "54E3": (54.57, 69.52, None, None, None, None),
    "54E4": (54.31, 69.19, None, None, None, None),
    "54E5": (None, 69.32, None, None, None, None),
    "55E1": (56.03, None, 2150.4, 418.4, 255.2, 304),
    "56E1": (56.3, 71.69, 2321, 421.6, 275.5, 311.5),
    "60E1": (60.21, 76.7, 3038.3, 512.3, 333.6, 375.5),
    "60E2": (60.03, 76.48, 3021.5, 510.5, 330.8, 374.5),
}
UNPUBLISHED = [name for name in RAILWAY_RAILS if name not in PUBLISHED]


def compare() -> list[Comparison]:
    """A row for each published figure."""
    rows = []
    for rail, published in PUBLISHED.items():
        for (name, unit), theirs, ours in zip(
            UNITS.items(), published, _computed(rail), strict=True
        ):
            if theirs is not None:
                difference = ours / theirs - 1
                passed = abs(difference) <= TOLERANCE
                rows.append(
                    Comparison(
                        rail, name, unit, theirs, ours, difference, 0.0, TOLERANCE, passed, _REASON
                    )
                )
    return rows


def _computed(rail: str) -> list[float]:
    """In the order of UNITS, from mm to cm."""
    p = analyze(rail).properties
    area = p.A / 1e2
    return [STEEL * area, area, p.Iy / 1e4, p.Iz / 1e4, p.Wel_y_top / 1e3, p.Wel_y_bottom / 1e3]
