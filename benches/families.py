"""Generated graphs of the usual random models, by hops and with lengths."""

import importlib.util
import math
from functools import cache

from workloads import Workload, from_pairs

SIDE = 45
LONGEST_EDGE = 100


def _random_models(n: int) -> dict[str, list[tuple[int, int]]]:
    """Without NetworkX there are none."""
    if importlib.util.find_spec("networkx") is None:
        return {}
    import networkx

    graphs = {
        "Barabási–Albert": networkx.barabasi_albert_graph(n, 2, seed=0),
        "Erdős–Rényi": networkx.gnm_random_graph(n, 2 * n, seed=0),
        "Watts–Strogatz": networkx.watts_strogatz_graph(n, 4, 0.1, seed=0),
        # A mean degree of 7 is enough for one component to hold nearly everything.
        "random geometric": networkx.random_geometric_graph(n, math.sqrt(7 / (math.pi * n)), seed=0),
    }
    if n <= SIDE * SIDE:  # These take a search from nearly every vertex, which is too slow at larger sizes.
        graphs["random 4-regular"] = networkx.random_regular_graph(4, n, seed=0)
        torus = networkx.grid_2d_graph(math.isqrt(n), math.isqrt(n), periodic=True)
        graphs["torus"] = networkx.convert_node_labels_to_integers(torus)
    return {name: list(graph.edges) for name, graph in graphs.items()}


@cache
def families(n: int = SIDE * SIDE, longest: int = 1) -> list[Workload]:
    """About `n` vertices each, all of them terminals, with lengths from 1 to `longest`."""
    return [from_pairs(name, pairs, longest).with_terminals(None) for name, pairs in _random_models(n).items()]
