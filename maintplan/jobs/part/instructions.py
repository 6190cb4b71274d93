"""A plan in the words of a planner and a storekeeper."""

from collections.abc import Iterator

from maintplan.decision.costing import Plan
from maintplan.policies import Policy
from maintplan.stock.terms import ON_TIME, SupplyTerms
from maintplan.words import Labels, count


def instructions(plan: Plan, policy: Policy, terms: SupplyTerms, labels: Labels) -> tuple[str, ...]:
    """When to replace, and then when to order."""
    return replacement(plan.interval, type(policy), labels), *_ordering(plan, policy, terms, labels)


def replacement(
    interval: float | None, policy: type[Policy], labels: Labels, digits: int | None = None
) -> str:
    if interval is None:
        return f"{policy.failure_instruction}."
    text = f"{policy.instruction.format(labels.time(interval, digits))}."
    return f"{text} That is about every {labels.calendar(interval)}." if labels.usage else text


def _ordering(plan: Plan, policy: Policy, terms: SupplyTerms, labels: Labels) -> Iterator[str]:
    point, quantity = plan.reorder_point, plan.order_quantity
    every = f"about every {labels.calendar(plan.order_every, 2)}"
    pieces, most = int(terms.pieces(policy)), plan.max or 0
    planned = pieces * (int(terms.units) if policy.together else 1)
    ahead = plan.order_ahead and plan.interval is not None and policy.shows_ahead
    if not quantity:
        yield "No spares are needed."
        return
    if ahead:
        yield _for_planned_work(policy, planned, quantity, terms, labels)
    stock = "stock on hand plus on order"
    if ahead:
        stock = "available stock (on hand plus on order, less reserved)"
    if point < 0:
        yield _without_reserve(plan, terms, pieces, planned if ahead else 0, every)
    elif plan.service_level is None:
        yield f"Order {quantity:,} at a time, {every}."
    elif ahead and quantity <= planned:
        shelf = (
            f"{point + 1:,} to {most:,} spares" if most > point + 1 else count(point + 1, "spare")
        )
        yield f"For failures, keep {shelf}: when {stock} falls to {point:,}, order {quantity:,}."
    elif terms.joint and quantity == 1:
        yield (
            f"Keep {count(point + 1, 'spare')}: when {stock} falls to {point:,}, order 1 ({every})."
        )
    else:
        yield f"When {stock} falls to {point:,}, order {quantity:,} ({every})."


def _without_reserve(plan: Plan, terms: SupplyTerms, pieces: int, ahead: int, every: str) -> str:
    """A job takes `pieces`, and `ahead` are ordered at a time for planned work."""
    quantity = plan.order_quantity
    if not plan.lead_time_demand and quantity <= ahead:
        return "Keep no other stock."
    if quantity > pieces:
        order = f"order {quantity:,} ({every})"
        return f"Keep no reserve: when a spare is needed and none is left, {order}."
    what = f"the {pieces:,} pieces of a job" if terms.per_job else "a spare"
    when = "a replacement is due" if plan.interval and not ahead else "a part fails"
    return f"Do not stock: order {what} only when {when}."


def _for_planned_work(
    policy: Policy, planned: int, quantity: int, terms: SupplyTerms, labels: Labels
) -> str:
    when = f"{labels.calendar(float(terms.notice))} ahead" if terms.lead_time else "for its date"
    if terms.lead_times:
        when += f" ({ON_TIME:.0%} of deliveries take less)"
    what = f"each round's {count(planned, 'spare')}"
    if not policy.together:
        what = f"the spare{'s' if planned > 1 else ''} for each planned replacement"
    if quantity > planned:
        return f"Reserve {what} {when}."
    return f"Order {what} {when}" + (f", in lots of {quantity:,}." if planned % quantity else ".")
