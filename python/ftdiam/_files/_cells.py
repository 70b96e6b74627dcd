"""Small tables whose cells name vertices and edges. The graph shows which delimiter is the right one."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from .._core import formats as native
from ..errors import FormatError, QueryError
from ._source import Source, content_of, errors_in, name_of

T = TypeVar("T")

_DELIMITERS = "\t;,| "
_WHOLE_LINES = "\x1f"
_PADDING = " \t\r\n\xa0\u202f\ufeff\u200b"
TITLE_ROWS = 30


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def plain_name(name: str) -> str:
    """`Edge ID` and `edge_id` are one name."""
    return re.sub(r"[\W_]", "", name).lower()


@contextmanager
def errors_on(row: Row) -> Iterator[None]:
    try:
        yield
    except QueryError as error:
        raise FormatError(str(error), line=row.line) from None


def read_cells(
    source: Source, encoding: str | None, is_label: Callable[[str], bool], interpret: Callable[[list[Row]], T]
) -> T:
    """What `interpret` makes of the rows under the first delimiter that it accepts.

    If it accepts none, the error is that of the reading that got furthest.
    """
    with errors_in(name_of(source)):
        text, _ = native.decode(content_of(source, encoding))
        declared = re.match(r'"?sep=([^\r\n"])[^\n]*', text, re.IGNORECASE)
        text = text[declared.end() :] if declared else text
        explicit = [delimiter for delimiter in _DELIMITERS[:-1] if delimiter in text]
        errors: list[tuple[int, bool, int, FormatError]] = []
        for delimiter in declared[1] if declared else [_WHOLE_LINES, *explicit, " "]:
            try:
                return interpret(_rows(text, delimiter, is_label))
            except FormatError as error:
                errors.append((error.line or len(text), delimiter in explicit, -len(errors), error))
        raise max(errors)[-1]


def _rows(text: str, delimiter: str, is_label: Callable[[str], bool]) -> list[Row]:
    def is_comment(line: str) -> bool:
        line = line.strip(_PADDING)
        return line.startswith("#") and not is_label(line.split(delimiter)[0].strip(_PADDING))

    lines = ("\n" if is_comment(line) else line for line in io.StringIO(text))
    if delimiter == " ":
        lines = (line.replace("\t", " ") for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [Row(reader.line_num, [cell.strip(_PADDING) for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise FormatError(str(error), line=reader.line_num) from None
    return [row for row in rows if row.filled]
