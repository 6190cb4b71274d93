"""The stock rule of parts that are known by their issues, and what any rule gives them."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from maintplan.life.arrays import Array, Rows, take
from maintplan.stock.issues import Issues
from maintplan.stock.joint import JointProblem
from maintplan.stock.lead_time import lead_time_at
from maintplan.stock.lumpy import CompoundDemand, by_period
from maintplan.stock.orders import whole_packs
from maintplan.stock.search import cheapest_among, cheapest_packs, least_level
from maintplan.stock.shortfall import Shortfall
from maintplan.stock.terms import SupplyTerms

_SCORES = np.linspace(-4, 4, 21)  # the normal scores at which a varying lead time is taken
_TRIED = 33  # quantities in one pass of the search


class RuleOutcome(NamedTuple):
    """What the rule (point, quantity) gives each part. Costs are over the horizon, `orders` per
    time unit, and `waiting` is the mean number of pieces that are owed."""

    point: Array
    quantity: Array
    fill_rate: Array
    service_level: Array
    inventory_cost: Array
    stockout_cost: Array
    orders: Array
    waiting: Array


@dataclass(frozen=True)
class IssueStock:
    """Parts that each have issues. `terms` are stacked, and `period` is in their time units.

    The issues came in `watched` periods. The max is at most `cap`, and the point at least `lowest`.

    When stock on hand plus on order, less what is owed, is at `point` or below, one order is placed
    for the least multiple of `quantity` that lifts it above.
    """

    issues: Issues
    terms: SupplyTerms
    period: Array
    watched: Array
    cap: Array
    lowest: Array

    def _each(self, values: ArrayLike | None) -> Array:
        return np.broadcast_to(0.0 if values is None else values, self.period.shape).astype(float)

    @cached_property
    def lumps(self) -> CompoundDemand:
        terms, totalled = self.terms, by_period(self.issues)
        lengths, weights = self._each(terms.lead_time)[:, None], np.ones(1)
        if terms.lead_times:
            rows = np.repeat(np.arange(len(self.period)), len(_SCORES))
            lengths = lead_time_at(take(terms.lead_times, rows), np.resize(_SCORES, len(rows)))
            lengths, weights = lengths.reshape(-1, len(_SCORES)), np.exp(-(_SCORES**2) / 2)
        return CompoundDemand(
            self.issues.added_up(totalled),
            self.watched,
            totalled,
            lengths / self.period[:, None],
            weights / weights.sum(),
            self._each(terms.pack_size),
        )

    @cached_property
    def rate(self) -> Array:
        """Pieces in a time unit."""
        return self.issues.issued / (self.watched * self.period)

    @cached_property
    def _problem(self) -> JointProblem:
        """Counted in grains, and without the cost of orders, which `_orders` counts by size."""
        terms, each, grain = self.terms, self._each, self.lumps.grain
        at_random, further = self.lumps.counts()
        waits = each(terms.lead_time) > 0
        return JointProblem(
            at_random=Shortfall(at_random),
            further=Shortfall(further),
            batch=each(1),
            positions=grain,
            singles=each(0),
            rounds=each(0),
            round_size=each(1),
            order_cost=each(0),
            holding_rate=terms.holding_cost / terms.horizon * grain,
            stockout_cost=each(terms.stockout_cost),
            service_target=each(0),  # it depends on the quantity; see `_service_level`
            fill_target=each(terms.fill_rate) * waits,
            pack=each(1),
            least_packs=each(1),
            most_stock=self.cap / grain,
        )

    def _orders(self, quantity: Array) -> Array:
        """Per time unit, for a row of quantities a part. An issue sets off one order at most."""
        issues = self.lumps.issues
        chances = np.minimum(issues.size[:, None] / quantity[issues.part], 1)
        placed = np.add.reduceat(chances, issues.starts)
        return np.asarray(placed / (self.watched * self.period)[:, None])

    def _offset(self, quantity: Array) -> Array:
        """How far the reorder point lies below grain·(level + 1), the lowest position in grains.

        For a row of quantities a part. Stock moves in whole sets. Within a coarser grain it lies in
        the middle on average.
        """
        sets, grain = self.lumps.set_size[:, None], self.lumps.grain[:, None]
        step = np.gcd(sets.astype(np.int64), quantity.astype(np.int64))
        return np.asarray((np.minimum(grain, quantity) + step) // 2)

    def _span(self, quantity: Array) -> Array:
        """The positions that stock moves through, in grains; for a row of quantities a part."""
        return np.maximum(quantity / self.lumps.grain[:, None], 1)

    @cached_property
    def _rows(self) -> Rows:
        return np.arange(len(self.period))[:, None]

    @cached_property
    def usual(self) -> Array:
        """The issue that the max must hold whole. A period's total is no issue."""
        usual = 0 if self.issues.totalled else np.ceil(self.issues.usual)
        waits = self._each(self.terms.lead_time) > 0
        return np.asarray(np.maximum(usual, self._each(self.terms.per_job)) * waits)

    def _service_level(self, level: Array, quantity: Array, orders: Array) -> Array:
        """The chance that an order arrives before the shelf runs out.

        Where an order is smaller than an issue, each large issue sets one off, and overshoots the
        reorder point by nearly its whole size. The second term counts those.
        """
        problem, rows, span = self._problem, self._rows, self._span(quantity)
        first, last = (problem.further.chance_above(rows, at) for at in (level, level + span))
        lots = self.rate[:, None] / (orders * np.maximum(quantity, self.lumps.grain[:, None]))
        overshot = lots * (first - last) + problem.at_random.chance_above(rows, level + span)
        return np.clip(1 - np.maximum(first, overshot), 0, 1)

    def _best_level(self, quantity: Array) -> tuple[Array, Array]:
        """For a row of quantities a part: each one's cheapest level, and its cost."""
        problem, grain, orders = self._problem, self.lumps.grain[:, None], self._orders(quantity)
        point = np.maximum(
            np.minimum(self.usual, self.cap)[:, None] - quantity, self.lowest[:, None]
        )
        lowest = np.ceil((point + self._offset(quantity)) / grain - 1e-9) - 1
        # A min of -1 would leave pieces on the shelf that make up no whole set.
        lowest = np.where(point < 0, np.where(self.lumps.set_size > 1, 0, -1)[:, None], lowest)
        if self.terms.service_level is not None:
            target = (self.terms.service_level * (self._each(self.terms.lead_time) > 0))[:, None]
            lowest = least_level(
                lambda level: self._service_level(level, quantity, orders) >= target - 1e-9,
                lowest - 1,
                np.maximum(problem.top_level(self._rows), lowest),
            )
        level, cost, _ = problem.best_level(self._rows, self._span(quantity), lowest)
        return level, cost + self._each(self.terms.order_cost)[:, None] * orders

    def best(self) -> RuleOutcome:
        """The cheapest rule that reaches the target; where the cap allows none, the nearest."""
        terms, quantity = self.terms, self._best_quantity()
        level, _ = self._best_level(quantity[:, None])
        point = self.lumps.grain * (level[:, 0] + 1) - self._offset(quantity[:, None])[:, 0]
        best = self.under(np.maximum(np.minimum(point, self.cap - quantity), self.lowest), quantity)
        # A max that holds no usual issue is of no use, but to keep nothing at all may be cheapest.
        by_price = terms.stockout_cost is not None and not terms.target_stated
        may_wait = by_price | (self._each(terms.lead_time) == 0)
        may_wait &= (terms.pack_size == 1) & (terms.min_order == 1) & (self.lowest < 0)
        if not may_wait.any():
            return best
        none = self.under(self._each(-1), self._each(1))
        cheaper = may_wait & (none.inventory_cost < best.inventory_cost * (1 - 1e-9))
        return RuleOutcome(*np.where(cheaper, none, best))

    def chance_short(self, stock: Array) -> Array:
        """That more than `stock` is asked for within one lead time."""
        rows, grains = np.arange(len(stock)), stock // self.lumps.grain
        return np.asarray(self._problem.at_random.chance_above(rows, grains).clip(0, 1))

    def under(self, point: Array, quantity: Array) -> RuleOutcome:
        """What a given rule gives."""
        level = (point + self._offset(quantity[:, None])[:, 0]) / self.lumps.grain - 1
        terms, problem, rows = self.terms, self._problem, np.arange(len(point))
        span, orders = self._span(quantity[:, None])[:, 0], self._orders(quantity[:, None])[:, 0]
        cost, _, waiting, *_ = problem.delivered(rows, level, span)
        service_level = self._service_level(level[:, None], quantity[:, None], orders[:, None])
        with_lead_time = np.where(self._each(terms.lead_time), 1.0, np.nan)
        return RuleOutcome(
            point,
            quantity,
            problem.fill_rate(rows, level, span) * with_lead_time,
            service_level[:, 0] * with_lead_time,
            (cost + terms.order_cost * orders) * terms.horizon,
            problem.stockout_cost * waiting * terms.horizon,
            orders,
            waiting,
        )

    def _best_quantity(self) -> Array:
        """The cost has few dips, so two passes of a few quantities find its least."""
        terms, lumps, problem = self.terms, self.lumps, self._problem
        sets = np.where(lumps.set_size > self.cap, 1, lumps.set_size)
        pack, demand = np.maximum(lumps.pack, sets), self.rate * terms.horizon
        least = whole_packs(np.where(terms.min_order, terms.min_order, demand), pack)
        holding, order_cost = self._each(terms.holding_cost), self._each(terms.order_cost)
        free = holding == 0
        fitting = np.maximum(np.floor((self.cap - self.lowest) / pack), least)
        # With free holding no order is too large, so one covers the horizon if the cap allows.
        covering = np.where(order_cost > 0, whole_packs(demand, pack).clip(least), least)
        least = np.where(free & np.isinf(self.cap), covering, least)
        economic = np.sqrt(2 * order_cost * demand / np.where(free, np.inf, holding))
        # Where pieces may wait, only this share of an order is held, so a larger one may pay.
        waiting = problem.stockout_cost * terms.horizon
        share = np.maximum(problem.fill_target, np.sqrt(waiting / (waiting + holding + free)))
        most = 2 * (economic / np.where(share, share, 1) + lumps.grain) + 8 * pack
        most = whole_packs(np.maximum(most, self.usual + pack), pack)
        low: Array = least
        high: Array = np.where(free, covering, most).clip(low, fitting)

        def cost(packs: Array) -> Array:
            return self._best_level(packs * pack[:, None])[1]

        return pack * cheapest_packs(
            partial(cheapest_among, cost, tried=_TRIED), low, high, _TRIED, passes=2
        )
