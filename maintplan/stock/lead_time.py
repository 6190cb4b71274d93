"""Demand over a lead time that varies: the mixture of the demands over its possible lengths."""

from dataclasses import replace

import numpy as np
from scipy import special

from maintplan.life import Lifetime
from maintplan.life.arrays import Array, Values, take
from maintplan.life.counts import mixture
from maintplan.policies.base import Cases, LeadDemand, Policy

_REACH = 5.0  # standard deviations of a normal score


def lead_time_at(lead_times: Lifetime, score: Values) -> Values:
    """The lead time that is as rare as this normal score."""
    return lead_times.age_at_hazard(-special.log_ndtr(-score))


def longest(lead_times: Lifetime) -> Values:
    return lead_time_at(lead_times, _REACH)


def mixed_demand(
    policy: Policy, cases: Cases, lead_times: Lifetime, rate: Array
) -> list[LeadDemand]:
    """By the trapezoid rule on normal scores, at lengths so close that their demands overlap."""
    spread = rate * (lead_time_at(lead_times, 0.5) - lead_time_at(lead_times, -0.5))
    coarsest = 0.5 if cases.ahead else 0.1 if policy.together else 0.25  # planned work is lumpy
    steps = np.clip(np.sqrt(rate * cases.lead_time + 1) / (3 * spread + 1e-9), 0.04, coarsest)
    sizes = np.ceil(2 * _REACH / steps).astype(int) + 1
    rows = np.repeat(np.arange(len(sizes)), sizes)
    scores = np.concatenate([np.linspace(-_REACH, _REACH, size) for size in sizes])
    lengths = np.maximum(lead_time_at(take(lead_times, rows), scores), 1e-9 * cases.lead_time[rows])
    found = take(policy, rows).lead_demand(replace(take(cases, rows), lead_time=lengths))
    demands = []
    for end, size in zip(np.cumsum(sizes).tolist(), sizes.tolist(), strict=True):
        some, weights = found[end - size : end], np.exp(-(scores[end - size : end] ** 2) / 2)
        demands.append(
            replace(
                usual := some[size // 2],
                further=mixture([demand.further for demand in some], weights),
                at_random=mixture([demand.at_random for demand in some], weights),
                method=f"{usual.method}, over a varying lead time",
            )
        )
    return demands
