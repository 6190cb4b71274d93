"""Rules that only an unusual plant brings into play."""

import datetime
from pathlib import Path

import numpy as np
import pytest

import maintplan
from maintplan.plant.exports import Window
from tests.plant import test_costs_and_practice as logs
from tests.plant import test_joining as joins
from tests.plant.sites import config_of, exports, findings, plan_of, stock, strategies, written
from tests.plant.test_commands import folder_of
from tests.plant.test_costs_and_practice import A, C, every, failing, job
from tests.plant.test_parts import ITEM, WEIBULL, solved, with_parts
from tests.plant.test_stock import weekly


def test_a_sundry_that_leads_a_few_orders_is_no_position(tmp_path):
    orders = " ".join(f"{10 + n},F,B,202{n}-05-01" for n in range(5))
    moved = " ".join(f"rag,202{n}-05-01,1,{10 + n} rag,202{n}-08-01,1," for n in range(5))
    assert not strategies(
        joins.plan(tmp_path, f"7,F,A,2022-06-01 {orders}", f"seal,2022-06-01,1,7 {moved}"), "rag"
    )


def test_an_item_whose_failures_take_long_is_taken_to_have_long_planned_jobs(tmp_path):
    jobs, hours = [], {"i1": 1, "i2": 2, "i3": 4, "i4": 8, "i5": 16}
    for n, (item, own) in enumerate(hours.items()):
        jobs += every(12 + n, A, item=item, hours=own) + failing(C, item=item, hours=2 * own)
    jobs += failing(A[:1], item="slow", hours=32) + failing(A[1:2], item="quick", hours=2)
    found = maintplan.plan(logs.config(tmp_path, jobs, items="", bom=""))
    quick, slow = (strategies(found, item)[0].hours for item in ("quick", "slow"))
    assert quick < hours["i2"] < hours["i4"] < slow


def test_an_order_with_no_cost_yet_does_not_lower_the_mean(tmp_path):
    jobs = [*failing(A, cost=900), *failing(C[:1], cost=0)]
    found = maintplan.plan(logs.config(tmp_path, jobs, "lost_production: 0"))
    assert found.strategies[0].costs.corrective == pytest.approx(900, rel=0.02)


def test_a_credit_is_no_cost_and_no_stray_entry(tmp_path):
    jobs = [*failing(A, cost=900), *failing(C[:1], cost=-50)]
    found = maintplan.plan(logs.config(tmp_path, jobs, "lost_production: 0"))
    assert found.strategies[0].costs.corrective == pytest.approx(900, rel=0.02)
    assert "stray_entries" not in findings(found)


def test_under_an_interval_the_log_shows_every_position_from_the_start(tmp_path):
    assert (
        len(logs.watch_of(logs.config(tmp_path, every(12, A), bom="")).evidence.openings.lower) == 3
    )


def test_without_a_bill_the_stock_of_an_item_with_no_interval_follows_its_issues(tmp_path):
    found = plan_of(tmp_path, exports(without=["bom"]))
    unplanned = {s.item for s in found.strategies if not s.current_interval}
    assert {stock(found, item).demand_source for item in unplanned} == {"history"}
    assert "lifetime" in {each.demand_source for each in found.stock}


def test_gaps_that_recur_are_seasons():
    days = np.concatenate([np.arange(150) + 365 * year for year in range(5)])
    assert Window.unbroken(days) == (0, 4 * 365 + 149)


def test_a_sites_own_movement_type_is_asked_about_and_need_not_recur(cli):
    found = exports()
    found["movements"].rows[5][2] = "Z61"
    folder_of(found)
    cli("init --from exports")
    assert "Z61: which?" in Path("plant.yaml").read_text()
    assert plan_of(Path("later"), **{"files.movements.types.Z61": "issue"}).stock


def test_the_order_number_0_is_none(tmp_path):
    found = exports()
    for row in found["movements"].rows:
        row[6] = row[6] or "000000"
    assert "not_joined" not in findings(plan_of(tmp_path, found))


def test_a_short_list_takes_the_order_of_day_and_month_from_the_other_files(tmp_path):
    orders = "Order_type,Asset,Date,Item F,A,01/02/2020,seal F,A,03/04/2023,seal"
    moved = "Item,Date,Qty seal,01/02/2020,1 seal,01/25/2022,1 seal,03/04/2023,1"
    found = maintplan.plan(written(tmp_path, orders=orders, movements=moved, items=joins.ITEMS))
    assert found.today == datetime.date(2023, 3, 4)


def test_an_item_that_is_listed_twice_must_agree_with_itself(tmp_path):
    found = joins.plan(tmp_path, "", "", items=f"{joins.ITEMS} rag,400,14,1,2 seal,100,14,1,2")
    assert "differs in" in stock(found, "rag").reason
    assert "differs in" not in stock(found, "seal").reason


def test_nobody_retypes_a_rule_for_less_than_half_an_order(tmp_path):
    best = stock(weekly(tmp_path, "", ""), "x")
    assert stock(weekly(tmp_path, best.min + 12, best.max + 12), "x").reason.endswith(
        "only 24 a year."
    )
    assert stock(weekly(tmp_path, best.min + 17, best.max + 17), "x").changed


def test_the_usual_fill_rate_may_be_missed_by_a_little_but_a_stated_one_may_not(tmp_path):
    stated = "spares: {order_cost: 60, holding_rate: 20%/year, fill_rate: 95%}"
    usual, own = (stock(weekly(tmp_path, 0, 36, config), "x") for config in ("", stated))
    assert 0.93 < usual.current_fill_rate < 0.95
    assert (usual.changed, own.changed) == (False, True)


def test_a_range_allows_for_the_doubt_in_the_costs(tmp_path):
    config = config_of(tmp_path)
    best = max(maintplan.plan(config).strategies, key=lambda each: each.saving)
    known = maintplan.plan(config, overrides={f"parts.{best.item}.costs": vars(best.costs)})
    [same] = [s for s in strategies(known, best.item) if s.criticality == best.criticality]
    assert same.saving == pytest.approx(best.saving)
    assert same.saving_high - same.saving_low < best.saving_high - best.saving_low


def test_a_goal_on_availability_holds_for_the_items_stock(tmp_path):
    stated = {
        "lifetime": WEIBULL,
        "interval": "never",
        "spares": {"stockout_cost": "1/h", "lead_time": "1 year"},
    }
    lean, aimed = (
        stock(plan_of(tmp_path, **{f"parts.{ITEM}": stated | more}), ITEM)
        for more in ({}, {"goals": {"availability": 0.999}})
    )
    assert aimed.min > lean.min


def test_stock_helps_to_choose_among_the_changes_that_pay(tmp_path):
    """Where spares are dear to hold and slow to come, fewer failures are worth more."""
    stated = {"lifetime": WEIBULL, "costs": {"preventive": 1000, "corrective": 4000}}
    found = []
    for holding in ("1/year", "3000/year"):
        spares = {"holding_rate": holding, "lead_time": "6 months", "per_job": 1}
        config = with_parts(tmp_path, {ITEM: stated | {"spares": spares}})
        first = strategies(maintplan.plan(config), ITEM)[0]
        assert solved(config, first, tmp_path).plan.interval == first.interval
        found.append(first.interval)
    assert found[1] < found[0]


def test_solve_keeps_to_the_plants_positions_and_intervals(tmp_path):
    path = logs.config(tmp_path, [*every(6, A), *failing(C)])
    for each in maintplan.plan(path).strategies:
        found = solved(path, each, tmp_path)
        assert (found.plan.interval, found.estimate.positions) == (each.interval, 6)
    path.write_text(path.read_text() + "parts: {seal: {lifetime: {shape: 2}}}\n")
    for each in maintplan.plan(path).strategies:
        assert solved(path, each, tmp_path).estimate.positions == 6
        assert solved(path, each, tmp_path).about.lifetime == each.lifetime
        assert solved(path, each, tmp_path).log_check.forecast > 6


def test_positions_with_no_planned_job_are_on_no_interval_that_they_outlast(tmp_path):
    jobs = [*every(12, A), *(job("F", asset, m) for asset in C for m in (14, 30, 45))]
    assert logs.today(maintplan.plan(logs.config(tmp_path, jobs))) == [12, None]


def test_an_interval_that_is_hardly_cheaper_gives_way_to_running_to_failure(tmp_path):
    """At a shape of 1.2, the best interval saves 0.2% where a failure costs 4 planned jobs."""
    random, jobs = np.random.default_rng(4), []
    for asset in A + C:
        now = 0.0
        while (now := now + min(life := 6 * random.weibull(1.2), 2)) < 59:
            jobs.append(job("F" if life < 2 else "P", asset, now))
    stated = {"lifetime": {"shape": 1.2}, "costs": {"preventive": 100, "corrective": 400}}
    found = maintplan.plan(logs.config(tmp_path, jobs, items=""), overrides={"parts.seal": stated})
    assert [(s.current_interval, s.interval) for s in found.strategies] == [(2, None)] * 2
