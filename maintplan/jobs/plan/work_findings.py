"""What the work list and the orders had to assume: one finding for each kind."""

import math
from collections.abc import Iterator

import numpy as np

from maintplan.jobs.plan.results import Finding
from maintplan.jobs.plan.routines import JOB_HOURS, TASK_HOURS
from maintplan.jobs.plan.work import Work
from maintplan.plant.exports import STALE
from maintplan.words import count, listing, number, some_names


def work_findings(work: Work) -> Iterator[Finding]:
    """Their stakes are those of the horizon, stretched to a year."""
    yearly = 365 / (work.given.horizon.end + 1)
    for finding, stake in (*_of_exports(work), *_of_jobs(work), *_of_orders(work)):
        yield finding.with_stake(stake * yearly)


def _items(names: Iterator[str | None]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, names)))


def _of_exports(work: Work) -> Iterator[tuple[Finding, float]]:
    given, exports = work.given, work.given.exports
    if (days := exports.today - exports.last_entry) > STALE:
        message = (
            f"The exports end {count(days, 'day')} before the plan's date. Nothing is taken to "
            "have happened since, so jobs and orders may be done already. Export them again."
        )
        yield Finding("old_exports", message), math.fsum(order.cost for order in work.orders)
    if exports.has("orders") and not exports.spec.files.tasks:
        message = "There is no list of tasks. Exporting it would add statutory tests and the like."
        yield Finding("without_tasks", message), 0.0
    if work.orders and not (
        exports.spec.files.purchases or exports.has("items", "spares.on_order")
    ):
        message = "No file gives the open orders, so check that none of these is placed already."
        yield Finding("without_purchases", message), 0.0
    longer = [
        each
        for item, plan in zip(given.plant.items, given.plans, strict=True)
        for group, each in zip(item.groups, plan.strategies, strict=False)
        if each.changed and (given.plant.task[group.places] >= 0).any()
        if (each.interval or math.inf) > (each.current_interval or math.inf)
    ]
    if names := _items(each.item for each in longer):
        message = (
            f"The plan ends or stretches the tasks that renew {some_names(names)}. If a law or a "
            "warranty calls for one, keep its interval."
        )
        found = Finding("longer_tasks", message, names).with_setting("State it under parts.")
        yield found, math.fsum(each.saving for each in longer) * (given.horizon.end + 1) / 365


def _of_jobs(work: Work) -> Iterator[tuple[Finding, float]]:
    given, jobs = work.given, (*work.jobs, *work.deferred)
    if undated := [job for job in jobs if not job.item and not job.last_done]:
        message = (
            f"No file gives the last date of {count(len(undated), 'fixed task')}, so each is "
            "taken as due today, and may be overdue. Export the tasks with their last date."
        )
        yield Finding("no_task_dates", message), 0.0
    if guessed := [job for job in jobs if job.item and not job.last_done]:
        message = (
            f"The log has no earlier job at the position of {count(len(guessed), 'job')}, so the "
            "part's age is a guess. Check those before you open the machine."
        )
        yield Finding("guessed_ages", message, _items(job.item for job in guessed)), 0.0
    listed = [given.labels[job.routine] for job, _ in work.found.placing.placed]
    if unknown := [label for label in listed if not label.hours_known]:
        message = (
            f"Nothing shows the hours of {count(len(unknown), 'job')}, so a replacement counts as "
            f"{number(JOB_HOURS)} hours and any other as {number(TASK_HOURS)}. Export the hours of "
            "the orders and the tasks."
        )
        yield Finding("no_hours", message, _items(each.item for each in unknown)), 0.0
    strategies = [each for plan in given.plans for each in plan.strategies]
    if names := _items(each.item for each in strategies if each.interval and not each.assets):
        message = (
            f"No file shows which assets hold {some_names(names)}, so no job is listed. Add them "
            "to the bill of materials."
        )
        yield Finding("no_positions", message, names), 0.0
    if names := _items(_between_shutdowns(work)):
        message = (
            f"The shutdowns are too far apart to keep the interval of {some_names(names)}, so the "
            "saving there will be less than shown."
        )
        saving = math.fsum(each.saving for each in strategies if each.item in names)
        yield Finding("shutdowns_too_far", message, names), abs(saving) * given.horizon.end / 365


def _between_shutdowns(work: Work) -> Iterator[str]:
    for routine, label in work.given.labels.items():
        for shutdowns in filter(None, dict.fromkeys(routine.shutdowns)):
            days = shutdowns.up_to(work.given.horizon.end)
            if label.item and np.diff(days).max(initial=shutdowns.gap) > 1.25 * routine.every:
                yield label.item


def _of_orders(work: Work) -> Iterator[tuple[Finding, float]]:
    given, exports = work.given, work.given.exports
    stocked = [(plan.stock, plan.shelf) for plan in given.plans if plan.stock and plan.shelf]

    def ordered(names: tuple[str, ...]) -> float:
        wanted = set(names)
        return math.fsum(order.cost for order in work.orders if order.item in wanted)

    if names := _items(stock.item for stock, shelf in stocked if shelf.on_hand is None):
        message = (
            f"The stock on hand of {count(len(names), 'item')} is not known, so jobs wait for "
            "a new order, and nothing else is ordered. Export it with the items."
        )
        yield Finding("no_on_hand", message, names), ordered(names)
    used = {order.item for order in work.orders}
    if names := _items(s.item for s, shelf in stocked if shelf.lead < 0 and s.item in used):
        message = (
            f"The orders of {some_names(names)} are taken to need the plant's usual "
            f"{count(given.usual_lead, 'day')}, as no lead time is given."
        )
        yield Finding("no_lead_time", message, names), ordered(names)
    if names := _items(s.item for s, shelf in stocked if not shelf.price and s.item in used):
        message = f"The orders of {some_names(names)} have no price, and so are in no total."
        yield Finding("no_price", message, names), 0.0
    purchases, prices = exports.purchases, np.nan_to_num(given.plant.prices)
    is_open = (purchases.pieces > 0) & (purchases.item <= len(exports.listed))
    kinds = {"past": purchases.day < exports.today, "missing": np.isnan(purchases.day)}
    if (rows := is_open & (kinds["past"] | kinds["missing"])).any():
        which = listing((kind for kind, some in kinds.items() if (some & rows).any()), "or")
        message = (
            f"The delivery date of {count(rows.sum(), 'open order')} is {which}, so each is taken "
            "to need a whole lead time yet. Ask the vendor."
        )
        names = _items(exports.names.parts.spelt[code] for code in purchases.item[rows].tolist())
        stake = float(purchases.pieces[rows] @ prices[purchases.item[rows]])
        yield Finding("late_purchases", message, names), stake
