"""Exports and `save` when the file, the disk, the terminal or a signal is in the way."""

import contextlib
import errno
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import ftdiam as fd
from ftdiam.cli import main

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's devices and signals")

WRITERS = ["oracle.save", "result.to_csv", "result.to_json", "result.to_html"]
PRELUDE = """
import os, resource, signal, sys, ftdiam as fd
from ftdiam.cli import main
oracle = fd.ExactOracle(fd.example("geant"))
result = fd.sweep(oracle)
"""
HOSTILE = "\x1b[2J\x9b\r\u202e"


@pytest.fixture(autouse=True)
def old(tmp_path, monkeypatch):
    """The only file in the current folder."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old").write_text("old")
    return tmp_path / "old"


def is_untouched(old):
    return os.listdir() == ["old"] and old.read_text() == "old"


def run(*lines):
    def reset():  # nohup ignores SIGHUP, and children inherit that.
        signal.signal(signal.SIGHUP, signal.SIG_DFL)

    command = [sys.executable, "-c", PRELUDE + "\n".join(lines)]
    return subprocess.run(command, capture_output=True, text=True, preexec_fn=reset)


@pytest.fixture(params=WRITERS)
def write(request, geant):
    oracle = fd.ExactOracle(geant)
    return eval(request.param, {"oracle": oracle, "result": fd.sweep(oracle)})


@pytest.mark.parametrize("writer", WRITERS)
def test_a_read_only_file_stays(old, writer):
    old.chmod(0o444)
    # Root may write to any file. Without capabilities it is a user like others, but can still reach its own folders.
    drop = "import ctypes; assert ctypes.CDLL(None).capset((ctypes.c_uint32 * 2)(0x20080522, 0), bytes(24)) == 0"
    done = run(drop, f"{writer}('new')", "os.remove('new')", f"{writer}('old')")
    assert done.stderr.endswith("PermissionError: [Errno 13] Permission denied: 'old'\n") and is_untouched(old)


@pytest.mark.parametrize("name", ["new/", "old/", "new/.", "new/..", ""])
def test_the_name_of_a_folder_is_refused(old, write, name):
    with pytest.raises(OSError) as refusal:
        write(name)
    assert name in str(refusal.value) and ".part" not in str(refusal.value) and is_untouched(old)


@pytest.mark.parametrize("writer", WRITERS)
def test_a_full_disk_names_the_file(old, writer):
    done = run("resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))", f"{writer}('old')")
    assert done.stderr.endswith("File too large: 'old'\n") and is_untouched(old)


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_late_failure_names_the_file(old, geant, monkeypatch, step):
    def fail(*arguments):
        raise OSError(errno.EIO, "broken")

    monkeypatch.setattr(os, step, fail)
    with pytest.raises(OSError, match=r"broken: 'old'$"):
        fd.sweep(fd.ExactOracle(geant)).to_csv("old")
    assert is_untouched(old)


@pytest.mark.parametrize("top", ["1", "1000"], ids=["on closing", "on writing"])
def test_of_two_outputs_the_failed_one_is_named(capsys, top):
    assert main(["sweep", "example:geant", "-k", "2", "--top", top, "--csv", "/dev/full", "--report", "old"]) == 2
    assert capsys.readouterr().err.endswith("error: /dev/full: No space left on device\n")


# The file size limit makes the system send SIGXFSZ in the middle of the draft, and its handler sends the real signal.
MIDWAY = """
resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))
signal.signal(signal.SIGXFSZ, lambda *_: signal.raise_signal(signal.{}))
"""


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
@pytest.mark.parametrize("work", ["result.to_csv('old')", "main('sweep example:geant --csv old --report new'.split())"])
def test_a_signal_ends_an_export_and_leaves_no_draft(old, work, name):
    done = run(MIDWAY.format(name), work)
    assert (done.returncode, "Traceback" in done.stderr) == (-getattr(signal, name), False) and is_untouched(old)


def test_a_signal_ends_a_save_and_leaves_no_draft():
    done = run(
        "import threading",
        "def watch():",
        "    while not any(name.endswith('.part') for name in os.listdir()): pass",
        "    os.kill(os.getpid(), signal.SIGTERM)",
        "large = fd.dso.Search(fd.Graph.from_arrays([0], [20_000_000]))",
        "threading.Thread(target=watch).start()",
        "while True: large.save('old')",
    )
    assert (done.returncode, os.listdir()) == (-signal.SIGTERM, ["old"])


@pytest.mark.parametrize(
    "handler",
    [
        "signal.signal(signal.SIGTERM, lambda *_: None)",
        "signal.signal(signal.SIGTERM, signal.SIG_IGN)",
        "import faulthandler; faulthandler.register(signal.SIGTERM)",
    ],
)
def test_a_program_keeps_its_own_handler(handler):
    ending = "signal.raise_signal(signal.SIGTERM); print('alive', flush=True); signal.raise_signal(signal.SIGHUP)"
    done = run(handler, "oracle.save('old'); result.to_csv('old')", ending)
    assert (done.stdout, done.returncode) == ("alive\n", -signal.SIGHUP)


@pytest.mark.parametrize("export", ["to_csv", "to_json", "to_html"])
@pytest.mark.parametrize("by_name", [True, False])
def test_a_terminal_gets_no_escape_codes(export, by_name):
    result = fd.sweep(fd.ExactOracle(fd.Graph([(HOSTILE, "b")] * 2)))
    screen, terminal = os.openpty()
    with open(screen, "rb", 0) as shown, ThreadPoolExecutor(1) as pool:
        reading = pool.submit(lambda: b"".join(iter(lambda: read_some(shown), b"")))
        with open(terminal, "w", encoding="utf-8") as stream:
            options = {"title": HOSTILE} if export == "to_html" else {}
            getattr(result, export)(os.ttyname(terminal) if by_name else stream, **options)
        text = reading.result().decode()
    assert "1b[2J" in text and text.replace("\r\n", "").isprintable()


def read_some(screen):
    with contextlib.suppress(OSError):  # How a terminal says that its other end is closed.
        return screen.read(1 << 16)
    return b""


def test_files_and_pipes_keep_the_text(old):
    result = fd.sweep(fd.ExactOracle(fd.Graph([(HOSTILE, "b")] * 2)))
    reading, writing = os.pipe()
    result.to_csv(old), result.to_csv(f"/dev/fd/{writing}"), os.close(writing)
    with open(reading, "rb") as pipe:
        assert HOSTILE.encode() in old.read_bytes() == pipe.read()
