"""The work after the horizon, whose spares may have to be ordered within it; and the backlog."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from maintplan.scheduling.work.demand import ItemWork, JobDays
from maintplan.scheduling.work.jobs import Job
from maintplan.scheduling.work.placing import Placing
from maintplan.scheduling.work.routine import Routine

_SLIP = 28  # days; a job that is due so near the horizon's end, and slips past it, is no backlog


class _Later(NamedTuple):
    """It can be done from the `day` on. Of those of one day, the least `turn` goes first."""

    day: float
    turn: float
    routine: Routine
    position: int


def weekly_hours(routines: Sequence[Routine]) -> float:
    """Those that they take in the long run."""
    return 7 * sum(len(each.assets) * each.hours * each.long_run[2] for each in routines)


def job_days(placing: Placing, items: Sequence[ItemWork]) -> JobDays:
    """The listed jobs, and then those that follow as fast as the crew can do them."""
    horizon, found = placing.horizon, defaultdict(list)
    for job, slot in placing.placed:
        found[job.routine].append((job.position, float(horizon.days[slot])))
    waiting = {(job.routine, job.position): job for job in placing.left_out}
    furthest = max(item.length for item in items)
    later = [
        each
        for item in items
        for routine in (item.routines if item.code else ())
        for each in _later(routine, item, dict(found.get(routine, ())), waiting, furthest)
    ]
    hours = placing.crew or math.inf
    hours -= sum(weekly_hours(item.routines) for item in items if not item.code)
    done = 0.0
    for day, _, routine, position in sorted(later, key=lambda each: each[:2]) if hours > 0 else ():
        if routine.hours <= (placing.crew or math.inf):
            found[routine].append((position, max(day, horizon.end + 7 * done // hours)))
            done += routine.hours
    return found


def _later(
    routine: Routine,
    item: ItemWork,
    last: Mapping[int, float],
    waiting: Mapping[tuple[Routine, int], Job],
    furthest: int,
) -> Iterator[_Later]:
    """`last` is the day of each position's last listed job."""
    horizon, due = item.horizon, routine.due(item.horizon.today)
    if last:
        due[list(last)] = routine.due_after(np.array(list(last.values())), horizon.today)
    for position in np.flatnonzero(due < furthest).tolist():
        job, shutdowns = waiting.get((routine, position)), routine.shutdowns[position]
        turn = -job.waiting / routine.hours if job else 0.0
        day, before = float(due[position]), max(horizon.end, item.lead - 1)
        while (day := max(day, before + 1)) < furthest:
            if shutdowns:
                day = float(shutdowns.chosen(day, before, 1.0) // 1)
            yield _Later(day, turn, routine, position)
            day, before, turn = day + routine.every // 1, int(day), 0.0


def backlog_cleared(
    placing: Placing, reasons: Mapping[Job, str], leads: Mapping[int, int], steady: float
) -> float:
    """The day by which the jobs that are due today, and any that the crew cannot reach, are done.

    After the horizon they get the hours that the `steady` weekly work leaves; if none, never.
    """
    horizon, crew = placing.horizon, placing.crew or math.inf
    days = [float(horizon.days[slot]) for job, slot in placing.placed if job.due <= 0]
    unreached = (job for job, why in reasons.items() if why == "crew")
    behind = [job.routine.hours for job in unreached if job.due <= max(horizon.end - _SLIP, 0)]
    if behind and (crew <= steady or max(behind) > crew):
        return math.inf
    for job, why in reasons.items():
        if job.due <= 0:
            lead = leads.get(job.routine.item, 0) + horizon.end * (why == "budget")
            days.append(max(lead, horizon.open_to(job.routine.shutdowns[job.position])[1]))
    if behind:
        days.append(horizon.end + math.ceil(7 * sum(behind) / (crew - steady)))
    return max(days, default=0.0)
