"""The oracles that --method names."""

from __future__ import annotations

import contextlib
import inspect
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from .. import _oracles
from .._graph import Graph
from .._oracles import Oracle
from .._oracles._inputs import require_vertices
from ..dso import AllPairsDSO, single_source
from ..dso._builtin import BY_NAME
from ..errors import DSOError, GraphError

_SET_BY_THE_ORACLE = {"graph", "source", "f", "threads", "progress", "max_memory"}


@dataclass(frozen=True)
class Request:
    """What the command line asks for. A method refuses what it cannot honour."""

    graph: Graph
    sources: list[Hashable] | None
    targets: list[Hashable] | None
    f: int
    dso: str | None
    unreachable: str
    threads: int | None
    max_memory: float | None
    dso_options: Sequence[str] = ()

    @property
    def limits(self) -> dict[str, Any]:
        return {"threads": self.threads, "max_memory": self.max_memory}


def _reduction_options(request: Request, *, needs_all_pairs: bool) -> dict[str, Any]:
    """An all-pairs DSO also serves a reduction that needs only one source."""
    _refuse_skip(request)
    dso: Any = request.dso and partial(BY_NAME[request.dso], **_dso_parameters(request.dso, request.dso_options))
    if dso and issubclass(dso.func, AllPairsDSO):
        dso = dso if needs_all_pairs else single_source(dso)
    elif dso and needs_all_pairs:
        names = ", ".join(name for name, kind in BY_NAME.items() if issubclass(kind, AllPairsDSO))
        raise DSOError(f"this method needs an all-pairs DSO, but {request.dso} is a single-source one; use {names}")
    return {"f": request.f, "dso": dso, **request.limits}


def _dso_parameters(name: str, options: Sequence[str]) -> dict[str, Any]:
    """From words such as k=3. The DSO checks the values."""
    known = [key for key in inspect.signature(BY_NAME[name]).parameters if key not in _SET_BY_THE_ORACLE]
    values: dict[str, Any] = {}
    for option in options:
        key, has_value, value = option.partition("=")
        if key not in known or key in values or not has_value:
            takes = f"takes {', '.join(f'{key}=VALUE' for key in known)}, each once" if known else "has no options"
            raise DSOError(f"--dso-option {option} does not fit: {name} {takes}")
        values[key] = value
        with contextlib.suppress(ValueError):
            values[key] = int(value) if value.isdecimal() else float(value)
    return values


def _refuse_skip(request: Request) -> None:
    if request.unreachable != "inf":
        raise GraphError("--unreachable skip needs --method exact")


def _refuse_dso(request: Request, method: str) -> None:
    if request.dso:
        raise GraphError(f"--method {method} uses no DSO; name a reduction, as in --method st")


def _whole_graph(request: Request) -> Graph:
    if request.sources is not None or request.targets is not None:
        raise GraphError("this method measures all pairs, so it takes no --sources or --targets; use --method st")
    return request.graph


def _exact(request: Request) -> Oracle:
    _refuse_dso(request, "exact")
    sides = request.sources, request.targets
    return _oracles.ExactOracle(request.graph, *sides, unreachable=request.unreachable, **request.limits)


def _st(request: Request) -> Oracle:
    options = _reduction_options(request, needs_all_pairs=True)
    return _oracles.STDiameterOracle(request.graph, request.sources, request.targets, **options)


def _single_source_st(request: Request) -> Oracle:
    options = _reduction_options(request, needs_all_pairs=False)
    return _oracles.SingleSourceSTDiameterOracle(request.graph, request.sources, request.targets, **options)


def _eccentricity(request: Request) -> Oracle:
    options = _reduction_options(request, needs_all_pairs=False)
    for one, others in (request.sources, request.targets), (request.targets, request.sources):
        if one and len(set(one)) == 1:
            return _oracles.EccentricityOracle(request.graph, one[0], others, **options)
    raise GraphError("--method eccentricity needs exactly one source or exactly one target")


def _combined(request: Request) -> Oracle:
    """From the eccentricity oracles of the first source and the first target."""
    graph, options = require_vertices(request.graph), _reduction_options(request, needs_all_pairs=False)
    from_source, from_target = (
        _oracles.EccentricityOracle(graph, (near or graph.labels)[0], far, **options)
        for near, far in ((request.sources, request.targets), (request.targets, request.sources))
    )
    return _oracles.CombinedOracle(from_source, from_target, **request.limits)


def _diameter(request: Request) -> Oracle:
    return _oracles.DiameterOracle(_whole_graph(request), **_reduction_options(request, needs_all_pairs=True))


def _single_source_diameter(request: Request) -> Oracle:
    options = _reduction_options(request, needs_all_pairs=False)
    return _oracles.SingleSourceDiameterOracle(_whole_graph(request), **options)


def _swap_diameter(request: Request) -> Oracle:
    _refuse_dso(request, "swap-diameter")
    _refuse_skip(request)
    return _oracles.SwapDiameterOracle(_whole_graph(request), f=request.f, **request.limits)


def _table(request: Request) -> Oracle:
    _refuse_dso(request, "table")
    _refuse_skip(request)
    oracle = _oracles.TableOracle(request.graph, request.sources, request.targets, **request.limits)
    if request.f > (oracle.sensitivity or 1):
        raise GraphError(f"--method table answers for one failed edge, not for {request.f}; use --method exact")
    return oracle


METHODS: dict[str, Callable[[Request], Oracle]] = {
    "exact": _exact,
    "st": _st,
    "single-source-st": _single_source_st,
    "eccentricity": _eccentricity,
    "combined": _combined,
    "diameter": _diameter,
    "single-source-diameter": _single_source_diameter,
    "swap-diameter": _swap_diameter,
    "table": _table,
}
DEFAULT = "exact"
