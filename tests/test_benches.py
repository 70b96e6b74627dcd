"""The benchmarks' own checks: the peers are right, and a wrong answer or a homeless table stops a run."""

import itertools
from pathlib import Path

import numpy as np
import pytest

import ftdiam as fd

pytest.importorskip("scipy")

with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(Path(__file__).parent.parent / "benches")
    from checks import measured_stretch
    from peers import PEERS
    from race import Race
    from rows import ROWS, build
    from scenarios import KINDS, draw
    from tables import write_tables
    from workloads import Workload, exact_oracle, from_pairs, grid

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
    scenarios = draw(workload, "uniform", 3, f=1)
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
    assert set(draw(from_pairs("path", path), kind, 50).ravel()) == {0, 1, 2}
    assert set(draw(from_pairs("triangle with a tail", [*path, (1, 3)]), kind, 50).ravel()) <= {1, 2, 3}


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
