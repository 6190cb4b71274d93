"""Work that recurs at some positions: when it is due, what moving it costs, and what fails.

Moves are priced after Wildeman, Dekker and Smit (1997). With g the cost rate at the plan's
interval, changing a part now aged a at the age t costs, beyond the long-run plan,

    V(t) = [Cf·(R(a) − R(t)) + Cp·R(t) − g·(U(t) − U(a))] / R(a),    U(t) = ∫₀ᵗR.

Only differences of V matter. So this is the cost of a cycle that ends at t, less g times its
length, over R(a); and that form serves any policy.
"""

import datetime
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintplan.life import lattice
from maintplan.life.arrays import Array, Mask, Numbers, Rows, ignore_float_errors
from maintplan.plant.model import Positions
from maintplan.policies import Policy
from maintplan.policies.age import Age
from maintplan.policies.failure_finding import FailureFinding
from maintplan.scheduling.dates import Shutdowns, calendar_months
from maintplan.scheduling.periods import months_after, whole_days
from maintplan.scheduling.simulation import failure_risk
from maintplan.scheduling.work.horizon import WORKING_DAYS

_WEEKEND = 3  # days from a Friday to a Monday
_GUESSES = 16  # equally likely ages of a part whose age is not known
_SPENT = 20.0  # a cumulative hazard; older parts are priced as this old, since R(a) must not vanish
_MULTIPLES = np.geomspace(0.02, 50, 201)  # of the interval, at which a slow policy is costed


class Failing(NamedTuple):
    """Running totals at the end of each day, of the mean `failures` and the `pieces` that they
    take; and for each position the chance that a failure comes in place of its `first` job."""

    failures: Array
    pieces: Array
    first: Array


@dataclass(frozen=True, eq=False)
class Routine:
    """An item's positions under one interval; or one fixed task, which has the item 0.

    Attributes:
        assets, pieces, last, shutdowns: For each position. `last` is the day, counted from today,
            from which the interval runs; NaN where no job is known.
        every: The interval in days; infinite for running to failure.
        in_force: The same of today's interval. No job is overdue before that has passed.
        stop: The production that a job loses.
        policy: None where moving a job has no known price. Its time unit passes at `pace` a day.
        allowed: The shortest and the longest interval within the limits, in days, if any are set.
        unseen: For each position, the least and the most days that a part with no job has run.
        excess: The mean rate of failures over that of the central lifetime.
    """

    item: int
    assets: Rows
    pieces: Array
    last: Array
    shutdowns: tuple[Shutdowns | None, ...]
    every: float
    hours: float
    in_force: float = 0.0
    stop: float = 0.0
    policy: Policy | None = None
    pace: float = 1.0
    by_calendar: bool = True
    allowed: tuple[float, float] | None = None
    unseen: tuple[float, Array] | None = None
    excess: float = 1.0

    @property
    def goes_first(self) -> bool:
        """Whether a job must be on time, since it has a limit, or since waiting has no price."""
        return self.policy is None or self.allowed is not None

    @property
    def interval(self) -> float:
        return self.every * self.pace

    @property
    def replaces(self) -> bool:
        return self.policy is None or self.policy.shows_ahead

    @cached_property
    def guessed(self) -> Mask:
        return np.isnan(self.last)

    def due_after(self, last: Array, today: datetime.date, every: float | None = None) -> Array:
        every = self.every if every is None else every
        if self.by_calendar and every < math.inf and (months := calendar_months(every)):
            return months_after(today, last, months)
        if every >= _WEEKEND:
            return whole_days(last + every)
        weekday = (
            today.weekday() + (morrow := np.floor(last) + 1)
        ) % 7  # daily work skips a weekend
        return np.maximum(
            whole_days(last + every), morrow + (7 - weekday) * (weekday >= WORKING_DAYS)
        )

    def due(self, today: datetime.date) -> Array:
        """For each position, the day of its next job."""
        if math.isinf(self.every):
            return np.full(len(self.assets), np.inf)
        return self.due_after(-self.since, today)

    @cached_property
    def _parts(self) -> tuple[Rows, Array, Array]:
        """Each age in days that a position's part may have: the position, that age, its chance."""
        sizes = np.where(self.guessed & (self.policy is not None), _GUESSES, 1)
        position = np.repeat(np.arange(len(sizes)), sizes)
        age = -self.last[position]
        if self.guessed.any():
            guessed = self.guessed[position]
            age[guessed] = self._guesses().ravel()
        return position, age, 1 / sizes[position]

    def _guesses(self) -> Array:
        """A row for each position with no job. Without a lifetime, its job is taken to be due."""
        if self.policy is None or self.unseen is None:
            return np.full(self.guessed.sum(), self.every if self.every < math.inf else 0.0)
        least, most = self.unseen
        ones, oldest = np.ones(_GUESSES), self.in_force if self.replaces else math.inf
        steady = Positions(
            ones, ones, ones, at_least=ones * least * self.pace, at_most=oldest * self.pace
        )
        ages = steady.likely(self.policy.system).age / self.pace
        return np.minimum(ages, most[self.guessed, None])

    @cached_property
    def since(self) -> Array:
        """For each position, the mean days for which its interval has run. The looks at an
        inspected part are taken to have been on time."""
        position, age, chance = self._parts
        since = np.bincount(position, age * chance).astype(float)
        return since if self.replaces else (since - 1e-6).clip(0) % self.every

    @ignore_float_errors
    def values(self, rows: Rows, days: Array) -> Array:
        """V, apart from a constant, for the parts now at these positions; a row of days each."""
        if not isinstance(self.policy, Age):
            return self._value(self.since[rows], days)
        position, age, chance = self._parts
        own = np.flatnonzero(np.isin(position, rows))
        row = rows.searchsorted(position[own])
        each = self._value(age[own], days[row]) * chance[own, None]
        return np.add.reduceat(each, row.searchsorted(np.arange(len(rows))))

    def values_of_new(self, fitted: float, days: Array) -> Array:
        """The same, for a part that will be fitted on this day."""
        return self._value(np.array([-fitted]), days[None])[0]

    @ignore_float_errors
    def _value(self, age: Array, days: Array) -> Array:
        policy, age = self.policy, age[:, None] * self.pace
        if policy is None:
            return np.zeros(days.shape)
        if not isinstance(policy, Age):
            return np.interp(age + days * self.pace, *self._by_interval)
        if (spent := policy.system.cumulative_hazard(age.clip(0))).max() > _SPENT:
            age, spent = np.minimum(age, policy.system.age_at_hazard(_SPENT)), spent.clip(0, _SPENT)
        t = np.append(np.maximum(age + days * self.pace, 1e-9 * self.interval), self.interval)
        if policy.discount is None:
            cost, length = policy.prices.cost(cycle := policy.cycle(t)), cycle.running
        else:
            (cost, length), spent = (
                policy.discounted(t, policy.discount),
                spent + policy.discount * age,
            )
        cost, length = np.broadcast_arrays(cost, length)
        beyond = cost - cost[-1] / length[-1] * length
        return np.nan_to_num(beyond[:-1].reshape(days.shape) * np.exp(spent))

    @cached_property
    def _by_interval(self) -> tuple[Array, Array]:
        """Where a failure does not end the round: intervals, and what one round of each costs
        beyond the plan's rate."""
        assert self.policy
        t = self.interval * _MULTIPLES
        rates = self.policy.cost_rate(t).clip(max=1e100)
        return t, (rates - rates[len(t) // 2]) * t

    @ignore_float_errors
    def risks(self, days: Array) -> Array:
        """The chance that the part now at each position fails by each of its row of days."""
        assert self.policy
        position, age, chance = self._parts
        life, age = self.policy.system, age[:, None] * self.pace
        if self.replaces:
            hazard = life.cumulative_hazard(age + days[position] * self.pace)
            each = np.fmin(-np.expm1(life.cumulative_hazard(age) - hazard), 1.0)
        else:
            parts = Positions(age[:, 0], np.full(len(age), self.pace), chance)
            spans = (days[position] * self.pace).T
            each = np.transpose([failure_risk(self.policy, self.interval, parts, t) for t in spans])
        starts = position.searchsorted(np.arange(len(self.assets)))
        return np.add.reduceat(each * chance[:, None], starts)

    @ignore_float_errors
    def risks_of_new(self, days: Numbers) -> Array:
        """The chance of a failure within so many days of a job."""
        assert self.policy
        if isinstance(self.policy, FailureFinding) or self.replaces:
            return self.policy.system.failure_probability(days * self.pace)
        return np.asarray(self.long_run[0] * days)

    @cached_property
    @ignore_float_errors
    def long_run(self) -> tuple[float, float, float]:
        """In a day at one position: the failures, the replacements that no calendar shows, and
        the listed jobs."""
        if (policy := self.policy) is None:
            return 0.0, 0.0, 1 / self.every
        never = math.isinf(self.every)
        cycle = policy.run_to_failure_cycle() if never else policy.cycle(np.array([self.interval]))
        length = cycle.running + (0.0 if isinstance(policy, Age) else cycle.own_downtime)
        failures, planned = (
            rate * self.pace if math.isfinite(rate := np.divide(each, length).item()) else 0.0
            for each in (cycle.failures, cycle.planned)
        )
        failures *= self.excess
        if self.replaces:
            return failures, failures * policy.renewed_by_failure, planned
        return failures, failures + planned, 1 / self.every

    @ignore_float_errors
    def forecast(self, job_days: Array, length: int) -> Failing:
        """For so many days. Each position has its next job on its day, and then keeps the interval.

        A first failure follows today's age, and later ones the renewal equation. Where a failure
        does not start the interval again, they come at their long-run rate.
        """
        weights = np.stack([np.ones(len(self.pieces)), self.pieces])
        evenings = np.arange(length) + 1.0
        if not isinstance(self.policy, Age):
            failures, pieces = np.outer(weights.sum(axis=1) * self.long_run[:2], evenings)
            return Failing(failures, pieces, np.zeros(len(job_days)))
        failed = self.risks(np.minimum(evenings, job_days[:, None]))
        first, rows = weights @ failed, np.flatnonzero(job_days < length)
        # New parts are counted by the morning, so half of a day's failures go to the next one.
        padded = np.hstack([np.zeros((2, 2)), first, first[:, -1:]])
        fitted = (padded[:, 2:] - padded[:, :-2]) / 2
        np.add.at(fitted.T, job_days[rows].astype(int), (weights * (1 - failed[:, -1])).T[rows])
        later = self._failures_of_new(fitted)[:, 1:]
        failures, pieces = self.excess * np.maximum.accumulate(first + later.clip(0), axis=1)
        return Failing(failures, pieces, failed[:, -1])

    def _failures_of_new(self, fitted: Array) -> Array:
        """By each morning, of the parts that are `fitted` on each, and of all that follow them."""
        assert self.policy
        size = fitted.shape[1]
        ends = np.minimum(np.arange(-0.5, size).clip(0), self.every) * self.pace
        failed = self.policy.system.failure_probability(ends)
        ending = (failing := failed[1:] - failed[:-1]).clip(max=0.999)
        if (planned := max(round(min(self.every, size)), 1)) < size:
            ending[planned] += 1 - failed[-1]
        spectra = lattice.transform(np.vstack([fitted, failing, ending]))
        return lattice.cumulative(spectra[:2] * spectra[2] / (1 - spectra[3]))
