"""The files that go straight into another system: min and max, orders, and a calendar of jobs."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from maintplan.jobs.plan.results import PlanOfPlant
from maintplan.output.formats import to_csv
from maintplan.output.ics import Calendar, Event, to_calendar
from maintplan.output.plan.answer import hours
from maintplan.output.plan.tables import remarks
from maintplan.words import amount, percent

_OF_A_RULE = ("item", "description", "current_min", "current_max", "min", "max", "order_quantity")
_OF_AN_ORDER = (
    "vendor",
    "item",
    "description",
    "quantity",
    "unit",
    "date",
    "arrives",
    "cost",
    "firm",
)


def min_max(plan: PlanOfPlant) -> str:
    return to_csv((each for each in plan.stock if each.changed), _OF_A_RULE)


def orders(plan: PlanOfPlant) -> str:
    return to_csv(
        (vars(each) | {"cost": round(each.cost, 2)} for each in plan.orders), _OF_AN_ORDER
    )


BY_NAME = {"min-max.csv": min_max, "orders.csv": orders}


def calendar(plan: PlanOfPlant, path: Path | None) -> bytes:
    """A plant is known by its name and the rows that it picks, so next month's exports may lie in
    another folder. Only one with no name is known by its path."""
    events = list(_events(plan)) or [
        Event(["nothing"], plan.today, "No jobs", f"Up to {plan.end}.")
    ]
    files = () if plan.name else (plan.config,)
    return to_calendar(Calendar(plan.name, files, plan.conditions, plan.today, events), path)


def _events(plan: PlanOfPlant) -> Iterator[Event]:
    turns = Counter[tuple[str, str | None, str]]()
    for job in plan.jobs:
        turns[key := (job.asset, job.item, "" if job.item else job.task)] += 1
        facts = [
            f"{hours(job.hours)} h of work.",
            f"Takes {amount(job.pieces)} of {job.item}." if job.pieces else "",
            f"Due {job.due}.",
            f"Chance of failing first: {percent(job.failure_risk)}." if job.failure_risk else "",
            f"{note.capitalize()}." if (note := remarks(job)) else "",
        ]
        where = f"{job.asset} {job.asset_description}".strip()
        summary, description = f"{job.task} at {where}", " ".join(filter(None, facts))
        yield Event(["job", *key, turns[key]], job.date or job.due, summary, description)
