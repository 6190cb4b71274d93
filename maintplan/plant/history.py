"""An item's history: the spells for which it was watched in its positions, and its jobs."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from maintplan.days import calendar_date
from maintplan.fitting.observations import Observations
from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.assets import Position
from maintplan.plant.events import Register, Status, rows_of

NO_CHANCE = 1e-4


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

    def followed_by(self, more: "Spells") -> "Spells":
        return Spells._make(map(np.concatenate, zip(self, more, strict=True)))


NO_SPELLS = Spells._make(np.zeros(0, np.intp) for _ in Spells._fields)


def open_with_fittings(lives: Spells, openings: Spells) -> bool:
    """Whether each position's first job seems to put it into the log, so that the time before it
    was not watched: none is a failure, though chance would have made some so. In a steady state,
    a first job is a failure as often as a moment lies in a life that fails."""
    first = openings.part[openings.outcome == Status.PLANNED]
    if not len(first) or (openings.outcome == Status.FAILED).any():
        return False
    times, size = lives.units * (lives.lower - lives.entry), int(first.max()) + 1
    failing, whole = (
        np.bincount(lives.part, each, size)[first]
        for each in (times * (lives.outcome == Status.FAILED), times)
    )
    return bool(np.prod(1 - failing / np.maximum(whole, 1e-300)) < NO_CHANCE)


class Cover(NamedTuple):
    """The days that dated records cover.

    Attributes:
        pace: How much a position ages in a day, on average.
        all_positions: Whether a position with no row is known to have had no job.
        to_the_end: Whether every asset was watched to the `last` day, and not just to its last row.
        is_a_log: Whether the rows are jobs, so that one that is missing joins two lives.
        from_a_job: Whether the `first` day is just that of the first job.
        assets: How many are named, where the records are all of one part; else 0.
    """

    first: float
    last: float
    pace: float
    all_positions: bool
    to_the_end: bool = False
    is_a_log: bool = False
    from_a_job: bool = False
    assets: int = 0


class Jobs(NamedTuple):
    """The part of each replacement or repair, whether a failure caused it, and its cost or NaN."""

    part: Rows
    failed: Mask
    cost: Array


NO_JOBS = Jobs(np.zeros(0, np.intp), np.zeros(0, bool), np.zeros(0))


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
        openings: From the start of the watch to each position's first event, at an unknown age.
        cover: None without dates.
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
    openings: Spells = NO_SPELLS
    cover: Cover | None = None

    def by_item(self) -> Iterator["History"]:
        parts = np.flatnonzero(np.bincount(np.append(self.spells.part, self.jobs.part)))
        if len(parts) == 1 and (self.openings.part == parts[0]).all():
            yield replace(self, name=self.names.parts.spelt[parts[0]] or None)
            return
        yield from self.of_items(parts)

    def of_items(self, parts: Rows) -> Iterator["History"]:
        """Those of the items with these codes."""
        rows = (rows_of(parts, each.part) for each in (self.spells, self.jobs, self.openings))
        for code, *own in zip(parts.tolist(), *rows, strict=True):
            yield self._only(self.names.parts.spelt[code] or None, *own)

    def with_stretches(self, spells: Spells, openings: Spells) -> "History":
        """With only these, and the jobs that end them."""
        both = spells.followed_by(openings)
        ended = (both.outcome == Status.FAILED) | (both.outcome == Status.PLANNED)
        failed = both.outcome[ended] == Status.FAILED
        jobs = Jobs(both.part[ended], failed, np.full(len(failed), np.nan))
        return replace(self, spells=spells, jobs=jobs, openings=openings)

    def without_rows(self, name: str | None) -> "History":
        """That of an item which the same records never name."""
        return self._only(name, *np.zeros((3, 0), np.intp))

    def _only(self, name: str | None, spells: Rows, jobs: Rows, openings: Rows) -> "History":
        return replace(
            self,
            name=name,
            spells=self.spells.take(spells),
            jobs=Jobs._make(values[jobs] for values in self.jobs),
            openings=self.openings.take(openings),
        )

    @cached_property
    def watched(self) -> Spells:
        """The spells, less those of a history that had only just begun when it ended."""
        spells = self.spells
        if not self.in_order or spells.row.all():
            return spells
        return spells.take((spells.lower > spells.entry) | (spells.outcome == Status.FAILED))

    @cached_property
    def seen(self) -> Observations:
        return self.observations(self.watched, self.in_order)

    def observations(self, spells: Spells, in_order: bool) -> Observations:
        modes = self.names.modes.spelt
        failure_modes = np.where(spells.outcome == Status.FAILED, spells.mode, 0)
        return Observations(
            lower=spells.lower,
            upper=spells.upper,
            entry=spells.entry,
            count=spells.units,
            position=spells.position if in_order else None,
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
