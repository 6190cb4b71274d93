"""What jobs cost, and the interval that an item is on today."""

import datetime
import math

import numpy as np
import pytest
from scipy import integrate, stats

import maintplan
from maintplan.inputs.exports.plant import read_plant
from maintplan.inputs.exports.spec import load_plant
from tests.plant.sites import findings, stock, strategies, written

HEAD = "Order,Order_type,Asset,Date,Item,Cost,Downtime,Hours,Description"
ITEMS = "Item,Price,Lead_time,Min,Max seal,100,14,1,2 belt,700,14,1,2"
RATES = "lost_production: {A: 400/h, C: 10/h}"
ASSETS = "Asset,Criticality a0,A a1,A a2,A c0,C c1,C c2,C"


def day(months):
    return datetime.date(2020, 1, 1) + datetime.timedelta(round(months * 365 / 12))


def job(kind, asset, month, item="seal", cost=300, downtime=2, hours=3, text="x"):
    return f"{kind},{asset},{day(month)},{item},{cost},{downtime},{hours},{text}"


def config(folder, jobs, settings=RATES, **more):
    rows = [job("I", "a0", 0, ""), *jobs, job("I", "a0", 60, "")]
    orders = " ".join(
        [HEAD, *(row if row[0].isdigit() else f"{n + 1},{row}" for n, row in enumerate(rows))]
    )
    bom = "Asset,Item " + " ".join(f"{kind}{n},seal" for kind in "ac" for n in range(3))
    return written(
        folder, settings, **{"orders": orders, "items": ITEMS, "assets": ASSETS, "bom": bom} | more
    )


def every(months, assets, **more):
    return [
        job("P", a, m, **more) for n, a in enumerate(assets) for m in np.arange(1 + n, 60, months)
    ]


def failing(assets, **more):
    return [job("F", a, m + 2 * n, **more) for n, a in enumerate(assets) for m in (3, 29, 36, 53)]


def today(plan):
    return [each.current_interval for each in strategies(plan, "seal")]


A, C = ("a0", "a1", "a2"), ("c0", "c1", "c2")


def test_a_job_costs_its_mean_order_and_its_lost_production(tmp_path):
    failures = [job("F", "c0", m, cost=(400, 400, 1600)[m % 3], downtime=10) for m in range(1, 55)]
    a, c = maintplan.plan(config(tmp_path, [*every(6, A), *failures])).strategies
    assert (a.costs.preventive, c.costs.preventive) == pytest.approx(
        (300 + 800, 300 + 20), rel=0.02
    )
    assert (a.costs.corrective, c.costs.corrective) == pytest.approx(
        (800 + 4000, 800 + 100), rel=0.02
    )
    assert a.hours == pytest.approx(3, rel=0.02)


@pytest.mark.parametrize("stray", [{"cost": 300_000}, {"downtime": 8760}])
def test_a_stray_entry_is_left_out_and_named(tmp_path, stray):
    found = maintplan.plan(config(tmp_path, [job("F", "a0", 1, **stray), *failing(A + C)]))
    assert found.strategies[0].costs.corrective == pytest.approx(1100, rel=0.02)
    assert "orders.csv row 3" in findings(found)["stray_entries"].message


def test_an_item_with_no_order_leans_on_the_plant_and_on_its_own_price(tmp_path):
    bom = "Asset,Item,Qty a0,seal,1 a1,seal,1 a2,seal,1 a0,belt,2"
    found = maintplan.plan(
        config(tmp_path, [*every(6, A), *failing(A, cost=900)], "lost_production: 0", bom=bom)
    )
    [belt] = strategies(found, "belt")
    assert belt.costs.preventive == pytest.approx(1400 + 200, abs=60)
    assert belt.costs.corrective == pytest.approx(1400 + 800, abs=200)


def test_jobs_on_one_planned_order_share_its_labour_and_its_stop(tmp_path):
    both = [
        f"{100 + m}," + job("P", "a0", m, item, 1200, 4)
        for m in range(3, 60, 3)
        for item in ("seal", "belt")
    ]
    found = maintplan.plan(config(tmp_path, both, bom="Asset,Item a0,seal a0,belt"))
    assert [s.costs.preventive for s in found.strategies] == pytest.approx(
        [100 + 200 + 800, 700 + 200 + 800], rel=0.02
    )


def test_costs_that_leave_out_the_parts_get_them_added(tmp_path):
    found = maintplan.plan(
        config(tmp_path, failing(A, item="belt", cost=150, downtime=0), "lost_production: 0")
    )
    assert strategies(found, "belt")[0].costs.corrective == pytest.approx(850, rel=0.01)
    assert "costs_without_parts" in findings(found)


def test_downtime_is_read_in_its_headers_unit(tmp_path):
    path = config(tmp_path, failing(A, downtime=90))
    orders = tmp_path / "orders.csv"
    orders.write_text(orders.read_text().replace("Downtime", "Downtime (min)"))
    assert maintplan.plan(path).strategies[0].downtime.corrective == pytest.approx(1.5, rel=0.02)


def test_todays_interval_is_the_usual_age_at_planned_jobs(tmp_path):
    assert today(maintplan.plan(config(tmp_path, every(12.5, A + C)))) == [12, 12]
    assert today(maintplan.plan(config(tmp_path, every(7.5, A + C)))) == [7.5, 7.5]


def test_criticalities_may_differ_in_todays_interval(tmp_path):
    assert today(maintplan.plan(config(tmp_path, [*every(6, A), *every(12, C)]))) == [6, 12]
    assert today(maintplan.plan(config(tmp_path, [*every(6, A), *failing(C)]))) == [6, None]


def test_an_interval_as_long_as_the_log_is_guessed_and_said(tmp_path):
    found = maintplan.plan(
        config(
            tmp_path, [job("P", a, m) for a, m in zip(A + C, (14, 20, 27, 33, 41, 46), strict=True)]
        )
    )
    assert today(found) == [48, 48]
    assert findings(found)["rough_interval"].items == ("seal",)


@pytest.mark.parametrize("task", ["Description,Item a0,y,seal", "Description,Item a0,Seal_change,"])
def test_a_task_gives_todays_interval(tmp_path, task):
    head, row = task.split()
    tasks = f"Asset,{head},Cycle,Unit {row},13,weeks c0,Look,,1,MON"
    found = maintplan.plan(
        config(tmp_path, [*every(3.2, A, text="Seal_change"), *failing(C)], tasks=tasks)
    )
    assert today(found) == [pytest.approx(91 * 12 / 365), None]


def test_an_inspection_that_once_took_a_part_is_no_interval(tmp_path):
    looks = [job("P", "a0", m, "", text="Look") for m in range(1, 60, 3)]
    tasks = "Asset,Description,Cycle,Unit a0,Look,3,MON"
    found = maintplan.plan(
        config(tmp_path, [*looks, job("P", "a0", 8, text="Look"), *failing(A)], tasks=tasks)
    )
    assert today(found) == [None, None]


def test_planned_jobs_at_any_age_keep_todays_practice(tmp_path):
    jobs = [job("P", a, m + n) for n, a in enumerate(A + C) for m in (1, 3, 10, 26, 30, 54)]
    moved = "Item,Date,Qty " + " ".join(f"seal,{day(m)},1" for m in range(60))
    path = config(tmp_path, jobs, movements=moved)
    found = maintplan.plan(path)
    assert [(s.planned, s.changed) for s in found.strategies] == [(False, False)] * 2
    assert "36 planned jobs came at no steady age" in found.strategies[0].reason
    assert stock(found, "seal").demand_source == "history"
    assert findings(found)["no_steady_interval"].items == ("seal",)
    assert all(
        s.planned
        for s in maintplan.plan(path, overrides={"parts.seal.current_interval": 12}).strategies
    )


def watch_of(path):
    return read_plant(load_plant(path)).items[0].watch


def test_a_removal_is_neither_a_failure_nor_a_planned_job(tmp_path):
    both = [
        f"{100 + m}," + job("F", "a0", m, item)
        for m in (12, 24, 36, 48)
        for item in ("seal", "belt")
    ]
    path = config(tmp_path, both, bom="Asset,Item a0,seal a0,belt")
    assert today(maintplan.plan(path)) == [None]
    evidence = watch_of(path).evidence
    assert (evidence.failures, evidence.lives.lower.round().tolist()) == (0, [12] * 4)


def test_an_asset_that_starts_within_the_log_starts_new(tmp_path):
    assets = f"Asset,Criticality,Start-up_date a0,A,{day(20)} a1,A,1990-01-01 a2,A,{day(40)}"
    path = config(
        tmp_path,
        [job("F", "a0", 50), job("F", "a2", 30)],
        assets=assets,
        bom="Asset,Item a0,seal a1,seal a2,seal",
    )
    evidence = watch_of(path).evidence
    assert sorted(evidence.lives.lower.round()) == [10, 30, 30]
    assert sorted(evidence.openings.lower.round()) == [30, 60]  # a2's start cannot be right


def test_a_position_known_only_from_the_log_is_watched_from_its_first_job(tmp_path):
    path = config(
        tmp_path,
        [job("F", "a0", 20), job("F", "a0", 50), job("F", "a1", 15)],
        bom="Asset,Item a0,seal",
    )
    evidence = watch_of(path).evidence
    assert evidence.openings.lower.round().tolist() == [20]
    assert sorted(evidence.lives.lower.round()) == [10, 30, 45]


def test_each_groups_first_stretch_is_judged_under_its_own_interval(tmp_path):
    watch = watch_of(config(tmp_path, [*every(12, A), job("F", "c0", 40)]))
    life = stats.weibull_min(2, scale=30)

    def running(t):
        return integrate.quad(life.sf, 0, t)[0]

    lives, mean = watch.evidence.lives.lower, life.mean()
    forty, sixty = watch.groups[1].openings.lower[[0, 1]]
    wanted = life.logsf(lives).sum() + 3 * math.log(life.sf(12) / running(12))
    wanted += math.log(life.sf(forty) / mean) + 2 * math.log(1 - running(sixty) / mean)
    found = watch.evidence.log_likelihood(np.log([[2.0]]), np.log([[mean]]))
    assert found.item() == pytest.approx(wanted)
    rate = (life.cdf(12) / running(12) + 1 / mean) / 2
    assert watch.failure_rate(maintplan.life.Weibull(2, 30)) == pytest.approx(rate)


def test_planned_orders_that_never_show_downtime_take_their_hours(tmp_path):
    found = maintplan.plan(config(tmp_path, [*every(6, A, downtime=0, hours=5), *failing(C)]))
    assert found.strategies[0].downtime.preventive == pytest.approx(5, rel=0.02)
    assert findings(found)["no_downtime"].message.startswith("The planned orders give no downtime")


def test_a_stated_price_is_that_of_future_jobs(tmp_path):
    path = config(tmp_path, [*every(6, A), *failing(C)], "lost_production: 0")
    found = maintplan.plan(path, overrides={"parts.seal.spares.unit_price": 30})
    assert found.strategies[0].costs.preventive == pytest.approx(300 - 100 + 30, rel=0.02)


def test_with_no_price_a_dear_item_does_not_lean_on_cheap_ones(tmp_path):
    jobs = [*every(6, A), *failing(A, cost=500), *failing(C[:1], item="motor", cost=9000)]
    [motor] = strategies(
        maintplan.plan(config(tmp_path, jobs, "lost_production: 0", items="")), "motor"
    )
    assert 8500 < motor.costs.preventive <= motor.costs.corrective < 9300


def test_one_rate_serves_for_all_criticalities(tmp_path):
    found = maintplan.plan(config(tmp_path, failing(A), "lost_production: 2400/day"))
    assert [s.costs.corrective for s in found.strategies] == pytest.approx([500, 500], rel=0.02)


def test_an_overhaul_by_the_calendar_is_todays_interval(tmp_path):
    failures = [job("F", a, m + n) for n, a in enumerate(A + C) for m in (6, 22, 28, 45, 52)]
    assert today(maintplan.plan(config(tmp_path, [*every(12, A + C), *failures]))) == [12, 12]


def test_a_task_counts_on_an_asset_where_it_has_not_run_yet(tmp_path):
    tasks = "Asset,Description,Cycle a0,Change,Quarterly c0,Change,Annual c1,Other,often"
    found = maintplan.plan(config(tmp_path, every(3, A, text="Change"), tasks=tasks))
    assert today(found) == pytest.approx([3, 12])
    assert "'often' is no interval" in found.warnings[0]


def test_jobs_that_share_their_stop_say_so_when_they_change(tmp_path):
    both = [
        f"{100 + m}," + job("P", "a0", m, item, 1200)
        for m in range(3, 60, 3)
        for item in ("seal", "belt")
    ]
    path = config(tmp_path, [*both, job("F", "a1", 30)], bom="Asset,Item a0,seal a0,belt a1,seal")
    assert (
        "belt"
        in findings(maintplan.plan(path, overrides={"parts.belt.interval": 6}))[
            "shared_stops"
        ].items
    )
