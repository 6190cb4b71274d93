"""A min and a max that work where they are typed in, for parts with a lifetime."""

import csv
import io

import numpy as np
import openpyxl
import pytest
from scipy import stats

import maintplan
from maintplan.storeroom import options
from tests.conftest import ROOT

SPARES = {"order_cost": 60, "holding_rate": 0.02, "unit_price": 30, "lead_time": 20}
PART = {
    "time_unit": "day",
    "horizon": 365,
    "units": 10,
    "policy": "run_to_failure",
    "lifetime": {"distribution": "exponential", "mean": 100},
    "costs": {"corrective": 900},
    "spares": SPARES,
}
TARGETS = [{}, {"fill_rate": 0.9}, {"stockout_cost": "20/day"}]


def part(**spares):
    return PART | {"spares": SPARES | spares}


def solve(**spares):
    return maintplan.solve(part(**spares))


def system(low, high, below, job=1):
    """The fill rate of a system that orders up to its max, where failures are 0.1 a day."""
    stock, seen = high, []
    while not seen or stock != high:
        seen.append(stock)
        stock -= job
        if stock < low or (stock == low and not below):
            stock = high
    return stats.poisson(2).cdf(np.array(seen) // job - 1).mean()


@pytest.fixture
def catalog(tmp_path):
    def run(text, config=PART, **more):
        (path := tmp_path / "parts.csv").write_text(text)
        return maintplan.catalog(path, config, **more)

    return run


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("when", ["at_or_below", "below"])
@pytest.mark.parametrize("job", [1, 4])
def test_the_min_and_max_give_the_stated_fill_rate(target, when, job):
    plan = solve(**target, reorder_when=when, per_job=job).plan
    assert plan.min == plan.reorder_point + (when == "below")
    assert system(plan.min, plan.max, when == "below", job) == pytest.approx(plan.fill_rate)


@pytest.mark.parametrize("target", TARGETS[1:])
def test_a_job_of_four_pieces_is_a_kit_at_four_times_the_price(target):
    kit, plan = (
        solve(**target, holding_rate=0.08, unit_price=120).plan,
        solve(**target, per_job=4).plan,
    )
    names = ("max", "order_quantity", "demand", "lead_time_demand", "safety_stock")
    assert [getattr(plan, n) for n in names] == pytest.approx([4 * getattr(kit, n) for n in names])
    names = ("total_cost", "purchase_cost", "fill_rate", "waiting")
    assert [getattr(plan, n) for n in names] == pytest.approx([getattr(kit, n) for n in names])


def test_pieces_count_in_every_command_and_against_a_budget(catalog):
    config = part(per_job=4, on_hand=0) | {"today": "2026-01-05"}
    assert maintplan.evaluate(config).run_to_failure.demand == pytest.approx(146)
    assert maintplan.schedule(config).totals.spares == pytest.approx(146, rel=1e-3)
    assert catalog("Name,Per job\nA,4\n").totals.purchase_cost == pytest.approx(146 * 30)
    with pytest.raises(maintplan.InfeasibleError) as error:
        catalog("Name,Per job\nA,4\n", budget=4000)
    assert error.value.smallest_budget == pytest.approx(146 * 30)


@pytest.mark.parametrize("target", [*TARGETS, {"lead_time": 0}, {"holding_rate": 0}])
@pytest.mark.parametrize(("cap", "most"), [({"max_stock": 9}, 9), ({"shelf_life": "85 days"}, 8)])
def test_a_cap_holds_and_is_said_to_bind(target, cap, most):
    solution = solve(**target, **cap)
    assert solve(**target).plan.max > solution.plan.max == most
    assert any(f"spares.{next(iter(cap))} binds" in note for note in solution.notes)
    if target in ({}, {"holding_rate": 0}):
        assert solution.plan.reorder_point == stats.poisson(2).ppf(0.95)


def test_planned_jobs_that_wait_for_want_of_stock_point_to_ordering_ahead():
    life = {"distribution": "weibull", "shape": 4, "scale": 200}
    planned = {"policy": "age", "lifetime": life, "costs": {"preventive": 90, "corrective": 900}}
    solution = maintplan.solve(part(per_job=4, max_stock=3) | planned | {"intervals": [80]})
    assert solution.instructions[1].endswith("only when a replacement is due.")
    assert "`spares.order_ahead: true` would raise the availability" in solution.advice[0]


def test_what_comes_at_once_needs_no_stock():
    plan = solve(lead_time=0, max_stock=0).plan
    assert (plan.min, plan.max) == (-1, 0)


@pytest.mark.parametrize("policy", ["parallel", "minimal_repair"])
def test_the_plans_own_min_and_max_are_judged_as_the_plan(catalog, policy):
    life = {"distribution": "weibull", "shape": 3, "scale": 200}
    config = part(stockout_cost="20/day", order_ahead=False) | {"policy": policy, "lifetime": life}
    config |= {"costs": {"preventive": 90, "corrective": 900}, "intervals": [60]}
    plan = catalog("Name\nA\n", config).parts[0].plan
    today = catalog(f"Name,Min,Max\nA,{plan.min},{plan.max}\n", config).parts[0].current
    assert (today.fill_rate, today.inventory_cost) == pytest.approx(
        (plan.fill_rate, plan.inventory_cost)
    )


def test_a_long_list_counts_the_spares_that_standing_saves_against_its_budget(catalog, monkeypatch):
    rng = np.random.default_rng(1)
    rows = "".join(
        f"{n},{rng.uniform(80, 200):.0f},{rng.uniform(5, 40):.0f}/day\n" for n in range(12)
    )
    config = part(holding_rate=30, order_ahead=False) | {"policy": "age", "units": 2}
    config |= {
        "lifetime": {"distribution": "weibull", "shape": 2.5},
        "intervals": [40, 60, 90, 150, 250, 400],
    }
    config["costs"] = {"preventive": 90, "corrective": 900}

    def cost(budget):
        return catalog("Name,Scale,Stockout cost\n" + rows, config, budget=budget).totals.total_cost

    with pytest.raises(maintplan.InfeasibleError) as error:
        cost(1)
    budgets = [error.value.smallest_budget * share for share in (1.0001, 1.05, 1.3)]
    in_full = list(map(cost, budgets))
    monkeypatch.setattr(options, "_FEW", 0)
    assert list(map(cost, budgets)) == pytest.approx(in_full, rel=2e-4)


def test_a_cap_that_does_not_bind_changes_nothing():
    assert solve(max_stock=500, shelf_life="20 years").plan == solve().plan


def test_a_shelf_life_never_cuts_below_a_job_or_a_pack():
    assert solve(shelf_life="1 day", per_job=4).plan.max == 4
    solution = solve(shelf_life="1 day", pack_size=6)
    assert solution.plan.max == 6 and "some may expire" in solution.warnings[-1]


def test_the_default_target_gives_way_to_a_cap_and_a_stated_one_does_not():
    solution = solve(max_stock=3)
    assert (solution.plan.reorder_point, solution.plan.max) == (2, 3)
    assert f"service level of {stats.poisson(2).cdf(2):.1%}, not 95.0%" in solution.warnings[0]
    for spares in ({"service_level": 0.95}, {"fill_rate": 0.95}, {"min_order": 5}):
        with pytest.raises(maintplan.InfeasibleError, match=r"spares\.max_stock"):
            solve(max_stock=3, **spares)


@pytest.mark.parametrize("job", [1, 4])
@pytest.mark.parametrize("when", ["at_or_below", "below"])
@pytest.mark.parametrize(("low", "high"), [(0, 4), (4, 12), (7, 16)])
def test_todays_settings_are_judged_as_their_system_reads_them(catalog, job, when, low, high):
    (found,) = catalog(f"Name,Min,Max,Reorder when,Per job\nA,{low},{high},{when},{job}\n").parts
    assert (found.current.min, found.current.max) == (low, high)
    assert found.current.fill_rate == pytest.approx(system(low, high, when == "below", job))


@pytest.mark.parametrize(
    ("headers", "config", "warned"),
    [
        ("Material,Reorder Point", PART, True),
        ("Name,MINBE", PART, True),
        ("Material,Reorder Point", part(reorder_when="at_or_below"), False),
        ("ITEMNUM,Reorder Point", PART, False),
        ("Name,Min", PART, False),
    ],
)
def test_the_headers_of_sap_ask_how_a_min_is_read(catalog, headers, config, warned):
    warnings = catalog(f"{headers}\nA,1\n", config).warnings
    assert any("spares.reorder_when" in warning for warning in warnings) == warned


@pytest.mark.parametrize("header", ["Max stock", "max_stock"])
def test_max_stock_in_a_list_is_todays_max_and_the_dotted_key_a_cap(catalog, header):
    result = catalog(f"Name,{header}\nA,9\n")
    assert (result.parts[0].current.min, result.parts[0].current.max) == (None, 9)
    assert result.parts[0].plan.max > 9 and "a cap is spares.max_stock" in result.reading[0]
    assert catalog("Name,spares.max_stock\nA,9\n").parts[0].plan.max == 9


@pytest.mark.parametrize("budget", [None, 72000])
def test_bounds_rule_out_no_plan_under_caps_pieces_limits_and_discounting(monkeypatch, budget):
    overrides = {"spares.per_job": 2, "spares.shelf_life": "2 years", "discount_rate": 0.1}
    overrides |= {"limits.availability.min": 0.9995, "intervals": [20, 30, 44, 60, 80]}

    def plans():
        files = ROOT / "configs/parts.csv", ROOT / "configs/parts-defaults.yaml"
        result = maintplan.catalog(
            *files, overrides=overrides, budget=budget and 2 * budget, skip_invalid=True
        )
        return [(part.plan.interval, part.plan.min, part.plan.max) for part in result.parts]

    in_full = plans()
    monkeypatch.setattr(options, "_FEW", 0)
    assert plans() == in_full


@pytest.mark.parametrize(
    "line",
    [
        "solve {configs}/pump-seal.yaml",
        "sweep {configs}/pump-seal.yaml --vary units=5,24",
        "catalog {configs}/storeroom.csv --config {configs}/parts-defaults.yaml "
        '--history {configs}/issues.csv --backtest "1 year"',
        "schedule {configs}/pump-seal.yaml --today 2026-01-05",
    ],
    ids=lambda line: line.split()[0],
)
def test_every_table_with_a_min_has_its_max(cli, tmp_path, line):
    assert cli(f"{line} -o out.xlsx").code == 0
    tables = [next(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "out.xlsx")]
    tables.append(next(csv.reader(io.StringIO(cli(f"{line} --format csv").out))))
    tables = [[str(header).lower().replace("_", " ") for header in table] for table in tables]
    lows = [(t, h) for t in tables for h in t if h.endswith(("min", "min today", "reorder point"))]
    assert lows
    for table, header in lows:
        assert header.replace("min", "max").replace("reorder point", "max") in table
