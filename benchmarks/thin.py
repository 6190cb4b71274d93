"""Thin records: how good the advice is on generated plants, and how long it takes.

`python -m benchmarks.thin` prints the table of plants that break the assumptions.
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.harness import MAINTPLAN, Figure, process
from benchmarks.part import SOLVE
from benchmarks.thin_plants import KINDS, Study, write_plant

FIRST_SEED = 1000  # nothing was tuned on these seeds


def seeds(plants):
    return range(FIRST_SEED, FIRST_SEED + plants)


def advice_figures(study):
    parts = f"{len(study.plants)} plants, {len(study.parts):,} parts"
    yield Figure("Share of the possible saving", study.of_the_possible, at_least=0.85, detail=parts)
    yield Figure("Claimed saving / true", study.claimed_over_true, 1.1, 0.9)
    changes = f"{len(study.changed):,} changes"
    yield Figure("Parts' 90% ranges that hold the truth", study.covered, 0.95, 0.85, changes)
    yield Figure("Plants' 90% ranges that hold the truth", study.totals_covered, 0.95, 0.85)
    yield Figure("Parts made over 5% dearer", study.dearer, 0.06)


def speed(folder):
    write_plant(folder, FIRST_SEED, size=1000)
    config = folder / "bayes.yaml"
    stocked = ["--set", "spares={order_cost: 80, holding_rate: 20%/year, unit_price: 300}"]
    stocked += ["--set", "spares.lead_time=6 weeks"]
    solve = process(SOLVE, 15).seconds
    many = process([*MAINTPLAN, "catalog", folder / "parts.csv", "--config", config, *stocked], 3)
    rows = len((folder / "log.csv").read_text().splitlines()) - 1
    detail = f"{many.seconds:.2f} s against {solve:.2f} s; {rows:,} rows, {many.megabytes:.0f} MB"
    yield Figure("1,000 parts from one log / one `solve`", many.seconds / solve, 20, detail=detail)
    floor = process([sys.executable, "-c", "import numpy, scipy.special"], 15).seconds
    one = process([*MAINTPLAN, "solve", "configs/from-work-orders.yaml"], 15).seconds
    detail = f"{one:.2f} s against {floor:.2f} s"
    yield Figure("One part / importing numpy and scipy.special", one / floor, 2, detail=detail)


def figures():
    with tempfile.TemporaryDirectory() as folder:
        yield from advice_figures(Study.run(Path(folder), seeds(150)))
        yield from speed(Path(folder))


def other_plants(folder):
    cases = {kind: {"kind": kind} for kind in KINDS} | {"three parts": {"size": 3}}
    print("| Plant | Of the possible | Claimed / true | Over 5% dearer | Ranges that hold |")
    print("| --- | --- | --- | --- | --- |")
    for name, plant in cases.items():
        plants = seeds(640 if "size" in plant else 20)
        bayes, mle = (Study.run(folder, plants, each, **plant) for each in ("bayes", "mle"))
        cells = (
            f"{bayes.of_the_possible:.0%} ({mle.of_the_possible:.0%})",
            f"{bayes.claimed_over_true:.2f} ({mle.claimed_over_true:.2f})",
            f"{bayes.dearer:.0%} ({mle.dearer:.0%})",
            f"{bayes.covered:.0%}",
        )
        print(f"| {name.capitalize()} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        other_plants(Path(scratch))
