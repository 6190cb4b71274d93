"""The plan, its goals and the reasons for it."""

import math
from collections.abc import Iterator
from typing import Any

from maintplan.decision.preferences import LESS_IS_BETTER
from maintplan.jobs.part.results import GoalResult, Solution, Uncertainty
from maintplan.output.common import (
    framed,
    judged_columns,
    judgement,
    measure,
    min_to_max,
    plan_columns,
)
from maintplan.output.view import Block, Bullets, Facts, Text, TextTable, View
from maintplan.words import Labels, count, number, percent

_MOST_WINNERS = 6


def view(result: Solution) -> View:
    return View(
        blocks=lambda: framed(result.about, blocks(result)),
        data=lambda: result,
        rows=lambda: [_row(result)],
        warnings=result.warnings,
    )


def _row(result: Solution) -> dict[str, Any]:
    first, second, third = plan_columns(result.plan)
    row = {"name": result.about.name, **first}
    row["goals"] = {g.name: {"target": g.target, "met": g.met} for g in result.goals}
    if result.uncertainty:
        row["uncertainty"] = {k: v for k, v in vars(result.uncertainty).items() if k != "wins"}
    return row | second | third | (judged_columns(result) if result.reason else {})


def blocks(result: Solution) -> Iterator[Block]:
    yield from headline(result)
    yield outcome(result)
    if result.goals:
        yield goal_table(result)
    yield Bullets(result.notes)
    if result.uncertainty:
        yield from uncertainty(result.uncertainty, result.about.labels)


def headline(result: Solution) -> Iterator[Block]:
    yield Text("\n".join(result.instructions), "lead")
    if result.reason:
        yield Text(result.reason)
    for line in result.advice:
        yield Text(line, "dim")


def outcome(result: Solution) -> Facts:
    plan, about, labels = result.plan, result.about, result.about.labels
    bought = f", bought for {labels.money(plan.purchase_cost)}" if plan.purchase_cost else ""
    available = percent(plan.operational_availability, 2)
    reliable = f"; {percent(plan.reliability)} reliable" if plan.interval else ""
    rows = [
        (
            "Total cost",
            f"{labels.money(plan.total_cost)} over {labels.period(about.horizon or 0)}, "
            f"of which inventory is {number(plan.inventory_cost)}",
        ),
        (
            "Each position",
            f"{labels.rate(plan.cost_rate)}; {available} available{reliable}",
        ),
        ("Spares used", number(plan.demand, 3) + bought),
    ]
    if plan.max is not None:
        own = "; planned jobs need their own orders" if plan.order_ahead and plan.interval else ""
        rows.append(("Stock rule", min_to_max(plan) + own))
    if plan.service_level is not None and plan.reorder_point >= 0:
        safety = plan.safety_stock or 0
        over = f"{number(safety, 2)} over" if safety > 0 or plan.waiting is None else "none, for"
        demand = number(plan.lead_time_demand or 0, 2)
        stock = f"{over} a lead-time demand of {demand} ({plan.demand_method})"
        service = (
            f"{percent(plan.service_level)} chance of no stock-out per order; "
            f"fill rate {percent(plan.fill_rate or 0)}"
        )
        rows += [("Safety stock", stock), ("Service level", service)]
    if plan.present_value is not None:
        value = labels.money(plan.present_value)
        rows.insert(2, ("Present value", f"{value} for each position, from a new part on"))
    if plan.stockout_cost:
        waited = labels.span((plan.waiting or 0) * (about.horizon or 0), 2)
        cost = labels.money(plan.stockout_cost)
        rows.append(("Waiting", f"{waited} in all, which is {cost} of the inventory cost"))
    return Facts([*rows, *judgement(result, labels)])


def goal_table(result: Solution) -> TextTable:
    rows = [_goal_row(goal, result.about.labels) for goal in result.goals]
    return TextTable(["Goal", "Level", "Target", "Plan", "Result"], rows, words=[0, 4])


def _goal_row(goal: GoalResult, labels: Labels) -> list[str]:
    def shown(value: float, digits: int) -> str:
        return measure(goal.name, value, labels, digits)

    clear = (d for d in range(4, 12) if goal.met or shown(goal.target, d) != shown(goal.value, d))
    digits = next(clear, 12)
    bound = "<=" if goal.name in LESS_IS_BETTER else ">="
    target, value = f"{bound} {shown(goal.target, digits)}", shown(goal.value, digits)
    return [goal.name, str(goal.level), target, value, "met" if goal.met else "MISSED"]


def uncertainty(spread: Uncertainty, labels: Labels) -> Iterator[Block]:
    winners = sorted(spread.wins, key=lambda win: -win.share)
    shares = [
        f"{labels.interval(w.interval or math.inf)} {percent(w.share, 0)}"
        for w in winners[:_MOST_WINNERS]
    ]
    if rest := sum(win.share for win in winners[_MOST_WINNERS:]):
        shares.append(f"others {percent(rest, 0)}")
    if spread.infeasible_share:
        shares.append(f"no feasible plan {percent(spread.infeasible_share, 0)}")
    span = f"{number(spread.total_cost_low)} to {labels.money(spread.total_cost_high)}"
    stock = []
    if spread.service_level is not None:
        fill = percent(spread.fill_rate or 0)
        stock = [
            ("Service level", f"{percent(spread.service_level)} over all draws; fill rate {fill}")
        ]
    yield Facts(
        [
            ("Interval chosen", "; ".join(shares)),
            ("Total cost", f"{span} ({percent(spread.confidence, 0)} range)"),
            (
                "Keeping this plan",
                f"{labels.money(spread.expected_extra_cost)} expected extra cost",
            ),
            (
                "Goals and limits",
                f"hold as they do now in {percent(spread.plan_holds_share, 0)} of draws",
            ),
            *stock,
            ("Method", f"{spread.method}; seed {spread.seed}"),
        ],
        f"Uncertainty, over {count(spread.draws, 'resampled lifetime')}",
    )
    yield Text(spread.verdict, "lead" if spread.good_enough else "heading")
