"""How the plan moves: over a sweep's runs, and with each main input."""

import textwrap
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maintplan.jobs.part.results import Plan, Run, Sweep
from maintplan.jobs.part.sensitivity import CHANGE, Sensitivity
from maintplan.output.charts.canvas import BLUE, GREY, ORANGE, label, legend_below, new_figure
from maintplan.output.common import setting

_MARKERS = "os^Dv<>"
_MOST_TICKS = 8
_NEVER = "Run to failure"


def _draw_line(
    panel: Axes, points: list[tuple[float, Run]], field: str, style: str, name: str
) -> None:
    """Runs that never replace are marked at the top, and those with no plan at the foot."""
    xs, ys = [x for x, _ in points], [getattr(r.plan, field, None) or np.nan for _, r in points]
    size = 8 if len(xs) <= 40 else 2
    (line,) = panel.plot(
        xs, ys, style, markersize=size, fillstyle="none", label=label(name, 60) or None
    )

    def mark(at: list[float], height: float, marker: str, text: str) -> None:
        if at:
            new = None if text in panel.get_legend_handles_labels()[1] else text
            edge, colour = panel.get_xaxis_transform(), line.get_color()
            panel.plot(
                at,
                [height] * len(at),
                marker,
                label=new,
                transform=edge,
                color=colour,
                clip_on=False,
            )

    if field == "interval":
        mark([x for x, run in points if run.plan and not run.plan.interval], 0.97, "^", _NEVER)
    mark([x for x, run in points if run.plan is None], 0, "X", "No plan")


def plan_by_run(result: Sweep) -> Figure:
    """The key with most values is on the axis, and each setting of the others is a line."""
    labels, runs = result.about.labels, result.runs
    choices = {k: list(dict.fromkeys(setting(r.values[k]) for r in runs)) for k in runs[0].values}
    key = max(choices, key=lambda k: len(choices[k]))
    numeric = all(isinstance(run.values[key], int | float) for run in runs)
    lines: defaultdict[str, list[tuple[float, Run]]] = defaultdict(list)
    for run in runs:
        others = ", ".join(f"{k} = {setting(v)}" for k, v in run.values.items() if k != key)
        x = run.values[key] if numeric else choices[key].index(setting(run.values[key]))
        lines[others].append((x, run))
    titles = {
        "interval": f"Interval ({labels.times})",
        "order_quantity": "Order (spares)",
        "total_cost": f"Total cost ({labels.currency or 'money'})",
    }
    figure, panels = new_figure(3, 1, (7.5, 7.5), sharex=True)
    for panel, (field, title) in zip(panels, titles.items(), strict=True):
        for (others, points), marker in zip(lines.items(), _MARKERS, strict=False):
            _draw_line(
                panel,
                sorted(points, key=lambda point: point[0]),
                field,
                marker + ":" * numeric,
                others,
            )
        panel.margins(y=0.15)
        panel.set_ylabel(label(title))
    panels[1].locator_params(axis="y", integer=True, min_n_ticks=1)
    if not numeric:
        ticks = range(0, len(choices[key]), 1 + (len(choices[key]) - 1) // _MOST_TICKS)
        texts = [textwrap.fill(label(choices[key][i], 100), 80 // len(ticks) - 2) for i in ticks]
        panels[-1].set_xticks(ticks, texts, fontsize=8)
        panels[-1].set_xlim(-0.5, len(choices[key]) - 0.5)
    panels[-1].set_xlabel(label(key) + " (in the config's units)" * numeric)
    cut = f" ({len(_MARKERS)} of {len(lines):,} lines)" * (len(lines) > len(_MARKERS))
    panels[0].set_title(f"The plan against {label(key)}{cut}")
    if panels[0].get_legend_handles_labels()[0]:
        legend_below(figure, panels[0], 2)
    return figure


def cost_by_input(rows: Sequence[Sensitivity], plan: Plan) -> Figure:
    figure, (panel,) = new_figure()

    def change(other: Plan | None) -> float:
        return 100 * (other.total_cost / plan.total_cost - 1) if other else np.nan

    y = np.arange(len(rows))
    for side, offset, colour, hatch in (("lower", -0.2, BLUE, ""), ("higher", 0.2, ORANGE, "//")):
        widths = [change(getattr(row, side)) for row in rows]
        text = f"Input {CHANGE:.0%} {side}"
        panel.barh(
            y + offset, widths, 0.4, color=colour, hatch=hatch, edgecolor="white", label=text
        )
    panel.axvline(0, color=GREY, linewidth=0.8)
    panel.set_yticks(y, [row.name for row in rows])
    panel.set_ylim(len(rows) - 0.5, -0.5)
    panel.grid(False, axis="y")
    panel.set_title("Total cost against each input")
    panel.set_xlabel("Change in total cost (%)")
    legend_below(figure, panel, 2)
    return figure
