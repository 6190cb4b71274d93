"""A plant's work list and orders as results, with names and dates."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from maintplan.jobs.plan.routines import PlantWork, logged_hours
from maintplan.jobs.plan.work_results import (
    Budget,
    Cut,
    DeferredJob,
    Purchase,
    Week,
    WorkJob,
    Workload,
)
from maintplan.jobs.plant.items import Progress
from maintplan.life.arrays import Array
from maintplan.plant.names import Names
from maintplan.scheduling.work.horizon import WORKING_DAYS
from maintplan.scheduling.work.jobs import Job
from maintplan.scheduling.work.planner import Planner, WorkList
from maintplan.scheduling.work.routine import Routine
from maintplan.words import whole_if_it_is


@dataclass(frozen=True, eq=False)
class Work:
    given: PlantWork
    planner: Planner
    found: WorkList

    @classmethod
    def of(cls, given: PlantWork, progress: Progress) -> "Work":
        spec = given.plant.spec
        planner = Planner(given.horizon, given.items, spec.crew, spec.budget, progress)
        return cls(given, planner, planner.work_list())

    @cached_property
    def _days(self) -> dict[Job, int]:
        """Of each listed job; and for each that is deferred, the day that it waits until."""
        horizon = self.given.horizon
        found = {job: int(horizon.days[slot]) for job, slot in self.found.placing.placed}
        return found | {
            job: horizon.open_to(job.routine.shutdowns[job.position])[1]
            for job in self.found.reasons
        }

    @cached_property
    def _risks(self) -> dict[Routine, Array]:
        """By position, the chance of failing before the next job."""
        days: dict[Routine, Array] = {}
        for job, day in self._days.items():
            if job.routine.policy and not job.repeats:
                days.setdefault(job.routine, np.zeros(len(job.routine.assets)))[job.position] = day
        return {routine: routine.risks(each[:, None])[:, 0] for routine, each in days.items()}

    def _fields(self, job: Job) -> dict[str, Any]:
        """Those that listed and deferred jobs share."""
        given, routine, day = self.given, job.routine, self._days[job]
        label, listed, date = given.labels[routine], given.exports.assets, given.horizon.date
        is_known, risk = job.repeats or not routine.guessed[job.position], None
        if routine.policy:
            risk = (
                routine.risks_of_new(day - job.last)
                if job.repeats
                else self._risks[routine][job.position]
            )
        due = max(job.due, 0)
        if job.due < 0 and is_known and label.is_sure:
            in_force = routine.due_after(np.array(job.last), given.today, routine.in_force)
            due = int(max(job.due, min(float(in_force), 0)))
        return {
            "asset": given.exports.names.assets.spelt[job.asset],
            "item": label.item,
            "task": label.task,
            "action": label.action,
            "due": date(due),
            "hours": routine.hours,
            "pieces": whole_if_it_is(job.pieces),
            "failure_risk": None if risk is None else min(abs(float(risk)), 1.0),
            "asset_description": listed.description[job.asset] if listed else "",
            "overdue": due < 0,
            "last_done": date(job.last) if is_known else None,
            "in_shutdown": routine.shutdowns[job.position] is not None,
            "past_limit": routine.allowed is not None and day > job.deadline,
        }

    @cached_property
    def jobs(self) -> tuple[WorkJob, ...]:
        """By date, and an asset's together."""
        placed, date = self.found.placing.placed, self.given.horizon.date
        stops = Counter((job.asset, slot) for job, slot in placed if job.routine.stop)
        found = (
            WorkJob(
                **self._fields(job),
                date=date(self._days[job]),
                shares_stop=bool(job.routine.stop) and stops[job.asset, slot] > 1,
            )
            for job, slot in placed
        )
        return tuple(sorted(found, key=lambda job: (job.date, job.asset, job.item or "", job.task)))

    @cached_property
    def deferred(self) -> tuple[DeferredJob, ...]:
        """Those that should have gone first lead, and then the costliest."""
        reasons = self.found.reasons
        return tuple(
            DeferredJob(
                **self._fields(job),
                date=None,
                shares_stop=False,
                reason=reasons[job],
                cost=job.waiting if job.routine.policy else None,
            )
            for job in sorted(reasons, key=lambda job: (not job.routine.goes_first, -job.waiting))
        )

    @cached_property
    def orders(self) -> tuple[Purchase, ...]:
        """By vendor, and then by date."""
        found = list(self._purchases())
        return tuple(
            sorted(found, key=lambda o: (not o.vendor, (o.vendor or "").casefold(), o.date))
        )

    def _purchases(self) -> Iterator[Purchase]:
        """An order that would fall on a weekend is placed on the Friday, or today."""
        horizon, vendors = self.given.horizon, Names()
        days = np.arange(horizon.end + 1)
        days = (days - (horizon.weekday(days) - WORKING_DAYS + 1).clip(0)).clip(0)
        for item in self.given.plant.items:
            if (shelf := self.planner.shelves.get(item.code)) is None:
                continue
            pieces = np.bincount(days, self.found.orders[item.code]).round(9)
            for day in np.flatnonzero(pieces).tolist():
                yield Purchase(
                    item=item.name,
                    vendor=vendors.spelt[vendors.code(item.listed.vendor)] or None,
                    date=horizon.date(day),
                    quantity=whole_if_it_is(pieces[day]),
                    cost=float(pieces[day] * shelf.price),
                    arrives=horizon.date(day + shelf.lead),
                    firm=day == 0,
                    description=item.description,
                    unit=item.listed.unit,
                )

    @cached_property
    def weeks(self) -> tuple[Week, ...]:
        horizon, placed, crew = self.given.horizon, self.found.placing.placed, self.planner.crew
        size, week = len(horizon.share), horizon.week_of(np.arange(horizon.end + 1))
        at = horizon.week[[slot for _, slot in placed]]
        jobs, hours = (
            np.bincount(at, each, size) for each in (None, [j.routine.hours for j, _ in placed])
        )
        total = sum((use.failures[: len(week)] for use in self.found.uses.values()), 0.0 * week)
        failures = np.bincount(week, np.diff(total, prepend=0))
        return tuple(
            Week(
                start=horizon.date(int(week.searchsorted(n))),
                end=horizon.date(int(week.searchsorted(n, "right")) - 1),
                jobs=int(jobs[n]),
                hours=float(hours[n]),
                crew=crew and crew * float(horizon.share[n]),
                failures=float(failures[n]),
            )
            for n in range(size)
        )

    def totals(self) -> dict[str, float]:
        placing = self.found.placing
        return {
            "ordered": math.fsum(order.cost for order in self.orders),
            "hours": math.fsum(job.hours for job in self.jobs),
            "gap": max(float(1 - placing.gain / placing.bound), 0.0) if placing.bound > 0 else 0.0,
            "shared_stops": placing.shared(),
            "waiting": math.fsum(job.cost or 0.0 for job in self.deferred),
        }

    def workload(self) -> Workload:
        planner, horizon = self.planner, self.given.horizon
        backlog = [job for job in (*self.jobs, *self.deferred) if job.due <= horizon.today]
        cleared = planner.backlog_cleared(self.found)
        return Workload(
            crew=planner.crew,
            steady=planner.steady_hours,
            logged=logged_hours(self.given.exports),
            backlog_jobs=len(backlog),
            backlog_hours=math.fsum(job.hours for job in backlog),
            backlog_cleared=horizon.date(cleared) if cleared < 100 * 365 else None,
            ten_more_hours=planner.worth_of_more_hours(self.found),
        )

    def budget(self) -> Budget | None:
        planner, found, free = self.planner, self.found, self.found.wanted
        if planner.budget is None:
            return None
        if free is None:
            return Budget(planner.budget, planner.spent(found))
        cuts = (
            Cut(
                item.name,
                item.description,
                whole_if_it_is(fewer),
                fewer * shelf.price,
                item.code in found.under_min,
            )
            for item in self.given.plant.items
            if (shelf := planner.shelves.get(item.code))
            if (fewer := float(free.orders[item.code].sum() - found.orders[item.code].sum())) > 1e-9
        )
        return Budget(
            limit=planner.budget,
            wanted=planner.spent(free),
            jobs=sum(job.reason == "budget" for job in self.deferred),
            cost=max(found.placing.cost() - free.placing.cost(), 0.0),
            cuts=tuple(sorted(cuts, key=lambda cut: -cut.cost)),
        )
