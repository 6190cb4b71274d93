"""A parts list's plan as flat rows, for scripts."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from maintplan.jobs.plant.catalog_results import (
    Catalog,
    CatalogPart,
    CurrentRule,
    PartBacktest,
    PartIssues,
)
from maintplan.output.common import judged_columns, plan_columns
from maintplan.policies import POLICIES

_LATER = (".min", ".max", ".step")  # columns that follow those which scripts count on


def action_of(part: CatalogPart) -> str:
    if part.demand_source == "history":
        return {"enough": "stock", "few": "stock (tentative)", "none": "no issues"}[part.evidence]
    if part.plan.interval is None:
        return "run to failure"
    return "replace" if POLICIES[part.policy].shows_ahead else "inspect"


def rows(result: Catalog) -> Iterator[dict[str, Any]]:
    """Every part, then the rows left out, so that none is missing from a spreadsheet unseen."""
    names = [field.name for field in fields(CatalogPart)]
    usual = [name for name in names[: names.index("usage")] if name != "plan"]
    judged = any(part.reason for part in result.parts)
    for part in result.parts:
        first, second, third = plan_columns(part.plan)
        stock = _stock_columns(part, result)
        yield {
            "name": part.name,
            "description": "",
            "action": action_of(part),
            "time_unit": "",
            **first,
            **{name: getattr(part, name) for name in usual},
            **second,
            **{key: value for key, value in stock.items() if not key.endswith(_LATER)},
            **third,
            **stock,
            **(judged_columns(part) | _record_columns(part) if judged else {}),
        }
    for skipped in result.skipped:
        yield {
            "name": skipped.name,
            "action": "left out",
            "row": skipped.row,
            "warnings": skipped.reasons,
        }


def _record_columns(part: CatalogPart) -> dict[str, Any]:
    keys = ("failures", "own_share", "own_share_of_shape")
    columns = {f"estimate.{key}": getattr(part.estimate, key, None) for key in keys}
    return columns | {"log_check.clash": part.log_check and part.log_check.clash}


def _stock_columns(part: CatalogPart, result: Catalog) -> dict[str, Any]:
    """Those that the result has figures for; the same ones for every part."""
    columns: dict[str, Any] = {}

    def add(name: str, kind: Any) -> None:
        for key in kind.__dataclass_fields__:
            columns[f"{name}.{key}"] = getattr(getattr(part, name), key, None)

    if result.history:
        columns["demand_source"] = part.demand_source
        add("history", PartIssues)
    if result.review:
        add("current", CurrentRule)
        columns |= {key: getattr(part, key) for key in ("on_hand", "excess_stock", "stockout_risk")}
    if result.backtest:
        add("backtest", PartBacktest)
    return columns
