"""The issues of many parts, in flat arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maintplan.life.arrays import Array, Mask, Rows

ENOUGH = 5
"""The periods with an issue that it takes to judge a part."""


@dataclass(frozen=True)
class Issues:
    """Issue i took `size[i]` pieces of `part[i]` in period `when[i]`; in order of part, then time.

    There are `parts` parts, watched for `periods` days, weeks or months. `totalled` says that an
    entry is all that was issued in its period.
    """

    part: Rows
    when: Rows
    size: Array
    parts: int
    periods: int
    totalled: bool = False

    @cached_property
    def counts(self) -> Rows:
        return np.bincount(self.part, minlength=self.parts)

    @cached_property
    def starts(self) -> Rows:
        """Where each part's issues begin."""
        return np.cumsum(self.counts) - self.counts

    @cached_property
    def opens_period(self) -> Mask:
        """The entries that are their part's first in their period."""
        return np.diff(self.part * self.periods + self.when, prepend=-1) > 0

    @cached_property
    def busy(self) -> Array:
        """By part, the periods with an issue."""
        return self.sums(self.opens_period)

    @cached_property
    def issued(self) -> Array:
        return self.sums(self.size)

    @cached_property
    def watched(self) -> Array:
        """By part, the periods in which it was in use: all, unless it is plainly a newer part."""
        late = self.reduced(np.minimum, self.when)
        return self.periods - np.where(self._is_no_chance(late), late, 0)

    @cached_property
    def stopped(self) -> Array:
        """By part, the periods since its last issue, where that is too long for chance; else 0."""
        quiet = self.periods - 1 - self.reduced(np.maximum, self.when)
        return np.where(self._is_no_chance(quiet), quiet, 0)

    def _is_no_chance(self, gap: Array) -> Mask:
        """Whether issues at random would hardly ever all miss a stretch of this length."""
        return (self.busy >= ENOUGH) & ((1 - gap / self.periods) ** self.busy < 0.001)

    def sums(self, values: Array | Mask) -> Array:
        """By part, the sum of a value that each issue has."""
        return np.bincount(self.part, values, self.parts).astype(float)

    def reduced(self, operation: np.ufunc, values: Array | Rows) -> Array:
        """As `sums`, for another operation; 0 for a part with no issues."""
        found = np.zeros(self.parts)
        found[self.counts > 0] = operation.reduceat(values, self.starts[self.counts > 0])
        return found

    @cached_property
    def usual(self) -> Array:
        """By part, the median issue; 0 where there is none."""
        ordered, found = self.size[np.lexsort((self.size, self.part))], np.zeros(self.parts)
        found[self.counts > 0] = ordered[(self.starts + (self.counts - 1) // 2)[self.counts > 0]]
        return found

    @cached_property
    def step(self) -> Array:
        """By part, what its stock is counted in: 1, or a tenth or less for goods that are issued
        in fractions, so that a usual issue is two steps or more."""
        fine = 10 ** np.floor(np.log10(np.clip(self.usual / 2, 1e-6, 0.1)) + 1e-9)
        return np.where(self.sums(self.size % 1 > 0), fine, 1.0)

    def most_within(self, part: int, periods: float) -> float:
        """The most that was ever issued of one part in this many periods."""
        own = slice(self.starts[part], self.starts[part] + self.counts[part])
        when, total = self.when[own], np.append(0, self.size[own].cumsum())
        return float((total[when.searchsorted(when + max(periods, 1))] - total[:-1]).max())

    def of(self, parts: Rows) -> "Issues":
        """The issues of these parts, numbered anew. Part -1 has none."""
        counts, starts = np.append(self.counts, 0)[parts], np.append(self.starts, 0)[parts]
        rows = np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
        part = np.repeat(np.arange(len(parts)), counts)
        return replace(
            self, part=part, when=self.when[rows], size=self.size[rows], parts=len(parts)
        )

    def between(self, first: int, end: int) -> "Issues":
        """The periods from `first` up to, but not including, `end`."""
        kept = (self.when >= first) & (self.when < end)
        part, when, size = self.part[kept], self.when[kept] - first, self.size[kept]
        return replace(self, part=part, when=when, size=size, periods=end - first)

    def added_up(self, which: Mask) -> "Issues":
        """With one entry a period for `which` parts."""
        kept = self.opens_period | ~which[self.part]
        size = np.bincount(np.cumsum(kept) - 1, self.size).astype(float)
        return replace(self, part=self.part[kept], when=self.when[kept], size=size)
