"""The stock of many parts, a batch at a time: rules from issues, and what today's rules give."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array, Mask, Rows, layouts, stack
from maintplan.stock.issue_rules import IssueStock, RuleOutcome
from maintplan.stock.issues import Issues
from maintplan.stock.orders import whole_packs
from maintplan.stock.rules import Stock
from maintplan.stock.settings import StockSettings
from maintplan.stock.terms import SupplyTerms
from maintplan.storeroom.options import PartToCost

_TOGETHER = 250  # parts at a time, to bound memory
_SHORTEST_RUN = 90  # days of issues, before a newer part's show a rate


def alike(kinds: Sequence[Hashable]) -> Iterator[Rows]:
    """The places of equal kinds, a batch at a time."""
    groups: defaultdict[Hashable, list[int]] = defaultdict(list)
    for index, kind in enumerate(kinds):
        groups[kind].append(index)
    for group in groups.values():
        for first in range(0, len(group), _TOGETHER):
            yield np.array(group[first : first + _TOGETHER])


class IssuePlans(NamedTuple):
    """By part, with NaN where there is no figure. `risk` is the
    chance that today's stock does not last a lead time."""

    best: RuleOutcome
    current: RuleOutcome
    risk: Array


@dataclass(frozen=True)
class StockedRows:
    """Parts that are known by their issues. A period lasts `days`, or `period` in each part's unit.

    `settings` are today's, and `stock` is on hand plus on order; NaN where it is not known.
    `never_owed` keeps the reorder point at 0 or above.
    """

    issues: Issues
    terms: Sequence[SupplyTerms]
    days: float
    period: Array
    settings: Sequence[StockSettings | None]
    stock: Array
    never_owed: bool = False

    @cached_property
    def lead_periods(self) -> Array:
        return np.asarray(np.array([terms.lead_time for terms in self.terms], float) / self.period)

    @cached_property
    def watched(self) -> Array:
        """The periods that a part's issues are spread over. A burst is not a rate, so they are at
        least a lead time, and for a newer part a quarter of a year."""
        issues = self.issues
        least = np.maximum(self.lead_periods, min(_SHORTEST_RUN / self.days, issues.periods))
        return np.maximum(issues.watched, least)

    @cached_property
    def burst(self) -> Mask:
        return (self.watched > self.issues.watched) & (self.issues.counts > 0)

    @cached_property
    def rate(self) -> Array:
        """Pieces in a time unit."""
        return self.issues.issued / (self.watched * self.period)

    def plan(self, progress: Callable[[str], None] = lambda _: None) -> IssuePlans:
        best, current = np.full((2, len(RuleOutcome._fields), len(self.terms)), np.nan)
        risk, used = np.full(len(self.terms), np.nan), np.flatnonzero(self.issues.counts)
        for batch in alike(layouts([self.terms[i] for i in used.tolist()]) if len(used) else []):
            step = self.issues.step[rows := used[batch]]
            stock = self._in_steps(rows, step)
            best[:, rows] = found = _in_pieces(stock.best(), step)
            proposed = zip(found.point.tolist(), found.quantity.tolist(), strict=True)
            today = np.array(list(map(self.current_rule, rows.tolist(), proposed)), float).T
            if (known := ~np.isnan(today[0])).any():
                given = stock.under(*np.round(np.where(known, today / step, 1), 6))
                current[:, rows] = np.where(known, _in_pieces(given, step), np.nan)
            if (known := ~np.isnan(self.stock[rows])).any():
                short = stock.chance_short(np.fmax(self.stock[rows] / step, 0) + 1e-6)
                risk[rows] = np.where(known, short, np.nan)
            progress(f"stocked {np.isfinite(best[0]).sum():,} of {len(used):,} parts")
        return IssuePlans(RuleOutcome(*best), RuleOutcome(*current), risk)

    def current_rule(self, row: int, proposed: tuple[float, float]) -> tuple[float, float]:
        """The reorder point and order quantity of today's settings; NaN where there are none."""
        settings = self.settings[row]
        return settings.rule(proposed, self.issues.step[row]) if settings else (np.nan, np.nan)

    def _in_steps(self, rows: Rows, step: Array) -> IssueStock:
        """These parts' problem, with every amount counted in `step`s."""
        terms, issues = stack([self.terms[i] for i in rows]), self.issues.of(rows)
        per_job = 1.0 if terms.per_job is None else terms.per_job
        usual = np.maximum(0 if issues.totalled else np.ceil(issues.usual / step) * step, per_job)
        least = whole_packs(terms.min_order, terms.pack_size) * terms.pack_size
        cap = terms.most_stock(self.rate[rows], smallest := np.maximum(least, usual))
        # A burst gets no more than was ever used in a lead time.
        for at in np.flatnonzero(self.burst[rows] & (terms.lead_time > 0)).tolist():
            most = issues.most_within(at, self.lead_periods[rows[at]])
            cap[at] = min(cap[at], max(most, smallest[at]))
        in_steps = replace(
            terms,
            holding_cost=terms.holding_cost * step,
            stockout_cost=None if terms.stockout_cost is None else terms.stockout_cost * step,
            pack_size=np.rint(terms.pack_size / step),
            min_order=np.rint(terms.min_order / step),
            per_job=None if terms.per_job is None else np.rint(per_job / step),
        )
        return IssueStock(
            replace(issues, size=np.round(issues.size / step[issues.part], 6)),
            in_steps,
            self.period[rows],
            self.watched[rows],
            cap=np.floor(cap / step + 1e-6),
            # A fraction of a drum is never owed.
            lowest=np.where((step < 1) | self.never_owed, 0.0, -1.0),
        )


def _in_pieces(found: RuleOutcome, step: Array) -> RuleOutcome:
    point, quantity = (np.round(steps * step, 9) for steps in (found.point, found.quantity))
    return found._replace(point=point, quantity=quantity, waiting=found.waiting * step)


def stocks(items: Sequence[PartToCost], apart: Sequence[Hashable]) -> Iterator[tuple[Rows, Stock]]:
    """Parts with a lifetime, each at its first interval. Those in a batch are equal in `apart`."""
    if items:
        policies, terms, intervals, *_ = zip(*items, strict=True)
        for rows in alike(list(zip(layouts(policies), layouts(terms), apart, strict=True))):
            policy = stack([policies[i] for i in rows])
            criteria = policy.criteria(np.array([intervals[i][0] for i in rows]))
            yield rows, Stock(policy, criteria, stack([terms[i] for i in rows]))


def fill_and_cost(items: Sequence[PartToCost], rules: Sequence[tuple[float, float]]) -> Array:
    """A row for each part: its fill rate and inventory cost under (reorder point, quantity)."""
    found = np.full((len(items), 2), np.nan)
    for rows, stock in stocks(items, rules):
        if not stock.too_many.any():
            point, quantity = rules[rows[0]]
            given = stock.rules(quantity=math.ceil(quantity), point=point // 1)
            found[rows] = np.transpose([given.fill_rate, given.inventory_cost])
    return found


def risks_taken(items: Sequence[PartToCost], rules: Sequence[tuple[float, int]]) -> Array:
    """The chance of running out in a lead time at which each (reorder point, quantity) orders.

    It lies between those at the reorder point and just above it. Where a price on waiting set the
    rule, it is that price's; else it is midway.
    """
    found = np.full(len(items), np.nan)
    fixed = [item._replace(terms=replace(item.terms, lead_times=None)) for item in items]
    for rows, stock in stocks(fixed, [None] * len(items)):
        problem, every = stock.joint, np.arange(len(rows))
        point, quantity = np.array([rules[row] for row in rows], float).T
        level = (point + 1) // problem.batch - 1
        high, low = (problem.at_random.chance_above(every, at) for at in (level, level + 1))
        holding = problem.holding_rate * problem.batch
        by_price = holding / np.maximum(holding + problem.stockout_cost, 1e-300)
        # A discounted rule is made for new parts, and is too lean for the long run.
        for_new = (problem.batch >= quantity) & (stock.present_share < 1)
        priced = (problem.stockout_cost > 0) & (by_price < high) & ((by_price >= low) | for_new)
        found[rows] = np.where(priced, by_price, np.sqrt(high * np.maximum(low, high / 100)))
    return found


def chances_short(items: Sequence[PartToCost], spares: Array) -> Array:
    """That more than so many spares are needed, unforeseen, within one lead time."""
    found = np.full(len(items), np.nan)
    for rows, stock in stocks(items, [None] * len(items)):
        if not stock.too_many.any():
            problem = stock.joint
            batches = spares[rows] // problem.batch
            found[rows] = problem.at_random.chance_above(np.arange(len(rows)), batches).clip(0, 1)
    return found
