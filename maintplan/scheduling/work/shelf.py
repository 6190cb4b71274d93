"""One item's stock through the horizon: what jobs may take of it, and what to order."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array, Numbers
from maintplan.life.counts import poisson
from maintplan.scheduling.orders import Demand, Store
from maintplan.scheduling.reserve import lasting_stock
from maintplan.scheduling.work.room import SLACK, in_lots

KEPT_BACK = 0.1
"""Jobs leave on the shelf what lasts until a new order can come, but for this risk."""

_NEARLY = 7  # days; an open order that comes later than a new one by more does not keep the min
_LEAST_RISK = 0.01  # at which older parts than usual raise the stock


class Claims(NamedTuple):
    """The `pieces` that jobs take on their `days`. Each is still needed then with its `chance`,
    and else a failure has come first."""

    days: Array
    pieces: Array
    chance: Array


@dataclass(frozen=True, eq=False)
class Shelf:
    """Days count from today, and amounts are in pieces.

    Attributes:
        on_hand: None if it is not known. Only the jobs' spares are then ordered.
        open_days, open_pieces: When each open order arrives, and with how much.
        lead: The lead time in days.
        least, lot: The rule orders lots of this size, where the stock would be less.
        step: The least amount that is issued. `usual_issue` is what a demand mostly takes.
        other: The daily use that no lifetime forecasts. Unless it goes `by_ages`, that includes
            its failures.
        usual: The daily use by failures in the long run.
        risk: The chance of running out that the rule takes. `most` caps the max.
        waiting: What it costs a day to be without it.
    """

    on_hand: float | None
    open_days: Array
    open_pieces: Array
    lead: int
    price: float = 0.0
    pack: float = 1.0
    min_order: float = 1.0
    least: float = 0.0
    lot: float = 1.0
    step: float = 1.0
    usual_issue: float = 1.0
    other: float = 0.0
    by_ages: bool = True
    usual: float = 0.0
    risk: float = 1.0
    most: float = math.inf
    waiting: float = 0.0

    def in_lots(self, pieces: float) -> float:
        return in_lots(pieces, self.pack, self.min_order)

    def supply(self, days: Array) -> Array:
        """What is on hand, or has arrived, by these days."""
        return (self.on_hand or 0.0) + (days[:, None] >= self.open_days) @ self.open_pieces

    @property
    def sure(self) -> float:
        """What will be there no later than a new order."""
        return float(self.supply(np.array([self.lead]))[0])

    def unplanned(self, failing: Array) -> Array:
        """The running total of all use but the jobs', from that of the failures."""
        return (failing * self.by_ages + self.other * np.arange(1, len(failing) + 1)) * (
            self.on_hand is not None
        )

    def for_jobs(self, failing: Array, pieces: Array, risks: Array) -> Array:
        """The pieces that jobs may take up to each day of a lead time from today.

        `failing` is the use by failures if no job is done. The jobs that are wanted take `pieces`,
        and each takes its row of `risks` out of that use; so the riskiest are tried first.
        """
        order = np.argsort(-risks[:, -1], kind="stable")
        taken = pieces[order].cumsum()[:, None]
        spared = (pieces[:, None] * risks)[order].cumsum(axis=0) * self.by_ages
        use = (self.unplanned(failing[: self.lead]) - spared).clip(0)
        left = self.supply(np.arange(float(self.lead))) - lasting_stock(
            use, KEPT_BACK, self.usual_issue
        )
        fits = np.logical_and.accumulate((left >= taken - SLACK)[:, ::-1], axis=1)[:, ::-1]
        return np.asarray((taken * fits).max(axis=0))

    def cover(self, failing: Array, end: int) -> float:
        """What failures and other use need: the mean up to the horizon's `end`, and then what lasts
        a lead time, but no more than the rule keeps."""
        use = self.unplanned(failing)
        after = lasting_stock(use[-1:] - use[end], KEPT_BACK, self.usual_issue)[0]
        return float(
            np.floor(use[end] / self.step + 0.5) * self.step + min(after, max(self.least, 0))
        )

    def worth_of(self, pieces: float, failing: Array) -> float:
        """Of buying these for failures and other use. One that is lacking is taken to cost a lead
        time's wait, and its price again for the hurry."""
        count = poisson(float(self.unplanned(failing)[-1]) / self.usual_issue)
        lacking = (count.first + np.arange(len(count.chances))) * self.usual_issue - self.sure
        return float(count.chances @ lacking.clip(0, pieces)) * (
            self.waiting * self.lead + self.price
        )

    def orders(self, failing: Array, jobs: Claims, in_full: bool = True) -> Array:
        """The pieces to order on each day: the rule's lots, or else the least that keep its min."""
        size, lead = len(failing), self.lead
        known, planned = (
            np.bincount(jobs.days.clip(max=size).astype(int), each, size + 1)[:size].cumsum()
            for each in (jobs.pieces, jobs.pieces * jobs.chance)
        )
        demand = Demand(self.unplanned(failing) + planned, planned, known)
        on_hand, on_order = self.on_hand or 0.0, float(self.open_pieces.sum())
        arrivals = np.arange(float(lead), size)  # of each day's order
        late, far = (on_hand + on_order - self.supply(arrivals + wait) for wait in (0, _NEARLY))
        lot = self.in_lots(self.lot if in_full else self.step)
        if self.on_hand is not None:
            least = self._least(demand) + far
            return Store(on_hand, on_order, least, lot, lead, True, self.step, late).orders(demand)
        store = Store(0.0, on_order, 0.0, lot, lead, True, self.step, late)
        needed = replace(store, quantity=self.step).orders(demand).sum()
        return self.up_to(store.orders(demand), self.in_lots(needed))

    def _least(self, demand: Demand) -> Numbers:
        """By day. Where a lead time holds more failures than usual, it rises to cover them at the
        rule's own risk. It never falls, since the plant's system will keep the min."""
        if not (self.usual and self.lead and self.risk < 1):
            return self.least
        in_place_of_jobs = demand.known - demand.planned  # whose spares are claimed already
        soon = (
            demand.failing(self.lead)
            - in_place_of_jobs[self.lead :]
            + in_place_of_jobs[: -self.lead]
        )
        extra = (
            (soon - (self.usual + self.other) * self.lead) // self.usual_issue * self.usual_issue
        )
        if extra.max() <= 0:
            return self.least
        enough = lasting_stock(soon.clip(0), max(self.risk, _LEAST_RISK), self.usual_issue)
        raised = np.minimum(
            np.maximum(self.least + extra, enough), self.most - self.lot + self.step
        )
        return np.where(extra > 0, np.maximum(raised, self.least), self.least)

    def up_to(self, orders: Array, most: float) -> Array:
        """The first of these orders, to a total that is itself a possible order."""
        found = np.diff(np.minimum(orders.cumsum(), most), prepend=0)
        if len(days := np.flatnonzero(found)) > 1 and found[days[-1]] < self.min_order:
            found[days[-2]], found[days[-1]] = found[days[-2:]].sum(), 0
        return found
