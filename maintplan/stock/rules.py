"""From the spares that a policy uses to a stock rule and its cost."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from maintplan.life.arrays import Array, Mask, Numbers, Rows, ignore_float_errors
from maintplan.stock.joint import JointProblem
from maintplan.stock.lead_time import waiting_for_late
from maintplan.stock.orders import Orders
from maintplan.stock.problem import NO_DEMAND, SLACK, StockProblem
from maintplan.stock.reorder import Reorder, reorder
from maintplan.stock.search import first_cheapest
from maintplan.stock.terms import StockRules

_MORE = np.unique(np.floor(1.15 ** np.arange(60))) - 1  # levels to try above the cheapest

QuantitySolver = Callable[[Orders], Array]


@dataclass(frozen=True)
class Stock(StockProblem):
    """The problem, with the ways of solving it."""

    def cost_by_quantity(self, quantities: Array) -> Array:
        """For a single interval: the inventory cost of each quantity, at its best reorder point;
        infinite where no rule fits."""
        best = self.joint.best_level(row := np.zeros(1, np.intp), quantities)
        if self.terms.joint:
            level = self._bridging(self.joint, row, best.level, quantities)
            cost = self.joint.delivered(row, level, quantities).cost * self.terms.horizon
            cost = cost + sum(self._off_date_costs(row, level, quantities))
        else:
            cost = self.orders(self._points_for(best.level)).cost(quantities)
            best = best._replace(
                net_cost=np.where(quantities > self.most_stock, np.inf, best.net_cost)
            )
        return np.where(np.isinf(best.net_cost), np.inf, cost)

    def quantities_within(self, quantity: int, ceiling: float) -> tuple[int, int | None]:
        """For a single interval: the least and most (None: no limit) within that cost."""
        pack = int(self.pack)

        def farthest(good: int, bad: int) -> int:
            while abs(good - bad) > 1:
                middle = (good + bad) // 2
                fits = self.cost_by_quantity(np.array([float(middle * pack)]))[0] <= ceiling
                good, bad = (middle, bad) if fits else (good, middle)
            return good * pack

        bounded = self.terms.holding_cost or np.isfinite(self.most_stock[0])
        most = farthest(quantity // pack, 2**52 // pack) if bounded else None
        return farthest(quantity // pack, int(self.least_order()[0]) // pack - 1), most

    @ignore_float_errors
    def rules(
        self,
        solver: QuantitySolver = Orders.best,
        quantity: int | None = None,
        point: float | None = None,
        availability: Numbers | None = None,
    ) -> StockRules:
        """The cheapest rule that reaches the target, the limit on availability and any higher
        `availability`. Where a cap allows none, the one that comes nearest. `quantity` and `point`
        pin a choice."""
        if not self.terms.joint:
            return self._rules_by_service_level(solver, quantity, point, availability)
        if quantity is None and point is None and availability is None:
            return self._cheapest_joint_rules
        return self._joint_rules(quantity, point, availability)

    def _rules_by_service_level(
        self,
        solver: QuantitySolver,
        quantity: int | None,
        point: float | None,
        availability: Numbers | None,
    ) -> StockRules:
        """The reorder point first, and then the quantity (Hoseini et al. 2019)."""
        levels = self._each(self.terms.service_level)
        found = {i: reorder(demand, levels[i], point) for i, demand in self.lead_demand.items()}

        def column(value: Callable[[Reorder, int], object], blank: object = np.nan) -> Array:
            values = np.full(len(levels), blank)
            values[list(found)] = [value(rule, row) for row, rule in found.items()]
            return values

        points = column(lambda rule, _: rule.point, 0.0)
        sizes = solver(self.orders(points)) if quantity is None else self._each(quantity)
        if point is None:
            for row in self._mend(points, sizes, quantity is None, availability).tolist():
                found[row] = reorder(self.lead_demand[row], levels[row], points[row])
        orders, waiting, most = self.orders(points), self._each(0.0), points + sizes
        if len(rows := np.array(list(found), np.intp)):
            waiting[rows] = self._waiting(rows, points[rows], sizes[rows])
            most[rows] += 1 - self.joint.step(rows, sizes[rows])
        expected = np.where(self.terms.lead_time, self.rate * self.terms.lead_time, np.nan)
        if self.terms.doubt:  # which moves the mean from that of the central lifetime
            jobs = column(lambda rule, _: rule.demand.batch * rule.demand.at_random.moments()[0])
            expected = jobs * self._per_job
        service_level = column(lambda rule, _: rule.service_level)
        return StockRules(
            order_quantity=sizes,
            reorder_point=points * (sizes > 0),
            order_every=np.fmin(sizes * self.terms.horizon / orders.demand, np.inf),
            inventory_cost=orders.cost(sizes),
            lead_time_demand=expected,
            safety_stock=(points - expected) * (sizes > 0),
            service_level=service_level,
            fill_rate=column(lambda rule, row: rule.fill_rate(max(sizes[row], 1))),
            demand_method=column(lambda rule, _: rule.demand.method, None),
            stockout_cost=self._each(0.0),
            waiting=self._each(np.nan),
            order_ahead=np.full(len(sizes), False),
            idle=self._each(0.0),
            idle_saving=self._each(0.0),
            **self._bounds(points, most, sizes > 0, waiting, service_level < levels - SLACK),
        )

    def _mend(
        self, points: Array, sizes: Array, resize: bool, availability: Numbers | None
    ) -> Rows:
        """Change, in place, the rules that break a cap or wait too long. Returns the rows whose
        reorder point was chosen anew."""
        cap, waits = self.most_stock, self._each(self.terms.lead_time) > 0
        if resize:
            fitting = np.maximum(cap // self.pack * self.pack, self.least_order())
            np.copyto(sizes, fitting, where=~waits & (sizes > cap))
        points[~waits & (sizes > cap)] = -1  # what comes at once can be ordered when it is needed
        if not len(rows := np.flatnonzero(waits & (sizes > 0))):
            return rows
        problem = self._problem_for(availability)
        broken = points[rows] + sizes[rows] > cap[rows]
        if problem.most_waiting is not None:
            broken |= self._waiting(rows, points[rows], sizes[rows]) > problem.most_waiting[rows]
        if len(rows := rows[broken]):
            if resize:
                sizes[rows] = self._best_quantities(problem, rows)
            points[rows] = (
                problem.batch[rows] * (problem.best_level(rows, sizes[rows]).level + 1) - 1
            )
        return rows

    def _points_for(self, level: Array) -> Array:
        """Without a lead time, an order is placed as the last spare goes."""
        return np.where(self.terms.lead_time, self.joint.batch * (level + 1) - 1, 0.0)

    def _waiting(self, rows: Rows, points: Array, sizes: Array) -> Array:
        level = (points + 1) // self.joint.batch[rows] - 1
        return self.joint.delivered(rows, level, np.maximum(sizes, 1)).waiting

    def _bounds(
        self, points: Array, most: Array, used: Mask, waiting: Array, short_of_target: Mask
    ) -> dict[str, Any]:
        """A rule's min and max, its availability, and whether it keeps to all that bounds it."""
        terms = self.terms
        availability = self.criteria.availability * (1 - np.fmax(waiting, 0) / terms.units)
        fits = availability >= terms.least_availability * (1 - SLACK)
        fits &= ~used | ((most <= self.most_stock) & ~(short_of_target & terms.target_stated))
        return {
            "operational_availability": availability,
            "min": np.where(used, points + terms.reorder_below, np.nan),
            "max": np.where(used, most, np.nan),
            "fits": fits,
        }

    def _bridging(self, problem: JointProblem, rows: Rows, level: Array, sizes: Array) -> Array:
        """The level, raised where it pays to bridge late deliveries for planned work."""
        terms = self.terms
        if not (terms.order_ahead and terms.lead_times) or terms.stockout_cost is None:
            return level
        highest = np.maximum(problem.highest_level(rows, sizes), level)
        tried, sizes = np.broadcast_arrays(np.minimum(level + _MORE[:, None], highest), sizes)
        found = problem.delivered(rows, tried, sizes)
        cost = (found.cost - found.idle_saving) * terms.horizon + self._off_date_costs(
            rows, tried, sizes
        )[1]
        return np.asarray(first_cheapest(tried.T, cost.T))

    def _off_date_costs(self, rows: Rows, level: Array, sizes: Array) -> tuple[Numbers, Numbers]:
        """Over the horizon, where planned spares are ordered ahead and the lead time varies: the
        cost of holding those that come early, and of the jobs that wait for those that come late.
        """
        terms, problem = self.terms, self.joint
        if not (terms.order_ahead and terms.lead_times):
            return 0.0, 0.0
        within = terms.lead_times.running_time(terms.notice)
        jobs = (
            self.criteria.planned_usage / self.policy.spares_each * terms.units * self.present_share
        )
        early = terms.holding_cost * jobs * terms.pieces(self.policy) * (terms.notice - within)
        late = terms.lead_time - within
        waiting = waiting_for_late(
            problem, rows, level, sizes, jobs, late, terms.notice / terms.lead_time
        )
        return early, problem.stockout_cost * waiting * terms.horizon

    def _best_quantities(self, problem: JointProblem, rows: Rows) -> Array:
        """With free holding no order is too large, so one covers the horizon if the cap allows."""
        free, sizes = problem.holding_rate[rows] == 0, np.full(len(rows), np.inf)
        if (bounded := ~free | np.isfinite(problem.most_stock[rows])).any():
            sizes[bounded] = problem.best_quantity(rows[bounded])
        if free.any():
            sizes[free] = np.minimum(sizes[free], self.orders(0).best()[rows[free]])
        return sizes

    @cached_property
    def _cheapest_joint_rules(self) -> StockRules:
        return self._joint_rules(None, None, None)

    @ignore_float_errors
    def under(self, points: Array, quantities: Array) -> StockRules:
        """What a given rule for each row gives."""
        return self._joint_rules(quantities, points, None)

    def _joint_rules(
        self, quantity: Numbers | None, point: Numbers | None, availability: Numbers | None
    ) -> StockRules:
        terms, problem, rows = (
            self.terms,
            self._problem_for(availability),
            np.arange(len(self.rate)),
        )
        used, sizes = (self.rate > 0) & (self.rate < np.inf), self._each(1)
        sizes = sizes if quantity is None else np.maximum(sizes, quantity)
        if quantity is None and used.any():
            sizes[used] = self._best_quantities(problem, rows[used])
        if point is None:
            level = self._bridging(problem, rows, problem.best_level(rows, sizes).level, sizes)
        else:
            level = (point + 1) // problem.batch - 1
        found = problem.delivered(rows, level, sizes)
        points, demand = problem.batch * (level + 1) - 1, problem.batch * problem.at_random.mean
        most = points + 1 + sizes - problem.step(rows, sizes)
        with_lead_time = np.where(self._each(terms.lead_time), 1.0, np.nan)
        foreseen = demand <= NO_DEMAND
        service_level = np.fmax(problem.service_level(rows, level), foreseen)
        fill_rate = np.fmax(problem.fill_rate(rows, level, sizes), foreseen)
        short = np.maximum(problem.service_target - service_level, problem.fill_target - fill_rate)
        methods = [getattr(self.lead_demand.get(row), "method", None) for row in rows.tolist()]
        early, late = self._off_date_costs(rows, level, sizes)
        odd_pieces = (
            np.gcd(self._each(self._per_job).astype(int), sizes.astype(int)) - 1
        )  # of no job
        priced_waiting = problem.stockout_cost * found.waiting * self.present_share
        return StockRules(
            order_quantity=sizes * used,
            reorder_point=points,
            order_every=1 / found.orders,
            inventory_cost=(found.cost * terms.horizon + early + late) * used,
            lead_time_demand=demand * with_lead_time,
            safety_stock=np.where(foreseen, 0.0, points - odd_pieces - demand) * with_lead_time,
            service_level=service_level * with_lead_time,
            fill_rate=fill_rate * with_lead_time,
            demand_method=np.array(methods, dtype=object),
            stockout_cost=priced_waiting * terms.horizon + late,
            waiting=found.waiting,
            order_ahead=np.full(len(rows), terms.order_ahead),
            idle=self._each(found.idle),
            idle_saving=self._each(found.idle_saving * terms.horizon),
            **self._bounds(points, most, used, found.waiting, short > SLACK),
        )
