"""The jobs that a routine calls for, each with the penalty of every day on which it could fall."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from maintplan.life.arrays import Array
from maintplan.scheduling.work.horizon import Horizon
from maintplan.scheduling.work.routine import Routine

EARLY = 0.25
"""The share of its interval by which a job may come early, unless a shutdown calls for more."""

_NUDGE = 1e-6  # of a job's cost, for each day from its due date; it settles ties


@dataclass(frozen=True, eq=False)
class Job:
    """A job at one of a routine's positions. Days count from today.

    Attributes:
        last: The day from which its interval runs. It `repeats` a listed job, or else is the next.
        due: Negative where that is past.
        penalty: By day; infinite where its asset cannot stop, or it is too early.
        waiting: The penalty of leaving it out.
    """

    routine: Routine
    position: int
    last: float
    repeats: bool
    due: int
    penalty: Array
    waiting: float

    @property
    def asset(self) -> int:
        return int(self.routine.assets[self.position])

    @property
    def pieces(self) -> float:
        return float(self.routine.pieces[self.position]) * self.routine.replaces

    @property
    def deadline(self) -> float:
        """The last day that is on time, for a job that goes first."""
        allowed = self.routine.allowed
        return max(self.last + allowed[1], self.due) if allowed else self.due

    def is_due(self, horizon: Horizon) -> bool:
        return self.due <= horizon.end

    def is_wanted(self, horizon: Horizon) -> bool:
        """Whether it falls due before its asset can next stop, after the horizon."""
        return self.due <= horizon.open_to(self.routine.shutdowns[self.position])[1]

    def can_wait(self, horizon: Horizon) -> bool:
        """Whether it may be left out for its cost alone."""
        shutdowns = self.routine.shutdowns[self.position]
        in_time = shutdowns and self.deadline >= horizon.open_to(shutdowns)[1]
        return bool(in_time) or not self.routine.goes_first

    def costs(self, horizon: Horizon) -> tuple[Array, float]:
        """The penalties by day and of leaving it out, so that ties go to the due date, and that a
        job which is due is never left out for nothing."""
        routine, shutdowns = self.routine, self.routine.shutdowns[self.position]
        nudge = _NUDGE * (float(routine.policy.prices.preventive) if routine.policy else 1.0)
        costs, waiting = (
            self.penalty + nudge * np.abs(horizon.days - max(self.due, 0)),
            self.waiting,
        )
        if shutdowns and shutdowns.before and self.due < horizon.open_to(shutdowns)[1]:
            late = horizon.days > self.due
            if (on_time := float(costs[~late].min(initial=np.inf))) < np.inf:
                surcharge = on_time + routine.stop + nudge  # so that being late never pays
                return costs + late * surcharge, waiting + surcharge
        if not self.is_due(horizon):
            return costs, waiting
        if not shutdowns:  # the days before a last weekend are early
            least = float(costs.min(initial=np.inf))
            waiting = max(waiting, least) if least < np.inf else waiting
        return costs, waiting + 2 * nudge * (horizon.end + 1)

    def following(self, day: int, horizon: Horizon) -> "Job | None":
        """The next one, if this is done on this day and that falls due in time to be listed."""
        routine = self.routine
        due = int(routine.due_after(np.array(day), horizon.today))
        if due > (wait := horizon.open_to(routine.shutdowns[self.position])[1]):
            return None
        values = routine.values_of_new(day, np.append(horizon.days, [due, wait]))
        return _priced(routine, self.position, day, True, due, values, horizon)


def next_jobs(routine: Routine, horizon: Horizon) -> Iterator[Job]:
    """Those that are due in time to be listed, or that may pay to bring forward to share a stop."""
    if math.isinf(routine.every):
        return
    due = routine.due(horizon.today)
    waits = np.array([horizon.open_to(each)[1] for each in routine.shutdowns])
    sooner = EARLY * routine.every * bool(routine.stop and not routine.goes_first)
    if not len(rows := np.flatnonzero(due <= np.maximum(waits, horizon.end + sooner))):
        return
    days = np.column_stack([np.tile(horizon.days, (len(rows), 1)), due[rows].clip(0), waits[rows]])
    for row, values in zip(rows.tolist(), routine.values(rows, days), strict=True):
        yield _priced(routine, row, -routine.since[row], False, int(due[row]), values, horizon)


def worth_a_place(jobs: Sequence[Job], horizon: Horizon) -> list[Job]:
    """A job that is not due comes forward only to join the stop of one that is."""
    stopping = {job.asset for job in jobs if job.routine.stop and job.is_wanted(horizon)}
    return [job for job in jobs if job.asset in stopping or job.is_wanted(horizon)]


def _priced(
    routine: Routine,
    position: int,
    last: float,
    repeats: bool,
    due: int,
    values: Array,
    horizon: Horizon,
) -> Job:
    """`values` are V by day, then on the due date, and then where it waits if it is left out."""
    shutdowns, days = routine.shutdowns[position], horizon.days
    allowed, wait = horizon.open_to(shutdowns)
    earliest = last + 1 if shutdowns else max(min(due - EARLY * routine.every, due - 2), last + 1)
    if routine.allowed:
        earliest = max(earliest, min(last + routine.allowed[0], due))
    allowed = allowed & (days >= earliest)
    penalty = np.maximum(values - values[-2], 0)
    waiting = float(penalty[-1]) if due <= wait else 0.0
    return Job(
        routine, position, last, repeats, due, np.where(allowed, penalty[:-2], np.inf), waiting
    )
