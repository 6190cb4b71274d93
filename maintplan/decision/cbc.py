"""The boundary with PuLP and the CBC solver."""

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from maintplan.errors import SolverError
from maintplan.life.arrays import Array
from maintplan.stock.orders import Orders

_AT_ONCE = 1000  # intervals in one call; CBC's time grows faster than the model
_SECANTS = np.arange(-2, 3)


@dataclass(frozen=True)
class Outcome:
    """`finished` is false at a time limit, where PuLP's own status still says "Optimal".

    Our models always have a solution, so CBC's "infeasible" only means that it was cut short.
    """

    has_solution: bool
    finished: bool


def run(problem: Any, *options: str) -> Outcome:
    """Solve a PuLP problem, leaving the values in its variables.

    PuLP's own call cuts paths at spaces and can leave files behind, so CBC is started here, in a
    folder of its own.
    """
    with tempfile.TemporaryDirectory(prefix="maintplan-") as folder:
        model, solution = Path(folder, "model.mps"), Path(folder, "model.sol")
        variables, variable_names, row_names, _ = problem.writeMPS(str(model), rename=True)
        arguments = [model.name, *options, "-solve", "-solution", solution.name]
        causes = []
        for program in (pulp.PULP_CBC_CMD.pulp_cbc_path, "cbc"):
            try:
                subprocess.run(
                    [program, *arguments],
                    cwd=folder,
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    check=True,
                )
                _, values, *_, found = pulp.COIN_CMD().readsol_MPS(
                    str(solution), problem, variables, variable_names, row_names
                )
                break
            except OSError as error:
                causes.append(error.strerror or str(error))
            except subprocess.CalledProcessError as error:
                causes.append(f"it ended with status {error.returncode}")
        else:
            raise SolverError(causes[0])
    problem.assignVarsVals(values)
    return Outcome(
        has_solution=found in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible),
        finished=found == pulp.LpSolutionOptimal,
    )


def best_quantities(orders: Orders) -> Array:
    """The cheapest order quantity at every interval, as an integer program."""
    size = len(orders.demand)
    chunks = (orders[start : start + _AT_ONCE] for start in range(0, size, _AT_ONCE))
    return np.concatenate([_solve(chunk) for chunk in chunks])


def _solve(orders: Orders) -> Array:
    """The cost is convex, so its secants through neighbouring whole values describe it exactly.

    Only those near the economic quantity can bind. CBC works to 8 digits, while neighbouring
    costs at Q = 1e6 agree to 12: so packs and costs are measured from that quantity, and scaled.
    """
    anchor = orders.economic_packs()
    lowest = np.maximum(orders.least_packs - anchor, _SECANTS[0])
    highest = np.where(orders.holding_is_free, 0, _SECANTS[-1] + 1)
    slopes = np.transpose([orders.step(np.maximum(anchor + k, 1)) for k in _SECANTS])
    slopes /= np.maximum(np.abs(slopes).max(axis=1, keepdims=True), 1e-300)
    heights = np.cumsum(slopes, axis=1) - slopes

    problem = pulp.LpProblem("orders", pulp.LpMinimize)
    packs, costs = [], []
    for i, (low, high) in enumerate(zip(lowest.tolist(), highest.tolist(), strict=True)):
        low = 0 if high == 0 else low
        packs.append(x := problem.add_variable(f"packs{i}", low, high, cat="Integer"))
        costs.append(cost := problem.add_variable(f"cost{i}"))
        for k, slope, height in zip(_SECANTS, slopes[i].tolist(), heights[i].tolist(), strict=True):
            if k >= low:
                line = pulp.LpAffineExpression({cost: 1.0, x: -slope})
                problem.addConstraint(line >= height - slope * int(k))
    # The slight cost of a pack sends a tie to the smaller order.
    problem.setObjective(pulp.lpSum(costs) + 1e-6 * pulp.lpSum(packs))
    if not run(problem).has_solution:
        raise SolverError("it found no order quantity")
    # CBC cannot see a near tie, so its answer is checked against its neighbours at full precision.
    return orders.best_neighbour(anchor + np.rint([x.varValue or 0.0 for x in packs]))
