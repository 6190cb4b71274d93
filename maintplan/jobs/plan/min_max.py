"""Whether a min and max are worth changing, and why."""

import math

from maintplan.jobs.part.results import finite
from maintplan.jobs.plan.results import ItemStock
from maintplan.jobs.plan.stock_rules import Compared, Rule
from maintplan.stock.terms import SupplyTerms
from maintplan.words import Labels, percent, whole_if_it_is

_OF_AN_ORDER, _OF_THE_COST = 0.5, 0.05
"""To be worth retyping, a rule must save in a year this share of the cost of placing an order,
which stands for a clerk's time, and this share of today's cost."""

_LEAST_GAIN = 10  # in any currency, for where orders are free
_NEAR_ENOUGH = 0.4  # of the share that a target lets run out: 93% will do for 95%


def _misses_target(rule: Rule, terms: SupplyTerms) -> bool:
    """A target that is only the usual one may be missed by a little."""
    slack = 1e-6 if terms.target_stated else _NEAR_ENOUGH
    pairs = (rule.fill_rate, terms.fill_rate), (rule.service_level, terms.service_level)
    return any(wanted and 1 - reached > (1 + slack) * (1 - wanted) for reached, wanted in pairs)


def _verdict(each: Compared, labels: Labels) -> tuple[bool, str]:
    best, today, terms = each.best, each.today, each.terms
    if not (best and terms):
        return False, f"Keep: {each.why_not.rstrip('.')}."
    if not today:
        return True, "Set: it has no rule today."
    if (best.point, best.max) == (today.point, today.max):
        return False, "Keep: no other rule is better."
    if today.max > terms.max_stock or (
        best.fits and not (today.fits or _misses_target(today, terms))
    ):
        return True, "Change: today's rule breaks a cap or a limit."
    gain = today.cost - best.cost
    if _misses_target(today, terms) and best.fill_rate > today.fill_rate:
        if each.tentative and gain < 0 and not terms.target_stated:
            return False, "Keep: it has too few issues to call for more stock."
        return (
            True,
            f"Reorder sooner: today's rule fills only {percent(today.fill_rate, 0)} of the demand.",
        )
    if gain < max(_OF_AN_ORDER * terms.order_cost, _OF_THE_COST * today.cost, _LEAST_GAIN):
        if gain < 0.5:
            return False, "Keep: no other rule is cheaper."
        return False, f"Keep: the best rule would save only {labels.money(round(gain))} a year."
    if today.stockouts - best.stockouts > gain / 2:
        return True, "Reorder sooner: waiting for it costs more than holding it."
    if best.held < today.held:
        return True, "Hold less: it holds more than it needs."
    return True, "Order more at a time: it is ordered too often."


def stock_of(each: Compared, issued: float, labels: Labels) -> ItemStock:
    changed, reason = _verdict(each, labels)
    listed, spares = each.item.listed, each.settings and each.settings.spares
    low, high, price, on_hand, on_order = (
        getattr(spares, key) if spares else _amount(listed.figure(key))
        for key in ("current_min", "current_max", "unit_price", "on_hand", "on_order")
    )
    rule, today = each.best if changed else each.today, each.today
    point = quantity = None
    settings = spares and spares.settings
    if rule and (changed or each.source == "history"):
        point, quantity = _amount(rule.point), _amount(rule.quantity)
    elif settings and (rule or None not in (low, high)):  # as it is typed, not in whole jobs
        point, quantity = map(
            _amount, settings.rule((rule.point, rule.quantity) if rule else (0, 1))
        )

    def value(rule: Rule | None) -> float:
        """What has no rule, or no use, stays as it is."""
        unmoved = (high if on_hand is None else on_hand) or 0
        return (max(rule.held, 0) if rule else unmoved) * (price or 0.0)

    return ItemStock(
        item=each.item.name,
        description=each.item.description,
        reorder_point=point,
        order_quantity=quantity,
        min=_amount(rule.min) if rule and changed else low,
        max=_amount(rule.max) if rule and changed else high,
        current_min=low,
        current_max=high,
        changed=changed,
        fill_rate=finite(rule.fill_rate) if rule else None,
        current_fill_rate=finite(today.fill_rate) if today else None,
        reason=reason,
        demand_source=each.source,
        cost=rule.cost - rule.stockouts if rule else None,
        current_cost=today.cost - today.stockouts if today else None,
        gain=today.cost - rule.cost if today and rule else 0.0,
        value=value(rule),
        current_value=value(today),
        unit_price=price,
        on_hand=on_hand,
        on_order=on_order,
        issued=whole_if_it_is(issued),
    )


def _amount(value: float) -> float | None:
    return whole_if_it_is(value) if math.isfinite(value) else None
