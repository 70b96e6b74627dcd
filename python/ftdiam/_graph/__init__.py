"""Graphs with labelled vertices."""

from ._base import Failure, Graph, require_graph
from ._labels import Labels

__all__ = ["Failure", "Graph", "Labels", "require_graph"]
