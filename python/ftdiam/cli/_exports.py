"""The files that a command writes."""

from __future__ import annotations

import argparse
import contextlib
import os
from collections.abc import Iterator, Sequence
from typing import Any, TextIO

from .._limits import limits
from .._output import writing
from ..errors import QueryError


def refuse_overwriting(arguments: argparse.Namespace, outputs: Sequence[str]) -> None:
    given = vars(arguments)
    lists = (given.get(name) or () for name in ("sources", "targets", "nearest", "places", "fail_vertex"))
    files = map(given.get, ("graph", "groups", "probability", "demands", "scenarios"))
    inputs = [*files, *given.get("fail_area", ()), *(word[1:] for each in lists for word in each if word[:1] == "@")]
    for position, output in enumerate(outputs):
        if any(isinstance(path, str) and _is_same_file(path, output) for path in inputs):
            raise QueryError(f"{output} is an input of this command; write the results to another file")
        if os.path.realpath(output) in map(os.path.realpath, outputs[:position]):
            raise QueryError(f"{output} is named for two results")


def _is_same_file(one: str, other: str) -> bool:
    return os.path.isfile(one) and os.path.isfile(other) and os.path.samefile(one, other)


@contextlib.contextmanager
def outputs(arguments: argparse.Namespace) -> Iterator[dict[str, TextIO]]:
    """The files for the results, by option. They are opened first, so that a slip in a path costs no long run."""
    given = vars(arguments)
    paths = {name: given[name] for name in ("csv", "report", "geojson") if given.get(name) is not None}
    refuse_overwriting(arguments, list(paths.values()))
    with contextlib.ExitStack() as stack:
        yield {name: stack.enter_context(writing(path)) for name, path in paths.items()}


def export(arguments: argparse.Namespace, result: Any, files: dict[str, TextIO], **options: Any) -> None:
    if "csv" in files:
        result.to_csv(files["csv"])
    if "geojson" in files:
        result.to_geojson(files["geojson"])
    if "report" in files:
        with limits(arguments.threads, arguments.max_memory):
            result.to_html(files["report"], unit=arguments.unit, **options)
