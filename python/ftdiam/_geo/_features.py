"""Rows with their geometry, as a GeoDataFrame or as GeoJSON."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import geopandas
import numpy as np
import pandas
import shapely

from .. import _output
from .._interop._exports import to_pandas
from .._model import NO_VERTEX
from .._model._rows import objects
from . import _earth
from ._map import Map

if TYPE_CHECKING:
    from .._graph import Graph

_PURPOSE = "a map"
_ROWS_AT_A_TIME = 1 << 14


class Features(NamedTuple):
    places: Map
    table: Any
    shapes: Any

    def frame(self) -> Any:
        return geopandas.GeoDataFrame(_writable(self.table), geometry=list(self.shapes), crs=self.places.crs)

    def write(self, path: _output.Destination) -> None:
        table = _writable(self.table.reset_index() if self.table.index.name else self.table)
        shapes, names = _earth.moved(self.shapes, self.places.located()), list(map(str, table.columns))
        encode = json.JSONEncoder(allow_nan=False, separators=(",", ":")).encode
        with _output.writing(path) as file:
            file.write('{"type":"FeatureCollection","features":[')
            for start in range(0, len(table), _ROWS_AT_A_TIME):
                rows = slice(start, start + _ROWS_AT_A_TIME)
                columns = (map(_plain, column.tolist()) for _, column in table.iloc[rows].items())
                features = zip(shapely.to_geojson(shapes[rows]), *columns, strict=True)
                for at, (shape, *cells) in enumerate(features, start):
                    properties = encode(dict(zip(names, cells, strict=True)))
                    file.write(",\n" if at else "\n")
                    file.write(f'{{"type":"Feature","properties":{properties},"geometry":{shape or "null"}}}')
            file.write("\n]}\n")


def _writable(table: Any) -> Any:
    """GIS files do not tell `name` from `NAME`, and a GeoPackage wants a `fid` to be unique and sorts by it."""
    taken, names = {"fid", "geometry"}, []
    for name in table.columns:
        while str(name).lower() in taken:
            name = f"input_{name}"
        taken.add(str(name).lower())
        names.append(name)
    return table.set_axis(names, axis=1)


def _plain(value: Any) -> Any:
    """What JSON can hold. Anything else becomes its text."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, (list, tuple)):
        return list(map(_plain, value))
    if isinstance(value, dict):
        return {str(name): _plain(member) for name, member in value.items()}
    if isinstance(value, (np.ndarray, np.number, np.bool_)):
        return _plain(value.tolist())
    return None if value is pandas.NaT or value is pandas.NA else str(value)


def _edge_table(graph: Graph, edges: Any = None) -> Any:
    """Without the text of the shapes."""
    shapes, rows = graph._rows.shapes, graph._rows
    table = to_pandas(graph._parts, graph._links, edges)
    at = [len(table.columns) - len(rows.columns) + at for at, each in enumerate(rows.columns) if each is shapes]
    return table.drop(columns=table.columns[at])


def of_graph(graph: Graph) -> Features:
    places, table = graph._map(_PURPOSE), _edge_table(graph)
    # Read again, the arcs must not turn into two-way streets.
    if graph.directed and "directed" not in map(str.lower, map(str, table.columns)):
        table["directed"] = True
    return Features(places, table, places.lines)


def of_route(graph: Graph, path: Sequence[int], start: int) -> Features:
    """Each edge is turned the way that the route takes it."""
    places, edges, is_turned = graph._map(_PURPOSE), np.array(path, np.int64), []
    for tail, head in places.ends[edges].tolist():
        is_turned.append(tail != start)
        start = tail if tail != start else head
    table, lines, turned = _edge_table(graph, edges), places.lines[edges], np.array(is_turned, bool)
    table["source"], table["target"] = table.source.mask(turned, table.target), table.target.mask(turned, table.source)
    return Features(places, table, np.where(turned, shapely.reverse(lines), lines))


def of_rows(graph: Graph, located: Any, table: Any) -> Features:
    """`located` is as `Mappable._on_map` gives it."""
    if isinstance(located, np.ndarray):
        return Features(graph._map(_PURPOSE), table, _trips(graph._map(_PURPOSE), located))
    return of_failures(graph, table, ((each.failures, each.vertices) for each in located))


def _trips(places: Map, pairs: Any) -> Any:
    """A straight line for each; a point where the other end is the nearest facility."""
    pairs = np.where(pairs == NO_VERTEX, pairs[:, ::-1], pairs)
    shapes, ends = places.points(pairs[:, 0]), places.places[pairs]
    is_line, is_known = pairs[:, 0] != pairs[:, 1], ~np.isnan(ends).any(axis=(1, 2))
    shapes[is_line] = None
    shapes[is_line & is_known] = shapely.linestrings(ends[is_line & is_known])
    return shapes


def of_failures(graph: Graph, table: Any, failures: Iterable[tuple[Sequence[int], Sequence[Any]]]) -> Features:
    """By row, the edges and the vertices that fail. The input's rows are added, and its columns if one link fails."""
    places, twins, input_rows = graph._map(_PURPOSE), graph._native.twins().tolist(), graph._native.rows()[0].tolist()
    bounds = shapely.bounds(places.lines)
    has_own_way = (abs(bounds - bounds[twins]) > 0).any(axis=1).tolist()  # As the halves of a dual carriageway do.
    links, drawn, rows, vertices = [], [], [], []
    for edges, labels in failures:
        seconds = {edge for edge in edges if twins[edge] < edge and twins[edge] in edges}
        links.append([edge for edge in edges if edge not in seconds])
        drawn.append([edge for edge in edges if edge not in seconds or has_own_way[edge]])
        rows.append(tuple(sorted({input_rows[edge] for edge in edges})))
        vertices.append(list(map(graph.index, labels)))
    lines = _gathered(drawn, places.lines.__getitem__, shapely.multilinestrings)
    points = _gathered(vertices, places.points, shapely.multipoints)
    shapes, has_both = np.where(shapely.is_missing(lines), points, lines), shapely.is_geometry([lines, points]).all(0)
    shapes[has_both] = shapely.geometrycollections(np.column_stack([lines, points])[has_both])

    table["rows"] = objects(rows)
    if links and all(len(edges) == 1 for edges in links):
        for name, column in _edge_table(graph, np.array(links).ravel()).drop(columns="edge").items():
            name = {"source": "link_source", "target": "link_target"}.get(name, name)
            table.insert(len(table.columns), name, column.array, allow_duplicates=True)
    elif vertices and all(len(each) == 1 for each in vertices):
        table["vertex"] = pandas.array(objects(graph.labels[index] for (index,) in vertices), object)
    return Features(places, table.infer_objects(), shapes)


def _gathered(lists: list[list[int]], shapes_of: Any, combined: Any) -> Any:
    """For each list one shape: that of its only member, a collection of several, or `None`."""
    members = shapes_of(np.array([member for each in lists for member in each], np.int64))
    parts, member = shapely.get_parts(members, return_index=True)
    owner = np.repeat(np.arange(len(lists)), [len(each) for each in lists])[member]
    shapes, is_alone = np.full(len(lists), None), np.bincount(owner)[owner] == 1
    shapes[owner[is_alone]] = parts[is_alone]
    if not is_alone.all():
        combined(parts[~is_alone], indices=owner[~is_alone], out=shapes)
    return shapes
