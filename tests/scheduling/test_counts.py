"""Counts by period, against the renewal equation, closed forms and a simulation."""

import math
import random
from dataclasses import dataclass

import numpy as np
import pytest
from scipy import stats

import maintplan
from maintplan.life import Weibull
from maintplan.plant.model import Positions
from maintplan.policies import POLICIES, Age, Prices
from maintplan.scheduling.forecast import InPlace
from maintplan.scheduling.periods import Outlook
from tests.scheduling.plant import (
    agrees,
    column,
    config,
    day,
    in_shutdown,
    is_quantile,
    scheduled,
    simulate,
)

AGES = [0, 12.5, 33, 51]
SHUTDOWNS = [14, 35, 70, *range(98, 400, 28)]

# Weibull shape and scale, replacement age, age today; then one position's mean replacements and
# failures in (k − 1, k]. From a separate solution of the renewal equation, good to 1e-4.
BY_PERIOD = [
    (
        (3, 10, 5, 0),
        ".001 .006972 .018704 .035522 .938563 .003192 .014973 .036724 .066559 .880196 .006437 "
        ".023746",
        ".001 .006972 .018704 .035522 .056066 .00231 .008821 .020218 .035211 .051918 .00362 "
        ".010532",
    ),
    (
        (3, 10, 4.5, 2),
        ".018824 .035706 .946 .004016 .020152 .051142 .924988 .003788 .016287 .053693 .095285 "
        ".834067",
        ".018824 .035706 .025763 .004016 .013217 .026769 .043223 .002372 .009027 .020163 .033808 "
        ".023337",
    ),
    (
        (2, 2, 1.25, 0),
        ".230793 1.045474 .98253 .969194 .978826 .719528",
        ".230793 .277948 .294636 .30206 .307865 .282963",
    ),
]


@pytest.mark.parametrize(("case", "replacements", "failures"), BY_PERIOD, ids="abc")
def test_the_renewal_equation(tmp_path, case, replacements, failures):
    *part, age = case
    replacements, failures = (np.array(text.split(), float) for text in (replacements, failures))
    result = scheduled(tmp_path, [age], config(*part, len(failures), time_unit="week"))
    assert column(result, "spares") == pytest.approx(replacements, abs=2e-4)
    assert column(result, "failures") == pytest.approx(failures, abs=2e-4)


def test_a_new_part_over_a_horizon():
    """From the same solution of the renewal equation."""
    totals = maintplan.schedule(config(2, 10, 4.5, 10, time_unit="year")).totals
    assert (totals.spares, totals.failures) == pytest.approx((2.0575, 0.3999), abs=1e-4)


def weibull(rng):
    return rng.weibullvariate(60, 3)


def rounds(fitted):
    """The oldest of AGES is overdue, so the first round is today."""
    return 0 if fitted < 0 else (fitted // 40 + 1) * 40


def shutdowns(rule):
    return {"shutdowns": {"dates": [str(day(n)) for n in SHUTDOWNS[:5]], "rule": rule}}


CASES = {
    "age": ({}, weibull, lambda s: max(s + 40, 0)),
    "never": ({"intervals": "never"}, weibull, lambda s: math.inf),
    "infant": (
        {"shape": 0.6, "interval": "never"},
        lambda r: r.weibullvariate(60, 0.6),
        lambda s: math.inf,
    ),
    "block": ({"policy": "block"}, weibull, rounds),
    "parallel": (
        {"policy": "parallel"},
        lambda r: max(weibull(r), weibull(r)),
        lambda s: max(s + 40, 0),
    ),
    "nearest": (
        shutdowns("nearest"),
        weibull,
        lambda s: in_shutdown(SHUTDOWNS, "nearest", s + 40, s),
    ),
    "before": (shutdowns("before"), weibull, lambda s: in_shutdown(SHUTDOWNS, "before", s + 40, s)),
    "block in shutdowns": (
        {"policy": "block", **shutdowns("nearest")},
        weibull,
        lambda s: next(d for d in (14, 70, 98, 126, 154) if d > s),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_simulated_plant(tmp_path, case):
    settings, life, planned_day = CASES[case]
    ages = AGES[1:] if "block" in case else AGES
    result = scheduled(tmp_path, ages, config(**settings))
    planned, failures = simulate(ages, 20, life, planned_day)
    spares = (planned + failures) * (2 if case == "parallel" else 1)
    assert agrees(column(result, "planned"), planned)
    assert agrees(column(result, "failures"), failures)
    assert agrees(column(result, "spares"), spares)
    assert agrees(column(result, "cost"), 100 * planned + 900 * failures)
    assert is_quantile(column(result, "spares_low"), spares, 0.05)
    assert is_quantile(column(result, "spares_high"), spares, 0.95)
    assert is_quantile(result.totals.spares_needed["Seal"], spares.sum(axis=1), 0.95)


def test_ranges_where_a_period_holds_several_jobs(tmp_path):
    ages = [0.3, 1, 2.2] * 4
    result = scheduled(tmp_path, ages, config(2, 3, 2.5, 21, spares={"service_level": 0.8}))
    runs = simulate(ages, 3, lambda r: r.weibullvariate(3, 2), lambda s: s + 2.5, 2000).sum(axis=0)
    assert is_quantile(column(result, "spares_low"), runs, 0.05)
    assert is_quantile(column(result, "spares_high"), runs, 0.95)
    assert is_quantile(result.totals.spares_needed["Seal"], runs.sum(axis=1), 0.8)


@pytest.mark.parametrize(("units", "scale"), [(3, 60), (700, 60), (50_000, 60), (2, 0.5)])
def test_random_failures_are_poisson(tmp_path, units, scale):
    """The last case has lives too short for the lattice, and is simulated."""
    settings = config(1, scale, "never", units=units)
    if units == 700:
        result = scheduled(tmp_path, np.linspace(0, 99, units), settings)
    else:
        result = maintplan.schedule(settings, by="week")
    close = {"abs": 0} if scale > 1 and units < 1000 else {"abs": 1, "rel": 1e-3}
    assert column(result, "failures") == pytest.approx(
        7 * units / scale, rel=1e-4 + 0.01 * (scale < 1)
    )
    for name, level in (("spares_low", 0.05), ("spares_high", 0.95)):
        expected = stats.poisson.ppf(level, 7 * units / scale)
        assert column(result, name) == pytest.approx(expected, **close)
    expected = stats.poisson.ppf(0.95, 140 * units / scale)
    assert result.totals.spares_needed["Seal"] == pytest.approx(expected, **close)


def test_minimal_repair_follows_the_hazard(tmp_path):
    result = scheduled(tmp_path, [10, 30], config(policy="minimal_repair", horizon=70))
    # Rounds on days 10 and 50, counted from the older part. H(t) = (t / 60)³.
    hazard = (20**3 - 10**3 + 40**3 - 30**3 + 2 * 40**3 + 2 * 20**3) / 60**3
    assert result.totals.failures == pytest.approx(hazard)
    for name in ("planned", "spares", "spares_low", "spares_high"):
        assert column(result, name).tolist() == [0, 2, 0, 0, 0, 0, 0, 2, 0, 0]


SECTIONS = {
    "age": {"shocks": {"rate": 0.1, "repair_cost": 40}},
    "inspection": {"inspection": {"cost": 5, "warning_time": 25, "detection": 0.8}},
    "failure_finding": {"inspection": {"cost": 5, "undetected_cost": 20}},
}


@pytest.mark.parametrize("policy", POLICIES)
def test_the_long_run_is_that_of_solve(policy):
    settings = config(2, 100, 73 if "insp" not in policy else 20, 365 * 8, policy=policy, units=3)
    settings |= SECTIONS.get(policy, {})
    plan, last = (
        maintplan.solve(settings).plan,
        maintplan.schedule(settings, by="year").periods[4:7],
    )
    days = (last[-1].end - last[0].start).days
    assert sum(p.cost for p in last) / days == pytest.approx(3 * plan.cost_rate, rel=0.005)
    assert sum(p.spares for p in last) / days == pytest.approx(plan.demand / 365 / 8, rel=0.005)


def inspected_part(rng, age, counts):
    """Looks every 10 days find a defect with chance 0.6, for up to 25 days before the failure."""
    fitted = -age
    while fitted < 140:
        fails, look = fitted + weibull(rng), fitted + 10
        while look < fails and not (look > fails - 25 and rng.random() < 0.6):
            look += 10
        if (end := min(look, fails)) < 0:
            continue
        if end <= 140:
            counts[int(fails < look), max(math.ceil(end / 7) - 1, 0)] += 1
        if fitted < 0:
            failed_first = fails < min(look, -age % 10)
        fitted = end
    return failed_first


def test_inspections_that_a_part_has_passed_count(tmp_path):
    look = {"cost": 5, "warning_time": 25, "detection": 0.6}
    result = scheduled(tmp_path, [71], config(interval=10, policy="inspection", inspection=look))
    rng, runs = random.Random(2), np.zeros((8000, 2, 20))
    first = [inspected_part(rng, 71, counts) for counts in runs]
    assert agrees(column(result, "planned"), runs[:, 0])
    assert agrees(column(result, "failures"), runs[:, 1])
    [job] = result.jobs
    assert (job.action, job.date, job.spares, job.overdue) == ("inspect", day(9), 0, False)
    assert job.failure_risk == pytest.approx(np.mean(first), abs=0.015)
    assert result.parts[0].reserved == 0


def test_a_hidden_failure_may_date_from_the_last_test(tmp_path):
    test = {"cost": 5, "undetected_cost": 20}
    settings = config(1, 50, 30, 14, policy="failure_finding", inspection=test)
    result = scheduled(tmp_path, [80], settings)
    # Tested 20 days ago, and next in 10. A failure is hidden at time u with chance F(u).
    failed = 1 - math.exp(-30 / 50)
    hidden = 10 - 50 * (math.exp(-20 / 50) - math.exp(-30 / 50)) + 4 - 50 * (1 - math.exp(-4 / 50))
    assert (result.jobs[0].date, result.jobs[0].failure_risk) == (day(10), pytest.approx(failed))
    assert column(result, "spares") == pytest.approx([0, failed], abs=0.006)
    assert result.totals.cost == pytest.approx(5 + 900 * failed + 20 * hidden, rel=0.015)


@pytest.mark.parametrize("hours", [[8, 16], np.linspace(8, 24, 30).tolist()])
def test_each_position_runs_at_its_own_usage(tmp_path, hours):
    settings = config(3, 600, 480, "140 days", time_unit="hour", usage="12 h/day")
    rows = "".join(f"P{n},120,{h} h/day\n" for n, h in enumerate(hours))
    (path := tmp_path / "own.csv").write_text(f"Position,Age,Usage\n{rows}")
    result = maintplan.schedule(settings, installed=path, by="week")
    alone = [scheduled(tmp_path, [120 / h], config(3, 600 / h, 480 / h)) for h in hours]
    assert {job.position: job.date for job in result.jobs} == {
        f"P{n}": day(int(360 / h + 1e-9)) for n, h in enumerate(hours)
    }
    expected = sum(column(one, "spares") for one in alone)
    assert column(result, "spares") == pytest.approx(expected, rel=0.01)
    assert result.totals.failures == pytest.approx(sum(r.totals.failures for r in alone), rel=1e-3)


def test_a_new_policy_that_shows_nothing_ahead_has_its_long_run_rates():
    @dataclass(frozen=True)
    class Unforeseen(Age):
        shows_ahead = False

    one, outlook = np.ones(1), Outlook(np.array([10.0, 100.0]))
    policy = Unforeseen(Weibull(1, 10), Prices(1, 5))
    found = InPlace(policy, Positions(one, one, 3 * one), 1.0, outlook).forecast(10 * math.log(2))
    # Half of the parts reach the interval, so planned jobs are as frequent as failures.
    assert [*found.tally.planned, *found.tally.failures] == pytest.approx([3, 27, 3, 27])
    assert found.tally.detail.spread.quantile(0.95) == pytest.approx(
        stats.poisson.ppf(0.95, [6, 54])
    )
    assert np.isinf(found.programme.days).all()
