"""A plant's plan as a workbook for the planner."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from operator import attrgetter
from pathlib import Path
from typing import Any

from maintplan.jobs.plan.results import PlanOfPlant, Strategy
from maintplan.jobs.plan.work_results import Changes
from maintplan.output.plan import answer
from maintplan.output.plan.tables import remarks, rule
from maintplan.output.view import Bullets, Facts, Sheet, Summary, Text
from maintplan.words import Labels, listing

Columns = Mapping[str, str | Callable[[Any], Any]]
"""By header, the name of a field or a function of the row's object."""

_RISK, _MOST_NAMES = "Chance of failing first", 500
_MONEY = ("Saving a year", "Low", "High", "Planned job", "Failure", "Cost of waiting")
_FORMATS = {
    **dict.fromkeys((*_MONEY, "Mean stock today", "Mean stock", "At stake a year"), "#,##0"),
    **dict.fromkeys((_RISK, "Fill rate today", "Fill rate"), "0.0%"),
    **dict.fromkeys(("Hours", "Crew", "Failures to expect"), "#,##0.0"),
    **dict.fromkeys(("Cost", "Price"), "#,##0.00"),
    "Chance": "0%",
}
_JOB: Columns = {
    "Asset": "asset",
    "Name": "asset_description",
    "Job": "task",
    "Item": "item",
    "Pieces": lambda job: job.pieces or None,
    "Hours": "hours",
    "Due": "due",
    "Last done": "last_done",
    _RISK: "failure_risk",
}
_ITEM: Columns = {"Item": "item", "Description": "description"}
_ORDER: Columns = {
    "Vendor": "vendor",
    "Order on": "date",
    **_ITEM,
    "Quantity": "quantity",
    "Unit": "unit",
    "Cost": "cost",
    "Arrives": "arrives",
    "Firm": "firm",
}
_WEEK: Columns = {
    "From": "start",
    "To": "end",
    "Jobs": "jobs",
    "Hours": "hours",
    "Crew": "crew",
    "Failures to expect": "failures",
}
_RULE: Columns = {
    **_ITEM,
    "Change": "changed",
    "Min today": "current_min",
    "Max today": "current_max",
    "Min": "min",
    "Max": "max",
    "Fill rate today": "current_fill_rate",
    "Fill rate": "fill_rate",
    "Reason": "reason",
    "Mean stock today": "current_value",
    "Mean stock": "value",
    "On hand": "on_hand",
    "Price": "unit_price",
}
_FINDING: Columns = {
    "At stake a year": "at_stake",
    "Finding": "message",
    "Items": lambda finding: listing(finding.items, most=_MOST_NAMES),
}


def _sheet(name: str, columns: Columns, things: Iterable[object], unprinted: int = 0) -> Sheet:
    cells = [attrgetter(each) if isinstance(each, str) else each for each in columns.values()]
    rows = [[cell(thing) for cell in cells] for thing in things]
    return Sheet(name, list(columns), rows, _FORMATS, printed=len(columns) - unprinted)


def sheets(plan: PlanOfPlant) -> Iterator[Sheet | Summary]:
    """The usual ones are there even when empty, so that a link to one holds from month to month."""
    money = f" Money is in {plan.currency}." if plan.currency else ""
    yield Summary(
        [
            Text(plan.name or "Maintenance plan", "title"),
            Text(f"{answer.scope(plan)}.{money}"),
            Facts(list(answer.all_of_it(plan).items())),
            Bullets(plan.warnings, "Warnings"),
        ]
    )
    yield _sheet("Jobs", {"Date": "date", **_JOB, "Note": remarks}, plan.jobs)
    waiting: Columns = {"Waits for": "reason", "Cost of waiting": "cost", **_JOB, "Note": remarks}
    yield _sheet("Deferred", waiting, plan.deferred)
    yield _sheet("Weeks", _WEEK, plan.weeks)
    yield _sheet("Orders", _ORDER, plan.orders)
    if plan.budget and plan.budget.cuts:
        yield _sheet(
            "Not ordered",
            {**_ITEM, "Quantity": "quantity", "Cost": "cost", "Under the min": "under_min"},
            plan.budget.cuts,
        )
    yield _sheet("Intervals", _interval_columns(plan), answer.by_saving(plan), unprinted=6)
    yield _sheet("Min and max", _RULE, answer.by_gain(plan), unprinted=4)
    if plan.changes:
        yield from _since(plan, plan.changes)
    yield _sheet("Findings", _FINDING, plan.findings, unprinted=1)
    rows = [
        (
            kind,
            Path(r.source).name,
            r.rows,
            r.accounted["used"],
            "; ".join(r.phrases()),
            " ".join(r.warnings),
        )
        for kind, r in plan.reading.items()
    ]
    yield Sheet("Data", ["Export", "File", "Rows", "Used", "How it was read", "Warnings"], rows)


def _interval_columns(plan: PlanOfPlant) -> Columns:
    def shown(each: Strategy, interval: float | None) -> float | str | None:
        return interval or ("on failure" if each.planned else None)

    unit = Labels(plan.time_unit).times
    return {
        **_ITEM,
        "Criticality": "criticality",
        "Change": "changed",
        f"Today ({unit})": lambda each: shown(each, each.current_interval),
        f"New ({unit})": lambda each: shown(each, each.interval),
        "Saving a year": "saving",
        "Low": "saving_low",
        "High": "saving_high",
        "Chance": lambda each: each.chance if each.changed else None,
        "Reason": "reason",
        "Failures": "failures",
        "Pieces a job": "pieces",
        "Planned job": lambda each: each.costs and each.costs.preventive,
        "Failure": lambda each: each.costs and each.costs.corrective,
        "Policy": lambda each: each.policy.replace("_", " ") if each.planned else None,
        "Assets": lambda each: listing(each.assets, most=_MOST_NAMES),
    }


def _since(plan: PlanOfPlant, changes: Changes) -> Iterator[Sheet]:
    moved = [
        (
            "interval",
            e.item,
            e.description,
            e.criticality,
            answer.interval(e.previous, plan),
            answer.interval(e.interval, plan),
            e.reason,
        )
        for e in changes.intervals
    ] + [
        (
            "min/max",
            e.item,
            e.description,
            None,
            rule(e.previous_min, e.previous_max),
            rule(e.min, e.max),
            e.reason,
        )
        for e in changes.rules
    ]
    yield Sheet(
        "Moved", ["What", "Item", "Description", "Criticality", "Last plan", "Now", "Why"], moved
    )
    outcomes = {
        "missed": changes.jobs_missed,
        "failed first": changes.jobs_failed_first,
        "done": changes.jobs_done,
    }
    jobs = [
        (outcome, job.asset, job.task, job.item, job.date, job.done)
        for outcome, some in outcomes.items()
        for job in some
    ]
    yield Sheet("Last plan's jobs", ["Outcome", "Asset", "Job", "Item", "Planned for", "On"], jobs)
