"""Bounds, tie-breaks and alternatives, each at the edge where a slip would show."""

import math

import numpy as np
import pytest

import maintplan
from tests.oracles import weibull_table

T = np.array([20.0, 30, 40, 60])
TABLE = weibull_table(3, 60, T, 1000, 5000, 0, 0)  # cheapest at 30
DEMAND = 10 * 100 / TABLE["cycle"]
PART = {
    "horizon": 100,
    "units": 10,
    "lifetime": {"distribution": "weibull", "shape": 3, "scale": 60},
    "costs": {"preventive": 1000, "corrective": 5000},
    "intervals": T.tolist(),
    "spares": {"order_cost": 50, "holding_cost": 8, "unit_price": 100},
}


def solve(overrides, **options):
    return maintplan.solve(maintplan.load(PART, overrides), solver="direct", **options)


def total(row):
    q = np.arange(1, 200)
    return 1000 * TABLE["cost_rate"][row] + (50 * DEMAND[row] / q + 4 * q).min()


@pytest.mark.parametrize(("name", "side"), [("cost_rate", "max"), ("reliability", "min")])
def test_a_limit_is_kept_to_rounding_error(name, side):
    for miss, excluded in ((1e-6, True), (1e-11, False)):
        bound = TABLE[name][2] * (1 - miss if side == "max" else 1 + miss)
        found = maintplan.evaluate(maintplan.load(PART, {f"limits.{name}.{side}": bound}))
        assert bool(found.candidates[2].excluded) == excluded


def test_the_budget_is_kept_to_rounding_error():
    for miss, interval in ((1e-9, 40), (-1e-12, 30)):
        budget = 100 * DEMAND[1] * (1 - miss)
        assert solve({"prefer": "cost", "spares.budget": budget}).plan.interval == interval


def test_the_cheapest_alternative_is_within_the_budget():
    found = solve({"spares.budget": 100 * DEMAND[2] * 1.01, "goals.remaining_life": 0})
    assert (found.plan.interval, found.alternatives.cheapest.interval) == (60, 40)
    assert found.alternatives.cheapest.total_cost == pytest.approx(total(2))


def test_a_pinned_quantity_rules_out_intervals_whose_minimum_it_misses():
    """The least order is 10·100/t: 50, 34, 25 and 17."""
    wanted = {"spares.min_order": "horizon", "goals.reliability": 1}
    assert [solve(wanted, quantity=q).plan.interval for q in (50, 49, 34, 33)] == [20, 30, 30, 40]


def test_ties_go_to_less_inventory_and_then_the_shorter_interval():
    """With no downtime every candidate is fully available, so all score the same."""
    alike = {"weights": {"cost_rate": 0, "remaining_life": 0, "reliability": 0}}
    assert solve(alike).plan.interval == 60
    assert solve(alike | {"spares.order_cost": 0}).plan.interval == 20


def test_the_notes_give_the_gaps_to_other_plans():
    found = solve({"goals.reliability": 1, "current_interval": 60})
    gap = total(0) - total(1)
    assert f"The cheapest candidate, 30 time units, costs {gap:,.0f} " in " ".join(found.notes)
    assert f"({gap / total(0):.1%}) less." in " ".join(found.notes)
    assert f"60 time units, costs {total(3) - total(0):,.0f} " in " ".join(found.notes)


def test_the_reports_headline_saving(tmp_path):
    config = maintplan.load(PART, {"prefer": "cost", "current_interval": 60})
    maintplan.report(config, tmp_path / "plan.html")
    page, saving = (tmp_path / "plan.html").read_text(encoding="utf-8"), total(3) - total(1)
    assert f"saves {saving:,.0f} against the current interval of 60" in page
    assert f"({saving / total(3):.1%} of its cost)" in page


def catalog(tmp_path, text, overrides=None, **options):
    (path := tmp_path / "parts.csv").write_text(text)
    return maintplan.catalog(path, PART, overrides=overrides, **options)


def test_a_row_keeps_to_its_own_budget(tmp_path):
    found = catalog(tmp_path, f"name,budget\na,\nb,{100 * DEMAND[2] + 1}\n")
    assert [part.plan.interval for part in found.parts] == [30, 40]


def test_the_current_interval_is_the_baseline_and_no_option(tmp_path):
    found = catalog(tmp_path, "name,current interval\na,60\nb,\nc,30\n", {"intervals": [20, 40]})
    demand, q = 1000 / (60 * math.gamma(4 / 3)), np.arange(1, 200)
    failure = 5000 * demand + (50 * demand / q + 4 * q).min()
    assert [part.plan.interval for part in found.parts] == [40, 40, 40]
    assert [part.saving for part in found.parts] == pytest.approx(
        [total(3) - total(2), failure - total(2), total(1) - total(2)]
    )
    assert found.totals.saving == pytest.approx(total(3) + failure + total(1) - 3 * total(2))


def test_a_best_candidate_at_either_end_is_named(tmp_path):
    text = "name,scale,current interval\nshort,30,9\nmiddle,60,\nlong,130,9\n"
    assert "for 2 parts ('short' and 'long')" in catalog(tmp_path, text).warnings[0]


def test_one_order_over_the_budget_is_named(tmp_path):
    found = catalog(tmp_path, "name,min order\na,80\nb,\n", budget=7500)
    assert found.totals.purchase_cost < 7500
    assert [w[:44] for w in found.warnings] == ["a: one order of 80 costs 8,000, more than th"]
    assert "one order of 80" in solve({"spares.min_order": 80, "spares.budget": 7500}).warnings[0]


def test_a_row_with_an_absurd_lead_time_can_be_skipped(tmp_path):
    text = "name,lead time\na,2\nb,1e12\nc,3\n"
    with pytest.raises(maintplan.InputError, match=r"row 3: 'b': spares\.lead_time"):
        catalog(tmp_path, text)
    found = catalog(tmp_path, text, skip_invalid=True, budget=6000)
    assert ([p.name for p in found.parts], [s.row for s in found.skipped]) == (["a", "c"], [3])


def test_endless_minimal_repair_is_never_free(tmp_path):
    """Failures by age t are (t/20)^shape, and the longest time in view is the horizon."""
    text = "name,policy,shape,scale\na,minimal_repair,0.99,20\nb,minimal_repair,1,20\n"
    falling, steady = (part.plan for part in catalog(tmp_path, text).parts)
    assert (falling.interval, steady.interval) == (None, None)
    assert (falling.cost_rate, steady.cost_rate) == pytest.approx((5000 * 5**0.99 / 100, 250))
    life = {"distribution": "lognormal", "mu": 4, "sigma": 0.4}
    found = maintplan.optimum(PART | {"lifetime": life}, compare=True)
    rates = {row.policy: row.cost_rate for row in found.comparison}
    assert rates["age"] < rates["minimal_repair"] < 1.1 * rates["age"]
    assert "falls at great age" in found.warnings[0]


def test_a_sweep_never_overwrites_the_records_that_it_varies(cli, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text("time\n40\n55\n61\n72\n")
    (tmp_path / "config.yaml").write_text(str(PART | {"lifetime": {"records": "a.csv"}}))
    assert "is an input" in cli("sweep --vary lifetime.records=a.csv,b.csv -o b.csv").err
    assert (tmp_path / "b.csv").read_text().startswith("time")


@pytest.mark.parametrize(("third", "warned"), [(2.5, False), (3.5, True)])
def test_comparisons_warn_above_a_ratio_of_a_tenth(third, warned):
    """For three criteria, with judgements 1, 1 and x, Saaty's λ is 1 + x^⅓ + x^−⅓."""
    ratio = (third ** (1 / 3) + third ** (-1 / 3) - 2) / 2 / 0.58
    assert (ratio > 0.1) == warned
    comparisons = [
        ["cost_rate", "reliability", 1],
        ["reliability", "remaining_life", 1],
        ["cost_rate", "remaining_life", third],
    ]
    found = maintplan.rank(maintplan.load(PART, {"comparisons": comparisons}))
    assert found.consistency_ratios["comparisons"] == pytest.approx(ratio)
    assert any("contradict" in warning for warning in found.warnings) == warned


def test_without_the_least_order_one_may_be_ordered():
    found = solve({"spares.order_cost": 0, "spares.min_order": 5})
    assert (found.plan.order_quantity, found.alternatives.without_min_order.order_quantity) == (
        5,
        1,
    )
