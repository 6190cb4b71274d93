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
    from maintplan.decision.evaluate import evaluate
    from maintplan.decision.optimum import optimum
    from maintplan.decision.rank import rank
    from maintplan.decision.results import Evaluation, Optimum, Plan, Ranking, Solution, Sweep
    from maintplan.decision.solve import solve
    from maintplan.decision.sweep import sweep
    from maintplan.inputs.config import Config
    from maintplan.inputs.load import load
    from maintplan.inputs.schema import schema
    from maintplan.life.fitting import FitResult, fit
    from maintplan.output.report import report
    from maintplan.storeroom.plan import catalog
    from maintplan.storeroom.results import Catalog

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
    "Ranking",
    "Solution",
    "Sweep",
    "catalog",
    "evaluate",
    "fit",
    "load",
    "optimum",
    "rank",
    "report",
    "schema",
    "solve",
    "sweep",
]

# Names are imported on first use, so that `maintplan --help` does not wait for numpy.
_HOMES = {
    **{job: f"decision.{job}" for job in ("evaluate", "optimum", "rank", "solve", "sweep")},
    **dict.fromkeys(
        ("Evaluation", "Optimum", "Plan", "Ranking", "Solution", "Sweep"), "decision.results"
    ),
    "Config": "inputs.config",
    "load": "inputs.load",
    "schema": "inputs.schema",
    "FitResult": "life.fitting",
    "fit": "life.fitting",
    "report": "output.report",
    "catalog": "storeroom.plan",
    "Catalog": "storeroom.results",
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
