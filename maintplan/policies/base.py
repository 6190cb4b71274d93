"""A policy turns a lifetime and intervals into what happens in a cycle.

Nothing after that knows which policy it was. An infinite interval is running to failure.
"""

from abc import ABC, abstractmethod
from dataclasses import MISSING, dataclass, fields, replace
from functools import cache
from typing import ClassVar, NamedTuple, get_args, get_type_hints

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from maintplan.life.arrays import Array, Index, Numbers, ignore_float_errors, part_by_part, take
from maintplan.life.base import Lifetime, panel_edges
from maintplan.life.counts import Count, poisson
from maintplan.life.quadrature import Integral
from maintplan.words import Labels

NEVER = np.array([np.inf])
_FORGOTTEN = 600.0  # δ·t, past which nothing has a present value


class Cycle(NamedTuple):
    """The means over one cycle at one position, from a replacement to the next that renews it.

    `running` is time in service; `planned`, `failures` and `spares` are counts. `own_cost` and
    `own_downtime` come from the policy's own events, such as shocks or inspections.
    """

    running: Numbers
    planned: Numbers
    failures: Numbers
    spares: Numbers
    own_cost: Numbers = 0.0
    own_downtime: Numbers = 0.0


@dataclass(frozen=True)
class Prices:
    """The cost and the downtime of a planned replacement, and of a failure."""

    preventive: Numbers
    corrective: Numbers
    preventive_downtime: Numbers = 0.0
    corrective_downtime: Numbers = 0.0

    def cost(self, cycle: Cycle) -> Numbers:
        return self.preventive * cycle.planned + self.corrective * cycle.failures + cycle.own_cost

    def downtime(self, cycle: Cycle) -> Numbers:
        stops = self.preventive_downtime * cycle.planned + self.corrective_downtime * cycle.failures
        return stops + cycle.own_downtime

    def at_present(self, cycle: Cycle, rate: Numbers) -> tuple[Numbers, Numbers]:
        """The discounted cost and length of a cycle whose own figures are discounted already."""
        planned, failed = (
            stop * special.exprel(-rate * stop)
            for stop in (self.preventive_downtime, self.corrective_downtime)
        )
        stops = planned * cycle.planned + failed * cycle.failures + cycle.own_downtime
        return self.cost(cycle), cycle.running + stops

    def cost_rate(self, cycle: Cycle) -> Array:
        """The long-run cost per time unit, by the renewal-reward theorem; infinite on overflow."""
        return np.fmin(np.divide(self.cost(cycle), cycle.running + self.downtime(cycle)), np.inf)


@dataclass(frozen=True)
class Criteria:
    """Arrays with one entry an interval. `usage` is spares per time unit at one position, and
    `planned_usage` the part of it that the calendar shows. `present_value` is NaN without
    discounting.

    Reliability is kept as a logarithm, so that ratios of it survive underflow.
    """

    interval: Array
    cost_rate: Array
    availability: Array
    remaining_life: Array
    log_reliability: Array
    usage: Array
    planned_usage: Array
    present_value: Array

    @property
    def reliability(self) -> Array:
        return np.exp(self.log_reliability)

    def __getitem__(self, rows: Index) -> "Criteria":
        return take(self, rows)


@dataclass(frozen=True)
class Cases:
    """The lead times in which demand is wanted: arrays with one entry a case.

    With `ahead`, planned spares are ordered for their date, and only the rest counts as demand.
    """

    interval: Array
    lead_time: Array
    units: Array
    ahead: bool = False


@dataclass(frozen=True)
class LeadDemand:
    """How many more demands follow one within a lead time, and how many fall in any lead time.

    Each demand takes `batch` spares.
    """

    further: Count[int]
    method: str
    batch: int
    at_random: Count[int]


@dataclass(frozen=True)
class Policy(ABC):
    """A way of replacing one part. A new policy needs its words and `cycle`.

    A field that a subclass adds is a section of the config: a dataclass of `Parameter`s. Any
    number may be an array with one entry an interval, so formulas must be numpy's.
    `lookahead` is the longest time that the planner has in view. `discount` is the continuous
    discount rate δ for a time unit, if money is discounted.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    assumes: ClassVar[str]
    instruction: ClassVar[str] = "Replace every {}"
    failure_instruction: ClassVar[str] = "Run to failure: replace a part only when it fails"
    doing_nothing: ClassVar[str] = "running to failure"
    has_interval: ClassVar[bool] = True
    replaces_early: ClassVar[bool] = True
    """Whether it needs a preventive cost."""
    comparable: ClassVar[bool] = True
    """Whether it is an alternative to the other policies for one unit."""
    lends_section: ClassVar[bool] = False
    """Whether its section may stand beside another policy, to be compared with it."""
    shows_ahead: ClassVar[bool] = True
    """Whether the calendar shows when a preventive replacement will come."""
    together: ClassVar[bool] = False
    """Whether all positions have their planned replacement at once, in a round."""
    renewed_by_failure: ClassVar[bool] = True
    """Whether a failure takes a spare and leaves a new part."""
    spares_each: ClassVar[int] = 1
    """The spares that one replacement takes."""

    life: Lifetime
    prices: Prices
    lookahead: Numbers = 0.0
    discount: Numbers | None = None

    @classmethod
    @cache
    def sections(cls) -> dict[str, tuple[type, bool]]:
        """Each section of the policy's own, with its class and whether it is needed."""
        hints = get_type_hints(cls)
        return {
            field.name: ((*get_args(hints[field.name]), hints[field.name])[0], needed)
            for field in fields(cls)[len(fields(Policy)) :]
            for needed in [field.default is MISSING]
        }

    @property
    def system(self) -> Lifetime:
        """The life of what is replaced as a whole."""
        return self.life

    @abstractmethod
    def cycle(self, t: Array) -> Cycle:
        """The cycle at finite intervals t."""

    def run_to_failure_cycle(self) -> Cycle:
        """The cycle's proportions when nothing is planned."""
        return Cycle(self.life.mean, 0.0, 1.0, 1.0)

    def log_reliability(self, t: Array) -> Array:
        return -self.life.cumulative_hazard(t)

    def remaining_life(self, t: Array) -> Array:
        return self.life.remaining_life(t)

    @property
    def can_prevent_failures(self) -> bool:
        return self.life.wears_out

    def age_limit(self, t: Array) -> Array:
        """The age that no part passes at intervals t. A look does not make a part new."""
        return t if self.shows_ahead else np.full_like(t, np.inf)

    def warnings(self, t: Array, labels: Labels) -> tuple[str, ...]:
        """What a reader must know about the figures at intervals t."""
        return ()

    def exact_cost_rate(self, t: Array) -> Array | None:
        """None, unless the policy's own cost rate is a shortcut."""
        return None

    def search_range(self) -> tuple[float, float]:
        """Bounds on the optimum, for a policy whose cycle is slow to compute."""
        return 0.0, np.inf

    def more_intervals(self) -> ArrayLike:
        """Intervals for the search to try too, where the cost may have corners or close dips."""
        return ()

    def discounted(self, t: Array, rate: Numbers) -> tuple[Numbers, Numbers]:
        """A cycle's discounted cost, and its length as ∫exp(−δu)·P(it outlasts u)du; t may be
        infinite. Their ratio is the level cost rate with the same present value.

        This serves any policy whose cycle at interval u is the start of its cycle at a longer one.
        """
        return self.prices.at_present(self.discounted_cycle(t, rate), rate)

    def discounted_round(self, t: Array, rate: Numbers) -> tuple[Numbers, Numbers]:
        """`discounted`, where failures do not end the cycle: their downtime falls at its end."""
        t = np.minimum(t, _FORGOTTEN / rate)
        cycle, stop = self.discounted_cycle(t, rate), self.prices.downtime(self.cycle(t))
        stopped = np.exp(-rate * t) * -np.expm1(-rate * stop) / rate
        return self.prices.cost(cycle), cycle.running + stopped

    def discounted_cycle(self, t: Array, rate: Numbers) -> Cycle:
        t = np.minimum(t, _FORGOTTEN / rate)
        running, failures, cost, downtime = np.moveaxis(_discounted_totals((self, rate), t), -1, 0)
        return Cycle(
            running, self.cycle(t).planned * np.exp(-rate * t), failures, 0.0, cost, downtime
        )

    def lead_demand(self, cases: Cases) -> list[LeadDemand]:
        """The demand in each case. Here it is Poisson, at the right mean rate."""
        found = self.criteria(cases.interval)
        usage = np.maximum(found.usage - cases.ahead * found.planned_usage, 0.0)
        counts = map(poisson, usage / self.spares_each * cases.units * cases.lead_time)
        return [LeadDemand(n, "Poisson approximation", self.spares_each, n) for n in counts]

    @ignore_float_errors
    def cost_rate(self, t: Array) -> Array:
        """The cost rate at finite intervals t."""
        if self.discount is None or not np.size(t):
            return self.prices.cost_rate(self.cycle(t))
        return np.fmin(np.divide(*self.discounted(t, self.discount)), np.inf)

    def present_usage(self, t: Array) -> Numbers:
        """The level rate of using spares that has the same present value, from a new part on.

        Costs are linear in prices, so it is what a dearer spare would add to the cost rate.
        """
        prices, extra = self.prices, self.prices.corrective
        dearer = replace(
            prices,
            preventive=prices.preventive + extra,
            corrective=prices.corrective + extra * self.renewed_by_failure,
        )
        added = replace(self, prices=dearer).cost_rate(t) - self.cost_rate(t)
        return self.spares_each * added / extra

    @ignore_float_errors
    def failure_cost_rate(self) -> Numbers:
        if self.discount is None:
            return self.prices.cost_rate(self.run_to_failure_cycle())
        return self.cost_rate(np.array(np.inf))

    @ignore_float_errors
    def criteria(self, t: Array) -> Criteria:
        """Running to failure has reliability 0, and throws no remaining life away."""
        never = np.isinf(t)
        finite = np.where(never, self.life.mean, t)
        cycle = self.cycle(finite)
        if never.any():
            cycle = Cycle(*map(np.where, [never] * len(cycle), self.run_to_failure_cycle(), cycle))
        left = np.where(never, 0.0, self.remaining_life(finite))
        return self._priced(t, cycle, left, np.where(never, -np.inf, self.log_reliability(finite)))

    def failure_criteria(self) -> Criteria:
        """As `criteria` of an infinite interval, but in plain numbers and much quicker."""
        return self._priced(
            np.array(np.inf), self.run_to_failure_cycle(), np.array(0.0), np.array(-np.inf)
        )

    def _priced(self, t: Array, cycle: Cycle, left: Array, log_reliability: Array) -> Criteria:
        downtime = self.prices.downtime(cycle)
        length = np.add(cycle.running, downtime)
        rate = self.prices.cost_rate(cycle) if self.discount is None else self.cost_rate(t)
        planned = self.shows_ahead * self.spares_each * cycle.planned
        return Criteria(
            interval=t,
            cost_rate=rate,
            present_value=rate / (np.nan if self.discount is None else self.discount),
            availability=np.where(downtime == 0, 1.0, cycle.running / length),
            remaining_life=left,
            log_reliability=log_reliability,
            usage=np.where(cycle.spares == 0, 0.0, cycle.spares / length),
            planned_usage=np.where(planned == 0, 0.0, planned / length),
        )


@part_by_part
@ignore_float_errors
def _discounted_totals(terms: tuple[Policy, Numbers], t: Array) -> Array:
    """∫₀ᵗexp(−δu)dX = exp(−δt)·X(t) + δ∫₀ᵗexp(−δu)·X(u)du, for each total X of a cycle by age u."""
    policy, rate = terms

    def totals(u: Array) -> Array:
        cycle = policy.cycle(u)
        each = (cycle.running, cycle.failures, cycle.own_cost, cycle.own_downtime)
        return np.stack(np.broadcast_arrays(*each)) * np.exp(-rate * u)

    edges = panel_edges(policy.life, float(rate))
    edges = np.append(edges[(edges < t.max()) & (edges > 1e-7 * t.min())], (0.0, t.max()))
    return np.moveaxis(totals(t) + rate * Integral(totals, edges).up_to(t), 0, -1)
