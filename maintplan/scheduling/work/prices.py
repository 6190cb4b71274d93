"""Prices on hours, spares and money, at which each asset can be planned alone.

This is a Lagrangian relaxation. At any prices, the assets' best gains plus the price of all that
there is to share bound the gain of every list. The prices move to lower that bound, and the stops
that they lead to are a good start for a real list.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.events import firsts, largest
from maintplan.scheduling.work.problem import LEFT_OUT, Problem
from maintplan.scheduling.work.room import SLACK

_STEPS = 100
_FIRST_STEP, _LAST_STEP = 0.15, 0.002  # of a price's usual size
_MOST_TOGETHER = 7
"""The jobs of an asset for which every way of sharing stops is tried. Any more, which have the
shortest stops, are taken to find a stop to join. That keeps the bound, but weakens it."""
_MOST_COUNTED = 3  # long jobs in a week
_AT_ONCE = 1 << 18  # numbers, so that the arrays stay in the processor's cache


class Priced(NamedTuple):
    """The least `bound` that was found, and the `day` of each job at those prices. `charges` are
    what each job pays by day, and `hour` is the price of one in each week."""

    bound: float
    day: Rows
    charges: Array
    hour: Array


def priced(problem: Problem) -> Priced:
    """Each price follows the recent excess of demand over supply, relative to its usual size, by
    steps that shrink (Kingma and Ba 2015)."""
    assets, limits = _Assets(problem), _Limits(problem)
    prices, drift, size = np.zeros((3, len(limits.scale)))
    best = None
    for n, step in enumerate(np.geomspace(_FIRST_STEP, _LAST_STEP, _STEPS), 1):
        charges, supply = limits.charges(prices)
        gain, day = assets.best(problem.worth - charges)
        if best is None or gain + supply < best.bound:
            best = Priced(gain + supply, day, charges, limits.hour_prices(prices))
        excess = limits.excess(prices, day)
        if (excess <= 1e-9).all() and not prices.any():
            break
        drift += (excess - drift) / min(n, 2)
        size += (excess**2 - size) / min(n, 8)
        prices = (prices + step * limits.scale * drift / np.sqrt(size + 1e-12)).clip(0, limits.most)
    assert best
    return best


class _Limits:
    """The prices are one vector: those of the weeks, of the spares up to certain days, and of the
    money; and then for each item the share of its price that its pieces are charged, since the
    first ones are owned already."""

    def __init__(self, problem: Problem) -> None:
        self.problem, room = problem, problem.room
        items, self.item = np.unique(problem.item, return_inverse=True)
        self.loads, self.weekly = _weekly_limits(problem)
        self.spares = np.minimum.accumulate(room.spares[items, ::-1], axis=1)[:, ::-1]
        wanted = np.bincount(self.item, problem.pieces)
        next_day = np.column_stack([self.spares[:, 1:], np.full(len(items), np.inf)])
        self.scarce = np.nonzero((self.spares < wanted[:, None]) & (self.spares < next_day))
        self.price, self.owned = room.price[items], room.owned[items].clip(0)
        self.money = room.money if room.money < math.inf else 0.0

        gain = problem.worth.max(axis=1).clip(0)
        per_piece = largest(self.item, gain / problem.pieces.clip(1e-9), len(items))
        per_money = gain.sum() / max(wanted @ self.price, 1e-9) * (room.money < math.inf)
        per_load = gain @ (self.loads > 0) / self.loads.sum(axis=1).clip(1e-9)
        per_load[1:] /= 2
        scales = (
            per_load.ravel(),
            per_piece[self.scarce[0]] / 2,
            [2 * per_money],
        )
        self.ends = np.cumsum([len(each) for each in scales])
        self.scale = np.concatenate([*scales, np.full(len(items), 2.0 * bool(per_money))])
        self.most = np.where(np.arange(len(self.scale)) < self.ends[-1], np.inf, 1.0)

    def hour_prices(self, prices: Array) -> Array:
        return (
            prices[: self.weekly.shape[1]] if len(self.weekly) else np.zeros(self.weekly.shape[1])
        )

    def charges(self, prices: Array) -> tuple[Array, float]:
        """What each job pays by day, and the price of the whole supply."""
        problem, room = self.problem, self.problem.room
        hour, spare, [money], share = np.split(prices, self.ends)
        piece, bought = np.zeros(self.spares.shape), money * share * self.price
        piece[self.scarce] = spare
        piece[:, -1] += bought
        found = piece[:, ::-1].cumsum(axis=1)[:, ::-1][self.item]
        found *= problem.pieces[:, None]
        found += (self.loads * hour.reshape(self.weekly.shape)[:, None]).sum(axis=0)[:, room.week]
        supply = hour @ self.weekly.ravel() + spare @ self.spares[self.scarce]
        return found, float(supply + bought @ self.owned + money * self.money)

    def excess(self, prices: Array, day: Rows) -> Array:
        problem, room, done = self.problem, self.problem.room, day != LEFT_OUT
        week = room.week[day[done]]
        loads = [np.bincount(week, each[done, week], len(room.hours)) for each in self.loads]
        cells = self.item[done] * self.spares.shape[1] + day[done]
        taken = np.bincount(cells, problem.pieces[done], self.spares.size)
        taken = taken.reshape(self.spares.shape).cumsum(axis=1)
        lacking = (taken[:, -1] - self.owned) * (room.money < math.inf)
        overspent = (prices[self.ends[-1] :] * self.price) @ lacking - self.money
        each = np.ravel(loads) - self.weekly.ravel(), (taken - self.spares)[self.scarce]
        return np.concatenate([*each, [overspent], lacking])


def _weekly_limits(problem: Problem) -> tuple[Array, Array]:
    """For each kind of limit: the load of each job in each week, and what each week can bear.

    The first is the hours. The others say that only k jobs fit which each take over 1/(k + 1) of
    the week (Fekete and Schepers 2001); without them a small crew's bound is far too high.
    """
    there, hours = problem.room.hours, problem.hours[:, None]
    if np.isinf(there).any():
        return np.zeros((0, len(hours), len(there))), np.zeros((0, len(there)))
    shares = hours / (there.clip(0) + SLACK)
    loads = {0: np.broadcast_to(hours, shares.shape)} | {
        k: (np.ceil((k + 1) * shares) - 1) * (shares <= 1) for k in range(1, _MOST_COUNTED + 1)
    }
    kinds = [k for k, load in loads.items() if not k or (load.sum(axis=0) > k).any()]
    bounds = [np.full(len(there), k) if k else there.clip(0) for k in kinds]
    return np.array([loads[k] for k in kinds]), np.array(bounds, float)


class _Assets:
    """Each asset's best stops, by trying every subset of its jobs. Assets with equally many jobs
    are done together."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        order = np.lexsort((-problem.stop, problem.asset))
        starts = np.flatnonzero(firsts(problem.asset[order]))
        sizes = np.diff(starts, append=len(order))
        rank = np.arange(len(order)) - starts.repeat(sizes)
        self.joining, sizes = order[rank >= _MOST_TOGETHER], sizes.clip(max=_MOST_TOGETHER)
        self.batches = [self._batch(jobs) for jobs in self._alike(order, starts, sizes)]

    def _alike(self, order: Rows, starts: Rows, sizes: Rows) -> Iterator[Rows]:
        """Jobs, with a column for each asset, and the shortest stop in the first row."""
        for size in np.unique(sizes).tolist():
            jobs = order[starts[sizes == size] + np.arange(size)[::-1, None]]
            numbers = jobs.shape[1] * self.problem.gain.shape[1] << size
            yield from np.array_split(jobs, min(1 + numbers // _AT_ONCE, jobs.shape[1]), axis=1)

    def _batch(self, jobs: Rows) -> tuple[Rows, Array, Mask | None]:
        """With what each job's stop loses by day, where it is the longest; and for each subset
        the days on which it cannot be a stop, if there are any: too short a week, or no lead."""
        problem, subsets = (
            self.problem,
            np.arange(1 << len(jobs))[:, None] >> np.arange(len(jobs)) & 1,
        )
        hours, there = subsets @ problem.hours[jobs], problem.room.hours[problem.room.week] + SLACK
        standing, no_lead = (
            problem.standing[problem.asset[jobs[0]]],
            subsets @ problem.leads[jobs] == 0,
        )
        barred = (hours[:, :, None] > there) | (no_lead[:, :, None] & (standing == 0))
        losses = (problem.stop[jobs, None] - standing).clip(0)
        return jobs, losses, barred if barred[1:].any() else None

    def best(self, worth: Array) -> tuple[float, Rows]:
        """The total gain, and the day of each job."""
        day = np.full(len(worth), LEFT_OUT)
        total = (alone := worth[self.joining].max(axis=1, initial=0)).sum()
        day[self.joining[alone > 0]] = worth[self.joining[alone > 0]].argmax(axis=1)
        for jobs, losses, barred in self.batches:
            gain, day[jobs] = _best_stops(worth[jobs], losses, barred)
            total += gain
        return float(total), day


def _best_stops(worth: Array, losses: Array, barred: Mask | None) -> tuple[float, Rows]:
    """The first two are by job, asset and day. A subset of jobs is a number with a bit for each.

    The highest job of a subset has its longest stop. It is either left out, or shares that stop
    with some of the others; and the rest of them are a smaller subset, which is solved already.
    """
    size, assets, days = worth.shape
    sums, columns = np.zeros((1 << size, assets, days)), np.arange(assets)
    best = np.zeros((1 << size, assets))
    stop, stop_day = np.zeros((2, 1 << size, assets), np.intp)
    for job in range(size):
        low, high = 1 << job, 2 << job
        np.add(sums[:low], worth[job], out=sums[low:high])
        by_day = sums[low:high] - losses[job]
        if barred is not None:
            by_day[barred[low:high]] = -np.inf
        stop_day[low:high] = day = by_day.argmax(axis=2)
        gain = by_day[np.arange(low)[:, None], columns, day]
        others, rest = _splits(job)
        ways = gain[others] + best[rest]
        most, chosen = ways.max(axis=1), others[np.arange(low)[:, None], ways.argmax(axis=1)]
        stop[low:high] = np.where(most > best[:low], chosen + low, 0)
        best[low:high] = np.maximum(most, best[:low])
    found, left = np.full((size, assets), LEFT_OUT), np.full(assets, (1 << size) - 1)
    for job in reversed(range(size)):
        own = stop[left, columns] * (left >> job)
        found = np.where(own >> np.arange(size)[:, None] & 1, stop_day[own, columns], found)
        left &= ~own & ((1 << job) - 1)
    return float(best[-1].sum()), found


@cache
def _splits(jobs: int) -> tuple[Rows, Rows]:
    """For each subset of so many jobs, a row of its own subsets, and what each leaves of it."""
    subsets = np.arange(1 << jobs)
    some = subsets[:, None] & subsets
    return some, subsets[:, None] ^ some
