"""The DSOs and oracles that fill the rows of the paper's tables. Rust's tests look inside them."""

import pickle
from functools import partial

import numpy as np
import pytest

import ftdiam as fd
from brute import grid
from ftdiam.cli import main
from ftdiam.dso import ClusterTables, DetourTrees, PivotPaths, TreeCovers, WalkSums, WorstFailures, single_source
from saved.write import streets, zoned

# The factory, the failures that it takes here, its stretch for those, and whether it takes directed graphs.
DSOS = {
    "TreeCovers": (TreeCovers, 2, 42, False),
    "TreeCovers, k=3": (partial(TreeCovers, k=3), 3, 88, False),
    "DetourTrees": (DetourTrees, 2, 1, True),
    "DetourTrees with epsilon": (partial(DetourTrees, epsilon=1), 2, 2, False),
    "WalkSums": (WalkSums, 2, 1, True),
    "WalkSums, krylov": (partial(WalkSums, layout="krylov"), 2, 1, True),
    "ClusterTables": (ClusterTables, 1, 4.5, False),
    "ClusterTables, k=3": (partial(ClusterTables, k=3, epsilon=0, seed=5), 1, 5, False),
    "PivotPaths": (partial(PivotPaths, hops=3), 2, 1, True),
    "WorstFailures": (WorstFailures, 2, 1, False),
}
each_dso = pytest.mark.parametrize("name", DSOS)


def build(name, graph, **limits):
    return DSOS[name][0](graph, DSOS[name][1], **limits)


def class_name(name):
    return name.split()[0].strip(",")


@each_dso
@pytest.mark.parametrize("directed", [False, True])
def test_the_contract_holds(name, directed):
    factory, f, _, takes_directed = DSOS[name]
    if directed and not takes_directed:
        with pytest.raises(fd.GraphError, match=f"{class_name(name)} .*needs an undirected graph; .* directed ones"):
            factory(fd.Graph([(0, 1)], directed=True), f)
    else:
        fd.testing.check_dso(factory, f=f, directed=directed, trials=30)


@each_dso
def test_every_reduction_keeps_its_stretch_on_it(name, tmp_path):
    (factory, f, stretch, _), graph, sides = DSOS[name], grid(3, 7), ([0, 7, 9], [6, 20])
    shared = factory(graph, f)
    assert (shared.stretch, shared.sensitivity) == (stretch, None if name.startswith("WalkSums") else f)
    one_source = {"f": f, "dso": single_source(shared)}
    oracles = [fd.STDiameterOracle(graph, *sides, f=f, dso=factory, layout="compact")]
    oracles += [fd.DiameterOracle(graph, f=f, dso=shared), fd.SingleSourceDiameterOracle(graph, **one_source)]
    oracles += [fd.SingleSourceSTDiameterOracle(graph, *sides, **one_source)]
    oracles += [
        fd.CombinedOracle(*(fd.EccentricityOracle(graph, a[0], b, **one_source) for a, b in (sides, sides[::-1])))
    ]
    oracles[0].save(tmp_path / "st")
    rows = fd.testing.compare([*oracles, fd.load(tmp_path / "st")], 100)
    assert [row.proven_stretch for row in rows[:2]] == [1 + 3 * stretch, 1 + stretch]
    assert rows[0][2:4] == rows[-1][2:4] and rows[0].mean_stretch == rows[-1].mean_stretch > 1


@each_dso
def test_the_memory_limit_is_kept(name):
    graph = grid(4, 8)
    nbytes = build(name, graph).nbytes
    with pytest.raises(fd.ResourceError, match=rf"{class_name(name)} needs (about|more than the) [\d.]+ .* use "):
        build(name, graph, max_memory=0.9 * nbytes)
    assert build(name, graph, max_memory=3 * nbytes).nbytes == nbytes


@pytest.mark.parametrize(
    ("factory", "size"),
    [
        (partial(DetourTrees, f=2), "TB"),
        (partial(PivotPaths, f=6, hops=12), "TB"),
        (partial(WalkSums, f=2), "TB"),
        (partial(WalkSums, f=2, layout="krylov"), "GB"),
        (partial(WorstFailures, f=1), "TB"),
        (partial(ClusterTables, k=1), "GB"),
        (partial(TreeCovers, f=1, k=1), "MB"),
    ],
)
def test_what_cannot_fit_is_refused_before_it_is_built(factory, size):
    """Any of these builds would outlast the test's time limit."""
    with pytest.raises(fd.ResourceError, match=rf"needs (about|over) [\d.]+ {size} .*Hierarchy or Search"):
        factory(grid(150, 150), max_memory=1e8)


@each_dso
def test_threads_do_not_change_the_index(name):
    assert pickle.dumps(build(name, grid(4, 7), threads=1)) == pickle.dumps(build(name, grid(4, 7), threads=3))


@each_dso
def test_graphs_without_vertices_or_edges(name):
    empty = pickle.loads(pickle.dumps(build(name, fd.Graph.from_arrays([], [], n_vertices=0))))
    assert empty.distances([], []).shape == (0, 0)
    assert build(name, fd.Graph([], vertices=["a", "b"])).distances([0], [0, 1]).tolist() == [[0, np.inf]]


@pytest.mark.parametrize("factory", [TreeCovers, DetourTrees, WalkSums, PivotPaths, WorstFailures])
def test_no_failure_and_any_number_of_them(factory):
    ring = fd.Graph([(v, (v + 1) % 6) for v in range(6)])
    assert factory(ring, 0).distance(0, 1) == 1
    assert factory(ring, 2**62).distances([0], [1, 5], [0, 2, 3]).tolist() == [[np.inf, 1]]


@pytest.mark.parametrize("factory", [DetourTrees, PivotPaths])
def test_a_build_stops_when_it_is_told_to(factory):
    def stop(stage, done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        factory(grid(12, 12), 3, progress=stop)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda g: TreeCovers(g, 1, k=0), "k must be at least 1"),
        (lambda g: TreeCovers(g, -1), "f must be at least 0"),
        (lambda g: ClusterTables(g, k=65), "k must be from 1 to 64"),
        (lambda g: ClusterTables(g, 2), "sensitivity 1, but f=2"),
        (lambda g: ClusterTables(g, epsilon=float("nan")), "epsilon must be"),
        (lambda g: DetourTrees(g, 1, epsilon=-1), "epsilon must be"),
        (lambda g: PivotPaths(g, 1, hops=1), "hops must be at least 2"),
        (lambda g: WalkSums(g, 1, layout="dense"), "layout must be one of 'full', 'krylov'"),
        (lambda g: WalkSums(g, 1, seed=-1), "seed must be at least 0"),
        (lambda g: WalkSums(g, 1), r"whole numbers above 0, but edge 0 has length \d+\.\d+; count hops"),
        (lambda g: WalkSums(fd.Graph([(0, 1, 1), (1, 2, 0)]), 1), "edge 1 has length 0"),
        (lambda g: WalkSums(fd.Graph([(0, 1, 2)]), 1, layout="krylov"), "every length to be 1"),
        (lambda g: WalkSums(zoned(), 1), "no graph with zones"),
        (lambda g: WorstFailures(g, 13), "lower f"),
        (lambda g: TreeCovers(g, 1).distance(0, 1, [0, 1]), "at most f=1"),
        (lambda g: fd.TableOracle(g).query([0, 1]), "at most f=1"),
        (lambda g: fd.SwapDiameterOracle(g, f=1).query([0, 1]), "at most f=1"),
        (lambda g: fd.SwapDiameterOracle(g, f=1, source="Atlantis"), "Atlantis"),
        (lambda g: fd.SwapDiameterOracle(fd.Graph([(0, 1)], directed=True), f=1), "only for undirected"),
        (lambda g: fd.SwapDiameterOracle(fd.Graph([]), f=1), "no vertices"),
    ],
)
def test_bad_input_is_named(geant, make, message):
    with pytest.raises(fd.FtdiamError, match=message):
        make(geant)


def test_the_parameters_trade_space_as_they_say():
    strip, square = grid(2, 40), grid(20, 20)
    assert DetourTrees(strip, 1, epsilon=1).nbytes < 0.95 * DetourTrees(strip, 1).nbytes
    assert TreeCovers(square, 2, k=2).nbytes < TreeCovers(square, 2, k=1).nbytes / 10
    assert ClusterTables(square, k=3).nbytes < ClusterTables(square, k=1).nbytes / 10
    assert WalkSums(strip, 2, layout="krylov").nbytes < WalkSums(strip, 2).nbytes / 10


def test_the_swap_oracle_follows_its_formula():
    """The tree is s-a-b and s-c. Without s-a, the piece below a hangs on b-c; without s-c too, on nothing."""
    graph = fd.Graph([("s", "a", 1), ("a", "b", 2), ("s", "c", 4), ("b", "c", 5), ("a", "c", 9)])
    oracle = fd.SwapDiameterOracle(graph, f=2, source="s")
    assert (oracle.stretch, oracle.intact, oracle.query()) == (4, 5, 2 * 4)
    assert oracle.query([0]) == 2 * 4 + (3 + 5 + 4 - 2 * 1)
    assert oracle.query([0, 3]) == 2 * 4 + (1 + 9 + 4 - 2 * 1)
    assert oracle.query([0, 1]) == 2 * 4 + (3 + 5 + 4 - 2 * 3) + (1 + 9 + 4 - 2 * 1)
    assert oracle.query([0, 2]) == np.inf


def test_the_table_sweeps_like_the_exact_oracle(geant, capsys):
    sides = ["UK", "PT"], ["CY", "EE"]
    table, exact = (fd.sweep(kind(geant, *sides)).to_pandas() for kind in (fd.TableOracle, fd.ExactOracle))
    assert table["value"].tolist() == exact["value"].tolist()
    assert main(["query", "example:geant", "--method", "table", "--fail", "DE", "CY"]) == 0
    assert capsys.readouterr().out.startswith("6928.61\n")


def test_the_table_takes_one_two_way_row():
    graph = streets()
    table, exact = fd.TableOracle(graph), fd.ExactOracle(graph)
    assert [table.query([edge]) for edge in range(5)] == [exact.query([edge]) for edge in range(5)]
    with pytest.raises(fd.QueryError, match="two rows fail"):
        table.query([fd.Link("s3"), fd.Link("s9")])
