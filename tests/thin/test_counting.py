"""`change_only_if.counting: maintenance`, in one part, a list, a budget and shutdowns."""

import pytest
from scipy import integrate, stats

import maintplan

LIFE = stats.weibull_min(3, scale=700)
SETTINGS = {
    "name": "Seal",
    "time_unit": "day",
    "horizon": 365,
    "units": 10,
    "lifetime": {"distribution": "weibull", "shape": 3, "scale": 700},
    "costs": {"preventive": 100, "corrective": 600},
    "intervals": [200, 400, 600],
    "current_interval": 600,
    "prefer": "cost",
    "change_only_if": {"counting": "maintenance"},
    "spares": {"order_cost": 40, "holding_cost": 30, "lead_time": 30, "unit_price": 50},
}


def yearly(t):
    return 3650 * (100 * LIFE.sf(t) + 600 * LIFE.cdf(t)) / integrate.quad(LIFE.sf, 0, t)[0]


@pytest.fixture
def parts(tmp_path):
    (tmp_path / "parts.csv").write_text("Part\nSeal\n")
    return tmp_path / "parts.csv"


def test_the_saving_leaves_out_the_stock(parts):
    stops = {"shutdowns": {"first": "2026-02-01", "every": 200}}
    for result in (
        maintplan.solve(SETTINGS),
        *maintplan.catalog(parts, SETTINGS).parts,
        *maintplan.schedule(SETTINGS | stops).parts,
    ):
        assert result.plan.interval == 400
        assert result.saving == pytest.approx(yearly(600) - yearly(400))


def test_a_budget_keeps_an_interval_whose_change_would_pay(parts):
    spent = 50 * 3650 / integrate.quad(LIFE.sf, 0, 600)[0]
    [part] = maintplan.catalog(parts, SETTINGS, budget=1.01 * spent).parts
    assert (part.plan.interval, part.plan.purchase_cost) == (600, pytest.approx(spent))
