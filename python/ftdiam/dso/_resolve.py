"""From the `dso=` argument of an oracle to a DSO that the core can query."""

from __future__ import annotations

import inspect
import numbers
from collections.abc import Callable
from contextvars import copy_context
from dataclasses import dataclass
from typing import Any, Generic, TypeAlias, TypeVar

from .._core import dso as native
from .._core import python_dso
from .._graph import Graph
from .._limits import charge
from ..errors import DSOError
from ._base import AllPairsDSO, SingleSourceDSO
from ._bridge import Bridge
from ._builtin import TreeRepair, best_all_pairs
from ._native import NativeAllPairs, NativeSingleSource

AllPairsArgument: TypeAlias = AllPairsDSO | Callable[[Graph, int], Any] | None
SingleSourceArgument: TypeAlias = Callable[[Graph, int, int], Any] | None

Core = TypeVar("Core", native.AllPairs, native.SingleSource)

_NEEDS_ALL_PAIRS = "this oracle needs an all-pairs DSO, built as dso(graph, f), but {} is a single-source one"
_NEEDS_SINGLE_SOURCE = (
    "this oracle needs a single-source DSO, built as dso(graph, source, f), but {} is an all-pairs one; "
    "wrap its factory in ftdiam.dso.single_source"
)


@dataclass(frozen=True)
class Resolved(Generic[Core]):
    """An oracle keeps this: the core's reference to the bridge of a Python DSO is weak."""

    dso: Any
    core: Core
    bridge: Bridge | None = None


def require_all_pairs(argument: Any) -> None:
    _refuse_kind(argument, SingleSourceDSO, _NEEDS_ALL_PAIRS)
    if not (argument is None or callable(argument) or _is_built(argument)):
        raise DSOError(f"expected an all-pairs DSO, or a class or function that takes (graph, f), not {argument!r}")


def all_pairs(argument: AllPairsArgument, graph: Graph, f: int) -> Resolved[native.AllPairs]:
    require_all_pairs(argument)
    factory = best_all_pairs if argument is None else argument
    dso = argument if _is_built(argument) else _call(factory, "graph, f", graph, f)
    _refuse_kind(dso, SingleSourceDSO, _NEEDS_ALL_PAIRS)
    _check(dso, graph, f)
    if isinstance(dso, NativeAllPairs) and _runs_natively(dso, NativeAllPairs):
        return Resolved(dso, dso._native)
    bridge = Bridge(dso, single_source=False)
    return Resolved(dso, python_dso.all_pairs(graph._native, bridge), bridge)


def single_source(argument: SingleSourceArgument, graph: Graph, source: int, f: int) -> Resolved[native.SingleSource]:
    _refuse_kind(argument, AllPairsDSO, _NEEDS_SINGLE_SOURCE)
    if _is_built(argument):
        raise DSOError("this oracle builds its single-source DSOs itself: pass the class or a factory, not an instance")
    dso = _call(TreeRepair if argument is None else argument, "graph, source, f", graph, source, f)
    _refuse_kind(dso, AllPairsDSO, _NEEDS_SINGLE_SOURCE)
    _check(dso, graph, f)
    _check_source(dso, graph, source)
    if isinstance(dso, NativeSingleSource) and _runs_natively(dso, NativeSingleSource):
        return Resolved(dso, dso._native)
    bridge = Bridge(dso, single_source=True)
    return Resolved(dso, python_dso.single_source(graph._native, source, bridge), bridge)


def both_ways(
    argument: SingleSourceArgument, graph: Graph, source: int, f: int
) -> tuple[Resolved[native.SingleSource], Resolved[native.SingleSource]]:
    """Away from `source`, and towards it. One that ignored its graph would take the way out for the way back."""
    forward = single_source(argument, graph, source, f)
    if not graph.directed:
        return forward, forward
    backward = single_source(argument, graph.reversed(), source, f)
    if _innermost(forward.dso) is _innermost(backward.dso):
        raise DSOError(
            "a directed graph also needs a DSO on its reverse, but this factory answers for one graph only; "
            "pass a class, or a function of (graph, u, v, failures)"
        )
    return forward, backward


def _innermost(dso: Any) -> object:
    """What does the work behind the adapters."""
    return _innermost(dso._asks) if hasattr(type(dso), "_asks") else dso


def _is_built(argument: object) -> bool:
    return not isinstance(argument, type) and callable(getattr(argument, "distance", None))


def _refuse_kind(dso: object, kind: type, message: str) -> None:
    dso = getattr(dso, "func", dso) if not _is_built(dso) else dso  # functools.partial
    dso_class = dso if isinstance(dso, type) else type(dso)
    if issubclass(dso_class, kind):
        raise DSOError(message.format(dso_class.__name__))


def _call(factory: Any, parameters: str, *arguments: object) -> Any:
    """Tells a factory of the wrong shape from one that raises a TypeError of its own."""
    try:
        inspect.signature(factory).bind(*arguments)
    except TypeError as error:
        raise DSOError(f"dso must be a class or function that takes ({parameters}), but {factory!r}: {error}") from None
    except ValueError:
        pass  # A class from an extension module may have no signature.
    dso = copy_context().run(factory, *arguments)  # What an adapter builds inside is charged once, below.
    if isinstance(dso, NativeAllPairs | NativeSingleSource):
        charge(dso.nbytes)
    return dso


def _check(dso: Any, graph: Graph, f: int) -> None:
    if not _is_built(dso):
        raise DSOError(f"the DSO factory returned {dso!r}, which has no distance method")
    built_on = getattr(dso, "_built_on", getattr(dso, "graph", None))
    if isinstance(built_on, Graph) and built_on._native != graph._native:
        raise DSOError(f"the DSO was built on another graph: {built_on!r}, not this {graph!r}")
    sensitivity = getattr(dso, "sensitivity", None)
    if isinstance(sensitivity, int) and sensitivity < f:
        raise DSOError(f"{type(dso).__name__} has sensitivity {sensitivity}, but the oracle needs f={f}")


def _check_source(dso: Any, graph: Graph, source: int) -> None:
    """A DSO written in Python need not tell its source, and may keep it as a label."""
    built_for = getattr(dso, "source", None)
    if not isinstance(built_for, numbers.Integral) or int(built_for) == source:
        return
    if isinstance(dso, NativeSingleSource) or built_for != graph.labels[source]:
        raise DSOError(f"the DSO was built for source {built_for}, but the oracle asked for source {source}")


def _runs_natively(dso: NativeAllPairs | NativeSingleSource, base: type) -> bool:
    """A subclass that overrides a query method must be asked through it."""
    return all(
        getattr(getattr(dso, name), "__func__", None) is getattr(base, name) for name in ("distance", "distances")
    )
