import copy
from pathlib import Path

import pytest
import yaml

from maintplan.fleet import AssetRule, Plan, StockRule, load_fleet

# One part, no delays, free stock: the textbook age policy.
SIMPLE = {
    "time_unit": "day",
    "horizon": 1000,
    "replenishment_lead_time": 0,
    "maintenance": {
        "preventive": {"cost": 100},
        "corrective": {"cost": 500},
        "worst_life_fraction": 0.5,
        "expedite_cost": 40,
    },
    "spares": {
        "seal": {
            "lifetime": {"distribution": "weibull", "shape": 3, "scale": 50},
            "holding_rate": 0,
            "order_cost": 0,
        }
    },
    "assets": {
        "pump": {"parts": ["seal"], "downtime_cost": 0, "lead_time": 0, "emergency_lead_time": 0}
    },
}


@pytest.fixture
def config(tmp_path):
    """Write SIMPLE, with some dotted keys changed, to fleet.yaml in the test's folder."""

    def write(changes=None):
        data = copy.deepcopy(SIMPLE)
        for key, value in (changes or {}).items():
            *parents, last = key.split(".")
            node = data
            for parent in parents:
                node = node.setdefault(parent, {})
            node[last] = copy.deepcopy(value)
        path = tmp_path / "fleet.yaml"
        path.write_text(yaml.safe_dump(data, sort_keys=False))
        return path

    return write


@pytest.fixture
def fleet_with(config):
    return lambda changes=None: load_fleet(config(changes))


@pytest.fixture
def plan_for():
    """The same rule for every spare and every asset."""

    def build(fleet, trigger=None, stock=(0, 1), expedite=0, quality=1):
        return Plan(
            {spare.name: StockRule(*stock) for spare in fleet.spares},
            {a.name: AssetRule(expedite, quality, (trigger,) * len(a.parts)) for a in fleet.assets},
        )

    return build


@pytest.fixture
def frozen():
    """Files that maintplan 1.0.0 wrote. Never regenerate them: users hold the like."""
    return Path(__file__).parent / "frozen"


@pytest.fixture
def small(frozen):
    """Two assets with few candidates, whose searches take a moment."""
    return load_fleet(frozen / "fleet.yaml")
