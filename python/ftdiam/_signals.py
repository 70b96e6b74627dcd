"""Tidying up before SIGTERM or SIGHUP ends the process."""

from __future__ import annotations

import contextlib
import signal
from collections.abc import Iterator

_ENDING = [number for number in signal.Signals if number.name in ("SIGTERM", "SIGHUP")]


@contextlib.contextmanager
def unwinding_on_termination() -> Iterator[None]:
    """A signal that would end the process at once first unwinds the block, and then ends it in the same way."""
    taken, received = [], []

    def unwind(number: int, frame: object) -> None:
        received.append(number)
        if len(received) == 1:  # A second signal must not cut the tidying short.
            raise SystemExit(128 + number)

    try:
        with contextlib.suppress(ValueError):  # Only the main thread can have handlers.
            for number in filter(_is_unhandled, _ENDING):
                signal.signal(number, unwind)
                taken.append(number)
        yield
    finally:
        for number in taken:
            if signal.getsignal(number) is unwind:
                signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])


def _is_unhandled(number: int) -> bool:
    # Python does not know the handlers that native code has set, but Linux lists them.
    with contextlib.suppress(OSError), open("/proc/self/status", "rb") as status:
        if any(line.startswith(b"SigCgt:") and int(line[7:], 16) >> (number - 1) & 1 for line in status):
            return False
    return signal.getsignal(number) is signal.SIG_DFL
