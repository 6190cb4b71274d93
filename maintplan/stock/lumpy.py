"""Demand in a lead time, from a history of issues that come in lumps.

Issues arrive as a Poisson process, with the sizes seen. If S(z) is the transform of a size and r
the issues in a period, the demand D in n periods has the transform exp(r·n·(S − 1)).

A period's total is not an issue: a period has at most one. So totals are drawn a period at a time,
and the transform is (1 − r + r·S)ⁿ. Days are totalled too where the issues are not scattered at
random over them, as when one job draws several lines.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintplan.life.arrays import Array, Mask, Numbers, Rows, Spectrum
from maintplan.life.counts import NONE, Count
from maintplan.stock.issues import ENOUGH, Issues

_CELLS = 1024  # the most in a lattice; larger amounts are counted in coarser grains
_SHOWS_SETS = 2**8  # the odds against issues all being multiples of one number, to rely on that


def by_period(issues: Issues) -> Mask:
    """The parts whose issues are totals, or nearly daily, or bunched beyond chance on some days."""
    scattered = issues.watched * -np.expm1(-issues.counts / issues.watched)
    bunched = scattered - issues.busy > 3 * np.sqrt(np.maximum(issues.counts - scattered, 0)) + 1
    return np.asarray(issues.totalled | bunched | (issues.busy > 0.3 * issues.watched))


def dispersion(issues: Issues) -> Array:
    """By part, the variance of the demand in any stretch of time over its mean."""
    each = issues.added_up(totalled := by_period(issues))
    square = each.sums(each.size**2) / np.where(issues.counts, issues.issued, 1)
    return np.asarray(np.maximum(square - totalled * issues.issued / issues.watched, 0))


@dataclass(frozen=True)
class CompoundDemand:
    """The demand of parts that each have issues. Times are in periods.

    The issues came in `watched` periods, and `totalled` marks the parts with one entry a period. A
    row of `lead_times` holds the lengths that a part's lead time may have, with chances `weights`.
    `pack` is the supplier's.
    """

    issues: Issues
    watched: Array
    totalled: Mask
    lead_times: Array
    weights: Array
    pack: Array

    @cached_property
    def rate(self) -> Array:
        """Issues in a period."""
        return self.issues.counts / self.watched

    @cached_property
    def set_size(self) -> Array:
        """4 for a part that is always issued in fours, if its packs allow ordering it so."""
        issues, pack = self.issues, self.pack.astype(np.int64)
        whole = np.where(issues.size % 1 == 0, issues.size, 1).astype(np.int64)
        common = issues.reduced(np.gcd, whole).astype(np.int64)
        common = np.where(common % pack == 0, common, np.gcd(common, pack))
        shown = (issues.counts >= ENOUGH) & (
            issues.counts * np.log2(common) >= np.log2(_SHOWS_SETS)
        )
        return np.where(shown, common, 1.0)

    @cached_property
    def _moments(self) -> list[Array]:
        """The sums of the sizes and of their squares, per period."""
        return [self.issues.sums(self.issues.size**n) / self.watched for n in (1, 2)]

    @cached_property
    def _reach(self) -> tuple[Array, Array]:
        """The least and the most pieces that a lead time and one more issue may well take."""
        issues = self.issues
        mean, square = self._moments
        shortest, longest = self.lead_times.min(axis=1), self.lead_times.max(axis=1)
        largest = np.ceil(issues.reduced(np.maximum, issues.size))
        spread = 7 * np.sqrt(np.maximum(square, mean) * longest)
        return np.maximum(mean * shortest - spread, 0), mean * longest + spread + 5 * largest

    @cached_property
    def _most_cells(self) -> Array:
        """Many issues in a lead time need more, or the rounding of their sizes would add up."""
        return np.where(self.rate * self.lead_times.max(axis=1) < 30, _CELLS, 8.0 * _CELLS)

    @cached_property
    def grain(self) -> Array:
        """The pieces that the counts take as one."""
        low, high = self._reach
        return np.asarray(np.ceil((high - low) / self._most_cells / self.set_size) * self.set_size)

    def counts(self) -> tuple[list[Count[int]], list[Count[int]]]:
        """In grains: D, and the demand that is ahead of a piece that is asked for.

        The second is D plus the piece's place within its own issue, which makes the fill rate a
        share of pieces. With no lead time, nothing is ever ahead.
        """
        low, high = (end / self.grain for end in self._reach)
        widths = 2 ** np.ceil(np.log2(np.clip(high - low, 16, self._most_cells))).astype(int)
        at_random, further = [NONE] * len(widths), [NONE] * len(widths)
        widths[self.lead_times.max(axis=1) == 0] = 0
        for width in np.unique(widths[widths > 0]).tolist():
            rows = np.flatnonzero(widths == width)
            first = low[rows].astype(int)
            wrapped = (first[:, None] + np.arange(width)) % width  # the transform is circular
            transforms = self._transforms(rows, width)
            for found, transform in zip((at_random, further), transforms, strict=True):
                chances = np.take_along_axis(np.fft.irfft(transform), wrapped, axis=1).clip(0)
                for row, start, each in zip(rows.tolist(), first.tolist(), chances, strict=True):
                    found[row] = Count(start, each)
        return at_random, further

    def _transforms(self, rows: Rows, width: int) -> tuple[Spectrum, Spectrum]:
        sizes = self._sizes(rows, width)
        larger = np.maximum(1 - np.cumsum(sizes, axis=1), 0)
        place = np.fft.rfft(larger / larger.sum(axis=1, keepdims=True))
        step, totalled = self.rate[rows, None] * (np.fft.rfft(sizes) - 1), self.totalled[rows]
        demand, before = np.zeros_like(step), np.zeros_like(step)
        for periods, weight in zip(self.lead_times[rows].T, self.weights, strict=True):
            scattered = weight * np.exp(step[~totalled] * periods[~totalled, None])
            demand[~totalled] += scattered
            before[~totalled] += scattered
            if totalled.any():
                some, steps, lengths = rows[totalled], step[totalled], periods[totalled]
                demand[totalled] += weight * self._totals(some, steps, lengths)
                # On average, a piece's place in its period's total covers half of that period.
                before[totalled] += weight * self._totals(some, steps, np.maximum(lengths - 0.5, 0))
        return demand, before * place

    def _totals(self, rows: Rows, step: Spectrum, periods: Array) -> Spectrum:
        """The transform of so many periods' totals, where 1 + `step` is that of one.

        A part of a period is a smaller total with a smaller chance, which have that part of a
        period's mean and of its variance.
        """
        whole, part = np.divmod(periods + 1e-9, 1)
        found = (1 + step) ** whole[:, None]
        if (part > 1e-6).any():
            mean, square = (moment[rows] for moment in self._moments)
            smaller = 1 - (1 - part) * mean**2 / square
            sizes = np.fft.rfft(self._sizes(rows, 2 * step.shape[1] - 2, smaller))
            found *= 1 + (self.rate[rows] * part / smaller)[:, None] * (sizes - 1)
        return found

    def _sizes(self, rows: Rows, width: int, scale: Numbers = 1.0) -> Array:
        """The chance of each size. One between two grains is shared out, which keeps the mean."""
        some = self.issues.of(rows)
        whole, part = np.divmod(some.size / (self.grain[rows] / scale)[some.part], 1)
        cell, cells = some.part * width + whole.astype(int), len(rows) * width
        shares = np.bincount(cell, 1 - part, cells) + np.bincount(cell + 1, part, cells)
        return np.asarray(shares.reshape(-1, width) / some.counts[:, None])
