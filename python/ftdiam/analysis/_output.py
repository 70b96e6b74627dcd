"""Tables as HTML, CSV and JSON. In each of them a label stays a label, whatever it holds."""

from __future__ import annotations

import contextlib
import csv
import html
import json
import math
import os
import re
import shutil
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TextIO, TypeAlias

from .._text import printable

Destination: TypeAlias = str | os.PathLike[str] | TextIO

# A spreadsheet may also split a cell at a semicolon, tab or line end, and it skips spaces and quotes.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[-=+@－＝＋＠])""")


@contextlib.contextmanager
def writing(destination: Destination) -> Iterator[TextIO]:
    """A file is replaced in one step, so an error leaves the old one whole. A stream or a pipe is written as it is."""
    if not isinstance(destination, (str, os.PathLike)):
        if not hasattr(destination, "write"):
            raise TypeError(f"expected a path or an open text file, not {destination!r}")
        yield destination
        return
    options: dict[str, Any] = {"encoding": "utf-8", "errors": "backslashreplace", "newline": ""}
    is_stream = os.path.exists(destination) and not os.path.isfile(destination)
    if is_stream or os.fspath(destination).startswith(("/dev/std", "/dev/fd/")):
        with open(destination, "a", **options) as stream:
            yield stream
        return
    path = os.path.realpath(destination)
    draft = os.path.join(os.path.dirname(path), f".ftdiam-{uuid.uuid4().hex[:12]}.part")
    try:
        with open(draft, "x", **options) as file:
            if os.path.exists(path):
                shutil.copymode(path, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    except OSError as error:
        if error.filename == draft:
            error.filename = os.fspath(destination)
        raise
    finally:
        with contextlib.suppress(OSError):
            os.remove(draft)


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
