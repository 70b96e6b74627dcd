"""Every row of the paper's tables, built by the line that the docs show; and how `TreeCovers` grows."""

import dataclasses
import functools
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import ftdiam as fd
import suite
from measure import LEAST_SCENARIOS, median_time
from methods import median_measurement
from scenarios import first_on_path
from tables import Table, duration, mean_and_worst, size
from workloads import Workload, load, neighborhood

SCENARIOS = 200
TERMINALS = 10
GROWTH = 2
COVER_SIZES = (1000, 4000, 16_000, 64_000)
NAMES = {**vars(fd.dso), **vars(fd), "partial": functools.partial}


@dataclasses.dataclass(frozen=True)
class Dso:
    """A DSO of the literature, what stands for it here, and the smaller of the two sizes that it is measured at."""

    authors: str
    code: str
    f: int
    n: int
    counts_hops: bool = False


BERNSTEIN = Dso("Bernstein, Karger", "SingleFailure", 1, 250)
KARCZMARZ = Dso("Karczmarz, Sankowski", 'partial(WalkSums, layout="krylov")', 1, 250, counts_hops=True)
BASWANA = Dso("Baswana, Khanna", "ClusterTables", 1, 1000)
DUAN_PETTIE = Dso("Duan, Pettie †", "DetourTrees", 2, 50)
BILO_2024 = Dso("Bilò et al. 2024 †", "partial(DetourTrees, epsilon=2)", 2, 50)
WEIMANN = Dso("Weimann, Yuster", "PivotPaths", 2, 250)
CHECHIK_2017 = Dso("Chechik, Cohen, Fiat, Kaplan", "partial(DetourTrees, epsilon=0.5)", 2, 50)
DUAN_REN = Dso("Duan, Ren", "WorstFailures", 2, 25)
DEY_GUPTA = Dso("Dey, Gupta †", "DetourTrees", 3, 25)
BRAND = Dso("van den Brand, Saranurak", "WalkSums", 2, 125, counts_hops=True)
CHECHIK_2010 = Dso("Chechik, Langberg, Peleg, Roditty", "TreeCovers", 2, 1000)
GUPTA = Dso("Gupta, Singh; Bilò et al. 2021 †", "EntryTable", 1, 4000)
BILO_2021 = Dso("Bilò et al. 2021, whole lengths †", "EntryTable", 1, 4000, counts_hops=True)
APPROXIMATE = Dso("Baswana et al.; Bilò et al. 2016", "partial(EntryTable, epsilon=0.1)", 1, 4000)
BILO_2016 = Dso("Bilò et al. 2016", "TwoStretch", 1, 4000)
BILO_2022 = Dso("Bilò et al. 2022", "SpanningForests", 2, 4000)


@dataclasses.dataclass(frozen=True)
class Row:
    """The published bounds are failures, stretch, space and query time; ours are the last two."""

    table: str
    dso: Dso
    line: str
    published: str
    ours: str


def st(dso: Dso, published: str, ours: str, layout: str = "full") -> Row:
    return Row("1", dso, f'STDiameterOracle(g, S, T, f={dso.f}, dso={dso.code}, layout="{layout}")', published, ours)


def diameter(dso: Dso, published: str, ours: str) -> Row:
    return Row("4", dso, f"DiameterOracle(g, f={dso.f}, dso={dso.code})", published, ours)


def single_source(table: str, call: str, exact: int, doubled: int, forests: str) -> list[Row]:
    """The three tables differ only in their stretches."""
    bounds = [
        (GUPTA, f"1; {exact}; Õ(n^1.5); Õ(1)", "Õ(nh); Õ(1)"),
        (BILO_2021, f"1; {exact}; Õ(√M n^1.5); Õ(1)", "Õ(nh); Õ(1)"),
        (APPROXIMATE, f"1; {exact}+ε; Õ(n log(W)/ε); O(log log nW)", "Õ(n log(nW)/ε); O(log³ n)"),
        (BILO_2016, f"1; {doubled}; O(n); O(1)", "the same"),
        (BILO_2022, f"f; {forests}; Õ(fn); Õ(f³)", "the same"),
    ]
    return [Row(table, dso, f"{call}, f={dso.f}, dso={dso.code})", *both) for dso, *both in bounds]


SUBQUADRATIC = "Õ(n^(2−α/(2f+2)) (log(n)/ε)^O(f)); O(n^(α/2)/ε²)"
NEAR_QUADRATIC = "O(f n^(2+o(1)) log(W)/εᶠ); Õ(f⁷ log log W)"
ALGEBRAIC = "O(M n^(2+α)); Õ(f⁴M n^(2−α) + f^(ω+2) Mn)"
ROWS = [
    st(BERNSTEIN, "1; 4; Õ(n²); O(1)", "the same"),
    st(KARCZMARZ, "1; 4; Õ(n²); O(1)", "O(n²); O(nd)"),
    st(BASWANA, "1; (6k−3)(1+ε)+1; Õ(n^1.5 + k⁵n^(1+1/k)/ε⁴); O(1)", "not proven; Õ(k)", "compact"),
    st(DUAN_PETTIE, "2; 4; Õ(n²); Õ(1)", "O(n²h²); Õ(1)"),
    st(BILO_2024, f"O(1); 10+ε; {SUBQUADRATIC}", "O(n²h g^(f−1)); Õ(1)"),
    st(WEIMANN, "o(log n/log log n); 4; Õ(n^(3−α)); Õ(f²n^(2−(1−α)/f))", "O(n²Lᶠ); Õ(f⁶n²/L²)"),
    st(CHECHIK_2017, f"o(log n/log log n); 4+ε; {NEAR_QUADRATIC}", "O(n²h g^(f−1)); Õ(f⁶)"),
    st(DUAN_REN, "f; 4; O(fn⁴); f^O(f)", "the same"),
    st(DEY_GUPTA, "f; 4; O(f⁴n² log Mn); O((cf log Mn)^O(f²))", "O(n²hᶠ); Õ(f⁴)"),
    st(BRAND, f"f; 4; {ALGEBRAIC}", "O(Mn³); O(f⁴d²)"),
    st(
        CHECHIK_2010,
        "f; (24k−6)(f+1)+1; O(n^(1.5+o(1)) + fk n^(1+1/k) log nW); Õ(2ᶠf²)",
        "log n more; Õ(2ᶠf² + f⁴)",
        "compact",
    ),
    st(CHECHIK_2010, "f; (24k−6)(f+1)+1; O(n² + fk n^(1+1/k) log nW); Õ(f³)", "log n more; Õ(f⁴)"),
    *single_source("2", "SingleSourceSTDiameterOracle(g, S, T", 7, 12, "10f+7"),
    *single_source("3", "EccentricityOracle(g, S[0], T", 3, 5, "4f+3"),
    diameter(BERNSTEIN, "1; 2; Õ(n²); O(1)", "the same"),
    diameter(KARCZMARZ, "1; 2; Õ(n²); O(1)", "O(n²); O(nd)"),
    diameter(BASWANA, "1; (2k−1)(1+ε)+1; Õ(k⁵n^(1+1/k)/ε⁴); O(k)", "not proven; Õ(k)"),
    diameter(DUAN_PETTIE, "2; 2; Õ(n²); Õ(1)", "O(n²h²); Õ(1)"),
    diameter(BILO_2024, f"O(1); 4+ε; {SUBQUADRATIC}", "O(n²h g^(f−1)); Õ(1)"),
    diameter(WEIMANN, "o(log n/log log n); 2; Õ(n^(3−α)); Õ(f²n^(2−(1−α)/f))", "O(n²Lᶠ); Õ(f⁶n²/L²)"),
    diameter(CHECHIK_2017, f"o(log n/log log n); 2+ε; {NEAR_QUADRATIC}", "O(n²h g^(f−1)); Õ(f⁶)"),
    diameter(DUAN_REN, "f; 2; O(fn⁴); f^O(f)", "the same"),
    diameter(BRAND, f"f; 2; {ALGEBRAIC}", "O(Mn³); O(f⁴d²)"),
    diameter(CHECHIK_2010, "f; (8k−2)(f+1)+1; O(fk n^(1+1/k) log nW); Õ(f³)", "log n more; Õ(f⁴)"),
    *single_source("5", "SingleSourceDiameterOracle(g", 4, 6, "4f+4"),
    Row("text", Dso("Henzinger et al.", "", 1, 4000), "TableOracle(g)", "1; 1+ε; O(m); O(1)", "the same, and exact"),
    Row("text", Dso("Bilò et al. 2021", "", 2, 4000), "SwapDiameterOracle(g, f=2)", "f; f+2; Õ(fn); Õ(f²)", "the same"),
]
HEADER = ["Table", "DSO of", "Line", "Published: failures; stretch; space; query", "Ours: space; query"]
HEADER += ["Proven stretch", "Smaller graph", "Larger graph"]
COVER_HEADER = ["Graph", "Vertices", "`TreeCovers`", "Build", "`compact` adds", "Query", "Stretch"]


def build(line: str, workload: Workload) -> fd.Oracle:
    return eval(line, NAMES | dict(zip("gST", workload.problem, strict=True)))


@functools.cache
def roads(data: Path, n: int, counts_hops: bool) -> Workload:
    part = neighborhood(load(data, "NY"), n)
    return (part.by_hops() if counts_hops else part).with_terminals(TERMINALS)


def measure(row: Row, data: Path, n: int) -> tuple[float, str]:
    """The proven stretch, and the cell for `n` vertices."""
    workload = roads(data, n, row.dso.counts_hops)
    scenarios = first_on_path(workload, SCENARIOS, row.dso.f)
    found = median_measurement(lambda: build(row.line, workload), scenarios)
    figures = [size(found.nbytes), duration(found.build_seconds)]
    if len(scenarios) < LEAST_SCENARIOS:
        figures += ["too few scenarios"]
    else:
        figures += [duration(found.query_seconds), mean_and_worst((found.mean_stretch, found.worst_stretch))]
    return found.proven_stretch, f"n = {n:,}{' by hops' * row.dso.counts_hops}: {'; '.join(figures)}"


def table_rows(data: Path) -> Iterator[list[str]]:
    for row in ROWS:
        (_, smaller), (proven, larger) = (measure(row, data, n) for n in (row.dso.n, GROWTH * row.dso.n))
        yield [row.table, row.dso.authors, f"`{row.line}`", row.published, row.ours, f"{proven:g}", smaller, larger]


def cover_rows(data: Path) -> Iterator[list[str]]:
    sizes = []
    for name, workload in [
        *(("NY", roads(data, n, False)) for n in COVER_SIZES),
        ("cal", load(data, "cal", TERMINALS)),
    ]:
        graph, n = workload.graph, workload.graph.n_vertices
        seconds, covers = median_time(functools.partial(fd.dso.TreeCovers, graph, 2, threads=1, progress=False))
        oracle = fd.STDiameterOracle(*workload.problem, f=2, dso=covers, layout="compact", progress=False)
        found = median_measurement(lambda oracle=oracle: oracle, first_on_path(workload, SCENARIOS, 2))
        sizes.append([covers.nbytes, oracle.nbytes - covers.nbytes])
        own, added = map(size, sizes[-1])
        stretch = mean_and_worst((found.mean_stretch, found.worst_stretch))
        yield [name, f"{n:,}", own, duration(seconds), added, duration(found.query_seconds), stretch]
        if len(sizes) == len(COVER_SIZES):
            own, added = (f"{slope:.2f}" for slope in np.polyfit(np.log(COVER_SIZES), np.log(sizes), 1)[0])
            yield ["exponent of n", "", own, "", added, "", ""]


PARTS: suite.Parts = {
    "rows": [Table("Row by row", HEADER, table_rows)],
    "covers": [Table("The subquadratic oracle", COVER_HEADER, cover_rows)],
}

if __name__ == "__main__":
    suite.main(__doc__, PARTS)
