"""ftdiam inside someone else's program: threads, processes, callbacks, signals, memory and output."""

import _thread
import gc
import itertools
import multiprocessing
import os
import subprocess
import sys
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import brute
import ftdiam as fd

PAIRS = list(itertools.combinations(range(0, 58, 2), 2))
BUILDERS = {
    "exact": fd.ExactOracle,
    "reduction": lambda graph: fd.STDiameterOracle(graph, None, None, f=2),
}


def run_script(folder, source, *arguments, **options):
    script = folder / "script.py"
    script.write_text(source)
    done = subprocess.run(
        [sys.executable, script, *arguments], stdout=subprocess.PIPE, text=True, timeout=300, **options
    )
    assert done.returncode == 0
    return done.stdout


@pytest.fixture(scope="module")
def roads():
    return brute.grid(150, 150, lambda count: np.random.default_rng(0).integers(1, 1000, count))


@pytest.mark.parametrize("kind", BUILDERS)
def test_many_threads_share_one_oracle(geant, kind, tmp_path):
    oracle, alone = BUILDERS[kind](geant), BUILDERS[kind](geant)

    def work(oracle, job):
        match job % 4:
            case 0:
                return [oracle.query(pair) for pair in PAIRS]
            case 1:
                return oracle.query_many(PAIRS, threads=3).tolist()
            case 2:
                return list(fd.sweep(oracle, 2, top=5).ranking)
        path = tmp_path / ("shared" if os.name == "posix" else str(job))  # Windows may refuse to replace a busy file.
        oracle.save(path)
        return fd.load(path).query_many(PAIRS).tolist()

    expected = [work(alone, job) for job in range(4)]
    with ThreadPoolExecutor(16) as pool:
        assert list(pool.map(work, [oracle] * 32, range(32))) == expected * 8


CHILDREN = """
import itertools, multiprocessing, sys, threading
import ftdiam as fd

TRIPLES = list(itertools.combinations(range(0, 58, 3), 3))
inherited = None

def work(sent):
    oracle, built = inherited or sent, fd.ExactOracle(sent.graph, threads=3)
    answers = [each.query_many(TRIPLES, threads=3).tolist() for each in (oracle, built)]
    return answers, list(fd.sweep(oracle, 2, top=3).ranking)

def keep_busy():
    while not stop.is_set():
        inherited.query_many(TRIPLES, threads=2)

if __name__ == "__main__":
    inherited, stop = fd.ExactOracle(fd.example("geant"), threads=3), threading.Event()
    expected = work(inherited)
    threading.Thread(target=keep_busy).start()
    try:
        with multiprocessing.get_context(sys.argv[1]).Pool(2, maxtasksperchild=1) as pool:
            print(pool.map_async(work, [inherited] * 4, 1).get(200) == [expected] * 4)
    finally:
        stop.set()
"""


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_child_processes_work_after_and_during_parallel_work(tmp_path, method):
    if method not in multiprocessing.get_all_start_methods():
        pytest.skip(f"there is no {method} here")
    assert run_script(tmp_path, CHILDREN, method) == "True\n"


def test_a_dso_may_call_back_into_the_library():
    graph = fd.example("abilene")

    class Reentrant(fd.dso.AllPairsDSO):
        def distance(self, u, v, failures):
            assert outer.query() == outer.query_many([[]])[0] == outer.intact
            pair = fd.ExactOracle(graph, [graph.labels[u]], [graph.labels[v]], threads=2)
            return pair.query_many([failures] * 3, threads=2)[0]

    outer, native = (fd.STDiameterOracle(graph, None, None, f=1, dso=dso) for dso in (Reentrant, None))
    expected = fd.sweep(native).ranking
    with ThreadPoolExecutor(3) as pool:
        assert all(result.ranking == expected for result in pool.map(fd.sweep, [outer] * 3))


def test_a_cycle_through_a_python_dso_is_collected(geant):
    dso = brute.TableDSO(geant, 1)
    dso.owner = fd.STDiameterOracle(geant, None, None, f=1, dso=dso)
    dso.result = fd.sweep(dso.owner, candidates=[3])
    gone = weakref.ref(dso.owner)
    del dso
    gc.collect()
    assert gone() is None


def heavy_scenarios(graph, rows):
    return np.random.default_rng(1).integers(0, graph.n_edges, (rows, 200))


class Endless(fd.dso.AllPairsDSO):
    def distance(self, u, v, failures):
        while True:
            pass


LONG_WORK = {
    "build": lambda graph, _: fd.STDiameterOracle(graph, range(8000), [8000], f=1, layout="terminal", threads=2),
    "batch": lambda graph, oracle: oracle.query_many(heavy_scenarios(graph, 20_000), threads=2),
    "sweep": lambda _, oracle: fd.sweep(oracle, 3, top=10**5, max_hours=float("inf"), threads=2),
    "sweep's trial": lambda _, oracle: fd.sweep(oracle, 4, top=1, max_hours=1e-3),
    "simulation": lambda _, oracle: fd.simulate(oracle, 0.01, samples=10**6, threads=2),
    "Python DSO": lambda *_: fd.sweep(fd.STDiameterOracle(fd.example("abilene"), None, None, f=1, dso=Endless)),
}


@pytest.fixture(scope="module")
def corners(roads):
    return fd.ExactOracle(roads, [0, 149, 11_000], [22_350, 22_499])


@pytest.mark.parametrize("work", LONG_WORK)
def test_ctrl_c_stops_long_work_and_harms_nothing(roads, corners, work, monkeypatch):
    """Counted in processor time, which a busy machine does not stretch: at most a second on each of two threads."""
    monkeypatch.setattr("ftdiam.analysis._sweep.TRIAL_SECONDS", 60)  # The trial goes by the clock.
    scenarios = heavy_scenarios(roads, 3)
    before, started, pressed = corners.query_many(scenarios), time.process_time(), []

    def press():
        while time.process_time() < started + 0.4:
            time.sleep(0.01)
        pressed.append(time.process_time())
        _thread.interrupt_main()

    threading.Thread(target=press, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        LONG_WORK[work](roads, corners)
    assert time.process_time() - pressed[0] < 2
    assert np.array_equal(corners.query_many(scenarios), before)


GROWTH = """
import contextlib, resource, sys
import numpy as np
import ftdiam as fd

def peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)

def queries(rounds):
    for _ in range(rounds):
        oracle.query_many(np.where(random.random((100_000, 2)) < 0.03, random.integers(0, 14, (100_000, 2)), -1))
        for edge in random.integers(0, 14, 1000).tolist():
            oracle.query([edge, ("New York", "Chicago")])
            oracle.explain([edge])
            with contextlib.suppress(fd.QueryError):
                oracle.query([edge + 14])

def sweeps(leaves):
    # Most scenarios of a ring with many leaves disconnect.
    graph = fd.Graph([(v, (v + step) % 9) for v in range(9) for step in (1, 2)] + [(0, 9 + v) for v in range(leaves)])
    result = fd.sweep(fd.ExactOracle(graph), 3, top=5)
    assert result.n_disconnecting == result.n_scenarios - 816

oracle, random = fd.ExactOracle(fd.example("abilene")), np.random.default_rng(0)
work, little, much = {"queries": (queries, 3, 100), "sweeps": (sweeps, 100, 600)}[sys.argv[1]]
work(little)
before = peak()
work(much)
print(peak() - before)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs getrusage")
@pytest.mark.parametrize("work", ["queries", "sweeps"])
def test_memory_does_not_grow(tmp_path, work):
    """Ten million queries, or 39 million scenarios: a byte for each would show."""
    assert int(run_script(tmp_path, GROWTH, work)) < 5_000_000


SLOW_SWEEP = """
import time, ftdiam as fd, ftdiam._limits

ftdiam._limits._QUIET_SECONDS = 0

class Slow(fd.dso.Search):
    def distances(self, *arguments):
        time.sleep(0.01)
        return super().distances(*arguments)

fd.sweep(fd.STDiameterOracle(fd.example("geant"), None, None, f=1, dso=Slow))
"""


def test_there_is_no_output_unless_someone_is_watching(tmp_path):
    assert run_script(tmp_path, SLOW_SWEEP, stderr=subprocess.STDOUT) == ""


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_time_left(tmp_path):
    screen, terminal = os.openpty()
    assert run_script(tmp_path, SLOW_SWEEP, stderr=terminal) == ""
    shown = os.read(screen, 1 << 16).decode()
    os.close(screen), os.close(terminal)
    assert "sweeping [" in shown and "/58, " in shown and " left" in shown


def test_the_interpreter_may_exit_while_a_daemon_thread_works(tmp_path):
    script = """if True:
        import threading, time, ftdiam as fd
        oracle = fd.ExactOracle(fd.example("geant"))
        def ask():
            while True:
                oracle.query([3, 4])
        threading.Thread(target=ask, daemon=True).start()
        threading.Thread(target=lambda: fd.simulate(oracle, 0.05, samples=10**7), daemon=True).start()
        time.sleep(0.2)
    """
    assert run_script(tmp_path, script, stderr=subprocess.STDOUT) == ""


def test_the_simulator_example(tmp_path):
    source = (Path(__file__).parent.parent / "examples" / "simulator.py").read_text()
    shares = [float(line.split(": ")[1].rstrip("%")) for line in run_script(tmp_path, source, "20").splitlines()]
    assert sum(shares) == pytest.approx(100, abs=0.01) and shares[0] > 90 and min(shares) > 0
