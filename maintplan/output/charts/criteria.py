"""The four criteria against the interval."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maintplan.decision.preferences import CRITERIA
from maintplan.jobs.part.results import Evaluation, Plan
from maintplan.output.charts.canvas import BLUE, GREY, label, legend_below, new_figure
from maintplan.output.charts.cost import mark_candidates, mark_plan
from maintplan.words import duration


def all_criteria(evaluation: Evaluation) -> Figure:
    figure, panels = new_figure(2, 2, (9.0, 6.2))
    for panel, name in zip(panels, CRITERIA, strict=True):
        _draw(panel, evaluation, name)
    legend_below(figure, panels[1])
    return figure


def one_criterion(evaluation: Evaluation, name: str, plan: Plan) -> Figure:
    figure, (panel,) = new_figure()
    scale = _draw(panel, evaluation, name)
    if at := plan.interval:
        mark_plan(panel, at, getattr(plan, name) * scale, f"Plan: {duration(at)}")
    legend_below(figure, panel)
    return figure


def _draw(panel: Axes, evaluation: Evaluation, name: str) -> float:
    """Returns the factor by which values were multiplied."""
    labels = evaluation.about.labels
    title, unit = {
        "cost_rate": ("Cost rate", labels.rate_unit),
        "availability": ("Availability", "%"),
        "remaining_life": ("Life left at replacement", labels.times),
        "reliability": ("Reliability over the interval", "%"),
    }[name]
    scale = 100.0 if name in ("availability", "reliability") else 1.0
    some = evaluation.candidates[:: 1 + len(evaluation.candidates) // 500]
    values = [getattr(candidate, name) * scale for candidate in some]
    panel.plot([candidate.interval for candidate in some], values, color=BLUE, linewidth=1)
    mark_candidates(panel, evaluation, name, scale)
    if 0 < (failure := getattr(evaluation.run_to_failure, name, 0)) < math.inf:
        panel.axhline(failure * scale, color=GREY, linestyle="--", label="Running to failure")
    if name == "reliability":
        panel.set_ylim(0, 105)
    elif name != "availability":
        panel.set_ylim(0, panel.get_ylim()[1] * 1.05)
    elif min(values, default=0) > 100 - 1e-9:
        panel.set_ylim(95, 100.5)
    panel.set_title(title)
    panel.set_xlabel(f"Interval ({label(labels.times)})")
    panel.set_ylabel(f"{title.split(' at ')[0].split(' over ')[0]} ({label(unit)})")
    return scale
