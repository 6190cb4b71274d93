"""The runs of a sweep."""

from collections.abc import Iterator
from typing import Any

from maintplan.jobs.part.results import Run, Sweep
from maintplan.output.common import framed, interval_cell, min_and_max, plan_columns, setting
from maintplan.output.view import Block, Bullets, Text, TextTable, View, lazy_chart
from maintplan.words import Labels, count, number

_MOST_REASONS = 5


def view(result: Sweep) -> View:
    return View(
        blocks=lambda: framed(result.about, _blocks(result)),
        data=lambda: result,
        rows=lambda: map(_row, result.runs),
        warnings=result.warnings,
        chart=lazy_chart("sweep", "plan_by_run", result),
    )


def _row(run: Run) -> dict[str, Any]:
    """A varied key such as `reliability` must not hide the plan's own column."""
    plan, second, third = plan_columns(run.plan)
    values = {f"goals.{key}" if key in plan else key: v for key, v in run.values.items()}
    return (
        values
        | plan
        | {key: getattr(run, key) for key in ("goals_missed", "changed", "infeasible")}
        | second
        | third
    )


def _blocks(result: Sweep) -> Iterator[Block]:
    labels, runs = result.about.labels, result.runs
    if "usage" in (keys := list(runs[0].values)):
        labels = Labels(labels.time_unit, labels.currency)
    money = f"\n{labels.currency}".rstrip()
    reorder = any(run.plan and run.plan.service_level is not None for run in runs)
    headers = [f"Interval\n{labels.times}", "Order", *["Min", "Max"] * reorder]
    headers += [f"Inventory{money}", f"Total cost{money}", "Goals\nmissed"]
    rows = []
    for run in runs:
        cells = ["no plan", *[""] * (len(headers) - 1)]
        if plan := run.plan:
            cells = [interval_cell(plan.interval, labels), f"{plan.order_quantity:,}"]
            cells += min_and_max(plan) * reorder
            cells += [number(plan.inventory_cost), number(plan.total_cost)]
            cells.append(str(len(run.goals_missed)))
        rows.append([*map(setting, run.values.values()), *cells, "*" * run.changed])
    changes = [index for index, run in enumerate(runs) if run.changed]
    words = [i for i, key in enumerate(keys) if not isinstance(runs[0].values[key], int | float)]
    stacked = [key.replace(".", ".\n", 1) if len(keys) > 1 else key for key in keys]
    yield TextTable([*stacked, *headers, ""], rows, words=words, marked=set(changes))
    yield Text(
        f"* The plan changes here: {count(len(changes), 'time')} in {count(len(runs), 'run')}."
        if changes
        else "The plan is the same in every run."
        if runs[0].plan
        else "No run has a feasible plan."
    )
    reasons = list(dict.fromkeys(run.infeasible for run in runs if run.infeasible))
    yield Bullets(reasons[:_MOST_REASONS], "Why there is no plan")
