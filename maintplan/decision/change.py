"""Keeping today's practice, unless a change is likely to pay.

Plans are costed with one central lifetime. What a change would save under each plausible lifetime
is its saving under the central one, plus the difference that the lifetime makes to maintenance.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from maintplan.decision.candidates import on_multiples
from maintplan.decision.costing import Costing
from maintplan.life import Lifetime
from maintplan.life.arrays import Array, Mask, Numbers, ignore_float_errors, take
from maintplan.life.doubt import WEARING_SHAPE
from maintplan.policies.age import Age
from maintplan.policies.base import Cycle, Policy, Prices
from maintplan.stock.terms import SupplyTerms

STEP = 2.0
"""While wear is plausible, an interval grows to at most this many times the one in practice."""

HARM, HARM_SHARE = 0.05, 1 / 3
"""Of the chance that a change may fail to pay, this share may be that it costs over 5% more.
A chance of paying says nothing of the size of a loss: with 70% alone, one part in ten was harmed.
"""

_PLAUSIBLE = 0.2  # a chance of wear
_STEPS = (0.5, 0.75, 1.25, 1.5, STEP)
_NEEDLESS = 0.01  # of the cost of running to failure, which an interval must save
_SAME = 1e-9


@dataclass(frozen=True)
class ChangeRule:
    """When one part's practice may change.

    Attributes:
        today: The current interval; infinite for running to failure.
        chance, saving: The least chance that a change pays, and the least share of today's cost
            that it saves on average. With no `chance`, goals decide, and a change is only judged.
        draws: A stack of equally likely lifetimes; None where the lifetime is taken as known.
        practice: The interval that the records show; infinite if there is none.
        held: Whether the log disagrees with the fit, so that no change can be trusted.
        no_longer: Why no longer interval can be trusted, if none can.
        off_dates: Whether today's interval cannot be kept, as it misses the shutdowns.
        failures: How many the records have.
        without_stock: Whether a change must pay by its maintenance cost alone. The total cost
            still chooses among those that do.
        may_stop: Whether running to failure is sure to be open. A change to an interval that is
            hardly cheaper is then not made.
    """

    today: float
    chance: float | None
    saving: float
    draws: Lifetime | None = None
    practice: float = math.inf
    held: bool = False
    no_longer: str | None = None
    off_dates: bool = False
    failures: int = 0
    without_stock: bool = False
    may_stop: bool = False

    def judged(self, costing: Costing) -> Array:
        """The costs by which a change must pay."""
        return costing.maintenance_cost if self.without_stock else costing.total_cost

    def in_shutdowns(self, every: float | None) -> "ChangeRule":
        if not every or math.isinf(self.today):
            return self
        return replace(
            self, off_dates=not self.is_today(on_multiples(np.array([self.today]), every)).any()
        )

    @cached_property
    def longest(self) -> float:
        """The records say little of ages far past the interval at which parts are removed."""
        if self.no_longer:
            return self.today
        if self.draws is None or math.isinf(self.practice):
            return math.inf
        cap = STEP * self.practice
        return cap if may_wear(self.draws, self.practice) else math.inf

    def within_a_step(self, t: Array) -> Mask:
        return (t <= self.longest * (1 + _SAME)) | self.is_today(t)

    def is_today(self, t: Array) -> Mask:
        return (t >= self.today * (1 - _SAME)) & (t <= self.today * (1 + _SAME))

    def with_steps(self, proposed: Array) -> Array:
        """Proposed intervals lie about the cheapest. Where that is in doubt and far from today's,
        steps towards it join them."""
        if self.draws is None:
            return proposed
        steps = np.array(_STEPS) * min(self.today, self.practice)
        below, above = steps < proposed[0], steps > proposed[-1]
        wanted = np.where(steps > self.today, below, above) & np.isfinite(steps)
        wanted |= (steps == self.longest) & ~above
        return np.union1d(proposed, [float(f"{step:.12g}") for step in steps[wanted]])

    @ignore_float_errors
    def odds(self, policy: Policy, terms: SupplyTerms, t: Array) -> "Odds":
        if self.draws is None:
            return Odds(self, t, np.zeros((1, len(t))), np.zeros((1, 1)))
        wanted = np.append(t, self.today)
        each = np.array(sorted(set(wanted.tolist())))
        place = each.searchsorted(wanted)
        central = np.full(len(each), policy.failure_cost_rate())
        central[each < np.inf] = policy.cost_rate(each[each < np.inf])
        rates = _cost_rates(policy, self.draws, each) - central
        extra = rates[:, place] * terms.units * terms.horizon
        surplus = extra[:, -1:] - extra[:, :-1]
        costs = central[place] * terms.units * terms.horizon if self.may_stop else None
        return Odds(self, t, np.where(np.isnan(surplus), -np.inf, surplus), extra[:, -1:], costs)


def least_harmless(chance: float) -> float | None:
    """How likely a change must be to do no harm. To ask for an even chance is to ask no caution."""
    return 1 - HARM_SHARE * (1 - chance) if chance > 0.5 else None


def may_wear(draws: Lifetime, practice: float) -> bool:
    """Whether wear is plausible one step past this interval, if it is finite."""
    return practice == math.inf or wear_chance(draws, STEP * practice) > _PLAUSIBLE


@ignore_float_errors
def wear_chance(draws: Lifetime, age: float) -> float:
    """The share of the lifetimes whose Weibull shape, from this age to twice it, is above 1.5."""
    shapes = np.log2(draws.cumulative_hazard(2 * age) / draws.cumulative_hazard(age))
    return float(np.mean(~(shapes <= WEARING_SHAPE)))


def in_closed_form(policy: Policy) -> bool:
    """Whether its cost under each of many lifetimes is quick to find."""
    return type(policy) is Age and not (policy.shocks or policy.discount)


def _cost_rates(policy: Policy, lives: Lifetime, t: Array) -> Array:
    """With a row for each of the lives, at rising intervals of which the last may be infinite."""
    if in_closed_form(policy):
        return policy.prices.cost_rate(_age_cycles(_Same(lives), tuple(t.tolist())))
    never, finite = replace(policy, life=lives).failure_cost_rate(), t[np.isfinite(t)]
    rows = np.arange(size := len(lives.cumulative_hazard(1.0)))
    found = np.empty((size, len(t)))
    found[:, len(finite) :] = np.reshape(never, (-1, 1))
    if type(policy) is Age:  # its formulas broadcast, which is quicker
        found[:, : len(finite)] = replace(policy, life=take(lives, rows[:, None])).cost_rate(finite)
    elif len(finite):
        each = replace(policy, life=take(lives, rows.repeat(len(finite))))
        found[:, : len(finite)] = each.cost_rate(np.tile(finite, size)).reshape(size, -1)
    return found


@dataclass(frozen=True, eq=False)
class _Same:
    """A stack of lives as a key: equal only to the very same stack."""

    lives: Lifetime

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.lives is self.lives

    def __hash__(self) -> int:
        return id(self.lives)


@lru_cache(maxsize=2)  # an item's criticalities differ only in their prices
def _age_cycles(stack: _Same, t: tuple[float, ...]) -> Cycle:
    return Age(take(stack.lives, np.s_[:, None]), Prices(1.0, 1.0)).cycle(np.array(t))


@dataclass(frozen=True)
class Hurdles:
    """For each interval, what its saving under the central lifetime must reach: `for_chance`;
    `for_harm` less HARM of today's cost; and the `share` of today's cost less `surplus`, which the
    doubt adds on average. NaN is none."""

    for_chance: Array
    for_harm: Array
    share: Array
    surplus: Array

    @ignore_float_errors
    def stop(self, total: Array, today: Numbers) -> Mask:
        """Which of these total costs are not low enough, beside today's."""
        likely = np.maximum(self.for_chance, self.share * today - self.surplus)
        return today - total < np.fmax(likely, self.for_harm - HARM * today)


@dataclass(frozen=True, eq=False)
class Odds:
    """`surplus` has a row for each plausible lifetime, and a column for each of the `intervals`:
    how much more a change to it saves than under the central lifetime. `today` is a column:
    how much more today's practice costs. Where the rule `may_stop`, `costs` are those of
    maintenance under the central lifetime, at the intervals and then at today's."""

    rule: ChangeRule
    intervals: Array
    surplus: Array
    today: Array
    costs: Array | None = None

    @cached_property
    @ignore_float_errors
    def hurdles(self) -> Hurdles:
        rule, size = self.rule, len(self.intervals)
        least, harmless = np.full(size, np.inf if rule.held else np.nan), np.full(size, np.nan)
        if rule.chance is not None and not rule.held:
            least = _to_outweigh(self.surplus, rule.chance)
            if safe := least_harmless(rule.chance):
                harmless = _to_outweigh(self.surplus + HARM * self.today, safe)
        mean = np.nan_to_num(self.surplus.mean(axis=0), nan=-np.inf)
        found = Hurdles(least, harmless, np.full(size, rule.saving), mean)
        if self.costs is not None and rule.longest == math.inf and rule.today < math.inf:
            costs, never = self.costs[:-1], np.isinf(self.intervals)
            if (never & ~found.stop(costs, self.costs[-1])).any():
                needless = costs - mean > (1 - _NEEDLESS) * (costs - mean)[never][0]
                least[needless & ~never] = np.inf
        return found


def _to_outweigh(surplus: Array, chance: float) -> Array:
    """For each column, the least that must be added for this share of its rows to be above 0."""
    needed = max(math.ceil(chance * len(surplus) - _SAME), 1)
    return np.asarray(np.nextafter(np.partition(-surplus, needed - 1, axis=0)[needed - 1], np.inf))
