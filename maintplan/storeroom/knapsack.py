"""One option for each part, at the least total cost, with purchases within a budget.

A price λ on purchases lets each part choose alone, and gives a lower bound on the cost. A search
finds the price at which purchases just fit. An option whose priced cost exceeds its part's least by
more than the remaining gap is in no better plan; CBC settles the few that are left.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintplan.life.arrays import Array, Rows


@dataclass(frozen=True)
class Choice:
    """`picks` holds the chosen option of each part; no plan costs less than `bound`."""

    picks: Rows
    cost: float
    bound: float
    price: float
    stopped: str
    warnings: tuple[str, ...] = ()

    @property
    def gap(self) -> float:
        return max(0.0, 1 - self.bound / self.cost) if self.cost else 0.0


@dataclass(frozen=True)
class Knapsack:
    """Options in order of `part`, which runs from 0 with no part left out."""

    part: Rows
    cost: Array
    spend: Array

    @cached_property
    def starts(self) -> Rows:
        return np.flatnonzero(np.diff(self.part, prepend=-1))

    def excess_of(self, values: Array) -> Array:
        """How far each option lies above its part's least."""
        return values - np.minimum.reduceat(values, self.starts)[self.part]

    def _least(self, values: Array) -> Rows:
        rows = np.flatnonzero(self.excess_of(values) == 0)
        return rows[np.diff(self.part[rows], prepend=-1) > 0]

    def cheapest(self) -> Rows:
        """A tie goes to the option that buys least."""
        tied = self.excess_of(self.cost) <= 1e-12 * self.cost
        return self._least(np.where(tied, self.spend, np.inf))

    def thriftiest(self) -> Rows:
        return self._least(np.where(self.excess_of(self.spend) == 0, self.cost, np.inf))

    def at_price(self, price: float) -> Rows:
        return self._least(self.cost + price * self.spend)

    def spent(self, picks: Rows) -> float:
        return math.fsum(self.spend[picks].tolist())

    def frontier(self, points: int = 16) -> list[tuple[float, float]]:
        """Purchases and cost of plans along the trade-off, filling its widest gap each time."""
        ends = (self.thriftiest(), self.cheapest())
        found = sorted({(self.spent(picks), float(self.cost[picks].sum())) for picks in ends})
        spans = [(found[0], found[-1])] if found[0][0] < found[-1][0] else []
        while spans and len(found) < points:
            spans.sort(key=lambda s: (s[1][0] - s[0][0]) * (s[0][1] - s[1][1]))
            left, right = spans.pop()
            picks = self.at_price((left[1] - right[1]) / (right[0] - left[0]))
            point = (float(self.spend[picks].sum()), float(self.cost[picks].sum()))
            if left[0] * (1 + 1e-12) < point[0] < right[0] * (1 - 1e-12):
                found.append(point)
                spans += [(left, point), (point, right)]
        return sorted(found)

    def priced(self, budget: float, over: Rows) -> Choice:
        """Close in on the price from a plan over the budget and one within it.

        The next price is the one at which those two plans tie; when no plan beats them there, it
        is the best price.
        """
        under = self.thriftiest()
        low, high = self.spent(under), self.spent(over)
        for _ in range(200):
            price = max(0.0, float((self.cost[under] - self.cost[over]).sum()) / (high - low))
            picks = self.at_price(price)
            if not low < (spent := self.spent(picks)) < high:
                break
            if spent <= budget:
                under, low = picks, spent
            else:
                over, high = picks, spent
        bound = float(self.cost[picks].sum()) + price * (spent - budget)
        picks = self._filled(under, budget)
        return Choice(picks, float(self.cost[picks].sum()), bound, price, "")

    def _filled(self, picks: Rows, budget: float) -> Rows:
        """Spend what is left of the budget on the switches that save most for their price."""
        filled, left = picks.copy(), budget - self.spent(picks)
        saves = self.cost[picks][self.part] - self.cost
        takes = self.spend - self.spend[picks][self.part]
        rows = np.flatnonzero((saves > 0) & (takes > 0) & (takes <= left))
        rows = rows[np.argsort(takes[rows] / saves[rows], kind="stable")]
        for row, part, extra in zip(
            *(a.tolist() for a in (rows, self.part[rows], takes[rows])), strict=True
        ):
            if extra <= left and filled[part] == picks[part]:
                filled[part], left = row, left - extra
        return filled if self.spent(filled) <= budget else picks

    def open(self, best: Choice) -> Rows:
        """The options that a better plan could hold, of the parts that have more than one."""
        excess = self.excess_of(self.cost + best.price * self.spend)
        possible = excess <= best.cost - best.bound
        possible[best.picks] = True
        choices = np.bincount(self.part[possible], minlength=len(self.starts))
        return np.flatnonzero(possible & (choices[self.part] > 1))
