"""One self-contained HTML page: the network, shaded by harm, and the routes of chosen scenarios."""

from ._page import write_page
from ._rows import MOST_LISTED, Listing, demand_row, exact, pair_row, tracing, write

__all__ = ["MOST_LISTED", "Listing", "demand_row", "exact", "pair_row", "tracing", "write", "write_page"]
