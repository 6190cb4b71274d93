"""Dates as day numbers, and the days, weeks or months that a history is counted in."""

import datetime
import math
from dataclasses import dataclass

import numpy as np

from maintplan.life.arrays import Array, Numbers, Rows

MONTH = 365 / 12
EPOCH = datetime.date(1970, 1, 1).toordinal()


def day_number(date: datetime.date) -> float:
    """Days since the year 1, with the time of day as a fraction; in UTC if it has a zone."""
    if not isinstance(date, datetime.datetime):
        return float(date.toordinal())
    offset = (date.utcoffset() or datetime.timedelta()).total_seconds()
    return date.toordinal() + (date.hour + date.minute / 60 + (date.second - offset) / 3600) / 24


def calendar_date(day: float) -> datetime.date | None:
    return datetime.date.fromordinal(int(day)) if math.isfinite(day) else None


def month_of(days: Numbers) -> Rows:
    """Months since January 1970."""
    dates = (np.asarray(days) - EPOCH).astype(np.int64).astype("datetime64[D]")
    return np.asarray(dates.astype("datetime64[M]"), np.intp)


@dataclass(frozen=True)
class Timeline:
    """Periods of `days` days, counted from `origin`: a day's number, or a period's if not `dated`.

    Periods of whole months follow the calendar. `totalled` says that the history holds the total
    of each period, and not single issues.
    """

    origin: float
    days: float = 1.0
    dated: bool = True
    totalled: bool = False

    @property
    def _months(self) -> int:
        months = self.days / MONTH
        return round(months) if abs(months - round(months)) < 1e-9 else 0

    def index(self, moments: Numbers) -> Rows:
        """The period that holds each day, or has each number."""
        if self.dated and self._months:
            return (month_of(moments) - month_of(self.origin)) // self._months
        since: Array = np.asarray(moments) - self.origin
        return (since // self.days if self.dated else since).astype(np.intp)

    def date(self, index: int) -> datetime.date | None:
        """The first day of a period."""
        if not self.dated:
            return None
        if not self._months:
            return datetime.date.fromordinal(int(self.origin + index * self.days))
        years, month = divmod(int(month_of(self.origin)) + index * self._months, 12)
        return datetime.date(1970 + years, month + 1, 1)
