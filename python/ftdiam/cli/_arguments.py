"""The options that several commands share: which oracle to build, on which terminals, within which limits."""

from __future__ import annotations

import argparse
import math
import re
from collections.abc import Hashable

from .._files._lists import read_terminals
from .._files._vocabulary import Vocabulary
from .._graph import Graph
from .._oracles import Oracle
from ..dso._builtin import BY_NAME
from ..errors import FormatError
from ._graph_argument import Subject, refuse_options
from ._methods import DEFAULT, METHODS, Request

_BUILD_OPTIONS = {
    "sources": "--sources",
    "targets": "--targets",
    "method": "--method",
    "dso": "--dso",
    "f": "-f",
    "unreachable": "--unreachable",
}
_BYTES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12}


def count(text: str) -> int:
    """An argument type: a whole number, zero or more."""
    if not re.fullmatch(r"\d{1,19}", text):
        raise argparse.ArgumentTypeError(f"expected a whole number, zero or more, not {text!r}")
    return int(text)


def distance(text: str) -> float:
    """An argument type: a finite number, zero or more."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f"expected a number, zero or more, not {text!r}")
    return value


def _bytes(text: str) -> float:
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?([kmgt]?)b?", text.lower())
    if not match:
        raise argparse.ArgumentTypeError(f"expected a size such as 500M or 2G, not {text!r}")
    return float(match[1]) * _BYTES[match[2]]


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object; infinity is null")


def add_oracle_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the oracle")
    for side in ("sources", "targets"):
        group.add_argument(
            f"--{side}", nargs="+", action="extend", metavar="V", help="labels, or @FILE (default: every vertex)"
        )
    group.add_argument("--method", choices=METHODS, metavar="NAME", help=f"{', '.join(METHODS)} (default: {DEFAULT})")
    group.add_argument("--dso", choices=BY_NAME, metavar="NAME", help=f"under a reduction: {', '.join(BY_NAME)}")
    group.add_argument("-f", type=count, metavar="N", help="the most failures that a reduction is built for")
    group.add_argument("--unreachable", choices=("inf", "skip"), help="skip: leave out pairs that are cut apart")
    group.add_argument("--threads", type=count, metavar="N", help="default: all cores")
    group.add_argument("--max-memory", type=_bytes, metavar="SIZE", help="such as 2G (default: what is free)")


def oracle_for(arguments: argparse.Namespace, subject: Subject, *, failures: int = 1) -> Oracle:
    """The saved oracle, or a new one. Without -f it is built for this many `failures`."""
    if subject.oracle is not None:
        refuse_options(arguments, _BUILD_OPTIONS)
        return subject.oracle
    request = Request(
        graph=subject.graph,
        sources=terminals(subject.graph, arguments.sources, "sources", arguments.encoding),
        targets=terminals(subject.graph, arguments.targets, "targets", arguments.encoding),
        f=max(failures, 1) if arguments.f is None else arguments.f,
        dso=arguments.dso,
        unreachable=arguments.unreachable or "inf",
        threads=arguments.threads,
        max_memory=arguments.max_memory,
    )
    return METHODS[arguments.method or DEFAULT](request)


def terminals(graph: Graph, words: list[str] | None, role: str, encoding: str | None) -> list[Hashable] | None:
    """The labels that `words` name, where `@FILE` stands for those in a file."""
    if words is None:
        return None
    vocabulary = Vocabulary(graph)
    labels = []
    for word in words:
        if not word.startswith("@") or vocabulary.knows(word):
            labels.append(vocabulary.label(word))
        elif word == "@":
            raise FormatError("write the file's name right after the @, as in @sites.txt")
        else:
            labels += read_terminals(word[1:], vocabulary, role, encoding)
    return labels
