"""Each exact formula against a simulation of the policy itself."""

import numpy as np
import pytest

import maintplan
from tests.oracles import LIVES, frozen, life_id

CYCLES, T = 100_000, 12.0
CP, CF, DP, DF = 100, 700, 0.2, 0.9
RATE, GROWTH, REPAIR, SERVICE = 0.3, 0.08, 40, 25


def shock_times(rng):
    """By thinning: a row a cycle, infinite where there is no shock."""
    ceiling = RATE * np.exp(GROWTH * T)
    times = rng.exponential(1 / ceiling, (CYCLES, 34)).cumsum(axis=1)
    return np.where(
        rng.random(times.shape) * ceiling < RATE * np.exp(GROWTH * times), times, np.inf
    )


def by_age(life, spares, extra):
    failed = life < T
    left = life[~failed] - T
    return np.minimum(life, T), ~failed, failed, np.full(CYCLES, spares), extra, left, ~failed


def age(law, rng):
    life = law.rvs(CYCLES, random_state=rng)
    shocks = (shock_times(rng) < np.minimum(life, T)[:, None]).sum(axis=1)
    return by_age(life, 1, REPAIR * shocks)


def parallel(law, rng):
    lives = law.rvs((2, CYCLES), random_state=rng)
    extra = 0
    for own in lives:
        times = shock_times(rng)
        extra = extra + REPAIR * (times < np.minimum(own, T)[:, None]).sum(axis=1)
        extra = extra + SERVICE * (times < np.minimum(lives.min(axis=0), T)[:, None]).sum(axis=1)
    return by_age(lives.max(axis=0), 2, extra)


def periodic(next_failure):
    clock, failures = np.zeros(CYCLES), np.full(CYCLES, -1)
    while (going := clock < T).any():
        failures[going] += 1
        clock[going] = next_failure(clock[going])
    return failures, clock - T


def block(law, rng):
    failures, left = periodic(lambda now: now + law.rvs(len(now), random_state=rng))
    return np.full(CYCLES, T), 1, failures, 1 + failures, 0, left, failures == 0


def minimal_repair(law, rng):
    failures, left = periodic(lambda now: law.isf(law.sf(now) * rng.random(len(now))))
    return np.full(CYCLES, T), 1, failures, np.ones(CYCLES), 0, left, failures == 0


def agrees(found, top, bottom=None):
    """Whether `found` is within four standard errors of mean(top) / mean(bottom)."""
    bottom = np.ones(len(top)) if bottom is None else bottom
    ratio = top.mean() / bottom.mean()
    error = (top - ratio * bottom).std() / bottom.mean() / np.sqrt(len(top))
    return found == pytest.approx(ratio, abs=4 * error)


@pytest.mark.parametrize("life", LIVES, ids=life_id)
@pytest.mark.parametrize("simulate", [age, parallel, block, minimal_repair])
def test_formulas_agree_with_simulation(life, simulate):
    config = {
        "lifetime": life,
        "policy": simulate.__name__,
        "costs": {"preventive": CP, "corrective": CF},
        "downtime": {"preventive": DP, "corrective": DF},
        "intervals": [T],
        "horizon": 1,
    }
    if simulate in (age, parallel):
        config["shocks"] = {"rate": RATE, "growth": GROWTH, "repair_cost": REPAIR}
        config["shocks"] |= {"service_cost": SERVICE} if simulate is parallel else {}
    (found,) = maintplan.evaluate(config).candidates
    running, planned, failures, spares, extra, left, survived = simulate(
        frozen(life), np.random.default_rng(11)
    )
    length = running + DP * planned + DF * failures
    assert agrees(found.cost_rate, CP * planned + CF * failures + extra, length)
    assert agrees(found.availability, running, length)
    assert agrees(found.demand, spares, length)
    assert agrees(found.remaining_life, left)
    assert agrees(found.reliability, survived)
