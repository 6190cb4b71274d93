"""The log-likelihood of censored, truncated records, for many parameter values at once.

Every distribution is searched in the same two coordinates: `level`, ln H at a typical age of
failure, and `form`, ln shape (−ln sigma for the lognormal). The data pin the level almost
regardless of the form, whereas under heavy censoring scale and shape lie along a thin curved ridge.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from maintplan import life as families
from maintplan.fitting.observations import Observations
from maintplan.life import Exponential, Gamma, LogLogistic, Lognormal, Weibull
from maintplan.life.arrays import Array, Numbers, Rows, ignore_float_errors
from maintplan.life.base import SHAPES, Lifetime
from maintplan.life.parameters import parameters_of

FAMILIES: dict[str, Callable[[Numbers, Numbers], Lifetime]] = {
    "weibull": Weibull,
    "exponential": lambda _, scale: Exponential(scale),
    "gamma": Gamma,
    "lognormal": lambda shape, scale: Lognormal(np.log(scale), 1 / shape),
    "loglogistic": LogLogistic,
}
"""Those that are tried by default, each made from a shape and a scale."""
FORMS = (math.log(SHAPES[0]), math.log(SHAPES[1]))


_BINS = 64
_PADDING = 4  # ages
_BLOCK = 1 << 16  # values worked out at a time, to bound memory


def maker(distribution: str) -> Callable[[Numbers, Numbers], Lifetime] | None:
    """What makes this distribution from a shape and a scale; None if it has other parameters."""
    if distribution in FAMILIES:
        return FAMILIES[distribution]
    family: Any = families.FAMILIES.get(distribution)
    if family is None or parameters_of(family).keys() != {"shape", "scale"}:
        return None
    return lambda shape, scale: family(shape=shape, scale=scale)


def why_not_fitted(distribution: str) -> str:
    return (
        f"{distribution} cannot be fitted, as its parameters are not a shape and a scale; fit "
        "another, or give its parameters in a config"
    )


def totals(index: Rows, weights: Array, size: int = 0) -> Array:
    """The sum of the weights at each index."""
    return np.bincount(index.ravel(), weights, size).astype(float, copy=False)


class Ages(NamedTuple):
    """Distinct ages in rising order, and how many units each stands for."""

    ages: Array
    weights: Array

    @classmethod
    def of(cls, ages: Array, weights: Array) -> "Ages":
        if not len(ages):
            return cls(np.zeros(0), np.zeros(0))
        if (weights == 1).all():  # a plain sort is several times quicker
            distinct, counts = np.unique(ages, return_counts=True)
            return cls(distinct, counts.astype(float))
        distinct, index = np.unique(ages, return_inverse=True)
        return cls(distinct, totals(index, weights))

    def condensed(self) -> "Ages":
        """Few ages that give nearly the same sum of any smooth function of ln(age).

        Each narrow bin becomes two ages with the bin's mean and variance.
        """
        if len(self.ages) <= 4 * _BINS:
            return self
        logs = np.log(self.ages)
        by_width = np.searchsorted(logs, np.linspace(logs[0], logs[-1], _BINS, endpoint=False))
        starts = np.union1d(by_width, np.arange(_BINS) * len(logs) // _BINS)
        weights = np.add.reduceat(self.weights, starts)
        means = np.add.reduceat(self.weights * logs, starts) / weights
        offsets = logs - np.repeat(means, np.diff(starts, append=len(logs)))
        spreads = np.sqrt(np.add.reduceat(self.weights * offsets**2, starts) / weights)
        return Ages(np.exp(np.append(means - spreads, means + spreads)), np.tile(weights / 2, 2))


@dataclass(frozen=True, eq=False)
class Sample:
    """Observations sorted into the four kinds of term in a likelihood.

    Each of the `ranges` is a failure in (lower, upper], and its survival to `lower` is counted in
    `survived`. `anchor` is the age at which the level is taken.
    """

    observations: Observations
    failed: Ages
    survived: Ages
    entered: Ages
    ranges: tuple[Array, Array, Array]
    anchor: float

    @classmethod
    def of(cls, seen: Observations) -> "Sample":
        exact, failed = seen.lower == seen.upper, seen.failed
        survived, entered, ranged = ~exact & (seen.lower > 0), seen.entry > 0, failed & ~exact
        pairs = np.column_stack([seen.lower[ranged], seen.upper[ranged]])
        ends, index = pairs, np.zeros(0, np.intp)
        if len(pairs):  # slow even with none
            ends, index = np.unique(pairs, axis=0, return_inverse=True)
        anchor = seen.oldest
        if failed.any():
            middles = (seen.lower[failed] + seen.upper[failed]) / 2
            typical = math.exp(np.average(np.log(middles), weights=seen.count[failed]))
            anchor = min(typical, seen.lower.max() or typical)  # a range's middle may be far out
        return cls(
            seen,
            Ages.of(seen.lower[exact], seen.count[exact]),
            Ages.of(seen.lower[survived], seen.count[survived]),
            Ages.of(seen.entry[entered], seen.count[entered]),
            (ends[:, 0].copy(), ends[:, 1].copy(), totals(index, seen.count[ranged])),
            anchor,
        )

    @cached_property
    def size(self) -> int:
        return sum(self.sizes)

    @property
    def terms(self) -> tuple[tuple[Array, ...], ...]:
        return self.failed, self.survived, self.entered, self.ranges

    @property
    def sizes(self) -> tuple[int, ...]:
        return tuple(term[0].shape[-1] for term in self.terms)

    @cached_property
    def layout(self) -> tuple[int, ...]:
        """Equal for samples that are near enough in size to be searched together."""
        return tuple(-(-size // _PADDING) for size in self.condensed.sizes)

    @cached_property
    def level_at_random(self) -> float:
        """Roughly the level of a constant failure rate, for a search to start from."""
        seen = self.observations
        exposure = ((np.where(seen.failed, seen.upper, seen.lower) - seen.entry) * seen.count).sum()
        return min(float(np.log(seen.failures * self.anchor / exposure)), 1.0)

    @cached_property
    def condensed(self) -> "Sample":
        """A stand-in of bounded size, to search on."""
        small = replace(
            self,
            failed=self.failed.condensed(),
            survived=self.survived.condensed(),
            entered=self.entered.condensed(),
        )
        return small if small.size < self.size else self

    def log_likelihood(self, life: Lifetime) -> Array:
        """How well `life` explains the sample (Meeker and Escobar 1998), with density f,
        reliability R and H = −ln R: Σ ln f(failure) − Σ H(survival) + Σ H(entry), and
        ln(1 − R(upper) / R(lower)) for each failure within a range."""
        total: Array = np.zeros(())
        hazard = life.cumulative_hazard
        terms = ((1, life.log_density, self.failed), (-1, hazard, self.survived))
        for sign, term, (ages, weights) in (*terms, (1, hazard, self.entered)):
            if ages.size:
                total = total + sign * (term(ages) * weights).sum(-1)
        lower, upper, weights = self.ranges
        if weights.size:
            total = total + (np.log(-np.expm1(hazard(lower) - hazard(upper))) * weights).sum(-1)
        return total


@dataclass(frozen=True)
class Likelihood:
    """One distribution's log-likelihood on a sample; −∞ where it cannot be computed."""

    distribution: str
    make: Callable[[Numbers, Numbers], Lifetime]
    sample: Sample

    @property
    def levels(self) -> tuple[float, float]:
        """How far the level can go before the inverse of H overflows."""
        return -600.0, 25.0 if self.distribution in ("weibull", "exponential") else 6.0

    @property
    def condensed(self) -> "Likelihood":
        return replace(self, sample=self.sample.condensed)

    @ignore_float_errors
    def scale(self, level: Numbers, form: Numbers) -> Numbers:
        standard = self.make(np.exp(form), 1.0)
        return self.sample.anchor / standard.age_at_hazard(np.exp(level))

    @ignore_float_errors
    def life(self, level: Numbers, form: Numbers) -> Lifetime:
        return self.make(np.exp(form), self.scale(level, form))

    @ignore_float_errors
    def __call__(self, level: Array, form: Array) -> Array:
        values = np.empty(len(level))
        step = max(1, _BLOCK // max(1, self.sample.size))
        for start in range(0, len(level), step):
            block = slice(start, start + step)
            life = self.life(level[block, None], form[block, None])
            values[block] = self.sample.log_likelihood(life)
        return np.where(np.isfinite(values), values, -np.inf)


class Likelihoods:
    """One distribution's log-likelihoods on many samples, in one call.

    A small sample's arithmetic takes less time than the calls that it needs. So the samples are
    laid out as rows, padded with ages of no weight, and each point names the row that it is for.
    """

    def __init__(self, each: Sequence[Likelihood]) -> None:
        self._first, self.levels = each[0], each[0].levels
        self._anchors = np.array([[one.sample.anchor] for one in each])
        if len(each) == 1:
            return
        kinds = zip(*(one.sample.terms for one in each), strict=True)
        self._terms = [self._padded(terms) for terms in kinds]
        self._step = max(1, _BLOCK // max(1, sum(term.shape[-1] for term in self._terms)))

    def _padded(self, terms: Sequence[tuple[Array, ...]]) -> Array:
        """By column of the term, sample and age."""
        table = np.zeros((len(terms[0]), len(terms), max(len(term[0]) for term in terms)))
        table[-2] = self._anchors
        for row, term in enumerate(terms):
            if size := len(term[0]):
                table[:, row, :size] = term
                table[:-1, row, size:] = table[:-1, row, :1]
        return table

    @ignore_float_errors
    def __call__(self, level: Array, form: Array, rows: Rows) -> Array:
        if len(self._anchors) == 1:
            return self._first(level, form)
        values = np.empty(len(level))
        for start in range(0, len(level), self._step):
            block = slice(start, start + self._step)
            *ages, ranges = (term[:, rows[block]] for term in self._terms)
            terms: Any = (*map(Ages._make, ages), tuple(ranges), self._anchors[rows[block]])
            sample = Sample(self._first.sample.observations, *terms)
            life = replace(self._first, sample=sample).life(level[block, None], form[block, None])
            values[block] = sample.log_likelihood(life)
        return np.where(np.isfinite(values), values, -np.inf)
