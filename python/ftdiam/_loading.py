"""From a file back to an oracle or DSO."""

from __future__ import annotations

import os
import string
from typing import Any

from . import _core, _oracles, dso
from ._limits import Progress, limits
from ._router import Router
from ._store import attachment
from ._store.saving import Path
from .dso._native import NativeAllPairs, NativeSingleSource
from .errors import FormatError

_KINDS: dict[type, tuple[object, type]] = {
    _core.oracle.Oracle: (_oracles, _oracles.Oracle),
    _core.dso.AllPairs: (dso, NativeAllPairs),
    _core.dso.SingleSource: (dso, NativeSingleSource),
}


def load(path: Path, *, progress: Progress = None, max_memory: float | None = None) -> Any:
    """The oracle, router or DSO that `save` wrote, with its graph. No code in the file is run.

    A file that is cut short, altered or of a newer format raises `FormatError`.
    """
    file = os.fsdecode(path)
    try:
        with limits(None, max_memory, progress) as allowed:
            saved = _core.store.load(file, allowed)
        graph, name = attachment.unpack(saved["attachment"], saved["graph"])
    except FormatError as error:
        raise FormatError(error.cause, file) from None
    core, tag = saved["core"], saved["tag"]
    module, base = _KINDS[type(core)]
    # A number at the end of a tag counts the editions of a type.
    cls: Any = vars(module).get(name or tag.rstrip(string.digits))
    if name == "Router" and tag in ("Hierarchy", "Search"):
        cls = Router
    elif not (isinstance(cls, type) and issubclass(cls, base)):
        raise FormatError(f"it holds a {name or tag!r}, which this version of ftdiam does not know", file)
    loaded: Any = object.__new__(cls)
    loaded._adopt(graph, core)
    return loaded


def is_saved(path: Path) -> bool:
    """Whether a regular file starts like one that `save` wrote."""
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return file.read(len(_core.store.MAGIC)) == _core.store.MAGIC
