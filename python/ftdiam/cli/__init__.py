"""The `ftdiam` command. Each subcommand is a module with `SUMMARY`, `add_arguments(parser)` and `run(arguments)`."""

from ._main import main

__all__ = ["main"]
