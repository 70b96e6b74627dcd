"""ExactOracle on many backbones and on many choices of terminals: the median and the worst. And the README's table."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from operator import attrgetter
from pathlib import Path

import numpy as np

import ftdiam as fd
import suite
from checks import from_scratch, require_equal
from comparison import HEADER, Case, Result, compare, compare_on, recomputing
from exact import main_case
from measure import LEAST_SCENARIOS, Timing, call_by_call, in_turn
from peers import networkit_call_alone
from race import Winner
from scenarios import draw
from tables import Table, duration, ratio
from workloads import Unavailable, Workload, exact_oracle, from_graph, has, network

# TopoHub's folders.
REAL, SYNTHETIC = ("topozoo", "sndlib", "caida"), ("backbone", "gabriel")
BACKBONE_VERTICES = range(100, 251)
# TopoHub leaves these out of the Topology Zoo.
FURTHER_BACKBONES = ("Cogentco", "Interoute")
DRAWN, KEPT = 2000, 300
FAILURES = "3 on-path, connected"
# For a run with lengths, of which there are hundreds.
SHORT_SECONDS = 0.01
# Whether each is read as directed.
ROADS = {"NY": False, "cal": False, "ChicagoRegional": True}
SEEDS = range(1, 6)
SURVEY_HEADER = ["Graphs", "Failures", "Cases", "Scenarios in each", "Fastest peer", "Speed-up: median", "Least"]
SURVEY_HEADER += ["Over our recomputation: median", "Least"]
README_HEADER = ["Network", "Vertices", "Sources and targets", "Distinct scenarios", "ftdiam"]
README_HEADER += ["Fastest other library", "Speed-up", "Our own recomputation", "Speed-up"]


@cache
def topologies(folders: tuple[str, ...]) -> list[Workload]:
    """With their lengths, and all vertices as terminals."""
    import topohub

    root = Path(topohub.__file__).parent / "data"
    files = (file for folder in folders for file in sorted((root / folder).rglob("*.json")))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*ids and labels clash")  # We use neither.
        graphs = {file.relative_to(root).with_suffix("").as_posix(): fd.read(file, weight="dist") for file in files}
    return [from_graph(name, graph.largest_component()) for name, graph in graphs.items()]


def connected_scenarios(workload: Workload) -> np.ndarray:
    scenarios = draw(workload, "on-path", DRAWN)
    return scenarios[np.isfinite(from_scratch(exact_oracle(workload), scenarios))][:KEPT]


@cache
def against_diameter_call(backbone: Workload) -> Result | None:
    """By hops. All three sides answer all the scenarios."""
    workload = backbone.by_hops()
    scenarios = connected_scenarios(workload)
    if len(scenarios) < LEAST_SCENARIOS:
        return None
    runs = call_by_call(exact_oracle(workload).query), recomputing(workload), networkit_call_alone(workload)
    ours, recomputed, theirs = (Timing(run, scenarios.tolist(), seconds=0, least=len(scenarios)) for run in runs)
    require_equal(ours.answers, recomputed.answers, f"our recomputation on {workload.title}")
    require_equal(ours.answers, theirs.answers, f"NetworKit on {workload.title}")
    in_turn(ours, recomputed, theirs)
    return Result(workload, FAILURES, ours, recomputed, Winner("NetworKit", theirs.mean))


def backbones(folders: tuple[str, ...]) -> list[Workload]:
    return [each for each in topologies(folders) if each.graph.n_vertices in BACKBONE_VERTICES]


def real_backbones(data: Path) -> list[Workload]:
    return [network(data, name) for name in FURTHER_BACKBONES if has(data, name)] + backbones(REAL)


def backbone_rows(data: Path) -> Iterator[list[str]]:
    return (result.row for result in map(against_diameter_call, real_backbones(data)) if result)


def median_and_least(results: Sequence[Result], speed_up: Callable[[Result], float]) -> list[str]:
    worst = min(results, key=speed_up)
    return [ratio(np.median(list(map(speed_up, results)))), f"{ratio(speed_up(worst))} ({worst.workload.name})"]


def survey_row(title: str, tried: Sequence[Result | None]) -> list[str]:
    """Leaves out, and counts, the cases that have too few scenarios."""
    results = [result for result in tried if result]
    if not results or not all(result.winner for result in results):
        raise Unavailable(f"{title} lacks scenarios or a peer")
    counts, peers = sorted(result.ours.count for result in results), Counter(each.winner.name for each in results)
    return [
        title,
        results[0].failures,
        f"{len(results)} of {len(tried)}",
        f"{counts[0]:,} to {counts[-1]:,}" if counts[0] < counts[-1] else f"{counts[0]:,}",
        ", ".join(name + f" in {wins}" * (len(peers) > 1) for name, wins in peers.most_common()),
        *median_and_least(results, attrgetter("over_peer")),
        *median_and_least(results, attrgetter("over_recomputing")),
    ]


def topohub_rows(data: Path) -> Iterator[list[str]]:
    yield survey_row("The real backbones above, by hops", list(map(against_diameter_call, real_backbones(data))))
    yield survey_row("Synthetic ones of that size, by hops", list(map(against_diameter_call, backbones(SYNTHETIC))))
    with_lengths = [compare_on(each, FAILURES, connected_scenarios(each), SHORT_SECONDS) for each in topologies(REAL)]
    yield survey_row("All real networks, with their lengths", with_lengths)


@cache
def seeded_cases(data: Path, name: str) -> list[Case]:
    roads = network(data, name, ROADS[name], False)
    return [Case(roads.with_terminals(100, seed), count=3000, seconds=0.3) for seed in SEEDS]


def road_rows(data: Path) -> Iterator[list[str]]:
    for name in ROADS:
        if has(data, name):
            for kind in "uniform", "on-path":
                yield survey_row(f"{name}, 100", [compare(case, kind) for case in seeded_cases(data, name)])


def readme_rows(data: Path) -> Iterator[list[str]]:
    """On-path rows of the other tables, measured once for both. The roads have the terminals that suit us least."""
    on_roads = [compare(case, "on-path") for case in seeded_cases(data, "NY")]
    for title, result in {
        "German research backbone": compare(main_case(data, "germany50"), "on-path"),
        "Cogent's backbone, by hops": against_diameter_call(network(data, "Cogentco")),
        "One provider's network (CAIDA)": compare(main_case(data, "caida-7018"), "on-path"),
        "Western US power grid, by hops": compare(main_case(data, "power"), "on-path"),
        "New York roads": min(on_roads, key=attrgetter("over_peer")),
    }.items():
        graph, sources, _ = result.workload.problem
        terminals = "all" if sources is None else f"{len(sources)} each"
        ours = f"{result.ours.count:,}", duration(result.ours.mean)
        yield [title, f"{graph.n_vertices:,}", terminals, *ours, *result.rivals]


PARTS: suite.Parts = {
    "backbones": [Table("Backbones by hops", HEADER, backbone_rows)],
    "topohub": [Table("Hundreds of backbones", SURVEY_HEADER, topohub_rows)],
    "roads": [Table("Roads with other terminals", SURVEY_HEADER, road_rows)],
    "readme": [Table("Speed", README_HEADER, readme_rows)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
