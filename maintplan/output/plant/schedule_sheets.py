"""A schedule as the sheets of a workbook."""

from collections.abc import Iterable, Iterator
from operator import attrgetter

from maintplan.jobs.plant.schedule_results import Schedule
from maintplan.output.view import Sheet, Usual

_RISK = "Chance of failing first"
_FORMATS = {
    _RISK: "0.0%",
    "Service level": "0.0%",
    "Chance": "0%",
    **dict.fromkeys(("Age", "Planned", "Failures", "Spares used"), "#,##0.00"),
}
_JOBS = {
    "Part": "part",
    "Position": "position",
    "Action": "action",
    "Age": "age",
    "Unit": "time_unit",
    "Due": "due",
    "Date": "date",
    "Overdue": "overdue",
    "Days overdue": "days_overdue",
    _RISK: "failure_risk",
    "Count": "count",
    "Spares": "spares",
    "Late spare arrives": "spare_arrives",
    "Past a limit": "past_limit",
}
_ORDERS = {
    "Part": "part",
    "Date": "date",
    "Quantity": "quantity",
    "Cost{}": "cost",
    "Firm": "firm",
    "Arrives": "arrives",
}
_COUNTS = {"Planned": "planned", "Failures": "failures", "Spares used": "spares"}
_PERIODS = {
    "Start": "start",
    "End": "end",
    **_COUNTS,
    "Spares, low (5%)": "spares_low",
    "Spares, high (95%)": "spares_high",
    "Cost{}": "cost",
    "Purchases{}": "purchases",
    "Ordered{}": "ordered",
}
_PARTS = {
    "Part": "name",
    "Description": "description",
    "Interval": "plan.interval",
    "Unit": "time_unit",
    "Positions": "positions",
    "Ages from": "ages_from",
    "On hand": "on_hand",
    "On order": "on_order",
    "For jobs in the lead time": "reserved",
    "Reorder point": "plan.reorder_point",
    "Order today": "order_today",
    **_COUNTS,
    "Cost{}": "cost",
    "Stock that lasts the horizon": "spares_needed",
    "Service level": "service_level",
    "Min": "plan.min",
    "Max": "plan.max",
}
_JUDGED = {
    "Reason": "reason",
    "Saving{}": "saving",
    "Saving, low{}": "saving_low",
    "Saving, high{}": "saving_high",
    "Chance": "chance",
}


def sheets(result: Schedule) -> Iterator[Sheet | Usual]:
    money = f" ({result.currency})" if result.currency else ""

    def sheet(name: str, columns: dict[str, str], things: Iterable[object]) -> Sheet:
        headers = [header.format(money) for header in columns]
        amounts = {key.format(money): "#,##0.00" for key in columns if "{}" in key}
        rows = list(map(attrgetter(*columns.values()), things))
        return Sheet(name, headers, rows, _FORMATS | amounts)

    guessed = any(job.age_is_guessed for job in result.jobs)
    yield sheet("Jobs", _JOBS | ({"Age guessed": "age_is_guessed"} if guessed else {}), result.jobs)
    yield sheet("Orders", _ORDERS, result.orders)
    yield sheet("Periods", _PERIODS, result.periods)
    if result.shutdowns:
        headers = ["Date", "Assumed", "Part", "Position", "Action", "Order by"]
        rows = [
            (stop.date, stop.assumed, work.part, position, work.action, work.order_by)
            for stop in result.shutdowns
            for work in stop.work
            for position in work.positions
        ]
        yield Sheet("Shutdown work", headers, rows)
        spares = [
            (stop.date, work.part, work.spares, work.order_by)
            for stop in result.shutdowns
            for work in stop.work
        ]
        yield Sheet("Shutdown spares", ["Date", "Part", "Spares", "Order by"], spares)
    judged = any(part.reason for part in result.parts)
    yield sheet("Parts", _PARTS | (_JUDGED if judged else {}), result.parts)
    yield Usual.SUMMARY
