"""Inspecting a part whose failure modes each give their own warning."""

import math

import pytest

import maintplan
from tests.stock.plant import simulate

MODES = {
    "wear": {"distribution": "weibull", "shape": 4, "scale": 57},
    "surge": {"distribution": "exponential", "mean": 104},
}
VARYING = {"distribution": "gamma", "shape": 3, "scale": 3}


def part(warning, modes=MODES, **inspection):
    return {
        "time_unit": "week",
        "horizon": 52,
        "units": 16,
        "today": "2026-01-05",
        "lifetime": {"modes": modes},
        "policy": "inspection",
        "intervals": [3.5],
        "costs": {"preventive": 900, "corrective": 14000},
        "inspection": {"cost": 40, "warning_time": warning, **inspection},
        "spares": {"order_cost": 0, "holding_rate": 0},
    }


def test_a_surge_that_gives_no_warning_strikes_at_its_own_rate():
    """Two looks fall in the warning of wear, so nothing else fails."""
    solution = maintplan.solve(part({"wear": 8, "Surge": 0}))
    plan = solution.plan
    assert plan.demand * (1 - plan.reliability) == pytest.approx(16 * 52 / 104, rel=1e-3)
    assert plan.total_cost == pytest.approx(135000, rel=0.01) and not solution.warnings


@pytest.mark.parametrize(
    ("warning", "detection", "discount"),
    [
        ({"wear": 8, "surge": 0}, 0.6, 0),
        ({"wear": VARYING, "surge": 1}, 0.9, 0),
        ({"wear": 5, "surge": 2}, 1, 0.3),
    ],
)
def test_against_the_simulated_plant(warning, detection, discount):
    config = part(warning, detection=detection)
    plan = maintplan.solve(config | {"discount_rate": discount}).plan
    found = simulate(config, 3.5, 20, 1, 12_000, discount=math.log1p(discount) * 7 / 365)
    assert plan.total_cost / 52 == pytest.approx(found.cost, rel=3 * found.error)


@pytest.mark.parametrize("interval", [0.05, 3.5, 20, 400])
@pytest.mark.parametrize("warning", [8, VARYING])
def test_one_mode_alone_is_the_plain_policy(interval, warning):
    alone, more = (
        MODES | {"surge": {"distribution": "exponential", "mean": 1e12}},
        {"intervals": [interval], "discount_rate": 0.1},
    )
    by_mode, plain = (
        maintplan.evaluate(part(given, alone, detection=0.7) | more).candidates[0]
        for given in ({"wear": warning, "surge": 0}, warning)
    )
    assert by_mode.cost_rate == pytest.approx(
        plain.cost_rate, rel=0.02 if warning == VARYING else 2e-3
    )


def test_a_schedule_and_a_list_take_each_modes_warning(tmp_path):
    config = part({"wear": 8, "surge": 0})
    result = maintplan.schedule(config)
    assert result.totals.failures == pytest.approx(16 * 52 / 104, rel=0.02)
    assert result.jobs[0].failure_risk == pytest.approx(-math.expm1(-24.5 / 7 / 104), rel=0.01)
    (path := tmp_path / "parts.csv").write_text('Name,Warning time\nA,"{wear: 8, surge: 0}"\nB,8\n')
    mapped, alike = maintplan.catalog(path, config).parts
    assert mapped.plan.total_cost == pytest.approx(135000, rel=0.01)
    assert "taken for every mode" in alike.warnings[0] and not mapped.warnings


@pytest.mark.parametrize(
    ("config", "words"),
    [
        (part({"wear": 8}), "lacks the mode 'surge'"),
        (part({"wear": 8, "surg": 0}), "did you mean 'surge'"),
        (part({"wear": 8, "surge": -1}), "warning_time.surge"),
        (part({"wear": 8}) | {"lifetime": MODES["wear"]}, "the lifetime has none"),
    ],
)
def test_modes_that_do_not_match_are_refused(config, words):
    with pytest.raises(maintplan.InputError, match=words):
        maintplan.solve(config)
