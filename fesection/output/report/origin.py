"""Where a report's input came from: the command, and the files that it named."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass

from fesection.output.report.markup import tables, tag, text
from fesection.output.text import Table
from fesection.readers.text import read_text

_LISTED_BYTES = 20_000


@dataclass(frozen=True)
class Origin:
    """Of `files`, any that is a name or a shape rather than a file is passed over."""

    command: str | None = None
    files: Sequence[str] = ()

    def html(self) -> str:
        if self.command is None:
            return ""
        rows = [["command", self.command]]
        for path in filter(os.path.isfile, self.files):
            with open(path, "rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
            rows.append([os.path.basename(path), f"SHA-256 {digest}"])
        return tables([Table("Source", (), "ll", rows)])

    def of_member(self) -> str:
        """The source with the section files. The beam file comes first, and has its own tables."""
        return self.html() + self.listing(first=1)

    def listing(self, first: int = 0) -> str:
        """The text of each section file that is short enough to print, from `files[first]` on."""
        return "".join(
            tag("h3", text(os.path.basename(path))) + tag("pre", text(read_text(path).expandtabs()))
            for path in self.files[first:]
            if path.lower().endswith(".toml") and os.path.getsize(path) < _LISTED_BYTES
        )
