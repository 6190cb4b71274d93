import shutil
import subprocess
import time
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy import stats

from benchmarks.fleet_reference import WANG
from benchmarks.harness import MAINTPLAN
from maintplan.errors import InputError
from maintplan.fleet import Estimate, compare, load_fleet, optimize, study
from maintplan.fleet.experiments.anova import Design
from maintplan.fleet.experiments.factorial import PAPER_FACTORS, scaled
from maintplan.fleet.model import Factor
from maintplan.fleet.simulation.layout import FleetArrays, to_decisions
from maintplan.fleet.simulation.measure import Purpose, stream_key
from maintplan.jobs.fleet import runs as jobs


def design(names):
    return Design(names, [levels[::-1] for levels in product((False, True), repeat=len(names))])


def test_anova_with_replications_matches_montgomery():
    # Montgomery, Design and Analysis of Experiments, section 6.2: a chemical process's yield.
    yields = [(28, 25, 27), (36, 32, 32), (18, 19, 23), (31, 30, 29)]
    anova = design("AB").independent([Estimate(np.mean(y), stats.sem(y)) for y in yields], 3)
    assert (anova.error, anova.error_df) == ("replications", 8)
    assert [e.effect for e in anova.effects] == pytest.approx([8.33, -5, 1.67], abs=0.005)
    assert [e.f for e in anova.effects] == pytest.approx([53.15, 19.13, 2.13], rel=0.002)
    assert [e.p for e in anova.effects] == pytest.approx([0.0001, 0.0024, 0.1826], abs=0.0003)


def test_anova_of_six_factors_matches_nested_regressions():
    six, rng = design("ABCDEF"), np.random.default_rng(0)
    signs = np.array([levels[::-1] for levels in product((-1, 1), repeat=6)])
    costs = 100 + 3 * signs[:, 0] + signs[:, 1] * signs[:, 4] + rng.normal(size=64)
    anova = six.independent([Estimate(cost, 0.1) for cost in costs], 10)
    terms = [signs[:, ["ABCDEF".index(f) for f in e.factors]].prod(axis=1) for e in anova.effects]

    def residual(columns):
        return np.linalg.lstsq(np.column_stack([np.ones(64), *columns]), costs)[1][0]

    assert (anova.error, anova.error_df, len(terms)) == ("interactions", 42, 21)
    for i, effect in enumerate(anova.effects):
        f = (residual(terms[:i] + terms[i + 1 :]) / residual(terms) - 1) * 42
        assert (effect.f, effect.p) == pytest.approx((f, stats.f.sf(f, 1, 42)))


def test_compare_restricts_each_system_and_pairs_their_replications(small):
    result = compare(small, replications=60, seed=2)
    assert [s.name for s in result.systems] == [*(f"R{n}" for n in range(7)), "Baseline"]
    for system in result.systems:
        rules = system.plan.assets.values()
        assert system.allows["imperfect_maintenance"] or {r.quality for r in rules} == {1}
        assert system.allows["expediting"] or {r.expedite for r in rules} == {0}
        assert system.allows["batch_orders"] or system.plan.spares["seal"].order_quantity == 1
    assert result.systems[-1].simulation == optimize(small, replications=60, seed=2).simulation
    layout, key = FleetArrays(small), stream_key(2, Purpose.REPORT)
    costs = np.array([layout.run(to_decisions(s.plan), key, 0, 60).cost for s in result.systems])
    for effect in result.anova.effects[:3]:
        allowed = np.array([system.allows[effect.factors[0]] for system in result.systems])
        on, off = costs[allowed].mean(axis=0) / 400, costs[~allowed].mean(axis=0) / 400
        test = stats.ttest_rel(on, off)
        assert effect.effect == pytest.approx(np.mean(on - off))
        assert (effect.f, effect.p) == pytest.approx((test.statistic**2, test.pvalue))


def test_a_freedom_with_no_options_has_exactly_no_effect(frozen):
    only = {"options.expedite": [0], "options.quality": [1], "spares.seal.triggers": [35]}
    result = compare(load_fleet(frozen / "fleet.yaml", only), replications=30)
    assert [(e.effect, e.f, e.p) for e in result.anova.effects[:2]] == [(0, 0, 1)] * 2
    assert any("options.expedite holds only 0" in warning for warning in result.warnings)


def test_a_factor_scales_its_inputs_everywhere_and_nothing_else(fleet_with):
    def fleet(k):
        own = {"preventive": {"cost": {"fixed": 7 * k, "per_quality": 9 * k}}}
        return fleet_with(
            {
                "replenishment_lead_time": 4 * k,
                "maintenance.preventive.cost": 100 * k,
                "spares.seal.order_cost": 5 * k,
                "spares.seal.order_cost_per_extra": 3,
                "assets.pump.lead_time": 2,
                "assets.pump.parts": ["seal", {"spare": "seal", "maintenance": own}],
            }
        )

    factor = Factor("x", 1, 2, ("replenishment_lead_time", "preventive.cost", "order_cost"))
    assert scaled(fleet(1), factor, 3) == fleet(3)


def test_a_study_with_no_factors_takes_the_papers_and_says_so(small, monkeypatch):
    def priced_by_hand(workers, index, fleet, replications, seed, sample):
        cost = Estimate(fleet.spares[0].holding_rate, 0)
        return index, best.plan, replace(best.simulation, cost_rate=cost)

    best = optimize(small, replications=30)
    monkeypatch.setattr(jobs, "optimized_run", priced_by_hand)
    result = study(replace(small, factors=()))
    assert result.factors == PAPER_FACTORS == load_fleet(WANG).factors
    assert len({tuple(run.levels.values()) for run in result.runs}) == 64
    assert {e.factors: e.effect for e in result.anova.effects if e.effect} == pytest.approx(
        {("holding",): 2 * (5 - 0.2)}
    )
    assert "no study.factors" in result.warnings[0]


def test_a_killed_study_resumes_to_the_same_bytes(cli, frozen, tmp_path):
    shutil.copy(frozen / "fleet.yaml", tmp_path)
    folder = tmp_path / "fleet-runs"
    with subprocess.Popen([*MAINTPLAN, "fleet", "study"], stderr=subprocess.DEVNULL) as child:
        while not (folder / "run-01.yaml").exists() and child.poll() is None:
            time.sleep(0.002)
        child.kill()
    first = (folder / "run-01.yaml").stat()
    resumed = cli("fleet study --format json")
    assert (folder / "run-01.yaml").stat().st_ino == first.st_ino
    assert resumed.out == cli("fleet study --format json --runs unbroken --workers 1").out
    costs = [run["cost_rate"]["mean"] for run in resumed.json["runs"]]
    assert costs[0] < costs[1] < costs[3] and costs[0] < costs[2] < costs[3]


@pytest.fixture
def saved(frozen, tmp_path):
    return shutil.copytree(frozen / "runs-format-1", tmp_path / "runs")


def test_saved_runs_of_every_format_still_open(frozen, saved, monkeypatch):
    monkeypatch.setattr(jobs, "optimized_run", None)
    relabelled = load_fleet(frozen / "fleet.yaml", {"name": "Other", "horizon": "9600 h"})
    runs = study(relabelled, folder=saved).runs
    assert runs[1].levels == {"holding": "high", "downtime": "low"}
    for run in runs:
        assert f"mean: {run.cost_rate.mean}," in (saved / f"run-0{run.number}.yaml").read_text()


@pytest.mark.parametrize(
    ("overrides", "options"),
    [
        ({"spares.seal.lifetime.shape": 3.001}, {}),
        ({"assets.south.lead_time.scale": 0.6}, {}),
        ({"maintenance.emergency_cost": 0}, {}),
        ({"options.expedite": [0, 2]}, {}),
        ({"study.factors.holding.high": 5}, {}),
        ({}, {"seed": 1}),
        ({}, {"replications": 50}),
    ],
)
def test_runs_from_another_config_are_refused(frozen, saved, overrides, options):
    with pytest.raises(InputError, match=r"run-01\.yaml: this run is from another config"):
        study(load_fleet(frozen / "fleet.yaml", overrides), folder=saved, **options)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: text[: len(text) // 2], "delete it"),
        (lambda text: text.replace("format_version: 1", "format_version: 9"), "upgrade maintplan"),
    ],
)
def test_a_damaged_or_newer_run_is_refused_and_left_alone(small, saved, damage, words):
    path = saved / "run-03.yaml"
    path.write_text(text := damage(path.read_text()))
    with pytest.raises(InputError, match=words):
        study(small, folder=saved)
    assert path.read_text() == text
