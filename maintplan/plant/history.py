"""An item's history: the spells for which it was watched in its positions, and its jobs."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintplan.days import calendar_date
from maintplan.fitting.observations import Observations
from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.assets import Position
from maintplan.plant.events import Register, Status


class Spells(NamedTuple):
    """Arrays with an entry for each spell. Where a position has a history, it is in order of time.

    Attributes:
        part, position, mode: Codes in the Register.
        outcome: The Status FAILED, PLANNED or RUNNING; SUSPENDED if it may be either of the last.
        entry, lower, upper: It was watched from the age `entry`, was sound at `lower`, and had
            failed by `upper`.
        start, end: The days on which the part was fitted and the spell ended, or NaN.
        row: That of the event which ended it, or 0.
    """

    part: Rows
    position: Rows
    outcome: Array
    entry: Array
    lower: Array
    upper: Array
    units: Array
    start: Array
    end: Array
    mode: Rows
    row: Rows

    def take(self, rows: Mask | Rows) -> "Spells":
        if rows.dtype == bool and rows.all():
            return self
        return Spells._make(values[rows] for values in self)


class Jobs(NamedTuple):
    """The part of each replacement or repair, whether a failure caused it, and its cost or NaN."""

    part: Rows
    failed: Mask
    cost: Array


@dataclass(frozen=True)
class InService:
    """`count` parts that are still running in a position, at an `age` in the history's time unit.

    `pace` is how much they age in a day, where a meter shows that.
    """

    position: Position
    count: int
    age: float
    installed: datetime.date | None
    pace: float | None = None


@dataclass(frozen=True, eq=False)
class History:
    """The spells and jobs of the item called `name`; of all items, before `by_item` parts them.

    Attributes:
        in_order: Whether each position's spells follow one another in time.
        repaired: Whether a failure left the age as it was.
        end: The last day that is covered, or NaN.
        per_day: The age that a calendar day adds; 0 where ages do not come from dates.
        paces: By position, what its meter gains in a day, or NaN.
    """

    spells: Spells
    jobs: Jobs
    names: Register
    in_order: bool
    repaired: bool
    end: float
    per_day: float
    paces: Array | None = None
    name: str | None = None

    def by_item(self) -> Iterator[tuple[str | None, Spells, Jobs]]:
        parts = np.flatnonzero(np.bincount(np.append(self.spells.part, self.jobs.part))).tolist()
        if len(parts) == 1:
            yield self.names.parts.spelt[parts[0]] or None, self.spells, self.jobs
            return
        spell_order, job_order = (
            np.argsort(x.part, kind="stable") for x in (self.spells, self.jobs)
        )
        spell_parts, job_parts = self.spells.part[spell_order], self.jobs.part[job_order]
        for code in parts:
            spells = spell_order[slice(*spell_parts.searchsorted([code, code + 1]))]
            jobs = job_order[slice(*job_parts.searchsorted([code, code + 1]))]
            own_jobs = Jobs._make(values[jobs] for values in self.jobs)
            yield self.names.parts.spelt[code] or None, self.spells.take(spells), own_jobs

    @cached_property
    def watched(self) -> Spells:
        """The spells, less those of a history that had only just begun when it ended."""
        spells = self.spells
        if not self.in_order or spells.row.all():
            return spells
        return spells.take((spells.lower > spells.entry) | (spells.outcome == Status.FAILED))

    @cached_property
    def seen(self) -> Observations:
        spells, modes = self.watched, self.names.modes.spelt
        failure_modes = np.where(spells.outcome == Status.FAILED, spells.mode, 0)
        return Observations(
            lower=spells.lower,
            upper=spells.upper,
            entry=spells.entry,
            count=spells.units,
            position=spells.position if self.in_order else None,
            mode=np.array(modes, object)[failure_modes] if len(modes) > 1 else None,
            repaired=self.repaired,
        )

    @property
    def usual_interval(self) -> float | None:
        """The median age at a planned replacement."""
        planned = self.spells.take(self.spells.outcome == Status.PLANNED)
        if not len(planned.lower):
            return None
        order = np.argsort(planned.lower)
        passed = np.cumsum(planned.units[order])
        middle = [np.searchsorted(passed, passed[-1] / 2, side) for side in ("left", "right")]
        return float(planned.lower[order][middle].mean()) or None

    @cached_property
    def in_service(self) -> tuple[InService, ...]:
        """The parts that are still running, aged from their last event to the `end`."""
        running = self.spells.take(self.spells.outcome == Status.RUNNING)
        paces = np.full(len(running.lower), np.nan)
        if self.paces is not None:
            paces = self.paces[running.position]
        days = np.nan_to_num(np.maximum(self.end - running.end, 0))
        ages = running.lower + days * np.nan_to_num(paces, nan=self.per_day)
        columns = (running.position, running.units, ages, running.start, paces)
        return tuple(
            InService(
                self.names.position(at),
                int(n),
                age,
                calendar_date(start),
                pace if pace > 0 else None,
            )
            for at, n, age, start, pace in zip(*(c.tolist() for c in columns), strict=True)
        )
