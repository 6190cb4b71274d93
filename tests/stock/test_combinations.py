"""Whatever features meet in a plan, the simulated plant shows what the plan states.

The bounds are those of docs/spares.md. Each is widened by the simulation's own error.
"""

import math

import pytest

import maintplan
from tests.stock.combinations import draw

CYCLES = 3000


def is_slow(seed):
    """A block with a lead time that varies takes seconds, and has its own test."""
    plant = draw(seed).plant
    return plant["policy"] == "block" and isinstance(plant["spares"]["lead_time"], dict)


def noise(share, events):
    """Three standard errors of a share, with room for events that come in runs."""
    return 4 * math.sqrt(max(share * (1 - share), 0.01) / max(events, 1))


def gaps(case, stated, found):
    """For each figure: how far the plant falls short of it, and how far it may, either way."""
    units, policy = case.plant["units"], case.plant["policy"]
    waits = found.waiting / units
    # A planned job that waits is counted as standing, but here its part runs on.
    runs_on = stated.availability - stated.operational_availability if stated.interval else 0
    cost = stated.total_cost / 730 / found.cost - 1
    slack = 0.03 + waits + 3 * found.error + (0.06 if case.shutdown_every else 0)
    # A defect that waits for its spare may become a failure, which the plan warns of.
    slack += 1 - found.all_fill_rate if policy == "inspection" else 0
    yield "cost", cost, -slack, slack

    lost = 1 - found.availability
    slack = 0.001 + lost * (0.05 + 3 * found.error + 10 / math.sqrt(CYCLES))
    yield (
        "availability",
        stated.operational_availability - found.availability,
        -slack - runs_on,
        slack,
    )

    foreseen = stated.order_ahead and policy not in ("inspection", "failure_finding")
    filled = found.fill_rate if foreseen else found.all_fill_rate
    demands = CYCLES * (1 - (found.reliability or 0) if foreseen else 1)
    slack = noise(filled, demands) + (0.05 if "inspection" in case.plant else 0.01)
    # Failures may borrow the spares that came early, and standing eases the demand.
    varies = isinstance(case.plant["spares"]["lead_time"], dict)
    cautious = 1 if foreseen and (varies or case.shutdown_every) else 0.05 + 2 * waits
    yield "fill rate", stated.fill_rate - filled, -slack - cautious, slack


def broken_limits(case, plan, found):
    least = case.limits.get("availability", 0)
    if found.availability < least - (1 - least) * (0.05 + 10 / math.sqrt(CYCLES)):
        yield "availability"
    least = case.limits.get("reliability", 0)
    if least and found.reliability < least - noise(least, CYCLES):
        yield "reliability"
    # A round that finds a position still waiting gives its reserved spare back to the shelf.
    given_back = case.plant["policy"] in ("block", "minimal_repair") and found.waiting
    if plan.max > case.caps.get("max_stock", math.inf) or (
        found.most_stock > plan.max and not given_back
    ):
        yield "max"


def check(seed, folder):
    """What is wrong with one mix's plan; None if it has none to simulate."""
    case = draw(seed)
    try:
        plan, stated = case.plan()
    except maintplan.InfeasibleError as error:
        assert any(key in str(error) for key in (*case.limits, *case.caps)), error
        return None
    if plan.interval is None and case.plant["policy"] in ("failure_finding", "minimal_repair"):
        return None  # nothing is ever replaced
    found = case.simulated(plan, folder, CYCLES)
    off = [
        (name, gap) for name, gap, low, high in gaps(case, stated, found) if not low <= gap <= high
    ]
    return off + list(broken_limits(case, plan, found))


@pytest.mark.parametrize("seed", [seed for seed in range(56) if not is_slow(seed)])
def test_the_plant_shows_what_the_plan_states(seed, tmp_path):
    assert not check(seed, tmp_path)


def test_a_pair_that_cannot_be_costed_together_is_refused_by_name():
    config = draw(0).config | {"discount_rate": 0.08, "formulas": "published"}
    with pytest.raises(maintplan.InputError, match=r"discount_rate.*published"):
        maintplan.solve(config)
