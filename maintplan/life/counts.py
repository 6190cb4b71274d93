"""How many replacements fall in a window of time, as whole distributions."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from scipy import special

from maintplan.life import lattice
from maintplan.life.arrays import Array, Numbers, Rows, Spectrum
from maintplan.life.base import Lifetime

NEGLIGIBLE = 1e-10
_ROUNDING = 1e-15  # a stock rule may ask for the far tail, so all above this is kept
MOST_RENEWALS = 300  # in one window at one position; beyond it a lattice is too coarse
_NARROW = 16  # chances, up to which a product of matrices is quicker than a fast transform

First = TypeVar("First", int, Rows)


@dataclass(frozen=True, eq=False)
class Count(Generic[First]):
    """A random count, which is `first + i` with probability `chances[i]`.

    A Count[Rows] holds several, such as one for each period, with a row of chances each.
    """

    first: First
    chances: Array

    def times(self, factor: int) -> "Count[First]":
        chances = np.zeros((*self.chances.shape[:-1], factor * self.chances.shape[-1]))
        chances[..., ::factor] = self.chances
        return Count(factor * self.first, chances)

    def quantile(self, level: float) -> Rows:
        """The least count that is not exceeded with this chance."""
        return self.first + (self.chances.cumsum(axis=-1)[..., :-1] < level - 1e-8).sum(axis=-1)

    def moments(self) -> Array:
        """Two rows: the mean and the variance."""
        n = np.arange(float(self.chances.shape[-1]))
        mean = self.chances @ n
        return np.array([self.first + mean, np.maximum(self.chances @ n**2 - mean**2, 0)])


NONE = Count(0, np.ones(1))


def poisson(mean: float) -> Count[int]:
    reach = 10 * math.sqrt(mean) + 20
    n = np.arange(max(0, math.floor(mean - reach)), math.ceil(mean + reach))
    return Count(int(n[0]), np.exp(special.xlogy(n, mean) - mean - special.gammaln(n + 1)))


def mixture(counts: Sequence[Count[int]], weights: Array) -> Count[int]:
    """One of the counts, chosen with chances in proportion to the weights."""
    first = min(count.first for count in counts)
    chances = np.zeros(max(count.first + len(count.chances) for count in counts) - first)
    for count, weight in zip(counts, weights / weights.sum(), strict=True):
        chances[count.first - first :][: len(count.chances)] += weight * count.chances
    return Count(int(first), chances)


def from_tails(tails: Array) -> Array:
    """P(count = k) for k = 0, 1, ..., from P(count ≥ k) for k = 1, 2, ... in the last axis."""
    chances = np.empty((*tails.shape[:-1], tails.shape[-1] + 1))
    chances[..., 0], chances[..., 1:] = 1.0, tails
    chances[..., :-1] -= tails
    return np.maximum(chances, 0.0)


def add_up(terms: Sequence[tuple[Array, Numbers]]) -> list[Count[int]]:
    """The sum of independent counts, for many cases at once.

    A term is the chances of a count (a row a case) and how many copies of it are added.
    """
    total = _summed(terms)
    return list(map(Count, total.first.tolist(), total.chances))


def mixed_sum(terms: Sequence[tuple[Array, Numbers]], shifts: Rows, weights: Array) -> Count[int]:
    """The mixture of `add_up`'s cases by their weights, each with its shift added."""
    total = _summed(terms)
    first, chances = total.first + shifts, total.chances
    lowest = int(first.min())
    places = (first - lowest)[:, None] + np.arange(chances.shape[1])
    shares = chances * (weights / weights.sum())[:, None]
    return Count(lowest, np.bincount(places.ravel(), shares.ravel()).astype(float))


def _summed(terms: Sequence[tuple[Array, Numbers]]) -> Count[Rows]:
    terms = [(chances, copies) for chances, copies in terms if np.any(copies)] or terms[:1]
    chances = padded([chances for chances, _ in terms])
    copies = np.array([np.broadcast_to(np.ravel(n), chances.shape[1]) for _, n in terms], float)
    return sum_of(chances, copies, _ROUNDING, room=chances.shape[2])


def padded(chances: Sequence[Array]) -> Array:
    """Chances of different widths, in one array."""
    shape = np.max([each.shape for each in chances], axis=0)
    found = np.zeros((len(chances), *shape))
    for row, each in zip(found, chances, strict=True):
        row[..., : each.shape[-1]] = each
    return found


def sum_of(
    chances: Array, copies: Array, negligible: float = NEGLIGIBLE, room: int = 0
) -> Count[Rows]:
    """The sum of independent counts, where `chances[p, j, n]` is P(count p is n in case j).

    There are `copies[p]` of count p, or `copies[p, j]`. Chances up to `negligible` are cut off.
    `room` widens the sum each way, for counts that are seldom more than 0 but then large.
    """
    chances, copies = chances / chances.sum(axis=2, keepdims=True), copies.reshape(len(copies), -1)
    n = np.arange(float(width := chances.shape[2]))
    means = chances @ n
    variance = (copies * np.maximum(chances @ n**2 - means**2, 0.0)).sum(axis=0)
    # The transform is circular, so it need only be wide enough for the likely sums: as many
    # standard deviations each way as leave that little of a normal's tail, and a few counts more.
    reach = (
        math.sqrt(-2 * math.log(negligible) * variance.max())
        + width / 2
        - math.log10(negligible) / 2
    )
    size = 8 * math.ceil((reach + room) / 4)
    if width > _NARROW:
        terms = np.fft.rfft(chances, size)
    else:
        waves = np.exp(-2j * np.pi / size * np.outer(n, np.arange(size // 2 + 1)))
        terms = (
            (chances.reshape(-1, width) @ waves.view(float)).view(complex).reshape(*means.shape, -1)
        )
    if (several := (copies != 1).any(axis=1)).any():
        terms[several] **= copies[several, :, None]
    wrapped = np.fft.irfft(terms.prod(axis=0), size)
    first = np.maximum(np.rint((copies * means).sum(axis=0)).astype(int) - size // 2, 0)
    if first.any():
        wrapped = np.take_along_axis(wrapped, (first[:, None] + np.arange(size)) % size, axis=1)
    likely = np.flatnonzero(wrapped.max(axis=0) > negligible)
    return Count(first + likely[0], np.maximum(wrapped[:, likely[0] : likely[-1] + 1], 0.0))


def cells_for(renewals: Numbers) -> Rows:
    """A lattice size at which the blur of this many summed cycles is a small part of one."""
    return (2 ** np.ceil(np.log2(np.clip(14 * renewals**1.5, 256, 1 << 14)))).astype(int)


class Length(NamedTuple):
    """A random length C, a row a case: E[min(C, x)] at each point x of a lattice, and columns of
    the values that C takes with some chance, each with that chance."""

    limited_mean: Array
    atoms: Sequence[tuple[Array, Array]]

    def transforms(self, x: Array) -> Spectrum:
        """Of the whole distribution, and of its atoms alone."""
        only = x + sum(p * (np.minimum(x, at) - x) for at, p in self.atoms)
        return lattice.transform(lattice.masses(np.stack([self.limited_mean, only]), x[:, 1:2]))


@cache
def _window_weights(cells: int) -> Spectrum:
    """For a length S on a lattice over the window: P(S ≤ window) and E(1 − S / window)⁺."""
    return lattice.weigher(np.stack([np.r_[np.ones(cells), 0.5], np.linspace(1, 0, cells + 1)]))


def renewal_counts(first: Length, later: Length, mean: Array, x: Array) -> tuple[Array, Array]:
    """The chances of each count in a window that opens at an event, and at a random time.

    The lattice x runs one step past the window. The time Sₖ to the kth event after one is `first`
    plus k − 1 of `later`, which has one atom and the given mean. A run of atoms is counted exactly,
    as it often ends on the window's edge.
    """
    window, weights = x[:, -2], _window_weights(x.shape[1] - 2)
    ended, left = [], [window]  # P(Sₖ ≤ window) and E(window − Sₖ)⁺
    summed, one = first.transforms(x), later.transforms(x)
    step, repeats = np.array(later.atoms[0])[..., 0]
    at, chance = np.array(first.atoms)[..., 0].transpose(1, 0, 2)
    for _ in range(100 * MOST_RENEWALS):
        whole, atoms = (summed @ weights).real
        other = whole - atoms
        ended.append(other[:, 0] + (chance * (at <= window * (1 + 1e-12))).sum(axis=0))
        left.append(other[:, 1] * window + (chance * np.maximum(window - at, 0.0)).sum(axis=0))
        if ended[-1].max() < NEGLIGIBLE:
            break
        summed, at, chance = summed * one, at + step, chance * repeats
    stationary = -np.diff(np.transpose(left)) / mean
    return from_tails(np.transpose(ended)), from_tails(stationary)


@lru_cache(maxsize=16)
def failures_by(life: Lifetime, span: float) -> Callable[[Array], Array]:
    """The chances of each count of failures from new, by any times up to `span`."""
    cells = int(cells_for(span / life.mean))
    x = np.arange(cells + 2, dtype=np.float64) * (step := span / cells)
    one = lattice.transform(lattice.masses(life.running_time(x), step))
    later, summed = [], one * one
    while (tail := lattice.cumulative(summed))[-1] > NEGLIGIBLE:
        later.append(tail)
        summed = summed * one

    def chances(t: Array) -> Array:
        tails = [life.failure_probability(t), *(np.interp(t, x[:-1], tail) for tail in later)]
        return from_tails(np.stack(tails, axis=-1))

    return chances
