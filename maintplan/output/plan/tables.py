"""The tables that the screen and the page share, as columns of finished text."""

from collections.abc import Sequence

from maintplan.jobs.plan.results import ItemStock, PlanOfPlant, Strategy
from maintplan.jobs.plan.work_results import Cut, MovedInterval, MovedRule, Purchase, WorkJob
from maintplan.output.plan.answer import interval, new_interval, rough, share
from maintplan.output.view import Text
from maintplan.words import amount, count

Columns = dict[str, list[str]]


def the_rest(shown: int, total: int, noun: str) -> list[Text]:
    more = count(total - shown, f"more {noun}")
    return [Text(f"The workbook has {more}.", "dim")] if shown < total else []


def rule(low: float | None, high: float | None) -> str:
    return "/".join("-" if each is None else amount(each) for each in (low, high))


def full_name(each: Strategy | ItemStock | MovedInterval | MovedRule | Purchase | Cut) -> str:
    return f"{each.item} {each.description}".strip()


def named(rows: Sequence[Strategy | ItemStock | MovedInterval]) -> Columns:
    return {
        "Item": [each.item for each in rows],
        "Description": [each.description for each in rows],
    }


def intervals(rows: Sequence[Strategy], plan: PlanOfPlant) -> Columns:
    return named(rows) | {
        "Class": [each.criticality or "" for each in rows],
        "Today": [interval(each.current_interval, plan) for each in rows],
        "New": [new_interval(each, plan) for each in rows],
        "A year": [rough(each.saving) for each in rows],
        "Pays": [share(each.chance) for each in rows],
    }


def moved(rows: Sequence[MovedInterval], plan: PlanOfPlant) -> Columns:
    return named(rows) | {
        "Class": [each.criticality or "" for each in rows],
        "Last plan": [interval(each.previous, plan) for each in rows],
        "Now": [interval(each.interval, plan) for each in rows],
    }


def rules(rows: Sequence[ItemStock]) -> Columns:
    return named(rows) | {
        "Min/max": [rule(each.current_min, each.current_max) for each in rows],
        "Fills today": [share(each.current_fill_rate) for each in rows],
        "New": [rule(each.min, each.max) for each in rows],
        "Fills": [share(each.fill_rate) for each in rows],
    }


def remarks(job: WorkJob) -> str:
    found = {
        f"overdue since {job.due}": job.overdue,
        f"late: due {job.due}": bool(
            job.date and not job.item and not job.overdue and job.date > job.due
        ),
        "past a limit": job.past_limit,
        "shutdown": job.in_shutdown and bool(job.date),
        "shared stop": job.shares_stop,
        "age guessed" if job.item else "last date unknown": not job.last_done,
    }
    return ", ".join(text for text, holds in found.items() if holds)
