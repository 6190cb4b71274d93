"""The choice of days as arrays, and a list that is being built.

A job's gain on a day is the penalty of leaving it out, less that of the day. A stop loses the
production of its longest job alone, so each other job in it gains its own stop too.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintplan.life.arrays import Array, Rows
from maintplan.scheduling.work.room import Room

LEFT_OUT = -1


@dataclass(frozen=True, eq=False)
class Problem:
    """Arrays with a row for each job.

    Attributes:
        gain: By day, if it is done alone; −∞ where it cannot be.
        asset: Jobs with the same one can share a stop, and take different items.
        stop: The production that it loses alone.
        standing: With a row for each asset: by day, what stops that are already fixed lose.
    """

    gain: Array
    asset: Rows
    stop: Array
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
        self._standing = problem.standing.copy()

    def stop_of(self, job: int) -> list[int]:
        """The jobs that share its stop; itself alone if it is left out."""
        return list(self.stops.get((self.asset[job], self.day[job]), [job]))

    def hours_of(self, jobs: Sequence[int]) -> float:
        return sum(self.hours[job] for job in jobs)

    def gains(self, jobs: Sequence[int]) -> Array:
        """By day, what these jobs of one asset would add together; −∞ where they do not fit."""
        worth, longest = self.problem.worth, max(self._stop[job] for job in jobs)
        found = np.minimum(self._standing[self.asset[jobs[0]]] - longest, 0)
        for job in jobs:
            found += worth[job]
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
        stops = (self._stop[each] for each in self.stops.get(at, ()))
        longest = max(max(stops, default=0.0), self.problem.standing[at])
        self.total += sign * self.problem.worth[job, day] - (longest - self._standing[at])
        self._standing[at] = longest
