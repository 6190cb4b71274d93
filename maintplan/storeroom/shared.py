"""The stock of items whose positions are under several intervals, many items at a time."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array, combine, layouts, stack, take
from maintplan.policies.base import Criteria, LeadDemand, Policy
from maintplan.stock.settings import StockSettings
from maintplan.stock.shared import SharedStock, of_issues, of_jobs, together
from maintplan.stock.terms import USUAL_FILL, StockRules, SupplyTerms
from maintplan.storeroom.options import PartToCost
from maintplan.storeroom.stocked import alike, stocks

_OTHER_USE = 0.25  # of the unforeseen demand, from which it needs a fill rate of its own
_LEAST_SHARE = 0.1


class PositionGroup(NamedTuple):
    """So many `units` under one interval, whose jobs take the same `pieces`. Each costs `cost_rate`
    to maintain, and `price` while it waits for a spare."""

    interval: float
    pieces: int
    units: int
    cost_rate: float
    price: float


class SharedItem(NamedTuple):
    """`other_sizes` are those of its other issues, and `other_rates` how many of each come in a
    time unit. `settings` are today's."""

    policy: Policy
    terms: SupplyTerms
    groups: Sequence[PositionGroup]
    other_sizes: Array
    other_rates: Array
    settings: StockSettings | None


class SharedRules(NamedTuple):
    """By item: the best rule, today's (the best where there is none), and the terms of both."""

    best: StockRules
    current: StockRules
    terms: list[SupplyTerms]


class _Use(NamedTuple):
    """What one position uses in a time unit, and what all of its group need in a lead time."""

    usage: float
    planned: float
    availability: float
    present: float
    demand: LeadDemand | None


def shared_rules(items: Sequence[SharedItem]) -> SharedRules:
    uses = iter(_uses([group for item in items for group in _each_group(item)]))
    problems = [_as_one(item, [next(uses) for _ in item.groups]) for item in items]
    terms = [problem.terms for problem in problems]
    found, order = [], []
    kinds = zip(layouts([item.policy for item in items]), layouts(terms), strict=True)
    for rows in alike(list(kinds)):
        some = [problems[row] for row in rows]
        stock = SharedStock(
            stack([each.policy for each in some]),
            stack([each.criteria for each in some]),
            stack([each.terms for each in some]),
            demands=[each.demands[0] for each in some],
            present=np.array([each.present for each in some]),
            lot=np.array([each.lot for each in some]),
        )
        found.append(_best_and_current(stock, [items[row] for row in rows]))
        order += rows.tolist()
    best, current = take(combine(found, np.concatenate), np.argsort(order))
    return SharedRules(best, current, terms)


def _each_group(item: SharedItem) -> list[PartToCost]:
    """The groups share one doubt in the failure rate. Taken apart, each has it in inverse
    proportion to its share, which gives their sum the same variance."""
    found, doubt = [], item.terms.doubt
    for group in item.groups:
        share = max(group.units / sum(each.units for each in item.groups), _LEAST_SHARE)
        own = doubt and replace(doubt, spreads=tuple(each / share for each in doubt.spreads))
        terms = replace(item.terms, units=group.units, per_job=None, doubt=own)
        found.append(PartToCost(item.policy, terms, [group.interval]))
    return found


def _uses(groups: Sequence[PartToCost]) -> list[_Use]:
    found: dict[int, _Use] = {}
    for rows, stock in stocks(groups, [None] * len(groups)):
        of = stock.criteria
        columns = (of.usage, of.planned_usage, of.availability, stock.present_share)
        for n, row in enumerate(rows.tolist()):
            usage, planned, availability, present = (float(each[n]) for each in columns)
            found[row] = _Use(usage, planned, availability, present, stock.lead_demand.get(n))
    return [found[row] for row in range(len(groups))]


def _columns(rows: Sequence[object], names: str) -> list[Array]:
    return [np.array([getattr(row, name) for row in rows], float) for name in names.split()]


def _as_one(item: SharedItem, uses: Sequence[_Use]) -> SharedStock:
    """Other issues count as more positions, on whose waiting there is no price."""
    terms, policy = item.terms, item.policy
    pieces, units, cost_rate, price = _columns(item.groups, "pieces units cost_rate price")
    usage, planned, availability, present = _columns(uses, "usage planned availability present")
    unforeseen = units * (usage - planned * terms.order_ahead)
    other = float(item.other_sizes @ item.other_rates)
    others = other / (float(unforeseen @ pieces) + other) if other else 0.0
    odd = np.ceil(item.other_sizes).astype(int).tolist()
    unit = math.gcd(*(group.pieces for group in item.groups), *odd)
    sizes, other = pieces / unit, other / unit
    demand = float(unforeseen @ sizes) + other
    positions = float(units @ sizes) / max(1 - others, 0.01)
    waiting = float(unforeseen @ price) / demand if demand > 0 else float(price.max())
    priced = waiting > 0 or terms.stockout_cost == 0
    by_fill = not terms.target_stated and (not priced or others > _OTHER_USE)
    terms = replace(
        terms,
        units=positions,
        per_job=unit,
        doubt=None,
        stockout_cost=waiting if priced else None,
        service_level=terms.service_level if terms.target_stated else None,
        fill_rate=USUAL_FILL if by_fill and terms.lead_time else terms.fill_rate,
    )
    criteria = Criteria(
        interval=np.array(min(group.interval for group in item.groups)),
        cost_rate=units @ cost_rate / positions,
        availability=units @ availability / units.sum(),
        usage=(units * usage @ sizes + other) / positions,
        planned_usage=units * planned @ sizes / positions,
        **dict.fromkeys(("remaining_life", "log_reliability", "present_value"), np.array(np.nan)),
    )
    in_lead_time = _in_lead_time(item, uses, unit)
    return SharedStock(
        policy,
        criteria,
        terms,
        demands=[in_lead_time],
        present=float(units @ present / units.sum()),
        lot=float(
            (units * usage @ sizes + other) / max(units @ usage + item.other_rates.sum(), 1e-300)
        ),
    )


def _in_lead_time(item: SharedItem, uses: Sequence[_Use], unit: int) -> LeadDemand | None:
    demands = [use.demand for use in uses if use.demand]
    if len(demands) + len(item.other_sizes) <= 1 or not demands:
        return demands[0] if demands else None
    batch = item.policy.spares_each
    streams = [
        of_jobs(demand, group.pieces // unit * demand.batch // batch)
        for group, demand in zip(item.groups, demands, strict=True)
    ]
    if len(item.other_sizes):
        expected = item.other_rates * item.terms.lead_time
        streams.append(of_issues(item.other_sizes / (unit * batch), expected))
    return together(streams, batch, demands[0].method)


def _best_and_current(
    stock: SharedStock, items: Sequence[SharedItem]
) -> tuple[StockRules, StockRules]:
    best = stock.rules()
    rules = zip(items, best.reorder_point, best.max, stock.joint.batch, strict=True)
    point, most = np.array([_in_whole_jobs(*rule) for rule in rules]).T
    if (
        raised := (most <= stock.most_stock) & (point + most > best.reorder_point + best.max)
    ).any():
        more = np.where(raised, point - best.reorder_point, 0)
        larger = np.where(raised, most - best.max - more, 0)
        best = stock.under(best.reorder_point + more, best.order_quantity + larger)
    proposed = zip(best.reorder_point.tolist(), best.order_quantity.tolist(), strict=True)
    today = [
        item.settings.rule(rule, job=int(job)) if item.settings else rule
        for item, rule, job in zip(items, proposed, stock.joint.batch, strict=True)
    ]
    points, quantities = np.array(today, float).T
    return best, stock.under(np.floor(points), np.ceil(quantities))


def _in_whole_jobs(
    item: SharedItem, point: float, most: float, batch: float
) -> tuple[float, float]:
    """A reorder point and a max, raised so that they are of use to a job, which needs all its
    pieces: a max that holds anything holds the largest job, and is ordered up to before any spare
    is owed. The order keeps its size where the supplier sets that."""
    if not most > 0:
        return point, most
    pieces = [group.pieces for group in item.groups]
    job = max(math.gcd(*pieces), batch)
    low = max(math.ceil((point + 1) / job), 1) * job
    if item.terms.pack_size > 1 or item.terms.min_order != 1:
        more = max(low - 1 - point, max(pieces) - most, 0)
        return point + more, most + more
    return low - 1, max(round(most / job) * job, low, max(pieces))
