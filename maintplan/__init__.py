"""When to replace a part, and how many spares to order.

    import maintplan

    config = maintplan.load("config.yaml", {"costs.corrective": 60000})
    plan = maintplan.solve(config).plan

The jobs are those of the command line. They print nothing, and return frozen dataclasses whose
fields are the JSON keys. `maintplan.fleet` has the fleet's jobs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from maintplan.errors import InfeasibleError, InputError, MaintplanError

if TYPE_CHECKING:
    from maintplan.inputs.config import Config
    from maintplan.inputs.fits import FitResult
    from maintplan.inputs.load import load
    from maintplan.inputs.schema import schema
    from maintplan.jobs.fit.fit import fit
    from maintplan.jobs.part.evaluate import evaluate
    from maintplan.jobs.part.optimum import optimum
    from maintplan.jobs.part.rank import rank
    from maintplan.jobs.part.results import Evaluation, Optimum, Plan, Ranking, Solution, Sweep
    from maintplan.jobs.part.solve import solve
    from maintplan.jobs.part.sweep import sweep
    from maintplan.jobs.plan.part_config import part_config
    from maintplan.jobs.plan.plan import plan
    from maintplan.jobs.plan.results import PlanOfPlant
    from maintplan.jobs.plant.catalog import catalog
    from maintplan.jobs.plant.catalog_results import Catalog
    from maintplan.jobs.plant.schedule import schedule
    from maintplan.jobs.plant.schedule_results import Schedule
    from maintplan.output.part.report import report

__version__ = "1.0.0"
__all__ = [
    "Catalog",
    "Config",
    "Evaluation",
    "FitResult",
    "InfeasibleError",
    "InputError",
    "MaintplanError",
    "Optimum",
    "Plan",
    "PlanOfPlant",
    "Ranking",
    "Schedule",
    "Solution",
    "Sweep",
    "catalog",
    "evaluate",
    "fit",
    "load",
    "optimum",
    "part_config",
    "plan",
    "rank",
    "report",
    "schedule",
    "schema",
    "solve",
    "sweep",
]

# Names are imported on first use, so that `maintplan --help` does not wait for numpy.
_HOMES = {
    **{job: f"jobs.part.{job}" for job in ("evaluate", "optimum", "rank", "solve", "sweep")},
    **dict.fromkeys(
        ("Evaluation", "Optimum", "Plan", "Ranking", "Solution", "Sweep"), "jobs.part.results"
    ),
    "report": "output.part.report",
    "Config": "inputs.config",
    "load": "inputs.load",
    "schema": "inputs.schema",
    "fit": "jobs.fit.fit",
    "FitResult": "inputs.fits",
    "plan": "jobs.plan.plan",
    "part_config": "jobs.plan.part_config",
    "PlanOfPlant": "jobs.plan.results",
    "catalog": "jobs.plant.catalog",
    "Catalog": "jobs.plant.catalog_results",
    "schedule": "jobs.plant.schedule",
    "Schedule": "jobs.plant.schedule_results",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name == "fleet":
            return import_module("maintplan.fleet")
        if name not in _HOMES:
            raise AttributeError(f"module 'maintplan' has no attribute {name!r}")
        return getattr(import_module(f"maintplan.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__", "fleet"]
