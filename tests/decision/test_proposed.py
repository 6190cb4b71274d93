"""Proposed intervals do not depend on the time unit for their cost."""

import math

import pytest

import maintplan

UNITS = ["hour", "day", "week", "month", "year"]
PART = {"horizon": "1 year", "prefer": "cost", "spares": {"order_cost": 0, "holding_cost": 0}}


@pytest.mark.parametrize("unit", UNITS)
def test_a_steep_cost_gets_a_candidate_at_its_corner(unit):
    """Nothing fails before 56.4 days, so a year there costs 365/56.4 planned jobs."""
    life = {"distribution": "weibull", "location": "56.4 days", "scale": "84.6 days", "shape": 1.5}
    config = PART | {"lifetime": life, "costs": {"preventive": 154, "corrective": 3973}}
    plan = maintplan.solve(config | {"time_unit": unit}).plan
    assert plan.total_cost == pytest.approx(365 / 56.4 * 154, rel=0.011)


@pytest.mark.parametrize("unit", UNITS)
def test_so_does_the_edge_of_a_limit(unit):
    life = {"distribution": "weibull", "scale": "400 days", "shape": 3}
    config = PART | {"lifetime": life, "costs": {"preventive": 100, "corrective": 200}}
    plan = maintplan.solve(
        config | {"time_unit": unit, "limits": {"reliability": {"min": 0.99}}}
    ).plan
    edge = 400 * (-math.log(0.99)) ** (1 / 3)
    assert plan.reliability >= 0.99 and plan.total_cost <= 1.053 * 365 / edge * 101
