"""Pairs, rounds and the edges of the joint rule, by brute force and closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import maintplan
from maintplan.life.counts import poisson
from maintplan.stock.joint import JointProblem
from maintplan.stock.shortfall import Shortfall

PART = {
    "horizon": 100,
    "units": 10,
    "lifetime": {"distribution": "exponential", "mean": 50},
    "policy": "run_to_failure",
    "costs": {"preventive": 100, "corrective": 5000},
    "spares": {"order_cost": 50, "holding_cost": 80, "lead_time": 8, "stockout_cost": 300},
}


def solve(overrides=None, **options):
    return maintplan.solve(maintplan.load(PART, overrides), solver="direct", **options)


def walk(point, quantity, size):
    """The positions that demands of this size lead through, and the share that set off an order."""
    seen, orders, y = [], 0, point + 1
    while y not in seen:
        seen.append(y)
        y -= size
        orders += y <= point
        while y <= point:
            y += quantity
    return np.array(seen), orders / len(seen)


@pytest.mark.parametrize("quantity", [1, 2, 3, 4, 7, 12])
@pytest.mark.parametrize("level", [-1, 0, 3])
def test_pairs_and_rounds_by_walking_the_position(level, quantity):
    demand = Shortfall([poisson(1.7)], True)
    numbers = (2, 1, 0.3, 0.05, 6, 50, 2, 40, 0, 0, 1, 1, np.inf)
    problem = JointProblem(demand, demand, *(np.array([float(n)]) for n in numbers))
    found = problem.delivered(np.array([0]), np.array([float(level)]), np.array([float(quantity)]))

    point, pairs = 2 * level + 1, np.arange(40)
    positions, ordering = walk(point, quantity, 2)
    chances, served = stats.poisson(1.7).pmf(pairs), np.minimum(pairs, positions[:, None] // 2)
    held = np.mean((positions[:, None] - 2 * served) @ chances)
    waiting = np.mean((pairs - served) @ chances)
    orders = 0.3 * ordering + 0.05 * walk(point, quantity, 6)[1]
    assert np.ravel(found[:3]) == pytest.approx(
        [50 * orders + 2 * held + 40 * waiting, orders, waiting]
    )


def test_a_pair_without_stock_keeps_one_position_waiting():
    """A pair lasts 1.5 mean lives, and then waits for one lead time."""
    plan = solve(
        {"policy": "parallel", "intervals": "never", "spares.holding_cost": 1e7}, quantity=2
    ).plan
    assert (plan.reorder_point, plan.waiting) == (-1, pytest.approx(10 * 8 / (75 + 8), rel=1e-3))


def test_one_spare_more_for_a_pair_is_two():
    found = solve({"policy": "parallel", "intervals": "never"})
    others, point = found.alternatives, found.plan.reorder_point
    assert (others.one_fewer.reorder_point, others.one_more.reorder_point) == (point - 2, point + 2)


def test_the_safety_stock_is_what_is_left_of_the_reorder_point():
    plan = solve().plan
    assert plan.safety_stock == pytest.approx(plan.reorder_point - 10 / 50 * 8)


def test_free_holding_orders_the_horizons_demand():
    free = {"spares.holding_cost": 0, "spares.stockout_cost": None, "spares.fill_rate": 0.9}
    assert solve(free).plan.order_quantity == 10 * 100 / 50


def test_a_varying_lead_time_keeps_its_tail():
    lead = {"distribution": "lognormal", "mu": 2, "sigma": 0.6}
    given = {"spares.lead_time": lead, "spares.stockout_cost": None, "spares.service_level": 0.999}
    plan, lead_times = solve(given).plan, stats.lognorm(0.6, scale=math.exp(2))

    def lasting(point):
        return integrate.quad(
            lambda t: stats.poisson.cdf(point, t / 5) * lead_times.pdf(t), 0, 500, points=[8]
        )[0]

    assert lasting(plan.reorder_point - 1) < 0.999 <= lasting(plan.reorder_point)
    assert plan.service_level == pytest.approx(lasting(plan.reorder_point), abs=1e-5)


def test_the_terminal_shows_the_wait_and_the_fill_rate(cli, tmp_path):
    (tmp_path / "a.yaml").write_text(str(PART | {"time_unit": "hour"}))
    plan = solve().plan
    positions = plan.reorder_point + np.arange(1, plan.order_quantity + 1)
    demand, counts = stats.poisson(1.6), np.arange(60)
    waiting = np.mean(np.maximum(counts - positions[:, None], 0) @ demand.pmf(counts))
    out = " ".join(cli("solve a.yaml").out.split())
    assert f"Waiting {100 * waiting:.2g} hours in all" in out
    assert f"fill rate {demand.cdf(positions - 1).mean():.1%}" in out


WORN = {
    "lifetime": {"distribution": "weibull", "shape": 2, "scale": 50},
    "downtime": {"preventive": 3, "corrective": 20},
    "intervals": [40],
}


def test_downtime_slows_a_blocks_demand_in_the_lead_time():
    """Little's law: the mean demand in a lead time is the long-run rate times its length."""
    plan = solve(WORN | {"policy": "block", "spares.order_ahead": False}).plan
    assert plan.lead_time_demand == pytest.approx(plan.demand / 100 * 8, rel=1e-3)


def test_downtime_slows_the_failures_in_a_short_lead_time():
    life = stats.weibull_min(2, scale=50)
    cycle = integrate.quad(life.sf, 0, 40)[0] + 3 * life.sf(40) + 20 * life.cdf(40)
    plan = solve(WORN | {"policy": "age", "spares.lead_time": 0.1}).plan
    assert plan.lead_time_demand == pytest.approx(10 * 0.1 * life.cdf(40) / cycle, rel=5e-3)
