"""The options that the Lagrangian bound leaves open, as an integer program for CBC."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pulp

from maintplan.decision.cbc import run
from maintplan.life.base import Values

if TYPE_CHECKING:
    from maintplan.storeroom.knapsack import Choice, Knapsack

_SCALE = 1e4
_TRIES = 40


def search(
    sack: "Knapsack",
    rows: Values,
    best: "Choice",
    budget: float,
    margin: float,
    slack: float,
    limits: Sequence[str],
) -> tuple[Values, str]:
    """Picks within the budget, and why they are not proven within `slack` of the best, or "".

    CBC works to 8 digits, so costs and spending are measured from `best` and scaled. It is given
    `margin` more than the budget; a plan that uses that is ruled out, and CBC runs again.
    """
    parts, unit = sack.part[rows], (best.cost - best.bound) / _SCALE
    costs = (sack.cost[rows] - sack.cost[best.picks][parts]) / unit
    spends = sack.spend[rows] - sack.spend[best.picks][parts]
    size = np.abs(spends).max() / _SCALE or 1.0
    problem = pulp.LpProblem("budget", pulp.LpMinimize)
    x = [problem.add_variable(f"x{row}", cat="Binary") for row in rows]
    problem.setObjective(pulp.LpAffineExpression(zip(x, costs.tolist(), strict=True)))
    spending = pulp.LpAffineExpression(zip(x, (spends / size).tolist(), strict=True))
    problem.addConstraint(spending <= (budget - sack.spent(best.picks)) / size + margin * _SCALE)
    for members in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(parts)) + 1):
        problem.addConstraint(pulp.lpSum(x[i] for i in members) == 1)

    for _ in range(_TRIES):
        outcome = run(
            problem, "-allowableGap", str(slack / unit), "-integerTolerance", "1e-9", *limits
        )
        if not outcome.has_solution:
            break
        taken = np.flatnonzero([(v.varValue or 0.0) > 0.5 for v in x])
        picks = best.picks.copy()
        picks[parts[taken]] = rows[taken]
        if (over := sack.spent(picks) - budget) <= 0:
            return picks, "" if outcome.finished else "time_limit"
        if not outcome.finished:
            break
        # Rule out the fewest options that break the budget whatever the other parts choose.
        spare = sack.excess_of(sack.spend)[rows[taken]]
        order = np.argsort(spare)
        culprits = taken[order][np.cumsum(spare[order]) >= min(over, spare.sum() * (1 - 1e-9))]
        problem.addConstraint(pulp.lpSum(x[i] for i in culprits) <= len(culprits) - 1)
    return best.picks, "solver_failed" if outcome.finished else "time_limit"
