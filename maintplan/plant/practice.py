"""From a plant's jobs to each item's history, and the intervals that it is on today."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from maintplan.days import MONTH
from maintplan.life.arrays import Array, Rows
from maintplan.plant.events import Events, Register, Status
from maintplan.plant.exports import Orders, Window
from maintplan.plant.history import Cover, History
from maintplan.plant.lives import LifeBuilder
from maintplan.plant.observation import observe
from maintplan.plant.positions import PartJobs, Places
from maintplan.plant.watch import MixedWatch, Watch

MONTHS = (1, 2, 3, 4, 6, 9, 12, 15, 18, 24, 30, 36, 48, 60, 72, 96, 120)
"""The intervals that a maintenance system can hold."""

_SNAP = 1.07  # jobs come a little early or late, so an age this near such an interval is that one
_ALIKE = 1.15
_BY_CHANCE = 0.75  # of the mean time between a few jobs, which their interval is at least


def plant_history(
    places: Places,
    jobs: PartJobs,
    orders: Orders,
    started: Array,
    names: Register,
    window: Window,
    per_day: float,
) -> tuple[History, Rows]:
    """That of all items, and for each of its positions the index among the `places`.

    Every position is watched through the whole `window`, or from the day on which its asset
    `started`, with new parts. A start that comes after a job on the asset is no true one.
    """
    job_day, every = orders.day[jobs.order], np.arange(len(places.item))
    first_job = np.full(len(started), np.inf)
    np.minimum.at(first_job, places.asset[jobs.place], job_day)
    is_new = (started > window.first) & (started <= first_job)
    new = every[is_new[places.asset]]
    place = np.concatenate([new, jobs.place, every])
    start_day = np.minimum(started[places.asset[new]], window.last)
    day = np.concatenate([start_day, job_day, np.full(len(every), window.last)])
    kinds = (np.full(len(new), Status.STARTED), jobs.status, np.full(len(every), Status.ENDED))
    nothing = np.zeros(len(place), np.intp)
    events = Events(
        asset=places.asset[place],
        slot=nothing,
        part=places.item[place],
        status=np.concatenate(kinds).astype(float),
        day=day,
        clock=day,
        repeats=np.ones(len(place)),
        cost=np.full(len(place), np.nan),
        mode=nothing,
        used=nothing == 0,
        looked_at=nothing != 0,
        row=nothing,
    )
    watched = observe(events, len(names.assets), False, window.last, window.first)
    spells, done, openings = LifeBuilder(events, names, watched, False, False).build(per_day)
    cover = Cover(*window, per_day, all_positions=True, to_the_end=True, is_a_log=True)
    history = History(spells, done, names, True, False, window.last, per_day, cover=cover)
    return history.with_stretches(spells, openings), np.lexsort((places.item, places.asset))


class Practice(NamedTuple):
    """Today's interval in the history's unit, or None. It is from a "task" or the "log"; "rough"
    where few jobs show it, "unsteady" where planned jobs come at any age, or "" with no such jobs.
    """

    interval: float | None = None
    origin: str = ""


def practices(
    history: History, groups: Sequence[Rows], stated: Sequence[float | None]
) -> list[Practice]:
    """For each group of an item's positions. A group shares the item's interval, unless one is
    `stated` for it or its own jobs belie that."""
    found = [Practice()] * len(groups)
    if not all(stated) and not history.jobs.failed.all():
        whole = Watch(history)
        found = [usual := _shown(whole)] * len(groups)
        if groups[1:] and not (usual.interval and _keeps_to(whole, usual.interval)):
            found = _by_group([Watch(_at(history, group)) for group in groups], usual)
    return [Practice(own, "task") if own else p for own, p in zip(stated, found, strict=True)]


def _shown(watch: Watch) -> Practice:
    standard = np.array(MONTHS) * MONTH * watch.history.per_day
    if usual := _by_the_calendar(watch) or watch.recurring:
        return Practice(_snapped(usual, standard), "log")
    jobs, usual = int((~watch.history.jobs.failed).sum()), watch.history.usual_interval
    if jobs > 1 and not watch.unsteady_jobs:
        # Few parts were both fitted and removed in the watch, as under a long interval.
        stretches = watch.lives.followed_by(watch.openings)
        ended = (stretches.outcome != Status.RUNNING).sum()
        least = max(_oldest(watch) / _SNAP, _BY_CHANCE * stretches.lower.sum() / ended)
        longer = standard[min(standard.searchsorted(least), len(standard) - 1)]
        rough = _snapped(usual, standard) if usual else float(f"{longer:.9g}")
        if _keeps_to(watch, rough):
            return Practice(rough, "rough")
    return Practice(None, "unsteady" if watch.unsteady_jobs else "")


def _by_the_calendar(watch: Watch) -> float | None:
    """The usual time between a position's planned jobs, where they keep to it whatever failed in
    between, as an overhaul does."""
    spells = watch.history.openings.followed_by(watch.history.spells)
    planned = spells.take(spells.outcome == Status.PLANNED)
    planned = planned.take(np.lexsort((planned.end, planned.position)))
    gaps = np.diff(planned.end)[np.diff(planned.position) == 0] * watch.history.per_day
    if len(gaps) < 3 or not (usual := float(np.median(gaps))):
        return None
    return usual if np.mean(np.abs(gaps / usual - 1) < _ALIKE - 1) >= 0.9 else None


def _snapped(age: float, standard: Array) -> float:
    nearest = standard[np.abs(np.log(standard / age)).argmin()]
    return float(f"{nearest:.9g}") if _within(nearest, age, _SNAP) else float(f"{age:.3g}")


def _within(a: float, b: float, factor: float) -> bool:
    return max(a / b, b / a) < factor


def _keeps_to(watch: Watch, interval: float) -> bool:
    """Whether no part outlasted it, and nearly all planned jobs came near it."""
    ages = watch.lives.lower[watch.lives.outcome == Status.PLANNED]
    off = np.abs(np.log(ages / interval)) > math.log(_ALIKE)
    return _oldest(watch) < _ALIKE * interval and 10 * off.sum() <= len(ages)


def _oldest(watch: Watch) -> float:
    history = watch.history
    return float(max(each.lower.max(initial=0) for each in (history.spells, history.openings)))


def _may_be_on(watch: Watch, interval: float) -> bool:
    """Positions with planned jobs may miss some. Those with none must not outlast the interval."""
    if watch.history.jobs.failed.all():
        return _oldest(watch) < _ALIKE * interval
    return replace(watch, stated=interval).practice < math.inf


def _by_group(watches: Sequence[Watch], usual: Practice) -> list[Practice]:
    own = [_shown(watch) for watch in watches]
    if not usual.interval:
        jobs = [(~watch.history.jobs.failed).sum() for watch in watches]
        shown = [(n, each) for n, each in zip(jobs, own, strict=True) if each.origin == "log"]
        usual = max(shown)[1] if shown else usual
    if not (interval := usual.interval):
        return [usual] * len(watches)

    def of_group(watch: Watch, shown: Practice) -> Practice:
        if shown.origin == "log" and not _within(shown.interval or 0, interval, _ALIKE):
            return shown
        follows = shown.origin != "unsteady" and _may_be_on(watch, interval)
        return usual if follows else shown

    return list(map(of_group, watches, own))


def _at(history: History, positions: Rows) -> History:
    spells, openings = (
        each.take(np.isin(each.position, positions)) for each in (history.spells, history.openings)
    )
    return history.with_stretches(spells, openings)


def item_watch(
    history: History,
    groups: Sequence[Rows],
    intervals: Sequence[float | None],
    unlisted: Rows,
    lead_days: float,
) -> Watch:
    """`unlisted` positions are known only by having had a job. Unless an interval brings every
    position into the log, their watch starts with that job: the time before it would make lives
    seem short and regular, since those with no job are missing."""
    length = Watch(history).length
    if len(unlisted) and not all(each and each < length for each in intervals):
        seen = history.openings.take(~np.isin(history.openings.position, unlisted))
        history = history.with_stretches(history.spells, seen)
    units = sum(map(len, groups))
    if len(set(intervals)) == 1:
        return Watch(history, units, intervals[0], lead_days)
    pairs = zip(groups, intervals, strict=True)
    own = tuple(Watch(_at(history, group), len(group), each) for group, each in pairs)
    return MixedWatch(history, units, None, lead_days, own)
