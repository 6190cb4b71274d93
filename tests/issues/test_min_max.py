"""A min and a max that work where they are typed in, for parts that are known by their issues."""

import numpy as np
import pytest

import maintplan
from tests.issues.conftest import DEFAULTS, day, movements
from tests.issues.store import lumpy, run_store

ONE = "Part\nA\n"
MONTHLY = (np.arange(36) * 30, [1] * 36)
GREASE = lumpy(np.random.default_rng(2), 0.05, lambda r, n: r.choice([0.05, 0.1, 0.25], n), 4000)


def terms(**spares):
    return DEFAULTS | {"spares": DEFAULTS["spares"] | spares}


@pytest.mark.parametrize("target", [{}, {"service_level": 0.95}, {"fill_rate": 0.5}])
@pytest.mark.parametrize("sizes", [[40] * 7, [37, 40, 41, 43, 39, 40, 42], [40] * 3])
def test_the_max_holds_a_usual_issue(plan, target, sizes):
    history = movements(A=(np.arange(len(sizes)) * 365, sizes))
    (part,) = plan(history, ONE, terms(unit_price=300, lead_time=7, **target)).parts
    assert 40 <= part.plan.max <= 43


@pytest.mark.parametrize(("cost", "most"), [("0.01/day", 0), ("500/day", 40)])
def test_with_a_price_on_waiting_it_holds_a_whole_issue_or_none(plan, cost, most):
    history = movements(A=(np.arange(7) * 365, [40] * 7))
    (part,) = plan(history, ONE, terms(unit_price=300, lead_time=1, stockout_cost=cost)).parts
    assert part.plan.max in (most, 2 * most)


def test_an_issue_that_is_met_in_part_counts_against_the_service_level(plan):
    """With next to no lead time, an order comes too late only if its issue is not met whole."""
    sizes = [1, 1, 1, 1, 40] * 4
    history = movements(A=(np.arange(20) * 200, sizes))
    config = terms(unit_price=300, lead_time=0.01, order_cost=0, service_level=0.95)
    assert plan(history, ONE, config).parts[0].plan.max == 40
    capped = terms(unit_price=300, lead_time=0.01, order_cost=0, max_stock=39)
    assert plan(history, ONE, capped).parts[0].plan.service_level == pytest.approx(0.8, abs=0.02)


@pytest.mark.parametrize("spares", [{"fill_rate": 0.8}, {"lead_time": 0, "order_cost": 0}])
def test_a_part_that_goes_in_sets_holds_no_odd_pieces(plan, spares):
    found = plan(movements(A=(MONTHLY[0], [10] * 36)), ONE, terms(**spares)).parts[0].plan
    assert found.max % 10 == 0 and (found.max == 0) == ("lead_time" in spares)


def test_todays_min_follows_from_a_max_and_a_quantity_in_fractions(plan):
    history, parts = movements(A=(GREASE[0] // 1, GREASE[1])), "Part,Max,Reorder qty\nA,1.5,1\n"
    assert plan(history, parts, terms(reorder_when="below")).parts[0].current.min == 0.51


def test_the_max_holds_the_pieces_of_a_job(plan):
    config = terms(unit_price=9000, order_cost=0, per_job=6)
    assert plan(movements(A=MONTHLY), ONE, config).parts[0].plan.max == 6


@pytest.mark.parametrize(("cap", "most"), [({"max_stock": 6}, 6), ({"shelf_life": "6 months"}, 6)])
def test_a_cap_holds_with_the_fill_rate_and_under_a_budget(plan, cap, most):
    times, sizes = lumpy(np.random.default_rng(4), 1 / 28, lambda r, n: np.ones(n), 200_000 // 4)
    history = movements(A=(times // 1, sizes))
    assert plan(history, ONE, terms(unit_price=5)).parts[0].plan.max > most
    found = plan(history, ONE, terms(unit_price=5, **cap), budget=100).parts[0].plan
    filled = run_store(times, sizes, found.reorder_point, found.order_quantity, 21, times[-1])[0]
    assert found.max == most and found.fill_rate >= 0.95
    assert found.fill_rate == pytest.approx(filled, abs=0.015)


def test_a_cap_that_breaks_a_stated_target_is_infeasible_and_the_default_one_warns(plan):
    history = movements(A=MONTHLY, B=MONTHLY)
    (capped, _) = plan(history, "Part,spares.max_stock\nA,1\nB,\n").parts
    assert capped.plan.max == 1 and "not 95.0%" in capped.warnings[0]
    stated = "Part,spares.max_stock,Fill rate\nA,1,0.95\nB,,\n"
    with pytest.raises(maintplan.InfeasibleError, match=r"'A'.*spares\.max_stock"):
        plan(history, stated)
    result = plan(history, stated, skip_invalid=True, backtest="6 months")
    assert [part.name for part in (*result.parts, *result.skipped)] == ["B", "A"]


def test_a_system_that_orders_below_its_min(plan):
    """A min of 0 and a max of 1 there wait until a piece is owed, and then order two."""
    history, parts = movements(A=MONTHLY), "Part,Min,Max\nA,0,1\n"
    usual, below = (plan(history, parts, terms(reorder_when=w)).parts[0] for w in (None, "below"))
    assert (below.plan.min, below.plan.max) == (usual.plan.min + 1, usual.plan.max)
    assert below.current.fill_rate == pytest.approx(usual.current.fill_rate / 2)


@pytest.mark.parametrize("when", ["at_or_below", "below"])
def test_bulk_goods_keep_their_fractions(plan, when):
    times, sizes = GREASE
    config = terms(unit_price=900, lead_time=28, reorder_when=when, fill_rate=0.98)
    parts = "Part,Min,Max,On hand\nA,0.35,1.35,1.75\n"
    (part,) = plan(movements(A=(times // 1, sizes)), parts, config).parts
    found, today = part.plan, part.current
    assert 0 < found.min < 0.6 and found.max == found.reorder_point + found.order_quantity
    assert found.min == pytest.approx(found.reorder_point + 0.01 * (when == "below"))
    assert (today.min, today.max, part.on_hand) == (0.35, 1.35, 1.75)
    assert part.excess_stock == pytest.approx(900 * (1.75 - found.max))
    times, sizes = lumpy(
        np.random.default_rng(3), len(times) / 4000, lambda r, n: r.choice(sizes, n), 4e5
    )
    for rule in (found, today):
        point, quantity = round(100 * rule.reorder_point), round(100 * rule.order_quantity)
        filled = run_store(times, np.rint(100 * sizes), point, quantity, 28, 4e5)[0]
        assert rule.fill_rate == pytest.approx(filled, abs=0.01)


@pytest.mark.parametrize(("on_hand", "orders"), [(0.75, False), (0.05, True)])
def test_three_quarters_of_a_drum_need_no_order(tmp_path, on_hand, orders):
    (parts := tmp_path / "parts.csv").write_text(f"Part,On hand\nA,{on_hand}\n")
    (issues := tmp_path / "issues.csv").write_text(movements(A=(GREASE[0] // 1, GREASE[1])))
    config = terms(unit_price=900, lead_time=28)
    (part,) = maintplan.schedule(config, parts=parts, history=issues, today="2026-01-05").parts
    assert (part.on_hand, bool(part.order_today)) == (on_hand, orders)


def test_litres_below_the_min_are_ordered(tmp_path):
    (issues := tmp_path / "issues.csv").write_text(
        movements(A=(MONTHLY[0], [2.25, 3.5, 4.25] * 12))
    )
    (parts := tmp_path / "parts.csv").write_text(ONE)

    def planned(**spares):
        config = terms(reorder_when="below", **spares)
        return maintplan.schedule(config, parts=parts, history=issues, today="2026-01-05").parts[0]

    least = planned().plan.min
    assert least == pytest.approx(planned().plan.reorder_point + 0.1)
    assert planned(on_hand=least - 0.05).order_today > planned(on_hand=least).order_today == 0


BURST = (np.array([0, 1, 2, 4, 7, 8, 10, 11]), [2, 30, 35, 18, 12, 24, 16, 3])


@pytest.mark.parametrize("others", [{}, {"B": MONTHLY}])
def test_a_burst_is_not_a_rate(plan, others):
    history = movements(A=(BURST[0] + 1050, BURST[1]), **others)
    (part,) = plan(history, ONE, terms(lead_time=240)).parts
    assert (part.evidence, part.plan.max) == ("few", 140)
    assert part.plan.demand == pytest.approx(140 * 365 / 240)
    assert "shows no rate" in part.warnings[0]


def test_a_newer_part_needs_a_quarter_to_show_its_rate(plan):
    history = movements(A=(BURST[0] + 1050, BURST[1]), B=MONTHLY)
    (part,) = plan(history, ONE, terms(lead_time=3)).parts
    assert (part.evidence, part.plan.demand) == ("few", pytest.approx(140 * 365 / 90))
    assert part.plan.max <= 2 + 30 + 35


@pytest.mark.parametrize(("late", "partial"), [(1, False), (4, True)])
def test_a_file_in_which_many_items_start_late_is_called_partial(plan, late, partial):
    parts = {f"N{n}": (np.arange(12) * 20 + 800, [1] * 12) for n in range(late)}
    warnings = plan(movements(A=MONTHLY, B=MONTHLY, **parts)).warnings
    assert any("looks partial" in warning for warning in warnings) == partial


def test_a_backtest_completes_todays_min_from_the_past_alone(plan):
    times, sizes = np.arange(110) * 10, np.where(np.arange(110) < 73, 1, 9)
    history, parts = movements(A=(times, sizes)), "Part,Min\nA,3\n"
    then = plan(history, parts, as_of=day(725)).parts[0].plan.order_quantity
    run = plan(history, parts, backtest="365 days").parts[0].backtest
    filled = run_store(times[73:] - 726, sizes[73:], 3, then, 21, 365)[0]
    assert run.current_fill_rate == pytest.approx(filled)
