"""A supplier's least order and the cost of waiting, for parts that are planned from issues."""

import numpy as np
import pytest
from scipy import stats

from tests.issues.conftest import day, movements

SINGLES = movements(A=(np.arange(40) * 25, [1] * 40))  # 0.04 a day, or 0.84 in a lead time


@pytest.fixture
def stocked(plan):
    def run(**spares):
        overrides = {f"spares.{key}": value for key, value in spares.items()}
        return plan(SINGLES, "Part\nA", as_of=day(999), overrides=overrides).parts[0].plan

    return run


@pytest.mark.parametrize(
    ("terms", "quantity"), [({"min_order": 50}, 50), ({"min_order": 50, "pack_size": 12}, 60)]
)
def test_an_order_is_the_least_that_the_supplier_takes(stocked, terms, quantity):
    """The economic order is only √(2 · 20 · 14.6 / 10), or about 8."""
    assert stocked(**terms).order_quantity == quantity


def test_waiting_is_costed_over_the_horizon(stocked):
    """Stock on hand plus on order is even from the min + 1 to the max, and demand is Poisson."""
    found, demand = stocked(stockout_cost="2/day"), np.arange(30)
    levels = found.reorder_point + 1 + np.arange(found.order_quantity)
    owed = (np.maximum(demand - levels[:, None], 0) @ stats.poisson(0.84).pmf(demand)).mean()
    assert found.stockout_cost == pytest.approx(2 * 365 * owed, rel=1e-3)
