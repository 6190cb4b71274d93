"""Dates as a planner counts them, ages from logs, and calendar files that move their events."""

import datetime
import json

import icalendar
import pytest

import maintplan
from tests.scheduling.plant import config, day


def due(tmp_path, fitted, interval, today, **more):
    (path := tmp_path / "in.csv").write_text(f"Position,Installed\nA,{fitted}\n")
    settings = config(scale=9000, interval=interval, today=today, **more)
    return maintplan.schedule(settings, installed=path)


@pytest.mark.parametrize(
    ("fitted", "interval", "date"),
    [
        ("2026-01-31", "1 month", "2026-02-28"),
        ("2026-02-01", "1 month", "2026-03-01"),
        ("2025-08-31", "18 months", "2027-02-28"),
        ("2024-02-29", "2 years", "2026-02-28"),
        ("2023-03-01", "5 years", "2028-03-01"),
        ("2026-01-31", "30 days", "2026-03-02"),
    ],
)
@pytest.mark.parametrize("policy", ["age", "block"])
def test_whole_months_follow_the_calendar(tmp_path, fitted, interval, date, policy):
    assert str(due(tmp_path, fitted, interval, "2026-02-16", policy=policy).jobs[0].due) == date


def test_months_of_running_do_not(tmp_path):
    more = {"time_unit": "hour", "usage": "24 h/day", "horizon": "1 year"}
    assert (
        str(due(tmp_path, "2026-01-31", "730 h", "2026-02-16", **more).jobs[0].due) == "2026-03-02"
    )


def test_a_monthly_job_falls_once_in_each_month_to_the_horizons_last_day(tmp_path):
    result = due(tmp_path, "2026-01-05", "1 month", "2026-01-05", horizon="3 years")
    assert [round(period.planned, 3) for period in result.periods] == [1] * 36
    assert str(result.end) == "2029-01-05"


def test_a_lead_time_in_months_follows_the_calendar(tmp_path):
    result = due(
        tmp_path,
        "2026-01-31",
        "1 year",
        "2026-01-31",
        spares={"lead_time": "1 month"},
        prefer="score",
        lifetime={"distribution": "exponential", "mean": 900},
    )
    assert str(result.orders[0].arrives) == "2026-02-28"


def test_quarterly_shutdowns_keep_a_half_yearly_job(tmp_path):
    shutdowns = {"first": "2026-01-31", "every": "3 months", "rule": "before"}
    result = due(
        tmp_path, "2025-10-31", "6 months", "2026-01-05", horizon="2 years", shutdowns=shutdowns
    )
    dates = [str(stop.date) for stop in result.shutdowns if stop.jobs]
    assert dates == ["2026-04-30", "2026-10-31", "2027-04-30", "2027-10-31"]


def meter_log(folder):
    """Slow runs 80 km a day. Fast ran 100, and for the last 600 days 400. Idle stopped reporting
    50 days early, at 200 a day."""
    rows = ["Vehicle,Date,Odometer,Order type"]
    for name, reading in {
        "Slow": lambda d: 80 * d,
        "Fast": lambda d: 100 * d + 300 * max(d - 400, 0),
        "Idle": lambda d: 200 * d,
    }.items():
        days = [100, 250, 400, 560, 700, 850, 950]
        rows += [f"{name},{day(d - 1000)},{reading(d)},Breakdown" for d in days]
        rows += [f"{name},{day(0)},{reading(1000)},Inspection"] * (name != "Idle")
    (path := folder / "log.csv").write_text("\n".join(rows))
    return {"records": str(path), "as_of": str(day(0))}


def trucks(folder, **more):
    settings = config(time_unit="km", usage="220 km/day", horizon="1 year", interval=40000)
    return settings | {"lifetime": meter_log(folder)} | more


def test_each_asset_runs_at_the_pace_of_its_own_meter(tmp_path):
    jobs = maintplan.schedule(trucks(tmp_path)).jobs
    assert {job.position: (job.age, job.due) for job in jobs} == {
        "Fast": (20000, day(50)),
        "Idle": (10000, day(150)),
        "Slow": (4000, day(450)),
    }
    later = maintplan.schedule(trucks(tmp_path), today=day(10)).jobs
    assert [job.due for job in later] == [job.due for job in jobs]


def test_a_row_with_no_units_has_the_positions_of_its_log(tmp_path):
    (parts := tmp_path / "parts.csv").write_text("Name,Units\nA,\nB,1\n")
    result = maintplan.catalog(parts, settings := trucks(tmp_path))
    counted, stated = (part.plan.demand for part in result.parts)
    assert counted == pytest.approx(3 * stated) and "'A'" in result.notes[0]
    assert any("`units: 3`" in note for note in maintplan.solve(settings).notes)


def test_rows_after_as_of_are_said_to_be_left_out_by_every_command(cli, tmp_path):
    settings = trucks(tmp_path, today=None)
    settings["lifetime"]["as_of"] = str(day(-100))
    (tmp_path / "config.yaml").write_text(json.dumps(settings))
    (tmp_path / "parts.csv").write_text("Name\nA\nB\n")
    lines = ["evaluate", "rank", "solve", "optimum", "report", "sweep --vary units=1,2", "schedule"]
    lines += ["catalog parts.csv --config config.yaml", f"fit log.csv --as-of {day(-100)}"]
    for line in lines:
        assert cli(line).err.count("log.csv left out, for being dated after") == 1, line
    prose = cli("schedule").prose
    assert "leaves out 3 later rows" in prose and "end of the records" not in prose


@pytest.fixture
def events(cli, tmp_path):
    def run(folder, options="", file="jobs.ics", **settings):
        (tmp_path / folder).mkdir(exist_ok=True)
        (tmp_path / folder / "part.yaml").write_text(json.dumps(config(name=None) | settings))
        assert cli(f"schedule {folder}/part.yaml -o {folder}/{file} {options}").code == 0
        data = (tmp_path / folder / file).read_bytes()
        return icalendar.Calendar.from_ical(data).walk("VEVENT")

    return run


def test_two_sites_share_no_identity(events):
    north, south = ({event["UID"] for event in events(site)} for site in ("north", "south"))
    assert north and north.isdisjoint(south)


def test_a_date_in_a_files_name_is_no_part_of_the_identity(events, tmp_path):
    found = []
    for name in ("in-2026-01.csv", "in-2026-02.csv", "other.csv"):
        (tmp_path / name).write_text("Position,Age\nA,1\n")
        found.append(events("site", f"--installed {name}")[0]["UID"])
    assert found[0] == found[1] != found[2]


@pytest.mark.parametrize("file", ["jobs.ics", "second.ics"])
def test_a_job_that_moves_on_the_same_day_is_a_later_revision(events, file):
    first, again = events("site")[0], events("site")[0]
    moved = events("site", "--interval 30", file)[0]
    assert first.to_ical() == again.to_ical()
    assert (moved["UID"], moved["DTSTART"].dt) == (first["UID"], day(30))
    assert moved["SEQUENCE"] > first["SEQUENCE"] and moved["DTSTAMP"].dt > first["DTSTAMP"].dt


def test_an_empty_schedule_is_a_valid_calendar(events):
    spares = {"order_cost": 1, "holding_cost": 1, "on_hand": 99}
    (event,) = events("site", intervals="never", spares=spares)
    assert event["DTSTART"].dt == datetime.date(2026, 1, 5) and "No jobs" in event["SUMMARY"]
