"""Random plants, against a checker and exact programs that share no code with the planner."""

import copy
import json
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

import maintplan
from benchmarks.work_check import DAY, ISO, Site, faults
from benchmarks.work_program import Program, gains
from maintplan import cores
from maintplan.jobs.plan import routines
from maintplan.output.formats import to_json
from maintplan.scheduling.work import planner
from maintplan.scheduling.work.problem import LEFT_OUT, Problem
from maintplan.scheduling.work.room import Room
from maintplan.scheduling.work.search import solve


def json_of(site, folder):
    return json.loads(to_json(maintplan.plan(site.write(folder))))


@pytest.mark.parametrize("seed", range(100, 116))
def test_no_constraint_is_broken(tmp_path, seed):
    site = Site.random(seed)
    assert faults(site, json_of(site, tmp_path)) == []


def test_the_checker_finds_each_kind_of_fault(tmp_path):
    site = Site.random(7)
    plan = json_of(site, tmp_path)

    def after(**changes):
        return " ".join(faults(site, copy.deepcopy(plan) | changes))

    saturday = site.today + (5 - site.today.weekday()) % 7 * DAY
    assert "cannot be done" in after(jobs=[job | {"date": str(saturday)} for job in plan["jobs"]])
    assert "hours too many" in after(jobs=[job | {"hours": 99} for job in plan["jobs"]])
    assert "no spare" in after(jobs=plan["jobs"] * 40)
    assert "is due on" in after(deferred=[])
    assert "budget" in after(orders=plan["orders"] * 2)
    assert "needless stop" in after(jobs=[job | {"due": "2099-01-01"} for job in plan["jobs"]])
    early = [order | {"arrives": str(ISO(order["arrives"]) - DAY)} for order in plan["orders"]]
    assert "lead time" in after(orders=early)


@pytest.mark.parametrize("seed", range(100, 108))
def test_a_small_plants_list_gains_nearly_all_that_an_exact_program_does(tmp_path, seed):
    site = Site.random(seed, simple=True)
    own, best = gains(site, json_of(site, tmp_path))
    assert 0.95 * best <= own <= best * 1.001 + 1e-6


def random_problem(seed, jobs=12, days=10, assets=4):
    """With scarce hours, spares and money, and stops that are fixed already."""
    draw, items = np.random.default_rng(seed), 4
    place = (
        draw.permutation(assets * max(items, jobs))[:jobs]
        if assets == 1
        else draw.permutation(assets * items)[:jobs]
    )
    asset, item = place % assets, place // assets
    items, due = int(item.max()) + 1, draw.integers(-3, days, (jobs, 1))
    room = Room(
        week=np.arange(days) // 3,
        hours=draw.uniform(6, 16, (days + 2) // 3) * (4 if assets == 1 else 1),
        spares=np.where(
            np.arange(days) < draw.integers(days, size=(items, 1)),
            draw.integers(3, size=(items, 1)),
            np.inf,
        ),
        owned=draw.integers(3, size=items).astype(float),
        price=draw.uniform(20, 100, items),
        pack=draw.choice([1.0, 1.0, 2.0], items),
        min_order=np.ones(items),
        money=draw.uniform(100, 500) if seed % 2 else np.inf,
    )
    gain = draw.uniform(1, 9, (jobs, 1)) * (days - due - np.abs(np.arange(days) - due))
    leads = np.arange(jobs) % 3 > 0 if seed % 3 == 1 else np.full(jobs, True)
    return Problem(
        gain=np.where(leads[:, None], gain, (gain - gain.max(axis=1, keepdims=True)) / 10),
        leads=leads,
        asset=asset,
        stop=draw.uniform(1, 40, jobs),
        hours=draw.uniform(1, 7, jobs),
        item=item,
        pieces=draw.choice([1.0, 2.0], jobs),
        standing=30.0 * (draw.random((assets, days)) < 0.05),
        room=room,
    )


def exact(problem):
    program, room, (jobs, days) = Program(), problem.room, problem.gain.shape
    longest = defaultdict(lambda: program.variable(-1.0, np.inf, False))
    chosen = [
        [program.variable(gain) for gain in row] for row in problem.gain + problem.stop[:, None]
    ]
    for job, day in np.ndindex(jobs, days):
        item, at, x = problem.item[job], (problem.asset[job], day), chosen[job][day]
        if not (problem.leads[job] or problem.standing[at]):
            program.add(("led", x), x, 1, 0)
            for lead in np.flatnonzero(problem.leads & (problem.asset == at[0])):
                program.add(("led", x), chosen[lead][day], -1, 0)
        program.add(("once", job), x, 1, 1)
        program.add(("week", room.week[day]), x, problem.hours[job], room.hours[room.week[day]])
        program.add(("stop", x), x, max(problem.stop[job] - problem.standing[at], 0), 0)
        program.add(("stop", x), longest[at], -1, 0)
        program.add(("bought", item), x, problem.pieces[job], room.owned[item])
        for later in np.flatnonzero(np.isfinite(room.spares[item]) & (np.arange(days) >= day)):
            program.add(("spares", item, later), x, problem.pieces[job], room.spares[item, later])
    for item in set(problem.item):
        packs = program.variable(0.0, np.inf)
        program.add(("bought", item), packs, -room.pack[item], room.owned[item])
        program.add("money", packs, room.pack[item] * room.price[item], min(room.money, 1e9))
    return program.best()


def gain_of(problem, days):
    stops = defaultdict(list)
    for job, day in enumerate(days):
        if day != LEFT_OUT:
            stops[problem.asset[job], day].append(job)
    return sum(
        problem.gain[jobs, at[1]].sum()
        + problem.stop[jobs].sum()
        - max(problem.stop[jobs].max() - problem.standing[at], 0)
        for at, jobs in stops.items()
    )


@pytest.mark.parametrize(("seed", "assets"), [*((seed, 4) for seed in range(12)), (0, 1), (1, 1)])
def test_under_spares_and_a_budget_too_and_the_bound_holds(seed, assets):
    problem = random_problem(seed, assets=assets)
    (board, bound, _), best = solve(problem), exact(problem)
    assert board.total == pytest.approx(gain_of(problem, board.day))
    assert 0.95 * best <= board.total <= best * 1.0002 <= bound * 1.0004
    assert bound < 1.25 * best


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_the_same_input_gives_the_same_list_on_any_number_of_cores(tmp_path, monkeypatch):
    config = Site.random(10).write(tmp_path)
    alone = to_json(maintplan.plan(config))
    monkeypatch.setattr(cores, "cores", lambda: 2)
    for module in (routines, planner):
        monkeypatch.setattr(module, "TOGETHER", 3)
    with cores.using_cores():
        assert to_json(maintplan.plan(config)) == alone


def test_the_bound_knows_that_a_stop_must_fit_in_its_week():
    problem = random_problem(0, jobs=2, assets=1)
    room = replace(problem.room, hours=np.full(4, 5.0), spares=problem.room.spares + np.inf)
    flat = {"gain": np.ones((2, 10)), "stop": np.full(2, 99.0), "standing": np.zeros((1, 10))}
    board, bound, _ = solve(replace(problem, hours=np.full(2, 3.0), room=room, **flat))
    assert (board.total, bound) == (2, pytest.approx(2, abs=0.1))
