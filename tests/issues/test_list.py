"""Rows from issues among the others: the budget, the review, the backtest and the outputs."""

import csv
import io
import math

import numpy as np
import openpyxl
import pytest
from scipy import stats

import maintplan
from maintplan import InfeasibleError, InputError
from tests.conftest import ROOT
from tests.issues.conftest import DEFAULTS, day, movements
from tests.issues.store import lumpy, run_store

STEADY = (np.arange(41) * 18, [2, 5, 1] * 13 + [1, 1])  # 106 pieces in 721 days
LIVES = "Part,Shape,Scale,Units,Preventive cost,Corrective cost\nL,3,200,4,100,900\n"
WEIBULL = DEFAULTS | {"lifetime": {"distribution": "weibull"}, "intervals": [40, 80, 120, 160]}
SAMPLE = "catalog {configs}/storeroom.csv --config {configs}/parts-defaults.yaml"
SAMPLE += " --history {configs}/issues.csv --backtest '1 year'"


def test_issues_come_off_the_budget_first(plan, tmp_path):
    history, used = movements(A=STEADY), 40 * 106 / 721 * 365
    both = plan(history, LIVES + "A,,,,,", WEIBULL, budget=used + 500)
    (tmp_path / "lives.csv").write_text(LIVES)
    alone = maintplan.catalog(tmp_path / "lives.csv", WEIBULL, budget=500)
    life, stocked = both.parts
    assert (life.demand_source, stocked.demand_source) == ("lifetime", "history")
    assert life.moved
    assert life.plan == alone.parts[0].plan
    assert both.totals.purchase_cost == pytest.approx(alone.totals.purchase_cost + used)
    extra = used + stocked.plan.inventory_cost
    assert both.frontier[0].total_cost == pytest.approx(alone.frontier[0].total_cost + extra)
    for parts, least in ((LIVES + "A,,,,,", alone.frontier[0].purchase_cost), ("Part\nA", 0)):
        with pytest.raises(InfeasibleError) as caught:
            plan(history, parts, WEIBULL, budget=100)
        assert (smallest := caught.value.smallest_budget) == pytest.approx(used + least)
        assert plan(history, parts, WEIBULL, budget=smallest).totals.purchase_cost <= smallest
    with pytest.raises(InfeasibleError, match="more than its own budget"):
        plan(history, "Part,Budget\nA,2000")


def test_a_row_that_the_records_do_not_name_is_planned_from_issues(plan, tmp_path):
    ages = "\n".join(f"L,{age},failed" for age in (90, 150, 170, 210, 260))
    (tmp_path / "records.csv").write_text(f"Part,Age,Status\n{ages}")
    config = WEIBULL | {"lifetime": {"records": str(tmp_path / "records.csv")}}
    parts = "Part,Preventive cost,Corrective cost\nL,100,900\nA,,"
    result = plan(movements(A=STEADY), parts, config, by="goals")
    assert [part.demand_source for part in result.parts] == ["lifetime", "history"]


@pytest.mark.parametrize(
    ("parts", "change", "message"),
    [
        ("Part,Shape\nA,2", {}, "scale"),
        ("Part\nA", {"spares.lead_time": None}, "lead_time: missing"),
        ("Part\nA", {"horizn": 3}, "did you mean 'horizon'"),
        ("Part,Min,Max\nA,5,3", {}, "row 2: Max: is below the current min"),
    ],
)
def test_a_faulty_row_is_refused(plan, parts, change, message):
    with pytest.raises(InputError, match=message):
        plan(movements(A=STEADY), parts, WEIBULL, overrides=change)


def test_an_option_of_the_history_needs_one():
    with pytest.raises(InputError, match="`backtest`: is for a history"):
        maintplan.catalog(ROOT / "configs/parts.csv", backtest="1 year")


def test_thin_evidence_gives_no_confident_rule(plan):
    history = movements(A=STEADY, B=([5, 90], [1, 8]), X=([7], [3]))
    result = plan(history, "Part,On hand\nA,\nB,\nC,3")
    assert [part.evidence for part in result.parts] == ["enough", "few", "none"]
    none = result.parts[2]
    assert (none.plan.order_quantity, none.plan.fill_rate, none.excess_stock) == (0, None, None)
    assert result.review.idle_stock == 120
    assert [name in w for name, w in zip("XBC", result.warnings, strict=True)] == [True] * 3


@pytest.mark.parametrize(("pieces", "flagged"), [(0, True), (17, False), (35, False), (106, True)])
def test_a_lifetime_is_kept_and_flagged_where_its_issues_disagree(plan, pieces, flagged):
    """Four positions with a mean life of 179 days use 16 in 721 days, or 37 if replaced at 80."""
    history = movements(X=STEADY, L=(np.linspace(0, 720, pieces), [1] * pieces))
    (part,) = plan(history, LIVES, WEIBULL).parts
    assert (part.demand_source, part.plan.interval, part.history.pieces) == ("lifetime", 80, pieces)
    assert any("issued, where its lifetime gives" in w for w in part.warnings) == flagged


@pytest.mark.parametrize(
    ("headers", "cells", "rule"),
    [
        ("Current min,Current max", "4,10", (4, 6)),
        ("Current reorder point,Current order quantity", "4,6", (4, 6)),
        ("MINLEVEL,MAXLEVEL", "2,2", (1, 1)),
        ("Min,Max", "0,0", (-1, 1)),
        ("Reorder point (pcs),Maximum stock level", "4.5,10 EA", (4, 6)),
    ],
)
def test_todays_settings_are_read(plan, headers, cells, rule):
    today = plan(movements(A=STEADY), f"Part,{headers}\nA,{cells}").parts[0].current
    assert (today.reorder_point, today.order_quantity) == rule


def test_the_review_of_single_issues_and_of_a_constant_failure_rate(plan):
    """Both are Poisson, with 0.84 demands in a lead time."""
    parts = "Part,Distribution,Rate,Corrective cost,Policy,Min,Max,CURBAL,On order\n"
    parts += "A,,,,,1,3,1,1\nL,exponential,0.04,900,run_to_failure,1,3,2,\nB,,,,,,,30,"
    ones = (np.arange(40) * 25, [1] * 40)
    result = plan(movements(A=ones, B=ones, L=ones), parts, as_of=day(999))
    poisson = stats.poisson(0.84)
    for part in result.parts[:2]:
        assert part.current.fill_rate == pytest.approx(poisson.cdf([1, 2]).mean(), abs=1e-3)
        assert part.current.inventory_cost == pytest.approx(20 * 14.6 / 2 + 10 * 1.7, abs=0.5)
        assert part.stockout_risk == pytest.approx(poisson.sf(2), abs=1e-3)
    rule = result.parts[2].plan
    above = 40 * (30 - rule.reorder_point - rule.order_quantity)
    assert [part.excess_stock for part in result.parts] == [0, 0, above]
    assert (result.review.parts, result.review.excess_stock) == (2, above)


@pytest.mark.parametrize("growth", [1, 5])
def test_the_backtest_plans_on_the_past_and_replays_the_rest(plan, growth):
    times, sizes = lumpy(np.random.default_rng(8), 0.2, lambda r, n: r.geometric(0.3, n), 1095)
    times, late = times // 1, times >= 730
    sizes[late] *= growth
    history = movements(A=(times, sizes), B=([800], [2]))
    parts, dates = "Part,Min,Max\nA,6,16\nB,0,1", {"since": day(0), "as_of": day(1094)}
    result = plan(history, parts, backtest="1 year", **dates)
    then = plan(history, parts, since=day(0), as_of=day(729)).parts[0].plan
    run, issues = result.parts[0].backtest, (times[late] - 730, sizes[late])
    proposed = run_store(*issues, then.reorder_point, then.order_quantity, 21, 365)
    assert (run.fill_rate, run.stock) == pytest.approx(proposed[:2])
    assert (run.current_fill_rate, run.current_stock) == pytest.approx(
        run_store(*issues, 6, 10, 21, 365)[:2]
    )
    assert run.claimed_fill_rate == result.backtest.proposed.claimed_fill_rate == then.fill_rate
    assert result.backtest.proposed.stock_value == pytest.approx(40 * proposed[1])
    new = result.parts[1].backtest
    assert (result.backtest.new_parts, new.fill_rate, new.current_fill_rate) == (1, None, 0.5)
    assert any("fell short" in warning for warning in result.warnings) == (growth > 1)
    assert result.parts[0].plan == plan(history, parts, **dates).parts[0].plan


def test_the_sample_in_every_format(cli, tmp_path):
    parts = cli(f"{SAMPLE} --format json").json["parts"]
    rules = [(p["plan"]["reorder_point"], p["plan"]["order_quantity"]) for p in parts]
    rules[14] = (-1, 1)  # its rounds of 20 take whole packs of 5, so it never holds any
    rows = list(csv.DictReader(io.StringIO(cli(f"{SAMPLE} --format csv").out)))
    assert [row["demand_source"] for row in rows] == ["lifetime"] * 30 + ["history"] * 14
    assert math.isclose(float(rows[30]["backtest.fill_rate"]), parts[30]["backtest"]["fill_rate"])
    assert cli(f"{SAMPLE} -o plan.xlsx").code == cli(f"{SAMPLE} -o plan.html").code == 0
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Result", "Summary", "Stock", "Not in the list"]
    header, *cells = book.active.values
    assert header[:4] == ("Part", "Description", "Min", "Max")
    assert [row[2:4] for row in cells] == [(s, s + q) if q else (None, None) for s, q in rules]
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert page.count("<svg") == 2
    assert all(part["name"] in page for part in parts)
    assert "Most likely to run out" in cli(SAMPLE).out


def test_names_stay_text_and_the_history_is_not_overwritten(cli, tmp_path):
    (tmp_path / "p.csv").write_text("Part,Lead time,Order cost,Holding cost\n<b>A,2,5,1")
    (tmp_path / "h.csv").write_text(movements(**{"<b>A": STEADY}))
    line = "catalog p.csv --history h.csv --set time_unit=week --set horizon=52"
    assert cli(f"{line} -o p.html --plot p.svg").code == 0
    assert "<b>A" not in (tmp_path / "p.html").read_text(encoding="utf-8")
    assert cli(f"{line} -o h.csv").code == 2


def test_prefer_is_short_for_the_key(cli):
    line = "catalog {configs}/parts.csv --config {configs}/parts-defaults.yaml --by goals"
    line += " --where 'Part number=00160,00234' --format json"
    found = cli(f"{line} --prefer cost").json
    assert found == cli(f"{line} --set prefer=cost").json != cli(line).json
