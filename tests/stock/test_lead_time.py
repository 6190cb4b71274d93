"""Reorder points against a simulation of positions and stock."""

import numpy as np
import pytest
from scipy import stats

import maintplan
from tests.oracles import frozen

WEAR = {"distribution": "weibull", "shape": 3, "scale": 20}
DEMANDS = 600_000


def part(life, units, interval, lead_time, level=0.95, **more):
    spares = {"order_cost": 30, "holding_cost": 20, "lead_time": lead_time, "service_level": level}
    return {
        "lifetime": life,
        "costs": {"preventive": 100, "corrective": 600},
        "units": units,
        "horizon": 100,
        "intervals": [interval],
        "spares": spares,
        **more,
    }


def demand_times(config, t, rng):
    """When each spare is taken, in order, once the start has been forgotten."""
    law, units, policy = frozen(config["lifetime"]), config["units"], config.get("policy", "age")
    dp, df = config.get("downtime", {"preventive": 0, "corrective": 0}).values()
    cycles = DEMANDS // units
    if policy == "minimal_repair":
        return np.repeat(t * np.arange(cycles), units)
    if policy == "block" and t < np.inf:
        ages = law.rvs((cycles, units, 8), random_state=rng).cumsum(axis=2)
        starts = (t + dp) * np.arange(cycles)
        failures = (ages + dp + starts[:, None, None])[ages < t]
        return np.sort(np.r_[failures, np.repeat(starts, units)])
    batch = 2 if policy == "parallel" else 1
    lives = law.rvs((batch, units, cycles), random_state=rng).max(axis=0)
    lengths = np.where(lives < t, lives + df, t + dp)
    stops = np.where(lives < t, df, dp)
    ends = lengths.cumsum(axis=1) - stops + rng.uniform(0, 20 * lengths.mean(), (units, 1))
    steady = ends[(ends > 60 * lengths.mean()) & (ends < ends[:, -1].min())]
    return np.repeat(np.sort(steady), batch)


def run_store(times, point, quantity, lead_time):
    """The share of orders that arrive before a stock-out, the fill rate and the mean stock."""
    served = np.arange(1, len(times) + 1)
    arrivals = times[quantity - 1 :: quantity] + lead_time * (1 + 1e-9)
    net_after_demand = point + quantity + quantity * np.searchsorted(arrivals, times) - served
    taken = np.searchsorted(times, arrivals)
    net_before_arrival = point + quantity + quantity * np.arange(len(arrivals)) - taken
    clock = np.linspace(times[0], times[-1], 200_003)
    net = (
        point
        + quantity
        + quantity * np.searchsorted(arrivals, clock)
        - np.searchsorted(times, clock)
    )
    return (net_before_arrival >= 0).mean(), (net_after_demand >= 0).mean(), net.mean()


@pytest.mark.parametrize(
    "config",
    [
        part(WEAR, 60, 12, 5),
        part(WEAR, 1, 12, 30, 0.8),
        part(WEAR, 4, 12, 24, 0.7),  # a run of planned replacements ends just on the lead time
        part(WEAR, 7, 15, 9, downtime={"preventive": 1, "corrective": 4}),
        part(WEAR, 1, 9, 10, 0.8, downtime={"preventive": 0.1, "corrective": 6}),
        part(
            {"distribution": "exponential", "mean": 8},
            2,
            9,
            10,
            downtime={"preventive": 0, "corrective": 3},
        ),
        part(WEAR, 3, 14, 400, 0.9),
        part({"distribution": "weibull", "shape": 0.7, "scale": 20}, 10, 30, 6, 0.9),
        part({"distribution": "lognormal", "mu": 2, "sigma": 0.8}, 25, 9, 2, 0.99),
        part(WEAR, 12, 18, 6, 0.9, policy="parallel"),
        part(WEAR, 12, 15, 4, 0.9, policy="block"),
        part(WEAR, 5, 25, 40, 0.8, policy="block"),
        part(WEAR, 1, 30, 12, 0.9, policy="block"),
        part(WEAR, 8, 20, 7, 0.93, policy="block", downtime={"preventive": 4, "corrective": 0}),
        part(WEAR, 3, 18, 21, 0.8, policy="block", downtime={"preventive": 6, "corrective": 0}),
        part(WEAR, 6, 12, 15, policy="minimal_repair"),
    ],
)
@pytest.mark.parametrize("early", [True, False], ids=["planned", "run-to-failure"])
def test_service_level_and_fill_rate_match_a_simulated_store(config, early):
    solution = maintplan.solve(config, solver="direct")
    plan = solution.plan if early else solution.alternatives.run_to_failure
    if not plan.demand:  # a part that is only ever repaired
        assert (plan.order_quantity, plan.reorder_point, plan.inventory_cost) == (0, 0, 0)
        return
    lead_time, wanted = config["spares"]["lead_time"], config["spares"]["service_level"]
    times = demand_times(config, plan.interval or np.inf, np.random.default_rng(5))
    service, fill, stock = run_store(times, plan.reorder_point, plan.order_quantity, lead_time)
    assert plan.service_level >= wanted
    assert plan.service_level == pytest.approx(service, abs=0.005)
    assert plan.fill_rate == pytest.approx(fill, abs=0.005)
    if config.get("policy", "age") in ("age", "block"):
        assert run_store(times, plan.reorder_point - 1, plan.order_quantity, lead_time)[0] < wanted
        ordering = 30 * plan.demand / plan.order_quantity
        assert plan.inventory_cost - ordering == pytest.approx(20 * stock, rel=0.01)


def test_wear_out_needs_less_stock_than_poisson():
    plan = maintplan.solve(part(WEAR, 60, 12, 5)).plan
    assert (plan.reorder_point, plan.demand_method) == (32, "renewal process")
    assert stats.poisson.ppf(0.95, plan.lead_time_demand) == 35
    assert plan.safety_stock == pytest.approx(32 - plan.demand * 5 / 100)


@pytest.mark.parametrize(
    ("units", "lead_time"), [(1, 0.1), (1, 70), (40, 3), (100_000, 2), (2, 9000)]
)
def test_an_exponential_life_that_runs_to_failure_is_poisson(units, lead_time):
    config = part({"distribution": "exponential", "mean": 10}, units, 5, lead_time)
    plan = maintplan.solve(config, solver="direct").alternatives.run_to_failure
    law = stats.poisson(units * lead_time / 10)
    assert plan.reorder_point == law.ppf(0.95)
    assert plan.service_level == pytest.approx(law.cdf(plan.reorder_point), abs=2e-4)
    positions = plan.reorder_point + np.arange(plan.order_quantity)
    assert plan.fill_rate == pytest.approx(law.cdf(positions).mean(), abs=2e-4)


def test_the_safety_stock_takes_part_in_choosing_the_interval():
    goals = {"goals": {"inventory_cost": 800, "reliability": 1}, "priorities": "g6 > g4"}
    without, with_lead = (
        maintplan.solve(
            part(WEAR, 60, 1, lead_time, 0.999) | goals | {"intervals": [12, 16, 30]}
        ).plan
        for lead_time in (0, 5)
    )
    assert (without.interval, without.reorder_point, without.fill_rate) == (12, 0, None)
    assert with_lead.interval > 12
