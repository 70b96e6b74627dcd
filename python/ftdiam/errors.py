"""The exceptions that ftdiam raises."""

from __future__ import annotations

__all__ = ["DSOError", "FormatError", "FtdiamError", "GraphError", "QueryError", "ResourceError"]


class FtdiamError(Exception):
    """The root of all our errors."""


class GraphError(FtdiamError, ValueError):
    """A graph, or what an oracle is asked to build on it, is invalid."""


class LengthError(GraphError):
    """The core found a negative or NaN length. Whoever knows the labels names the edge by them."""

    def __init__(self, edge: int, length: float) -> None:
        super().__init__(edge, length)
        self.edge = edge
        self.length = length

    def __str__(self) -> str:
        return f"edge {self.edge} has length {self.length:g}; a length must be zero or more"


class FormatError(FtdiamError, ValueError):
    """A file cannot be read. `file` and `line` (from 1) are `None` where they are not known."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause = cause
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = ", ".join(part for part in (self.file, self.line and f"line {self.line}") if part)
        return f"{place}: {self.cause}" if place else self.cause


class QueryError(FtdiamError, ValueError):
    """A query names something that is not there, or asks more than the oracle was built for."""


class UnknownVertexError(GraphError, QueryError):
    """A label names no vertex, or several. That can happen while building and while asking, so it is both errors."""


class ResourceError(FtdiamError, MemoryError):
    """The work would need more memory than it may use. Nothing large was allocated."""


class DSOError(FtdiamError):
    """A distance sensitivity oracle does not fit the reduction, or gave an impossible answer."""
