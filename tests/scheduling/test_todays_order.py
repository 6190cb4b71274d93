"""Today's order follows today's ages."""

import heapq
import math

import numpy as np
import pytest
from scipy import stats

import maintplan
from tests.conftest import ROOT
from tests.scheduling.plant import TODAY, scheduled

SPARES = {"unit_price": 3000, "order_cost": 100, "holding_rate": "20%/year", "lead_time": 0.5}
COHORT = {
    "time_unit": "year",
    "horizon": 2,
    "today": str(TODAY),
    "lifetime": {"distribution": "weibull", "shape": 6, "scale": 10},
    "policy": "run_to_failure",
    "costs": {"corrective": 5000},
    "spares": SPARES | {"stockout_cost": "1000/day", "on_hand": 9},
}


def cohort(folder, age=10, **spares):
    return scheduled(folder, [age] * 40, COHORT | {"spares": COHORT["spares"] | spares}, by="year")


def cost_of_ordering(quantity, plan):
    """Over two years, where the plan's rule takes over from today's order."""
    rng, total = np.random.default_rng(0), 0.0
    for _ in range(300):
        lives = 10 * (1 + rng.exponential(size=40)) ** (1 / 6) - 10
        events = sorted([(0.5, quantity), *((life, -1) for life in lives)])
        position, net, now = 9 + quantity, 9, 0.0
        while now < 2:
            time, change = heapq.heappop(events) if events else (2, 0)
            total += (min(time, 2) - now) * (600 * max(net, 0) + 365000 * max(-net, 0))
            now, net, position = time, net + change, position + min(change, 0)
            if position <= plan.reorder_point:
                position, total = position + plan.order_quantity, total + 100
                heapq.heappush(events, (now + 0.5, plan.order_quantity))
    return total


def test_an_old_cohort_gets_the_order_that_costs_least(tmp_path):
    result = cohort(tmp_path)
    (part,) = result.parts
    assert part.failing_soon == pytest.approx(40 * -math.expm1(1 - (1 + 181 / 3650) ** 6), rel=1e-3)
    costs = {quantity: cost_of_ordering(quantity, part.plan) for quantity in range(20, 36, 2)}
    assert costs[part.order_today] <= 1.05 * min(costs.values())
    assert "Hurry the order" in result.warnings[0]


def test_stock_that_covers_the_lead_time_at_the_plans_risk_needs_no_order(tmp_path):
    failures = stats.binom(40, -math.expm1(1 - 1.05**6))
    assert cohort(tmp_path, on_hand=int(failures.ppf(0.999))).parts[0].order_today == 0
    assert cohort(tmp_path, on_hand=int(failures.ppf(0.98))).parts[0].order_today > 0


def test_pieces_a_job_and_a_cap_meet_todays_order(tmp_path):
    assert cohort(tmp_path, per_job=3, on_hand=27, unit_price=1000).parts[0].order_today == 3 * (
        cohort(tmp_path).parts[0].order_today
    )
    capped = cohort(tmp_path, max_stock=16)
    assert 9 + capped.parts[0].order_today in (15, 16)
    assert "spares.max_stock holds today's order" in capped.warnings[-1]


def test_a_row_of_a_list_orders_as_the_part_alone_does(tmp_path):
    alone = cohort(tmp_path).parts[0].order_today
    (parts := tmp_path / "parts.csv").write_text("Name,Units\nA,40\n")
    result = maintplan.schedule(COHORT, parts=parts, installed=tmp_path / "positions.csv")
    assert result.parts[0].order_today == alone


def gearboxes(folder, age, lifetime=None, **overrides):
    life = lifetime or {"distribution": "weibull", "shape": 3, "mean": 25}
    overrides |= {"lifetime": life, "today": str(TODAY), "horizon": 30, "spares.on_hand": 0}
    config = maintplan.load(ROOT / "configs/gearbox.yaml", overrides)
    return scheduled(folder, [age] * 2, config, by="year") if folder else maintplan.schedule(config)


def test_new_gearboxes_need_no_spare_until_a_failure_is_worth_insuring(tmp_path):
    """A spare pays once the chance of a failure in the lead time is 40,000 / 2,040,000."""
    result = gearboxes(tmp_path, 0)
    assert (result.parts[0].plan.max, result.parts[0].order_today) == (1, 0)
    ages = np.linspace(0, 30, 3001)
    law = stats.weibull_min(3, scale=25 / math.gamma(4 / 3))
    worth = ages[np.argmax(2 * (law.cdf(ages + 0.75) - law.cdf(ages)) > 40 / 2040)]
    assert (result.orders[0].date - TODAY).days / 365 == pytest.approx(worth, abs=0.5)


def test_old_gearboxes_get_spares_that_the_long_run_would_not_but_no_more_than_can_fail(tmp_path):
    result = gearboxes(tmp_path, 100, **{"spares.stockout_cost": "200000/year"})
    assert (result.parts[0].plan.max, result.parts[0].order_today) == (0, 2)


def test_the_rule_stands_where_ages_are_unknown_or_do_not_matter(tmp_path):
    assert gearboxes(None, 0).parts[0].order_today == 1
    at_random = {"distribution": "exponential", "mean": 25}
    assert [gearboxes(tmp_path, age, at_random).parts[0].order_today for age in (0, 90)] == [1, 1]
