"""Graph files, and lists of terminals and scenarios."""

from ._read import read

__all__ = ["read"]
