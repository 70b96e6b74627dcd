"""What the analyses share: candidates, chances, the cluster, and the printing of a result."""

from __future__ import annotations

import argparse
import contextlib
import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _extras
from .._graph import Graph
from ..analysis._candidates import for_sweep
from ..analysis._chances import parse_probability
from ..analysis._result import Result
from ..analysis._tables import read_groups, read_probabilities
from ..errors import QueryError
from ._arguments import add_json_argument, count
from ._graph_argument import add_graph_arguments
from ._maps import add_geojson_argument
from ._output import in_shell_terms, note

ROWS = 10


def _add_groups_argument(group: argparse._ActionsContainer) -> None:
    group.add_argument("--groups", metavar="FILE", help="shared-risk groups fail: a table of group, source, target")


def add_hours_argument(group: argparse._ActionsContainer) -> None:
    group.add_argument("--max-hours", type=float, default=24, metavar="H", help="refuse longer work (default: 24)")


def add_candidate_arguments(parser: argparse.ArgumentParser, title: str, k: str) -> argparse._ArgumentGroup:
    group = parser.add_argument_group(title)
    group.add_argument("-k", type=count, default=1, metavar="K", help=k)
    what = group.add_mutually_exclusive_group()
    what.add_argument("--candidates", choices=("edges", "links", "vertices"), help="what can fail (default: edges)")
    _add_groups_argument(what)
    return group


def add_enumeration_arguments(parser: argparse.ArgumentParser, title: str) -> argparse._ArgumentGroup:
    group = add_candidate_arguments(parser, title, "how many fail together (default: 1)")
    group.add_argument("--top", type=count, metavar="N", help=f"keep the worst N (default: show {ROWS}, export all)")
    add_hours_argument(group)
    return group


def read_candidates(arguments: argparse.Namespace, graph: Graph) -> Any:
    if arguments.groups is None:
        return arguments.candidates
    return read_groups(arguments.groups, graph, arguments.encoding)


def _probability(text: str) -> float | str:
    value = parse_probability(text)
    if value is None and not os.path.exists(text):
        raise argparse.ArgumentTypeError(f"expected a number from 0 to 1, a percentage or a file, not {text!r}")
    return text if value is None else value


def add_risk_arguments(parser: argparse.ArgumentParser, title: str) -> argparse._ArgumentGroup:
    group = parser.add_argument_group(title)
    chance = "of each failure, as 0.01 or 1%%; or a table with probability, availability, or mtbf and mttr"
    group.add_argument("-p", "--probability", type=_probability, required=True, metavar="P", help=chance)
    _add_groups_argument(group)
    group.add_argument("--candidates", choices=("edges", "links"), help="what fails by itself (default: edges)")
    return group


def read_risks(arguments: argparse.Namespace, graph: Graph) -> dict[str, Any]:
    """The keyword arguments that say what fails at random."""
    groups = None if arguments.groups is None else read_groups(arguments.groups, graph, arguments.encoding)
    probability = arguments.probability
    if isinstance(probability, str):
        probability = read_probabilities(probability, graph, groups or (), arguments.encoding)
    return {"probability": probability, "groups": groups, "candidates": arguments.candidates}


def add_shared_arguments(parser: argparse.ArgumentParser, rows: str, *, with_cluster: bool = True) -> None:
    group = parser.add_argument_group("the results")
    group.add_argument("--report", metavar="FILE", help="write a self-contained HTML page")
    group.add_argument("--unit", metavar="NAME", help="of the lengths, for the report: km, min, ms or any other")
    group.add_argument("--csv", metavar="FILE", help=f"write {rows} as CSV")
    add_geojson_argument(group, rows)
    add_json_argument(parser)
    parser.set_defaults(scheduler=None)
    if with_cluster:
        parser.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    add_graph_arguments(parser)


@contextlib.contextmanager
def running_options(arguments: argparse.Namespace) -> Iterator[dict[str, Any]]:
    """The keyword arguments that say where an analysis runs."""
    options = {"threads": arguments.threads, "max_memory": arguments.max_memory}
    if arguments.scheduler is None:
        yield options
        return
    try:
        client = _extras.require("distributed", "--scheduler", "cluster").Client(arguments.scheduler, timeout=10)
    except (ImportError, ValueError) as error:
        raise QueryError(f"cannot use the scheduler {arguments.scheduler!r}: {error}") from None
    with client:
        yield options | {"client": client}


def most_edges(graph: Graph, candidates: Any, k: int) -> int:
    """The most edges that fail when `k` candidates do."""
    sizes = np.diff(for_sweep(graph, candidates, None).edges[0]).astype(int)
    has_two_way_rows = len(graph._native.first_of_rows()) < graph.n_edges
    return int(np.sort(sizes.clip(1 + has_two_way_rows))[-k:].sum())


def print_result(
    arguments: argparse.Namespace, result: Result, summary: list[str], most_rows: int = 10, **options: Any
) -> None:
    """Beside JSON, only what a program's user should not miss, and on stderr."""
    if not arguments.json:
        caveats = result._caveats()
        lines = [in_shell_terms(line) if line in caveats else line for line in summary]
        print(result._text(most_rows, lines, **options))
    elif result._apart:
        note(f"warning: {in_shell_terms(result._apart)}")
