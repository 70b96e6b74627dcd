"""Tables and pictures: their figures as text, and their places in the docs."""

import dataclasses
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DOCS = Path(__file__).parent.parent / "docs"


@dataclasses.dataclass(frozen=True)
class Table:
    """`rows` measures, given the data folder. A table that is not `in_docs` is only printed."""

    title: str
    header: Sequence[str]
    rows: Callable[[Path], Iterable[Sequence[object]]]
    in_docs: bool = True


@dataclasses.dataclass(frozen=True)
class Picture:
    """The title is the name of its file."""

    title: str
    draw: Callable[[Path], "Figure"]


def duration(seconds: float) -> str:
    units = ((1, "s"), (1e-3, "ms"), (1e-6, "µs"))
    scale, unit = next(((scale, unit) for scale, unit in units if seconds >= scale), (1e-9, "ns"))
    return f"{rounded(seconds / scale)} {unit}"


def size(n_bytes: float) -> str:
    scale, unit = next(((scale, unit) for scale, unit in ((1e9, "GB"), (1e6, "MB")) if n_bytes >= scale), (1e3, "kB"))
    return f"{rounded(n_bytes / scale)} {unit}"


def ratio(value: float) -> str:
    return f"{rounded(value)}×"


def rounded(value: float) -> str:
    """Two or three digits: more would be noise."""
    return f"{float(f'{value:.3g}'):,.0f}" if value >= 10 else f"{value:.{1 if value >= 1 else 2}f}"


def mean_and_worst(stretch: tuple[float, float]) -> str:
    return "{:.2f} / {:.2f}".format(*stretch)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Prints Markdown, each row as soon as it is there. Returns the table without its title; nothing if it is empty."""
    table = ""
    for row in rows:
        if not table:
            table = f"| {' | '.join(header)} |\n|{'---|' * len(header)}\n"
            print(f"\n### {title}\n\n{table}", end="")
        line = f"| {' | '.join(map(str, row))} |\n"
        print(line, end="", flush=True)
        table += line
    return table


def _section(title: str, page: Path) -> re.Match[str] | None:
    """The text under the heading, and as group 1 its first table, which is empty if there is none yet."""
    pattern = rf"^#+ {re.escape(title)}\n(?:(?![|#]).*\n)*((?:\|.*\n)*)"
    return re.search(pattern, page.read_text(encoding="utf-8"), re.MULTILINE)


def pages_of(titles: Iterable[str], docs: Path = DOCS) -> dict[str, Path]:
    """The page that has each title as a heading. Stops if one is on no page, or on several."""
    candidates = [*sorted(docs.glob("*.md")), *docs.parent.glob("README.md")]
    found = {title: [page for page in candidates if _section(title, page)] for title in titles}
    if homeless := [title for title, pages in found.items() if len(pages) != 1]:
        raise SystemExit(f"exactly one page in {docs}, or the README, must have each heading: {'; '.join(homeless)}")
    return {title: pages[0] for title, pages in found.items()}


def write_tables(tables: dict[str, str], docs: Path = DOCS) -> None:
    """Makes each table the first one under the heading that is its title."""
    for title, page in pages_of(tables, docs).items():
        place = _section(title, page)
        before, after = place.string[: place.start(1)], place.string[place.end(1) :]
        if not place[1]:
            before, after = before.rstrip("\n") + "\n\n", after and "\n" + after
        page.write_text(before + tables[title] + after, encoding="utf-8")
