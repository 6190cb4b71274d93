"""Periodic replacement with minimal repair (Barlow and Hunter's model)."""

import math
import sys
from dataclasses import dataclass

import numpy as np

from maintplan.life.arrays import Array, Numbers, Truths
from maintplan.life.counts import Count
from maintplan.policies.base import Cases, Cycle, LeadDemand, Policy
from maintplan.words import Labels

_LIVES = 3  # the least that is looked ahead, in mean lives


@dataclass(frozen=True)
class MinimalRepair(Policy):
    """A cycle runs for t, with one replacement and H(t) repairs: the cumulative hazard."""

    name = "minimal_repair"
    title = "periodic replacement with minimal repair"
    assumes = "A failure is mended without a spare, and leaves the part as old as it was."
    instruction = "Replace every {}, and repair failures in between"
    failure_instruction = "Never replace: repair each failure"
    together = True
    renewed_by_failure = False

    def cycle(self, t: Array) -> Cycle:
        failures = np.minimum(self.life.cumulative_hazard(t), sys.float_info.max)  # 0·∞ is NaN
        return Cycle(t, 1.0, failures, 1.0)

    def run_to_failure_cycle(self) -> Cycle:
        """Repairs at the final hazard rate, or at the mean rate in view where that is higher.

        A rate that falls towards 0 gets there only over endless time, which no plan lasts.
        """
        rate = np.maximum(self.life.final_hazard, self._rate_in_view)
        unbounded = np.isinf(rate)
        return Cycle(1.0 - unbounded, 0.0, np.where(unbounded, 1.0, rate), 0.0)

    def discounted(self, t: Array, rate: Numbers) -> tuple[Numbers, Numbers]:
        """Never replacing has no end for its downtime to fall at, so that is spread evenly."""
        cost, length = self.discounted_round(t, rate)
        if (never := np.isinf(t)).any():
            repairs = rate * self.discounted_cycle(t, rate).failures
            repairs = np.where(self._falls, np.maximum(repairs, self._rate_in_view), repairs)
            cost = np.where(never, self.prices.corrective * repairs, cost)
            length = np.where(never, 1 + self.prices.corrective_downtime * repairs, length)
        return cost, length

    @property
    def _falls(self) -> Truths:
        return self._rate_in_view > self.life.final_hazard * (1 + 1e-9)

    @property
    def _in_view(self) -> Numbers:
        return np.maximum(self.lookahead, _LIVES * self.life.mean)

    @property
    def _rate_in_view(self) -> Numbers:
        return self.life.cumulative_hazard(self._in_view) / self._in_view

    def warnings(self, t: Array, labels: Labels) -> tuple[str, ...]:
        if not self._falls:
            return ()
        return (
            "this life's failure rate falls at great age, so under minimal repair the cost of "
            "never replacing is the mean over a part's first "
            f"{labels.time(float(self._in_view), 3)}, "
            "not the lower limit over endless time.",
        )

    def lead_demand(self, cases: Cases) -> list[LeadDemand]:
        """All positions are replaced together, so the calendar shows every demand."""
        rounds = cases.lead_time * self.criteria(cases.interval).usage * (not cases.ahead)
        method, demands = "fixed schedule, all positions together", []
        for mean, units in zip(rounds.tolist(), cases.units.tolist(), strict=True):
            whole = math.floor(mean * (1 + 1e-12))
            at_random = Count(whole, np.clip([1 - mean + whole, mean - whole], 0.0, 1.0))
            demands.append(LeadDemand(Count(whole, np.ones(1)), method, int(units), at_random))
        return demands
