"""What has happened since the previous plan: what moved, which jobs were done, and what failed."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintplan.inputs.exports.plant import JoinedPlant
from maintplan.inputs.exports.previous import SavedJob, SavedPlan, SavedStock, SavedStrategy
from maintplan.jobs.plan.items import ItemPlan
from maintplan.jobs.plan.results import ItemStock, Strategy
from maintplan.jobs.plan.work_results import Changes, MovedInterval, MovedRule, PastJob
from maintplan.life.counts import poisson
from maintplan.plant.events import Status
from maintplan.plant.exports import STALE
from maintplan.plant.names import name_key
from maintplan.words import amount, count, listing, percent

_NOTABLE = 0.05  # a change in a cost or a price


@dataclass(frozen=True)
class Since:
    before: SavedPlan
    plant: JoinedPlant
    plans: Sequence[ItemPlan]

    @property
    def seen_until(self) -> datetime.date:
        """Today, unless the exports end well before it."""
        exports = self.plant.exports
        if exports.today - exports.last_entry <= STALE:
            return exports.date
        return max(datetime.date.fromordinal(int(exports.last_entry)), self.before.today)

    def changes(self) -> Changes:
        before, until = self.before, min(self.seen_until, self.before.end)
        earlier = (each.item for some in (before.strategies, before.stock) for each in some)
        pairs = zip(self.plant.items, self.plans, strict=True)
        had = {name_key(name): name for name in earlier}
        has = {name_key(item.name): item.name for item, p in pairs if p.strategies or p.stock}
        jobs = defaultdict(list)
        for outcome, job in self._past_jobs():
            jobs[outcome].append(job)
        expected = poisson(forecast := self._forecast(until))
        intervals = tuple(self._intervals())
        return Changes(
            since=before.today,
            until=until,
            intervals=intervals,
            rules=tuple(self._rules({each.item for each in intervals})),
            new_items=tuple(name for key, name in has.items() if key not in had),
            dropped_items=tuple(name for key, name in had.items() if key not in has),
            jobs_done=tuple(jobs["done"]),
            jobs_missed=tuple(jobs["missed"]),
            jobs_failed_first=tuple(jobs["failed"]),
            failures_forecast=forecast,
            failures_low=int(expected.quantile(0.05)),
            failures_high=int(expected.quantile(0.95)),
            failures_seen=self._failures(until),
        )

    def _intervals(self) -> Iterator[MovedInterval]:
        for plan in self.plans:
            for now, why in zip(plan.strategies, plan.moved, strict=True):
                if not (was := self.before.strategy(now.item, now.criticality)):
                    continue
                previous = self.before.in_unit(was.interval, self.plant.spec.time_unit)
                if not np.isclose(previous or np.inf, now.interval or np.inf, 1e-8, 0):
                    reason = _sentence(why or _why_unsteadied(was, now), _news(was, now))
                    yield MovedInterval(
                        now.item, now.description, now.criticality, previous, now.interval, reason
                    )

    def _rules(self, moved: set[str]) -> Iterator[MovedRule]:
        """`moved` are the items whose interval did."""
        earlier = {name_key(each.item): each for each in self.before.stock}
        for plan in self.plans:
            now = plan.stock
            if not (now and (was := earlier.get(name_key(now.item)))):
                continue
            if (was.min, was.max) != (now.min, now.max):
                old = (self.before.strategy(e.item, e.criticality) for e in plan.strategies)
                more = sum(e.failures for e in plan.strategies) - sum(e.failures for e in old if e)
                reason = _why_restocked(was, now, now.item in moved, more)
                yield MovedRule(
                    now.item, now.description, was.min, was.max, now.min, now.max, reason
                )

    def _forecast(self, until: datetime.date) -> float:
        """For the days after the previous plan's, whose own are in its log already."""
        found = 0.0
        for week in self.before.weeks:
            days = (week.end - week.start).days + 1
            found += week.failures * min(max((until - week.start).days, 0), days) / max(days, 1)
        return found

    def _failures(self, until: datetime.date) -> int:
        plant, watched = self.plant, np.full(len(self.plant.task), False)
        for item in plant.items:
            for group in item.groups:
                watched[group.places] = group.earlier is not None
        day = plant.exports.orders.day[plant.jobs.order]
        in_time = (day > self.before.today.toordinal()) & (day <= until.toordinal())
        return int(
            (in_time & (plant.jobs.status == Status.FAILED) & watched[plant.jobs.place]).sum()
        )

    @cached_property
    def _events(self) -> dict[tuple[int, int], list[tuple[float, bool]]]:
        """By asset and item, the day of each job in the log and whether it was a failure."""
        places, jobs, found = self.plant.places, self.plant.jobs, defaultdict(list)
        day = self.plant.exports.orders.day[jobs.order]
        columns = (
            places.asset[jobs.place],
            places.item[jobs.place],
            day,
            jobs.status == Status.FAILED,
        )
        for asset, item, *event in zip(
            *(each[day.argsort()].tolist() for each in columns), strict=True
        ):
            found[asset, item].append((event[0], event[1]))
        return found

    def _past_jobs(self) -> Iterator[tuple[str, PastJob]]:
        """Each job that is done, or whose date has passed. Those of one position are matched with
        its later jobs in the log in turn."""
        exports, turns = self.plant.exports, defaultdict(list)
        for job in self.before.jobs:
            turns[job.asset, job.item, job.task].append(job)
        tasks, last_done = exports.tasks, defaultdict(set)
        for asset, text, last in zip(
            tasks.asset, tasks.text, np.nan_to_num(tasks.last), strict=True
        ):
            last_done[asset, text].add(last)
        for (name, item, task), jobs in turns.items():
            if (asset := exports.names.assets.find(name)) is None:
                continue
            if item is None:
                if days := last_done.get((asset, exports.texts.find(task) or 0)):
                    yield from self._past_tasks(jobs, days)
            elif code := exports.names.parts.find(item):
                yield from self._past_replacements(jobs, self._events.get((asset, code), []))

    def _known_until(self, job: SavedJob) -> int:
        """Work after this day is new to the previous plan."""
        return (job.last_done or self.before.today - datetime.timedelta(1)).toordinal()

    def _past_replacements(
        self, jobs: Sequence[SavedJob], events: Sequence[tuple[float, bool]]
    ) -> Iterator[tuple[str, PastJob]]:
        if jobs[0].action != "replace":  # the log's jobs are not its inspections
            return
        known = self._known_until(jobs[0])
        later = iter([event for event in events if event[0] > known])
        for job in jobs:
            if event := next(later, None):
                yield "failed" if event[1] else "done", _past(job, event[0])
            elif job.date < self.seen_until:
                yield "missed", _past(job)

    def _past_tasks(
        self, jobs: Sequence[SavedJob], days: set[float]
    ) -> Iterator[tuple[str, PastJob]]:
        """Only the `days` of the last turns are known, one for each cycle that has this text. The
        latest is of the first job, unless it is nearer another."""
        last = max(days)
        known = self._known_until(jobs[0])
        nearest = min(jobs, key=lambda job: abs(job.date.toordinal() - last))
        for job in jobs:
            is_open = job.last_done and job.last_done.toordinal() in days
            if last > known and job.date <= nearest.date and not is_open:
                yield "done", _past(job, last if job is nearest else None)
            elif job.date < self.seen_until:
                yield "missed", _past(job)


def _past(job: SavedJob, day: float | None = None) -> PastJob:
    done = datetime.date.fromordinal(int(day)) if day else None
    return PastJob(job.asset, job.item, job.task, job.date, done)


def _sentence(why: str, news: Iterator[str]) -> str:
    since = listing(news)
    return f"{why[0].upper()}{why[1:]}." + (f" Since then {since}." if since else "")


def _why_unsteadied(was: SavedStrategy, now: Strategy) -> str:
    """Where one of the two plans had no interval of its own to keep."""
    if now.planned:
        return "it could not be planned before"
    return "it can no longer be planned" if was.planned else "the log shows another practice"


def _by_how_much(what: str, was: float | None, now: float | None) -> Iterator[str]:
    if was and now and abs(share := now / was - 1) >= _NOTABLE:
        yield f"{what} {percent(abs(share), 0)} {'more' if share > 0 else 'less'}"


def _news(was: SavedStrategy, now: Strategy) -> Iterator[str]:
    if now.failures > was.failures:
        yield f"the log has {count(now.failures - was.failures, 'more failure')}"
    if was.costs and now.costs:
        yield from _by_how_much("a failure costs", was.costs.corrective, now.costs.corrective)
        yield from _by_how_much("a planned job costs", was.costs.preventive, now.costs.preventive)


def _why_restocked(was: SavedStock, now: ItemStock, interval_moved: bool, failures: int) -> str:
    if not now.changed and (was.current_min, was.current_max) != (now.current_min, now.current_max):
        return "The system now has another min or max, which is kept."

    def news() -> Iterator[str]:
        if interval_moved:
            yield "its interval moved"
        if failures > 0:
            yield f"the log has {count(failures, 'more failure')}"
        elif now.issued > was.issued:
            yield f"the store has issued {amount(now.issued - was.issued)}"
        elif now.demand_source:
            yield "it has had no use"
        yield from _by_how_much("it costs", was.unit_price, now.unit_price)

    if not now.changed:
        return _sentence("a change is no longer worth making", news())
    if (was.min, was.max) == (was.current_min, was.current_max):
        return _sentence("a change is now worth making", news())
    return _sentence("another rule is now best", news())
