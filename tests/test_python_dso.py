"""DSOs written in Python: how they are called, what becomes of their errors, and the two adapters."""

import faulthandler
import gc
import math
import pickle
import sys
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import brute
import ftdiam as fd

SQUARE = fd.Graph([(0, 1, 1), (1, 2, 1), (2, 3, 2), (3, 0, 2)])


def diameter_oracle(dso):
    return fd.DiameterOracle(SQUARE, f=2, dso=dso)


def answering(answer):
    return diameter_oracle(fd.dso.from_function(lambda u, v, failures: answer))


class Batched(brute.TableDSO):
    def __init__(self, graph, f):
        super().__init__(graph, f)
        self.calls = []

    def distances(self, us, vs, failures):
        self.calls.append((us, vs, failures))
        return brute.distances(self.graph, failures)[np.ix_(us, vs)]


def test_distances_is_called_once_a_query_with_indices_and_a_sorted_tuple():
    dso = Batched(SQUARE, 2)
    oracle = fd.STDiameterOracle(SQUARE, [0], [2], f=2, dso=dso)
    assert oracle.query_many([[(1, 2), 0, 1], [1]]).tolist() == [2 + 4, 2 + 5]
    assert dso.calls == [([0], [2], (0, 1)), ([1], [2], (1,))]
    assert (oracle.query(), len(dso.calls)) == (2, 2)


@pytest.mark.parametrize(
    ("build", "n_dsos", "n_calls"),
    [
        (lambda dso: fd.EccentricityOracle(SQUARE, 0, f=2, dso=dso), 1, 1),
        (lambda dso: fd.SingleSourceSTDiameterOracle(SQUARE, [0], [2], f=2, dso=dso), 2, 2),
        (lambda dso: fd.SingleSourceSTDiameterOracle(SQUARE, None, None, f=2, dso=dso), 1, 2),
        (lambda dso: fd.SingleSourceDiameterOracle(SQUARE, f=2, dso=dso), 1, 1),
    ],
)
def test_single_source_dsos_are_built_and_asked_no_more_than_needed(build, n_dsos, n_calls):
    built = []
    build(fd.dso.single_source(lambda graph, f: built.append(Batched(graph, f)) or built[-1])).query([0, 1])
    assert (len(built), sum(len(dso.calls) for dso in built)) == (n_dsos, n_calls)


def test_a_subclass_that_changes_distance_is_asked_through_it():
    for base in Batched, fd.dso.Search:
        doubled = type("Doubled", (base,), {"distance": lambda self, u, v, failures: 100.0})
        assert diameter_oracle(doubled).query([0]) == 3 + 100


@pytest.mark.parametrize("kind", [KeyError, TypeError, fd.QueryError, KeyboardInterrupt, StopIteration])
def test_exceptions_pass_through_unchanged(kind):
    error = kind("mine")

    def fail(*arguments):
        raise error

    factory = fd.dso.from_function(fail)
    oracles = [diameter_oracle(factory), fd.EccentricityOracle(SQUARE, 0, f=1, dso=fd.dso.single_source(factory))]
    oracles.append(fd.CombinedOracle(oracles[1], oracles[1]))
    calls = [lambda: diameter_oracle(fail)]
    calls += [lambda oracle=oracle: oracle.query([0]) for oracle in oracles]
    calls += [lambda oracle=oracle: oracle.query_many([[0]] * 1000, threads=2) for oracle in oracles]
    for call in calls:
        with pytest.raises(kind) as caught:
            call()
        assert caught.value is error
    assert oracles[0].query() == 3


@pytest.mark.parametrize("answer", [math.nan, -1, -math.inf, None, "3", True, 1j, [1], 10**400, np.ma.masked])
def test_answers_that_are_no_distances_are_refused(answer):
    with pytest.raises(fd.DSOError, match=r"from 0 to 0 under failures \(0,\)"):
        answering(answer).query([0])
    in_table = type("InTable", (Batched,), {"distances": lambda *arguments: [[0, 1], [answer, 0]]})
    with pytest.raises(fd.DSOError, match=r"InTable answered .* from 1 to 0"):
        diameter_oracle(in_table).query([0])


@pytest.mark.parametrize("answer", [5, 5.0, np.float32(5), np.uint8(5), Fraction(5), Decimal(5)])
def test_every_kind_of_number_is_an_answer(answer):
    assert answering(answer).query([0]) == 8


@pytest.mark.parametrize("table", [None, 1.0, [0, 1, 1, 0], [[0, 1]], [[0, 1], [1]], np.zeros((2, 2, 1))])
def test_a_table_of_the_wrong_shape_is_refused(table):
    with pytest.raises(fd.DSOError, match=r"must return shape \(2, 2\)"):
        diameter_oracle(type("Odd", (Batched,), {"distances": lambda *arguments: table})).query([0])


@pytest.mark.parametrize("stretch", [0.5, math.nan, math.inf, None, "2", 10**400])
def test_a_stretch_that_proves_nothing_is_refused(stretch):
    with pytest.raises(fd.DSOError, match="stretch must be a finite number of at least 1"):
        diameter_oracle(type("Odd", (Batched,), {"stretch": stretch}))
    with pytest.raises(fd.DSOError, match="stretch must be"):
        fd.dso.from_function(exact, stretch=stretch)


@pytest.fixture
def watchdog():
    """A deadlock on the GIL would stop any timer written in Python."""
    faulthandler.dump_traceback_later(300, exit=True, file=sys.__stderr__)
    yield
    faulthandler.cancel_dump_traceback_later()


def test_batches_do_not_deadlock_and_stay_on_the_calling_thread(watchdog):
    native, scenarios, asked = diameter_oracle(fd.dso.Search), np.arange(600).reshape(-1, 1) % 4, set()
    search = fd.dso.Search(SQUARE)

    def reentrant(u, v, failures):
        asked.add(threading.get_ident())
        assert oracle.query_many([[]] * 3, threads=2).tolist() == [3] * 3
        return search.distance(u, v, failures)

    oracle, expected = diameter_oracle(fd.dso.from_function(reentrant)), native.query_many(scenarios).tolist()
    assert (oracle.query_many(scenarios, threads=4).tolist(), asked) == (expected, {threading.get_ident()})
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda _: oracle.query_many(scenarios, threads=4).tolist(), range(3))) == [expected] * 3


def test_a_dso_lives_as_long_as_its_oracle_even_in_a_cycle():
    dso = Batched(SQUARE, 1)
    part = fd.EccentricityOracle(SQUARE, 0, f=1, dso=fd.dso.single_source(dso))
    dso.oracle = oracle = fd.CombinedOracle(part, part)
    alive = weakref.ref(dso)
    del dso, part
    gc.collect()
    assert oracle.query([0]) == 3 * (2 + 5)
    del oracle
    gc.collect()
    assert alive() is None


def exact(graph, u, v, failures):
    return brute.distances(graph, failures)[u, v]


@pytest.mark.parametrize(
    "function",
    [
        exact,
        lambda g, u, v, failures: exact(g, u, v, failures),
        lambda graph, u, v, failures=(): exact(graph, u, v, failures),
        lambda u, v, failures: exact(SQUARE, u, v, failures),
        lambda u, v, failures, graph=SQUARE: exact(graph, u, v, failures),
        fd.dso.Search(SQUARE).distance,
    ],
)
def test_from_function_takes_functions_with_and_without_the_graph(function):
    oracle = diameter_oracle(fd.dso.from_function(function, stretch=1.5))
    assert (oracle.stretch, oracle.query([0])) == (2.5, 3 + 5)


@pytest.mark.parametrize("function", [None, lambda v, failures: 0, lambda graph, v, failures: 0])
def test_from_function_refuses_other_shapes(function):
    with pytest.raises(fd.DSOError, match=r"\(u, v, failures\)"):
        fd.dso.from_function(function)


@pytest.mark.parametrize("argument", [fd.dso.TreeRepair, "search"])
def test_single_source_needs_an_all_pairs_dso(argument):
    with pytest.raises(fd.DSOError, match="all-pairs DSO"):
        fd.dso.single_source(argument)


@pytest.mark.parametrize("all_pairs", [fd.dso.Search, fd.dso.Search(SQUARE), Batched, fd.dso.from_function(exact)])
def test_adapters_and_what_they_build_pickle(all_pairs):
    factory = pickle.loads(pickle.dumps(fd.dso.single_source(all_pairs)))
    dso = pickle.loads(pickle.dumps(factory(SQUARE, 1, 1)))
    assert (dso.source, dso.distance(0, (0,)), list(dso.distances([2, 3], (0,)))) == (1, 5, [1, 3])
    assert pickle.loads(pickle.dumps(fd.EccentricityOracle(SQUARE, 0, f=1, dso=factory))).query([0]) == 2 + 5


def test_a_built_in_dso_stays_out_of_python_under_single_source(tmp_path):
    def python_calls(factory):
        oracle, events = fd.EccentricityOracle(SQUARE, 0, f=1, dso=factory), []
        scenarios = np.zeros((500, 1), dtype=int)
        sys.setprofile(lambda frame, event, argument: events.append(event))
        try:
            oracle.query_many(scenarios, threads=1)
        finally:
            sys.setprofile(None)
        return events.count("call")

    assert python_calls(fd.dso.single_source(fd.dso.Search)) < 100 < python_calls(fd.dso.single_source(Batched))
    fd.dso.single_source(fd.dso.Search)(SQUARE, 1, 1).save(tmp_path / "dso.ftd")
    assert fd.load(tmp_path / "dso.ftd").distance(0, [0]) == 5


def test_a_batch_tells_its_progress():
    def slow(u, v, failures):
        time.sleep(0.01)
        return 1

    oracle, told = fd.DiameterOracle(SQUARE, f=1, dso=fd.dso.from_function(slow)), []
    oracle.query_many([[0]] * 5, progress=lambda *progress: told.append(progress))
    assert told and all(stage == "answering" and 0 < done < total == 5 for stage, done, total in told)
