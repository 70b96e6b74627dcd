"""Holds a DSO to its contract."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .._checks import flag, whole_number
from .._graph import Graph
from ..dso import _resolve
from ..dso._bridge import Bridge
from ..errors import DSOError
from ._brute import BruteForce
from ._trials import Trial, random_trials

# The trials' lengths add up exactly. This forgives only the rounding in a DSO's own products.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class _Fault:
    description: str
    cause: Exception | None = None


@dataclass(frozen=True)
class _Subject:
    factory: Callable[..., Any]
    f: int
    single_source: bool

    def build(self, graph: Graph, source: int) -> Any:
        if self.single_source:
            return _resolve.single_source(self.factory, graph, source, self.f).dso
        return _resolve.all_pairs(self.factory, graph, self.f).dso

    def find_fault(self, trial: Trial) -> _Fault | None:
        graph = trial.graph()
        truths = {failures: BruteForce(graph, failures) for failures in trial.scenarios}
        for sources in [[source] for source in trial.sources] if self.single_source else [list(trial.sources)]:
            doing = f"building it for source {sources[0]}" if self.single_source else "building it"
            try:
                bridge = Bridge(self.build(graph, sources[0]), single_source=self.single_source)
                for turn, failures in enumerate(trial.scenarios):
                    doing = f"under failures {failures}"
                    doing += f", after queries under {list(trial.scenarios[:turn])}" if turn else ""
                    if wrong := _wrong_answer(bridge, sources, trial.n, failures, truths[failures]):
                        return _Fault(f"{doing}, {wrong}")
            except Exception as error:
                return _Fault(f"{doing}, it raised {type(error).__name__}: {error}", error)
        return None


def _wrong_answer(bridge: Bridge, us: list[int], n: int, failures: tuple[int, ...], truth: BruteForce) -> str | None:
    vs = list(range(n))
    expected = [(u, v, distance) for u in us for v, distance in enumerate(truth.distances(u))]
    answers = {"distance": bridge.one_by_one(us, vs, failures)}
    if bridge.is_batched:
        answers["distances"] = bridge(us, vs, failures)
    for name, given in answers.items():
        for (u, v, distance), answer in zip(expected, given, strict=True):
            if answer < distance * (1 - _ROUNDING):
                verdict = "too low"
            elif answer > bridge.stretch * distance * (1 + _ROUNDING):
                verdict = f"beyond the stretch of {bridge.stretch:g}"
            else:
                continue
            return f"{name} answered {answer:.15g} from {u} to {v}, but the truth is {distance:.15g}: {verdict}"
    return None


def check_dso(
    factory: Callable[..., Any],
    *,
    f: int,
    single_source: bool = False,
    directed: bool = False,
    trials: int = 150,
    seed: int = 0,
) -> None:
    """Tries a DSO against brute force, and raises `AssertionError` with the smallest counter-example it can find.

    The DSO is built with this `f` on `trials` random graphs of up to 27 vertices, with ties, zero and infinite lengths,
    loops, parallel edges and cuts. They are all undirected, or with `directed=True` all directed. A counter-example
    is an answer below the truth or above `stretch` times it, or an exception. If the DSO cannot even be built on a
    triangle, as when it refuses this `f` or directed graphs, that error is raised unchanged.

    >>> check_dso(fd.dso.Search, f=2, trials=20)
    >>> check_dso(fd.dso.from_function(lambda graph, u, v, failures: 0), f=1)
    Traceback (most recent call last):
    AssertionError: the DSO is wrong on ftdiam.Graph([], directed=False, vertices=range(2)):
    under failures (), distance answered 0 from 0 to 1, but the truth is inf: too low
    """
    if not callable(factory):
        raise DSOError(f"check_dso builds the DSO on graphs of its own: pass the class or a factory, not {factory!r}")
    subject = _Subject(factory, whole_number(f, "f"), flag(single_source, "single_source"))
    directed, trials = flag(directed, "directed"), whole_number(trials, "trials", least=1)
    subject.build(Graph([(0, 1), (1, 2), (2, 0)], directed=directed), 0)
    for trial in random_trials(trials, subject.f, directed, whole_number(seed, "seed")):
        if fault := subject.find_fault(trial):
            smallest, fault = _shrink(subject, trial, fault)
            raise AssertionError(f"the DSO is wrong on {smallest.code()}:\n{fault.description}") from fault.cause


def _shrink(subject: _Subject, trial: Trial, fault: _Fault) -> tuple[Trial, _Fault]:
    while True:
        for simpler in trial.simpler():
            if found := subject.find_fault(simpler):
                trial, fault = simpler, found
                break
        else:
            return trial, fault
