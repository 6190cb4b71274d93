"""What the policies share that look at a part every t, and replace it only for a reason."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from maintplan.life.arrays import Array, Numbers
from maintplan.life.base import Lifetime, reliability_beyond
from maintplan.life.parameters import Parameter
from maintplan.policies.age import Age
from maintplan.policies.base import Cases, LeadDemand, Policy, Prices

TERMS = 100  # of a sum over the looks; past them the life is smooth enough for an integral


@dataclass(frozen=True, kw_only=True)
class Check:
    """What a look or a test takes."""

    cost: Annotated[Numbers, Parameter("positive", "The cost of one inspection or test")]
    downtime: Annotated[Numbers, Parameter("downtime", "How long the part is stopped for it")] = 0.0


@dataclass(frozen=True, kw_only=True)
class Inspected(Policy):
    shows_ahead = False
    can_prevent_failures = True

    inspection: Check

    def lead_demand(self, cases: Cases) -> list[LeadDemand]:
        """As running to failure, with the life stretched to the cycle's mean length."""
        usage = self.criteria(cases.interval).usage
        life = self.life.stretched(1 / np.maximum(usage * self.life.mean, 1e-12))
        never = Cases(np.full_like(usage, np.inf), cases.lead_time, cases.units)
        return Age(life, Prices(1.0, 1.0)).lead_demand(never)


def time_beyond(life: Lifetime, age: Numbers, discount: Numbers) -> Array:
    """∫ exp(−δu)·R(u) du from `age` on, for a discount rate δ."""
    if np.any(discount):
        return reliability_beyond((life, 1, -discount), age)
    return np.where((r := life.reliability(age)) > 0, r * life.remaining_life(age), 0.0)


def looks_reached(life: Lifetime, t: Array, discount: Numbers) -> Array:
    """Σ exp(−δkt)·R(kt) over k ≥ 1: the mean number of looks at which the part still works.

    The sum's far end is an integral, with Gregory's correction.
    """
    ages = np.arange(1, TERMS + 2).reshape(-1, *[1] * t.ndim) * t
    terms = np.exp(-discount * ages - life.cumulative_hazard(ages))
    rest = time_beyond(life, ages[-2], discount) / t + terms[-2] / 2 - (terms[-1] - terms[-3]) / 24
    return terms[:-2].sum(axis=0) + rest
