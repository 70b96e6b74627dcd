"""Picks the subcommand, and turns every failure into one message and an exit status."""

from __future__ import annotations

import argparse
import contextlib
import io
import os
import sys
import warnings
from collections.abc import Sequence
from types import ModuleType
from typing import NoReturn

from .._core import __version__
from .._text import printable
from ..errors import FtdiamError
from . import _availability, _build, _criticality, _info, _query, _route, _simulate, _sweep, _worst
from ._output import in_shell_terms, note

COMMANDS: dict[str, ModuleType] = {
    "info": _info,
    "query": _query,
    "route": _route,
    "sweep": _sweep,
    "criticality": _criticality,
    "worst": _worst,
    "simulate": _simulate,
    "availability": _availability,
    "build": _build,
}

BAD_INPUT = 2
# What a shell reports for SIGINT and SIGPIPE.
INTERRUPTED, PIPE_CLOSED = 130, 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"ftdiam: error: {printable(message)}; see `{self.prog} --help`\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="ftdiam",
        description="If these links fail, how far apart can my sources and targets get?",
        epilog="Try: ftdiam query example:geant --fail DE CY",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"ftdiam {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, module in COMMANDS.items():
        module.add_arguments(
            commands.add_parser(name, help=module.SUMMARY, description=module.SUMMARY, allow_abbrev=False)
        )
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Runs the command line and returns the exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        status = _run(argv)
        if sys.stdout is not None:
            sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        _drop_unwritten_output()
        return PIPE_CLOSED
    except (FtdiamError, ModuleNotFoundError) as error:
        message = in_shell_terms(str(error))
    except OSError as error:
        _drop_unwritten_output()
        cause = error.strerror or str(error)
        message = cause if error.filename is None else f"{error.filename}: {cause}"
    except MemoryError:
        message = "out of memory"
    with contextlib.suppress(OSError):
        note(f"error: {message}")
    return BAD_INPUT


def _run(argv: Sequence[str] | None) -> int:
    try:
        arguments = _parser().parse_args(argv)
    except SystemExit as done:
        return int(done.code or 0)
    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = _show_warning
        return int(COMMANDS[arguments.command].run(arguments))


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    note(f"warning: {in_shell_terms(str(message))}")


def _drop_unwritten_output() -> None:
    """Python would try again on its way out, and print the failure."""
    for stream in (sys.stdout, sys.stderr):
        try:
            if stream is not None:
                stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
