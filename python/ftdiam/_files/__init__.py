"""Graph files, and lists of terminals, points, scenarios and demands."""

from ._read import read

__all__ = ["read"]
