"""What the planner wants: limits, weights and goals."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from maintplan.life.arrays import Array, Mask, Numbers
from maintplan.policies.base import Criteria
from maintplan.stock.problem import SLACK as SLACK

CRITERIA = ("cost_rate", "availability", "remaining_life", "reliability")
GOALS = (*CRITERIA, "score", "inventory_cost")
LESS_IS_BETTER = frozenset(("cost_rate", "remaining_life", "inventory_cost"))


class Limit(NamedTuple):
    name: str
    side: Literal["min", "max"]
    bound: float

    def broken(self, criteria: Criteria) -> Mask:
        values = getattr(criteria, self.name)
        if self.side == "min":
            return values < self.bound * (1 - SLACK)
        return values > self.bound * (1 + SLACK)


@dataclass(frozen=True)
class Goal:
    name: str
    target: float
    weight: float

    @property
    def figure(self) -> str:
        """The field of a plan that it judges."""
        return "operational_availability" if self.name == "availability" else self.name

    def shortfall(self, value: Numbers) -> Numbers:
        """How far `value` lies on the unwanted side of the target."""
        excess = value - self.target if self.name in LESS_IS_BETTER else self.target - value
        return np.maximum(excess, 0.0)

    def is_met(self, value: float) -> bool:
        return bool(self.shortfall(value) <= SLACK * abs(self.target))

    def deviation(self, values: Array) -> Array:
        return (
            self.weight
            * np.asarray(self.shortfall(values))
            / (abs(self.target) or values.max() or 1.0)
        )


Limits = tuple[Limit, ...]
Judgement = tuple[str, str, float]
Levels = tuple[tuple[Goal, ...], ...]


@dataclass(frozen=True)
class Preferences:
    """`weights` default to 1. Each of `comparisons`, which replace them, says how many times more
    one criterion matters than another. `levels` hold the goals, the most important first.
    `prefer_cost` lets the total cost break the goals' ties, and running to failure take part.
    `table_3` scores remaining life as Hoseini et al. (2019) publish it.
    """

    limits: Limits = ()
    weights: dict[str, float] = field(default_factory=dict)
    comparisons: tuple[Judgement, ...] = ()
    levels: Levels = ()
    prefer_cost: bool = False
    table_3: bool = False

    @property
    def goals(self) -> tuple[Goal, ...]:
        return sum(self.levels, ())
