"""`ftdiam sweep`: which failures hurt most, and whether a limit holds under all of them."""

from __future__ import annotations

import argparse
import sys

from ..analysis import _report, sweep
from ._analyses import (
    ROWS,
    add_enumeration_arguments,
    add_shared_arguments,
    most_edges,
    print_result,
    read_candidates,
    running_options,
)
from ._arguments import add_oracle_arguments, distance, oracle_for
from ._exports import export, outputs
from ._graph_argument import load_subject
from ._output import note

SUMMARY = "try every set of k failures, and rank them"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = add_enumeration_arguments(parser, "the sweep")
    group.add_argument("--limit", type=distance, metavar="D", help="keep those above D; exit with 1 if any is, or inf")
    add_shared_arguments(parser, "the ranking")
    add_oracle_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    top, k = arguments.top, arguments.k
    is_exported = arguments.json or arguments.csv is not None or arguments.geojson is not None
    if top is None and arguments.limit is None and not is_exported:
        top = ROWS if arguments.report is None else _report.MOST_LISTED
    with outputs(arguments) as files:
        subject = load_subject(arguments)
        candidates = read_candidates(arguments, subject.graph)
        oracle = oracle_for(arguments, subject, failures=most_edges(subject.graph, candidates, k))
        with running_options(arguments) as options:
            options |= {"top": top, "limit": arguments.limit, "max_hours": arguments.max_hours}
            result = sweep(oracle, k, candidates=candidates, **options)
        export(arguments, result, files)
    if arguments.geojson is not None and result.n_disconnecting:
        note(f"{arguments.geojson} has only the ranking; `ftdiam criticality` also maps what disconnects")
    if arguments.json:
        result.to_json(sys.stdout)
    print_result(arguments, result, result._summary(), arguments.top or ROWS)
    if arguments.limit is None or result.passed:
        return 0
    if arguments.json:
        note(result._verdict()[0])
    return 1
