"""What workers do. The heavy imports are inside, so the process that hands out work has none."""

import hashlib
import io
import pickle
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import fesection
from fesection.batch.outcome import Outcome
from fesection.errors import AnalysisError

if TYPE_CHECKING:
    from fesection.section import Section

Record = dict[str, Any]


@dataclass(frozen=True)
class HowToSolve:
    """The options of `analyze`, and the version that is to apply them."""

    tol: float = 1e-4
    mesh_size: float | None = None
    order: int | None = None
    poisson: float | None = None
    print_units: str | None = None  # of the table of results
    buckling: tuple[tuple[str, Any], ...] = ()  # the loads and moduli of `buckle`, if asked
    version: str = fesection.__version__


@dataclass(frozen=True)
class HowToRead:
    """The `options` and `base` of `load`. `stated` is the unit of a table's dimensions."""

    options: tuple[tuple[str, Any], ...] = ()
    base: str | None = None
    stated: str | None = None

    @classmethod
    def of(cls, options: dict[str, Any], base: str, stated: str | None) -> "HowToRead":
        """Of tuples throughout, since a worker hashes it to remember that it was checked."""
        pairs = ((key, tuple(v) if isinstance(v, list) else v) for key, v in options.items())
        return cls(tuple(pairs), base, stated)


@dataclass(frozen=True)
class HeadSource:
    """A measured rail head, with the options of `load` that its row of a table gives."""

    path: str
    options: tuple[tuple[str, str], ...]


def check(reading: HowToRead) -> None:
    """Refuse once the options that would fail every row."""
    general = {key: value for key, value in reading.options if key in ("unit", "scale", "snap")}
    fesection.load("circle:d=1", **general)
    if (rail := dict(reading.options).get("rail")) is not None:
        fesection.load(rail, base=reading.base)


def read(source: Any, reading: HowToRead) -> tuple[str, bytes]:
    """A digest of all that was read, through any files within files, and the pickled section."""
    options = dict(reading.options)
    if isinstance(source, HeadSource):
        source, options = source.path, options | dict(source.options)
    if reading.stated:
        source = fesection.load(source, unit=reading.stated)
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream, protocol=4)
    pickler.fast = True  # equal sections then give equal bytes, whichever objects they share
    pickler.dump(fesection.load(source, base=reading.base, **options))
    return hashlib.sha256(stream.getvalue()).hexdigest(), stream.getvalue()


def warm_up(solving: HowToSolve) -> None:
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


def _analysed(section: bytes, solving: HowToSolve) -> "Section":
    options = {key: getattr(solving, key) for key in ("tol", "mesh_size", "order", "poisson")}
    return fesection.analyze(pickle.loads(section), **options)


def outcome(section: bytes, solving: HowToSolve) -> Outcome:
    s = _analysed(section, solving)
    return Outcome(s.name, s.unit, s.properties, s.stiffness, s.reference, s.accuracy, s.warnings)


def record(section: bytes, solving: HowToSolve) -> Record:
    """The same as a row of the table of results."""
    from fesection.output.print_units import printing_in
    from fesection.output.section.row import row_of

    with printing_in(solving.print_units):
        analysed = _analysed(section, solving)
        row = row_of(analysed)
        if solving.buckling:
            from fesection.output.local.tables import signature_columns

            signature = fesection.buckle(analysed, **dict(solving.buckling))
            row |= signature_columns(signature) | {"warnings": " ".join(signature.warnings)}
        return row


def columns() -> list[str]:
    from fesection.output.section.row import COLUMNS

    return list(COLUMNS)
