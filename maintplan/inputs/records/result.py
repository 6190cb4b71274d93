"""Failure records once they have been read, and the fits to them."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from maintplan.errors import Fault, InputError
from maintplan.fitting import Fit, Observations, PartFit
from maintplan.fitting.observations import Numbers
from maintplan.fitting.ranking import RankedFits
from maintplan.fitting.result import JobCosts
from maintplan.fitting.summary import summarise
from maintplan.inputs.records.dates import calendar_date
from maintplan.inputs.records.headers import column
from maintplan.inputs.records.spells import Jobs, Register, Spells, part_key
from maintplan.inputs.records.statuses import Status
from maintplan.inputs.values import plain
from maintplan.spelling import option
from maintplan.words import NO_UNIT, listing, quoted, suggestion

_FATES = {
    "used": "used",
    "merged": "merged as repeats",
    "ignored": "ignored",
    "filtered": "filtered out",
    "after_as_of": "dated after the end of the records",
    "before_first": "before the watch on their position began",
    "no_part": "naming no part",
    "invalid": "invalid",
}


@dataclass(frozen=True)
class Reading:
    """How a file was read: the header for each role, the headers that no life rests on, and notes.

    `history` says that the rows were events, and `accounted` counts the rows by their fate.
    """

    rows: int
    columns: dict[str, str]
    unused_columns: tuple[str, ...]
    notes: tuple[str, ...]
    history: bool = False
    accounted: dict[str, int] = field(default_factory=dict)

    def roles_in_words(self) -> str:
        """Write "time from 'Hours', event"."""
        return ", ".join(r if h == r else f"{r} from {quoted(h)}" for r, h in self.columns.items())

    def unused_in_words(self) -> str:
        return listing(quoted(h) for h in self.unused_columns if h not in self.columns.values())

    def fates_in_words(self) -> str:
        """Write "90 used, 4 merged as repeats"; nothing for lives that were all used."""
        if not self.history and self.accounted.get("used") == self.rows:
            return ""
        return ", ".join(f"{n:,} {_FATES[fate]}" for fate, n in self.accounted.items() if n)


@dataclass(frozen=True)
class InService:
    """`count` parts that are still running in a position, at an `age` in the records' time unit.

    `pace` is how much they age in a day, where a meter shows that.
    """

    position: str | None
    count: int
    age: float
    installed: datetime.date | None
    pace: float | None = None


@dataclass(frozen=True, eq=False)
class PartRecords:
    """One part's spells and jobs. `in_order` says that the spells are its positions' histories."""

    name: str | None
    spells: Spells
    jobs: Jobs
    names: Register
    in_order: bool
    repaired: bool
    paces: Numbers | None = None
    """By position: what its meter gains in a day, or NaN."""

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
            *(spells.lower, spells.upper, spells.entry, spells.units),
            position=spells.position if self.in_order else None,
            mode=np.array(modes, object)[failure_modes] if len(modes) > 1 else None,
            repaired=self.repaired,
        )

    def with_practice(self, fit: PartFit) -> PartFit:
        """The fit, with what the records show of today's costs and interval."""
        planned = self.spells.take(self.spells.outcome == Status.PLANNED)
        interval = None
        if len(planned.lower):
            order = np.argsort(planned.lower)
            passed = np.cumsum(planned.units[order])
            middle = [np.searchsorted(passed, passed[-1] / 2, side) for side in ("left", "right")]
            interval = float(planned.lower[order][middle].mean()) or None
        return replace(fit, costs=self._costs(), current_interval=interval)

    def _costs(self) -> JobCosts | None:
        cost, failed = self.jobs.cost, self.jobs.failed
        if not (cost > 0).any():
            return None
        kinds = (cost[(cost > 0) & ~failed], cost[(cost > 0) & failed])
        planned, failure = (float(np.median(c)) if len(c) else None for c in kinds)
        means = (float(c.mean()) if len(c) else None for c in kinds)
        return JobCosts(planned, failure, float(np.nansum(cost)), *means)

    def in_service(self, as_of: float, per_day: float | None) -> tuple[InService, ...]:
        """`per_day` ages the parts from their last row to the day `as_of`, if no meter does."""
        running = self.spells.take(self.spells.outcome == Status.RUNNING)
        own = (
            np.full(len(running.lower), np.nan)
            if self.paces is None
            else self.paces[running.position]
        )
        since = np.nan_to_num(np.maximum(as_of - running.end, 0))
        ages = running.lower + since * np.nan_to_num(own, nan=per_day or 0)
        paces = [pace if pace > 0 else None for pace in own.tolist()]
        rows = zip(
            running.position, running.units, ages.tolist(), running.start, paces, strict=True
        )
        return tuple(
            InService(self.names.positions[at] or None, int(n), age, calendar_date(start), pace)
            for at, n, age, start, pace in rows
        )


@dataclass(frozen=True, eq=False)
class Records:
    """`parts` has each part under its `part_key`, or all under None. `as_of` is a day or NaN."""

    files: tuple[Path, ...]
    time_unit: str
    reading: Reading
    parts: dict[str | None, PartRecords]
    warnings: tuple[str, ...]
    as_of: float

    @property
    def path(self) -> Path:
        return self.files[0]

    @property
    def later_rows(self) -> int:
        return self.reading.accounted.get("after_as_of", 0)

    @cached_property
    def _lookalikes(self) -> dict[str, list[str]]:
        groups: dict[str, list[str]] = {}
        for part in self.parts.values():
            groups.setdefault(plain(part.name or ""), []).append(part.name or "")
        return groups

    def spelling_warnings(self, part: str | None) -> tuple[str, ...]:
        """A warning if the part's rows may be split between spellings of its name."""
        others = [quoted(n) for n in self._lookalikes[plain(part or "")] if part and n != part]
        message = f"the rows of {listing(others[:3])} are left out as another part's"
        return (f"{message}; if it is the same part, spell it one way",) if others else ()

    def select(self, part: str | None) -> list[PartRecords]:
        """The part with this name, in any letter case; or every part, in the file's order."""
        if part is None:
            return list(self.parts.values())
        if found := self.parts.get(part_key(part)):
            return [found]
        if names := [found.name for found in self.parts.values() if found.name]:
            alike = [name for name in names if part_key(name)[:2] == part_key(part)[:2]]
            near = names if len(names) <= 200 else (alike or names)[:200]  # the search is slow
            message = f"no records of the part {quoted(part)}; {suggestion(part, near)}"
        else:
            message = (
                f"no column names the part; leave out {option('part')}, or give {column('part')}, "
                f"or pick its rows by a word with {option('where', [f'HEADER~{part}'])}"
            )
        raise InputError(Fault(message, str(self.path)))


@dataclass(frozen=True)
class FitResult:
    """Parts are in the file's order. `time_unit` is None where nothing names the ages' unit.

    `files` are all that were read: the records, and any second log of failures.
    """

    records: Path
    time_unit: str | None
    confidence: float
    reading: Reading
    parts: tuple[PartFit, ...]
    warnings: tuple[str, ...]
    files: tuple[Path, ...] = ()

    @property
    def fits(self) -> tuple[Fit, ...]:
        """Every part's fits, each part's best first."""
        return tuple(fit for part in self.parts for fit in part.fits)


def summaries(ranked: Sequence[tuple[PartRecords, RankedFits]], confidence: float) -> list[PartFit]:
    fits = summarise([(part.name, ranking) for part, ranking in ranked], confidence)
    return [part.with_practice(fit) for (part, _), fit in zip(ranked, fits, strict=True)]


def assemble(read: Records, parts: list[PartFit], confidence: float) -> FitResult:
    warnings = list(read.warnings)
    if len(parts) > 2 and all(part.failures + part.suspensions <= 1 for part in parts):
        warnings.append(
            f"every row of {quoted(read.reading.columns['part'])} names another part; if these "
            f"are serial numbers, give {column('part', 'none')} to fit them as one"
        )
    for part in parts:
        found = (*read.spelling_warnings(part.part), *part.warnings)
        warnings += [f"{part.part}: {w}" if len(parts) > 1 else w for w in found]
    unit = None if read.time_unit == NO_UNIT else read.time_unit
    return FitResult(
        read.path, unit, confidence, read.reading, tuple(parts), tuple(warnings), read.files
    )
