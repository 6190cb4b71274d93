"""A whole plant: how good the plan is on generated plants, and how long it takes."""

import tempfile
from pathlib import Path

from benchmarks.harness import MAINTPLAN, Figure, process
from benchmarks.part import SOLVE
from benchmarks.plant_files import write_plant
from benchmarks.plant_truth import PlantStudy
from benchmarks.plants import generate
from benchmarks.thin import FIRST_SEED, advice_figures, seeds


def advice(folder):
    study = PlantStudy.run(folder, seeds(120))
    yield Figure("Failures, jobs and pieces miscounted", study.miscounts, 0)
    yield from advice_figures(study.intervals)
    planned, best, today = study.stock.T
    detail = f"worst plant {max(planned / best):.2f}; today's rules {today.sum() / best.sum():.1f}"
    yield Figure("Cost of the stock rules / the best", study.stock_over_best, 1.3, detail=detail)


def _timed(folder, assets, repeat):
    """With its work list, for a crew that is just too small, so that hours are scarce."""
    plant = generate(FIRST_SEED, assets)
    config = write_plant(plant, folder, more=[f"crew: {assets * 0.27:g} h/week"])
    size = f"{len(plant.items):,} items, {len(plant.orders):,} orders"
    size += f", {len(plant.movements):,} movements"
    del plant
    return process([*MAINTPLAN, "plan", config], repeat), size


def speed(folder):
    solve = process(SOLVE, 15).seconds
    large, size = _timed(folder, 3000, 3)
    detail = f"{large.seconds:.1f} s against {solve:.2f} s; {size}"
    yield Figure(
        "3,000 assets with their work list / one `solve`", large.seconds / solve, 80, detail=detail
    )
    yield Figure("Its memory, in MB", large.megabytes, 2000)
    larger, size = _timed(folder, 30_000, 1)
    detail = f"{larger.seconds:.0f} s and {larger.megabytes:,.0f} MB; {size}"
    yield Figure("Ten times the size / that", larger.seconds / large.seconds, 12, detail=detail)


def figures():
    with tempfile.TemporaryDirectory() as folder:
        yield from advice(Path(folder))
        yield from speed(Path(folder))
