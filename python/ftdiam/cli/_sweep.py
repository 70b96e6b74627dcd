"""`ftdiam sweep`: which failures hurt most, and whether a limit holds under all of them."""

from __future__ import annotations

import argparse
import sys

from .._limits import limits
from ..analysis import _report, sweep
from ..analysis._tables import read_groups
from ._analyses import add_shared_arguments, most_edges, outputs, print_result, running_options
from ._arguments import count, distance, oracle_for
from ._graph_argument import load_subject
from ._output import note

SUMMARY = "try every set of k failures, and rank them"
_ROWS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the sweep")
    group.add_argument("-k", type=count, default=1, metavar="K", help="how many fail together (default: 1)")
    what = group.add_mutually_exclusive_group()
    what.add_argument("--candidates", choices=("edges", "links", "vertices"), help="what can fail (default: edges)")
    what.add_argument("--groups", metavar="FILE", help="shared-risk groups fail: a table of group, source, target")
    group.add_argument("--top", type=count, metavar="N", help=f"keep the worst N (default: show {_ROWS}, export all)")
    group.add_argument("--limit", type=distance, metavar="D", help="keep those above D; exit with 1 if any is, or inf")
    group.add_argument("--max-hours", type=float, default=24, metavar="H", help="refuse a longer sweep (default: 24)")
    add_shared_arguments(parser, "the ranking")


def run(arguments: argparse.Namespace) -> int:
    top, k = arguments.top, arguments.k
    if top is None and arguments.limit is None and not arguments.json and arguments.csv is None:
        top = _ROWS if arguments.report is None else _report.MOST_LISTED
    with outputs(arguments) as (table, page):
        subject = load_subject(arguments)
        groups = None if arguments.groups is None else read_groups(arguments.groups, subject.graph, arguments.encoding)
        oracle = oracle_for(arguments, subject, failures=most_edges(subject.graph, groups or arguments.candidates, k))
        with running_options(arguments) as options:
            candidates = groups or arguments.candidates
            options |= {"top": top, "limit": arguments.limit, "max_hours": arguments.max_hours}
            result = sweep(oracle, k, candidates=candidates, **options)
        if table:
            result.to_csv(table)
        if page:
            with limits(arguments.threads, arguments.max_memory):
                result.to_html(page)
    if arguments.json:
        result.to_json(sys.stdout)
    print_result(arguments, result, result._summary(), arguments.top or _ROWS)
    if arguments.limit is None or result.passed:
        return 0
    if arguments.json:
        note(result._verdict()[0])
    return 1
