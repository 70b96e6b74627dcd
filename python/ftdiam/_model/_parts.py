"""A graph's data, as readers and converters hand it over."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core import graph as native
from ._labels import Labels
from ._rows import Rows


class Parts(NamedTuple):
    core: native.Graph
    labels: Labels
    rows: Rows = Rows()
    coordinates: NDArray[np.float64] | None = None
    """(x, y) by vertex, NaN where unknown."""
