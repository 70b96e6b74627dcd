"""What Python adds to a saved file: the class, labels, aliases, rows and coordinates, as JSON and raw arrays."""

from __future__ import annotations

import contextlib
import json
import re
import reprlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import graph as native
from .._graph import Graph
from .._model import Column, Labels, Parts, Rows
from .._model._rows import objects
from ..errors import FormatError, GraphError

_MAX_DEPTH = 100
_FACTS = ("naming", "delimiter", "stated_zones", "crs", "unit")
_PLAIN = (str, bool, type(None))
_RAW_TYPE = re.compile(r"[biuf][1248]|[mM]8\[\w+\]")


def pack(graph: Graph, class_name: str) -> bytes:
    """One line of JSON, and after it the arrays that it announces."""
    values, arrays = graph.labels._values, []
    header: dict[str, Any] = {"class": class_name}
    if isinstance(values, range):
        header["range"] = [_encode(values.start), _encode(values.step)]
    elif isinstance(values, np.ndarray):
        header["integers"] = True
        arrays.append(values.astype("<i8").tobytes())
    else:
        header["labels"] = _encode_all(values, "label")
    if graph.labels._aliases:
        header["aliases"] = graph.labels._aliases
    if graph.labels._shared:
        header["shared_aliases"] = sorted(graph.labels._shared)
    if graph._keys is not None:
        header["keys"] = _encode_all(graph._keys, "edge key")
    if graph._coordinates is not None:
        header["coordinates"] = True
        arrays.append(graph._coordinates.astype("<f8").tobytes())
    if graph._rows.columns:
        header["columns"] = [_pack_column(column, arrays) for column in graph._rows.columns]
    header |= {name: value for name in _FACTS if (value := getattr(graph._rows, name)) is not None}
    text = json.dumps(header, ensure_ascii=False, separators=(",", ":"))
    return b"".join([text.encode("utf-8", "surrogatepass"), b"\n", *arrays])


def _pack_column(column: Column, arrays: list[bytes]) -> dict[str, Any]:
    name, cells = _encode_attribute(column.name), column.cells
    if isinstance(cells, bytes):
        arrays.append(cells)
        return {"name": name, "bytes": len(cells), "strings": column.holds_strings}
    if _RAW_TYPE.fullmatch(dtype := cells.dtype.str[1:]):
        arrays.append(cells.astype("<" + dtype).tobytes())
        return {"name": name, "type": dtype, "count": len(cells)}
    return {"name": name, "values": list(map(_encode_attribute, cells.tolist()))}


def _encode_attribute(value: Any, depth: int = 0) -> Any:
    """Unlike a label, it may be a list or a dict, and any other object is kept as its text: a shape as its WKT."""
    if type(value) is list and depth < _MAX_DEPTH // 2:
        return {"list": [_encode_attribute(member, depth + 1) for member in value]}
    if type(value) is dict and depth < _MAX_DEPTH // 2:
        return {"dict": [[_encode_attribute(part, depth + 1) for part in pair] for pair in value.items()]}
    with contextlib.suppress(TypeError):
        return _encode(value, depth)
    return str(value)


def _decode_attribute(value: Any) -> Any:
    match value:
        case {"list": list(members)}:
            return list(map(_decode_attribute, members))
        case {"dict": list(pairs)}:
            return {_decode(key): _decode_attribute(member) for key, member in pairs}
    return _decode(value)


def unpack(attachment: bytes, core: native.Graph) -> tuple[Graph, str | None]:
    """The graph and the name of the class. A file saved from Rust has no attachment, and its labels are indices."""
    if not attachment:
        return Graph._assemble(core, Labels(range(core.n_vertices))), None
    try:
        return _unpack(attachment, core)
    except (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError) as error:
        raise FormatError(f"the checksums hold but the labels are invalid ({error})") from None


def _unpack(attachment: bytes, core: native.Graph) -> tuple[Graph, str]:
    n, offset = core.n_vertices, attachment.index(b"\n") + 1
    header = json.loads(attachment[:offset].decode("utf-8", "surrogatepass"))
    _require(isinstance(header, dict) and isinstance(header.get("class"), str), "no class is named")

    def array(dtype: str, count: int) -> NDArray[Any]:
        nonlocal offset
        stored = np.frombuffer(attachment, "<" + dtype, count, offset)
        offset += stored.nbytes
        return stored.astype(dtype)

    def items(name: str, count: int | None) -> list[Any]:
        _require(isinstance(header[name], list) and count in (None, len(header[name])), f"there must be {count} {name}")
        return [item if type(item) in _PLAIN else _decode(item) for item in header[name]]

    def column(entry: dict[str, Any]) -> Column:
        cells: bytes | NDArray[Any]
        if "bytes" in entry:
            cells = array("u1", entry["bytes"]).tobytes()
        elif "type" in entry:
            _require(bool(_RAW_TYPE.fullmatch(entry["type"])), "a column has no known type")
            cells = array(entry["type"], entry["count"])
        else:
            cells = objects(map(_decode_attribute, entry["values"]))
        _require(
            n_rows <= (cells.decode().count("\0") if isinstance(cells, bytes) else len(cells)), "a column is short"
        )
        return Column(_decode(entry["name"]), cells, entry.get("strings") is True)

    values: range | NDArray[np.int64] | list[Any]
    if "range" in header:
        start, step = map(_decode, header["range"])
        values = range(start, start + step * n, step)
    elif "integers" in header:
        values = array("i8", n)
        _require(bool(np.diff(np.sort(values)).all()), "a label is repeated")
    else:
        # Version 1 also has a label for the hidden half of each zone.
        values = items("labels", n + core.n_zones if len(header["labels"]) > n else n)[:n]
        _require(len(set(values)) == n, "a label is repeated")
    aliases = items("aliases", n) if "aliases" in header else None
    _require(all(alias is None or isinstance(alias, str) for alias in aliases or ()), "an alias is no text")
    n_rows = 1 + max(int(rows.max(initial=-1)) for rows in core.rows()) if {"keys", "columns"} & set(header) else 0
    keys = tuple(items("keys", None)) if "keys" in header else None
    _require(keys is None or len(keys) >= n_rows, f"there must be {n_rows} keys")
    coordinates = array("f8", 2 * n).reshape(n, 2) if "coordinates" in header else None
    rows = Rows(keys, tuple(map(column, header.get("columns", ()))), *map(header.get, _FACTS))
    _require(rows.naming in (None, *range(len(rows.columns)), *["key"] * (keys is not None)), "the links have no names")
    _require(rows.delimiter in (None, *range(128)), "the delimiter is none")
    _require(isinstance(rows.stated_zones, int | None), "the zones are not counted")
    _require(isinstance(rows.crs, str | None) and isinstance(rows.unit, str | None), "the CRS or the unit is no text")
    _require(offset == len(attachment), "bytes are left over")
    labels = Labels(values, aliases, header.get("shared_aliases", ()))
    return Graph._of(Parts(core, labels, rows, coordinates)), header["class"]


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise ValueError(fault)


def _encode_all(values: Any, what: str) -> list[Any]:
    try:
        return [value if type(value) is str else _encode(value) for value in values]
    except TypeError as error:
        raise GraphError(
            f"cannot save: a {what} {error}. A file holds int, float, str, bytes, bool and None, and tuples and "
            "frozensets of them; relabel the graph, or use pickle"
        ) from None


def _encode(value: Any, depth: int = 0) -> Any:
    """Subclasses, such as named tuples and enums, are refused: they would come back as something else."""
    if isinstance(value, (np.number, np.bool_, np.str_, np.bytes_)) and not isinstance(value, np.timedelta64):
        value = value.item()
    kind = type(value)
    if kind in _PLAIN:
        return value
    if kind is int:
        return value if abs(value) < 2**63 else {"int": hex(value)}
    if kind is float or kind is bytes:
        return {kind.__name__: value.hex()}
    if kind is not tuple and kind is not frozenset:
        raise TypeError(f"holds {reprlib.repr(value)}, which is a {kind.__qualname__}")
    if depth == _MAX_DEPTH:
        raise TypeError(f"is nested more than {_MAX_DEPTH} deep")
    members = [_encode(member, depth + 1) for member in value]
    return members if kind is tuple else {"frozenset": sorted(members, key=json.dumps)}


def _decode(value: Any, depth: int = 0) -> Any:
    _require(depth <= _MAX_DEPTH, "the nesting is too deep")
    match value:
        case None | str() | int():
            return value
        case list():
            return tuple(_decode(member, depth + 1) for member in value)
        case {"frozenset": list(members)}:
            return frozenset(_decode(member, depth + 1) for member in members)
        case {"int": str(digits)}:
            return int(digits, 16)
        case {"float": str(digits)}:
            return float.fromhex(digits)
        case {"bytes": str(digits)}:
            return bytes.fromhex(digits)
    raise ValueError(f"{reprlib.repr(value)} is no label")
