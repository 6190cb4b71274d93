"""Signs that one lifetime hides two: modes that strike at different ages, or a bend in the plot."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import special

from maintplan.fitting import mixture
from maintplan.fitting.curve import EmpiricalCurve
from maintplan.fitting.estimate import LifeEstimate, NoEstimateError, estimate
from maintplan.fitting.likelihood import FAMILIES, Sample
from maintplan.fitting.modes import failures_by_mode
from maintplan.fitting.observations import Observations
from maintplan.fitting.peaks import climb_all
from maintplan.fitting.warnings import FEW_FAILURES, stray
from maintplan.life import CompetingModes, Weibull
from maintplan.life.arrays import Array, Rows, ignore_float_errors
from maintplan.life.base import Lifetime
from maintplan.spelling import option
from maintplan.words import Labels, listing, number, quoted

_SIGNIFICANT = 0.05
_WORTH_A_FIT = 1.5  # the score of a bend
_BEND = (
    7.0  # twice the gain in log-likelihood; by simulation, one Weibull gives it under 3% of times
)
_WEAR = 1.5  # the least shape of a hidden mode that matters
_MATERIAL = 0.1  # of the failures
_SHOWN = 3


class Sign(NamedTuple):
    """`finding` is a clause that can open a sentence."""

    finding: str
    remedy: str

    @property
    def warning(self) -> str:
        return f"{self.finding}, so one lifetime may misjudge when to replace; {self.remedy}"


def rank_test(values: Array, counts: Array, group: Rows) -> tuple[float, Array]:
    """Kruskal and Wallis's test (1952): the chance that groups of one population differ so much in
    their mean ranks, and what each group adds to the statistic."""
    index = np.unique(values, return_inverse=True)[1]
    tied, sizes = np.bincount(index, counts), np.bincount(group, counts)
    ranks = (np.cumsum(tied) - tied / 2 - counts.sum() / 2)[index]
    parts = np.bincount(group, ranks * counts) ** 2 / np.maximum(sizes, 1)
    if not (spread := ranks**2 @ counts / (counts.sum() - 1)):
        return 1.0, parts
    return float(special.chdtrc(np.count_nonzero(sizes) - 1, parts.sum() / spread)), parts


def differing_modes(seen: Observations, units: Labels) -> Sign | None:
    """Whether the modes' failures come at different ages.

    Modes whose failure rates keep in proportion, as Weibulls of one shape do, add up to one life
    of that shape. A failure's mode then says nothing of its age, however the records are censored.
    """
    if seen.mode is None:
        return None
    named = seen.take(seen.failed & (seen.mode != ""))
    if len(groups := failures_by_mode(named)) < 2:
        return None
    ages, group = (named.lower + named.upper) / 2, np.zeros(len(named.lower), np.intp)
    for code, rows in enumerate(groups.values()):
        group[rows] = code
    chance, parts = rank_test(ages, named.count, group)
    if chance > _SIGNIFICANT:
        return None
    telling = [list(groups)[code] for code in np.argsort(-parts, kind="stable")[:_SHOWN]]
    typical = {n: np.average(ages[groups[n]], weights=named.count[groups[n]]) for n in telling}
    each = (
        f"{quoted(n)} at {units.time(typical[n], 3)}"
        for n in sorted(typical, key=typical.__getitem__)
    )
    finding = f"the failure modes strike at different ages ({listing(each)}, on average)"
    return Sign(finding, f"fit each with {option('by_mode', True)}")


def bend(weibull: LifeEstimate, curve: EmpiricalCurve) -> Sign | None:
    """Whether two modes or two populations, the later of which wears out, fit far better than any
    one distribution. Each is tried only after a quick check, as most records have no bend."""
    sample, seen = weibull.sample.condensed, weibull.seen
    if seen.failures < FEW_FAILURES or seen.repaired or weibull.shape:
        return None
    remedy = f"record each failure's mode and give {option('by_mode', True)}"
    if seen.mode is not None and len(set(seen.mode[seen.failed])) > 1:
        remedy = f"try {option('by_mode', True)}"
    remedy += f", or try {option('distribution', mixture.NAME)}"
    if _upturn(sample, weibull.life) > _WORTH_A_FIT:
        height, (first, second) = _two_modes(sample, weibull.life)
        caused = second.hazard(ages := _failure_ages(seen)) / (
            first.hazard(ages) + second.hazard(ages)
        )
        share = np.average(np.nan_to_num(caused), weights=seen.count[seen.failed])
        material = second.parameters["shape"] > _WEAR and _MATERIAL < share < 1 - _MATERIAL / 4
        if material and _beats_all(sample, height, _BEND):
            shapes = (
                "of shapes near "
                f"{listing(number(life.parameters['shape'], 2) for life in (first, second))}"
            )
            return Sign(f"a bend in the plot suggests two failure modes ({shapes})", remedy)
    if weibull.parameters["shape"] < _WEAR and stray(weibull.life, curve, seen):
        with suppress(NoEstimateError):
            mixed = mixture.estimate_mixture(sample, quick=True)
            late = mixed.life.lives[1]
            material = (
                late.parameters["shape"] > _WEAR and late.cumulative_hazard(seen.oldest) > 0.5
            )
            if material and _beats_all(sample, mixed.height, mixture.SUPPORT):
                return Sign("a bend in the plot suggests two populations or failure modes", remedy)
    return None


def _failure_ages(seen: Observations) -> Array:
    return ((seen.lower + seen.upper) / 2)[seen.failed]


def _beats_all(sample: Sample, height: float, margin: float) -> bool:
    for name in FAMILIES:
        with suppress(NoEstimateError):
            if 2 * (height - sample.log_likelihood(estimate(name, sample).life)) < margin:
                return False
    return True


@ignore_float_errors
def _upturn(sample: Sample, life: Lifetime) -> float:
    """The score test of a failure rate that is the fit's times exp(c·H), against c = 0.

    With the terms g = (1, ln H, H), of which the fit has used the first two, the scores are
    Σ g(failure) − Σ ∫g dH over the time watched, and their covariances Σ ∫g·gᵀ dH.
    """
    seen = sample.observations
    ends = np.where(seen.failed, (seen.lower + seen.upper) / 2, seen.lower)

    def integrals(ages: Array) -> Array:
        h = life.cumulative_hazard(ages)
        log = np.log(np.maximum(h, 1e-300))
        terms = (
            h,
            h * (log - 1),
            h**2 / 2,
            h * (log**2 - 2 * log + 2),
            h**2 * (log / 2 - 0.25),
            h**3 / 3,
        )
        return np.array([term @ seen.count for term in terms])

    a, b, c, d, e, f = integrals(ends) - (integrals(seen.entry) if seen.entry.any() else 0)
    h, units = life.cumulative_hazard(ends[seen.failed]), seen.count[seen.failed]
    scores = np.array([units.sum() - a, np.log(h) @ units - b, h @ units - c])
    overlap = np.array([c * d - b * e, a * e - b * c]) / (a * d - b * b)
    return float((scores[2] - overlap @ scores[:2]) / np.sqrt(f - overlap @ [c, e]))


@ignore_float_errors
def _two_modes(sample: Sample, plain: Lifetime) -> tuple[float, list[Lifetime]]:
    """The log-likelihood of two competing Weibulls, and those, the lesser shape first."""
    late, shape = float(_failure_ages(sample.observations).max()), plain.parameters["shape"]

    def model(point: Array) -> CompetingModes:
        shapes = mixture.shape_at(point[2:])
        lives = tuple(
            Weibull(k, late * np.exp(-level / k)) for level, k in zip(point, shapes, strict=False)
        )
        return CompetingModes(("", ""), lives)

    level = np.log(plain.cumulative_hazard(late))
    odds = [mixture.odds_of(np.array([0.8, steeper]) * shape) for steeper in (2, 5, 12)]
    found = climb_all(
        model, sample, np.array([[level - 0.5, level, *each] for each in odds]), 4, 25
    )
    best = found.heights.argmax()
    lives = model(found.points[best]).lives
    return float(found.heights[best]), sorted(lives, key=lambda life: life.parameters["shape"])
