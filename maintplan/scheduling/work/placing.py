"""Giving jobs their days: first those that must be on time, and then the rest for the most gain."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array
from maintplan.scheduling.work.horizon import WORKING_DAYS, Horizon
from maintplan.scheduling.work.jobs import Job
from maintplan.scheduling.work.problem import LEFT_OUT, Board, Problem
from maintplan.scheduling.work.room import Room
from maintplan.scheduling.work.search import solve

_SHIFT = 8.0  # hours, which any day may hold
_SHORT_MONTH = 0.9  # of a mean one
_FOR_EVEN_DAYS = 0.015  # of the gain, at most


class Placed(NamedTuple):
    """`slot` is an index of the horizon's days."""

    job: Job
    slot: int


@dataclass
class Placing:
    """A work list as it grows. `gain` is that of the jobs which do not go first, and no list gains
    more than the `bound`. `hour` is what one more would gain, in each week."""

    horizon: Horizon
    room: Room
    crew: float | None
    placed: list[Placed] = field(default_factory=list)
    left_out: list[Job] = field(default_factory=list)
    gain: float = 0.0
    bound: float = 0.0
    hour: Array | None = None

    def place_first(self, jobs: Sequence[Job]) -> None:
        """By deadline, each on its best day that is on time, or else as soon as it can be. Fixed
        tasks choose first, and then the jobs that wait for a shutdown, which have least choice."""

        def entry(job: Job, turn: int) -> tuple[bool, bool, float, int, Job]:
            is_free = job.routine.shutdowns[job.position] is None
            return job.routine.item > 0, is_free, job.deadline, turn, job

        heapq.heapify(queue := [entry(job, turn) for turn, job in enumerate(jobs)])
        while queue:
            *_, turn, job = heapq.heappop(queue)
            if (slot := self._slot_on_time(job)) is None:
                self.left_out.append(job)
                continue
            self.room.take(slot, job.routine.hours, job.routine.item, job.pieces)
            if following := self._list(job, slot):
                heapq.heappush(queue, entry(following, turn))

    def _slot_on_time(self, job: Job) -> int | None:
        routine, horizon, (costs, waiting) = job.routine, self.horizon, job.costs(self.horizon)
        fits = self.room.open_days(routine.hours, [(routine.item, job.pieces)]) & (costs < np.inf)
        if not fits.any():
            return None
        if not (on_time := fits & (horizon.days <= job.deadline)).any():
            return int(fits.argmax())
        slot = int(np.where(on_time, costs, np.inf).argmin())
        return None if job.can_wait(horizon) and costs[slot] >= waiting else slot

    def _list(self, job: Job, slot: int) -> Job | None:
        """Returns the job that follows it."""
        self.placed.append(Placed(job, slot))
        return job.following(int(self.horizon.days[slot]), self.horizon)

    def place_by_gain(self, jobs: Sequence[Job]) -> None:
        """A job's due date depends on the day of the one before it. So repeats are placed in later
        rounds, and until then stand-ins keep room for them."""
        while jobs:
            stand_ins = [each for job in jobs for each in self._repeats(job)]
            board, bound, hour = solve(self._problem(jobs, stand_ins))
            if self.crew:
                self._even_out(board)
            gap = bound - board.total
            board.take_out(range(len(jobs), len(board.day)))  # the stand-ins
            self.gain += board.total
            self.bound += board.total + gap
            self.room, self.hour = board.room, hour if self.hour is None else self.hour
            slots = list(zip(jobs, board.day, strict=False))
            self.left_out += (job for job, slot in slots if slot == LEFT_OUT)
            following = (self._list(job, slot) for job, slot in slots if slot != LEFT_OUT)
            jobs = list(filter(None, following))

    def _repeats(self, job: Job) -> Iterator[Job]:
        """As they would be due, if each job were done as soon as it is due and has its spares."""
        horizon, each = self.horizon, job
        while each.due + each.routine.every * _SHORT_MONTH <= horizon.end:
            first = self.room.first_day(each.routine.item, each.pieces)
            days = horizon.days[first:][each.penalty[first:] < np.inf]
            if not len(days):
                return
            day = int(days[min(int(days.searchsorted(each.due)), len(days) - 1)])
            if not (following := each.following(day, horizon)):
                return
            yield (each := following)

    def _problem(self, jobs: Sequence[Job], stand_ins: Sequence[Job]) -> Problem:
        every = [*jobs, *stand_ins]
        stop = np.array([job.routine.stop for job in jobs] + [0.0] * len(stand_ins))
        # A job that stops nothing has no stop to share, and so stands for an asset of its own.
        codes = np.where(stop > 0, [job.asset for job in every], -1 - np.arange(len(every)))
        assets, asset = np.unique(codes, return_inverse=True)
        standing = np.zeros((len(assets), len(self.horizon.days)))
        row_of = {code: row for row, code in enumerate(assets.tolist())}
        for job, slot in self.placed:
            if (row := row_of.get(job.asset)) is not None:
                standing[row, slot] = max(standing[row, slot], job.routine.stop)
        return Problem(
            gain=np.array(
                [out - costs for costs, out in (job.costs(self.horizon) for job in every)]
            ),
            asset=asset,
            stop=stop,
            leads=np.array([job.is_wanted(self.horizon) for job in every]),
            hours=np.array([job.routine.hours for job in every]),
            item=np.array([job.routine.item for job in every]),
            pieces=np.array([job.pieces for job in every]),
            standing=standing,
            room=self.room,
        )

    def _even_out(self, board: Board) -> None:
        """Late jobs gain most on a Monday. Spread each week's over its days, the most pressing
        first, for as long as that costs little."""
        horizon, least = self.horizon, board.total * (1 - _FOR_EVEN_DAYS)
        load, daily = np.zeros(len(horizon.days)), max((self.crew or 0) / WORKING_DAYS, _SHIFT)
        for job, slot in self.placed:
            load[slot] += job.routine.hours

        def turn(jobs: list[int]) -> tuple[int, float]:
            slot = board.day[jobs[0]]
            worth = board.problem.worth[jobs][:, horizon.week == horizon.week[slot]].sum(axis=0)
            return horizon.week[slot], -np.ptp(worth[worth > -np.inf]) / board.hours_of(jobs)

        for jobs in sorted(map(list, board.stops.values()), key=turn):
            slot, hours = board.day[jobs[0]], board.hours_of(jobs)
            if load[slot] and load[slot] + hours / 2 > daily:
                board.take_out(jobs)
                gains = np.where(horizon.week == horizon.week[slot], board.gains(jobs), -np.inf)
                days = np.flatnonzero(board.total + gains >= least)
                if len(days := days[(load[days] < load[slot]) & (gains[days] > 0)]):
                    crowding = np.where(load[days], load[days] + hours / 2 - daily, 0).clip(0)
                    slot = int(days[np.lexsort((-gains[days], crowding))[0]])
                board.put(jobs, slot)
            load[slot] += hours

    def why_left_out(self, job: Job) -> str:
        """The crew is the reason only where it had no hours on any day that would do."""
        routine, (costs, waiting) = job.routine, job.costs(self.horizon)
        days = costs < (waiting if job.can_wait(self.horizon) else np.inf)
        if routine.shutdowns[job.position] and not days.any():
            return "shutdown"
        first, free = (
            self.room.first_day(routine.item, job.pieces),
            self.room.has_hours(routine.hours),
        )
        if (days & free)[first:].any():
            return "budget"
        return "spare" if first and ((days & free).any() or not days[first:].any()) else "crew"

    def cost(self) -> float:
        """The penalties, less what shared stops save."""
        moved = sum(float(job.penalty[slot]) for job, slot in self.placed)
        return moved + sum(job.waiting for job in self.left_out) - self.shared()

    def shared(self) -> float:
        stops = defaultdict(list)
        for job, slot in self.placed:
            stops[job.asset, slot].append(job.routine.stop)
        return sum(sum(each) - max(each) for each in stops.values())
