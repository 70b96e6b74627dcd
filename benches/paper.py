"""The paper's oracles: DSO calls, size, query time and measured stretch. Writes its plot to docs/paper-growth.png."""

import dataclasses
import functools
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

import ftdiam as fd
import workloads
from workloads import Workload, duration, print_table, ratio, size, timed

PLOT = Path(__file__).parent.parent / "docs" / "paper-growth.png"
SCENARIOS = 200
LONGEST_EDGE = 10
BASE = {"n": 1024, "f": 3, "terminals": 10}
SERIES = {"n": (256, 576, 1024, 2304), "f": (1, 2, 4, 8), "terminals": (1, 10, 100, 1000)}
AXES = {"n": "vertices", "f": "failures", "terminals": "|S| = |T|"}


@dataclasses.dataclass(frozen=True)
class Method:
    """`sides` gives the sources and targets whose diameter the oracle estimates."""

    build: Callable[..., fd.Oracle]
    sides: Callable[[Workload], tuple[list[int] | None, list[int] | None]] = lambda w: (w.sources, w.targets)
    needs_all_pairs: bool = False


def first(workload: Workload, side: list[int] | None) -> int:
    return int(workload.side(side)[0])


def st(layout: str) -> Method:
    def build(w: Workload, **options: object) -> fd.Oracle:
        return fd.STDiameterOracle(w.graph, w.sources, w.targets, layout=layout, **options)

    return Method(build, needs_all_pairs=True)


def eccentricity(w: Workload, **options: object) -> fd.Oracle:
    return fd.EccentricityOracle(w.graph, first(w, w.sources), w.targets, **options)


def combined(w: Workload, **options: object) -> fd.Oracle:
    turned = dataclasses.replace(w, sources=w.targets, targets=w.sources)
    return fd.CombinedOracle(eccentricity(w, **options), eccentricity(turned, **options))


METHODS = {
    "st, full": st("full"),
    "st, compact": st("compact"),
    "st, terminal": st("terminal"),
    "single-source-st": Method(lambda w, **o: fd.SingleSourceSTDiameterOracle(w.graph, w.sources, w.targets, **o)),
    "eccentricity": Method(eccentricity, lambda w: ([first(w, w.sources)], w.targets)),
    "combined": Method(combined),
    "diameter": Method(lambda w, **o: fd.DiameterOracle(w.graph, **o), lambda w: (None, None), needs_all_pairs=True),
    "single-source-diameter": Method(
        lambda w, **o: fd.SingleSourceDiameterOracle(w.graph, **o), lambda w: (None, None)
    ),
}


class Counter(fd.dso.AllPairsDSO):
    """Counts the distances that it is asked for. No reduction's questions depend on the answers, so it gives none."""

    asked = 0

    def distance(self, u: int, v: int, failures: tuple[int, ...]) -> float:
        self.asked += 1
        return 0.0


def dso_calls(method: Method, workload: Workload, scenarios: np.ndarray) -> float:
    f = scenarios.shape[1]
    counter = Counter(workload.graph, f)
    dso = counter if method.needs_all_pairs else fd.dso.single_source(counter)
    method.build(workload, f=f, dso=dso).query_many(scenarios)
    return counter.asked / len(scenarios)


def stretches(oracle: fd.Oracle, answers: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """Over the scenarios that leave the terminals connected. Fails on an answer outside the proven range."""
    if not ((truth <= answers) & (answers <= oracle.stretch * truth)).all():
        raise AssertionError(f"{oracle!r} answers outside its stretch")
    return answers[np.isfinite(truth)] / truth[np.isfinite(truth)]


def cpu_seconds(work: Callable[[], object]) -> float:
    """The lesser of two runs."""
    runs = []
    for _ in range(2):
        start = time.process_time()
        work()
        runs.append(time.process_time() - start)
    return min(runs)


@dataclasses.dataclass
class Point:
    calls: float
    nbytes: int
    seconds: float
    mean_stretch: float
    worst_stretch: float
    sides_seconds: float | None


@functools.cache
def measure_grid(n: int, f: int, terminals: int) -> dict[str, Point]:
    workload = workloads.grid(round(n**0.5), round(n**0.5), LONGEST_EDGE).with_terminals(terminals)
    scenarios, points = workload.scenarios("on-path", SCENARIOS, f), {}
    truths: dict[str, np.ndarray] = {}
    for name, method in METHODS.items():
        # `Search` is the same DSO on every graph and has no size, which shows what the reduction itself takes.
        oracle = method.build(workload, f=f, dso=fd.dso.Search if method.needs_all_pairs else None)
        sides = method.sides(workload)
        if repr(sides) not in truths:
            truths[repr(sides)] = fd.ExactOracle(workload.graph, *sides).query_many(scenarios)
        factors = stretches(oracle, oracle.query_many(scenarios), truths[repr(sides)])
        seconds = cpu_seconds(functools.partial(oracle.query_many, scenarios, threads=1)) / SCENARIOS
        calls = dso_calls(method, workload, scenarios)
        points[name] = Point(
            calls, oracle.nbytes, seconds, factors.mean(), factors.max(), time_sides(oracle, scenarios)
        )
    return points


def time_sides(oracle: fd.Oracle, scenarios: np.ndarray) -> float | None:
    if not isinstance(oracle, fd.STDiameterOracle):
        return None
    rows = scenarios.tolist()
    return cpu_seconds(lambda: list(map(oracle.sides, rows))) / len(rows)


def growth(_data: Path) -> None:
    series = {
        axis: {value: measure_grid(**BASE | {axis: value}) for value in values} for axis, values in SERIES.items()
    }
    columns = ["oracle", "DSO calls", "size", "query", "`sides` from Python", "mean stretch", "worst"]
    for axis, results in series.items():
        fixed = ", ".join(f"{AXES[name]}: {value:,}" for name, value in BASE.items() if name != axis)
        rows = ([f"{value:,}", name, *cells(results[value][name])] for name in METHODS for value in results)
        print_table(f"Grids, on-path failures; {fixed}".replace("|", r"\|"), [axis, *columns], rows)
    plot(series)


def cells(point: Point) -> list[str]:
    times = [duration(seconds) if seconds else "" for seconds in (point.seconds, point.sides_seconds)]
    return [f"{point.calls:.1f}", size(point.nbytes), *times, f"{point.mean_stretch:.2f}", f"{point.worst_stretch:.2f}"]


def plot(series: dict[str, dict[int, dict[str, Point]]]) -> None:
    measures = {"calls": "DSO calls a query", "nbytes": "bytes", "seconds": "CPU seconds a query"}
    measures["mean_stretch"] = "mean stretch"
    figure = Figure(figsize=(10, 10), layout="constrained")
    panels = figure.subplots(len(measures), len(series), sharex="col", sharey="row")
    for row, (measure, label) in zip(panels, measures.items(), strict=True):
        for panel, (axis, results) in zip(row, series.items(), strict=True):
            for name, marker in zip(METHODS, "os^vDPX*", strict=True):
                values = [getattr(points[name], measure) for points in results.values()]
                panel.plot(list(results), values, marker=marker, fillstyle="none", linewidth=1, label=name)
            panel.set(xscale="log", yscale="linear" if measure == "mean_stretch" else "log")
            panel.set(xlabel=AXES[axis], ylabel=label)
            panel.set_xticks(list(results), [f"{value:,}" for value in results])
            panel.xaxis.set_minor_locator(NullLocator())
            panel.grid(alpha=0.25)
            panel.label_outer()
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(PLOT, dpi=80)


def build_alone(graph: fd.Graph, sources: list[int], targets: list[int], layout: str) -> tuple[int, int, float]:
    before = workloads.peak_memory()
    seconds, oracle = timed(lambda: fd.STDiameterOracle(graph, sources, targets, f=2, dso=fd.dso.Search, layout=layout))
    return oracle.nbytes, workloads.peak_memory() - before, seconds


def space(data: Path) -> None:
    w, rows = workloads.load(data, "power", 1000), []
    for layout in "full", "compact", "terminal":
        nbytes, peak, seconds = workloads.in_fresh_process(build_alone, w.graph, w.sources, w.targets, layout)
        rows.append([f"`{layout}`", size(nbytes), size(peak), duration(seconds)])
    print_table(f"Layouts on {w.name}, f = 2", ["layout", "size", "growth of peak memory", "build"], rows)

    sides = (16, 24, 32, 48)
    rows = [[name, *compact_sizes(sides, choose)] for name, choose in GRID_TERMINALS.items()]
    print_table("`compact` on unit grids, f = 2", ["S and T", *(f"n = {s * s:,}" for s in sides), "exponent"], rows)


GRID_TERMINALS: dict[str, Callable[[int], tuple[range, range]]] = {
    "first and last row": lambda side: (range(side), range(side * (side - 1), side * side)),
    "first and last quarter": lambda side: (range(side * side // 4), range(3 * side * side // 4, side * side)),
}


def compact_sizes(sides: tuple[int, ...], choose: Callable[[int], tuple[range, range]]) -> list[str]:
    sizes = [
        fd.STDiameterOracle(workloads.grid(s, s).graph, *choose(s), f=2, dso=fd.dso.Search, layout="compact").nbytes
        for s in sides
    ]
    return [*map(size, sizes), f"{np.polyfit(np.log(np.square(sides)), np.log(sizes), 1)[0]:.2f}"]


def race(workload: Workload, methods: dict[str, Method]) -> Iterator[list[str]]:
    import peers  # Slow to import, and not needed by the other parts.

    scenarios = workload.scenarios("on-path", 1000)
    truth = fd.ExactOracle(workload.graph, workload.sources, workload.targets).query_many(scenarios)
    peer = peers.race(peers.peers_for(workload), scenarios, truth)
    for name, method in methods.items():
        seconds, oracle = timed(functools.partial(method.build, workload, f=3))
        timing = workloads.time_oracle(oracle, scenarios)
        factors = stretches(oracle, timing.answers, truth)
        times = map(duration, (seconds, timing.mean, timing.median, timing.worst))
        against = f"{ratio(peer.mean / timing.mean)} {peer.name}"
        yield [
            workload.name,
            name,
            size(oracle.nbytes),
            *times,
            against,
            f"{factors.mean():.2f}",
            f"{factors.max():.2f}",
        ]


def networks(data: Path) -> None:
    for_st = {"st": st("auto"), **{name: METHODS[name] for name in ("single-source-st", "combined")}}
    for_all = for_st | {name: METHODS[name] for name in ("diameter", "single-source-diameter")}
    races = [("caida-7018", None, for_all), ("cal", 100, for_st), ("NY", 100, {"st": st("auto")})]
    rows = (row for name, count, methods in races for row in race(workloads.load(data, name, count), methods))
    header = ["network", "oracle", "size", "build", "mean", "median", "worst", "speed-up", "mean stretch", "worst"]
    print_table("Three on-path failures, default DSOs", header, rows)


if __name__ == "__main__":
    parts = {"growth": growth, "space": space, "networks": networks}
    arguments = workloads.arguments(__doc__, list(parts))
    for part in arguments.only:
        parts[part](arguments.data)
