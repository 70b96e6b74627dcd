"""What `save` and pickle do for every oracle and built-in DSO."""

from __future__ import annotations

import os
from types import MemberDescriptorType
from typing import Any, TypeAlias

from .._core import store as native
from .._graph import Graph
from .._limits import limits
from .._signals import unwinding_on_termination
from . import attachment

Path: TypeAlias = str | os.PathLike[str]


class Savable:
    """`save` and pickling for an object whose index is `_native`. `_parts` keeps alive what that holds weakly."""

    __slots__ = ()

    def save(self, path: Path) -> None:
        """Writes it, with its graph, to a file for `ftdiam.load`. If that fails, a file that was there stays whole.

        The file holds no code. So a DSO written in Python is refused, and a subclass loads as the built-in class.
        """
        this: Any = self
        ours = next(cls for cls in type(self).__mro__ if cls.__module__.startswith("ftdiam."))
        with limits(progress=False) as allowed, unwinding_on_termination():
            native.save(os.fsdecode(path), this._native, attachment.pack(this.graph, ours.__name__), allowed)

    def __getstate__(self) -> dict[str, Any]:
        members = (member for cls in type(self).__mro__ for member in vars(cls).values())
        slots = [member.__name__ for member in members if isinstance(member, MemberDescriptorType)]
        state = {name: getattr(self, name) for name in slots if hasattr(self, name)} | getattr(self, "__dict__", {})
        state["_native"], state["_parts"] = native.to_bytes(state["_native"])
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        graph: Graph = state["_graph" if "_graph" in state else "graph"]
        core = native.from_bytes(graph._native, state["_native"], state["_parts"])
        for name, value in (state | {"_native": core, "_parts": tuple(state["_parts"])}).items():
            object.__setattr__(self, name, value)
