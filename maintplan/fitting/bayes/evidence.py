"""All that records show of one part's lifetime, silent time included, and its Weibull likelihood.

A part that was in place when the watch began is of unknown age. Its position is taken to be in a
steady state under the interval T that is in practice. With x the time to its first event, R the
survival and U(t) = ∫₀ᵗR, that opening stretch has this likelihood, over U(T):

    a failure                   R(x) − R(T)
    a planned job               R(T)
    none, or another removal    U(T) − U(x)
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from maintplan.fitting.likelihood import Ages, Sample
from maintplan.fitting.modes import failures_by_mode
from maintplan.fitting.observations import Observations
from maintplan.life.arrays import Array, Mask, ignore_float_errors
from maintplan.life.weibull import lower_gamma

_LATE = 1.05  # a stretch that outlasts the interval shows that its own was at least so much longer
_MOST_LENGTHS = 200  # of one kind of stretch; more are grouped, which changes no digit shown
_AT_ONCE = 1 << 20  # values worked out at a time, to bound memory
_FAR_TAIL = 1e-8  # below this, 1 − P(a, H) has lost half of its digits


@dataclass(frozen=True, eq=False)
class Evidence:
    """`lives` began at a known age. `openings` are the stretches before a position's first event;
    `planned` marks those that ended in a planned job. `practice` is T; infinite if there is none.
    Where the positions differ in it, `groups` hold the same openings, by their own T.
    """

    lives: Observations
    openings: Observations
    planned: Mask
    practice: float
    groups: tuple["Evidence", ...] = ()

    @property
    def failures(self) -> int:
        return self.lives.failures + self.openings.failures

    @property
    def stretches(self) -> Observations:
        """All of them, for counting: the ages in the openings are only the least possible."""
        return self.lives.followed_by(self.openings)

    @property
    def failures_by_mode(self) -> Counter[str]:
        """Those that name no mode are under ""."""
        found = Counter[str]()
        for seen in (self.lives, self.openings):
            found.update({k: int(seen.count[v].sum()) for k, v in failures_by_mode(seen).items()})
        return found

    def of_modes(self, names: Collection[str]) -> "Evidence":
        """With the failures of other modes as removals."""

        def only(seen: Observations) -> Observations:
            return seen if seen.mode is None else seen.only(np.isin(seen.mode, list(names)))

        return replace(self, lives=only(self.lives), openings=only(self.openings))

    @cached_property
    def sample(self) -> Sample:
        return Sample.of(self.lives)

    @cached_property
    def _by_ending(self) -> tuple[Ages, Ages, Ages]:
        """Those that ended in a failure, in a planned job, and in neither."""
        seen, planned = self.openings, self.planned & (self.practice < np.inf)
        # When a job came within the interval says nothing of the lifetime.
        lengths = np.where(planned, np.maximum(seen.lower, self.practice / _LATE), seen.lower)
        failed, renewed, silent = (
            _grouped(lengths[kind], seen.count[kind])
            for kind in (seen.failed, planned, ~seen.failed & ~planned)
        )
        return failed, renewed, silent

    @ignore_float_errors
    def log_likelihood(self, log_shape: Array, log_mean: Array) -> Array:
        """On a grid with a row for each `log_shape`, which is a column; −∞ where it underflows."""
        shape = np.exp(log_shape)
        lives = _Weibulls(shape, log_mean - special.gammaln(1 + 1 / shape), log_mean)
        found = _of_lives(self.sample, lives)
        found = found + sum(each._of_openings(lives) for each in self.groups or (self,))
        return np.where(found < np.inf, found, -np.inf)

    def _of_openings(self, lives: "_Weibulls") -> Array:
        total = np.zeros(lives.log_mean.shape)
        usual = lives.hazard_and_share(self.practice) if len(self.planned) else (total, total)
        log_usual = np.log(usual[1])
        for kind, stretches in zip(("failed", "planned", "silent"), self._by_ending, strict=True):
            for x, n in zip(stretches.ages.tolist(), stretches.weights.tolist(), strict=True):
                late = _LATE * x > self.practice * (1 + 1e-9)
                hazard, share = lives.hazard_and_share(_LATE * x) if late else usual
                if kind == "failed":
                    own = lives.cumulative_hazard(x)
                    term = -own - lives.log_mean
                    if self.practice < np.inf:
                        term += np.log(-np.expm1(own - hazard))
                elif kind == "planned":
                    term = -hazard - lives.log_mean
                else:
                    term = lives.log_share_between(x, hazard, share)
                total += n * (term - (np.log(share) if late else log_usual))
        return total


@dataclass(frozen=True)
class _Weibulls:
    """In logs, since a grid reaches scales and hazards that overflow."""

    shape: Array
    log_scale: Array
    log_mean: Array

    def cumulative_hazard(self, t: float) -> Array:
        return np.asarray(np.exp(self.shape * (np.log(t) - self.log_scale)))

    def hazard_and_share(self, t: float) -> tuple[Array, Array]:
        """H(t), and U(t) as a share of the mean life."""
        if t == np.inf:
            return np.full(self.log_mean.shape, t), np.ones(self.log_mean.shape)
        hazard = self.cumulative_hazard(t)
        share = lower_gamma(1 / self.shape, hazard)
        return hazard, np.where(hazard < 1e-17, t / np.exp(self.log_mean), share)

    def log_share_between(self, x: float, hazard: Array, share: Array) -> Array:
        """ln(U(T) − U(x)) less the log mean life, from `hazard_and_share` at T."""
        a, (own, passed) = 1 / self.shape, self.hazard_and_share(x)
        # The first two terms of the incomplete gamma function's series for a large argument.
        tail = (a - 1) * np.log(own) - own - special.gammaln(a) - np.log1p((1 - a) / own)
        tail += np.log(-np.expm1(own - hazard))
        return np.where(1 - passed < _FAR_TAIL, tail, np.log(share - passed))


def _of_lives(sample: Sample, lives: _Weibulls) -> Array:
    """Exact and censored ages enter only by sums for each shape, so many cost little."""
    shape, failed, oldest = lives.shape, sample.failed, sample.observations.oldest
    if not oldest:
        return np.zeros(lives.log_mean.shape)

    def powers(term: Ages) -> Array:
        logs = np.log(term.ages / oldest)
        rows = shape[:, None] if shape.size * len(logs) > _AT_ONCE else [shape]
        return np.concatenate([np.exp(some * logs) @ term.weights for some in rows])[:, None]

    exposure = np.maximum(powers(failed) + powers(sample.survived) - powers(sample.entered), 0)
    log_hazard = shape * (np.log(oldest) - lives.log_scale)  # of H at the oldest age
    total = failed.weights.sum() * (np.log(shape / oldest) + log_hazard)
    total += (shape - 1) * (np.log(failed.ages / oldest) @ failed.weights)
    total -= np.exp(np.log(exposure) + log_hazard)
    for lower, upper, n in zip(*(column.tolist() for column in sample.ranges), strict=True):
        within = lives.cumulative_hazard(upper) * (1 - (lower / upper) ** shape)
        total += n * np.log(-np.expm1(-within))
    return np.asarray(total)


def _grouped(lengths: Array, counts: Array) -> Ages:
    found = Ages.of(lengths, counts)
    if (size := len(found.ages)) <= _MOST_LENGTHS:
        return found
    group = np.arange(size) * _MOST_LENGTHS // size
    weights = np.bincount(group, found.weights).astype(float)
    return Ages(np.bincount(group, found.ages * found.weights) / weights, weights)
