"""Fleets: maintenance, stock and shipping, simulated and optimised together.

The model is that of Wang and Djurdjanovic (2018). Importing this package imports numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from maintplan.fleet.experiments.comparison import Comparison, compare
from maintplan.fleet.experiments.factorial import Study
from maintplan.fleet.model import AssetRule, Fleet, Plan, StockRule
from maintplan.fleet.search.genetic import GeneticSettings
from maintplan.fleet.search.optimization import Optimization, optimize
from maintplan.fleet.simulation.measure import Estimate, Simulation

if TYPE_CHECKING:
    from maintplan.inputs.fleet_load import load_fleet
    from maintplan.inputs.fleet_plan import load_plan, save_plan
    from maintplan.jobs.fleet.runs import simulate, study

__all__ = [
    "AssetRule",
    "Comparison",
    "Estimate",
    "Fleet",
    "GeneticSettings",
    "Optimization",
    "Plan",
    "Simulation",
    "StockRule",
    "Study",
    "compare",
    "load_fleet",
    "load_plan",
    "optimize",
    "save_plan",
    "simulate",
    "study",
]

# These live in the layers above this one, and so are imported on first use.
_HOMES = {
    "load_fleet": "inputs.fleet_load",
    **dict.fromkeys(("load_plan", "save_plan"), "inputs.fleet_plan"),
    **dict.fromkeys(("simulate", "study"), "jobs.fleet.runs"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'maintplan.fleet' has no attribute {name!r}")
        return getattr(import_module(f"maintplan.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
