"""What a report says first. It needs no browser, since that part of the page is plain HTML."""

import html
import io
import re

import pytest

import ftdiam as fd

SQUARE = fd.Graph([("a", "b", 1), ("b", "c", 1), ("c", "d", 2), ("d", "a", 3)])
WITH_TAIL = fd.Graph([("a", "b", 1), ("b", "c", 1), ("c", "a", 1), ("c", "d", 1)])
IN_TWO = fd.Graph([("a", "b", 1), ("a", "b", 2), ("x", "y", 1)])


def words(result, **options):
    """The opening sentences, the verdict's state and its text."""
    result.to_html(stream := io.StringIO(), **options)
    found = re.search(r'id="lead">(.*?)</p>.*?id="verdict" class="(\w+)">(.*?)<', stream.getvalue(), re.DOTALL)
    return tuple(map(html.unescape, found.groups()))


def exact(graph=SQUARE, **options):
    return fd.ExactOracle(graph, **options)


def pairs(graph=SQUARE, limit=None):
    return fd.DemandOracle.between(graph, limit=limit)


def partly_apart(limit):
    with pytest.warns(UserWarning, match="no route"):
        return fd.DemandOracle(IN_TWO, [("a", "b"), ("a", "x")], limit=limit)


def test_a_sweep_says_what_was_asked_and_what_came_out():
    assert words(fd.sweep(exact(WITH_TAIL), limit=2), unit="km") == (
        "If any one of 4 edges fails, the longest distance between any two places grows from 2 km to 3 km at worst, "
        "when b-c fails. That leaves out the 1 of 4 scenarios in which some pair has no route.",
        "broken",
        "The limit of 2 km is broken: of 4 scenarios, 2 are above it and 1 cuts a pair apart.",
    )


def test_a_limit_that_holds_still_shows_the_worst():
    lead, state, verdict = words(fd.sweep(exact(sources=["a"], targets=["b"]), limit=6), unit="ms")
    assert "from a to b grows from 1 ms to 6 ms at worst, when a-b fails" in lead
    assert (state, verdict) == ("holds", "The limit of 6 ms holds in 4 of 4 scenarios.")


@pytest.mark.parametrize(
    ("analyse", "limit", "state", "says"),
    [
        (lambda: fd.sweep(exact()), None, "unasked", "No limit"),
        (lambda: fd.sweep(exact(), limit=4, top=1), None, "broken", "at least 1 is above"),
        (lambda: fd.sweep(exact(WITH_TAIL), limit=99), None, "broken", "1 cuts a pair apart"),
        (lambda: fd.sweep(exact(), 2, limit=99), None, "broken", "always left without a route"),
        (lambda: fd.sweep(exact(WITH_TAIL, unreachable="skip"), limit=9), None, "open", "pairs that stay connected"),
        (
            lambda: fd.sweep(exact(WITH_TAIL), candidates=["d"], limit=1),
            None,
            "open",
            "without failures the value is 2",
        ),
        (lambda: fd.sweep(fd.DiameterOracle(SQUARE, f=1), limit=6), None, "open", "not proven"),
        (lambda: fd.sweep(partly_apart(None), limit=2), None, "open", "demands that have a route"),
        (lambda: fd.sweep(pairs(limit=1), limit=6), None, "open", "own limits"),
        (lambda: fd.sweep(pairs(limit=5)), None, "open", "The limit of 5 was not checked"),
        (lambda: fd.worst_case(pairs(limit=5), 1), None, "open", "The limit of 5 was not checked"),
        (lambda: fd.simulate(pairs(limit=5), 0.1, samples=9), None, "open", "The limit of 5 was not checked"),
        (lambda: fd.simulate(exact(), 1e-9, samples=100), 3, "open", "no proof"),
        (lambda: fd.simulate(exact(), [1, 0, 0, 0], samples=10), 5, "broken", "in 100% of the samples"),
        (lambda: fd.simulate(exact(), 1, samples=10), None, "unasked", "always left without a route"),
        (lambda: fd.worst_case(exact(), 1), 6, "holds", "proven"),
        (lambda: fd.worst_case(exact(), 1), 5.9, "broken", "above it"),
        (lambda: fd.worst_case(exact(), 2), 99, "broken", "without a route"),
        (lambda: fd.worst_case(exact(IN_TWO), 1), 99, "broken", "even when intact"),
        (lambda: fd.worst_case(partly_apart(None), 1), 2, "open", "demands that have a route"),
        (lambda: fd.criticality(pairs(limit=6), top=1), None, "holds", "none of 12 demands can be cut off."),
        (lambda: fd.criticality(pairs(limit=5), top=1), None, "broken", "can be cut off, but 4 can be late"),
        (lambda: fd.criticality(pairs(WITH_TAIL)), None, "unasked", "6 of 12 demands can be cut off."),
        (lambda: fd.criticality(partly_apart(2)), None, "open", "demands that have a route"),
        (lambda: fd.availability(pairs(WITH_TAIL), [0, 0, 0, 0.0012345]), None, "unasked", "at least 99.876%"),
        (lambda: fd.availability(pairs(limit=2), 0.001), None, "broken", "even when intact, for 4 demands"),
        (lambda: fd.availability(partly_apart(2), 0.001), None, "open", "that has a route when intact"),
    ],
)
def test_a_limit_holds_only_where_that_is_proven_of_all_that_was_asked(analyse, limit, state, says):
    lead, found, verdict = words(analyse(), **({} if limit is None else {"limit": limit}))
    assert found == state and says in f"{lead} {verdict}"


def test_a_search_that_ran_out_of_time_proves_nothing():
    dense = fd.Graph((u, v, 1 + (u * v) % 97) for u in range(60) for v in range(u))
    worst = fd.worst_case(exact(dense), 40, max_seconds=1e-9)
    lead, state, _ = words(worst, limit=1000)
    assert not worst.proven and state == "open" and "Time ran out" in lead and "at worst" not in lead


def test_a_value_just_above_the_limit_reads_so():
    graph = fd.Graph([("a", "b", 0.1), ("a", "b", 0.1 + 0.2)])
    lead, state, verdict = words(fd.sweep(exact(graph), limit=0.3))
    assert float(re.search(r"to ([\d.]+) at worst", lead)[1]) > 0.3 and state == "broken" and "of 0.3 is" in verdict


def test_the_unit_is_the_graphs_own_unless_it_is_given(geant, tmp_path):
    result = fd.sweep(exact(geant), top=1)
    assert "6928.61 km at" in words(result)[0] and "6928.61 at" in words(result, unit="")[0]
    with pytest.raises(fd.QueryError, match="unit must be"):
        result.to_html(tmp_path / "report.html", unit=1000)
    with pytest.raises(fd.QueryError, match="limit must be"):
        fd.worst_case(exact(), 1).to_html(tmp_path / "report.html", limit=-1)
    assert not list(tmp_path.iterdir())
