"""The choice of days as arrays, and a list that is being built.

A job's gain on a day is the penalty of leaving it out, less that of the day. A stop loses the
production of its longest job alone, so each other job in it gains its own stop too. But a stop
with no job that leads saves nothing, since its jobs could share one as well after the horizon.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintplan.life.arrays import Array, Mask, Rows
from maintplan.scheduling.work.room import Room

LEFT_OUT = -1


@dataclass(frozen=True, eq=False)
class Problem:
    """Arrays with a row for each job.

    Attributes:
        gain: By day, if it is done alone; −∞ where it cannot be.
        asset: Jobs with the same one can share a stop, and take different items.
        stop: The production that it loses alone.
        leads: Whether it is reason enough to stop. If not, it gains nothing alone.
        standing: With a row for each asset: by day, what stops that are already fixed lose.
    """

    gain: Array
    asset: Rows
    stop: Array
    leads: Mask
    hours: Array
    item: Rows
    pieces: Array
    standing: Array
    room: Room

    @cached_property
    def worth(self) -> Array:
        """The gain by day where the asset stands anyway; −∞ too where the job alone has no room."""
        room, found = self.room, self.gain + self.stop[:, None]
        for row, hours, item, pieces in zip(found, self.hours, self.item, self.pieces, strict=True):
            row[~room.open_days(hours, [(item, pieces)])] = -np.inf
        return found


class Board:
    """Jobs with their days. `total` is their gain, and `stops` has them by asset and day."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.room, self.total = problem, problem.room.copy(), 0.0
        self.day = [LEFT_OUT] * len(problem.asset)
        self.stops: dict[tuple[int, int], list[int]] = {}
        self.asset: list[int] = problem.asset.tolist()
        self.hours: list[float] = problem.hours.tolist()
        self._stop: list[float] = problem.stop.tolist()
        self._needs = list(zip(problem.item.tolist(), problem.pieces.tolist(), strict=True))
        self._leads: list[bool] = problem.leads.tolist()
        # By asset and day: the longest stop, whether a job leads, and what is lost if none does.
        self._longest, self._is_led = problem.standing.copy(), problem.standing > 0
        self._unshared = np.zeros(problem.standing.shape)

    def stop_of(self, job: int) -> list[int]:
        """The jobs that share its stop; itself alone if it is left out."""
        return list(self.stops.get((self.asset[job], self.day[job]), [job]))

    def has_lead(self, job: int) -> bool:
        return self.day[job] != LEFT_OUT and bool(self._is_led[self.asset[job], self.day[job]])

    def hours_of(self, jobs: Sequence[int]) -> float:
        return sum(self.hours[job] for job in jobs)

    def gains(self, jobs: Sequence[int]) -> Array:
        """By day, what these jobs of one asset would add together; −∞ where they do not fit."""
        asset, stops = self.asset[jobs[0]], [self._stop[job] for job in jobs]
        found = np.minimum(self._longest[asset] - max(stops), 0)
        if any(self._leads[job] for job in jobs):
            found += self._unshared[asset]
        else:
            found[~self._is_led[asset]] = -sum(stops)
        for job in jobs:
            found += self.problem.worth[job]
        fits = self.room.open_days(self.hours_of(jobs), [self._needs[job] for job in jobs])
        return np.where(fits, found, -np.inf)

    def put(self, jobs: Sequence[int], day: int) -> None:
        for job in jobs:
            self.day[job] = day
            self.stops.setdefault((self.asset[job], day), []).append(job)
            self._count(job, day, 1)

    def take_out(self, jobs: Sequence[int]) -> None:
        for job in jobs:
            if (day := self.day[job]) != LEFT_OUT:
                self.day[job] = LEFT_OUT
                self.stops[key := (self.asset[job], day)].remove(job)
                if not self.stops[key]:
                    del self.stops[key]
                self._count(job, day, -1)

    def _count(self, job: int, day: int, sign: int) -> None:
        (item, pieces), at = self._needs[job], (self.asset[job], day)
        self.room.take(day, sign * self.hours[job], item, sign * pieces)
        jobs, fixed = self.stops.get(at, ()), self.problem.standing[at]
        stops, lost = [self._stop[each] for each in jobs], self._longest[at] + self._unshared[at]
        self._longest[at] = longest = max([fixed, *stops])
        self._is_led[at] = is_led = fixed > 0 or any(self._leads[each] for each in jobs)
        self._unshared[at] = unshared = 0.0 if is_led else sum(stops) - longest
        self.total += sign * self.problem.worth[job, day] - (longest + unshared - lost)
