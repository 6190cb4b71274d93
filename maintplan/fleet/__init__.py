"""Fleets: maintenance, stock and shipping, simulated and optimised together.

The model is that of Wang and Djurdjanovic (2018). Importing this package imports numba.
"""

from maintplan.fleet.comparison import Comparison, compare
from maintplan.fleet.genetic import GeneticSettings
from maintplan.fleet.loading import load_fleet
from maintplan.fleet.model import Fleet
from maintplan.fleet.optimization import Optimization, optimize
from maintplan.fleet.plan import AssetRule, Plan, StockRule, load_plan, save_plan
from maintplan.fleet.sensitivity import Study, study
from maintplan.fleet.simulation import Estimate, Simulation, simulate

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
