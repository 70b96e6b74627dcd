"""Text for people. Labels come from files, so none is shown raw."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Sequence

_UNPRINTABLE = {"Cc", "Cs", "Zl", "Zp"}
_REORDERING = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def printable(value: object) -> str:
    """With escapes for the characters that would steer a terminal."""
    text = str(value)
    return text if text.isprintable() else "".join(map(_escaped, text))


def _escaped(letter: str) -> str:
    steers = unicodedata.category(letter) in _UNPRINTABLE or unicodedata.bidirectional(letter) in _REORDERING
    return ascii(letter)[1:-1] if steers else letter


def valid_unicode(value: object) -> str:
    """File names, arguments and labels can hold bytes that are no characters, which the core does not take."""
    return str(value).encode(errors="replace").decode()


def number(value: float) -> str:
    """The shortest text that reads back as `value`: rounding could show less than the truth."""
    return repr(float(value)).removesuffix(".0")


def text_table(rows: Iterable[Sequence[object]], numeric: int = 0) -> str:
    """The first `numeric` columns are aligned to the right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]

    def pad(column: int, cell: str) -> str:
        room = " " * (widths[column] - _width(cell))
        return room + cell if column < numeric else cell + room

    return "\n".join("  ".join(pad(*cell) for cell in enumerate(row)).rstrip() for row in cells)


def text_view(lines: Iterable[str], rows: Sequence[Sequence[object]], numeric: int) -> str:
    """Some lines, and below them a table unless it is only a header."""
    return "\n\n".join(["\n".join(map(printable, lines))] + [text_table(rows, numeric)] * (len(rows) > 1))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
