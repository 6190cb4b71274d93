"""The stock of an inspected part, in closed form.

Its demand is that of its life stretched to the mean cycle, and so Poisson for an exponential life.
"""

import math

import pytest
from scipy import stats

import maintplan

MEAN, UNITS, LEAD_TIME = 10, 50, 2


def planned(policy, t, costs, **look):
    config = {
        "time_unit": "year",
        "horizon": 1,
        "units": UNITS,
        "lifetime": {"distribution": "exponential", "mean": MEAN},
        "policy": policy,
        "inspection": {"cost": 6} | look,
        "costs": costs,
        "intervals": [t],
        "spares": {"order_cost": 5, "holding_cost": 9, "lead_time": LEAD_TIME},
    }
    return maintplan.solve(config, interval=t).plan


def assert_stocked_for(plan, cycle):
    demand = stats.poisson(UNITS * LEAD_TIME / cycle)
    assert plan.lead_time_demand == pytest.approx(demand.mean(), rel=1e-3)
    assert plan.reorder_point == demand.ppf(0.95)
    assert plan.service_level == pytest.approx(demand.cdf(plan.reorder_point), abs=1e-3)


def test_a_hidden_failure_takes_no_spare_until_a_test_finds_it():
    """The number of tests in a cycle is geometric."""
    t = 5
    cycle = t / -math.expm1(-t / MEAN)
    plan = planned("failure_finding", t, {"corrective": 700}, undetected_cost=900)
    assert_stocked_for(plan, cycle)


def test_defects_that_are_found_early_take_more_spares():
    """With a warning as long as the interval, the last look before a failure always ends the cycle.

    So a failure a time y after a look loses y of the life, unless it comes before the first look.
    """
    t = 5
    survives = math.exp(-t / MEAN)
    lost = survives * (MEAN - t * survives / (1 - survives))
    costs = {"preventive": 100, "corrective": 700}
    plan = planned("inspection", t, costs, warning_time=t)
    assert_stocked_for(plan, MEAN - lost)
