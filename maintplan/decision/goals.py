"""The lexicographic goal program, over intervals that each have their best order quantity.

The order quantity moves only the inventory cost, and less of that is never worse. So the best
quantity at an interval is the same for every goal and priority, and can be found first.
"""

from dataclasses import dataclass

import numpy as np

from maintplan.decision.candidates import SLACK
from maintplan.decision.costing import Costing
from maintplan.inputs.config import Config
from maintplan.inputs.preferences import LESS_IS_BETTER
from maintplan.life.base import Array, Values

_SAME = 1e-12


@dataclass(frozen=True)
class Goal:
    name: str
    target: float
    weight: float

    def shortfall(self, value: Values) -> Values:
        """How far `value` lies on the unwanted side of the target."""
        excess = value - self.target if self.name in LESS_IS_BETTER else self.target - value
        return np.maximum(excess, 0.0)

    def is_met(self, value: float) -> bool:
        return bool(self.shortfall(value) <= SLACK * abs(self.target))

    def deviation(self, values: Array) -> Values:
        return self.weight * self.shortfall(values) / (abs(self.target) or values.max() or 1.0)


Levels = tuple[tuple[Goal, ...], ...]


def levels_of(config: Config) -> Levels:
    """The stated goals by priority. Those that `priorities` does not name form a last level."""
    stated = config.goals.stated() if config.goals else {}
    rest = tuple(name for name in stated if name not in sum(config.priorities, ()))
    levels = (
        tuple(Goal(name, *stated[name]) for name in level if name in stated)
        for level in (*config.priorities, rest)
    )
    return tuple(filter(None, levels))


def raised(levels: Levels, goal: Goal) -> Levels:
    """The same priorities, with `goal` alone above them."""
    return ((Goal(goal.name, goal.target, 1.0),), *levels)


def choose(costing: Costing, levels: Levels, feasible: Values) -> int:
    """The row of the best feasible plan; rows must be in order of interval."""
    left = np.flatnonzero(feasible)
    for level in levels:
        sums = np.sum([goal.deviation(costing[goal.name])[left] for goal in level], axis=0)
        left = left[sums <= sums.min() + SLACK]
    for values in (-costing["score"], costing["inventory_cost"]):
        best = values[left].min()
        left = left[values[left] <= best + _SAME * abs(best)]
    return int(left[0])
