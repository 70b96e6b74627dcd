"""The benchmarks' own checks: right peers, distinct scenarios, median runs, and what stops a run."""

import itertools
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import ftdiam as fd

pytest.importorskip("scipy")

with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(Path(__file__).parent.parent / "benches")
    from checks import measured_stretch
    from comparison import Case, compare, compare_on
    from measure import LEAST_SCENARIOS, Timing, in_turn
    from modes import compare_hubs
    from peers import PEERS
    from race import Race
    from rows import ROWS, build
    from run import SCRIPTS
    from scenarios import KINDS, draw, hubs
    from surveys import against_diameter_call, survey_row
    from tables import Table, pages_of, write_tables
    from workloads import Workload, exact_oracle, from_pairs, grid

    OUTPUTS = [output for name in SCRIPTS for part in import_module(name).PARTS.values() for output in part]

# A ring with a parallel edge, a loop, a zero length and a pendant vertex.
ARCS = [(0, 1, 2.5), (0, 1, 4), (1, 2, 0), (2, 3, 1.25), (3, 0, 7), (2, 2, 1), (3, 4, 3), (4, 3, 1)]


@pytest.mark.parametrize("peer", PEERS, ids=lambda peer: peer.name)
def test_a_peer_agrees_with_the_oracle_in_every_mode_that_it_takes(peer):
    pytest.importorskip(peer.package)
    tails, heads, lengths = zip(*ARCS, strict=True)
    scenarios = [list(rows) for f in range(4) for rows in itertools.combinations(range(len(ARCS)), f)]
    coordinates, taken = np.random.default_rng(0).random((5, 2)), 0
    for directed, weights, sides, unreachable in itertools.product(
        (False, True), (lengths, None), ((None, None), ([0, 4], [2])), ("inf", "skip")
    ):
        graph = fd.Graph.from_arrays(tails, heads, weights, directed=directed)
        workload = Workload("ring", graph, *sides, coordinates, unreachable)
        if answer := peer.make(workload):
            assert list(map(answer, scenarios)) == exact_oracle(workload).query_many(scenarios).tolist()
            taken += 1
    assert taken


def test_one_wrong_answer_stops_a_race():
    workload = grid(4, 4, longest=9)
    scenarios = [[0], [5], [9]]
    answers = exact_oracle(workload).query_many(scenarios)
    race = Race(workload, [peer for peer in PEERS if peer.name == "SciPy"])
    assert race.fastest(scenarios, answers, seconds=0).name == "SciPy"
    answers[2] += 1
    with pytest.raises(AssertionError, match="SciPy on grid"):
        race.fastest(scenarios, answers, seconds=0)


@pytest.mark.parametrize("wrong", [[9, np.inf], [41, np.inf], [np.inf, np.inf], [10, 50]])
def test_an_answer_outside_the_stretch_stops_a_run(wrong):
    truth = np.array([10, np.inf])
    assert measured_stretch(np.array([15, np.inf]), truth, proven=4) == (1.5, 1.5)
    with pytest.raises(AssertionError):
        measured_stretch(np.array(wrong), truth, proven=4)


@pytest.mark.parametrize("kind", KINDS)
def test_bridges_fail_only_where_nothing_else_can(kind):
    path = [(0, 1), (1, 2), (2, 3)]
    assert set(draw(from_pairs("path", path), kind, 50, f=1).ravel()) == {0, 1, 2}
    assert set(draw(from_pairs("triangle with a tail", [*path, (1, 3)]), kind, 50, f=1).ravel()) <= {1, 2, 3}


@pytest.mark.parametrize("kind", KINDS)
def test_scenarios_are_distinct_sets_of_distinct_edges(kind: str) -> None:
    rows = draw(grid(4, 4), kind, 2000).tolist()
    assert len(set(map(frozenset, rows))) == len(rows) >= 20
    assert {len(set(row)) for row in rows} == {3}


def test_a_figure_needs_enough_distinct_scenarios() -> None:
    case = Case(grid(4, 4), seconds=0)
    assert compare(case, "critical") is None  # A path of six edges has 20 sets of three.
    assert compare(case, "uniform").ours.count == LEAST_SCENARIOS


def test_all_figures_of_a_timing_come_from_the_median_run() -> None:
    runs, asked = iter([[1, 1], [2, 90], [3, 7], [4, 4], [9, 9]]), []

    def run(scenarios: list[str]) -> tuple[np.ndarray, np.ndarray]:
        asked.append(scenarios)
        return np.array(next(runs)) / 1000, np.zeros(2)

    timing = Timing(run, ["a", "b", "c"], seconds=0, least=2)
    in_turn(timing)
    assert asked == [["a", "b"]] * 5
    assert (timing.count, timing.mean, timing.worst) == pytest.approx((2, 0.005, 0.007))


def test_a_wrong_recomputation_stops_a_comparison(monkeypatch: pytest.MonkeyPatch) -> None:
    workload = grid(4, 4).skipping()
    monkeypatch.setattr("comparison.from_scratch", lambda _, scenarios, *__: [0.5] * len(scenarios))
    with pytest.raises(AssertionError, match="our recomputation"):
        compare_on(workload, "3 uniform", draw(workload, "uniform", 500), seconds=0)
    with pytest.raises(AssertionError, match="our recomputation"):
        compare_hubs(workload, 4)


def test_hubs_are_the_vertices_with_the_most_edges() -> None:
    assert sorted(hubs(grid(4, 4), 4)) == [5, 6, 9, 10]


def test_a_survey_names_its_worst_case_and_counts_those_left_out() -> None:
    pytest.importorskip("networkit")
    ring = from_pairs("ring", [(v, (v + 1) % 30) for v in range(30)])
    results = list(map(against_diameter_call, (grid(4, 5), ring, grid(5, 5))))
    assert results[1] is None  # Three failures always cut it.
    assert np.isfinite(results[0].ours.answers).all()
    results[0].winner.mean, results[2].winner.mean = 9 * results[0].ours.mean, 3 * results[2].ours.mean
    assert survey_row("grids", results)[2:7] == ["2 of 3", "300", "NetworKit", "6.0×", "3.0× (grid 5×5)"]


def test_every_table_has_its_heading() -> None:
    titles = [output.title for output in OUTPUTS if isinstance(output, Table) and output.in_docs]
    assert len(pages_of(titles)) == len(titles)


def test_tables_go_under_their_headings_or_nowhere(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("## New\n\nText.\n\n## Old\n\n| old |\n\n| second |\n")
    with pytest.raises(SystemExit, match="Elsewhere"):
        write_tables({"Old": "| lost |\n", "Elsewhere": "| lost |\n"}, tmp_path)
    assert "lost" not in page.read_text()
    write_tables({"New": "| a |\n", "Old": "| b |\n"}, tmp_path)
    assert page.read_text() == "## New\n\nText.\n\n| a |\n\n## Old\n\n| b |\n\n| second |\n"


def test_the_docs_show_the_lines_that_build_the_papers_rows():
    page = (Path(__file__).parent.parent / "docs" / "paper-tables.md").read_text(encoding="utf-8")
    for row in ROWS:
        oracle = build(row.line, grid(3, 4).with_terminals(2))
        assert f"| `{row.line}` | {row.published} | {row.ours} | {oracle.stretch:g} |" in page
