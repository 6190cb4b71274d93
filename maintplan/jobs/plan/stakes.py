"""The money in a year that rests on a finding, by which findings are ranked."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintplan.inputs.exports.model import Exports
from maintplan.inputs.exports.plant import JoinedPlant
from maintplan.jobs.plan.items import ItemPlan
from maintplan.jobs.plan.results import Finding
from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.exports import Window
from maintplan.stock.issues import Issues


def per_year(window: Window | None) -> float:
    """The share of the window that a year is."""
    return 365 / window.days if window else 0.0


@dataclass(frozen=True)
class Stakes:
    """`plans` are in the order of the plant's items."""

    plant: JoinedPlant
    plans: Sequence[ItemPlan]
    issues: Issues | None

    @property
    def exports(self) -> Exports:
        return self.plant.exports

    def spent_on(self, orders: Mask | Rows | slice) -> float:
        return float(np.nansum(self.exports.orders.cost[orders])) * per_year(self.exports.logged)

    @cached_property
    def used(self) -> Array:
        """By item, the price of a year's issues."""
        issued = self.issues.issued if self.issues else 0.0
        return np.nan_to_num(self.plant.prices) * issued * per_year(self.exports.moved)

    @cached_property
    def costs(self) -> Array:
        """By item, a year's maintenance under the plan; else the cost of its orders, or issues."""
        jobs = self.plant.jobs
        spent = np.nan_to_num(self.exports.orders.cost[jobs.order]) * per_year(self.exports.logged)
        found = np.fmax(
            self.used, np.bincount(self.plant.places.item[jobs.place], spent, len(self.used))
        )
        for plan in self.plans:
            found[plan.code] = math.fsum(s.cost or 0 for s in plan.strategies) or found[plan.code]
        return np.asarray(found)

    def on_all(self, kind: str, message: str, share: float = 1.0) -> Finding:
        """A finding that bears on this share of the whole plan."""
        return Finding(kind, message, at_stake=share * float(self.costs.sum()))
