"""Text files in whatever encoding they were saved."""

import codecs
import os
from pathlib import Path

from fesection.errors import InputError
from fesection.readers.limits import FILE_BYTES, check_file

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: str | os.PathLike[str], most: int = FILE_BYTES) -> str:
    """The file's text, with "\\n" for every line ending."""
    return decoded(Path(path), most)[0]


def decoded(path: Path, most: int = FILE_BYTES) -> tuple[str, tuple[str, ...]]:
    """The file's text, and a warning if its encoding had to be assumed."""
    check_file(path, most)
    data, warnings = path.read_bytes(), []
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{path} is damaged, or is not a text file.") from error
        # Digits are the same in every legacy code page, so only names can be misspelled.
        text = "".join(map(_utf8_or_windows, data.splitlines(keepends=True)))
        line = data.count(b"\n", 0, error.start) + 1
        warnings.append(
            f"{path.name} is not UTF-8 (line {line}), so it was read as Windows-1252. "
            "If names look wrong, save it as UTF-8."
        )
    text = text.replace("\ufeff", "").rstrip("\0\x1a")  # DOS ends a file with Ctrl-Z
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{path} is not a text file: line {line} holds a zero byte.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), tuple(warnings)


def _utf8_or_windows(line: bytes) -> str:
    """Line by line, since a file that was edited on two systems may hold both."""
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, if the data is in either."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows by the zero bytes of its ASCII characters.
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    mostly_zero, seldom_zero = max(even, odd) > len(head) / 4, min(even, odd) < len(head) / 16
    if mostly_zero and seldom_zero:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
