"""Smooth curves to draw a result against."""

from typing import NamedTuple

import numpy as np

from maintplan.decision.program import GoalProgram
from maintplan.jobs.part.part import Part
from maintplan.jobs.part.results import Solution
from maintplan.life.arrays import Array

_POINTS = 300


class CostCurve(NamedTuple):
    intervals: Array
    cost_rates: Array
    current_interval: float | None


class InventoryCurve(NamedTuple):
    quantities: Array
    costs: Array
    least_order: float


def cost_curve(part: Part, optimum: float | None, longest: float | None = None) -> CostCurve:
    """The cost rate up to a little past the optimum, the longest candidate and today's interval."""
    current = part.config.current_interval
    reach = max(1.1 * (longest or 0), (1.15 if longest else 2.5) * (optimum or 0))
    end = max(reach or 3 * part.policy.life.mean, 1.1 * (current or 0))
    t = np.linspace(0, end, _POINTS + 1)[1:]
    return CostCurve(t, part.policy.cost_rate(t), current)


def inventory_curve(program: GoalProgram, solution: Solution) -> InventoryCurve:
    """The inventory cost of other order quantities, at the plan's interval."""
    plan, equal = solution.plan, solution.equal_quantities
    widest = min((equal and equal[1]) or 0, 5 * plan.order_quantity)
    largest = max(2.5 * plan.order_quantity, 1.2 * widest, 6)
    quantities = np.unique(np.rint(np.linspace(1, largest, _POINTS)))
    stock = program.stock_at(plan.age_limit)
    costs = stock.cost_by_quantity(quantities)
    return InventoryCurve(quantities, costs, float(stock.least_order()[0]))
