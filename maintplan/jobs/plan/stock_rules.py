"""Each item's best stock rule beside today's: from its lifetime and intervals, or its issues."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from maintplan.inputs.build import issue_terms_of
from maintplan.inputs.config import StockItem
from maintplan.inputs.exports.configs import Configs, NotPlannedError
from maintplan.inputs.exports.join import Exports
from maintplan.inputs.exports.plant import PlantItem
from maintplan.jobs.plan.intervals import Choice
from maintplan.stock.issues import ENOUGH, Issues
from maintplan.stock.terms import SupplyTerms
from maintplan.storeroom.shared import PositionGroup, SharedItem, shared_rules
from maintplan.storeroom.stocked import StockedRows
from maintplan.words import HOURS


class Rule(NamedTuple):
    """A stock rule and what it gives. Costs are for a year, and `cost` includes the `stockouts`.
    `held` is the mean number on the shelf, and `fits` says that it keeps to the caps and limits."""

    point: float
    quantity: float
    min: float
    max: float
    fill_rate: float
    service_level: float
    cost: float
    stockouts: float
    held: float
    fits: bool


@dataclass
class Compared:
    """An item with no `best` rule keeps today's, for the reason `why_not`. `tentative` says that
    the rule rests on few issues, and `unused` that the item has had none."""

    item: PlantItem
    settings: StockItem | None = None
    terms: SupplyTerms | None = None
    best: Rule | None = None
    today: Rule | None = None
    source: str | None = None
    why_not: str = ""
    tentative: bool = False
    unused: bool = False


def all_issues(exports: Exports) -> Issues | None:
    """By the items' codes."""
    if not (exports.movements and exports.moved):
        return None
    timeline, issued = exports.movements.timeline, exports.issued
    first, last = timeline.index(np.array(exports.moved)).tolist()
    when = timeline.index(issued.day) - first
    rows, items = np.lexsort((when, issued.item)), len(exports.names.parts)
    return Issues(
        issued.item[rows],
        when[rows],
        issued.pieces[rows],
        items,
        last - first + 1,
        timeline.totalled,
    )


def compared_rules(
    configs: Configs, items: Sequence[PlantItem], choices: Sequence[Choice], issues: Issues | None
) -> list[Compared]:
    plant, by_item = configs.plant, defaultdict(list)
    for choice in choices:
        by_item[choice.item.code].append(choice)
    found, by_lifetime, by_issues = [], [], []
    other_unit = set(plant.exports.movements.other_unit.tolist() if plant.exports.movements else ())
    for item in items:
        if not (item.listed.place or "unit_price" in item.stated_in("spares")):
            continue
        found.append(each := Compared(item))
        try:
            each.settings = configs.stock_item(item)
        except NotPlannedError as error:
            each.why_not = str(error)
            continue
        if item.code in other_unit:
            each.why_not = f"it is listed in {item.listed.unit}, but issued in another unit"
        elif _has_a_forecast(item, by_item[item.code], issues is not None):
            by_lifetime.append((each, by_item[item.code]))
        elif issues is None:
            each.why_not = "it has no lifetime, and no movements show its use"
        elif not issues.counts[item.code]:
            each.why_not, each.unused = "it has never been issued", True
        else:
            by_issues.append(each)
    if by_lifetime:
        _by_lifetime(by_lifetime, configs)
    if issues and by_issues:
        _by_issues(by_issues, issues, plant.exports)
    return found


def _has_a_forecast(item: PlantItem, choices: Sequence[Choice], has_issues: bool) -> bool:
    """A log alone does not show the positions that have not failed yet, but the issues cover them.
    Only an interval brings them all into the log."""
    if not (choices and all(choice.plan for choice in choices)):
        return False
    all_known = not item.unlisted or all(group.practice.interval for group in item.groups)
    return all_known or not has_issues or bool(item.stated.keys() & {"lifetime", "units"})


def _by_lifetime(pairs: Sequence[tuple[Compared, list[Choice]]], configs: Configs) -> None:
    items = [_shared_item(own, configs) for _, own in pairs]
    found = shared_rules(items)
    rules = [
        zip(
            *(
                column.tolist()
                for column in (
                    *(
                        r.reorder_point,
                        r.order_quantity,
                        r.min,
                        r.max,
                        r.fill_rate,
                        r.service_level,
                    ),
                    *(r.inventory_cost - r.idle_saving, r.stockout_cost - r.idle_saving),
                    (r.reorder_point + 1 + r.max) / 2 - np.nan_to_num(r.lead_time_demand),
                    r.fits,
                )
            ),
            strict=True,
        )
        for r in found[:2]
    ]
    for (each, own), item, terms, best, today in zip(
        pairs, items, found.terms, *rules, strict=True
    ):
        assert own[0].part
        horizons = HOURS["year"] / own[0].part.config.labels.hours / float(terms.horizon)
        each.source, each.terms, each.best = "lifetime", terms, _yearly(Rule(*best), horizons)
        each.today = _yearly(Rule(*today), horizons) if item.settings else None
        if math.isnan(each.best.max):
            each.source, each.best, each.today, each.why_not = (
                None,
                None,
                None,
                "its policy takes no spares",
            )


def _yearly(rule: Rule, horizons: float) -> Rule:
    return rule._replace(cost=rule.cost * horizons, stockouts=rule.stockouts * horizons)


def _shared_item(choices: Sequence[Choice], configs: Configs) -> SharedItem:
    plant, part = configs.plant, choices[0].part
    assert part and part.config.spares
    config, terms, use = part.config, part.terms, plant.other_use
    if config.goals and (goal := config.goals.stated().get("availability")):
        reached = min(choice.plan.operational_availability for choice in choices if choice.plan)
        terms = replace(
            terms, least_availability=max(terms.least_availability, min(goal[0], reached))
        )
    days = (
        window.last - window.first + 1
        if (window := plant.exports.logged or plant.exports.moved)
        else 1
    )
    other = slice(*use.item.searchsorted([choices[0].item.code, choices[0].item.code + 1]))
    sizes, kind = np.unique(use.pieces[other], return_inverse=True)
    rates = np.bincount(kind, use.weight[other]) * config.labels.hours / (24 * days)
    if not choices[0].item.watch:  # with no jobs known, all its issues are those that it forecasts
        sizes = rates = np.zeros(0)
    return SharedItem(
        part.policy,
        terms,
        list(_groups(choices, configs)),
        sizes,
        rates,
        part.config.spares.settings,
    )


def _groups(choices: Sequence[Choice], configs: Configs) -> Iterator[PositionGroup]:
    """Positions under one interval that take the same pieces are one group."""
    alike = defaultdict(list)
    for choice in choices:
        assert choice.part and choice.plan
        pieces = configs.pieces_at_each(choice.item, choice.group)
        if (units := choice.part.config.units) != len(pieces):
            pieces = (configs.pieces(choice.item, choice.group),) * units
        costs = choice.plan.cost_rate, float(choice.part.terms.stockout_cost or 0)
        for each, times in Counter(map(math.ceil, pieces)).items():
            alike[choice.plan.age_limit, each].append((times, *costs))
    for (interval, size), members in alike.items():
        total = sum(times for times, _, _ in members)
        cost_rate, price = (sum(each[0] * each[n] for each in members) / total for n in (1, 2))
        yield PositionGroup(interval, size, total, cost_rate, price)


def _by_issues(found: Sequence[Compared], issues: Issues, exports: Exports) -> None:
    assert exports.movements
    days, items = (
        exports.movements.timeline.days,
        [each.settings for each in found if each.settings],
    )
    rows = StockedRows(
        issues.of(np.array([each.item.code for each in found])),
        list(map(issue_terms_of, items)),
        days,
        np.array([days * 24 / item.labels.hours for item in items]),
        [item.spares.settings if item.spares else None for item in items],
        np.full(len(items), np.nan),
    )
    plans = rows.plan()
    tentative = (rows.issues.busy < ENOUGH) | rows.burst
    for n, each in enumerate(found):
        terms, step, rate = rows.terms[n], float(rows.issues.step[n]), float(rows.rate[n])
        cap = float(terms.most_stock(rate, plans.best.point[n] + plans.best.quantity[n]))
        rules = []
        for outcome in plans[:2]:
            point, quantity, fill, level, cost, stockouts, _, waiting = (
                float(c[n]) for c in outcome
            )
            held = point + (quantity + step) / 2 - rate * float(terms.lead_time) + waiting
            low, most = point + step * terms.reorder_below, point + quantity
            rules.append(
                Rule(point, quantity, low, most, fill, level, cost, stockouts, held, most <= cap)
            )
        each.source, each.terms, each.tentative = "history", terms, bool(tentative[n])
        each.best, each.today = rules[0], rules[1] if rows.settings[n] else None
