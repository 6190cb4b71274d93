"""Schedules for generated parts lists, and yearly counts beside relife's."""

import datetime
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.catalog import DEFAULTS, write_list
from benchmarks.harness import MAINTPLAN, Figure, best_time, process
from benchmarks.part import SOLVE
from maintplan.life import Weibull
from maintplan.plant.model import Positions
from maintplan.policies import Age, Prices
from maintplan.scheduling.forecast import InPlace
from maintplan.scheduling.periods import Outlook

TODAY = datetime.date(2026, 1, 5)
EACH = 20  # positions a part
SHAPE, SCALE, INTERVAL, YEARS = 3.0, 40.0, 20.0, 30


def run(folder, size, repeat, *more):
    """`size` parts like the sample list's, each position with a date of its own, over two years."""
    parts, defaults, *_ = write_list(folder, size, "mixed")
    header, *rows = (line.split(",") for line in parts.read_text().splitlines())
    for row in rows:
        row[header.index("Units")] = str(EACH)
    parts.write_text("\n".join(map(",".join, [header, *rows])))
    defaults.write_text(DEFAULTS.replace("1 year", "2 years"))
    days = np.random.default_rng(size).integers(0, 400, size * EACH).tolist()
    installed = folder / "positions.csv"
    lines = (f"{n // EACH},P-{n},{TODAY - datetime.timedelta(d)}\n" for n, d in enumerate(days))
    installed.write_text("Part,Position,Installed\n" + "".join(lines))
    options = ["--parts", parts, "--installed", installed, "--today", str(TODAY), *more]
    return process([*MAINTPLAN, "schedule", defaults, *options, "-o", folder / "a.json"], repeat)


def yearly_counts():
    """Mean replacements and failures in each year, for 1,000 assets of different ages."""
    from relife.lifetime_models import Weibull as TheirWeibull
    from relife.policies import AgeReplacementPolicy

    ages = np.random.default_rng(0).uniform(0, INTERVAL, 1000)

    def theirs():
        policy = AgeReplacementPolicy(TheirWeibull(SHAPE, 1 / SCALE))
        counts = policy.annual_number_of_replacements, policy.annual_number_of_failures
        return [count(YEARS, ar=INTERVAL, a0=ages)[1].sum(axis=1) for count in counts]

    def ours():
        policy, ones = Age(Weibull(SHAPE, SCALE), Prices(1, 5)), np.ones(len(ages))
        outlook = Outlook(365.0 * np.arange(1, YEARS + 1))
        in_place = InPlace(policy, Positions(ages, ones / 365, ones), 1 / 365, outlook)
        tally = in_place.forecast(INTERVAL, in_full=False).tally
        return [tally.planned + tally.failures, tally.failures]

    mine, peer = best_time(ours, 20), best_time(theirs, 20)
    apart = np.abs(np.divide(theirs(), ours()) - 1).max()
    name = "Yearly mean counts of 1,000 assets, relife / our inner forecast"
    detail = f"{peer * 1e3:.1f} ms against {mine * 1e3:.1f} ms; they differ by up to {apart:.1%}"
    return Figure(name, peer / mine, at_least=1, detail=detail)


def figures():
    solve = process(SOLVE, 9).seconds
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        usual, weekly = run(folder, 1000, 2), run(folder, 1000, 2, "--by", "week")
        large, counts = run(folder, 4000, 1), yearly_counts()
    for name, seconds, other, most in (
        ("1,000 parts, 20,000 positions, by month / one `solve` process", usual.seconds, solve, 20),
        ("The same by week / one `solve` process", weekly.seconds, solve, 20),
        ("4,000 parts / 1,000", large.seconds, usual.seconds, 4.8),
    ):
        yield Figure(name, seconds / other, most, detail=f"{seconds:.2f} s against {other:.2f} s")
    yield Figure("1,000 parts, peak memory (MB)", max(usual.megabytes, weekly.megabytes), 1024)
    yield counts
