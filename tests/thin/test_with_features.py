"""Thin records with the other features, and in every command's output."""

import csv
import io

import openpyxl
import pytest
import yaml

import maintplan
from tests.conftest import ROOT
from tests.thin.logs import Posterior, config, day, simulated, write_log

WEARING, UNCLEAR = simulated(11, 3, 700, 10), simulated(3, 1.2, 1500, 6)
CANDIDATES = [180, 270, 360, 540, 720]
PARTS = "Part,Units,Current interval,Unit price\nSeal,10,,50\nBelt,6,,20\nLamp,4,,5\nHose,8,360,9\n"


@pytest.fixture
def plant(tmp_path):
    """A seal that wears, a belt that may, a lamp with no row, and a hose on a short interval."""
    jobs = WEARING + [(*job[:3], "Belt") for job in UNCLEAR]
    settings = config(tmp_path, jobs + simulated(0, 4, 5000, 8, 360, part="Hose"), 1)
    del settings["lifetime"]["part"], settings["name"], settings["units"]
    (tmp_path / "parts.csv").write_text(PARTS)
    (tmp_path / "plant.yaml").write_text(yaml.safe_dump(settings | {"intervals": CANDIDATES}))
    return tmp_path / "parts.csv", tmp_path / "plant.yaml"


def test_a_limit_that_todays_practice_breaks_overrides_the_rule(tmp_path):
    settings = config(tmp_path, UNCLEAR, 6, intervals=CANDIDATES)
    assert maintplan.solve(settings).plan.interval is None
    settings["limits"] = {"reliability": {"min": 0.85}}
    (tmp_path / "parts.csv").write_text("Part\nSeal\n")
    for result in (
        maintplan.solve(settings),
        *maintplan.catalog(tmp_path / "parts.csv", settings).parts,
    ):
        assert result.plan.reliability >= 0.85
        assert result.reason.endswith(": today's practice breaks a limit.")
        assert result.saving < 0


def test_goals_decide_unless_the_rule_is_asked_for(tmp_path):
    settings = config(tmp_path, UNCLEAR, 6, intervals=CANDIDATES, goals={"reliability": 0.85})
    by_goals = maintplan.solve(settings)
    assert by_goals.plan.reliability >= 0.85
    assert by_goals.reason.endswith("that meets the goals best.")
    ruled = maintplan.solve(settings | {"change_only_if": {"chance": 0.7}})
    assert (ruled.plan.interval, ruled.goals[0].met) == (None, False)


def test_a_pinned_interval_is_taken_and_judged(tmp_path):
    solution = maintplan.solve(config(tmp_path, UNCLEAR, 6), interval=100)
    assert solution.reason == "Start replacing every 100 days: it is pinned."
    assert solution.saving_high < 0
    assert solution.chance < 0.05


def test_ahp_chooses_among_the_changes_that_are_likely_to_pay(tmp_path):
    settings = config(tmp_path, UNCLEAR, 6, intervals=CANDIDATES, prefer="score")
    assert maintplan.rank(settings).candidates[0].interval
    assert maintplan.solve(settings).plan.interval is None


@pytest.mark.parametrize(
    "more",
    [
        {"discount_rate": "10%"},
        {"policy": "block"},
        {"policy": "minimal_repair"},
        {"policy": "parallel"},
        {"policy": "inspection", "inspection": {"cost": 5, "warning_time": 200}},
        {"policy": "failure_finding", "inspection": {"cost": 5, "undetected_cost": 20}},
        {"downtime": {"preventive": 1, "corrective": 5}},
    ],
    ids=str,
)
def test_with_many_failures_a_saving_is_the_difference_of_two_plans(tmp_path, more):
    jobs = simulated(1, 3, 300, 120)
    settings = config(tmp_path, jobs, 120, intervals=[150], current_interval=400, **more)
    solution, today = maintplan.solve(settings), maintplan.solve(settings, interval=400)
    difference = today.plan.total_cost - solution.plan.total_cost
    assert solution.saving == pytest.approx(difference, rel=0.02)
    assert 0.6 * difference < solution.saving_low < difference < solution.saving_high


def test_usage_scales_the_answer_and_nothing_else(tmp_path):
    settings = config(tmp_path, WEARING, 10, intervals=[360])
    by_day = maintplan.solve(settings)
    hours = {"time_unit": "hour", "usage": "6 h/day", "horizon": "365 days", "intervals": [2160]}
    by_hour = maintplan.solve(settings | hours)
    assert by_hour.about.mean_life == pytest.approx(6 * by_day.about.mean_life, rel=1e-3)
    assert by_hour.saving_low == pytest.approx(by_day.saving_low, rel=0.01)
    assert by_hour.log_check.forecast == pytest.approx(by_day.log_check.forecast, rel=1e-3)


def test_every_part_of_a_list_gets_an_answer(plant):
    catalog = maintplan.catalog(*plant)
    assert [part.changed for part in catalog.parts] == [True, False, False, True]
    assert catalog.parts[2].estimate.silent_positions == 4
    assert catalog.parts[3].plan.interval == 720
    assert catalog.totals.saving_low < catalog.totals.saving < catalog.totals.saving_high
    by_goals = maintplan.catalog(*plant, by="goals")
    assert [p.reason for p in by_goals.parts] == [p.reason for p in catalog.parts]


def test_a_rows_own_rule_wins(plant):
    plant[0].write_text("Part,Units,change_only_if.saving\nSeal,10,90%\nBelt,6,\n")
    assert "would save only" in maintplan.catalog(*plant).parts[0].reason


def test_a_budget_is_kept_and_named_as_the_reason(plant):
    free = maintplan.catalog(*plant)
    bound = maintplan.catalog(*plant, budget=0.8 * free.totals.purchase_cost)
    assert bound.totals.purchase_cost <= 0.8 * free.totals.purchase_cost
    assert bound.parts[0].reason.endswith("the budget decides it.")
    assert bound.totals.saving < free.totals.saving


def test_a_schedule_has_the_lists_plan_and_every_position(plant):
    catalog, schedule = maintplan.catalog(*plant), maintplan.schedule(plant[1], parts=plant[0])
    assert [part.reason for part in schedule.parts] == [part.reason for part in catalog.parts]
    assert [part.positions for part in schedule.parts] == [10, 6, 4, 8]
    assert schedule.saving_low == pytest.approx(catalog.totals.saving_low)


def test_a_guessed_age_makes_no_job_overdue(cli, tmp_path):
    settings = config(tmp_path, [(900, 0, "failure"), (1500, 1, "failure")], 12)
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(settings))
    jobs = cli("schedule --interval 2500 --format json").json["jobs"]
    ages = [job["age"] for job in jobs if job["age_is_guessed"]]
    assert (len(set(ages)), min(ages) > 1825, max(ages) < 2500) == (10, True, True)
    text = cli("schedule --interval 2500").prose
    assert "Cannot tell what is overdue without the age of 10 positions" in text
    assert "age guessed" in text


def test_positions_of_unknown_age_fail_at_the_long_run_rate(tmp_path):
    settings = config(tmp_path, [(9, 0, "failure", "Belt")], 24, intervals="never")
    truth = Posterior([], 24)
    forecast = maintplan.schedule(settings).totals.failures
    assert forecast == pytest.approx(24 * 365 * truth.mean(truth.failure_rate()), rel=0.15)


def test_a_list_says_which_savings_it_takes_as_certain(cli, plant):
    plant[0].write_text("Part,Units,lifetime.estimate\nSeal,10,mle\nHose,8,\n")
    text = cli("catalog parts.csv --config plant.yaml").prose
    assert "Of the 1 with a rule for a change, change 1 interval." in text
    assert "(this takes the saving of 1 part as certain)" in text


def test_in_shutdowns_a_change_is_to_a_multiple_of_their_gap(tmp_path):
    stops = {"shutdowns": {"first": "2026-02-01", "every": 200}}
    [part] = maintplan.schedule(config(tmp_path, WEARING, 10, **stops)).parts
    assert part.reason.startswith("Start replacing every 400 days")
    [part] = maintplan.schedule(config(tmp_path, UNCLEAR, 6, **stops)).parts
    assert part.reason.startswith("Keep running to failure")


def test_a_lists_views_give_the_reasons_and_the_ranges(cli, plant, tmp_path):
    catalog = maintplan.catalog(*plant)
    seal, belt, *_ = catalog.parts
    line = "catalog parts.csv --config plant.yaml"
    text = cli(line).prose
    assert "Change 2 intervals, and keep 2 as today." in text
    assert f"Belt: {belt.reason}" in text
    assert f"Seal on failure {seal.saving_low:,.0f} to {seal.saving_high:,.0f}" in text
    rows = list(csv.DictReader(io.StringIO(cli(f"{line} --format csv").out)))
    assert float(rows[0]["saving_low"]) == seal.saving_low
    assert cli(f"{line} --format json").json["parts"][1]["reason"] == belt.reason
    for command in (line, "schedule plant.yaml --parts parts.csv"):
        assert cli(f"{command} -o plan.html").code == cli(f"{command} -o plan.xlsx").code == 0
        assert belt.reason in (tmp_path / "plan.html").read_text()
        book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
        assert any(belt.reason in row for sheet in book for row in sheet.values)
        assert f"{catalog.totals.saving_low:,.0f} to " in cli(command).prose


def test_one_parts_views_give_the_reason_under_the_plan(cli, tmp_path):
    settings = config(tmp_path, WEARING, 10)
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(settings))
    solution = maintplan.solve(settings)
    report = cli("report -o plan.html --uncertainty --draws 20")
    assert (report.code, "as known" in report.err) == (0, False)
    assert "this takes the lifetime as known" in cli("optimum").err
    saving = f"(90%: {solution.saving_low:,.0f} to {solution.saving_high:,.0f})"
    for text in (cli("solve").prose, cli("schedule").prose, (tmp_path / "plan.html").read_text()):
        assert solution.reason in text
        assert saving in text
        assert f"{len(WEARING)} failures in 5 years, against a forecast of" in text


def test_fit_says_a_shared_warning_once(cli, tmp_path):
    write_log(tmp_path, [(100 * n, n, "failure", f"P{n}") for n in range(1, 9)])
    run = cli("fit log.csv --as-of 2025-12-31 --estimate bayes")
    assert run.err.count("only the positions in the records count") == 1
    assert "8 parts (" in run.err


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("lifetime.estimate=bays", "bayes"),
        ("lifetime.distribution=gamma", "must be weibull for a bayes estimate"),
        ("lifetime.since=2030-01-01", "lifetime.since is after lifetime.as_of"),
        ("lifetime.location=true", "is not fitted by a bayes estimate"),
        ("change_only_if.chance=70", "change_only_if.chance"),
        ("change_only_if.saving=-1%", "change_only_if.saving"),
    ],
)
def test_a_bad_setting_is_named(cli, tmp_path, setting, words):
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(config(tmp_path, UNCLEAR, 6)))
    run = cli(f"solve --set {setting}")
    assert (run.code, words in run.err) == (2, True)


def test_a_list_that_the_log_never_names_is_refused(cli, plant):
    plant[0].write_text("Part,Units\n400010,10\n400020,8\n")
    run = cli("catalog parts.csv --config plant.yaml")
    assert (run.code, "no records of the part '400010'" in run.err) == (2, True)


def test_proposed_intervals_include_a_step_from_todays(tmp_path):
    settings = config(tmp_path, simulated(0, 5, 9000, 20, 365), 20, current_interval=365)
    settings["costs"]["corrective"] = 150
    (tmp_path / "parts.csv").write_text("Part\nSeal\n")
    [listed] = maintplan.catalog(tmp_path / "parts.csv", settings).parts
    assert maintplan.solve(settings).plan.interval == listed.plan.interval == 730


@pytest.mark.parametrize("as_list", [False, True])
def test_todays_interval_is_not_kept_where_it_misses_the_shutdowns(tmp_path, as_list):
    settings = config(tmp_path, simulated(2, 3, 700, 8, 360), 8, current_interval=360)
    (tmp_path / "parts.csv").write_text("Part\nSeal\n")
    parts = tmp_path / "parts.csv" if as_list else None

    def planned(gap):
        stops = {"shutdowns": {"first": "2026-02-01", "every": gap}}
        return maintplan.schedule(settings | stops, parts=parts).parts[0]

    assert planned(180).reason.startswith("Keep 360 days")
    part = planned(250)
    assert part.plan.interval % 250 == 0
    assert part.reason.endswith("today's interval does not fit the shutdowns.")


def test_a_list_keeps_to_one_step_and_its_budget_cannot_lift_that(tmp_path):
    jobs = simulated(0, 5, 9000, 20, 365)
    settings = config(tmp_path, jobs, 20, current_interval=365, intervals=[730, 1095])
    settings["costs"]["corrective"] = 110
    (tmp_path / "parts.csv").write_text("Part,Unit price\nSeal,10\n")
    assert maintplan.catalog(tmp_path / "parts.csv", settings).parts[0].plan.interval == 730
    with pytest.raises(maintplan.InfeasibleError):
        maintplan.catalog(tmp_path / "parts.csv", settings, budget=80)


def test_a_budget_does_not_lengthen_an_interval_whose_jobs_the_log_lacks(plant):
    plant[0].write_text("Part,Units,Current interval,Unit price\nSeal,10,,50\nBelt,6,200,20\n")
    free = maintplan.catalog(*plant)
    bound = maintplan.catalog(*plant, budget=0.98 * free.totals.purchase_cost)
    assert [part.moved for part in bound.parts] == [True, False]


def test_a_meter_log_too_thin_for_a_pace_takes_the_usage_or_is_refused(tmp_path):
    jobs = [(600, 0, "failure"), (1300, 1, "failure")]
    by_days = maintplan.solve(settings := config(tmp_path, jobs, 5))
    rows = (f"{day(n)},A{asset},Seal,failure,{100 * n + 7000}\n" for n, asset, _ in jobs)
    (tmp_path / "log.csv").write_text("Date,Asset,Part,Event,Meter (km)\n" + "".join(rows))
    by_km = maintplan.solve(
        settings | {"time_unit": "km", "usage": "100 km/day", "horizon": "1 year"}
    )
    assert by_km.about.mean_life == pytest.approx(100 * by_days.about.mean_life, rel=0.01)
    with pytest.raises(maintplan.InputError, match="a second meter reading"):
        maintplan.solve(settings | {"time_unit": "km"})


IN_HOURS = {"time_unit": "hour", "usage": "12 h/day", "horizon": "365 days"}
RISEN = simulated(1, 1, 6000, 60) + [(1465 + 9 * n, n, "failure") for n in range(40)]


@pytest.mark.parametrize("estimate", ["mle", "bayes"])
def test_every_command_says_a_clash(cli, tmp_path, estimate):
    settings = config(tmp_path, RISEN, 60, estimate)
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(settings))
    (tmp_path / "parts.csv").write_text("Part\nSeal\n")
    lines = ["solve", "schedule", "catalog parts.csv --config config.yaml"]
    lines += ["schedule config.yaml --parts parts.csv"]
    lines += [f"fit log.csv --since 2021-01-01 --as-of 2025-12-31 --estimate {estimate}"]
    assert cli("report -o plan.html").code == 0
    for text in (*(cli(line).prose for line in lines), (tmp_path / "plan.html").read_text()):
        assert "The log disagrees with the fit" in text


@pytest.mark.parametrize(
    "more",
    [
        {"discount_rate": "10%"},
        IN_HOURS,
        {"shutdowns": {"first": "2026-02-01", "every": 200}},
    ],
    ids=str,
)
def test_under_a_clash_stock_follows_the_log_with_other_features(tmp_path, more):
    spares = {"lead_time": "60 days", "holding_cost": 5, "fill_rate": 0.95}
    [part] = maintplan.schedule(config(tmp_path, RISEN, 60, spares=spares, **more)).parts
    last_year = part.log_check.failures_last_year
    assert part.failures == pytest.approx(last_year, rel=0.1)
    assert part.plan.reorder_point > last_year * 60 / 365


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"limits": {"reliability": {"min": 0.85}}},
        {"discount_rate": "10%"},
        IN_HOURS,
    ],
    ids=str,
)
def test_stock_under_doubt_is_the_same_alone_and_in_a_list_with_a_budget(tmp_path, more):
    spares = {
        "lead_time": "200 days",
        "holding_cost": 5,
        "stockout_cost": "50/day",
        "unit_price": 9,
    }
    settings = config(tmp_path, UNCLEAR, 6, spares=spares, **more)
    (tmp_path / "parts.csv").write_text("Part\nSeal\n")
    alone = maintplan.solve(settings).plan
    [listed] = maintplan.catalog(tmp_path / "parts.csv", settings, budget=1e4).parts
    assert alone.demand_method.endswith("with doubt in the failure rate")
    assert (listed.plan.interval, listed.plan.reorder_point) == (
        alone.interval,
        alone.reorder_point,
    )
    assert listed.plan.total_cost == pytest.approx(alone.total_cost)


def test_the_samples_that_plan_from_records_use_the_estimate():
    lives = [
        yaml.safe_load(path.read_text()).get("lifetime", {})
        for path in (ROOT / "configs").glob("*.yaml")
    ]
    assert [life["estimate"] for life in lives if "records" in life] == ["bayes"] * 4


def test_a_limit_still_holds_under_a_clash(tmp_path):
    solution = maintplan.solve(config(tmp_path, RISEN, 60, limits={"reliability": {"min": 0.8}}))
    assert solution.log_check.clash
    assert solution.plan.reliability >= 0.8
    assert solution.reason.endswith("today's practice breaks a limit.")


def test_a_report_on_a_part_that_takes_no_spares(cli, tmp_path):
    settings = config(tmp_path, UNCLEAR, 6, spares={"lead_time": 20}, policy="minimal_repair")
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(settings))
    assert cli("report -o plan.html").code == 0
    assert "the failure rate is taken as constant" in (tmp_path / "plan.html").read_text()
