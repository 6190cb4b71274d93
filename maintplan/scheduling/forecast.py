"""What one kind of part will see over the horizon, by whichever method suits its policy."""

import datetime
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from maintplan.errors import Fault, InputError
from maintplan.life.arrays import Array, Rows, ignore_float_errors, take
from maintplan.life.counts import Count, padded, poisson
from maintplan.life.doubt import RateDoubt
from maintplan.plant.model import Positions
from maintplan.policies import Policy
from maintplan.policies.failure_finding import FailureFinding
from maintplan.policies.inspection import Inspection
from maintplan.scheduling.dates import Programme, Shutdowns, programme
from maintplan.scheduling.periods import Outlook
from maintplan.scheduling.renewals import MOST_CELLS, Lattice, cells_needed, repaired
from maintplan.scheduling.simulation import SimulatedForecast
from maintplan.scheduling.tally import Detail, Tally, added, mixed

MOST_EVENTS = 10_000  # at one position
MOST_JOBS = 20_000_000  # of one part
EFFORT = 5e6  # events to simulate

_AT_ONCE = 256  # positions, to bound memory
_PACES = 8  # that each get a lattice; more than this share one with those within a tenth
_DRAWS = (32, 100_000)


@dataclass(frozen=True)
class Forecast:
    programme: Programme
    tally: Tally
    simulated: bool


@dataclass(frozen=True)
class InPlace:
    """A policy and the positions that it is for. `pace` is the usual running in a day.
    Forecasts allow for any `doubt` in the rate of failures."""

    policy: Policy
    positions: Positions
    pace: float
    outlook: Outlook
    effort: float = EFFORT
    today: datetime.date | None = None
    doubt: RateDoubt | None = None

    def forecast(
        self, interval: float, shutdowns: Shutdowns | None = None, *, in_full: bool = True
    ) -> Forecast:
        """The planned days and the counts, at this interval; infinite for running to failure.

        Without `in_full`, only the means by period are worked out.
        """
        if self.doubt is None:
            return self._with_known_life(interval, shutdowns, in_full)
        life, limit = self.policy.life, self.policy.age_limit(np.array([interval]))
        self._events(interval)
        nodes = self.doubt.nodes(life, limit, float(self._running.sum()))
        # No part is taken to fail so often that the forecast would have to refuse it.
        longest = self.outlook.days * self.positions.pace.max()
        stretches = np.maximum(nodes.stretch, min(2 * longest / life.mean / MOST_EVENTS, 1))
        found = []
        for stretch, chance in zip(stretches.tolist(), nodes.chance.tolist(), strict=True):
            policy = replace(self.policy, life=life.stretched(stretch))
            # Guessed ages follow the lifetime, unless dates of jobs rest on them.
            ages = self.positions.likely(policy.life) if math.isinf(limit[0]) else self.positions
            one = replace(self, policy=policy, positions=ages, effort=self.effort * chance)
            found.append(one._with_known_life(interval, shutdowns, in_full))
        usual = found[int(nodes.chance.argmax())]
        return replace(usual, tally=mixed([each.tally for each in found], nodes.chance))

    def _with_known_life(
        self, interval: float, shutdowns: Shutdowns | None, in_full: bool
    ) -> Forecast:
        policy, positions, outlook = self.policy, self.positions, self.outlook
        events = self._events(interval)
        plan = programme(policy, interval, positions, shutdowns, outlook.days, self.today)
        looks = isinstance(policy, FailureFinding) or (
            isinstance(policy, Inspection) and math.isfinite(interval)
        )
        if not (looks or policy.shows_ahead or math.isinf(interval)):
            plan = programme(policy, math.inf, positions, None, outlook.days)
            return Forecast(plan, self._in_the_long_run(interval), False)
        rows, kind = _alike(positions, plan)
        counts = np.bincount(kind, positions.count).astype(float)
        alike = replace(take(positions, rows), count=counts)
        days, tallies = plan.days[rows], []
        simulated = policy.renewed_by_failure and (looks or self._too_fine(plan))
        if simulated:
            draws = np.clip(self.effort / events, 0, _DRAWS[1]) / len(rows)
            method = SimulatedForecast(
                policy, plan.timing, outlook, self.pace, max(int(draws), _DRAWS[0])
            )
            for some in _batches(np.arange(len(rows))):
                tallies.append(method.tally(take(alike, some), days[some], in_full))
        elif not policy.renewed_by_failure:
            for some in _batches(np.arange(len(rows))):
                tallies.append(repaired(policy.system, take(alike, some), days[some], outlook))
        else:
            for group, pace in _by_pace(alike):
                lattice = Lattice(policy.system, plan.timing, outlook, pace, days[group])
                for some in _batches(group):
                    tallies.append(lattice.tally(take(alike, some), days[some], in_full))
        tally = added(tallies)
        if not looks:
            tally = tally._replace(other_cost=self._own_rate(interval) * self._running)
        return Forecast(plan, tally, simulated)

    def cost(self, tally: Tally) -> Array:
        """The maintenance cost in each period."""
        prices = self.policy.prices
        direct = prices.preventive * tally.planned + prices.corrective * tally.failures
        return direct + tally.other_cost

    @property
    def _running(self) -> Array:
        """The running time of all positions together, in each period."""
        daily = float(self.positions.count @ self.positions.pace)
        return daily * np.diff(self.outlook.bounds[:-1])

    @ignore_float_errors
    def _events(self, interval: float) -> float:
        """About how many jobs and failures the busiest position has in view."""
        running = self.outlook.days * self.positions.pace.max()
        life = float(self.policy.system.mean) if self.policy.renewed_by_failure else math.inf
        events = float(1 + running / min(interval, life))
        if events > MOST_EVENTS or len(self.positions.age) * running / interval > MOST_JOBS:
            message = (
                f"holds about {events:,.0f} jobs or failures at each position; a schedule takes "
                f"{MOST_EVENTS:,}, and {MOST_JOBS:,} jobs a part. Shorten it, or check the units"
            )
            raise InputError(Fault(message, key="horizon"))
        return events

    def _too_fine(self, plan: Programme) -> bool:
        outlook, pace = self.outlook, float(self.positions.pace.max())
        fixed = plan.timing.fixed_days(outlook.days)
        marks = 0 if fixed is None else 3 * len(fixed)
        return max(marks, cells_needed(self.policy.system, plan.timing, outlook, pace)) > MOST_CELLS

    @ignore_float_errors
    def _own_rate(self, interval: float) -> float:
        """The cost of shocks and the like, spread evenly over running time."""
        if math.isinf(interval):
            cycle = self.policy.run_to_failure_cycle()
            if math.isfinite(rate := np.divide(cycle.own_cost, cycle.running)):
                return float(rate)
            interval = self.outlook.days * self.pace
        cycle = self.policy.cycle(np.array([interval]))
        return float(np.nan_to_num(np.ravel(cycle.own_cost / cycle.running)[0]))

    def _in_the_long_run(self, interval: float) -> Tally:
        """For a policy whose replacements neither the calendar nor a known inspection shows."""
        cycle = self.policy.cycle(np.array([interval]))
        planned, failures, cost = (
            self._running * amount / cycle.running
            for amount in (cycle.planned, cycle.failures, cycle.own_cost)
        )
        tally = at_random(float((planned + failures).sum() / self.outlook.ends[-1]), self.outlook)
        return tally._replace(planned=planned, failures=failures, other_cost=cost)


def at_random(daily: float, outlook: Outlook) -> Tally:
    """Failures that come at random, at a steady mean rate."""

    def spread(means: Array) -> Count[Rows]:
        counts = [poisson(mean) for mean in means.tolist()]
        chances = padded([count.chances for count in counts])
        return Count(np.array([count.first for count in counts]), chances)

    means, by_day = daily * np.diff(outlook.bounds[:-1]), np.full(outlook.days, daily).cumsum()
    whole = spread(means.sum(keepdims=True))
    return Tally(0 * means, means, 0 * means, Detail(0 * by_day, by_day, spread(means), whole))


def _alike(positions: Positions, plan: Programme) -> tuple[Rows, Rows]:
    """Positions with one age, pace and last look have one future. Returns a row of each kind, and
    each position's kind."""
    keys = np.array([plan.due.clip(max=1e9), plan.since, positions.pace, positions.age])
    order = np.lexsort(keys)
    new = np.append(True, np.diff(keys[:, order]).any(axis=0))
    return order[new], (np.cumsum(new) - 1)[np.argsort(order)]


def _batches(rows: Rows) -> Iterator[Rows]:
    return (rows[at : at + _AT_ONCE] for at in range(0, len(rows), _AT_ONCE))


def _by_pace(positions: Positions) -> Iterator[tuple[Rows, float]]:
    """Groups of positions, each with the pace at which its parts run after a first failure."""
    kinds = positions.pace
    if len(np.unique(kinds)) > _PACES:
        kinds = np.floor(np.log(kinds) / math.log(1.1))
    for kind in np.unique(kinds):
        rows = np.flatnonzero(kinds == kind)
        counts = positions.count[rows]
        yield rows, float(positions.pace[rows] @ counts / counts.sum())
