"""Orders from a stock rule and a flow of demand, day by day."""

from dataclasses import dataclass

import numpy as np

from maintplan.life.arrays import Array, Numbers
from maintplan.scheduling.reserve import Reserve


@dataclass(frozen=True)
class Demand:
    """Running totals of spares at the end of each day, to one notice past the last day of ordering.

    `used` is the mean of all, and `planned` of those that the calendar shows in time. `known` is
    for the jobs that are dated today. A plain flow has only the first.
    """

    used: Array
    planned: Array
    known: Array

    @classmethod
    def flow(cls, used: Array) -> "Demand":
        return cls(used, np.zeros_like(used), np.zeros_like(used))

    def failing(self, notice: int) -> Array:
        """The mean use that the calendar does not show, within one notice from each day."""
        unforeseen = np.append(0, (self.used - self.planned)[:-1])  # by each morning
        return unforeseen[notice:] - unforeseen[: len(unforeseen) - notice]


@dataclass(frozen=True)
class Store:
    """Today's stock, and the rule: below `least`, order lots of `quantity`.

    `notice` is the lead time in whole days. With `ahead`, planned work reserves its spares that
    long before its date, and the rule watches the stock that is not reserved. Stock is counted in
    `step`s: whole pieces, or a fraction for bulk goods. `late` is by day: what is on order, but
    will come after an order of that day would.
    """

    on_hand: float
    on_order: float
    least: Numbers
    quantity: float
    notice: int
    ahead: bool
    step: float = 1
    late: Numbers = 0.0

    def orders(self, demand: Demand, reserve: Reserve | None = None) -> Array:
        """The spares to order on each day. Today's go by what is known, and later ones by means.

        Whatever the rule, the stock covers the jobs within one notice.
        """
        days, notice = len(demand.used) - self.notice, self.notice
        if not self.quantity:
            return np.zeros(days)

        def counted(mean: Array) -> Array:
            return np.floor(mean / self.step + 0.5) * self.step

        coming = demand.planned[notice:] - demand.planned[:days]
        used = np.maximum(counted(demand.used[:days]), demand.known[:days])
        claimed = np.maximum(counted(demand.used[:days] + coming), demand.known[notice:])
        used[0], claimed[0] = 0, demand.known[notice]
        stock = self.on_hand + self.on_order
        wanted = np.maximum((claimed if self.ahead else used) + self.least, claimed + self.late)
        if reserve:
            wanted = reserve.adjusted(wanted, claimed, demand.failing(notice), stock, notice)
        lacking = np.maximum.accumulate(wanted - stock).round(9).clip(0)
        return np.diff(np.ceil(lacking / self.quantity), prepend=0) * self.quantity

    def shelf(self, demand: Demand, orders: Array) -> Array:
        """The mean stock at the end of each day, less any jobs that wait.

        What is on order today is taken to need a whole lead time yet.
        """
        delivered = np.append(np.zeros(self.notice), self.on_order + orders.cumsum())
        return (self.on_hand + delivered - demand.used)[: len(orders)]
