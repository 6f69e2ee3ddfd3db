"""From a sheet to its file of results, through a journal that lets the run resume."""

import hashlib
import logging
import time
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from fesection.batch import jobs
from fesection.batch.dispatch import Plan, completed
from fesection.batch.journal import Journal, journal_path, opened
from fesection.batch.results import write_results
from fesection.batch.sheet import Worklist
from fesection.errors import AnalysisError

log, progress = logging.getLogger("fesection"), logging.getLogger("fesection.progress")


@dataclass(frozen=True)
class Summary:
    """`errors` are by the row's index."""

    rows: int
    resumed: int
    errors: dict[int, str]
    warnings: tuple[str, ...]


def run_sheet(sheet: Worklist, plan: Plan, output: Path) -> Summary:
    path, keep = journal_path(output), True
    try:
        with opened(path, _digest(sheet, plan)) as journal:
            try:
                resumed, retry = _fill(journal, sheet, plan)
                summary = _write(journal, sheet, output, resumed)
            except BaseException:
                if keep := bool(count := len(journal)):
                    log.info(
                        f"{count:,} of {len(sheet.rows):,} rows are kept in {path}. "
                        "Run the same command again to resume."
                    )
                raise
            keep = retry and bool(len(journal))
    finally:
        if not keep:
            path.unlink(missing_ok=True)
    if keep:
        log.info(f"{path} is kept, so another run will analyse only the rows that failed.")
    return summary


def _digest(sheet: Worklist, plan: Plan) -> str:
    """Of the table and the options. Each row's own key covers the files that it names."""
    digest = hashlib.sha256()
    for part in (plan.solving, replace(plan.reading, base=None), sheet.header, *sheet.rows):
        digest.update(ascii(part).encode())
    return digest.hexdigest()


def _fill(journal: Journal, sheet: Worklist, plan: Plan) -> tuple[int, bool]:
    """How many rows were there already, and whether any failed that might pass another time."""
    total, resumed, failed, retry, shown = len(sheet.rows), 0, 0, False, 0.0
    start = time.monotonic()
    with closing(completed(sheet.sources, total, plan, journal.has)) as results:
        for count, done in enumerate(results, 1):
            if done.error:
                journal.add(done.index, None, {"error": str(done.error)})
                failed, retry = failed + 1, retry or isinstance(done.error, AnalysisError)
            elif done.result:
                journal.add(done.index, done.key, done.result)
            else:
                resumed += 1
            if (now := time.monotonic()) - shown > 0.2 and count > resumed:
                shown, left = now, round((now - start) / (count - resumed) * (total - count))
                failures = f", {failed:,} failed" * bool(failed)
                progress.info(f"{count:,} of {total:,}{failures}, {left // 60}:{left % 60:02} left")
    return resumed, retry


def _write(journal: Journal, sheet: Worklist, output: Path, resumed: int) -> Summary:
    errors, warned, units = {}, 0, set()
    headings: dict[str, None] = {}
    for index, record in enumerate(journal.records()):
        if record["error"] is not None:
            errors[index] = record["error"]
        else:
            warned += bool(record["warnings"])
            headings |= dict.fromkeys(record)  # only some rows may have a rail's wear, say
            units.add(record["unit"])
    columns = list(headings) or jobs.columns()
    write_results(output, sheet, columns, journal.records())

    notes = list(sheet.warnings)
    if clashing := [name for name in sheet.header if name in columns]:
        notes.append(
            f"The input's columns {', '.join(clashing)} have the names of results, so they pass "
            "through with input_ before their names."
        )
    if len(stated := sorted(units - {None})) > 1:
        notes.append(f"The rows are in different units: {', '.join(stated)}. --unit converts them.")
    if warned:
        notes.append(f"The warnings column has an entry in {warned:,} of the rows.")
    return Summary(len(sheet.rows), resumed, errors, tuple(notes))
