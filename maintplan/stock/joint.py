"""The reorder point and the order quantity as one decision (Federgruen and Zheng 1992).

Under the rule (s, Q) the stock position is equally likely to be s + 1 ... s + Q. One lead time
later the shelf holds that less the demand D, or the difference is awaited. So the cost per time
unit is K·orders plus the mean over those positions y of h·E(y − D)⁺ + p·E(D − y)⁺, for an order
cost K, a holding rate h and a stock-out cost p. `standing` then allows for the positions that
cannot fail while they wait.

Demand comes in batches, such as the two spares of a pair. A `level` counts whole batches, and
stands for the reorder point batch·(level + 1) − 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array, Mask, Numbers, Rows, ignore_float_errors
from maintplan.stock.search import TIE, cheapest_among, cheapest_packs, least_level
from maintplan.stock.shortfall import Shortfall
from maintplan.stock.standing import Standing

_MOST_QUANTITIES = 1024  # tried in one pass for a row; wider ranges are narrowed in several
_CELLS = 1 << 16  # rules costed at a time, to bound memory


class Delivered(NamedTuple):
    """What a rule costs and gives, per time unit. `waiting` is in positions.

    `idle` is the share of the use that standing positions do not need, and `idle_saving` their
    maintenance cost. Where waiting has no price, no cost takes credit for it, and both are 0.
    """

    cost: Array
    orders: Array
    waiting: Array
    idle: Numbers = 0.0
    idle_saving: Numbers = 0.0


class BestLevel(NamedTuple):
    """For given quantities. `net_cost` is infinite where no level within the cap is enough."""

    level: Array
    net_cost: Array
    orders: Array


@dataclass(frozen=True)
class JointProblem:
    """Arrays have one entry a row.

    `at_random` is D, and `further` the demand that comes before one within a lead time. A batch
    keeps `positions` waiting. Besides `singles` batches a time unit, `rounds` take `round_size`
    spares at once. A target of 0 is none. `most_stock` caps the max, and `most_waiting` the mean
    number of positions that wait.
    """

    at_random: Shortfall
    further: Shortfall
    batch: Array
    positions: Array
    singles: Array
    rounds: Array
    round_size: Array
    order_cost: Array
    holding_rate: Array
    stockout_cost: Array
    service_target: Array
    fill_target: Array
    pack: Array
    least_packs: Array
    most_stock: Array
    most_waiting: Array | None = None
    standing: Standing | None = None

    def step(self, rows: Rows, quantity: Array) -> Numbers:
        """The position moves in steps that divide both the batch and the quantity."""
        batch = self.batch[rows]
        return np.gcd(batch.astype(np.int64), quantity.astype(np.int64)) if batch.max() > 1 else 1

    def highest_level(self, rows: Rows, quantity: Array) -> Array:
        """The highest whose max is within the cap; below −1 if the order alone is too large."""
        room = self.most_stock[rows] - quantity + self.step(rows, quantity)
        return np.floor(room / self.batch[rows] + 1e-9) - 1

    @ignore_float_errors
    def delivered(self, rows: Rows, level: Array, quantity: Array) -> Delivered:
        batch, mean, positions = self.batch[rows], self.at_random.mean[rows], self.positions[rows]
        span, demand = quantity / batch, self.at_random
        first, last = demand.above(rows, np.array([level, level + span]))
        short = (first - last) / span
        short = np.where(short > TIE, short, 0.0)  # less is rounding error
        above_level = (quantity - self.step(rows, quantity)) / 2
        held = np.maximum(batch * (level + 1 - mean + short) + above_level, 0)
        orders = self.singles[rows] * np.minimum(1, 1 / span)
        orders += self.rounds[rows] * np.minimum(1, self.round_size[rows] / quantity)
        order_cost, holding = self.order_cost[rows], self.holding_rate[rows]
        waiting, price = short * positions, self.stockout_cost[rows]
        if (standing := self.standing) is None:
            return Delivered(
                order_cost * orders + holding * held + price * waiting, orders, waiting
            )

        any_short, unmet = (
            demand.between(rows, level + 1, span),
            self.further.between(rows, level, span),
        )
        queued = np.where(any_short > TIE, short / any_short, 1.0)
        really = standing.waiting_share(rows, waiting, mean * positions, unmet, queued, span)
        waiting, priced = waiting * really, price > 0
        standing_still = priced * waiting * standing.slowed[rows]
        idle, present = standing_still / standing.units[rows], standing.present_share[rows]
        held += priced * batch * np.maximum(idle * mean - (1 - really) * short, 0)
        # Until new parts start to fail, the shelf holds the whole stock position.
        held = np.maximum(present * held + (1 - present) * (batch * (level + 1) + above_level), 0)
        orders = orders * (1 - idle)
        cost = present * (order_cost * orders + price * waiting) + holding * held
        saving = present * standing_still * standing.running_cost[rows]
        return Delivered(cost, orders, waiting, idle, saving)

    def service_level(self, rows: Rows, level: Array) -> Array:
        return np.clip(1 - self.further.chance_above(rows, level), 0, 1)

    def fill_rate(self, rows: Rows, level: Array, quantity: Array) -> Array:
        span = quantity / self.batch[rows]
        return np.clip(1 - self.further.between(rows, level, span), 0, 1)

    def top_level(self, rows: Rows) -> Array:
        """No demand is ever above it."""
        return np.maximum(self.at_random.highest[rows], self.further.highest[rows])

    def needed_level(self, rows: Rows, quantity: Array, lowest: Numbers) -> Array:
        """The least level, from `lowest` up, that reaches the targets."""
        service, fill = self.service_target[rows], self.fill_target[rows]
        checks: list[Callable[[Array], Mask]] = []
        if service.any():
            checks.append(lambda level: self.service_level(rows, level) >= service - 1e-9)
        if fill.any():
            checks.append(lambda level: self.fill_rate(rows, level, quantity) >= fill - 1e-9)
        if self.most_waiting is not None and np.isfinite(most := self.most_waiting[rows]).any():
            checks.append(lambda level: self.delivered(rows, level, quantity).waiting <= most)
        level = np.full(quantity.shape, lowest, float)
        for check in checks:
            level = least_level(check, level - 1, np.maximum(self.top_level(rows), level))
        return level

    @ignore_float_errors
    def best_level(self, rows: Rows, quantity: Array, lowest: Numbers = -1) -> BestLevel:
        """The cheapest level from `lowest` up that reaches the targets, or the cap if none does."""
        needed, highest = (
            self.needed_level(rows, quantity, lowest),
            self.highest_level(rows, quantity),
        )
        priced = self.stockout_cost[rows].any()
        level = self._balanced_level(rows, quantity, needed) if priced else needed
        level = np.maximum(np.minimum(level, highest), -1)
        # Standing makes a spare worth less than that, so fewer may be cheaper.
        levels = np.array([level, level - 1] if priced and self.standing else [level])
        found = self.delivered(rows, levels, quantity)
        costs = found.cost - found.idle_saving
        cost, orders = costs[0], np.broadcast_to(found.orders, costs.shape)[0]
        if (fewer := (costs[-1] < cost - TIE * np.abs(cost)) & (level > needed)).any():
            some, sizes = np.broadcast_to(rows, level.shape)[fewer], quantity[fewer]
            level[fewer] = least_level(
                lambda at: self._net_cost(some, at, sizes) <= self._net_cost(some, at + 1, sizes),
                needed[fewer] - 1,
                level[fewer] - 1,
            )
            cost[fewer] = self._net_cost(some, level[fewer], sizes)
        return BestLevel(level, np.where(needed <= highest, cost, np.inf), orders)

    def _net_cost(self, rows: Rows, level: Array, quantity: Array) -> Array:
        found = self.delivered(rows, level, quantity)
        return found.cost - found.idle_saving

    def _balanced_level(self, rows: Rows, quantity: Array, lowest: Numbers) -> Array:
        """Where one more spare saves no more waiting than it costs to hold, if nothing stands."""
        span, holding = quantity / self.batch[rows], self.holding_rate[rows] * self.batch[rows]
        waiting = self.stockout_cost[rows] * self.positions[rows]
        bearable = np.where(waiting, holding / (holding + waiting) * (1 + TIE), np.inf)
        if self.standing:
            bearable = bearable / self.standing.present_share[rows]

        def enough(level: Array) -> Mask:
            return self.at_random.between(rows, level + 1, span) <= bearable

        return least_level(enough, lowest - 1, np.maximum(self.top_level(rows), lowest))

    def best_quantity(self, rows: Rows) -> Array:
        """The cheapest allowed quantity, the smallest of a tie; the least if none fits the cap.
        Holding must cost something, or the stock be capped.

        Rounds and fill rates give the cost several dips, so every quantity that could win is tried.
        """
        low, high = self.least_packs[rows], self._most_packs(rows)
        return (
            cheapest_packs(partial(self._best_among, rows), low, high, _MOST_QUANTITIES)
            * self.pack[rows]
        )

    def _most_packs(self, rows: Rows) -> Array:
        """Double the order until its holding and waiting alone cost more than a rule seen."""
        packs, least = self.least_packs[rows].copy(), np.full(len(rows), np.inf)
        growing, doublings = np.arange(len(rows)), 2.0 ** np.arange(8 if len(rows) < 100 else 1)
        present = self.standing.present_share if self.standing else np.ones(len(self.batch))
        while len(growing):
            some, tried = rows[growing, None], packs[growing, None] * doublings
            _, cost, orders = self.best_level(some, quantity := tried * self.pack[some])
            least[growing] = np.minimum(least[growing], cost.min(axis=1))
            # A fill rate or a batch makes that part rise in teeth of at most one batch's holding.
            uneven = (self.fill_target[some] > 0) | (self.batch[some] > 1)
            floor = cost - self.order_cost[some] * orders * present[some]
            floor -= uneven * self.holding_rate[some] * self.batch[some]
            small = (floor < least[growing, None]) & (quantity < 1e15)
            packs[growing] *= 2.0 ** np.cumprod(small, axis=1).sum(axis=1)
            growing = growing[small.all(axis=1)]
        return packs

    def _best_among(self, rows: Rows, low: Array, high: Array) -> Array:
        """Rows whose ranges are about as wide are costed together."""

        def cost(some: Rows, packs: Array) -> Array:
            return self.best_level(some[:, None], packs * self.pack[some, None]).net_cost

        best = low.copy()
        widths = np.minimum(2 ** np.ceil(np.log2(high - low + 1)), _MOST_QUANTITIES)
        for width in np.unique(widths).astype(int).tolist():
            alike = np.flatnonzero(widths == width)
            for i in np.array_split(alike, 1 + len(alike) * width // _CELLS):
                best[i] = cheapest_among(partial(cost, rows[i]), low[i], high[i], width)
        return best
