"""Text for people. Labels come from files, so none is shown raw."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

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
    """The shortest text that reads back as `value`: for scripts, and for what the user gave."""
    return repr(float(value)).removesuffix(".0")


def rounded(value: float, digits: int = 6, *, down: bool = False, beside: float | None = None) -> str:
    """For people. It goes up, so that nothing reads better than it is, and whole digits stay.

    It takes as many more digits as it needs to stay on its side of `beside`, which is usually a limit.
    """
    value = float(value)
    if not math.isfinite(value):
        return number(value)
    whole = len(str(int(value))) if value < 1e15 else 0
    for kept in range(max(digits, whole), 16):
        # The last bit of a float must not turn 0.1 + 0.2 into 0.300001.
        shown = float(Context(kept, ROUND_FLOOR if down else ROUND_CEILING).create_decimal(f"{value:.15g}"))
        if shown < math.inf and (
            beside is None or (shown > beside, shown < beside) == (value > beside, value < beside)
        ):
            return number(shown)
    return number(value)


def plural(noun: str) -> str:
    return "vertices" if noun == "vertex" else noun + "s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun if count == 1 else plural(noun)}"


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
