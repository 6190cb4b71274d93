"""The days and the weeks of a work list. Days count from today, and weeks run from Monday."""

import datetime
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintplan.life.arrays import Array, Mask, Rows
from maintplan.scheduling.dates import Shutdowns

WORKING_DAYS = 5  # in a week


@dataclass(frozen=True, eq=False)
class Horizon:
    """From today to the day `end`, both included. The day of any of the `shutdowns` is worked, on
    the assets that stop then, even at a weekend."""

    today: datetime.date
    end: int
    shutdowns: tuple[Shutdowns, ...] = ()

    def date(self, day: float) -> datetime.date:
        return self.today + datetime.timedelta(int(day))

    def weekday(self, days: Rows) -> Rows:
        return (self.today.weekday() + days) % 7

    def week_of(self, days: Rows) -> Rows:
        return (self.today.weekday() + days) // 7

    @cached_property
    def days(self) -> Rows:
        """Those on which any job may fall. An array "by day" has an entry for each of these."""
        every = np.arange(self.end + 1)
        worked = self.weekday(every) < WORKING_DAYS
        for each in self.shutdowns:
            worked |= np.isin(every, each.up_to(self.end) // 1)
        return every[worked]

    @cached_property
    def week(self) -> Rows:
        return self.week_of(self.days)

    @cached_property
    def share(self) -> Array:
        """For each week, how much of it lies within the horizon."""
        weeks = (self.today.weekday() + self.end) // 7 + 1
        return np.minimum(np.bincount(self.week, minlength=weeks) / WORKING_DAYS, 1.0)

    def open_to(self, shutdowns: Shutdowns | None) -> tuple[Mask, int]:
        """For an asset that stops only in these, or on any working day: the days on which it can
        have a job, and the day until which one that is left out is taken to wait."""
        if shutdowns not in self._open:
            if shutdowns is None:
                self._open[None] = self.weekday(self.days) < WORKING_DAYS, self.end
            else:
                days = shutdowns.up_to(self.end + 0.999) // 1
                self._open[shutdowns] = np.isin(self.days, days), int(days[-1])
        return self._open[shutdowns]

    @cached_property
    def _open(self) -> dict[Shutdowns | None, tuple[Mask, int]]:
        return {}
