"""`fd.testing`: the brute force, whether `check_dso` finds and shrinks what is wrong, and `compare`."""

import io
import math
import re

import pytest
from hypothesis import given

import brute
import ftdiam as fd
from ftdiam.testing import check_dso, compare, st_diameter
from saved.write import streets, zoned


@given(brute.cases(directed=None))
def test_brute_force_agrees_with_floyd_and_warshall(case):
    for failures in case.scenarios:
        truth = brute.largest(brute.distances(case.graph, failures), case.sources, case.targets)
        assert st_diameter(case.graph, case.sources, case.targets, failures) == truth


def test_brute_force_takes_labels_and_adds_decimals_exactly(geant):
    assert st_diameter(geant, None, None, []) == 5597.29
    assert st_diameter(geant, None, None, [("DE", "CY")]) == 6928.61
    assert st_diameter(geant, ["FI"], ["DE"], [("SE", "FI")]) == math.inf
    with pytest.raises(fd.GraphError, match="no vertices"):
        st_diameter(fd.Graph([]))


@pytest.mark.parametrize("directed", [False, True])
def test_correct_dsos_pass(directed):
    assert check_dso(fd.dso.Search, f=3, directed=directed, trials=40) is None
    assert check_dso(fd.dso.TreeRepair, f=2, single_source=True, directed=directed, trials=40) is None


class Exact(fd.dso.AllPairsDSO):
    def __init__(self, graph, f):
        self.search = fd.dso.Search(graph)

    def distance(self, u, v, failures):
        return self.search.distance(u, v, failures)


class SeesOneFailure(Exact):
    def distance(self, u, v, failures):
        return super().distance(u, v, failures[:1])


class Overstretched(Exact):
    stretch = 2

    def distance(self, u, v, failures):
        return 2.1 * super().distance(u, v, failures)


class WrongInBatches(Exact):
    def distances(self, us, vs, failures):
        return self.search.distances(us, vs, ())


class RepeatsOneRow(Exact):
    def distances(self, us, vs, failures):
        return self.search.distances([us[0]] * len(us), vs, failures)


class Forgetful(Exact):
    failed = frozenset()

    def distance(self, u, v, failures):
        self.failed |= set(failures)
        return super().distance(u, v, self.failed)


class DividesByLength(Exact):
    def __init__(self, graph, f):
        super().__init__(graph, f)
        self.speeds = [1 / length for length in graph.to_arrays()[2].tolist()]


class IgnoresDirections(Exact):
    def distance(self, u, v, failures):
        return super().distance(min(u, v), max(u, v), failures)


def counter_example(factory, **options):
    with pytest.raises(AssertionError) as caught:
        check_dso(factory, **options)
    return eval(re.search(r"ftdiam\.Graph\(.*\)", str(caught.value))[0], {"ftdiam": fd}), caught.value


@pytest.mark.parametrize(
    ("factory", "size", "verdict"),
    [
        (SeesOneFailure, (2, 2), r"failures \(0, 1\), distance answered 1 .* truth is inf: too low"),
        (Overstretched, (2, 1), "answered 2.1 .* beyond the stretch of 2"),
        (WrongInBatches, (2, 1), "distances answered 1 .* too low"),
        (Forgetful, (2, 1), r"after queries under \[\(0,\)\]"),
        (DividesByLength, (1, 1), "building it, it raised ZeroDivisionError"),
    ],
)
@pytest.mark.parametrize("single_source", [False, True])
def test_faults_are_found_and_shrunk(factory, size, verdict, single_source):
    factory = fd.dso.single_source(factory) if single_source else factory
    graph, error = counter_example(factory, f=2, single_source=single_source)
    assert (graph.n_vertices, graph.n_edges) == size
    assert re.search(verdict, str(error).replace(" for source 0", ""))


def test_only_the_asked_f_and_kind_of_graph_are_tried():
    check_dso(SeesOneFailure, f=1, trials=30)
    check_dso(IgnoresDirections, f=1, trials=30)
    graph, _ = counter_example(IgnoresDirections, f=1, directed=True)
    assert (graph.directed, graph.n_vertices, graph.n_edges) == (True, 2, 1)


def test_a_refusal_is_no_counter_example():
    class Picky(Exact):
        def __init__(self, graph, f):
            if graph.directed or f != 1:
                raise NotImplementedError("one failure, undirected")
            super().__init__(graph, f)

    check_dso(Picky, f=1, trials=10)
    for options in ({"f": 2}, {"f": 1, "directed": True}):
        with pytest.raises(NotImplementedError):
            check_dso(Picky, **options)


def test_a_dso_of_the_wrong_kind_is_refused(geant):
    with pytest.raises(fd.DSOError, match="single-source"):
        check_dso(fd.dso.TreeRepair, f=1)
    with pytest.raises(fd.DSOError, match="pass the class"):
        check_dso(fd.dso.Search(geant), f=1)


def gives_up_beyond(most, answer=math.inf):
    class GivesUp(Exact):
        def __init__(self, graph, f):
            super().__init__(graph, f)
            self.is_large = graph.n_vertices > most

        def distance(self, u, v, failures):
            return answer if self.is_large else super().distance(u, v, failures)

    return GivesUp


@pytest.mark.parametrize("most", [30, 256])
def test_a_dso_that_gives_up_on_larger_graphs_is_found(most):
    graph, _ = counter_example(gives_up_beyond(most), f=1)
    assert (graph.n_vertices, graph.n_edges) == (most + 1, 0)


def test_long_routes_are_tried():
    class ShortSighted(Exact):
        def __init__(self, graph, f):
            super().__init__(graph, f)
            self.hops = fd.dso.Search(fd.Graph.from_arrays(*graph.to_arrays()[:2], n_vertices=graph.n_vertices))

        def distance(self, u, v, failures):
            return super().distance(u, v, failures if self.hops.distance(u, v) <= 25 else ())

    with pytest.raises(AssertionError, match="too low"):
        check_dso(ShortSighted, f=1)


@pytest.mark.parametrize("error", [fd.GraphError, fd.ResourceError])
def test_only_a_built_in_dso_may_refuse_a_trial(error):
    def refuses_size(graph, f):
        if graph.n_vertices > 30:
            raise error("no")
        return Exact(graph, f)

    assert counter_example(refuses_size, f=1, trials=20)[0].n_vertices == 31


def test_a_graph_on_which_nothing_can_fail_is_refused():
    rows = "from,to,cost,reverse_cost\na,b,1,2\nb,c,1,2\nc,a,1,2\n"
    graph = fd.read(io.StringIO(rows))
    for ask in lambda: check_dso(Exact, f=1, graph=graph), lambda: compare([fd.DiameterOracle(graph, f=1)]):
        with pytest.raises(fd.GraphError, match="two-way row is two edges; use f=2"):
            ask()


def test_a_given_graph_is_the_only_one_tried(geant):
    check_dso(gives_up_beyond(37), f=2, graph=geant, trials=12)
    check_dso(fd.dso.TreeCovers(geant, 2), f=2, graph=geant, trials=12)
    check_dso(fd.dso.SpanningForests, f=2, graph=geant, single_source=True, trials=12)
    with pytest.raises(AssertionError, match=r"37 vertices.*\nunder failures \(\d+, \d+\), distance .* too low"):
        check_dso(SeesOneFailure, f=2, graph=geant)
    with pytest.raises(AssertionError, match="distances answered"):
        check_dso(RepeatsOneRow, f=2, graph=geant)
    with pytest.raises(fd.GraphError, match="whole numbers"):
        check_dso(fd.dso.WalkSums, f=2, graph=geant)
    with pytest.raises(fd.GraphError, match="this graph is undirected"):
        check_dso(fd.dso.Search, f=2, graph=geant, directed=True)


def test_a_given_graph_may_have_zones_two_way_rows_and_long_decimals():
    thirds = fd.Graph([(v, (v + step) % 9, (1 + v) / 3) for v in range(9) for step in (1, 2)])
    for graph in zoned(), streets(), thirds:
        check_dso(fd.dso.DetourTrees, f=3, graph=graph, trials=30)
        with pytest.raises(AssertionError, match="too low"):
            check_dso(SeesOneFailure if graph is thirds else WrongInBatches, f=3, graph=graph)


def test_a_comparison_counts_calls_and_measures_stretch(geant):
    asked = []

    class Counting(Exact):
        def distance(self, u, v, failures):
            asked.append(failures)
            return super().distance(u, v, failures)

    sides, scenarios = (["UK", "PT"], ["CY", "EE"]), [[("DE", "CY")], [("SE", "FI"), ("NL", "UK")], [], [3, 9]]
    oracle = fd.SingleSourceSTDiameterOracle(geant, *sides, f=2, dso=fd.dso.single_source(Counting))
    factors = [oracle.query(failures) / st_diameter(geant, *sides, failures) for failures in scenarios]
    calls = len(asked) / len(scenarios)
    mine, swaps = rows = compare({"=mine": oracle, "swaps": lambda: fd.SwapDiameterOracle(geant, f=2)}, scenarios)
    assert mine[:4] == ("=mine", None, oracle.nbytes, calls) and calls > 1
    assert mine[5:] == (pytest.approx(sum(factors) / 4), max(factors), 7)
    assert (swaps.dso_calls, swaps.proven_stretch) == (0, 4) and swaps.build_seconds > 0 < swaps.query_seconds
    assert repr(rows).splitlines()[1].split()[-4:] == [f"{mine.mean_stretch:.2f}", f"{max(factors):.2f}", "7", "=mine"]
    rows.to_csv(text := io.StringIO())
    assert text.getvalue().splitlines()[1].startswith("'=mine,,") and rows.to_pandas().shape == (2, 8)


def test_a_comparison_draws_scenarios_that_every_oracle_takes(geant):
    oracles = [fd.ExactOracle(geant, unreachable="skip"), fd.TableOracle(geant), fd.DiameterOracle(geant, f=2)]
    exact, table, diameter = compare(oracles, 50)
    assert (exact.worst_stretch, table.worst_stretch, table.name, diameter.dso_calls) == (1, 1, "TableOracle", 4)
    assert compare([fd.DiameterOracle(streets(), f=2)], 20)[0].dso_calls > 0


def test_a_comparison_refuses_wrong_answers_and_unlike_oracles(geant):
    too_low = fd.DiameterOracle(geant, f=1, dso=fd.dso.from_function(lambda u, v, failures: 0))
    with pytest.raises(AssertionError, match=r"answered 5597.29 under failures \[\d+\], but the truth is 6928.61"):
        compare([too_low], [[], [("DE", "CY")]])
    for oracles, scenarios, message in [
        ([too_low, fd.ExactOracle(streets())], 5, "different graphs"),
        ([fd.dso.Search(geant)], 5, "takes oracles"),
        ([], 5, "oracles is empty"),
        ([too_low], [], "scenarios is empty"),
        ([too_low], [[0, 1]], "at most f=1"),
    ]:
        with pytest.raises(fd.FtdiamError, match=message):
            compare(oracles, scenarios)
