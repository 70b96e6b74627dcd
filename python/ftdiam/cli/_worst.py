"""`ftdiam worst`: the worst that k failures can do, with a proof."""

from __future__ import annotations

import argparse
import sys
from typing import Any

from .._text import number
from ..analysis import worst_case
from ._analyses import add_candidate_arguments, add_shared_arguments, print_result, read_candidates, running_options
from ._arguments import add_oracle_arguments, distance, oracle_for
from ._exports import export, outputs
from ._graph_argument import load_subject
from ._output import note

SUMMARY = "prove the largest distance that up to k failures can cause, and find the smallest cut"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = add_candidate_arguments(parser, "the search", "how many may fail together (default: 1)")
    group.add_argument("--max-seconds", type=float, metavar="S", help="then give the worst so far, and an upper bound")
    group.add_argument(
        "--limit", type=distance, metavar="D", help="exit with 1 unless it is proven that D always holds"
    )
    add_shared_arguments(parser, "the attack and the cut")
    add_oracle_arguments(parser, with_methods=False)


def run(arguments: argparse.Namespace) -> int:
    with outputs(arguments) as files:
        subject = load_subject(arguments)
        candidates = read_candidates(arguments, subject.graph)
        oracle: Any = oracle_for(arguments, subject)
        with running_options(arguments) as options:
            result = worst_case(
                oracle, arguments.k, candidates=candidates, max_seconds=arguments.max_seconds, **options
            )
        export(arguments, result, files, limit=arguments.limit)
    if arguments.json:
        result.to_json(sys.stdout)
    print_result(arguments, result, result._summary(arguments.limit), limit=arguments.limit)
    if arguments.limit is None or result._proves(arguments.limit):
        return 0
    note(f"the limit of {number(arguments.limit)} is {'broken' if result._breaks(arguments.limit) else 'not proven'}")
    return 1
