"""The figures of Hoseini et al. (2019)."""

import numpy as np
import pytest

import maintplan
from tests.conftest import ROOT

EXPONENTIAL = ROOT / "configs/default.yaml"
WEIBULL = ROOT / "configs/hoseini-weibull.yaml"
FIFTEEN = {"intervals.to": 0.75}


def by_interval(path):
    return sorted(maintplan.rank(path).candidates, key=lambda candidate: candidate.interval)


def column(path, criterion):
    return np.array([candidate.scores[criterion] for candidate in by_interval(path)])


def numbers(text):
    return np.array(text.split(), dtype=float)


def solve(path=EXPONENTIAL, **overrides):
    return maintplan.solve(maintplan.load(path, overrides))


def decision(solution):
    return solution.plan.interval, solution.plan.order_quantity


def test_table_7_exponential():
    a = ".089426 .096566 .099198 .100561 .101391 .101948 .102345 .102642 .102871 .103052"
    r = ".150545 .136219 .123256 .111526 .100913 .091310 .082621 .074758 .067644 .061207"
    c = ".033270 .054129 .074072 .089361 .102215 .113120 .122447 .130476 .137429 .143480"
    assert column(EXPONENTIAL, "availability") == pytest.approx(numbers(a), abs=1e-6)
    assert column(EXPONENTIAL, "reliability") == pytest.approx(numbers(r), abs=1e-6)
    assert column(EXPONENTIAL, "remaining_life") == pytest.approx([0.1] * 10)
    cost = column(EXPONENTIAL, "cost_rate")
    assert cost[1] == pytest.approx(0.055597, abs=1e-6)  # the slip, which lifts the other nine
    assert np.delete(numbers(c) / cost - 1, 1) == pytest.approx([0.00155] * 9, abs=5e-5)


def test_table_7_weibull_reliability():
    r = ".109474 .108656 .107306 .105445 .103099 .100302 .097095 .093521 .08963 .085472"
    assert column(WEIBULL, "reliability") == pytest.approx(numbers(r), abs=1e-6)


def test_table_8():
    printed = numbers(".0911 .096127 .0988 .1005 .1015 .1021 .1025 .1026 .10265 .10258")
    scores = [candidate.score for candidate in by_interval(EXPONENTIAL)]
    assert scores == pytest.approx(printed, abs=1e-4)
    assert scores[1] == pytest.approx(0.096127, abs=1e-6)  # printed as 0.0956
    third = pytest.approx(1 / 3)
    assert list(maintplan.rank(EXPONENTIAL).weights.values()) == [third, third, 0, third]


def test_the_leader_depends_on_the_candidates():
    assert maintplan.rank(EXPONENTIAL).candidates[0].interval == 0.45
    assert maintplan.rank(maintplan.load(EXPONENTIAL, FIFTEEN)).candidates[0].interval == 0.15


@pytest.mark.parametrize(
    ("interval", "quantity", "cost", "availability", "reliability", "inventory"),
    [
        (0.5, 24, 127949, 0.9483, 0.3679, 16501),
        (0.45, 27, 133582, 0.9467, 0.4066, 17754),
        (0.45, 33, 133582, 0.9467, 0.4066, 19981),
        (0.35, 36, 149927, 0.9418, 0.4966, 21742),
        (0.3, 40, 162288, 0.9382, 0.5488, 23743),
        (0.25, 53, 179604, 0.9331, 0.6065, 29721.5),
    ],
)
def test_tables_10_and_12_at_the_printed_plans(
    interval, quantity, cost, availability, reliability, inventory
):
    plan = maintplan.solve(EXPONENTIAL, interval=interval, quantity=quantity).plan
    assert (plan.cost_rate, plan.inventory_cost) == pytest.approx((cost, inventory), abs=1)
    assert (plan.availability, plan.reliability) == pytest.approx(
        (availability, reliability), abs=1e-4
    )
    assert plan.remaining_life == 0.5


def test_table_12_under_the_stated_priorities():
    goals = [10000, 12000, 15000, 16000, 18000, 20000, 22000, 24000, 30000]
    runs = maintplan.sweep(EXPONENTIAL, {"g6": goals}, solver="cbc").runs
    assert list(map(decision, runs)) == [(0.5, 24)] * 4 + [(0.45, 27)] * 5
    assert [run.values["g6"] for run in runs if run.changed] == [18000]


def test_every_quantity_from_27_to_33_meets_20000():
    solution = solve(g6=20000)
    printed = maintplan.solve(maintplan.load(EXPONENTIAL, {"g6": 20000}), quantity=33)
    assert solution.equal_quantities == (27, 33)
    assert printed.plan.total_cost - solution.plan.total_cost == pytest.approx(2227, abs=0.5)


@pytest.mark.parametrize(
    ("g6", "interval", "quantity"), [(22000, 0.35, 36), (24000, 0.3, 40), (30000, 0.25, 53)]
)
def test_table_12s_last_rows_come_from_other_priorities(g6, interval, quantity):
    solution = solve(g6=g6, priorities="inventory_cost > reliability")
    largest = (solution.equal_quantities or [solution.plan.order_quantity])[-1]
    assert (solution.plan.interval, largest) == (interval, quantity)


def test_table_13():
    fifteen = maintplan.load(EXPONENTIAL, FIFTEEN)
    plan = maintplan.solve(fifteen, interval=0.7, quantity=20).plan
    assert plan.cost_rate == pytest.approx(113953, abs=0.5)
    assert decision(maintplan.solve(fifteen)) == (0.6, 20)


@pytest.mark.parametrize("formulas", ["exact", "published"])
def test_the_weibull_example(formulas):
    solution = solve(WEIBULL, formulas=formulas)
    plan = solution.plan
    assert decision(solution) == (0.5, 24)
    assert plan.cost_rate == pytest.approx(72753.89, abs=0.005)
    assert (plan.availability, plan.remaining_life) == pytest.approx((0.974901, 0.545641), abs=5e-7)
    table_11 = {"g6": [2000, 15000, 20000, 25000, 30000, 50000], "formulas": [formulas]}
    assert set(map(decision, maintplan.sweep(WEIBULL, table_11).runs)) == {(0.5, 24)}


@pytest.mark.parametrize("path", [EXPONENTIAL, WEIBULL])
def test_running_to_failure_beats_every_candidate(path):
    result = maintplan.evaluate(path)
    assert result.run_to_failure.cost_rate < min(c.cost_rate for c in result.candidates)
    assert any("Running to failure is cheaper" in note for note in maintplan.solve(path).notes)
