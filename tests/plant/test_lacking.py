"""Real exports lack things, overlap, and do not quite join."""

import datetime
import random
import re

import pytest

import maintplan
from benchmarks.plant_files import write
from benchmarks.plant_truth import miscounts
from maintplan.inputs.exports import opening
from maintplan.inputs.exports.file_names import matching_files, pattern_of
from tests.plant.sites import (
    config_of,
    decisions,
    exports,
    findings,
    generated,
    plan_of,
    refusal,
    stock,
    strategies,
    with_column,
    written,
)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return plan_of(tmp_path_factory.mktemp("whole"))


def test_items_and_movements_alone_give_stock_rules(tmp_path):
    found = plan_of(tmp_path, exports(without=["orders", "assets", "bom", "tasks", "purchases"]))
    assert not found.strategies
    assert len(found.stock) == len(generated().items)
    assert all(each.fill_rate > 0.9 for each in found.stock if each.changed)
    assert "would add lifetimes and intervals" in findings(found)["no_orders"].message


def test_orders_that_name_a_part_give_intervals_with_no_stock_files(tmp_path, whole):
    alone = exports("workbook", without=["movements", "items", "purchases"])
    found = plan_of(tmp_path, alone, "workbook", spares=None)
    assert not found.stock
    pairs = list(zip(sorted(found.strategies, key=lambda s: s.item), whole.strategies, strict=True))
    assert all(a.failures == b.failures for a, b in pairs)
    assert all(
        a.costs.corrective == pytest.approx(b.costs.corrective, rel=0.1)
        for a, b in pairs
        if a.failures > 3
    )
    assert found.totals.saving == pytest.approx(whole.totals.saving, rel=0.25)
    assert "no_items" in findings(found)


@pytest.mark.parametrize(
    ("lacking", "kind", "words"),
    [
        (["bom"], "no_bom", "taken from the log"),
        (["movements.REFWO"], "no_order_number", "Exporting the movements with that number"),
        (["orders.WONUM"], "no_order_number", "Exporting the orders with that number"),
        (["orders.DOWNTIME"], "no_downtime", "for the hours of work"),
        (["orders.DOWNTIME", "orders.ACTLABHRS"], "no_downtime", "no interval grows"),
        (["orders.ACTTOTALCOST"], "no_costs", "only its parts and its downtime"),
        (["assets.PRIORITY"], "no_criticality", "100 USD an hour"),
        (["assets"], "no_criticality", "100 USD an hour"),
    ],
)
def test_each_lack_has_one_finding_that_says_what_it_would_add(
    tmp_path, whole, lacking, kind, words
):
    found = plan_of(tmp_path, exports(without=lacking))
    [finding] = [each for each in found.findings if each.kind == kind]
    assert words in finding.message
    assert "Exporting" in finding.message
    assert finding.at_stake > 0
    assert kind not in findings(whole)
    assert all(each.max is not None for each in found.stock)


def test_without_downtime_a_job_stops_the_asset_for_its_hours(tmp_path):
    for each in plan_of(tmp_path, exports(without=["orders.DOWNTIME"])).strategies:
        assert each.downtime.preventive == pytest.approx(each.hours, abs=0.01)


@pytest.mark.parametrize("lacking", [["orders.DOWNTIME"], ["orders.DOWNTIME", "orders.ACTLABHRS"]])
def test_without_downtime_no_interval_grows_where_the_part_may_wear(tmp_path, whole, lacking):
    def grown(plan):
        longer = (s for s in plan.strategies if (s.interval or 1e9) > (s.current_interval or 1e9))
        return [each.item for each in longer if each.lifetime["shape"] > 1.5]

    config = config_of(tmp_path, exports(without=lacking))
    assert not grown(maintplan.plan(config))
    stated = {
        f"parts.{(item := grown(whole)[0])}.downtime": {"preventive": "3 h", "corrective": "4 h"}
    }
    assert set(grown(maintplan.plan(config, overrides=stated))) == {item}


def test_without_downtime_other_items_cannot_show_that_a_part_does_not_wear(tmp_path):
    """Sixty items fail early. The injector is changed every two years, and has never failed."""
    chance, start = random.Random(1), datetime.date(2015, 1, 1)
    rows = [f"P,pump,injector,9000,{2015 + 2 * n}-06-01" for n in range(5)]
    for item in range(60):
        day = 0.0
        while (day := day + 1 + chance.weibullvariate(100, 0.7)) < 3600:
            rows.append(f"F,pump,part{item},500,{start + datetime.timedelta(day)}")
    orders = " ".join(["Order_type,Asset,Part,Cost,Date", *rows])
    config = written(tmp_path, "lost_production: 400/h", orders=orders)
    [injector] = strategies(maintplan.plan(config), "injector")
    assert (injector.current_interval, injector.interval) == (24, 24)
    assert "what a failure costs" in injector.reason


def test_without_an_order_number_a_critical_part_is_still_stocked_by_its_price(tmp_path):
    found = plan_of(tmp_path, exports(without=["movements.REFWO"]))
    assert not found.strategies
    assert all(each.fill_rate > 0.98 for each in found.stock if each.item < "6" and each.changed)


def test_issues_that_name_no_order_are_not_counted_twice(tmp_path):
    numbered, loose = (
        plan_of(tmp_path, exports("workbook", without), "workbook")
        for without in ([], ["movements.Work order"])
    )
    assert loose.totals.stock_value == pytest.approx(numbered.totals.stock_value, rel=0.05)


@pytest.mark.parametrize(
    ("column", "cell", "why"),
    [
        (3, "", "no price"),
        (3, 0, "no price"),
        (3, "ask", "must be a number"),
        (4, 0, "no lead time"),
        (2, "BOX", "another unit"),
    ],
)
def test_an_item_that_cannot_be_planned_keeps_todays_settings(tmp_path, whole, column, cell, why):
    changed = exports()
    row = changed["items"].rows[-1]
    row[column] = cell
    found = plan_of(tmp_path, changed)
    kept = stock(found, row[0])
    assert (kept.changed, kept.min, kept.max, kept.fill_rate) == (False, row[6], row[7], None)
    assert why in kept.reason
    assert findings(found)["no_stock_rule"].items == (row[0],)
    assert decisions(found)[1][:-1] == decisions(whole)[1][:-1]


def test_columns_that_play_no_role_are_listed(tmp_path, whole):
    changed = exports()
    for export in changed.values():
        with_column(export, "Zz policy rate", lambda n, _: n)
    with_column(changed["items"], "Units", lambda *_: 7)
    found = plan_of(tmp_path, changed)
    assert decisions(found) == decisions(whole)
    assert all("Zz policy rate" in each.unused_columns for each in found.reading.values())
    assert "'Units' in inventory.csv" in findings(found)["unused_columns"].message


@pytest.mark.parametrize(
    ("kind", "column", "noun"),
    [
        ("movements", 0, "item"),
        ("movements", 6, "order"),
        ("orders", 3, "asset"),
        ("bom", 0, "asset"),
        ("bom", 1, "item"),
    ],
)
def test_rows_that_do_not_join_are_counted_and_many_are_an_error(tmp_path, kind, column, noun):
    def spoilt(share):
        changed = exports()
        rows = changed[kind].rows
        rows = (
            rows
            if kind == "bom"
            else [r for r in rows[50:-50] if r[column] and {"ISSUE", "PM"} & set(r)]
        )
        for row in (some := rows[: int(share * len(rows)) or 2]):
            row[column] = "lost"
        return config_of(tmp_path, changed), len(some)

    config, rows = spoilt(0)
    assert f"{rows} rows of" in (message := findings(maintplan.plan(config))["not_joined"].message)
    assert f"an {noun} that is not in" in message
    config, _ = spoilt(0.9)
    assert "do not join" in refusal(config)
    assert "not_joined" in findings(
        maintplan.plan(config, overrides={f"files.{kind}.skip_invalid": True})
    )


def test_a_bill_of_other_assets_is_an_error(tmp_path):
    changed = exports(without=["assets"])
    for row in changed["bom"].rows:
        row[0] = "P-" + row[0]
    assert "not in workorder.csv" in refusal(config_of(tmp_path, changed))


def test_a_few_faulty_rows_are_left_out_and_many_are_an_error(tmp_path):
    changed = exports()
    done = [row for row in changed["orders"].rows if row[5] == "CLOSE"]
    done[5][4], done[6][4] = "soon", "2203-01-04"
    found = plan_of(tmp_path, changed)
    assert found.today.year == 2025
    assert "2 rows of the orders" in findings(found)["faulty_rows"].message
    assert "'soon' is not a date" in found.warnings[0]
    for row in done[:40]:
        row[4] = "soon"
    assert "40 rows cannot be read" in refusal(config_of(tmp_path, changed))


@pytest.mark.parametrize(
    ("kind", "header"),
    [
        ("orders", "SITEID"),
        ("items", "SITEID"),
        ("items", "STORELOC"),
        ("movements", "STORELOC"),
        ("assets", "SITEID"),
    ],
)
def test_several_sites_or_stores_need_a_where(tmp_path, whole, kind, header):
    changed = exports()
    with_column(changed[kind], header, lambda *_: "Here")
    changed[kind].rows.extend([*row[:-1], "There"] for row in changed[kind].rows[:9])
    config = config_of(tmp_path, changed)
    assert f"`files.{kind}.where: [{header}=" in refusal(config).replace("'", "")
    found = maintplan.plan(config, overrides={f"files.{kind}.where": f"{header}=Here"})
    assert decisions(found) == decisions(whole)


def test_assets_whose_orders_a_condition_leaves_out_do_not_seem_silent(tmp_path):
    one = generated().assets[0].name
    found = plan_of(tmp_path, **{"files.orders.where": f"ASSETNUM!={one}"})
    assert not any(one in each.assets for each in found.strategies)


def test_a_pattern_joins_files_that_overlap(tmp_path, whole):
    for n, rows in enumerate((slice(None, -100), slice(100, None))):
        some = exports()
        for kind in ("orders", "movements"):
            some[kind] = some[kind]._replace(name=f"{kind}-{n}", rows=some[kind].rows[rows])
        for row in some["orders"].rows[100:] if n == 0 else ():
            row[5] = "APPR"
        config = write(some, tmp_path, "maximo")
    found = maintplan.plan(
        config, overrides={f"files.{k}.path": f"{k}-*.csv" for k in ("orders", "movements")}
    )
    assert miscounts(generated(), found) == 0
    assert decisions(found) == decisions(whole)


def test_a_fault_in_a_joined_file_names_that_file(tmp_path):
    config = config_of(tmp_path)
    text = (tmp_path / "workorder.csv").read_text().splitlines()
    (tmp_path / "workorder2.csv").write_text(
        f"{text[0]}\n9,NEW,x,10000000,2025-01-01,CLOSE,1,1,1\n"
    )
    assert "workorder2.csv row 2" in refusal(config, **{"files.orders.path": "workorder*.csv"})


def test_past_the_limits_a_file_is_refused_before_it_is_parsed(tmp_path, monkeypatch):
    monkeypatch.setitem(opening.MOST_ROWS, "movements", 50)
    config = config_of(tmp_path)
    (tmp_path / "inventory.csv").write_text('"')
    assert refusal(config).endswith(
        "over the limit of 50 rows of movements; export one site or area at a time, or fewer years"
    )


def test_a_criticality_with_no_rate_is_asked_for(tmp_path):
    assert "lacks the criticality 'C'" in refusal(
        config_of(tmp_path), **{"lost_production.C": None}
    )


def test_maximum_likelihood_leaves_thin_items_as_they_are(tmp_path):
    found = plan_of(tmp_path, estimate="mle")
    unfitted = findings(found)["not_planned"].items
    assert 0 < len(unfitted) < 12
    assert all(
        s.interval == s.current_interval for item in unfitted for s in strategies(found, item)
    )


@pytest.mark.parametrize("kinds", [{"orders": 4, "movements": 3}, {"movements": 3}])
def test_a_year_that_was_not_exported_is_not_taken_for_a_quiet_one(tmp_path, whole, kinds):
    changed = exports()
    for kind, column in kinds.items():
        changed[kind].rows[:] = [
            r for r in changed[kind].rows if r[column] and r[column].year != 2022
        ]
    found = plan_of(tmp_path, changed)
    assert (found.since.year, found.today) == (2023, whole.today)
    assert "unbroken only from 2023-01" in findings(found)["short_log"].message


def test_a_list_of_open_orders_may_be_empty(tmp_path, whole):
    changed = exports()
    changed["purchases"].rows.clear()
    assert decisions(plan_of(tmp_path, changed)) == decisions(whole)


def test_of_dated_lists_the_latest_counts(tmp_path):
    for name, rows in (("po 30.11.2025", slice(None)), ("po 05.01.2026", slice(1, None))):
        some = exports()
        some["purchases"] = some["purchases"]._replace(name=name, rows=some["purchases"].rows[rows])
        config = write(some, tmp_path, "maximo")
    found = maintplan.plan(config, overrides={"files.purchases.path": "po *.csv"})
    assert [stock(found, item).on_order > 0 for item in ("400000", "400005")] == [False, True]


@pytest.mark.parametrize(
    "names",
    [
        ["IW39_2025-12-31.csv", "IW39_2026-01-05.csv"],
        ["IW39_20251231.csv", "IW39_20260105_0630.csv"],
        ["MB51 Sep 2025.csv", "MB51 Dezember 2025.csv", "MB51 Jan 2026.csv"],
        ["MM60 30.11.2025.csv", "MM60 05.01.2026.csv"],
        ["MM60 2-13-2025.csv", "MM60 11-30-2025.csv"],
        ["MB51 Q4 2024.csv", "MB51 Q1 2025.csv"],
        ["MB51-2024.csv", "MB51-2025.csv"],
        ["orders 2024.csv", "orders 2025.csv"],
    ],
)
def test_files_are_in_the_order_of_the_dates_in_their_names(tmp_path, names):
    for name in names:
        (tmp_path / name).touch()
    [pattern] = set(map(pattern_of, names))
    assert re.fullmatch(r"(IW39_|MB51[ -]|MM60 |orders )\*\.csv", pattern)
    assert matching_files(pattern, tmp_path) == names


def test_a_finding_offers_to_name_a_column_that_was_not_known(tmp_path):
    changed = exports()
    changed["orders"].header[7], changed["items"].header[3] = "Zz stood", "Zz money"
    found = findings(maintplan.plan(config := config_of(tmp_path, changed)))
    assert "`files.orders.columns: {downtime: HEADER}`" in found["no_downtime"].message
    assert "files.items.columns" in found["no_stock_rule"].message
    named = {"files.orders.columns.downtime": "Zz stood", "files.items.columns.price": "Zz money"}
    assert (
        not {"no_downtime", "no_stock_rule"}
        & findings(maintplan.plan(config, overrides=named)).keys()
    )
