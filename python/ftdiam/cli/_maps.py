"""Files of areas in, and GeoJSON out."""

from __future__ import annotations

import argparse
from typing import Any, TextIO

from .. import _extras
from .._files._scenarios import Scenario
from .._graph import Graph
from ._output import link_names, note


def add_geojson_argument(group: argparse._ActionsContainer, rows: str) -> None:
    group.add_argument("--geojson", metavar="FILE", help=f"write {rows} as GeoJSON")


def edges_in_file(path: str, graph: Graph) -> list[int]:
    graph._map("--fail-area")
    edges = graph.edges_in(path)
    note(f"{path} touches {len(link_names(graph, edges)):,} of {len(graph._links.firsts()):,} links")
    return edges


def write_scenarios(file: TextIO, graph: Graph, scenarios: list[Scenario], answers: list[dict[str, Any]]) -> None:
    from .._geo._features import of_failures

    columns = ("name", "value", "disconnected", "failures", "failed_vertices", "links")
    rows = [{name: answer[name] for name in columns if name in answer} for answer in answers]
    table = _extras.require("pandas", "--geojson", "geo").DataFrame(rows)
    of_failures(graph, table, ((each.edges, each.vertices) for each in scenarios)).write(file)
