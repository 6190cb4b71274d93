"""The lexicographic goal program, over intervals that each have their best stock rule.

The stock rule moves only the cost and, through waiting, the availability. So an interval needs
its cheapest rule, and for a goal on availability a few that wait less; those can be found first.
"""

import numpy as np

from maintplan.decision.costing import Costing
from maintplan.decision.preferences import SLACK, Goal, Levels
from maintplan.life.arrays import Mask

_SAME = 1e-12


def with_goal_first(levels: Levels, goal: Goal) -> Levels:
    """The same priorities, with `goal` alone above them."""
    return ((Goal(goal.name, goal.target, 1.0),), *levels)


def choose(costing: Costing, levels: Levels, feasible: Mask, prefer_cost: bool) -> int:
    """The row of the best feasible plan; rows must be in order of interval."""
    left = np.flatnonzero(feasible)
    for level in levels:
        sums = np.sum([goal.deviation(costing.column(goal.figure))[left] for goal in level], axis=0)
        left = left[sums <= sums.min() + SLACK]
    if prefer_cost:
        left = left[costing.total_cost[left] <= costing.total_cost[left].min() * (1 + SLACK)]
        if np.isinf(costing.criteria.interval[left[-1]]):  # planned work that saves nothing
            return int(left[-1])
    left = left[np.argsort(costing.total_cost[left], kind="stable")]
    left = left[np.unique(costing.criteria.interval[left], return_index=True)[1]]  # one rule each
    for values in (-costing.score, costing.rules.inventory_cost):
        best = values[left].min()
        left = left[values[left] <= best + _SAME * abs(best)]
    return int(left[0])
