"""From events to each position's spells: a replacement ends one life, and starts the next."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from maintplan.life.arrays import Array, Mask, Rows
from maintplan.plant.events import (
    CLOSINGS,
    FAILURES,
    Events,
    Register,
    Status,
    distinct_totals,
    firsts,
    largest,
    lasts,
)
from maintplan.plant.history import NO_SPELLS, Jobs, Spells
from maintplan.plant.observation import ObservationWindow

T = TypeVar("T", bound=np.generic)


class _Renewals(NamedTuple):
    """Replacements or repairs in order of position and time. `event` is each one's first event,
    and `hidden` marks the failures that only a test found."""

    event: Rows
    position: Rows
    failed: Mask
    hidden: Mask
    cost: Array
    mode: Rows


class LifeBuilder:
    """Works through the used events in order of position and time.

    With `repaired`, a failure leaves the age as it was. With `from_new`, the clock is each part's
    own age, so every position starts with a new part at 0.

    Attributes:
        asset, part: By position.
        never_new: Whether some repaired part has no renewal at all, so ages count from a failure.
        age_unknown: Whether failures before a position's first renewal were left out.
    """

    def __init__(
        self,
        events: Events,
        names: Register,
        window: ObservationWindow,
        repaired: bool,
        from_new: bool,
    ) -> None:
        self.events, self.window, self.repaired, self.from_new = events, window, repaired, from_new
        self.never_new = self.age_unknown = False
        self._why_unused = np.full(len(events.row), "", object)
        index, part = self._used()
        position = names.place(events.asset[index], events.slot[index], part)
        day = np.floor(np.nan_to_num(events.day[index]))
        order = np.lexsort((events.status[index], events.clock[index], day, position))
        self._index, self._position = index[order], position[order]
        first = firsts(self._position)
        self.part, self.asset = part[order][first], events.asset[self._index[first]]
        self._slot = events.slot[self._index[first]]
        self._named = events.part[self._index[first]] == self.part  # and not shared by all parts
        self.all_alone = len(self.asset) == len(index) > 1
        self._bound_the_watch()

    @property
    def unused(self) -> Counter[str]:
        """How many events added nothing: "ignored", "merged" or "before_first"."""
        return Counter(self._why_unused[self._why_unused != ""].tolist())

    def _used(self) -> tuple[Rows, Rows]:
        """The events in use and their parts. One that names no part opens or closes them all."""
        part, used = self.events.part, np.flatnonzero(self.events.used)
        if not part[used].any():
            return used, part[used]
        shared, own = used[part[used] == 0], used[part[used] > 0]
        parts = np.unique(part[own])
        index = np.append(own, np.repeat(shared, len(parts)))
        return index, np.append(part[own], np.tile(parts, len(shared)))

    def _bound_the_watch(self) -> None:
        """Set each position's end and late start, and keep only the events that are jobs."""
        events, window, index, position = self.events, self.window, self._index, self._position
        status, clock, size = events.status[index], events.clock[index], len(self.asset)
        closing, opening = np.isin(status, CLOSINGS), (status == Status.STARTED) & self.from_new
        self._since = window.since[self.asset]
        if self.from_new:
            self._since = largest(position[opening], clock[opening], size)
            oldest = clock == largest(position, clock, size)[position]
            closing |= (status == Status.SUSPENDED) & oldest
        self._end, self._end_day = window.clock[self.asset], window.day[self.asset]
        self._end_run, self._gone = window.last_run[self.asset], window.silent[self.asset]
        closer = closing & lasts(position)
        closed = position[closer]
        self._end[closed], self._end_day[closed] = clock[closer], events.day[index[closer]]
        self._end_run[closed] = window.run[index[closer]]
        early = self._end_day[closed] < np.floor(np.fmax.reduce(window.day))
        self._gone[closed] = (status[closer] == Status.RETIRED) | early
        self._why_unused[index[closing & ~closer]] = "ignored"
        self._index, self._position = index[~closing & ~opening], position[~closing & ~opening]

    def _repairs(self) -> _Renewals:
        """Two repairs at one cumulative age are two failures."""
        events, index = self.events, self._index
        failed = np.isin(events.status[index], FAILURES)
        times = np.where(failed, events.repeats[index], 1).astype(np.intp)
        index, position, failed = (
            index.repeat(times),
            self._position.repeat(times),
            failed.repeat(times),
        )
        cost = (events.cost / np.maximum(events.repeats, 1))[index]
        return _Renewals(index, position, failed, np.zeros_like(failed), cost, events.mode[index])

    def _merged(self) -> _Renewals:
        """The events of one position on one day are one job, and a failure if any of them is."""
        events, index, position = self.events, self._index, self._position
        status = events.status[index]
        later = np.diff(events.clock[index], prepend=np.nan) != 0
        new = firsts(position) | (later & (np.diff(np.floor(events.day[index]), prepend=0) != 0))
        self._why_unused[index[~new]] = "merged"
        job, size = np.cumsum(new) - 1, int(new.sum())
        failed = np.bincount(job, np.isin(status, FAILURES), size) > 0
        noticed = self.repaired | (np.bincount(job, status == Status.FAILED, size) > 0)
        mode = np.zeros(size, np.intp)
        named = np.isin(status, FAILURES) & (events.mode[index] > 0)
        mode[job[named][::-1]] = events.mode[index[named]][::-1]
        cost = distinct_totals(job, events.cost[index], size)
        return _Renewals(index[new], position[new], failed, failed & ~noticed, cost, mode)

    def build(self, scale: float) -> tuple[Spells, Jobs, Spells]:
        """The spell that follows each job, the jobs, and the stretch before each position's first.
        `scale` turns the clock into the unit of the results."""
        events = self.events
        found = self._repairs() if self.repaired and self.from_new else self._merged()
        is_job = (events.status[found.event] != Status.STARTED) | found.failed
        is_job &= ~(events.clock[found.event] < self._since[found.position])
        jobs = Jobs(self.part[found.position][is_job], found.failed[is_job], found.cost[is_job])
        if self.from_new:
            return self._spells(self._with_new_parts(found), scale), jobs, NO_SPELLS
        return self._spells(found, scale), jobs, self._openings(found, scale)

    def _openings(self, found: _Renewals, scale: float) -> Spells:
        """From the start of the watch to each position's first job, or to its end if it has none.
        There is no such stretch where the first row puts a part in, or precedes the watch."""
        events, window, size = self.events, self.window, len(self.asset)
        first = _Renewals._make(values[firsts(found.position)] for values in found)
        at, start = first.position, window.opened[self.asset]
        end, day, mode = self._end.copy(), self._end_day.copy(), np.zeros(size, np.intp)
        end[at], day[at], mode[at] = events.clock[first.event], events.day[first.event], first.mode
        outcome = np.where(self._gone, Status.SUSPENDED, Status.RUNNING)
        outcome[at] = self._outcomes(first)
        if len(hidden := at[first.hidden]):  # midway between the last look and the test
            looks = self._last_looks(hidden, end[hidden], np.full(len(hidden), False))
            end[hidden] = (end[hidden] + np.fmax(looks, start[hidden])) / 2
        if np.isfinite(window.since).any():  # a job on that day came in the course of it
            start = np.where((day == window.first_day) & (end == day), start - 0.5, start)
        length, counts = (end - start) * scale, self._named.copy()
        counts[at] = (events.status[first.event] != Status.STARTED) | first.failed
        return Spells(
            part=self.part,
            position=np.arange(size),
            outcome=outcome,
            entry=np.zeros(size),
            lower=length,
            upper=np.where(outcome == Status.FAILED, length, np.inf),
            units=np.ones(size),
            start=np.full(size, window.first_day),
            end=day,
            mode=mode,
            row=np.zeros(size, np.intp),
        ).take(counts & (length > 0))

    def _outcomes(self, found: _Renewals) -> Array:
        """How each one ends the life before it."""
        is_removal = self.events.status[found.event] == Status.REMOVED
        unfailed = np.where(is_removal, Status.SUSPENDED, Status.PLANNED)
        return np.where(found.failed, Status.FAILED, unfailed)

    def _with_new_parts(self, found: _Renewals) -> _Renewals:
        """With a renewal at the start of each position, whose event is −1 as it has none."""
        every = np.arange(len(self.asset))
        at = np.searchsorted(found.position, every)
        return _Renewals(
            event=np.insert(found.event, at, -1),
            position=np.insert(found.position, at, every),
            failed=np.insert(found.failed, at, False),
            hidden=np.insert(found.hidden, at, False),
            cost=np.insert(found.cost, at, np.nan),
            mode=np.insert(found.mode, at, 0),
        )

    def _spells(self, renewals: _Renewals, scale: float) -> Spells:
        index, position, failed, hidden, _, mode = renewals
        events, real, last = self.events, index >= 0, lasts(position)
        clock, day = (
            np.where(real, events.clock[index], 0),
            np.where(real, events.day[index], np.nan),
        )
        run = np.where(real, self.window.run[index], self._end_run[position])

        def following(values: NDArray[T], at_end: ArrayLike) -> NDArray[T]:
            return np.where(last, at_end, np.roll(values, -1))

        birth, age_known = self._births(position, failed)
        end, end_day = (
            following(clock, self._end[position]),
            following(day, self._end_day[position]),
        )
        begin = np.fmax(clock, self._since[position])
        before = ~age_known | ((end <= begin) & (begin > clock))
        idle = before & (firsts(position) | np.roll(before, 1)) & real
        self._why_unused[index[idle]] = "before_first"
        trusted = (run[birth] == following(run, self._end_run[position])) & (run[birth] >= 0)
        sound = end.copy()
        if hidden.any():
            # Where every failure hides, a part in place is known to be sound only at its last test.
            only_hidden = ~np.isin(self.part, self.part[position[failed & ~hidden]])[position]
            untested = (
                last
                & only_hidden
                & (end == end_day)
                & np.isin(self.part, self.part[position[hidden]])[position]
            )
            doubtful = following(hidden, False) | untested
            looks = self._last_looks(position[doubtful], end[doubtful], untested[doubtful])
            sound[doubtful] = np.fmax(looks, np.minimum(begin, end)[doubtful])
            end_day = np.where(untested, sound, end_day)
        at_end = np.where(self._gone[position], Status.SUSPENDED, Status.RUNNING)
        spells = Spells(
            part=self.part[position],
            position=position,
            outcome=following(self._outcomes(renewals), at_end),
            entry=(np.minimum(begin, end) - clock[birth]) * scale,
            lower=(sound - clock[birth]) * scale,
            upper=np.where(following(failed, False), (end - clock[birth]) * scale, np.inf),
            units=np.ones(len(position)),
            start=day[birth],
            end=end_day,
            mode=following(mode, 0),
            row=following(events.row[index], 0),
        )
        return spells.take(~before & trusted)

    def _last_looks(self, positions: Rows, ends: Array, inclusive: Mask) -> list[float]:
        """The clock when each position was last found sound before its end; −∞ if it never was.

        A look that names no part, or no slot either, is at all that its asset holds there.
        """
        events, rows = self.events, np.flatnonzero(self.events.looked_at)
        rows = rows[np.argsort(events.clock[rows])]
        clocks: dict[tuple[int, ...], list[float]] = defaultdict(lambda: [-np.inf])
        columns = (events.asset, events.slot, events.part, events.clock)
        for *place, clock in zip(*(column[rows].tolist() for column in columns), strict=True):
            clocks[tuple(place)].append(clock)
        found = []
        for at, end, counts in zip(positions, ends, inclusive, strict=True):
            asset, slot, part = self.asset[at], self._slot[at], self.part[at]
            search = bisect_right if counts else bisect_left
            seen = (clocks[key] for key in ((asset, slot, part), (asset, slot, 0), (asset, 0, 0)))
            found.append(max(each[search(each, end) - 1] for each in seen))
        return found

    def _births(self, position: Rows, failed: Mask) -> tuple[Rows, Mask]:
        """For each renewal, the one that began the part's life, and whether that is known."""
        every = np.arange(len(position))
        if not self.repaired:
            return every, np.ones(len(every), bool)
        birth = np.maximum.accumulate(np.where(~failed | firsts(position), every, 0))
        part = self.part[position]
        never_new = ~np.isin(part, part[~failed])
        known = ~failed[birth] | never_new
        self.never_new, self.age_unknown = bool(never_new.any()), not known.all()
        return birth, known
