"""When each recurring task was last done, by its list and by the orders."""

import math

import numpy as np

from maintplan.inputs.exports.model import Exports
from maintplan.inputs.exports.orders import OrderRows
from maintplan.life.arrays import Array
from maintplan.plant.events import grouped, largest, medians
from maintplan.plant.exports import Tasks
from maintplan.scheduling.dates import calendar_months
from maintplan.scheduling.periods import months_after
from maintplan.words import count

_NEWER = 31  # days by which the list of tasks may be newer than the plan


def as_last_done(tasks: Tasks, orders: OrderRows | None, exports: Exports) -> Tasks:
    """One entry for each task, where a list may have a row for each of its calls. One with no last
    date was done a cycle before its first due date."""
    if (ahead := tasks.last > exports.today + _NEWER).any():
        reader = exports.readers["tasks"]
        reader.warnings.append(
            f"{reader.table.source}: the last date of {count(ahead.sum(), 'task')} "
            f"is well after {exports.date}, and is taken as empty; correct it"
        )
    text = np.where(tasks.text + tasks.item, tasks.text, -np.arange(len(ahead)))  # none: its own
    same = grouped(tasks.asset, tasks.item, text, tasks.every)
    first = np.sort(np.unique(same, return_index=True)[1])
    last = largest(same, np.where(ahead, np.nan, tasks.last), len(same))[same]
    due = -largest(same, -tasks.due, len(same))[same]
    tasks = Tasks._make(values[first] for values in tasks._replace(last=last, due=due))
    for n in np.flatnonzero(np.isinf(tasks.last) & np.isfinite(tasks.due)).tolist():
        days, every = tasks.due[n] - exports.today, tasks.every[n]
        months = calendar_months(every)
        before = months_after(exports.date, days, -months) if months else math.ceil(days - every)
        tasks.last[n] = exports.today + before
    last, hours = _by_the_log(tasks, orders) if orders else (tasks.last, tasks.hours)
    return tasks._replace(last=np.where(last > 0, last, np.nan), hours=hours)


def _by_the_log(tasks: Tasks, orders: OrderRows) -> tuple[Array, Array]:
    """The orders with a task's text give any later date, and the hours that it lacks."""
    rows = orders.done & ~orders.failed & (orders.text > 0)
    asset = np.append(tasks.asset, orders.asset[rows])
    text = np.append(tasks.text, orders.text[rows])
    own, done = np.split(grouped(asset, text), [len(tasks.asset)])
    logged = largest(done, orders.day[rows], len(asset))[own]
    logged[np.bincount(own)[own] > 1] = np.nan  # two cycles share the text, so it tells of neither
    usual = medians(orders.text[rows], orders.hours[rows], int(text.max(initial=0)) + 1)
    return np.fmax(tasks.last, logged), np.where(tasks.hours > 0, tasks.hours, usual[tasks.text])
