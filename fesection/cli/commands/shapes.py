import textwrap
from typing import Annotated, Any

from typer import Argument

from fesection.cli import console
from fesection.cli import options as o
from fesection.output.text import Table

_NAME = "A shape (channel), a rail (A100), a steel profile (IPE300) or a family of them (IPE)."


def shapes(
    name: Annotated[str | None, Argument(metavar="[NAME]", help=_NAME)] = None,
    json: o.Json = False,
) -> None:
    """What is built in, with its dimensions."""
    from fesection.shapes import listing

    content = listing.overview() if name is None else listing.entry(name)

    def as_document() -> dict[str, Any]:
        from fesection.output.documents import document

        return document(None, ()) | content

    console.emit(json, (), as_document, lambda: _overview(content) if not name else _entry(content))


def _words(title: str, words: list[str], *notes: str) -> Table:
    lines = textwrap.wrap("  ".join(words), 96)
    return Table(title, (), "l", [(f"  {line}",) for line in lines], notes)


def _overview(content: dict[str, Any]) -> list[Table]:
    from fesection.shapes.rails.named import SIZES

    rows = [(shape["name"], shape["summary"]) for shape in content["shapes"]]
    old = [f"{was.replace(' ', '')}={name}" for name, was in content["old_names"].items()]
    rails = [name for name in content["rails"] if name in SIZES]
    more = "`fesection shapes NAME` shows dimensions and an example, or lists a family."
    return [
        Table("Shapes, written like rectangle:b=100,h=50", (), "ll", rows),
        _words("Rails, new or worn: A100:wear=10", rails),
        _words("Old names of rails", old),
        _words("Steel profiles, with the extra `steel`: IPE300", content["families"]),
        Table(more, (), "", []),
    ]


def _entry(content: dict[str, Any]) -> list[Table]:
    if "profiles" in content:
        return [_words(f"{content['name']} profiles", content["profiles"])]
    rows = [(d["name"], _value(d), d["meaning"]) for d in content["dimensions"]]
    title = f"{content['name']}: {content['summary']}"
    example = f"Example: fesection analyze {content['example']}"
    header = ("", content.get("unit") or "Default", "")
    return [Table(title, header, "lrl", rows), Table(example, (), "", [])]


def _value(dimension: dict[str, Any]) -> str:
    if dimension["required"]:
        return "required"
    return "–" if dimension["value"] is None else f"{dimension['value']:g}"
