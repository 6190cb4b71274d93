"""Spending a budget that binds.

The spares of jobs that go first are bought already. What failures and other use will need comes
next, unless jobs gain more for the money; then the jobs, by their gain; then each min, with the
jobs after the horizon; and last the rest of each lot.
"""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array
from maintplan.scheduling.work.demand import Use
from maintplan.scheduling.work.placing import Placing
from maintplan.scheduling.work.room import SLACK, Room
from maintplan.scheduling.work.shelf import Shelf


class _Want(NamedTuple):
    """A purchase for an item's failures; or with the item 0, for a job."""

    worth: float
    cost: float
    item: int = 0

    @property
    def turn(self) -> float:
        return -self.worth / max(self.cost, SLACK)


@dataclass(frozen=True, eq=False)
class Spending:
    """`free` is the list without a budget, and `uses` are the items' under that."""

    budget: float
    shelves: Mapping[int, Shelf]
    free: Placing
    uses: Mapping[int, Use]

    @cached_property
    def _needs(self) -> dict[int, float]:
        """By item, the pieces that failures and other use need."""
        end = self.free.horizon.end
        return {n: shelf.cover(self.uses[n].failing, end) for n, shelf in self.shelves.items()}

    @cached_property
    def _for_failures(self) -> list[_Want]:
        """Every item, those first whose purchase is worth most for its price."""
        found = []
        for item, shelf in self.shelves.items():
            pieces = shelf.in_lots(max(self._needs[item] - shelf.sure, shelf.step))
            found.append(
                _Want(shelf.worth_of(pieces, self.uses[item].failing), pieces * shelf.price, item)
            )
        return sorted(found, key=lambda want: want.turn)

    def _for_jobs(self) -> list[_Want]:
        """Those of the free list that the shelf cannot spare a piece for."""
        found, taken = [], Counter[int]()
        for job, slot in sorted(self.free.placed, key=lambda each: each.job.waiting):
            if not job.routine.goes_first and (shelf := self.shelves.get(item := job.routine.item)):
                taken[item] += math.ceil(job.pieces)
                if taken[item] > shelf.sure - self._needs[item]:
                    found.append(_Want(job.waiting - job.penalty[slot], job.pieces * shelf.price))
        return found

    def cover_failures(self, room: Room) -> Array:
        """Returns the pieces that are bought so far, and leaves for jobs only what is over."""
        bought, for_jobs = np.zeros(len(room.owned)), 0.0
        for _, cost, item in sorted(self._for_failures + self._for_jobs(), key=lambda w: w.turn):
            if not item:
                for_jobs += cost * (for_jobs + cost <= room.money)
                continue
            shelf, owned, had = self.shelves[item], room.owned[item], room.bought(item)
            wanted = shelf.in_lots(self._needs[item] - owned)
            bought[item] = _afforded(shelf, had, wanted, room.money - for_jobs)
            room.money -= shelf.price * (bought[item] - had)
            # An open order that comes after a lead time is free, to jobs that wait for it.
            late = (shelf.supply(self.free.horizon.days.astype(float)) - shelf.sure).clip(0)
            there = np.where(late < late[-1], owned + bought[item] + late, np.inf)
            room.spares[item] = np.minimum(room.spares[item], there)
            room.owned[item] = max(owned + bought[item] + late[-1] - self._needs[item], 0)
        return bought

    def cut(
        self, orders: Mapping[int, Array], uses: Mapping[int, Use], bought: Array
    ) -> tuple[dict[int, Array], frozenset[int]]:
        """The orders within the budget, which hold what is `bought`; and the items for which they
        do not keep the min."""
        full = {item: float(each.sum()) for item, each in orders.items()}
        least = {
            item: min(shelf.orders(uses[item].failing, uses[item].claims, False).sum(), full[item])
            for item, shelf in self.shelves.items()
        }
        most = {item: min(bought[item], full[item]) for item in orders}
        money = self.budget - math.fsum(self.shelves[item].price * n for item, n in most.items())
        for wanted in (least, full):
            for *_, item in self._for_failures:
                more = _afforded(self.shelves[item], most[item], wanted[item], money)
                money -= self.shelves[item].price * (more - most[item])
                most[item] = more
        within = {item: self.shelves[item].up_to(orders[item], n) for item, n in most.items()}
        return within, frozenset(item for item, n in most.items() if n < least[item] - SLACK)


def _afforded(shelf: Shelf, had: float, wanted: float, money: float) -> float:
    """The most pieces, up to those wanted, that this money adds to those already bought."""
    most = had + money / shelf.price + SLACK if shelf.price else math.inf
    if wanted > most:
        wanted = most // shelf.pack * shelf.pack
    return max(had, wanted if wanted >= shelf.min_order else 0.0)
