"""Under `ulimit -v` and `ulimit -d`, a failed allocation would abort the process."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux's limits are read")

# Runs the work in a child for each amount of room, and prints how that ended.
SCRIPT = """
import os, pickle, re, resource, sys
import numpy as np
import brute, ftdiam as fd

kind, key = {"-v": (resource.RLIMIT_AS, "VmSize"), "-d": (resource.RLIMIT_DATA, "VmData")}[sys.argv[1]]
small = fd.ExactOracle(fd.example("geant"), threads=1)
graph = brute.grid(300, 300, lambda count: np.random.default_rng(0).integers(1, 1000, count))
large = fd.ExactOracle(graph, [0, 299], [89_999], threads=1)
large.save("large.ftd")
pickled, scenarios = pickle.dumps(large), np.random.default_rng(1).integers(0, graph.n_edges, (32, 500))

for work in sys.argv[2:]:
    for megabytes in (3, 6, 12, 24, 48, 96, 192, 700):
        if os.fork() == 0:
            used = 1024 * int(re.search(key + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
            resource.setrlimit(kind, (used + (megabytes << 20),) * 2)
            try:
                eval(work)
            except MemoryError as error:
                os._exit(2 if isinstance(error, fd.ResourceError) and "ulimit leaves" in str(error) else 3)
            os._exit(0)
        print({0: "done", 2: "refused", 3: "python"}.get(os.waitstatus_to_exitcode(os.wait()[1]), "crashed"), end=" ")
    print()
"""

TOO_LARGE = [
    "fd.simulate(small, 0.01, samples=10**9)",
    "fd.simulate(small, 0.01, samples=10**8, max_memory=1e12)",
    "fd.Graph.from_arrays([0], [2_000_000_000])",
    "fd.sweep(small, 6, max_hours=float('inf'))",
    "fd.dso.SingleFailure(graph)",
]
FITS_AT_LAST = [
    "fd.ExactOracle(graph, [0, 299], [89_999], threads=64)",
    "fd.DiameterOracle(graph, f=1, dso=fd.dso.Search)",
    "fd.load('large.ftd').query(scenarios[0])",
    "pickle.loads(pickled)",
    "pickle.dumps(large)",
    "large.query_many(scenarios, threads=64)",
    "fd.sweep(large, candidates=range(500), threads=64)",
    "fd.simulate(small, 0.01, samples=100_000, threads=1000)",
]


@pytest.mark.parametrize("limit", ["-v", "-d"])
def test_work_is_done_or_refused(tmp_path, limit):
    # The second variable stops glibc from keeping freed memory, which would hide the limit.
    env = os.environ | {"PYTHONPATH": os.path.dirname(__file__), "MALLOC_MMAP_THRESHOLD_": "131072"}
    command = [sys.executable, "-c", SCRIPT, limit, *TOO_LARGE, *FITS_AT_LAST]
    lines = subprocess.run(command, cwd=tmp_path, env=env, stdout=subprocess.PIPE, text=True).stdout.splitlines()
    for work, ends in zip(TOO_LARGE + FITS_AT_LAST, map(str.split, lines), strict=True):
        assert "crashed" not in ends and ends[-1] == ("refused" if work in TOO_LARGE else "done"), (work, ends)
