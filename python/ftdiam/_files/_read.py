"""`read`: the checks of its arguments, and labels for what the core parsed."""

from __future__ import annotations

import json
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _geo
from .._checks import flag, one_of, require_both_or_neither, whole_number
from .._core import formats as native
from .._geo._gis import GIS_FORMATS, Layers, layers_in
from .._graph import Graph
from .._model import Column, Labels, Parts, Rows
from .._model._inputs import Options
from .._source import Source, content_of, errors_in, name_of, recoded
from .._text import valid_unicode
from ..errors import FormatError, GraphError

FORMATS = [*native.FORMATS, *GIS_FORMATS]


@dataclass(frozen=True)
class Reading:
    """A graph, and how its file was read."""

    graph: Graph
    format: str
    length_field: str | None
    merged_pairs: int
    warnings: list[str]


def read(
    path: Source,
    *,
    format: str | None = None,
    weight: str | int | None = "auto",
    directed: bool | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    layer: str | int | None = None,
    crs: Any = None,
    snap: float | None = None,
) -> Graph:
    """Reads a table, a matrix or a workbook, or DIMACS, PACE, METIS, Matrix Market, GML, GraphML, JSON, SNDlib or TNTP.

    With the extra `geo` it also reads the lines of a GeoJSON file, a GeoPackage or a Shapefile, like
    `Graph.from_geopandas`. `layer` picks one of several layers. `crs` names the coordinate system of any file.

    `path` may be packed with gzip, bzip2 or xz, and may be an open file. `format` overrides what its content and
    extension say. `source`, `target` and `weight` pick the columns of a table, and `sheet` the sheet of a workbook,
    by name or by position from 0.

    `weight="auto"` takes the format's own length field, else the one attribute called weight, length, dist, distance,
    cost or latency, else hops. `None` counts hops, and `"geo"` takes great-circle km from the vertices' coordinates.

    `directed=None` follows the file. A table is undirected unless a column such as `oneway`, `directed` or
    `reverse_cost` says otherwise. When arcs are read as undirected, opposite arcs of equal length become one edge.
    So do the rows of a table in which every row has its mirror.

    Raises `FormatError`, with the file, the line and the cause, for a file that is malformed or ambiguous.

    >>> import io
    >>> read(io.StringIO("from;to;length\\nBonn;Trier;1,5")).edge(0)
    ('Bonn', 'Trier', 1.5)
    """
    reading = read_in_detail(
        path,
        format=format,
        weight=weight,
        directed=directed,
        source=source,
        target=target,
        encoding=encoding,
        sheet=sheet,
        layer=layer,
        crs=crs,
        snap=snap,
    )
    for warning in reading.warnings:
        warnings.warn(f"{name_of(path) or 'the file'}: {warning}", stacklevel=2)
    return reading.graph


def read_in_detail(
    path: Source,
    *,
    format: str | None,
    weight: str | int | None,
    directed: bool | None,
    source: str | int | None,
    target: str | int | None,
    encoding: str | None,
    sheet: str | int | None,
    layer: str | int | None,
    crs: Any,
    snap: float | None,
) -> Reading:
    if format is not None:
        format = one_of(format.lower() if isinstance(format, str) else format, "format", FORMATS, FormatError)
    require_both_or_neither(source, target)
    endpoints = None if source is None else (_column(source, "source"), _column(target, "target"))
    weight = None if weight is None else _column(weight, "weight")
    directed = None if directed is None else flag(directed, "directed")
    options = Options(format, weight, directed, endpoints, None if sheet is None else _column(sheet, "sheet"))

    name = name_of(path)
    with errors_in(name):
        content = content_of(path, None)
        layers = layers_in(path, content, encoding) if format in (None, "json", *GIS_FORMATS) else None
        if format in GIS_FORMATS and (layers and layers.format) != format:
            raise FormatError(f"this is no {GIS_FORMATS[format]}")
        if layers is None or layers.could_be_node_link:
            try:
                reading = _parsed(recoded(content, encoding), name, options, crs)
            except FormatError:
                if layers is None:
                    raise
            else:
                if layer is not None or snap is not None:
                    raise FormatError(f"layer= and snap= are for the lines of a GIS file, but this is {reading.format}")
                return reading
        return _from_layer(layers, None if layer is None else _column(layer, "layer"), options, crs, snap)


def _from_layer(layers: Layers, layer: str | int | None, options: Options, crs: Any, snap: float | None) -> Reading:
    _geo.require(f"reading a {GIS_FORMATS[layers.format]}")
    from .._geo._layers import read_layer
    from .._geo._lines import from_lines

    if options.sheet is not None:
        raise FormatError("sheet picks a sheet of a workbook; pick a layer with layer=")
    frame, (source, target) = read_layer(layers, "LineString", layer), options.endpoints or (None, None)
    parts, length_field, doubts = from_lines(frame, source, target, options.weight, options.directed, crs, snap)
    return Reading(Graph._of(parts), layers.format, length_field, max(len(frame) - parts.core.n_edges, 0), doubts)


def _parsed(content: bytes, name: str, options: Options, crs: Any) -> Reading:
    if crs is not None:
        _geo.require("crs=")
        from .._geo._earth import stated

        crs = stated(crs).srs
    file = native.parse(content, valid_unicode(name), options)
    labels = Labels(_values(file["labels"]), file["aliases"] or None)
    keys = None if file["keys"] is None else tuple(Labels(_values(file["keys"])))
    columns = tuple(Column(*column) for column in file["columns"])
    rows = Rows(keys, columns, file["naming"], file["delimiter"], file["stated_zones"], crs or file["crs"])
    rows = rows.measured_in(file["length_field"])
    coordinates = file["coordinates"].reshape(-1, 2) if len(file["coordinates"]) else None
    graph = Graph._of(Parts(file["graph"], labels, rows, coordinates))
    return Reading(graph, file["format"], file["length_field"], file["merged_pairs"], file["warnings"])


def _column(value: Any, name: str) -> str | int:
    if isinstance(value, str):
        return valid_unicode(value)
    if isinstance(value, (int, np.integer)) and not isinstance(value, bool):
        return whole_number(value, name)
    raise GraphError(f"{name} must be a name or a position from 0, not {value!r}")


def _values(labels: Any) -> Any:
    return [_hashable(label) for label in json.loads(labels)] if isinstance(labels, str) else labels


def _hashable(label: Any) -> Any:
    return tuple(map(_hashable, label)) if isinstance(label, list) else label
