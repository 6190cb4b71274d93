"""One stock for several groups of positions, and whether a rule is worth changing."""

import datetime

import numpy as np
import pytest
from scipy import stats

import maintplan
from maintplan.life import Exponential, Weibull
from maintplan.life.doubt import RateDoubt
from maintplan.policies import Age, Prices
from maintplan.stock.rules import Stock
from maintplan.stock.settings import StockSettings
from maintplan.stock.shared import of_issues
from maintplan.stock.terms import SupplyTerms
from maintplan.storeroom.shared import PositionGroup, SharedItem, shared_rules
from tests.plant.sites import findings, plan_of, stock, written

NONE = np.zeros(0)


def terms(**more):
    usual = {"units": 1, "horizon": 12, "order_cost": 60, "holding_cost": 100, "lead_time": 2.0}
    return SupplyTerms(
        **usual | {"service_level": None, "order_ahead": True, "stockout_cost": 5000.0} | more
    )


def rules(life, groups, sizes=NONE, rates=NONE, today=None, **more):
    settings = today and StockSettings(*today, None, False)
    item = SharedItem(
        Age(life, Prices(1, 2)),
        terms(**more),
        [PositionGroup(*g) for g in groups],
        np.array(sizes),
        np.array(rates),
        settings,
    )
    return shared_rules([item])


def test_one_group_has_the_rule_of_one_part():
    life = Weibull(2.5, 20)
    found, policy = rules(life, [(12, 2, 9, 0.0, 5000)]).best, Age(life, Prices(0.0, 0.0))
    alone = Stock(policy, policy.criteria(np.array([12.0])), terms(units=9, per_job=2)).rules()
    assert (found.min, found.max) == (alone.min, alone.max)
    assert found.inventory_cost == pytest.approx(alone.inventory_cost)


def simulated(streams, point, quantity, lead_time=2.0):
    """The share of pieces that the shelf meets, for Poisson streams of (rate, size)."""
    random, (rates, sizes) = np.random.default_rng(1), np.transpose(streams)
    size = random.choice(sizes, 400_000, p=rates / rates.sum())
    times, asked = random.exponential(1 / rates.sum(), len(size)).cumsum(), size.cumsum()
    ordered = np.append(0, asked // quantity * quantity)
    shelf = point + quantity + ordered[times.searchsorted(times - lead_time)] - (asked - size)
    return np.clip(shelf, 0, size).sum() / size.sum()


def test_groups_and_other_issues_fill_as_a_simulation_does():
    groups = [(np.inf, 1, 200, 0.0, 5000), (np.inf, 3, 100, 0.0, 100)]
    found = rules(Exponential(500.0), groups, [2.0, 5.0], [0.2, 0.1], today=(4, 8)).current
    wanted = simulated([(0.4, 1), (0.2, 3), (0.2, 2), (0.1, 5)], 4, 4)
    assert found.fill_rate == pytest.approx(wanted, abs=0.005)
    assert found.lead_time_demand == pytest.approx(2 * 1.9)


def test_waiting_is_priced_by_the_positions_that_fail():
    groups = [(np.inf, 2, 3, 0.0, 9000), (np.inf, 4, 1, 0.0, 1000)]
    [found] = rules(Exponential(10.0), groups, [2.0], [0.1]).terms
    # In a month, 0.3 and 0.1 failures and 0.1 other issues take 0.6 units of two pieces.
    assert (found.per_job, found.stockout_cost, found.fill_rate) == (
        2,
        pytest.approx(2800 / 0.6),
        None,
    )
    assert rules(Exponential(10.0), groups, [2.0], [0.3]).terms[0].fill_rate == 0.95


def test_groups_share_one_doubt_in_the_rate():
    doubt = RateDoubt(10.0, (1.0,) * 8, (0.5,) * 8)
    groups = [(np.inf, 1, 30, 0.0, 5000), (np.inf, 1, 10, 0.0, 5000)]
    found = rules(Exponential(40.0), groups, today=(4, 5), doubt=doubt).current
    # The demands that follow one are those of a negative binomial with one more in its shape.
    assert found.fill_rate == pytest.approx(stats.nbinom(3, 0.5).cdf(4), abs=0.01)


def test_a_max_holds_the_largest_job_whole():
    found = rules(Exponential(1e3), [(np.inf, 1, 50, 0.0, 500), (np.inf, 9, 1, 0.0, 500)]).best
    assert found.max >= 9


def test_an_issue_between_two_units_keeps_its_mean():
    assert of_issues(np.array([0.25, 2.5]), np.array([2.0, 1.0])).at_random.moments()[
        0
    ] == pytest.approx(3)


def weekly(folder, low, high, config="", weeks=range(200), price=10):
    days = (datetime.date(2021, 1, 4) + datetime.timedelta(7 * n + n % 3) for n in weeks)
    moved = "Item,Date,Qty " + " ".join(f"x,{day},1" for day in days)
    moved += " " + " ".join(
        f"z,{datetime.date(2021, 1, 1) + datetime.timedelta(50 * n)},1" for n in range(29)
    )
    items = f"Item,Price,Lead_time,Min,Max,On_hand x,{price},14,{low},{high},3 "
    items += "y,50,7,1,2,4 z,1,7,0,30,1"
    return maintplan.plan(written(folder, config, items=items, movements=moved))


def test_a_rule_changes_only_where_that_is_worth_something(tmp_path):
    best = stock(weekly(tmp_path, "", ""), "x")
    assert best.changed
    near = stock(weekly(tmp_path, best.min + 5, best.max + 5), "x")  # five pieces cost 10 a year
    assert (near.changed, near.min, near.reorder_point, near.gain) == (
        False,
        best.min + 5,
        best.min + 5,
        0,
    )
    assert near.reason == "Keep: the best rule would save only 10 a year."
    far = stock(weekly(tmp_path, best.min + 50, best.max + 50), "x")
    assert (far.changed, far.min, far.max, far.gain) == (
        True,
        best.min,
        best.max,
        pytest.approx(100, abs=1),
    )
    assert far.current_value - far.value == pytest.approx(500, abs=5)


def test_a_small_share_of_a_large_cost_is_not_worth_it(tmp_path):
    best = stock(weekly(tmp_path, "", "", price=1000), "x")
    assert (
        "would save only" in stock(weekly(tmp_path, best.min, best.max + 1, price=1000), "x").reason
    )


def test_a_cheap_rule_that_runs_out_is_raised(tmp_path):
    found = stock(weekly(tmp_path, 0, 3, price=5000), "x")
    assert found.changed
    assert found.gain < 0
    assert found.current_fill_rate < 0.9 < 0.95 <= found.fill_rate


def test_a_rule_over_a_cap_is_changed(tmp_path):
    best = stock(weekly(tmp_path, "", ""), "x")
    found = stock(
        weekly(
            tmp_path,
            best.min,
            best.max,
            "spares: {order_cost: 60, holding_rate: 20%/year, max_stock: 30}",
        ),
        "x",
    )
    assert (found.changed, found.max) == (True, 30)


def test_two_issues_do_not_start_a_stock(tmp_path):
    plan = weekly(tmp_path, -1, 0, weeks=(20, 150), price=9000)
    assert (stock(plan, "x").changed, stock(plan, "x").max) == (False, 0)
    assert findings(plan)["few_issues"].items == ("x",)


def test_an_item_that_was_never_issued_keeps_its_rule(tmp_path):
    plan = weekly(tmp_path, 1, 2)
    assert (stock(plan, "y").changed, stock(plan, "y").max) == (False, 2)
    assert findings(plan)["never_issued"].at_stake == pytest.approx(0.2 * 4 * 50)


def test_what_spares_says_wins_over_lost_production(tmp_path):
    priced, aimed = (plan_of(tmp_path, **more) for more in ({}, {"spares.fill_rate": "80%"}))
    assert all(each.fill_rate >= 0.8 for each in aimed.stock)
    assert aimed.totals.stock_value < 0.7 * priced.totals.stock_value


def test_a_rule_over_a_cap_is_changed_though_it_runs_out_too(tmp_path):
    plan = weekly(tmp_path, -1, 3, "spares: {order_cost: 60, holding_rate: 20%/year, max_stock: 1}")
    assert (stock(plan, "x").changed, stock(plan, "x").max) == (True, 1)
    assert "x" in findings(plan)["capped_stock"].items


def test_odd_issues_leave_no_whole_job_under_todays_rule_and_the_new_one_is_in_whole_jobs():
    found = rules(Exponential(500.0), [(np.inf, 4, 50, 0.0, 5000)], [1.0], [0.1], today=(0, 4))
    assert found.current.fill_rate == pytest.approx(simulated([(0.1, 4), (0.1, 1)], 0, 4), abs=0.01)
    assert (found.best.reorder_point % 4, found.best.max % 4) == (3, 0)


def test_a_job_sets_off_one_order_however_many_pieces_it_takes():
    groups = [(np.inf, 4, 50, 0.0, 5000), (np.inf, 1, 50, 0.0, 5000)]
    found = rules(Exponential(500.0), groups, today=(19, 20)).current
    assert found.order_every == pytest.approx(5)


def test_stock_is_ordered_before_any_is_owed(tmp_path):
    assert stock(weekly(tmp_path, "", "", price=0.01), "x").reorder_point >= 0
    assert (
        rules(Exponential(5.0), [(np.inf, 2, 9, 0.0, 50)], order_cost=9000).best.reorder_point == 1
    )


def logged(folder, issues, since=2020, config=""):
    """A part that fails once a quarter, and the issues besides."""
    days = [datetime.date(2020, 1, 1) + datetime.timedelta(91 * n + n % 5) for n in range(21)]
    orders = "Order,Order_type,Asset,Date,Item,Cost "
    orders += " ".join(f"{n + 1},F,a{n % 3},{day},x,500" for n, day in enumerate(days))
    moved = [(day, 1, n + 1) for n, day in enumerate(days)] + [(*each, "") for each in issues]
    moved = " ".join(f"x,{day},{n},{order}" for day, n, order in moved if day.year >= since)
    files = {
        "orders": orders,
        "items": "Item,Price,Lead_time x,100,28",
        "bom": "Asset,Item a0,x a1,x a2,x",
    }
    return maintplan.plan(
        written(folder, config, movements=f"Item,Date,Qty,Order {moved}", **files)
    )


WEEKLY = [(datetime.date(2020, 1, 2) + datetime.timedelta(7 * n + n % 2), 1) for n in range(260)]


def test_other_use_is_not_diluted_where_the_movements_cover_less_time(tmp_path):
    none, whole, short = (
        stock(logged(tmp_path, *each), "x") for each in ([[]], [WEEKLY], [WEEKLY, 2024])
    )
    assert none.min + 2 < whole.min
    assert (short.min, short.max) == pytest.approx((whole.min, whole.max), abs=1)


def test_one_mistyped_issue_does_not_set_the_stock(tmp_path):
    plain, slipped = (logged(tmp_path, WEEKLY + more) for more in ([], [(WEEKLY[9][0], 400_017)]))
    assert stock(slipped, "x").max == stock(plain, "x").max
    assert stock(slipped, "x").issued == stock(plain, "x").issued + 400_017
    assert "400,017 of x on 2020-03-06" in findings(slipped)["outsize_issues"].message


def test_a_stated_lifetime_does_not_hide_an_items_issues(tmp_path):
    life = "lifetime: {distribution: weibull, shape: 3, scale: 40}, "
    life += "costs: {preventive: 50, corrective: 90}"
    with pytest.raises(maintplan.InputError, match=r"parts\.x\.units: missing"):
        weekly(tmp_path, "", "", f"parts: {{x: {{{life}}}}}")
    stated = stock(weekly(tmp_path, "", "", f"parts: {{x: {{units: 2, {life}}}}}"), "x")
    assert stated.demand_source == "lifetime"
    assert stated.max == pytest.approx(stock(weekly(tmp_path, "", ""), "x").max, rel=0.1)


def test_a_rule_that_stays_is_shown_as_it_is_typed(tmp_path):
    def with_rule(**today):
        stated = {f"parts.400001.spares.{key}": n for key, n in (today | {"per_job": 4}).items()}
        return stock(plan_of(tmp_path, **stated), "400001")

    best = with_rule(current_min=0, current_max=400)
    kept = with_rule(current_min=best.min - 2, current_max=best.max)
    assert (kept.changed, kept.reorder_point, kept.min) == (False, best.min - 2, best.min - 2)
