"""A plant as the records of a list, a schedule and a fleet."""

import pytest
import yaml
from scipy import stats

import maintplan
from benchmarks.plants import date
from maintplan.fleet import load_fleet
from tests.plant.sites import config_of, generated, strategies

ITEM = "400002"


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    return config_of(tmp_path_factory.mktemp("plant"))


def fleet_of(config, time_unit):
    life = {"records": str(config), "part": ITEM, "estimate": "bayes"}
    fleet = {
        "time_unit": time_unit,
        "horizon": 600,
        "replenishment_lead_time": 1,
        "maintenance": {"preventive": {"cost": 900}, "corrective": {"cost": 4000}},
        "spares": {"belt": {"lifetime": life, "holding_rate": 5, "order_cost": 60}},
        "assets": {
            "Fan": {"parts": ["belt"], "downtime_cost": 1, "lead_time": 0, "emergency_lead_time": 1}
        },
    }
    config.with_name("fleet.yaml").write_text(yaml.safe_dump(fleet))
    return load_fleet(config.with_name("fleet.yaml"))


def test_each_row_of_a_list_has_its_items_failures_and_positions(config, tmp_path):
    items = [item for item in generated().items if item.life]
    (tmp_path / "parts.csv").write_text(
        "Name,Preventive cost,Corrective cost\n" + "".join(f"{i.name},1000,9000\n" for i in items)
    )
    defaults = {
        "time_unit": "month",
        "horizon": 12,
        "lifetime": {"records": str(config), "estimate": "bayes"},
        "spares": {"unit_price": 50, "order_cost": 60, "holding_rate": "20%/year"},
    }
    found = maintplan.catalog(tmp_path / "parts.csv", defaults).parts
    failed = generated().jobs("failed")
    assert {p.name: (p.estimate.failures, p.estimate.positions) for p in found} == {
        i.name: (sum(failed[i.name, rank] for rank in "ABC"), len(i.assets)) for i in items
    }


def test_a_schedule_ages_each_position_from_its_last_job_or_its_start_up(config):
    part = yaml.safe_load(maintplan.part_config(ITEM, config))
    found = maintplan.schedule(part, interval=24)
    fitted = {asset.name: asset.started for asset in generated().assets} | {
        order.asset.name: order.day
        for order in sorted(generated().orders, key=lambda order: order.day)
        if order.state == "done" and any(item.name == ITEM for item, _ in order.lines)
    }
    ages = {job.position: job.age for job in found.jobs if not job.age_is_guessed}
    assert len(ages) > 3
    assert ages == pytest.approx(
        {name: (found.today - date(fitted[name])).days * 12 / 365 for name in ages}
    )


def test_a_fleet_takes_the_lifetime_that_the_plan_shows(config):
    shown = strategies(maintplan.plan(config), ITEM)[0].lifetime
    mean = stats.weibull_min(shown["shape"], scale=shown["scale"]).mean()
    assert fleet_of(config, "month").assets[0].parts[0].life.mean == pytest.approx(mean, rel=0.05)


def test_another_time_unit_than_the_plants_is_refused(config):
    with pytest.raises(maintplan.InputError, match="calendar months; use that time_unit"):
        fleet_of(config, "day")
