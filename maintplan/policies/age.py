"""Age replacement (Hoseini et al. 2019, eqs 1-4 and 16), with shocks (Khorshidvand et al. 2014)."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from maintplan.life.arrays import Array, Numbers, ignore_float_errors, take
from maintplan.life.base import reliability_up_to
from maintplan.life.counts import MOST_RENEWALS, add_up, cells_for
from maintplan.life.parameters import Parameter
from maintplan.policies.age_demand import replacement_counts, unforeseen_counts
from maintplan.policies.base import Cases, Cycle, LeadDemand, Policy

_LATTICE_POINTS = 1 << 16  # at a time, to bound memory


@dataclass(frozen=True)
class Shocks:
    """Shocks that need a repair, which leaves the part as old as it was."""

    rate: Annotated[Numbers, Parameter("amount", "Shocks per time unit on a new part")]
    repair_cost: Annotated[Numbers, Parameter("amount", "The cost of mending a unit after a shock")]
    growth: Annotated[
        Numbers, Parameter("number", "At age u the rate is rate * exp(growth * u)")
    ] = 0.0


@dataclass(frozen=True)
class Age(Policy):
    """A cycle ends at age t or on failure: it runs for ∫₀ᵗR, and is planned with chance R(t)."""

    name = "age"
    title = "age replacement"
    assumes = "Each part's age is tracked; it is replaced at that age, or on failure."
    instruction = "Replace every {} of running, or on failure"

    shocks: Shocks | None = None

    @property
    def can_prevent_failures(self) -> bool:
        return self.life.wears_out or bool(self.shocks and self.shocks.growth > 0)

    def cycle(self, t: Array) -> Cycle:
        log_reliability = self.log_reliability(t)
        survived, failed = np.exp(log_reliability), -np.expm1(log_reliability)
        running = self.system.running_time(t)
        return Cycle(running, survived, failed, self.spares_each, self.shock_cost(t))

    def run_to_failure_cycle(self) -> Cycle:
        shocks = self.shock_cost(np.array(np.inf))
        return Cycle(self.system.mean, 0.0, 1.0, self.spares_each, shocks)

    def discounted_cycle(self, t: Array, rate: Numbers) -> Cycle:
        """It runs for ∫₀ᵗexp(−δu)·R. Its end has the discount factor 1 − δ·that, planned or not."""
        if type(self).cycle is not Age.cycle or self.shocks:
            return super().discounted_cycle(t, rate)
        running = reliability_up_to((self.system, 1, -rate), t)
        log_planned = self.log_reliability(t) - rate * t
        failures = np.maximum(-np.expm1(log_planned) - rate * running, 0.0)
        return Cycle(running, np.exp(log_planned), failures, self.spares_each)

    def shock_cost(self, t: Array) -> Numbers:
        return self.charge(self.shocks, self.shocks.repair_cost, t, 1) if self.shocks else 0.0

    def charge(self, shocks: Shocks, price: Numbers, t: Array, working: int) -> Array:
        """`price` for each shock to one unit by age t, while `working` units all still work."""
        rate = price * shocks.rate
        return np.where(rate > 0, rate * self.exposure(shocks.growth, t, working), 0.0)

    def exposure(self, growth: Numbers, t: Array, working: int) -> Array:
        """The mean number of such shocks at a starting rate of 1: ∫₀ᵗ exp(growth·u)·R^working."""
        return reliability_up_to((self.life, working, growth), t)

    def log_reliability(self, t: Array) -> Array:
        return -self.system.cumulative_hazard(t)

    def remaining_life(self, t: Array) -> Array:
        return self.system.remaining_life(t)

    @ignore_float_errors
    def lead_demand(self, cases: Cases) -> list[LeadDemand]:
        t = cases.interval
        renewals = cases.lead_time * self.criteria(t).usage / self.spares_each
        at_random = np.isinf(t) & self.system.memoryless & (self.prices.corrective_downtime == 0)
        sizes = np.where(at_random | (renewals > MOST_RENEWALS), 0, cells_for(renewals))
        # A size of lattice, negative where planned replacements are foreseen, names each method.
        coarse = np.where(renewals < 1, sizes // 4, sizes)  # with no planned date to keep sharp
        methods = np.where(cases.ahead & np.isfinite(t), -coarse, sizes)
        demands: dict[int, LeadDemand] = {}
        for method in np.unique(methods).tolist():
            alike = np.flatnonzero(methods == method)
            for rows in np.array_split(alike, 1 + len(alike) * abs(method) // _LATTICE_POINTS):
                found = take(self, rows)._lead_demand(take(cases, rows), method)
                demands.update(zip(rows.tolist(), found, strict=True))
        for row in np.flatnonzero(at_random).tolist():  # there the renewal process is Poisson
            demands[row] = replace(demands[row], method="renewal process")
        return [demands[row] for row in range(len(t))]

    def _lead_demand(self, cases: Cases, method: int) -> list[LeadDemand]:
        if not method:
            return super().lead_demand(cases)
        columns = take(self, np.s_[:, None])
        counts = unforeseen_counts if method < 0 else replacement_counts
        own, other = counts(columns.system, columns.prices, cases, abs(method))
        further = add_up([(own, 1), (other, cases.units - 1)])
        at_random = add_up([(other, cases.units)])
        name = "failures only" if method < 0 else "renewal process"
        pairs = zip(further, at_random, strict=True)
        return [LeadDemand(after, name, self.spares_each, within) for after, within in pairs]
