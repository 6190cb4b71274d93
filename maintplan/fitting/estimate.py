"""The maximum-likelihood estimate of one distribution, or the reason that there is none."""

import math
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy import special

from maintplan.fitting.likelihood import (
    FORMS,
    Likelihood,
    Likelihoods,
    Sample,
    maker,
    why_not_fitted,
)
from maintplan.fitting.observations import Observations
from maintplan.fitting.search import best_levels, climb
from maintplan.life import CompetingModes, LogLogistic, Lognormal, Weibull
from maintplan.life.arrays import Array, Rows, ignore_float_errors, plain_numbers
from maintplan.life.base import LARGEST, SHAPES, Lifetime
from maintplan.spelling import option
from maintplan.words import number

_FLAT = 20.0  # a standard error, in logs, beyond which a peak is only rounding


class Peak(NamedTuple):
    """`point` is (level, form). `curvature` is minus the Hessian in the free coordinates."""

    point: Array
    height: float
    curvature: Array


_PEAKS: WeakKeyDictionary[Sample, dict[Hashable, tuple[Peak, bool]]] = WeakKeyDictionary()


def fix_the_shape() -> str:
    return f"fix a Weibull shape from experience with {option('shape')}"


def for_thin_records() -> str:
    return f"use {option('estimate', 'bayes')}, or {fix_the_shape()}"


class NoEstimateError(Exception):
    """The likelihood has no finite maximum. The message says why, and what to do."""


class AnyEstimate:
    """A fitted lifetime, with its log-likelihood `height` and the number of `free` parameters."""

    if TYPE_CHECKING:  # each is a field of some estimates, and a property of others

        @property
        def sample(self) -> Sample: ...
        @property
        def life(self) -> Lifetime: ...
        @property
        def height(self) -> float: ...
        @property
        def free(self) -> int: ...

    shape: float | None = None

    @property
    def seen(self) -> Observations:
        return self.sample.observations

    @property
    def distribution(self) -> str:
        return self.life.name

    @property
    def parameters(self) -> dict[str, float]:
        return self.life.parameters

    @property
    def each_mode(self) -> Mapping[str, "AnyEstimate"]:
        """Each failure mode's own estimate, where it has several."""
        return {}

    @property
    def aic(self) -> float:
        return 2 * self.free - 2 * self.height

    @property
    def aicc(self) -> float | None:
        """For ranking fits to few units (Hurvich and Tsai 1989): AIC + 2k(k + 1) / (n − k − 1),
        with k parameters and n units. None where there are too few."""
        spare = self.seen.count.sum() - self.free - 1
        if spare <= 0 or not self.seen.failures:
            return None
        return float(self.aic + 2 * self.free * (self.free + 1) / spare)

    @property
    def order(self) -> tuple[bool, float]:
        """Lower for a better fit."""
        return self.aicc is None, self.aic if self.aicc is None else self.aicc


@dataclass(frozen=True, eq=False)
class LifeEstimate(AnyEstimate):
    """`free` is 2, or 1 where only the level was fitted. `shape` is set if it was fixed."""

    likelihood: Likelihood
    peak: Peak
    free: int
    shape: float | None = None

    @property
    def sample(self) -> Sample:
        return self.likelihood.sample

    @property
    def height(self) -> float:
        return self.peak.height

    @cached_property
    def life(self) -> Lifetime:
        return plain_numbers(self.life_at(*self.peak.point))

    def life_at(self, level: Array, form: Array) -> Lifetime:
        if self.shape:  # exactly as given, since a shape of 1 must not come out as wear
            return Weibull(self.shape, self.likelihood.scale(level, form))
        return self.likelihood.life(level, form)

    @cached_property
    def covariance(self) -> Array:
        return np.linalg.inv(self.peak.curvature).astype(float)


def estimate(distribution: str, sample: Sample, shape: float | None = None) -> LifeEstimate:
    """Fit one distribution; `shape` fixes a Weibull's."""
    if (make := maker(distribution)) is None:
        raise NoEstimateError(why_not_fitted(distribution))
    likelihood, seen = Likelihood(distribution, make, sample), sample.observations
    free = _free(distribution, shape)
    if shape and not seen.failures:
        return _without_failures(likelihood, shape)
    _check_informative(seen, free)
    search_together(distribution, [sample], shape)
    peak, found = _PEAKS[sample][distribution, shape]
    if free == 2 and not FORMS[0] <= peak.point[1] <= FORMS[1]:
        raise NoEstimateError(_runaway(distribution, high=peak.point[1] > 0))
    if not found or np.linalg.eigvalsh(peak.curvature)[0] < _FLAT**-2:
        remedy = for_thin_records() if free == 2 else "it needs units that are known to have run"
        raise NoEstimateError(f"the likelihood has no peak, only a slope or a ridge; {remedy}")
    return LifeEstimate(likelihood, peak, free, shape)


def _free(distribution: str, shape: float | None) -> int:
    return 1 if shape or distribution == "exponential" else 2


def search_together(distribution: str, samples: Iterable[Sample], shape: float | None) -> None:
    """Find and remember the peak that `estimate` needs on each sample. Many at once are quicker."""
    free, make = _free(distribution, shape), maker(distribution)
    alike: dict[Hashable, list[Likelihood]] = {}
    for sample in samples:
        if make and (distribution, shape) not in _PEAKS.setdefault(sample, {}):
            with suppress(NoEstimateError):
                _check_informative(sample.observations, free)
                alike.setdefault(sample.layout, []).append(Likelihood(distribution, make, sample))
    for group in alike.values():
        together = Likelihoods([each.condensed for each in group])
        forms = np.full(len(group), math.log(shape or 1.0))
        levels = np.array([each.sample.level_at_random for each in group])
        if shape:
            levels = best_levels(together, forms, levels, np.arange(len(group)))
        ends = _climb(together, np.column_stack([levels, forms]), free)
        for each, (peak, found) in zip(group, ends, strict=True):
            if found and each.sample.condensed is not each.sample:
                [(peak, found)] = _climb(Likelihoods([each]), peak.point[None], free)
            _PEAKS[each.sample][distribution, shape] = peak, found


def _climb(likelihoods: Likelihoods, starts: Array, free: int) -> list[tuple[Peak, bool]]:
    """Where the search on each sample ended, and whether that is a maximum."""

    def surface(points: Array, rows: Rows) -> Array:
        level, form = points.T
        has_run_away = (form < FORMS[0] - 3) | (form > FORMS[1] + 3)
        return np.where(has_run_away, -np.inf, likelihoods(level, form, rows))

    points, heights, curvatures, converged = climb(surface, starts, free, steps=200)
    return list(
        zip(map(Peak, points, heights.tolist(), curvatures), converged.tolist(), strict=True)
    )


def beats_random_failure(fitted: LifeEstimate, confidence: float) -> bool:
    """Whether a likelihood-ratio test (Wilks 1938) prefers this fit to a constant failure rate."""
    try:
        at_random = estimate("exponential", fitted.likelihood.sample)
    except NoEstimateError:
        return True
    gain = 2 * (fitted.peak.height - at_random.peak.height)
    return bool(gain >= special.ndtri((1 + confidence) / 2) ** 2)


def _check_informative(seen: Observations, free: int) -> None:
    if not seen.failures:
        raise NoEstimateError(f"there are no failures; {for_thin_records()} to get a cautious life")
    if not (seen.lower > seen.entry).any():
        raise NoEstimateError("no unit is known to have run for any time; add those that did")
    if free == 2 and seen.lower.max() <= seen.upper.min():
        cause = (
            "no running unit is older than the only failure"
            if seen.failures == 1
            else "the failures could all be at one age, and no running unit is older"
        )
        raise NoEstimateError(f"{cause}, so nothing limits the shape; {for_thin_records()}")


def _runaway(distribution: str, high: bool) -> str:
    limit = SHAPES[1] if high else SHAPES[0]
    if distribution == "lognormal":
        beyond = f"sigma {'below' if high else 'above'} {number(1 / limit)}"
    else:
        beyond = f"shape {'above' if high else 'below'} {number(limit)}"
    return f"the likelihood still rises at a {beyond}; {for_thin_records()}"


@ignore_float_errors
def _without_failures(likelihood: Likelihood, shape: float) -> LifeEstimate:
    """Weibayes (Nelson 1985): the scale if a failure were imminent, its 63% lower bound."""
    expected = -likelihood.sample.log_likelihood(Weibull(shape, likelihood.sample.anchor))
    if not expected > 0:
        raise NoEstimateError("no unit has run for any time; add those that have")
    point = np.array([-math.log(expected), math.log(shape)])
    if not 0 < likelihood.scale(*point) < math.inf:
        raise NoEstimateError(f"the scale is too extreme to compute with; check {option('shape')}")
    return LifeEstimate(likelihood, Peak(point, -1.0, np.ones((1, 1))), 1, shape)


@ignore_float_errors
def unfit_for_plans(life: Lifetime) -> str | None:
    """Why a config would refuse this lifetime, if it would."""
    if isinstance(life, CompetingModes):
        return next(filter(None, map(unfit_for_plans, life.lives)), None)
    if isinstance(life, LogLogistic) and life.shape <= 1:
        return "has no finite mean life"
    if isinstance(life, Lognormal) and not (life.sigma <= 10 and -100 <= life.mu <= 100):
        return "is too widely spread for its mean life to mean anything"
    if not all(1 / LARGEST < size < LARGEST for size in (life.mean, getattr(life, "scale", 1))):
        return "has a mean life too extreme to compute with"
    return None
