"""Generated graphs of the usual random models, by hops and with lengths."""

import importlib.util
import math
from functools import cache

from workloads import Workload, from_pairs

SIDE = 45
LONGEST_EDGE = 100


@cache
def families() -> list[Workload]:
    """About 2,000 vertices each, all of them terminals. Without NetworkX there are none."""
    if importlib.util.find_spec("networkx") is None:
        return []
    import networkx

    n = SIDE * SIDE
    graphs = {
        "Barabási–Albert": networkx.barabasi_albert_graph(n, 2, seed=0),
        "random 4-regular": networkx.random_regular_graph(4, n, seed=0),
        "Erdős–Rényi": networkx.gnm_random_graph(n, 2 * n, seed=0),
        "Watts–Strogatz": networkx.watts_strogatz_graph(n, 4, 0.1, seed=0),
        # A mean degree of 7 is enough for one component to hold nearly everything.
        "random geometric": networkx.random_geometric_graph(n, math.sqrt(7 / (math.pi * n)), seed=0),
        "torus": networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(SIDE, SIDE, periodic=True)),
    }
    return [
        from_pairs(name, list(graph.edges), longest).with_terminals(None)
        for name, graph in graphs.items()
        for longest in (1, LONGEST_EDGE)
    ]
