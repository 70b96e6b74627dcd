"""`worst_case` and `availability` against every set of failures, against `sweep` and `simulate`, and as commands."""

import io
import itertools
import json
import math
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import brute
import ftdiam as fd
from ftdiam.analysis._worst import _branch, _worst_case
from ftdiam.cli import main
from saved.write import streets, zoned
from test_demands import KITE, apart_is_fine, problems

INF = math.inf


def by_both_methods(oracle, k, **options):
    for enumerates in False, True:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(_worst_case, "_is_enumeration_cheaper", lambda *_, enumerates=enumerates: enumerates)
            yield fd.worst_case(oracle, k, **options)


@st.composite
def groups_of(draw, case):
    """Single edges, single vertices, or groups of both; and the same as arguments."""
    kind = draw(st.sampled_from(["edges", "vertices", "groups"])) if case.edges else "vertices"
    if kind == "edges":
        return {id: ([id], []) for id in range(min(len(case.edges), 10))}, {
            "candidates": range(min(len(case.edges), 10))
        }
    if kind == "vertices":
        return {vertex: ([], [vertex]) for vertex in range(case.n)}, {"candidates": "vertices"}
    edges = st.lists(st.integers(0, len(case.edges) - 1), min_size=1, max_size=3)
    groups = {f"g{number}": (ids, []) for number, ids in enumerate(draw(st.lists(edges, min_size=1, max_size=7)))}
    return groups, {"candidates": {name: ids for name, (ids, _) in groups.items()}}


def check_attack(oracle, k, listed, options, distances):
    """`distances` takes failed edges and vertices, and gives the pairs that count with their distances."""

    def under(names):
        return distances(*([each for name in names for each in listed[name][side]] for side in (0, 1)))

    sets = [names for size in range(k + 1) for names in itertools.combinations(listed, size)]
    values = [[distance for _, distance in under(names)] for names in sets]
    truth = max((distance for row in values for distance in row if distance < INF), default=0)
    smallest = next((len(names) for names, row in zip(sets, values, strict=True) if INF in row), None)
    for worst in by_both_methods(oracle, k, **options):
        assert (worst.value, worst.upper_bound, worst.proven) == (truth, truth, True)
        assert (None if worst.cut is None else len(worst.cut)) == smallest
        assert worst.cut is None or INF in [distance for _, distance in under(worst.cut)]
        names, found = worst.groups or worst.vertices or worst.failures, ((worst.source, worst.target), truth)
        assert found in under(names) or (truth, names) == (0, ())
        assert len(names) <= k and not any(found in under(set(names) - {name}) for name in names)


@given(brute.cases(directed=None, most_vertices=7), st.integers(1, 3), st.sampled_from(["inf", "skip"]), st.data())
def test_the_worst_case_of_terminals(case, k, unreachable, data):
    def distances(edges, dead):
        table, pairs = brute.troubled_distances(case, edges, dead)[0], itertools.product(case.sources, case.targets)
        return [(pair, table[pair]) for pair in pairs if not set(pair) & set(dead)]

    oracle = fd.ExactOracle(case.graph, case.sources, case.targets, unreachable=unreachable)
    check_attack(oracle, k, *data.draw(groups_of(case)), distances)


@apart_is_fine
@given(problems(), st.integers(1, 3), st.data())
def test_the_worst_case_of_demands(problem, k, data):
    case, oracle, pick = problem
    demands = list(oracle.demands)

    def distances(edges, dead):
        after = pick(brute.troubled_distances(case, edges, dead)[0])
        return [((each.source, each.target), after[each.index]) for each in demands if each.intact < INF]

    check_attack(oracle, k, *data.draw(groups_of(case)), distances)


@apart_is_fine
@given(problems(), st.sampled_from([0.001, 0.3]), st.sampled_from([0, 0.01, 2]))
def test_availability_holds_the_sum_over_every_set(problem, likeliest, tolerance):
    case, oracle, pick = problem
    chances = {id: likeliest / (1 + id % 3) for id in range(0, len(case.edges), 1 + len(case.edges) // 7)}
    if not chances:
        return
    truth = 0
    for fails in itertools.product([False, True], repeat=len(chances)):
        after = pick(brute.troubled_distances(case, list(itertools.compress(chances, fails)))[0])
        mass = math.prod(p if failed else 1 - p for p, failed in zip(chances.values(), fails, strict=True))
        truth += mass * ((after == INF) | (after > oracle.demands.limits))
    result = fd.availability(oracle, chances, tolerance=tolerance)
    low, high = result.down_low, result.down_high
    assert (low <= truth * (1 + 1e-13)).all() and (truth * (1 - 1e-13) <= high).all()
    assert result.within_tolerance and (high - low <= np.maximum(tolerance * low, 1e-12)).all()


@pytest.mark.parametrize("graph", [streets(), zoned()], ids=["two-way rows", "zones"])
@pytest.mark.parametrize("candidates", ["edges", "links", "vertices"])
def test_rows_and_zones_agree_with_a_sweep(graph, candidates):
    skipping = fd.ExactOracle(graph, unreachable="skip")
    truth = max(skipping.intact, *(fd.sweep(skipping, k, candidates=candidates).ranking[0].value for k in (1, 2)))
    for worst in by_both_methods(skipping, 2, candidates=candidates):
        assert worst.value == truth == skipping.query(worst.failures, vertices=worst.vertices)


@apart_is_fine
@given(st.lists(st.tuples(*[st.integers(0, 3)] * 2, *[st.sampled_from([1, 5, INF])] * 2), min_size=1, max_size=6))
@example([(0, 1, 1, 1), (0, 1, 5, INF)])
def test_links_that_may_be_closed_one_way(links):
    arcs = [arc for u, v, there, back in links for arc in [(u, v + 4 * (u == v), there), (v + 4 * (u == v), u, back)]]
    oracle = fd.ExactOracle(graph := fd.Graph(arcs, directed=True))
    both_ways = [{edge, twin} for edge, twin in enumerate(graph._native.twins().tolist()) if edge <= twin]
    router, sets = fd.Router(graph), itertools.combinations_with_replacement([[], *both_ways], 2)
    pairs = list(itertools.product(graph.labels, repeat=2))
    values = [router.distance(*pair, [*first, *second]) for first, second in sets for pair in pairs]
    for worst in by_both_methods(oracle, 2, candidates="links"):
        assert worst.value == max(value for value in values if value < INF)


@apart_is_fine
def test_demands_without_any_route_are_counted_in_the_summary():
    oracle = fd.DemandOracle(fd.Graph([("a", "b"), ("a", "b"), ("x", "y")]), [("a", "b"), ("a", "x")])
    assert "more than 1 edge to cut a pair apart.\nWithout a route even when" in repr(fd.worst_case(oracle, 1))
    assert "left out: 1 demand" in (shown := repr(fd.availability(oracle, 0.1))) and "1 more" not in shown


def test_a_number_in_a_frame_is_never_taken_for_thousands():
    times = pd.DataFrame({"source": ["a"], "target": ["b"], "mtbf": [1000], "mttr": [1.125]})
    result = fd.availability(fd.DemandOracle(fd.Graph([("a", "b")]), [("a", "b")]), times)
    assert result.down_high[0] == pytest.approx(1.125 / 1001.125)


@pytest.mark.parametrize("candidates", ["edges", "links"])
def test_a_bridge_may_lead_to_one_facility_of_two(candidates):
    oracle = fd.DemandOracle.nearest(fd.Graph([("p", "a", 1), ("p", "b", 5)], directed=True), ["a", "b"], ["p"])
    assert [worst.value for worst in by_both_methods(oracle, 1, candidates=candidates)] == [5, 5]


def test_a_cut_names_its_candidates_as_a_query_takes_them():
    oracle = fd.ExactOracle(streets())
    assert fd.worst_case(oracle, 9, candidates="links").cut == (fd.Link("s7"),)
    assert fd.worst_case(fd.ExactOracle(KITE), 1, candidates="vertices").cut == ("c",)
    assert fd.worst_case(fd.ExactOracle(KITE, ["a"], ["b"]), 1).cut is None


@pytest.mark.parametrize("first", range(3))
def test_a_cut_may_take_any_terminal(first):
    ring = fd.ExactOracle(fd.Graph([(vertex, (vertex + 1) % 6) for vertex in range(6)]))
    assert [worst.cut for worst in by_both_methods(ring, 2, vertices=[first, first + 3])] == [(first, first + 3)] * 2


def test_chains_with_links_that_cannot_fail_agree_with_a_sweep():
    random = np.random.default_rng(0)
    # A ring with a bypass beside every fourth link falls into short chains.
    tails, heads = np.r_[0:48, 0:48:4, 1:48:4], np.r_[1:48, 0, 48:60, 48:60]
    for _ in range(20):
        oracle = fd.ExactOracle(fd.Graph.from_arrays(tails, heads, random.integers(1, 30, len(tails))))
        branched, swept = by_both_methods(oracle, 2, candidates=random.choice(len(tails), 2, replace=False))
        assert branched.value == swept.value


@pytest.mark.parametrize("name", ["sndlib-germany50", "topozoo-TataNld", "topozoo-Geant2012"])
def test_real_backbones_agree_with_sweep_and_simulate(data, name):
    graph = fd.read(data / f"isp/topohub/{name}.json")
    oracle, k = fd.ExactOracle(graph), 2 if "Tata" in name else 3
    assert {worst.value for worst in by_both_methods(oracle, k)} == {fd.sweep(oracle, k, top=1).ranking[0].value}
    pair = oracle.explain()
    demand = fd.DemandOracle(graph, [(pair.source, pair.target)], limit=1.1 * oracle.intact)
    proven, sampled = fd.availability(demand, 0.02), fd.simulate(demand, 0.02, samples=100_000)
    estimate = sampled.exceedance(1.1 * oracle.intact, confidence=0.999)
    assert 0 < estimate.low <= proven.down_high[0] and proven.down_low[0] <= estimate.high


@pytest.mark.parametrize(
    ("name", "k", "value"),
    [("sndlib-germany50", 6, 1767.62), ("caida-7018", 3, 11935.22), ("topozoo-TataNld", 4, 5784.90)],
)
def test_known_worst_cases(data, name, k, value):
    worst = fd.worst_case(fd.ExactOracle(fd.read(data / f"isp/topohub/{name}.json")), k)
    assert (worst.value, worst.proven) == (value, True)


def test_threads_and_rough_rounds_do_not_change_the_attack(monkeypatch):
    oracle = fd.ExactOracle(brute.grid(5, 6))
    results = [fd.worst_case(oracle, 4, threads=threads) for threads in (1, 2, 5)]
    monkeypatch.setattr(_branch, "_QUICK_SECONDS", 0)
    results.append(fd.worst_case(oracle, 4))
    assert len({repr(worst) for worst in results}) == 1 and results[0].value == 4 + 5 + 4


def test_when_time_runs_out_the_bounds_hold():
    oracle, stages = fd.ExactOracle(brute.grid(14, 14), [0], [195]), []
    worst = fd.worst_case(oracle, 40, max_seconds=0.5, progress=lambda stage, *_: stages.append(stage))
    assert not worst.proven and "time ran out" in repr(worst) and "the worst is from" in stages[-1]
    # Two walls of 13 edges make a route of 13 + 13 + 26.
    assert oracle.query(worst.failures) == worst.value and worst.upper_bound >= 52
    with pytest.raises(ZeroDivisionError):
        fd.worst_case(oracle, 40, progress=lambda *_: 1 / 0)


def test_an_unfinished_enumeration_gives_an_attack_and_a_bound(monkeypatch):
    monkeypatch.setattr(_worst_case, "_is_enumeration_cheaper", lambda *_: True)
    worst = fd.worst_case(fd.ExactOracle(brute.grid(6, 6), [0], [35]), 8, max_seconds=1)
    monkeypatch.undo()
    assert not worst.proven and worst.value <= fd.worst_case(worst.oracle, 8).value <= worst.upper_bound
    assert worst.oracle.query(worst.failures) == worst.value


def test_likely_failures_are_refused_or_get_wide_intervals():
    oracle = fd.DemandOracle(brute.grid(12, 12), [(0, 143)])
    with pytest.raises(fd.ResourceError, match=r"too likely .* 0 to 143 .* simulate"):
        fd.availability(oracle, 0.4)
    with pytest.raises(fd.ResourceError, match="too much memory"):
        fd.availability(oracle, 0.1, tolerance=1e-6, max_memory=1e6)
    wide, estimate = fd.availability(oracle, 0.4, max_seconds=0.3), fd.simulate(oracle, 0.4, samples=2000).disconnection
    assert not wide.within_tolerance and "wider than the tolerance" in repr(wide)
    assert 0 < wide.down_low[0] < estimate.low < estimate.high < wide.down_high[0]


def test_causes_share_the_downtime():
    path = fd.Graph([("a", "b"), ("b", "c"), ("c", "d"), ("a", "x"), ("x", "d"), ("d", "e")])
    oracle = fd.DemandOracle(path, [("a", "d", 10), ("d", "e", 0)])
    result = fd.availability(oracle, [1e-4, 2e-4, 3e-4, 1e-3, 0, 0.5], tolerance=0)
    assert [cause.name for cause in result.causes] == ["a-x", "c-d", "b-c", "a-b"]
    assert [cause.share for cause in result.causes] == pytest.approx([1, 1 / 2, 1 / 3, 1 / 6], rel=1e-3)
    assert result.causes[0].volume_down == pytest.approx(6e-6, rel=1e-3)
    assert result.to_pandas().cause.tolist() == ["a-x", "d-e"]


def test_groups_are_independent_causes():
    oracle = fd.DemandOracle(KITE, [("a", "c"), ("b", "a")], limit=[INF, 1])
    result = fd.availability(
        oracle, {"duct": 0.01, "site": 0.002, 1: 0.1}, groups={"duct": [0, 2], "site": ["b"]}, tolerance=0
    )
    assert result.down_high == pytest.approx([0.01, 1 - 0.99 * 0.998])


@pytest.mark.parametrize(
    "table",
    [
        "edge,availability\n3,0.9999\n",
        "edge;Availability (%)\n3;99,99\n",
        "edge,uptime\n3,99.99%\n",
        "edge,unavailability\n3,1e-4\n",
        "edge,MTBF,MTTR\n3,39996,4\n",
        "mttr_min,edge,mtbf (days)\n144,3,999.9\n",
    ],
)
def test_tables_of_availabilities_and_mean_times(table, tmp_path):
    (path := tmp_path / "risks.csv").write_text(table)
    for given_as in [path] + [pd.read_csv(path)] * (";" not in table):
        assert fd.availability(fd.DemandOracle(KITE, [("a", "d")]), given_as).causes[0][:2] == ("c-d", 1e-4)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("edge,availability\n3,99.9\n", "line 2: the availability of edge 3 must be from 0 to 1, or to 100%"),
        ("edge,mtbf\n3,99\n", "mtbf and mttr go together"),
        ("edge,mtbf,mttr,probability\n3,99,1,0.1\n", "several columns"),
        ("edge,mtbf_years,mttr\n3,2,4\n", "only one of .* has a unit"),
        ("edge,mtbf,mttr\n3,0,4\n", "must be above 0"),
        ("edge,mtbf,mttr\n3,9,4h\n", "any unit in the header"),
        ("edge;mtbf;mttr\n3;8.760;4\n", "write 8760 or 8.7600"),
    ],
)
def test_bad_tables(table, cause, tmp_path):
    (path := tmp_path / "risks.csv").write_text(table)
    with pytest.raises(fd.FormatError, match=cause):
        fd.availability(fd.DemandOracle.between(KITE), path)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda exact, _: fd.worst_case(exact, 0), "k must be at least 1"),
        (lambda exact, _: fd.worst_case(exact, 1.5), "k must be a whole number"),
        (lambda exact, _: fd.worst_case(exact, 1, max_seconds=-1), "max_seconds must be"),
        (lambda exact, _: fd.worst_case(exact, 1, candidates=[]), "no candidates"),
        (lambda exact, _: fd.worst_case(exact, 1, client="tcp://x"), "client must be"),
        (lambda *_: fd.worst_case(fd.DiameterOracle(KITE, f=2), 2), "ExactOracle or a DemandOracle, not Diameter"),
        (lambda *_: fd.worst_case(fd.ExactOracle(brute.grid(30, 30), [0], [9]), 600), "k must be at most 500"),
        (lambda _, demands: fd.availability(demands, 0.1, max_memory=100), "max_memory"),
        (lambda exact, _: fd.availability(exact, 0.1), "needs a DemandOracle"),
        (lambda _, demands: fd.availability(demands, 1.5), "must be from 0 to 1"),
        (lambda _, demands: fd.availability(demands, math.nan), "must be from 0 to 1"),
        (lambda _, demands: fd.availability(demands, 0.1, tolerance=-1), "tolerance must be"),
        (lambda _, demands: fd.availability(demands, 0.1, tolerance=math.nan), "tolerance must be"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(fd.FtdiamError, match=cause):
        call(fd.ExactOracle(KITE), fd.DemandOracle.between(KITE))


def test_exports():
    graph = fd.Graph([("=a", "<b>", 1), ("<b>", "c", 2), ("=a", "c", 7), ("c", "d", 1)])
    oracle = fd.DemandOracle(graph, [("=a", "c", 10, 5), ("d", "<b>", 0.5)])
    worst, risk = pickle.loads(pickle.dumps((fd.worst_case(oracle, 2), fd.availability(oracle, 0.001))))
    repr(risk), pickle.dumps(risk)

    def written(write):
        write(file := io.StringIO())
        return file.getvalue()

    assert worst.to_pandas()[["value", "name"]].to_numpy().tolist() == [[9, "<b>-c"], [INF, "c-d"]]
    found = json.loads(written(worst.to_json))
    assert (found["value"], found["proven"], found["upper_bound"], found["cut"]["failures"]) == (9, True, 9, [3])
    assert written(worst.to_csv).splitlines()[1].startswith("9.0,<b>-c,1,d,<b>")
    row = json.loads(written(risk.to_json))["demands"][0]
    assert (row["down_high"], row["nines"], row["minutes_a_year"]) == pytest.approx((0.002, 2.7, 1052), rel=0.01)
    assert written(risk.to_csv).splitlines()[1].startswith("0,'=a,c,10.0,5.0,3.0,0.00")
    assert repr(risk).splitlines()[4].split()[:2] == ["99.8%", "2.6"]
    pytest.importorskip("matplotlib").use("agg")
    for result, width in (worst, 9), (risk, 1052):
        assert "<b>" not in result._repr_html_() and "&lt;b&gt;" in result._repr_html_()
        assert result.plot().patches[0].get_width() == pytest.approx(width, rel=0.01)


def test_the_commands(capsys, tmp_path, monkeypatch):
    def run(command, status=0):
        assert main(command.split()) == status
        out, err = capsys.readouterr()
        return err if status else json.loads(out) if "--json" in command else out

    monkeypatch.chdir(tmp_path)
    Path("od.csv").write_text("source,target\nUK,CY\n")
    assert run("worst example:geant -k 2 --json")["value"] == 7596.41
    assert "is broken" in run("worst example:geant -k 2 --limit 9000", 1)
    assert "proven" in run("worst example:geant --demands od.csv --candidates links --limit 9000 --max-seconds 60")
    assert "--max-seconds must be" in run("worst example:geant --max-seconds 0", 2)
    found = run("availability example:geant --demands od.csv -p 0.1% --limit 1x --json --csv out.csv")
    assert found["demands"][0]["down_low"] == pytest.approx(0.001) and found["causes"][0]["name"] == "CY-UK"
    assert len(Path("out.csv").read_text().splitlines()) == 2
    assert "and 1,329 more" in run("availability example:geant -p 1e-4 --top 3")
