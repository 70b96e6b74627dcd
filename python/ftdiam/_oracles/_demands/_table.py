"""Demands as a table. It is made of arrays, and a row becomes an object only when it is looked at."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _extras, _output
from ..._core import demands as native
from ..._core.oracle import Oracle as Core
from ..._geo._mappable import Mappable
from ..._graph import Graph
from ..._model._rows import objects
from ..._sequences import LazyList
from ..._text import counted, rounded, text_table

_ROWS_AT_A_TIME = 1 << 14


@dataclass(frozen=True, slots=True)
class Demand:
    index: int
    """Its position among the oracle's demands."""
    source: Any
    target: Any
    """Either end is `None` where it is the nearest facility."""
    volume: float
    limit: float
    intact: float
    distance: float
    """Under the failures in question; in the result of `criticality`, the largest under any."""
    lost: bool
    late: bool
    scenario: Any = None
    """In the result of `criticality`, the first `Scenario` that causes `distance`, unless none changes it."""

    def _lengths(self) -> tuple[str, str, str]:
        """The intact distance, the distance and the limit, rounded so that what is late looks late."""
        intact, distance = (rounded(length, beside=self.limit) for length in (self.intact, self.distance))
        return intact, distance, rounded(self.limit, beside=float(distance))


class Columns:
    """What the core knows about all demands."""

    def __init__(self, graph: Graph, core: Core) -> None:
        self.graph, self.pairs, self.intact = graph, native.pairs(core).reshape(-1, 2), native.intact_distances(core)
        volumes, limits = native.numbers(core)
        self.pairs.flags.writeable = self.intact.flags.writeable = False
        self.has_limits = bool(len(limits))
        self.volumes = np.broadcast_to(volumes if len(volumes) else 1.0, self.intact.shape)
        self.limits = np.broadcast_to(limits if len(limits) else math.inf, self.intact.shape)

    def name(self, demand: int) -> str:
        return self.graph.labels._trip_name(self.pairs[demand].tolist())

    def caveats(self) -> list[str]:
        n_apart = int(np.isinf(self.intact).sum())
        return [f"Without a route even when intact, and left out: {counted(n_apart, 'demand')}."] * (n_apart > 0)


class Causes(NamedTuple):
    numbers: NDArray[np.uint64]
    """By demand, the number of a scenario."""
    scenario: Callable[[int, float], Any]
    """From its number and a value."""


class Demands(LazyList[Demand], Mappable):
    """A read-only list of demands, by rising position. Its columns are also arrays."""

    _NOUN = "demand"

    def __init__(
        self,
        columns: Columns,
        distances: NDArray[np.float64] | None = None,
        positions: NDArray[np.integer[Any]] | None = None,
        causes: Causes | None = None,
    ) -> None:
        """`distances` and `causes` are for those at `positions`, or for all."""
        self._columns, self._causes = columns, causes
        self._chosen = slice(None) if positions is None else positions
        self.volumes, self.limits = columns.volumes[self._chosen], columns.limits[self._chosen]
        self._distances = distances

    def __len__(self) -> int:
        return len(self.volumes)

    @cached_property
    def intact(self) -> NDArray[np.float64]:
        """The distance of each without failures."""
        return self._columns.intact[self._chosen].copy()

    @cached_property
    def distances(self) -> NDArray[np.float64]:
        """The distance of each under the failures in question."""
        return self.intact if self._distances is None else self._distances

    @cached_property
    def indices(self) -> NDArray[np.int64]:
        """The position of each among the oracle's demands."""
        if isinstance(self._chosen, slice):
            return np.arange(len(self), dtype=np.int64)
        return self._chosen.astype(np.int64)

    @cached_property
    def lost(self) -> NDArray[np.bool_]:
        """Whether each had a route and has none."""
        return _are_lost(self.intact, self.distances)

    @cached_property
    def late(self) -> NDArray[np.bool_]:
        """Whether each has a route, but one above its limit."""
        return _are_late(self.distances, self.limits)

    def _arrays(self, rows: Any) -> dict[str, NDArray[Any]]:
        """Only these rows are read, so that one demand costs the same among any number."""
        is_direct = isinstance(self._chosen, slice) and not isinstance(rows, slice)
        indices = rows if is_direct else self.indices[rows]
        pairs, intact, labels = self._columns.pairs[indices], self._columns.intact[indices], self._columns.graph.labels
        distances, limits = intact if self._distances is None else self._distances[rows], self.limits[rows]
        return {
            "demand": indices,
            "source": spread(pairs[:, 0], labels.__getitem__),
            "target": spread(pairs[:, 1], labels.__getitem__),
            "volume": self.volumes[rows],
            "limit": limits,
            "intact": intact,
            "distance": distances,
            "lost": _are_lost(intact, distances),
            "late": _are_late(distances, limits),
        }

    def _select(self, indices: range) -> Iterator[Demand]:
        for start in range(0, len(indices), _ROWS_AT_A_TIME):
            rows = np.array(indices[start : start + _ROWS_AT_A_TIME])
            columns = [each.tolist() for each in self._arrays(rows).values()]
            if self._causes:
                numbers, distances = self._causes.numbers[rows].tolist(), self.distances[rows].tolist()
                columns.append(list(map(self._causes.scenario, numbers, distances)))
            yield from map(Demand, *columns)

    def _export(self, rows: slice) -> dict[str, NDArray[Any]]:
        """With the causes, and the aliases of the ends."""
        arrays, labels = self._arrays(rows), self._columns.graph.labels
        if self._causes:
            numbers, scenario = self._causes.numbers[rows], cache(self._causes.scenario)
            arrays["scenario"] = spread(numbers, lambda number: scenario(number, 0).name)
            arrays["failures"] = spread(numbers, lambda number: scenario(number, 0).failures)
        for side, name in enumerate(("source_name", "target_name") if labels._aliases else ()):
            arrays[name] = spread(self._columns.pairs[self.indices[rows], side], labels._alias)
        return arrays

    def _records(self) -> Iterator[dict[str, Any]]:
        for start in range(0, len(self), _ROWS_AT_A_TIME):
            arrays = self._export(slice(start, start + _ROWS_AT_A_TIME))
            for cells in zip(*(each.tolist() for each in arrays.values()), strict=True):
                yield dict(zip(arrays, cells, strict=True))

    def _as_json(self) -> Iterator[dict[str, Any]]:
        for record in self._records():
            yield {name: None if cell == math.inf else _output.json_label(cell) for name, cell in record.items()}

    def to_pandas(self) -> Any:
        """A data frame: demand, source, target, volume, limit, intact, distance, lost, late, and so on."""
        return _extras.require("pandas", "to_pandas", "pandas").DataFrame(self._export(slice(None))).infer_objects()

    def to_csv(self, path: _output.Destination) -> None:
        """The same columns, to a path or an open file."""

        def cells(record: dict[str, Any]) -> Any:
            if self._causes:
                record["failures"] = " ".join(map(str, record["failures"] or ()))
            return record.values()

        _output.write_csv(path, list(self._export(slice(0))), map(cells, self._records()))

    def _on_map(self) -> tuple[Graph, Any]:
        return self._columns.graph, self._columns.pairs[self.indices]

    def _by_harm(self, most: int) -> NDArray[np.intp]:
        """The first rows: those lost by volume, then those late, and then by volume times added distance."""
        with np.errstate(invalid="ignore"):
            harm = np.nan_to_num(self.volumes * np.where(self.lost, 1, self.distances - self.intact))
        return np.lexsort((-harm, ~self.late, ~self.lost))[:most]

    def _table(self, rows: NDArray[np.intp]) -> list[list[str]]:
        table = [["volume", "intact", "distance", "limit", "demand", ""]]
        for demand in map(self.__getitem__, rows.tolist()):
            numbers = rounded(demand.volume), *demand._lengths()
            verdict = ["lost"] * demand.lost + ["late"] * demand.late
            cause = [f"without {demand.scenario._caption}"] if demand.scenario else []
            table.append([*numbers, self._columns.name(demand.index), " ".join(verdict + cause)])
        if len(self) > len(rows):
            table.append(["", "", "", "", f"and {len(self) - len(rows):,} more", ""])
        return table if self._columns.has_limits else [row[:3] + row[4:] for row in table]

    def _view(self, lines: list[str], rows: NDArray[np.intp]) -> tuple[list[str], list[list[str]], int]:
        return lines, self._table(rows), 3 + self._columns.has_limits

    def __repr__(self) -> str:
        return text_table(*self._view([], np.arange(min(len(self), 10)))[1:])

    def _repr_html_(self) -> str:
        return _output.html_view(*self._view([], np.arange(min(len(self), 10))))


def _are_lost(intact: NDArray[np.float64], distances: NDArray[np.float64]) -> NDArray[np.bool_]:
    return np.isinf(distances) & np.isfinite(intact)


def _are_late(distances: NDArray[np.float64], limits: NDArray[np.float64]) -> NDArray[np.bool_]:
    return np.isfinite(distances) & (distances > limits)


def spread(keys: NDArray[Any], value_of: Callable[[int], Any]) -> NDArray[np.object_]:
    """Equal keys share one object. The largest number of the keys' type stands for `None`."""
    distinct, positions = np.unique(keys, return_inverse=True)
    nothing = np.iinfo(keys.dtype).max
    return objects(None if key == nothing else value_of(key) for key in distinct.tolist())[positions]
