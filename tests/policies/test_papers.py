"""The figures of Berrehal and Benissaad (2016) and Khorshidvand et al. (2014)."""

import math

import pytest

import maintplan
from tests.conftest import ROOT

BLOCK = ROOT / "configs/berrehal-block.yaml"
SINGLE = ROOT / "configs/khorshidvand-single.yaml"
PAIR = ROOT / "configs/khorshidvand-parallel.yaml"


def block(cp, shape):
    return maintplan.optimum(
        maintplan.load(BLOCK, {"costs.preventive": cp, "lifetime.shape": shape})
    )


def costs(path, count, **overrides):
    overrides["intervals"] = {"from": 0.1, "to": count / 10, "step": 0.1}
    return [c.cost_rate for c in maintplan.evaluate(maintplan.load(path, overrides)).candidates]


def numbers(text):
    return [float(word) for word in text.split()]


@pytest.mark.parametrize(
    ("cp", "shape", "interval", "cost"),
    [
        (0.25, 2.5, 1107.4, 4.0995),
        (0.25, 7, 1278.8, 2.2893),
        (0.5, 3, 1537.0, 5.6268),
        (0.5, 3.5, 1394.6, 5.3533),
        (0.5, 7, 1422.6, 4.1333),
        (0.75, 4, 1598.2, 6.7880),
        (1, 4.5, 1745.4, 8.1262),
        (1, 7, 1599.7, 7.4324),
    ],
)
def test_berrehal_optima_and_roots(cp, shape, interval, cost):
    found = block(cp, shape)
    assert found.interval == pytest.approx(interval, abs=0.05)
    assert found.cost_rate * 1e4 == pytest.approx(cost, abs=5e-5)
    turning = found.turning_points
    assert turning.limit == pytest.approx(shape * math.exp(-(shape - 1) / shape) - 1, rel=1e-9)
    assert turning.holds
    assert found.interval == turning.minimum < turning.maximum
    for root in (turning.minimum, turning.maximum):
        mu = (root / 2000) ** shape
        assert math.exp(-mu) * (shape * mu + 1) - 1 == pytest.approx(cp, rel=1e-9)  # equation 15


@pytest.mark.parametrize(("cp", "shape"), [(0.5, 2.5), (0.75, 3.5), (1, 4)])
def test_no_minimum_where_condition_17_fails(cp, shape):
    found = block(cp, shape)
    assert (found.interval, found.turning_points.holds) == (None, False)
    assert "condition 17" in found.reason


def test_a_minimum_that_the_text_denies():
    assert block(1.25, 7).interval == pytest.approx(1671.0, abs=0.05)


def test_a_minimum_dearer_than_running_to_failure_is_warned_of():
    found = block(0.5, 3)
    assert found.run_to_failure.cost_rate * 1e4 == pytest.approx(5.5992, abs=5e-5)
    assert any("running to failure is cheaper" in warning for warning in found.warnings)


def test_the_shortcut_is_named_beside_the_exact_cost():
    published = maintplan.evaluate(BLOCK)
    exact = maintplan.evaluate(maintplan.load(BLOCK, {"formulas": "exact"}))
    assert [c.exact_cost_rate for c in published.candidates] == [
        c.cost_rate for c in exact.candidates
    ]
    gap = exact.candidates[-1].cost_rate / published.candidates[-1].cost_rate - 1
    assert "M = F" in published.warnings[0]
    assert f"{gap:.1%} above" in published.warnings[0]
    assert exact.warnings == ()


def test_khorshidvand_table_1():
    table = numbers(
        "206.192 108.397 77.269 62.795 54.963 50.427 47.746 46.196 45.371 45.024 44.998 45.186"
    )
    assert costs(SINGLE, 12) == pytest.approx(table, abs=0.002)


def test_khorshidvand_table_2():
    table = numbers(
        "229.385 129.778 96.845 80.587 71.003 64.760 60.429 57.286 54.964 53.194 51.835 50.786 "
        "49.976 49.356 48.888 48.545 48.306 48.154 48.076 48.062 48.102 48.192 48.323 48.492"
    )
    table[7] = 57.296  # the printed figure is a slip
    assert costs(SINGLE, 24, **{"lifetime.shape": 1}) == pytest.approx(table, abs=0.002)


def test_khorshidvand_table_3():
    table = numbers(
        "301.280 175.612 131.132 107.966 93.631 83.847 76.728 71.313 67.056 63.626 60.808 58.456 "
        "56.467 54.769 53.306 52.036 50.928 49.957 49.102 48.347 47.678 47.086 46.560 46.093 "
        "45.679 45.312 44.987 44.700 44.448 44.227 44.036 43.871 43.730 43.612 43.515 43.437 "
        "43.378 43.335 43.308 43.296 43.298 43.313"
    )
    assert costs(SINGLE, 42, **{"lifetime.shape": 0.5}) == pytest.approx(table, abs=0.03)


@pytest.mark.parametrize(
    ("c1", "c2", "column"),
    [
        (10, 1, "102.970 55.687 41.515 35.482 32.608 31.247 30.702 30.629 30.842 31.234"),
        (30, 3, "117.764 74.852 64.681 62.320 62.830 64.594 66.943 69.557 72.274 75.001"),
        (50, 5, "132.558 94.018 87.847 89.159 93.052 97.941 103.185 108.488 113.706 118.768"),
        (70, 7, "147.352 113.183 111.013 115.998 123.274 131.288 139.427 147.418 155.138 162.535"),
        (90, 9, "162.146 132.349 134.178 142.837 153.496 164.635 175.668 186.348 196.571 206.302"),
    ],
)
def test_khorshidvand_table_4(c1, c2, column):
    found = costs(PAIR, 10, **{"costs.corrective": 10 * c1, "shocks.repair_cost": 5 * c2})
    assert found == pytest.approx(numbers(column), abs=0.002)


def test_khorshidvand_table_5_does_not_follow_from_its_equation():
    erlang = {"distribution": "erlang", "shape": 2, "scale": 2}
    assert costs(PAIR, 10, lifetime=erlang)[-1] == pytest.approx(19.380, abs=5e-4)  # not 20.612


@pytest.mark.parametrize(
    ("path", "service", "interval", "cost"), [(SINGLE, None, 2.7, 30.787), (PAIR, 10, 1.3, 31.411)]
)
def test_khorshidvand_section_5_3(path, service, interval, cost):
    found = costs(
        path,
        40,
        lifetime={"distribution": "exponential", "rate": 0.6},
        costs={"preventive": 20, "corrective": 30},
        shocks={"rate": 0.4, "growth": 0.01, "repair_cost": 12, "service_cost": service},
    )
    assert min(found) == pytest.approx(cost, abs=5e-4)
    assert (found.index(min(found)) + 1) / 10 == interval
