"""Limits, goals and the budget among shutdowns, and tests that are overdue."""

import math
from itertools import pairwise

import pytest

import maintplan
from tests.conftest import ROOT
from tests.scheduling.plant import TODAY, config, day, scheduled

VALVE, SEAL = ROOT / "configs/relief-valve.yaml", ROOT / "configs/pump-seal.yaml"


def every(days, **more):
    return {"first": str(day(days)), "every": f"{days} days", **more}


def gaps(result):
    """The days between the shutdowns that have work."""
    dates = [TODAY, *(stop.date for stop in result.shutdowns if stop.jobs)]
    return {(later - earlier).days for earlier, later in pairwise(dates)}


def schedule(path, **overrides):
    return maintplan.schedule(path, today=TODAY, overrides={"horizon": "3 years"} | overrides)


def valve_availability(days):
    x = days / (20 * 365)
    return -math.expm1(-x) / x


@pytest.mark.parametrize("rule", [None, "nearest", "before"])
@pytest.mark.parametrize("prefer", ["cost", "score"])
def test_no_rule_stretches_a_test_past_its_limit(rule, prefer):
    assert valve_availability(84) > 0.99 > valve_availability(168)
    result = schedule(VALVE, shutdowns=every(84, rule=rule), prefer=prefer, intervals=[19, 20])
    kept = result.parts[0].in_shutdowns or result.parts[0].plan
    assert gaps(result) == {84} and kept.interval == pytest.approx(12)
    assert kept.availability == pytest.approx(valve_availability(84))


@pytest.mark.parametrize(
    "shutdowns",
    [
        "{first: 2026-03-30, every: 24 weeks}",
        "{first: 2026-03-30, every: 24 weeks, rule: before}",
        "{first: 2026-12-01, every: 4 weeks}",
        "{dates: [2026-02-02, 2026-03-02, 2026-10-05, 2026-11-02]}",
    ],
)
def test_shutdowns_that_cannot_keep_a_limit_are_infeasible(cli, shutdowns):
    run = cli(f'schedule {VALVE} --today 2026-01-05 --set "shutdowns={shutdowns}"')
    assert (run.code, run.out) == (3, "")
    assert "shutdowns" in run.err and "availability" in run.err


def test_the_multiple_is_chosen_under_the_goals():
    """26 weeks give a reliability of 92.2%, and 13 weeks would cost 614,318."""
    result = schedule(SEAL, shutdowns=every(91), horizon="5 years")
    assert (gaps(result), result.parts[0].plan.interval) == ({182}, pytest.approx(26))
    assert result.totals.cost == pytest.approx(438038, rel=0.002)
    assert gaps(schedule(SEAL, shutdowns=every(91), **{"goals.reliability": 0.93})) == {91}


def test_the_cheaper_multiple_is_taken_though_the_other_is_nearer():
    """24 weeks are nearer to 17 than to 34, whose cost rate is 78.4 against 78.8."""
    assert gaps(schedule(SEAL, shutdowns=every(119), goals=None)) == {238}


@pytest.mark.parametrize("key", ["goals", "limits"])
def test_each_job_takes_the_nearest_shutdown_that_keeps_the_reliability(tmp_path, key):
    """A reliability of 70% allows 42.5 days. They are due on days 22 and 28."""
    bound = {key: {"reliability": 0.7 if key == "goals" else {"min": 0.7}}}
    result = scheduled(tmp_path, [18, 12], config(shutdowns=every(15), **bound))
    assert [job.date for job in result.jobs] == [day(15), day(30)]
    result = scheduled(tmp_path, [16], config(shutdowns=every(15), **bound))
    assert result.jobs[0].date == day(15)
    assert scheduled(tmp_path, [16], config(shutdowns=every(15))).jobs[0].date == day(30)


def test_a_limit_can_put_work_off_to_a_later_shutdown():
    """The life that is left is 21.9 days at 40, and more before."""
    limits = {"remaining_life": {"max": 23}}
    assert gaps(maintplan.schedule(config(shutdowns=every(25, rule="before"), limits=limits))) == {
        50
    }


def test_a_goal_that_no_shutdown_keeps_is_a_warning():
    result = maintplan.schedule(config(shutdowns=every(50), goals={"reliability": 0.7}))
    assert any("miss the goal on reliability" in warning for warning in result.warnings)


def test_so_is_one_that_no_multiple_keeps():
    assert "misses the goal on reliability" in schedule(SEAL, shutdowns=every(252)).warnings[0]


def test_a_rule_that_raises_the_use_of_spares_over_a_budget_says_so(cli):
    """Every 20 weeks, 24 positions use at least 62 seals a year, at 450 each."""
    line = f"schedule {SEAL} --today 2026-01-05 --set spares.budget=25000"
    line += ' --set "shutdowns={first: 2026-02-02, every: 20 weeks, rule: before}"'
    run = cli(line)
    assert "over the budget of 25,000" in run.prose and "over spares.budget" in run.err


def test_a_list_that_misses_a_rows_goal_says_so(tmp_path):
    (path := tmp_path / "parts.csv").write_text("Name,Reliability goal\nA,0.5\nB,0.9\n")
    for result in (maintplan.catalog(path, config()), maintplan.schedule(config(), parts=path)):
        assert [w[:42] for w in result.warnings] == ["B: the plan misses the goal on reliability"]


def test_a_position_that_cannot_wait_for_the_first_shutdown_is_in_the_headline(cli, tmp_path):
    (tmp_path / "in.csv").write_text("Position,Last tested\nOld,2025-10-01\nNew,2026-01-01\n")
    line = f"schedule {VALVE} --installed in.csv --today 2026-01-05 --set units=2"
    line += ' --set "shutdowns={first: 2026-03-30, every: 12 weeks}"'
    jobs = cli(f"{line} --format json").json["jobs"]
    assert {job["position"]: job["past_limit"] for job in jobs} == {"Old": True, "New": False}
    assert "too late for the limits at 1 position" in cli(line).prose


def test_a_shorter_interval_in_shutdowns_gets_the_stock_that_it_needs():
    """Ten parts that are replaced every 21 days, not 40, use about twice the spares."""
    settings = config(units=10, spares={"lead_time": 30, "fill_rate": 0.95})
    free = maintplan.solve(settings).plan
    (part,) = maintplan.schedule(settings | {"shutdowns": every(21, rule="before")}).parts
    assert part.plan.interval == 21 and part.plan.fill_rate >= 0.95
    assert part.plan.reorder_point > free.reorder_point


@pytest.mark.parametrize("days", [[0, 100, 200], [0, 100, 170]])
def test_so_does_a_longer_one_among_listed_dates(days):
    """At 100 days most parts fail, and each would then wait 5 days in 55 for its spare."""
    spares = {"lead_time": 5, "stockout_cost": "30/day", "holding_cost": 2000, "order_cost": 0}
    settings = config(interval=20, spares=spares, limits={"availability": {"min": 0.98}})
    assert maintplan.schedule(settings).parts[0].plan.max == 0
    settings["shutdowns"] = {"dates": [str(day(n)) for n in days]}
    assert maintplan.schedule(settings).parts[0].plan.max == 1


def test_a_longer_interval_in_shutdowns_keeps_to_the_shelf_life():
    """Ten parts that are replaced every 50 days use under 23 spares in 100."""
    settings = config(units=10, interval=20, spares={"shelf_life": 100, "holding_cost": 0.1})
    assert maintplan.solve(settings).plan.max == 50
    assert maintplan.schedule(settings | {"shutdowns": every(50)}).parts[0].plan.max == 22


def test_a_list_keeps_its_budget_among_the_multiples_and_can_skip_what_cannot_fit(tmp_path):
    """Every 20, 40 or 60 days, a part uses 7.1, 3.7 or 2.9 spares at 30 each."""
    (path := tmp_path / "parts.csv").write_text("Name,Min reliability\nA,\n")
    settings = config(intervals=[18, 23, 30, 55], shutdowns=every(20))
    for budget, interval in ((None, 20), (120, 40), (90, 60)):
        result = maintplan.schedule(settings, parts=path, budget=budget)
        assert result.parts[0].plan.interval == interval
    path.write_text("Name,Min reliability\nA,\nB,0.97\n")
    settings["shutdowns"]["rule"] = "before"
    with pytest.raises(maintplan.InfeasibleError, match=r"row 3: 'B'.*reliability"):
        maintplan.schedule(settings, parts=path)
    result = maintplan.schedule(settings, parts=path, skip_invalid=True)
    assert [row.name for row in (*result.parts, *result.skipped)] == ["A", "B"]


def test_the_headline_says_when_orders_pass_the_budget(cli):
    line = "schedule {configs}/parts-defaults.yaml --parts {configs}/parts.csv --today 2026-01-05"
    assert (
        "the orders (77,089 USD) pass the budget of 60,000" in cli(f"{line} --budget 60000").prose
    )
    assert "pass the budget" not in cli(f"{line} --budget 600000").prose


def test_each_part_of_a_list_keeps_its_own_warnings(tmp_path):
    (path := tmp_path / "parts.csv").write_text("Name,Lead time,Unit price\nA,60,30\nB,0,500\n")
    late, dear = maintplan.schedule(config(), parts=path).parts
    assert "no spare can arrive" in late.warnings[0] and "unit_price" in dear.warnings[0]


TESTED = (
    "Position,Installed,Last tested\nPSV-1,2019-03-01,2024-06-10\nPSV-2,2019-03-01,2025-11-20\n"
)


@pytest.fixture
def valves(cli, tmp_path):
    def run(table, options=""):
        (tmp_path / "in.csv").write_text(table)
        line = f"schedule {VALVE} --installed in.csv --today 2026-01-05 --set units=2"
        return cli(f'{line} --set limits.availability.min=0.9 --interval "1 year" {options}')

    return run


@pytest.mark.parametrize(
    "table", [TESTED, TESTED.replace("Installed,", "").replace("2019-03-01,", "")]
)
def test_a_test_is_due_an_interval_after_the_last(valves, table):
    late, other = valves(table, "--format json").json["jobs"]
    assert (late["position"], late["days_overdue"], other["due"]) == ("PSV-1", 209, "2026-11-20")
    assert late["failure_risk"] == pytest.approx(-math.expm1(-(365 + 209) / (20 * 365)))
    assert valves(table, "--set spares.on_hand=9 --require-current").code == 4


def test_a_row_may_give_only_its_last_test(valves):
    jobs = valves(TESTED.replace("1,2019-03-01", "1,"), "--format json").json["jobs"]
    assert (jobs[0]["days_overdue"], jobs[0]["age"]) == (209, pytest.approx((365 + 209) / 7))


def test_the_spares_for_a_day_of_tests_come_by_that_day(tmp_path):
    (path := tmp_path / "in.csv").write_text("Position,Last tested,Count\nAll,2025-10-13,30\n")
    result = maintplan.schedule(VALVE, installed=path, today=TODAY, interval=20)
    assert result.orders[0].arrives == result.jobs[0].date == day(56)


def test_without_the_last_test_the_headline_cannot_tell(valves):
    prose = valves("Position,Installed\nA,2019-03-01\nB,2025-12-01\n").prose
    assert "Cannot tell what is overdue without the last test or inspection of 1 position" in prose
    assert "Cannot tell what else is" in valves(TESTED.replace("2025-11-20", "")).prose
    assert "Nothing is overdue" in valves(TESTED.replace("2024-06-10", "2025-06-10")).prose


def test_a_last_test_in_the_future_is_refused(valves):
    run = valves(TESTED.replace("2025-11-20", "2026-11-20"))
    assert run.code == 2 and "row 3" in run.err and "after today" in run.err
