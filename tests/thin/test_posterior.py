"""The Bayesian estimate: its grid, its silent time, and what parts learn from one another."""

import math

import numpy as np
import pytest
from scipy import special, stats

import maintplan
from maintplan.fitting.bayes.evidence import Evidence
from maintplan.fitting.bayes.posterior import Subject, posteriors
from maintplan.fitting.observations import Observations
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
