"""A parts list's total cost against its budget, and its fill rates."""

import numpy as np
from matplotlib.figure import Figure

from maintplan.jobs.plant.catalog_results import Catalog
from maintplan.output.charts.canvas import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    label,
    legend_below,
    new_figure,
)
from maintplan.output.charts.cost import mark_plan
from maintplan.words import number


def cost_by_budget(result: Catalog) -> Figure:
    figure, (panel,) = new_figure()
    x, y = [p.purchase_cost for p in result.frontier], [p.total_cost for p in result.frontier]
    panel.plot(x, y, ".-", color=BLUE, label="Least total cost")
    if result.budget is not None and result.budget < 2 * x[-1]:
        text = f"Budget: {number(result.budget)}"
        panel.axvline(result.budget, color=GREY, linestyle="--", label=text)
    mark_plan(panel, result.totals.purchase_cost, result.totals.total_cost, "This plan")
    money = label(result.currency or "money")
    panel.set_title("Total cost against the budget for purchases")
    panel.set_xlabel(f"Purchases over the horizon ({money})")
    panel.set_ylabel(f"Total cost over the horizon ({money})")
    legend_below(figure, panel)
    return figure


def fill_rates(result: Catalog) -> Figure:
    """Each line has its own order of parts, from its lowest fill rate to its highest."""
    figure, (panel,) = new_figure()
    parts = [part for part in result.parts if part.current or part.demand_source == "history"]
    lines = (
        ("Proposed", [p.plan.fill_rate for p in parts if p.evidence == "enough"], BLUE, "-"),
        ("Today's settings", [p.current.fill_rate for p in parts if p.current], ORANGE, "--"),
        (
            "Proposed, in the backtest",
            [p.backtest.fill_rate for p in parts if p.backtest],
            GREEN,
            ":",
        ),
    )
    for name, found, colour, style in lines:
        if fills := sorted(100 * fill for fill in found if fill is not None):
            edges = np.linspace(0, 100, len(fills) + 1)
            panel.stairs(
                fills, edges, baseline=None, color=colour, linestyle=style, linewidth=2, label=name
            )
    panel.set_ylim(min(panel.get_ylim()[0], 80), 101)
    panel.set_title("Fill rates, part by part")
    panel.set_xlabel("Parts, from the lowest fill rate up (%)")
    panel.set_ylabel("Fill rate (%)")
    if panel.has_data():
        legend_below(figure, panel)
    return figure
