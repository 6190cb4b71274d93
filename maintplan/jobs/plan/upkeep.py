"""What the work list needs of an item's chosen intervals and its stock rule, in days."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maintplan.decision.candidates import allowed_range
from maintplan.inputs.build import current_interval_of, issue_terms_of
from maintplan.inputs.exports.plant import Group, JoinedPlant
from maintplan.inputs.schedule import ShutdownsSpec
from maintplan.jobs.plan.intervals import Choice
from maintplan.jobs.plan.results import ItemStock, Strategy
from maintplan.jobs.plan.stock_rules import Compared
from maintplan.plant.exports import NO_NUMBERS
from maintplan.policies import Policy
from maintplan.policies.inspected import Inspected
from maintplan.scheduling.periods import DECIMALS, by_calendar
from maintplan.scheduling.work.shelf import Shelf
from maintplan.words import HOURS

_LONGEST_LEAD = 5 * 365  # days


class Upkeep(NamedTuple):
    """As the fields of a Routine, for one group. `hours` is None where nothing shows them, and
    `shutdowns` are the part's own, with their time in days."""

    every: float
    in_force: float
    hours: float | None
    pieces: tuple[float, ...]
    policy: Policy | None = None
    stop: float = 0.0
    pace: float = 1.0
    by_calendar: bool = True
    allowed: tuple[float, float] | None = None
    excess: float = 1.0
    shutdowns: ShutdownsSpec | None = None


def as_today(group: Group, hours: float | None, pieces: tuple[float, ...], unit: str) -> Upkeep:
    """A group that could not be planned keeps today's interval, with no price on moving a job."""
    every = round((group.practice.interval or math.inf) * HOURS[unit] / 24, DECIMALS)
    return Upkeep(every, every, hours, pieces)


def upkeep_of(choice: Choice, strategy: Strategy, pieces: tuple[float, ...], unit: str) -> Upkeep:
    part, plan = choice.part, choice.plan
    if not (part and plan):
        return as_today(choice.group, strategy.hours, pieces, unit)
    config, policy, interval = part.config, part.policy, plan.age_limit
    pace, prices, hours = config.daily_running, policy.prices, strategy.hours
    stopped, allowed, shutdowns = float(prices.preventive_downtime), None, config.shutdowns
    if isinstance(policy, Inspected):  # the job is the look, which the log's hours are not of
        stopped = float(policy.inspection.downtime)
        hours = choice.hours or stopped * config.labels.hours or None
    if part.limits and plan.interval:
        shortest, longest = allowed_range(policy, interval, part.limits)
        allowed = shortest / pace, longest / pace
    if shutdowns and shutdowns.every:
        shutdowns = shutdowns.model_copy(update={"every": shutdowns.every / pace})
    doubt = part.doubt and part.doubt.mean(policy.age_limit(np.array([interval])))[0]
    return Upkeep(
        every=round(interval / pace, DECIMALS),
        in_force=round((current_interval_of(config) or math.inf) / pace, DECIMALS),
        hours=hours,
        pieces=tuple(each * policy.spares_each for each in pieces),
        policy=policy,
        stop=min(stopped * config.labels.hours * choice.group.rate, float(prices.preventive)),
        pace=pace,
        by_calendar=not config.usage,
        allowed=allowed,
        excess=float(doubt or 1),
        shutdowns=shutdowns,
    )


def shelf_of(
    rules: Compared, stock: ItemStock, choices: Sequence[Choice], plant: JoinedPlant
) -> Shelf:
    """Without its open orders and its routines. A lead time that is not known is −1."""
    item, settings = rules.item, rules.settings
    lead, price = item.listed.figure("lead_time") or math.nan, stock.unit_price or 0.0
    shelf = Shelf(stock.on_hand, NO_NUMBERS, NO_NUMBERS, -1, price)
    if settings:
        terms = issue_terms_of(settings)
        lead = float(terms.notice) / settings.daily_running
        shelf = replace(
            shelf,
            pack=float(terms.pack_size),
            min_order=max(float(terms.min_order), 1.0),
            most=float(terms.max_stock),
            waiting=float(terms.stockout_cost or 0) * settings.daily_running,
        )
    if lead >= 0:
        days = by_calendar(plant.exports.date, min(lead, _LONGEST_LEAD))
        shelf = replace(shelf, lead=math.ceil(round(days, DECIMALS)))
    if stock.reorder_point is not None and stock.order_quantity:
        shelf = replace(shelf, least=stock.reorder_point + rules.step, lot=stock.order_quantity)
    rule = rules.best if stock.changed else rules.today
    # Positions on no asset get no jobs, so all their use is a steady flow.
    unplaced = (
        choice.plan.demand / float(choice.part.terms.horizon) * choice.part.config.daily_running
        for choice in choices
        if choice.plan and choice.part and not choice.group.assets
    )
    by_ages = rules.source != "history"
    return replace(
        shelf,
        step=rules.step,
        usual_issue=rules.usual_issue,
        other=rules.other + sum(unplaced) * by_ages,
        by_ages=by_ages,
        risk=1 - rule.service_level if rule and rule.service_level >= 0 else 1.0,
    )
