"""`ftdiam query`: the answer for one set of failures, or for a file of them."""

from __future__ import annotations

import argparse
from typing import Any

from .._files._scenarios import Scenario, read_scenarios
from .._files._vocabulary import Vocabulary
from .._graph import Graph
from .._oracles import DemandOracle, ExactOracle, Oracle
from .._text import number, rounded
from ..analysis._result import apart_when_intact
from ..errors import QueryError
from ._arguments import add_json_argument, add_oracle_arguments, distance, oracle_for
from ._exports import outputs
from ._failures import add_failure_arguments, failure_fields, failure_text, given_scenario
from ._graph_argument import add_graph_arguments, load_subject
from ._maps import add_geojson_argument, write_scenarios
from ._output import alias, distance_fields, in_shell_terms, note, print_json, print_table, vertex_name

SUMMARY = "the largest distance from a source to a target when given edges fail"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = add_failure_arguments(parser)
    group.add_argument("--scenarios", metavar="FILE", help="failure sets, each added to the failures above")
    add_graph_arguments(parser)
    add_oracle_arguments(parser)
    parser.add_argument("--limit", type=distance, metavar="D", help="exit with 1 if an answer is above D, or inf")
    add_geojson_argument(parser, "each scenario with its answer")
    add_json_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    subject = load_subject(arguments)
    graph, vocabulary = subject.graph, Vocabulary(subject.graph)
    given = given_scenario(arguments, vocabulary)
    scenarios = [given]
    if arguments.scenarios is not None:
        listed = read_scenarios(arguments.scenarios, vocabulary, arguments.encoding)
        scenarios = [own.together_with(given) for own in listed]

    oracle = oracle_for(arguments, subject, failures=max(len(scenario.edges) for scenario in scenarios))
    if any(scenario.vertices for scenario in scenarios) and not isinstance(oracle, (ExactOracle, DemandOracle)):
        raise QueryError("failed vertices need --method exact")
    _note_doubts(oracle, scenarios)
    if arguments.scenarios is None:
        answer = _answer_one(oracle, given)
    else:
        answer = _answer_all(oracle, scenarios, arguments.threads)
    answer |= {"intact": oracle.intact, "stretch": oracle.stretch, "oracle": type(oracle).__name__}
    if arguments.limit is not None:
        answer |= {"limit": arguments.limit, "passed": answer["value"] <= arguments.limit}

    with outputs(arguments) as files:
        if files:
            write_scenarios(files["geojson"], graph, scenarios, answer.get("scenarios", [answer]))
    if arguments.json:
        print_json(answer)
    elif arguments.scenarios is None:
        _print_one(graph, given, answer)
    else:
        print_table([("scenario", "value"), *((row["name"], number(row["value"])) for row in answer["scenarios"])])
    if answer.get("passed", True):
        return 0
    note(f"{rounded(answer['value'], beside=arguments.limit)} is above the limit of {number(arguments.limit)}")
    return 1


def _note_doubts(oracle: Oracle, scenarios: list[Scenario]) -> None:
    if apart := apart_when_intact(oracle):
        note(f"warning: {in_shell_terms(apart)}")
    dead = [set(map(oracle.graph.index, scenario.vertices)) for scenario in scenarios if scenario.vertices]
    if not dead or not isinstance(oracle, ExactOracle):
        return
    for noun, side in zip(("source", "target"), oracle._native.terminals(), strict=True):
        if any(len(side) <= len(failed) and failed.issuperset(side.tolist()) for failed in dead):
            note(f"warning: a scenario is left without pairs, because every {noun} fails; its value is 0")


def _value(oracle: Oracle, scenario: Scenario) -> float:
    if isinstance(oracle, (ExactOracle, DemandOracle)):
        return oracle.query(scenario.edges, vertices=scenario.vertices)
    return oracle.query(scenario.edges)


def _answer_one(oracle: Oracle, scenario: Scenario) -> dict[str, Any]:
    if not isinstance(oracle, ExactOracle):
        return distance_fields(_value(oracle, scenario)) | failure_fields(oracle.graph, scenario)
    found = oracle.explain(scenario.edges, vertices=scenario.vertices)
    return {
        **distance_fields(found.value),
        **failure_fields(oracle.graph, scenario),
        "source": found.source,
        "target": found.target,
        "path": found.path,
        "route": None if found.path is None else _route(oracle.graph, found.source, found.path),
        "intact_distance": found.intact_distance,
        "unreachable_pairs": found.unreachable_pairs,
        "source_name": alias(oracle.graph, found.source),
        "target_name": alias(oracle.graph, found.target),
    }


def _answer_all(oracle: Oracle, scenarios: list[Scenario], threads: int | None) -> dict[str, Any]:
    """The value of the whole batch is that of its worst scenario."""
    if any(scenario.vertices for scenario in scenarios):
        values = [_value(oracle, scenario) for scenario in scenarios]
    else:
        values = oracle.query_many([scenario.edges for scenario in scenarios], threads=threads, progress=None).tolist()
    rows = [
        {"name": scenario.name, **distance_fields(value), **failure_fields(oracle.graph, scenario)}
        for scenario, value in zip(scenarios, values, strict=True)
    ]
    return {**distance_fields(max(values)), "scenarios": rows}


def _route(graph: Graph, source: Any, path: list[int]) -> list[Any]:
    route = [source]
    for tail, head, _ in map(graph.edge, path):
        route.append(head if tail == route[-1] else tail)
    return route


def _print_one(graph: Graph, scenario: Scenario, answer: dict[str, Any]) -> None:
    """The first line is the bare value, for scripts."""
    print(number(answer["value"]))
    rows = [("failed", failure_text(graph, scenario)), ("intact", rounded(answer["intact"]))]
    if answer["stretch"] > 1:
        rows.append(("stretch", f"{answer['stretch']:g}: the truth is at most this answer"))
    if answer.get("intact_distance") is not None:
        pair = f"{vertex_name(graph, answer['source'])} to {vertex_name(graph, answer['target'])}"
        rows.append(("worst pair", f"{pair}, {rounded(answer['intact_distance'])} apart when intact"))
        rows.append(("route", " > ".join(vertex_name(graph, label) for label in answer["route"] or ()) or "none"))
    if answer.get("unreachable_pairs"):
        rows.append(("pairs cut apart", f"{answer['unreachable_pairs']:,}"))
    print_table(rows)
