"""What Python knows about a graph of the core: labels, the input's rows, and the names of the links."""

from ._labels import NO_VERTEX, Labels
from ._links import Link, Links
from ._parts import Parts
from ._rows import Column, Rows

__all__ = ["NO_VERTEX", "Column", "Labels", "Link", "Links", "Parts", "Rows"]
