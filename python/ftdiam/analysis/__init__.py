"""Many scenarios at once: every set of k failures, random ones, or proofs about all of them."""

from ._availability import availability
from ._availability_result import AvailabilityResult, Cause
from ._criticality import criticality
from ._criticality_result import CriticalityResult, Harm, Harms
from ._scenarios import Scenario, Scenarios
from ._simulate import simulate
from ._simulation_result import SimulationResult
from ._statistics import Estimate
from ._sweep import sweep
from ._sweep_result import SweepResult
from ._worst import WorstCase, worst_case

__all__ = [
    "AvailabilityResult",
    "Cause",
    "CriticalityResult",
    "Estimate",
    "Harm",
    "Harms",
    "Scenario",
    "Scenarios",
    "SimulationResult",
    "SweepResult",
    "WorstCase",
    "availability",
    "criticality",
    "simulate",
    "sweep",
    "worst_case",
]
