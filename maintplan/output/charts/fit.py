"""The probability plot of a fit."""

import math
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from maintplan.fitting import Fit, PartFit, wording
from maintplan.fitting.likelihood import FAMILIES, maker
from maintplan.inputs.fits import FitResult
from maintplan.life import Weibull
from maintplan.life.arrays import Array, Numbers, ignore_float_errors
from maintplan.life.base import Lifetime
from maintplan.output.charts.canvas import BLUE, RED, SKY, label, new_figure, plain_ticks
from maintplan.spelling import option
from maintplan.words import NO_UNIT, Labels, count

MOST_PARTS = 6
MOST_POINTS = 400

# In the order in which they get a place on the axis.
_TICKS = (0.1, 0.5, 0.9, 0.01, 0.99, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 0.999, 0.05, 0.2, 0.7, 0.3)
_MORE_TICKS = (0.02, 0.005, 0.002, 5e-4, 2e-4, 0.95)


def fit_chart(result: FitResult) -> Figure:
    """A panel for each part, on axes that make its fitted distribution a straight line."""
    fitted = [part for part in result.parts if part.fits]
    parts = fitted[:MOST_PARTS]
    columns = min(len(parts), 2)
    rows = math.ceil(len(parts) / columns)
    size = (7.0, 4.6) if columns == 1 else (10.0, 0.6 + 3.6 * rows)
    figure, panels = new_figure(rows, columns, size)
    legend: dict[str, Any] = {}
    for panel, part in zip(panels, parts, strict=False):
        (_repairs_panel if part.repaired else _panel)(panel, part, result)
        legend |= dict(zip(*panel.get_legend_handles_labels()[::-1], strict=True))
    for panel in panels[len(parts) :]:
        panel.remove()
    if len(fitted) > len(parts):
        figure.suptitle(
            f"The first {len(parts)} of {len(fitted):,} parts; {option('part')} chooses one"
        )
    figure.legend(handles=legend.values(), loc="outside lower center", ncols=3)
    return figure


@ignore_float_errors
def _panel(panel: Axes, part: PartFit, result: FitResult) -> None:
    fit = part.chosen or part.fits[0]
    ages, failed = _points(part, fit.life)
    youngest = ages.min() if len(ages) else part.oldest_age / 10
    margin = max((part.oldest_age / youngest) ** 0.08, 1.02 if len(ages) > 1 else 1.5)
    grid = np.geomspace(youngest / margin, part.oldest_age * margin, 100)
    line = fit.life.failure_probability(grid)
    low, high = np.array([fit.failure_probability_bounds(age) for age in grid]).T
    shown = np.append(failed, np.clip(line[[0, -1]], failed.min(initial=0.1) / 5, 0.99))
    limits = (shown.min() / 1.5, min(shown.max() * 2, 1 - (1 - shown.max()) / 2))

    def height(fraction: Array) -> Array:
        return _paper(fit, np.clip(fraction, limits[0] / 1e3, 1 - (1 - limits[1]) / 1e3))

    if len(ages) and part.curve:
        name = f"Records ({part.curve.name})"
        panel.plot(ages, height(failed), "o", color=RED, markersize=4, label=name, zorder=3)
    panel.plot(grid, height(line), color=BLUE, label="Fit")
    for mode, style in zip(part.fits if part.mode_failures else (), cycle(("--", ":", "-."))):
        alone = height(mode.life.failure_probability(grid))
        panel.plot(grid, alone, style, lw=1.2, label=f"{label(mode.mode or '', 24)} alone")
    bounds = f"{wording.level(result.confidence)} bounds"
    panel.fill_between(grid, height(low), height(high), color=SKY, alpha=0.3, lw=0, label=bounds)
    _age_axis(panel, grid[0], grid[-1], Labels(result.time_unit or NO_UNIT))
    _probability_axis(panel, fit, *height(np.array(limits)))
    name = label(part.part or result.records.name, 24)
    kind = wording.title(fit.distribution)
    panel.set_title(f"{name}: {kind} fit to {count(part.failures, 'failure')}")


@ignore_float_errors
def _repairs_panel(panel: Axes, part: PartFit, result: FitResult) -> None:
    """Failures so far against age, by Nelson's mean cumulative function and by the fit."""
    fit, grid = part.chosen or part.fits[0], np.linspace(0, part.oldest_age, 100)
    if part.curve:
        curve = part.curve
        so_far = fit.life.cumulative_hazard(curve.start) + np.cumsum(curve.failures / curve.at_risk)
        every = slice(None, None, len(so_far) // MOST_POINTS + 1)
        panel.plot(curve.ages[every], so_far[every], "o", color=RED, markersize=3, label="Records")
    panel.plot(grid, fit.life.cumulative_hazard(grid), color=BLUE, label="Fit")
    panel.set_xlabel(f"Age ({label(Labels(result.time_unit or NO_UNIT).times)})")
    panel.set_ylabel("Failures so far, for each machine")
    name = label(part.part or result.records.name, 24)
    panel.set_title(f"{name}: fit to {count(part.failures, 'repair')}")


def _paper_name(fit: Fit) -> str:
    """Modes and mixtures are drawn on Weibull paper, where they bend."""
    return fit.distribution if maker(fit.distribution) else "weibull"


def _paper(fit: Fit, fraction: Numbers) -> Array:
    """The height on the distribution's probability paper. A gamma's depends on the shape."""
    name = _paper_name(fit)
    shaped = name == "gamma" or name not in FAMILIES
    standard = (maker(name) or Weibull)(fit.parameters["shape"] if shaped else 1.0, 1.0)
    return np.log(np.maximum(standard.quantile(fraction), 1e-300))


def _points(part: PartFit, life: Lifetime) -> tuple[Array, Array]:
    """The middle of each step of the curve; its top where failures are known only to a range."""
    if part.curve is None:
        return np.empty(0), np.empty(0)
    steps = 1 - part.curve.reliability(life)
    failed = (steps[:-1] + steps[1:]) / 2
    if 2 * part.interval_failures > part.failures:
        failed = steps[1:]
    keep = np.flatnonzero((part.curve.failures > 0.01) & (failed > 0) & (failed < 1 - 1e-9))
    if len(keep) > MOST_POINTS:  # thin the crowded middle, and keep both tails
        ranks = np.geomspace(1, len(keep) / 2, MOST_POINTS // 2).astype(int)
        keep = keep[np.union1d(ranks - 1, len(keep) - ranks)]
    return part.curve.ages[keep], failed[keep]


def _age_axis(panel: Axes, start: float, end: float, units: Labels) -> None:
    panel.set_xscale("log")
    panel.set_xlim(start, end)
    subs = (1, 2, 3, 5, 7) if end / start < 20 else (1, 2, 5) if end / start < 200 else (1,)
    panel.xaxis.set_major_locator(
        MaxNLocator(5) if end / start < 6 else LogLocator(subs=subs, numticks=7)
    )
    panel.xaxis.set_minor_locator(NullLocator())
    plain_ticks(panel)
    panel.set_xlabel(f"Age ({label(units.times)}, log scale)")


def _probability_axis(panel: Axes, fit: Fit, bottom: float, top: float) -> None:
    ticks: dict[float, str] = {}
    for fraction in (*_TICKS, *_MORE_TICKS):
        y = float(_paper(fit, fraction))
        if bottom <= y <= top and all(abs(y - other) > (top - bottom) / 14 for other in ticks):
            ticks[y] = f"{100 * fraction:f}".rstrip("0").rstrip(".") + "%"
    panel.set_yticks(list(ticks), list(ticks.values()))
    panel.set_ylim(bottom, top)
    panel.set_ylabel(f"Failed ({wording.title(_paper_name(fit))} scale)")
