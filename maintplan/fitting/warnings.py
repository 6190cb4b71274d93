"""Reasons to trust a fit less."""

from collections.abc import Iterator

import numpy as np

from maintplan.fitting.curve import EmpiricalCurve
from maintplan.fitting.estimate import (
    AnyEstimate,
    LifeEstimate,
    beats_random_failure,
    fix_the_shape,
)
from maintplan.fitting.observations import Observations
from maintplan.fitting.wording import title
from maintplan.life.arrays import ignore_float_errors
from maintplan.life.base import Lifetime
from maintplan.words import Labels, count, percent

FEW_FAILURES = 10
ENOUGH_FAILURES = 20  # below this, records are thin
FAR_PAST = 1.5  # mean life over the oldest age
STRAY_ERRORS = 1.8  # below the usual 2, as a fit is drawn towards its own records
STRAY_SHARE = 0.1  # of the fraction that has failed by the end of the records


def fit_warnings(fitted: AnyEstimate, curve: EmpiricalCurve, units: Labels) -> Iterator[str]:
    life, seen = fitted.life, fitted.seen
    if not seen.failures:
        yield (
            "there are no failures, so this lifetime is a cautious bound, not an estimate: it "
            "supposes that the first is about to happen, and is only as good as the given shape"
        )
    elif seen.failures < FEW_FAILURES:
        can_fix = isinstance(fitted, LifeEstimate) and not fitted.shape
        advice = f"; if you can, {fix_the_shape()}" if can_fix else ""
        yield (
            f"the fit rests on only {count(seen.failures, 'failure')}, so it is rough, and may "
            f"be further out than its bounds suggest{advice}"
        )
    if seen.repaired:  # the rest judge the lives of parts that fail once
        return
    yield from _extrapolations(life, seen, units)
    if seen.failures and (gap := stray(life, curve, seen)):
        yield (
            f"the {title(fitted.distribution)} fit strays from the {curve.name} curve: by "
            f"{units.time(gap[0], 4)} the records show {percent(gap[1], 0)} failed, and the fit "
            f"{percent(gap[2], 0)}. They may mix failure modes; look at the plot of the fit"
        )


def unproven_wear(*modes: LifeEstimate) -> Iterator[str]:
    """For a plan, which replaces early only because of wear: a likelihood-ratio test of it."""
    wearing = [fitted for fitted in modes if fitted.free > 1 and fitted.life.wears_out]
    if wearing and not any(beats_random_failure(fitted, 0.95) for fitted in wearing):
        yield (
            "the records cannot tell that the part wears out: failure at random fits them too, "
            "and then replacing early saves nothing"
        )


def _extrapolations(life: Lifetime, seen: Observations, units: Labels) -> Iterator[str]:
    if life.mean > FAR_PAST * seen.oldest:
        yield (
            "the fit extrapolates far past the data: its mean life is "
            f"{units.time(float(life.mean), 4)}, "
            f"but no unit was seen beyond {units.time(seen.oldest, 4)}"
        )
    if (unseen := life.failure_probability(start := seen.entry.min())) > 0.1:
        yield (
            f"the fit extrapolates to young ages: no unit was watched before "
            f"{units.time(start, 4)}, by when it has {percent(float(unseen), 0)} failed"
        )


@ignore_float_errors
def stray(
    life: Lifetime, curve: EmpiricalCurve, seen: Observations
) -> tuple[float, float, float] | None:
    """The age, and F by the records and by the fit, at the widest gap that is large and not chance.

    The standard error is Greenwood's, from the fit's hazards or the records', whichever is more.
    """
    steps, fit = curve.reliability(life), life.reliability(curve.ages)
    # The curve is right if it is met anywhere between one step and the next.
    shown = np.clip(fit, steps[1:], steps[:-1])
    expected = np.diff(life.cumulative_hazard(np.append(curve.start, curve.ages)))
    terms = (expected / curve.at_risk, curve.failures / curve.at_risk**2)
    error = np.maximum(fit, shown) * np.sqrt(np.maximum(*(np.cumsum(term) for term in terms)))
    if seen.interval_failures:
        error *= _blur(life, seen)
    gaps = np.abs(shown - fit)
    gaps[~((gaps > STRAY_ERRORS * error) & (gaps > STRAY_SHARE * (steps[0] - steps[-1])))] = 0
    widest = np.argmax(gaps)
    return (curve.ages[widest], 1 - shown[widest], 1 - fit[widest]) if gaps[widest] else None


def _blur(life: Lifetime, seen: Observations) -> float:
    """How much more the curve scatters because ranges hide the failures' ages.

    With the widest ranges its error falls as n^(−1/3), not n^(−1/2); narrow ones cost little.
    """
    failed = seen.take(seen.failed)
    widths = life.reliability(failed.lower) - life.reliability(failed.upper)
    whole = life.reliability(seen.entry.min()) - life.reliability(seen.oldest)
    return float(1 + np.average(widths, weights=failed.count) / whole * seen.failures ** (1 / 6))
