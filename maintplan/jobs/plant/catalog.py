"""`catalog`: a door to the plant's steps, as far as the intervals and the stock rules."""

import os
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from maintplan.errors import Fault, InputError
from maintplan.inputs.issues.options import Moment
from maintplan.inputs.load import Source
from maintplan.inputs.parts.columns import ListOptions
from maintplan.inputs.plant import defaults_of, history_options, read_plant
from maintplan.jobs.plant.catalog_results import Catalog
from maintplan.jobs.plant.items import Progress
from maintplan.jobs.plant.list_plan import ListChoices, plan_list
from maintplan.spelling import option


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
    lists the others. `ignore` names columns to pass over (or "*" all unknown ones), `columns` maps
    keys to headers, and `where` picks rows; `header_row`, `sheet`, `encoding` and `decimal` say how
    to read the file.

    A row with no lifetime is planned from `history`, a table of stock issues that covers the days
    from `since` to `as_of`. `backtest`, such as "1 year", replays that much of its end. `period`,
    such as "week", is the length of periods that have no dates, and `date_order` is dmy, mdy or
    ymd. `movement` maps movement types, or "negative" and "positive", to issue, return or ignored.
    `where` applies to each file that has the column, and `columns` also takes the keys date,
    quantity, movement and history.part. `history_sheet` and `history_header_row` are the history's.
    """
    choices = ListChoices(budget, by, time_limit, skip_invalid, backtest)
    listing = ListOptions.checked(
        columns=columns,
        where=where,
        header_row=header_row,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
        ignore=tuple(ignore),
    )
    movements = history_options(
        history,
        listing,
        skip_invalid,
        period=period,
        since=since,
        as_of=as_of,
        date_order=date_order,
        movement=movement,
        history_sheet=history_sheet,
        history_header_row=history_header_row,
    )
    if backtest and not movements:
        raise InputError(Fault(f"is for a history; give {option('history')}", option("backtest")))
    progress = progress or (lambda _: None)
    plant = read_plant(Path(parts), defaults_of(config, overrides), listing, movements, progress)
    return plan_list(plant, choices, progress)[0]
