"""How many replacements fall in a window of time, as whole distributions."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from maintplan.life import lattice
from maintplan.life.base import Array, Lifetime, Values

NEGLIGIBLE = 1e-10
MOST_RENEWALS = 300  # in one window at one position; beyond it a lattice is too coarse


@dataclass(frozen=True)
class Count:
    """A random count, which is `first + i` with probability `chances[i]`."""

    first: int
    chances: Array


def poisson(mean: float) -> Count:
    reach = 10 * math.sqrt(mean) + 20
    n = np.arange(max(0, math.floor(mean - reach)), math.ceil(mean + reach))
    return Count(int(n[0]), np.exp(special.xlogy(n, mean) - mean - special.gammaln(n + 1)))


def from_tails(tails: Array) -> Array:
    """P(count = k) for k = 0, 1, ..., from P(count ≥ k) for k = 1, 2, ... in the last axis."""
    return np.maximum(-np.diff(tails, prepend=1.0, append=0.0), 0.0)


def add_up(terms: Sequence[tuple[Array, Values]]) -> list[Count]:
    """The sum of independent counts, for many cases at once.

    A term is the chances of a count (a row a case) and how many copies of it are added.
    """
    mean = variance = np.zeros(1)
    for chances, copies in terms:
        k = np.arange(chances.shape[1])
        mean = mean + copies * (chances @ k)
        variance = variance + copies * np.maximum(chances @ k**2 - (chances @ k) ** 2, 0.0)
    # The transform is circular, so it need only be wide enough for the likely sums.
    width = 16 * math.sqrt(variance.max()) + 16 + 2 * max(c.shape[1] for c, _ in terms)
    size = 1 << math.ceil(math.log2(width))
    product: Values = 1.0
    for chances, copies in terms:
        unit = chances / chances.sum(axis=1, keepdims=True)
        product = product * np.fft.rfft(unit, size) ** np.reshape(copies, (-1, 1))
    first = np.maximum(np.rint(mean).astype(int) - size // 2, 0)
    wrapped = (first[:, None] + np.arange(size)) % size
    summed = np.maximum(np.take_along_axis(np.fft.irfft(product), wrapped, axis=1), 0.0)
    return [Count(start, row) for start, row in zip(first.tolist(), summed, strict=True)]


def cells_for(renewals: Values) -> Values:
    """A lattice size at which the blur of this many summed cycles is a small part of one."""
    return (2 ** np.ceil(np.log2(np.clip(14 * renewals**1.5, 256, 1 << 14)))).astype(int)


def renewal_counts(
    limited_mean: Callable[[Values], Array],
    mean: Array,
    planned: tuple[Array, Array],
    window: float,
    cells: int,
) -> tuple[Array, Array]:
    """The chances of each count for a process just renewed, and for one met at a random time.

    Each row is a cycle length C, given by E[min(C, x)] and its mean. `planned` is a length that C
    takes exactly, and the chance of that. A run of such cycles is counted exactly, because it
    often ends just on the window's edge.
    """
    length, chance = planned
    x = np.arange(cells + 2) * (step := window / cells)
    at_length = chance[:, None] * np.minimum(x, length[:, None]) + (1 - chance[:, None]) * x
    one = lattice.transform(
        np.stack([lattice.masses(limited_mean(x), step), lattice.masses(at_length, step)])
    )
    weights = lattice.weigher(np.stack([np.r_[np.ones(cells), 0.5], window - x[:-1]]))
    ended, left = [], [np.full(len(mean), window)]  # P(Sₖ ≤ window) and E(window − Sₖ)⁺
    summed = one
    for k in range(1, 100 * MOST_RENEWALS):
        whole, planned_only = (summed @ weights).real
        other = whole - planned_only
        ended.append(other[:, 0] + chance**k * (k * length <= window * (1 + 1e-12)))
        left.append(other[:, 1] + chance**k * np.maximum(window - k * length, 0.0))
        if ended[-1].max() < NEGLIGIBLE:
            break
        summed = summed * one
    stationary = -np.diff(np.transpose(left)) / mean[:, None]
    return from_tails(np.transpose(ended)), from_tails(stationary)


def failures_by(life: Lifetime, span: float) -> Callable[[Array], Array]:
    """The chances of each count of failures from new, by any times up to `span`."""
    cells = int(cells_for(span / life.mean))
    x = np.arange(cells + 2) * (step := span / cells)
    one = lattice.transform(lattice.masses(life.running_time(x), step))
    later, summed = [], one * one
    while (tail := lattice.cumulative(summed))[-1] > NEGLIGIBLE:
        later.append(tail)
        summed = summed * one

    def chances(t: Array) -> Array:
        tails = [life.failure_probability(t), *(np.interp(t, x[:-1], tail) for tail in later)]
        return from_tails(np.stack(tails, axis=-1))

    return chances
