"""Runs the benchmarks. Every answer is compared with a peer's, and a difference stops the run."""

import argparse
import importlib
import importlib.util
import time
from pathlib import Path

import ftdiam as fd
from ftdiam.cli._output import in_shell_terms

if importlib.util.find_spec("scipy") is None:
    raise SystemExit('the benchmarks draw their scenarios with SciPy: pip install ".[bench]"')

import suite
from comparison import HEADER, Case, rows_of_all_kinds
from exact import BUILD_HEADER, build_row
from families import LONGEST_EDGE, families
from measure import LEAST_SCENARIOS
from picture import plot
from tables import Picture, Table, duration
from workloads import Workload, from_graph, grid

# The cluster's threads could disturb what comes after them, so the sweeps are last.
SCRIPTS = ("exact", "surveys", "modes", "growth", "core", "dsos", "paper", "rows", "files", "demands", "proofs")
SCRIPTS += ("sweeps",)
# The options that only some kinds of input take.
OPTIONS = {
    "a data folder": {"only", "write"},
    "a graph file": {"terminals", "weight", "directed", "failures"},
    "generated graphs": {"failures"},
}


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "input", nargs="?", type=Path, help="the data folder, or a graph file; without one, generated graphs"
    )
    suite.add_destinations(parser)
    parser.add_argument("--only", nargs="+", choices=SCRIPTS, help="with a data folder: the scripts to run")
    parser.add_argument("--failures", type=positive, help="without a data folder: so many a scenario (default: 3)")
    group = parser.add_argument_group("with a graph file")
    group.add_argument("--terminals", type=positive, help="so many random vertices a side (default: all)")
    group.add_argument("--weight", metavar="FIELD", help="the length: a name, a position from 0, auto, geo or none")
    group.add_argument("--directed", action=argparse.BooleanOptionalAction, help="(default: as the file says)")
    given = parser.parse_args()
    if given.input and not given.input.exists():
        parser.error(f"there is no file or folder {given.input}")
    kind = "generated graphs" if not given.input else "a data folder" if given.input.is_dir() else "a graph file"
    for option in sorted(set().union(*OPTIONS.values()) - OPTIONS[kind]):
        if getattr(given, option) != parser.get_default(option):
            parser.error(f"--{option} does not go with {kind}")
    return given


def read(file: Path, weight: str, directed: bool | None, terminals: int | None) -> Workload:
    field = None if weight.lower() == "none" else int(weight) if weight.isdecimal() else weight
    whole = fd.read(file, weight=field, directed=directed)
    graph = whole.largest_component()
    part = f"the largest {'strong ' * graph.directed}component of {file.name}"
    if graph.n_vertices < 2:
        raise SystemExit(f"{part} has no two vertices to measure between" + "; try --no-directed" * graph.directed)
    if terminals and terminals > graph.n_vertices:
        raise SystemExit(f"--terminals is {terminals:,}, but {part} has only {graph.n_vertices:,} vertices")
    if graph.n_vertices < whole.n_vertices:
        suite.note(f"using {part}: {graph.n_vertices:,} of {whole.n_vertices:,} vertices")
    return from_graph(file.name, graph).with_terminals(terminals)


def generated() -> list[Workload]:
    grids = [grid(12, 12, longest=100).with_terminals(None), grid(100, 100, longest=100).with_terminals(50)]
    return grids + families()[:1] + families(longest=LONGEST_EDGE)[:1]


def run_suite(data: Path, scripts: list[str], out: Path | None, write: bool) -> None:
    """In one process, so that the scripts share the networks, the oracles and the peers' builds."""
    outputs = [
        output for script in scripts for part in importlib.import_module(script).PARTS.values() for output in part
    ]
    start = time.perf_counter()
    suite.run(outputs, data, out, write)
    suite.note(f"\nfinished in {duration(time.perf_counter() - start)}")


def run_on(workloads: list[Workload], f: int, out: Path | None) -> None:
    cases = [Case(workload, seconds=0.2, f=f) for workload in workloads]
    suite.note(f"a kind of failures is shown if it has {LEAST_SCENARIOS} distinct scenarios")
    queries = Table("ExactOracle beside other libraries", HEADER, lambda _: rows_of_all_kinds(cases))
    builds = Table("Builds", BUILD_HEADER, lambda _: (build_row(case.workload, case) for case in cases))
    suite.run([queries, builds, Picture("speed-ups.png", lambda _: plot(cases))], None, out)


def main() -> None:
    given = arguments()
    try:
        if given.input is None:
            run_on(generated(), given.failures or 3, given.out)
        elif given.input.is_dir():
            run_suite(given.input, given.only or SCRIPTS, given.out, given.write)
        else:
            workload = read(given.input, given.weight or "auto", given.directed, given.terminals)
            run_on([workload], given.failures or 3, given.out)
    except (fd.FtdiamError, OSError) as error:
        raise SystemExit(in_shell_terms(str(error))) from None


if __name__ == "__main__":
    main()
