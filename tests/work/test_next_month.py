"""A plan that follows an earlier one."""

import json
from pathlib import Path

import pytest
from scipy import optimize, stats

from benchmarks.plant_loop import Loop
from maintplan.output.formats import to_json
from maintplan.output.plan import answer
from maintplan.output.plan.page import summary
from tests.conftest import ROOT
from tests.work.small import (
    LIFE,
    PLANNED,
    day,
    days_to,
    planned,
    risk,
    site,
    task,
)

FROZEN = ROOT / "tests/work/frozen/plan-format-1.json"
AGES = {"P1": 400, "P2": 270, "P3": 265, "P4": 260, "P5": 200, "P6": 10}
TASKS = [task("P1", "2 weeks", -10), task("P2", "1 year", -360), task("P3", "1 year", -300)]
LATER = {"today": str(day(28))}


def saved(folder, ages, **keys):
    (path := folder / "last.json").write_text(to_json(planned(folder, ages, **keys)))
    return path


def order(n, kind, asset):
    return {"Date": day(n), "Order type": kind, "Asset": asset, "Part": "seal"}


@pytest.mark.parametrize("frozen", [False, True])
def test_it_says_which_jobs_were_done_and_how_many_failures_came(tmp_path, frozen):
    previous = FROZEN if frozen else saved(tmp_path, AGES, tasks=TASKS)
    orders = [order(2, "P", "P1"), order(5, "F", "P2"), order(20, "P", "P5"), order(27, "F", "P6")]
    tasks = [task("P1", "2 weeks", 5), *TASKS[1:]]
    found = planned(tmp_path, AGES, previous, orders=orders, tasks=tasks, **LATER)
    changes = found.changes

    def of(jobs):
        return {
            (job.asset, job.item, days_to(job.date), job.done and days_to(job.done)) for job in jobs
        }

    assert of(changes.jobs_done) == {
        ("P1", "seal", 0, 2),
        ("P5", "seal", 80, 20),
        ("P1", None, 4, 5),
    }
    assert of(changes.jobs_failed_first) == {("P2", "seal", 10, 5)}
    missed = {("P3", "seal", 15), ("P4", "seal", 21), ("P1", None, 18), ("P2", None, 4)}
    assert {each[:3] for each in of(changes.jobs_missed)} == missed
    expected = risk(270, 10) + risk(265, 15) + risk(260, 21) + risk(200, 28) + risk(10, 28)
    assert (changes.failures_seen, changes.failures_forecast) == (
        2,
        pytest.approx(expected, rel=0.02),
    )
    assert (changes.failures_low, changes.failures_high) == tuple(
        stats.poisson.ppf([0.05, 0.95], expected)
    )
    assert answer.since_last(found).endswith(
        "Jobs: 3 done, 4 missed and 1 overtaken by a failure. "
        "2 failures came, more than forecast (0 to 1)."
    )
    assert "failed on 2026-01-10" in summary(found)


def test_failures_are_compared_only_as_far_as_they_were_forecast(tmp_path):
    previous = saved(tmp_path, AGES, horizon="1 week")
    orders = [order(5, "F", "P6"), order(20, "F", "P6")]
    changes = planned(tmp_path, AGES, previous, orders=orders, **LATER).changes
    assert (changes.until, changes.failures_seen) == (day(7), 1)


def cost_rate(months, failure):
    t = months * 365 / 12
    return (PLANNED * LIFE.sf(t) + failure * LIFE.cdf(t)) / LIFE.expect(lambda x: min(x, t))


def free(failure, **more):
    costs = {"preventive": PLANNED, "corrective": failure}
    return {"parts": {"seal": {"interval": None, "costs": costs, "downtime": None} | more}}


def test_an_interval_stays_unless_the_change_from_it_pays_enough(tmp_path):
    previous = saved(tmp_path, AGES, **free(6000))
    enough = optimize.brentq(
        lambda cost: cost_rate(12, cost) / cost_rate(9, cost) - 0.98, 2000, 6000
    )
    near, far = round(enough * 1.03), round(enough * 0.97)
    assert planned(tmp_path, AGES, **free(near)).strategies[0].interval == 12
    kept = planned(tmp_path, AGES, previous, **free(near))
    assert (kept.strategies[0].interval, kept.changes.intervals) == (9, ())
    never = near / LIFE.mean()
    assert kept.totals.saving == pytest.approx(6 * 365 * (never - cost_rate(9, near)), rel=1e-4)
    [moved] = planned(tmp_path, AGES, previous, **free(far)).changes.intervals
    assert (moved.previous, moved.interval) == (9, 12)
    assert f"a failure costs {1 - far / 6000:.0%} less" in moved.reason


@pytest.mark.parametrize(
    ("stated", "interval", "why"),
    [
        ({"interval": "12 months"}, 12, "The planner has fixed it."),
        ({"limits": {"reliability": {"min": 0.95}}}, 6, "The earlier one is no longer allowed."),
        ({"intervals": [8, 20]}, 8, "The earlier one is no longer allowed."),
        ({"goals": {"reliability": 0.95}}, 6, "It meets more of the goals."),
    ],
)
def test_what_the_planner_states_moves_it(tmp_path, stated, interval, why):
    previous = saved(tmp_path, AGES, **free(6000))
    [moved] = planned(tmp_path, AGES, previous, **free(6000, **stated)).changes.intervals
    assert (moved.interval, moved.reason) == (interval, why)


def test_another_time_unit_moves_nothing(tmp_path):
    previous = saved(tmp_path, AGES, **free(6000))
    assert planned(tmp_path, AGES, previous, time_unit="week", **free(4400)).changes.intervals == ()


def test_rules_that_moved_and_new_items_are_named(tmp_path):
    previous = saved(tmp_path, AGES, items={"bolt": {}})
    changes = planned(tmp_path, AGES, previous, items={"seal": {"Price": 5}, "nut": {}}).changes
    [rule] = changes.rules
    assert (rule.max > rule.previous_max, "it costs 95% less" in rule.reason) == (True, True)
    assert (changes.new_items, changes.dropped_items) == (("nut",), ("bolt",))


def test_a_plant_that_follows_its_plan_keeps_it_and_saves(tmp_path):
    loop = Loop.run(5, tmp_path, assets=14, months=10)
    assert all(each.planned for plan in loop.plans for each in plan.strategies)
    assert sum(loop.moved) / len(loop.moved) <= 0.03
    assert sum(len(plan.changes.jobs_done) for plan in loop.plans[1:]) > 40
    assert not [job for plan in loop.plans[1:] for job in plan.changes.jobs_missed]
    assert loop.saved > 0


def test_jobs_at_any_age_do_not_undo_the_plan_that_called_for_them(tmp_path):
    ages = {f"P{n}": 300 + 90 * n for n in range(8)}
    failures = [order(-age - 500, "F", asset) for asset, age in ages.items() if age < 700]
    failures += [order(-age, "F", asset) for asset, age in ages.items()]
    keys = {"parts": {"seal": {"interval": None, "lifetime": None}}}
    silent = dict.fromkeys(ages)
    previous = saved(tmp_path, silent, orders=failures, **keys)
    orders = failures + [order(3, "P", asset) for asset in ages]
    alone, after = (
        planned(tmp_path, silent, each, orders=orders, **keys, **LATER) for each in (None, previous)
    )
    assert (alone.strategies[0].planned, after.strategies[0].planned) == (False, True)
    assert after.strategies[0].current_interval is None


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda plan: plan | {"format": 2}, "format: is '2', and this version reads 1; upgrade"),
        (lambda plan: [plan], "this is no plan of a plant"),
        (
            lambda plan: plan | {"today": "2027-01-01"},
            "it is of 2027-01-01, and this plan of 2026-01-05",
        ),
        (
            lambda plan: plan | {"jobs": [plan["jobs"][0] | {"date": "soon"}]},
            "jobs.0.date: input should be",
        ),
        (
            lambda plan: plan | {"stock": [plan["stock"][0] | {"item": "x"}]},
            "most of its items are not in",
        ),
    ],
)
def test_another_file_is_refused(cli, tmp_path, change, words):
    site(tmp_path, AGES)
    Path("last.json").write_text(json.dumps(change(json.loads(FROZEN.read_text()))))
    run = cli("plan --previous last.json")
    assert (run.code, words in run.err, "last.json" in run.err) == (2, True, True)


def test_a_missing_or_broken_file_is_refused(cli, tmp_path):
    site(tmp_path, AGES)
    assert "for a first plan, leave out --previous" in cli("plan --previous none.json").err
    assert "not whole JSON" in cli("plan --previous items.csv").err


@pytest.mark.parametrize("output", ["pack/", "pack/plan.json"])
def test_the_plan_that_is_replaced_is_kept_under_its_date(cli, tmp_path, output):
    site(tmp_path, AGES)
    cli("plan -o pack/")
    old = Path("pack/plan.json").read_bytes()
    assert cli(f"plan --set today={day(28)} --previous pack -o {output}").code == 0
    assert Path("pack/plan-2026-01-05.json").read_bytes() == old
    assert json.loads(Path("pack/plan.json").read_text())["changes"]["since"] == "2026-01-05"


@pytest.mark.parametrize(
    ("keys", "options", "words"),
    [
        ({}, "", None),
        ({"tasks": [task("P1", "1 year", -400)]}, "", "1 job overdue, 0 orders due"),
        ({"items": {"seal": {"On hand": 0}}}, "", "0 jobs overdue, 1 order due"),
        ({}, "--set parts.seal.limits.reliability.min=0.85", "1 past a limit"),
        ({}, f"--previous last.json --set today={day(3)}", "1 missed"),
    ],
)
def test_a_nightly_script_learns_of_work_that_is_due(cli, tmp_path, keys, options, words):
    saved(tmp_path, {"P1": 400}, **keys)
    run = cli(f"plan --require-current -o pack/ {options}")
    assert (run.code, Path("pack/plan.json").exists()) == (4 if words else 0, True)
    assert not words or words in run.err


def test_a_second_run_on_the_day_says_the_same_of_the_month(cli, tmp_path):
    site(tmp_path, AGES)
    cli("plan -o pack/")
    line = f"plan --set today={day(28)} --previous pack -o pack/"
    first, kept = cli(line).prose, Path("pack/plan-2026-01-05.json").read_bytes()
    assert ("4 missed" in first, cli(line).prose) == (True, first)
    assert Path("pack/plan-2026-01-05.json").read_bytes() == kept


def test_a_task_is_done_once_its_next_date_has_moved_on(tmp_path):
    previous = saved(tmp_path, {"P1": 5}, tasks=[task("P1", "1 year", **{"Next due": day(10)})])
    tasks = [task("P1", "1 year", **{"Next due": day(375)})]
    changes = planned(tmp_path, {"P1": 5}, previous, tasks=tasks, **LATER).changes
    assert (len(changes.jobs_done), changes.jobs_missed) == (1, ())


def test_old_exports_show_no_job_to_be_missed_and_say_so_first(tmp_path):
    found = planned(tmp_path, AGES, saved(tmp_path, AGES), today=str(day(70)))
    assert (found.changes.jobs_missed, found.changes.failures_forecast) == ((), 0)
    assert next(iter(answer.all_of_it(found).values())).endswith("the exports end on 2026-01-05.")


def test_failures_count_only_for_the_items_that_had_a_forecast(tmp_path):
    previous = saved(tmp_path, AGES, items={"gear": {}})
    failure = order(5, "F", "P1") | {"Part": "gear"}
    found = planned(tmp_path, AGES | {("P1", "gear"): 9}, previous, orders=[failure], **LATER)
    assert found.changes.failures_seen == 0


def test_the_plans_interval_becomes_todays_once_the_log_shows_it(tmp_path):
    keys = {"parts": {"seal": {"interval": "9 months"}}}
    previous = saved(tmp_path, dict.fromkeys(AGES), **keys)
    orders = [order(-n - 274 * k, "P", asset) for n, asset in enumerate(AGES) for k in range(5)]
    [found] = planned(tmp_path, dict.fromkeys(AGES), previous, orders=orders, **keys).strategies
    assert (found.current_interval, found.changed) == (9, False)


def test_no_interval_moves_while_the_log_disagrees_with_the_lifetime(tmp_path):
    keys = {"parts": {"seal": {"interval": None, "lifetime": None}}}
    silent = dict.fromkeys(f"P{n}" for n in range(12))
    previous = saved(tmp_path, silent, parts={"seal": {"interval": "1 month"}})
    bursts = [
        order(-start - n % 3, "F", asset)
        for start in (40, 200, 700)
        for n, asset in enumerate(silent)
    ]
    found = planned(tmp_path, silent, previous, orders=bursts, **keys)
    assert "log_disagrees" in {finding.kind for finding in found.findings}
    assert (found.strategies[0].interval, found.changes.intervals) == (1, ())


def test_a_monthly_turn_does_not_count_for_the_yearly_one_of_that_name(tmp_path):
    yearly = task("P1", "1 year", -355)
    previous = saved(tmp_path, {"P1": 5}, tasks=[yearly, task("P1", "1 month", -10)])
    tasks = [yearly, task("P1", "1 month", 21)]
    changes = planned(tmp_path, {"P1": 5}, previous, tasks=tasks, **LATER).changes
    assert [[job.date for job in each] for each in (changes.jobs_done, changes.jobs_missed)] == [
        [day(21)],
        [day(10)],
    ]
