"""Positions that stand while they wait: their cost, their availability, and what binds them."""

import math
from random import Random

import pytest
from scipy import integrate, stats

import maintplan
from tests.conftest import ROOT
from tests.stock.plant import exact_chain, simulate

GEARBOX = ROOT / "configs/gearbox.yaml"
CHEAP_WAIT = {"spares.stockout_cost": "200000/year"}


def solve(**overrides):
    return maintplan.solve(maintplan.load(GEARBOX, CHEAP_WAIT | overrides))


def availability(spares):
    return 1 - exact_chain(2, spares, 0.75, 25).waiting / 2


def test_a_gearbox_with_no_spare_stands_for_its_lead_time(cli):
    plan = solve().plan
    assert (plan.max, plan.availability) == (0, 1)
    assert plan.operational_availability == pytest.approx(25 / 25.75)
    assert plan.demand == pytest.approx(2 / 25.75)
    assert (
        "97.09% available" in cli(f"solve {GEARBOX} --set spares.stockout_cost=200000/year").prose
    )


def test_downtime_and_waiting_both_count():
    plan = solve(**{"downtime.corrective": 1}).plan
    assert plan.operational_availability == pytest.approx(25 / 26.75, rel=2e-3)


@pytest.mark.parametrize("key", ["goals.availability", "limits.availability.min"])
@pytest.mark.parametrize("least", [0.97, 0.99, 0.9999])
@pytest.mark.parametrize("terms", [{}, {"spares.stockout_cost": None, "spares.service_level": 0.5}])
def test_a_limit_or_a_goal_takes_the_least_stock_that_meets_it(key, least, terms):
    solution = solve(**{key: least}, **terms)
    needed = next(n for n in range(bool(terms), 9) if availability(n) >= least)
    assert (solution.plan.max, solution.plan.order_quantity) == (needed, 1)
    assert solution.plan.operational_availability == pytest.approx(availability(needed), abs=1e-5)
    assert all(goal.met for goal in solution.goals) and not solution.advice
    assert any("raised for availability" in n for n in solution.notes) == (needed > bool(terms))


def test_a_goal_on_stock_that_comes_first_leaves_availability_the_rest():
    """One spare costs about 38,000 a year, two 78,000 and three 118,000."""
    goals = {"goals.availability": 0.999999, "goals.inventory_cost": 80000}
    first = solve(**goals, priorities="inventory_cost > availability")
    assert (first.plan.max, [goal.met for goal in first.goals]) == (2, [True, False])
    assert first.goals[1].value == pytest.approx(availability(2), abs=1e-6)
    assert first.goals[1].if_first.max == 3


def test_quantities_that_are_called_equal_all_meet_the_goals():
    overrides = CHEAP_WAIT | {"goals.availability": 0.99, "goals.inventory_cost": 110000}
    config = maintplan.load(GEARBOX, overrides)
    least, most = maintplan.solve(config).equal_quantities
    for quantity in range(least, most + 2):
        met = all(goal.met for goal in maintplan.solve(config, quantity=quantity).goals)
        assert met == (quantity <= most)


def test_a_goal_out_of_reach_still_keeps_a_spare():
    plan = solve(**{"goals.availability": 0.999, "downtime.corrective": 0.05}).plan
    assert plan.max == 1


def test_where_a_cap_forbids_the_stock_a_limit_is_infeasible_and_a_goal_missed(cli):
    line = f"solve {GEARBOX} --set spares.max_stock=0"
    run = cli(f"{line} --set limits.availability.min=0.99")
    assert run.code == 3 and "spares.max_stock" in run.err and "0.9709" in run.err
    run = cli(
        f"{line} --goal availability=0.99 --require-goals --set spares.stockout_cost=2e5/year"
    )
    assert run.code == 4 and "max_stock allows too little stock" in run.prose


@pytest.mark.parametrize("by", ["cost", "goals"])
def test_a_limit_binds_the_stock_of_a_row(tmp_path, by):
    (path := tmp_path / "parts.csv").write_text("Name,Min availability\nA,0.9\nB,0.99\nC,0.9999\n")
    parts = maintplan.catalog(path, GEARBOX, overrides=CHEAP_WAIT, by=by).parts
    assert [part.plan.max for part in parts] == [0, 1, 2]
    with pytest.raises(maintplan.InfeasibleError, match=r"'C'.*max_stock"):
        maintplan.catalog(path, GEARBOX, overrides=CHEAP_WAIT | {"spares.max_stock": 1}, by=by)


def test_one_position_that_fails_often_keeps_no_spare():
    plan = solve(units=1, **{"lifetime.mean": 5, "spares.lead_time": 1}).plan
    assert (plan.max, plan.total_cost) == (0, pytest.approx((300000 + 500 + 200000) / 6))


def slow_mover(seed, wears=False):
    rng = Random(seed)
    life = {"distribution": "exponential", "mean": 10 ** rng.uniform(0.1, 1.5)}
    if wears:
        life = {"distribution": "weibull", "shape": rng.uniform(1.5, 3.5), "scale": life["mean"]}
    failure = rng.uniform(1e5, 3e5)
    spares = {"order_cost": 0, "holding_rate": 2e4, "lead_time": rng.uniform(0.5, 1.5)}
    spares["stockout_cost"] = failure * 10 ** rng.uniform(0, 1.5)
    return {
        "horizon": 1,
        "policy": "run_to_failure",
        "units": rng.randint(1, 4),
        "lifetime": life,
        "costs": {"corrective": failure},
        "spares": spares,
    }


def test_few_positions_with_long_lead_times_against_the_exact_chain():
    for config in map(slow_mover, range(300)):
        spares, plan = config["spares"], maintplan.solve(config).plan
        prices = spares["stockout_cost"], spares["holding_rate"], config["costs"]["corrective"]
        chains = (
            exact_chain(config["units"], n, spares["lead_time"], config["lifetime"]["mean"])
            for n in range(30)
        )
        costs = [sum(a * b for a, b in zip(chain, prices, strict=True)) for chain in chains]
        assert plan.order_quantity == 1 and costs[plan.max] <= 1.01 * min(costs), config
        assert plan.total_cost == pytest.approx(costs[plan.max], rel=0.025), config


@pytest.mark.parametrize("seed", range(10))
def test_few_positions_that_wear_out_against_the_simulated_plant(seed):
    plan = maintplan.solve(config := slow_mover(seed, wears=True)).plan
    near = range(max(plan.reorder_point - 1, -1), plan.reorder_point + 2)
    costs = {point: simulate(config, None, point, 1, 8000).cost for point in near}
    assert costs[plan.reorder_point] <= 1.04 * min(costs.values())
    assert plan.total_cost == pytest.approx(costs[plan.reorder_point], rel=0.05)


def test_discounting_weighs_stock_as_it_does_maintenance():
    """With no spare, a position's cycle is a life and then a lead time, for which it pays."""
    rate, law = math.log(1.08), stats.weibull_min(3, scale=25 / math.gamma(4 / 3))
    fails = integrate.quad(lambda t: math.exp(-rate * t) * law.pdf(t), 0, 200)[0]
    wait = math.exp(-rate * 0.75)
    cost = 500 + 1e6 * (1 - wait) / rate + 300000 * wait
    life = {"distribution": "weibull", "shape": 3, "mean": 25}
    solution = solve(discount_rate=0.08, lifetime=life, **{"spares.stockout_cost": "1000000/year"})
    assert solution.plan.max == 0
    exact = 2 * rate * fails * cost / (1 - fails * wait)
    assert solution.plan.total_cost == pytest.approx(exact, rel=0.04)
    assert solution.alternatives.one_more.total_cost == pytest.approx(49700, rel=0.01)


@pytest.mark.parametrize("policy", ["age", "minimal_repair"])
def test_a_lead_time_that_varies_costs_more_than_a_fixed_one(policy):
    spares = {"order_cost": 20, "holding_rate": 6, "stockout_cost": 500}
    config = {
        "horizon": 1,
        "units": 20,
        "policy": policy,
        "intervals": [20],
        "lifetime": {"distribution": "weibull", "shape": 4, "scale": 60},
        "costs": {"preventive": 100, "corrective": 2000},
        "spares": spares | {"lead_time": {"distribution": "gamma", "shape": 9, "scale": 0.7}},
    }
    plan = maintplan.solve(config).plan
    fixed = maintplan.solve(config | {"spares": spares | {"lead_time": 6.3}}).plan
    found = simulate(config, 20, plan.reorder_point, plan.order_quantity, 30_000)
    assert plan.inventory_cost > 1.5 * fixed.inventory_cost
    assert plan.inventory_cost == pytest.approx(found.inventory_cost, rel=0.15)
    others = maintplan.solve(config).alternatives
    assert all(plan.total_cost <= o.total_cost for o in (others.one_fewer, others.one_more) if o)


def test_a_stockout_cost_with_no_unit_is_repeated_with_one(cli, tmp_path):
    (tmp_path / "parts.csv").write_text("Name\nA\n")
    for line in (
        f"solve {GEARBOX}",
        f"schedule {GEARBOX}",
        f"catalog parts.csv --config {GEARBOX}",
    ):
        assert (
            "40,000 USD per year, and not" in cli(f"{line} --set spares.stockout_cost=40000").prose
        )
        assert "no unit of time" not in cli(line).prose


def test_waiting_that_is_cheaper_than_running_is_questioned():
    assert "looks like a saving" in solve(**{"spares.stockout_cost": "5000/year"}).warnings[0]
