import numpy as np
import pytest

import maintplan
from tests.oracles import LIVES, age_criteria, frozen, life_id, quad

COSTS = {"costs": {"preventive": 100, "corrective": 700}}


@pytest.mark.parametrize("life", LIVES, ids=life_id)
def test_criteria_match_quadrature(life):
    extras = {"downtime": {"preventive": 0.1, "corrective": 0.6}, "horizon": 50, "units": 3}
    result = maintplan.evaluate(
        {"lifetime": life, "intervals": [0.5, 4, 11, 25], **COSTS, **extras}
    )
    for candidate in result.candidates:
        expected = age_criteria(life, candidate.interval, 100, 700, 0.1, 0.6)
        expected["demand"] = 150 / expected.pop("cycle")
        assert {key: getattr(candidate, key) for key in expected} == pytest.approx(expected, 1e-8)
    assert result.run_to_failure.cost_rate == pytest.approx(700 / (frozen(life).mean() + 0.6))


@pytest.mark.parametrize("life", LIVES, ids=life_id)
def test_a_pair_under_shocks_matches_quadrature(life):
    shocks = {"rate": 0.3, "growth": 0.04, "repair_cost": 20, "service_cost": 9}
    config = {"lifetime": life, "policy": "parallel", "intervals": [12], "shocks": shocks, **COSTS}
    (found,), law = maintplan.evaluate(config).candidates, frozen(life)
    corner = life.get("location", 0)

    def pair(x):
        return 1 - law.cdf(x) ** 2

    def shock_rate(x):
        return 0.6 * np.exp(0.04 * x) * (20 * law.sf(x) + 9 * law.sf(x) ** 2)

    cost = 100 * pair(12) + 700 * (1 - pair(12)) + quad(shock_rate, 0, 12, corner)
    assert found.cost_rate == pytest.approx(cost / quad(pair, 0, 12, corner), rel=1e-9)
    assert found.reliability == pytest.approx(pair(12))
    assert found.remaining_life == pytest.approx(quad(pair, 12, np.inf) / pair(12), rel=1e-8)


@pytest.mark.parametrize("policy", ["age", "block", "minimal_repair", "parallel"])
@pytest.mark.parametrize("life", LIVES, ids=life_id)
def test_extreme_intervals_give_no_nan(life, policy):
    config = {
        "lifetime": life,
        "policy": policy,
        "intervals": [1e-9, 5, 1e4],
        "horizon": 9,
        **COSTS,
    }
    for c in maintplan.evaluate(config).candidates:
        assert c.cost_rate > 0
        assert c.availability == 1
        assert 0 < c.remaining_life < np.inf
        assert 0 <= c.reliability <= 1
        assert 0 < c.demand < np.inf
    assert sum(c.score for c in maintplan.rank(config).candidates) == pytest.approx(1)


@pytest.mark.parametrize(
    ("life", "growth", "expected"),
    [
        ({"distribution": "exponential", "rate": 1}, 0.5, 700 + 8 * 0.5 / (1 - 0.5)),
        ({"distribution": "exponential", "rate": 1}, 0.999, 700 + 8 * 0.5 / (1 - 0.999)),
        ({"distribution": "exponential", "rate": 1}, -2, 700 + 8 * 0.5 / 3),
        ({"distribution": "exponential", "rate": 1}, 1, np.inf),
        ({"distribution": "lognormal", "mu": 0, "sigma": 0.3}, 1e-6, np.inf),
        ({"distribution": "weibull", "shape": 0.9, "scale": 1}, 0.01, np.inf),
    ],
)
def test_running_to_failure_under_shocks(life, growth, expected):
    shocks = {"rate": 0.5, "growth": growth, "repair_cost": 8}
    result = maintplan.evaluate({"lifetime": life, "shocks": shocks, **COSTS})
    assert result.run_to_failure.cost_rate == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("formulas", ["exact", "published"])
@pytest.mark.parametrize("policy", ["age", "parallel"])
def test_growing_shocks_overflow_to_unbounded_not_nan(formulas, policy):
    config = {
        "lifetime": {"distribution": "exponential", "mean": 1},
        "shocks": {"rate": 1, "growth": 5, "repair_cost": 1},
        "intervals": [0.5, 1e3, 1e9],
        **COSTS,
        "policy": policy,
        "formulas": formulas,
    }
    short, *long = maintplan.evaluate(config).candidates
    assert np.isfinite(short.cost_rate)
    assert [(c.cost_rate, c.excluded) for c in long] == [(np.inf, "cost_rate is unbounded")] * 2
    assert [c.interval for c in maintplan.rank(config).candidates] == [0.5]
    assert 0.3 < maintplan.optimum(config).interval < 2
