"""The graph class: labels and names on top of the core's indices and ids."""

from __future__ import annotations

import numbers
import reprlib
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _geo
from ._checks import collection, flag, whole_number
from ._core import graph as native
from ._geo._mappable import Mappable
from ._interop import _exports, _libraries, _tables
from ._model import Labels, Link, Links, Parts, Rows, _inputs
from .errors import GraphError, QueryError

if TYPE_CHECKING:
    from ._geo._map import Map

__all__ = ["Failure", "Graph", "Labels", "require_graph"]

Failure: TypeAlias = int | np.integer[Any] | Sequence[Hashable] | Link
"""An edge id, a `(u, v)` pair of labels, `(u, v, key)` for a multigraph, or a `Link`."""


class Graph(Mappable):
    """An immutable graph. Parallel edges, self-loops and zero lengths are kept.

    `edges` holds `(u, v)` or `(u, v, length)`, where labels are any hashable and a missing length is 1. An edge's id
    is its position in `edges`. A length of `inf` makes an edge unusable. `vertices` adds lone vertices and fixes the
    order of `labels`.

    >>> g = Graph([("a", "b", 3), ("b", "c", 0.5)])
    >>> g.edge(1), g.edge_ids("b", "a"), g.index("c")
    (('b', 'c', 0.5), [0], 2)
    """

    __slots__ = ("__weakref__", "_coordinates", "_labels", "_links", "_mapped", "_native", "_rows")
    _native: native.Graph
    _labels: Labels
    _rows: Rows
    _coordinates: NDArray[np.float64] | None
    _links: Links
    _mapped: Map | None

    def __init__(
        self, edges: Iterable[Sequence[Any]], *, directed: bool = False, vertices: Iterable[Hashable] | None = None
    ) -> None:
        if hasattr(edges, "adj") or hasattr(edges, "columns"):
            raise GraphError(f"Graph takes a list of edges, not a {type(edges).__name__}; see the Graph.from_* methods")
        labels, tails, heads, lengths = _inputs.from_edges(edges, vertices)
        self._adopt(Parts(_inputs.build(labels, tails, heads, lengths, flag(directed, "directed")), labels))

    def _adopt(self, parts: Parts) -> None:
        self._native, self._labels, self._rows, self._coordinates = parts
        self._links, self._mapped = Links(parts), None

    @classmethod
    def _of(cls, parts: Parts) -> Graph:
        graph = cls.__new__(cls)
        graph._adopt(parts)
        return graph

    @classmethod
    def _assemble(
        cls,
        core: native.Graph,
        labels: Labels,
        keys: Iterable[Hashable] | None = None,
        coordinates: NDArray[np.float64] | None = None,
    ) -> Graph:
        return cls._of(Parts(core, labels, Rows(None if keys is None else tuple(keys)), coordinates))

    @property
    def _parts(self) -> Parts:
        return Parts(self._native, self._labels, self._rows, self._coordinates)

    @classmethod
    def from_arrays(
        cls,
        tails: ArrayLike,
        heads: ArrayLike,
        lengths: ArrayLike | None = None,
        *,
        n_vertices: int | None = None,
        directed: bool = False,
    ) -> Graph:
        """Edge `i` joins `tails[i]` and `heads[i]`. The labels are `0..n-1`. Without `lengths`, hops are counted."""
        labels, tails, heads, lengths = _inputs.from_arrays(tails, heads, lengths, n_vertices)
        return cls._assemble(_inputs.build(labels, tails, heads, lengths, flag(directed, "directed")), labels)

    @staticmethod
    def from_networkx(G: Any, weight: Hashable | Callable[[Any, Any, Any], Any] = "auto") -> Graph:
        """Edge ids follow `G.edges`, and a multigraph's edges can also be named `(u, v, key)`.

        `weight` is as for `read`, or a function of `(u, v, attributes)` that returns `None` for an unusable edge.
        """
        return Graph._of(_libraries.from_networkx(G, weight))

    @staticmethod
    def from_igraph(G: Any, weight: Any = "auto") -> Graph:
        """Edge ids stay. The labels are the vertices' `name` if that tells them apart, else their indices.

        `weight` is as for `read`, or a list or array with the length of each edge.
        """
        return Graph._of(_libraries.from_igraph(G, weight))

    @staticmethod
    def from_rustworkx(G: Any, weight: Hashable | Callable[[Any], Any] = "auto") -> Graph:
        """Edge ids follow `G.edge_list()`. The labels are the payloads if they tell the nodes apart, else the indices.

        An edge's payload is its length or a dict of attributes; `weight` may also be a function of it.
        """
        return Graph._of(_libraries.from_rustworkx(G, weight))

    @staticmethod
    def from_scipy(matrix: Any, directed: bool | None = None) -> Graph:
        """Every stored entry of a sparse matrix is an arc, also a zero or a repeat, in the order of `tocoo()`.

        With `directed=False`, opposite entries of equal length become one edge. `None` means that for a symmetric
        matrix, and directed for any other.
        """
        return Graph._of(_tables.from_scipy(matrix, directed))

    @staticmethod
    def from_pandas(
        frame: Any, source: Hashable = None, target: Hashable = None, weight: Any = "auto", directed: bool | None = None
    ) -> Graph:
        """A table of pandas, with its index, of polars or of Arrow. Columns, directions and links are as for `read`."""
        return Graph._of(_tables.from_frame(frame, source, target, weight, directed))

    @staticmethod
    def from_geopandas(
        frame: Any,
        source: Hashable = None,
        target: Hashable = None,
        weight: Any = "auto",
        directed: bool | None = None,
        *,
        crs: Any = None,
        snap: float | None = None,
    ) -> Graph:
        """A GeoDataFrame of lines, read as by `from_pandas`. What its columns do not say, its geometry does.

        Without columns for the ends, or with `snap`, lines are joined where their end points are equal, or up to
        `snap` metres apart. Without a column of lengths, or with `weight="geometry"`, they are measured in metres.
        `crs` names the coordinate system where the frame has none, or a wrong one.
        """
        _geo.require("from_geopandas")
        from ._geo._lines import from_lines

        found = from_lines(frame, source, target, weight, directed, crs, snap)
        for doubt in found.doubts:
            warnings.warn(doubt, stacklevel=2)
        return Graph._of(found.parts)

    def to_networkx(self) -> Any:
        """Edges get `weight` and `id`, vertices `name` and `pos` where known. A multigraph only if that is needed."""
        return _exports.to_networkx(self._parts)

    def to_pandas(self) -> Any:
        """A row for each edge: `edge`, `row`, `link`, `source`, `target`, `key` if any, `length`, and so on.

        The input's other columns come last. `row` is the position in the input. A column whose name is taken gets
        `input_` in front.
        """
        return _exports.to_pandas(self._parts, self._links)

    def nearest_vertices(self, points: Any, *, max_distance: float | None = None) -> list[Any]:
        """For each point, the label of the nearest vertex. The way there is not part of any distance.

        `points` is a GIS file, a GeoDataFrame or a GeoSeries in any coordinate system; or Shapely points or `(x, y)`
        pairs in the graph's. A point more than `max_distance` metres away is an error. Without that, one that is far
        away earns a warning, and one that is nowhere near the graph is an error.
        """
        places = self._map("nearest_vertices")
        from ._geo._nearest import nearest_vertices

        return self._labels._take(nearest_vertices(places, points, max_distance)[0].tolist())

    def edges_in(self, area: Any) -> list[int]:
        """The ids of the edges that touch `area`, rising. It is given like the points of `nearest_vertices`."""
        places = self._map("edges_in")
        from ._geo._areas import edges_in

        return edges_in(places, area)

    @property
    def n_vertices(self) -> int:
        return self._native.n_vertices

    @property
    def n_edges(self) -> int:
        return self._native.n_edges

    @property
    def directed(self) -> bool:
        return self._native.directed

    @property
    def labels(self) -> Labels:
        """The labels as a sequence. A vertex's index is its position here."""
        return self._labels

    def index(self, v: Hashable) -> int:
        """The index of the vertex with this label or alias."""
        return self._labels.index(v)

    def edge(self, id: int) -> tuple[Any, Any, float]:
        """The two labels and the length of an edge."""
        tail, head, length = self._native.edge(whole_number(id, "an edge id", error=QueryError))
        return self._labels[tail], self._labels[head], length

    def edge_ids(self, u: Hashable, v: Hashable) -> list[int]:
        """The ids of the edges from `u` to `v`; of those between them if the graph is undirected."""
        return self._native.edges_between(self.index(u), self.index(v))

    def links(self) -> dict[Any, list[int]]:
        """The edge ids of every link, by its name, in the order of the input.

        A link is what breaks: one edge, or the two opposite arcs of a two-way street. Its name is the input's own id
        for it, or else is made from its ends.
        """
        return self._links.as_dict()

    def incident_edges(self, v: Hashable) -> list[int]:
        """The ids of the edges that start or end at `v`."""
        return self._native.incident_edges(self.index(v))

    def to_arrays(self) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]:
        """Copies of the tails and heads, as vertex indices, and of the lengths, in the order of edge ids."""
        return self._native.to_arrays()

    def reversed(self) -> Graph:
        """The graph with every edge turned round. Edge ids stay."""
        return self._of(self._parts._replace(core=self._native.reversed()))

    def largest_component(self) -> Graph:
        """The largest component; the strong one if directed. Labels and links stay; edges are numbered anew."""
        core, vertices = self._native.largest_component()
        coordinates = None if self._coordinates is None else self._coordinates[vertices]
        return self._of(Parts(core, self._labels._subset(vertices), self._rows, coordinates))

    def bridges(self) -> list[int]:
        """The ids of the edges whose failure alone separates their ends, directions ignored."""
        return self._native.bridges()

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        zones = f", {self._n_zones:,} zones" if self._n_zones else ""
        return f"<ftdiam.Graph: {self.n_vertices:,} vertices, {self.n_edges:,} edges, {kind}{zones}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._native.to_bytes(), *self._parts[1:])

    @property
    def _n_zones(self) -> int:
        """The first so many vertices are never passed through."""
        return self._native.n_zones

    @property
    def _unit(self) -> str | None:
        return self._rows.unit

    @property
    def _has_places(self) -> bool:
        return self._coordinates is not None or self._rows.shapes is not None

    def _map(self, purpose: str) -> Map:
        if not self._has_places:
            cause = "it has neither coordinates nor a column 'geometry'"
            raise GraphError(f"{purpose} needs to know where the graph lies, but {cause}")
        if self._mapped is None:
            _geo.require(purpose)
            from ._geo._map import Map

            self._mapped = Map(self._parts, purpose)
        return self._mapped

    def _features(self) -> Any:
        from ._geo._features import of_graph

        return of_graph(self)

    @property
    def _keys(self) -> tuple[Hashable, ...] | None:
        """By row."""
        return self._rows.keys

    def _key(self, edge: int) -> Hashable:
        return self._keys and self._keys[self._native.row(edge)]

    def _n_components(self) -> int:
        return self._native.n_components()

    def _vertex_indices(self, labels: Iterable[Hashable] | None, name: str) -> NDArray[np.uint32] | None:
        """The indices of one side's terminals. `None` stays, and means every vertex."""
        if labels is None or labels is self._labels:
            return None
        indices = np.fromiter(map(self._labels.index, collection(labels, name, "labels")), np.uint32)
        if not len(indices):
            raise GraphError(f"{name} is empty; give at least one vertex, or None for all")
        return indices

    def _failure_ids(self, failures: Iterable[Failure]) -> list[int]:
        """The distinct ids of `failures` and of the arcs that are tied to them, rising."""
        return self._native.failure_ids(self, failures)

    def _failure_list(self, failures: Iterable[Failure]) -> Iterable[Failure]:
        """Called by the core for anything but a list or tuple."""
        if isinstance(failures, np.ndarray) and failures.ndim:
            return failures.tolist()  # type: ignore[no-any-return]
        values = failures.values() if isinstance(failures, Mapping) else ()
        if values and all(isinstance(value, numbers.Real) and not isinstance(value, bool) for value in values):
            warnings.warn(
                "every key of this dict fails, whatever its number; to make edges longer pass it as lengths=, and to "
                "fail them pass a list",
                stacklevel=3,
            )
        return collection(failures, "failures", "edge ids or (u, v) pairs", QueryError)

    def _edges_named(self, failure: Any) -> list[int]:
        """Called by the core for anything but a plain int."""
        if not isinstance(failure, Link):
            return [self._edge_id(failure)]
        if len(failure._given) == 1:
            return self._links.edges(self._links.find(*failure._given))
        u, v, *key = failure._given
        ways = ([id for id in self.edge_ids(*way) if not key or [self._key(id)] == key] for way in ((u, v), (v, u)))
        what = f"between {u!r} and {v!r}" + "".join(f" with the key {each!r}" for each in key)
        return self._links.edges(self._links.among(next(filter(None, ways), []), what))

    def _edge_id(self, failure: Any) -> int:
        if isinstance(failure, (int, np.integer)) and not isinstance(failure, bool):
            if not 0 <= failure < self.n_edges:
                raise QueryError(f"there is no edge {failure}: the graph has {self.n_edges} edges")
            return int(failure)
        if not isinstance(failure, (tuple, list, np.ndarray)) or len(failure) not in (2, 3):
            hint = "; for a single pair write [(u, v)]" if failure in self._labels else ""
            if isinstance(failure, str) and not hint and self._links.lookup(failure) is not None:
                hint = f"; for the link write Link({failure!r})"
            raise QueryError(f"a failure is an edge id or a (u, v) pair, not {reprlib.repr(failure)}{hint}")

        u, v, *key = failure
        ids = self.edge_ids(u, v)
        between = f"from {u!r} to {v!r}" if self.directed else f"between {u!r} and {v!r}"
        if key and self._keys is None:
            raise QueryError(f"{tuple(failure)!r} names an edge by a key, but this graph has none; use (u, v) or an id")
        if key and self._keys is not None and ids:
            keys = {id: self._key(id) for id in ids}
            ids = [id for id in ids if keys[id] == key[0]]
            if not ids:
                raise QueryError(f"no edge {between} has the key {key[0]!r}; the keys by edge id are {keys}")
        if len(ids) > 1:
            raise QueryError(f"there are {len(ids)} edges {between}; name them by id: {', '.join(map(str, ids))}")
        if not ids:
            opposite = ", ".join(map(str, self.edge_ids(v, u)))
            raise QueryError(f"there is no edge {between}" + (opposite and f"; the other way round: id {opposite}"))
        return ids[0]


def _unpickle(core: bytes, *others: Any) -> Graph:
    return Graph._of(Parts(native.Graph.from_bytes(core), *others))


def require_graph(graph: object) -> Graph:
    if not isinstance(graph, Graph):
        kind = f"{type(graph).__module__}.{type(graph).__qualname__}".removeprefix("builtins.")
        raise GraphError(f"expected an ftdiam.Graph, not {kind}; make one with Graph, Graph.from_networkx or read")
    return graph
