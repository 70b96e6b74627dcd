"""Numbers for people are short, and never read better than the truth. Those for programs keep every digit."""

import io
import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import ftdiam as fd
from ftdiam._text import rounded
from ftdiam.analysis import Estimate
from ftdiam.cli import main

LENGTHS = st.floats(0, allow_nan=False)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (5634.701000000001, "5634.71"),
        (0.1 + 0.2, "0.3"),
        (5597.29, "5597.29"),
        (12_345_678.2, "12345679"),
        (1 / 3 * 1e-9, "3.33334e-10"),
        (0, "0"),
        (math.inf, "inf"),
    ],
)
def test_six_digits_and_all_whole_ones(value, text):
    assert rounded(value) == text


@given(LENGTHS)
def test_it_goes_to_the_safe_side(value):
    assert value * (1 - 1e-14) <= float(rounded(value)) <= value * (1 + 1.1e-5)
    assert value * (1 - 1.1e-5) <= float(rounded(value, down=True)) <= value * (1 + 1e-14)


@given(LENGTHS, st.sampled_from([0, 2e-16, 1e-15, 1e-12, 1e-7, 1e-3]), st.sampled_from([-1, 1]))
def test_a_value_stays_on_its_side_of_a_limit(limit, gap, side):
    value = limit * (1 + side * gap)
    shown = float(rounded(value, beside=limit))
    assert (shown > limit, shown < limit) == (value > limit, value < limit)


def test_a_chance_is_neither_none_nor_certain_unless_it_is():
    assert str(Estimate(1e-9, 1.23456e-10, 1.23412e-8)) == "1e-07% (1.234e-08% to 1.235e-06%)"
    assert str(Estimate(0.9999999, 0.99999, 1)) == "99.99999% (99.99% to 100%)"


def ring(detour):
    return fd.Graph([("a", "b", 100 / 3), ("a", "b", detour)])


def test_views_are_short_and_exports_are_not():
    graph = ring(200 / 3)
    oracle, demands = fd.ExactOracle(graph), fd.DemandOracle(graph, [("a", "b", 1 / 7)], limit=lambda d: 1.1 * d)
    ranked = [fd.sweep(oracle), fd.simulate(oracle, [0.5, 0], samples=99), fd.worst_case(oracle, 1)]
    ranked.append(demands.impact([0]))
    others = [fd.criticality(demands), fd.availability(demands, 1 / 300), demands.demands]
    for result in [*ranked, *others]:
        assert not re.search(r"\d{8}", repr(result) + result._repr_html_())
    assert not re.search(r"\d{8}", repr(oracle) + repr(demands) + repr(ranked[0].ranking))
    for result in ranked:
        assert "66.6667" in repr(result)
        for export in result.to_csv, result.to_json:
            export(stream := io.StringIO())
            assert repr(oracle.query([0])) in stream.getvalue()


def test_what_is_late_looks_late():
    graph = fd.Graph([("a", "b", 1), ("a", "b", 1000.00002)])
    impact = fd.DemandOracle(graph, [("a", "b", 1, 1000.00001), ("b", "a", 1, 1000.00003)]).impact([0])
    late, in_time = (line.split() for line in repr(impact).splitlines()[-2:])
    assert float(late[2]) > float(late[3]) and late[-1] == "late"
    assert float(in_time[2]) < float(in_time[3])


def test_commands_round_but_not_the_answer_or_across_the_limit(tmp_path, capsys):
    path, page = tmp_path / "net.csv", tmp_path / "report.html"
    path.write_text("source,target,length\na,b,0.123456789\na,b,0.30000000000000004\n")
    truth = repr(fd.ExactOracle(fd.read(path)).query([0]))

    def run(command, *options):
        main([command, str(path), *options])
        return capsys.readouterr().out

    first, rest = run("query", "--fail-id", "0").split("\n", 1)
    assert first == truth and "0.123457" in rest and not re.search(r"\d{8}", rest)
    for command, *options in ["sweep"], ["worst"], ["simulate", "-p", "0.2"]:
        shown = re.findall(r"0\.3\d*(?= +\+)", run(command, *options, "--limit", "0.3", "--report", str(page)))
        assert shown and min(map(float, shown)) > 0.3
        assert "The limit of 0.3 is broken" in page.read_text(encoding="utf-8")
