"""Periodic replacement with minimal repair (Barlow and Hunter's model)."""

import math
import sys
from dataclasses import dataclass

import numpy as np

from maintplan.life.base import Array
from maintplan.life.counts import Count
from maintplan.policies.base import Cycle, LeadDemand, Policy


@dataclass(frozen=True)
class MinimalRepair(Policy):
    """U = t and K = Cp + Cf·H(t)."""

    title = "periodic replacement with minimal repair"
    assumes = "A failure is mended without a spare, and leaves the part as old as it was."
    instruction = "Replace every {}, and repair failures in between"
    broadcasts = True

    def cycle(self, t: Array) -> Cycle:
        failures = np.minimum(self.life.cumulative_hazard(t), sys.float_info.max)  # 0·∞ is NaN
        return self.priced(t, 1.0, failures, 1.0)

    def endless(self) -> Cycle:
        hazard = self.life.final_hazard
        unbounded = np.isinf(hazard)
        return self.priced(1.0 - unbounded, 0.0, np.where(unbounded, 1.0, hazard), 0.0)

    @property
    def mirage(self) -> str | None:
        if self.life.final_hazard:
            return None
        return (
            "this life's failure rate falls to 0 at great age, so on paper repairing for ever "
            "costs nothing. That is a limit over endless time, and no guide to the next years."
        )

    def lead_demand(self, t: Array, lead_time: float, units: int) -> list[LeadDemand]:
        """All positions are replaced together, on a fixed schedule."""
        rounds = lead_time * self.criteria(t).usage * (1 + 1e-12)
        method = "fixed schedule, all positions together"
        return [LeadDemand(Count(math.floor(n), np.ones(1)), method, units) for n in rounds]
