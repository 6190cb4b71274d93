"""One part's goal program, ready to be solved and to be asked what-ifs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from maintplan.decision import ahp
from maintplan.decision.candidates import allowed, exclusions, screen
from maintplan.decision.change import ChangeRule, Odds
from maintplan.decision.costing import Costing, Plan
from maintplan.decision.goals import choose
from maintplan.decision.misfits import rule_warnings, why_no_rule_fits
from maintplan.decision.preferences import SLACK, Levels, Preferences
from maintplan.decision.verdict import Verdict, Weighed, verdict_on, why_not_today
from maintplan.errors import Fault, InfeasibleError, InputError, SolverError
from maintplan.life.arrays import Array, Mask, Rows, combine, take
from maintplan.policies.base import Criteria, LeadDemand, Policy
from maintplan.spelling import option
from maintplan.stock.orders import Orders
from maintplan.stock.rules import QuantitySolver, Stock
from maintplan.stock.terms import StockRules, SupplyTerms
from maintplan.words import Labels, number, suggestion

_STEPS = 8  # of stock, from the cheapest rule to the one that meets a goal on availability
SOLVERS = ("cbc", "direct")


def _quantity_solver(name: str) -> QuantitySolver:
    if name not in SOLVERS:
        message = f"{name!r} is not known; {suggestion(name, SOLVERS)}"
        raise InputError(Fault(message, option("solver")))
    if name == "direct":
        return Orders.best

    def by_cbc(orders: Orders) -> Array:
        from maintplan.decision.cbc import best_quantities  # PuLP is slow to import

        return best_quantities(orders)

    return by_cbc


@dataclass(frozen=True)
class GoalProgram:
    """`intervals` are the candidates, in rising order; `interval` and `quantity` pin those choices.
    A `rule` keeps today's practice, unless a change is likely to pay.

    The arrays of its properties have one row a candidate within the limits, except for
    `costing` and `feasible`, which may have several.
    """

    policy: Policy
    intervals: Array
    terms: SupplyTerms
    preferences: Preferences = field(default_factory=Preferences)
    labels: Labels = field(default_factory=Labels)
    solver: str = "direct"
    interval: float | None = None
    quantity: int | None = None
    known_demand: Mapping[float, LeadDemand] = field(default_factory=dict, repr=False)
    rule: ChangeRule | None = None

    def with_same_demand(self, **changes: Any) -> "GoalProgram":
        """A what-if that leaves the demand in a lead time, which is slow to find, as it is."""
        t, found = self.criteria.interval.tolist(), self.stock.lead_demand
        known = {t[row]: demand for row, demand in found.items()}
        return replace(self, solver="direct", known_demand=known, **changes)

    @cached_property
    def candidates(self) -> Array:
        """The intervals, joined by a pinned one, by today's under a rule, and by running to
        failure where it takes part."""
        t = self.intervals
        if self.preferences.prefer_cost or not len(t):
            t = np.append(t, np.inf)
        if self.rule and not (self.rule.off_dates or self.rule.is_today(t).any()):
            t = np.sort(np.append(t, self.rule.today))
        if self.interval is None or self._is_pinned(t).any():
            return t
        return np.sort(np.append(t, self.interval))

    def _is_pinned(self, t: Array) -> Mask:
        return np.isclose(t, self.interval or t, rtol=1e-9, atol=0)

    @cached_property
    def criteria(self) -> Criteria:
        criteria, limits = self.policy.criteria(self.candidates), self.preferences.limits
        if self.interval and (
            reason := exclusions(criteria[self._is_pinned(self.candidates)], limits)[0]
        ):
            raise InfeasibleError(
                f"the pinned interval is excluded: {reason}. Pin another, or relax the limits"
            )
        return screen(criteria, limits)

    @cached_property
    def scores(self) -> ahp.Scores:
        return ahp.score(self.criteria, self.preferences)

    @cached_property
    def stock(self) -> Stock:
        if len(t := self.criteria.interval) == 1:
            return self.stock_at(float(t[0]))
        return Stock(self.policy, self.criteria, self.terms, self.known_demand)

    @cached_property
    def _solved(self) -> tuple[StockRules, tuple[str, ...]]:
        try:
            return self.stock.rules(_quantity_solver(self.solver)), ()
        except SolverError as error:
            return self.stock.rules(), (error.warning("the direct method found the same plan"),)

    @property
    def solver_used(self) -> str:
        """CBC takes no part where it cannot run, or where s and Q are chosen together."""
        return "direct" if self.terms.joint or self._solved[1] else self.solver

    @cached_property
    def unpinned(self) -> Costing:
        """Each candidate with its cheapest stock rule."""
        return Costing.of(self.stock, self._solved[0], self.scores.overall)

    @cached_property
    def _options(self) -> tuple[Costing, Rows]:
        """Each candidate under each stock rule that the goals may want, and which candidate."""
        stock, rows = self.stock, np.arange(len(self.criteria.interval))
        cheapest = self._solved[0] if self.quantity is None else stock.rules(quantity=self.quantity)
        rules = [cheapest]
        for wanted in self._availabilities(cheapest.operational_availability):
            rules.append(stock.rules(quantity=self.quantity, availability=wanted))
        if len(rules) == 1 and self.quantity is None:
            return self.unpinned, rows
        every = combine([Costing.of(stock, r, self.scores.overall) for r in rules], np.concatenate)
        order = np.argsort(candidates := np.tile(rows, len(rules)), kind="stable")
        return take(every, order), candidates[order]

    def _availabilities(self, cheapest: Array) -> Iterator[Array]:
        """What more stock could reach for a goal on availability; in steps, if stock has a goal."""
        goals = {goal.name: goal for goal in self.preferences.goals}
        if "availability" not in goals:
            return
        best, target = self.criteria.availability, goals["availability"].target
        # Where no stock could reach the goal, waiting may at most double the shortfall.
        room = np.abs(best - target)
        if ((lost := best - cheapest) > room).any():
            steps = _STEPS if "inventory_cost" in goals else 1
            for share in np.arange(1, steps + 1) / steps:
                yield best - np.maximum(lost, room) ** (1 - share) * room**share

    @property
    def costing(self) -> Costing:
        return self._options[0]

    @cached_property
    def pinned(self) -> Mask:
        """The rows that the pins leave."""
        rows: Mask = self._is_pinned(self.criteria.interval)
        if self.quantity is None:
            return rows
        if self.quantity % self.terms.pack_size:
            raise InfeasibleError(
                f"the pinned quantity {self.quantity:,} is not a multiple of spares.pack_size "
                f"({self.terms.pack_size:,}); pin one that is"
            )
        if self.quantity < (per_job := self.terms.per_job or 1):
            raise InfeasibleError(
                f"the pinned quantity {self.quantity:,} is below spares.per_job ({per_job:,}); pin "
                "at least one job's"
            )
        least: Array = self.stock.least_order()
        if self.quantity < least[rows].min():
            raise InfeasibleError(
                f"the pinned quantity {self.quantity:,} is below spares.min_order; the least "
                f"allowed is {number(least[rows].min())}. To score it anyway, set "
                "spares.min_order to 1"
            )
        return rows & (least <= self.quantity)

    @cached_property
    def feasible(self) -> Mask:
        """The rows of `costing` that meet every hard constraint. Raises InfeasibleError if there
        are none."""
        labels, (costing, candidates) = self.labels, self._options
        pinned, costs = self.pinned[candidates], costing.purchase_cost
        if not (stocked := pinned & costing.rules.fits).any():
            nearest = np.where(pinned, costing.rules.operational_availability, -1).argmax()
            plan = costing.plan(int(nearest))
            raise InfeasibleError(why_no_rule_fits(plan, self.terms, self.quantity is not None))
        rows: Mask = stocked & self.terms.affords(costs)
        if rows.any():
            return rows
        row = int(np.where(stocked, costs, np.inf).argmin())
        which = "every candidate" if pinned.all() else "the pinned plan"
        if which == "every candidate" and len(set(candidates[stocked])) < len(self.intervals):
            which += " within the limits"
        raise InfeasibleError(
            f"spares.budget of {labels.money(float(self.terms.budget))} rules out {which}. The "
            f"smallest budget that works is {labels.at_least(costs[row])}, at "
            f"{labels.interval(costing.criteria.interval[row])}",
            smallest_budget=float(costs[row]),
        )

    @cached_property
    def _odds(self) -> Odds:
        assert self.rule
        return self.rule.odds(self.policy, self.terms, self.costing.criteria.interval)

    @cached_property
    def _within_a_step(self) -> Mask:
        """The feasible rows, without those past one step unless no others are."""
        near = self.rule is None or self.rule.within_a_step(self.costing.criteria.interval)
        return rows if (rows := self.feasible & near).any() else self.feasible

    @cached_property
    def advisable(self) -> Mask:
        """The feasible rows that the rule allows. It lapses where today's practice is not one."""
        rows = self._within_a_step
        if not self.rule or not (today := rows & self.rule.is_today(self._odds.intervals)).any():
            return rows
        total = self.rule.judged(self.costing)
        return today | (rows & ~self._odds.hurdles.stop(total, total[today].min()))

    @cached_property
    def verdict(self) -> Verdict | None:
        if not self.rule:
            return None
        total, today = self.rule.judged(self.costing), self.rule.is_today(self._odds.intervals)
        kept = take(self.costing, [int(np.where(today, total, np.inf).argmin())])
        kept = kept if today.any() else self._costing_at(self.rule.today)
        forced = None
        if self.interval:
            forced = "it is pinned"
        elif not (today & self._within_a_step).any():
            forced = why_not_today(kept.plan(0), self.terms, self.rule)
        cost = float(self.rule.judged(kept)[0])
        options = Weighed(self._odds, total, self._within_a_step, self.row, cost, forced)
        return verdict_on(options, self.policy, self.labels)

    @cached_property
    def row(self) -> int:
        return self.best_row(self.preferences.levels)

    def best_row(self, levels: Levels) -> int:
        return choose(self.costing, levels, self.advisable, self.preferences.prefer_cost)

    @cached_property
    def plan(self) -> Plan:
        return self.costing.plan(self.row)

    def stock_at(self, interval: float) -> Stock:
        """The stock problem at any one interval, a candidate or not."""
        if interval not in self._stocks:
            criteria = self.policy.criteria(np.array([interval]))
            self._stocks[interval] = Stock(self.policy, criteria, self.terms, self.known_demand)
        return self._stocks[interval]

    @cached_property
    def _stocks(self) -> dict[float, Stock]:
        return {}

    def plan_at(
        self, interval: float, quantity: int | None = None, point: float | None = None
    ) -> Plan:
        """The unscored plan at any interval; its stock rule is the cheapest, unless it is given."""
        return self._costing_at(interval, quantity, point).plan(0)

    def _costing_at(
        self, interval: float, quantity: int | None = None, point: float | None = None
    ) -> Costing:
        stock = self.stock_at(interval)
        return Costing.of(stock, stock.rules(quantity=quantity, point=point))

    def keeps_limits(self, plan: Plan) -> bool:
        stock, terms = self.stock_at(plan.age_limit), self.terms
        return bool(
            allowed(stock.criteria, self.preferences.limits)[0]
            and plan.operational_availability >= terms.least_availability * (1 - SLACK)
            and (plan.max or 0) <= stock.most_stock[0]
        )

    def missed(self, plan: Plan) -> tuple[str, ...]:
        goals = self.preferences.goals
        return tuple(goal.name for goal in goals if not goal.is_met(getattr(plan, goal.figure)))

    @property
    def warnings(self) -> tuple[str, ...]:
        plan, terms = self.plan, self.terms
        found = self.policy.warnings(np.array([plan.age_limit]), self.labels) + self.scores.warnings
        whole_horizon = self.quantity is None and plan.order_quantity >= plan.demand * (1 - SLACK)
        if terms.holding_cost == 0 < terms.order_cost and whole_horizon:
            found += (
                "spares.holding_cost is 0, so a larger order is always cheaper; the plan orders "
                "the whole horizon's demand at once.",
            )
        if terms.stockout_cost and not terms.lead_time:
            found += ("spares.stockout_cost has no effect: without a lead_time nothing waits.",)
        found += tuple(rule_warnings(plan, self.policy, terms, self.labels))
        return found + self._solved[1] + order_over_budget(plan, float(terms.budget), self.labels)


def order_over_budget(plan: Plan, budget: float, labels: Labels) -> tuple[str, ...]:
    """A warning if one order of the plan costs more than the whole budget."""
    if (
        not plan.demand
        or (order := plan.purchase_cost / plan.demand * plan.order_quantity) <= budget
    ):
        return ()
    return (
        f"one order of {plan.order_quantity:,} costs {labels.money(order)}, more than the budget "
        f"of {labels.money(budget)}, which caps only the spares used over the horizon.",
    )
