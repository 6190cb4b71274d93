"""Stock rules with a priced wait, a fill rate, ordering ahead or a varying lead time."""

import itertools
import re

import numpy as np
import pytest
from scipy import integrate, stats

import maintplan
from tests.stock.plant import exact_chain, simulate


def poisson_part(rate, units=1_000_000, **spares):
    """With so many positions, those that stand hardly slow the demand."""
    return {
        "policy": "run_to_failure",
        "horizon": 1,
        "units": units,
        "lifetime": {"distribution": "exponential", "mean": units / rate},
        "costs": {"corrective": 1e-9},
        "spares": spares,
    }


def priced(holding, waiting, ordering, lead_time):
    keys = ("holding_rate", "stockout_cost", "order_cost", "lead_time")
    return dict(zip(keys, (holding, waiting, ordering, lead_time), strict=True))


# By enumeration, and stockpyl 1.0 agrees. The first is example 5.8 of Snyder and Shen.
@pytest.mark.parametrize(
    ("rate", "terms", "rule", "cost", "waiting", "fill"),
    [
        (1.5, (20, 150, 100, 2), (3, 5), 107.9235806331737, 0.10543282725382, 0.86663283042190),
        (12, (4, 28, 4, 0.5), (6, 7), 28.241312842170633, 0.16825531203207, 0.86315080703087),
        (50, (10, 25, 1, 1), (50, 7), 95.46105689347938, 1.38051999287493, 0.68870097726806),
        (50, (10, 25, 100, 1), (38, 40), 289.37445212219393, 2.26784148920549, 0.69744730723398),
        (0.2, (2000, 365000, 200, 0.5), (0, 1), 3615.332419157028, 0.00483741803596, 0.90483741804),
        (0.1, (500, 300, 50, 0.25), (-1, 1), 12.5, 0.025, 0.0),
    ],
)
def test_poisson_demand_is_the_limit_for_many_positions(rate, terms, rule, cost, waiting, fill):
    """The figures differ from the limit in proportion to 1/N, so two sizes give it exactly."""
    half, plan = (
        maintplan.solve(poisson_part(rate, units, **priced(*terms))).plan for units in (5e5, 1e6)
    )
    assert (plan.interval, plan.reorder_point, plan.order_quantity) == (None, *rule)
    names = ("inventory_cost", "waiting", "fill_rate", "stockout_cost")
    found = [2 * getattr(plan, name) - getattr(half, name) for name in names]
    assert found == pytest.approx((cost, waiting, fill, terms[1] * waiting), rel=1e-8, abs=1e-12)


def enumerate_rules(chances, rate, spares):
    """The cheapest (cost, s, Q) for demand with these chances, by trying every rule."""
    d, y = np.arange(len(chances)), np.arange(0, 420)[:, None]
    short, below = np.maximum(d - y, 0) @ chances, (d < y) @ chances
    g = spares["holding_rate"] * (np.maximum(y - d, 0) @ chances)
    g += spares.get("stockout_cost", 0) * short
    pack = spares.get("pack_size", 1)
    return min(
        (spares["order_cost"] * rate / q + g[s + 1 : s + q + 1].mean(), s, q)
        for s in range(-1, 110)
        if below[s + 1] >= spares.get("service_level", 0)
        for q in range(pack, 150, pack)
        if q >= spares.get("min_order", 1) and s + q <= spares.get("max_stock", np.inf)
        if below[s + 1 : s + q + 1].mean() >= spares.get("fill_rate", 0)
    )


@pytest.mark.parametrize("seed", range(16))
def test_constraints_against_every_rule(seed):
    rng = np.random.default_rng(seed)
    rate = 10 ** rng.uniform(-1, 1.3)
    spares = priced(*10 ** rng.uniform((0, 0, 0, -1), (1, 2.5, 2, 0.4)))
    spares |= {"pack_size": int(rng.choice([1, 1, 4])), "min_order": int(rng.choice([1, 1, 9]))}
    spares |= [{}, {"service_level": 0.97}, {"fill_rate": 0.98}, {"fill_rate": 0.9}][seed % 4]
    if seed % 4 == 3:
        del spares["stockout_cost"]
    chances = stats.poisson(rate * spares["lead_time"]).pmf(np.arange(300))
    half, plan = (maintplan.solve(poisson_part(rate, n, **spares)).plan for n in (5e5, 1e6))
    found = 2 * plan.inventory_cost - half.inventory_cost, plan.reorder_point, plan.order_quantity
    assert found == pytest.approx(enumerate_rules(chances, rate, spares))


@pytest.mark.parametrize("target", [{}, {"service_level": 0.9}, {"fill_rate": 0.95}])
@pytest.mark.parametrize("cap", [11, 14, 20])
def test_a_cap_against_every_rule(target, cap):
    spares = priced(1, 9, 60, 0.5) | target | {"max_stock": cap}
    chances = stats.poisson(6).pmf(np.arange(300))
    plan = maintplan.solve(poisson_part(12, **spares)).plan
    assert (plan.reorder_point, plan.order_quantity) == enumerate_rules(chances, 12, spares)[1:]


def test_a_huge_order_is_the_economic_quantity():
    plan = maintplan.solve(poisson_part(2e6, **priced(1, 1e6, 4e4, 0.01))).plan
    assert plan.order_quantity == pytest.approx((2 * 4e4 * 2e6) ** 0.5, rel=1e-3)


@pytest.mark.parametrize(("rate", "shape"), [(0.3, 2), (4, 16), (12, 6)])
def test_a_gamma_lead_time_gives_negative_binomial_demand(rate, shape):
    law = stats.nbinom(shape, 1 / (1 + rate * 2 / shape))
    varying = {"distribution": "gamma", "shape": shape, "scale": 2 / shape}
    spares = priced(3, 90, 20, varying)
    plan = maintplan.solve(poisson_part(rate, **spares)).plan
    found = plan.inventory_cost, plan.reorder_point, plan.order_quantity
    assert found == pytest.approx(enumerate_rules(law.pmf(np.arange(300)), rate, spares), rel=2e-4)
    del spares["stockout_cost"]
    plan = maintplan.solve(poisson_part(rate, **spares)).plan
    assert plan.reorder_point == law.ppf(0.95)
    assert plan.service_level == pytest.approx(law.cdf(plan.reorder_point), abs=1e-5)


def part(units, shape, scale, costs, intervals, spares, policy="age"):
    return {
        "horizon": 1,
        "units": units,
        "prefer": "cost",
        "policy": policy,
        "intervals": intervals,
        "costs": dict(zip(("preventive", "corrective"), costs, strict=True)),
        "lifetime": {"distribution": "weibull", "shape": shape, "scale": scale},
        "spares": priced(*spares),
    }


SEALS = part(24, 3, 60, (1200, 9000), [20, 24, 28, 32], (1.75, 20000, 250, 3))
GEARBOX = part(2, 1, 25, (250000, 300000), [10], (40000, 2000000, 500, 0.75))
UNSTOCKED = part(2, 1, 25, (250000, 300000), [10], (40000, 200000, 500, 0.75))
FEW = part(4, 3, 100, (5000, 9000), [50, 65, 80, 95], (20, 3000, 200, 20))
SLOW_WEAR = part(6, 1.8, 50, (800, 2400), [25, 35, 45, 60], (5, 200, 100, 10))


# From a separate implementation of the model by sampling, which is good to about 0.3%. With no
# stock, each gearbox costs 300,000 + 500 + 0.75·200,000 in 25.75 years.
@pytest.mark.parametrize(
    ("config", "decision", "cost"),
    [
        (SEALS, (24, 1, 17), 1743.2),
        (GEARBOX, (None, 0, 1), 65250),
        (UNSTOCKED, (None, -1, 1), 2 * 450500 / 25.75),
        (FEW, (80, 1, 1), 422.93),
        (SLOW_WEAR, (45, 1, 3), 316.44),
    ],
)
def test_interval_and_stock_as_one_decision(config, decision, cost):
    plan = maintplan.solve(config).plan
    assert (plan.interval, plan.reorder_point, plan.order_quantity) == decision
    assert plan.total_cost == pytest.approx(cost, rel=0.005)


def with_spares(config, **spares):
    return config | {"spares": config["spares"] | spares}


@pytest.mark.parametrize(
    "config",
    [
        SEALS,
        SLOW_WEAR,
        with_spares(FEW, order_ahead=False),
        part(5, 2, 12, (300, 1500), [4, 6, 8], (4, 900, 40, 15)),  # several intervals a lead time
        part(20, 3, 50, (400, 3000), [16, 20, 26], (2, 3000, 200, 4), "block"),
        part(6, 2, 30, (400, 2000), [10, 14, 18], (3, 1500, 30, 18), "block"),
        with_spares(
            part(8, 3, 50, (400, 3000), [18, 24], (2, 3000, 90, 4), "block"), order_ahead=0
        ),
        part(8, 2, 40, (900, 5000), [18, 24, 30], (3, 4000, 100, 6), "parallel"),
        part(10, 1.3, 40, (900, 1000), [30], (4, 800, 100, 5)),
    ],
    ids=lambda config: f"{config['policy']}-{config['units']}",
)
def test_the_plan_in_a_simulated_plant(config):
    plan = maintplan.solve(config).plan
    found = simulate(config, plan.interval, plan.reorder_point, plan.order_quantity, 30_000)
    assert plan.fill_rate <= found.fill_rate + 0.01
    assert plan.total_cost == pytest.approx(found.cost, rel=0.025)

    options, step = [*config["intervals"], None], 1 + (config["policy"] == "parallel")
    here = options.index(plan.interval)
    plans = [(options[i], 0, 0) for i in (here, here - 1, here + 1) if 0 <= i < len(options)]
    plans += [(plan.interval, *move) for move in ((1, 0), (-1, 0), (0, 2), (0, -2))]
    own, *others = (
        simulate(config, t, plan.reorder_point + s * step, plan.order_quantity + q, 12_000).cost
        for t, s, q in plans
        if plan.reorder_point + s * step >= -1 and plan.order_quantity + q > 0
    )
    assert own <= 1.01 * min(others)


@pytest.mark.parametrize(
    ("units", "shape", "interval", "lead_time"),
    [(1, 3, 9, 2), (1, 1.5, 8, 11), (3, 0.7, 12, 5), (4, 2, 5, 15), (30, 2.5, 7, 3)],
)
def test_unforeseen_demand_against_sampled_histories(units, shape, interval, lead_time):
    """Each position's replacements in a window, less those that its age showed at the start."""
    rng = np.random.default_rng(3)
    cycles = np.minimum(10 * rng.weibull(shape, 400_000), interval)
    times = cycles.cumsum()

    def unforeseen(start):
        before = np.searchsorted(times, start)
        shown = (start - times[before - 1] + lead_time) // interval
        return np.searchsorted(times, start + lead_time) - before - shown

    failures = times[100:-100][cycles[100:-100] < interval]
    others = unforeseen(rng.uniform(times[100], times[-100], (units, len(failures))))
    before_a_failure = unforeseen(failures - lead_time - 1e-7) + others[1:].sum(axis=0)
    config = part(units, shape, 10, (1, 2), [interval], (1, 12, 0, lead_time)) | {"prefer": "score"}
    plan, demand = maintplan.solve(config).plan, others.sum(axis=0)
    assert plan.order_quantity == 1
    assert plan.lead_time_demand == pytest.approx(demand.mean(), rel=0.03)
    short = np.maximum(demand - plan.reorder_point - 1, 0)
    # Standing holds back at least the demand of those that wait, and at most a lead time's.
    error, held_back = 4 * short.std() / len(short) ** 0.5, np.array([demand.mean(), short.mean()])
    low, high = short.mean() / (1 + held_back / units)
    assert low - error <= plan.waiting <= high + error
    assert plan.fill_rate == pytest.approx(
        (before_a_failure <= plan.reorder_point).mean(), abs=0.004
    )


def test_a_block_stocks_only_for_its_failures():
    """200 parts that rarely fail twice in a round: the failures in a window are binomial."""
    config = part(200, 3, 80, (400, 3000), [26], (60 / 52, 500, 200, 4), "block")
    plan, law = maintplan.solve(config).plan, stats.weibull_min(3, scale=80)
    levels = plan.reorder_point + 1 + np.arange(plan.order_quantity)

    def waiting(phase):
        chance = law.cdf(min(phase + 4, 26)) - law.cdf(phase) + law.cdf(max(phase - 22, 0))
        d = np.arange(60)
        return (np.maximum(d - levels[:, None], 0) @ stats.binom(200, chance).pmf(d)).mean()

    assert plan.waiting == pytest.approx(integrate.quad(waiting, 0, 26)[0] / 26, rel=0.03)
    assert plan.reorder_point < 10
    orders = 1 / 26 + 200 * law.cdf(26) / 26 / plan.order_quantity
    assert 1 / plan.order_every == pytest.approx(orders, rel=0.003)


@pytest.mark.parametrize("target", [{}, {"service_level": 0.99}, {"fill_rate": 0.99}])
def test_minimal_repair_stocks_nothing(target):
    config = part(24, 3, 60, (1200, 9000), [28], (1.75, 20000, 250, 3), "minimal_repair")
    solution = maintplan.solve(with_spares(config, **target))
    plan = solution.plan
    assert (plan.reorder_point, plan.waiting, plan.fill_rate) == (-1, 0, 1)
    assert plan.inventory_cost == pytest.approx(250 / 28)
    assert solution.instructions[1:] == (
        "Order each round's 24 spares 3 time units ahead.",
        "Keep no other stock.",
    )


def test_rounds_that_are_not_ordered_ahead_come_from_the_shelf():
    """Six spares every 12, with a lead time of 3: one round's stock waits 9 of every 12."""
    config = part(6, 3, 20, (100, 900), [12], (2, 1000, 10, 3), "minimal_repair")
    plan = maintplan.solve(with_spares(config, order_ahead=False)).plan
    assert (plan.reorder_point, plan.waiting) == (5, 0)
    assert plan.inventory_cost == pytest.approx(10 / 12 + 2 * 6 * 9 / 12)


def test_one_spare_fewer_and_one_more():
    solution = maintplan.solve(GEARBOX)
    others = solution.alternatives.one_fewer, solution.alternatives.one_more
    for other, spares in zip(others, (0, 2), strict=True):
        waiting, shelf, failures = exact_chain(2, spares, 0.75, 25)
        exact = 500 * failures + 40000 * shelf + 2000000 * waiting
        assert other.inventory_cost == pytest.approx(exact, rel=1e-4)
    assert re.fullmatch(r"Keeping one spare fewer costs 74,\d+ \(114.7%\) more.", solution.notes[1])
    unstocked = maintplan.solve(UNSTOCKED)
    assert unstocked.instructions[1].startswith("Do not stock")
    assert unstocked.alternatives.one_fewer is None


def test_pins_and_equal_quantities():
    config = poisson_part(12, **priced(4, 28, 4, 0.5)) | {"goals": {"inventory_cost": 31}}
    chances = stats.poisson(6).pmf(np.arange(100))

    def cost(q):
        return enumerate_rules(chances, 12, config["spares"] | {"pack_size": q})

    assert maintplan.solve(config, quantity=20).plan.inventory_cost == pytest.approx(
        cost(20)[0], rel=1e-5
    )
    least, most = maintplan.solve(config).equal_quantities
    for q, fits in zip((least - 1, least, most, most + 1), (0, 1, 1, 0), strict=True):
        assert (maintplan.solve(config, quantity=q).plan.inventory_cost <= 31) == fits


@pytest.mark.parametrize(
    ("policy", "lead_time"), list(itertools.product(["age", "block", "parallel"], [2, "varying"]))
)
def test_a_parts_list_gives_each_row_the_plan_of_solve(tmp_path, policy, lead_time):
    if lead_time == "varying":
        lead_time = {"distribution": "gamma", "shape": 9, "scale": 0.4}
    defaults = part(1, 3, 40, (300, 2000), [15, 25], (2, 900, 50, lead_time), policy)
    rows = {"a": (3, 40, 900), "b": (12, 55, 30), "c": (1, 20, 5000)}
    text = "".join(f"{name},{','.join(map(str, row))}\n" for name, row in rows.items())
    (path := tmp_path / "parts.csv").write_text("name,units,scale,stockout cost\n" + text)
    for found, row in zip(maintplan.catalog(path, defaults).parts, rows.values(), strict=True):
        own = dict(zip(("units", "lifetime.scale", "spares.stockout_cost"), row, strict=True))
        alone = maintplan.solve(maintplan.load(defaults, own)).plan
        assert vars(found.plan) == pytest.approx(vars(alone) | {"score": None})


def test_long_waits_are_costed_as_they_are_and_named():
    config = part(2, 1, 10, (900, 1000), [30], (100, 300, 10, 10))
    solution = maintplan.solve(config)
    plan = solution.plan
    waiting, shelf, failures = exact_chain(2, plan.max, 10, 10)
    assert plan.total_cost == pytest.approx(300 * waiting + 100 * shelf + 1010 * failures, rel=0.02)
    assert "waits for a spare" in solution.warnings[0]
    assert not maintplan.solve(GEARBOX).warnings
