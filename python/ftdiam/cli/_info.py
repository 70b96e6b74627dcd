"""`ftdiam info`: what is in a file."""

from __future__ import annotations

import argparse
from typing import Any

import numpy as np

from .._graph import Graph
from .._text import rounded
from ._arguments import add_json_argument
from ._exports import export, outputs
from ._graph_argument import add_graph_arguments, load_subject
from ._maps import add_geojson_argument
from ._output import alias, oracle_fields, print_json, print_table, vertex_name

SUMMARY = "describe a graph or a saved oracle"
_LABELS_SHOWN = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_graph_arguments(parser)
    parser.add_argument("--edges", action="store_true", help="list the edges with their ids and links")
    add_geojson_argument(parser, "every edge")
    add_json_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    with outputs(arguments) as files:
        subject = load_subject(arguments)
        graph = subject.graph
        export(arguments, graph, files)
    if arguments.edges:
        _list_edges(graph, arguments.json)
        return 0
    facts = _describe(graph)
    if reading := subject.reading:
        facts |= {"format": reading.format, "length_field": reading.length_field, "merged_pairs": reading.merged_pairs}
    if oracle := subject.oracle:
        facts |= oracle_fields(oracle)
    if arguments.json:
        print_json(facts)
    else:
        facts["first_labels"] = ", ".join(vertex_name(graph, label) for label in facts["first_labels"])
        print_table((name.removeprefix("n_").replace("_", " "), _show(value)) for name, value in facts.items())
    return 0


def _describe(graph: Graph) -> dict[str, Any]:
    tails, heads, lengths = graph.to_arrays()
    if not graph.directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    usable = lengths[np.isfinite(lengths)]
    facts = {
        "n_vertices": graph.n_vertices,
        "n_edges": graph.n_edges,
        "directed": graph.directed,
        "n_strong_components" if graph.directed else "n_components": graph._n_components(),
        "n_bridges": len(graph.bridges()),
        "n_parallel_edges": int((np.diff(np.sort(tails * graph.n_vertices + heads)) == 0).sum()),
        "n_self_loops": int((tails == heads).sum()),
        "n_unusable_edges": len(lengths) - len(usable),
        "shortest_edge": float(usable.min()) if len(usable) else None,
        "longest_edge": float(usable.max()) if len(usable) else None,
        "first_labels": graph.labels[:_LABELS_SHOWN],
    }
    if (n_links := len(graph._links.firsts())) < graph.n_edges:
        facts["n_links"] = n_links
    return facts | ({"n_zones": graph._n_zones} if graph._n_zones else {})


def _list_edges(graph: Graph, as_json: bool) -> None:
    """Links and aliases are left out where they say no more than the ends."""
    has_links = graph._links.have_own_names or len(graph._links.firsts()) < graph.n_edges
    columns = ["id", "source", "target", "length"] + ["link"] * has_links
    edges = ((id, *graph.edge(id), *([graph._links.name(id)] if has_links else ())) for id in range(graph.n_edges))
    if not as_json:
        rows = (
            (id, vertex_name(graph, u), vertex_name(graph, v), rounded(length), *link)
            for id, u, v, length, *link in edges
        )
        print_table([columns, *rows])
        return
    listed = [dict(zip(columns, edge, strict=True)) for edge in edges]
    for edge in listed if graph.labels._aliases else ():
        edge |= {f"{end}_name": alias(graph, edge[end]) for end in ("source", "target")}
    print_json({"edges": listed})


def _show(value: object) -> str:
    match value:
        case None:
            return "none"
        case bool():
            return "yes" if value else "no"
        case int():
            return f"{value:,}"
        case float():
            return rounded(value)
    return str(value)
