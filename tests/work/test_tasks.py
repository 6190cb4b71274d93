"""Fixed tasks, which need no lifetime and no cost."""

import pytest

from maintplan.output.plan import answer
from tests.plant.sites import findings
from tests.work.small import (
    TODAY,
    day,
    days_to,
    planned,
    task,
)


def tasks_of(plan):
    return [(str(job.due), str(job.date)) for job in plan.jobs if not job.item]


def test_a_task_recurs_from_its_last_date_on_the_last_working_day_in_time(tmp_path):
    found = planned(tmp_path, {"P1": 5}, tasks=[task("P1", "1 month", -5, hours=1.5)])
    assert tasks_of(found) == [
        ("2026-01-31", "2026-01-30"),
        ("2026-02-28", "2026-02-27"),
        ("2026-03-27", "2026-03-27"),
    ]
    job = found.jobs[0]
    assert (job.task, job.hours, job.pieces, job.failure_risk) == ("Proof test", 1.5, 0, None)


def test_an_overdue_task_comes_before_any_other_job(tmp_path):
    found = planned(tmp_path, {"P1": 900}, tasks=[task("P1", "1 year", -400)], crew="4 h/week")
    first, second = found.jobs
    assert (first.date, days_to(first.due), first.overdue, second.date) == (
        TODAY,
        -35,
        True,
        day(7),
    )
    assert "Overdue: 1 fixed task." in answer.work(found)


def test_tasks_of_a_full_week_come_earlier_and_are_late_only_with_no_room(tmp_path):
    tasks = [task("P1", "1 year", -354, f"Test {n}", hours=2) for n in range(5)]
    found = planned(tmp_path, {"P1": 5}, tasks=tasks, crew="4 h/week")
    assert [days_to(job.date) for job in found.jobs] == [4, 4, 11, 11, 14]
    assert "1 fixed task cannot be on time." in answer.work(found)


def test_a_task_that_never_fits_is_deferred_with_no_price(tmp_path):
    found = planned(
        tmp_path, {"P1": 5}, tasks=[task("P1", "1 year", -350, hours=9)], crew="4 h/week"
    )
    assert [(job.item, job.reason, job.cost) for job in found.deferred] == [(None, "crew", None)]


def test_the_log_gives_a_later_date_and_the_hours(tmp_path):
    order = {"Date": day(-20), "Order type": "I", "Asset": "P1", "Task": "proof test", "Hours": 3}
    tasks = [task(asset, "50 days", -70, hours="") for asset in ("P1", "P2")]
    found = planned(tmp_path, {"P1": 5, "P2": 5}, tasks=tasks, orders=[order], horizon="5 weeks")
    assert [(job.asset, days_to(job.due), job.hours) for job in found.jobs] == [
        ("P2", -20, 3),
        ("P1", 30, 3),
    ]


def test_the_log_does_not_tell_two_cycles_with_one_text_apart(tmp_path):
    order = {"Date": day(-1), "Order type": "I", "Asset": "P1", "Task": "Proof test"}
    tasks = [task("P1", "1 year", -400), task("P1", "6 months", -1)]
    assert [
        job.overdue for job in planned(tmp_path, {"P1": 5}, tasks=tasks, orders=[order]).jobs
    ] == [True]


def test_a_row_for_each_call_is_one_task_and_an_inactive_one_is_none(tmp_path):
    tasks = [task("P1", "1 year", last, Status="Active") for last in (-715, -350, -1080)]
    tasks.append(task("P1", "1 year", -400, "Old test", Status="Inactive"))
    assert tasks_of(planned(tmp_path, {"P1": 5}, tasks=tasks)) == [("2026-01-20",) * 2]


@pytest.mark.parametrize("cycle", ["6 months", "200 days"])
def test_its_next_date_serves_where_there_is_no_last(tmp_path, cycle):
    tasks = [task("P1", cycle, **{"Next due": day(16)})]
    assert tasks_of(planned(tmp_path, {"P1": 5}, tasks=tasks)) == [("2026-01-21",) * 2]


def test_a_task_with_no_date_is_due_today_and_says_so(tmp_path):
    found = planned(tmp_path, {"P1": 5}, tasks=[task("P1", "1 year")])
    assert [(job.date, job.overdue, job.last_done) for job in found.jobs] == [(TODAY, False, None)]
    assert "may be overdue" in findings(found)["no_task_dates"].message


def test_a_task_waits_for_no_shutdown(tmp_path):
    shutdowns = {"first": str(day(60)), "every": "1 year"}
    found = planned(tmp_path, {"P1": 5}, tasks=[task("P1", "1 year", -350)], shutdowns=shutdowns)
    assert [job.date for job in found.jobs] == [day(15)]


def test_a_task_comes_before_jobs_that_are_past_a_limit(tmp_path):
    parts = {"seal": {"limits": {"reliability": {"min": 0.85}}}}
    ages = {f"P{n}": 500 for n in range(6)}
    found = planned(
        tmp_path, ages, parts=parts, tasks=[task("P1", "1 year", -350)], crew="4 h/week"
    )
    assert tasks_of(found) == [("2026-01-20",) * 2]


def test_of_several_calls_the_first_is_due(tmp_path):
    tasks = [task("P1", "1 year", **{"Next due": day(n)}) for n in (381, 16)]
    assert tasks_of(planned(tmp_path, {"P1": 5}, tasks=tasks)) == [("2026-01-21",) * 2]


def test_a_last_date_may_be_newer_than_the_log_but_not_by_years(tmp_path):
    assert planned(tmp_path, {"P1": 5}, tasks=[task("P1", "1 year", 2)]).jobs == ()
    found = planned(tmp_path, {"P1": 5}, tasks=[task("P1", "1 year", 3650)])
    assert (found.jobs[0].date, "is taken as empty" in found.warnings[0]) == (TODAY, True)


def test_a_daily_task_skips_the_weekend(tmp_path):
    found = planned(tmp_path, {"P1": 5}, tasks=[task("P1", "1 day", -3)], horizon="13 days")
    assert [(days_to(job.due), days_to(job.date)) for job in found.jobs] == [
        (n, n) for n in range(12) if n % 7 < 5
    ]
    assert found.deferred == ()


def test_tasks_with_no_text_are_not_taken_for_one(tmp_path):
    tasks = [task("P1", "1 year", last, "") for last in (-400, -10)]
    assert [job.overdue for job in planned(tmp_path, {"P1": 5}, tasks=tasks).jobs] == [True]
