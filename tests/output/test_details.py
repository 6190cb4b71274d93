"""What the page and the instructions say, against plans that are solved from changed configs."""

import math
import re
from pathlib import Path

import pytest
from scipy import stats

import maintplan
from maintplan.jobs.part.sensitivity import sensitivities
from maintplan.jobs.part.solve import part_to_plan, pinned_program
from tests.conftest import ROOT

LEAD = {"distribution": "gamma", "shape": 4, "scale": 2}
PART = {
    "time_unit": "week",
    "horizon": 100,
    "units": 10,
    "lifetime": {"distribution": "weibull", "shape": 3, "mean": 50},
    "costs": {"preventive": 1000, "corrective": 5000},
    "intervals": {"from": 10, "to": 60, "step": 2},
    "current_interval": 60,
    "prefer": "cost",
    "spares": {"order_cost": 50, "holding_cost": 80, "lead_time": LEAD, "stockout_cost": 900},
}
BEARING = ROOT / "configs/inspected-bearing.yaml"


def plan(config, overrides):
    return maintplan.solve(maintplan.load(config, overrides), solver="direct").plan


@pytest.mark.parametrize(
    ("config", "name", "key", "value"),
    [
        (PART, "Lifetime shape", "lifetime.shape", 3),
        (PART, "Mean life", "lifetime.mean", 50),
        (PART, "Lead time", "spares.lead_time.scale", 2),
        (BEARING, "Warning time", "inspection.warning_time", 8),
        (BEARING, "Inspection cost", "inspection.cost", 30),
    ],
)
def test_an_input_a_fifth_lower_and_higher(config, name, key, value):
    pinned = {} if config is PART else {"intervals": [2, 3, 4, 5, 6]}
    part = part_to_plan(maintplan.load(config, pinned | {key: value}), None, None)
    rows = sensitivities(pinned_program(part, "direct", None, None))
    (row,) = (row for row in rows if row.name == name)
    expected = [plan(config, pinned | {key: value * f}).total_cost for f in (0.8, 1.2)]
    assert [row.lower.total_cost, row.higher.total_cost] == pytest.approx(expected, rel=1e-6)


def test_the_page_has_the_saving_and_each_change_on_its_own_side(tmp_path):
    solution = maintplan.report(PART, tmp_path / "a.html")
    text = " ".join(re.sub("<[^>]*>", " ", Path(tmp_path / "a.html").read_text("utf-8")).split())
    saving = solution.alternatives.current.total_cost - solution.plan.total_cost
    assert f"this saves {saving:,.0f} against the current interval" in text
    lower, higher = (plan(PART, {"lifetime.mean": mean}).interval for mean in (40, 60))
    assert lower < higher
    assert re.search(f"Mean life every {lower:g} weeks, [^e]*e[^e]*every {higher:g} weeks", text)


def test_planned_spares_are_ordered_for_the_late_deliveries():
    weeks = stats.gamma(4, scale=2).ppf(0.95)
    ahead = re.search(r"([\d.]+) weeks ahead", maintplan.solve(PART).instructions[1])
    assert float(ahead[1]) == pytest.approx(weeks, abs=0.05)


def test_the_shelf_for_failures_runs_from_above_the_reorder_point():
    config = maintplan.load(PART, {"policy": "block", "spares.lead_time": 8})
    found = maintplan.solve(config, quantity=5)
    low = found.plan.reorder_point + 1
    assert f"keep {low} to {low + 4} spares" in found.instructions[-1]


def test_a_lists_saving_is_a_share_of_the_cost_before(cli):
    line = "catalog {configs}/parts.csv --config {configs}/parts-defaults.yaml"
    totals = cli(f"{line} --format json").json["totals"]
    share = totals["saving"] / math.fsum([totals["saving"], totals["total_cost"]])
    assert f"({share:.1%}) over" in cli(line).out
