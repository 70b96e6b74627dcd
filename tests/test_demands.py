"""`DemandOracle` and `criticality` against brute force, and what they take and give."""

import csv
import io
import itertools
import json
import math
import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import brute
import ftdiam as fd
from saved.write import streets, zoned

INF = math.inf
KITE = fd.Graph([("a", "b", 1), ("b", "c", 2), ("a", "c", 7), ("c", "d", 1)])
ROWS = [("a", "c", 10, 5), ("d", "b", 0.5, 3), ("a", "b", 2, 0.5)]
apart_is_fine = pytest.mark.filterwarnings("ignore:.*no route even without failures")


@st.composite
def problems(draw):
    """A case, an oracle on it, and a function from a table of all distances to those of the demands."""
    case, kind = draw(brute.cases(directed=None, most_vertices=7)), draw(st.sampled_from(["rows", "to", "from"]))
    count = len(case.targets)
    volumes = draw(st.lists(st.sampled_from([0, 0.5, 1, 3]), min_size=count, max_size=count))
    limit = draw(st.sampled_from([None, 2, lambda intact: intact, lambda intact: 2 * intact]))
    if kind == "rows":
        sources = draw(st.lists(st.integers(0, case.n - 1), min_size=count, max_size=count))
        oracle = fd.DemandOracle(case.graph, zip(sources, case.targets, volumes, strict=True), limit=limit)
        return case, oracle, lambda table: table[sources, case.targets]
    oracle = fd.DemandOracle.nearest(
        case.graph, case.sources, case.targets, volumes=volumes, limit=limit, direction=kind
    )
    return case, oracle, lambda table: (table.T if kind == "to" else table)[np.ix_(case.sources, case.targets)].min(0)


def totals(oracle, intact, after):
    volumes, kept = oracle.demands.volumes, after < INF
    late = kept & (after > oracle.demands.limits)
    return volumes[(intact < INF) & ~kept].sum(), volumes[late].sum(), volumes[kept] @ (after[kept] - intact[kept])


@apart_is_fine
@given(problems(), st.data())
def test_queries_match_brute_force(problem, data):
    case, oracle, pick = problem
    intact = pick(brute.distances(case.graph))
    for failures in case.scenarios:
        dead, lengths = data.draw(brute.troubles(case))
        (table, now), trouble = (
            brute.troubled_distances(case, failures, dead, lengths),
            {"vertices": dead, "lengths": lengths},
        )
        after, impact = pick(table), oracle.impact(failures, **trouble)
        np.testing.assert_equal(oracle.distances(failures, **trouble), after)
        assert (impact.lost, impact.late, impact.delay) == totals(oracle, intact, after)
        assert [(each.index, each.distance) for each in impact.demands] == [
            (at, after[at]) for at in np.flatnonzero(after > intact)
        ]
        assert oracle.query(failures, **trouble) == after[intact < INF].max(initial=0)
        demand = oracle.demands[-1]
        ends = brute.ends_of(case, now, oracle.route(demand.index, failures, **trouble), after[-1])
        for end, asked in zip(ends or (), (demand.source, demand.target), strict=False):
            assert end == asked or (asked is None and end in case.sources)


@apart_is_fine
@given(problems(), st.integers(1, 3), st.sampled_from([None, "late", "delay"]), st.booleans())
def test_criticality_and_sweep_match_brute_force(problem, k, by, of_vertices):
    case, oracle, pick = problem
    members = list(range(case.n if of_vertices else min(len(case.edges), 30 // k)))
    if len(members) < k:
        return
    chosen = {"vertices": members} if of_vertices else {"candidates": members}
    intact, sets = pick(brute.distances(case.graph)), list(itertools.combinations(members, k))
    afters = np.array(
        [pick(brute.troubled_distances(case, *[(), each][:: 1 if of_vertices else -1])[0]) for each in sets]
    )
    expected = [(totals(oracle, intact, after), each) for after, each in zip(afters, sets, strict=True)]
    expected.sort(key=lambda row: (row[0][{"late": 1, "delay": 2}.get(by, 0)], row[0]), reverse=True)

    result = fd.criticality(oracle, k, by=by, **chosen)
    assert [((harm.lost, harm.late, harm.delay), harm.vertices or harm.failures) for harm in result.ranking] == expected
    assert fd.criticality(oracle, k, by=by, top=2, threads=1, **chosen).ranking == result.ranking[:2]
    for demand, column in zip(result.demands, afters.T, strict=True):
        cause = demand.scenario and (demand.scenario.vertices or demand.scenario.failures)
        assert (demand.distance, cause) == (
            column.max(),
            sets[column.argmax()] if column.max() > demand.intact else None,
        )
    routed = afters[:, intact < INF]
    assert result.passed == ((routed < INF) & (routed <= oracle.demands.limits[intact < INF])).all()

    swept, values = fd.sweep(oracle, k, **chosen), routed.max(axis=1, initial=0)
    assert [each.value for each in swept.ranking] == sorted(values[values < INF], reverse=True)
    assert swept.n_disconnecting == np.isinf(values).sum()


def described(oracle):
    return [(each.source, each.target, each.volume, each.limit) for each in oracle.demands]


@pytest.mark.parametrize(
    "make",
    [
        iter,
        lambda rows: np.array(rows, object),
        lambda rows: [(*row[:2], Decimal(row[2]), row[3]) for row in rows],
        pd.DataFrame,
        lambda rows: pd.DataFrame(rows, columns=["origin", "destination", "trips", "max_latency"]).iloc[:, ::-1],
        lambda rows: pd.DataFrame(rows, columns=["from", "to", "Gbps", "limit"]).set_index(["from", "to"]),
        lambda rows: pl.DataFrame(rows, ["source", "target", "volume", "limit"], orient="row"),
        lambda rows: fd.DemandOracle(KITE, rows).demands.to_pandas(),
    ],
)
@pytest.mark.filterwarnings("error")
def test_rows_and_frames(make):
    assert described(fd.DemandOracle(KITE, make(ROWS))) == ROWS


def test_dicts_and_matrices_keep_their_volumes():
    volumes = {("a", "c"): 10, ("b", "d"): 2}
    matrix = pd.DataFrame({"b": [0, 5], "c": [10, None], "d": [0, 2]}, index=["a", "b"])
    for demands in volumes, pd.Series(volumes), {"a": {"c": 10}, "b": {"d": 2}}, matrix:
        assert described(fd.DemandOracle(KITE, demands)) == [("a", "c", 10, INF), ("b", "d", 2, INF)]


def test_totals_are_exact_and_a_distance_at_its_limit_is_in_time():
    graph = fd.Graph([("a", "b", 0.1), ("a", "c", 0.1), ("c", "b", 0.2)])
    impact = fd.DemandOracle(graph, [("a", "b", 0.1, 0.3), ("a", "b", 0.2, 0.29)]).impact([0])
    assert (impact.lost, impact.late, impact.delay) == (0, 0.2, 0.06)


def test_the_lower_of_two_limits_counts_and_what_was_late_stays_late():
    oracle = fd.DemandOracle(KITE, ROWS, limit=[4, 9, 9])
    assert oracle.demands.limits.tolist() == [4, 3, 0.5]
    assert (oracle.impact().late, oracle.impact([1]).late, len(oracle.impact().demands)) == (2, 12.5, 0)
    assert "Late even when intact" in repr(oracle.impact()) and "Late even when intact" in repr(fd.criticality(oracle))


def test_between_has_each_ordered_pair_once():
    assert [row[:2] for row in described(fd.DemandOracle.between(KITE, ["b", "a", "b"], ["a", "d"]))] == [
        ("b", "a"),
        ("b", "d"),
        ("a", "d"),
    ]
    assert fd.DemandOracle.between(zoned(), [1, 2], [1, 2]).distances([0]).tolist() == [3, 6]


def test_nearest_takes_volumes_by_position_or_by_label():
    table = pd.DataFrame({"place": ["d", "b"], "people": [7, 3]}, index=[5, 9])
    by_label = table.set_index("place").people
    for places, volumes in (
        (table.place, table.people),
        (None, by_label),
        (["d", "b"], by_label[::-1]),
        (None, dict(by_label)),
    ):
        oracle = fd.DemandOracle.nearest(KITE, ["a", "c"], places, volumes=volumes, limit={"b": 1, "d": 2})
        assert described(oracle) == [("d", None, 7, 2), ("b", None, 3, 1)]
    assert (oracle.route(1).vertices, oracle.route(1, vertices=["a"]).vertices) == (["b", "a"], ["b", "c"])
    worst = fd.sweep(oracle).ranking[0]
    assert (worst.value, worst.source, worst.target) == (2, "b", None)


def test_demands_without_a_route_get_one_warning():
    graph = fd.Graph([("a", "b", 1), ("x", "y", 1)])
    with pytest.warns(UserWarning, match="2 of 3 demands have no route .* a to x") as caught:
        oracle = fd.DemandOracle(graph, [("a", "b"), ("a", "x"), ("y", "b")], limit=lambda intact: 0 * intact + 1)
    assert len(caught) == 1 and oracle.distances().tolist() == [1, INF, INF]
    assert (oracle.intact, oracle.impact([0]).lost, fd.criticality(oracle, candidates=[1]).passed) == (1, 1, True)


@pytest.mark.parametrize(
    ("demands", "options", "cause"),
    [
        ([], {}, "no demands"),
        (pd.DataFrame({"source": [], "target": []}), {}, "no demands"),
        ([("a", "b"), ("a", "z")], {}, "demand 1: there is no vertex 'z'"),
        (np.array([[0, 1]]), {}, "demand 0: there is no vertex 0"),
        ([("a", "b"), ("a", "c", -1)], {}, "demand 1: the volume must be a number, zero or more, not -1"),
        ([("a", "b", math.nan)], {}, "demand 0: the volume .* not nan"),
        ([("a", "b", INF)], {}, "demand 0: the volume .* not inf"),
        ([("a", "b", 1e300)], {}, "demand 0 is too large"),
        ([("a", "b", 10**400)], {}, "demand 0: the volume"),
        ([("a", "b", "4")], {}, "the volume .* not '4'"),
        ([("a", "b", 1, math.nan)], {}, "demand 0: the limit .* or inf for none, not nan"),
        (pd.DataFrame({"source": ["a"], "target": ["b"], "volume": [None]}), {}, "demand 0: the volume"),
        (
            pd.DataFrame({"u": ["a"], "v": ["b"], "trips_am": [1], "trips_pm": [2]}),
            {},
            "each of 'trips_am', 'trips_pm'",
        ),
        (("a", "b"), {}, "but demand 0 is 'a'"),
        ([("a",)], {}, r"a demand is \(source, target\)"),
        ({"a": 3}, {}, "for its keys"),
        (np.zeros((5, 5)), {}, "5 columns"),
        (None, {}, "must be an iterable"),
        (ROWS, {"limit": -1}, "every demand: the limit .* not -1"),
        (ROWS, {"limit": "9"}, "the limit .* not '9'"),
        (ROWS, {"limit": [1, 2]}, r"3 demands.*shape \(2,\)"),
        (ROWS, {"limit": lambda intact: intact - 2}, "demand 2: the limit"),
        (ROWS, {"limit": lambda intact: None}, "the limit .* not None"),
        (ROWS, {"limit": {0: 1}}, "not a dict"),
    ],
)
def test_bad_demands_are_named(demands, options, cause):
    with pytest.raises(fd.GraphError, match=cause):
        fd.DemandOracle(KITE, demands, **options)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda _: fd.DemandOracle.nearest(KITE, []), "facilities is empty"),
        (lambda _: fd.DemandOracle.nearest(KITE, None), "facilities must be an iterable"),
        (lambda _: fd.DemandOracle.nearest(KITE, ["a"], direction="both"), "direction must be one of"),
        (lambda _: fd.DemandOracle.nearest(KITE, ["a"], ["b", "c"], volumes={"b": 1}), "no volume .* place 'c'"),
        (lambda _: fd.DemandOracle.between(KITE, ["a"], ["a"]), "no demands"),
        (lambda _: fd.DemandOracle.between(brute.grid(400, 400), max_memory=1e9), "25600000000 demands"),
        (lambda oracle: oracle.route(3), "no demand 3"),
        (lambda oracle: fd.criticality(fd.ExactOracle(KITE)), "needs a DemandOracle"),
        (lambda oracle: fd.criticality(oracle, 5), "k must be from 1 to .* 4"),
        (lambda oracle: fd.criticality(oracle, by="harm"), "by must be one of"),
        (lambda oracle: fd.criticality(oracle, candidates=[]), "no candidates"),
        (lambda oracle: fd.criticality(oracle, max_memory=100), "keep fewer with top"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(fd.FtdiamError, match=cause):
        call(fd.DemandOracle(KITE, ROWS))


def test_links_and_groups_are_ranked_by_name():
    oracle = fd.DemandOracle(streets(), [("b", "a", 2), ("a", "b")])
    worst = fd.criticality(oracle, candidates="links").ranking[0]
    assert (worst.name, worst.links, worst.lost, worst.delay) == ("s7", ("s7",), 1, 11)
    ranking = fd.criticality(oracle, candidates={"quiet": [fd.Link("s3")], "storm": ["c", fd.Link("s7")]}).ranking
    assert [(harm.groups, harm.vertices, harm.lost) for harm in ranking] == [
        (("storm",), ("c",), 3),
        (("quiet",), (), 0),
    ]


def test_few_rows_in_memory_give_the_same_answers():
    graph = brute.grid(20, 20, lambda count: np.random.default_rng(1).integers(1, 4, count))
    rows = [(source, 399 - source // 2) for source in range(0, 400, 5)]
    whole, tight = (fd.DemandOracle(graph, rows, max_memory=limit) for limit in (None, 300_000))
    assert tight.nbytes < whole.nbytes / 3
    assert fd.criticality(tight, top=30).ranking == fd.criticality(whole, top=30).ranking
    assert np.array_equal(*(fd.simulate(each, 0.01, samples=50).values for each in (whole, tight)))


def test_hopeless_work_is_refused_and_progress_can_stop_the_rest():
    oracle = fd.DemandOracle.between(brute.grid(12, 12))
    with pytest.raises(fd.ResourceError, match=r"scenarios would take about .* but max_hours is 24"):
        fd.criticality(oracle, 7, top=1)
    with pytest.raises(ZeroDivisionError):
        fd.criticality(oracle, 7, top=1, max_hours=INF, progress=lambda stage, done, total: done / 0)


def test_exports():
    graph = fd.Graph([("=a", "<b>", 1), ("<b>", "c", 2), ("=a", "c", 7), ("c", "d", 1)])
    oracle = fd.DemandOracle(graph, [("=a", "c", 10, 5), ("d", "<b>", 0.5)])
    result, impact = pickle.loads(pickle.dumps(fd.criticality(oracle))), oracle.impact([0, 3])

    def written(write):
        write(file := io.StringIO())
        return file.getvalue()

    assert result.to_pandas().iloc[0].tolist()[:5] == [0.5, 0, 0, "c-d", (3,)]
    assert list(csv.reader(written(result.to_csv).splitlines()))[3][:5] == ["0.0", "10.0", "40.0", "'=a-<b>", "0"]
    assert written(result.demands.to_csv).splitlines()[1] == "0,'=a,c,10.0,5.0,3.0,7.0,False,True,'=a-<b>,0"
    assert written(impact.to_csv).splitlines()[2] == "1,d,<b>,0.5,inf,3.0,inf,True,False"
    assert impact.to_pandas().query("late").source.tolist() == ["=a"]
    found = json.loads(written(result.to_json))
    assert (found["passed"], found["n_losing"], len(found["ranking"])) == (False, 1, 4)
    assert found["demands"][1].items() >= {"distance": None, "lost": True, "scenario": "c-d", "failures": [3]}.items()
    assert json.loads(written(impact.to_json))["delay"] == 40
    for shown in result, impact, result.demands:
        assert "<b>" in repr(shown) and "<b>" not in shown._repr_html_() and "&lt;b&gt;" in shown._repr_html_()
    pytest.importorskip("matplotlib").use("agg")
    assert [bar.get_width() for bar in fd.criticality(oracle, by="delay").plot().patches] == [43, 40, 0, 0]


def test_what_a_caller_does_to_the_arrays_stays_with_the_caller():
    oracle = fd.DemandOracle(fd.Graph([(0, 1, 1.0), (1, 2, 2.0)]), [(0, 2), (0, 1)])
    pickled = pickle.dumps(oracle)
    oracle.demands.intact[:] = 0
    oracle.impact([1]).demands.intact[:] = 0
    assert oracle.demands.distances.tolist() == [3, 1]
    assert (oracle.demands[-1].index, oracle.demands[-1].intact) == (1, 1)
    assert len(pickle.dumps(oracle)) == len(pickled)
