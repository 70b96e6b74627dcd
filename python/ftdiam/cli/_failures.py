"""The options that say what fails."""

from __future__ import annotations

import argparse
from typing import Any

from .._files._failures import EdgeNames
from .._files._scenarios import Scenario
from .._files._vocabulary import Vocabulary
from .._graph import Graph
from .._model import Link
from ..errors import QueryError
from ._arguments import count
from ._maps import edges_in_file
from ._output import edge_name, link_names, vertex_name
from ._vertices import terminals

_MOST_NAMED = 12


def add_failure_arguments(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("the failures")
    group.add_argument("--fail", nargs=2, action="append", default=[], metavar=("U", "V"), help="an edge, by its ends")
    several: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
    group.add_argument("--fail-id", type=count, metavar="ID", help="edges, by id (see info --edges)", **several)
    links = "whole links: their names (see info --edges), or the two ends of one"
    group.add_argument("--fail-link", nargs="+", action="append", default=[], metavar="LINK", help=links)
    group.add_argument("--fail-vertex", metavar="V", help="vertices, as labels or @FILE", **several)
    area = "all that touches the shapes in a GeoJSON file, a GeoPackage or a Shapefile"
    group.add_argument("--fail-area", action="append", default=[], metavar="FILE", help=area)
    return group


def given_scenario(arguments: argparse.Namespace, vocabulary: Vocabulary) -> Scenario:
    graph, pairs = vocabulary.graph, [(vocabulary.label(u), vocabulary.label(v)) for u, v in arguments.fail]
    vertices = terminals(graph, arguments.fail_vertex, "vertices", arguments) or []
    linked = [edge for words in arguments.fail_link for edge in _linked_edges(EdgeNames(vocabulary), words)]
    flooded = [edge for path in arguments.fail_area for edge in edges_in_file(path, graph)]
    edges = graph._failure_ids([*pairs, *arguments.fail_id, *linked, *flooded])
    return Scenario("", edges, list(dict.fromkeys(vertices)))


def _linked_edges(names: EdgeNames, words: list[str]) -> list[int]:
    are_ends = len(words) == 2 and all(map(names.vocabulary.knows, words))
    if are_ends and None in map(names.links.lookup, words):
        return names.graph._edges_named(Link(*names.pair(*words)))
    if are_ends and any(names.graph.edge_ids(*names.pair(*way)) for way in (words, words[::-1])):
        u, v = words
        raise QueryError(
            f"{u} and {v} could be two links or the ends of one; write --fail-link {u} --fail-link {v}, or "
            f"--fail-link {u}-{v}"
        )
    return [edge for word in words for edge in names.link(word)]


def failure_fields(graph: Graph, scenario: Scenario) -> dict[str, Any]:
    links = link_names(graph, scenario.edges)
    return {"failures": scenario.edges, "failed_vertices": scenario.vertices, "links": links}


def failure_text(graph: Graph, scenario: Scenario) -> str:
    links = graph._links
    failed = [
        f"{edge_name(graph, id)} (id {id}{f', link {links.name(id)}' * links.have_own_names})" for id in scenario.edges
    ]
    if len(failed) > _MOST_NAMED:
        failed[_MOST_NAMED:] = [f"and {len(failed) - _MOST_NAMED:,} more edges (--json lists all)"]
    return ", ".join(failed + [f"vertex {vertex_name(graph, label)}" for label in scenario.vertices]) or "nothing"
