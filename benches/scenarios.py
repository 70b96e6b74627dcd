"""Seeded failure scenarios of three kinds."""

from functools import cache

import numpy as np
from scipy.sparse.csgraph import dijkstra

import ftdiam as fd
from workloads import Workload, exact_oracle

KINDS = ("uniform", "on-path", "critical")
MOST_TREES = 100
MOST_ROUNDS = 10
MOST_REDRAWS = 50


def draw(workload: Workload, kind: str, count: int, f: int = 3, seed: int = 0) -> np.ndarray:
    """The distinct ones among `count` drawn sets of `f` edge ids, as rows. There may be few, or none.

    Bridges make for cheap answers, so they fail only where nothing else can.
    """
    random = np.random.default_rng(seed)
    sample = {"uniform": _uniform, "on-path": _on_paths, "critical": _critical}[kind]
    everything = np.ones(workload.graph.n_edges, bool)
    for is_allowed in (_is_no_bridge(workload.graph), everything):
        if (rows := sample(workload, is_allowed, (count, f), random)) is not None:
            return _distinct(rows, random)
    raise SystemExit(
        f"{workload.name} has no {kind} failures: the paths to draw them from have no edge, as when the diameter is 0"
    )


def first_on_path(workload: Workload, count: int, f: int) -> np.ndarray:
    """`count` distinct on-path scenarios, or as many as ten times the draws give."""
    return draw(workload, "on-path", 10 * count, f)[:count]


def _distinct(rows: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Draws again where an edge stands twice in a row, and keeps the first of equal rows, in the order of drawing."""
    pool, rows = rows.ravel(), np.sort(rows)
    for _ in range(MOST_REDRAWS):
        if not (is_repeat := np.diff(rows, prepend=-1) == 0).any():
            break
        rows[is_repeat] = random.choice(pool, is_repeat.sum())
        rows.sort()
    rows = rows[np.diff(rows).all(axis=1)]
    return rows[np.sort(np.unique(rows, axis=0, return_index=True)[1])]


def hubs(workload: Workload, count: int) -> list[int]:
    """The vertices with the most edges, shuffled, so that the first few stand for them all."""
    largest = np.argsort(-np.bincount(np.concatenate(workload.arrays[:2])), kind="stable")[:count]
    return np.random.default_rng(0).permutation(largest).tolist()


@cache
def _is_no_bridge(graph: fd.Graph) -> np.ndarray:
    return ~np.isin(np.arange(graph.n_edges), graph.bridges())


def _uniform(
    _workload: Workload, is_allowed: np.ndarray, shape: tuple[int, int], random: np.random.Generator
) -> np.ndarray | None:
    return random.choice(np.flatnonzero(is_allowed), shape) if is_allowed.any() else None


def _critical(
    workload: Workload, is_allowed: np.ndarray, shape: tuple[int, int], random: np.random.Generator
) -> np.ndarray | None:
    path = np.array([edge for edge in exact_oracle(workload).explain().path or () if is_allowed[edge]])
    if len(path) < shape[1]:
        return random.choice(path, shape) if len(path) else None
    return random.permuted(np.tile(path, (shape[0], 1)), axis=1)[:, : shape[1]].copy()


def _on_paths(
    workload: Workload, is_allowed: np.ndarray, shape: tuple[int, int], random: np.random.Generator
) -> np.ndarray | None:
    parents, entries = _trees(workload)
    targets, needed, edges = workload.side(workload.targets), shape[0] * shape[1], np.empty(0, int)
    for _ in range(MOST_ROUNDS):
        # All paths are climbed together. Each keeps its k-th allowed edge with probability 1/k.
        count = max(needed - len(edges), 100)
        paths, trees, at = np.arange(count), random.integers(len(parents), size=count), random.choice(targets, count)
        chosen, seen = np.full(count, -1), np.zeros(count)
        while (goes_on := parents[trees, at] >= 0).any():
            paths, trees, at = paths[goes_on], trees[goes_on], at[goes_on]
            edge, at = entries[trees, at], parents[trees, at]
            seen[paths] += is_allowed[edge]
            takes = is_allowed[edge] & (random.random(len(paths)) * seen[paths] < 1)
            chosen[paths[takes]] = edge[takes]
        edges = np.r_[edges, chosen[chosen >= 0]]
        if len(edges) >= needed:
            return edges[:needed].reshape(shape)
    return random.choice(edges, shape) if len(edges) else None


_TREES: dict[tuple[fd.Graph, bytes], tuple[np.ndarray, np.ndarray]] = {}


def _trees(workload: Workload) -> tuple[np.ndarray, np.ndarray]:
    """For some random sources, each vertex's parent and the edge from it. Kept, since they take seconds on roads."""
    roots = np.random.default_rng(0).permutation(workload.side(workload.sources))[:MOST_TREES]
    key = workload.graph, roots.tobytes()
    if key not in _TREES:
        matrix = workload.matrix()
        parents = np.array([dijkstra(matrix, indices=root, return_predecessors=True)[1] for root in roots])
        entries = np.full_like(parents, -1)
        ids, tails, heads, _ = workload.arcs
        for parent, entry in zip(parents, entries, strict=True):
            arcs = np.flatnonzero(parent[heads] == tails)
            reached, shortest = np.unique(heads[arcs], return_index=True)
            entry[reached] = ids[arcs[shortest]]
        _TREES[key] = parents, entries
    return _TREES[key]
