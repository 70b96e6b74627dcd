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
from comparison import DETAILED_HEADER, Case, detailed_rows, plot
from families import families
from tables import Picture, Table, duration
from workloads import Workload, from_graph, grid

# The cluster's threads could disturb what comes after them, so the sweeps are last.
SCRIPTS = ("exact", "modes", "growth", "core", "dsos", "paper", "rows", "files", "demands", "proofs", "sweeps")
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
    return grids + families()[:2]


def run_suite(data: Path, scripts: list[str], out: Path | None, write: bool) -> None:
    """In one process, so that the scripts share the networks, the oracles and the peers' builds."""
    parts = [part for script in scripts for part in importlib.import_module(script).PARTS.values()]
    start = time.perf_counter()
    suite.run([output for part in parts for output in part], data, out, write)
    suite.note(f"\nfinished in {duration(time.perf_counter() - start)}")


def run_on(workloads: list[Workload], f: int, out: Path | None) -> None:
    cases = [Case(workload, count=2000, seconds=1, f=f) for workload in workloads]
    table = Table("ExactOracle beside other libraries", DETAILED_HEADER, lambda _: detailed_rows(cases))
    suite.run([table, Picture("speed-ups.png", lambda _: plot(cases))], None, out)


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
