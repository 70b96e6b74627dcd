"""Writes small files of the oracles and built-in DSOs: `python tests/saved/write.py FOLDER [NAME...]`.

The files stand for what users have on their disks, so one that exists is never written again.
"""

import io
import json
import sys
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

import ftdiam as fd

EDGES = [
    *[("a", "b", 1), ("b", "c", 2.5), ("c", "d", 1), ("d", 5, 0), (5, (6, "x"), 3), ((6, "x"), "é", 2), ("é", "a", 4)],
    *[("b", 5, 3.5), ("c", "é", 6), ("a", "b", 2), ("d", "d", 1), ("é", "leaf", 1), ("a", "d", 4.5)],
]
GRAPH = fd.Graph(EDGES)
ARCS = fd.Graph([*EDGES, *((v, u, length + 1) for u, v, length in EDGES[6:12])], directed=True)
FEW_ROWS_BYTES = 12_500
RUNGS = 30
SOURCES, TARGETS = ["a", "c"], [5, "leaf", "c"]


def scaled(factor):
    """The same graph with lengths that need wider integers, and with labels that are a range."""
    tails, heads, lengths = GRAPH.to_arrays()
    return fd.Graph.from_arrays(tails, heads, np.ceil(lengths) * factor)


def st_diameter(layout, dso):
    return fd.STDiameterOracle(GRAPH, SOURCES, TARGETS, f=2, layout=layout, dso=dso)


def combined():
    from_source = fd.EccentricityOracle(GRAPH, SOURCES[0], TARGETS, f=2)
    return fd.CombinedOracle(from_source, fd.ExactOracle(GRAPH, TARGETS[:1], SOURCES))


def with_few_rows():
    """So little memory that most pairs have no row at either end."""
    strip = fd.Graph([(v, v + step, 1 + v % 3) for v in range(12) for step in (1, 2) if v + step < 12])
    return fd.ExactOracle(strip, max_memory=FEW_ROWS_BYTES)


def ladder(rungs):
    rails = [(v, v + 2, 1 + v % 3) for v in range(2 * rungs - 2)]
    return fd.Graph(rails + [(v, v + 1, 2) for v in range(0, 2 * rungs, 2)])


def with_pivots():
    """On a long ladder the chains of the compact layout are long enough to get pivots."""
    far_end = [2 * RUNGS - 2, 2 * RUNGS - 1]
    return fd.STDiameterOracle(ladder(RUNGS), [0, 1], far_end, f=2, layout="compact", dso=fd.dso.Search)


def in_whole_lengths(graph, most):
    tails, heads, lengths = graph.to_arrays()
    return fd.Graph.from_arrays(tails, heads, np.ceil(lengths).clip(1, most), directed=graph.directed)


def zoned():
    arcs = [
        (1, 3, 1),
        (3, 1, 1),
        (2, 4, 2),
        (4, 2, 2),
        (3, 4, 9),
        (4, 3, 9),
        (1, 4, 1),
        (3, 2, 1),
        (4, 1, 7),
        (2, 3, 5),
    ]
    rows = "".join(f"{u} {v} 900 {length} ;\n" for u, v, length in arcs)
    return fd.read(io.StringIO(f"<NUMBER OF NODES> 4\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 10\n{rows}"))


def keyed():
    nodes = [{"id": v, "name": name, "pos": [v, 50]} for v, name in enumerate(["Ahr", "Lahn", "Sieg"])]
    keys = [(0, 1, "fibre", 2), (0, 1, "radio", 5), (1, 2, "old", 1), (2, 0, "new", 9), (2, 0, "spare", 11)]
    edges = [dict(zip(["source", "target", "key", "length"], edge, strict=True)) for edge in keys]
    return fd.read(io.StringIO(json.dumps({"directed": False, "nodes": nodes, "edges": edges})))


def streets():
    """Links with names and attributes, two-way rows among one-way ones, and a row that is left out."""
    rows = ["s7,a,b,no,2,High St", "s1,x,y,no,1,", "s3,b,c,yes,3,Ramp", "s9,a,c,-1,4.5,Mühlweg", "s2,c,b,no,9,Long Way"]
    return fd.read(io.StringIO("\n".join(["link_id,from,to,oneway,length,name", *rows]))).largest_component()


def framed():
    """Columns of every type that is stored, and rows that are merged with their mirrors."""
    ends = {"u": [1, 2, 2, 3, 3, 1], "v": [2, 1, 3, 2, 1, 3], "length": [1, 1, 2, 2, 4, 4], "lit": [True, False] * 3}
    others = {"built": np.arange(6).astype("M8[s]"), "osmid": [[7, 8], [8, 7], 9, 9, None, None]}
    return fd.Graph.from_pandas(pd.DataFrame(ends | others, index=pd.Index(list("abcdef"), name="line")))


def mapped():
    """Shapes in a projected system, with the unit of the lengths."""
    lines = ["LINESTRING (0 0, 30 40)", "LINESTRING (30 40, 90 40, 90 0)", "LINESTRING (0 0, 90 0)"]
    shapes = gpd.GeoSeries.from_wkt(lines, crs=32633).translate(500_000, 5_000_000)
    columns = {"id": [7, 8, 9], "oneway": ["no", "yes", "no"], "length": [50, 100, 90]}
    return fd.Graph.from_geopandas(gpd.GeoDataFrame(columns, geometry=shapes))


def trips():
    demands = [("a", 5, 2.5, 6), ("leaf", "c", 1, np.inf), ("a", "a", 0, 0), ("a", "é", 40, 4)]
    return fd.DemandOracle(ARCS, demands)


BUILDERS = {
    # The kept file has a hierarchy and eccentricities, which only far larger graphs get by themselves.
    "exact-aids": lambda: fd.ExactOracle(fd.Graph.from_arrays(*GRAPH.to_arrays()[:2])),
    "tree-covers": lambda: fd.dso.TreeCovers(ladder(6), 2, k=3),
    "detour-trees": lambda: fd.dso.DetourTrees(ARCS, 2),
    "detour-trees-merged": lambda: fd.dso.DetourTrees(ladder(6), 1, epsilon=9),
    "detour-trees-128-bit": lambda: fd.dso.DetourTrees(scaled(2.0**80), 1),
    "walk-sums": lambda: fd.dso.WalkSums(in_whole_lengths(GRAPH, 3), 2, seed=7),
    "walk-sums-krylov": lambda: fd.dso.WalkSums(in_whole_lengths(ARCS, 1), 2, layout="krylov"),
    "cluster-tables": lambda: fd.dso.ClusterTables(ladder(8), k=3),
    "pivot-paths": lambda: fd.dso.PivotPaths(ARCS, 2, hops=2),
    "worst-failures": lambda: fd.dso.WorstFailures(GRAPH, 2),
    "swap-diameter": lambda: fd.SwapDiameterOracle(GRAPH, f=2),
    "table": lambda: fd.TableOracle(ARCS, SOURCES, TARGETS),
    "demands": trips,
    "demands-nearest": lambda: fd.DemandOracle.nearest(zoned(), [1, 4], volumes=[1, 2, 3, 4], limit=3),
    "demands-from": lambda: fd.DemandOracle.nearest(streets(), ["c"], direction="from"),
    "router": lambda: fd.Router(streets()),
    "exact-streets": lambda: fd.ExactOracle(streets()),
    "search-streets": lambda: fd.dso.Search(streets().reversed()),
    "exact-map": lambda: fd.ExactOracle(mapped(), unreachable="skip"),
    "exact-frame": lambda: fd.ExactOracle(framed()),
    "st-compact-pivots": with_pivots,
    "exact-zones": lambda: fd.ExactOracle(zoned()),
    "search-zones": lambda: fd.dso.Search(zoned()),
    "exact-keys": lambda: fd.ExactOracle(keyed()),
    "exact-few-rows": with_few_rows,
    "exact": lambda: fd.ExactOracle(GRAPH, SOURCES, TARGETS),
    "exact-directed-skip": lambda: fd.ExactOracle(ARCS, unreachable="skip"),
    "exact-64-bit": lambda: fd.ExactOracle(scaled(2.0**40)),
    "exact-128-bit": lambda: fd.ExactOracle(scaled(2.0**80)),
    "st-full": lambda: st_diameter("full", fd.dso.Search),
    "st-compact": lambda: st_diameter("compact", fd.dso.Hierarchy),
    "st-terminal": lambda: st_diameter("terminal", fd.dso.Search),
    "single-source-st": lambda: fd.SingleSourceSTDiameterOracle(GRAPH, SOURCES, TARGETS, f=2),
    "eccentricity": lambda: fd.EccentricityOracle(GRAPH, "a", TARGETS, f=2, dso=fd.dso.single_source(fd.dso.Search)),
    "combined": combined,
    "diameter": lambda: fd.DiameterOracle(ARCS, f=2, dso=fd.dso.Search),
    "single-source-diameter": lambda: fd.SingleSourceDiameterOracle(ARCS, f=2),
    "search": lambda: fd.dso.Search(ARCS),
    "hierarchy": lambda: fd.dso.Hierarchy(GRAPH, 2),
    "single-failure": lambda: fd.dso.SingleFailure(ARCS, 1),
    "tree-repair": lambda: fd.dso.TreeRepair(ARCS, 1, 2),
    "entry-table": lambda: fd.dso.EntryTable(GRAPH, 1, 1, epsilon=0.25),
    "two-stretch": lambda: fd.dso.TwoStretch(GRAPH, 1, 1),
    "spanning-forests": lambda: fd.dso.SpanningForests(GRAPH, 1, 2),
    "fixed-source": lambda: fd.dso.single_source(fd.dso.Search)(GRAPH, 1, 2),
}

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    for name in sys.argv[2:] or BUILDERS:
        if not (folder / f"{name}.ftd").exists():
            BUILDERS[name]().save(folder / f"{name}.ftd")
