"""The oracles that --method names."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

from ..dso._builtin import BY_NAME
from ..errors import GraphError
from ..graph import Graph
from ..oracles import ExactOracle, Oracle, STDiameterOracle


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

    @property
    def limits(self) -> dict[str, Any]:
        return {"threads": self.threads, "max_memory": self.max_memory}


def _exact(request: Request) -> Oracle:
    if request.dso is not None:
        raise GraphError("--dso is for the reductions, but the method exact uses no DSO; pick another with --method")
    return ExactOracle(
        request.graph, request.sources, request.targets, unreachable=request.unreachable, **request.limits
    )


def _reduction_options(request: Request) -> dict[str, Any]:
    if request.unreachable != "inf":
        raise GraphError("--unreachable skip needs --method exact")
    return {"f": request.f, "dso": request.dso and BY_NAME[request.dso], **request.limits}


def _st(request: Request) -> Oracle:
    return STDiameterOracle(request.graph, request.sources, request.targets, **_reduction_options(request))


METHODS: dict[str, Callable[[Request], Oracle]] = {"exact": _exact, "st": _st}
DEFAULT = "exact"
