"""`ftdiam simulate`: how likely a breach is when things fail at random."""

from __future__ import annotations

import argparse
import sys

from ..analysis import simulate
from ._analyses import add_risk_arguments, add_shared_arguments, most_edges, print_result, read_risks, running_options
from ._arguments import add_oracle_arguments, count, distance, oracle_for
from ._exports import export, outputs
from ._graph_argument import load_subject

SUMMARY = "let edges or groups fail at random, and estimate the risk"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = add_risk_arguments(parser, "the simulation")
    group.add_argument("--samples", type=count, default=10_000, metavar="N", help="default: 10000")
    group.add_argument("--seed", type=count, default=0, metavar="N", help="default: 0")
    group.add_argument("--limit", type=distance, metavar="D", help="the chance of exceeding D; exit with 1 if any does")
    add_shared_arguments(parser, "the value of each sample")
    add_oracle_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    limit = arguments.limit
    with outputs(arguments) as files:
        subject = load_subject(arguments)
        risks = read_risks(arguments, subject.graph)
        oracle = oracle_for(arguments, subject, failures=most_edges(subject.graph, arguments.candidates, 1))
        with running_options(arguments) as options:
            result = simulate(oracle, samples=arguments.samples, seed=arguments.seed, **risks, **options)
        export(arguments, result, files, limit=limit)
    if arguments.json:
        result.to_json(sys.stdout, limit=limit, values=False)
    print_result(arguments, result, result._summary(limit), limit=limit)
    return int(limit is not None and result.exceedance(limit).probability > 0)
