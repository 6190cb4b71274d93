"""Two units in parallel, replaced together by age or when both have failed.

Khorshidvand et al. 2014, eqs 4-5.
"""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from maintplan.life.arrays import Array, Numbers, ignore_float_errors
from maintplan.life.base import Lifetime, reliability_beyond
from maintplan.life.parameters import Parameter
from maintplan.policies.age import Age, Shocks


@dataclass(frozen=True)
class Pair(Lifetime):
    """The longer of two independent lives: its reliability is 1 − F² = 2R − R²."""

    unit: Lifetime

    @ignore_float_errors
    def cumulative_hazard(self, t: Numbers) -> Array:
        h, f = self.unit.cumulative_hazard(t), self.unit.failure_probability(t)
        return np.where(f < 0.5, -np.log1p(-(f**2)), h - np.log1p(f))

    @ignore_float_errors
    def remaining_life(self, t: Numbers) -> Array:
        r = self.unit.reliability(t)
        overlap = np.where(r > 1e-17, reliability_beyond((self.unit, 2, 0.0), t) / r, 0.0)
        return (2 * self.unit.remaining_life(t) - overlap) / (2 - r)


@dataclass(frozen=True)
class PairShocks(Shocks):
    service_cost: Annotated[
        Numbers,
        Parameter("amount", "`parallel` only: the cost of servicing the other unit meanwhile"),
    ] = 0.0


@dataclass(frozen=True)
class Parallel(Age):
    name = "parallel"
    title = "two units in parallel"
    assumes = "The pair works while either unit does, and both are replaced together."
    instruction = "Replace both units every {} of running, or when both have failed"
    failure_instruction = "Run to failure: replace the units only when both have failed"
    spares_each = 2
    comparable = False
    can_prevent_failures = True  # a pair wears out even if no single unit does

    shocks: PairShocks | None = None

    @property
    def system(self) -> Lifetime:
        return Pair(self.life)

    def shock_cost(self, t: Array) -> Numbers:
        if self.shocks is None:
            return 0.0
        return 2 * (
            super().shock_cost(t) + self.charge(self.shocks, self.shocks.service_cost, t, 2)
        )
