"""The options that several commands share: which oracle to build, on which terminals, within which limits."""

from __future__ import annotations

import argparse
import math
import re
from typing import Any

from .._files._demands import read_demands
from .._limits import limits
from .._oracles import DemandOracle, Oracle
from .._oracles._demands._oracle import Limit
from ..dso._builtin import BY_NAME
from ..errors import GraphError
from ._graph_argument import Subject, refuse_options
from ._methods import DEFAULT, METHODS, Request
from ._vertices import add_distance_argument, terminals

_METHOD_OPTIONS = {
    "method": "--method",
    "dso": "--dso",
    "dso_option": "--dso-option",
    "f": "-f",
    "unreachable": "--unreachable",
}
_PAIR_OPTIONS = {name: f"--{name}" for name in ("demands", "nearest", "places", "direction", "sources", "targets")}
_GO_TOGETHER = (("--demands",), ("--nearest", "--places", "--direction"))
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


def demand_limit(text: str) -> Limit:
    """An argument type: a distance, or as in 1.5x a multiple of the intact one."""
    if not text.endswith(("x", "×")):
        return distance(text)
    factor = distance(text[:-1])
    return lambda intact: factor * intact


def _bytes(text: str) -> float:
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?([kmgt]?)b?", text.lower())
    if not match:
        raise argparse.ArgumentTypeError(f"expected a size such as 500M or 2G, not {text!r}")
    return float(match[1]) * _BYTES[match[2]]


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object; infinity is null")


def add_oracle_arguments(parser: argparse.ArgumentParser, *, with_methods: bool = True) -> None:
    group = parser.add_argument_group("the oracle")
    labels: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "V"}
    for side in ("sources", "targets"):
        group.add_argument(f"--{side}", help="labels, or @FILE (default: every vertex)", **labels)
    group.add_argument("--demands", metavar="FILE", help="only these pairs: a table, a matrix, trips, SNDlib, TopoHub")
    group.add_argument("--nearest", help="only the way to the nearest of these facilities: labels, or @FILE", **labels)
    group.add_argument("--places", help="with --nearest: labels, or @FILE (default: every vertex)", **labels)
    group.add_argument("--direction", choices=("to", "from"), help="to the facility (the default), or from it")
    add_distance_argument(group)
    if not with_methods:
        parser.set_defaults(**dict.fromkeys(_METHOD_OPTIONS))
    else:
        methods, dsos = f"{', '.join(METHODS)} (default: {DEFAULT})", f"under a reduction: {', '.join(BY_NAME)}"
        group.add_argument("--method", choices=METHODS, metavar="NAME", help=methods)
        group.add_argument("--dso", choices=BY_NAME, metavar="NAME", help=dsos)
        group.add_argument("--dso-option", action="append", metavar="KEY=VALUE", help="such as k=3; may be repeated")
        group.add_argument("-f", type=count, metavar="N", help="the most failures that a reduction is built for")
        group.add_argument("--unreachable", choices=("inf", "skip"), help="skip: leave out pairs that are cut apart")
    group.add_argument("--threads", type=count, metavar="N", help="default: all cores")
    group.add_argument("--max-memory", type=_bytes, metavar="SIZE", help="such as 2G (default: what is free)")


def oracle_for(arguments: argparse.Namespace, subject: Subject, *, failures: int = 1) -> Oracle:
    """The saved oracle, or a new one. Without -f it is built for this many `failures`."""
    if subject.oracle is not None:
        refuse_options(arguments, _PAIR_OPTIONS | _METHOD_OPTIONS)
        return subject.oracle
    if any(getattr(arguments, name) is not None for name in ("demands", "nearest", "places", "direction")):
        return demand_oracle_for(arguments, subject, None)
    request = Request(
        graph=subject.graph,
        sources=terminals(subject.graph, arguments.sources, "sources", arguments),
        targets=terminals(subject.graph, arguments.targets, "targets", arguments),
        f=max(failures, 1) if arguments.f is None else arguments.f,
        dso=arguments.dso,
        unreachable=arguments.unreachable or "inf",
        threads=arguments.threads,
        max_memory=arguments.max_memory,
        dso_options=arguments.dso_option or (),
    )
    if request.dso_options and not request.dso:
        raise GraphError("--dso-option needs --dso")
    return METHODS[arguments.method or DEFAULT](request)


def demand_oracle_for(arguments: argparse.Namespace, subject: Subject, limit: Limit) -> DemandOracle:
    """The saved one, or a new one. Without --demands or --nearest, it has every pair of a source and a target."""
    graph, encoding = subject.graph, arguments.encoding
    if subject.oracle is not None:
        refuse_options(arguments, _PAIR_OPTIONS)
        if not isinstance(subject.oracle, DemandOracle):
            raise GraphError(f"{arguments.graph} holds no demands; build it again with --demands or --nearest")
        return subject.oracle if limit is None else subject.oracle._limited(limit)
    given = [
        option for name, option in (_PAIR_OPTIONS | _METHOD_OPTIONS).items() if getattr(arguments, name) is not None
    ]
    allowed = next(({first, *rest} for first, *rest in _GO_TOGETHER if first in given), {"--sources", "--targets"})
    for option in (option for option in given if option not in allowed):
        raise GraphError(
            f"{option} needs --nearest" if option in _GO_TOGETHER[1][1:] else f"{option} does not go with {given[0]}"
        )
    with limits(arguments.threads, arguments.max_memory):
        if arguments.demands is not None:
            return DemandOracle(graph, read_demands(arguments.demands, graph, encoding), limit=limit)
        sides = [("sources", "sources"), ("targets", "targets")]
        sides = sides if arguments.nearest is None else [("nearest", "facilities"), ("places", "places")]
        first, second = (terminals(graph, getattr(arguments, name), role, arguments) for name, role in sides)
        if arguments.nearest is None:
            return DemandOracle.between(graph, first, second, limit=limit)
        return DemandOracle.nearest(graph, first or (), second, limit=limit, direction=arguments.direction or "to")
