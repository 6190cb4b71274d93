"""A schedule's tables. Each shows at most so many rows, and says when it has more."""

import datetime
from collections.abc import Sequence

from maintplan.jobs.plant.schedule_results import Job, Schedule
from maintplan.output.common import min_and_max
from maintplan.output.view import TextTable
from maintplan.words import Labels, count, listing, number

_WORDS = ("Part", "Position", "Positions", "Plan", "Note")


def _table(
    title: str, columns: dict[str, list[str]], total: int, marked: Sequence[int] = ()
) -> TextTable:
    shown = len(next(iter(columns.values())))
    title += f" (the first {shown:,} of {total:,})" if shown < total else ""
    return TextTable.of_columns(columns, title, _WORDS, marked)


def _part_names(result: Schedule, names: Sequence[str]) -> list[str]:
    return [name if result.parts[1:] else "" for name in names]


def _date(date: datetime.date | None) -> str:
    return str(date or "")


def _remark(job: Job, several: bool) -> str:
    remarks = [
        job.action if job.action != "replace" and (several or job.date) else "",
        f"{count(job.days_overdue, 'day')} overdue" if job.overdue else "",
        "past a limit" if job.past_limit else "",
        "age guessed" if job.age_is_guessed else "",
        "spare late" if job.spare_arrives else "",
    ]
    return ", ".join(filter(None, remarks))


def _age_column(jobs: list[Job]) -> dict[str, list[str]]:
    """The unit stands in the heading, unless the jobs differ in it."""
    if len({job.time_unit for job in jobs}) > 1:
        return {"Age": [Labels(job.time_unit).time(job.age, 3) for job in jobs]}
    oldest = max(job.age for job in jobs)
    decimals = 0 if oldest >= 100 or not oldest else 1 if oldest >= 10 else 2
    return {f"Age\n{Labels(jobs[0].time_unit).times}": [f"{job.age:,.{decimals}f}" for job in jobs]}


def job_table(result: Schedule, most: int) -> TextTable:
    jobs = sorted(result.jobs, key=lambda job: not job.overdue)[:most]
    moved = any(job.due != job.date for job in jobs)
    risk = "Fails\nfirst" if jobs[0].date else f"Fails by\n{result.end}"
    columns = {
        "Part": _part_names(result, [job.part for job in jobs]),
        "Position": [
            job.position + (f" (×{job.count:,})" if job.count > 1 else "") for job in jobs
        ],
        **_age_column(jobs),
        "Due": [_date(job.due) if moved and not job.overdue else "" for job in jobs],
        "Date": [_date(job.date) for job in jobs],
        risk: [
            _risk(job.failure_risk) if job.date != result.today or job.failure_risk else ""
            for job in jobs
        ],
        "Note": [_remark(job, len(result.parts) > 1) for job in jobs],
    }
    title = "Next jobs" if jobs[0].date else "The likeliest to fail"
    marked = [y for y, job in enumerate(jobs) if job.overdue]
    return _table(title, columns, len(result.jobs), marked)


def _risk(chance: float) -> str:
    return "<0.1%" if chance < 0.001 else ">99.9%" if chance > 0.999 else f"{chance:.1%}"


def todays_orders(result: Schedule, most: int) -> TextTable:
    firm = sorted((order for order in result.orders if order.firm), key=lambda order: -order.cost)
    by_name = {part.name: part for part in result.parts}
    orders = firm[:most]
    parts = [by_name[order.part] for order in orders]
    columns = {
        "Part": _part_names(result, [f"{part.name} {part.description}".strip() for part in parts]),
        "Order": [f"{order.quantity:,}" for order in orders],
        f"Cost\n{result.currency}".strip(): [number(o.cost) if o.cost else "" for o in orders],
        "On\nhand": ["?" if part.on_hand is None else f"{part.on_hand:,}" for part in parts],
        "On\norder": [f"{part.on_order:,}" for part in parts],
        "For\njobs": [f"{part.reserved:,}" for part in parts],
        "Arrives": [str(order.arrives) for order in orders],
    }
    return _table("Order today", columns, len(firm))


def later_orders(result: Schedule, firm: int, most: int) -> TextTable:
    orders = result.orders[firm : firm + most]
    columns = {
        "Date": [str(order.date) for order in orders],
        "Part": _part_names(result, [order.part for order in orders]),
        "Order": [f"{order.quantity:,}" for order in orders],
        f"Cost\n{result.currency}".strip(): [number(o.cost) if o.cost else "" for o in orders],
    }
    return _table("Later orders, which real failures will move", columns, len(result.orders) - firm)


def from_to(low: int, high: int) -> str:
    return f"{low:,}" if low == high else f"{low:,} to {high:,}"


def period_table(result: Schedule, most: int) -> TextTable:
    periods, money = result.periods[:most], f"\n{result.currency}".rstrip()
    decimals = 0 if result.totals.cost > 100 * len(result.periods) else 2

    def column(name: str, decimals: int) -> list[str]:
        values = [getattr(period, name) for period in periods]
        return [f"{value:,.{decimals}f}" if any(values) else "" for value in values]

    columns = {
        "Up to": [str(period.end) for period in periods],
        "Planned": column("planned", 1),
        "Failures": column("failures", 2),
        "Spares": column("spares", 1),
        "90% range": [from_to(period.spares_low, period.spares_high) for period in periods],
        f"Cost{money}": column("cost", decimals),
        f"Spares\nused{money}": column("purchases", decimals),
        f"Ordered{money}": column("ordered", decimals),
    }
    return _table(f"By {result.by}", columns, len(result.periods))


def shutdown_work(result: Schedule, most: int) -> TextTable:
    every = [(stop, work) for stop in result.shutdowns for work in stop.work or [None]]
    rows = every[:most]
    columns = {
        "Date": [f"{stop.date}{' (assumed)' if stop.assumed else ''}" for stop, _ in rows],
        "Part": _part_names(result, [work.part if work else "" for _, work in rows]),
        "Positions": [listing(work.positions) if work else "none" for _, work in rows],
        "Spares": [f"{work.spares:,}" if work else "" for _, work in rows],
        "Order by": [_date(work.order_by if work else None) for _, work in rows],
    }
    return _table("The work, if no failure comes first", columns, len(every))


def plan_table(result: Schedule, most: int) -> TextTable:
    parts = result.parts[:most]
    columns = {
        "Part": _part_names(result, [f"{part.name} {part.description}".strip() for part in parts]),
        "Plan": [" ".join((*part.instructions, part.reason or "")).strip() for part in parts],
        "Min": [min_and_max(part.plan)[0] for part in parts],
        "Max": [min_and_max(part.plan)[1] for part in parts],
        "Stock that lasts\nthe horizon": [f"{part.spares_needed:,}" for part in parts],
    }
    return _table("Each part", columns, len(result.parts))
