"""GRAPH, and the options that say how to read it."""

from __future__ import annotations

import argparse
import io
import sys
import warnings
from dataclasses import dataclass
from typing import NoReturn

from .._examples import EXAMPLES, example_file
from .._files._read import FORMATS, Reading, read_in_detail
from .._geo._gis import GIS_FORMATS
from .._graph import Graph
from .._loading import is_saved, load
from .._oracles import Oracle
from .._router import Router
from .._source import Source
from ..errors import GraphError
from ._output import in_shell_terms, note

_READ_OPTIONS = {
    "format": "--format",
    "weight": "--weight",
    "directed": "--directed or --undirected",
    "source_column": "--source-column",
    "target_column": "--target-column",
    **{name: f"--{name}" for name in ("sheet", "layer", "crs", "snap")},
    "largest_component": "--largest-component",
}


@dataclass(frozen=True)
class Subject:
    """What GRAPH stands for: a file that was read, or a saved oracle."""

    graph: Graph
    reading: Reading | None = None
    oracle: Oracle | None = None


def add_graph_arguments(parser: argparse.ArgumentParser) -> None:
    examples = " or ".join(f"example:{name}" for name in EXAMPLES)
    parser.add_argument("graph", metavar="GRAPH", help=f"a graph file, - for stdin, a saved oracle, {examples}")
    group = parser.add_argument_group("reading the graph")
    group.add_argument("--format", type=str.lower, choices=FORMATS, metavar="NAME", help=", ".join(FORMATS))
    group.add_argument(
        "--weight", metavar="FIELD", help="the length: a name, a position from 0, auto, geo, geometry or none"
    )
    direction = group.add_mutually_exclusive_group()
    direction.add_argument("--directed", action="store_const", const=True, help="read the edges as arcs")
    direction.add_argument(
        "--undirected", dest="directed", action="store_const", const=False, help="opposite arcs become one edge"
    )
    for end in ("source", "target"):
        group.add_argument(f"--{end}-column", metavar="COLUMN", help=f"a table's column of edge {end}s")
        group.add_argument(f"--{end}", type=_refuse_as_ambiguous, help=argparse.SUPPRESS)
    group.add_argument("--sheet", metavar="SHEET", help="of a workbook: a name, or a position from 0")
    group.add_argument("--largest-component", action="store_const", const=True, help="leave out the rest of the graph")
    group.add_argument("--encoding", metavar="NAME", help="of the text files, such as cp1250 (default: detected)")
    group.add_argument("--layer", metavar="LAYER", help="of a GeoPackage: a name, or a position from 0")
    group.add_argument("--crs", metavar="CRS", help="the graph's coordinate system, such as EPSG:4326")
    group.add_argument("--snap", type=float, metavar="M", help="join the ends of lines that are up to M metres apart")


def _refuse_as_ambiguous(_: str) -> NoReturn:
    raise argparse.ArgumentTypeError(
        "the terminals are --sources and --targets; a table's columns are --source-column and --target-column"
    )


def load_subject(arguments: argparse.Namespace) -> Subject:
    """Reads GRAPH, and says on stderr how."""
    subject = _subject(arguments)
    if getattr(arguments, "geojson", None) is not None:
        with warnings.catch_warnings():  # Only a refusal must come before the long run.
            warnings.simplefilter("ignore")
            subject.graph._map("--geojson").located()
    return subject


def _subject(arguments: argparse.Namespace) -> Subject:
    name: str = arguments.graph
    if name.startswith("example:"):
        return _read(io.BytesIO(example_file(name.removeprefix("example:"))), name, arguments, None)
    if name == "-":
        if sys.stdin is None:
            raise GraphError("GRAPH is -, but stdin is closed")
        return _read(sys.stdin.buffer, "stdin", arguments, arguments.encoding)
    if not is_saved(name):
        return _read(name, name, arguments, arguments.encoding)

    refuse_options(arguments, _READ_OPTIONS)
    oracle = load(name, max_memory=getattr(arguments, "max_memory", None))
    if not isinstance(oracle, (Oracle, Router)):
        raise GraphError(f"{name} holds the DSO {type(oracle).__name__}, not an oracle")
    note(f"{name}: a saved {type(oracle).__name__} on {_size(oracle.graph)}")
    return Subject(oracle.graph, oracle=oracle if isinstance(oracle, Oracle) else None)


def refuse_options(arguments: argparse.Namespace, options: dict[str, str]) -> None:
    for name, option in options.items():
        if getattr(arguments, name) is not None:
            raise GraphError(f"{option} was settled when {arguments.graph} was built; to change it, build it again")


def _read(source: Source, name: str, arguments: argparse.Namespace, encoding: str | None) -> Subject:
    if (arguments.source_column is None) != (arguments.target_column is None):
        raise GraphError(
            "--source-column and --target-column pick the columns of a table and go together; "
            "the terminals are --sources and --targets"
        )
    weight = "auto" if arguments.weight is None else arguments.weight
    reading = read_in_detail(
        source,
        format=arguments.format,
        weight=None if weight.lower() == "none" else _column(weight),
        directed=arguments.directed,
        source=_column(arguments.source_column),
        target=_column(arguments.target_column),
        encoding=encoding,
        sheet=_column(arguments.sheet),
        layer=_column(arguments.layer),
        crs=arguments.crs,
        snap=arguments.snap,
    )
    graph = reading.graph
    facts = [_size(graph), f"lengths from {reading.length_field!r}" if reading.length_field else "hops counted"]
    if reading.format in GIS_FORMATS and reading.length_field and graph._unit:
        facts[-1] += f" in {graph._unit}"
    if reading.merged_pairs:
        facts.append(f"{2 * reading.merged_pairs:,} opposite arcs merged in pairs")
    if n_tied := graph.n_edges - len(graph._native.first_of_rows()):
        facts.append(f"{n_tied:,} two-way rows that are two arcs each")
    if graph._n_zones:
        facts.append(f"{graph._n_zones:,} zones that no route passes through")
    note(f"{name}: {', '.join(facts)}")
    for warning in reading.warnings:
        note(f"warning: {in_shell_terms(warning)}")
    if graph._native.is_mirrored():
        note("every arc has its mirror, and fails without it; --fail-link and --candidates links close both")
    if arguments.largest_component:
        graph = graph.largest_component()
        note(f"its largest component: {_size(graph)}")
    return Subject(graph, reading)


def _column(text: str | None) -> str | int | None:
    return int(text) if text is not None and text.isdecimal() and len(text) < 10 else text


def _size(graph: Graph) -> str:
    return f"{graph.n_vertices:,} vertices, {graph.n_edges:,} edges, {'directed' if graph.directed else 'undirected'}"
