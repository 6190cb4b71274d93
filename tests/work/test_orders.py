"""Spares, orders and the budget."""

import numpy as np
import pytest
from scipy import stats

import maintplan
from maintplan.output.plan import answer
from tests.plant.sites import findings, stock
from tests.work.small import (
    END,
    EVERY,
    LIFE,
    SEAL,
    dates,
    day,
    days_to,
    planned,
    risk,
    site,
    value,
)

NO_STOCK = {"seal": {"spares": {"stockout_cost": 0, "order_cost": 0}}}
EMPTY = {"On hand": 0, "Min": -1, "Max": 0}


def orders(plan, item="seal"):
    return [(days_to(o.date), o.quantity) for o in plan.orders if o.item == item]


def open_order(n, pieces=1):
    return {"Part": "seal", "Open qty": pieces, "Delivery date": "" if n is None else day(n)}


def test_a_job_waits_for_its_spare_which_is_ordered_for_it(tmp_path):
    found = planned(tmp_path, {"P1": 400, "P2": 220}, items={"seal": EMPTY}, parts=NO_STOCK)
    assert (stock(found, "seal").max, dates(found)) == (0, {"P1": [14], "P2": [60]})
    assert orders(found) == [(0, 1), (46, 1)]
    first, second = found.orders
    assert (first.firm, first.arrives, first.cost, first.vendor, second.firm) == (
        True,
        day(14),
        100,
        "Acme",
        False,
    )
    assert (
        answer.orders(found) == "Order 1 item today, for 100 USD, and about 100 more by 2026-04-05."
    )


@pytest.mark.parametrize(
    ("due", "job", "doubt"), [(9, 9, False), (-3, 28, True), (None, 28, True), (70, 28, False)]
)
def test_an_open_order_counts_from_its_date(tmp_path, due, job, doubt):
    items = {"seal": EMPTY | {"Lead time (days)": 28}}
    purchases = [open_order(due), {"Part": "bolt", "Open qty": 1, "Delivery date": day(1)}]
    found = planned(
        tmp_path, {"P1": 400}, items=items | {"bolt": {}}, parts=NO_STOCK, purchases=purchases
    )
    assert (dates(found), orders(found)) == ({"P1": [job]}, [(0, 1)] * (due == 70))
    assert ("late_purchases" in findings(found)) == doubt


def test_a_spare_that_comes_after_the_horizon_is_still_ordered(tmp_path):
    items = {"seal": EMPTY | {"Lead time (days)": 140}}
    found = planned(tmp_path, {"P1": 400, "P2": 100}, items=items, parts=NO_STOCK)
    assert [(job.asset, job.reason) for job in found.deferred] == [("P1", "spare")]
    assert orders(found) == [(0, 1), (39, 1)]  # day 40 is a Saturday
    assert found.workload.backlog_cleared == day(140)


def test_jobs_leave_what_failures_will_need_until_an_order_comes(tmp_path):
    ages = {f"P{n}": 500 + n for n in range(20)}
    found = planned(tmp_path, ages, items={"seal": {"On hand": 6, "Lead time (days)": 28}})
    risks = sorted(risk(age, 28) for age in ages.values())
    early = max(k for k in range(7) if 6 - k >= stats.poisson.ppf(0.9, sum(risks[: 20 - k])))
    assert 0 < early < 6
    assert sorted(own[0] for own in dates(found).values()) == [0] * early + [28] * (20 - early)


def test_the_only_spare_goes_to_the_only_part_that_would_need_it(tmp_path):
    found = planned(tmp_path, {"P1": 900}, items={"seal": {"On hand": 1, "Lead time (days)": 60}})
    assert dates(found) == {"P1": [0]}


@pytest.mark.parametrize("interval", ["never", "40 days"])
def test_the_failures_to_expect_are_those_of_a_simulation_from_todays_ages(tmp_path, interval):
    life = {"distribution": "weibull", "shape": 2, "scale": "60 days"}
    ages = {f"P{n}": 5 + 12 * n for n in range(6)}
    parts = {"seal": {"lifetime": life, "interval": interval}}
    found = planned(tmp_path, ages, parts=parts, items={"seal": {"On hand": 500}})
    random, failures, every = np.random.default_rng(0), [], 40 if interval != "never" else np.inf
    for asset, age in ages.items():
        fails = 60 * np.sqrt((age / 60) ** 2 + random.exponential(size=20_000)) - age
        job = np.full(20_000, dates(found).get(asset, [np.inf])[0])
        while (now := np.minimum(fails, job)).min() < END + 1:
            failures.append(fails[(fails < job) & (fails < END + 1)])
            fails, job = now + 60 * random.weibull(2, 20_000), now + every
    by_week = np.bincount((np.concatenate(failures) // 7).astype(int)) / 20_000
    assert [week.failures for week in found.weeks] == pytest.approx(by_week, rel=0.06)
    assert sum(week.failures for week in found.weeks) == pytest.approx(by_week.sum(), rel=0.01)


def test_old_parts_raise_todays_order_to_cover_their_failures(tmp_path):
    keys = {
        "parts": {"seal": {"interval": "never"}},
        "items": {"seal": {"On hand": 9, "Lead time (days)": 60}},
    }
    old, young = (planned(tmp_path, {f"P{n}": age for n in range(40)}, **keys) for age in (700, 50))
    assert 9 + orders(old)[0][1] >= stats.binom.ppf(0.99, 40, risk(700, 60))
    rule = stock(young, "seal")
    assert rule.reorder_point < 9 + sum(n for _, n in orders(young)) <= max(rule.max, 9)


def test_other_use_is_ordered_by_the_rule(tmp_path):
    issues = [(-n, "bolt", 1) for n in range(400)]
    found = planned(
        tmp_path, {"P1": 5}, items={"bolt": {"On hand": 40, "Price": 900}}, issues=issues
    )
    rule = stock(found, "bolt")
    days = np.arange(40 - rule.reorder_point - 1, END + 1, rule.order_quantity).astype(int)
    assert orders(found, "bolt") == [(n - max(n % 7 - 4, 0), rule.order_quantity) for n in days]


def test_orders_are_whole_packs_and_grouped_by_vendor(tmp_path):
    items = {
        "seal": EMPTY | {"Vendor": "Zeta", "Pack size": 4, "MOQ": 6},
        "belt": EMPTY | {"Vendor": ""},
        "gear": EMPTY | {"Vendor": "acme"},
    }
    ages = {"P1": 400, ("P2", "belt"): 400, ("P3", "gear"): 230}
    found = planned(tmp_path, ages, items=items, parts=dict.fromkeys(items, NO_STOCK["seal"]))
    assert [(o.vendor, o.quantity) for o in found.orders] == [("acme", 1), ("Zeta", 8), (None, 1)]


def test_a_job_takes_all_its_pieces(tmp_path):
    bom = [{"Asset": "P1", "Part": "seal", "Qty": 4}]
    found = planned(
        tmp_path, {"P1": 400}, bom=bom, items={"seal": EMPTY | {"On hand": 3}}, parts=NO_STOCK
    )
    assert [(job.date, job.pieces) for job in found.jobs] == [(day(14), 4)]


def test_with_no_count_of_the_shelf_only_the_jobs_spares_are_ordered(tmp_path):
    found = planned(tmp_path, {"P1": 400}, items={"seal": {"On hand": ""}})
    assert (dates(found), orders(found)) == ({"P1": [14]}, [(0, 1)])
    assert findings(found)["no_on_hand"].items == ("seal",)


def test_an_item_with_no_lead_time_or_price_takes_the_usual_one_and_says_so(tmp_path):
    items = {
        "seal": EMPTY | {"Lead time (days)": "", "Price": ""},
        "bolt": {"Lead time (days)": 21},
    }
    found = planned(tmp_path, {"P1": 400}, items=items)
    assert (dates(found), found.totals.ordered) == ({"P1": [21]}, 0)
    assert {"no_lead_time", "no_price"} <= findings(found).keys()


def test_with_no_list_of_items_the_spares_are_taken_to_be_there(tmp_path):
    found = planned(tmp_path, {"P1": 400}, lacks=["items"], spares={})
    assert (dates(found), found.orders) == ({"P1": [0]}, ())


def test_a_budget_buys_the_jobs_that_gain_most_for_their_price(tmp_path):
    ages = {"P1": 450, "P2": 440, ("P3", "gear"): 480}
    items = {"seal": EMPTY, "gear": EMPTY | {"Price": 200}}
    keys = {"items": items, "parts": dict.fromkeys(items, NO_STOCK["seal"])}
    found = planned(tmp_path, ages, budget=250, **keys)
    assert (set(dates(found)), found.totals.ordered) == ({"P1", "P2"}, 200)
    assert [(job.item, job.reason) for job in found.deferred] == [("gear", "budget")]
    budget = found.budget
    assert (budget.wanted, budget.jobs, [(c.item, c.quantity, c.cost) for c in budget.cuts]) == (
        400,
        1,
        [("gear", 1, 200)],
    )
    assert budget.cost == pytest.approx(value(480, END) - value(480, 14), rel=1e-6)
    assert (
        "The budget of 250 is 150 short, so less is ordered of 1 item and 1 job must wait"
        in answer.orders(found)
    )
    ample = planned(tmp_path, ages, budget=400, **keys)
    assert (ample.deferred, ample.budget.cuts) == ((), ())


def test_a_budget_of_nothing_leaves_the_jobs_that_the_shelf_allows(tmp_path):
    found = planned(tmp_path, {"P1": 400, ("P2", "gear"): 400}, items={"gear": EMPTY}, budget=0)
    assert (dates(found), found.orders, len(found.deferred)) == ({"P1": [0]}, (), 1)


def test_a_budget_covers_failures_before_jobs_and_full_lots_last(tmp_path):
    ages = {f"P{n}": 600 for n in range(10)} | {("Q1", "gear"): 400}
    parts = {"seal": {"interval": "never"}, "gear": NO_STOCK["seal"]}
    keys = {"items": {"seal": {"On hand": 0}, "gear": EMPTY}, "parts": parts}
    needed = round(10 * risk(600, END + 1)) + stats.poisson.ppf(
        0.9, 10 * (risk(600, END + 15) - risk(600, END + 1))
    )
    tight, more = (
        planned(tmp_path, ages, budget=100 * int(n), **keys) for n in (needed, needed + 2)
    )
    assert (tight.jobs, sum(n for _, n in orders(tight))) == ((), needed)
    assert (len(more.jobs), sum(n for _, n in orders(more))) == (1, needed + 1)


def test_a_budget_puts_jobs_before_failures_whose_wait_is_cheap(tmp_path):
    ages = {f"Q{n}": 600 for n in range(10)} | {("P1", "gear"): 700}
    parts = {"seal": {"interval": "never"}, "gear": NO_STOCK["seal"]}
    keys = {"items": {"seal": {"On hand": 0}, "gear": EMPTY}, "parts": parts}
    found = planned(tmp_path, ages, budget=200, lost_production="0/h", **keys)
    assert (len(found.jobs), orders(found)) == (1, [(0, 1)])
    assert "1 item will be under the min, at a risk that has no price" in answer.orders(found)


def test_under_a_budget_jobs_wait_for_an_open_order_that_is_paid_for(tmp_path):
    keys = {
        "items": {"seal": EMPTY, "gear": EMPTY},
        "parts": NO_STOCK,
        "purchases": [open_order(22, 9)],
    }
    found = planned(tmp_path, {"P1": 400, ("P2", "gear"): 400}, budget=0, **keys)
    assert (dates(found), found.orders) == ({"P1": [22]}, ())


def test_an_open_order_that_comes_far_too_late_does_not_keep_the_min(tmp_path):
    keys = {
        "items": {"bolt": {"On hand": 40, "Price": 900}},
        "issues": [(-n, "bolt", 1) for n in range(400)],
    }
    late = [open_order(85, 100) | {"Part": "bolt"}]
    alone, found = (planned(tmp_path, {"P1": 5}, purchases=each, **keys) for each in ([], late))
    assert orders(found, "bolt")[0] == orders(alone, "bolt")[0]
    assert len(orders(found, "bolt")) < len(orders(alone, "bolt"))
    assert ["without_purchases" in findings(each) for each in (alone, found)] == [True, False]


def test_a_vendor_is_one_however_it_is_spelt(tmp_path):
    items = {"seal": EMPTY, "gear": EMPTY | {"Vendor": "ACME"}}
    found = planned(tmp_path, {"P1": 400, ("P2", "gear"): 400}, items=items)
    assert {order.vendor for order in found.orders} == {"Acme"}


def test_a_surge_of_failures_is_covered_beyond_its_mean(tmp_path):
    own = {
        "interval": "never",
        "lifetime": SEAL["lifetime"] | {"shape": 8},
    }
    items = {"seal": {"On hand": 0, "Lead time (days)": 30, "Price": 5000}}
    found = planned(tmp_path, {f"P{n}": 640 for n in range(40)}, parts={"seal": own}, items=items)
    failing = 40 * (1 - np.exp((640 / 600) ** 8 - (670 / 600) ** 8))
    lot = stock(found, "seal").order_quantity
    assert 0 <= orders(found)[0][1] - stats.poisson.ppf(0.99, failing) < lot


def test_a_part_that_fails_first_takes_its_jobs_spare(tmp_path):
    items = {"seal": EMPTY | {"Lead time (days)": 200}}
    found = planned(
        tmp_path, {f"P{n}": 900 for n in range(10)}, items=items, parts=NO_STOCK, horizon="1 week"
    )
    assert 10 * risk(900, 200) > 9
    rule = stock(found, "seal")
    assert 10 + rule.reorder_point < sum(n for _, n in orders(found)) <= 10 + rule.max


def test_no_spares_are_ordered_for_more_than_the_crew_can_reach(tmp_path):
    life = SEAL["lifetime"] | {"scale": "60000 days"}
    keys = {"parts": {"seal": NO_STOCK["seal"] | {"lifetime": life}}, "items": {"seal": EMPTY}}
    found = planned(tmp_path, {f"P{n}": 400 for n in range(40)}, crew="4 h/week", **keys)
    assert sum(n for _, n in orders(found)) == len(found.jobs) + 3  # those of a lead time more


def test_a_budget_keeps_every_min_before_it_fills_any_lot(tmp_path):
    days = np.random.default_rng(0).integers(400, size=400).tolist()
    items = {name: {"On hand": 95, "Price": 1, "Min": "", "Max": ""} for name in ("bolt", "nut")}
    keys = {"items": items, "issues": [(-n, name, 1) for n in days for name in items]}
    keys["parts"], keys["spares"] = (
        NO_STOCK,
        {"order_cost": 60, "holding_rate": "20%/year", "service_level": "99.99%"},
    )
    found = planned(tmp_path, {"P1": 5}, budget=100, **keys)
    assert stock(found, "bolt").order_quantity > 100
    assert [cut.under_min for cut in found.budget.cuts] == [False, False]


def test_a_budget_leaves_no_order_under_the_least_size(tmp_path):
    keys = {
        "items": {"bolt": {"On hand": 20, "Price": 1000, "MOQ": 30}},
        "issues": [(-n, "bolt", 1) for n in range(400)],
    }
    assert [n for _, n in orders(planned(tmp_path, {"P1": 5}, budget=40_000, **keys), "bolt")] == [
        40
    ]


def test_what_the_list_of_items_has_on_order_counts(tmp_path):
    found = planned(tmp_path, {"P1": 400}, items={"seal": EMPTY | {"On order": 1}}, parts=NO_STOCK)
    assert (dates(found), found.orders) == ({"P1": [14]}, ())


def test_positions_on_no_asset_use_spares_steadily(tmp_path):
    gear = SEAL | {"units": 100} | NO_STOCK["seal"]
    config = site(tmp_path, {"P1": 10}, items={"gear": EMPTY})
    found = maintplan.plan(config, overrides={"parts.gear": gear})
    daily = 100 / LIFE.expect(lambda life: min(life, EVERY))
    assert sum(n for _, n in orders(found, "gear")) == pytest.approx(daily * (END + 1), abs=1)


def test_the_spares_of_listed_jobs_are_not_ordered_again_as_issues(tmp_path):
    stated = dict.fromkeys(SEAL) | {"current_interval": "28 days", "spares": {"order_cost": 0}}
    ages = {f"P{n}": n for n in range(28)}
    keys = {
        "parts": {"seal": stated},
        "issues": [(-n, "seal", 1) for n in range(400)],
        "estimate": "mle",
    }
    found = planned(tmp_path, ages, **keys)
    rule = stock(found, "seal")
    assert rule.demand_source == "history"
    assert 50 + sum(n for _, n in orders(found)) == pytest.approx(END + 14 + rule.min, abs=6)


def test_the_forecast_allows_for_the_doubt_in_the_lifetime(tmp_path):
    failures = [
        {"Date": day(-300), "Order type": "F", "Asset": f"P{n}", "Part": "seal"} for n in range(2)
    ]
    own = {"lifetime": {"shape": 1}, "interval": "never"}
    found = planned(
        tmp_path, dict.fromkeys(["P0", "P1", "P2"]), orders=failures, parts={"seal": own}
    )
    central = 3 * (END + 1) / (found.strategies[0].lifetime["scale"] * 365 / 12)
    assert 1.05 * central < sum(week.failures for week in found.weeks) < 1.5 * central
