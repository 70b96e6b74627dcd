"""`DemandOracle`, what it takes and what it gives."""

from ._impact import Impact
from ._oracle import DemandOracle
from ._table import Demand, Demands

__all__ = ["Demand", "DemandOracle", "Demands", "Impact"]
