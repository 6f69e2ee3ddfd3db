"""What workers do. The heavy imports are inside, so the process that hands out work has none."""

import hashlib
import io
import pickle
from dataclasses import asdict, dataclass, fields
from typing import Any

import fesection
from fesection.batch.outcome import Outcome
from fesection.errors import AnalysisError

Record = dict[str, Any]


@dataclass(frozen=True)
class Solving:
    """The options of `analyze`, and the version that is to apply them."""

    tol: float = 1e-4
    mesh_size: float | None = None
    order: int | None = None
    poisson: float | None = None
    version: str = fesection.__version__


@dataclass(frozen=True)
class Reading:
    """The `options` and `base` of `load`. `stated` is the unit of a table's dimensions."""

    options: tuple[tuple[str, Any], ...] = ()
    base: str | None = None
    stated: str | None = None

    @classmethod
    def of(cls, options: dict[str, Any], base: str, stated: str | None) -> "Reading":
        """Of tuples throughout, since a worker hashes it to remember that it was checked."""
        pairs = ((key, tuple(v) if isinstance(v, list) else v) for key, v in options.items())
        return cls(tuple(pairs), base, stated)


def check(reading: Reading) -> None:
    """Refuse once the options that would fail every row."""
    general = {key: value for key, value in reading.options if key in ("unit", "scale", "snap")}
    fesection.load("circle:d=1", **general)


def read(source: Any, reading: Reading) -> tuple[str, bytes]:
    """A digest of all that was read, through any files within files, and the pickled section."""
    if reading.stated:
        source = fesection.load(source, unit=reading.stated)
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, protocol=4)
    pickler.fast = True  # equal sections then give equal bytes, whichever objects they share
    pickler.dump(fesection.load(source, base=reading.base, **dict(reading.options)))
    return hashlib.sha256(stream.getvalue()).hexdigest(), stream.getvalue()


def warm_up(solving: Solving) -> None:
    """Check the options, and compile the kernels or load them from their cache."""
    from fesection.section.analysis import check_options

    if solving.version != fesection.__version__:
        raise AnalysisError(
            f"The worker has fesection {fesection.__version__}, and the batch is run with "
            f"{solving.version}. Install the same version everywhere."
        )
    check_options(solving.tol, solving.mesh_size, solving.order, solving.poisson)
    tee = "tee:h=4,b=4,tw=1,tf=1,r=0.5"
    fesection.analyze(tee, 1e-3, order=solving.order, poisson=solving.poisson)


def outcome(section: bytes, solving: Solving) -> Outcome:
    options = asdict(solving)
    del options["version"]
    s = fesection.analyze(pickle.loads(section), **options)
    return Outcome(s.name, s.unit, s.properties, s.stiffness, s.reference, s.accuracy, s.warnings)


def record(section: bytes, solving: Solving) -> Record:
    """The same as plain values, under the names of `columns`."""
    from fesection.output.documents import plain

    found = outcome(section, solving)
    values = {
        **vars(found.properties),
        **(vars(found.stiffness) if found.stiffness else {}),
        **vars(found.accuracy),
        "unit": found.unit,
        "reference": found.reference and found.reference.name,
        "warnings": " ".join(found.warnings),
        "error": None,
    }
    return {name: plain(values.get(name)) for name in columns()}


def columns() -> list[str]:
    from fesection.section.properties.records import Properties, Stiffness

    constants = [f.name for kind in (Properties, Stiffness) for f in fields(kind)]
    return ["error", "warnings", "unit", *constants, "reference", "converged", "J_lower", "J_upper"]
