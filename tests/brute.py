"""Random graphs and brute force for the tests. Nothing here calls an algorithm of ftdiam."""

import math
from dataclasses import dataclass

import numpy as np
from hypothesis import strategies as st

import ftdiam as fd

PALETTES = [[1], [0, 1], [0, 1, 1, 2, 2, 3, 4, math.inf], [1, 2, 3, 5, 8, 13, 21], [0.25, 0.5, 2**40]]


@dataclass
class Case:
    """A multigraph on the labels 0..n-1, its terminals, and some failure sets."""

    n: int
    edges: list
    directed: bool
    sources: list
    targets: list
    scenarios: list

    @property
    def graph(self):
        return fd.Graph(self.edges, vertices=range(self.n), directed=self.directed)


@st.composite
def cases(draw, *, f=3, directed=False, most_vertices=9):
    """`directed=None` draws both kinds. Most graphs start from a ring, so that most answers are finite."""
    directed = draw(st.booleans()) if directed is None else directed
    n = draw(st.integers(1, most_vertices))
    vertex, length = st.integers(0, n - 1), st.sampled_from(draw(st.sampled_from(PALETTES)))
    edges = [(v, (v + 1) % n, draw(length)) for v in range(n)] if draw(st.integers(0, 3)) else []
    edges += draw(st.lists(st.tuples(vertex, vertex, length), max_size=(3 if directed else 2) * n))
    side = st.just(list(range(n))) | st.lists(vertex, min_size=1, max_size=n, unique=True)
    failures = st.lists(st.integers(0, len(edges) - 1), max_size=f) if edges else st.just([])
    return Case(n, edges, directed, draw(side), draw(side), draw(st.lists(failures, min_size=1, max_size=5)))


def distances(graph, failures=()):
    """All distances in G - F by vertex index (Floyd and Warshall). No route passes through a zone."""
    table = np.full((graph.n_vertices, graph.n_vertices), np.inf)
    np.fill_diagonal(table, 0)
    for id, (u, v, length) in enumerate(zip(*graph.to_arrays(), strict=True)):
        if id not in failures:
            table[u, v] = min(table[u, v], length)
            if not graph.directed:
                table[v, u] = table[u, v]
    for middle in range(graph._n_zones, graph.n_vertices):
        table = np.minimum(table, table[:, [middle]] + table[[middle], :])
    return table


def largest(table, rows, columns):
    return float(table[np.ix_(list(rows), list(columns))].max(initial=0))


def lexicographic_paths(case, source):
    """For each reachable vertex, the vertices and edges of the path of least (length, sum of 2**id)."""
    best = {source: (0, 0, [source], [])}
    for _ in range(case.n):
        for id, (tail, head, length) in enumerate(case.edges):
            for u, v in [(tail, head)] if case.directed else [(tail, head), (head, tail)]:
                if u in best and length < math.inf:
                    total, key, vertices, edges = best[u]
                    label = (total + length, key + 2**id, [*vertices, v], [*edges, id])
                    best[v] = min(best.get(v, label), label)
    return {vertex: label[2:] for vertex, label in best.items()}


def grid(rows, columns, lengths=None):
    index = np.arange(rows * columns).reshape(rows, columns)
    tails = np.concatenate([index[:, :-1].ravel(), index[:-1].ravel()])
    heads = np.concatenate([index[:, 1:].ravel(), index[1:].ravel()])
    return fd.Graph.from_arrays(tails, heads, None if lengths is None else lengths(len(tails)))


class TableDSO(fd.dso.AllPairsDSO):
    def distance(self, u, v, failures):
        return distances(self.graph, failures)[u, v]


@st.composite
def troubles(draw, case):
    """Failed vertices, and new lengths by edge id."""
    growths = st.sampled_from([0, 1, 2, 7, 2**31, math.inf])
    slowed = draw(st.dictionaries(st.integers(0, len(case.edges) - 1), growths, max_size=3)) if case.edges else {}
    dead = draw(st.lists(st.integers(0, case.n - 1), max_size=draw(st.integers(0, 2))))
    return dead, {edge: case.edges[edge][2] + growth for edge, growth in slowed.items()}


def troubled_distances(case, failures=(), dead=(), lengths=None):
    """On a graph that is built anew; and its lengths."""
    now = [
        math.inf if id in failures or u in dead or v in dead else (lengths or {}).get(id, length)
        for id, (u, v, length) in enumerate(case.edges)
    ]
    edges = [(u, v, length) for (u, v, _), length in zip(case.edges, now, strict=True)]
    table = distances(fd.Graph(edges, vertices=range(case.n), directed=case.directed))
    table[list(dead), list(dead)] = math.inf
    return table, now


def ends_of(case, lengths, route, distance):
    """Checks that `route` is a walk of this distance."""
    assert route.distance == distance and (route.edges is None) == (route.vertices is None) == (distance == math.inf)
    if route.edges is None:
        return None
    assert sum(lengths[edge] for edge in route.edges) == distance
    for edge, *step in zip(route.edges, route.vertices[:-1], route.vertices[1:], strict=True):
        assert list(case.edges[edge][:2]) in ([step] if case.directed else [step, step[::-1]])
    return route.vertices[0], route.vertices[-1]
