"""A schedule: the next things to do on one screen, and all of it on a page."""

import math
from collections.abc import Iterator, Sequence

from maintplan.jobs.plant.schedule_results import Schedule
from maintplan.output.common import (
    accounts,
    judgement,
    logs_in_words,
    min_to_max,
    saving_in_words,
    warnings_ahead,
    warnings_in_words,
)
from maintplan.output.plant import schedule_tables as tables
from maintplan.output.plant.schedule_events import calendar
from maintplan.output.plant.schedule_sheets import sheets
from maintplan.output.view import Block, Bullets, Facts, Text, View, lazy_chart
from maintplan.spelling import option
from maintplan.words import Labels, count, listing, number, percent

_JOBS, _ORDERS, _SHUTDOWNS, _PERIODS = 6, 4, 2, 13  # rows on the screen
_OVERDUE = "Jobs are overdue by the plan's interval, which may be new. No date allows for a crew."
_TODAY = {"records": " (the end of the records)", "clock": " (the computer's date)", "given": ""}


def view(result: Schedule, show_periods: bool = False, where: Sequence[str] = ()) -> View:
    """`where` picked the rows, and so tells one site from another."""
    return View(
        blocks=lambda: _screen(result, show_periods),
        data=lambda: result,
        rows=lambda: result.jobs,
        warnings=result.warnings,
        chart=lazy_chart("schedule", "jobs_and_stock", result),
        sheets=lambda: sheets(result),
        page=lambda: _page(result),
        calendar=lambda path: calendar(result, where, path),
    )


def _screen(result: Schedule, show_periods: bool) -> Iterator[Block]:
    source = result.source or "no file"
    yield Text(f"{result.name} ({source})" if result.name else source, "title")
    yield Text(_subtitle(result), "dim")
    yield Text(_headline(result), "lead")
    yield from (Text(line, "dim") for line in result.advice)
    if result.jobs:
        yield tables.job_table(result, _JOBS)
    if len(result.parts) > 1 and any(order.firm for order in result.orders):
        yield tables.todays_orders(result, _ORDERS)
    yield Facts([*_next_things(result, _SHUTDOWNS), *_outlook(result)])
    if show_periods:
        yield tables.period_table(result, _PERIODS)
    yield Bullets(result.notes)
    yield Bullets([reason for row in result.skipped for reason in row.reasons], "Left out")
    yield from accounts(result.reading)
    yield Text(f"For all of it, add {option('output', 'plan.xlsx')}, .html or .ics.", "hint")


def _page(result: Schedule) -> str:
    from maintplan import __version__
    from maintplan.output.charts.schedule import jobs_and_stock
    from maintplan.output.html import ON_A_PAGE, Chart, Item, page

    def if_any(things: Sequence[object], *items: Item) -> Sequence[Item]:
        return items if things else ()

    chart = Chart(
        "Jobs on a time line, with the stock below", lambda: jobs_and_stock(result), wide=True
    )
    firm = [order for order in result.orders if order.firm]
    left_out = [reason for row in result.skipped for reason in row.reasons]
    made = f"Made by maintplan {__version__}" + (
        f" from {result.source}." if result.source else "."
    )
    doubts = [*result.warnings, *left_out]
    soon = sum(job.date is not None and job.date <= result.end for job in result.jobs)
    shown = min(max(soon, _JOBS), ON_A_PAGE)
    sections: dict[str, Sequence[Item]] = {
        "Today": [
            Text(_headline(result), "lead"),
            *if_any([job for job in result.jobs if job.overdue], Text(_OVERDUE, "dim")),
            *(Text(line, "dim") for line in result.advice),
            *warnings_ahead(doubts),
            *([tables.job_table(result, shown)] if result.jobs else []),
        ],
        "Orders": [
            *if_any(firm, tables.todays_orders(result, ON_A_PAGE)),
            Facts(list(_next_things(result, 1))),
            Bullets(result.notes),
            *if_any(result.orders[len(firm) :], tables.later_orders(result, len(firm), ON_A_PAGE)),
        ],
        "Shutdowns": if_any(result.shutdowns, tables.shutdown_work(result, ON_A_PAGE)),
        "Forecast": [
            Facts(list(_outlook(result))),
            chart,
            tables.period_table(result, len(result.periods)),
        ],
        "Plans": [tables.plan_table(result, ON_A_PAGE)],
        "About the data": [warnings_in_words(doubts), *map(Text, result.reading), Text(made)],
    }
    title = f"{result.name}: schedule" if result.name else "Maintenance schedule"
    return page(title, _subtitle(result), sections)


def _money(result: Schedule, amount: float) -> str:
    return Labels(currency=result.currency).money(amount)


def _subtitle(result: Schedule) -> str:
    parts = result.parts
    what = count(sum(part.positions for part in parts), "position")
    lives = [part for part in parts if part.method != "issues"]
    what = f"{count(len(lives), 'part')} in {what}" if parts[1:] else what
    if all(part.ages_from == "records" for part in lives):
        what += ", aged from the records"
    if stocked := len(parts) - len(lives):
        what = (f"{what}, and " if lives else "") + f"{count(stocked, 'part')} stocked from issues"
    plan = "" if parts[1:] else f"\n{parts[0].instructions[0]}"
    plan += f"\n{parts[0].reason}" if parts[0].reason and not parts[1:] else ""
    origin = _TODAY[result.today_from]
    if result.later_rows and result.today_from == "records":
        origin = " (lifetime.as_of)"
    return f"Today is {result.today}{origin}; {what}.{plan}"


def _headline(result: Schedule) -> str:
    return " ".join([*_doubts(result), _work(result), _ordering(result), *_over_budget(result)])


def _doubts(result: Schedule) -> Iterator[str]:
    if result.later_rows:
        rows = count(result.later_rows, "later row")
        yield f"This leaves out {rows} of the log, so some of its jobs may be done already."


def _lacking(result: Schedule) -> Iterator[str]:
    """What would have to be known to say whether a job is overdue."""
    if unchecked := sum(part.unchecked for part in result.parts):
        yield f"the last test or inspection of {count(unchecked, 'position')}"
    ageless = sum(p.positions for p in result.parts if p.ages_from == "new" and p.plan.interval)
    ageless += sum(
        job.count
        for job in result.jobs
        if job.age_is_guessed and job.action == "replace" and not job.overdue
    )
    if ageless:
        yield f"the age of {count(ageless, 'position')}"


def _work(result: Schedule) -> str:
    if not (dated := [job for job in result.jobs if job.date]):
        return "No work is planned."
    day, overdue = dated[0].date, sum(job.count for job in dated if job.overdue)
    first = sum(job.count for job in dated if job.date == day)
    lacking = list(_lacking(result))
    when = "today" if day == result.today else f"on {day}"
    late = f"{count(overdue, 'job')} overdue" if overdue else "Nothing is overdue"
    coming = f". Next: {count(first, 'job')} {when}."
    if overdue == first and day == result.today:
        coming = ", to do today."
    if lacking and not overdue:
        late = f"Cannot tell what is overdue without {listing(lacking)}"
    elif lacking:
        coming += f" Cannot tell what else is, without {listing(lacking)}."
    if over := sum(job.count for job in dated if job.past_limit):
        coming += f" The first shutdown is too late for the limits at {count(over, 'position')}."
    return late + coming


def _over_budget(result: Schedule) -> Iterator[str]:
    use = sum((part.in_shutdowns or part.plan).purchase_cost for part in result.parts)
    if result.budget is not None and use > result.budget * (1 + 1e-9):
        yield (
            f"These shutdowns raise the long-run use of spares to {_money(result, use)}, over the "
            f"budget of {_money(result, result.budget)}."
        )
        return
    amounts = {"orders": result.totals.ordered, "spares used": result.totals.purchases}
    if result.budget is not None and max(amounts.values()) > result.budget:
        over = (f"{k} ({_money(result, v)})" for k, v in amounts.items() if v > result.budget)
        yield (
            f"Up to {result.end}, the {listing(over)} pass the budget of "
            f"{_money(result, result.budget)}, which caps only the use in the long run."
        )


def _ordering(result: Schedule) -> str:
    firm = [order for order in result.orders if order.firm]
    if not firm:
        return "Order nothing today."
    what = (
        f"spares for {count(len(firm), 'part')}"
        if result.parts[1:]
        else count(firm[0].quantity, "spare")
    )
    cost = sum(order.cost for order in firm)
    price = f", for {_money(result, cost)}" if cost else ""
    unknown = [part.on_hand is None for part in result.parts if part.order_today]
    verb = "If the shelf is empty, order" if any(unknown) else "Order"
    if any(unknown) and not all(unknown):
        verb = "If shelves with no count are empty, order"
    short = sum(job.count for job in result.jobs if job.spare_arrives)
    waiting = f" They come too late for {count(short, 'job')}." if short else ""
    return f"{verb} {what} today{price}.{waiting}"


def _next_things(result: Schedule, shutdowns: int) -> Iterator[tuple[str, str]]:
    if not result.parts[1:] and (part := result.parts[0]).plan.order_quantity:
        held = f"{part.on_hand or 0:,} on hand, {part.on_order:,} on order"
        needed = (
            f"{part.reserved:,} for jobs and {number(round(part.failing_soon, 2), 3)} for failures"
        )
        waits = part.positions and part.plan.lead_time_demand is not None
        yield "Stock", held + (f"; the lead time takes {needed}" if waits else "")
        yield "Stock rule", min_to_max(part.plan)
    if not result.parts[1:] and (kept := (part := result.parts[0]).in_shutdowns):
        labels = Labels(part.time_unit, result.currency)
        gives = f"{percent(kept.operational_availability, 2)} available"
        gives += f", {percent(kept.reliability)} reliable, {labels.rate(kept.cost_rate)}"
        yield "In shutdowns", f"every {labels.time(kept.age_limit, 4)}: {gives}"
    if later := next((order for order in result.orders if not order.firm), None):
        what = f" of {later.part}" if result.parts[1:] else ""
        yield "Next order", f"{later.quantity:,}{what}, to place about {later.date}"
    for shutdown in result.shutdowns[:shutdowns]:
        work = f"{count(shutdown.jobs, 'job')}, {count(shutdown.spares, 'spare')}"
        work = work if shutdown.jobs else "no work"
        if dates := [each.order_by for each in shutdown.work if each.order_by]:
            work += f"; order by {min(dates)}" if min(dates) > result.today else ""
        yield "Shutdown", f"{shutdown.date}{' (assumed)' if shutdown.assumed else ''}: {work}"


def _judged(result: Schedule) -> Iterator[tuple[str, str]]:
    parts, labels = result.parts, Labels(currency=result.currency)
    if not parts[1:]:
        yield from judgement(parts[0], labels)
        return
    if changed := sum(bool(part.changed) for part in parts):
        yield "Saving", f"{saving_in_words(result, labels)}; {count(changed, 'part')} changed"
    if checks := [part.log_check for part in parts if part.log_check]:
        yield "The log", logs_in_words(checks)


def _outlook(result: Schedule) -> Iterator[tuple[str, str]]:
    totals, costs = result.totals, result.comparison
    issued = [part.spares for part in result.parts if part.method == "issues"]
    work = [f"{number(sum(issued), 3)} pieces issued"] if issued else []
    if len(issued) < len(result.parts):
        failures = f"{number(totals.failures, 3)} failures"
        work = [f"{number(totals.planned, 3)} planned replacements", failures, *work]
    yield f"To {result.end}", f"{listing(work)}, costing {_money(result, totals.cost)}"
    spares = (
        f"{number(totals.spares, 3)} (90%: {tables.from_to(totals.spares_low, totals.spares_high)})"
    )
    spares += f", worth {_money(result, totals.purchases)}" if totals.purchases else ""
    if not result.parts[1:]:
        part = result.parts[0]
        spares += f"; {part.spares_needed:,} would last ({percent(part.service_level, 0)} sure)"
    yield "Spares", spares
    yield from _judged(result)
    if costs is None:
        return
    free = f"{_money(result, costs.free_dates)}, or {_beside(costs.free_dates, costs.shutdowns)}"
    if costs.free_dates > costs.shutdowns:
        free += "; but shutdowns put work off past the horizon, or suit this part better"
    yield "On free dates", free
    if math.isinf(costs.long_run_failure):  # a failure that is never found has no cost to show
        return
    failing = _money(result, costs.run_to_failure)
    failing += (
        f", or {_beside(costs.run_to_failure, costs.shutdowns)}. That leaves old parts behind"
    )
    if costs.long_run_plan:
        failing += (
            f": in the long run it is {_money(result, costs.long_run_failure)} against "
            f"{_money(result, costs.long_run_plan)} on free dates"
        )
    yield "Run to failure", failing


def _beside(cost: float, usual: float) -> str:
    if abs(cost - usual) <= 5e-4 * usual or not usual:
        return "the same" if usual or not cost else "more"
    return f"{percent(abs(cost / usual - 1))} {'more' if cost > usual else 'less'}"
