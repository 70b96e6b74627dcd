"""`ftdiam build`: preprocess once, and save the oracle for the other commands."""

from __future__ import annotations

import argparse
import errno
import os

from .._text import rounded
from ._arguments import add_json_argument, add_oracle_arguments, oracle_for
from ._exports import refuse_overwriting
from ._graph_argument import add_graph_arguments, load_subject
from ._output import oracle_fields, print_json, print_table

SUMMARY = "build an oracle and save it; the file then serves as GRAPH"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="where to save it, such as net.ftd")
    add_graph_arguments(parser)
    add_oracle_arguments(parser)
    add_json_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    path = arguments.output
    refuse_overwriting(arguments, [path])
    # A slip in the path should not cost a long build.
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), path)
    oracle = oracle_for(arguments, load_subject(arguments))
    oracle.save(path)
    kind, size = type(oracle).__name__, os.path.getsize(path)
    if arguments.json:
        print_json({"file": path, "file_bytes": size, **oracle_fields(oracle)})
    else:
        print_table([("saved", f"{path}, {size:,} bytes"), ("oracle", kind), ("intact", rounded(oracle.intact))])
    return 0
