"""`ftdiam availability`: how often each demand is lost or late, with a proof."""

from __future__ import annotations

import argparse
import sys

from ..analysis import availability
from ._analyses import (
    ROWS,
    add_hours_argument,
    add_risk_arguments,
    add_shared_arguments,
    print_result,
    read_risks,
    running_options,
)
from ._arguments import add_oracle_arguments, count, demand_limit, demand_oracle_for
from ._exports import export, outputs
from ._graph_argument import load_subject

SUMMARY = "prove each demand's chance of being lost or late when edges or groups fail at random"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = add_risk_arguments(parser, "the failures")
    late = "a demand is late above D, or with 1.5x above 1.5 times its intact distance"
    group.add_argument("--limit", type=demand_limit, metavar="D", help=late)
    width = "the upper end may exceed the lower by this share (default: 0.01)"
    group.add_argument("--tolerance", type=float, default=0.01, metavar="T", help=width)
    group.add_argument("--max-seconds", type=float, metavar="S", help="then give wider intervals")
    add_hours_argument(group)
    group.add_argument("--top", type=count, default=ROWS, metavar="N", help=f"show the worst N (default: {ROWS})")
    add_shared_arguments(parser, "every demand", with_cluster=False)
    add_oracle_arguments(parser, with_methods=False)


def run(arguments: argparse.Namespace) -> int:
    with outputs(arguments) as files:
        subject = load_subject(arguments)
        risks, oracle = read_risks(arguments, subject.graph), demand_oracle_for(arguments, subject, arguments.limit)
        effort = {name: getattr(arguments, name) for name in ("tolerance", "max_seconds", "max_hours")}
        with running_options(arguments) as options:
            result = availability(oracle, **risks, **effort, **options)
        export(arguments, result, files)
    if arguments.json:
        result.to_json(sys.stdout)
    print_result(arguments, result, result._summary(), arguments.top)
    return 0
