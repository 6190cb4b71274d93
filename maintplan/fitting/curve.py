"""What the records show with no distribution assumed: the Kaplan-Meier curve.

Failures that are known only to a range are shared out among the ages in that range until the
shares and the curve agree, which is Turnbull's estimate.
"""

from dataclasses import dataclass

import numpy as np

from maintplan.fitting.likelihood import Ages, Sample, totals
from maintplan.life.arrays import Array, Rows, ignore_float_errors
from maintplan.life.base import Lifetime


@dataclass(frozen=True, eq=False)
class EmpiricalCurve:
    """`failures` of the `at_risk` units fail at each of `ages`. No unit was seen before `start`."""

    name: str
    ages: Array
    failures: Array
    at_risk: Array
    start: float

    def reliability(self, life: Lifetime) -> Array:
        """R before the first age and after each. Only `life` can say what it was at `start`."""
        hazards = self.failures / self.at_risk
        # With late entry all of a few units may fail while others are yet to come.
        hazards[:-1][hazards[:-1] >= 1] = 1 - np.exp(-1)
        return np.asarray(life.reliability(self.start) * np.cumprod(np.append(1, 1 - hazards)))


@ignore_float_errors
def kaplan_meier(sample: Sample) -> EmpiricalCurve:
    lower, upper, weights = sample.ranges
    ages = sample.failed.ages
    exact = sample.failed.weights
    if len(weights):
        ages = np.union1d(ages, _innermost_ends(sample))
        exact = totals(np.searchsorted(ages, sample.failed.ages), exact, len(ages))
    # Units that are surely at risk; `survived` has each range's unit up to its lower age.
    known = _at_or_after(sample.failed, ages) + _at_or_after(sample.survived, ages)
    known -= _at_or_after(sample.entered, ages)
    start = float(sample.observations.entry.min())
    if not len(weights):
        if sample.observations.repaired:  # one asset may fail twice at one age
            return EmpiricalCurve("Nelson", ages, exact, np.maximum(known, 1), start)
        return EmpiricalCurve("Kaplan-Meier", ages, exact, np.maximum(known, exact), start)
    first, stop = (np.searchsorted(ages, ends, side="right") for ends in (lower, upper))
    hazards = 1 / np.arange(len(ages) + 1, 1, -1)
    for _ in range(np.clip(10**7 // sample.size, 20, 1000)):
        alive = np.cumprod(np.append(1, 1 - np.minimum(hazards, 0.999)))
        share = weights / np.maximum(alive[first] - alive[stop], 1e-12)
        covering = _over_ranges(first, stop, share, len(ages))
        failures = exact + covering * -np.diff(alive)
        later = covering * alive[:-1] - _over_ranges(first, stop, share * alive[stop], len(ages))
        at_risk = np.maximum(known + later, np.maximum(failures, 1e-9))
        before, hazards = hazards, failures / at_risk
        if np.abs(hazards - before).max() < 1e-6:
            break
    return EmpiricalCurve("Turnbull", ages, failures, at_risk, start)


def _innermost_ends(sample: Sample) -> Array:
    """The upper ages that are the first after some lower age: only they can hold failures."""
    lower, upper, _ = sample.ranges
    ends = np.unique(upper)
    after = np.searchsorted(ends, np.append(lower, sample.survived.ages), side="right")
    return np.asarray(ends[np.unique(after[after < len(ends)])])


def _at_or_after(term: Ages, ages: Array) -> Array:
    return np.append(np.cumsum(term.weights[::-1])[::-1], 0)[np.searchsorted(term.ages, ages)]


def _over_ranges(first: Rows, stop: Rows, values: Array, size: int) -> Array:
    """At each age, the sum of the values of the ranges that hold it."""
    steps = totals(first, values, size + 1) - totals(stop, values, size + 1)
    return np.maximum(np.cumsum(steps)[:size], 0)
