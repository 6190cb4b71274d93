"""A planned plant as the work list takes it: routines at their positions, and shelves."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintplan.cores import in_batches
from maintplan.errors import InputError
from maintplan.inputs.document import KeyPath
from maintplan.inputs.exports.model import Exports
from maintplan.inputs.exports.plant import Group, JoinedPlant, PlantItem
from maintplan.inputs.exports.shutdowns import stopping_assets
from maintplan.inputs.schedule import ShutdownsSpec
from maintplan.jobs.plan.items import ItemPlan
from maintplan.jobs.plan.upkeep import Upkeep
from maintplan.jobs.plant.items import Progress
from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.events import Status, largest, rows_of
from maintplan.policies.failure_finding import FailureFinding
from maintplan.scheduling.dates import Shutdowns, shutdown_days
from maintplan.scheduling.periods import DECIMALS, by_calendar
from maintplan.scheduling.work.demand import TOGETHER, ItemWork
from maintplan.scheduling.work.horizon import Horizon
from maintplan.scheduling.work.routine import Routine
from maintplan.scheduling.work.shelf import Shelf
from maintplan.words import HOURS

TASK_HOURS, JOB_HOURS = 1.0, 4.0
"""Where nothing shows how long a fixed task, an inspection, or a replacement takes."""

_USUAL_HORIZON = 3 * HOURS["month"] / 24
_USUAL_LEAD = 28  # days, where no item has one
_BROKEN_OFF = 60  # days of orders that follow the watch


@dataclass(frozen=True)
class Label:
    """What a routine is called. `is_sure` says that the interval in force is the plant's own, and
    not one that few jobs suggest."""

    task: str
    action: str = "task"
    item: str | None = None
    is_sure: bool = True
    hours_known: bool = True


class PlantWork:
    """`plans` are in the order of the plant's items. `labels` has every routine of the `items`."""

    def __init__(self, plant: JoinedPlant, plans: Sequence[ItemPlan], progress: Progress) -> None:
        self.plant, self.plans, self.exports = plant, plans, plant.exports
        spec, self.today = plant.spec, plant.exports.date
        self._stopping, self._general = stopping_assets(plant.exports), spec.shutdowns
        if spec.shutdowns and spec.shutdowns.every:
            every = spec.shutdowns.every * spec.labels.hours / 24
            self._general = spec.shutdowns.model_copy(update={"every": every})
        self._shutdowns = dict(self._each_shutdowns())
        days = spec.horizon * spec.labels.hours / 24 if spec.horizon else _USUAL_HORIZON
        end = math.floor(round(by_calendar(self.today, days), DECIMALS))
        self.horizon = Horizon(self.today, end, tuple(self._shutdowns.values()))

        self.labels = dict(self._fixed_tasks())
        self.items = [ItemWork(0, list(self.labels), None, self.horizon)]
        orders = rows_of(np.array([plan.code for plan in plans]), plant.exports.purchases.item)
        each = list(zip(plant.items, plans, orders, strict=True))
        for work, labels in in_batches(
            self._items, each, TOGETHER, lambda n: progress(f"found the jobs of {n:,} items")
        ):
            self.items.append(work)
            self.labels |= labels

    def _items(
        self, batch: Sequence[tuple[PlantItem, ItemPlan, Rows]]
    ) -> list[tuple[ItemWork, dict[Routine, Label]]]:
        """Each comes with the rows of its open orders."""
        found, purchases = [], self.exports.purchases
        for item, plan, rows in batch:
            labels = dict(self._routines(item, plan))
            on_order = purchases.day[rows], purchases.pieces[rows]
            shelf = plan.shelf and self._shelf(plan, plan.shelf, list(labels), *on_order)
            found.append((work := ItemWork(plan.code, list(labels), shelf, self.horizon), labels))
            _ = work.jobs, work.spares  # found here, where the cores share the work
        return found

    def _each_shutdowns(self) -> Iterator[tuple[ShutdownsSpec | None, Shutdowns]]:
        """The plant's and the parts' own. After a single date, they come once a year."""
        stated: dict[ShutdownsSpec | None, KeyPath] = {self._general: ()}
        for item, plan in zip(self.plant.items, self.plans, strict=True):
            stated |= {each.shutdowns: ("parts", item.key) for each in plan.upkeep}
        for spec, path in stated.items():
            if spec is None:
                continue
            if (gap := round(spec.every or 365, DECIMALS)) < 1:
                key = (*path, "shutdowns", "every")
                raise InputError(self.plant.spec.document.fault(key, "must be a day or more"))
            days = shutdown_days(spec.dates or (), spec.first, gap, self.today)
            yield spec, Shutdowns(*days, before=spec.rule == "before")

    def _fixed_tasks(self) -> Iterator[tuple[Routine, Label]]:
        tasks, today = self.exports.tasks, self.exports.today
        listed = np.isin(self.plant.places.item, [item.code for item in self.plant.items])
        fixed = self.plant.fixed.copy()  # so too is one whose parts the plan does not have
        fixed[np.setdiff1d(self.plant.task, np.append(self.plant.task[listed], -1))] = True
        for n in np.flatnonzero(fixed).tolist():
            every, last = round(float(tasks.every[n]), DECIMALS), tasks.last[n] - today
            hours = float(tasks.hours[n])
            routine = Routine(
                item=0,
                assets=tasks.asset[n : n + 1],
                pieces=np.zeros(1),
                last=np.array([last], float),
                shutdowns=(None,),
                every=every,
                hours=hours if hours > 0 else TASK_HOURS,
            )
            text = self.exports.texts.spelt[tasks.text[n]] or "Recurring task"
            yield routine, Label(text, hours_known=hours > 0)

    def _routines(self, item: PlantItem, plan: ItemPlan) -> Iterator[tuple[Routine, Label]]:
        for group, upkeep in zip(item.groups, plan.upkeep, strict=True):
            if not group.assets:
                continue
            by_task = self._task_hours[group.places]
            hours = upkeep.hours or float(np.fmax.reduce(by_task, initial=0))
            routine = self._routine(item, group, upkeep._replace(hours=hours))
            action = "test" if isinstance(upkeep.policy, FailureFinding) else "inspect"
            action = "replace" if routine.replaces else action
            label = Label(
                f"{action.capitalize()} {item.description or item.name}",
                action,
                item.name,
                is_sure=group.practice.origin != "rough",
                hours_known=bool(hours),
            )
            yield routine, label

    def _routine(self, item: PlantItem, group: Group, upkeep: Upkeep) -> Routine:
        policy, assets = upkeep.policy, self.plant.places.asset[group.places]
        own, general = self._shutdowns.get(upkeep.shutdowns), self._shutdowns.get(self._general)
        last = self._last_planned if policy and policy.together else self._last_fitted
        return Routine(
            item=item.code,
            assets=assets,
            pieces=np.array(upkeep.pieces, float),
            last=last[group.places],
            shutdowns=tuple(own or (general if each else None) for each in self._stopping[assets]),
            every=upkeep.every,
            hours=upkeep.hours or (JOB_HOURS if not policy or policy.shows_ahead else TASK_HOURS),
            in_force=upkeep.in_force,
            stop=upkeep.stop,
            policy=policy,
            pace=upkeep.pace,
            by_calendar=upkeep.by_calendar,
            allowed=upkeep.allowed,
            unseen=(self._watched, np.nan_to_num(-self._started[assets], nan=np.inf)),
            excess=upkeep.excess,
        )

    @cached_property
    def _task_hours(self) -> Array:
        """By position, those of the task that renews it."""
        return np.append(self.exports.tasks.hours, np.nan)[self.plant.task]

    @cached_property
    def _watched(self) -> float:
        """The days up to today for which the log shows every job; 0 if its orders go on after
        the watch ends."""
        logged, span = self.exports.logged, self.exports.span
        if not (self.plant.history and logged and span) or span.last - logged.last > _BROKEN_OFF:
            return 0.0
        return self.exports.today - logged.first

    @cached_property
    def _started(self) -> Array:
        """By asset, the day of its start-up; NaN if it has none, or a job came before that."""
        exports, found = self.exports, np.full(len(self.exports.names.assets), np.nan)
        if exports.assets:
            found[: len(exports.assets.started)] = exports.assets.started
        jobs = self.plant.jobs
        first_job = -largest(
            self.plant.places.asset[jobs.place], -exports.orders.day[jobs.order], len(found)
        )
        return np.where(found <= first_job, found - exports.today, np.nan)

    def _last(self, counted: Mask) -> Array:
        """By position, the day of the last of these jobs, or of its task, or of a start-up within
        the watch; else NaN."""
        plant, exports = self.plant, self.exports
        days = np.where(counted & bool(self._watched), exports.orders.day[plant.jobs.order], np.nan)
        logged = largest(plant.jobs.place, days - exports.today, len(plant.task))
        by_task = np.append(exports.tasks.last, np.nan)[plant.task] - exports.today
        started = self._started[plant.places.asset]
        found = np.fmax.reduce(
            [logged, by_task, np.where(started > -self._watched, started, np.nan)]
        )
        return np.where(np.isfinite(found), found.clip(max=0), np.nan)

    @cached_property
    def _last_fitted(self) -> Array:
        return self._last(np.full(len(self.plant.jobs.place), True))

    @cached_property
    def _last_planned(self) -> Array:
        found = self._last(self.plant.jobs.status == Status.PLANNED)
        return np.where(np.isnan(found), self._last_fitted, found)

    @cached_property
    def usual_lead(self) -> int:
        known = [plan.shelf.lead for plan in self.plans if plan.shelf and plan.shelf.lead > 0]
        return math.ceil(np.median(known)) if known else _USUAL_LEAD

    def _shelf(
        self, plan: ItemPlan, shelf: Shelf, routines: Sequence[Routine], days: Array, pieces: Array
    ) -> Shelf:
        """An open order with no date, or one that is past, is taken to need a whole lead time."""
        assert plan.stock
        lead, on_order = self.usual_lead if shelf.lead < 0 else shelf.lead, plan.stock.on_order or 0
        if not math.isclose(pieces.sum(), on_order):  # the list of items, or `parts`, states it
            days, pieces = np.full(1, np.nan), np.full(1, float(on_order))
        days, other, usual = days - self.exports.today, shelf.other, 0.0
        for each in routines:
            usual += each.pieces.sum() * each.long_run[1] * shelf.by_ages
            if not shelf.by_ages and each.replaces and each.in_force < math.inf:
                other -= each.pieces.sum() * min(each.long_run[2], 1 / each.in_force)  # now jobs
        return replace(
            shelf,
            open_days=np.where(days >= 0, days, lead),
            open_pieces=pieces,
            lead=lead,
            other=max(other, 0.0),
            usual=usual,
        )


def logged_hours(exports: Exports) -> float:
    """Of planned orders in a week, over the last year of the log."""
    orders, logged = exports.orders, exports.logged
    if not logged:
        return 0.0
    days = min(logged.days, 365)
    hours = orders.hours[~orders.failed & (orders.day > logged.last - days)]
    return 7 / days * float(np.where(hours > 0, hours, JOB_HOURS).sum())
