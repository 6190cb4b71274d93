"""The work list with limits, shutdowns, usage, discounting and other policies."""

import math

import pytest

from maintplan.output.plan import answer
from tests.plant.sites import findings, refusal
from tests.work.small import (
    END,
    EVERY,
    FAILURE,
    LIFE,
    PLANNED,
    SEAL,
    dates,
    day,
    days_to,
    planned,
    risk,
    site,
    value,
)

LIMITED = {"seal": {"limits": {"reliability": {"min": float(LIFE.sf(300))}}}}


def shutdowns(first, every="8 weeks", **more):
    return {"first": str(day(first)), "every": every} | more


def test_a_job_under_a_limit_goes_before_one_that_gains_more(tmp_path):
    found = planned(tmp_path, {"P1": 298, ("P2", "gear"): 900}, parts=LIMITED, crew="4 h/week")
    assert dates(found) == {"P1": [0], ("P2", "gear"): [7]}
    assert not any(job.past_limit for job in found.jobs)


def test_a_limit_that_cannot_be_kept_is_in_the_headline(tmp_path):
    found = planned(tmp_path, {"P1": 290}, parts=LIMITED, items={"seal": {"On hand": 0}})
    assert [(job.date, job.past_limit) for job in found.jobs] == [(day(14), True)]
    assert "1 job cannot be done within a limit." in answer.work(found)


def test_a_job_under_a_limit_has_the_first_claim_on_a_budget(tmp_path):
    items = {"seal": {"On hand": 0}, "gear": {"On hand": 0}}
    found = planned(
        tmp_path, {"P1": 250, ("P2", "gear"): 900}, parts=LIMITED, items=items, budget=100
    )
    assert (dates(found), [order.item for order in found.orders]) == ({"P1": [30]}, ["seal"])


def test_other_jobs_join_the_stop_of_one_that_goes_first(tmp_path):
    found = planned(tmp_path, {"P1": 250, ("P1", "gear"): 240}, parts=LIMITED)
    assert dates(found) == {"P1": [30], ("P1", "gear"): [30]}


def test_only_the_assets_that_are_picked_wait_for_a_shutdown_even_on_a_saturday(tmp_path):
    stops = shutdowns(12, where=["Area=K"])
    found = planned(tmp_path, {"K1": 400, "K2": 215, "P1": 400}, shutdowns=stops)
    assert dates(found) == {"K1": [12], "K2": [68], "P1": [0]}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [({}, 70), ({"parts": LIMITED}, 14), ({"shutdowns": shutdowns(14, rule="before")}, 14)],
)
def test_the_nearest_shutdown_gives_way_to_a_limit_or_a_rule(tmp_path, keys, expected):
    found = planned(tmp_path, {"K1": 232}, **{"shutdowns": shutdowns(14)} | keys)
    assert dates(found) == {"K1": [expected]}


def test_a_job_that_misses_the_horizons_shutdowns_waits_at_the_price_of_the_next(tmp_path):
    found = planned(tmp_path, {"K1": 400}, shutdowns=shutdowns(120, "1 year"))
    [job] = found.deferred
    assert (job.reason, found.workload.backlog_cleared) == ("shutdown", day(120))
    assert job.cost == pytest.approx(value(400, 120) - value(400, 0), rel=1e-6)
    assert findings(found)["shutdowns_too_far"].items == ("seal",)


def test_a_job_due_after_the_horizon_takes_its_last_shutdown(tmp_path):
    assert dates(planned(tmp_path, {"K1": 170}, shutdowns=shutdowns(70, "26 weeks"))) == {
        "K1": [70]
    }


def test_a_shutdown_has_no_more_hours_than_the_crew(tmp_path):
    found = planned(
        tmp_path, {"K1": 400, "K2": 500}, shutdowns=shutdowns(14, "26 weeks"), crew="5 h/week"
    )
    assert (dates(found), [job.reason for job in found.deferred]) == ({"K2": [14]}, ["crew"])


def test_a_parts_own_shutdowns_win(tmp_path):
    parts = {"seal": {"shutdowns": shutdowns(21)}}
    found = planned(
        tmp_path, {"K1": 400, ("K1", "gear"): 400}, parts=parts, shutdowns=shutdowns(14)
    )
    assert dates(found) == {"K1": [21], ("K1", "gear"): [14]}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (
            {"shutdowns": shutdowns(1, where=["Area=Z"])},
            "no row meets `shutdowns.where: ['Area=Z']`",
        ),
        ({"shutdowns": shutdowns(1, where=["Area=K"]), "lacks": ["assets"]}, "add that to `files`"),
        ({"shutdowns": shutdowns(1, "2 h")}, "shutdowns.every: must be a day or more"),
    ],
)
def test_faulty_shutdowns_are_refused(tmp_path, keys, words):
    assert words in refusal(site(tmp_path, {"K1": 400}, **keys))


def test_a_part_with_usage_ages_at_its_own_pace(tmp_path):
    own = {"time_unit": "hour", "usage": "10 h/day", "interval": 10 * EVERY}
    own["lifetime"] = SEAL["lifetime"] | {"scale": 6000}
    found = planned(
        tmp_path,
        {"P1": 250, "P2": 400},
        parts={"seal": own},
        crew="4 h/week",
        items={"seal": {"On hand": 0}},
    )
    assert dates(found) == {"P1": [30], "P2": [14]}
    assert found.jobs[1].failure_risk == pytest.approx(risk(250, 30))
    assert found.orders[0].arrives == day(14)


def test_waiting_is_discounted(tmp_path):
    parts = {"seal": {"discount_rate": "50%", "downtime": {"preventive": 0, "corrective": 0}}}
    [job] = planned(tmp_path, {"P1": 400}, parts=parts, crew="1 h/week").deferred
    daily = math.log(1.5) / 365
    assert job.cost == pytest.approx(value(400, END, daily) - value(400, 0, daily), rel=1e-5)


def test_under_minimal_repair_a_failure_does_not_restart_the_interval(tmp_path):
    failure = {"Date": day(-30), "Order type": "F", "Asset": "P1", "Part": "seal"}
    parts = {"seal": {"policy": "minimal_repair", "downtime": {"preventive": 0, "corrective": 0}}}
    [job] = planned(tmp_path, {"P1": 300}, parts=parts, orders=[failure], crew="1 h/week").deferred

    def beyond(t):
        return (
            PLANNED - FAILURE * LIFE.logsf(t) - t * (PLANNED - FAILURE * LIFE.logsf(EVERY)) / EVERY
        )

    assert (job.last_done, job.cost) == (
        day(-300),
        pytest.approx(beyond(390) - beyond(300), rel=0.01),
    )
    assert planned(tmp_path, {"P1": 300}, orders=[failure]).jobs == ()


@pytest.mark.parametrize(("age", "due"), [(130, [10, 38, 66]), (0, [28, 56, 84])])
def test_an_inspected_part_has_looks_that_take_no_spare(tmp_path, age, due):
    look = {"cost": 20, "warning_time": "60 days", "downtime": "0.5 h"}
    parts = {
        "seal": {"policy": "inspection", "inspection": look, "interval": "28 days", "hours": None}
    }
    found = planned(tmp_path, {"P1": age}, parts=parts, items={"seal": {"On hand": 0}})
    assert [(job.task, job.pieces, job.hours) for job in found.jobs] == [
        ("Inspect seal", 0, 0.5)
    ] * 3
    assert [days_to(job.due) for job in found.jobs] == due
    assert answer.new_interval(found.strategies[0], found).startswith("look: ")


def test_a_pair_in_parallel_takes_two_spares(tmp_path):
    [job] = planned(tmp_path, {"P1": 250}, parts={"seal": {"policy": "parallel"}}).jobs
    pair = [1 - LIFE.cdf(age) ** 2 for age in (250, 280)]
    assert (job.pieces, job.failure_risk) == (2, pytest.approx(1 - pair[1] / pair[0]))


def test_a_part_far_past_any_likely_age_still_has_a_price(tmp_path):
    life = {"distribution": "weibull", "shape": 6, "scale": "300 days"}
    [job] = planned(
        tmp_path, {"P1": 1100}, parts={"seal": {"lifetime": life}}, crew="1 h/week"
    ).deferred
    assert (job.cost, job.failure_risk) == (pytest.approx(FAILURE - PLANNED, rel=0.02), 1)


def test_a_job_that_should_come_before_its_date_waits_for_its_spare_in_a_later_shutdown(tmp_path):
    keys = {"shutdowns": shutdowns(7, "2 weeks", rule="before"), "items": {"seal": {"On hand": 0}}}
    assert dates(planned(tmp_path, {"K1": 270}, **keys)) == {"K1": [21]}


def test_a_part_that_hardly_wears_keeps_to_the_shutdown_before_too(tmp_path):
    parts = {"seal": {"lifetime": SEAL["lifetime"] | {"shape": 1.1}}}
    found = planned(
        tmp_path, {"K1": 262}, parts=parts, shutdowns=shutdowns(7, "2 weeks", rule="before")
    )
    assert dates(found) == {"K1": [7]}


def test_a_weekends_shutdown_adds_no_hours_to_the_week(tmp_path):
    found = planned(tmp_path, {"K1": 400}, shutdowns=shutdowns(12), crew="10 h/week")
    assert {week.crew for week in found.weeks} == {10}


def test_no_job_comes_sooner_than_a_limit_allows(tmp_path):
    parts = {"seal": {"limits": {"reliability": {"max": float(LIFE.sf(275))}}}}
    stops = shutdowns(14, "4 weeks")
    assert dates(planned(tmp_path, {"K1": 256}, shutdowns=stops)) == {"K1": [14]}
    assert dates(planned(tmp_path, {"K1": 256}, shutdowns=stops, parts=parts)) == {"K1": [42]}


def test_a_job_waits_for_a_later_shutdown_if_its_limit_allows(tmp_path):
    found = planned(tmp_path, {"K1": 195}, shutdowns=shutdowns(7, "13 weeks"), parts=LIMITED)
    assert (found.jobs, [(job.reason, job.past_limit) for job in found.deferred]) == (
        (),
        [("shutdown", False)],
    )
