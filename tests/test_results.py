"""The forms that results take."""

import csv
import io
import json
import math
import os
import re
import sys
from html.parser import HTMLParser

import numpy as np
import pytest

import ftdiam as fd
from ftdiam import _output

HOSTILE = ["=1+1", " @SUM(A1)", "x;-2", "<b>&amp;", "\x1b[2J\n+1", "$\\bad$", "東京", -7]


@pytest.fixture(scope="module")
def swept(geant):
    return fd.sweep(fd.ExactOracle(geant), 2, top=12, limit=6500)


@pytest.fixture(scope="module")
def sampled(geant):
    return fd.simulate(fd.ExactOracle(geant), 0.02, samples=2000)


@pytest.fixture(scope="module")
def hostile():
    return fd.sweep(fd.ExactOracle(fd.Graph(zip(HOSTILE, HOSTILE[1:] + HOSTILE[:1], strict=True))))


def written(method, **options):
    method(stream := io.StringIO(), **options)
    return stream.getvalue()


def strict_json(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is no JSON"))


def test_the_text_of_a_sweep(swept):
    lines = repr(swept).splitlines()
    assert lines[0] == "1,653 scenarios (2 of 58 edges), 294 disconnecting. Intact: 5597.29."
    assert lines[2] == "Limit 6500: violated; at least 12 above it, 294 disconnecting."
    assert lines[5].split()[:3] == ["1", "7596.41", "+35.7%"]
    assert lines[-1].strip() == "and 2 more"


def test_parallel_edges_are_told_apart():
    result = fd.sweep(fd.ExactOracle(fd.Graph([("a", "New b", 1), ("a", "New b", 2)])))
    assert [scenario.name for scenario in result.ranking] == ["a -- New b #0", "a -- New b #1"]


def test_json(swept, sampled):
    found = strict_json(written(swept.to_json))
    assert (found["n_scenarios"], found["passed"], found["upper_bounds"]) == (1653, False, False)
    assert [(tuple(row["failures"]), row["value"], row["source"]) for row in found["ranking"]] == [
        (scenario.failures, scenario.value, scenario.source) for scenario in swept.ranking
    ]
    assert [(row["value"], row["disconnected"]) for row in found["disconnecting"]] == [(None, True)] * 294
    found = strict_json(written(sampled.to_json, limit=6000))
    assert [math.inf if value is None else value for value in found["values"]] == sampled.values.tolist()
    assert tuple(found["exceedance"].values()) == sampled.exceedance(6000)
    assert found["quantiles"][-1] == {"q": 1, "value": None, "disconnected": True}


def test_results_of_a_graph_that_is_cut_from_the_start():
    oracle = fd.ExactOracle(fd.Graph([(math.inf, b"b"), (frozenset(), (1, 2))]))
    for result in fd.sweep(oracle, candidates="vertices", limit=math.inf), fd.simulate(oracle, 0.5, samples=5):
        assert strict_json(written(result.to_json))["intact"] is None
        assert "even without failures" in repr(result)


def test_csv_and_pandas_hold_the_same(swept, sampled):
    pandas = pytest.importorskip("pandas")
    for result in (swept, swept.disconnecting):
        frame, table = result.to_pandas(), pandas.read_csv(io.StringIO(written(result.to_csv)))
        assert list(frame) == list(table) and frame.value.tolist() == table.value.tolist()
        assert frame.failures.tolist() == [tuple(map(int, ids.split())) for ids in table.failures]
    assert swept.to_pandas().source.tolist() == [scenario.source for scenario in swept.ranking]
    table = pandas.read_csv(io.StringIO(written(sampled.to_csv)), index_col="sample")
    assert table.value.tolist() == sampled.to_pandas().value.tolist() == sampled.values.tolist()


@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_label_becomes_a_formula(hostile, delimiter):
    cells = [cell for row in csv.reader(io.StringIO(written(hostile.to_csv)), delimiter=delimiter) for cell in row]
    assert any("=1+1" in cell for cell in cells)
    assert [cell for cell in cells if re.match(r"\s*[-=+@]", cell) and cell != "-7"] == []


def test_no_label_becomes_markup_or_a_terminal_command(hostile):
    tags, parser = set(), HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.add(tag)
    parser.feed(hostile._repr_html_())
    assert tags == {"div", "p", "table", "thead", "tbody", "tr", "th", "td"}
    assert "&lt;b&gt;&amp;amp;" in hostile._repr_html_()
    assert "\x1b" not in repr(hostile) + repr(hostile.ranking) and "\\x1b[2J\\n+1" in repr(hostile)


def test_a_failed_export_leaves_the_old_file(tmp_path):
    path = tmp_path / "old.csv"
    path.write_text("old")
    with pytest.raises(ZeroDivisionError):
        _output.write_csv(path, ["x"], ([1 / x] for x in (1, 0)))
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["old.csv"])
    with pytest.raises(FileNotFoundError, match=r"no.such"):
        _output.write_csv(tmp_path / "no" / "such", ["x"], [])


@pytest.mark.filterwarnings("ignore:Glyph")
def test_plots(swept, sampled, hostile):
    figures = pytest.importorskip("matplotlib.figure")
    bars, curve, labels = (result.plot(figures.Figure().subplots()) for result in (swept, sampled, hostile))
    assert [bar.get_width() for bar in bars.patches] == [scenario.value for scenario in swept.ranking]
    steps = next(line for line in curve.lines if line.get_drawstyle() == "steps-post").get_xydata()[1:]
    assert steps[:, 1] == pytest.approx([np.mean(sampled.values > value) for value in steps[:, 0]])
    assert any("$\\bad$" in label.get_text() for label in labels.get_yticklabels())

    labels.figure.savefig(io.BytesIO(), format="png")


def test_a_missing_library_names_its_extra(swept, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match=r"needs matplotlib.*\[plot\]"):
        swept.plot()
