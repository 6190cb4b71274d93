"""From a history's events to each position's spells."""

import datetime
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maintplan.errors import Fault, InputError
from maintplan.fitting.observations import Flags, Numbers
from maintplan.inputs.records.dates import day_number
from maintplan.inputs.records.events import Events, Fate, ask_for_the_end, clock_unit, read_events
from maintplan.inputs.records.headers import column
from maintplan.inputs.records.spells import Codes, Derived, Jobs, Register, Spells, firsts, largest
from maintplan.inputs.records.statuses import Status
from maintplan.inputs.records.watch import Watch, watch_of
from maintplan.inputs.records.worksheet import Worksheet
from maintplan.spelling import option
from maintplan.words import count

_CLOSING = (Status.ENDED, Status.RETIRED)


def read_history(sheets: Sequence[Worksheet], names: Register, wanted: str | None) -> Derived:
    """A second sheet lists the failures, and the first one's other rows are then planned."""
    sheet = sheets[0]
    units = clock_unit(sheet, wanted)
    rows = read_events(sheet, names, units, Status.PLANNED if sheets[1:] else None, 0)
    for second in sheets[1:]:
        failures = read_events(second, names, units, Status.FAILED, 1)
        rows = Events._make(map(np.concatenate, zip(rows, failures, strict=True)))
    calendar = sheet.is_log and "meter" not in sheet.roles
    if calendar and sheet.options.as_of is None and not _all_closed(rows):
        ask_for_the_end(sheet, rows)
    watch = watch_of(sheets, rows, names)
    _stop_if_faulty(sheets)
    invalid = np.concatenate([s.invalid for s in sheets])
    rows.fate[invalid & (rows.fate == Fate.USED)] = Fate.INVALID
    history = _History(sheet, rows, names, watch)
    numbers = np.concatenate([s.table.rows for s in sheets])
    spells, jobs = history.spells(numbers, sheet.per_day(units[0]) if calendar else 1.0)
    fates = Counter({Fate(f).name.lower(): int(n) for f, n in enumerate(np.bincount(rows.fate))})
    _warn_of_gaps(sheet, fates)
    as_of = sheet.options.as_of
    end = day_number(as_of) if isinstance(as_of, datetime.date) else np.fmax.reduce(watch.day)
    paces = None if calendar else watch.pace[history.asset]
    return Derived(spells, jobs, units[0], fates, True, end, paces)


def _stop_if_faulty(sheets: Sequence[Worksheet]) -> None:
    faults: list[Fault] = []
    for sheet in sheets:
        try:
            sheet.stop_if_faulty()
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)


def _all_closed(rows: Events) -> bool:
    closed = rows.asset[np.isin(rows.status, _CLOSING)]
    return bool(len(closed) and np.isin(rows.asset[rows.fate == Fate.USED], closed).all())


def _warn_of_gaps(sheet: Worksheet, fates: Counter[str]) -> None:
    if fates["after_as_of"] and isinstance(as_of := sheet.options.as_of, datetime.date):
        sheet.warnings.append(
            f"{count(fates['after_as_of'], 'row')} of {sheet.table.source} left out, for being "
            f"dated after {as_of:%Y-%m-%d}. If that work is done, move {option('as_of')} on to the "
            "date of the export"
        )
    if fates["no_part"]:
        sheet.warnings.append(
            f"{count(fates['no_part'], 'row')} left out for naming no part. If a part was replaced "
            f"there, fill it in; or pick its rows with {option('where')} and "
            f"{column('part', 'none')}"
        )
    if fates["invalid"]:
        sheet.warnings.append(
            "where a row that was left out replaced a part, two lives count as one, and the fitted "
            "life is too long"
        )


class _History:
    """Works through the used rows in order of position and time, and notes each one's fate."""

    def __init__(self, sheet: Worksheet, rows: Events, names: Register, watch: Watch) -> None:
        self.sheet, self.rows, self.watch = sheet, rows, watch
        self.repaired, self.from_new = bool(sheet.options.repaired), not sheet.is_log
        index, part = self._used()
        if not len(index):
            raise sheet.error("no row is left that replaces a part; check the statuses and dates")
        self.position = names.place(rows.asset[index], rows.slot[index], part)
        order = np.lexsort(
            (
                rows.status[index],
                rows.clock[index],
                np.floor(np.nan_to_num(rows.day[index])),
                self.position,
            )
        )
        self.index, self.position = index[order], self.position[order]
        first = firsts(self.position)
        self.part, self.asset = part[order][first], rows.asset[self.index[first]]
        self._bound_the_watch()
        if sheet.is_log and len(self.asset) == len(index) > 1:
            sheet.warnings.append(
                "no position has a second row, so no life has a known start and end. If another "
                f"column names the asset, give {column('asset')}; if one holds ages, "
                f"{column('time')}"
            )

    def _used(self) -> tuple[Codes, Codes]:
        """The rows in use and their parts. One that names no part opens or closes them all."""
        rows = self.rows
        used = np.flatnonzero(rows.fate == Fate.USED)
        shared = used[rows.part[used] == 0] if "part" in self.sheet.roles else used[:0]
        own = np.setdiff1d(used, shared, assume_unique=True)
        parts = np.unique(rows.part[own])
        index = np.append(own, np.repeat(shared, len(parts)))
        return index, np.append(rows.part[own], np.tile(parts, len(shared)))

    def _bound_the_watch(self) -> None:
        """Set each position's end and late start, and keep only the rows that are events."""
        rows, watch, index, position = self.rows, self.watch, self.index, self.position
        status, clock, size = rows.status[index], rows.clock[index], len(self.asset)
        closing = np.isin(status, _CLOSING)
        self.since = watch.since[self.asset]
        opening = (status == Status.STARTED) & self.from_new
        if self.from_new:
            self.since = largest(position[opening], clock[opening], size)
            oldest = clock == largest(position, clock, size)[position]
            closing |= (status == Status.SUSPENDED) & oldest
        last = np.roll(firsts(position), -1)
        closer = closing & last
        self.end, self.end_day = watch.clock[self.asset], watch.day[self.asset]
        self.end_run, self.gone = watch.last_run[self.asset], watch.silent[self.asset]
        closed = position[closer]
        self.end[closed], self.end_day[closed] = clock[closer], rows.day[index[closer]]
        self.end_run[closed] = watch.run[index[closer]]
        early = self.end_day[closed] < np.floor(np.fmax.reduce(watch.day))
        self.gone[closed] = (status[closer] == Status.RETIRED) | early
        rows.fate[index[closing & ~last]] = Fate.IGNORED
        events = ~closing & ~opening
        self.index, self.position = index[events], position[events]

    def _merge(self) -> tuple[Codes, Codes, Flags, Numbers, Codes]:
        """Each event's first row, position, whether it is a failure, its cost and its mode."""
        rows, index, position = self.rows, self.index, self.position
        failed = rows.status[index] == Status.FAILED
        if self.repaired and self.from_new:  # two repairs at one age are two failures
            times = np.where(failed, rows.repeats[index], 1).astype(np.intp)
            index, position, failed = (np.repeat(a, times) for a in (index, position, failed))
            return (
                index,
                position,
                failed,
                (rows.cost / np.maximum(rows.repeats, 1))[index],
                rows.mode[index],
            )
        later = np.diff(rows.clock[index], prepend=np.nan) != 0
        new = firsts(position) | (later & (np.diff(np.floor(rows.day[index]), prepend=0) != 0))
        rows.fate[index[~new]] = Fate.MERGED
        event, size = np.cumsum(new) - 1, int(new.sum())
        mode = np.zeros(size, np.intp)
        named = failed & (rows.mode[index] > 0)
        mode[event[named][::-1]] = rows.mode[index[named]][::-1]
        # Two orders on one day add up, but a row that is repeated costs only once.
        priced = np.isfinite(rows.cost[index])
        pairs = np.unique(event[priced] + 1j * rows.cost[index[priced]])
        owners = pairs.real.astype(np.intp)
        costs = np.where(
            np.bincount(owners, minlength=size), np.bincount(owners, pairs.imag, size), np.nan
        )
        return index[new], position[new], np.bincount(event, failed, size) > 0, costs, mode

    def spells(self, row_numbers: Codes, scale: float) -> tuple[Spells, Jobs]:
        """A spell follows each event. `scale` turns the clock into the unit of the results."""
        rows, watch = self.rows, self.watch
        index, position, failed, cost, mode = self._merge()
        is_job = (rows.status[index] != Status.STARTED) | failed
        is_job &= ~(rows.clock[index] < self.since[position])
        jobs = Jobs(self.part[position][is_job], failed[is_job], cost[is_job])
        clock, day, run = rows.clock[index], rows.day[index], watch.run[index]
        if self.from_new:  # an event at age 0 for every position, which has no row
            every = np.arange(len(self.asset))
            at = np.searchsorted(position, every)
            position, index = np.insert(position, at, every), np.insert(index, at, -1)
            clock, day = np.insert(clock, at, 0), np.insert(day, at, np.nan)
            failed, mode = np.insert(failed, at, False), np.insert(mode, at, 0)
            run = np.insert(run, at, self.end_run)
        first = firsts(position)
        last = np.roll(first, -1)

        def following(values: NDArray[Any], at_end: ArrayLike) -> NDArray[Any]:
            return np.where(last, at_end, np.roll(values, -1))

        birth, age_known = self._births(position, failed, first)
        end, ends_in_failure = following(clock, self.end[position]), following(failed, False)
        begin = np.fmax(clock, self.since[position])
        before = ~age_known | ((end <= begin) & (begin > clock))
        idle = before & (first | np.roll(before, 1)) & (index >= 0)
        rows.fate[index[idle]] = Fate.BEFORE_FIRST
        trusted = (run[birth] == following(run, self.end_run[position])) & (run[birth] >= 0)
        at_end = np.where(self.gone[position], Status.SUSPENDED, Status.RUNNING)
        age = (end - clock[birth]) * scale
        spells = Spells(
            part=self.part[position],
            position=position,
            outcome=following(np.where(failed, Status.FAILED, Status.PLANNED), at_end),
            entry=(np.minimum(begin, end) - clock[birth]) * scale,
            lower=age,
            upper=np.where(ends_in_failure, age, np.inf),
            units=np.ones(len(age)),
            start=day[birth],
            end=following(day, self.end_day[position]),
            mode=following(mode, 0),
            row=following(row_numbers[index], 0),
        )
        keep = ~before & trusted
        return (spells if keep.all() else spells.take(keep)), jobs

    def _births(self, position: Codes, failed: Flags, first: Flags) -> tuple[Codes, Flags]:
        """For each event, the one that began the part's life, and whether that is known."""
        every = np.arange(len(position))
        if not self.repaired:
            return every, np.ones(len(every), bool)
        birth = np.maximum.accumulate(np.where(~failed | first, every, 0))
        part = self.part[position]
        never_new = ~np.isin(part, part[~failed])
        if never_new.any():
            self.sheet.warnings.append(
                "no row says when a machine was new, so its age counts from its first failure, "
                "and any rise in the failure rate is understated. Add a row for each installation "
                "or overhaul, with the status 'installed'"
            )
        known = ~failed[birth] | never_new
        if not known.all():
            self.sheet.notes.append(
                "failures before a position's first planned job are left out, as its age is unknown"
            )
        return birth, known
