import collections
import copy
import errno
import gc
import json
import math
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import brute
import ftdiam as fd
from ftdiam._core import store
from ftdiam._core.run import Limits
from ftdiam._graph import Labels

SCENARIOS = [[], [3], [7, 20], [11, 40]]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "saved.ftd"


@pytest.fixture(scope="module")
def oracle(geant):
    return fd.STDiameterOracle(geant, ["UK", "PT"], ["CY", "EE", "TR"], f=2)


def answers(oracle):
    return oracle.query_many(SCENARIOS).tolist()


def through_file(index, path):
    index.save(path)
    return fd.load(path)


def ring(labels):
    return fd.Graph(zip(labels, [*labels[1:], labels[0]], strict=True), vertices=labels)


@settings(max_examples=40)
@given(brute.cases(), st.sampled_from(["full", "terminal"]))
def test_answers_survive(tmp_path_factory, case, layout):
    oracle = fd.STDiameterOracle(case.graph, case.sources, case.targets, f=3, layout=layout)
    for twin in through_file(oracle, tmp_path_factory.getbasetemp() / "case"), pickle.loads(pickle.dumps(oracle)):
        assert (type(twin), twin.layout, repr(twin), twin.nbytes) == (type(oracle), layout, repr(oracle), oracle.nbytes)
        assert twin.query_many(case.scenarios).tolist() == oracle.query_many(case.scenarios).tolist()
        assert twin.sides(case.scenarios[0]) == oracle.sides(case.scenarios[0])


def test_a_loaded_dso_runs_natively_under_an_oracle(geant, oracle, path):
    search = through_file(fd.dso.Search(geant), path)
    rebuilt = fd.STDiameterOracle(geant, ["UK", "PT"], ["CY", "EE", "TR"], f=2, dso=search)
    assert answers(through_file(rebuilt, path)) == answers(oracle)


ATOMS = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.binary() | st.text(st.characters())
LABELS = st.recursive(ATOMS, lambda inner: st.lists(inner, max_size=3).map(tuple) | st.frozensets(inner, max_size=3))


def typed(label):
    if isinstance(label, (tuple, frozenset)):
        return type(label)(map(typed, label))
    return type(label), label


@given(st.lists(LABELS, min_size=1, max_size=5, unique=True))
@settings(max_examples=60)
def test_labels_keep_their_values_and_types(tmp_path_factory, labels):
    labels = list(dict.fromkeys([*labels, "\ud83d" + "\ude00\n", -(10**5000), math.inf]))
    loaded = through_file(fd.dso.Search(ring(labels)), tmp_path_factory.getbasetemp() / "labels")
    assert list(map(typed, loaded.graph.labels)) == list(map(typed, labels))


@pytest.mark.parametrize("values", [range(5, 11, 2), np.array([7, -(2**63), 2**63 - 1]), ["a", "b", "c"]], ids=type)
def test_aliases_keys_and_coordinates_survive(values, path):
    core, places = ring([0, 1, 2])._native, np.array([[0.5, 1], [math.nan, math.nan], [2, 3]])
    graph = fd.Graph._assemble(core, Labels(values, ["Oslo", None, "Bern"]), [0, "k", (1, 2)], places)
    loaded = through_file(fd.dso.Search(graph), path).graph
    assert (loaded.labels, loaded.index("Bern"), loaded._keys) == (graph.labels, 2, (0, "k", (1, 2)))
    np.testing.assert_array_equal(loaded._coordinates, places)


Place = collections.namedtuple("Place", "x y")


@pytest.mark.parametrize("label", [Place(1, 2), (1, range(3)), 1j])
def test_other_labels_are_refused_but_pickle(label, path):
    oracle = fd.STDiameterOracle(ring([label, "b", "c"]), None, None, f=1)
    with pytest.raises(fd.GraphError, match=r"cannot save: a label holds .* use pickle"):
        oracle.save(path)
    assert pickle.loads(pickle.dumps(oracle)).query([(label, "b")]) == oracle.query([(label, "b")])
    assert not path.exists()


class Counting(brute.TableDSO):
    calls = 0

    def distance(self, u, v, failures):
        self.calls += 1
        return super().distance(u, v, failures)


class Noted(fd.STDiameterOracle):
    __slots__ = ("__dict__", "__secret", "dso", "unset")

    def __init__(self, graph, dso):
        super().__init__(graph, ["UK", "PT"], ["CY", "EE", "TR"], f=2, dso=dso)
        self.__secret, self.dso, self.note = 1, dso, "kept"

    def secret(self):
        return self.__secret


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_subclass_on_a_python_dso_pickles_with_its_state_and_cycles(geant, oracle, protocol):
    original = Noted(geant, Counting(geant, 2))
    original.dso.owner = original
    twin = pickle.loads(pickle.dumps(original, protocol))
    gc.collect()
    assert (type(twin), twin.secret(), twin.note, answers(twin)) == (Noted, 1, "kept", answers(oracle))
    assert twin.dso.owner is twin and twin.dso.graph is twin.graph
    assert twin.dso.calls > 0 == original.dso.calls
    assert answers(copy.deepcopy(twin)) == answers(copy.copy(twin)) == answers(oracle)


def test_a_subclass_loads_as_the_built_in_class(geant, path):
    assert type(through_file(Noted(geant, None), path)) is fd.STDiameterOracle


def test_save_says_why_it_cannot_hold_a_python_dso(geant, oracle, path):
    oracle.save(path)
    with pytest.raises(fd.DSOError, match=r"Counting is written in Python.*pickle"):
        Noted(geant, Counting).save(path)
    assert answers(fd.load(path)) == answers(oracle)
    assert os.listdir(path.parent) == [path.name]


@pytest.mark.parametrize(
    ("alter", "cause"),
    [
        (lambda data: b"", "empty"),
        (lambda data: data[:-1], "cut short"),
        (lambda data: data[:5], "cut short"),
        (lambda data: data + b"\n", "follow its end"),
        (lambda data: data.replace(b'"UK"', b'"US"'), "damaged"),
        (lambda data: data.replace(b"\r\n", b"\n"), "no saved oracle"),
        (lambda data: pickle.dumps(data), "no saved oracle"),
    ],
)
def test_a_damaged_file_is_named_with_the_cause(oracle, path, alter, cause):
    oracle.save(path)
    path.write_bytes(alter(path.read_bytes()))
    with pytest.raises(fd.FormatError, match=cause) as caught:
        fd.load(path)
    assert caught.value.file == str(path)


@pytest.mark.parametrize(
    "header",
    [
        [],
        {"labels": [1, 2, 3]},
        {"class": "load", "range": [0, 1]},
        {"class": "TreeRepair", "range": [0, 1]},
        {"class": "Search", "range": [0, 0]},
        {"class": "Search", "range": ["a", 1]},
        {"class": "Search", "integers": True},
        {"class": "Search", "labels": [1, 2]},
        {"class": "Search", "labels": [1, 2, 2]},
        {"class": "Search", "labels": [1, 2, {"os": "system"}]},
        {"class": "Search", "labels": [1, 2, {"float": "0x1p99999"}]},
        {"class": "Search", "range": [0, 1], "aliases": [1, 2, 3]},
        {"class": "Search", "range": [0, 1], "keys": []},
        {"class": "Search", "range": [0, 1], "coordinates": True},
        pytest.param("[" * 100_000, id="deep"),
    ],
)
def test_forged_labels_are_refused(header, path):
    text = header if isinstance(header, str) else json.dumps(header)
    store.save(str(path), fd.dso.Search(ring([0, 1, 2]))._native, text.encode() + b"\n", Limits())
    with pytest.raises(fd.FormatError):
        fd.load(path)


def test_a_file_saved_from_rust_is_labelled_by_index(oracle, path):
    store.save(str(path), oracle._native, b"", Limits())
    loaded = fd.load(path)
    assert (type(loaded), loaded.graph.labels, answers(loaded)) == (type(oracle), range(37), answers(oracle))


def test_file_system_errors_name_the_file(oracle, tmp_path):
    missing = tmp_path / "no" / "such"
    for action in (oracle.save, fd.load):
        with pytest.raises(FileNotFoundError) as caught:
            action(missing)
        assert caught.value.filename == str(missing)
        with pytest.raises(IsADirectoryError):
            action(tmp_path)


def test_a_file_too_large_for_memory_is_refused(oracle, path):
    oracle.save(path)
    with pytest.raises(fd.ResourceError, match="max_memory"):
        fd.load(path, max_memory=100)


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")
class TestReplacing:
    def test_links_and_permissions_stay(self, oracle, path):
        path.write_text("old")
        path.chmod(0o640)
        link = path.with_name("link")
        link.symlink_to(path)
        oracle.save(link)
        assert link.is_symlink() and path.stat().st_mode & 0o777 == 0o640
        assert answers(fd.load(path)) == answers(oracle)

    def test_a_pipe_is_neither_replaced_nor_waited_for(self, oracle, path):
        os.mkfifo(path)
        for action in (oracle.save, fd.load):
            with pytest.raises(OSError, match="not a regular file"):
                action(path)

    @pytest.mark.parametrize("at_limit", ["SIG_IGN", "SIG_DFL"], ids=["disk full", "crash"])
    def test_a_failed_write_leaves_the_old_file(self, oracle, path, at_limit):
        oracle.save(path)
        script = f"""if True:
            import resource, signal, sys, ftdiam as fd
            larger = fd.STDiameterOracle(fd.example("geant"), None, None, f=1, layout="full")
            signal.signal(signal.SIGXFSZ, signal.{at_limit})
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))
            try:
                larger.save(sys.argv[1])
            except OSError as error:
                sys.exit(error.errno)
        """
        status = subprocess.run([sys.executable, "-c", script, path]).returncode
        assert answers(fd.load(path)) == answers(oracle)
        if at_limit == "SIG_IGN":
            assert (status, os.listdir(path.parent)) == (errno.EFBIG, [path.name])
        else:
            assert status < 0
