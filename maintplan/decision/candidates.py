"""Proposing candidate intervals, and screening them by `limits`."""

import math
from collections.abc import Iterator

import numpy as np

from maintplan.inputs.preferences import CRITERIA, Limits
from maintplan.inputs.ranges import steps
from maintplan.life.base import Array, Values
from maintplan.policies.base import Criteria, Policy
from maintplan.policies.search import cheapest
from maintplan.words import apart

SLACK = 1e-9  # a bound or a target is met when missed by no more than this share of it


def propose(policy: Policy, limits: Limits | None) -> Array:
    """Ten round intervals about the cheapest that the limits allow, or else the mean life."""
    life = policy.life
    centre = cheapest(policy).interval or float(life.mean)
    if limits and not allowed(policy.criteria(np.array([centre])), limits)[0]:
        nearby = policy.criteria(centre * np.geomspace(1e-4, 20, 200))
        if (fits := allowed(nearby, limits)).any():
            distance = np.abs(np.log(nearby.interval / centre))
            centre = float(nearby.interval[fits][distance[fits].argmin()])
    wanted = min(centre / 6, max(math.sqrt(life.variance) / 2, centre / 100))
    decade = 10.0 ** math.floor(math.log10(wanted))
    step = min((m * decade for m in (1, 2, 2.5, 5, 10)), key=lambda s: abs(math.log(s / wanted)))
    first = max(1, round(centre / step) - 4)
    return np.array(steps(float(f"{first * step:.12g}"), (first + 9) * step, step))


def _breaches(
    criteria: Criteria, limits: Limits | None
) -> Iterator[tuple[str, str, float, Values]]:
    """For each bound: its criterion, "min" or "max", its value, and where it is broken."""
    for name in CRITERIA:
        if bounds := getattr(limits, name, None):
            values = getattr(criteria, name)
            if bounds.min is not None:
                yield name, "min", bounds.min, values < bounds.min * (1 - SLACK)
            if bounds.max is not None:
                yield name, "max", bounds.max, values > bounds.max * (1 + SLACK)


def allowed(criteria: Criteria, limits: Limits | None) -> Values:
    fits = np.isfinite(criteria.cost_rate)
    for *_, broken in _breaches(criteria, limits):
        fits &= ~broken
    return fits


def exclusions(criteria: Criteria, limits: Limits | None) -> list[str | None]:
    """Why each candidate is excluded, or None."""
    reasons = [[] if ok else ["cost_rate is unbounded"] for ok in np.isfinite(criteria.cost_rate)]
    for name, side, bound, broken in _breaches(criteria, limits):
        values, word = getattr(criteria, name), "below" if side == "min" else "above"
        for i in np.flatnonzero(broken):
            value, limit = apart(values[i], bound)
            reasons[i].append(f"{name} {value} is {word} the {side} of {limit}")
    return ["; ".join(found) or None for found in reasons]


def why_none_allowed(criteria: Criteria, limits: Limits | None) -> str:
    """Which limits rule every candidate out, and how near the nearest comes."""
    causes = []
    for name, side, bound, broken in _breaches(criteria, limits):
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
