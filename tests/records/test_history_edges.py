"""Assets whose records end early, and several orders for one failure."""

import csv
import datetime

import maintplan


def test_an_asset_whose_records_ended_early_is_not_in_service(tmp_path):
    (log := tmp_path / "log.csv").write_text(
        "Asset,Date,Event\n"
        "A,2024-01-01,installed\nA,2024-03-01,failed\nA,2024-06-01,failed\nA,2024-06-30,end\n"
        "B,2024-01-01,installed\nB,2024-02-10,failed\nB,2024-03-31,end\n"
    )
    config = {
        "time_unit": "day",
        "horizon": 100,
        "lifetime": {"records": str(log), "distribution": "exponential"},
        "policy": "run_to_failure",
        "costs": {"corrective": 900},
        "spares": {"order_cost": 50, "holding_cost": 5},
    }
    result = maintplan.schedule(config)
    assert result.today == datetime.date(2024, 6, 30)
    assert [(job.position, job.age) for job in result.jobs] == [("A", 29)]


def test_orders_of_one_day_are_one_failure_with_the_first_mode_named(tmp_path):
    (log := tmp_path / "log.csv").write_text(
        "Asset,Date,Event,Failure mode\n"
        "A,2024-01-01 08:00,installed,\n"
        "A,2024-02-01 08:00,failed,\n"
        "A,2024-02-01 09:00,failed,leak\n"
        "A,2024-02-01 15:00,failed,noise\n"
        "A,2024-04-01 08:00,failed,crack\n"
    )
    lives = tmp_path / "lives.csv"
    maintplan.fit(log, distribution="exponential", as_of="2024-06-30", lives=lives)
    rows = csv.DictReader(lives.read_text(encoding="utf-8-sig").splitlines())
    assert [row["mode"] for row in rows] == ["leak", "crack", ""]
