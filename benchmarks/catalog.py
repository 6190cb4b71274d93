"""Generated parts lists: mixed as the sample list is, block-replaced, and plain."""

import csv
import tempfile
from pathlib import Path

import numpy as np

import maintplan
from benchmarks.harness import MAINTPLAN, Figure, process
from benchmarks.part import SOLVE

DEFAULTS = """\
time_unit: week
horizon: 1 year
lifetime: {distribution: weibull}
intervals: {from: 4, to: 104, step: 4}
spares: {order_cost: 120, holding_rate: 20%/year}
"""
AHEAD = ("--set", "spares.order_ahead=true")


def write_list(folder, size, kind):
    """`kind` is "plain" (age replacement, no lead times), "block", "mixed" or "priced"."""
    rng = np.random.default_rng(size)

    def some(share, values, others=""):
        return np.where(rng.random(size) < share, np.array(values, object), others)

    price = np.exp(rng.uniform(3.5, 7, size))
    preventive = price + rng.uniform(100, 400, size)
    shape, scale = rng.uniform(1.2, 4.5, size).round(2), rng.uniform(35, 160, size).round(1)
    columns = {
        "Name": np.arange(size),
        "Units": rng.choice([2, 4, 6, 12, 20, 40], size),
        "Shape": shape,
        "Scale": scale,
        "Preventive cost": preventive.round(2),
        "Corrective cost": (preventive * rng.uniform(3, 9, size)).round(2),
        "Unit price": price.round(2),
    }
    lead_times = rng.choice(["10 days", "2 weeks", "6 weeks"], size)
    if kind == "block":
        columns |= {"Policy": np.full(size, "block"), "Lead time": lead_times}
    elif kind != "plain":  # in the shares of configs/parts.csv
        family = rng.choice(["", "gamma", "loglogistic"], size, p=[27 / 30, 2 / 30, 1 / 30])
        columns |= {
            "Distribution": family,
            "Shape": np.where(family == "", some(0.1, 1.0, shape), shape + 2),
            "Scale": np.where(family == "gamma", (scale / 5).round(1), scale),
            "Policy": rng.choice(
                ["", "block", "minimal_repair"], size, p=[27 / 30, 2 / 30, 1 / 30]
            ),
            "Lead time": some(0.6, lead_times),
            "Pack size": some(1 / 3, 5),
            "Current interval": some(0.45, rng.choice([52, 104], size)),
        }
    if kind == "priced":
        daily = [f"{cost:.0f}/day" for cost in columns["Corrective cost"] / 4]
        columns["Stock-out cost"] = np.where(columns["Lead time"] == "", "", daily)
    parts, defaults = folder / f"{kind}-{size}.csv", folder / "defaults.yaml"
    with parts.open("w", newline="") as file:
        csv.writer(file).writerows(
            [columns, *zip(*(c.tolist() for c in columns.values()), strict=True)]
        )
    defaults.write_text(DEFAULTS)
    return parts, defaults


def binding_budget(parts, defaults):
    """Halfway between the least that works and the most that is useful."""
    frontier = maintplan.catalog(parts, defaults).frontier
    return (frontier[0].purchase_cost + frontier[-1].purchase_cost) / 2


def run(parts, defaults, *options, repeat=2):
    output = ("--output", parts.with_suffix(".json"))
    return process([*MAINTPLAN, "catalog", parts, "--config", defaults, *options, *output], repeat)


def run_in_budget(listed, *options, repeat=2):
    return run(*listed, "--budget", str(binding_budget(*listed)), *options, repeat=repeat)


def figures():
    solve = process(SOLVE, 9).seconds

    def ratio(name, usage, most, other=solve):
        detail = f"{usage.seconds:.2f} s against {other:.2f} s; {usage.megabytes:.0f} MB"
        return Figure(name, usage.seconds / other, most, detail=detail)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        mixed, plain = write_list(folder, 10_000, "mixed"), write_list(folder, 10_000, "plain")
        runs = {
            "10,000 mixed parts": (run(*mixed), 20),
            "10,000 mixed parts, ordering ahead": (run(*mixed, *AHEAD), 20),
            "10,000 mixed parts with stock-out costs, in a budget": (
                run_in_budget(write_list(folder, 10_000, "priced")),
                30,
            ),
            "1,000 block-replaced parts with lead times": (
                run(*write_list(folder, 1000, "block")),
                15,
            ),
            "10,000 parts with no lead times, in a budget": (
                usual := run_in_budget(plain, repeat=4),
                10,
            ),
        }
        for title, (usage, most) in runs.items():
            yield ratio(f"{title} / one `solve` process", usage, most)
        yield Figure(
            "The most memory of these (MB)", max(u.megabytes for u, _ in runs.values()), 1024
        )
        large = run_in_budget(write_list(folder, 100_000, "plain"), repeat=1)
        yield ratio("100,000 parts with no lead times / 10,000", large, 12, usual.seconds)
        budget = binding_budget(*plain)
        yield Figure("10,000 parts, proven gap", maintplan.catalog(*plain, budget=budget).gap, 1e-4)
