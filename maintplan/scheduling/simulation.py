"""Replacements by period from a seeded simulation: for inspections, and for very short lives."""

import math

import numpy as np
from numpy.typing import NDArray

from maintplan.life.arrays import Array, Rows, ignore_float_errors
from maintplan.life.base import Lifetime
from maintplan.life.counts import Count, sum_of
from maintplan.plant.model import Positions
from maintplan.policies import Policy
from maintplan.policies.failure_finding import FailureFinding
from maintplan.policies.inspected import Inspected
from maintplan.policies.inspection import Inspection
from maintplan.scheduling.dates import Timing
from maintplan.scheduling.periods import DECIMALS, Outlook
from maintplan.scheduling.tally import Detail, Tally

_TRIES = 50  # to draw a part that its inspections so far would have left in place
_HAZARDS = np.geomspace(1e-8, 40, 2048)
_NODES = (np.arange(610) + 0.5) / 610  # with 377, a Fibonacci lattice on the unit square


def _life_left(life: Lifetime, age: Array, hazard: Array) -> Array:
    """The running from this age until the cumulative hazard has grown by `hazard`."""
    return np.fmax(life.age_at_hazard(life.cumulative_hazard(age) + hazard) - age, 0.0)


def _warning(policy: Inspection, shares: Array) -> Array:
    warning = policy.inspection.warning_time
    assert not isinstance(warning, tuple)  # each mode is simulated on its own
    return warning.quantile(shares) if isinstance(warning, Lifetime) else warning + 0 * shares


def _last_seen_working(policy: Policy, age: Array, checked: Array) -> Array:
    return checked if isinstance(policy, FailureFinding) else age


def _unnoticed(policy: Inspection, interval: float, checked: Array, shows_at: Array) -> Array:
    """The chance that the inspections up to the age `checked` missed a defect that shows from
    `shows_at`."""
    seen = np.ceil((checked - np.maximum(shows_at, 0.0)) / interval - 1e-9)
    return (1 - policy.inspection.detection) ** np.maximum(seen, 0.0)


@ignore_float_errors
def failure_risk(policy: Policy, interval: float, positions: Positions, running: Array) -> Array:
    """The chance of a failure before a part of age a has run u more: 1 − R(a + u)/R(a).

    A hidden failure may date from the last test. An inspected part has passed its inspections.
    """
    if isinstance(policy, Inspection) and (modes := policy.by_mode):
        lasting = [1 - failure_risk(mode, interval, positions, running) for mode in modes]
        return np.asarray(1 - np.prod(lasting, axis=0))
    age = positions.age
    checked = age if math.isinf(interval) else positions.last_check(interval)
    life, known = policy.system, _last_seen_working(policy, age, checked)
    hazard = life.cumulative_hazard(age + running) - life.cumulative_hazard(known)
    risk: Array = np.where(age + running > known, -np.expm1(-np.fmin(hazard, np.inf)), 0.0)
    if not isinstance(policy, Inspection) or math.isinf(interval):
        return risk
    warning = _warning(policy, np.arange(610) * 377 % 610 / 610 + _NODES[0])
    for rows in np.array_split(np.arange(len(age)), 1 + len(age) // 500):
        old, last, share = age[rows, None], checked[rows, None], risk[rows, None]
        early, late = (
            _unnoticed(policy, interval, last, old + _life_left(life, old, -np.log1p(-p)) - warning)
            for p in (share * _NODES, share + (1 - share) * _NODES)
        )
        fails, lasts = (share * early).sum(axis=1), ((1 - share) * late).sum(axis=1)
        risk[rows] = np.where(fails + lasts > 0, fails / (fails + lasts), risk[rows])
    return risk


class SimulatedForecast:
    """`draws` futures of each position, moved on together one job or failure at a time."""

    def __init__(
        self, policy: Policy, timing: Timing, outlook: Outlook, pace: float, draws: int
    ) -> None:
        """`pace` is the one at which a calendar day was turned into the policy's time unit."""
        self.policy, self.timing, self.outlook, self.draws = policy, timing, outlook, draws
        self.pace, self.random = pace, np.random.default_rng(0)
        modes = (isinstance(policy, Inspection) and policy.by_mode) or (policy,)
        self._modes = [(mode, mode.system.age_at_hazard(_HAZARDS)) for mode in modes]

    def _parts(self, age: Array) -> tuple[Array, Array]:
        """The running until each part fails, and until a job would find it fit to replace."""
        left, shows = np.min([self._one_mode(*mode, age) for mode in self._modes], axis=0)
        return left, shows

    def _one_mode(self, policy: Policy, lives: Array, age: Array) -> tuple[Array, Array]:
        hazard = self.random.exponential(size=len(age))
        if age.any():
            left = _life_left(policy.system, age, hazard)
        else:  # new parts are many, and some lifetimes are slow to invert
            left = np.interp(hazard, _HAZARDS, lives)
        if isinstance(policy, Inspection):
            return left, left - _warning(policy, self.random.random(len(age)))
        return left, np.full(len(age), -np.inf)

    def _parts_in_place(self, age: Array, checked: Array) -> tuple[Array, Array]:
        policy, interval = self.policy, self.timing.interval
        left, shows = self._parts(known := _last_seen_working(policy, age, checked))
        if isinstance(policy, Inspection):
            again = np.arange(len(age))
            for _ in range(_TRIES):
                kept = _unnoticed(policy, interval, checked[again], age[again] + shows[again])
                again = again[self.random.random(len(again)) >= kept]
                if not len(again):
                    break
                left[again], shows[again] = self._parts(age[again])
        return left - (age - known), shows

    @ignore_float_errors
    def tally(self, positions: Positions, days: Array, in_full: bool) -> Tally:
        policy, outlook, end = self.policy, self.outlook, self.outlook.days
        age, pace, weight, day = (
            np.repeat(values, self.draws)
            for values in (positions.age, positions.pace, positions.count / self.draws, days[:, 0])
        )
        interval = self.timing.interval
        checked = age if math.isinf(interval) else positions.last_check(interval).repeat(self.draws)
        fails, shows = (running / pace for running in self._parts_in_place(age, checked))
        periods, future = len(outlook.ends), np.arange(len(age))
        counts = np.zeros((len(age), periods + 1), np.int32)
        planned, failures, other_cost = np.zeros((3, periods))
        planned_by_day, replaced_by_day = np.zeros((2, end))
        hides = isinstance(policy, FailureFinding)
        detection = policy.inspection.detection if isinstance(policy, Inspection) else 1.0
        while len(future):
            now, failed = day if hides else np.minimum(day, fails), fails < day
            time, found = now.round(DECIMALS), ~failed & (day > shows) & (not hides)
            if detection < 1:
                found &= self.random.random(len(found)) < detection
            if isinstance(policy, Inspected):
                looks = outlook.by_period(time, weight * (hides | ~failed))
                other_cost += policy.inspection.cost * looks
            if isinstance(policy, FailureFinding):
                hidden = self._hidden(fails[failed], day[failed], self.pace * weight[failed])
                other_cost += policy.inspection.undetected_cost * hidden
            new = np.flatnonzero((failed | found) & (time < end))
            when, early = time[new], weight[new] * found[new]
            counts[future[new], outlook.period_of(when)] += 1
            planned += outlook.by_period(when, early)
            failures += outlook.by_period(when, weight[new] - early)
            replaced_by_day += outlook.by_day(when, weight[new])
            if policy.shows_ahead:
                planned_by_day += outlook.by_day(when, early)
            fails[new], shows[new] = now[new] + np.array(self._parts(0 * when)) / pace[new]
            if not (going := time < end).all():
                future, pace, weight = future[going], pace[going], weight[going]
                fails, shows, now = fails[going], shows[going], now[going]
            day = self.timing.after(now, pace)
        if not in_full:
            return Tally(planned, failures, other_cost)
        each, whole = counts[:, :-1], counts[:, :-1].sum(axis=1, keepdims=True)
        spreads = self._spread(each, positions), self._spread(whole, positions)
        detail = Detail(planned_by_day, replaced_by_day, *spreads)
        return Tally(planned, failures, other_cost, detail)

    def _hidden(self, start: Array, stop: Array, weight: Array) -> Array:
        """The time lost in each period, by spells between these days."""
        outlook, ends = self.outlook, self.outlook.ends
        times, signs = np.append(start, stop).clip(0, ends[-1]), np.append(weight, -weight)
        begun, since = (outlook.by_period(times, w).cumsum() for w in (signs, signs * times))
        return np.diff(ends * begun - since, prepend=0.0)

    def _spread(self, counts: NDArray[np.signedinteger], positions: Positions) -> Count[Rows]:
        least = counts.min(axis=0)
        shape = len(positions.count), len(least), int((counts - least).max()) + 1
        owner = np.arange(len(counts))[:, None] // self.draws
        cells = (owner * shape[1] + np.arange(shape[1])) * shape[2] + counts - least
        seen = np.bincount(cells.ravel(), minlength=math.prod(shape)).reshape(shape)
        total = sum_of(seen / self.draws, positions.count)
        return Count(total.first + least * positions.total, total.chances)
