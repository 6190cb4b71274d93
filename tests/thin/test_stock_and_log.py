"""Stock that allows for the doubt, and forecasts beside the log."""

import math

import numpy as np
import pytest
from scipy import stats

import maintplan
from tests.thin.logs import DAYS, Posterior, config, simulated

RANDOM = {"lifetime": {"shape": 1}, "intervals": "never"}


def rate_of_all(failures, units):
    """The posterior mean and variance of all positions' constant rate of failures, in a day."""
    logs = np.linspace(2, 18, 4001)
    weights = np.exp(-failures * (logs - 7) - units * DAYS / np.exp(logs))
    weights *= stats.norm.pdf(logs, math.log(DAYS), 1.5)
    rates = units / np.exp(logs)
    return np.average(rates, weights=weights), np.cov(rates, aweights=weights, ddof=0)


def negative_binomial(failures, units, days):
    mean, variance = rate_of_all(failures, units)
    return stats.nbinom(mean**2 / variance, 1 / (1 + days * variance / mean))


@pytest.mark.parametrize("failures", [1, 3, 8])
def test_demand_in_a_lead_time_is_negative_binomial(tmp_path, failures):
    jobs = [(100 + 200 * n, n, "failure") for n in range(failures)]
    spares = {"lead_time": 700, "service_level": 0.98}
    plan = maintplan.solve(config(tmp_path, jobs, 200, spares=spares, **RANDOM)).plan
    demand = negative_binomial(failures, 200, 700)
    assert plan.lead_time_demand == pytest.approx(demand.mean(), rel=0.03)
    # An order is placed at a demand, which is likelier where the rate is high.
    after = stats.nbinom(demand.args[0] + 1, demand.args[1])
    assert plan.reorder_point == after.ppf(0.98) > stats.poisson.ppf(0.98, demand.mean())
    assert plan.service_level == pytest.approx(after.cdf(plan.reorder_point), abs=0.004)


def test_the_spares_that_last_a_horizon_are_negative_binomial(tmp_path):
    jobs = [(100 + 400 * n, n, "failure") for n in range(4)]
    result = maintplan.schedule(config(tmp_path, jobs, 30, horizon=3650, **RANDOM))
    demand, [part] = negative_binomial(4, 30, 3650), result.parts
    assert part.positions == 30
    assert result.totals.failures == pytest.approx(demand.mean(), rel=0.02)
    assert part.spares_needed == demand.ppf(0.95) > stats.poisson.ppf(0.95, demand.mean()) + 2


def test_demand_has_the_posteriors_mean_failure_rate(tmp_path):
    jobs = [(900, 0, "failure")]
    settings = config(tmp_path, jobs, 8, spares={"lead_time": 60}, intervals="never")
    truth, solution = Posterior(jobs, 8), maintplan.solve(settings)
    expected = 8 * 60 * truth.mean(truth.failure_rate())
    assert solution.plan.lead_time_demand == pytest.approx(expected, rel=0.03)
    assert expected > 1.1 * 8 * 60 / solution.about.mean_life


def replayed(jobs, plan, lead_time):
    """The share of the log's failures that would have found a spare."""
    shelf, coming, filled = plan.reorder_point + plan.order_quantity, [], 0
    for when in sorted(job[0] for job in jobs):
        shelf += plan.order_quantity * sum(day <= when for day in coming)
        coming = [day for day in coming if day > when]
        filled, shelf = filled + (shelf > 0), shelf - 1
        if shelf + plan.order_quantity * len(coming) <= plan.reorder_point:
            coming.append(when + lead_time)
    return filled / len(jobs)


def test_where_failures_come_in_bursts_stock_follows_the_log(tmp_path):
    random = np.random.default_rng(0)
    jobs = [
        (start + random.integers(8), asset, "failure")
        for start in random.uniform(1, DAYS - 9, 14)
        for asset in random.choice(200, random.integers(4, 25), replace=False)
    ]
    spares = {"lead_time": 30, "fill_rate": 0.99, "holding_cost": 0.1}
    plain, careful = (
        maintplan.solve(config(tmp_path, jobs, 200, estimate, spares=spares))
        for estimate in ("mle", "bayes")
    )
    for solution in (plain, careful):
        assert solution.advice[0].startswith("The log disagrees with the fit: ")
        assert solution.log_check.dispersion > 5
    assert replayed(jobs, plain.plan, 30) < 0.75
    assert replayed(jobs, careful.plan, 30) > 0.97
    assert "Stock and costs follow the log." in careful.advice[0]
    assert not careful.changed


def test_where_the_rate_has_risen_stock_follows_the_last_year_and_the_interval_stays(tmp_path):
    jobs = simulated(1, 1, 6000, 60)
    jobs += [(DAYS - 360 + 9 * n, n, "failure") for n in range(40)]
    last_year = sum(job[0] > DAYS - 365 for job in jobs)
    solution = maintplan.solve(config(tmp_path, jobs, 60, spares={"lead_time": 30}))
    check = solution.log_check
    assert (check.failures, check.failures_last_year) == (len(jobs), last_year)
    assert f"it shows {last_year} failures" in check.clash
    assert "in the last year" in check.clash
    assert solution.plan.demand == pytest.approx(last_year, rel=0.02)
    assert solution.reason == (
        "Keep running to failure: the log disagrees with the fit, so no change can be judged."
    )


def test_the_forecast_is_the_lifetimes_long_run_rate_over_the_watch(tmp_path):
    jobs = simulated(4, 2, 500, 20, 400)
    solution = maintplan.solve(config(tmp_path, jobs, 20, "mle", current_interval=400))
    life, check = solution.about.lifetime, solution.log_check
    law = stats.weibull_min(life["shape"], scale=life["scale"])
    rate = 20 * law.cdf(400) / law.expect(lambda age: min(age, 400), epsrel=1e-6)
    assert (check.forecast, check.forecast_last_year) == pytest.approx(
        (rate * DAYS, rate * 365), rel=1e-3
    )
    assert check.clash is None


def test_the_quiet_first_years_of_a_new_fleet_are_no_clash(tmp_path):
    jobs = [(0, n, "installed") for n in range(60)] + simulated(0, 5, 2100, 60, new=True)
    check = maintplan.solve(config(tmp_path, jobs, 60)).log_check
    assert check.failures < 0.6 * check.forecast
    assert (check.by_age, check.clash) == (True, None)
