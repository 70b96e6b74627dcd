"""One self-contained HTML page: the network, shaded by harm, and the routes of chosen scenarios."""

from ._page import MOST_LISTED, Listing, exact, write

__all__ = ["MOST_LISTED", "Listing", "exact", "write"]
