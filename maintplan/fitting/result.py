"""What a fit returns."""

import math
from dataclasses import dataclass, field
from typing import Literal

from maintplan.fitting.curve import EmpiricalCurve
from maintplan.fitting.peaks import Cloud, Linearised
from maintplan.fitting.region import Bounds, Contour
from maintplan.fitting.trend import Trend
from maintplan.life.base import Lifetime
from maintplan.life.findings import Estimate, LogCheck

Wear = Literal["wears_out", "random", "early_failures", "unclear"]

CLEARLY_BETTER = 4.0
"""In AICc: a fit that is so much worse has considerably less support."""


@dataclass(frozen=True)
class Fit:
    """One distribution fitted to one part.

    `parameters` are as a config spells them, and `bounds` has (lower, upper) for each that was
    fitted; None is no bound. `aicc` is None with too few units, and `mean_life` may be infinite.
    `lifetime_line` is for a config, and is None if a config would refuse this lifetime. A fit
    of one failure `mode` has the line of all the modes together.
    """

    part: str | None
    distribution: str
    parameters: dict[str, float]
    log_likelihood: float
    aicc: float | None
    bounds: dict[str, Bounds]
    bounds_method: str
    mean_life: float
    mean_life_bounds: Bounds
    b10: float
    b10_bounds: Bounds
    lifetime_line: str | None
    life: Lifetime = field(repr=False)
    _contour: Contour | Cloud | Linearised = field(repr=False, compare=False)
    mode: str | None = None

    def failure_probability_bounds(self, age: float) -> tuple[float, float]:
        """Bounds on the fraction that has failed by this age."""
        region = self._contour
        if isinstance(region, Linearised):  # ln H is nearer to normal, and keeps F below 1
            ends = region.bounds(region.lives.cumulative_hazard(age))
            low, high = (end and -math.expm1(-end) for end in ends)
        else:
            low, high = region.bounds(region.lives.failure_probability(age))
        return low or 0.0, 1.0 if high is None else min(high, 1.0)


@dataclass(frozen=True)
class NotFitted:
    distribution: str
    reason: str


@dataclass(frozen=True)
class JobCosts:
    """The median cost of a planned job and of a failure, among those above 0, and their means.

    `total` is the sum over all the part's jobs, less credits. None is no such job.
    """

    preventive: float | None
    corrective: float | None
    total: float
    preventive_mean: float | None
    corrective_mean: float | None


@dataclass(frozen=True)
class PartFit:
    """One part's fits, best first. `chosen` is the best that a plan can use, if any.

    `interval_failures` are those among the `failures` whose age is known only to a range.
    `verdict` is `wear` in words, with the evidence. `trend` needs positions' histories. `costs`
    and `current_interval`, the median age at a planned replacement, are what the records show of
    today's practice. With `repaired`, the fits are of a failure rate that a repair does not reset.

    By mode, `fits` has one for each mode, `mode_failures` counts their failures, and `chosen` is
    all of them together. `two_modes` is any sign that a single lifetime hides two.

    `estimate` is what a Bayesian fit rests on, and `log_check` needs dated records.
    """

    part: str | None
    failures: int
    interval_failures: int
    suspensions: int
    late_entries: int
    oldest_age: float
    fits: tuple[Fit, ...]
    not_fitted: tuple[NotFitted, ...]
    chosen: Fit | None
    wear: Wear
    verdict: str
    warnings: tuple[str, ...]
    curve: EmpiricalCurve | None = field(repr=False, compare=False)
    trend: Trend | None = None
    costs: JobCosts | None = None
    current_interval: float | None = None
    repaired: bool = False
    mode_failures: dict[str, int] | None = None
    two_modes: str | None = None
    estimate: Estimate | None = None
    log_check: LogCheck | None = None

    @property
    def to_plan_with(self) -> Fit | None:
        """The Weibull, which a plan from these records uses, unless `chosen` is clearly better.

        Fits that match the ages seen about equally can differ widely beyond them.
        """
        whole = (fit for fit in self.fits if fit.distribution == "weibull" and not fit.mode)
        weibull, best = next(whole, None), self.chosen
        if not (weibull and weibull.lifetime_line and best):
            return best
        if weibull.aicc is None or best.aicc is None:  # too few lives for anything to be clear
            return weibull
        return best if weibull.aicc - best.aicc > CLEARLY_BETTER else weibull


@dataclass(frozen=True)
class Resample:
    """Lifetimes that the records leave plausible, each with a finite mean.

    `failed` counts the draws that gave no usable lifetime, and are not among `lives`.
    """

    lives: tuple[Lifetime, ...]
    failed: int
    method: str
    warnings: tuple[str, ...] = ()
