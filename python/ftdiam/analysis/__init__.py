"""Many scenarios at once: every set of k failures (`sweep`), or random ones (`simulate`)."""

from ._scenarios import Scenario, Scenarios
from ._simulate import simulate
from ._simulation_result import SimulationResult
from ._statistics import Estimate
from ._sweep import sweep
from ._sweep_result import SweepResult

__all__ = ["Estimate", "Scenario", "Scenarios", "SimulationResult", "SweepResult", "simulate", "sweep"]
