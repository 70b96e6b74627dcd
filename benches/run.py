"""Runs the benchmarks. Every answer is compared with a peer's, and a difference stops the run."""

import argparse
import itertools
import re
import subprocess
import sys
from pathlib import Path

import networkx

import ftdiam as fd
from exact import PEER_HEADER, beside_peers
from workloads import Workload, from_graph, grid, print_table

HERE = Path(__file__).parent
SCRIPTS = ("exact", "core", "sweeps", "dsos", "paper", "files")
PAGES = [HERE.parent / "docs" / page for page in ("performance.md", "dsos.md")]
SCENARIOS = 500
TABLE = r"(?:\|.*\n)+"


def write_tables(output: str) -> None:
    """Replaces the first table under each heading of the docs that `output` has too."""
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        for heading, table in re.findall(rf"^(### .*\n)\n({TABLE})", output, re.MULTILINE):
            if place := re.search(rf"^{re.escape(heading)}(?:(?![|#]).*\n)*({TABLE})", text, re.MULTILINE):
                text = text[: place.start(1)] + table + text[place.end(1) :]
        page.write_text(text, encoding="utf-8")


def run_suite(data: Path, scripts: list[str], write: bool) -> None:
    for script in scripts:
        command = [sys.executable, HERE / f"{script}.py", data]
        output = subprocess.run(command, stdout=subprocess.PIPE, check=True, encoding="utf-8").stdout
        print(output, flush=True)
        if write:
            write_tables(output)


def generated() -> list[Workload]:
    small_world = fd.Graph.from_networkx(networkx.barabasi_albert_graph(3000, 2, seed=0))
    roads = grid(100, 100, longest=100).with_terminals(50)
    return [
        grid(12, 12, longest=100).with_terminals(None),
        roads,
        from_graph("small world", small_world).with_terminals(None),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "input", nargs="?", type=Path, help="the data folder, or a graph file; without one, generated graphs"
    )
    parser.add_argument("--only", nargs="+", choices=SCRIPTS, default=SCRIPTS, help="with a folder: the scripts to run")
    parser.add_argument("--write", action="store_true", help="with a folder: put the tables into docs/")
    parser.add_argument("--terminals", type=int, help="with a file: so many random vertices a side (default: all)")
    given = parser.parse_args()
    if given.input and given.input.is_dir():
        run_suite(given.input, given.only, given.write)
        return
    if given.input:
        graph = fd.read(given.input).largest_component()
        workloads = [from_graph(given.input.name, graph).with_terminals(given.terminals)]
    else:
        workloads = generated()
    rows = itertools.chain.from_iterable(beside_peers(workload, SCENARIOS) for workload in workloads)
    print_table("ExactOracle beside other libraries", PEER_HEADER, rows)


if __name__ == "__main__":
    main()
