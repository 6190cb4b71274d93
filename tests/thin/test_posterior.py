"""The Bayesian estimate: its grid, its silent time, and what parts learn from one another."""

import math

import numpy as np
import pytest
from scipy import special, stats

import maintplan
from maintplan.fitting.bayes.evidence import Evidence
from maintplan.fitting.bayes.posterior import Subject, posteriors
from maintplan.fitting.observations import Observations
from tests.fitting.simulation import log_likelihood, observe
from tests.thin.logs import DAYS, SINCE, Posterior, config, day, simulated, write_log

OTHER = [(900, 0, "failure", "Other")]
CASES = {
    "no rows": (OTHER, [], 5, math.inf),
    "one failure": ([], [(700, 0, "failure")], 4, math.inf),
    "random": ([], simulated(1, 1, 2500, 9), 9, math.inf),
    "on an interval": ([], simulated(2, 2.5, 700, 8, 365), 8, 365),
    "planned jobs only": ([], simulated(3, 4, 3000, 6, 365), 6, 365),
    "a long interval": ([], simulated(4, 2, 2500, 14, 2000), 14, 2000),
}


def fitted(folder, jobs, **options):
    options = {"since": str(SINCE), "as_of": str(day(DAYS)), "estimate": "bayes"} | options
    return maintplan.fit(write_log(folder, jobs), **options)


@pytest.mark.parametrize("case", CASES)
def test_the_grid_agrees_with_an_independent_integration(tmp_path, case):
    others, jobs, units, interval = CASES[case]
    today = {"current_interval": interval} if interval < math.inf else {}
    solution = maintplan.solve(config(tmp_path, jobs + others, units, **today))
    truth, life = Posterior(jobs, units, interval), solution.about.lifetime
    log_shape, log_mean = truth.mean(truth.log_shape), truth.mean(truth.log_mean)
    assert life["shape"] == pytest.approx(math.exp(log_shape), rel=0.003)
    assert solution.about.mean_life == pytest.approx(math.exp(log_mean), rel=0.005)
    prior_sd, estimate = 0.8 if today else 1.5, solution.estimate
    left = truth.mean((truth.log_mean - log_mean) ** 2) / prior_sd**2
    assert estimate.own_share == pytest.approx(max(1 - left, 0), abs=0.01)
    left = truth.mean((truth.log_shape - log_shape) ** 2) / 0.55**2
    assert estimate.own_share_of_shape == pytest.approx(max(1 - left, 0), abs=0.01)
    assert estimate.wear_chance == pytest.approx(
        truth.mean((1 + np.sign(np.round(truth.shape - 1.5, 9))) / 2), abs=0.015
    )
    assert estimate.silent_positions == units - len({job[1] for job in jobs})


def test_bounds_are_the_posteriors_quantiles(tmp_path):
    _, jobs, units, _ = CASES["random"]
    [fit], truth = fitted(tmp_path, jobs, units=units).fits, Posterior(jobs, units)
    shares = [0.025, 0.975]
    assert fit.bounds["shape"] == pytest.approx(truth.quantiles(truth.shape, shares), rel=0.03)
    means = np.exp(truth.quantiles(truth.log_mean, shares))
    assert fit.mean_life_bounds == pytest.approx(means, rel=0.03)


def test_a_stretch_before_the_first_event_has_the_likelihood_of_a_simulated_steady_state():
    random, life, interval = np.random.default_rng(0), stats.weibull_min(2, scale=10), 8
    lives = life.rvs(400_000, random_state=random)
    ends = np.minimum(lives, interval).cumsum()
    moments = random.uniform(100, ends[-2], 400_000)
    after = ends.searchsorted(moments)
    x, failed = ends[after] - moments, lives[after] < interval
    near = np.abs(x - 3) < 0.25
    seen = {"failure": np.mean(near & failed) / 0.5, "planned": np.mean(near & ~failed) / 0.5}
    for kind, chance in (seen | {"none": np.mean(x > 3)}).items():
        opening = Observations.of([3], [kind == "failure"])
        evidence = Evidence(Observations.of([]), opening, np.array([kind == "planned"]), interval)
        found = evidence.log_likelihood(np.log([[2.0]]), np.log([[life.mean()]]))
        assert math.exp(found[0, 0]) == pytest.approx(chance, rel=0.04)


@pytest.mark.parametrize("seed", range(12))
def test_many_failures_give_the_most_likely_fit_and_its_error(seed):
    """A sharp likelihood is a thin ridge, which a rough grid can step over."""
    random = np.random.default_rng(seed)
    shape, size = math.exp(random.uniform(-0.7, 2.2)), int(10 ** random.uniform(3, 4))
    lives = 100 * random.weibull(shape, size)
    ends = np.quantile(lives, random.uniform(0.3, 1)) * random.uniform(0.7, 1, size)
    ages, failed = np.minimum(lives, ends), lives < ends
    evidence = Evidence(Observations.of(ages, failed), Observations.of([]), failed[:0], math.inf)
    [found] = posteriors([Subject(evidence, math.inf, ages.max())])
    best, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(ages, ~failed), floc=0)
    weights = (ages / scale) ** best
    spread = np.cov(best * np.log(ages), aweights=weights, ddof=0)
    error = 1 / math.sqrt(failed.sum() * (1 + spread))  # of the log shape, by its information
    assert math.log(found.life.shape / best) == pytest.approx(0, abs=0.4 * error)
    assert found.life.scale == pytest.approx(scale, rel=0.03)
    assert found.modes[0].moments.shape.sd == pytest.approx(error, rel=0.05)


def test_with_many_failures_the_plan_is_that_of_the_default_estimate(tmp_path):
    jobs, plans = simulated(5, 2.5, 300, 300), []
    for estimate in ("mle", "bayes"):
        spares = {"lead_time": 10, "order_cost": 50, "holding_cost": 0.1}
        settings = config(tmp_path, jobs, 300, estimate, spares=spares)
        plans.append(maintplan.solve(settings | {"intervals": list(range(60, 300, 15))}).plan)
    assert plans[1].interval == plans[0].interval
    assert plans[1].total_cost == pytest.approx(plans[0].total_cost, rel=0.01)
    assert abs(plans[1].reorder_point - plans[0].reorder_point) <= 1


def test_a_fixed_shape_of_one_gives_the_rate_of_the_whole_watch(tmp_path):
    jobs = simulated(6, 1, 900, 12)
    [fit] = fitted(tmp_path, jobs, units=12, shape=1).fits
    logs = np.linspace(3, 12, 2001)
    weights = np.exp(-len(jobs) * (logs - 7) - 12 * DAYS / np.exp(logs))
    weights *= stats.norm.pdf(logs, math.log(DAYS), 1.5)
    assert fit.mean_life == pytest.approx(math.exp(np.average(logs, weights=weights)), rel=1e-3)


def test_turbines_that_never_failed_count(tmp_path):
    jobs = [
        (n, asset, "failure")
        for asset, days in enumerate([(60, 200, 330), (170, 250, 340)])
        for n in days
    ]
    settings = config(tmp_path, jobs, 5, days=365, intervals="never")
    assert maintplan.schedule(settings).totals.failures == pytest.approx(6, abs=1.2)
    settings["lifetime"]["estimate"] = "mle"
    plain = maintplan.solve(settings)
    assert plain.plan.demand > 12
    assert "it shows 6 failures at 5 positions in " in plain.advice[0]


def test_a_log_that_opens_each_position_with_its_fitting_has_no_time_before(tmp_path):
    jobs = simulated(7, 1, 400, 30, new=True, days=1025)
    late = [(n + 800, *rest) for n, *rest in jobs] + [(800, n, "planned") for n in range(30)]
    result = fitted(tmp_path, late, units=30, shape=1)
    assert result.fits[0].mean_life == pytest.approx(30 * 1025 / len(jobs), rel=0.05)
    assert "no position's first job is a failure" in result.reading.in_words()


def test_a_thin_part_learns_from_its_list(tmp_path):
    def thin_among(shape):
        scale = 500 / special.gamma(1 + 1 / shape)
        others = [j for n in range(25) for j in simulated(n, shape, scale, 8, part=f"P{n}")]
        result = fitted(tmp_path, [(600, 0, "failure"), (1100, 0, "failure"), *others])
        [part] = (each for each in result.parts if each.part == "Seal")
        assert part.estimate.other_parts == 25
        assert "25 other parts give the rest" in part.estimate.in_words()
        return part.fits[0].parameters["shape"]

    assert thin_among(0.8) < 1.2
    assert thin_among(4) > 3


def test_a_list_of_one_is_the_part_on_its_own(tmp_path):
    _, jobs, units, interval = CASES["on an interval"]
    settings = config(tmp_path, jobs, units, current_interval=interval, intervals=[180, 270, 540])
    (tmp_path / "parts.csv").write_text("Part,Units\nSeal,8\n")
    alone, [listed] = (
        maintplan.solve(settings),
        maintplan.catalog(tmp_path / "parts.csv", settings).parts,
    )
    assert (listed.reason, listed.estimate) == (alone.reason, alone.estimate)
    assert listed.saving == pytest.approx(alone.saving)


def test_one_part_of_a_fit_learns_from_the_rest_of_its_log(tmp_path):
    jobs = [j for n in range(6) for j in simulated(n, 3, 1500, 2, part=f"P{n}")]
    whole, one = fitted(tmp_path, jobs), fitted(tmp_path, jobs, part="P3")
    [same] = (fit for fit in whole.fits if fit.part == "P3")
    assert [fit.parameters for fit in one.fits] == [pytest.approx(same.parameters)]


def test_no_failures_show_no_wear(tmp_path):
    [part] = fitted(tmp_path, simulated(0, 5, 9000, 40, 365), units=40).parts
    assert part.fits[0].bounds["shape"][0] > 1
    assert (part.wear, part.verdict[:19]) == ("unclear", "Too few have failed")


def test_a_parts_prior_is_the_first_one_and_the_other_parts():
    """Two parts whose shapes are all but known, and one with nothing to say."""
    random, none = np.random.default_rng(0), Observations.of([])
    lives = [Observations.of(random.weibull(shape, 5000)) for shape in (3, 6)]
    lives.append(Observations.of([1e-9], False))
    found = posteriors([Subject(Evidence(x, none, none.failed, math.inf), 1, 1) for x in lives])
    shapes = [each.modes[0].moments.shape.mean for each in found]
    assert shapes[2] == pytest.approx((6 * math.log(1.5) + math.log(3 * 6)) / 8, abs=0.01)
    others = (6 * math.log(1.5) + math.log(6) + shapes[2]) / 8
    assert found[0].modes[0].prior.shape.mean == pytest.approx(others, abs=0.01)


def test_late_entries_and_failures_within_a_range_have_their_likelihood():
    random, law, none = (
        np.random.default_rng(1),
        stats.weibull_min(2, scale=100),
        Observations.of([]),
    )
    seen = observe(random, law.rvs(60, random_state=random), late=50, step=20)
    evidence = Evidence(seen, none, none.failed, math.inf)
    found = evidence.log_likelihood(np.log([[2.0]]), np.log([[law.mean()]]))
    assert found[0, 0] == pytest.approx(log_likelihood(law, seen))


def test_each_failure_mode_has_its_own_estimate(tmp_path):
    random = np.random.default_rng(2)
    lives = np.array([500 * random.weibull(0.7, 2000), 300 * random.weibull(4, 2000)])
    rows = (f"{each.min()},failed,{('dirt', 'wear')[each.argmin()]}\n" for each in lives.T)
    (tmp_path / "lives.csv").write_text("Days,Status,Failure mode\n" + "".join(rows))
    fits = maintplan.fit(tmp_path / "lives.csv", estimate="bayes", by_mode=True).fits
    shapes = {fit.mode: fit.parameters["shape"] for fit in fits}
    assert shapes == pytest.approx({"dirt": 0.7, "wear": 4}, rel=0.06)


def test_mended_machines_give_their_power_law(tmp_path):
    random = np.random.default_rng(3)
    ages = 600 * random.exponential(size=(150, 30)).cumsum(axis=1) ** (1 / 2)
    jobs = [
        (math.ceil(age), n, "failure") for n, row in enumerate(ages) for age in row[row < DAYS - 1]
    ]
    jobs += [(0, n, "installed") for n in range(150)]
    [fit] = fitted(tmp_path, jobs, repaired=True, units=150).fits
    assert fit.parameters == pytest.approx({"shape": 2, "scale": 600}, rel=0.06)


def test_a_meter_runs_on_after_its_last_reading(tmp_path):
    jobs = simulated(4, 1, 900, 40)
    rows = (f"{day(n)},A{asset},failure,{10 * n + 50_000}\n" for n, asset, *_ in jobs)
    (tmp_path / "log.csv").write_text("Date,Asset,Event,Meter (km)\n" + "".join(rows))
    options = {"since": str(SINCE), "as_of": str(day(DAYS)), "estimate": "bayes", "shape": 1}
    [fit] = maintplan.fit(tmp_path / "log.csv", units=40, **options).fits
    assert fit.mean_life == pytest.approx(40 * 10 * DAYS / len(jobs), rel=0.03)


def test_assets_that_have_only_other_rows_are_silent_positions(tmp_path):
    rows = [f"{day(300 * n + 9)},A{n},{'failure' if n < 2 else 'greased'}\n" for n in range(5)]
    (tmp_path / "log.csv").write_text("Date,Asset,Event\n" + "".join(rows))
    options = {"as_of": str(day(DAYS)), "estimate": "bayes", "status": {"greased": "ignored"}}
    [part] = maintplan.fit(tmp_path / "log.csv", **options).parts
    assert part.estimate.positions == 5


def test_the_time_before_a_part_was_installed_does_not_count(tmp_path):
    jobs = [(900, 0, "installed"), (1200, 0, "failure"), (400, 1, "failure")]
    [part] = fitted(tmp_path, jobs, shape=1).parts
    watched = DAYS + DAYS - 900
    assert part.log_check.forecast == pytest.approx(watched / part.fits[0].mean_life, rel=1e-3)


def test_a_mended_machine_with_no_row_counts_from_new(tmp_path):
    jobs = [(0, 0, "installed"), (900, 0, "failure"), (1500, 0, "failure")]
    [fit] = fitted(tmp_path, jobs, repaired=True, units=6, shape=2).fits
    logs = np.linspace(4, 14, 2001)
    scales = np.exp(logs) / special.gamma(1.5)
    weights = np.exp(-6 * (DAYS / scales) ** 2) / scales**4
    weights *= stats.norm.pdf(logs, math.log(DAYS), 1.5)
    expected = math.exp(np.average(np.log(scales), weights=weights))
    assert fit.parameters["scale"] == pytest.approx(expected, rel=2e-3)
