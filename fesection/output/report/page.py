"""A report's frame, and the choice of its chapters."""

import os
from collections.abc import Sequence
from datetime import date
from importlib.metadata import version
from importlib.resources import files
from typing import Any

from fesection.files import check_target, whole_file
from fesection.output.beam.study import study_of
from fesection.output.kinds import not_a_result
from fesection.output.print_units import printing_in
from fesection.output.report import member, section
from fesection.output.report.markup import Chapter, items, tag, text
from fesection.output.report.origin import Origin
from fesection.output.section.study import StressStudy
from fesection.output.solid.chapters import solid_chapters
from fesection.output.solid.study import solid_study_of
from fesection.prism.local import Signature
from fesection.section import Section, Stress

REPORT_SUFFIXES = (".html", ".htm")
_PROGRAM = f"fesection {version('fesection')}"
STYLE = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
_PAGE = f"""
@page {{
  size: A4; margin: 16mm 15mm 18mm 20mm;
  @bottom-left {{ content: "{_PROGRAM}"; font: 8pt sans-serif; }}
  @bottom-right {{ content: "Page " counter(page) " of " counter(pages); font: 8pt sans-serif; }}
}}
body {{ margin: 0; }}
@media screen {{ body {{ max-width: 175mm; margin: 10mm auto; padding: 0 4mm; }} }}
"""
# The browser itself then refuses to load or run anything.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def write_report(
    result: Any, path: str | os.PathLike[str], *, print_units: str | None = None
) -> None:
    """Write a calculation report, as one page that holds its pictures and prints on A4.

    Args:
        result: A `Section`, a `Stress`, what a `Beam` solved, or what `buckle` found.
        path: The .html file.
        print_units: `metric` or `us`, for the units of a steel table. By default the report is in
            the result's own units.

    Raises:
        InputError: `result` is none of these, or the file cannot be written.

    Example:
        >>> import pathlib, fesection as fs
        >>> fs.write_report(fs.analyze("A45"), "rail.html", print_units="metric")
        >>> "cm⁴" in pathlib.Path("rail.html").read_text("utf-8")
        True
    """
    with printing_in(print_units):
        write(result, path, Origin())


def write(result: Any, path: str | os.PathLike[str], origin: Origin) -> None:
    """`result` may also be the study of a command."""
    check_target(path, REPORT_SUFFIXES)
    if isinstance(result, Stress):
        result = StressStudy(result)
    if isinstance(result, Section):
        title = f"Properties of {result.name or 'a section'}"
        chapters = section.property_chapters(result, origin)
    elif isinstance(result, StressStudy):
        title = f"Stresses in {result.stress.section.name or 'a section'}"
        chapters = section.stress_chapters(result, origin)
    elif isinstance(result, Signature):
        title = f"Buckling of {result.section.name or 'a section'}"
        chapters = section.signature_chapters(result, origin)
    elif solid := solid_study_of(result):
        title = " ".join(["Solid member", *map(os.path.basename, origin.files[:1])])
        result, chapters = solid, solid_chapters(solid, origin)
    elif study := study_of(result):
        title = f"Member {os.path.basename(origin.files[0])}" if origin.files else "Member"
        result, chapters = study, member.chapters(study, origin)
    else:
        raise not_a_result(result)
    page = _page(title, result.warnings, chapters)
    with whole_file(path) as scratch:
        scratch.write_text(page, encoding="utf-8")


def _page(title: str, warnings: Sequence[str], chapters: Sequence[Chapter]) -> str:
    notes = items(dict.fromkeys(warnings), "warnings") if warnings else tag("p", "None.")
    signed = "".join(tag("span", role) for role in ("Project", "Prepared by", "Checked by"))
    body = [
        tag("h1", text(title)),
        tag("p", f"Calculated with {_PROGRAM} on {date.today()}", class_="note"),
        tag("div", signed, class_="signed"),
        *(
            tag("section", tag("h2", text(f"{number}  {heading}")) + content)
            for number, (heading, content) in enumerate([("Warnings", notes), *chapters], 1)
        ),
    ]
    head = [
        '<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        tag("title", text(title)),
        '<link rel="icon" href="data:,">',
        tag("style", STYLE + _PAGE),
    ]
    content = tag("head", "\n".join(head)) + tag("body", "\n".join(body), class_="fesection")
    return f"<!DOCTYPE html>\n{tag('html', content, lang='en')}\n"
