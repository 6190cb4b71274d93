"""A long list skips the stock rules that a bound rules out, and its plans stay the same."""

import numpy as np
import pytest

import maintplan
from maintplan.jobs.part.part import Part
from maintplan.stock.bounds import rules_at_least
from maintplan.storeroom import options

POLICIES = ["age", "block", "minimal_repair", "parallel"]
STOCK = [
    {},
    {"service_level": 0.4},
    {"order_ahead": True},
    {"fill_rate": 0.8},
    {"stockout_cost": 3},
    {"stockout_cost": 900},
    {"stockout_cost": 40, "order_ahead": False},
]


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("spares", STOCK, ids=str)
def test_no_rule_beats_the_bound(policy, spares):
    rng = np.random.default_rng([len(policy), len(str(spares))])
    for _ in range(6):
        own = {"order_cost": 10 ** rng.uniform(0, 3), "holding_rate": 10 ** rng.uniform(-1, 1)}
        own |= {"lead_time": rng.choice([0, 1, 6, 30]), "pack_size": rng.choice([1, 1, 5])}
        config = {
            "horizon": 52,
            "units": rng.choice([1, 3, 8, 40]),
            "policy": policy,
            "prefer": "cost",
            "lifetime": {"distribution": "weibull", "shape": rng.uniform(0.7, 4), "scale": 40},
            "costs": {"preventive": 100, "corrective": 600},
            "intervals": [5, 20, 50],
            "spares": own | spares,
        }
        stock = Part.of(maintplan.load(config)).program().stock
        bound, real = rules_at_least(stock).inventory_cost, stock.rules().inventory_cost
        assert (bound <= real * (1 + 1e-9)).all(), config


@pytest.mark.parametrize("spares", STOCK[:6:2] + STOCK[5:6], ids=str)
def test_skipping_changes_no_plan(tmp_path, monkeypatch, spares):
    rng = np.random.default_rng(8)
    lines = ["name,policy,units,shape,scale,unit price,lead time,current interval"]
    for n in range(24):
        numbers = rng.integers(1, 30), rng.uniform(0.9, 4), rng.uniform(30, 90), rng.uniform(20, 90)
        times = rng.choice([0, 2, 7]), rng.choice(["", "45"])
        lines.append(",".join(map(str, (n, POLICIES[n % 4], *numbers, *times))))
    (path := tmp_path / "parts.csv").write_text("\n".join(lines))
    defaults = {
        "horizon": 52,
        "lifetime": {"distribution": "weibull"},
        "costs": {"preventive": 100, "corrective": 500},
        "intervals": {"from": 10, "to": 80, "step": 10},
        "spares": {"order_cost": 60, "holding_cost": 50} | spares,
    }
    free = maintplan.catalog(path, defaults)
    budget = (free.frontier[0].purchase_cost + free.frontier[-1].purchase_cost) / 2
    tight = maintplan.catalog(path, defaults, budget=budget)
    monkeypatch.setattr(options, "_FEW", 0)
    for whole in (free, tight):
        quick = maintplan.catalog(path, defaults, budget=whole.budget)
        for a, b in zip(quick.parts, whole.parts, strict=True):
            assert vars(a.plan) == pytest.approx(vars(b.plan))
            assert (a.saving, a.extra_cost) == pytest.approx((b.saving, b.extra_cost), abs=1e-5)
        assert quick.frontier[0].total_cost == pytest.approx(whole.frontier[0].total_cost, rel=0.02)
