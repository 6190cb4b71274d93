"""When today's practice changes, by how much, and what is said of it."""

import math

import numpy as np
import pytest

import maintplan
from benchmarks.thin_plants import Study
from tests.thin.logs import DAYS, Posterior, config, simulated

WEARING = simulated(11, 3, 700, 10)
SWITCH = [(200, 0, "failure"), (620, 0, "failure"), (1010, 0, "failure"), (1500, 1, "failure")]


def test_a_saving_its_range_and_its_chance_are_those_of_the_whole_posterior(tmp_path):
    jobs = simulated(12, 2.5, 1400, 8)
    rule = {"change_only_if": {"chance": 0.5}}
    solution = maintplan.solve(config(tmp_path, jobs, 8, intervals=[700], **rule))
    truth = Posterior(jobs, 8)
    savings = 8 * 365 * (truth.cost_rate(math.inf) - truth.cost_rate(700))
    low, high = truth.quantiles(savings, [0.05, 0.95])
    assert (solution.changed, solution.plan.interval) == (True, 700)
    assert solution.saving == pytest.approx(truth.mean(savings), abs=0.01 * (high - low))
    found = solution.saving_low, solution.saving_high
    assert found == pytest.approx((low, high), abs=0.04 * (high - low))
    assert solution.chance == pytest.approx(truth.mean(savings > 0), abs=0.02)


@pytest.mark.parametrize("seed", range(14))
def test_a_change_is_made_just_where_the_posterior_passes_every_test(tmp_path, seed):
    jobs = simulated(seed, 1 + seed % 3 * 0.6, 1200, 6)
    solution = maintplan.solve(config(tmp_path, jobs, 6, intervals=[600]))
    truth = Posterior(jobs, 6)
    today = truth.cost_rate(math.inf)
    savings = today - truth.cost_rate(600)
    margin = min(
        truth.mean(savings > 0) - 0.7,
        truth.mean(savings) / truth.mean(today) - 0.02,
        0.1 - truth.mean(savings < -0.05 * today),
    )
    assert solution.chance == pytest.approx(truth.mean(savings > 0), abs=0.025)
    assert solution.changed == (margin > 0) or abs(margin) < 0.01
    assert solution.plan.interval == (600 if solution.changed else None)


def test_a_likely_change_that_may_do_harm_is_not_made(tmp_path):
    jobs = [(500, 0, "failure"), (1150, 0, "failure"), (800, 1, "failure"), (1400, 2, "failure")]
    truth, settings = Posterior(jobs, 3), config(tmp_path, jobs, 3, intervals=[450])
    today = truth.cost_rate(math.inf)
    savings = today - truth.cost_rate(450)
    assert truth.mean(savings > 0) > 0.71
    assert truth.mean(savings < -0.05 * today) > 0.12
    assert maintplan.solve(settings).reason == (
        "Keep running to failure: 4 failures cannot show that replacing every 450 days is worth "
        "the risk."
    )
    assert maintplan.solve(settings | {"change_only_if": {"chance": "50%"}}).plan.interval == 450


def test_a_switch_with_a_few_regular_failures_is_left_alone(tmp_path):
    costs = {"costs": {"preventive": 100, "corrective": 300}}
    plain = maintplan.solve(config(tmp_path, SWITCH[:3], 3, "mle", days=1300, **costs))
    assert plain.plan.interval < 400
    solution = maintplan.solve(config(tmp_path, SWITCH[:3], 3, days=1300, **costs))
    assert (solution.plan.interval, solution.changed, solution.saving) == (None, False, 0)


def test_with_no_failures_an_interval_grows_by_one_step(tmp_path):
    jobs = simulated(0, 5, 9000, 20, 365)
    costs = {"costs": {"preventive": 100, "corrective": 200}, "intervals": [730, 1095, 1460]}
    solution = maintplan.solve(config(tmp_path, jobs, 20, current_interval=365, **costs))
    assert (solution.estimate.failures, solution.plan.interval) == (0, 730)
    assert solution.reason.startswith("Change from 365 days to 730: it is ")
    assert solution.reason.endswith("and an interval at most doubles in one step.")


def test_the_step_is_from_the_interval_that_the_log_shows(tmp_path):
    jobs = simulated(0, 5, 9000, 20, 180)
    costs = {"costs": {"preventive": 100, "corrective": 200}, "intervals": [360, 480, 600]}
    solution = maintplan.solve(config(tmp_path, jobs, 20, current_interval=300, **costs))
    assert solution.plan.interval == 360
    assert "the records show planned jobs at about 180 days" in solution.warnings[0]
    logged = maintplan.solve(config(tmp_path, jobs, 20, **costs))
    assert logged.reason.startswith("Change from 180 days to 360")
    assert "With no current_interval, today's is taken from the records: 180 days." in logged.notes


def test_a_part_that_is_shown_not_to_wear_may_run_to_failure(tmp_path):
    jobs = simulated(1, 0.9, 400, 40, 365)
    solution = maintplan.solve(config(tmp_path, jobs, 40, current_interval=365))
    assert solution.reason.startswith("Change from 365 days to running to failure")


def test_a_longer_interval_is_kept_back_in_one_plain_sentence(tmp_path):
    jobs = simulated(5, 3, 500, 3, 360)
    settings = config(tmp_path, jobs, 3, current_interval=360, intervals=[540])
    settings["costs"]["corrective"] = 300
    failures = sum(job[2] == "failure" for job in jobs)
    solution = maintplan.solve(settings | {"change_only_if": {"chance": "95%"}})
    assert solution.reason == f"Keep 360 days: {failures} failures cannot show that 540 is safe."


def test_a_part_whose_planned_jobs_the_log_lacks_keeps_its_interval(tmp_path):
    solution = maintplan.solve(
        config(tmp_path, [(9, 0, "failure", "Seel")], 9, current_interval=365)
    )
    assert solution.plan.interval == 365
    assert "the log lacks the planned jobs" in solution.reason
    assert "check that it is spelt as there" in solution.warnings[0]


def test_planned_jobs_at_no_steady_age_are_not_passed_over(tmp_path):
    jobs = [j for n in range(8) for j in simulated(n, 2, 900, 1, 60 * 1.5**n)]
    jobs = [(when, n % 8, event) for n, (when, _, event, _) in enumerate(jobs)]
    warnings = maintplan.solve(config(tmp_path, jobs, 8)).warnings
    assert any("but at no steady age" in warning for warning in warnings)


def test_with_a_known_lifetime_only_the_saving_counts():
    settings = {
        "horizon": 1,
        "lifetime": {"distribution": "weibull", "shape": 2, "scale": 10},
        "costs": {"preventive": 1, "corrective": 5},
        "intervals": [5],
        "current_interval": 7,
        "prefer": "cost",
        "spares": {"order_cost": 0, "holding_cost": 0},
    }

    def rate(t):
        return (5 - 4 * math.exp(-((t / 10) ** 2))) / math.erf(t / 10)

    share = 1 - rate(5) / rate(7)
    kept, changed = (
        maintplan.solve(settings | {"change_only_if": {"saving": share + margin}})
        for margin in (0.001, -0.001)
    )
    assert (kept.plan.interval, changed.plan.interval) == (7, 5)
    assert kept.reason == f"Keep 7 time units: 5 would save only {share:.1%}."


def test_the_rule_works_under_the_default_estimate(tmp_path):
    jobs = simulated(3, 1.3, 900, 5)
    settings = config(tmp_path, jobs, 5, "mle")
    assert maintplan.solve(settings).plan.interval
    assert maintplan.solve(settings | {"change_only_if": {"chance": "99%"}}).plan.interval is None


def test_without_the_keys_one_line_names_the_key_where_records_are_thin(tmp_path):
    thin = maintplan.solve(config(tmp_path, simulated(3, 2, 900, 5), 5, "mle"))
    assert sum("`lifetime.estimate: bayes`" in line for line in thin.advice) == 1
    assert (thin.reason, thin.saving, thin.estimate) == (None, None, None)
    assert maintplan.solve(config(tmp_path, simulated(3, 2, 300, 9), 9, "mle")).advice == ()


def test_generated_plants_meet_the_targets(tmp_path):
    """The benchmark does the same on ten times as many."""
    study = Study.run(tmp_path, range(2000, 2006))
    assert study.refused == 0
    assert study.of_the_possible >= 0.85
    assert 0.9 <= study.claimed_over_true <= 1.1
    assert 0.85 <= study.covered <= 0.95
    assert study.dearer <= 0.06
    assert study.clashes <= 0.01
    for catalog, _ in study.plants:
        assert catalog.advice == () or catalog.advice[0].startswith("The log disagrees")
        totals, changed = catalog.totals, [part for part in catalog.parts if part.changed]
        widths = np.array([part.saving_high - part.saving_low for part in changed])
        assert totals.saving == pytest.approx(sum(part.saving for part in changed))
        width = totals.saving_high - totals.saving_low
        assert 1.1 < width / math.hypot(*widths) < 1.35


def test_a_log_of_failures_only_cannot_lengthen_an_interval(tmp_path):
    jobs = [job for job in simulated(2, 3, 600, 12, 365) if job[2] == "failure"]
    solution = maintplan.solve(config(tmp_path, jobs, 12, current_interval=365))
    assert solution.plan.interval == 365
    assert "export the planned jobs too" in solution.warnings[-1]


def test_clear_wear_shows_that_a_stated_interval_is_not_kept(tmp_path):
    solution = maintplan.solve(config(tmp_path, WEARING, 10, current_interval=90))
    assert solution.plan.interval > 250


def test_a_position_that_missed_its_planned_jobs_is_a_gap_in_the_log(tmp_path):
    jobs = simulated(1, 3, 400, 6, 200)
    six, seven = (maintplan.solve(config(tmp_path, jobs, n, current_interval=200)) for n in (6, 7))
    assert seven.about.lifetime == six.about.lifetime
    assert seven.log_check.forecast == six.log_check.forecast
    assert "no job at 1 position for its first two intervals" in seven.warnings[0]
    schedule = maintplan.schedule(config(tmp_path, jobs, 7, current_interval=200))
    [guessed] = (job for job in schedule.jobs if job.age_is_guessed)
    assert 0 < guessed.age < 200


def test_a_watch_that_starts_with_one_of_few_jobs_asks_for_its_start(tmp_path):
    settings = config(tmp_path, [(1800, 0, "failure")], 5)
    assert maintplan.solve(settings).warnings == ()
    del settings["lifetime"]["since"]
    solution = maintplan.solve(settings)
    assert "so give lifetime.since" in solution.warnings[0]
    assert solution.about.mean_life > 5 * 25  # a few weeks of records do not make lives that short


def test_where_early_failures_hide_wear_no_interval_grows(tmp_path):
    study = Study.run(tmp_path, [2000], kind="early failures")
    [(catalog, _)] = study.plants
    assert any("hides wear" in line for line in catalog.advice)
    assert all(each.planned.plan.age_limit < each.truth.interval for each in study.changed)
    assert any("early failures may hide wear" in part.reason for part in catalog.parts)
    assert study.dearer <= 0.06


@pytest.mark.parametrize(("shape", "starts"), [(1.1, False), (2.5, True)])
def test_a_machine_that_is_only_repaired_gets_overhauls_only_for_likely_wear(
    tmp_path, shape, starts
):
    ages = DAYS * (np.arange(0.5, 30) / 30) ** (1 / shape)
    jobs = [(0, 0, "installed"), *((math.ceil(age), 0, "failure") for age in ages)]
    settings = config(tmp_path, jobs, 1, lifetime={"repaired": True}, policy="minimal_repair")
    (tmp_path / "parts.csv").write_text("Part\nSeal\n")
    for result in (
        maintplan.solve(settings),
        *maintplan.catalog(tmp_path / "parts.csv", settings).parts,
    ):
        assert (result.changed, bool(result.plan.interval)) == (starts, starts)
        assert any("taken as constant" in warning for warning in result.warnings) != starts
        if not starts:
            assert result.plan.total_cost == pytest.approx(600 * 30 / 5, rel=0.1)
