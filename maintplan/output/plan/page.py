"""A plant's plan as a page. Its first printed sheet stands alone, and the doubts come last."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from maintplan import __version__
from maintplan.jobs.plan.results import PlanOfPlant
from maintplan.jobs.plan.work_results import Changes, Purchase, WorkJob
from maintplan.output.charts import plan as charts
from maintplan.output.html import ON_A_PAGE, Chart, Item, Tiles, page
from maintplan.output.plan import answer, evidence, tables
from maintplan.output.plan.answer import hours, rough, whole
from maintplan.output.plan.tables import full_name, the_rest
from maintplan.output.view import Bullets, Facts, Text, TextTable
from maintplan.words import amount, count, percent

_WORDS = {"Date", "Asset", "Job", "Note", "Item", "Description", "Class", "Why", "Waits for"}
_WORDS |= {"Order on", "File", "Arrives", "Outcome"}
_LEAST_SHOWN = 5  # rows of a vendor


def summary(plan: PlanOfPlant) -> str:
    sections = {
        "": list(_first_sheet(plan)),
        "The weeks": list(_weeks(plan)),
        "Jobs that must wait": list(_deferred(plan)),
        "Orders": list(_orders(plan)),
        "Since the last plan": list(_since(plan, plan.changes)) if plan.changes else [],
        "Why each interval changes": list(evidence.intervals(plan)),
        "Why each min and max changes": list(evidence.rules(plan)),
        "About the data": list(_data(plan)),
    }
    title = f"{plan.name}: maintenance plan" if plan.name else "Maintenance plan"
    return page(
        title, f"For {plan.today} to {plan.end}. It rests on {answer.scope(plan)}.", sections
    )


def _table(columns: tables.Columns, title: str = "", marked: Sequence[int] = ()) -> TextTable:
    return TextTable.of_columns(columns, title, _WORDS, marked)


def _first_sheet(plan: PlanOfPlant) -> Iterator[Item]:
    totals, tiles = plan.totals, []
    if changed := any(each.changed for each in plan.strategies):
        sign = 1 if totals.saving >= 0 else -1
        low, high = map(rough, sorted((sign * totals.saving_low, sign * totals.saving_high)))
        about = "saved a year" if sign > 0 else "more a year"
        tiles.append(
            (rough(abs(totals.saving), plan), about + f" ({low} to {high})" * (low != high))
        )
    if plan.stock:
        tiles.append((rough(totals.ordered, plan), f"to order by {plan.end}"))
    if plan.jobs or plan.deferred:
        tiles.append(
            (f"{hours(totals.hours)} hours", f"of planned work, in {count(len(plan.jobs), 'job')}")
        )
    yield Tiles(tiles)
    yield Facts(list(answer.all_of_it(plan).items()))
    if doubt := next((f for f in plan.findings if f.at_stake > 0.2 * totals.cost > 0), None):
        yield Facts([("Main doubt", doubt.plain)])
    if changed:
        yield Chart(
            "The largest savings, with their ranges", lambda: charts.savings(plan), wide=True
        )
    elif plan.jobs:
        yield _load(plan)
    elif any(each.value or each.current_value for each in plan.stock):
        yield Chart(
            "The stock's value, today and as planned", lambda: charts.stock(plan), wide=True
        )


def _load(plan: PlanOfPlant) -> Chart:
    return Chart("The hours of work in each week", lambda: charts.load(plan), wide=True)


def _job(job: WorkJob) -> str:
    """Its remarks are in the same cell, since a phone has no room for their own column."""
    task = job.task + f" ({amount(job.pieces)} × {job.item})" * bool(job.pieces)
    return "; ".join(filter(None, (task, tables.remarks(job))))


def _assets(jobs: Sequence[WorkJob]) -> tables.Columns:
    return {
        "Asset": [f"{job.asset} {job.asset_description}".strip() for job in jobs],
        "Job": list(map(_job, jobs)),
        "Hours": [f"{job.hours:.1f}" for job in jobs],
    }


def _weeks(plan: PlanOfPlant) -> Iterator[Item]:
    if not plan.jobs:
        return
    if any(each.changed for each in plan.strategies):
        yield _load(plan)
    jobs = plan.jobs[:ON_A_PAGE]
    rows = _table(
        {"Date": [f"{job.date:%a %d %b}" for job in jobs]} | _assets(jobs),
        marked=[y for y, job in enumerate(jobs) if job.overdue or job.past_limit],
    )
    headings, first = {}, 0
    for week in plan.weeks:
        if week.jobs and first < len(jobs):
            crew = f" of {hours(week.crew)}" if week.crew else ""
            load = f"{count(week.jobs, 'job')}, {hours(week.hours)}{crew} h"
            headings[first], first = f"Week from {week.start}: {load}", first + week.jobs
    yield rows.under(headings)
    yield from the_rest(len(jobs), len(plan.jobs), "job")
    notes = [f"Shared stops save about {rough(plan.totals.shared_stops, plan)}."] * (
        plan.totals.shared_stops >= 1
    )
    if plan.totals.gap >= 0.001:
        notes.append(f"No list could gain over {percent(plan.totals.gap)} more than this one.")
    if notes:
        yield Text(" ".join(notes), "dim")


def _deferred(plan: PlanOfPlant) -> Iterator[Item]:
    if not (jobs := plan.deferred[:ON_A_PAGE]):
        return
    yield Text(
        f"The risk and the cost are those of waiting until {plan.end}, or the next shutdown.", "dim"
    )
    columns = _assets(jobs) | {
        "Waits for": [answer.waits_for(job) for job in jobs],
        "Risk": [answer.share(job.failure_risk) for job in jobs],
        f"Cost\n{plan.currency}".strip(): [
            "" if job.cost is None else whole(job.cost) for job in jobs
        ],
    }
    yield _table(columns, marked=[y for y, job in enumerate(jobs) if job.overdue or job.past_limit])
    yield from the_rest(len(jobs), len(plan.deferred), "job")


def _orders(plan: PlanOfPlant) -> Iterator[Item]:
    vendors = [(name, list(own)) for name, own in groupby(plan.orders, lambda order: order.vendor)]
    each = max(ON_A_PAGE // (len(vendors) or 1), _LEAST_SHOWN)
    orders, headings = list[Purchase](), {}
    for name, own in vendors[: ON_A_PAGE // _LEAST_SHOWN] if plan.orders[ON_A_PAGE:] else vendors:
        today, total = (sum(o.cost for o in own if o.firm or later) for later in (False, True))
        vendor = name or ("No vendor given" if vendors[1:] else "All orders")
        headings[len(orders)] = f"{vendor}: {whole(today, plan)} today, {whole(total)} in all"
        orders += own[:each] if plan.orders[ON_A_PAGE:] else own
    money = f"Cost\n{plan.currency}".strip()
    if orders:
        yield Text(
            "Today's orders are firm. Real failures will move the later ones, but a listed job "
            "needs its own by that date.",
            "dim",
        )
        columns = {
            "Order on": ["today" if order.firm else f"{order.date:%d %b}" for order in orders],
            "Item": list(map(full_name, orders)),
            "Quantity": [amount(order.quantity) for order in orders],
            money: [whole(order.cost) if order.cost else "" for order in orders],
            "Arrives": [f"{order.arrives:%d %b %Y}" for order in orders],
        }
        yield _table(columns, marked=[y for y, o in enumerate(orders) if o.firm]).under(headings)
        yield from the_rest(len(orders), len(plan.orders), "order")
    if plan.budget and (cuts := plan.budget.cuts[:ON_A_PAGE]):
        columns = {
            "Item": list(map(full_name, cuts)),
            "Quantity": [amount(cut.quantity) for cut in cuts],
            money: [whole(cut.cost) for cut in cuts],
            "Note": ["under the min" * cut.under_min for cut in cuts],
        }
        yield _table(columns, "Not ordered, to keep to the budget")
        yield from the_rest(len(cuts), len(plan.budget.cuts), "item")


def _since(plan: PlanOfPlant, changes: Changes) -> Iterator[Item]:
    intervals = [
        f"{full_name(each)}{f', class {each.criticality}' if each.criticality else ''}: from "
        f"{answer.interval(each.previous, plan)} to {answer.interval(each.interval, plan)}. "
        + each.reason
        for each in changes.intervals
    ]
    rules = [
        f"{full_name(each)}: from {tables.rule(each.previous_min, each.previous_max)} to "
        f"{tables.rule(each.min, each.max)}. {each.reason}"
        for each in changes.rules
    ]
    for lines, title in ((intervals, "Intervals that moved"), (rules, "Min and max that moved")):
        yield from [Bullets(lines[:ON_A_PAGE], title)] if lines else ()
        yield from the_rest(ON_A_PAGE, len(lines), "change")
    undone = (*changes.jobs_missed, *changes.jobs_failed_first)
    if jobs := undone[:ON_A_PAGE]:
        columns = {
            "Date": [str(job.date) for job in jobs],
            "Asset": [job.asset for job in jobs],
            "Job": [job.task for job in jobs],
            "Outcome": [f"failed on {job.done}" if job.done else "missed" for job in jobs],
        }
        yield _table(columns, "Jobs that were not done")
        yield from the_rest(len(jobs), len(undone), "job")


def _data(plan: PlanOfPlant) -> Iterator[Item]:
    yield Bullets([finding.plain for finding in plan.findings])
    readings = list(plan.reading.values())
    yield _table(
        {
            "File": [Path(each.source).name for each in readings],
            "Rows": [f"{each.rows:,}" for each in readings],
            "Note": [each.rows_in_words() for each in readings],
        }
    )
    doubts = sum(len(each.warnings) for each in readings)
    more = f" The workbook has {count(doubts, 'warning')} on single rows." if doubts else ""
    yield Text(f"Made by maintplan {__version__}.{more}", "dim")
