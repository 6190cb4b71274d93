"""The backtest's lead times and its summary, on replays that are short enough to do by hand."""

import pytest

from tests.issues.conftest import DEFAULTS, day, movements

RULES = "Part,Unit price,Current min,Current max\n"
EARLIER = list(range(0, 300, 30))


@pytest.fixture
def replayed(plan):
    """Each part has single issues for 300 days, and then the given ones in a replay of 100."""

    def run(rules, config=DEFAULTS, **later):
        issues = {
            name: (EARLIER + [300 + t for t in sizes], [1] * len(EARLIER) + list(sizes.values()))
            for name, sizes in later.items()
        }
        return plan(movements(**issues), RULES + rules, config, backtest="100 days", as_of=day(399))

    return run


@pytest.mark.parametrize("time_unit", ["hour", "day", "week"])
def test_a_delivery_takes_its_lead_time_in_any_time_unit(replayed, time_unit):
    """The shelf is emptied on day 10. Two pieces wait from day 20 until four come on day 31."""
    spares = DEFAULTS["spares"] | {"lead_time": "3 weeks"}
    config = DEFAULTS | {"time_unit": time_unit, "spares": spares}
    run = replayed("A,40,0,4", config, A={10: 4, 20: 2, 40: 1}).parts[0].backtest
    assert run.current_fill_rate == pytest.approx(5 / 7)
    assert run.current_stock == pytest.approx((4 * 10 + 2 * 9 + 1 * 60) / 100)


def test_the_fill_rate_by_piece_weighs_parts_by_their_use(replayed):
    """A gets its 2 pieces, and B 4 of its 8."""
    reached = replayed("A,40,0,4\nB,40,0,4", A={10: 2}, B={10: 8}).backtest.current
    assert (reached.fill_rate, reached.piece_fill_rate) == pytest.approx((0.75, 0.6))


def test_the_stock_of_a_part_that_nobody_asked_for_still_counts(replayed):
    """A holds 4 for half of the time and then 2, and B holds 5 throughout."""
    reached = replayed("A,40,0,4\nB,100,1,5", A={50: 2}, B={}).backtest.current
    assert (reached.parts, reached.stock_value) == (1, pytest.approx(3 * 40 + 5 * 100))
