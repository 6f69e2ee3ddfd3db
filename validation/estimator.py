"""What is each factor of the error estimator worth? Take it away, and see what is still covered.

python -m validation.estimator

Each section is analysed at two tolerances and on three coarse fixed meshes, and compared with a
solution at 1e-7. A cover is a stated error over the true one, so below 1 the statement is false.
"""

import warnings
from unittest.mock import patch

import numpy as np

import fesection as fs
from fesection.section.error import estimate, pointwise
from fesection.section.properties import solved, torsion_modulus
from validation.random_sections import FIRST_LOOSE, section

SEEDS = [*range(42), *range(FIRST_LOOSE, FIRST_LOOSE + 6)]
CURVED = ("circle:d=1", "ellipse:b=1,h=0.2", "chs:d=1,t=0.02", "A100", "60E1")
REFERENCE_TOL = 1e-7
ENERGIES = ("Iw", "Js", "Asy", "Asz", "ys", "zs")

# The module, the factor, the value that takes it away, and the properties that it bears on.
FACTORS = [
    (estimate, "LEAST_RATIO", 0.0, ENERGIES),
    (estimate, "LEAST_RATIO_AT_LOW_ORDER", 0.0, ENERGIES),
    (estimate, "MOST_RATIO", 0.4, ENERGIES),
    (estimate, "MOST_RATIO", 1e9, ENERGIES),
    (estimate, "STRONG_CORNER", 0.0, ENERGIES),
    (estimate, "LEAST_AT_CORNER", 1.0, ENERGIES),
    (estimate, "MOST_AT_CORNER", 1.0, ENERGIES),
    (estimate, "SLIVER_SAFETY", 0.0, ("J",)),
    (estimate, "SLIVER_IN_LOADS", 0.0, ENERGIES),
    (solved, "OMEGA_SAFETY", 0.0, ("omega_max",)),
    (pointwise, "AT_PEAK", 0.0, ("Wt",)),
    (torsion_modulus, "LEAST_CLAIMED", 0.0, ("Wt",)),
    (torsion_modulus, "AT_ZONE_EDGE", 0.0, ("Wt",)),
    (torsion_modulus, "OVER_ROOT_OF_J", 0.0, ("Wt",)),
]

POSITIONS = {"yc", "zc", "ys", "zs", "ypl", "zpl", "pna_1", "pna_2", "beta_y", "beta_z"}


def stadium():
    """Its curves lie where bending stress is largest, and shear stress least."""
    return fs.Geometry.polygon([(y, z, 5) for y, z in [(0, 0), (10, 0), (10, 200), (0, 200)]])


def size_of(geometry):
    return np.ptp(np.reshape(geometry.bounds, (2, 2)), axis=0).max()


def true_error(name, found, exact):
    """That of one property of the section `found`, relative to what docs/accuracy.md says."""
    p, (yy, zz, ww) = found.properties, np.diag(found.compliance)
    value = getattr(p, name)
    scales = dict.fromkeys(POSITIONS, size_of(found.geometry))
    scales |= {"Cyz": (yy * zz) ** 0.5, "Cyw": (yy * ww) ** 0.5, "Czw": (zz * ww) ** 0.5}
    scales |= {"Iyz": p.I1, "alpha": 90.0, "beta_w": max(abs(p.beta_w), 1.0)}
    return abs(value - getattr(exact.properties, name)) / (scales.get(name, abs(value)) or 1.0)


def settings(geometry):
    size = size_of(geometry)
    fixed = [{"order": order, "mesh_size": size * order / 12} for order in (1, 2, 3)]
    return [{"tol": 1e-2}, {"tol": 1e-4}, *fixed]


def trials(references):
    """Each analysis that succeeds, with its reference."""
    for exact in references:
        for options in settings(exact.geometry):
            try:
                yield fs.analyze(exact.geometry, **options), exact
            except fs.AnalysisError:  # an element of low order folded over
                continue


def noise(name, exact):
    """What the reference itself may be off by. Wt's stated error has floors, so it is not used."""
    return 2e-4 if name == "Wt" else 2 * exact.accuracy.error[name]


def covers(pairs, names):
    """Where the true error can be told from the reference's own."""
    return np.array(
        [
            found.accuracy.error[name] / error
            for found, exact in pairs
            for name in names
            if (error := true_error(name, found, exact)) > noise(name, exact)
        ]
    )


def summary(pairs, names):
    found = covers(pairs, names)
    return f"{(found < 1).sum()} of {len(found)} | {found.min():.2f} | {np.median(found):.1f}"


def main():
    warnings.simplefilter("ignore", fs.AnalysisWarning)
    geometries = [*map(section, SEEDS), *map(fs.load, CURVED), stadium()]
    references = [fs.analyze(geometry, REFERENCE_TOL) for geometry in geometries]
    built = list(trials(references))
    print("| Change | Bears on | False | Least cover | Median cover |")
    for names in [("J",), ENERGIES, ("omega_max",), ("beta_w",), ("Wt",)]:
        print(f"| none | {', '.join(names)} | {summary(built, names)} |")
    for module, factor, value, names in FACTORS:
        with patch.object(module, factor, value):
            result = summary(trials(references), names)
        print(f"| {factor} = {value:g} | {', '.join(names)} | {result} |", flush=True)


if __name__ == "__main__":
    main()
