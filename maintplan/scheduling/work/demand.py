"""What the positions of one item will ask of its shelf, before the jobs have days and after."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array
from maintplan.scheduling.work.horizon import Horizon
from maintplan.scheduling.work.jobs import Job, next_jobs
from maintplan.scheduling.work.routine import Failing, Routine
from maintplan.scheduling.work.shelf import Claims, Shelf

TOGETHER = 100  # items that a core takes at a time

JobDays = Mapping[Routine, Sequence[tuple[int, float]]]
"""For each routine, the position and the day of each job, in the order of days."""


class Use(NamedTuple):
    """Running totals by day, of the `failures` and the pieces that are `failing`."""

    failures: Array
    failing: Array
    claims: Claims


@dataclass(frozen=True, eq=False)
class ItemWork:
    """An item's routines, or the fixed tasks. With no `shelf`, spares are taken to be there."""

    code: int
    routines: Sequence[Routine]
    shelf: Shelf | None
    horizon: Horizon

    @property
    def length(self) -> int:
        """The days whose use an order within the horizon can bear on."""
        return self.horizon.end + 1 + self.lead

    @property
    def lead(self) -> int:
        return self.shelf.lead if self.shelf else 0

    @cached_property
    def jobs(self) -> list[Job]:
        return [job for routine in self.routines for job in next_jobs(routine, self.horizon)]

    def _forecast(self, routine: Routine, days: Array) -> Failing:
        """It is kept, since most routines have no job that a list could move."""
        days = np.minimum(days, self.length)
        if (key := (routine, days.tobytes())) not in self._forecasts:
            self._forecasts[key] = routine.forecast(days, self.length)
        return self._forecasts[key]

    @cached_property
    def _forecasts(self) -> dict[tuple[Routine, bytes], Failing]:
        return {}

    @cached_property
    def failing(self) -> Array:
        """The running total of the pieces that fail, if none of its `jobs` is done."""
        found = np.zeros(self.length)
        for routine in self.routines:
            days = routine.due(self.horizon.today)
            days[[job.position for job in self.jobs if job.routine is routine]] = math.inf
            found += self._forecast(routine, days).pieces
        return found

    @cached_property
    def spares(self) -> Array:
        """By day, the pieces that its jobs may take up to then. From a lead time on they can have
        their own orders."""
        days, found = self.horizon.days, np.full(len(self.horizon.days), np.inf)
        if not (self.shelf and (lead := self.lead) and self.jobs):
            return found
        pieces, risks = list[float](), list[Array]()
        for routine in self.routines:
            if not (own := [job for job in self.jobs if job.routine is routine]):
                continue
            each = np.zeros((len(routine.assets), lead))
            if routine.policy and routine.replaces and routine.policy.renewed_by_failure:
                evenings = each + np.arange(1, lead + 1)  # the new part may fail too
                each = (routine.risks(evenings) - routine.risks_of_new(evenings[0])).clip(0)
            for job in own:
                repeats = max(int((lead - max(job.due, 0)) // routine.every), 0)
                pieces += [job.pieces] * (1 + repeats)
                risks += [each[job.position], *np.zeros((repeats, lead))]
        free = self.shelf.for_jobs(self.failing, np.array(pieces), np.array(risks))
        found[days < lead] = free[days[days < lead]]
        return found

    def use(self, job_days: JobDays) -> Use:
        failures, failing = np.zeros((2, self.length))
        claims: list[tuple[float, float, float]] = []
        for routine in self.routines:
            own, first = job_days.get(routine, ()), np.full(len(routine.assets), np.inf)
            for position, day in reversed(own):
                first[position] = day
            found = self._forecast(routine, first)
            failures += found.failures
            failing += found.pieces
            for position, day in own if routine.replaces else ():
                is_first = day == first[position]
                chance = (
                    1 - found.first[position] if is_first else routine.long_run[2] * routine.every
                )
                claims.append((day, routine.pieces[position], min(chance, 1.0)))
        return Use(failures, failing, Claims(*np.reshape(claims, (-1, 3)).T))
