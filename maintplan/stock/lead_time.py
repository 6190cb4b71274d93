"""Demand in a lead time as a mixture: over the lengths of one that varies, and over the failure
rates that are in doubt."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import special

from maintplan.life import Lifetime
from maintplan.life.arrays import Array, Numbers, Rows, take
from maintplan.life.counts import mixture
from maintplan.life.doubt import RateDoubt
from maintplan.policies.base import Cases, LeadDemand, Policy
from maintplan.stock.joint import JointProblem
from maintplan.stock.terms import ON_TIME

_REACH = 5.0  # standard deviations of a normal score
_DELAYS, _DELAY_WEIGHTS = np.polynomial.laguerre.laggauss(5)  # of an exponential with the mean 1


def lead_time_at(lead_times: Lifetime, score: Numbers) -> Array:
    """The lead time that is as rare as this normal score."""
    return lead_times.age_at_hazard(-special.log_ndtr(-score))


def longest(lead_times: Lifetime) -> Array:
    return lead_time_at(lead_times, _REACH)


def demand_in(
    policy: Policy, cases: Cases, lead_times: Lifetime | None, rate: Array
) -> list[LeadDemand]:
    """`lead_times` is None where they do not vary."""
    return (
        mixed_demand(policy, cases, lead_times, rate) if lead_times else policy.lead_demand(cases)
    )


def doubted_demand(
    doubt: RateDoubt, policy: Policy, cases: Cases, lead_times: Lifetime | None, rate: Array
) -> list[LeadDemand]:
    """The mixture over the failure rates that the doubt leaves plausible. A demand is more likely
    to have come where demands are many, which weighs the count of those that follow it."""
    nodes = doubt.nodes(
        policy.life, policy.age_limit(cases.interval), cases.units * cases.lead_time
    )
    policy, cases, lead_times, rate = take((policy, cases, lead_times, rate), nodes.rows)
    stretched = replace(policy, life=policy.life.stretched(nodes.stretch))
    found, demands = demand_in(stretched, cases, lead_times, rate), []
    for start, end in pairwise([0, *np.bincount(nodes.rows).cumsum().tolist()]):
        some, chances = found[start:end], nodes.chance[start:end]
        means = np.array([demand.at_random.moments()[0] for demand in some])
        demands.append(
            replace(
                usual := some[int(chances.argmax())],
                further=mixture([demand.further for demand in some], chances * (means + 1e-300)),
                at_random=mixture([demand.at_random for demand in some], chances),
                method=f"{usual.method}, with doubt in the failure rate",
            )
        )
    return demands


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


def waiting_for_late(
    problem: JointProblem,
    rows: Rows,
    level: Array,
    quantity: Array,
    jobs: Numbers,
    late: Numbers,
    slow: Numbers,
) -> Array:
    """The mean number of planned jobs that wait, because their delivery is one of the late ones.

    `jobs` are planned in a time unit, and `late` is the mean lateness over all deliveries. A late
    one takes `slow` times the mean lead time, so more failures have drawn on the shelf.
    """

    def waiting(drawn: Numbers) -> Array:
        whole, part = np.divmod(drawn, 1)
        some, more = (
            problem.delivered(rows, level - n, quantity).waiting for n in (whole, whole + 1)
        )
        return some + part * (more - some)

    failed = problem.at_random.mean[rows] * np.maximum(slow - 1, 0)
    due = jobs * late / (1 - ON_TIME)  # while a late delivery is awaited
    one_by_one = sum(
        w * waiting(failed + x * due) for x, w in zip(_DELAYS, _DELAY_WEIGHTS, strict=True)
    )
    shelf = problem.batch[rows] * (level + 1) + (quantity - problem.step(rows, quantity)) / 2
    in_rounds = jobs * late * np.maximum(1 - shelf / problem.round_size[rows], 0)
    return np.where(
        problem.rounds[rows] > 0, in_rounds, (1 - ON_TIME) * (one_by_one - waiting(failed))
    )
