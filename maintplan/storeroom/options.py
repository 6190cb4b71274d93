"""Every option of every part, costed in flat arrays. Like parts are stacked and costed together.

The stock rule under a lead time is the slow step. So in a long list each option first gets a
lower bound on its cost, and only those that could still be chosen get their rule.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from math import inf
from typing import NamedTuple, TypeVar

import numpy as np

from maintplan.decision.candidates import allowed, on_multiples, propose
from maintplan.decision.change import ChangeRule, Hurdles, Odds
from maintplan.decision.costing import Costing
from maintplan.decision.preferences import Limits
from maintplan.life.arrays import (
    Array,
    Mask,
    Rows,
    combine,
    ignore_float_errors,
    layouts,
    stack,
    take,
)
from maintplan.policies.base import Policy
from maintplan.stock.bounds import most_idle, rules_at_least
from maintplan.stock.rules import Stock
from maintplan.stock.terms import SupplyTerms
from maintplan.storeroom.knapsack import Knapsack

_TOGETHER = 1000  # parts at a time, so that the arrays stay in the processor's cache
_FEW = 2000  # options with a lead time, which are all worked out in full
_DEARER, _MOST_RISK = 1.001, 10.0  # times today's cost, and times an option's own

Progress = Callable[[str], None]
T = TypeVar("T")


class PartToCost(NamedTuple):
    """One part of a list. `intervals` are proposed where they are None. With `every`, they give
    way to the multiples of it that are next to them. Under a `rule`, it may keep its practice."""

    policy: Policy
    terms: SupplyTerms
    intervals: Sequence[float] | None = None
    limits: Limits = ()
    current_interval: float | None = None
    every: float | None = None
    rule: ChangeRule | None = None


@dataclass(frozen=True)
class Options:
    """A row for each part's candidates, for running it to failure, and for its current interval.

    `part` is each row's part, and `allowed` marks those that it may take. `ruled_out` rows are in
    no best plan, and their costs are estimates. `at_edge` marks the first and last of three
    candidates or more. By part, `baseline` is the row to compare its plan with, and `too_many` says
    that its lead-time demand is past the limit. `odds` are by part too, for those with a rule, and
    `hurdles` are those of every row. `without_stock` marks the rows of rules that ask for it.
    """

    costing: Costing
    part: Rows
    allowed: Mask
    ruled_out: Mask
    at_edge: Mask
    baseline: Rows
    too_many: Mask
    odds: dict[int, Odds]
    hurdles: Hurdles | None
    without_stock: Mask

    def judged_cost(self) -> Array:
        """The costs by which a change must pay."""
        return np.where(self.without_stock, self.costing.maintenance_cost, self.costing.total_cost)

    @ignore_float_errors
    def weighed_cost(self) -> Array:
        """The total cost; but a change that is not likely to pay counts as dearer than today's
        practice, so that only a budget can make it."""
        total = self.costing.total_cost
        if self.hurdles is None:
            return total
        today, stopped = total[self.baseline[self.part]], self._stopped(self.hurdles)
        risk = np.clip(-self.hurdles.surplus, 0, _MOST_RISK * total)
        risk = np.where(self.hurdles.for_chance == inf, risk + today, risk)  # none can be trusted
        return np.where(stopped, np.maximum(total + risk, today * _DEARER), total)

    def _stopped(self, hurdles: Hurdles) -> Mask:
        """The changes that are not likely to pay, where today's practice can be kept."""
        judged, baseline = self.judged_cost(), self.baseline[self.part]
        stopped = hurdles.stop(judged, judged[baseline]) & (self.allowed | self.ruled_out)[baseline]
        stopped[self.baseline] = False
        return stopped

    def is_sole_choice(self) -> Mask:
        """The rows of the parts that have one option at most, without a budget."""
        is_open = self.allowed & ~self._stopped(self.hurdles) if self.hurdles else self.allowed
        return (np.bincount(self.part, is_open) <= 1)[self.part]

    def knapsack(self, rows: Rows) -> Knapsack:
        owner = np.cumsum(np.diff(self.part[rows], prepend=-1) > 0) - 1
        return Knapsack(owner, self.weighed_cost()[rows], self.costing.purchase_cost[rows])

    def frontier(self) -> list[tuple[float, float]]:
        return self.knapsack(np.flatnonzero(self.allowed | self.ruled_out)).frontier()


class _Stacked(NamedTuple):
    """Like parts, and the rows of their options."""

    stock: Stock
    rows: Rows


def cost_plans(items: Sequence[PartToCost]) -> Costing:
    """Each item at its first interval."""
    t = np.array([(item.intervals or [inf])[0] for item in items])
    groups = list(_stacked(items, np.ones(len(items), np.intp), t))
    found = combine([Costing.of(stock, stock.rules()) for stock, _ in groups], np.concatenate)
    return take(found, np.argsort(np.concatenate([rows for _, rows in groups])))


def cost_options(
    items: Sequence[PartToCost], budget: float | None, progress: Progress, to_choose: bool = False
) -> Options:
    """`budget` is the one that the options will be chosen under. `to_choose` says that no more is
    wanted than the cheapest interval, so that a stock rule which cannot sway it is not found."""
    intervals = []
    for index, item in enumerate(items):
        current = (item.current_interval,) if item.current_interval else ()
        given = _proposed(item, budget is not None) if item.intervals is None else item.intervals
        if item.every:
            given = on_multiples(np.array(given), item.every).tolist()
        intervals.append((*given, inf, *current))
        if index % 200 == 0:
            progress(f"listed the candidates of {index:,} of {len(items):,} parts")
    sizes = np.array(list(map(len, intervals)))
    ends, part = np.cumsum(sizes), np.repeat(np.arange(len(items)), sizes)
    t = np.fromiter(chain.from_iterable(intervals), float)

    found, order, bounded, done = [], [], [], 0
    for stock, rows in _stacked(items, sizes, t):
        slow = ((stock.terms.lead_time > 0) | stock.terms.joint) & ~stock.too_many
        costing = Costing.of(stock, rules_at_least(stock))
        fits = allowed(stock.criteria, items[part[rows[0]]].limits) & np.isfinite(
            costing.total_cost
        )
        fits &= stock.terms.affords(costing.purchase_cost * (1 - most_idle(stock)))
        found.append((costing, fits & costing.rules.fits, slow, stock.too_many))
        order.append(rows)
        if slow.any():
            bounded.append(_Stacked(stock, rows))
        done += 1 + int(np.count_nonzero(np.diff(part[rows])))
        progress(f"costed {done:,} of {len(items):,} parts")
    in_order = np.argsort(np.concatenate(order))
    costing, fits, pending, too_many = combine(found, lambda each: np.concatenate(each)[in_order])
    del found

    only_compared = np.array([bool(item.current_interval) for item in items])
    ruled = np.array([item.rule is not None for item in items])
    fits[ends[only_compared & ~ruled] - 1] = False
    starts, last = ends - sizes, ends - 2 - only_compared
    at_edge = np.full(len(t), False)
    at_edge[np.stack([starts, last])[:, last - starts >= 2]] = True
    too_many = np.logical_or.reduceat(too_many, starts)
    fits &= ~too_many[part]
    at_edge &= ~ruled[part]
    odds, hurdles = _under_rules(items, t, starts, fits) if ruled.any() else ({}, None)
    alone = np.array([bool(item.rule and item.rule.without_stock) for item in items])[part]
    options = Options(
        costing, part, fits, fits & pending, at_edge, ends - 1, too_many, odds, hurdles, alone
    )
    if bounded:
        wanted = np.full(len(t), False)
        wanted[options.baseline] = True
        if to_choose:
            free = alone & np.array([_has_any_stock(item.terms) for item in items])[part]
            wanted &= ~free
            pending &= ~(sole := free & options.is_sole_choice())
            options.ruled_out[sole] = False
        _settle(options, bounded, pending & ~too_many[part], wanted, budget, progress)
    return options


def _has_any_stock(terms: SupplyTerms) -> bool:
    """Whether nothing in its stock rule can make an option infeasible."""
    return not (terms.capped or terms.least_availability or terms.budget < inf)


def _under_rules(
    items: Sequence[PartToCost], t: Array, starts: Rows, fits: Mask
) -> tuple[dict[int, Odds], Hurdles]:
    """Takes out of `fits` the options past one step, unless a part has no others; and today's
    interval where it is also a candidate."""
    odds, hurdles = {}, Hurdles(*np.full((4, len(t)), np.nan))
    for index, (item, start, end) in enumerate(
        zip(items, starts, [*starts[1:], len(t)], strict=True)
    ):
        if rule := item.rule and item.rule.in_shutdowns(item.every):
            rows = np.arange(start, end)
            fits[rows[-1]] &= not rule.off_dates
            fits[rows[:-1]] &= ~rule.is_today(t[rows[:-1]])
            if (near := fits[rows] & rule.within_a_step(t[rows])).any():
                fits[rows] = near
            odds[index] = rule.odds(item.policy, item.terms, t[rows])
            _put(hurdles, rows, odds[index].hurdles)
    return odds, hurdles


def _stacked(items: Sequence[PartToCost], sizes: Rows, t: Array) -> Iterator[_Stacked]:
    groups: defaultdict[Hashable, list[int]] = defaultdict(list)
    policies, terms, _, limits, *_ = zip(*items, strict=True)
    for index, key in enumerate(zip(layouts(policies), layouts(terms), limits, strict=True)):
        groups[key].append(index)
    ends = np.cumsum(sizes)
    for group in groups.values():
        for first in range(0, len(group), _TOGETHER):
            counts = sizes[some := group[first : first + _TOGETHER]]
            rows = np.repeat(ends[some] - np.cumsum(counts), counts) + np.arange(counts.sum())
            policy, supply = (
                stack([every[i] for i in some], counts) for every in (policies, terms)
            )
            yield _Stacked(Stock(policy, policy.criteria(t[rows]), supply), rows)


def _settle(
    options: Options,
    groups: list[_Stacked],
    pending: Mask,
    needed: Mask,
    budget: float | None,
    progress: Progress,
) -> None:
    """Replace bounds by costs, in place, until no option with only a bound could be chosen.
    The `needed` ones get their cost in any case."""
    bounds, done = options.costing.total_cost.copy(), np.full(len(pending), False)
    purchases = options.costing.purchase_cost
    in_full = purchases.copy()
    for stock, rows in groups:  # a bound too, since standing positions use fewer spares
        purchases[rows] *= 1 - most_idle(stock)
    wanted = pending & options.allowed
    if pending.sum() > _FEW:
        wanted = _contenders(options, budget, None)
    wanted |= needed
    passes = 0
    while (wanted := wanted & pending & ~done).any():
        for stock, rows in groups:
            if len(some := np.flatnonzero(wanted[rows])):
                exact = take(stock, some)
                _put(options.costing, rows[some], costing := Costing.of(exact, exact.rules()))
                fits = costing.rules.fits & exact.terms.affords(costing.purchase_cost)
                options.allowed[rows[some]] &= fits
                done[rows[some]] = True
                progress(f"found the stock rules of {done.sum():,} options")
        # The lowest bounds first, which spares most work; then all that are left at once.
        wanted = _contenders(
            options, budget, done | ~pending if (passes := passes + 1) > 2 else None
        )
    purchases[~done] = in_full[~done]
    options.ruled_out[done] = False
    options.allowed[options.ruled_out] = False
    with np.errstate(invalid="ignore"):  # an unbounded baseline
        above = np.nan_to_num(options.costing.total_cost - bounds) * done
    usual = np.bincount(options.part, above) / np.maximum(np.bincount(options.part, done), 1)
    options.costing.total_cost[options.ruled_out] += usual[options.part[options.ruled_out]]


def _put(whole: T, rows: Rows, some: T) -> None:
    combine([whole, some], lambda arrays: arrays[0].__setitem__(rows, arrays[1]))


def _contenders(options: Options, budget: float | None, known: Mask | None) -> Mask:
    """The options that are in the best plans by today's figures, with the budget and without it.

    With `known`, which marks real costs, also those whose bound beats every known option.
    """
    wanted = np.full(len(options.part), False)
    if not len(rows := np.flatnonzero(options.allowed)):
        return wanted
    sack, prices = options.knapsack(rows), [0.0]
    if budget is not None and sack.spent(cheapest := sack.cheapest()) > budget:
        wanted[rows[thriftiest := sack.thriftiest()]] = True
        if sack.spent(thriftiest) <= budget:
            prices.append((best := sack.priced(budget, cheapest)).price)
            wanted[rows[np.append(best.picks, sack.open(best))]] = True
    for price in prices:
        priced = sack.cost + price * sack.spend
        rivals = priced if known is None else np.where(known[rows], priced, inf)
        wanted[
            rows[priced <= np.minimum.reduceat(rivals, sack.starts)[sack.part] * (1 + 1e-11)]
        ] = True
    return wanted


def _proposed(item: PartToCost, budgeted: bool) -> list[float]:
    """A budget pushes parts to longer intervals, so it gets ten more, twice as far apart."""
    t: list[float] = propose(item.policy, item.limits).tolist()
    if budgeted:
        t += [float(f"{t[-1] + n * 2 * float(np.diff(t).max()):.12g}") for n in range(1, 11)]
    return item.rule.with_steps(np.array(t)).tolist() if item.rule else t
