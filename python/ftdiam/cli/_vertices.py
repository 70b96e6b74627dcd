"""Vertices on the command line: labels, and with `@FILE` those that a file lists or that are nearest to its points."""

from __future__ import annotations

import argparse
import contextlib
import io
import re
import warnings
from collections.abc import Hashable
from typing import Any

import numpy as np

from .. import _extras, _geo
from .._files._coordinates import Coordinates, read_coordinates
from .._files._terminals import read_terminals
from .._files._vocabulary import Vocabulary
from .._geo._gis import layers_in
from .._graph import Graph
from .._model._rows import LON_LAT
from .._source import content_of, errors_in
from .._text import counted
from ..errors import FormatError, GraphError, QueryError
from ._output import note

_PLACES = rb"(?i)wkt|geom|coord|point|easting|(?<![a-z])(x|lon|lng|long|longitude)(?![a-z])"
"""Words by which the top of a table shows that it has coordinates."""


def add_distance_argument(group: argparse._ActionsContainer) -> None:
    far = "refuse a point of an @FILE that is more than M metres from every vertex"
    group.add_argument("--max-distance", type=float, metavar="M", help=far)


def terminals(graph: Graph, words: list[str] | None, role: str, arguments: argparse.Namespace) -> list[Hashable] | None:
    """The labels that `words` name, where `@FILE` stands for those in a file, or those nearest to its points."""
    if words is None:
        return None
    vocabulary = Vocabulary(graph)
    labels = []
    for word in words:
        if not word.startswith("@") or vocabulary.knows(word):
            labels.append(vocabulary.label(word))
        elif word == "@":
            raise FormatError("write the file's name right after the @, as in @sites.txt")
        else:
            labels += _listed(word[1:], vocabulary, role, arguments)
    return labels


def _listed(path: str, vocabulary: Vocabulary, role: str, arguments: argparse.Namespace) -> list[Hashable]:
    """Those that a file names, or those nearest to its points."""
    graph, encoding, content = vocabulary.graph, arguments.encoding, content_of(path, None)

    def again() -> io.BytesIO:
        """A pipe can be read only once."""
        file = io.BytesIO(content)
        file.name = path
        return file

    with errors_in(path):
        if layers := layers_in(path, content, encoding):
            _geo.require(f"reading {path}")
            from .._geo._layers import read_layer

            return _nearest(graph, read_layer(layers, "Point"), path, arguments)
    try:
        labels = read_terminals(again(), vocabulary, role, encoding)
    except FormatError:
        table = read_coordinates(again(), encoding)
        if table is None or not graph._has_places:
            raise
        return _nearest(graph, _points(table), path, arguments)
    # The ids 1, 2, 3 of some hospitals are also the labels of some junctions.
    if not graph._has_places or not all(isinstance(each, int) for each in labels):
        return labels
    if graph._rows.shapes is not None:
        with contextlib.suppress(ImportError):
            if (table := read_coordinates(again(), encoding)) and not table.names_vertices:
                nearest = _nearest(graph, _points(table), path, arguments)
                named, found = (graph._map(path).places[list(map(graph.index, each))] for each in (labels, nearest))
                return labels if named.shape == found.shape and not (abs(named - found) > 0).any() else nearest
    if re.search(_PLACES, content[:1000]) and not re.search(rb"(?i)node|vertex", content[:1000]):
        advice = "for places, give a GIS file or only the columns lon and lat; for vertices, head their column 'node'"
        warnings.warn(f"{path}: its numbers are taken as vertices, and its coordinates ignored; {advice}", stacklevel=1)
    return labels


def _points(table: Coordinates) -> Any:
    geopandas = _extras.require("geopandas", "a table of coordinates", "geo")
    points = np.array(table.points).reshape(-1, 2)
    return geopandas.points_from_xy(*points.T, crs=LON_LAT) if table.are_degrees else points


def _nearest(graph: Graph, points: Any, path: str, arguments: argparse.Namespace) -> list[Hashable]:
    places = graph._map("placing its points")
    from .._geo._nearest import nearest_vertices

    if not len(points):
        raise FormatError("the file has no points", path)
    try:
        indices, farthest = nearest_vertices(places, points, arguments.max_distance)
    except (QueryError, GraphError) as error:
        raise FormatError(str(error), path) from None
    note(f"{path}: {counted(len(indices), 'point')}, moved by up to {farthest} to the nearest vertex")
    return graph.labels._take(indices.tolist())
