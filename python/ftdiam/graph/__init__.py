"""Graphs with labelled vertices."""

from ._graph import Failure, Graph
from ._labels import Labels

__all__ = ["Failure", "Graph", "Labels"]
