"""When planned work falls: by age, in rounds, in shutdowns, or never."""

import datetime
import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from maintplan.life.arrays import Array, Numbers, Truths
from maintplan.plant.model import Positions
from maintplan.policies import Policy
from maintplan.scheduling.periods import (
    DECIMALS,
    MOST_DAYS,
    months_after,
    months_later,
    whole_months,
)

_TIE = 10.0**-DECIMALS
_MOST_MONTHS = 48  # longer intervals are thought of in years, and only whole ones are dates


@dataclass(frozen=True, eq=False)
class Shutdowns:
    """Days from today on, in order. Past the last, one comes every `gap` days.

    Work goes to the one nearest its due date, or with `before` to the last that is not after it.
    That gives way where it would leave a running time over `longest`, or under `shortest`. `slack`
    is the days by which a shutdown may be late and still count as on time.
    """

    days: Array
    gap: float
    before: bool = False
    shortest: float = 0.0
    longest: float = math.inf
    slack: float = 0.0

    @property
    def rule(self) -> str:
        return "before" if self.before else "nearest"

    def day(self, number: Numbers) -> Array:
        last = len(self.days) - 1
        listed = self.days[np.clip(number, 0, last).astype(int)]
        return listed + np.maximum(number - last, 0) * self.gap

    def _last_by(self, time: Numbers) -> Array:
        """The number of the last one at or before this time; −1 if there is none."""
        beyond = np.maximum(np.floor((time + _TIE - self.days[-1]) / self.gap), 0)
        return np.searchsorted(self.days, time + _TIE) - 1 + beyond

    def up_to(self, end: float) -> Array:
        """All up to the first after `end`."""
        return self.day(np.arange(float(self._last_by(end)) + 2)).round(DECIMALS)

    def chosen(self, due: Numbers, fitted: Numbers, pace: Numbers) -> Array:
        """The shutdown for a part, of those that come after it was fitted."""
        number = self._last_by(due + self.slack * self.before)
        if not self.before:
            number = number + (self.day(number + 1) - due < due - self.day(number) - _TIE)
        if self.shortest:
            earliest = fitted + self.shortest / pace - self.slack - 1e-5
            number = np.maximum(number, self._last_by(earliest) + 1)
        if self.longest < math.inf:
            latest = fitted + self.longest / pace + self.slack + 1e-5
            number = np.minimum(number, self._last_by(latest))
        return self.day(np.maximum(number, self._last_by(fitted) + 1))


@lru_cache(maxsize=64)
def shutdown_days(
    dates: tuple[datetime.date, ...], first: datetime.date | None, gap: float, today: datetime.date
) -> tuple[Array, float]:
    """Those from today on, and the gap after the last. They are the `dates`, or follow the `first`.
    `gap` is for a single date."""
    listed = sorted({*dates, *filter(None, [first])})
    if first and (months := whole_months(gap)):
        reach = 12 * max(today.year - first.year, 0) + MOST_DAYS // 30
        listed = [months_later(first, n) for n in range(0, reach, months)]
    days = np.array([(date - today).days for date in listed], float)
    if len(days) > 1:
        gap = days[-1] - days[-2]
    return (days[days >= 0] if days[-1] >= 0 else days[-1:] % gap), gap


@dataclass(frozen=True, eq=False)
class Timing:
    """The rule for planned dates. `rounds` are the days on which all positions have theirs."""

    interval: float
    shutdowns: Shutdowns | None = None
    rounds: Array | None = None

    def after(self, fitted: Numbers, pace: Numbers) -> Array:
        """The next planned day of a part that was fitted, or inspected, on this day."""
        if self.rounds is not None:
            later = np.searchsorted(self.rounds, fitted + _TIE)
            return np.append(self.rounds, np.inf)[later]
        return self.allowed(fitted + self.interval / pace, fitted, pace)

    def allowed(self, due: Numbers, fitted: Numbers, pace: Numbers) -> Array:
        """The day for work that is due on this day, or was."""
        return self.shutdowns.chosen(due, fitted, pace) if self.shutdowns else np.maximum(due, 0.0)

    def fixed_days(self, end: float) -> Array | None:
        """The only days on which work falls, up to the first after `end`; None if any may."""
        if self.rounds is not None:
            return np.round(self.rounds, DECIMALS)
        return self.shutdowns.up_to(end) if self.shutdowns else None

    def turns(self, end: float, pace: float) -> Array:
        """Times at which the future of a part fitted then, or the rate of fitting, jumps.

        With free dates, today's failures bring planned jobs at each multiple of the interval.
        """
        if self.rounds is not None or math.isinf(self.interval):
            return np.empty(0)
        if self.shutdowns is None:
            return np.arange(0, end, self.interval / pace)
        stops, days = self.shutdowns, self.shutdowns.up_to(end)
        due = days - stops.slack if stops.before else (days[1:] + days[:-1]) / 2
        edges = ((stops.shortest, stops.slack), (stops.longest, -stops.slack))
        bounds = (days + slack - age / pace for age, slack in edges if 0 < age < math.inf)
        return np.concatenate([due - self.interval / pace, *bounds])


@dataclass(frozen=True)
class Programme:
    """`due` is the day on which each position's next job is due, negative if that is past.

    `days` has a row a position: the days of its jobs if no failure comes, to past the end in view.
    `since` is each position's running since it was last fitted, or looked at.
    """

    timing: Timing
    due: Array
    days: Array
    since: Array


def follows_calendar(interval: float, positions: Positions) -> int:
    """The whole months in the interval, if any position's jobs follow the calendar; else 0."""
    if positions.dated is None or not positions.dated.any():
        return 0
    return calendar_months(interval / positions.pace[positions.dated][0])


def calendar_months(days: float) -> int:
    """The months in an interval that follows the calendar; 0 if it does not."""
    months = whole_months(days)
    return months if months <= _MOST_MONTHS or months % 12 == 0 else 0


def programme(
    policy: Policy,
    interval: float,
    positions: Positions,
    shutdowns: Shutdowns | None,
    end: float,
    today: datetime.date | None = None,
) -> Programme:
    """A round is due when its first position is. With `today`, months follow the calendar."""
    since, pace = positions.age, positions.pace
    if math.isinf(interval):
        never = np.full(len(since), np.inf)
        return Programme(Timing(interval), never, never[:, None], since)
    timing, months = Timing(interval, shutdowns), follows_calendar(interval, positions)
    dated = np.full(len(since), False) if positions.dated is None else positions.dated
    if not policy.shows_ahead:
        since = since - positions.last_check(interval)

    def due_after(day: Numbers, pace: Numbers, dated: Truths) -> Array:
        if not (months and today):
            return np.add(day, interval / pace)
        return np.where(dated, months_after(today, day, months), day + interval / pace)

    def chain(first: Array, pace: Numbers, dated: Truths) -> Array:
        days = [first]
        while days[-1].min() <= end:
            days.append(timing.allowed(due_after(days[-1], pace, dated), days[-1], pace))
        return np.stack(days, axis=1).round(DECIMALS)

    due = due_after(-since / pace, pace, dated).round(DECIMALS)
    starts = timing.allowed(due, -since / pace, pace)
    if not policy.together:
        return Programme(timing, due, chain(starts, pace, dated), since)
    rounds = chain(starts.min(keepdims=True), pace.max(), dated.all())
    return Programme(
        replace(timing, rounds=rounds[0]),
        np.full(len(since), due.min()),
        np.broadcast_to(rounds, (len(since), rounds.size)),
        since,
    )
