"""One self-contained HTML page for every kind of result: what was asked, the verdict, the network, the scenarios."""

from ._page import NO_LIMIT, Listing, Page, Verdict, opened
from ._rows import MOST_LISTED, demand_row, tracing
from ._shading import Shading, by_delay, by_distance
from ._subject import exact

__all__ = [
    "MOST_LISTED",
    "NO_LIMIT",
    "Listing",
    "Page",
    "Shading",
    "Verdict",
    "by_delay",
    "by_distance",
    "demand_row",
    "exact",
    "opened",
    "tracing",
]
