"""A fleet's simulation, and an optimised plan."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from maintplan.fleet.model import Fleet, Plan, part_names
from maintplan.fleet.search.optimization import Optimization
from maintplan.fleet.simulation.measure import Estimate, Simulation
from maintplan.output.formats import to_data
from maintplan.output.view import Block, Row, Text, TextTable, View, lazy_chart
from maintplan.words import count, number, percent

_METHODS = {"descent": "the default search", "ga": "the genetic algorithm"}


def with_error(estimate: Estimate, scale: float = 1) -> tuple[str, str]:
    """A mean and its standard error, both rounded at the error's second digit."""
    mean, se = estimate.mean * scale, estimate.se * scale
    decimals = max(0, 1 - math.floor(math.log10(se))) if se else 0
    if not se or decimals > 8 or mean >= 1e13:
        return number(mean, 6), number(se, 2)
    return f"{mean:,.{decimals}f}", f"{se:,.{decimals}f}"


def heading(fleet: Fleet, replications: int, seed: int) -> Iterator[Block]:
    source = fleet.source.files[0]
    yield Text(f"{fleet.name} ({source})" if fleet.name else str(source), "title")
    size = f"{count(len(fleet.assets), 'asset')}, {count(len(fleet.spares), 'kind')} of spare"
    yield Text(f"{size}, over {fleet.units.period(fleet.horizon)}", "dim")
    yield Text(f"{count(replications, 'replication')}, seed {seed}", "dim")
    yield from (Text(origin, "dim") for origin in fleet.source.origins)


def statistics(result: Simulation) -> dict[str, Any]:
    """A simulation's JSON, less its warnings."""
    return {key: value for key, value in to_data(result).items() if key != "warnings"}


def context(fleet: Fleet) -> dict[str, Any]:
    """The JSON keys that say what the numbers are of."""
    config = fleet.source.files[0]
    return {"name": fleet.name, "config": config, **to_data(fleet.units), "horizon": fleet.horizon}


def simulation_view(fleet: Fleet, plan: Plan, result: Simulation, plan_file: Path) -> View:
    def blocks() -> Iterator[Block]:
        yield from heading(fleet, result.replications, result.seed)
        yield _answer(fleet, result, str(plan_file))
        yield from _statistics(fleet, result)
        yield from _plan(fleet, plan, result)

    return View(
        blocks,
        lambda: {**context(fleet), **to_data(result)},
        lambda: _rows(statistics(result)),
        result.warnings,
        lazy_chart("fleet", "cost_chart", fleet, result),
    )


def optimization_view(fleet: Fleet, result: Optimization) -> View:
    found, search = result.simulation, result.search

    def blocks() -> Iterator[Block]:
        yield from heading(fleet, found.replications, found.seed)
        yield _answer(fleet, found, "The best plan found")
        yield Text(
            f"From {_METHODS[search.method]}, which simulated "
            f"{count(search.replications, 'replication')}. The figures here are from fresh ones.",
            "dim",
        )
        yield from _plan(fleet, result.plan, found)
        yield from _statistics(fleet, found)

    def data() -> dict[str, Any]:
        rest = {"plan": result.plan, "search": search, "warnings": result.warnings}
        return {**context(fleet), **statistics(found), **rest}

    return View(
        blocks,
        data,
        lambda: _plan_rows(fleet, result.plan, found),
        result.warnings,
        lazy_chart("fleet", "search_chart", fleet, result),
    )


def _answer(fleet: Fleet, result: Simulation, subject: str) -> Text:
    cost, uptime = fleet.units.rate(result.cost_rate.mean), percent(result.uptime.mean, 2)
    return Text(f"{subject} costs {cost}, with {uptime} uptime.", "lead")


def _statistics(fleet: Fleet, result: Simulation) -> Iterator[Block]:
    costs = {name.capitalize(): cost for name, cost in vars(result.costs).items()}
    lines = {
        "Preventive": costs.pop("Preventive"),
        "  fixed": result.preventive_fixed,
        "  for quality": result.preventive_quality,
        **costs,
        "Total": result.cost_rate,
    }
    total = result.cost_rate.mean or 1.0
    yield TextTable(
        ("Cost", fleet.units.rate_unit, "Std. error", "Share"),
        [(name, *with_error(cost), percent(cost.mean / total)) for name, cost in lines.items()],
        words=(0,),
        marked=(len(lines) - 1,),
    )
    yield TextTable(
        (f"Over {fleet.units.period(fleet.horizon)}", "Mean", "Std. error"),
        [
            ("Uptime (%)", *with_error(result.uptime, 100)),
            ("Preventive orders", *with_error(result.preventive_orders)),
            ("Corrective orders", *with_error(result.corrective_orders)),
            ("Emergency orders", *with_error(result.emergency_orders)),
            ("Replenishments", *with_error(result.replenishments)),
            (f"Stock held (spares x {fleet.units.times})", *with_error(result.holding_time)),
        ],
        words=(0,),
    )


def _plan(fleet: Fleet, plan: Plan, result: Simulation) -> Iterator[Block]:
    yield TextTable(
        ("Spare", "Reorder point", "Order quantity"),
        [
            (name, number(rule.reorder_point), number(rule.order_quantity))
            if rule.reorder_point >= 0
            else (name, "not stocked", "-")
            for name, rule in plan.spares.items()
        ],
        words=(0,),
    )
    rows = []
    for asset in fleet.assets:
        rule = plan.assets[asset.name]
        ages = zip(part_names(fleet, asset), rule.triggers, strict=True)
        triggers = ", ".join(f"{n}={number(age) if age else 'never'}" for n, age in ages)
        uptime = with_error(result.uptime_by_asset[asset.name], 100)
        rows.append((asset.name, number(rule.expedite), number(rule.quality), triggers, *uptime))
    triggers = f"Order a spare at age\n{fleet.units.times}"
    headers = ("Asset", "Expedite", "Quality", triggers, "Uptime\n%", "Std.\nerror")
    yield TextTable(headers, rows, words=(0, 3))


def _rows(data: dict[str, Any], prefix: str = "") -> Iterator[Row]:
    """A row for each estimate, named by its path in the JSON."""
    for key, value in data.items():
        if isinstance(value, dict) and isinstance(value.get("mean"), float):
            yield {"statistic": prefix + key, **value}
        elif isinstance(value, dict):
            yield from _rows(value, f"{prefix}{key}.")


def _plan_rows(fleet: Fleet, plan: Plan, result: Simulation) -> Iterator[Row]:
    """A row for each part, with its asset's and its spare's settings."""
    for asset in fleet.assets:
        rule = plan.assets[asset.name]
        for spare, trigger in zip(part_names(fleet, asset), rule.triggers, strict=True):
            yield {
                "asset": asset.name,
                "spare": spare,
                "trigger": trigger,
                "expedite": rule.expedite,
                "quality": rule.quality,
                **to_data(plan.spares[spare]),
                "asset_uptime": result.uptime_by_asset[asset.name],
                "fleet_cost_rate": result.cost_rate,
            }
