"""Proposing candidate intervals, and screening them by `limits`."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from maintplan.decision.preferences import Limit, Limits
from maintplan.errors import InfeasibleError
from maintplan.life.arrays import Array, Mask
from maintplan.policies.base import Criteria, Policy
from maintplan.policies.search import Cheapest, cheapest
from maintplan.words import apart

_NEAR_ENOUGH = 0.01  # of the least cost rate, for the best round interval
_NEAR_A_LIMIT = 0.05  # the same at a limit's edge, where a round interval also leaves a margin


def propose(policy: Policy, limits: Limits) -> Array:
    """Ten round intervals about the cheapest that the limits allow, or else the mean life.

    How round they are depends on the time unit, so where the cost is steep a closer one joins them.
    """
    life, best, near = policy.life, cheapest(policy), _NEAR_ENOUGH
    centre = best.interval if best.interval < math.inf else float(life.mean)
    if limits and not allowed(policy.criteria(np.array([centre])), limits)[0]:
        nearby = policy.criteria(centre * np.geomspace(1e-4, 20, 200))
        if (fits := allowed(nearby, limits)).any():
            distance = np.abs(np.log(nearby.interval / centre))
            centre = float(nearby.interval[fits][distance[fits].argmin()])
            scanned = replace(best, scan=(nearby.interval, nearby.cost_rate))
            best, near = cheapest_allowed(policy, scanned, limits), _NEAR_A_LIMIT
    wanted = min(centre / 6, max(math.sqrt(life.variance) / 2, centre / 100))
    decade = 10.0 ** math.floor(math.log10(wanted))
    step = min((m * decade for m in (1, 2, 2.5, 5, 10)), key=lambda s: abs(math.log(s / wanted)))
    first = max(1, round(centre / step) - 4)
    t = np.array([float(f"{n * step:.12g}") for n in range(first, first + 10)])
    if math.isinf(best.interval):
        return t
    closer = [
        whole(best.interval / unit) * unit
        for unit in decade / 10.0 ** np.arange(4)
        for whole in (math.floor, math.ceil)
    ]
    tried = np.append(t, [float(f"{x:.12g}") for x in closer if x > 0])
    found = policy.criteria(tried)
    good = np.flatnonzero(allowed(found, limits) & (found.cost_rate <= best.cost_rate * (1 + near)))
    return np.union1d(t, tried[good[:1]])


def on_multiples(intervals: Array, every: float) -> Array:
    """The multiples of `every` on either side of each interval."""
    times = np.round(intervals / every, 9)
    multiples = np.union1d(np.floor(times), np.ceil(times))
    return np.asarray(np.unique(np.maximum(multiples, 1)) * every)


def allowed(criteria: Criteria, limits: Limits) -> Mask:
    fits = np.isfinite(criteria.cost_rate)
    for limit in limits:
        fits &= ~limit.broken(criteria)
    return fits


@lru_cache(maxsize=16)
def allowed_range(policy: Policy, interval: float, limits: Limits) -> tuple[float, float]:
    """The unbroken range of intervals within the limits, round one that is."""

    def edge(factor: float) -> float:
        t = interval * factor ** np.linspace(0, 1, 15)
        for _ in range(8):
            broken = ~allowed(policy.criteria(t[1:]), limits)
            if not broken.any():
                return math.inf if factor > 1 else 0.0
            t = np.linspace(t[broken.argmax()], t[broken.argmax() + 1], 9)
        return float(t[0])

    return (edge(0.05), edge(100)) if limits else (0.0, math.inf)


def exclusions(criteria: Criteria, limits: Limits) -> list[str | None]:
    """Why each candidate is excluded, or None."""
    reasons = [[] if ok else ["cost_rate is unbounded"] for ok in np.isfinite(criteria.cost_rate)]
    for name, side, bound in limits:
        broken = Limit(name, side, bound).broken(criteria)
        values, word = getattr(criteria, name), "below" if side == "min" else "above"
        for i in np.flatnonzero(broken):
            value, limit = apart(values[i], bound)
            reasons[i].append(f"{name} {value} is {word} the {side} of {limit}")
    return ["; ".join(found) or None for found in reasons]


def screen(criteria: Criteria, limits: Limits) -> Criteria:
    """The candidates within the limits. Raises InfeasibleError if there are none."""
    if not (fits := allowed(criteria, limits)).any():
        raise InfeasibleError(_why_none_allowed(criteria, limits))
    return criteria[fits]


def _why_none_allowed(criteria: Criteria, limits: Limits) -> str:
    """Which limits rule every candidate out, and how near the nearest comes."""
    causes = []
    for name, side, bound in limits:
        broken = Limit(name, side, bound).broken(criteria)
        values = getattr(criteria, name)
        nearest, limit = apart(values.max() if side == "min" else values.min(), bound)
        if broken.all():
            causes.append(
                f"limits.{name}.{side} of {limit} excludes all (the nearest is {nearest})"
            )
        elif broken.any():
            causes.append(
                f"limits.{name}.{side} of {limit} excludes {broken.sum()} of {len(broken)}"
            )
    if not causes:
        return "the cost of every candidate is unbounded; add shorter intervals"
    return f"no candidate is within the limits: {'; '.join(causes)}. Relax a limit or add intervals"


def cheapest_allowed(policy: Policy, best: Cheapest, limits: Limits) -> Cheapest:
    """The optimum, or where the limits exclude it, the cheapest interval at their edge."""
    if allowed(policy.criteria(np.array([best.interval])), limits)[0] or not limits:
        return best
    t = best.scan[0]
    for _ in range(8):
        criteria = screen(policy.criteria(t), limits)
        at = criteria[criteria.cost_rate.argmin()]
        index = int(t.searchsorted(at.interval))
        ends = t[max(index - 1, 0)], t[min(index + 1, len(t) - 1)]
        t = np.unique(np.append(np.geomspace(*ends, 30), at.interval))
    return replace(best, interval=float(at.interval), cost_rate=float(at.cost_rate))
