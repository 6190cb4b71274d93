"""A fleet's cost breakdown, a search's progress, and an experiment's effects."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from maintplan.fleet.experiments.anova import Anova
from maintplan.fleet.experiments.comparison import Comparison
from maintplan.fleet.experiments.factorial import Study
from maintplan.fleet.model import Fleet
from maintplan.fleet.search.optimization import Optimization
from maintplan.fleet.simulation.measure import Simulation
from maintplan.output.charts.canvas import BLUE, GREY, ORANGE, label, legend_below, new_figure
from maintplan.words import number

Names = Mapping[tuple[str, ...], str]
_Z95 = 1.96
_MOST_EFFECTS = 21


def cost_chart(fleet: Fleet, result: Simulation) -> Figure:
    figure, (panel,) = new_figure(size=(7.0, 3.6))
    _breakdown(panel, fleet, result)
    return figure


def search_chart(fleet: Fleet, result: Optimization) -> Figure:
    figure, (panel, below) = new_figure(2, size=(7.0, 7.0))
    search, fresh = result.search, result.simulation.cost_rate
    if search.history:
        tried = [*(step.replications for step in search.history), search.replications]
        costs = [step.cost_rate for step in (*search.history, search.history[-1])]
        panel.step(
            tried, costs, where="post", color=BLUE, label="best so far, as the search saw it"
        )
    panel.errorbar(
        search.replications,
        fresh.mean,
        _Z95 * fresh.se,
        fmt="D",
        color=ORANGE,
        capsize=4,
        label="final plan, fresh replications (95% interval)",
    )
    # A search that starts near its end must not look like a steep descent.
    low, high = panel.get_ylim()
    panel.set_ylim(min(low, 0.99 * fresh.mean), max(high, 1.02 * fresh.mean))
    panel.set_xlim(0, 1.05 * max(search.replications, 1))
    panel.locator_params(axis="x", integer=True)
    panel.set(title="Search progress", xlabel="Replications simulated", ylabel=_rate(fleet))
    panel.legend(loc="upper right")
    _breakdown(below, fleet, result.simulation)
    return figure


def comparison_chart(fleet: Fleet, result: Comparison, names: Names) -> Figure:
    figure, (panel, below) = new_figure(2, size=(8.0, 7.0), height_ratios=(8, 7))
    costs = [system.simulation.cost_rate for system in result.systems]
    means, errors = [cost.mean for cost in costs], [_Z95 * cost.se for cost in costs]
    panel.errorbar(means, range(len(costs)), xerr=errors, fmt="o", color=BLUE, capsize=3)
    allowed = (
        " + ".join(name.split("_")[0] for name, on in system.allows.items() if on) or "none"
        for system in result.systems
    )
    _name_rows(panel, [f"{s.name}: {a}" for s, a in zip(result.systems, allowed, strict=True)])
    panel.set(title="Cost by the freedoms allowed", xlabel=f"{_rate(fleet)}, with 95% interval")
    _effects(below, fleet, result.anova, names, "Effect of allowing each freedom")
    legend_below(figure, below)
    return figure


def study_chart(fleet: Fleet, result: Study, names: Names) -> Figure:
    rows = min(len(result.anova.effects), _MOST_EFFECTS)
    figure, (panel,) = new_figure(size=(7.5, 1.8 + 0.26 * rows))
    _effects(panel, fleet, result.anova, names, "Effect of going from low to high")
    legend_below(figure, panel)
    return figure


def _rate(fleet: Fleet) -> str:
    return f"Cost rate ({label(fleet.units.rate_unit)})"


def _name_rows(panel: Axes, names: Sequence[str]) -> None:
    panel.set_yticks(range(len(names)), names)
    panel.set_ylim(len(names) - 0.4, -0.6)
    panel.grid(False, axis="y")


def _breakdown(panel: Axes, fleet: Fleet, result: Simulation) -> None:
    costs = sorted(vars(result.costs).items(), key=lambda item: -item[1].mean)
    means, total = [cost.mean for _, cost in costs], result.cost_rate.mean
    bars = panel.barh(range(len(costs)), means, color=BLUE)
    texts = [f"{number(mean, 3)} ({mean / (total or 1):.0%})" for mean in means]
    panel.bar_label(bars, texts, padding=4)
    _name_rows(panel, [name.capitalize() for name, _ in costs])
    panel.set_xlim(0, 1.28 * means[0] or 1)
    panel.set(title=f"Where {label(fleet.units.rate(total))} goes", xlabel=_rate(fleet))


def _effects(panel: Axes, fleet: Fleet, anova: Anova, names: Names, title: str) -> None:
    panel.use_sticky_edges = False
    effects = sorted(anova.effects, key=lambda effect: -abs(effect.effect))[:_MOST_EFFECTS]
    for size, colour, hatch, kind in ((1, BLUE, "", "main effect"), (2, ORANGE, "///", "pair")):
        if rows := {y: e.effect for y, e in enumerate(effects) if len(e.factors) == size}:
            style = {"color": colour, "hatch": hatch, "edgecolor": "white"}
            panel.barh(list(rows), list(rows.values()), label=kind, **style)  # type: ignore[arg-type]
    panel.errorbar(
        [effect.effect for effect in effects],
        range(len(effects)),
        xerr=[effect.margin for effect in effects],
        fmt="none",
        color="black",
        capsize=3,
        linewidth=1,
        label="95% interval",
    )
    panel.axvline(0, color=GREY, linewidth=0.8)
    _name_rows(panel, [label(names[effect.factors]) for effect in effects])
    if len(effects) < len(anova.effects):
        title += f": the {len(effects)} largest"
    panel.set(title=title, xlabel=f"Change in cost rate ({label(fleet.units.rate_unit)})")
