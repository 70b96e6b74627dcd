"""The paper's oracles: DSO calls, size, query time and measured stretch."""

import functools
import pickle
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

import ftdiam as fd
import suite
from comparison import RIVALS_HEADER
from methods import PAPER, build, build_alone, compare_estimates, median_measurement
from scenarios import first_on_path
from tables import Picture, Table, duration, mean_and_worst, size
from workloads import Workload, grid, has, load

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SCENARIOS = 200
LONGEST_EDGE = 10
BASE = {"n": 1024, "f": 3, "terminals": 10}
SERIES = {"n": (256, 576, 1024, 2304), "f": (1, 2, 4, 8), "terminals": (1, 10, 100, 1000)}
AXES = {"n": "vertices", "f": "failures", "terminals": "|S| = |T|"}
GRID_SIDES = (16, 24, 32, 48)
# The rows of the grid, given the side of a square one; and the sources, given the rows and the columns.
GRID_CASES: dict[str, tuple[Callable[[int], int], Callable[[int, int], range]]] = {
    "square, first and last row": (lambda side: side, lambda _, columns: range(columns)),
    "square, first and last quarter": (lambda side: side, lambda rows, columns: range(rows * columns // 4)),
    "strip of two rows, first and last column": (lambda _: 2, lambda rows, columns: range(0, rows * columns, columns)),
}
COMPACT_HEADER = ["Grid; S and T", *(f"n = {side * side:,}" for side in GRID_SIDES), "exponent", "pivots"]
BASE_HEADER = ["Oracle", "DSO calls a query", "Size", "Mean stretch", "Worst", "Proven"]
NETWORK_HEADER = ["Graph, terminals", "Oracle", "Build", "Index", "Scenarios", "Mean", "Worst", "Stretch, mean / worst"]
NETWORK_HEADER += RIVALS_HEADER


@functools.cache
def measure_grid(n: int, f: int, terminals: int) -> dict[str, fd.testing.Measurement]:
    workload = grid(round(n**0.5), round(n**0.5), LONGEST_EDGE).with_terminals(terminals)
    scenarios, points = first_on_path(workload, SCENARIOS, f), {}
    for name, method in PAPER.items():
        # `Search` is the same DSO on every graph and has no size, which shows what the reduction itself takes.
        oracle = build(name, workload, f=f, dso=fd.dso.Search if method.needs_all_pairs else None)
        points[name] = median_measurement(lambda oracle=oracle: oracle, scenarios)
    return points


def along(axis: str) -> dict[int, dict[str, fd.testing.Measurement]]:
    return {value: measure_grid(**BASE | {axis: value}) for value in SERIES[axis]}


def grid_table(axis: str) -> Table:
    """The figures behind one column of the picture."""

    def rows(_data: Path) -> Iterator[list[str]]:
        for name in PAPER:
            for value, points in along(axis).items():
                point = points[name]
                costs = [f"{point.dso_calls:.1f}", size(point.nbytes), duration(point.query_seconds)]
                yield [f"{value:,}", name, *costs, f"{point.mean_stretch:.2f}", f"{point.worst_stretch:.2f}"]

    fixed = ", ".join(f"{name} = {value:,}" for name, value in BASE.items() if name != axis)
    header = [axis, "oracle", "DSO calls", "size", "query", "mean stretch", "worst"]
    return Table(f"Grids, on-path failures; {fixed}", header, rows, in_docs=False)


def base_rows(_data: Path) -> Iterator[list[str]]:
    for name, point in measure_grid(**BASE).items():
        title = f"`{point.name}`" + (f", `{name.removeprefix('st, ')}`" if name.startswith("st, ") else "")
        stretches = f"{point.mean_stretch:.2f}", f"{point.worst_stretch:.2f}", f"{point.proven_stretch:g}"
        yield [title, f"{point.dso_calls:.1f}", size(point.nbytes), *stretches]


def plot(_data: Path) -> "Figure":
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullLocator

    series = {axis: along(axis) for axis in SERIES}
    measures = {"dso_calls": "DSO calls a query", "nbytes": "bytes", "query_seconds": "seconds a query"}
    measures["mean_stretch"] = "mean stretch"
    figure = Figure(figsize=(10, 10), layout="constrained")
    panels = figure.subplots(len(measures), len(series), sharex="col", sharey="row")
    for row, (measure, label) in zip(panels, measures.items(), strict=True):
        for panel, (axis, results) in zip(row, series.items(), strict=True):
            for name, marker in zip(PAPER, "os^vDPX*", strict=True):
                values = [getattr(points[name], measure) for points in results.values()]
                panel.plot(list(results), values, marker=marker, fillstyle="none", linewidth=1, label=name)
            panel.set(xscale="log", yscale="linear" if measure == "mean_stretch" else "log")
            panel.set(xlabel=AXES[axis], ylabel=label)
            panel.set_xticks(list(results), [f"{value:,}" for value in results])
            panel.xaxis.set_minor_locator(NullLocator())
            panel.grid(alpha=0.25)
            panel.label_outer()
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    return figure


def layout_rows(data: Path) -> Iterator[list[str]]:
    for layout in ("full", "compact", "terminal"):
        built = build_alone(f"st, {layout}", load(data, "power", 1000), f=2, dso=fd.dso.Search)
        yield [f"`{layout}`", size(built.nbytes), size(built.peak_growth), duration(built.seconds)]


def count_pivots(oracle: fd.STDiameterOracle) -> int:
    """Their number is the first value that the layout saves, after its tag and the checksum of that."""
    saved = pickle.dumps(oracle)
    count = int.from_bytes(saved[saved.index(b"compact") + len("compact") + 8 :][:8], "little")
    assert count <= oracle.graph.n_vertices, "the saved format has changed"
    return count


def compact_rows(_data: Path) -> Iterator[list[str]]:
    for name, (rows_for, sources_for) in GRID_CASES.items():
        oracles = []
        for n, rows in ((side * side, rows_for(side)) for side in GRID_SIDES):
            sources = sources_for(rows, n // rows)
            problem = grid(rows, n // rows).graph, sources, [n - 1 - source for source in reversed(sources)]
            oracles.append(fd.STDiameterOracle(*problem, f=2, dso=fd.dso.Search, layout="compact"))
        sizes, pivots = [oracle.nbytes for oracle in oracles], ", ".join(str(count_pivots(each)) for each in oracles)
        yield [name, *map(size, sizes), f"{np.polyfit(np.log(np.square(GRID_SIDES)), np.log(sizes), 1)[0]:.2f}", pivots]


def network_row(workload: Workload, method: str, dso: type | None) -> list[str]:
    built, oracle = build_alone(method, workload, f=3, dso=dso), build(method, workload, f=3, dso=dso)
    result, stretch = compare_estimates(oracle, workload, f=3)
    name = f"`{type(oracle).__name__}`" + (f" on `{dso.__name__}`" if dso else "")
    queries = f"{result.ours.count:,}", duration(result.ours.mean), duration(result.ours.worst), mean_and_worst(stretch)
    return [workload.name, name, duration(built.seconds), size(built.nbytes), *queries, *result.rivals]


def network_rows(data: Path) -> Iterator[list[str]]:
    for_st = [("st", None), ("st", fd.dso.Search), ("single-source-st", None), ("combined", None)]
    for_all = [*for_st, ("diameter", None), ("single-source-diameter", None)]
    for name, terminals, methods in [("caida-7018", None, for_all), ("cal", 100, for_st), ("NY", 100, for_st[:1])]:
        if has(data, name):
            yield from (network_row(load(data, name, terminals), *method) for method in methods)


PARTS: suite.Parts = {
    "growth": [
        *map(grid_table, SERIES),
        Table("Measurements", BASE_HEADER, base_rows),
        Picture("paper-growth.png", plot),
    ],
    "space": [
        Table("Layouts on power, 1000, f = 2", ["Layout", "Size", "Growth of peak memory", "Build"], layout_rows),
        Table("`compact` on unit grids, f = 2", COMPACT_HEADER, compact_rows),
    ],
    "networks": [Table("On real networks", NETWORK_HEADER, network_rows)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
