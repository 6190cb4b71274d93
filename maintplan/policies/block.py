"""Block replacement (Berrehal and Benissaad 2016, eqs 1-2)."""

from dataclasses import dataclass, replace

import numpy as np

from maintplan.life.arrays import Array, Numbers, take
from maintplan.life.counts import MOST_RENEWALS
from maintplan.life.renewal import renewal_function
from maintplan.policies.age import Age
from maintplan.policies.base import Cases, Cycle, LeadDemand, Policy
from maintplan.policies.block_demand import block_demand


@dataclass(frozen=True)
class Block(Policy):
    """A cycle runs for t, with one planned replacement and M(t) failures: the renewal function."""

    name = "block"
    title = "block replacement"
    assumes = "All parts are replaced on a fixed schedule, whatever their age, and on failure."
    instruction = "Replace all every {} whatever their age, and each on failure"
    together = True

    def cycle(self, t: Array) -> Cycle:
        failures = renewal_function(self.life, t)
        return Cycle(t, 1.0, failures, 1 + failures)

    def discounted(self, t: Array, rate: Numbers) -> tuple[Numbers, Numbers]:
        never = np.isinf(t)
        planned = self.discounted_round(np.where(never, self.life.mean, t), rate)
        failing = Age(self.life, self.prices).discounted(t, rate)
        return np.where(never, failing[0], planned[0]), np.where(never, failing[1], planned[1])

    def remaining_life(self, t: Array) -> Array:
        """μ(1 + M) − t for a mean life μ, by Wald's identity."""
        return np.maximum(self.life.mean * (1 + renewal_function(self.life, t)) - t, 0.0)

    def search_range(self) -> tuple[float, float]:
        # Below this, the planned replacements alone cost twice as much as running to failure.
        shortest = (
            self.life.mean * min(1.0, float(self.prices.preventive / self.prices.corrective)) / 2
        )
        return float(shortest) * (1e-3 if self.prices.preventive_downtime else 1.0), 1024 * float(
            self.life.mean
        )

    def lead_demand(self, cases: Cases) -> list[LeadDemand]:
        t = cases.interval
        never = np.isinf(t)
        many = ~never & (cases.lead_time > MOST_RENEWALS * np.minimum(self.life.mean, t))
        demands: dict[int, LeadDemand] = {}
        for which, policy, method in (
            (never, Age(self.life, self.prices), Age.lead_demand),
            (many, self, Policy.lead_demand),
            (~never & ~many, self, Block._in_blocks),
        ):
            if len(rows := np.flatnonzero(which)):
                found = method(take(policy, rows), take(cases, rows))  # type: ignore[arg-type]
                demands.update(zip(rows.tolist(), found, strict=True))
        return [demands[row] for row in range(len(t))]

    def _in_blocks(self, cases: Cases) -> list[LeadDemand]:
        """Stops for failures are spread evenly: they slow the clock."""
        t, stop = cases.interval, self.prices.corrective_downtime
        pace = t / (t + stop * renewal_function(self.life, t)) if np.any(stop) else np.ones_like(t)
        stops, slowed = self.prices.preventive_downtime * pace, cases.lead_time * pace
        cases = replace(cases, lead_time=slowed)
        return [block_demand(take(self.life, i), take(cases, i), stops[i]) for i in range(len(t))]
