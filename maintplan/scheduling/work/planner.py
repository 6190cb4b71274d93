"""From routines and shelves to a work list and its orders."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintplan.cores import in_batches
from maintplan.life.arrays import Array
from maintplan.scheduling.work.budget import Spending
from maintplan.scheduling.work.demand import TOGETHER, ItemWork, Use
from maintplan.scheduling.work.horizon import Horizon
from maintplan.scheduling.work.jobs import Job, worth_a_place
from maintplan.scheduling.work.later import backlog_cleared, job_days, weekly_hours
from maintplan.scheduling.work.placing import Placing
from maintplan.scheduling.work.room import Room
from maintplan.scheduling.work.shelf import Shelf

MORE_HOURS = 10
_SMALL_CREW = 100  # hours a week; beside more, ten are few enough to be valued at their price


@dataclass(frozen=True, eq=False)
class WorkList:
    """`uses` and `orders` are by item, and the orders by day. Under a budget that binds, `wanted`
    is the list without it, and `under_min` are the items whose min it does not keep."""

    placing: Placing
    uses: dict[int, Use]
    orders: dict[int, Array]
    wanted: "WorkList | None" = None
    under_min: frozenset[int] = frozenset()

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

    @cached_property
    def _spending(self) -> Spending | None:
        """None unless the budget binds."""
        if self.budget is None or self.spent(self._free) <= self.budget:
            return None
        return Spending(self.budget, self.shelves, self._free.placing, self._free.uses)

    def work_list(self) -> WorkList:
        if not self._spending:
            return self._free
        placing, bought = self._placed(self.crew, self._spending)
        work = self._with_orders(placing)
        orders, under_min = self._spending.cut(work.orders, work.uses, bought)
        return replace(work, orders=orders, wanted=self._free, under_min=under_min)

    def worth_of_more_hours(self, work: WorkList) -> float:
        """What ten more hours a week would gain, within the horizon."""
        if not self.crew or (prices := work.placing.hour) is None:
            return 0.0
        if self.crew > _SMALL_CREW:
            return float(MORE_HOURS * prices @ self.horizon.share)
        more, _ = self._placed(self.crew + MORE_HOURS, self._spending)
        return max(work.placing.cost() - more.cost(), 0.0)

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

    def _placed(self, crew: float | None, spending: Spending | None) -> tuple[Placing, Array]:
        """With the pieces of each item that it commits the budget to."""
        room = self._room.copy()
        room.hours = room.hours * crew if crew else room.hours + np.inf
        room.money = spending.budget if spending else math.inf
        jobs = worth_a_place([job for item in self.items for job in item.jobs], self.horizon)
        self.progress(f"placing {len(jobs):,} jobs")
        placing = Placing(self.horizon, room, crew)
        placing.place_first([job for job in jobs if job.routine.goes_first])
        bought = spending.cover_failures(room) if spending else np.zeros(len(room.owned))
        placing.place_by_gain([job for job in jobs if not job.routine.goes_first])
        return placing, bought + [placing.room.bought(code) for code in range(len(bought))]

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
