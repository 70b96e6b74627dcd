"""Tables as HTML, CSV and JSON. In each of them a label stays a label, whatever it holds."""

from __future__ import annotations

import contextlib
import csv
import html
import io
import json
import math
import os
import re
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TextIO, TypeAlias, cast

from ._signals import unwinding_on_termination
from ._text import printable

Destination: TypeAlias = str | os.PathLike[str] | TextIO

# A spreadsheet may also split a cell at a semicolon, tab or line end, and it skips spaces and quotes.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[-=+@－＝＋＠])""")


@contextlib.contextmanager
def writing(destination: Destination) -> Iterator[TextIO]:
    """A file is replaced in one step, so an error leaves the old one whole. A stream or a pipe is written as it is."""
    if not isinstance(destination, (str, os.PathLike)):
        if not hasattr(destination, "write"):
            raise TypeError(f"expected a path or an open text file, not {destination!r}")
        yield _guarded(destination)
        return
    name = os.fsdecode(destination)
    is_stream = (os.path.exists(name) and not os.path.isfile(name)) or name.startswith(("/dev/std", "/dev/fd/"))
    # Opening also refuses what can only name a folder, such as "new/".
    if is_stream or os.path.basename(name) in ("", ".", ".."):
        with _File(name, "a", name).as_text() as stream:
            yield _guarded(stream)
        return
    path = os.path.realpath(name)
    draft = os.path.join(os.path.dirname(path), f".ftdiam-{uuid.uuid4().hex[:12]}.part")
    with unwinding_on_termination():
        try:
            with _File(draft, "x", name).as_text() as file:
                with _naming(name), contextlib.suppress(FileNotFoundError):
                    os.close(os.open(path, os.O_WRONLY))  # Renaming would replace a read-only file too.
                    shutil.copymode(path, draft)
                yield file
                with _naming(name):
                    file.flush()
                    os.fsync(file.fileno())
            with _naming(name):
                os.replace(draft, path)
        finally:
            with contextlib.suppress(OSError):
                os.remove(draft)


@contextlib.contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, name) from None


class _File(io.FileIO):
    """Names its own errors. Others pass through `writing` too, as a whole analysis may run while it is open."""

    def __init__(self, path: str, mode: str, shown: str) -> None:
        self._shown = shown
        with _naming(shown):
            super().__init__(path, mode)

    def as_text(self) -> TextIO:
        return io.TextIOWrapper(io.BufferedWriter(self), encoding="utf-8", errors="backslashreplace", newline="")

    def write(self, data: Any) -> int:
        with _naming(self._shown):
            return super().write(data)

    def close(self) -> None:
        with _naming(self._shown):
            super().close()


class _Terminal(io.TextIOBase):
    """Escapes all that would steer it, but for the ends of lines."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        self._stream.write("\n".join(map(printable, re.split(r"\r?\n", text))))
        return len(text)


def _guarded(stream: TextIO) -> TextIO:
    return cast(TextIO, _Terminal(stream)) if hasattr(stream, "isatty") and stream.isatty() else stream


def write_csv(destination: Destination, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    with writing(destination) as file:
        writer = csv.writer(file)
        writer.writerow(header)
        writer.writerows(map(_cell, row) for row in rows)


def _cell(value: object) -> object:
    return value if value is None or isinstance(value, (int, float)) else _FORMULA.sub(r"\1'", str(value))


def json_value(value: float) -> dict[str, Any]:
    """JSON has no infinity."""
    return {"value": value if value < math.inf else None, "disconnected": value == math.inf}


def json_label(label: object) -> object:
    if isinstance(label, tuple):
        return list(map(json_label, label))
    is_plain = label is None or isinstance(label, (str, int)) or (isinstance(label, float) and math.isfinite(label))
    return label if is_plain else str(label)


def write_json(destination: Destination, fields: Mapping[str, object]) -> None:
    """One object. A field that is an iterator becomes an array, an item on each line, and is never held whole."""
    encode = json.JSONEncoder(allow_nan=False).encode
    with writing(destination) as file:
        for position, (name, value) in enumerate(fields.items()):
            file.write(f"{',' if position else '{'}\n  {encode(name)}: ")
            if isinstance(value, Iterator):
                file.write("[")
                file.writelines(f"{',' if index else ''}\n    {encode(item)}" for index, item in enumerate(value))
                file.write("\n  ]")
            else:
                file.write(encode(value))
        file.write("\n}\n")


def html_view(lines: Iterable[str], rows: Sequence[Sequence[str]], numeric: int) -> str:
    """For a notebook. The class names keep MathJax away from labels with dollar signs."""

    def row(tag: str, cells: Sequence[str]) -> str:
        sides = ("right" if column < numeric else "left" for column in range(len(cells)))
        tagged = (
            f'<{tag} style="text-align:{side}">{html.escape(printable(cell))}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        )
        return f"<tr>{''.join(tagged)}</tr>"

    text = "<br>".join(html.escape(printable(line)) for line in lines)
    body = "".join(row("td", cells) for cells in rows[1:])
    table = f"<table><thead>{row('th', rows[0])}</thead><tbody>{body}</tbody></table>" if body else ""
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{text}</p>{table}</div>'
