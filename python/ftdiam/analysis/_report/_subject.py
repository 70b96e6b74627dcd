"""What a page is about, and the words for its figures, places and failures."""

from __future__ import annotations

import math
import re
from functools import cached_property

import numpy as np

from ..._model import NO_VERTEX
from ..._oracles import DemandOracle, Demands, ExactOracle, Oracle
from ..._text import counted, number, rounded
from .._candidates import Candidates
from .._scenarios import Scenario
from ._network import Network

_MOST_FAILURES_NAMED = 12


def sides(oracle: Oracle) -> list[list[int] | None]:
    """The indices of the sources and targets; `None` for all."""
    n = oracle.graph.n_vertices
    return [None if len(side) == n else side.tolist() for side in oracle._native.terminals()]


def exact(oracle: Oracle) -> ExactOracle:
    """Routes and harm are always exact."""
    return oracle if isinstance(oracle, ExactOracle) else ExactOracle._like(oracle)


class Subject:
    def __init__(self, oracle: Oracle, candidates: Candidates, unit: str, limit: float | None) -> None:
        self.oracle, self.candidates, self.unit, self.limit = oracle, candidates, unit, limit
        self.network, self.terminals = Network(oracle.graph), oracle._native.terminals()
        self.solved: DemandOracle | ExactOracle = oracle if isinstance(oracle, DemandOracle) else exact(oracle)
        self.facility_side: int | None = None
        if isinstance(oracle, DemandOracle):
            columns = oracle.demands._columns
            self.facility_side = next(iter(np.flatnonzero(columns.pairs[:1] == NO_VERTEX).tolist()), None)
            self.has_own_limits = columns.has_limits
            if limit is not None:
                columns.limits, columns.has_limits = np.minimum(columns.limits, limit), True
            self.demands, self.has_volumes = Demands(columns), bool((columns.volumes != 1).any())
            self.demand_noun = "demand" if self.facility_side is None else "place"
            self.delay_unit = f"volume × {unit or 'length'}" if self.has_volumes else unit

    @staticmethod
    def grouped(text: str) -> str:
        return re.sub(r"^\d{5,}", lambda whole: f"{int(whole[0]):,}", text)

    def figure(self, value: float, limit: float | None = None) -> str:
        return self.grouped(rounded(value, beside=limit))

    def length(self, value: float, limit: float | None = None) -> str:
        if value == math.inf:
            return "no route"
        return f"{self.figure(value, self.limit if limit is None else limit)} {self.unit}".rstrip()

    def delay(self, value: float) -> str:
        return f"{self.figure(value)} {self.delay_unit}".rstrip()

    def headed(self, column: str) -> str:
        return f"{column} ({self.unit})" if self.unit else column

    @cached_property
    def the_limit(self) -> str:
        """The analysis's own, as it was given; or else that of the demands, if they share a short one."""
        limits = self.demands.limits if self.limit is None else np.array([self.limit])
        is_shared = len(limits) and limits.min() == limits.max()
        if self.limit is None and not (is_shared and rounded(limits[0]) == number(limits[0])):
            return f"limit of each {self.demand_noun}"
        return f"limit of {self.grouped(number(limits[0]))} {self.unit}".rstrip()

    @cached_property
    def trips(self) -> str:
        """Completes "the longest distance"."""
        names, n = self.network.names, self.network.graph.n_vertices
        if not isinstance(self.oracle, DemandOracle):
            if all(len(side) == n for side in self.terminals):
                return "between any two places"
            ends = [
                names[side[0]] if len(side) == 1 else "any place" if len(side) == n else counted(len(side), noun)
                for side, noun in zip(self.terminals, ("source", "target"), strict=True)
            ]
        elif self.facility_side is None:
            return f"of {counted(len(self.demands), 'demand')}"
        else:
            ends = [counted(len(self.demands), "place")] * 2
            hubs = self.terminals[self.facility_side]
            ends[self.facility_side] = names[hubs[0]] if len(hubs) == 1 else f"the nearest of {len(hubs):,} facilities"
        return "from {} to {}".format(*ends)

    def harm(self, lost: float, late: float, delay: float) -> str:
        """Empty if there is none."""
        parts = [
            f"a volume of {self.figure(volume)} {state}"
            if self.has_volumes
            else f"{counted(int(volume), self.demand_noun)} {state}"
            for state, volume in (("lost", lost), ("late", late))
            if volume
        ]
        if delay > 0:
            parts.append(f"a total delay of {self.delay(delay)}")
        return ", ".join(parts)

    def failing(self, k: int, how_many: str = "any") -> str:
        among = self.candidates.counted
        return f"any one of {among} fails" if k == 1 else f"{how_many} {k:,} of {among} fail"

    def name(self, scenario: Scenario) -> str:
        members = scenario._members
        parts = (self.network.describe(self.candidates, member) for member in members[:_MOST_FAILURES_NAMED])
        names = [f"{name} ({where})" if where else name for name, where in parts]
        if len(members) > len(names):
            names.append(f"{len(members) - len(names):,} more")
        *others, last = names or ["nothing"]
        return f"{', '.join(others)} and {last}" if others else last

    def when(self, scenario: Scenario) -> str:
        return f"when {self.name(scenario)} fail{'s' * (len(scenario._members) < 2)}"

    def demand_name(self, demand: int) -> str:
        ends = self.demands._columns.pairs[demand].tolist()
        return " to ".join(self.network.names[end] for end in ends if end != NO_VERTEX)

    def growth(self, scenario: Scenario, is_worst: bool = True) -> str:
        """Completes "the longest distance ..."."""
        value, intact = self.length(scenario.value), self.oracle.intact
        if scenario.value <= intact or not scenario._members:
            remark = ", as when intact" if scenario.value == intact else ""
            return f"{'is at most' if is_worst else 'reaches'} {value}{remark}"
        bound = "at most " * (self.oracle.stretch > 1)
        growth = f"grows from {bound}{self.length(intact)} to {bound}{value}"
        return f"{growth}{' at worst' * is_worst}, {self.when(scenario)}"
