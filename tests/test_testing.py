"""`fd.testing`: the brute force, and whether `check_dso` finds and shrinks what is wrong."""

import math
import re

import pytest
from hypothesis import given

import brute
import ftdiam as fd
from ftdiam.testing import check_dso, st_diameter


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
