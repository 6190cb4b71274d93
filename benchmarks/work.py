"""The work list: whether it can be done, how near the best it is, and what following it saves."""

import json
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import maintplan
from benchmarks.harness import Figure
from benchmarks.plant_files import write_plant
from benchmarks.plant_loop import Loop
from benchmarks.plants import generate
from benchmarks.thin import FIRST_SEED, seeds
from benchmarks.work_check import Site, faults
from benchmarks.work_program import gains
from maintplan.output.formats import to_json


def _json_of(site):
    with tempfile.TemporaryDirectory() as folder:
        config = site.write(Path(folder))
        return [to_json(maintplan.plan(config)) for _ in range(2)]


def _checked(seed):
    site = Site.random(seed, assets=14 if seed % 4 else 40)
    first, second = _json_of(site)
    plan = json.loads(first)
    return len(faults(site, plan)), len(plan["jobs"]), first != second


def _beside_the_program(seed):
    site = Site.random(seed, simple=True)
    with tempfile.TemporaryDirectory() as folder:
        return gains(site, json.loads(to_json(maintplan.plan(site.write(Path(folder))))))


def _gap(assets):
    with tempfile.TemporaryDirectory() as folder:
        crew = [f"crew: {assets * 0.27:g} h/week"]
        plan = maintplan.plan(write_plant(generate(FIRST_SEED, assets), Path(folder), more=crew))
    return plan.totals.gap, len(plan.jobs), len(plan.deferred)


def lists(pool):
    broken, jobs, differ = np.sum(list(pool.map(_checked, seeds(120))), axis=0)
    yield Figure("Constraints broken", broken, 0, detail=f"120 plants, {jobs:,} jobs")
    yield Figure("Plans that differ on a second run", differ, 0)
    own, best = np.transpose(
        [each for each in pool.map(_beside_the_program, seeds(100)) if each[1] > 1]
    )
    detail = f"{len(own)} plants; {own.sum() / best.sum():.1%} of all their gain"
    yield Figure(
        "Gain / an exact program's, on the worst plant", min(own / best), None, 0.95, detail
    )
    for assets, (gap, jobs, deferred) in zip((300, 3000), pool.map(_gap, (300, 3000)), strict=True):
        detail = f"{jobs:,} jobs listed and {deferred:,} deferred"
        yield Figure(f"Gap to the bound, {assets:,} assets", gap, 0.05, detail=detail)


def _loop(seed):
    with tempfile.TemporaryDirectory() as folder:
        loop = Loop.run(seed, Path(folder))
    changes = [plan.changes for plan in loop.plans[1:]]
    return {
        "today": loop.today.maintenance() / loop.years,
        "saved": loop.saved,
        "shared": -loop.planned.cost["shared"] / loop.years,
        "claimed": loop.claimed,
        "stock": loop.planned.cost["stock"],
        "stock today": loop.today.cost["stock"],
        "short": loop.planned.counts["no spare"],
        "short today": loop.today.counts["no spare"],
        "seen": sum(each.failures_seen for each in changes),
        "forecast": sum(each.failures_forecast for each in changes),
        "moved": np.array(loop.moved),
    }


def loops(pool):
    runs = list(pool.map(_loop, seeds(8)))
    each = {key: np.array([run[key] for run in runs]) for key in runs[0]}
    total = {key: values.sum() for key, values in each.items()}
    shares, ratios = 1 - each["saved"] / each["today"], each["saved"] / each["claimed"]
    detail = f"8 plants, from {shares.min():.2f} to {shares.max():.2f}"
    yield Figure(
        "Three years' cost / today's practice",
        1 - total["saved"] / total["today"],
        1,
        detail=detail,
    )
    detail = f"from {ratios.min():.2f} to {ratios.max():.2f}"
    detail += f"; shared stops are {total['shared'] / total['saved']:.0%} of it"
    yield Figure(
        "The saving / that claimed at the start",
        total["saved"] / total["claimed"],
        None,
        0.9,
        detail,
    )
    detail = f"{total['short']} against {total['short today']}; holding and ordering cost "
    detail += f"{total['stock'] / total['stock today']:.2f} times today's"
    yield Figure(
        "Failures with no spare / today's", total["short"] / total["short today"], 1, detail=detail
    )
    detail = f"{total['seen']:,} against {total['forecast']:,.0f}"
    yield Figure("Failures seen / forecast", total["seen"] / total["forecast"], 1.1, 0.9, detail)
    moved = each["moved"]
    detail = f"worst month {moved.max():.1%}; {(moved > 0.03).sum()} of {moved.size} months over 3%"
    yield Figure("Intervals that move in a month", moved.mean(), 0.03, detail=detail)


def figures():
    with ProcessPoolExecutor() as pool:
        yield from lists(pool)
        yield from loops(pool)
