"""From routines and shelves to a work list and its orders.

A budget is spent in this order: the spares of jobs that must be on time; what failures and other
use will need; the other jobs, by their gain; each min, with the jobs after the horizon; and last
the rest of each lot.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintplan.cores import in_batches
from maintplan.life.arrays import Array
from maintplan.scheduling.work.demand import TOGETHER, ItemWork, Use
from maintplan.scheduling.work.horizon import Horizon
from maintplan.scheduling.work.jobs import Job
from maintplan.scheduling.work.later import backlog_cleared, job_days, weekly_hours
from maintplan.scheduling.work.placing import Placing
from maintplan.scheduling.work.room import SLACK, Room
from maintplan.scheduling.work.shelf import Shelf

MORE_HOURS = 10
_SMALL_CREW = 100  # hours a week; beside more, ten are few enough to be valued at their price


@dataclass(frozen=True, eq=False)
class WorkList:
    """`uses` and `orders` are by item, and the orders by day. Under a budget that binds, `wanted`
    is the list without it."""

    placing: Placing
    uses: dict[int, Use]
    orders: dict[int, Array]
    wanted: "WorkList | None" = None

    @cached_property
    def reasons(self) -> dict[Job, str]:
        """Why each job that is due has no day."""
        placing = self.placing
        due = (job for job in placing.left_out if job.is_due(placing.horizon))
        return {job: placing.why_left_out(job) for job in due}


@dataclass(frozen=True, eq=False)
class Planner:
    """The first of the `items` holds the fixed tasks. `crew` is hours a week."""

    horizon: Horizon
    items: Sequence[ItemWork]
    crew: float | None = None
    budget: float | None = None
    progress: Callable[[str], None] = lambda _: None

    @cached_property
    def shelves(self) -> dict[int, Shelf]:
        return {item.code: item.shelf for item in self.items if item.shelf}

    @cached_property
    def steady_hours(self) -> float:
        return sum(weekly_hours(item.routines) for item in self.items)

    def spent(self, work: WorkList) -> float:
        return math.fsum(
            self.shelves[code].price * each.sum() for code, each in work.orders.items()
        )

    @cached_property
    def _free(self) -> WorkList:
        """Without the budget."""
        return self._with_orders(self._placed(self.crew, None)[0])

    def work_list(self) -> WorkList:
        free = self._free
        if self.budget is None or self.spent(free) <= self.budget:
            return free
        placing, bought = self._placed(self.crew, self.budget)
        return replace(self._within_budget(self._with_orders(placing), bought), wanted=free)

    def worth_of_more_hours(self, work: WorkList) -> float:
        """What ten more hours a week would gain, within the horizon."""
        placing = work.placing
        by_price = 0.0 if placing.hour is None else MORE_HOURS * placing.hour @ self.horizon.share
        if (
            not self.crew
            or self.crew > _SMALL_CREW
            or not (by_price or "crew" in work.reasons.values())
        ):
            return float(by_price)
        more, _ = self._placed(self.crew + MORE_HOURS, self.budget if work.wanted else None)
        return max(placing.cost() - more.cost(), 0.0)

    def backlog_cleared(self, work: WorkList) -> float:
        leads = {code: shelf.lead for code, shelf in self.shelves.items()}
        return backlog_cleared(work.placing, work.reasons, leads, self.steady_hours)

    @cached_property
    def _room(self) -> Room:
        size = 1 + max(item.code for item in self.items)
        spares = np.full((size, len(self.horizon.days)), np.inf)
        owned, price, pack, min_order = np.zeros(size), np.zeros(size), np.ones(size), np.ones(size)
        for item in self.items:
            spares[item.code] = item.spares
        for code, shelf in self.shelves.items():
            owned[code], price[code] = shelf.sure, shelf.price
            pack[code], min_order[code] = shelf.pack, shelf.min_order
        return Room(self.horizon.week, self.horizon.share, spares, owned, price, pack, min_order)

    def _placed(self, crew: float | None, budget: float | None) -> tuple[Placing, Array]:
        """With the pieces of each item that it commits the budget to."""
        room = self._room.copy()
        room.hours = room.hours * crew if crew else room.hours + np.inf
        room.money = math.inf if budget is None else budget
        jobs = [job for item in self.items for job in item.jobs]
        self.progress(f"placing {len(jobs):,} jobs")
        placing = Placing(self.horizon, room, crew)
        placing.place_first([job for job in jobs if job.routine.goes_first])
        bought = np.zeros(len(room.owned)) if budget is None else self._cover_failures(room)
        placing.place_by_gain([job for job in jobs if not job.routine.goes_first])
        return placing, bought + [placing.room.bought(code) for code in range(len(bought))]

    @cached_property
    def _by_need(self) -> list[tuple[ItemWork, Shelf, float]]:
        """Each item with what failures and other use need of it, if the jobs are done. Those come
        first whose lack costs most for their price, and then the cheapest."""
        failing = {code: use.failing for code, use in self._free.uses.items()}
        stocked = ((item, item.shelf) for item in self.items if item.shelf)
        found = [
            (item, shelf, shelf.cover(failing[item.code], self.horizon.end))
            for item, shelf in stocked
        ]

        def turn(each: tuple[ItemWork, Shelf, float]) -> tuple[float, float]:
            item, shelf, _ = each
            use = shelf.unplanned(failing[item.code])[-1]
            at_stake = shelf.waiting * use / (use + shelf.sure + shelf.usual_issue)
            return -at_stake / max(shelf.price * shelf.usual_issue, SLACK), shelf.price

        return sorted(found, key=turn)

    def _cover_failures(self, room: Room) -> Array:
        """Returns the pieces that are bought so far, and leaves for jobs only what is over."""
        bought = np.zeros(len(room.owned))
        for item, shelf, need in self._by_need:
            owned, had = room.owned[item.code], room.bought(item.code)
            bought[item.code] = _afforded(shelf, had, shelf.in_lots(need - owned), room.money)
            room.money -= shelf.price * (bought[item.code] - had)
            room.owned[item.code] = max(owned + bought[item.code] - need, 0)
        return bought

    def _with_orders(self, placing: Placing) -> WorkList:
        days, items = job_days(placing, self.items), self.items[1:]

        def of_items(some: Sequence[ItemWork]) -> list[tuple[int, Use, Array | None]]:
            uses = ((item, item.use(days)) for item in some)
            return [
                (i.code, use, i.shelf.orders(use.failing, use.claims) if i.shelf else None)
                for i, use in uses
            ]

        found = in_batches(
            of_items, items, TOGETHER, lambda n: self.progress(f"found the orders of {n:,} items")
        )
        orders = {code: each for code, _, each in found if each is not None}
        return WorkList(placing, {code: use for code, use, _ in found}, orders)

    def _within_budget(self, work: WorkList, bought: Array) -> WorkList:
        assert self.budget is not None
        most = {code: min(bought[code], each.sum()) for code, each in work.orders.items()}
        money = self.budget - math.fsum(self.shelves[code].price * n for code, n in most.items())
        for code, shelf, wanted in self._further_wants(work):
            more = _afforded(shelf, most[code], min(wanted, work.orders[code].sum()), money)
            money -= shelf.price * (more - most[code])
            most[code] = more
        orders = {code: self.shelves[code].up_to(work.orders[code], n) for code, n in most.items()}
        return replace(work, orders=orders)

    def _further_wants(self, work: WorkList) -> Iterator[tuple[int, Shelf, float]]:
        for item, shelf, _ in self._by_need:
            use = work.uses[item.code]
            yield item.code, shelf, shelf.orders(use.failing, use.claims, in_full=False).sum()
        for item, shelf, _ in self._by_need:
            yield item.code, shelf, math.inf


def _afforded(shelf: Shelf, had: float, wanted: float, money: float) -> float:
    """The most pieces, up to those wanted, that this money adds to those already bought."""
    most = had + money / shelf.price + SLACK if shelf.price else math.inf
    if wanted > most:
        wanted = most // shelf.pack * shelf.pack
    return max(had, wanted if wanted >= shelf.min_order else 0.0)
