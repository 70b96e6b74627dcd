"""DSO factories made from a plain function, or from a factory of the other kind."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable
from functools import partial

from .._core import reductions
from .._graph import Graph
from ..errors import DSOError
from . import _resolve
from ._base import AllPairsDSO, SingleSourceDSO
from ._bridge import Bridge, checked_stretch
from ._native import NativeAllPairs, NativeSingleSource, vertex_index


class FunctionDSO(AllPairsDSO):
    def __init__(self, graph: Graph, f: int, *, fn: Callable[..., float], takes_graph: bool, stretch: float) -> None:
        super().__init__(graph, f)
        self._fn = partial(fn, graph) if takes_graph else fn
        self.stretch = stretch

    @property
    def _asks(self) -> object:
        return self._fn

    def distance(self, u: int, v: int, failures: tuple[int, ...]) -> float:
        return self._fn(u, v, failures)


def from_function(fn: Callable[..., float], stretch: float = 1.0) -> Callable[[Graph, int], AllPairsDSO]:
    """A factory of all-pairs DSOs that answer with `fn(u, v, failures)`, or with `fn(graph, u, v, failures)`.

    Only the second form can serve several graphs, as `check_dso` needs. The result pickles if `fn` does.

    >>> def doubled(graph, u, v, failures):
    ...     return 2 * fd.dso.Search(graph).distance(u, v, failures)
    >>> fd.STDiameterOracle(fd.example("abilene"), None, None, f=1, dso=from_function(doubled, stretch=2)).stretch
    7.0
    """
    return partial(FunctionDSO, fn=fn, takes_graph=_takes_graph(fn), stretch=checked_stretch(stretch, "stretch"))


def _takes_graph(fn: Callable[..., float]) -> bool:
    forms = "from_function needs a function of (u, v, failures) or of (graph, u, v, failures)"
    if not callable(fn):
        raise DSOError(f"{forms}, not {fn!r}")
    try:
        signature = inspect.signature(fn)
    except ValueError:
        return False  # A function from an extension module may have no signature.
    for count in (4,) if next(iter(signature.parameters), None) == "graph" else (3, 4):
        try:
            signature.bind(*range(count))
        except TypeError:
            continue
        return count == 4
    raise DSOError(f"{forms}, but this one takes {signature}")


class FixedSource(NativeSingleSource):
    """One source's distances from a built-in all-pairs DSO."""

    def __init__(self, all_pairs: NativeAllPairs, source: int) -> None:
        self._adopt(all_pairs.graph, reductions.fix_source(all_pairs._native, source))


class PythonFixedSource(SingleSourceDSO):
    """One source's distances from an all-pairs DSO written in Python."""

    def __init__(self, graph: Graph, source: int, f: int, bridge: Bridge) -> None:
        super().__init__(graph, source, f)
        self._bridge = bridge
        self.stretch, self.sensitivity, self.nbytes = bridge.stretch, bridge.sensitivity, bridge.nbytes

    @property
    def _asks(self) -> object:
        return self._bridge.dso

    def distance(self, v: int, failures: tuple[int, ...] = ()) -> float:
        return self._bridge.one_by_one([self.source], [v], failures)[0]

    def distances(self, vs: Iterable[int], failures: tuple[int, ...] = ()) -> list[float]:
        return self._bridge([self.source], list(vs), failures)


def _fix_source(all_pairs: _resolve.AllPairsArgument, graph: Graph, source: int, f: int) -> SingleSourceDSO:
    source, resolved = vertex_index(source), _resolve.all_pairs(all_pairs, graph, f)
    if resolved.bridge is None:
        return FixedSource(resolved.dso, source)
    return PythonFixedSource(graph, source, f, resolved.bridge)


def single_source(all_pairs_factory: _resolve.AllPairsArgument) -> Callable[[Graph, int, int], SingleSourceDSO]:
    """A factory of single-source DSOs that ask an all-pairs one. A built-in DSO still runs without entering Python.

    Each call builds the all-pairs DSO anew. To share one between sources, pass a built instance.

    >>> single_source(fd.dso.Search)(Graph([("a", "b", 1), ("b", "c", 2)]), 0, 1).distance(2, ())
    3.0
    """
    _resolve.require_all_pairs(all_pairs_factory)
    return partial(_fix_source, all_pairs_factory)
