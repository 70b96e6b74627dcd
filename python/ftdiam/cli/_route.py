"""`ftdiam route`: the way from one vertex to another."""

from __future__ import annotations

import argparse
import math

from .._files._vocabulary import Vocabulary
from .._router import Router
from .._text import number, rounded
from ..errors import QueryError
from ._arguments import add_json_argument
from ._exports import export, outputs
from ._failures import add_failure_arguments, failure_fields, failure_text, given_scenario
from ._graph_argument import add_graph_arguments, load_subject
from ._maps import add_geojson_argument
from ._output import distance_fields, print_json, print_table, vertex_name
from ._vertices import add_distance_argument

SUMMARY = "the shortest route between two vertices when given edges fail or slow down"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    slower = "an edge, by its ends, and its new length"
    add_failure_arguments(parser).add_argument(
        "--length", nargs=3, action="append", default=[], metavar=("U", "V", "NEW"), help=slower
    )
    add_graph_arguments(parser)
    parser.add_argument("start", metavar="SOURCE", help="the label of a vertex")
    parser.add_argument("end", metavar="TARGET", help="the label of a vertex")
    add_distance_argument(parser)
    add_geojson_argument(parser, "the edges of the route")
    add_json_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    vocabulary = Vocabulary(graph := load_subject(arguments).graph)
    source, target = vocabulary.label(arguments.start), vocabulary.label(arguments.end)
    scenario, lengths = given_scenario(arguments, vocabulary), dict[object, float]()
    for u, v, text in arguments.length:
        try:
            length = float(text)
        except ValueError:
            raise QueryError(f"the new length of {u} {v} must be a number, not {text!r}") from None
        edge = vocabulary.label(u), vocabulary.label(v)
        lengths[edge] = max(length, lengths.get(edge, -math.inf))
    # One search takes less time than any index.
    router = Router._without_index(graph)
    route = router.route(source, target, scenario.edges, vertices=scenario.vertices, lengths=lengths)
    intact = router.distance(source, target)
    with outputs(arguments) as files:
        export(arguments, route, files)
    if arguments.json:
        found = {"source": source, "target": target, "path": route.edges, "route": route.vertices, "intact": intact}
        print_json(distance_fields(route.distance) | failure_fields(graph, scenario) | found)
        return 0
    print(number(route.distance))
    stops = " > ".join(vertex_name(graph, label) for label in route.vertices or ()) or "none"
    print_table([("failed", failure_text(graph, scenario)), ("intact", rounded(intact)), ("route", stops)])
    return 0
