"""Runs tables and pictures, and puts them where the command line says."""

import argparse
import sys
import time
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from peers import PEERS
from tables import DOCS, Picture, Table, duration, pages_of, print_table, write_tables
from workloads import Unavailable, missing_files

Output = Table | Picture
Parts = dict[str, list[Output]]

DPI = 80
PACKAGES = [*(peer.package for peer in PEERS), "gravel", "topohub", "pandas", "matplotlib", "distributed"]


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def add_destinations(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, metavar="FOLDER", help="write tables.md and the pictures into this folder")
    parser.add_argument("--write", action="store_true", help="with a data folder: put them into docs/ and README.md")


def run(outputs: Sequence[Output], data: Path | None, out: Path | None, write: bool = False) -> None:
    """Leaves out what lacks a file or a package, unless the docs would then show less than they claim."""
    lacking = (missing_files(data) if data else []) + [name for name in PACKAGES if not find_spec(name)]
    if write:  # Checked now, and not after a quarter of an hour.
        pages_of(output.title for output in outputs if isinstance(output, Table) and output.in_docs)
        if lacking:
            raise SystemExit(f"--write needs every network and package, but these are missing: {', '.join(lacking)}")
    if lacking:
        note(f"running without {', '.join(lacking)}")
    if out:
        try:
            out.mkdir(parents=True, exist_ok=True)
            (out / "tables.md").write_text("")
        except OSError as error:
            raise SystemExit(f"cannot write into {out}: {error.strerror}") from None
    for output in outputs:
        try:
            if isinstance(output, Table):
                _tabulate(output, data, out, write)
            elif folders := [out] * bool(out) + [DOCS] * write:
                figure = output.draw(data)
                for folder in folders:
                    figure.savefig(folder / output.title, dpi=DPI)
        except (Unavailable, ModuleNotFoundError) as error:
            if write:
                raise SystemExit(f'cannot make "{output.title}": {error}') from None
            note(f'left out "{output.title}": {error}')


def _tabulate(table: Table, data: Path | None, out: Path | None, write: bool) -> None:
    start = time.perf_counter()
    text = print_table(table.title, table.header, table.rows(data))
    if not text:
        raise Unavailable("it has no network with enough distinct scenarios")
    note(f"(measured in {duration(time.perf_counter() - start)})")
    if out:
        with (out / "tables.md").open("a", encoding="utf-8") as file:
            file.write(f"### {table.title}\n\n{text}\n")
    if write and table.in_docs:
        write_tables({table.title: text})


def main(description: str | None, parts: Parts) -> None:
    """The command line of a single script."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder of networks; see docs/performance.md")
    parser.add_argument("--only", nargs="+", choices=list(parts), default=list(parts), help="run only these parts")
    add_destinations(parser)
    given = parser.parse_args()
    if not given.data.is_dir():
        parser.error(f"{given.data} is not a folder")
    run([output for part in given.only for output in parts[part]], given.data, given.out, given.write)
