"""Doubt in a part's rate of failures, as a few lifetimes that forecasts can be mixed over.

The rate is taken to be a gamma, with the mean and the variance that plausible lifetimes give it.
So Poisson failures become negative binomial, and those of a part that wears keep their regularity.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from maintplan.life.arrays import Array, Numbers, Rows, ignore_float_errors, take
from maintplan.life.base import Lifetime

WEARING_SHAPE = 1.5
"""The Weibull shape above which a part is said to wear."""

_DOUBLINGS = np.array([-3, -2, -1, 0, 1, 2, 3, np.inf])  # of the anchor, at which it is tabulated
_FEWEST_NODES, _MOST_NODES = 3, 32
_UNLIKELY = 1e-7
_MOST_STRETCH, _HALVINGS = 12.0, 24  # in logs, and to find it to a millionth


@ignore_float_errors
def failure_rate(life: Lifetime, interval: Numbers) -> Array:
    """In the long run at one position, where parts are also replaced at this age."""
    return np.asarray(life.failure_probability(interval) / life.running_time(interval))


@ignore_float_errors
def stretch_for(life: Lifetime, interval: Numbers, factor: Numbers) -> Array:
    """By how much the life must be stretched for its failure rate to be `factor` times as high."""
    wanted = factor * failure_rate(life, interval)
    found, step = np.ones(wanted.shape), _MOST_STRETCH
    for _ in range(_HALVINGS):
        too_high = failure_rate(life, interval / found) > wanted * found
        found *= np.exp((step := step / 2) * np.where(too_high, 1, -1))
    return np.where(wanted > 0, found, 1.0)


class Nodes(NamedTuple):
    """For each case, in the order of `rows`: stretches of its life, each with its chance."""

    rows: Rows
    stretch: Array
    chance: Array


@dataclass(frozen=True)
class RateDoubt:
    """At intervals about the `anchor`, `means` is the mean failure rate over that of the central
    lifetime, and `spreads` its variance over its mean squared. `clustering` is the variance that
    each expected failure adds to a count, where failures come in bursts.
    """

    anchor: Numbers
    means: tuple[Numbers, ...]
    spreads: tuple[Numbers, ...]
    clustering: Numbers = 0.0

    @classmethod
    @ignore_float_errors
    def of(cls, life: Lifetime, draws: Lifetime, anchor: float, clustering: float) -> "RateDoubt":
        """`draws` is a stack of equally likely lifetimes, and `life` the central one."""
        t = anchor * 2**_DOUBLINGS
        ratios = failure_rate(take(draws, np.s_[:, None]), t) / failure_rate(life, t)
        ratios = np.nan_to_num(ratios, nan=1.0).clip(1e-9, 1e6)
        means = ratios.mean(axis=0)
        spreads = np.maximum(ratios.var(axis=0) / means**2, 1e-9)
        return cls(anchor, tuple(means.tolist()), tuple(spreads.tolist()), clustering)

    def _at(self, table: tuple[Numbers, ...], interval: Array) -> Array:
        place = np.clip(np.log2(interval / self.anchor) - _DOUBLINGS[0], 0, len(table) - 1)
        weighed = (np.log(x) * np.maximum(1 - np.abs(place - n), 0) for n, x in enumerate(table))
        return np.asarray(np.exp(sum(weighed)))

    def mean(self, interval: Array) -> Array:
        return self._at(self.means, interval)

    def nodes(self, life: Lifetime, interval: Array, exposure: Numbers) -> Nodes:
        """For a count of failures in `exposure`, the running time of all positions together.
        The more that the doubt adds to its variance, the more nodes it takes."""
        mean = self.mean(interval)
        expected = np.maximum(exposure * mean * failure_rate(life, interval), 1e-3)
        spread = self._at(self.spreads, interval) + self.clustering / expected
        sizes = np.clip(np.rint(2 + 4 * expected * spread), _FEWEST_NODES, _MOST_NODES).astype(int)
        rows = np.repeat(np.arange(len(sizes)), sizes)
        factor, chance = np.empty((2, len(rows)))
        for size in np.unique(sizes).tolist():
            own = sizes[rows] == size
            factor[own], chance[own] = _gamma_nodes(1 / spread[sizes == size], size)
        likely = chance * np.maximum(factor, 1) > _UNLIKELY
        rows, factor = rows[likely], (mean[rows] * factor)[likely]
        return Nodes(rows, stretch_for(take(life, rows), interval[rows], factor), chance[likely])


def _gamma_nodes(shapes: Array, size: int) -> tuple[Array, Array]:
    """Gauss's rule for each gamma with the mean 1, end to end (Golub and Welsch 1969)."""
    n, shape = np.arange(size), shapes[:, None]
    jacobi = np.zeros((len(shapes), size, size))
    jacobi[:, n, n] = 2 * n / shape + 1
    jacobi[:, n[1:], n[:-1]] = np.sqrt(n[1:] * (n[:-1] + shape)) / shape
    values, vectors = np.linalg.eigh(jacobi)
    return np.maximum(values, 1e-9).ravel().astype(float), np.square(vectors[:, 0]).ravel()
