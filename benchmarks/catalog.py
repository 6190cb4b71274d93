"""Generated parts lists of 20 candidates a part, under a binding budget."""

import tempfile
from pathlib import Path

import numpy as np

import maintplan
from benchmarks.harness import MAINTPLAN, Figure, best_time, process
from benchmarks.part import SOLVE, repyability_seconds

DEFAULTS = """\
time_unit: week
horizon: 1 year
lifetime: {distribution: weibull}
intervals: {from: 5, to: 100, step: 5}
spares: {order_cost: 120}
"""


def write_list(folder, size, lead_times=False):
    """The arguments of `catalog`, with a budget halfway between the least and the most useful."""
    rng = np.random.default_rng(size)
    price = np.exp(rng.uniform(3, 7, size))
    preventive = price + rng.uniform(50, 400, size)
    columns = {
        "Name": np.arange(size),
        "Units": rng.integers(1, 60, size),
        "Shape": rng.uniform(1.2, 4.5, size).round(2),
        "Scale": rng.uniform(30, 160, size).round(1),
        "Preventive cost": preventive.round(2),
        "Corrective cost": (preventive * rng.uniform(2, 10, size)).round(2),
        "Unit price": price.round(2),
        "Holding cost": (price / 5).round(2),
    }
    if lead_times:
        columns["Lead time"] = rng.integers(1, 13, size)
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    parts, defaults = folder / f"{size}.csv", folder / "defaults.yaml"
    parts.write_text("\n".join(",".join(map(str, row)) for row in (columns, *rows)))
    defaults.write_text(DEFAULTS)
    frontier = maintplan.catalog(parts, defaults).frontier
    return parts, defaults, (frontier[0].purchase_cost + frontier[-1].purchase_cost) / 2


def run(parts, defaults, budget, repeat):
    options = [
        "--config",
        defaults,
        "--budget",
        str(budget),
        "--output",
        parts.with_suffix(".json"),
    ]
    return process([*MAINTPLAN, "catalog", parts, *options], repeat)


def figures():
    solve = process(SOLVE, 9).seconds
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        parts, defaults, budget = write_list(folder, 10_000)
        usual = run(parts, defaults, budget, 5)
        each = best_time(lambda: maintplan.catalog(parts, defaults, budget=budget), 5) / 10_000
        gap, peer = maintplan.catalog(parts, defaults, budget=budget).gap, repyability_seconds()
        large = run(*write_list(folder, 100_000), 2)
        stocked = run(*write_list(folder, 1000, lead_times=True), 3)

    def ratio(name, seconds, other, most):
        return Figure(name, seconds / other, most, detail=f"{seconds:.2f} s against {other:.2f} s")

    yield ratio("10,000 parts / one `solve` process", usual.seconds, solve, 10)
    yield Figure("10,000 parts, peak memory (MB)", usual.megabytes, 1024)
    yield Figure("10,000 parts, proven gap", gap, 1e-4)
    detail = f"{peer * 1e3:.2f} ms against {each * 1e3:.3f} ms, both in-process"
    detail += f"; {usual.seconds / 10:.3f} ms with start-up and output"
    yield Figure(
        "RePyability's optimum / one of 10,000 parts", peer / each, at_least=50, detail=detail
    )
    yield ratio("100,000 parts / 10,000", large.seconds, usual.seconds, 12)
    yield ratio("1,000 parts with lead times / one `solve` process", stocked.seconds, solve, 15)
