"""Each item's best stock rule beside today's: from its lifetime and intervals, or its issues."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from maintplan.inputs.build import issue_terms_of
from maintplan.inputs.config import StockItem
from maintplan.inputs.exports.configs import Configs, NotPlannedError
from maintplan.inputs.exports.model import Exports
from maintplan.inputs.exports.plant import PlantItem
from maintplan.jobs.part.results import finite
from maintplan.jobs.plan.intervals import Choice
from maintplan.stock.issue_rules import RuleOutcome
from maintplan.stock.issues import ENOUGH, Issues
from maintplan.stock.terms import StockRules, SupplyTerms
from maintplan.storeroom.shared import PositionGroup, SharedItem, shared_rules
from maintplan.storeroom.stocked import StockedRows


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
    the rule rests on few issues, and `unused` that the item has had none. `other` is the daily use
    that no lifetime forecasts, `step` the least amount, and `usual_issue` what a demand takes."""

    item: PlantItem
    settings: StockItem | None = None
    terms: SupplyTerms | None = None
    best: Rule | None = None
    today: Rule | None = None
    source: str | None = None
    why_not: str = ""
    tentative: bool = False
    unused: bool = False
    other: float = 0.0
    step: float = 1.0
    usual_issue: float = 1.0


def all_issues(exports: Exports) -> Issues | None:
    """By the items' codes."""
    if not (exports.movements and exports.moved):
        return None
    timeline, issued = exports.movements.timeline, exports.demand
    first, last = timeline.index(np.array(exports.moved)).tolist()
    when = timeline.index(issued.day)
    rows, items = np.lexsort((when, issued.item)), len(exports.names.parts)
    found = Issues(issued.item[rows], when[rows], issued.pieces[rows], items, 0, timeline.totalled)
    return found.between(first, last + 1)


def compared_rules(
    configs: Configs,
    items: Sequence[PlantItem],
    by_item: Mapping[int, list[Choice]],
    issues: Issues | None,
) -> list[Compared]:
    plant = configs.plant
    found, by_lifetime, by_issues = [], [], []
    other_unit = set(plant.exports.movements.other_unit.tolist() if plant.exports.movements else ())
    for item in items:
        if not item.is_stocked:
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
    for n, ((each, own), terms) in enumerate(zip(pairs, found.terms, strict=True)):
        assert own[0].part
        each.other = float(items[n].other_sizes @ items[n].other_rates)
        each.other *= own[0].part.config.daily_running
        each.usual_issue = float(max(items[n].groups, key=lambda group: group.units).pieces)
        horizons = own[0].part.config.labels.year / float(terms.horizon)
        if math.isnan(found.best.max[n]):
            each.why_not = "its policy takes no spares"
            continue
        each.source, each.terms, each.best = "lifetime", terms, _rule(found.best, n, horizons)
        each.today = _rule(found.current, n, horizons) if items[n].settings else None


def _rule(rules: StockRules, n: int, horizons: float) -> Rule:
    """Row n, with so many `horizons` in a year."""
    point, most, idle = float(rules.reorder_point[n]), float(rules.max[n]), rules.idle_saving[n]
    return Rule(
        point=point,
        quantity=float(rules.order_quantity[n]),
        min=float(rules.min[n]),
        max=most,
        fill_rate=float(rules.fill_rate[n]),
        service_level=float(rules.service_level[n]),
        cost=float(rules.inventory_cost[n] - idle) * horizons,
        stockouts=float(rules.stockout_cost[n] - idle) * horizons,
        held=(point + 1 + most) / 2 - (finite(float(rules.lead_time_demand[n])) or 0.0),
        fits=bool(rules.fits[n]),
    )


def _shared_item(choices: Sequence[Choice], configs: Configs) -> SharedItem:
    item, part, use = choices[0].item, choices[0].part, configs.plant.other_use
    assert part and part.config.spares
    config, terms, plans = part.config, part.terms, [each.plan for each in choices if each.plan]
    if config.goals and (goal := config.goals.stated().get("availability")):
        wanted = min(goal[0], *(plan.operational_availability for plan in plans))
        terms = replace(terms, least_availability=max(terms.least_availability, wanted))
    other = slice(*use.item.searchsorted([item.code, item.code + 1]))
    sizes, kind = np.unique(use.pieces[other], return_inverse=True)
    rates = np.bincount(kind, use.rate[other]) * config.labels.hours / 24
    if len(sizes) and not item.watch:  # with no jobs known, its issues include what it forecasts
        forecast = sum(plan.demand for plan in plans) / terms.horizon
        rates = rates * max(1 - forecast / (sizes @ rates), 0)
        sizes, rates = sizes[rates > 0], rates[rates > 0]
    groups = list(_groups(choices, configs))
    return SharedItem(part.policy, terms, groups, sizes, rates, part.config.spares.settings)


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
        never_owed=True,
    )
    plans = rows.plan()
    tentative = (rows.issues.busy < ENOUGH) | rows.burst
    for n, each in enumerate(found):
        each.source, each.terms, each.tentative = "history", rows.terms[n], bool(tentative[n])
        each.best = _issue_rule(rows, plans.best, n, 0.0)
        each.other = float(rows.rate[n]) * items[n].daily_running
        each.step = float(rows.issues.step[n])
        each.usual_issue = float(rows.issues.issued[n] / rows.issues.counts[n])
        if rows.settings[n]:
            each.today = _issue_rule(rows, plans.current, n, each.best.max)


def _issue_rule(rows: StockedRows, outcome: RuleOutcome, n: int, smallest: float) -> Rule:
    """Row n. A shelf life allows the `smallest` stock."""
    terms, step, rate = rows.terms[n], float(rows.issues.step[n]), float(rows.rate[n])
    point, quantity = float(outcome.point[n]), float(outcome.quantity[n])
    return Rule(
        point=point,
        quantity=quantity,
        min=point + step * terms.reorder_below,
        max=point + quantity,
        fill_rate=float(outcome.fill_rate[n]),
        service_level=float(outcome.service_level[n]),
        cost=float(outcome.inventory_cost[n]),
        stockouts=float(outcome.stockout_cost[n]),
        held=float(point + (quantity + step) / 2 - rate * terms.lead_time + outcome.waiting[n]),
        fits=not smallest or bool(point + quantity <= terms.most_stock(rate, smallest)),
    )
