"""A comparison of restricted systems, and a factorial study."""

import math
from collections.abc import Iterator
from typing import Any

from maintplan.fleet.experiments.anova import Anova, Effect
from maintplan.fleet.experiments.comparison import Comparison
from maintplan.fleet.experiments.factorial import Study
from maintplan.fleet.model import Fleet
from maintplan.fleet.simulation.measure import Estimate
from maintplan.output.fleet.view import context, heading, statistics, with_error
from maintplan.output.formats import to_data
from maintplan.output.view import Block, Text, TextTable, View, lazy_chart
from maintplan.words import count, listing, number, percent

_ERRORS = {
    "paired_replications": "each effect's scatter over the replications, which all systems share",
    "replications": "the scatter between replications",
    "interactions": "the interactions of three or more factors",
}


def comparison_view(fleet: Fleet, result: Comparison) -> View:
    names = {e.factors: _term(e).replace("_", " ") for e in result.anova.effects}
    free = result.systems[-1].simulation

    def blocks() -> Iterator[Block]:
        yield from heading(fleet, free.replications, free.seed)
        bare, best = result.systems[0].simulation.cost_rate.mean, free.cost_rate.mean
        yield Text(
            f"With all three freedoms the best plan found costs {fleet.units.rate(best)}; "
            f"with none, {fleet.units.rate(bare)}.",
            "lead",
        )
        yield _systems(fleet, result)
        yield from _anova(fleet, result.anova, names, "Effect of allowing each freedom")

    def systems() -> list[dict[str, Any]]:
        return [
            {"name": s.name, "allows": s.allows, **statistics(s.simulation), "plan": s.plan}
            for s in result.systems
        ]

    data = {"anova": result.anova, "warnings": result.warnings}
    return View(
        blocks,
        lambda: {**context(fleet), "systems": systems(), **data},
        lambda: [_without(system, "plan", "uptime_by_asset") for system in systems()],
        result.warnings,
        lazy_chart("fleet", "comparison_chart", fleet, result, names),
    )


def study_view(fleet: Fleet, result: Study) -> View:
    names = {effect.factors: _term(effect) for effect in result.anova.effects}

    def blocks() -> Iterator[Block]:
        yield from heading(fleet, result.replications, result.seed)
        costs = [run.cost_rate.mean for run in result.runs]
        main = max(result.anova.effects[: len(result.factors)], key=lambda e: abs(e.effect))
        yield Text(
            f"Over {count(len(costs), 'run')} the best plans found cost from {number(min(costs))} "
            f"to {fleet.units.rate(max(costs))}. The largest main effect is {_term(main)}.",
            "lead",
        )
        yield TextTable(
            ("Factor", "Low", "High", "Multiplies"),
            [(f.name, number(f.low), number(f.high), listing(f.scales)) for f in result.factors],
            words=(0, 3),
        )
        yield from _anova(fleet, result.anova, names, "Effect of going from low to high")
        yield _runs(fleet, result)

    return View(
        blocks,
        lambda: {**context(fleet), **to_data(result)},
        lambda: [_without(vars(run), "plan") for run in result.runs],
        result.warnings,
        lazy_chart("fleet", "study_chart", fleet, result, names),
    )


def _without(row: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in row.items() if key not in keys}


def _term(effect: Effect) -> str:
    return " x ".join(effect.factors)


def _systems(fleet: Fleet, result: Comparison) -> TextTable:
    bare = result.systems[0].simulation.cost_rate.mean
    costs = [system.simulation.cost_rate.mean for system in result.systems]
    rows = [
        (
            system.name,
            *("yes" if allowed else "no" for allowed in system.allows.values()),
            *with_error(system.simulation.cost_rate),
            f"{round(100 * (1 - cost / bare), 1) + 0:.1f}%" if bare else "-",
            percent(system.simulation.uptime.mean, 2),
        )
        for system, cost in zip(result.systems, costs, strict=True)
    ]
    freedoms = ("Imperfect\nmaint.", "Expedite", "Batch\norders")
    cost = f"Cost\n{fleet.units.rate_unit}"
    headers = ("System", *freedoms, cost, "Std.\nerror", "Saving\non R0", "Uptime")
    return TextTable(headers, rows, words=range(4))


def _runs(fleet: Fleet, result: Study) -> TextTable:
    rows = [
        (
            str(run.number),
            ", ".join(name for name, level in run.levels.items() if level == "high") or "none",
            *with_error(run.cost_rate),
            percent(run.uptime.mean, 2),
        )
        for run in result.runs
    ]
    cost = f"Cost\n{fleet.units.rate_unit}"
    return TextTable(("Run", "Factors at high", cost, "Std.\nerror", "Uptime"), rows, words=(1,))


def _anova(
    fleet: Fleet, anova: Anova, names: dict[tuple[str, ...], str], title: str
) -> Iterator[Block]:
    effects = sorted(anova.effects, key=lambda e: (len(e.factors), -abs(e.effect)))
    rows = [
        (
            names[effect.factors],
            *with_error(Estimate(effect.effect, effect.se)),
            f"{effect.f:,.1f}" if math.isfinite(effect.f) else "unbounded",
            "<0.0001" if effect.p < 1e-4 else f"{effect.p:.4f}",
        )
        for effect in effects
    ]
    headers = ("Term", f"Effect\n{fleet.units.rate_unit}", "Std.\nerror", "F", "p")
    yield TextTable(headers, rows, title, words=(0,))
    yield Text(
        f"F has 1 and {anova.error_df:,} degrees of freedom; its error is {_ERRORS[anova.error]}.",
        "dim",
    )
