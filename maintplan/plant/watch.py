"""One item's watch: all its positions over all the time that the records cover, silent or not."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from maintplan.fitting.bayes.evidence import Evidence
from maintplan.fitting.observations import Observations
from maintplan.life import Lifetime
from maintplan.life.arrays import Mask
from maintplan.life.doubt import failure_rate
from maintplan.plant.assets import Asset, Position
from maintplan.plant.events import Status
from maintplan.plant.history import NO_CHANCE, History, InService, Spells

_RECURRING = 3  # planned jobs, from which they may show an interval
_NEAR, _FAR_PAST, _MISSED = 1.25, 1.5, 2.2  # times an interval
_ROUNDING = 0.015  # of a usual age, which whole days and months of unequal length blur
_MOST_GROUPS, _NO_ROW = 24, Position(Asset("not in the log"))


@dataclass(frozen=True)
class Watch:
    """`units` are the positions that the item is said to have, `stated` is today's interval, and
    `lead_days` is how long a spare takes to come."""

    history: History
    units: int | None = None
    stated: float | None = None
    lead_days: float = 0.0

    @cached_property
    def logged(self) -> int:
        """The positions that have a row."""
        return len(np.union1d(self.history.spells.position, self.history.openings.position))

    @cached_property
    def silent(self) -> int:
        """The positions that have none, where the records would show any job there."""
        cover = self.history.cover
        if cover is None or not cover.all_positions or cover.last <= cover.first:
            return 0
        return max((self.units or max(cover.assets, 1)) - self.logged, 0)

    @property
    def positions(self) -> int:
        return self.logged + self.silent

    @cached_property
    def failures(self) -> int:
        """With any on the first day, which open the watch and so end no stretch of it."""
        return max(self.evidence.failures, int(self.history.jobs.failed.sum()))

    @cached_property
    def too_silent(self) -> bool:
        """Whether so many jobs would hardly have missed the silent positions by chance."""
        all_, some, jobs = self.positions, self.logged, len(self.history.jobs.part)
        if not (self.silent and jobs):
            return False
        ways = math.lgamma(all_ + 1) - math.lgamma(some + 1) - math.lgamma(self.silent + 1)
        return ways + jobs * math.log(max(some, 1) / all_) < math.log(NO_CHANCE)

    @property
    def length(self) -> float:
        """How much a position ages from the first day to the last; 0 without dates."""
        cover = self.history.cover
        return (cover.last - cover.first) * cover.pace if cover else 0.0

    @cached_property
    def lives(self) -> Spells:
        """Those that began at a known age."""
        lives = self._to_the_end(self.history.spells)
        return lives.take((lives.lower > lives.entry) | (lives.outcome == Status.FAILED))

    @cached_property
    def openings(self) -> Spells:
        """Those that were watched."""
        return self._openings.take(~self._are_gaps)

    @cached_property
    def _are_gaps(self) -> Mask:
        """A first stretch that missed two planned jobs shows a gap in the log, not a long life."""
        return self._openings.lower > _MISSED * self.practice

    @property
    def gaps(self) -> int:
        return int(self._openings.units @ self._are_gaps)

    @cached_property
    def _openings(self) -> Spells:
        """Each position's stretch from the start of the watch to its first event, or to the end."""
        openings, cover = self._to_the_end(self.history.openings), self.history.cover
        if cover and self.silent:
            silent = Spells(
                part=np.zeros(1, np.intp),
                position=np.full(1, -1),
                outcome=np.full(1, Status.RUNNING),
                entry=np.zeros(1),
                lower=np.full(1, self.length),
                upper=np.full(1, np.inf),
                units=np.full(1, float(self.silent)),
                start=np.full(1, cover.first),
                end=np.full(1, cover.last),
                mode=np.zeros(1, np.intp),
                row=np.zeros(1, np.intp),
            )
            openings = openings.followed_by(silent)
        return openings.take(openings.lower > 0)

    @property
    def without_jobs(self) -> list[InService]:
        """The positions that are still in their first stretch, each as old as that is long. Those
        with no row are in a few groups, so that each group can be given another age."""
        first = self._openings._replace(lower=np.where(self._are_gaps, 0, self._openings.lower))
        running = first.take(first.outcome == Status.RUNNING)
        named = running.take(running.position >= 0)
        found = [
            InService(self.history.names.position(at), 1, age, None, None)
            for at, age in zip(named.position.tolist(), named.lower.tolist(), strict=True)
        ]
        groups = min(self.silent, _MOST_GROUPS)
        sizes = (len(range(n, self.silent, groups)) for n in range(groups))
        return found + [InService(_NO_ROW, size, running.lower[-1], None, None) for size in sizes]

    def _to_the_end(self, spells: Spells) -> Spells:
        """A meter's last reading is mostly that of a job, and its asset has run on since."""
        cover, paces = self.history.cover, self.history.paces
        if cover is None or paces is None or not cover.to_the_end:
            return spells
        days = np.where(spells.outcome == Status.RUNNING, np.fmax(cover.last - spells.end, 0), 0)
        gained = days * np.nan_to_num(paces[spells.position], nan=cover.pace)
        return spells._replace(lower=spells.lower + gained, end=spells.end + days)

    @cached_property
    def recurring(self) -> float | None:
        """The usual age at a planned job, where such jobs recur and few parts get far past it."""
        planned = self.lives.take(self.lives.outcome == Status.PLANNED)
        if (jobs := planned.units.sum()) < _RECURRING or not (usual := self.history.usual_interval):
            return None
        near = planned.units @ (np.abs(np.log(planned.lower / usual)) <= math.log(_NEAR))
        if 2 * near < jobs or 2 * self._past(usual) > jobs:
            return None
        rounded = (float(f"{usual:.{digits}g}") for digits in (1, 2, 3))
        return next(each for each in rounded if abs(each / usual - 1) < _ROUNDING)

    @property
    def unsteady_jobs(self) -> int:
        """The planned jobs, where they are many but show no interval, and none is stated."""
        jobs = int(self.lives.units @ (self.lives.outcome == Status.PLANNED))
        many = jobs >= max(_RECURRING, self.failures / 2)
        return jobs if many and not (self.stated or self.recurring) else 0

    def _past(self, interval: float) -> float:
        """How many parts ran far past it."""
        both = self.lives, self._openings
        return float(sum(each.units @ (each.lower > _FAR_PAST * interval) for each in both))

    @cached_property
    def practice(self) -> float:
        """The interval that the records show, or do not belie; infinite if there is none.

        Jobs come a little early or late, so a stated interval near the usual age stands.
        """
        stated, usual = self.stated, self.recurring
        if usual:
            return stated if stated and max(stated / usual, usual / stated) < _NEAR else usual
        both = self.lives, self._openings
        jobs = sum(each.units @ (each.outcome == Status.PLANNED) for each in both)
        return stated if stated and self._past(stated) <= jobs else math.inf

    def failure_rate(self, life: Lifetime) -> float:
        """In the long run at one position, under the practice."""
        return float(failure_rate(life, self.practice))

    @property
    def as_repaired(self) -> tuple[Spells, Spells]:
        """A machine that is mended has no steady state, so its first stretch counts as from new."""
        return self.lives.followed_by(self.openings), self.openings.take(np.zeros(0, np.intp))

    @cached_property
    def evidence(self) -> Evidence:
        lives, openings = self.as_repaired if self.history.repaired else (self.lives, self.openings)
        planned = openings.outcome == Status.PLANNED
        return Evidence(self._seen(lives), self._seen(openings), planned, self.practice)

    def _seen(self, spells: Spells) -> Observations:
        return self.history.observations(spells, in_order=False)


@dataclass(frozen=True)
class MixedWatch(Watch):
    """An item whose positions are in `groups` under different intervals, or under none."""

    groups: tuple[Watch, ...] = ()

    @cached_property
    def recurring(self) -> None:
        return None

    @property
    def unsteady_jobs(self) -> int:
        return 0

    @cached_property
    def practice(self) -> float:
        """The longest, which is how far the records reach."""
        return max(group.practice for group in self.groups)

    def failure_rate(self, life: Lifetime) -> float:
        return (
            sum(each.positions * each.failure_rate(life) for each in self.groups) / self.positions
        )

    @cached_property
    def openings(self) -> Spells:
        return reduce(Spells.followed_by, (group.openings for group in self.groups))

    @cached_property
    def evidence(self) -> Evidence:
        return replace(super().evidence, groups=tuple(group.evidence for group in self.groups))
