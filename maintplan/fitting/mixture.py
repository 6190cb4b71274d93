"""A mixture of two Weibulls: parts from two populations, such as a weak batch among good ones.

The likelihood grows without limit as one population narrows onto a single failure, and has several
peaks. So the shapes are kept under 30, and the search starts from many points. A point is the
log-odds of the first share and, for each population, ln scale and the log-odds of shape / 30.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from maintplan.fitting.estimate import NoEstimateError, estimate
from maintplan.fitting.extended import ExtendedEstimate
from maintplan.fitting.likelihood import Sample
from maintplan.fitting.peaks import NUDGE, Linearised, climb_all
from maintplan.fitting.search import Peaks
from maintplan.life import Mixture, Weibull
from maintplan.life.arrays import Array, Numbers, ignore_float_errors, plain_numbers
from maintplan.life.base import SHAPES, Lifetime
from maintplan.spelling import option
from maintplan.words import count

NAME = "weibull_mixture"
STEEPEST = 30.0
SUPPORT = 12.0
"""Twice the gain in log-likelihood that one Weibull's own lives exceed about once in twenty times.
It comes from simulation, as the χ² law does not hold for a mixture."""

_FEWEST_FAILURES = 6
_FEWEST_EACH = 5
_AT_LIMIT = 7.0  # log-odds, for a shape within a thousandth of STEEPEST
_FLAT = 20.0  # a standard error beyond which a peak is only rounding
_CLEARLY_HIGHER = 3.0  # in log-likelihood
_QUICK_STARTS = slice(2, 7, 2)  # the cuts at 25%, 55% and 85%
_FORMS = np.array([2, 4])


def shape_at(odds: Numbers) -> Array:
    return STEEPEST * special.expit(odds)


def odds_of(shape: Numbers) -> Array:
    return special.logit(np.clip(shape, 0.1, STEEPEST / 2) / STEEPEST)


@ignore_float_errors
def _mixture_at(point: Array) -> Mixture:
    shares = special.expit(point[0]), special.expit(-point[0])
    return Mixture(shares, tuple(Weibull(shape_at(point[i]), np.exp(point[i - 1])) for i in _FORMS))


@dataclass(frozen=True, eq=False)
class MixtureEstimate(ExtendedEstimate):
    """The first population is the one with the smaller scale. `gain` is twice the log-likelihood's
    over one Weibull. `axes` are the independent errors of the point, one a column."""

    sample: Sample
    point: Array
    height: float
    axes: Array
    gain: float
    free = 5
    distribution = NAME

    @cached_property
    def life(self) -> Mixture:
        return plain_numbers(_mixture_at(self.point))

    @property
    def parameters(self) -> dict[str, float]:
        return {name: float(value) for name, value in _named(self.life).items()}

    def fitted_parameters(self, lives: Lifetime) -> dict[str, Numbers]:
        held = [f"shape{n}" for n, i in enumerate(_FORMS, 1) if self.point[i] > _AT_LIMIT]
        assert isinstance(lives, Mixture)
        return {key: value for key, value in _named(lives).items() if key not in held}

    def region(self, score: float) -> Linearised:
        nudges = NUDGE * np.hstack([self.axes, -self.axes])
        return Linearised(_mixture_at(self.point[:, None] + nudges), score)

    @property
    def supported(self) -> bool:
        return self.gain >= SUPPORT

    @cached_property
    @ignore_float_errors
    def failures(self) -> Array:
        """How many of the failures each population accounts for."""
        seen = self.seen.take(self.seen.failed)
        ages = (seen.lower + seen.upper) / 2
        pairs = zip(self.life.shares, self.life.lives, strict=True)
        logs = np.array([np.log(share) + life.log_density(ages) for share, life in pairs])
        return np.asarray(np.nan_to_num(special.softmax(logs, axis=0)) @ seen.count)

    @property
    def warnings(self) -> tuple[str, ...]:
        found = []
        if not self.supported:
            found.append(
                "the records do not support two populations: lives from one Weibull often look as "
                f"mixed as these by chance. Use {option('distribution', 'weibull')}, unless you "
                "know that there are two"
            )
        if (fewest := max(round(self.failures.min()), 1)) < _FEWEST_EACH:
            found.append(
                f"one population rests on about {count(fewest, 'failure')}, too few for its shape "
                "and scale"
            )
        if (self.point[_FORMS] > _AT_LIMIT).any():
            found.append(
                f"one population's shape is held at the limit of {STEEPEST:g}; it may be no more "
                "than a few failures at nearly one age"
            )
        return tuple(found)


def _named(life: Mixture) -> dict[str, Numbers]:
    pairs = enumerate(life.lives, 1)
    own = {f"{key}{n}": getattr(each, key) for n, each in pairs for key in ("shape", "scale")}
    return own | {"share1": life.shares[0]}


@ignore_float_errors
def estimate_mixture(sample: Sample, quick: bool = False) -> MixtureEstimate:
    """The highest peak inside the limit on the shapes, unless one at it is clearly higher.

    A `quick` search finds only populations that stand well apart.
    """
    remedy = f"use {option('distribution', 'weibull')}"
    if sample.observations.failures < _FEWEST_FAILURES:
        raise NoEstimateError(f"five parameters need {_FEWEST_FAILURES} failures or more; {remedy}")
    plain = estimate("weibull", sample)
    starts = _starts(sample, plain.life)[_QUICK_STARTS if quick else slice(None)]
    found = climb_all(_mixture_at, sample.condensed, starts, 5, steps=15 if quick else 100)
    merits = found.heights - _CLEARLY_HIGHER * (found.points[:, _FORMS] > _AT_LIMIT).any(-1)
    for row in np.argsort(-merits):
        if merits[row] < merits.max() - _CLEARLY_HIGHER:
            break
        if quick and not found.converged[row]:
            continue
        point = found.points[row]
        if point[1] > point[3]:
            point = np.array([-point[0], *point[3:], *point[1:3]])
        peak = climb_all(_mixture_at, sample, point[None], 5, steps=20)
        if (axes := _axes(peak)) is not None and (height := float(peak.heights[0])) > plain.height:
            gain = 2 * (height - plain.height)
            return MixtureEstimate(sample, peak.points[0], height, axes, gain)
    raise NoEstimateError(
        "the records do not settle two populations: the likelihood has no peak, as when one of "
        f"them has hardly begun to fail; {remedy}"
    )


def _axes(peak: Peaks) -> Array | None:
    """None where the search ended on no peak. A shape at its limit has no error."""
    point, free = peak.points[0], np.ones(5, bool)
    free[_FORMS] = point[_FORMS] <= _AT_LIMIT
    bends, axes = np.linalg.eigh(peak.curvatures[0][np.ix_(free, free)])
    if not peak.converged[0] or bends[0] < _FLAT**-2 or shape_at(point[_FORMS]).min() < SHAPES[0]:
        return None
    return np.asarray(np.eye(5)[:, free] @ axes / np.sqrt(bends))


def _starts(sample: Sample, plain: Lifetime) -> Array:
    """The failures cut in two at several ages, and a narrow hump at several within one Weibull."""
    seen = sample.observations.take(sample.observations.failed)
    order = np.argsort(ages := (seen.lower + seen.upper) / 2)
    passed = np.cumsum(seen.count[order])
    logs = np.log(ages[order][passed.searchsorted(passed[-1] * (np.arange(100) + 0.5) / 100)])
    shape, scale = plain.parameters["shape"], np.log(plain.parameters["scale"])
    failed = float(np.clip(plain.failure_probability(sample.observations.oldest), 1e-6, 1))

    def by_moments(some: Array) -> tuple[float, float]:
        """ln t has the standard deviation 1.28 / shape, and the mean ln scale − 0.58 / shape."""
        spread = max(float(some.std()), 0.01)
        return float(some.mean()) + 0.45 * spread, float(odds_of(1.28 / spread))

    starts = []
    for cut in (5, 12, 25, 40, 55, 70, 85, 94):
        early, late = by_moments(logs[:cut]), by_moments(logs[cut:])
        share = special.logit(failed * cut / 100)
        starts.append((share, *early, late[0] - np.log(failed) / shape_at(late[1]), late[1]))
    for middle in (10, 30, 50, 70, 90):
        hump = special.logit(failed / 4), logs[middle], float(odds_of(4 * shape))
        starts.append((*hump, scale, float(odds_of(shape))))
    return np.array(starts)
