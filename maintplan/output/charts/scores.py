"""AHP scores, stacked by criterion."""

import numpy as np
from matplotlib.figure import Figure

from maintplan.jobs.part.results import Ranking
from maintplan.output.charts.canvas import COLOURS, label, legend_below, new_figure
from maintplan.output.part.rank import TITLES
from maintplan.words import duration, number

_MOST_BARS = 20
_HATCHES = ("", "//", "", "..")


def stacked_scores(ranking: Ranking) -> Figure:
    shown = ranking.candidates[:_MOST_BARS]
    figure, (panel,) = new_figure(size=(7.0, max(3.0, 2 + 0.25 * len(shown))))
    rows, left = np.arange(len(shown)), np.zeros(len(shown))
    for (name, title), colour, hatch in zip(TITLES.items(), COLOURS, _HATCHES, strict=False):
        if weight := ranking.weights[name]:
            widths = np.array([weight * candidate.scores[name] for candidate in shown])
            text = f"{title} (weight {weight:.2f})"
            bars = panel.barh(
                rows, widths, left=left, color=colour, hatch=hatch, edgecolor="white", label=text
            )
            left += widths
    panel.bar_label(bars, [number(candidate.score) for candidate in shown], padding=3, fontsize=9)
    panel.set_yticks(rows, [duration(candidate.interval) for candidate in shown])
    panel.set_ylim(len(shown) - 0.4, -0.6)
    panel.set_xlim(0, 1.2 * left.max())
    panel.grid(False, axis="y")
    total = len(ranking.candidates)
    panel.set_title(
        "AHP score, best first" + f" ({len(shown)} of {total:,})" * (total > len(shown))
    )
    panel.set_xlabel("Score (all candidates sum to 1)")
    panel.set_ylabel(f"Interval ({label(ranking.about.labels.times)})")
    legend_below(figure, panel, 2)
    return figure
