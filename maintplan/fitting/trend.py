"""Whether failures come faster or more slowly as time goes on."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from maintplan.fitting.estimate import NoEstimateError, beats_random_failure, estimate
from maintplan.fitting.likelihood import Sample
from maintplan.life.arrays import Array
from maintplan.words import number

_SIGNIFICANT = 1.96  # two-sided, at 5%
_FEWEST_FAILURES = 4  # for the score to be near normal
_MANY_POSITIONS = 3


@dataclass(frozen=True)
class Trend:
    """Laplace's score, its two-sided p-value, and the direction if a trend is proven."""

    laplace: float
    p: float
    direction: Literal["worsening", "improving", "none"]

    def in_words(self) -> str:
        p = "p < 0.001" if self.p < 0.001 else f"p = {number(self.p, 2)}"
        evidence = f"Laplace {self.laplace:.2f}, {p}"
        if self.direction == "none" and self.p < 0.05:
            return (
                "No proven trend over time: Laplace's test would show one, but it misleads for so "
                "few failures, or for parts like these that all start new"
            )
        if self.direction == "none":
            return f"No proven trend over time ({evidence})"
        pace = "faster" if self.direction == "worsening" else "more slowly"
        return f"Failures come {pace} as time goes on ({evidence})"


def trend_of(sample: Sample) -> Trend | None:
    """Laplace's test (Cox and Lewis 1966); None without positions, or failures to test.

    U = Σ (t − T/2) / √(Σ T²/12) over the failures, each at a time t of the T for which its
    position was watched. A failure that ends the watch is not counted.
    """
    seen = sample.observations
    if seen.position is None or not seen.failures:
        return None
    changes = np.diff(seen.position) != 0
    first, last = np.append(True, changes), np.append(changes, True)
    group, watched = (
        np.cumsum(first) - 1,
        np.where(seen.failed, seen.upper, seen.lower) - seen.entry,
    )
    ends = np.cumsum(watched)
    ends -= (ends - watched)[first][group]
    counted, whole = seen.failed & ~last, ends[last][group]
    if not (spread := math.sqrt((whole[counted] ** 2).sum() / 12)):
        return None
    hidden = np.where(seen.failed, seen.upper - seen.lower, 0) / 2  # until a test found it
    score = float((ends - hidden - whole / 2)[counted].sum() / spread)
    trend = Trend(score, math.erfc(abs(score) / math.sqrt(2)), "none")
    if abs(score) < _SIGNIFICANT or counted.sum() < _FEWEST_FAILURES:
        return trend
    many = first.sum() >= _MANY_POSITIONS and not seen.repaired
    if many and _comes_of_starting_new(sample, ends - watched, score, int(first.sum())):
        return trend
    return replace(trend, direction="worsening" if score > 0 else "improving")


def _comes_of_starting_new(sample: Sample, starts: Array, score: float, positions: int) -> bool:
    """Whether the lifetime itself explains this Laplace score.

    Parts that wear out seldom fail early in a watch that starts with a new one, and over many
    short histories that adds up to a false trend: about 0.87·(1 − c²)·k / √m with k positions, m
    failures and lives whose standard deviation is c times their mean, by the renewal theorem.

    A true trend is far beyond that, or shows in the score test of whether the hazard depends on
    when a life starts (Cox 1972): Σ s·(d − H) / √(Σ s²·H), where s is the start less its mean, d
    is 1 for a failure, and H is the fit's hazard over the life.
    """
    try:
        fitted = estimate("weibull", sample)
    except NoEstimateError:
        return False
    life, seen = fitted.life, sample.observations
    shape, sign = life.parameters["shape"], math.copysign(1, score)
    if sign * (shape - 1) <= 0 or not beats_random_failure(fitted, 0.95):
        return False
    variation = math.expm1(math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape))
    bias = 0.87 * abs(1 - variation) * positions / math.sqrt(seen.failures)
    if abs(score) > 2 * bias + _SIGNIFICANT * math.sqrt(max(variation, 1)):
        return False
    expected = life.cumulative_hazard(seen.lower) - life.cumulative_hazard(seen.entry)
    late = starts - np.average(starts, weights=expected)
    error = math.sqrt((late**2 * expected).sum())
    return bool(sign * (late * (seen.failed - expected)).sum() < _SIGNIFICANT * error)
