"""Dates, shutdowns, periods and orders, each worked out by hand."""

import datetime
import math

import pytest

import maintplan
from tests.conftest import ROOT
from tests.scheduling.plant import TODAY, column, config, day, scheduled


def dates(result):
    return {job.position: (job.date - TODAY).days for job in result.jobs}


def shutdowns(*days, **more):
    return {"dates": [str(day(n)) for n in days], **more}


def test_jobs_come_by_date_with_the_overdue_first(tmp_path):
    jobs = scheduled(tmp_path, [10.5, 40, 43, 55], config()).jobs
    assert [(j.position, j.due, j.date, j.overdue, j.days_overdue) for j in jobs] == [
        ("P3", TODAY, TODAY, True, 15),
        ("P2", TODAY, TODAY, True, 3),
        ("P1", TODAY, TODAY, False, 0),
        ("P0", day(29), day(29), False, 0),
    ]
    risk = 1 - math.exp((10.5 / 60) ** 3 - (40 / 60) ** 3)
    assert [job.failure_risk for job in jobs] == pytest.approx([0, 0, 0, risk])


def test_running_to_failure_has_no_dates(tmp_path):
    result = scheduled(
        tmp_path, [0, 30], config(interval="never", horizon=35, shutdowns=shutdowns(9))
    )
    assert [(j.position, j.due, j.date) for j in result.jobs] == [
        ("P1", None, None),
        ("P0", None, None),
    ]
    assert result.jobs[0].failure_risk == pytest.approx(1 - math.exp(0.5**3 - (65 / 60) ** 3))
    assert (result.shutdowns, result.comparison, result.totals.planned) == ((), None, 0)


@pytest.mark.parametrize(
    ("more", "rule", "expected"),
    [
        ({}, {}, [10, 10, 30, 30, 10]),
        ({}, {"rule": "before"}, [10, 10, 10, 30, 10]),
        ({"goals": {"reliability": 0.5}}, {}, [10, 10, 10, 30, 10]),
        ({"limits": {"reliability": {"min": 0.5}}}, {}, [10, 10, 10, 30, 10]),
        ({"goals": {"reliability": 0.5}}, {"rule": "nearest"}, [10, 10, 30, 30, 10]),
    ],
)
def test_the_shutdown_of_each_job(tmp_path, more, rule, expected):
    """They are overdue, due on a tie, just past it, on a shutdown, and before the first."""
    settings = config(shutdowns=shutdowns(-5, 30, 10, **rule), **more)
    result = scheduled(tmp_path, [50, 20, 19, 10, 38], settings)
    assert dates(result) == {f"P{n}": days for n, days in enumerate(expected)}


def test_later_shutdowns_are_assumed_and_said_to_be(tmp_path):
    settings = config(horizon=75, shutdowns=shutdowns(10, 30), spares={"lead_time": 14})
    result = scheduled(tmp_path, [50, 10], settings)
    assert [(s.date, s.assumed, s.work[0].positions, s.spares) for s in result.shutdowns] == [
        (day(10), False, ("P0",), 1),
        (day(30), False, ("P1",), 1),
        (day(50), True, ("P0",), 1),
        (day(70), True, ("P1",), 1),
    ]
    assert [s.work[0].order_by for s in result.shutdowns[:2]] == [TODAY, day(16)]
    assert result.shutdowns[0].expected_spares == pytest.approx(math.exp((50 / 60) ** 3 - 1))
    assert any("assumed every 20 days" in note for note in result.notes)
    single = scheduled(tmp_path, [0], config(horizon=75, shutdowns=shutdowns(-15)))
    assert [s.date for s in single.shutdowns] == [day(25), day(65)]
    assert any("at the plan's interval" in note for note in single.notes)


def test_shutdowns_every_few_months_keep_their_day_of_the_month():
    every = {"first": "2019-08-31", "every": "6 months"}
    result = maintplan.schedule(config(horizon=400, shutdowns=every))
    assert [str(s.date) for s in result.shutdowns] == ["2026-02-28", "2026-08-31"]
    assert "cannot keep the plan's interval of 40 days" in result.warnings[-1]


def test_the_calendar_beside_free_dates_and_running_to_failure(tmp_path):
    def cost(**more):
        return scheduled(tmp_path, [5, 30], config(**more)).totals.cost

    stops = shutdowns(25, 50)
    costs = scheduled(tmp_path, [5, 30], config(shutdowns=stops)).comparison
    expected = cost(shutdowns=stops), cost(), cost(interval="never")
    assert (costs.shutdowns, costs.free_dates, costs.run_to_failure) == pytest.approx(expected)
    assert costs.long_run_failure == pytest.approx(2 * 140 * 900 / 60 / math.gamma(4 / 3))


@pytest.mark.parametrize(
    ("horizon", "by", "ends"),
    [
        (70, "month", ["2024-02-29", "2024-03-31", "2024-04-10"]),
        (64, "month", ["2024-02-29", "2024-04-04"]),
        (15, "week", ["2024-02-07", "2024-02-15"]),
        (180, "quarter", ["2024-04-30", "2024-07-29"]),
        (2.5, "year", ["2024-02-03"]),
    ],
)
def test_periods_are_real_ones(horizon, by, ends):
    periods = maintplan.schedule(config(horizon=horizon), today="2024-01-31", by=by).periods
    assert [str(period.end) for period in periods] == ends
    assert [str(period.start) for period in periods] == ["2024-01-31", *ends[:-1]]


@pytest.mark.parametrize(
    ("ahead", "on_hand", "on_order"),
    [
        (ahead, on_hand, on_order)
        for ahead in (True, False)
        for on_hand in range(9)
        for on_order in (0, 2)
    ],
)
def test_todays_order(tmp_path, ahead, on_hand, on_order):
    """Jobs on days 0, 0, 3, 9, 10 and 10 are within the lead time; that on day 11 is not."""
    spares = {"lead_time": 10, "order_ahead": ahead, "on_hand": on_hand, "on_order": on_order}
    settings = config(units=7, spares=spares)
    result = scheduled(tmp_path, [45, 40, 37, 31, 30, 29.5, 29], settings, quantity=3)
    point, stock, expected = (
        maintplan.solve(settings, quantity=3).plan.reorder_point,
        on_hand + on_order,
        0,
    )
    while stock + expected - 6 * ahead <= point or stock + expected < 6:
        expected += 3
    firm = [(o.quantity, o.cost) for o in result.orders if o.date == TODAY and o.firm]
    assert firm == ([(expected, 30 * expected)] if expected else [])
    late = [job.position for job in result.jobs if job.spare_arrives == day(10)]
    assert late == ["P0", "P1", "P2", "P3"][stock:]
    assert any("no spare can arrive" in warning for warning in result.warnings) == bool(late)


def test_a_round_is_ordered_one_lead_time_ahead():
    spares = {"lead_time": 15, "order_ahead": True, "on_hand": 0}
    settings = config(policy="minimal_repair", units=5, horizon=110, spares=spares)
    result = maintplan.schedule(settings, by="week", quantity=5)
    assert [(o.date, o.quantity, o.firm, o.arrives) for o in result.orders] == [
        (day(n - 15), 5, False, day(n)) for n in (40, 80, 120)
    ]
    assert column(result, "ordered").nonzero()[0].tolist() == [3, 9, 14]
    assert (result.totals.ordered, result.totals.purchases) == (450, 300)
    assert not result.shelf.any()


def test_a_steady_flow_is_ordered_at_the_reorder_point():
    settings = config(1, 50, "never", units=10, spares={"lead_time": 10, "on_hand": 12})
    result = maintplan.schedule(settings, quantity=6)
    # One fails in five days, and the mean stock rounds to the reorder point half a spare early.
    first = math.ceil((12 - result.parts[0].plan.reorder_point - 0.5) * 5) - 1
    assert [(o.date, o.quantity) for o in result.orders] == [
        (day(n), 6) for n in range(first, 141, 30)
    ]


def test_a_pair_takes_two_spares(tmp_path):
    result = scheduled(
        tmp_path, [50], config(policy="parallel", spares={"lead_time": 5, "on_hand": 1})
    )
    assert (result.jobs[0].spares, result.parts[0].reserved) == (2, 2)
    assert result.jobs[0].spare_arrives == day(5)


def test_a_log_gives_the_ages_and_the_date():
    path = ROOT / "configs/from-work-orders.yaml"
    result, later = maintplan.schedule(path), maintplan.schedule(path, today="2025-07-30")
    assert (result.today, result.today_from) == (datetime.date(2025, 6, 30), "records")
    rows = (ROOT / "configs/records/work-orders.csv").read_text(encoding="utf-8").splitlines()
    assert len(result.jobs) == 16
    assert all(any(job.position in row for row in rows) for job in result.jobs)
    ages = {job.position: job.age for job in result.jobs}
    assert {j.position: j.age - 30 * 12 / 365 for j in later.jobs} == pytest.approx(ages)
    assert any("have run on since" in note for note in later.notes)
    with pytest.raises(maintplan.InputError, match="fitted after today"):
        maintplan.schedule(path, today="2024-01-01")
    fewer = maintplan.schedule(path, overrides={"units": 20, "lifetime.estimate": "mle"})
    assert "show 16 positions in service, but `units` is 20" in " ".join(fewer.warnings)


def test_without_ages_all_are_new():
    few, many = (maintplan.schedule(config(units=n)) for n in (3, 5000))
    assert [(job.position, job.age, job.count) for job in few.jobs] == [(n, 0, 1) for n in "123"]
    assert [(job.count, job.spares) for job in many.jobs] == [(5000, 5000)]
    assert many.totals.spares / 5000 == pytest.approx(few.totals.spares / 3)
    assert "all positions are taken as new" in few.notes[0]


def test_a_list_is_the_sum_of_its_parts(tmp_path):
    (parts := tmp_path / "parts.csv").write_text(
        "Part,Units,Scale,Policy\n007,2,60,\nB,1,90,parallel\n"
    )
    (every := tmp_path / "all.csv").write_text("Part,Position,Age\n7,P0,5\nb,P0,20\n007,P1,30\n")
    result = maintplan.schedule(config(), parts=parts, installed=every, by="week")
    alone = [
        scheduled(tmp_path, [5, 30], config()),
        scheduled(tmp_path, [20], config(scale=90, policy="parallel")),
    ]
    assert [(job.part, job.position) for job in result.jobs] == [
        ("007", "P1"),
        ("B", "P0"),
        ("007", "P0"),
    ]
    assert column(result, "cost") == pytest.approx(sum(column(one, "cost") for one in alone))
    needed = [one.totals.spares_needed["Seal"] for one in alone]
    assert result.totals.spares_needed == {"007": needed[0], "B": needed[1]}
    tight = maintplan.schedule(config(), parts=parts, installed=every, budget=270)
    plans = [part.plan for part in maintplan.catalog(parts, config(), budget=270).parts]
    assert [part.plan for part in tight.parts] == plans != [part.plan for part in result.parts]
