"""Today's stock settings and stock on hand, beside the plan's."""

import math
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from maintplan.inputs.build import current_interval_of
from maintplan.inputs.spares import Spares
from maintplan.jobs.part.results import Plan, finite
from maintplan.jobs.plant.catalog_results import CatalogPart, CurrentRule, StockReview
from maintplan.jobs.plant.items import ItemsToPlan
from maintplan.stock.settings import StockSettings
from maintplan.storeroom.options import PartToCost
from maintplan.storeroom.stocked import chances_short, fill_and_cost
from maintplan.words import whole_if_it_is


def excess_stock(spares: Spares, plan: Plan, reserved: float = 0.0) -> float | None:
    """The money on the shelf above the plan's max and the spares `reserved` for planned work."""
    if spares.on_hand is None or spares.unit_price is None:
        return None
    need = (plan.max or 0) + max(math.ceil(reserved - 1e-6), 0)
    return max(spares.on_hand - need, 0) * spares.unit_price


def half_set_warning(settings: StockSettings) -> list[str]:
    if settings.quantity or None not in (settings.min, settings.max):
        return []
    if settings.max is None:
        return ["today's min has no max, so it is judged with the proposed order quantity."]
    return ["today's max has no min, so it is judged with the proposed min, or one that fits."]


def current_rule(
    settings: StockSettings,
    rule: tuple[float, float],
    fill_rate: float,
    cost: float,
    step: float = 1,
) -> CurrentRule:
    point, quantity = map(whole_if_it_is, rule)
    low, high = settings.min, settings.max
    if settings.quantity:
        low, high = (
            whole_if_it_is(point + step * settings.below) if low is None else low,
            high or point + quantity,
        )
    return CurrentRule(point, quantity, finite(fill_rate), finite(cost), low, high)


def _taken_at_once(item: PartToCost) -> int:
    """The pieces of a job; of a whole round, where only rounds take spares from the shelf."""
    in_rounds = item.terms.lead_time and not item.policy.renewed_by_failure
    return int(item.terms.pieces(item.policy) * (item.terms.units if in_rounds else 1))


def with_review(to_plan: ItemsToPlan, planned: list[CatalogPart]) -> list[CatalogPart]:
    """The parts that have a lifetime, judged at their current interval, or else at the plan's."""
    parts, items, spares = list(planned), {}, {}
    for index, part in enumerate(parts):
        life = to_plan.parts[part.row]
        if (own := life.config.spares) and (own.settings or own.on_hand is not None):
            interval = current_interval_of(life.config) or part.plan.age_limit
            items[index], spares[index] = (
                PartToCost(life.policy, life.terms, [interval]),
                own,
            )
    settings = {i: given for i, own in spares.items() if (given := own.settings)}
    rules = [
        given.rule(
            (parts[i].plan.reorder_point, max(parts[i].plan.order_quantity, 1)),
            job=_taken_at_once(items[i]),
        )
        for i, given in settings.items()
    ]
    found = fill_and_cost([items[i] for i in settings], rules).tolist()
    for (i, given), rule, figures in zip(settings.items(), rules, found, strict=True):
        warnings = (*parts[i].warnings, *half_set_warning(given))
        parts[i] = replace(parts[i], current=current_rule(given, rule, *figures), warnings=warnings)
    held = {i: own.on_hand + own.on_order for i, own in spares.items() if own.on_hand is not None}
    risks = chances_short([items[i] for i in held], np.array(list(held.values()), float))
    for i, risk in zip(held, risks.tolist(), strict=True):
        plan, terms = parts[i].plan, items[i].terms
        used = float(plan.demand * terms.lead_time / terms.horizon)
        parts[i] = replace(
            parts[i],
            on_hand=spares[i].on_hand,
            excess_stock=excess_stock(spares[i], plan, used - (plan.lead_time_demand or 0.0)),
            stockout_risk=finite(risk),
        )
    return parts


def _mean_fill_rates(
    rules: Sequence[tuple[CurrentRule, Plan]],
) -> tuple[float | None, float | None]:
    """Today's and the proposed, over the parts that have both."""
    pairs = [(today.fill_rate, plan.fill_rate) for today, plan in rules]
    known = [(today, plan) for today, plan in pairs if today is not None and plan is not None]
    return (fmean(a for a, _ in known), fmean(b for _, b in known)) if known else (None, None)


def review_of(parts: Sequence[CatalogPart]) -> StockReview | None:
    if not any(part.current or part.on_hand is not None for part in parts):
        return None
    both = [
        (p.current, p.plan) for p in parts if p.current and p.current.inventory_cost is not None
    ]
    excess = [part.excess_stock for part in parts if part.excess_stock is not None]
    idle = [(p.on_hand or 0) * (p.unit_price or 0.0) for p in parts if p.evidence == "none"]
    fill_today, fill_rate = _mean_fill_rates(both)
    return StockReview(
        parts=len(both),
        current_fill_rate=fill_today,
        fill_rate=fill_rate,
        current_inventory_cost=math.fsum(today.inventory_cost or 0.0 for today, _ in both),
        inventory_cost=math.fsum(plan.inventory_cost for _, plan in both),
        excess_stock=math.fsum(excess) if excess else None,
        idle_stock=math.fsum(idle),
    )
