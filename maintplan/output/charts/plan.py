"""A plant's largest savings, its weeks' load, and the value of its stock."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maintplan.jobs.plan.results import PlanOfPlant
from maintplan.output.charts.canvas import BLUE, GREY, ORANGE, SKY, label, legend_below, new_figure
from maintplan.output.plan.answer import by_saving, new_interval

_BARS, _TICKS = 8, 7


def _bars(names: list[str]) -> tuple[Figure, Axes]:
    figure, (panel,) = new_figure(size=(7.0, 1.1 + 0.28 * len(names)))
    panel.set_yticks(range(len(names)), names, fontsize=8.5)
    panel.set_ylim(len(names) - 0.4, -0.6)
    panel.grid(axis="y", visible=False)
    return figure, panel


def savings(plan: PlanOfPlant) -> Figure:
    changed = [each for each in by_saving(plan) if each.changed]
    shown, rows = changed[:_BARS], range(min(len(changed), _BARS))
    names = [
        label(each.description or each.item, 24)
        + (f" ({label(each.criticality, 5)})" if each.criticality else "")
        + f": {new_interval(each, plan)}"
        for each in shown
    ]
    figure, panel = _bars(names)
    panel.barh(rows, [each.saving for each in shown], 0.65, color=SKY)
    panel.hlines(rows, [s.saving_low for s in shown], [s.saving_high for s in shown], "black")
    which = (
        f"The {len(shown)} largest of {len(changed):,} changes"
        if changed[_BARS:]
        else "The changes"
    )
    panel.set_title(which)
    panel.set_xlabel(f"Saving a year, with its range ({label(plan.currency or 'money')})")
    return figure


def stock(plan: PlanOfPlant) -> Figure:
    shown = sorted(plan.stock, key=lambda each: -max(each.value, each.current_value))[:_BARS]
    figure, panel = _bars([label(each.description or each.item, 28) for each in shown])
    rows = np.arange(len(shown))
    panel.barh(rows - 0.2, [each.current_value for each in shown], 0.4, color=GREY, label="Today")
    panel.barh(rows + 0.2, [each.value for each in shown], 0.4, color=SKY, label="Planned")
    panel.set_title(f"The most money on the shelf ({label(plan.currency or 'money')})")
    legend_below(figure, panel)
    return figure


def load(plan: PlanOfPlant) -> Figure:
    figure, (panel,) = new_figure(size=(7.0, 2.6))
    weeks, starts = np.arange(len(plan.weeks)), [week.start.toordinal() for week in plan.weeks]
    tasks = [job for job in plan.jobs if job.date and not job.item]
    at = np.searchsorted(starts, [job.date.toordinal() for job in tasks if job.date], "right") - 1
    fixed = np.bincount(at, [job.hours for job in tasks], len(weeks))
    if tasks:
        panel.bar(weeks, fixed, color=ORANGE, label="Fixed tasks")
    if len(tasks) < len(plan.jobs):
        rest = [week.hours for week in plan.weeks] - fixed
        panel.bar(weeks, rest, bottom=fixed, color=BLUE, label="Jobs on parts")
    if plan.workload.crew:
        crew, edges = [week.crew or 0 for week in plan.weeks], np.arange(len(weeks) + 1) - 0.5
        panel.stairs(crew, edges, baseline=None, color="black", linestyle="--", label="Crew")
    step = -(-len(weeks) // _TICKS)
    panel.set_xticks(weeks[::step], [f"{w.start.day} {w.start:%b}" for w in plan.weeks[::step]])
    panel.grid(axis="x", visible=False)
    panel.set_title("Hours of work in each week")
    legend_below(figure, panel)
    return figure
