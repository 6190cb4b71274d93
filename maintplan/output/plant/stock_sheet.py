"""A parts list's plan as a storekeeper reads it: a row a part, with its min and max."""

from collections.abc import Iterator
from typing import Any

from maintplan.jobs.plant.catalog_results import Catalog, CatalogPart
from maintplan.life.findings import LogCheck
from maintplan.output.view import Sheet, Usual
from maintplan.policies import POLICIES
from maintplan.words import Labels

_ALWAYS = ("Part", "Min", "Max", "Order quantity")
_TODAY = {"Min today", "Max today"}
_SHARES = ("Fill rate", "Fill rate today", "Chance of running out", "Backtest fill rate")
_BASIS = {"enough": "Stock from issues", "few": "Tentative: few issues", "none": "No issues"}


def sheets(result: Catalog) -> Iterator[Sheet | Usual]:
    yield from Usual
    rows = [_row(part) for part in result.parts]
    rows += [
        {"Part": s.name, "Plan": "Left out", "Notes": " ".join(s.reasons)} for s in result.skipped
    ]
    given = {header for row in rows for header, cell in row.items() if cell is not None}
    if given & _TODAY:
        given |= _TODAY
    headers = [header for header in rows[0] if header in _ALWAYS or header in given]
    formats = dict.fromkeys((*_SHARES, "Backtest fill rate today"), "0.0%")
    formats |= dict.fromkeys(("Stock cost", "Stock cost today", "Money above need"), "#,##0.00")
    formats |= dict.fromkeys(("Saving", "Saving, low", "Saving, high"), "#,##0")
    formats |= dict.fromkeys(
        ("Chance that it pays", "Own share of life", "Own share of shape"), "0%"
    )
    cells = [[row.get(header) for header in headers] for row in rows]
    yield Sheet("Stock", headers, cells, formats | {"Use over the horizon": "#,##0.0"}, opens=True)
    if result.history and (items := result.history.unlisted):
        cells = [[item.name, item.issues, item.pieces] for item in items]
        yield Sheet("Not in the list", ["Item", "Issues", "Pieces"], cells)


def instruction(part: CatalogPart) -> str:
    if part.demand_source == "history":
        return _BASIS[part.evidence]
    if part.plan.interval is None:
        return "Run to failure"
    interval = Labels(part.time_unit, usage=part.usage).interval(part.plan.interval)
    return POLICIES[part.policy].instruction.format(interval)


def log_in_words(check: LogCheck) -> str:
    return f"Disagrees with the fit: {check.clash}" if check.clash else check.in_words()


def _row(part: CatalogPart) -> dict[str, Any]:
    plan, today, run = part.plan, part.current, part.backtest
    has_rule, notes = plan.order_quantity > 0, [w[0].upper() + w[1:] for w in part.warnings]
    if has_rule and plan.reorder_point < 0:
        notes.append(f"A min of {plan.min}: order only once a piece is owed.")
    if plan.order_ahead and plan.interval:
        notes.append("Order the spares for planned work for their date, on top of min and max.")
    return {
        "Part": part.name,
        "Description": part.description or None,
        "Min": plan.min,
        "Max": plan.max,
        "Order quantity": plan.order_quantity or None,
        "Plan": instruction(part),
        "Fill rate": plan.fill_rate if part.evidence == "enough" else None,
        "Use over the horizon": plan.demand,
        "Stock cost": plan.inventory_cost if has_rule else None,
        "Min today": today and today.min,
        "Max today": today and today.max,
        "Fill rate today": today and today.fill_rate,
        "Stock cost today": today and today.inventory_cost,
        "On hand": part.on_hand,
        "Money above need": part.excess_stock,
        "Chance of running out": part.stockout_risk,
        "Backtest fill rate": run and run.fill_rate,
        "Backtest fill rate today": run and run.current_fill_rate,
        "Notes": " ".join(notes) or None,
        "Reason": part.reason,
        "Saving": part.saving if part.changed else None,
        "Saving, low": part.saving_low if part.changed else None,
        "Saving, high": part.saving_high if part.changed else None,
        "Chance that it pays": part.chance if part.changed else None,
        "Own share of life": part.estimate and part.estimate.own_share,
        "Own share of shape": part.estimate and part.estimate.own_share_of_shape,
        "The log": part.log_check and log_in_words(part.log_check),
    }
