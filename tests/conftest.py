import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import ftdiam as fd

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=150, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A background job starts with SIGINT ignored, and the tests that press Ctrl-C would wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def data():
    """The folder of real networks, which is not part of the project."""
    folder = os.environ.get("FTDIAM_DATA")
    if not folder:
        pytest.skip("FTDIAM_DATA is not set")
    return Path(folder)


@pytest.fixture(scope="session")
def geant():
    return fd.example("geant")
