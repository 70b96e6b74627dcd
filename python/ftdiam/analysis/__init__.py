"""Many scenarios at once: every set of k failures (`sweep`, `criticality`), or random ones (`simulate`)."""

from ._criticality import criticality
from ._criticality_result import CriticalityResult, Harm, Harms
from ._scenarios import Scenario, Scenarios
from ._simulate import simulate
from ._simulation_result import SimulationResult
from ._statistics import Estimate
from ._sweep import sweep
from ._sweep_result import SweepResult

__all__ = [
    "CriticalityResult",
    "Estimate",
    "Harm",
    "Harms",
    "Scenario",
    "Scenarios",
    "SimulationResult",
    "SweepResult",
    "criticality",
    "simulate",
    "sweep",
]
