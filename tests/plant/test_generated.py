"""Whole plants, from their files alone, beside the truth that made them."""

import pytest

import maintplan
from benchmarks.plant_files import LAYOUTS
from benchmarks.plant_truth import PlantStudy, miscounts
from benchmarks.plants import date
from tests.plant.sites import config_of, decisions, generated, plan_of


@pytest.fixture(scope="module")
def plans(tmp_path_factory):
    return {layout: plan_of(tmp_path_factory.mktemp(layout), layout=layout) for layout in LAYOUTS}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_failure_and_piece_is_counted(plans, layout):
    assert sum(each.failures for each in plans[layout].strategies) > 100
    assert miscounts(generated(), plans[layout]) == 0


def test_each_layout_gives_the_same_plan(plans):
    assert decisions(plans["sap"]) == decisions(plans["maximo"]) == decisions(plans["workbook"])


def test_a_min_is_in_the_systems_own_convention(plans):
    for below, at_or_below in zip(plans["sap"].stock, plans["maximo"].stock, strict=True):
        assert below.min == at_or_below.min + 1
        assert at_or_below.min == below.reorder_point


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_row_is_accounted_for(plans, layout):
    plant, reading = generated(), plans[layout].reading
    assert all(sum(each.accounted.values()) == each.rows for each in reading.values())
    orders = reading["orders"].accounted
    assert orders["used"] == sum(bool(order.lines) for order in plant.orders)
    assert orders["not_done"] == sum(order.state != "done" for order in plant.orders)
    assert orders["ignored"] == sum(order.kind == "inspection" for order in plant.orders)
    receipts = sum(each.kind == "receipt" for each in plant.movements)
    assert reading["movements"].accounted["ignored"] == receipts


def test_today_is_the_last_day_of_work_or_movement(plans):
    plant = generated()
    days = [order.day for order in plant.orders if order.state == "done"]
    days += [each.day for each in plant.movements if each.kind != "receipt"]
    assert plans["sap"].today == date(max(days))


def test_costs_and_hours_are_near_the_true_means(plans):
    items = {item.name: item for item in generated().items}
    for each in (s for s in plans["sap"].strategies if s.failures > 8):
        assert each.costs.corrective == pytest.approx(
            items[each.item].truth(each.criticality).corrective, rel=0.3
        )
        assert each.hours == pytest.approx(items[each.item].hours[0], rel=0.4)


def test_generated_plants_meet_the_targets(tmp_path):
    """Six plants resolve these less well than the benchmark's, which has the tighter bounds."""
    study = PlantStudy.run(tmp_path, range(500, 506))
    advice = study.intervals
    assert study.miscounts == 0
    assert advice.of_the_possible > 0.8
    assert advice.claimed_over_true == pytest.approx(1, abs=0.15)
    assert 0.8 < advice.covered < 0.97
    assert advice.dearer <= 0.06
    assert 1 <= study.stock_over_best <= 1.3


def test_the_total_is_the_sum_of_savings_in_maintenance_alone(tmp_path):
    config = config_of(tmp_path)
    plan, dearer = (
        maintplan.plan(config, overrides=o) for o in ({}, {"spares.stockout_cost": "9000/h"})
    )
    assert plan.totals.saving == pytest.approx(sum(each.saving for each in plan.strategies))
    assert plan.totals.saving_low < plan.totals.saving < plan.totals.saving_high
    for one, other in zip(plan.strategies, dearer.strategies, strict=True):
        assert one.interval != other.interval or one.saving == other.saving
        assert (one.chance >= 0.7 and one.saving > 0) if one.changed else one.saving == 0


def test_a_range_agrees_with_its_chance(plans):
    sure = [each for each in plans["sap"].strategies if each.changed and each.chance > 0.96]
    assert sure
    assert all(0 < each.saving_low < each.saving < each.saving_high for each in sure)
