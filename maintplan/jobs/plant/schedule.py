"""`schedule`: a door to the plant's steps, for one part or a list, as far as the work list."""

import datetime
import os
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from maintplan.errors import Fault, InputError
from maintplan.inputs.in_service import with_positions
from maintplan.inputs.issues.options import Moment
from maintplan.inputs.load import FOR_ORDERS, Source, check, load_for, override, read
from maintplan.inputs.parts.columns import ListOptions
from maintplan.inputs.plant import defaults_of, history_options, plant_of, read_plant
from maintplan.inputs.values import chooser, parse_date, parse_option
from maintplan.jobs.plant.items import Progress
from maintplan.jobs.plant.list_plan import ListChoices, plan_list
from maintplan.jobs.plant.lone_plan import plan_alone
from maintplan.jobs.plant.schedule_results import Schedule
from maintplan.jobs.plant.work_list import work_list
from maintplan.scheduling.periods import MONTHS
from maintplan.spelling import option


def schedule(
    config: Source | None = None,
    *,
    parts: str | os.PathLike[str] | None = None,
    installed: str | os.PathLike[str] | None = None,
    today: datetime.date | str | None = None,
    by: Literal["week", "month", "quarter", "year"] | None = None,
    budget: float | None = None,
    interval: float | str | None = None,
    quantity: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    skip_invalid: bool = False,
    ignore: Collection[str] = (),
    columns: Mapping[str, str] | None = None,
    where: Sequence[str] = (),
    header_row: int | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    progress: Progress | None = None,
    history: str | os.PathLike[str] | None = None,
    period: str | None = None,
    since: Moment | None = None,
    as_of: Moment | None = None,
    movement: Mapping[str, str] | None = None,
    history_sheet: str | None = None,
    history_header_row: int | None = None,
) -> Schedule:
    """Apply the plan of `solve`, or with `parts` that of `catalog`, to the parts in service.

    `config` is a Config, a path or a mapping; with `parts` it holds the list's defaults.
    `installed` is a table of positions, and `today` a date; both override those keys. `by` is the
    length of the forecast's periods: months by default, and longer past a horizon of three years.
    `interval` and `quantity` pin one part's plan, as in `solve`. `budget`, `skip_invalid` and
    `ignore` are for a list, as in `catalog`. `overrides` maps dotted keys to values.
    `columns` to `decimal` say how to read the parts list, or without one the installed file, whose
    dates `date_order` settles. `progress` is called with a line on each part.
    `history` and the arguments after it are as in `catalog`; its parts get orders, and no jobs.
    """
    day, length = parse_option(today, "today", parse_date), parse_option(by, "by", chooser(MONTHS))
    file, progress = Path(installed) if installed else None, progress or (lambda _: None)
    table = _given(
        columns=columns,
        where=where,
        header_row=header_row,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
    )
    issues = _given(period=period, since=since, as_of=as_of, movement=movement)
    issues |= _given(history_sheet=history_sheet, history_header_row=history_header_row)
    dates = _given(date_order=date_order)
    if parts is None:
        of_list = _given(budget=budget, skip_invalid=skip_invalid, ignore=ignore, history=history)
        _refuse(of_list | issues, f"is for a parts list; give one with {option('parts')}")
        if overrides:
            config = check(override(read(config), overrides, option("overrides")), (), interval)
        plant = with_positions(
            plant_of(load_for(config, FOR_ORDERS, interval)), day, file, table | dates
        )
        plan = plan_alone(plant, interval, quantity)
    else:
        pins = _given(interval=interval, quantity=quantity)
        _refuse(pins, f"pins one part's plan, so it does not go with {option('parts')}")
        choices = ListChoices(budget, skip_invalid=skip_invalid, in_shutdowns=True)
        listing = ListOptions.checked(**table, ignore=tuple(ignore))
        movements = history_options(
            history, listing, skip_invalid, **issues, **(dates if history else {})
        )
        plant = read_plant(
            Path(parts), defaults_of(config, overrides), listing, movements, progress
        )
        _, plan = plan_list(plant, choices, progress)
        plan = plan.of(with_positions(plan.read, day, file, dates))
    return work_list(plan, length, skip_invalid, progress)


def _given(**options: Any) -> dict[str, Any]:
    """Those that are not left out, empty or switched off."""
    return {name: v for name, v in options.items() if v or (v == 0 and v is not False)}


def _refuse(options: Mapping[str, Any], why: str) -> None:
    if options:
        raise InputError(*(Fault(why, option(name)) for name in options))
