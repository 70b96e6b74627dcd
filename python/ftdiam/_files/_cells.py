"""Small tables whose cells name vertices and edges. The core splits them, and the graph shows by which delimiter."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from .._core import formats as native
from .._interop._tables import columns_of, is_frame
from .._source import content_of, errors_in, name_of
from .._text import valid_unicode
from ..errors import FormatError, QueryError

T = TypeVar("T")

_TITLE_ROWS = 30


class Row(NamedTuple):
    line: int
    cells: list[str]
    is_comment: bool = False
    """It starts with # or %, which is still in its first cell."""

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def names(self) -> list[str]:
        """As a header's: `Edge ID` and `edge_id` are one name."""
        return list(map(native.plain_name, self.cells))

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass
class Table:
    """One way to split a file."""

    all_rows: list[Row]
    is_workbook: bool = False
    is_frame: bool = False
    doubts: list[str] = field(default_factory=list)
    """They become warnings if this way is taken."""

    @property
    def rows(self) -> list[Row]:
        return [row for row in self.all_rows if not row.is_comment]

    def headers(self, is_entry: Callable[[Row], bool]) -> Iterator[tuple[Row, list[Row]]]:
        """Each row that could be the header, with those below it, comments too. No entry is passed over as a title."""
        last_comment = None
        for index, row in enumerate(self.all_rows[: len(self.all_rows) - len(self.rows) + _TITLE_ROWS]):
            if row.is_comment and not is_entry(row):
                last_comment = index
            elif not is_entry(row):
                last_comment = None
                yield row, self.all_rows[index + 1 :]
            elif not row.is_comment:
                break
        if last_comment is not None and self.rows:
            line, (first, *others), _ = self.all_rows[last_comment]
            cells = [first.lstrip("#% "), *others]
            header = Row(line, cells[1:] if not cells[0] and len(cells) > len(self.rows[0].cells) else cells)
            if len(header.cells) == len(self.rows[0].cells):
                yield header, self.all_rows[last_comment + 1 :]

    def entries(self, header: Row, body: list[Row], is_entry: Callable[[Row], bool]) -> list[Row]:
        """Without comments and repeats of the header. A name such as `#1` makes no comment of a whole row."""
        entries = []
        for row in body:
            if row.is_comment:
                after_mark = row.cells[0][1:2]
                if after_mark in ("", " ", "#", "%") or len(row.cells) > len(header.cells) or not is_entry(row):
                    continue
                if not after_mark.isdigit() and not any("comment" in doubt for doubt in self.doubts):
                    self.doubts.append(f"line {row.line} is read as an entry; for a comment put a space after its mark")
            if any(row.cells[len(header.cells) :]):
                raise FormatError(f"the header has {len(header.cells)} cells, but this row has more", line=row.line)
            if row.filled != header.filled:
                entries.append(row)
        return entries


@contextmanager
def errors_on(row: Row) -> Iterator[None]:
    try:
        yield
    except QueryError as error:
        raise FormatError(str(error), line=row.line) from None


class _Refusal(NamedTuple):
    line: float
    is_explicit: bool
    """The cells were split at tabs, semicolons, commas or bars."""
    error: FormatError


def read_table(source: Any, encoding: str | None, is_name: Callable[[str], bool], interpret: Callable[[Table], T]) -> T:
    """What `interpret` makes of a data frame, or of a file under the first delimiter that it accepts.

    If it accepts none, the error is that of the reading that got furthest.
    """
    name = "the data frame" if is_frame(source) else name_of(source)
    with errors_in(name):
        refusals: list[_Refusal] = []
        for is_explicit, split in _splittings(source, encoding, is_name):
            try:
                found = interpret(table := split())
            except FormatError as error:
                refusals.append(_Refusal(error.line or math.inf, is_explicit, error))
                continue
            for doubt in table.doubts:
                warnings.warn(f"{name or 'the file'}: {doubt}", stacklevel=2)
            return found
        raise max(refusals, key=lambda refusal: (refusal.line, refusal.is_explicit)).error


def _splittings(
    source: Any, encoding: str | None, is_name: Callable[[str], bool]
) -> Iterator[tuple[bool, Callable[[], Table]]]:
    if is_frame(source):
        columns = [column for column in columns_of(source)[0] if column.name is not None]
        texts = (
            [valid_unicode(column.name), *("" if text == "nan" else text.strip() for text in column.texts())]
            for column in columns
        )
        rows = (Row(line, list(cells)) for line, cells in enumerate(zip(*texts, strict=True), 1))
        yield True, lambda: Table(list(rows), is_frame=True)
        return
    file = native.ListFile(content_of(source, encoding))
    for delimiter in file.delimiters():

        def split(delimiter: str = delimiter) -> Table:
            rows = file.rows(delimiter)
            return Table(
                [Row(line, cells, is_marked and not is_name(cells[0])) for line, cells, is_marked in rows],
                file.is_workbook,
            )

        yield delimiter in "\t;,|", split
