"""Cost rate against interval, and inventory cost against order quantity."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maintplan.jobs.part.curves import CostCurve, InventoryCurve
from maintplan.jobs.part.results import Evaluation, Optimum, Plan, Solution
from maintplan.output.charts.canvas import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    SKY,
    label,
    legend_below,
    new_figure,
)
from maintplan.words import duration, number


def mark_plan(panel: Axes, x: float, y: float, text: str) -> None:
    panel.plot(x, y, "*", color=RED, markersize=16, markeredgecolor="white", label=text, zorder=5)


def mark_candidates(panel: Axes, evaluation: Evaluation, name: str, scale: float = 1.0) -> None:
    size = 5 if len(evaluation.candidates) <= 40 else 2
    for excluded, marker, colour, text in (
        (0, "o", BLUE, "Candidates"),
        (1, "x", GREY, "Excluded"),
    ):
        if some := [c for c in evaluation.candidates if bool(c.excluded) == excluded]:
            some = some[:: 1 + len(some) // 500]
            x, y = [c.interval for c in some], [getattr(c, name) * scale for c in some]
            panel.plot(x, y, marker, color=colour, markersize=size, label=text, zorder=3)


def cost_by_interval(
    curve: CostCurve,
    best: Optimum | None,
    evaluation: Evaluation | None = None,
    plan: Plan | None = None,
) -> Figure:
    figure, (panel,) = new_figure()
    result = best or evaluation
    assert result is not None
    labels, failure = result.about.labels, result.run_to_failure.cost_rate
    panel.plot(curve.intervals, curve.cost_rates, color=BLUE, linewidth=1.3)
    heights = [float(curve.cost_rates.min())]
    if evaluation:
        mark_candidates(panel, evaluation, "cost_rate")
        heights += [c.cost_rate for c in evaluation.candidates if c.cost_rate < 6 * heights[0]]
    if best and best.interval:
        text = f"Optimum: {number(best.interval)}"
        panel.plot(best.interval, best.cost_rate, "D", color=GREEN, label=text, zorder=4)
        for near in best.near_optimal[-1:]:
            ends = near.shortest or 0, min(near.longest or math.inf, curve.intervals[-1])
            text = f"Within {near.within:.0%} of it"
            panel.axvspan(*ends, color=SKY, alpha=0.18, linewidth=0, label=text)
    if best and best.current_cost_rate and curve.current_interval:
        at = curve.current_interval, best.current_cost_rate
        panel.plot(
            *at, "s", color=ORANGE, markersize=8, label=f"Current: {number(at[0])}", zorder=4
        )
        heights.append(at[1])
    if plan and plan.interval:
        mark_plan(panel, plan.interval, plan.cost_rate, f"Plan: {duration(plan.interval)}")
        heights.append(plan.cost_rate)
    if plan and not plan.interval:
        panel.axhline(failure, color=RED, linewidth=2, label="Plan: run to failure")
        heights.append(failure)
    elif failure < 10 * max(heights):
        panel.axhline(failure, color=GREY, linestyle="--", label="Running to failure")
        heights.append(failure)
    else:
        panel.plot([], [], " ", label=f"Running to failure: {number(failure)}")
    panel.set_xlim(0, curve.intervals[-1])
    _limit_height(panel, [1.8 * heights[0], *heights])
    panel.set_title("Cost against interval")
    panel.set_xlabel(f"Interval ({label(labels.times)})")
    panel.set_ylabel(f"Cost rate ({label(labels.rate_unit)})")
    legend_below(figure, panel)
    return figure


def inventory_by_quantity(curve: InventoryCurve, solution: Solution) -> Figure:
    figure, (panel,) = new_figure()
    plan, (quantities, costs, least) = solution.plan, curve
    panel.plot(quantities, costs, ".-" if len(costs) < 30 else "-", color=BLUE, linewidth=1.3)
    heights = [1.8 * plan.inventory_cost]
    if least > 1:
        panel.axvspan(0, least, color=GREY, alpha=0.15, linewidth=0, label="Below the least order")
    for goal in solution.goals:
        if goal.name == "inventory_cost":
            text = f"Goal: at most {number(goal.target)}"
            panel.axhline(goal.target, color=GREEN, linestyle="--", label=text)
            heights.append(min(goal.target, 10 * plan.inventory_cost))
    mark_plan(panel, plan.order_quantity, plan.inventory_cost, f"Plan: {plan.order_quantity:,}")
    panel.set_xlim(0, quantities[-1])
    panel.locator_params(axis="x", integer=True)
    _limit_height(panel, heights)
    panel.set_title("Inventory cost against order quantity")
    panel.set_xlabel("Order quantity (spares)")
    panel.set_ylabel(f"Cost over the horizon ({label(solution.about.currency or 'money')})")
    legend_below(figure, panel)
    return figure


def _limit_height(panel: Axes, heights: list[float]) -> None:
    """Start at 0, and leave the curve's steep end outside the picture."""
    if top := max((h for h in heights if np.isfinite(h)), default=0):
        panel.set_ylim(0, 1.15 * top)
