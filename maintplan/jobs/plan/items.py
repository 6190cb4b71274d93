"""A batch of items, from their configs to their results."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maintplan.inputs.exports.configs import Configs
from maintplan.inputs.exports.plant import PlantItem
from maintplan.inputs.exports.records import PlantRecords
from maintplan.jobs.plan.intervals import Choice, choose, prepared
from maintplan.jobs.plan.min_max import stock_of
from maintplan.jobs.plan.results import ItemStock, Strategy
from maintplan.jobs.plan.steady import hold_steady
from maintplan.jobs.plan.stock_rules import Compared, compared_rules
from maintplan.jobs.plan.strategies import savings_of, strategy_of
from maintplan.jobs.plan.upkeep import Upkeep, as_today, shelf_of, upkeep_of
from maintplan.life.arrays import Array
from maintplan.scheduling.work.shelf import Shelf
from maintplan.stock.issues import Issues
from maintplan.words import Labels, listing, percent

_LOW_FILL = 0.9


class Doubt(NamedTuple):
    """`at_stake` is for a year; None stands for all that the item costs."""

    kind: str
    detail: str = ""
    at_stake: float | None = None


class ItemPlan(NamedTuple):
    """`savings` are equally likely ones, of all its strategies together: they rest on one lifetime,
    and so rise and fall as one. `upkeep` is by group, and `moved` by strategy."""

    code: int
    strategies: list[Strategy]
    savings: Array
    stock: ItemStock | None
    doubts: list[Doubt]
    upkeep: list[Upkeep]
    moved: list[str]
    shelf: Shelf | None


@dataclass(frozen=True)
class ItemPlanner:
    configs: Configs
    records: PlantRecords | None
    issues: Issues | None

    def plans(self, items: Sequence[PlantItem]) -> list[ItemPlan]:
        choose(choices := prepared(self.configs, items, self.records))
        hold_steady(choices, self.configs)
        own: dict[int, list[Choice]] = {item.code: [] for item in items}
        for choice in choices:
            own[choice.item.code].append(choice)
        rules = {
            each.item.code: each for each in compared_rules(self.configs, items, own, self.issues)
        }
        return [self._plan(item, own[item.code], rules.get(item.code)) for item in items]

    def _plan(self, item: PlantItem, choices: list[Choice], rules: Compared | None) -> ItemPlan:
        configs, plant = self.configs, self.configs.plant
        savings = [savings_of(choice, configs) for choice in choices]
        strategies = [strategy_of(*pair, configs) for pair in zip(choices, savings, strict=True)]
        doubts, stock, shelf = (
            list(_of_intervals(choices, strategies, plant.spec.labels)),
            None,
            None,
        )
        if rules:
            stock = stock_of(
                rules, plant.issued[item.code], Labels(currency=plant.exports.currency)
            )
            doubts += _of_stock(rules, stock)
            shelf = shelf_of(rules, stock, choices, plant)
        upkeep = [
            upkeep_of(
                each, strategy, configs.pieces_at_each(item, each.group), plant.spec.time_unit
            )
            for each, strategy in zip(choices, strategies, strict=True)
        ] or [as_today(each, None, each.pieces, plant.spec.time_unit) for each in item.groups]
        moved = [choice.moved for choice in choices]
        return ItemPlan(
            item.code, strategies, sum(savings, np.zeros(1)), stock, doubts, upkeep, moved, shelf
        )


def _of_intervals(
    choices: list[Choice], strategies: list[Strategy], labels: Labels
) -> Iterator[Doubt]:
    for choice in choices:
        if not choice.plan:
            unsteady = choice.group.practice.origin == "unsteady" and not choice.part
            yield Doubt("no_steady_interval" if unsteady else "not_planned", choice.why_not)
        if choice.missed:
            yield Doubt("goal_missed", listing(choice.missed).replace("_", " "))
    pairs = zip(choices, strategies, strict=True)
    if rough := [each.saving for choice, each in pairs if choice.group.practice.origin == "rough"]:
        yield Doubt("rough_interval", at_stake=math.fsum(map(abs, rough)))
    if fitted := next((choice.part.source.fitted for choice in choices if choice.part), None):
        if fitted.clash:
            yield Doubt("log_disagrees", fitted.clash)
        if fitted.hides_wear:
            yield Doubt("early_failures")
        if (watch := fitted.watch).stated and watch.practice != watch.stated:
            shown = labels.interval(watch.practice)
            yield Doubt(
                "interval_not_kept", f"{labels.time(watch.stated)}, and the log shows {shown}"
            )


def _of_stock(rules: Compared, stock: ItemStock) -> Iterator[Doubt]:
    if rules.unused and (item := rules.settings) and item.spares:
        holding = item.spares.holding_over(item.labels.year)
        yield Doubt("never_issued", at_stake=holding * stock.value / (stock.unit_price or 1))
    elif not rules.best:
        yield Doubt("no_stock_rule", rules.why_not)
    elif rules.terms and rules.terms.capped and (stock.fill_rate or 1) < _LOW_FILL:
        yield Doubt("capped_stock", percent(stock.fill_rate or 0, 0))
    elif rules.tentative:
        yield Doubt("few_issues", at_stake=abs(stock.gain))
