"""`ftdiam criticality`: which failures hurt the demands most."""

from __future__ import annotations

import argparse
import sys

from ..analysis import criticality
from ..analysis._jobs import TOTALS
from ._analyses import (
    ROWS,
    add_enumeration_arguments,
    add_shared_arguments,
    print_result,
    read_candidates,
    running_options,
)
from ._arguments import add_oracle_arguments, demand_limit, demand_oracle_for
from ._exports import export, outputs
from ._graph_argument import load_subject
from ._output import note

SUMMARY = "rank every set of k failures by the demands that are lost, late or delayed"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = add_enumeration_arguments(parser, "the ranking")
    group.add_argument("--by", choices=TOTALS, help="the total that counts first (default: lost)")
    late = "a demand is late above D, or with 1.5x above 1.5 times its intact distance; exit with 1 if any is, or lost"
    group.add_argument("--limit", type=demand_limit, metavar="D", help=late)
    add_shared_arguments(parser, "the ranking")
    add_oracle_arguments(parser, with_methods=False)


def run(arguments: argparse.Namespace) -> int:
    is_exported = arguments.json or {arguments.csv, arguments.report, arguments.geojson} != {None}
    top = ROWS if arguments.top is None and not is_exported else arguments.top
    with outputs(arguments) as files:
        subject = load_subject(arguments)
        candidates = read_candidates(arguments, subject.graph)
        oracle = demand_oracle_for(arguments, subject, arguments.limit)
        with running_options(arguments) as options:
            options |= {"top": top, "by": arguments.by, "max_hours": arguments.max_hours}
            result = criticality(oracle, arguments.k, candidates=candidates, **options)
        export(arguments, result, files)
    if arguments.json:
        result.to_json(sys.stdout)
    print_result(arguments, result, result._summary(), arguments.top or ROWS)
    if not result.demands._columns.has_limits or result.passed:
        return 0
    if arguments.json:
        note(result._verdict())
    return 1
