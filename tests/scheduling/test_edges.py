"""Rounds of positions that run at different paces, and stock that is already on order."""

import pytest

import maintplan
from tests.scheduling.plant import column, config, day


@pytest.mark.parametrize("policy", ["block", "minimal_repair"])
def test_rounds_keep_up_with_the_position_that_runs_most(tmp_path, policy):
    """480 hours take 30 days at 16 a day, so both are replaced on days 30, 60 and 90."""
    (path := tmp_path / "positions.csv").write_text("Position,Age,Usage (h/day)\nA,0,8\nB,0,16\n")
    settings = config(
        scale=900,
        interval=480,
        horizon="100 days",
        policy=policy,
        time_unit="hour",
        usage="8 h/day",
    )
    result = maintplan.schedule(settings, installed=path, by="week")
    assert [job.date for job in result.jobs] == [day(30)] * 2
    weeks = [30 // 7, 60 // 7, 90 // 7]
    assert column(result, "planned") == pytest.approx([2 * (n in weeks) for n in range(15)])


def test_stock_on_order_reaches_the_shelf_after_a_lead_time():
    """One fails in five days, and there is so much stock that no more is ordered."""
    spares = {"lead_time": 10, "on_hand": 12, "on_order": 30}
    result = maintplan.schedule(config(1, 50, "never", 40, spares, units=10))
    on_the_shelf, awaited = result.shelf
    assert not result.orders
    assert on_the_shelf[[5, 9, 10, 30]] == pytest.approx([11, 10.2, 40, 36], abs=0.25)
    assert not awaited.any()
