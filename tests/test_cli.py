"""`ftdiam info` and `ftdiam query`."""

import gzip
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import ftdiam as fd
from ftdiam.cli import main

GEANT = "example:geant"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and named pipes")


@pytest.fixture
def ftdiam(capsys, tmp_path, monkeypatch):
    """Runs a command in a folder that holds net.csv: the square 1-2-3-4, with two edges between 1 and 2."""
    monkeypatch.setenv("PYTHONPATH", str(Path(fd.__file__).resolve().parent.parent))
    monkeypatch.chdir(tmp_path)
    Path("net.csv").write_text("from,to,length\n1,2,1\n2,3,2\n3,4,4\n4,1,8\n1,2,5\n")

    def run(command, *more, status=0):
        found = main([*command.split(), *more])
        out, err = capsys.readouterr()
        assert found == status, err
        return (
            (json.loads(out, parse_constant=pytest.fail) if "--json" in command else out) if status < 2 else (out, err)
        )

    return run


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-m", "ftdiam", *arguments], **pipes | options)


def test_the_worst_pair_and_its_route(ftdiam, geant):
    answer = ftdiam(f"query {GEANT} --fail DE CY --fail NL UK --json")
    route = answer["route"]
    assert (answer["value"], route[0], route[-1]) == (7029.84, answer["source"], answer["target"])
    assert [{*geant.edge(id)[:2]} for id in answer["path"]] == [{*route[i : i + 2]} for i in range(len(route) - 1)]
    assert sum(geant.edge(id)[2] for id in answer["path"]) == pytest.approx(7029.84)
    text = ftdiam(f"query {GEANT} --fail DE CY --fail NL UK")
    assert text.startswith("7029.84\n") and " > ".join(route) in text


@pytest.mark.parametrize(
    ("options", "value"),
    [
        ("", 7),
        ("--fail 3 2", 13),
        ("--fail-id 0 4", 14),
        ("--fail-id 0 --fail-id 4 --fail 2 3", None),
        ("--fail-id 0 4 1 --unreachable skip", 12),
        ("--fail-vertex 2", 12),
        ("--fail-vertex 1 2 3 4", 0),
        ("--sources 1 --targets 2 3", 3),
        ("--sources 1 --sources 4 --targets @sites.txt", 6),
        ("--directed --sources 2 --targets 1", 14),
        ("--weight none", 2),
        ("--source-column to --target-column 0 --weight 2 --directed --sources 2 --targets 1", 1),
        ("--format csv --encoding cp1250 --threads 1 --max-memory 1G", 7),
    ],
)
def test_answers(ftdiam, options, value):
    Path("sites.txt").write_text("site\n2\n3\n")
    answer = ftdiam(f"query net.csv --json {options}")
    assert (answer["value"], answer["disconnected"]) == (value, value is None)
    assert ftdiam(f"query net.csv {options}").split()[0] == ("inf" if value is None else str(value))


def test_a_reduction_is_built_for_the_failures_given(ftdiam, geant):
    expected = fd.STDiameterOracle(geant, None, None, f=2).query([18, 3])
    answer = ftdiam(f"query {GEANT} --method st --dso search --fail-id 18 3 --json")
    assert (answer["value"], answer["stretch"]) == (expected, 4)


def test_limits(ftdiam):
    assert ftdiam("query net.csv --limit 7 --json")["passed"]
    assert not ftdiam("query net.csv --limit 6.9 --json", status=1)["passed"]
    assert ftdiam(f"query {GEANT} --fail SE FI --limit 1e9", status=1).startswith("inf\n")


def test_scenarios(ftdiam):
    Path("s.csv").write_text("scenario;from;to;vertex\ncalm;;;\ncut;2;3;\nfire;;;2\nfire;4;1;\n", encoding="utf-16")
    rows = ftdiam("query net.csv --scenarios s.csv --limit 20", status=1).split()
    assert rows == ["scenario", "value", "calm", "7", "cut", "13", "fire", "inf"]
    Path("s.txt").write_text("-1\n4\n")
    answer = ftdiam("query net.csv --scenarios s.txt --fail-id 0 --json")
    assert [(row["failures"], row["value"]) for row in answer["scenarios"]] == [([0], 8), ([0, 4], 14)]
    assert answer["value"] == 14


def test_a_saved_oracle(ftdiam):
    fd.ExactOracle(fd.read("net.csv"), [1], [3]).save("net.ftd")
    assert ftdiam("query net.ftd --fail 2 3 --json")["value"] == 12
    assert ftdiam("info net.ftd --json")["intact"] == 3
    for option in ("--sources 2", "--weight none"):
        assert "was settled when net.ftd was built" in ftdiam(f"query net.ftd {option}", status=2)[1]


def test_info(ftdiam):
    Path("g.txt").write_text("a b 1\nb a 2\nb c 3\nc c 0\nd e inf\n")
    facts = ftdiam("info g.txt --json")
    counts = ("vertices", "edges", "components", "parallel_edges", "self_loops", "unusable_edges")
    assert [facts[f"n_{name}"] for name in counts] == [5, 5, 3, 1, 1, 1]
    assert (facts["shortest_edge"], facts["longest_edge"], facts["length_field"]) == (0, 3, "column 2")
    assert "vertices 5 edges 5 directed no" in " ".join(ftdiam("info g.txt").split())
    assert ftdiam("info g.txt --edges").splitlines()[3].split() == ["2", "b", "c", "3"]
    assert ftdiam("info g.txt --edges --json")["edges"][4] == {"id": 4, "source": "d", "target": "e", "length": None}


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("", "COMMAND"),
        ("query", "GRAPH"),
        ("query none.csv", "none.csv: No such file"),
        ("query .", "error: .: "),
        ("query example:gaent", "'geant'"),
        (f"query {GEANT} --fail de CY", "did you mean 'DE'"),
        ("query net.csv --fail 1 2", "name them by id: 0, 4"),
        ("query net.csv --fail 1 3", "no edge between 1 and 3"),
        ("query net.csv --fail-id 5", "no edge 5"),
        ("query net.csv --fail-id x", "whole number"),
        ("query net.csv --sources 5", "no vertex"),
        ("query net.csv --source 1", "the terminals are --sources"),
        ("query net.csv --targets @none.txt", "none.txt"),
        ("query net.csv --scenarios none.txt", "none.txt"),
        ("query net.csv --limit nan", "--limit"),
        ("query net.csv --threads 0", "at least 1"),
        ("query net.csv --weight lenght", "'length'"),
        ("query net.csv --directed --undirected", "not allowed"),
        ("query net.csv --dso search", "--method"),
        ("query net.csv --method st --fail-vertex 1", "--method exact"),
        ("query net.csv --method st --unreachable skip", "--method exact"),
        ("query net.csv --method st --directed", "directed"),
        ("query net.csv --method st -f 1 --fail-id 0 1", "1"),
        ("query net.csv --method st --dso tree-repair", "single-source"),
        ("info bad.txt", "bad.txt, line 2: .*--weight none"),
    ],
)
def test_bad_input_gets_one_message(ftdiam, command, cause):
    Path("bad.txt").write_text("a b 1\nb c -1")
    out, err = ftdiam(command, status=2)
    errors = [line for line in err.splitlines() if line.startswith("ftdiam: error: ")]
    assert (out, len(errors), err.count("\n") <= 2) == ("", 1, True)
    assert re.search(cause, errors[0])


def test_labels_cannot_steer_the_terminal(ftdiam):
    name = "\x1b]0;x\x07\x9b\u202e"
    Path("g.json").write_text(json.dumps({"edges": [{"source": name, "target": "b"}]}))
    for command in ("query g.json", "query g.json --json", "info g.json", "info g.json --edges"):
        text = json.dumps(ftdiam(command)) if "--json" in command else ftdiam(command)
        assert "1b]0;x" in text and text.replace("\n", "").isprintable()
    for arguments in (["query", name], ["query", "g.json", "--" + name], ["query", "g.json", "--fail", name, name]):
        assert ftdiam("", *arguments, status=2)[1].replace("\n", "").isprintable()


def test_a_pipe_in_and_an_ascii_terminal_out(ftdiam):
    process = start("query", "-", stdin=subprocess.PIPE, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    out, err = process.communicate(gzip.compress("Köln 東京 2.5\n東京 Köln 2.5".encode()))
    assert (process.returncode, out.split()[0]) == (0, b"2.5") and rb"K\xf6ln" in out
    assert (
        err.strip()
        == b"ftdiam: stdin: 2 vertices, 1 edges, undirected, lengths from 'column 2', 2 opposite arcs merged in pairs"
    )


@posix_only
def test_a_closed_pipe(ftdiam):
    reading, writing = os.pipe()
    os.close(reading)
    process = start("info", GEANT, stdout=writing)
    os.close(writing)
    assert (process.communicate()[1].count(b"\n"), process.returncode) == (1, 141)


@posix_only
def test_ctrl_c(ftdiam):
    os.mkfifo("slow.txt")
    process = start("info", "slow.txt", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    with open("slow.txt", "w"):  # Returns once the command has the other end open.
        process.send_signal(signal.SIGINT)
    assert (process.communicate(), process.returncode) == ((b"", b""), 130)


def test_a_road_network(ftdiam, data):
    path = data / "road/dimacs/rome99.gr"
    graph = fd.read(path, directed=False)
    expected = fd.testing.st_diameter(graph, [1, 900], [3000], [0, 7])
    answer = ftdiam("query --json --undirected --sources 1 900 --targets 3000 --fail-id 0 7 --", str(path))
    assert answer["value"] == expected
