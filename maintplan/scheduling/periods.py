"""Real weeks, months, quarters and years, counted from today."""

import calendar
import datetime
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintplan.life.arrays import Array, Numbers, Rows
from maintplan.words import HOURS

MONTHS = {"week": 0, "month": 1, "quarter": 3, "year": 12}
DECIMALS = 6
"""Of a day. Times are rounded to this, so that one which belongs on a boundary is on it."""
MOST_DAYS = 200 * 365

_SLIVER = 0.2  # of a period


def months_later(date: datetime.date, months: int) -> datetime.date:
    """The same day of a later month, or that month's last."""
    year, month = divmod(date.year * 12 + date.month - 1 + months, 12)
    day = min(date.day, calendar.monthrange(year, month + 1)[1])
    return datetime.date(year, month + 1, day)


def whole_months(days: float) -> int:
    """The months in so many days, at twelve to 365; 0 unless that is a whole number."""
    months = days * 24 / HOURS["month"]
    return round(months) if months < 1200 and abs(months - round(months)) < 1e-6 else 0


def months_after(today: datetime.date, days: Numbers, months: int) -> Array:
    """`months_later` for arrays of whole days from today."""
    dates = (start := np.datetime64(today)) + np.rint(days).astype("timedelta64[D]")
    month = dates.astype("datetime64[M]")
    first, following = ((month + n).astype("datetime64[D]") for n in (months, months + 1))
    return (np.minimum(first + (dates - month), following - 1) - start).astype(float)


def by_calendar(today: datetime.date, days: float) -> float:
    """A time from today, in days. Whole months and years follow the calendar."""
    return (months_later(today, n) - today).days if (n := whole_months(days)) else days


def whole_days(days: Numbers) -> Array:
    """Rounded down, but not for rounding error."""
    return np.floor(np.round(days, DECIMALS))


def period_ends(today: datetime.date, horizon: float, by: str) -> Array:
    """The day on which each period ends. A last sliver joins the period before it."""
    ends = [0.0]
    while ends[-1] < horizon:
        n = len(ends)
        ends.append((months_later(today, n * MONTHS[by]) - today).days if MONTHS[by] else 7 * n)
    if len(ends) > 2 and horizon - ends[-2] < _SLIVER * (ends[-1] - ends[-2]):
        ends.pop()
    return np.array([*ends[1:-1], horizon], float)


@dataclass(frozen=True, eq=False)
class Outlook:
    """Periods, and then the `notice` in which work still needs orders within them.

    An event on a boundary belongs to the period that ends there, and today's to the first.
    """

    ends: Array
    notice: int = 0

    @property
    def days(self) -> int:
        """How many days are in view, today among them."""
        return int(self.ends[-1]) + self.notice + 1

    @cached_property
    def bounds(self) -> Array:
        """Today, the end of each period, and the end of the last day in view."""
        return np.concatenate([[0.0], self.ends, [self.days]])

    def period_of(self, times: Array) -> Rows:
        """What comes after the last period has the next number."""
        return np.searchsorted(self.ends, times)

    def by_period(self, times: Array, amounts: Numbers) -> Array:
        return _added(self.period_of(times), amounts, len(self.ends))

    def by_day(self, times: Array, amounts: Numbers) -> Array:
        """The running total at the end of each day."""
        return _added(np.minimum(times, self.days).astype(int), amounts, self.days).cumsum()


def _added(bins: Rows, amounts: Numbers, size: int) -> Array:
    weights = np.broadcast_to(amounts, bins.shape).ravel()
    return np.bincount(bins.ravel(), weights, size)[:size].astype(float)
