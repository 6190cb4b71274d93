"""Fitting: speed against surpyval, many parts, and growth with the number of rows."""

import tempfile
from importlib.metadata import version
from pathlib import Path

import numpy as np

from benchmarks.harness import MAINTPLAN, Figure, best_time, process
from benchmarks.part import SOLVE
from maintplan import fit
from maintplan.fitting import Observations, fit_lives


def censored(rows):
    """Generated Weibull lives with no ties, about 45% of them censored."""
    rng = np.random.default_rng(1)
    lives, watched = 1000 * rng.weibull(2, rows), rng.uniform(1, 2000, rows)
    return np.minimum(lives, watched), lives <= watched


def write_ages(path, rows, location=0):
    lines = (
        f"{time + location!r},{failed:d}\n"
        for time, failed in zip(*(a.tolist() for a in censored(rows)), strict=True)
    )
    path.write_text("time,event\n" + "".join(lines))
    return path


def write_export(path, rows):
    """Six columns with dates, as a maintenance system writes them."""
    days, failed = censored(rows)
    installed = np.datetime64("2010-01-01") + np.arange(rows) % 3000
    removed = installed + np.ceil(days).astype(int)
    cells = zip(installed.astype(str), removed.astype(str), failed, strict=True)
    lines = (
        f"WO-{n:07};P-{n % 900:03};Seal;{start};{end};{'Failed' if broke else 'Preventive'}\n"
        for n, (start, end, broke) in enumerate(cells)
    )
    path.write_text("Order;Position;Part;Installed;Removed;Reason\n" + "".join(lines))
    return path


def write_log(path, rows):
    """Shuffled work orders with times of day: 20 parts, about 25 jobs a position, and costs."""
    rng = np.random.default_rng(1)
    lives = 200 * rng.weibull(2, (rows // 25, 25))
    minutes = (1440 * np.minimum(lives, 250).cumsum(axis=1)).astype(int).ravel()
    times = (np.datetime64("2005-01-01T00:00") + minutes).astype(str)
    kinds, costs = np.where(lives.ravel() < 250, "ZM01", "ZM02"), rng.integers(100, 5000, rows)
    lines = (
        f"{n};{times[n]};E-{n // 500};Part {n // 25 % 20};{kinds[n]};TECO CNF;{costs[n]}\n"
        for n in rng.permutation(rows).tolist()
    )
    path.write_text("Order;Date;Equipment;Part;Order type;System status;Cost\n" + "".join(lines))
    return path


def write_parts(path, parts, rows):
    """Generated parts with their own shapes and scales, about 40% of their lives censored."""
    rng = np.random.default_rng(1)
    scales = 10 ** rng.uniform(2, 4, (parts, 1))
    lives = scales * rng.weibull(rng.uniform(0.8, 4, (parts, 1)), (parts, rows))
    watched = scales * rng.uniform(0.01, 2.5, (parts, rows))
    cells = zip(np.minimum(lives, watched).flat, (lives <= watched).flat, strict=True)
    lines = (f"P{n // rows},{time:.1f},{failed:d}\n" for n, (time, failed) in enumerate(cells))
    path.write_text("part,time,event\n" + "".join(lines))
    return path


def against_surpyval(folder, rows, location=0):
    """Each side starts from the same arrays, and then from the same file."""
    import pandas as pd
    import surpyval

    times, failed = censored(rows)
    times = times + location
    path = write_ages(folder / "ages.csv", rows, location)
    located = bool(location)

    def peer(times, failed):
        return surpyval.Weibull.fit(x=times, c=1 - failed, offset=located)

    def peer_from_file():
        table = pd.read_csv(path)
        return peer(table["time"].to_numpy(), table["event"].to_numpy())

    starts = {
        "arrays": (
            lambda: fit_lives(Observations.of(times, failed), "weibull", location=located).chosen,
            lambda: peer(times, failed),
        ),
        "a CSV file": (
            lambda: fit(path, distribution="weibull", location=located).fits[0],
            peer_from_file,
        ),
    }
    kind = "Three-parameter Weibull" if located else "Weibull"
    for start, (ours, theirs) in starts.items():
        life, model = ours().life, theirs()
        np.testing.assert_allclose(
            [life.scale, life.shape, life.location],
            [*model.params, model.gamma],
            rtol=2e-3 if located else 1e-4,
        )
        mine, other = best_time(ours, repeat=15), best_time(theirs, repeat=15)
        yield Figure(
            f"{kind} fit of {rows:,} censored rows from {start}, surpyval / maintplan",
            other / mine,
            at_least=1 if start == "a CSV file" and not located else 3,
            detail=f"{mine * 1e3:.1f} ms with bounds and checks; surpyval {version('surpyval')} "
            f"{other * 1e3:.0f} ms",
        )


def many_parts(folder):
    """All five distributions for each part, with their bounds."""
    solve, path = process(SOLVE, 9).seconds, write_parts(folder / "parts.csv", 1000, 30)
    runs = [process([*MAINTPLAN, "fit", path, "--format", form], 1) for form in ("json", "table")]
    yield Figure(
        "`fit` on 1,000 parts of 30 rows / one `solve` process",
        max(run.seconds for run in runs) / solve,
        at_most=20,
        detail=f"{runs[0].seconds:.1f} s as JSON, {runs[1].seconds:.1f} s as text; {solve:.2f} s",
    )
    peak = max(run.megabytes for run in runs)
    yield Figure("`fit` on 1,000 parts of 30 rows: peak MB", peak, at_most=1000)


def growth(folder, kind, write, flags=(), **options):
    """All five distributions. Start-up is left out of the ratio, where it would flatter."""
    small, large = write(folder / "small.csv", 100_000), write(folder / "large.csv", 1_000_000)
    tenth = best_time(lambda: fit(small, **options), repeat=3)
    whole = best_time(lambda: fit(large, **options), repeat=1)
    yield Figure(
        f"Reading and fitting 1,000,000 rows of {kind}: times as long as 100,000",
        whole / tenth,
        at_most=12,
        detail=f"{whole:.1f} s and {tenth:.2f} s; linear is 10",
    )
    usage = process([*MAINTPLAN, "fit", large, *flags], repeat=1)
    yield Figure(
        f"`fit` on 1,000,000 rows of {kind}: peak MB",
        usage.megabytes,
        at_most=1000,
        detail=f"{usage.seconds:.1f} s for the whole process",
    )


def log_growth(folder):
    status = {"ZM01": "failed", "ZM02": "planned"}
    flags = ["--as-of=last", *(f"--status={code}={meaning}" for code, meaning in status.items())]
    yield from growth(folder, "a work-order log", write_log, flags, as_of="last", status=status)


def figures():
    with tempfile.TemporaryDirectory() as name:
        yield from against_surpyval(Path(name), 10_000)
        yield from against_surpyval(Path(name), 100, location=500)
        yield from against_surpyval(Path(name), 10_000, location=500)
        yield from many_parts(Path(name))
        yield from growth(Path(name), "ages", write_ages)
        yield from growth(Path(name), "a dated export", write_export)
        yield from log_growth(Path(name))
