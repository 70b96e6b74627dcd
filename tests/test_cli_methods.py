"""`--method` builds the oracle that it names."""

import json

import pytest

import ftdiam as fd
from ftdiam.cli import main

S, T, FAILED = ["UK", "PT"], ["CY", "EE"], [("DE", "CY"), ("NL", "UK")]
SIDES = "--sources UK PT --targets CY EE"


def from_both_sides(graph):
    return fd.CombinedOracle(fd.EccentricityOracle(graph, "UK", T, f=2), fd.EccentricityOracle(graph, "CY", S, f=2))


@pytest.mark.parametrize(
    ("options", "build"),
    [
        (SIDES, lambda g: fd.ExactOracle(g, S, T)),
        (f"--method st {SIDES}", lambda g: fd.STDiameterOracle(g, S, T, f=2)),
        (f"--method single-source-st {SIDES}", lambda g: fd.SingleSourceSTDiameterOracle(g, S, T, f=2)),
        (f"--method single-source-st {SIDES} --dso search", lambda g: fd.SingleSourceSTDiameterOracle(g, S, T, f=2)),
        (f"--method combined {SIDES}", from_both_sides),
        ("--method combined", lambda g: fd.CombinedOracle(*[fd.EccentricityOracle(g, g.labels[0], f=2)] * 2)),
        ("--method eccentricity --sources UK UK --dso tree-repair", lambda g: fd.EccentricityOracle(g, "UK", f=2)),
        ("--method eccentricity --sources UK PT --targets CY", lambda g: fd.EccentricityOracle(g, "CY", S, f=2)),
        ("--method diameter", lambda g: fd.DiameterOracle(g, f=2)),
        ("--method single-source-diameter", lambda g: fd.SingleSourceDiameterOracle(g, f=2)),
        (
            "--method diameter --dso detour-trees --dso-option epsilon=0.5",
            lambda g: fd.DiameterOracle(g, f=2, dso=fd.dso.DetourTrees(g, 2, epsilon=0.5)),
        ),
        ("--method swap-diameter", lambda g: fd.SwapDiameterOracle(g, f=2)),
        ("--method diameter --dso tree-covers", lambda g: fd.DiameterOracle(g, f=2, dso=fd.dso.TreeCovers)),
    ],
)
def test_each_method_answers_as_its_class(geant, capsys, options, build):
    assert main(f"query example:geant --fail DE CY --fail NL UK --json {options}".split()) == 0
    answer, oracle = json.loads(capsys.readouterr().out), build(geant)
    assert (answer["oracle"], answer["stretch"]) == (type(oracle).__name__, oracle.stretch)
    assert answer["value"] == oracle.query(FAILED)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--method eccentricity", "exactly one source or exactly one target"),
        (f"--method eccentricity {SIDES}", "exactly one source or exactly one target"),
        ("--method diameter --sources UK", "takes no --sources or --targets"),
        ("--method single-source-diameter --targets UK", "takes no --sources or --targets"),
        ("--method diameter --dso tree-repair", "needs an all-pairs DSO, but tree-repair is a single-source one"),
        ("--method combined --unreachable skip", "needs --method exact"),
        ("--dso search", "--method exact uses no DSO"),
        ("--method diameter -f 1 --fail-id 1 2", "at most f=1"),
        ("--method st --dso-option k=3", "--dso-option needs --dso"),
        ("--method st --dso tree-covers --dso-option hops=3", "tree-covers takes k=VALUE, each once"),
        ("--method st --dso tree-covers --dso-option k=two", "k must be a whole number, not 'two'"),
        ("--method st --dso search --dso-option f=3", "search has no options"),
        ("--method table --fail-id 1 2", "answers for one failed edge, not for 2"),
        ("--method table --unreachable skip", "needs --method exact"),
        ("--method swap-diameter --dso search", "--method swap-diameter uses no DSO"),
        ("--method swap-diameter --sources UK", "takes no --sources or --targets"),
    ],
)
def test_options_that_a_method_cannot_honour_are_refused(capsys, options, message):
    assert main(f"query example:geant {options}".split()) == 2
    assert message in capsys.readouterr().err
