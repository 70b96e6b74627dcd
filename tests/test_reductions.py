"""Theorems 2 to 5 and the combination lemma: formulas, stretch under bad DSOs, and what does not fit together."""

import functools
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import brute
import ftdiam as fd
import stretched

F = 3
# The DSO, all its answers, and its stretch.
ALL_PAIRS = st.sampled_from([(None, brute.distances, 1), (stretched.AllPairs, stretched.table, 3)])
SINGLE_SOURCE = st.sampled_from(
    [
        (None, brute.distances, 1),
        (fd.dso.single_source(fd.dso.Search), brute.distances, 1),
        (stretched.SingleSource, stretched.table, 3),
        (fd.dso.single_source(stretched.AllPairs), stretched.table, 3),
    ]
)


def assert_follows(oracle, case, sides, stretch, formula):
    def truth(failures):
        return brute.largest(brute.distances(case.graph, failures), *sides)

    assert (oracle.intact, oracle.stretch, oracle.sensitivity) == (truth([]), stretch, F)
    in_batch = pickle.loads(pickle.dumps(oracle)).query_many(case.scenarios)
    for failures, answer in zip(case.scenarios, in_batch, strict=True):
        assert oracle.query(failures) == answer
        stretched.assert_estimates(answer, formula(failures), truth(failures), stretch)


def eccentricity_formula(case, answers, source, targets, failures):
    paths, roots = brute.lexicographic_paths(case, source), []
    for vertices, edges in (paths[target] for target in targets if target in paths):
        roots += [vertex for vertex, edge in zip(vertices[1:], edges, strict=True) if edge in failures][-1:]
    intact = brute.largest(brute.distances(case.graph), [source], targets)
    return intact + brute.largest(answers(case.graph, failures), [source], roots)


def endpoints(case, failures):
    return [end for edge in failures for end in case.edges[edge][:2]]


@given(brute.cases(), SINGLE_SOURCE)
def test_eccentricity(case, kind):
    (dso, answers, sigma), s = kind, case.sources[0]
    oracle = fd.EccentricityOracle(case.graph, s, case.targets, f=F, dso=dso)
    formula = functools.partial(eccentricity_formula, case, answers, s, case.targets)
    assert_follows(oracle, case, ([s], case.targets), 1 + 2 * sigma, formula)


@given(brute.cases(), SINGLE_SOURCE)
def test_single_source_st_diameter(case, kind):
    (dso, answers, sigma), s, t = kind, case.sources[0], case.targets[0]

    def formula(failures):
        from_s = eccentricity_formula(case, answers, s, case.targets, failures)
        from_t = eccentricity_formula(case, answers, t, case.sources, failures)
        return from_s + from_t + answers(case.graph, failures)[s, t]

    oracle = fd.SingleSourceSTDiameterOracle(case.graph, case.sources, case.targets, f=F, dso=dso)
    assert_follows(oracle, case, (case.sources, case.targets), 2 + 5 * sigma, formula)


PARTS = [
    lambda graph, one, many: fd.EccentricityOracle(graph, one, many, f=F + 1, dso=stretched.SingleSource),
    lambda graph, one, many: fd.ExactOracle(graph, [one], many),
    lambda graph, one, many: fd.ExactOracle(graph, many, [one]),
    lambda graph, one, many: fd.STDiameterOracle(graph, [one], many, f=F),
]


@settings(max_examples=80)
@given(brute.cases(), st.sampled_from(PARTS), st.booleans())
def test_combined(case, part, swapped):
    parts = [part(case.graph, case.sources[-1], case.targets)]
    parts.append(fd.EccentricityOracle(case.graph, case.targets[-1], case.sources, f=F))

    def formula(failures):
        answers = [part.query(failures) for part in parts]
        return sum(answers) + min(answers)

    oracle, sigma = fd.CombinedOracle(*(parts[::-1] if swapped else parts)), parts[0].stretch
    assert_follows(oracle, case, (case.sources, case.targets), sigma + 3 + min(sigma, 3), formula)


@given(brute.cases(directed=None), ALL_PAIRS)
def test_diameter(case, kind):
    dso, answers, sigma = kind

    def formula(failures):
        ends = endpoints(case, failures)
        return brute.distances(case.graph).max() + brute.largest(answers(case.graph, failures), ends, ends)

    assert_follows(fd.DiameterOracle(case.graph, f=F, dso=dso), case, [range(case.n)] * 2, 1 + sigma, formula)


@given(brute.cases(directed=None), SINGLE_SOURCE, st.booleans())
def test_single_source_diameter(case, kind, named):
    (dso, answers, sigma), source = kind, case.sources[-1] if named else None
    s = source or 0

    def formula(failures):
        return sum(
            brute.distances(graph)[s].max() + brute.largest(answers(graph, failures), [s], endpoints(case, failures))
            for graph in (case.graph, case.graph.reversed())
        )

    oracle = fd.SingleSourceDiameterOracle(case.graph, f=F, source=source, dso=dso)
    assert_follows(oracle, case, [range(case.n)] * 2, 2 + 2 * sigma, formula)


ON_ALL_PAIRS = {
    "st": lambda graph, **options: fd.STDiameterOracle(graph, None, None, **options),
    "diameter": fd.DiameterOracle,
}
ON_SINGLE_SOURCE = {
    "eccentricity": lambda graph, **options: fd.EccentricityOracle(graph, "DE", **options),
    "single-source-st": lambda graph, **options: fd.SingleSourceSTDiameterOracle(graph, ["DE"], None, **options),
    "single-source-diameter": fd.SingleSourceDiameterOracle,
}
BUILDERS = {
    **ON_ALL_PAIRS,
    **ON_SINGLE_SOURCE,
    "combined": lambda graph, **options: fd.CombinedOracle(
        *(fd.EccentricityOracle(graph, source, **options) for source in ("DE", "FR"))
    ),
}


@pytest.mark.parametrize("name", BUILDERS)
def test_saved_oracles_answer_alike_and_keep_their_sensitivity(geant, name, tmp_path):
    oracle = BUILDERS[name](geant, f=2, dso=fd.dso.Search if name in ON_ALL_PAIRS else fd.dso.single_source(None))
    oracle.save(tmp_path / "oracle.ftd")
    loaded, scenarios = fd.load(tmp_path / "oracle.ftd"), [[edge, edge // 2] for edge in range(geant.n_edges)]
    assert (type(loaded), repr(loaded), loaded.nbytes) == (type(oracle), repr(oracle), oracle.nbytes)
    assert loaded.query_many(scenarios).tolist() == [oracle.query(failures) for failures in scenarios]
    with pytest.raises(fd.QueryError, match="at most f=2"):
        loaded.query([0, 1, 2])


@pytest.mark.parametrize("name", [*ON_ALL_PAIRS, *ON_SINGLE_SOURCE])
def test_a_dso_that_does_not_fit_is_refused(geant, name):
    kinds = (stretched.AllPairs, stretched.SingleSource)
    right, wrong = kinds if name in ON_ALL_PAIRS else kinds[::-1]
    for dso, message in [
        (wrong, "is a single-source one|is an all-pairs one"),
        (lambda *arguments: wrong(geant, *[0] * (4 - len(arguments))), "is a single-source one|is an all-pairs one"),
        (type("Weak", (right,), {"sensitivity": 1}), "Weak has sensitivity 1, but the oracle needs f=2"),
        (lambda graph, *rest: right(fd.example("abilene"), *rest), "built on another graph"),
        (lambda: None, "takes"),
        (lambda *arguments: None, "has no distance method"),
        ("search", "class or function"),
        (0, "class or function"),
    ]:
        with pytest.raises(fd.DSOError, match=message):
            BUILDERS[name](geant, f=2, dso=dso)


@pytest.mark.parametrize("kind", [fd.dso.TreeRepair, stretched.SingleSource])
def test_a_dso_for_another_source_is_refused(geant, kind):
    with pytest.raises(fd.DSOError, match="built for source 0"):
        fd.EccentricityOracle(geant, geant.labels[5], f=1, dso=lambda graph, source, f: kind(graph, 0, f))


def test_a_directed_graph_needs_a_dso_for_its_reverse():
    ring = fd.Graph([(0, 1), (1, 2), (2, 0)], directed=True)
    with pytest.raises(fd.DSOError, match="another graph"):
        fd.SingleSourceDiameterOracle(ring, f=1, dso=fd.dso.single_source(fd.dso.Search(ring)))


@pytest.mark.parametrize("name", ["st", "eccentricity", "single-source-st"])
def test_directed_graphs_are_refused_before_a_dso_is_built(name):
    with pytest.raises(fd.GraphError, match="directed; use ExactOracle"):
        BUILDERS[name](fd.Graph([("DE", "FR")], directed=True), f=1, dso=lambda *arguments: 1 / 0)


@pytest.mark.parametrize("name", BUILDERS)
def test_an_empty_graph_is_refused(name):
    with pytest.raises(fd.GraphError, match="no vertices"):
        BUILDERS[name](fd.Graph([]), f=1)


def test_parts_that_do_not_fit_together_are_refused():
    edges = [("s", "a"), ("a", "t"), ("t", "s")]
    graph, one_way = fd.Graph(edges), fd.Graph(edges, directed=True)
    from_s, from_t = fd.ExactOracle(graph, ["s"], ["t", "a"]), fd.ExactOracle(graph, ["t"], ["s", "a"])
    assert fd.CombinedOracle(from_s, from_t).sensitivity is None
    for parts, message in [
        ((from_s, fd.ExactOracle(fd.Graph(edges[:2]), ["t"])), "different graphs"),
        ((from_s, fd.ExactOracle(fd.Graph([(0, 1), (1, 2), (2, 0)]), [2])), "different graphs"),
        ((fd.ExactOracle(one_way, ["s"]), fd.ExactOracle(one_way, ["t"])), "directed"),
        ((from_s, fd.ExactOracle(graph, ["t"], ["t", "a"])), "source of from_source is not among the targets"),
        ((fd.ExactOracle(graph, ["s"], ["s", "a"]), from_t), "source of from_target is not among the targets"),
        ((from_s, fd.DiameterOracle(graph, f=1)), "from_target must measure from a single vertex, but has 3"),
        ((fd.ExactOracle(graph, ["s"], unreachable="skip"), from_t), 'from_source was built with unreachable="skip"'),
        ((from_s, fd.EccentricityOracle), "from_target must be a built oracle"),
    ]:
        with pytest.raises(fd.GraphError, match=message):
            fd.CombinedOracle(*parts)


def test_space_beyond_the_dso_is_linear_or_constant():
    def own_bytes(build, side, dso):
        return build(brute.grid(side, side), f=2, dso=dso).nbytes

    row = fd.dso.single_source(fd.dso.Search)
    assert own_bytes(fd.DiameterOracle, 10, fd.dso.Search) == own_bytes(fd.DiameterOracle, 40, fd.dso.Search)
    assert own_bytes(fd.SingleSourceDiameterOracle, 10, row) == own_bytes(fd.SingleSourceDiameterOracle, 40, row)
    assert own_bytes(functools.partial(fd.EccentricityOracle, source=0), 40, row) < 25 * 1600
    assert own_bytes(functools.partial(fd.SingleSourceSTDiameterOracle, sources=[0], targets=None), 40, row) < 50 * 1600


def test_decimal_lengths_add_up_exactly():
    graph = fd.Graph([("s", "t", 0.1), ("s", "t", 0.7)])
    assert fd.EccentricityOracle(graph, "s", f=1).query([0]) == fd.DiameterOracle(graph, f=1).query([0]) == 0.8
