"""From the stops that prices suggest to a list that fits, and then to better ones.

The search takes a few related jobs out, puts them back in another order, and keeps the result if
it is no worse (ruin and recreate, after Schrimpf et al. 2000). It has a fixed seed and counts its
rounds, so the same problem gives the same list on any machine.
"""

import random
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array
from maintplan.scheduling.work.prices import Priced, priced
from maintplan.scheduling.work.problem import LEFT_OUT, Board, Problem

NEAR_ENOUGH = 0.005  # of the bound
_ROUNDS, _ROUNDS_A_JOB = 500, 40
_MOST_JOBS = 2000  # among more, the prices leave little to find, and so few rounds find none of it
_FEW = 4  # stops, or jobs, that a round takes from one week, asset or item
_TINY = 1e-12


class Solved(NamedTuple):
    """No list gains more than the `bound`. `hour` is the price of one in each week."""

    board: Board
    bound: float
    hour: Array


def solve(problem: Problem) -> Solved:
    prices = priced(problem)
    search = _Search(problem, prices)
    search.start()
    if not search.is_near_enough and len(search.jobs) <= _MOST_JOBS:
        for _ in range(min(_ROUNDS, _ROUNDS_A_JOB * len(search.jobs))):
            search.try_another_way()
            if search.is_near_enough:
                break
        search.polish()
    return Solved(search.board, max(prices.bound, search.board.total), prices.hour)


class _Search:
    def __init__(self, problem: Problem, prices: Priced) -> None:
        self.problem, self.prices, self.board = problem, prices, Board(problem)
        self.random, self.week = random.Random(0), problem.room.week.tolist()
        best = problem.worth.max(axis=1)
        self.urgency: list[float] = (best / problem.hours.clip(_TINY)).tolist()
        self.jobs = sorted(np.flatnonzero(best > 0).tolist(), key=lambda job: -self.urgency[job])
        self.of_asset, self.of_item = (
            defaultdict[int, list[int]](list),
            defaultdict[int, list[int]](list),
        )
        for job in self.jobs:
            self.of_asset[self.board.asset[job]].append(job)
            self.of_item[int(problem.item[job])].append(job)

    @property
    def is_near_enough(self) -> bool:
        return self.board.total >= (1 - NEAR_ENOUGH) * self.prices.bound

    def start(self) -> None:
        """The stops that the prices suggest, those that gain most for an hour first."""
        board, stops = self.board, defaultdict(list)
        for job, day in enumerate(self.prices.day.tolist()):
            if day != LEFT_OUT:
                stops[board.asset[job], day].append(job)
        for jobs in sorted(stops.values(), key=lambda jobs: -self._urgency_of(jobs)):
            if not self._place(jobs, 1.0) and jobs[1:]:
                for job in jobs:
                    self._place([job], 1.0)
        self.polish()

    def _urgency_of(self, jobs: Sequence[int]) -> float:
        return float(self.board.gains(jobs).max()) / max(self.board.hours_of(jobs), _TINY)

    def _place(self, jobs: Sequence[int], charged: float = 0.0) -> bool:
        """On their best day, with this share of their charges; if any day gains."""
        gains = self.board.gains(jobs)
        if charged:
            gains = gains - charged * sum(self.prices.charges[job] for job in jobs)
        if found := bool(gains[day := int(gains.argmax())] > 0):
            self.board.put(jobs, day)
        return found

    def _move(self, jobs: Sequence[int], charged: float = 0.0) -> None:
        self.board.take_out(jobs)
        self._place(jobs, charged)

    def polish(self) -> None:
        """Move each stop and each job to its best day, until none gains by it. So no job is left
        out that would fit, and no stop is left without a lead."""
        board, before = self.board, -np.inf
        while board.total > before + 1e-4 * abs(board.total) + _TINY:
            before = board.total
            for job in self.jobs:
                if (stop := board.stop_of(job))[0] == job and stop[1:]:
                    self._move(stop)
                self._move([job])
        for job in self.jobs:
            if not board.has_lead(job):
                self._move([job])

    def _some(self, things: Sequence[int]) -> list[int]:
        return self.random.sample(things, min(len(things), self.random.randint(1, _FEW)))

    def _related(self) -> list[int]:
        """One job, others of its asset and its item, some that are left out, and stops in its week
        and in one where it would do well."""
        board, draw = self.board, self.random
        first = draw.choice(self.jobs)
        good = np.flatnonzero(self.problem.worth[first] > 0).tolist()
        weeks = {
            self.week[day] for day in (draw.choice(good), draw.choice(good[:10]), board.day[first])
        }
        leads = defaultdict(list)
        for (_, day), jobs in board.stops.items():
            leads[self.week[day]].append(jobs[0])
        found = [first, *self._some(self.of_asset[board.asset[first]])]
        found += self._some(self.of_item[int(self.problem.item[first])])[1:]
        found += (job for week in sorted(weeks) for job in self._some(leads[week]))
        found += self._some([job for job in self.jobs if board.day[job] == LEFT_OUT])
        return list(dict.fromkeys(each for job in found for each in board.stop_of(job)))

    def try_another_way(self) -> None:
        board, draw, jobs = self.board, self.random, self._related()
        days, before = [board.day[job] for job in jobs], board.total
        board.take_out(jobs)
        charged, together = draw.choice((0.0, 0.5, 1.0, 1.0)), defaultdict(list)
        for job, day in zip(jobs, days, strict=True):
            as_before, as_priced = f"day {day}", f"priced {self.prices.day[job]}"
            group = draw.choice((*[as_before] * 3, as_priced, f"day {LEFT_OUT}", f"alone {job}"))
            together[board.asset[job], group].append(job)
        groups = sorted(
            together.values(), key=lambda some: -self.urgency[some[0]] * draw.lognormvariate(0, 1)
        )
        for some in groups:
            self._place(some, charged)
            if set(some) < set(stop := board.stop_of(some[0])) <= set(jobs):
                self._move(stop, charged)
        for job in sorted(jobs, key=lambda job: -self.urgency[job]):
            if board.day[job] == LEFT_OUT:
                self._place([job])
            elif charged and set(stop := board.stop_of(job)) <= set(jobs) and stop[0] == job:
                self._move(stop)
        if board.total < before:
            board.take_out(jobs)
            for job, day in zip(jobs, days, strict=True):
                if day != LEFT_OUT:
                    board.put([job], day)
