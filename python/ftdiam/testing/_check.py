"""Holds a DSO to its contract."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from .._checks import flag, whole_number
from .._graph import Graph
from .._limits import limits
from .._oracles._inputs import require_vertices
from ..dso import _resolve
from ..dso._bridge import Bridge
from ..errors import DSOError, GraphError, ResourceError
from ._brute import BruteForce
from ._trials import LENGTHS, SCENARIOS, Questions, Trial, random_questions, random_trial, require_failures, trial_sizes

# The trials' lengths add up exactly, so this forgives only the rounding in a DSO's own sums and products.
_ROUNDING = 1e-12
# Lengths that are no short decimals are rounded up by less than this.
_ROUNDING_UP = 1e-9
# For a built-in DSO on a random graph. One that would need more gets a smaller graph, which keeps the check quick.
_MOST_BYTES = 8e6
_MOST_TARGETS = 30
# The vertices and edges of all the trials that shrinking may run.
_SHRINKING_BUDGET = 1_000_000


@dataclass(frozen=True)
class _Fault:
    description: str
    cause: Exception | None = None
    is_refusal: bool = False


@dataclass(frozen=True)
class _Subject:
    factory: Any
    f: int
    single_source: bool
    is_built_in: bool = False
    """Those may refuse a trial, as their documentation says."""

    def build(self, graph: Graph, source: int) -> Any:
        with limits(progress=False):
            if self.single_source:
                return _resolve.single_source(self.factory, graph, source, self.f).dso
            return _resolve.all_pairs(self.factory, graph, self.f).dso

    def find_fault(self, truth: BruteForce, questions: Questions) -> _Fault | None:
        sources, scenarios = questions
        for us in [[source] for source in sources] if self.single_source else [list(sources)]:
            doing, bridge = f"building it for source {us[0]}" if self.single_source else "building it", None
            try:
                bridge = Bridge(self.build(truth.graph, us[0]), single_source=self.single_source)
                for turn, failures in enumerate(scenarios):
                    doing = f"under failures {failures}"
                    doing += f", after queries under {list(scenarios[:turn])}" if turn else ""
                    if wrong := _wrong_answer(bridge, us, failures, truth):
                        return _Fault(f"{doing}, {wrong}")
            except Exception as error:
                is_refusal = self.is_built_in and bridge is None and isinstance(error, (GraphError, ResourceError))
                return _Fault(f"{doing}, it raised {type(error).__name__}: {error}", error, is_refusal)
        return None

    def attempt(self, trial: Trial) -> _Fault | None:
        with limits(max_memory=_MOST_BYTES if self.is_built_in else None):
            return self.find_fault(BruteForce(trial.graph()), trial.questions)


def _targets(before: Sequence[float], after: Sequence[float]) -> list[int]:
    """In a large graph: the farthest vertex, and a spread of those whose distance changes and of all."""
    everyone = range(len(after))
    if len(after) <= _MOST_TARGETS:
        return list(everyone)
    changed = [v for v in everyone if after[v] != before[v]]
    spread = [v for some in (changed, everyone) for v in some[:: 1 + 2 * len(some) // _MOST_TARGETS]]
    return [max(everyone, key=lambda v: (after[v] < math.inf, after[v])), *spread]


def _wrong_answer(bridge: Bridge, us: list[int], failures: tuple[int, ...], truth: BruteForce) -> str | None:
    rows = [truth.distances(u, failures) for u in us]
    vs = sorted(set(_targets(truth.distances(us[0]), rows[0])))
    expected = [(u, v, row[v]) for u, row in zip(us, rows, strict=True) for v in vs]
    answers = {"distance": bridge.one_by_one(us, vs, failures)}
    if bridge.is_batched:
        answers["distances"] = bridge(us, vs, failures)
    for name, given in answers.items():
        for (u, v, distance), answer in zip(expected, given, strict=True):
            if answer < distance * (1 - _ROUNDING):
                verdict = "too low"
            elif answer > bridge.stretch * distance * (1 + _ROUNDING_UP):
                verdict = f"beyond the stretch of {bridge.stretch:g}"
            else:
                continue
            return f"{name} answered {answer:.15g} from {u} to {v}, but the truth is {distance:.15g}: {verdict}"
    return None


def check_dso(
    factory: Any,
    *,
    f: int,
    single_source: bool = False,
    directed: bool = False,
    trials: int = 150,
    seed: int = 0,
    graph: Graph | None = None,
) -> None:
    """Tries a DSO against brute force, and raises `AssertionError` with the smallest counter-example it can find.

    The DSO is built with this `f` on `trials` random graphs, with ties, zero and infinite lengths, loops, parallel
    edges, long paths and cuts. The largest has twice as many vertices as there are trials, and 300 at most. They are
    all undirected, or with `directed=True` all directed. A counter-example is an answer below the truth or above
    `stretch` times it, or an exception. If the DSO cannot even be built on a triangle, as when it refuses this `f` or
    directed graphs, that error is raised unchanged.

    With `graph`, it is built on that alone, and asked under about `trials` sets of failures. A built all-pairs DSO
    will do.

    >>> check_dso(fd.dso.Search, f=2, trials=20)
    >>> check_dso(fd.dso.TreeCovers, f=2, graph=fd.example("geant"))
    >>> check_dso(fd.dso.from_function(lambda graph, u, v, failures: 0), f=1)
    Traceback (most recent call last):
    AssertionError: the DSO is wrong on ftdiam.Graph([], directed=False, vertices=range(2)):
    under failures (), distance answered 0 from 1 to 0, but the truth is inf: too low
    """
    subject = _Subject(factory, whole_number(f, "f"), flag(single_source, "single_source"))
    directed, trials = flag(directed, "directed"), whole_number(trials, "trials", least=1)
    draw = random.Random(whole_number(seed, "seed"))
    if graph is not None:
        if directed and not require_vertices(graph).directed:
            raise GraphError("directed=True is for the random graphs, but this graph is undirected")
        return _check_on(require_vertices(graph), subject, trials, draw)
    if not callable(factory):
        raise DSOError(f"without graph=, check_dso builds the DSO itself: pass the class or a factory, not {factory!r}")
    on_triangle = subject.build(Graph([(0, 1), (1, 2), (2, 0)], directed=directed), 0)
    is_built_in = type(on_triangle).__module__.startswith("ftdiam.") and hasattr(on_triangle, "save")
    subject = replace(subject, is_built_in=is_built_in)
    for n in trial_sizes(trials, draw):
        trial, fault = _accepted_trial(subject, n, directed, draw)
        if fault:
            smallest, fault = _shrink(subject, trial, fault)
            raise AssertionError(f"the DSO is wrong on {smallest.code()}:\n{fault.description}") from fault.cause
    return None


def _accepted_trial(subject: _Subject, n: int, directed: bool, draw: random.Random) -> tuple[Trial, _Fault | None]:
    """A refusal is a fault only once the trial cannot get any easier."""
    lengths = list(LENGTHS)
    while True:
        trial = random_trial(n, subject.f, directed, lengths[0], draw)
        fault = subject.attempt(trial)
        refusal = fault.cause if fault and fault.is_refusal else None
        if isinstance(refusal, ResourceError) and n > 3:
            n = n * 2 // 3
        elif refusal and len(lengths) > 1:
            del lengths[0]
        else:
            return trial, fault


def _shrink(subject: _Subject, trial: Trial, fault: _Fault) -> tuple[Trial, _Fault]:
    candidates, spent = trial.simpler(), 0
    while spent < _SHRINKING_BUDGET and (simpler := next(candidates, None)):
        spent += simpler.n + len(simpler.edges)
        if (found := subject.attempt(simpler)) and found.is_refusal == fault.is_refusal:
            trial, fault, candidates = simpler, found, simpler.simpler()
    return trial, fault


def _check_on(graph: Graph, subject: _Subject, count: int, draw: random.Random) -> None:
    built, truth = subject.build(graph, 0), BruteForce(graph)
    subject = subject if subject.single_source else replace(subject, factory=built)
    rounds = [random_questions(truth, subject.f, draw) for _ in range(0, count, SCENARIOS)]
    require_failures(graph, subject.f, (failures for questions in rounds for failures in questions.scenarios))
    for questions in rounds:
        if fault := subject.find_fault(truth, questions):
            while found := next(_faults(subject, truth, questions.simpler()), None):
                questions, fault = found
            raise AssertionError(f"the DSO is wrong on {graph!r}:\n{fault.description}") from fault.cause


def _faults(
    subject: _Subject, truth: BruteForce, candidates: Iterator[Questions]
) -> Iterator[tuple[Questions, _Fault]]:
    for questions in candidates:
        # Half of a two-way row cannot fail.
        is_valid = all(len(truth.graph._failure_ids(ids)) == len(ids) for ids in questions.scenarios)
        if is_valid and (fault := subject.find_fault(truth, questions)):
            yield questions, fault
