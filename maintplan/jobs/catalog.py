"""The plan for a whole parts list."""

import math
import os
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from maintplan.errors import Fault, InputError
from maintplan.inputs.config import StockItem
from maintplan.inputs.document import Document
from maintplan.inputs.issues.request import HistoryRequest, Moment
from maintplan.inputs.load import Source, override, read
from maintplan.inputs.parts.reader import read_parts
from maintplan.jobs.catalog_lives import plan_lives
from maintplan.jobs.catalog_notes import list_advice, list_notes, list_warnings
from maintplan.jobs.catalog_results import Catalog, CatalogPart, FrontierPoint, Totals
from maintplan.jobs.part import Part
from maintplan.jobs.roster import PlannedRows, Progress
from maintplan.jobs.stock_review import review_of, with_review
from maintplan.spelling import option

_READING = dict.fromkeys(("sheet", "encoding", "decimal", "header_row")) | {"ignore": ()}
_OF_HISTORY = (
    *("backtest", "period", "since", "as_of", "date_order", "movement"),
    *("history_sheet", "history_header_row"),
)


def catalog(
    parts: str | os.PathLike[str],
    config: Source | None = None,
    *,
    budget: float | None = None,
    by: Literal["cost", "goals"] = "cost",
    overrides: Mapping[str, Any] | None = None,
    skip_invalid: bool = False,
    ignore: Collection[str] = (),
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    columns: Mapping[str, str] | None = None,
    where: Sequence[str] = (),
    header_row: int | None = None,
    time_limit: float = 60.0,
    progress: Progress | None = None,
    history: str | os.PathLike[str] | None = None,
    backtest: str | None = None,
    period: str | None = None,
    since: Moment | None = None,
    as_of: Moment | None = None,
    date_order: str | None = None,
    movement: Mapping[str, str] | None = None,
    history_sheet: str | None = None,
    history_header_row: int | None = None,
) -> Catalog:
    """Plan every row of a parts list; `config` holds the defaults for empty cells.

    By "cost", each part takes a candidate or runs to failure, so that the total cost is least and
    purchases stay within `budget`. By "goals", each row gets the plan that `solve` would give it.
    `budget` is money for the spares used over the horizon, and `time_limit` is CBC's, in seconds.
    `overrides` maps dotted keys of the defaults to values. `skip_invalid` plans the good rows and
    lists the others. `ignore` names columns to pass over, `columns` maps keys to headers, and
    `where` picks rows; `header_row`, `sheet`, `encoding` and `decimal` say how to read the file.

    A row with no lifetime is planned from `history`, a table of stock issues that covers the days
    from `since` to `as_of`. `backtest`, such as "1 year", replays that much of its end. `period`,
    such as "week", is the length of periods that have no dates, and `date_order` is dmy, mdy or
    ymd. `movement` maps movement types, or "negative" and "positive", to issue, return or ignored.
    `where` applies to each file that has the column, and `columns` also takes the keys date,
    quantity, movement and history.part. `history_sheet` and `history_header_row` are the history's.
    """
    return plan_list(**locals())[0]


def plan_list(
    parts: str | os.PathLike[str],
    config: Source | None = None,
    *,
    budget: float | None = None,
    by: str = "cost",
    overrides: Mapping[str, Any] | None = None,
    skip_invalid: bool = False,
    time_limit: float = 60.0,
    progress: Progress | None = None,
    history: str | os.PathLike[str] | None = None,
    in_shutdowns: bool = False,
    **reading: Any,
) -> tuple[Catalog, list[Part | StockItem]]:
    """As `catalog`, with the part behind each of its plans; `in_shutdowns` is for a schedule."""
    _check_options(budget, by, reading.get("decimal"), time_limit)
    progress = progress or (lambda _: None)
    defaults = override(
        Document({}) if config is None else read(config), overrides or {}, option("overrides")
    )
    reading = _READING | reading | {"where": reading.get("where") or ()}
    reading["columns"] = reading.get("columns") or {}
    asked = {key: reading.pop(key, None) for key in _OF_HISTORY}
    if history is None:
        if given := [key for key, value in asked.items() if value]:
            raise InputError(Fault(f"is for a history; give {option('history')}", option(given[0])))
        listed = read_parts(Path(parts), defaults, progress=progress, **reading)
        roster, issued = PlannedRows(listed, budget is not None, skip_invalid, progress), None
    else:
        from maintplan.jobs.catalog_issues import IssuedRows, read_with_history

        request = _request(asked, reading, skip_invalid)
        listed, issues = read_with_history(
            Path(parts), defaults, Path(history), request, reading, progress
        )
        roster = PlannedRows(listed, budget is not None, skip_invalid, progress)
        issued = IssuedRows(roster, listed, issues, asked["backtest"], progress)
    fixed = _totals(issued.parts if issued else [])
    lives = plan_lives(roster, by, budget, fixed.purchase_cost, time_limit, progress, in_shutdowns)
    results = with_review(roster, lives.parts)
    if issued:
        results = sorted(issued.parts + issued.compared(results), key=lambda part: part.row)
    first, *_ = configs = roster.configs.values()
    horizons = {(each.time_unit, each.horizon) for each in configs}
    records = {path for part in roster.parts.values() for path in part.source.files}
    by_goals = by == "goals"
    result = Catalog(
        source=listed.source,
        config=str(defaults.file) if defaults.file else None,
        records=tuple(sorted(map(str, records))),
        reading=tuple(listed.notes),
        currency=first.currency,
        time_unit=first.time_unit if len({unit for unit, _ in horizons}) == 1 else None,
        horizon=first.horizon if len(horizons) == 1 else None,
        by=by,
        budget=budget,
        totals=_totals(results),
        gap=None if by_goals else lives.choice.gap,
        stopped="goals" if by_goals else lives.choice.stopped,
        marginal_saving=None if budget is None else lives.choice.price,
        parts=tuple(results),
        skipped=tuple(sorted(roster.skipped, key=lambda skipped: skipped.row)),
        frontier=tuple(
            FrontierPoint(purchases + fixed.purchase_cost, cost + fixed.total_cost)
            for purchases, cost in lives.frontier
        ),
        warnings=(
            *listed.warnings,
            *(issued.warnings if issued else ()),
            *list_warnings(roster, results, lives.choice, budget),
            *lives.warnings,
        ),
        advice=tuple(list_advice(roster, lives.parts, lives.choice.cost if by_goals else None)),
        history=issued.read if issued else None,
        review=review_of(results),
        backtest=issued.backtest if issued else None,
        notes=tuple(list_notes(roster)),
    )
    return result, [roster.stocked.get(part.row) or roster.parts[part.row] for part in results]


def _request(asked: dict[str, Any], reading: dict[str, Any], skip_invalid: bool) -> HistoryRequest:
    return HistoryRequest(
        **{key: asked[key] for key in ("period", "since", "as_of", "date_order")},
        **{key: reading[key] for key in ("columns", "where", "encoding", "decimal")},
        movements=asked["movement"] or {},
        sheet=asked["history_sheet"],
        header_row=asked["history_header_row"],
        skip_invalid=skip_invalid,
    )


def _check_options(budget: float | None, by: str, decimal: str | None, time_limit: float) -> None:
    checks = (
        (by in ("cost", "goals"), "by", "must be cost or goals"),
        (decimal in (None, "point", "comma"), "decimal", "must be point or comma"),
        (budget is None or 0 <= budget < math.inf, "budget", "must be a number from 0 up"),
        (0 < time_limit < math.inf, "time_limit", "must be a number of seconds above 0"),
        (
            budget is None or by == "cost",
            "budget",
            f"cannot be combined with {option('by', 'goals')}, as scores do not add up; drop one",
        ),
    )
    if faults := [Fault(message, option(name)) for fine, name, message in checks if not fine]:
        raise InputError(*faults)


def _totals(parts: Sequence[CatalogPart]) -> Totals:
    return Totals(
        math.fsum(part.plan.total_cost for part in parts),
        math.fsum(part.plan.purchase_cost for part in parts),
        math.fsum(part.plan.inventory_cost for part in parts),
        math.fsum(part.saving or 0.0 for part in parts),
    )
