"""The simulated plant against closed forms, so that other tests can trust it."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from tests.stock.plant import exact_chain, simulate

WEAR = {"distribution": "weibull", "shape": 3, "scale": 10}
RANDOM = {"distribution": "exponential", "mean": 10}
AGELESS = {"distribution": "weibull", "shape": 3, "scale": 1e9}
DOWNTIME = {"preventive": 0.2, "corrective": 0.7}
LAW = stats.weibull_min(3, scale=10)


def plant(policy="age", lifetime=WEAR, units=2, spares=None, **keys):
    return {
        "policy": policy,
        "lifetime": lifetime,
        "units": units,
        "costs": {"preventive": 100, "corrective": 500},
        "spares": {"order_cost": 0, "holding_rate": 0, "lead_time": 1} | (spares or {}),
        **keys,
    }


def amply_stocked(config, interval, **keys):
    return simulate(config, interval, 99, 1, 10_000, **keys)


def area(function, end):
    return integrate.quad(function, 0, end)[0]


def assert_cycle(found, cost, running, down, pieces=1):
    """Renewal and reward for two positions, from the means of one cycle."""
    length = running + down
    assert found.error < 0.015
    assert found.cost == pytest.approx(2 * cost / length, rel=4 * found.error)
    assert 1 - found.availability == pytest.approx(down / length, rel=0.04)
    assert found.demand == pytest.approx(2 * pieces / length, rel=0.03)
    assert (found.fill_rate, found.all_fill_rate, found.waiting) == (1, 1, 0)


@pytest.mark.parametrize(
    ("policy", "lifetime", "survival"),
    [
        ("age", WEAR | {"location": 2}, stats.weibull_min(3, 2, 10).sf),
        ("age", {"distribution": "gamma", "shape": 4, "scale": 2}, stats.gamma(4, 0, 2).sf),
        ("age", {"distribution": "lognormal", "mu": 2, "sigma": 1}, stats.lognorm(1, 0, 7.389).sf),
        ("age", {"modes": {"a": WEAR, "b": RANDOM}}, lambda t: LAW.sf(t) * math.exp(-t / 10)),
        ("parallel", WEAR, lambda t: 1 - LAW.cdf(t) ** 2),
    ],
)
def test_replacing_by_age(policy, lifetime, survival):
    found = amply_stocked(plant(policy, lifetime, spares={"per_job": 3}, downtime=DOWNTIME), 8)
    r, pieces = survival(8), 6 if policy == "parallel" else 3
    assert_cycle(found, 500 - 400 * r, area(survival, 8), 0.7 - 0.5 * r, pieces)
    assert (found.reliability, found.longest) == (pytest.approx(r, abs=0.015), 8)


def test_running_to_failure():
    found = amply_stocked(plant("run_to_failure", downtime=DOWNTIME), None)
    assert_cycle(found, 500, LAW.mean(), 0.7)
    assert (found.reliability, found.longest) == (None, None)


def test_rounds():
    down = {"preventive": 0.2}
    two_stages = {"distribution": "gamma", "shape": 2, "scale": 4}
    failures = 1 - (1 - math.exp(-4)) / 4
    found = amply_stocked(plant("block", two_stages, downtime=down), 8)
    assert_cycle(found, 100 + 500 * failures, 8, 0.2, 1 + failures)
    modes = {"modes": {"a": WEAR, "b": RANDOM}}
    found = amply_stocked(plant("minimal_repair", modes, downtime=down), 8)
    assert_cycle(found, 100 + 500 * (0.8**3 + 0.8), 8, 0.2)


def test_a_part_does_not_fail_while_it_is_mended():
    found = amply_stocked(plant("minimal_repair", RANDOM, downtime={"corrective": 2}), 8)
    assert_cycle(found, 100 + 500 * 8 / 12, 8 * 10 / 12, 8 * 2 / 12)


@pytest.mark.parametrize("warnings", [{"a": 3, "b": 3}, {"a": 5, "b": 0}, {"a": 1, "b": 4}])
def test_inspecting(warnings):
    """A part passes a look if each mode has yet to strike, and each sight of it was missed."""
    laws = {"a": LAW, "b": stats.expon(scale=10)}

    def lasts(age, looks):
        chance = 1
        for name, law in laws.items():
            edges = np.maximum(age, [0, *(2 * np.arange(1, looks + 1) + warnings[name]), np.inf])
            chance *= -np.diff(law.sf(edges)) @ 0.3 ** np.arange(looks, -1, -1)
        return chance

    looks = sum(lasts(2 * k, k - 1) for k in range(1, 13))
    caught = looks - sum(lasts(2 * k, k) for k in range(1, 13))
    running = sum(2 * lasts(2 * k + u, k) / 4 for k in range(13) for u in (0.25, 0.75, 1.25, 1.75))
    inspection = {"cost": 20, "downtime": 0.1, "detection": 0.7, "warning_time": warnings}
    modes = {"modes": {"a": WEAR, "b": RANDOM}}
    found = amply_stocked(plant("inspection", modes, inspection=inspection, downtime=DOWNTIME), 2)
    assert_cycle(found, 20 * looks + 500 - 400 * caught, running, 0.1 * looks + 0.7 - 0.5 * caught)
    assert found.reliability == pytest.approx(caught, abs=0.015)


def test_finding_hidden_failures():
    inspection = {"cost": 20, "downtime": 0.1, "undetected_cost": 300}
    found = amply_stocked(plant("failure_finding", inspection=inspection, downtime=DOWNTIME), 2)
    looks = LAW.sf(2 * np.arange(30)).sum()
    hidden = 2 * looks - LAW.mean()
    assert_cycle(found, 20 * looks + 500 + 300 * hidden, LAW.mean(), hidden + 0.1 * looks + 0.7)


def test_the_chain_by_hand():
    """One position and one spare: 0, 1 and 2 are on order in the ratio 1 : 1 : 1/2."""
    assert exact_chain(1, 1, 10, 10) == pytest.approx((0.2, 0.4, 0.08))
    assert exact_chain(3, 2, 0, 10) == pytest.approx((0, 2, 0.3))


@pytest.mark.parametrize(("units", "spares", "per_job"), [(1, 0, 1), (2, 1, 1), (5, 3, 4)])
def test_waiting_against_the_chain(units, spares, per_job):
    terms = {"lead_time": 6, "holding_rate": 1, "order_cost": 7, "per_job": per_job}
    config = plant("run_to_failure", RANDOM, units, terms | {"stockout_cost": 9})
    found = simulate(config, None, spares * per_job - 1, per_job)
    waiting, shelf, rate = exact_chain(units, spares, 6, 10)
    assert found.standing == found.waiting == pytest.approx(waiting, rel=0.04)
    assert found.availability == pytest.approx(1 - found.standing / units)
    assert found.demand == pytest.approx(per_job * rate, rel=0.02)
    assert found.inventory_cost == pytest.approx(per_job * shelf + 7 * rate + 9 * waiting, rel=0.02)
    assert found.most_stock == spares * per_job


@pytest.mark.parametrize("policy", ["age", "block"])
@pytest.mark.parametrize("lead_time", [0, 3, 8.2, 20])
@pytest.mark.parametrize("keys", [{}, {"discount": 0.02}, {"shutdown_every": 3}])
def test_spares_that_are_ordered_ahead_come_just_in_time(policy, lead_time, keys):
    spares = {"lead_time": lead_time, "holding_rate": 1, "stockout_cost": 1}
    found = simulate(plant(policy, AGELESS, 3, spares, downtime=DOWNTIME), 8, -1, 1, 300, **keys)
    assert (found.fill_rate, found.all_fill_rate) == (1, 1)
    assert found.inventory_cost == pytest.approx(0, abs=1e-6)


def test_a_planned_job_runs_on_while_it_waits():
    config = plant(lifetime=AGELESS, units=1, spares={"lead_time": 2})
    found = simulate(config, 8, -1, 1, 2000)
    assert (found.waiting, found.demand) == pytest.approx((0.2, 0.1), rel=0.002)
    assert (found.availability, found.standing, found.all_fill_rate) == (1, 0, 0)


def test_a_varying_lead_time():
    """Against Poisson demand, and then against jobs that are ordered for 95% of deliveries."""
    spares = {"lead_time": {"distribution": "gamma", "shape": 4, "scale": 0.02}}
    found = simulate(plant("run_to_failure", RANDOM, 200, spares), None, 2, 1)
    assert found.fill_rate == pytest.approx(stats.nbinom(4, 1 / 1.4).cdf(2), abs=0.015)
    found = simulate(plant("age", AGELESS, 1, spares | {"order_ahead": True}), 8, -1, 1, 4000)
    assert found.all_fill_rate == pytest.approx(0.95, abs=0.005)


def test_shutdowns():
    def last_before(since, due):
        return 3 * math.floor(due / 3)

    config = plant(lifetime=AGELESS, units=1)
    assert simulate(config, 8, 0, 1, 120, shutdown_every=3).cost == pytest.approx(100 / 9)
    found = simulate(config, 8, 0, 1, 120, shutdown_every=3, choose=last_before)
    assert (found.cost, found.longest) == pytest.approx((100 / 6, 6))
    assert amply_stocked(plant(), 8, shutdown_every=3).longest == pytest.approx(9.5, abs=0.02)
    with pytest.raises(ValueError, match="must return a shutdown after"):
        amply_stocked(config, 1, shutdown_every=3, choose=last_before)


def test_a_job_that_misses_its_shutdown_takes_the_next():
    """Each look finds a defect, whose spare comes 1 later and is then held for 2."""
    inspection = {"cost": 0, "warning_time": 1e12}
    lifetime = WEAR | {"location": 30}
    config = plant("inspection", lifetime, 1, {"holding_rate": 1}, inspection=inspection)
    found = simulate(config, 2, -1, 1, 200, shutdown_every=3)
    figures = found.demand, found.waiting, found.inventory_cost, found.longest
    assert figures == pytest.approx((1 / 6, 1 / 6, 2 / 6, 3), rel=0.002)


@pytest.mark.parametrize("rate", [0.001, 0.1])
def test_discounted_age_replacement(rate):
    """The stock position is uniform from the start, so the mean shelf is always 2.5."""
    config = plant(spares={"lead_time": 0, "holding_rate": 1})
    found = simulate(config, 6, 0, 4, 10_000, discount=rate)
    cost = 500 * area(lambda t: math.exp(-rate * t) * LAW.pdf(t), 6)
    cost += 100 * math.exp(-rate * 6) * LAW.sf(6)
    cost /= area(lambda t: math.exp(-rate * t) * LAW.sf(t), 6)
    assert found.error < 0.02
    assert found.cost == pytest.approx(2 * cost + 2.5, rel=4 * found.error)
    assert found.inventory_cost == pytest.approx(2.5, rel=0.01)
    assert found.demand == pytest.approx(2 / area(LAW.sf, 6), rel=0.01)


def test_discounted_looks():
    """With no ageing, each interval between tests is a cycle of its own."""
    config = plant("failure_finding", RANDOM, inspection={"cost": 200, "undetected_cost": 50})
    found = amply_stocked(config, 2, discount=0.1)
    hidden = area(lambda t: math.exp(-0.1 * t) * -math.expm1(-t / 10), 2)
    cost = math.exp(-0.2) * (200 - 500 * math.expm1(-0.2)) + 50 * hidden
    assert found.cost == pytest.approx(2 * cost * 0.1 / -math.expm1(-0.2), rel=4 * found.error)


def test_the_error_is_the_scatter_between_seeds():
    found = [simulate(plant(), 8, 1, 3, 1000, seed) for seed in range(30)]
    costs, errors = np.array([(each.cost, each.error) for each in found]).T
    assert errors.mean() == pytest.approx(costs.std() / costs.mean(), rel=0.35)
