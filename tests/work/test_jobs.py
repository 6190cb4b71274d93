"""Jobs on small plants, against the formulas."""

import math
from collections import Counter

import numpy as np
import pytest
from scipy import integrate

import maintplan
from maintplan.output.plan import answer
from tests.plant.sites import findings, refusal
from tests.work.small import (
    END,
    EVERY,
    LIFE,
    SEAL,
    TODAY,
    dates,
    day,
    days_to,
    planned,
    risk,
    site,
    table,
    task,
    value,
)


def test_a_job_is_on_its_due_date_or_the_nearest_working_day(tmp_path):
    found = planned(tmp_path, {"P1": 250, "P2": 247, "P3": 246, "P4": 100, "P5": 190})
    assert dates(found) == {"P1": [30], "P2": [32], "P3": [35], "P5": [88]}
    assert [days_to(job.due) for job in found.jobs] == [30, 33, 34, 90]
    assert found.jobs[0].failure_risk == pytest.approx(risk(250, 30))
    assert (found.end, found.deferred, found.totals.hours) == (day(END), (), 16)


def test_a_job_is_overdue_only_by_an_interval_that_was_in_force(tmp_path):
    ages = {"P1": 400, "P2": 300}
    new = planned(tmp_path, ages)
    assert [(job.due, job.overdue) for job in new.jobs] == [(TODAY, False)] * 2
    old = planned(tmp_path, ages, parts={"seal": {"current_interval": "350 days"}})
    assert [(days_to(job.due), job.overdue) for job in old.jobs] == [(-50, True), (0, False)]
    assert "Overdue: 1 job." in answer.work(old)


def test_whole_months_follow_the_calendar_and_repeat_from_each_date(tmp_path):
    life = SEAL["lifetime"] | {"scale": "60 days"}
    found = planned(tmp_path, {"P1": 6}, parts={"seal": {"interval": "1 month", "lifetime": life}})
    assert [str(job.due) for job in found.jobs] == ["2026-01-30", "2026-02-28", "2026-03-27"]
    assert [job.last_done for job in found.jobs[1:]] == [job.date for job in found.jobs[:2]]
    assert found.jobs[1].failure_risk == pytest.approx(LIFE.cdf(280))


def test_a_small_crew_takes_the_riskiest_first_and_prices_the_rest(tmp_path):
    ages = {f"P{n}": 300 + 20 * n for n in range(15)}
    found = planned(tmp_path, ages, crew="4 h/week")
    assert [job.asset for job in found.jobs] == [f"P{n}" for n in range(14, 1, -1)]
    assert [days_to(job.date) for job in found.jobs] == list(range(0, 90, 7))
    assert [(job.asset, job.reason, job.date) for job in found.deferred] == [
        ("P1", "crew", None),
        ("P0", "crew", None),
    ]
    for job in found.deferred:
        age = ages[job.asset]
        assert job.cost == pytest.approx(value(age, END) - value(age, 0), rel=1e-6)
        assert job.failure_risk == pytest.approx(risk(age, END))
    steady = 15 * 4 * 7 * LIFE.sf(EVERY) / integrate.quad(LIFE.sf, 0, EVERY)[0]
    load = found.workload
    assert (load.steady, load.backlog_jobs, load.backlog_hours) == (pytest.approx(steady), 15, 60)
    assert load.backlog_cleared == day(END + math.ceil(7 * 8 / (4 - steady)))


def test_short_jobs_go_before_a_long_one_that_gains_less_for_its_hours(tmp_path):
    ages = {("P1", "gear"): 520, "P2": 480, "P3": 480}
    found = planned(tmp_path, ages, parts={"gear": {"hours": 8}}, crew="8 h/week")
    assert value(520, 7) - value(520, 0) > value(480, 7) - value(480, 0)
    assert {key: own[0] // 7 for key, own in dates(found).items()} == {
        "P2": 0,
        "P3": 0,
        ("P1", "gear"): 1,
    }


def test_ten_more_hours_are_worth_what_the_earlier_jobs_gain(tmp_path):
    found = planned(tmp_path, {"P1": 500, "P2": 400}, crew="4 h/week")
    assert found.workload.ten_more_hours == pytest.approx(value(400, 7) - value(400, 0), rel=1e-6)
    assert found.workload.backlog_cleared == day(7)
    assert "The backlog of 2 jobs takes 1 week to clear." in answer.work(found)


def test_a_large_crews_hours_are_valued_at_their_price(tmp_path):
    ages = {f"P{n}": 300 + n for n in range(300)}
    keys = {"items": {"seal": {"On hand": 900}}, "parts": {"seal": {"hours": 5}}}
    found = planned(tmp_path, ages, crew="150 h/week", **keys)

    def cost(jobs_a_week):
        turns = enumerate(sorted(ages.values(), reverse=True))
        return sum(value(age, n // jobs_a_week * 7) - value(age, 0) for n, age in turns)

    assert found.workload.ten_more_hours == pytest.approx(cost(30) - cost(32), rel=0.2)


def test_a_crew_that_is_too_small_for_the_intervals_is_in_the_headline(tmp_path):
    found = planned(tmp_path, {f"P{n}": 400 + n for n in range(60)}, crew="4 h/week")
    assert found.workload.backlog_cleared is None
    assert "the crew has 4, so the backlog never clears" in answer.work(found)
    assert answer.intervals(found).endswith("That takes a larger crew.")


def test_a_job_longer_than_the_week_is_never_listed(tmp_path):
    found = planned(tmp_path, {"P1": 400}, crew="3 h/week")
    assert ([job.reason for job in found.deferred], found.workload.backlog_cleared) == (
        ["crew"],
        None,
    )


def test_a_week_at_the_edge_has_its_share_of_the_hours(tmp_path):
    ages = {f"P{n}": 400 + n for n in range(9)}
    found = planned(tmp_path, ages, crew="20 h/week", today=str(day(3)), horizon="11 days")
    assert [(week.crew, week.hours) for week in found.weeks] == [(8, 8), (20, 20), (4, 4)]


def test_a_weeks_jobs_are_spread_over_its_days(tmp_path):
    ages = {f"P{n}": 400 + n for n in range(3)}
    assert set(
        Counter(j.date for j in planned(tmp_path, ages, crew="20 h/week").jobs).values()
    ) == {1, 2}


def test_without_a_crew_the_headline_says_that_the_first_week_cannot_be_done(tmp_path):
    found = planned(tmp_path, {f"P{n}": 400 + n for n in range(20)})
    assert {job.date for job in found.jobs} == {TODAY}
    assert "The crew's hours are not given, so one week has 80" in answer.work(found)


@pytest.mark.parametrize(("rate", "shared"), [("A", True), ("C", False)])
def test_jobs_on_one_asset_share_a_stop_where_that_pays(tmp_path, rate, shared):
    parts = {"belt": {"downtime": {"preventive": "3 h", "corrective": "3 h"}}}
    ages = {"P1": 270, ("P1", "belt"): 240, ("P1", "gear"): 20}
    found = planned(tmp_path, ages, parts=parts, rates={"P1": rate})
    assert [job.shares_stop for job in found.jobs] == [shared] * 2
    assert found.totals.shared_stops == pytest.approx(200 * shared)
    if shared:

        def penalty(n):
            return max(value(270, n) - value(270, 10), 0) + max(value(240, n) - value(240, 40), 0)

        best = min((n for n in range(60) if n % 7 < 5), key=penalty)
        assert dates(found) == {"P1": [best], ("P1", "belt"): [best]}


def test_a_job_after_the_horizon_comes_forward_by_a_quarter_of_its_interval_at_most(tmp_path):
    ages = {"P1": 200, ("P1", "belt"): 170, ("P1", "gear"): 110}
    found = planned(tmp_path, ages, lost_production="400/h")
    assert {job.item for job in found.jobs} == {"seal", "belt"}
    assert len({job.date for job in found.jobs}) == 1


def test_jobs_that_are_not_due_stop_no_asset_whose_due_job_must_wait(tmp_path):
    ages = {"P1": 300, ("P1", "belt"): 170, ("P1", "gear"): 175}
    keys = {"lost_production": "400/h", "crew": "14 h/week"}
    assert len(planned(tmp_path, ages, **keys).jobs) == 3
    found = planned(tmp_path, ages, parts={"seal": {"hours": 15}}, **keys)
    assert (found.jobs, [job.item for job in found.deferred]) == ((), ["seal"])


def test_a_part_of_unknown_age_takes_the_mean_over_the_ages_that_it_may_have(tmp_path):
    found = planned(tmp_path, {"P1": None, "P2": 10}, crew="1 h/week")
    [job] = found.deferred
    ages = np.linspace(1200, 1700, 201)
    chances = LIFE.sf(ages) * np.r_[0.5, np.ones(200)]
    assert job.failure_risk == pytest.approx(np.average(risk(ages, END), weights=chances), rel=0.01)
    costs = [value(age, END) - value(age, 0) for age in ages]
    assert job.cost == pytest.approx(np.average(costs, weights=chances), rel=0.01)
    assert (job.last_done, job.overdue, findings(found)["guessed_ages"].items) == (
        None,
        False,
        ("seal",),
    )


def test_a_task_that_renews_a_part_gives_its_age_and_is_no_fixed_task(tmp_path):
    found = planned(
        tmp_path, {"P1": None, "P2": 10}, tasks=[task("P1", "280 days", -250, Part="seal")]
    )
    assert [(job.item, job.date, job.overdue) for job in found.jobs] == [("seal", day(30), False)]


def test_a_part_that_cannot_be_planned_keeps_its_jobs(tmp_path):
    stated = dict.fromkeys(SEAL) | {"current_interval": "300 days"}
    found = planned(tmp_path, {"P1": 270}, parts={"seal": stated}, estimate="mle")
    assert not found.strategies[0].planned
    assert [(job.date, job.hours, job.failure_risk) for job in found.jobs] == [(day(30), 4, None)]
    assert findings(found)["no_hours"].items == ("seal",)


def test_positions_on_no_asset_get_a_finding_in_place_of_jobs(tmp_path):
    parts = {"seal": SEAL, "gear": SEAL | {"units": 3}}
    config = site(tmp_path, {"P1": 10}, items={"gear": {}})
    found = maintplan.plan(config, overrides={"parts": parts})
    assert (found.jobs, findings(found)["no_positions"].items) == ((), ("gear",))


@pytest.mark.parametrize("horizon", ["3 years", "6 days"])
def test_a_horizon_has_bounds(tmp_path, horizon):
    assert "horizon: must be from a week to 2 years" in refusal(
        site(tmp_path, {"P1": 1}, horizon=horizon)
    )


def test_jobs_that_are_not_due_make_no_stop_of_their_own(tmp_path):
    assert planned(tmp_path, {"P1": 185, ("P1", "belt"): 185}).jobs == ()


def test_a_job_whose_spare_comes_when_the_crew_is_busy_waits_for_the_spare(tmp_path):
    items = {"seal": {"On hand": 0, "Lead time (days)": 86}}
    found = planned(tmp_path, {"P1": 400, "P2": 500}, items=items, crew="4 h/week")
    assert [(job.asset, job.reason) for job in found.deferred] == [("P1", "spare")]
    assert "to clear, waiting for a spare." in answer.work(found)


def test_ten_more_hours_count_where_they_let_a_long_stop_fit(tmp_path):
    found = planned(tmp_path, {"P1": 250, ("P1", "belt"): 250}, crew="6 h/week")
    assert found.workload.ten_more_hours == pytest.approx(200, abs=1)


@pytest.mark.parametrize("lacking", ["part", "items"])
def test_a_task_on_a_part_with_no_lifetime_is_still_listed(tmp_path, lacking):
    config = site(
        tmp_path,
        {"P1": None},
        tasks=[task("P1", "280 days", -250, Part="seal", hours=3)],
        items={"bolt": {}},
    )
    overrides = {"parts": None, "files.orders.columns.part": "none"}
    overrides |= {"files.items.where": ["Part=bolt"]} if lacking == "items" else {}
    found = maintplan.plan(config, overrides=overrides)
    assert [(job.date, job.hours) for job in found.jobs] == [(day(30), 3)]


def test_a_task_that_the_plan_stretches_is_a_finding(tmp_path):
    found = planned(tmp_path, {"P1": 5}, tasks=[task("P1", "1 month", -5, Part="seal")])
    assert findings(found)["longer_tasks"].items == ("seal",)


def test_a_job_that_slips_past_the_horizons_end_is_no_backlog(tmp_path):
    found = planned(tmp_path, {"P1": 400, "P2": 192, "P3": 192}, crew="4 h/week")
    assert ([job.reason for job in found.deferred], found.workload.backlog_cleared) == (
        ["crew"],
        TODAY,
    )


def test_a_job_due_on_the_last_weekend_is_not_left_out(tmp_path):
    parts = {"seal": {"lifetime": SEAL["lifetime"] | {"shape": 1}}}
    assert dates(planned(tmp_path, {"P1": 190}, parts=parts)) == {"P1": [88]}


def test_a_part_is_no_older_than_its_asset(tmp_path):
    config = site(tmp_path, {"P1": None, "P2": 10}, crew="1 h/week")
    table(tmp_path / "assets.csv", [{"Asset": a, "Commissioned": day(-1201)} for a in ("P1", "P2")])
    [job] = maintplan.plan(config).deferred
    assert job.failure_risk == pytest.approx(risk(1201, END))


def test_ages_are_not_taken_from_a_log_that_breaks_off(tmp_path):
    config = site(tmp_path, {"P1": 5})
    old = [
        {"Date": day(-n), "Order type": "I", "Asset": "P1"}
        for n in (*range(700, 2000, 5), *range(0, 200, 5))
    ]
    table(tmp_path / "orders.csv", [*old, old[0] | {"Order type": "P", "Part": "seal"}])
    found = maintplan.plan(config, overrides={"parts.seal.current_interval": "280 days"})
    assert not [job for job in found.jobs if job.overdue or job.last_done]


def test_no_job_is_overdue_by_an_interval_that_few_jobs_suggest(tmp_path):
    found = planned(
        tmp_path,
        {"P1": 400},
        orders=[
            {"Date": day(-n), "Order type": "P", "Asset": asset, "Part": "seal"}
            for asset, n in (("P1", 765), ("P1", 1130))
        ],
    )
    assert (found.strategies[0].current_interval, "rough_interval" in findings(found)) == (12, True)
    assert [job.overdue for job in found.jobs] == [False]


def test_room_is_kept_for_the_repeats_of_a_job_that_gains_more(tmp_path):
    often = {"interval": "14 days", "lifetime": SEAL["lifetime"] | {"scale": "30 days"}}
    ages = {"P1": 14} | {(f"Q{n}", "gear"): 300 for n in range(6)}
    found = planned(
        tmp_path, ages, parts={"seal": often}, crew="4 h/week", items={"seal": {"On hand": 99}}
    )
    assert dates(found)["P1"] == list(range(0, END, 14))
