"""`ftdiam simulate`: how likely a breach is when things fail at random."""

from __future__ import annotations

import argparse
import os
import sys

from ..analysis import simulate
from ..analysis._tables import parse_probability, read_groups, read_probabilities
from ._analyses import add_shared_arguments, export, most_edges, outputs, print_result, running_options
from ._arguments import add_oracle_arguments, count, distance, oracle_for
from ._graph_argument import load_subject

SUMMARY = "let edges or groups fail at random, and estimate the risk"


def _probability(text: str) -> float | str:
    value = parse_probability(text)
    if value is None and not os.path.exists(text):
        raise argparse.ArgumentTypeError(f"expected a number from 0 to 1, a percentage or a file, not {text!r}")
    return text if value is None else value


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the simulation")
    chance = "of each failure, as 0.01 or 1%%; or a table with the column probability"
    group.add_argument("-p", "--probability", type=_probability, required=True, metavar="P", help=chance)
    group.add_argument("--groups", metavar="FILE", help="shared-risk groups fail: a table of group, source, target")
    group.add_argument("--candidates", choices=("edges", "links"), help="what fails by itself (default: edges)")
    group.add_argument("--samples", type=count, default=10_000, metavar="N", help="default: 10000")
    group.add_argument("--seed", type=count, default=0, metavar="N", help="default: 0")
    group.add_argument("--limit", type=distance, metavar="D", help="the chance of exceeding D; exit with 1 if any does")
    add_shared_arguments(parser, "the value of each sample")
    add_oracle_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    probability, limit = arguments.probability, arguments.limit
    with outputs(arguments) as (table, page):
        subject = load_subject(arguments)
        groups = None if arguments.groups is None else read_groups(arguments.groups, subject.graph, arguments.encoding)
        if isinstance(probability, str):
            probability = read_probabilities(probability, subject.graph, groups or (), arguments.encoding)
        oracle = oracle_for(arguments, subject, failures=most_edges(subject.graph, arguments.candidates, 1))
        with running_options(arguments) as options:
            options |= {"samples": arguments.samples, "seed": arguments.seed, "groups": groups}
            result = simulate(oracle, probability, candidates=arguments.candidates, **options)
        export(arguments, result, table, page, limit=limit)
    if arguments.json:
        result.to_json(sys.stdout, limit=limit, values=False)
    print_result(arguments, result, result._summary(limit))
    return int(limit is not None and result.exceedance(limit).probability > 0)
