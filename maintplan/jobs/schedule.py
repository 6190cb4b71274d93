"""A plan applied to the parts in service: dated jobs, orders and a forecast."""

import datetime
import math
import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from maintplan.decision.candidates import on_multiples
from maintplan.decision.misfits import missed_goals
from maintplan.decision.program import GoalProgram
from maintplan.errors import Fault, InfeasibleError, InputError
from maintplan.inputs.build import shutdown_step_of, terms_of
from maintplan.inputs.config import Config, StockItem
from maintplan.inputs.installed import daily_running
from maintplan.inputs.issues.request import Moment
from maintplan.inputs.load import Source, check, override, read
from maintplan.inputs.schedule import parse_date
from maintplan.inputs.values import chooser, parse_option
from maintplan.jobs.catalog import plan_list
from maintplan.jobs.catalog_results import Catalog, Skipped
from maintplan.jobs.part import Part
from maintplan.jobs.results import Solution
from maintplan.jobs.roster import Progress
from maintplan.jobs.schedule_ages import Census, find_today
from maintplan.jobs.schedule_ledger import Ledger
from maintplan.jobs.schedule_part import PartSchedule, Planned
from maintplan.jobs.schedule_results import Schedule
from maintplan.jobs.schedule_stock import StockSchedule
from maintplan.jobs.solve import part_to_plan, pinned_program, solution_of
from maintplan.life.arrays import Array
from maintplan.scheduling.dates import follows_calendar
from maintplan.scheduling.forecast import EFFORT
from maintplan.scheduling.periods import (
    DECIMALS,
    MONTHS,
    MOST_DAYS,
    by_calendar,
    period_ends,
    whole_months,
)
from maintplan.spelling import option
from maintplan.storeroom.options import Item
from maintplan.storeroom.stocked import risks_taken
from maintplan.words import quoted

MOST_PERIODS = 600
_FULL_EFFORT = 4  # parts that are simulated in full; more share the effort, down to a fiftieth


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
    given = parse_option(today, "today", parse_date)
    length = parse_option(by, "by", chooser(MONTHS))
    reading: dict[str, Any] = {"columns": columns, "where": where, "header_row": header_row}
    reading |= {"sheet": sheet, "encoding": encoding, "decimal": decimal}
    reading = {key: value for key, value in reading.items() if value or value == 0}
    for_list: dict[str, Any] = {"budget": budget, "skip_invalid": skip_invalid, "ignore": ignore}
    for_list |= {"history": history, "period": period, "since": since, "as_of": as_of}
    for_list |= {"movement": movement, "history_sheet": history_sheet}
    for_list |= {"history_header_row": history_header_row}
    catalog = None
    rows: list[Part | StockItem] = []
    if parts is None:
        _refuse_unused(for_list, f"is for a parts list; give one with {option('parts')}")
        if overrides:
            config = check(override(read(config), overrides, option("overrides")), (), interval)
        members = [part_to_plan(config, interval, None)]
    else:
        pins = {"interval": interval, "quantity": quantity}
        _refuse_unused(pins, f"pins one part's plan, so it does not go with {option('parts')}")
        for_list["date_order"] = date_order if history else None
        catalog, rows = plan_list(
            parts,
            config,
            overrides=overrides,
            progress=progress,
            in_shutdowns=True,
            **for_list,
            **reading,
        )
        members, reading = [row for row in rows if isinstance(row, Part)], {}
    _check_calendars(rows or members, catalog)
    stocked = [row for row in rows if isinstance(row, StockItem)]
    census = Census(
        *find_today(members, stocked, given),
        Path(installed) if installed else None,
        reading | ({"date_order": date_order} if date_order else {}),
        listed=bool(catalog),
        partial=bool(catalog and (catalog.skipped or where)),
    )
    placed = census.take(members)
    if catalog:
        plans = [part.plan for part in catalog.parts if part.demand_source == "lifetime"]
    else:
        members = [members[0].with_units(int(placed[0].positions.count.sum()))]
        plans = [(solution := _solved(members[0], interval, quantity)).plan]
    each = zip(members, plans, placed, strict=True)
    lives = iter(
        _with_risks(
            [Planned(*part, quantity=quantity and plans[0].order_quantity) for part in each]
        )
    )
    planned = [row if isinstance(row, StockItem) else next(lives) for row in rows or members]
    origin = catalog or solution
    return _schedule(planned, census, length, origin, skip_invalid, progress or (lambda _: None))


def _solved(part: Part, interval: float | str | None, quantity: int | None) -> Solution:
    """Where cost decides and shutdowns come evenly, the candidates are multiples of their gap."""
    with part.config.placing_faults():
        program = pinned_program(part, "direct", interval, quantity)
    step = shutdown_step_of(part.config)
    if not (step and program.preferences.prefer_cost and interval is None):
        return _with_goals(solution_of(part, program), program, "the plan misses")
    _ = program.plan  # so that what is infeasible on any date is not laid to the shutdowns
    try:
        solution = solution_of(part, replace(program, intervals=on_multiples(part.intervals, step)))
        return _with_goals(solution, program, "in these shutdowns, even the best plan misses")
    except InfeasibleError as error:
        every = part.config.labels.span(step)
        message = f"work is done only in shutdowns, every {every}, and then {error}"
        message = message.replace("add intervals", "change the shutdowns")
        raise InfeasibleError(message, error.smallest_budget) from None


def _with_goals(solution: Solution, program: GoalProgram, who: str) -> Solution:
    """A schedule has no table of goals, so a warning names those that are missed."""
    if not (missed := missed_goals(solution.plan, program.preferences.goals)):
        return solution
    return replace(solution, warnings=(*solution.warnings, f"{who} the goal on {missed}."))


def _with_risks(planned: list[Planned]) -> list[Planned]:
    aged = {n: each for n, each in enumerate(planned) if each.ages_matter}
    items = [
        Item(p.part.policy, terms_of(p.part.config), [p.plan.age_limit]) for p in aged.values()
    ]
    rules = [(each.plan.reorder_point, each.plan.order_quantity) for each in aged.values()]
    risks = dict(zip(aged, risks_taken(items, rules).tolist(), strict=True))
    return [replace(each, risk=risks.get(n, math.nan)) for n, each in enumerate(planned)]


def _refuse_unused(options: Mapping[str, Any], why: str) -> None:
    given = [name for name, v in options.items() if v or (v == 0 and v is not False)]
    if given:
        raise InputError(*(Fault(why, option(name)) for name in given))


def _check_calendars(parts: Sequence[Part | StockItem], catalog: Catalog | None) -> None:
    message = (
        "a schedule needs the calendar; make it hour, day, week, month or year, or add `usage`, "
        "such as 250 km/day"
    )
    for n, part in enumerate(parts):
        if isinstance(part, Part) and not part.config.labels.hours:
            if catalog:
                raise InputError(
                    Fault(message, f"{catalog.source} row {catalog.parts[n].row}", "time_unit")
                )
            raise InputError(part.config.fault(("time_unit",), message))


def _periods(
    configs: Sequence[Config | StockItem], census: Census, by: str | None, months: set[int]
) -> tuple[str, Array]:
    """`months` are the intervals that follow the calendar. So does a horizon that is a multiple of
    one, or a job on its last day could fall outside it."""
    horizons = [round((c.horizon or 0) / daily_running(c), DECIMALS) for c in configs]
    days = max(horizons)
    if not 0 < days <= MOST_DAYS:
        config, message = configs[horizons.index(days)], "must be from a second to 200 years"
        if isinstance(config, StockItem):
            raise InputError(Fault(message, config.name, "horizon"))
        raise InputError(config.fault(("horizon",), message))
    if min(horizons) < days - 1:
        census.notes.append("The parts differ in horizon; all are scheduled over the longest.")
    if any(whole_months(days) % interval == 0 for interval in months):
        days = by_calendar(census.today, days)
    by = by or ("month" if days < 3.1 * 365 else "quarter" if days < 10.1 * 365 else "year")
    if len(ends := period_ends(census.today, days, by)) > MOST_PERIODS:
        message = (
            f"gives {len(ends):,} periods, over the limit of {MOST_PERIODS}; take longer ones, or "
            "a shorter horizon"
        )
        raise InputError(Fault(message, option("by", by)))
    return by, ends


def _schedule(
    rows: Sequence[Planned | StockItem],
    census: Census,
    by: str | None,
    origin: Catalog | Solution,
    skip_invalid: bool,
    progress: Progress,
) -> Schedule:
    catalog = origin if isinstance(origin, Catalog) else None
    planned = [row for row in rows if isinstance(row, Planned)]
    configs = [row.part.config if isinstance(row, Planned) else row for row in rows]
    parts, today = [each.part for each in planned], census.today
    months = {follows_calendar(each.plan.age_limit, each.placed.positions) for each in planned}
    by, ends = _periods(configs, census, by, months - {0})
    compare = any(each.part.config.shutdowns and each.plan.interval for each in planned)
    ledger = Ledger(today, ends, bool(catalog), compare)
    inspected = sum(not part.policy.shows_ahead for part in parts)
    effort = EFFORT / min(max(inspected / _FULL_EFFORT, 1), 50)
    unfit: list[Skipped] = []
    for n, row in enumerate(rows):
        if isinstance(row, Planned):
            try:
                own = catalog.parts[n].warnings if catalog else origin.warnings
                ledger.add(PartSchedule(row, today, ends, effort), own)
            except InfeasibleError as error:
                if not catalog:
                    raise
                name, number = catalog.parts[n].name, catalog.parts[n].row
                reason = f"{catalog.source} row {number}: {quoted(name)}: {error}"
                unfit.append(Skipped(name, number, (reason,)))
        elif catalog:
            ledger.add_stock(StockSchedule(row, catalog.parts[n], today, ends))
        progress(f"scheduled {n + 1:,} of {len(rows):,} parts")
    if unfit and not (skip_invalid and ledger.parts):
        raise InfeasibleError("\n".join(row.reasons[0] for row in unfit))
    periods, config = tuple(ledger.periods()), configs[0]
    if catalog:
        source, files = catalog.source, [catalog.source, catalog.config, *catalog.records]
        budget, assumed = catalog.budget, catalog.notes
        read_as = "; ".join(catalog.reading)
        account = read_as and f"{source} was read with: {read_as}."
        if issues := catalog.history:
            files.append(issues.source)
            census.notes.append(f"{issues.source} was read with: {'; '.join(issues.reading)}.")
    else:
        source, files = str(parts[0].config.as_read.file or ""), [*parts[0].files]
        budget = config.spares.budget if config.spares else None
        assumed = tuple(config.bare_rates())
        account = parts[0].source.origin or ""
    return Schedule(
        today=today,
        today_from=census.today_from,
        end=periods[-1].end,
        by=by,
        name="" if catalog else config.name,
        source=source or None,
        currency=config.currency,
        jobs=ledger.sorted_jobs(),
        orders=tuple(sorted(ledger.orders, key=lambda order: order.date)),
        periods=periods,
        totals=ledger.totals(),
        shutdowns=tuple(ledger.shutdowns()),
        comparison=ledger.comparison(),
        parts=tuple(ledger.parts),
        skipped=(*catalog.skipped, *unfit) if catalog else (),
        files=tuple(filter(None, [*files, *census.files])),
        reading=tuple(filter(None, [account, *census.accounts])),
        notes=(*assumed, *census.notes, *ledger.notes()),
        warnings=(*origin.warnings, *census.warnings, *ledger.warnings()),
        advice=origin.advice,
        shelf=ledger.shelf,
        budget=budget,
        later_rows=max((part.source.later_rows for part in parts), default=0),
    )
