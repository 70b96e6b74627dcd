"""Analyses on a LocalCluster of worker processes, on loopback."""

import os
import signal
import threading
import time

import numpy as np
import pytest

import ftdiam as fd
from ftdiam.cli import main

distributed = pytest.importorskip("distributed")

LOOPBACK = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None, "worker_dashboard_address": None}
WAITING = "waiting for Dask workers"


@pytest.fixture(scope="module")
def client():
    cluster = distributed.LocalCluster(n_workers=2, threads_per_worker=2, processes=True, silence_logs=50, **LOOPBACK)
    with cluster, distributed.Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def exact(geant):
    return fd.ExactOracle(geant)


def assert_same(remote, local):
    assert remote.ranking == local.ranking and len(local.ranking)
    assert remote.disconnecting == local.disconnecting
    assert repr(remote) == repr(local)


@pytest.mark.parametrize("options", [{"k": 1}, {"k": 2, "by": "delay"}, {"k": 3, "top": 30, "max_hours": 1}])
def test_criticality_equals_the_local_one(client, geant, options):
    thirds = fd.Graph((u, v, length / 3) for u, v, length in map(geant.edge, range(geant.n_edges)))
    oracle = fd.DemandOracle.between(thirds, ["UK", "IL", "PL"], limit=lambda intact: 1.3 * intact)
    remote, local = (fd.criticality(oracle, client=each, **options) for each in (client, None))
    assert (remote.ranking, remote.demands, repr(remote)) == (local.ranking, local.demands, repr(local))


@pytest.mark.parametrize("options", [{"k": 1}, {"k": 4}, {"k": 3, "candidates": "vertices", "max_seconds": 300}])
def test_the_worst_case_equals_the_local_one(client, exact, options):
    for oracle in exact, fd.DemandOracle.between(exact.graph, ["UK", "IL"]):
        remote, local = (fd.worst_case(oracle, client=each, **options) for each in (client, None))
        assert repr(remote) == repr(local) and remote.proven


def plugins(client):
    names = client.run(lambda dask_worker: [name for name in dask_worker.plugins if name.startswith("ftdiam")])
    return [name for on_worker in names.values() for name in on_worker]


@pytest.mark.parametrize(
    "arguments",
    [
        {"k": 2},
        {"k": 3, "top": 25},
        {"k": 2, "limit": 6500},
        {"k": 2, "candidates": "vertices", "top": 5, "limit": 6000},
    ],
)
def test_sweeps_equal_local_ones(client, exact, arguments):
    assert_same(fd.sweep(exact, client=client, **arguments), fd.sweep(exact, **arguments))
    assert plugins(client) == []


def test_ties_are_broken_as_they_are_locally(client):
    ring = fd.ExactOracle(fd.Graph([(v, (v + step) % 24) for v in range(24) for step in (1, 2)]))
    assert_same(fd.sweep(ring, 2, top=70, client=client), fd.sweep(ring, 2, top=70))


def test_simulations_equal_local_ones(client, exact):
    remote, local = (fd.simulate(exact, 0.03, samples=5000, seed=9, client=where) for where in (client, None))
    assert np.array_equal(remote.values, local.values)


def slow_dso(log, error=None):
    """Defined here, as in a notebook, where only cloudpickle can send it. Notes each process that unpickles it."""

    class Slow(fd.dso.AllPairsDSO):
        def __setstate__(self, state):
            vars(self).update(state, busy=False)
            with open(log, "a") as file:
                print(os.getpid(), file=file)

        def distance(self, u, v, failures):
            raise NotImplementedError

        def distances(self, us, vs, failures):
            if error:
                raise error
            assert not getattr(self, "busy", False), "asked from two threads at once"
            self.busy = True
            time.sleep(0.001)
            self.busy = False
            return fd.dso.Search(self.graph).distances(us, vs, failures)

    return Slow


def test_an_error_on_a_worker_reaches_the_caller(client, geant, tmp_path):
    oracle = fd.STDiameterOracle(geant, None, None, f=1, dso=slow_dso(tmp_path / "log", KeyError("mine")))
    with pytest.raises(KeyError, match="mine"):
        fd.sweep(oracle, client=client)
    assert plugins(client) == []


def test_a_worker_may_be_killed_and_each_gets_the_oracle_once(client, geant, tmp_path):
    log, killed = tmp_path / "log", []
    oracle = fd.STDiameterOracle(geant, None, None, f=2, dso=slow_dso(log))
    own_workers = set(client.run(os.getpid).values())

    def kill_one(stage, done, total):
        if not killed and total // 5 < done < total // 2:
            killed.append(own_workers.pop())
            os.kill(killed[0], getattr(signal, "SIGKILL", signal.SIGTERM))

    remote = fd.sweep(oracle, 2, top=20, client=client, progress=kill_one)
    assert_same(remote, fd.sweep(fd.STDiameterOracle(geant, None, None, f=2), 2, top=20))
    receivers = log.read_text().split()
    assert killed and len(receivers) == len(set(receivers)) >= 2


def test_only_a_client_will_do(exact, client):
    with pytest.raises(fd.QueryError, match=r"must be a dask\.distributed\.Client"):
        fd.sweep(exact, client=client.cluster)


def test_the_command_line(client, capsys):
    outputs = []
    for options in ([], ["--scheduler", client.scheduler.address]):
        assert main(["sweep", "example:geant", "-k", "2", "--limit", "7000", "--json", *options]) == 1
        assert main(["simulate", "example:geant", "-p", "0.02", "--samples", "999", *options]) == 0
        outputs.append(capsys.readouterr().out)
    assert outputs[0] == outputs[1]


@pytest.fixture
def empty():
    options = LOOPBACK | {"dashboard_address": "127.0.0.1:0"}  # The other cluster has the usual port.
    cluster = distributed.LocalCluster(n_workers=0, threads_per_worker=1, processes=True, silence_logs=50, **options)
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


def test_waiting_for_workers_is_said_and_can_be_cancelled(empty, exact, caplog):
    stages, threads = [], set(threading.enumerate())

    def give_up(stage, done, total):
        stages.append(stage)
        if stages.count(WAITING) == 3:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        fd.simulate(exact, 0.01, samples=1000, client=empty, progress=give_up)
    assert caplog.text.count("no workers") == 1
    for thread in set(threading.enumerate()) - threads:
        if thread.name.startswith("ftdiam"):
            thread.join()  # One that stayed would keep the interpreter from exiting.


def test_all_workers_may_vanish_and_others_come(empty, exact, caplog):
    steps = [(WAITING, 1), ("sweeping", 0), (WAITING, 1)]

    def scale(stage, done, total):
        if steps and stage == steps[0][0] and (done or stage == WAITING):
            count = steps.pop(0)[1]
            empty.cluster.scale(count)
            while len(empty.nthreads()) != count:
                time.sleep(0.01)

    assert_same(fd.sweep(exact, 2, client=empty, progress=scale), fd.sweep(exact, 2))
    assert not steps and caplog.text.count("no workers") == 2
