"""A schedule as a calendar: an event for each job and each order."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from maintplan.jobs.plant.schedule_results import Schedule
from maintplan.output.ics import Calendar, Event, to_calendar
from maintplan.words import Labels, count, percent


def calendar(result: Schedule, where: Sequence[str], path: Path | None) -> bytes:
    nothing = Event(["nothing"], result.today, "No jobs and no orders", f"Up to {result.end}.")
    events = list(_events(result)) or [nothing]
    return to_calendar(Calendar(result.name, result.files, where, result.today, events), path)


def _events(result: Schedule) -> Iterator[Event]:
    names = {part.name: f"{part.name} {part.description}".strip() for part in result.parts}
    for job in result.jobs:
        if job.date is None:
            continue
        summary = f"{job.action.capitalize()} {names[job.part] or 'the part'} at {job.position}"
        facts = [
            f"Age on {result.today}: {Labels(job.time_unit).time(job.age, 4)}.",
            f"Overdue by {count(job.days_overdue, 'day')}." if job.overdue else f"Due {job.due}.",
            f"Chance of failing first: {percent(job.failure_risk)}.",
            f"Takes {count(job.spares, 'spare')}." if job.spares else "",
            f"No spare can arrive before {job.spare_arrives}." if job.spare_arrives else "",
        ]
        yield Event(
            ["job", job.part, job.position], job.date, summary, " ".join(filter(None, facts))
        )
    turns, labels = Counter[str](), Labels(currency=result.currency)
    for order in result.orders:
        turns[order.part] += 1
        verb = "Order" if order.firm else "Forecast: order"
        summary = f"{verb} {order.quantity:,} × {names[order.part] or 'spare'}"
        cost = f" Costs {labels.money(order.cost)}." if order.cost else ""
        identity = ["order", order.part, turns[order.part]]
        yield Event(identity, order.date, summary, f"Arrives {order.arrives}.{cost}", order.firm)
